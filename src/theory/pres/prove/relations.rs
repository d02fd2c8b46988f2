//! Polynomial equations that hold among the tokens of some symbolic states.
//!
//! The states are evaluated at scrambled points modulo a prime, where division and the function
//! symbols are scrambled too. A linear dependency among the values of some monomials is then
//! almost surely an identity. It is only a conjecture: `goto` checks it exactly.

use std::collections::BTreeMap;

use pomcert_theories::pres::algebra::{Algebra, Atom};
use pomcert_theories::pres::polynomial::{Monomial, Polynomial};
use pomcert_theories::pres::symbolic::State;

use crate::theory::pres::{scramble, scramble_call};

const PRIME: u64 = (1 << 61) - 1;
/// Residues nearer to 0 than this are taken for integers.
const SMALL: u64 = 1 << 40;

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    plus(product as u64 & PRIME, (product >> 61) as u64)
}

fn plus(a: u64, b: u64) -> u64 {
    if a + b >= PRIME { a + b - PRIME } else { a + b }
}

fn negated(a: u64) -> u64 {
    (PRIME - a) % PRIME
}

fn inverse(a: u64) -> u64 {
    let square_and_multiply =
        |x, bit: u32| times(times(x, x), if (PRIME - 2) >> bit & 1 == 1 { a } else { 1 });
    (0..61).rev().fold(1, square_and_multiply)
}

fn residue(integer: i64) -> u64 {
    integer.rem_euclid(PRIME as i64) as u64
}

fn integer(residue: u64) -> Option<i64> {
    let negative = || (PRIME - residue < SMALL).then(|| -((PRIME - residue) as i64));
    (residue < SMALL).then_some(residue as i64).or_else(negative)
}

/// The values of some atoms at one point.
struct Point(BTreeMap<u32, u64>);

impl Point {
    /// `atoms` rise and include their arguments' atoms. `parameter` gives the value of an integer, or
    /// of an array at an index.
    fn new(
        algebra: &Algebra,
        atoms: &[u32],
        seed: u64,
        index: u64,
        parameter: impl Fn(u32, Option<u64>) -> u64,
    ) -> Self {
        let mut point = Self(BTreeMap::new());
        for &number in atoms {
            let value = match &algebra.atoms()[number as usize] {
                Atom::Parameter(number) => parameter(*number, None),
                Atom::Element(number, at) => parameter(*number, Some(point.value(at))),
                Atom::Index => index,
                Atom::When(p, a) => match (point.value(p), point.value(a)) {
                    (_, 0) => 0,
                    (p, a) => match integer(p) {
                        Some(p) => a * u64::from(p >= 0),
                        None => scramble_call(seed, "?", [p, a].into_iter()),
                    },
                },
                Atom::Call(name, terms) => {
                    scramble_call(seed, name, terms.iter().map(|p| point.value(p)))
                }
                Atom::Quotient(a, b) => {
                    let (a, b) = (point.value(a), point.value(b));
                    match (integer(a), integer(b)) {
                        (Some(0), _) => 0,
                        (_, Some(-1..=1)) => times(a, b),
                        (Some(x), Some(y)) => residue(x / y),
                        _ => scramble_call(seed, "/", [a, b].into_iter()),
                    }
                }
            };
            point.0.insert(number, value % PRIME);
        }
        point
    }

    fn product(&self, monomial: &Monomial) -> u64 {
        monomial.iter().fold(1, |product, atom| times(product, self.0[atom]))
    }

    fn value(&self, p: &Polynomial) -> u64 {
        p.0.iter()
            .fold(0, |sum, (monomial, c)| plus(sum, times(residue(*c), self.product(monomial))))
    }
}

/// Rows in reduced echelon form, by their leading columns.
#[derive(Default)]
struct Echelon(BTreeMap<usize, Vec<u64>>);

impl Echelon {
    /// Whether the row was independent of the others.
    fn insert(&mut self, mut row: Vec<u64>) -> bool {
        self.0.iter().for_each(|(&lead, other)| eliminate(&mut row, lead, other));
        let Some(lead) = row.iter().position(|&x| x != 0) else { return false };
        let scale = inverse(row[lead]);
        row.iter_mut().for_each(|x| *x = times(*x, scale));
        self.0.values_mut().for_each(|other| eliminate(other, lead, &row));
        self.0.insert(lead, row);
        true
    }
}

fn eliminate(row: &mut [u64], lead: usize, by: &[u64]) {
    let factor = negated(row[lead]);
    if factor != 0 {
        row.iter_mut().zip(by).skip(lead).for_each(|(x, &y)| *x = plus(*x, times(factor, y)));
    }
}

/// A sum of columns, with coefficients modulo the prime, that is 0 in every state.
pub struct Relation(Vec<(Monomial, u64)>);

impl Relation {
    /// The monomials in it, the latest column first.
    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.0.iter().rev().map(|(monomial, _)| monomial)
    }

    /// What the monomial equals, if that has integer coefficients.
    pub fn solved_for(&self, wanted: &Monomial) -> Option<Polynomial> {
        let scale = negated(inverse(self.0.iter().find(|(m, _)| m == wanted)?.1));
        let others = self.0.iter().filter(|(monomial, _)| monomial != wanted);
        let summands =
            others.map(|(monomial, c)| Some((monomial.clone(), integer(times(*c, scale))?)));
        Polynomial::sum(summands.collect::<Option<_>>()?).ok()
    }
}

/// For each column that depends on earlier ones, that dependency. The columns are monomials over
/// `parameters`, which name the tokens of each state in order.
pub fn among(
    columns: &[Monomial],
    parameters: &[u32],
    states: &[State],
    algebra: &Algebra,
) -> Vec<Relation> {
    let all_columns = Polynomial(columns.iter().map(|monomial| (monomial.clone(), 1)).collect());
    let column_atoms = Vec::from_iter(algebra.support([&all_columns]));
    let (mut echelon, mut seed) = (Echelon::default(), 0);
    for state in states {
        let atoms = Vec::from_iter(algebra.support(state.tokens()));
        let tokens = BTreeMap::from_iter(parameters.iter().copied().zip(state.tokens()));
        loop {
            seed = scramble(seed, 1);
            let free = |number: u32, index: Option<u64>| {
                index.into_iter().fold(scramble(seed, number.into()), scramble)
            };
            let at = |index| Point::new(algebra, &atoms, seed, index, free);
            let index = scramble(seed, u64::MAX) % PRIME;
            let anywhere = at(index);
            let point = Point::new(algebra, &column_atoms, seed, index, |number, wanted| {
                match wanted.filter(|&wanted| wanted != index) {
                    Some(wanted) => at(wanted).value(tokens[&number]),
                    None => anywhere.value(tokens[&number]),
                }
            });
            if !echelon.insert(columns.iter().map(|monomial| point.product(monomial)).collect()) {
                break;
            }
        }
    }
    let relation = |column: usize| {
        let earlier = echelon.0.iter().filter(|(_, row)| row[column] != 0);
        let earlier = earlier.map(|(&lead, row)| (columns[lead].clone(), negated(row[column])));
        Relation(earlier.chain([(columns[column].clone(), 1)]).collect())
    };
    (0..columns.len()).filter(|column| !echelon.0.contains_key(column)).map(relation).collect()
}
