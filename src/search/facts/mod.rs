//! Proves that no reachable marking meets a formula, without listing markings (`docs/method.md`).
//!
//! The [`refuter`] learns [`clauses`] over the [`linear`] relaxation of the net, which it tightens
//! by [`traps`]. What it derives is kept as [`lemmas`], from which the proof is cut.

mod arcs;
mod clauses;
mod lemmas;
mod linear;
mod refuter;
mod tableau;
mod text;
mod traps;
mod tuning;

use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::reachability::{Formula, Proof};

pub use text::{invariant, listing};

use crate::error::Stop;
use crate::search::budget::Budget;
use refuter::{Answer, Refuter};
use tableau::Overflow;

#[derive(Debug)]
pub enum Outcome {
    Proved(Proof),
    /// No fact that was found excludes this marking. Firing each transition so often would lead
    /// to it. Both are rounded up, if the solution has fractions.
    Candidate { marking: Bag, firings: Vec<(u32, u64)> },
    /// The work is spent. Every other outcome is final.
    Paused,
    /// The numbers grew too large.
    GaveUp,
}

pub struct Solver<'a> {
    refuter: Result<Refuter<'a>, Overflow>,
}

impl<'a> Solver<'a> {
    /// The net must be valid. This takes linear time.
    pub fn new(net: &'a Net, formula: &Formula) -> Self {
        let refuter = Refuter::new(net).and_then(|mut refuter| {
            let root = refuter.read(formula, &mut 0)?;
            refuter.assume(vec![2 * root]);
            Ok(refuter)
        });
        Self { refuter }
    }

    /// The units of work so far. One is about an entry of a row or an arc.
    pub fn spent(&self) -> u64 {
        self.refuter.as_ref().map_or(0, Refuter::work)
    }

    /// Goes on for about so many units of work.
    pub fn run(&mut self, work: u64, budget: &Budget) -> Result<Outcome, Stop> {
        let Ok(refuter) = &mut self.refuter else { return Ok(Outcome::GaveUp) };
        let (end, mut poll) = (refuter.work().saturating_add(work), 0);
        while refuter.work() < end {
            if refuter.work() >= poll {
                budget.check()?;
                poll = refuter.work() + tuning::POLL;
            }
            match refuter.step() {
                Ok(None) => {}
                Ok(Some(Answer::Refuted(_, lemma))) => {
                    return Ok(Outcome::Proved(refuter.clauses.lemmas.proof(lemma)));
                }
                Ok(Some(Answer::Possible)) => {
                    let (marking, firings) = refuter.candidate();
                    return Ok(Outcome::Candidate { marking, firings });
                }
                Err(overflow) => {
                    self.refuter = Err(overflow);
                    return Ok(Outcome::GaveUp);
                }
            }
        }
        Ok(Outcome::Paused)
    }
}
