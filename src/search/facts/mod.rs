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

use std::borrow::Cow;

use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::reachability::{Formula, Proof};

pub use text::{invariant, listing};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter::{Halt, Meter, attempt};
use refuter::{Answer, Refuter};
use tableau::Overflow;

#[derive(Debug)]
pub enum Outcome {
    Proved(Proof),
    /// No fact that was found excludes this marking. Firing each transition so often would lead
    /// to it. Both are rounded up, if the solution has fractions.
    Candidate {
        marking: Bag,
        firings: Vec<(u32, u64)>,
    },
    /// The work is spent. Every other outcome is final.
    Paused,
    /// The numbers grew too large.
    GaveUp,
}

pub struct Solver<'a> {
    refuter: Result<Refuter<'a>, Overflow>,
    /// The work that meters have been told of.
    reported: u64,
}

impl<'a> Solver<'a> {
    /// The net must be valid. This takes linear time.
    pub fn new(net: &'a Net, formula: &Formula) -> Self {
        Self::of(Cow::Borrowed(net), formula)
    }

    pub fn of(net: Cow<'a, Net>, formula: &Formula) -> Self {
        let refuter = Refuter::new(net).and_then(|mut refuter| {
            let root = refuter.read(formula, &mut 0)?;
            refuter.assume(vec![2 * root]);
            Ok(refuter)
        });
        Self { refuter, reported: 0 }
    }

    /// Goes on for about so many units of work. One is about an entry of a row or an arc.
    pub fn run(&mut self, work: u64, budget: &Budget) -> Result<Outcome, Stop> {
        Ok(attempt(budget, work, |meter| self.resume(meter))?.unwrap_or(Outcome::Paused))
    }

    /// Goes on until the meter halts it. The outcome is a final one.
    pub fn resume(&mut self, meter: &mut Meter) -> Result<Outcome, Halt> {
        let Ok(refuter) = &mut self.refuter else { return Ok(Outcome::GaveUp) };
        loop {
            let before = std::mem::replace(&mut self.reported, refuter.work());
            meter.spend((self.reported - before) as usize)?;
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
    }
}
