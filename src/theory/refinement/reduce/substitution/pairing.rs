//! Estimates which operands of two terms with the same operator belong together.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::outline::{Counts, distance, excess, sum};
use super::terms::{Id, ONE, Terms};
use crate::search::meter::{Halt, Meter};
use crate::tuning::refinement::MAX_CUTS;

/// Some operands of each side, by rising position.
pub type Pair = [Vec<usize>; 2];

/// Equal threads; else those that share labels; else each with the one that is most like it.
pub fn threads(terms: &Terms, sides: [&[Id]; 2], meter: &mut Meter) -> Result<Vec<Pair>, Halt> {
    let pairs = equal_threads(sides);
    if pairs.len() > 1 {
        return Ok(pairs);
    }
    meter.spend(16 * sides.concat().iter().map(|&id| terms.size(id)).sum::<usize>())?;
    let pairs = by_labels(terms, sides);
    if pairs.len() > 1 {
        return Ok(pairs);
    }
    meter.spend(8 * sides[0].len() * sides[1].len())?;
    Ok(most_alike(terms, sides))
}

fn equal_threads([left, right]: [&[Id]; 2]) -> Vec<Pair> {
    let ([mut equal, mut others], mut next) = (<[Pair; 2]>::default(), 0);
    for (position, id) in left.iter().enumerate() {
        let smaller = right[next..].partition_point(|other| other < id);
        others[1].extend(next..next + smaller);
        next += smaller;
        if right.get(next) == Some(id) {
            equal[0].push(position);
            equal[1].push(next);
            next += 1;
        } else {
            others[0].push(position);
        }
    }
    others[1].extend(next..right.len());
    [equal, others].into_iter().filter(|pair| *pair != Pair::default()).collect()
}

fn by_labels(terms: &Terms, sides: [&[Id]; 2]) -> Vec<Pair> {
    let all = sides.concat();
    let (mut parents, mut owners): (Vec<usize>, FxHashMap<usize, usize>) =
        ((0..all.len()).collect(), FxHashMap::default());
    let root = |parents: &mut [usize], mut thread: usize| {
        while parents[thread] != thread {
            parents[thread] = parents[parents[thread]];
            thread = parents[thread];
        }
        thread
    };
    for (thread, &id) in all.iter().enumerate() {
        for label in terms.labels_of(id) {
            let [own, other] = [thread, *owners.entry(label).or_insert(thread)]
                .map(|thread| root(&mut parents, thread));
            parents[own] = other;
        }
    }
    let mut pairs = BTreeMap::<usize, Pair>::new();
    for thread in 0..all.len() {
        let side = usize::from(thread >= sides[0].len());
        pairs.entry(root(&mut parents, thread)).or_default()[side]
            .push(thread - side * sides[0].len());
    }
    pairs.into_values().collect()
}

/// Each thread of the side with fewer gets the most alike of the other's, and then those that are
/// left over go where they fill a gap best.
fn most_alike(terms: &Terms, sides: [&[Id]; 2]) -> Vec<Pair> {
    let few = usize::from(sides[1].len() < sides[0].len());
    let counts = |side: usize, position: usize| &terms.outline(sides[side][position]).counts;
    let by_size = |side: usize| {
        let mut positions: Vec<_> = (0..sides[side].len()).collect();
        positions.sort_by_key(|&position| std::cmp::Reverse(terms.size(sides[side][position])));
        positions
    };
    let (mut free, mut pairs) = (by_size(1 - few), Vec::<(Pair, Counts)>::new());
    for position in by_size(few) {
        let own = counts(few, position);
        let best = (0..free.len()).min_by_key(|&k| distance(own, counts(1 - few, free[k])));
        let other = free.remove(best.expect("the other side has no fewer threads"));
        let mut pair = [vec![position], vec![other]];
        pair.rotate_left(few);
        pairs.push((pair, excess(own, counts(1 - few, other))));
    }
    for other in free {
        let own = counts(1 - few, other);
        if let Some((pair, gap)) =
            pairs.iter_mut().min_by_key(|(_, gap)| excess(own, gap).iter().sum::<u32>())
        {
            pair[1 - few].push(other);
            pair[1 - few].sort_unstable();
            *gap = excess(gap, own);
        }
    }
    pairs.into_iter().map(|(pair, _)| pair).collect()
}

/// The common start, the middle and the common end; or else the two halves at the likeliest cut.
pub fn stretches(
    terms: &Terms,
    sides @ [left, right]: [&[Id]; 2],
    meter: &mut Meter,
) -> Result<Vec<Pair>, Halt> {
    let start = left.iter().zip(right).take_while(|(a, b)| a == b).count();
    let end = left[start..]
        .iter()
        .rev()
        .zip(right[start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let lengths = sides.map(<[Id]>::len);
    let cuts = match start + end {
        0 => vec![[0; 2], likeliest_cut(terms, sides, meter)?, lengths],
        _ => vec![[0; 2], [start; 2], lengths.map(|length| length - end), lengths],
    };
    let stretches = cuts.windows(2).filter(|ends| ends[0] != ends[1]);
    Ok(stretches.map(|ends| [0, 1].map(|side| (ends[0][side]..ends[1][side]).collect())).collect())
}

/// Beside an item that each side has once, if there is one, and where the halves are most alike.
fn likeliest_cut(
    terms: &Terms,
    sides @ [left, right]: [&[Id]; 2],
    meter: &mut Meter,
) -> Result<[usize; 2], Halt> {
    let mut uses = FxHashMap::<Id, [usize; 2]>::default();
    (0..2)
        .for_each(|side| sides[side].iter().for_each(|&id| uses.entry(id).or_default()[side] += 1));
    let [own, other] = sides.map(|items| {
        let mut totals = vec![terms.outline(ONE).counts];
        items
            .iter()
            .for_each(|&id| totals.push(sum(&totals[totals.len() - 1], &terms.outline(id).counts)));
        totals
    });
    let mut central: Vec<_> = (1..left.len()).collect();
    central.sort_by_key(|cut| cut.abs_diff(left.len() / 2));
    central.truncate(MAX_CUTS);
    meter.spend(16 * central.len() * right.len())?;
    let doubt = |&[i, j]: &[usize; 2]| {
        let equal = || {
            [(left[i - 1], right[j - 1]), (left[i], right[j])].into_iter().filter(|(a, b)| a == b)
        };
        let later = [excess(&own[left.len()], &own[i]), excess(&other[right.len()], &other[j])];
        let gap = distance(&own[i], &other[j]) + distance(&later[0], &later[1]);
        (
            !equal().any(|(id, _)| uses[&id] == [1, 1]),
            gap,
            2 - equal().count(),
            distance(&own[i], &other[j]).abs_diff(gap / 2),
        )
    };
    let cuts = central.into_iter().flat_map(|i| (1..right.len()).map(move |j| [i, j]));
    Ok(cuts.min_by_key(doubt).unwrap_or([0; 2]))
}
