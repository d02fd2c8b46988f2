//! Strong separability: each firing of K·N is dealt to one copy of N.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::Question;
use crate::system::{Run, State, System};
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::Bag;
use pomcert_kernel::rejection::at;

/// The most work on the tuples of one certificate.
pub const MAX_WORK: u64 = 1 << 28;

/// The markings of the K copies by number, in rising order since the copies are alike.
pub type Tuple = Vec<u32>;

/// Sets of tuples that keep up with every run of K·N.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Family {
    /// A set, and for each transition that its sum enables, in order, the member that follows.
    pub members: Vec<(Vec<Tuple>, Vec<u32>)>,
    pub markings: Vec<Bag>,
}

/// K copies of N side by side. Markings of N are numbered as they appear, the initial one first.
pub struct Copies<'a> {
    question: &'a Question,
    pub markings: Vec<State>,
    numbers: HashMap<State, u32>,
    successors: HashMap<(u32, u32), Option<u32>>,
    pub meter: Meter,
}

impl<'a> Copies<'a> {
    pub fn new(question: &'a Question, work: u64) -> Self {
        let initial = question.single.initial();
        Self {
            question,
            markings: vec![initial.clone()],
            numbers: HashMap::from([(initial, 0)]),
            successors: HashMap::new(),
            meter: Meter::new(work, "following every way to deal the runs"),
        }
    }

    pub fn start(&self) -> Tuple {
        vec![0; self.question.copies]
    }

    fn number(&mut self, marking: State) -> Result<u32, Rejection> {
        self.meter.spend(4 * marking.len() + 16)?;
        Ok(*self.numbers.entry(marking).or_insert_with_key(|marking| {
            self.markings.push(marking.clone());
            self.markings.len() as u32 - 1
        }))
    }

    /// The marking of one copy after the transition, if it is enabled there.
    pub fn fire(&mut self, marking: u32, transition: u32) -> Result<Option<u32>, Rejection> {
        if let Some(&known) = self.successors.get(&(marking, transition)) {
            return Ok(known);
        }
        let mut state = self.markings[marking as usize].clone();
        let fired = self.question.single.follow(&mut state, &[transition]) == 1;
        let successor = Some(self.number(state)?).filter(|_| fired);
        self.successors.insert((marking, transition), successor);
        Ok(successor)
    }

    /// Every tuple that results when one copy of one of the tuples fires the transition.
    pub fn after(&mut self, set: &[Tuple], transition: u32) -> Result<Vec<Tuple>, Rejection> {
        let mut results = BTreeSet::new();
        for tuple in set {
            self.meter.spend(tuple.len())?;
            for copy in (0..tuple.len()).filter(|&i| i == 0 || tuple[i - 1] != tuple[i]) {
                if let Some(marking) = self.fire(tuple[copy], transition)? {
                    self.meter.spend(tuple.len() + 16)?;
                    let mut result = tuple.clone();
                    result[copy] = marking;
                    result.sort_unstable();
                    results.insert(result);
                }
            }
        }
        Ok(results.into_iter().collect())
    }

    /// The marking of K·N that the copies make together.
    pub fn sum(&mut self, tuple: &[u32]) -> Result<State, Rejection> {
        let mut sum = vec![0u64; self.markings[0].len()];
        for alike in tuple.chunk_by(|a, b| a == b) {
            self.meter.spend(sum.len() / 4 + 1)?;
            for (total, tokens) in sum.iter_mut().zip(&self.markings[alike[0] as usize]) {
                *total = total.saturating_add(tokens.saturating_mul(alike.len() as u64));
            }
        }
        Ok(sum)
    }

    /// Each member's set, in this numbering of the markings.
    fn adopt(&mut self, family: &Family) -> Result<Vec<Vec<Tuple>>, Rejection> {
        let mut numbers = Vec::new();
        for bag in &family.markings {
            let mut marking = vec![0; self.markings[0].len()];
            for &(place, tokens) in bag {
                at(&marking, place, "place")?;
                marking[place as usize] += u64::from(tokens);
            }
            numbers.push(self.number(marking)?);
        }
        let renumber = |tuple: &Tuple| {
            let markings = tuple.iter().map(|&marking| at(&numbers, marking, "marking").copied());
            let mut tuple = markings.collect::<Result<Tuple, _>>()?;
            tuple.sort_unstable();
            Ok(tuple)
        };
        family.members.iter().map(|(set, _)| set.iter().map(renumber).collect()).collect()
    }
}

/// The run of each copy that fires anything, up to the last such copy.
pub fn shares(run: &[u32], dealt: &[u32]) -> Vec<Run> {
    let mut shares = vec![Run::new(); dealt.iter().max().map_or(0, |&last| last as usize + 1)];
    run.iter().zip(dealt).for_each(|(&transition, &copy)| shares[copy as usize].push(transition));
    shares
}

pub(super) fn verify_deal(
    question: &Question,
    run: &[u32],
    dealt: &[u32],
) -> Result<(), Rejection> {
    let fits = dealt.len() == run.len() && dealt.iter().all(|&c| (c as usize) < question.copies);
    require!(fits, "deal", "each position of the run must go to one of the copies");
    shares(run, dealt).iter().try_for_each(|share| question.single.reach(share).map(drop))
}

/// Follows every way to deal the run.
pub(super) fn separable(question: &Question, run: &[u32]) -> Result<bool, Rejection> {
    let mut copies = Copies::new(question, MAX_WORK);
    let start = vec![copies.start()];
    Ok(!run.iter().try_fold(start, |set, &transition| copies.after(&set, transition))?.is_empty())
}

pub(super) fn verify_family(question: &Question, family: &Family) -> Result<(), Rejection> {
    let mut copies = Copies::new(question, MAX_WORK);
    let sets = copies.adopt(family)?;
    let started = sets.first().is_some_and(|first| *first == [copies.start()]);
    require!(started, "family-start", "the first member is not the initial tuple alone");
    for (number, (set, (_, next))) in sets.iter().zip(&family.members).enumerate() {
        let Some(tuple) = set.first() else {
            reject!("family-nonempty", "member {number} has no tuple");
        };
        copies.meter.spend(question.multiple.actions() as usize / 4)?;
        let enabled = question.multiple.enabled(&copies.sum(tuple)?);
        let covered = enabled.len() == next.len();
        require!(covered, "family-edges", "member {number} needs one edge per enabled transition");
        for (&transition, &target) in enabled.iter().zip(next) {
            let possible = copies.after(set, transition)?;
            let claimed = at(&sets, target, "member")?;
            copies.meter.spend(claimed.len())?;
            let follows = claimed.iter().all(|tuple| possible.binary_search(tuple).is_ok());
            require!(
                follows,
                "family-step",
                "member {target} does not follow from member {number}"
            );
        }
    }
    Ok(())
}
