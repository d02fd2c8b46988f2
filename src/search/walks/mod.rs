//! Looks for a run of a plain net to a marking that meets a formula, where there are too many
//! markings to list. Finding none proves nothing. The same net and formula give the same run.
//!
//! Index the net as [`Arcs`], state the [`Goal`], let a [`Seeker`] work, and [`shorten`] its run.

mod dice;
mod dive;
mod goal;
mod plan;
mod position;
mod pumps;
mod random;
mod shorten;
mod tokens;
mod tour;

pub use dice::Dice;
pub use dive::Dive;
pub use goal::Goal;
pub use pumps::Pumps;
pub use random::Walks;
pub use shorten::shorten;
pub use tokens::Arcs;
pub use tour::Tour;

use super::meter::{Halt, Meter};
use crate::tuning::search::MAX_RUN;

pub enum Step {
    Found(Vec<u32>),
    Going,
    Exhausted,
}

/// A search that can be paused.
pub trait Seeker {
    fn step(&mut self) -> Step;

    /// All its work so far.
    fn work(&self) -> u64;

    /// Goes on until the meter halts it. `None` if it has nothing left to try, or if all its work
    /// has passed `patience`.
    fn seek(&mut self, patience: u64, meter: &mut Meter) -> Result<Option<Vec<u32>>, Halt> {
        while self.work() < patience {
            let before = self.work();
            match self.step() {
                Step::Found(run) => return Ok(Some(run)),
                Step::Going => meter.spend((self.work() - before) as usize)?,
                Step::Exhausted => break,
            }
        }
        Ok(None)
    }
}
