//! Contradictions among facts `p >= 0`, by Fourier-Motzkin elimination of their monomials.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_theories::pres::polynomial::{Monomial, Polynomial, gcd};

/// Elimination gives up above this many rows.
const MAX_ROWS: usize = 400;

/// Sparse, by rising index.
type Vector = Vec<(u32, i64)>;

/// `constant + terms >= 0`, which is the sum of the facts in `origin`.
#[derive(Clone)]
struct Row {
    terms: Vector,
    constant: i64,
    origin: Vector,
}

/// Positive factors for some facts whose sum is then a negative constant. Only facts that are
/// linked to the last one are used. The rows combined are added to `work`.
pub fn contradiction(facts: &[Polynomial], work: &mut usize) -> Option<Vec<(u32, i64)>> {
    contradiction_from(facts, &Vec::from_iter(facts.len().checked_sub(1)), work)
}

/// The same, among the facts that are linked to the seeds.
pub fn contradiction_from(
    facts: &[Polynomial],
    seeds: &[usize],
    work: &mut usize,
) -> Option<Vector> {
    *work += facts.iter().map(Polynomial::size).sum::<usize>();
    let mut rows = linked_rows(facts, seeds);
    loop {
        if let Some(row) = rows.iter().find(|row| row.terms.is_empty() && row.constant < 0) {
            return Some(row.origin.clone());
        }
        rows.sort_by(|a, b| (&a.terms, a.constant).cmp(&(&b.terms, b.constant)));
        rows.dedup_by(|weaker, first| weaker.terms == first.terms);
        let variable = cheapest(&rows).filter(|_| rows.len() <= MAX_ROWS.max(facts.len()))?;
        let factor = |row: &Row| row.terms.iter().find(|t| t.0 == variable).map_or(0, |t| t.1);
        let (mut kept, bounds): (Vec<_>, Vec<_>) = rows.into_iter().partition(|r| factor(r) == 0);
        for lower in bounds.iter().filter(|row| factor(row) > 0) {
            for upper in bounds.iter().filter(|row| factor(row) < 0) {
                kept.extend(cancel(lower, factor(lower), upper, factor(upper)));
            }
        }
        *work += 4 * kept.len();
        rows = kept;
    }
}

fn linked_rows(facts: &[Polynomial], seeds: &[usize]) -> Vec<Row> {
    let mut variables: BTreeMap<&Monomial, u32> = BTreeMap::new();
    let (mut rows, mut unused) = (Vec::new(), BTreeSet::from_iter(0..facts.len()));
    let mut next = seeds.to_vec();
    while !next.is_empty() {
        for index in next {
            let (constant, summands) = facts[index].parts();
            let mut terms = Vector::new();
            for (monomial, coefficient) in summands {
                let fresh = variables.len() as u32;
                terms.push((*variables.entry(monomial).or_insert(fresh), *coefficient));
            }
            terms.sort_unstable();
            rows.push(Row { terms, constant, origin: vec![(index as u32, 1)] });
            unused.remove(&index);
        }
        let linked = |&index: &usize| facts[index].0.iter().any(|(m, _)| variables.contains_key(m));
        next = unused.iter().copied().filter(linked).collect();
    }
    rows
}

/// The variable whose elimination makes the fewest rows.
fn cheapest(rows: &[Row]) -> Option<u32> {
    let mut signs: BTreeMap<u32, [usize; 2]> = BTreeMap::new();
    for &(variable, coefficient) in rows.iter().flat_map(|row| &row.terms) {
        signs.entry(variable).or_default()[usize::from(coefficient < 0)] += 1;
    }
    signs.into_iter().min_by_key(|(_, [lower, upper])| lower * upper).map(|(variable, _)| variable)
}

/// The sum of two rows in which these coefficients cancel. `None` on overflow.
fn cancel(lower: &Row, positive: i64, upper: &Row, negative: i64) -> Option<Row> {
    let common = gcd(positive.unsigned_abs(), negative.unsigned_abs()) as i64;
    let (a, b) = ((negative / common).checked_neg()?, positive / common);
    Some(Row {
        terms: combine(a, &lower.terms, b, &upper.terms)?,
        constant: a.checked_mul(lower.constant)?.checked_add(b.checked_mul(upper.constant)?)?,
        origin: combine(a, &lower.origin, b, &upper.origin)?,
    })
}

fn combine(a: i64, x: &Vector, b: i64, y: &Vector) -> Option<Vector> {
    let mut sum = BTreeMap::new();
    for (factor, vector) in [(a, x), (b, y)] {
        for &(index, value) in vector {
            let entry: &mut i64 = sum.entry(index).or_default();
            *entry = entry.checked_add(factor.checked_mul(value)?)?;
        }
    }
    Some(sum.into_iter().filter(|&(_, value)| value != 0).collect())
}
