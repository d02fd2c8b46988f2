//! Proves that no reachable marking meets a formula, without listing markings (`docs/facts.md`).
//!
//! The [`refuter`] learns [`clauses`] over the [`linear`] relaxation of the net, which it tightens
//! by [`traps`] and, if that is not enough, by [`cubes`]. What it derives is kept as [`lemmas`],
//! from which the proof is cut.

mod arcs;
mod clauses;
mod cubes;
mod entries;
mod lemmas;
mod linear;
mod refuter;
mod samples;
mod tableau;
#[cfg(test)]
mod tests;
mod text;
mod traps;

use std::borrow::Cow;

use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::reachability::{Formula, Literal, Proof};

pub use entries::Entries;
pub use text::{invariant, listing};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter::{Halt, Meter, attempt};
use cubes::{Candidate, Cubes, Verdict};
use refuter::{Answer, Refuter};
use tableau::Overflow;

#[derive(Debug)]
pub enum Outcome {
    Proved(Proof),
    /// Neither the state equation nor a trap excludes this marking. Firing each transition so often
    /// would lead to it. Both are rounded up, if the solution has fractions.
    ///
    /// This comes once. If the solver is then resumed, it looks for costlier facts.
    Candidate {
        marking: Bag,
        firings: Vec<(u32, u64)>,
    },
    /// The work is spent.
    Paused,
    /// No fact was found that excludes some marking, or the numbers grew too large.
    GaveUp,
}

pub struct Solver<'a> {
    search: Option<Search<'a>>,
    /// The work that meters have been told of.
    reported: u64,
    /// The work at which it gives up.
    limit: u64,
}

struct Search<'a> {
    refuter: Refuter<'a>,
    /// That the formula is met.
    root: Literal,
    /// From the first candidate on.
    cubes: Option<Cubes>,
    /// The one that the cubes are to exclude.
    candidate: Option<Candidate>,
}

impl<'a> Solver<'a> {
    /// The net must be valid. This takes linear time.
    pub fn new(net: &'a Net, formula: &Formula) -> Self {
        Self::of(Cow::Borrowed(net), formula)
    }

    pub fn of(net: Cow<'a, Net>, formula: &Formula) -> Self {
        let search = Refuter::new(net).and_then(|mut refuter| {
            let root = 2 * refuter.read(formula, &mut 0)?;
            refuter.assume(vec![root]);
            Ok(Search { refuter, root, cubes: None, candidate: None })
        });
        Self { search: search.ok(), reported: 0, limit: u64::MAX }
    }

    /// Grows whenever a case of the formula is closed.
    pub fn progress(&self) -> usize {
        self.search.as_ref().map_or(0, |search| search.refuter.clauses.settled())
    }

    /// Goes on for about so many units of work. One is about an entry of a row or an arc.
    pub fn run(&mut self, work: u64, budget: &Budget) -> Result<Outcome, Stop> {
        Ok(attempt(budget, work, |meter| self.resume(meter))?.unwrap_or(Outcome::Paused))
    }

    /// Goes on until the meter halts it, so the outcome is never a pause.
    pub fn resume(&mut self, meter: &mut Meter) -> Result<Outcome, Halt> {
        while let Some(search) = &mut self.search {
            let work = search.refuter.work() + search.cubes.as_ref().map_or(0, Cubes::work);
            meter.spend((work - std::mem::replace(&mut self.reported, work)) as usize)?;
            if let Some(outcome) = search.step().unwrap_or(Some(Outcome::GaveUp)) {
                self.search.take_if(|_| !matches!(outcome, Outcome::Candidate { .. }));
                self.limit = work + crate::tuning::facts::MAX_CUBE_WORK;
                return Ok(outcome);
            }
            self.search.take_if(|_| work > self.limit);
        }
        Ok(Outcome::GaveUp)
    }
}

impl Search<'_> {
    fn step(&mut self) -> Result<Option<Outcome>, Overflow> {
        let Self { refuter, root, cubes, candidate } = self;
        if let (Some(cubes), Some(spurious)) = (&mut *cubes, &*candidate) {
            match cubes.step(refuter, spurious)? {
                Some(Verdict::Stands) => return Ok(Some(Outcome::GaveUp)),
                Some(Verdict::Excluded) => {
                    *candidate = None;
                    refuter.assume(vec![*root]);
                }
                None => {}
            }
            return Ok(None);
        }
        Ok(refuter.step()?.and_then(|answer| match answer {
            Answer::Refuted(_, lemma) => Some(Outcome::Proved(refuter.clauses.lemmas.proof(lemma))),
            Answer::Possible => {
                let (marking, firings) = candidate.insert(refuter.candidate()).clone();
                let is_first = cubes.is_none();
                cubes.get_or_insert_with(|| Cubes::new(refuter));
                is_first.then_some(Outcome::Candidate { marking, firings })
            }
        }))
    }
}
