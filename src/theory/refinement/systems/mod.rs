//! Decides traces, failures and failures-divergences between the states of two nets.
//!
//! A short [`search`] on the [`system`]s as they are finds most faults. If it finds none, both are
//! listed and reduced to their [`quotient`]s, and the same search on those decides the claim.

mod divergence;
mod partition;
mod quotient;
mod search;
mod subsets;
mod system;

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::failures::{Counterexample, Observed, Pairs, SILENT};

pub use quotient::reduce;
pub use subsets::{EMPTY, Subsets, is_within};
pub use system::{System, events};

use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};
use crate::tuning::refinement::{GLANCE_AT_LEAST, GLANCE_AT_LISTED, GLANCE_AT_MARKINGS};
use divergence::Divergence;
use quotient::Reduced;
use search::{Fault, Search};
use system::Arc;

pub enum Decision {
    Holds(Pairs),
    Fails(Counterexample),
}

/// It can be paused and run again.
pub struct Decider<'a> {
    observed: Observed,
    plain: Search<'a>,
    /// The work of the plain search so far, or `None` once it has had its chance.
    glanced: Option<u64>,
    /// Of each side, how many states are known to be expanded.
    expanded: [u32; 2],
    reduced: Option<(Search<'static>, [Reduced; 2])>,
}

impl<'a> Decider<'a> {
    pub fn new(nets: [&'a Net; 2], observed: Observed) -> Self {
        Self::between(System::pair(nets, observed), observed)
    }

    pub fn between(systems: [System<'a>; 2], observed: Observed) -> Self {
        let plain = Search::new(systems, observed, Vec::new());
        Self { observed, plain, glanced: Some(0), expanded: [0; 2], reduced: None }
    }

    pub fn systems(&self) -> [&System<'a>; 2] {
        [&self.plain.left, &self.plain.subsets.right]
    }

    /// `None` if the states are too many to list, and no fault was found among the first.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Option<Decision>, Halt> {
        if let Some(found) = self.glance(meter)? {
            return Ok(Some(Decision::Fails(found)));
        }
        if self.reduced.is_none() {
            if !self.list(meter)? {
                return self.search_on(meter);
            }
            // Its work is about that of the listing, which has been counted.
            let [(left, ours), (right, theirs)] =
                reduce(self.systems(), &mut Meter::new(meter.budget, u64::MAX))?;
            let mut classes = vec![NONE; left.states() + right.states()];
            theirs
                .blocks
                .iter()
                .zip(0..)
                .for_each(|(&block, class)| classes[block as usize] = class);
            let twins = ours.blocks.iter().map(|&block| classes[block as usize]).collect();
            self.reduced = Some((Search::new([left, right], self.observed, twins), [ours, theirs]));
        }
        let Some((search, [ours, theirs])) = &mut self.reduced else { return Ok(None) };
        Ok(Some(match search.run(meter)? {
            Some((run, fault)) => {
                let run = lift(&self.plain.left, &ours.classes, &run, fault);
                Decision::Fails(self.complete(run, fault, meter)?)
            }
            None => {
                let [left, right] = [ours, theirs].map(|side| std::mem::take(&mut side.evidence));
                Decision::Holds(Pairs { left, right, ..search.proof() })
            }
        }))
    }

    /// Runs the plain search for as long as its work stays in proportion to the states it knows.
    fn glance(&mut self, meter: &mut Meter) -> Result<Option<Counterexample>, Halt> {
        while let Some(spent) = self.glanced {
            let allowance = |s: &System| {
                s.size() * if s.is_listed() { GLANCE_AT_LISTED } else { GLANCE_AT_MARKINGS }
            };
            let allowed = GLANCE_AT_LEAST + self.systems().map(allowance).iter().sum::<u64>();
            if spent >= allowed || self.is_unlistable() {
                self.glanced = None;
                break;
            }
            let mut part =
                Meter::new(meter.budget, (allowed - spent).min(GLANCE_AT_LEAST.max(spent / 2)));
            let found = self.plain.run(&mut part);
            self.glanced = Some(spent + part.spent());
            match found {
                Ok(Some((run, fault))) => return self.complete(run, fault, meter).map(Some),
                Ok(None) => self.glanced = None,
                Err(Halt::Paused) => meter.spend(part.spent() as usize)?,
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// Expands all states, and returns whether that was possible.
    fn list(&mut self, meter: &mut Meter) -> Result<bool, Halt> {
        let Search { left, subsets: Subsets { right, .. }, .. } = &mut self.plain;
        for (system, next) in [left, right].into_iter().zip(&mut self.expanded) {
            while !system.is_listed() && (*next as usize) < system.states() {
                if system.is_unbounded() || system.is_too_large() {
                    return Ok(false);
                }
                system.expand(*next, meter)?;
                *next += 1;
            }
        }
        Ok(true)
    }

    pub fn is_unlistable(&self) -> bool {
        self.systems().iter().any(|system| system.is_unbounded() || system.is_too_large())
    }

    /// Only a fault can still be shown.
    fn search_on(&mut self, meter: &mut Meter) -> Result<Option<Decision>, Halt> {
        if self.systems().iter().any(|system| system.is_too_large()) {
            return Ok(None);
        }
        let Some((run, fault)) = self.plain.run(meter)? else { return Ok(None) };
        Ok(Some(Decision::Fails(self.complete(run, fault, meter)?)))
    }

    /// Adds the cycle to a run that leads to a divergence.
    fn complete(
        &mut self,
        mut run: Vec<Arc>,
        fault: Fault,
        meter: &Meter,
    ) -> Result<Counterexample, Halt> {
        let (left, mut cycle) = (&mut self.plain.left, Vec::new());
        if fault == Fault::Divergence {
            let (end, mut divergence) =
                (run.last().map_or(left.start, |arc| arc.to), Divergence::default());
            divergence.test(left, end, &mut Meter::new(meter.budget, u64::MAX))?;
            let stem;
            (stem, cycle) = divergence.lasso(left, end);
            run.extend(stem);
        }
        let [run, cycle] = [run, cycle].map(|arcs| arcs.iter().map(|arc| arc.transition).collect());
        Ok(Counterexample { run, cycle, reversed: false })
    }
}

/// A run of the system that passes through the classes of a run of its quotient.
fn lift(system: &System, classes: &[u32], run: &[Arc], fault: Fault) -> Vec<Arc> {
    let (class, mut lifted) = (|state: u32| classes[state as usize], Vec::new());
    let end = |lifted: &[Arc]| lifted.last().map_or(system.start, |arc| arc.to);
    for step in run {
        let from = end(&lifted);
        let is_inert = |arc: &Arc| arc.event == SILENT && class(arc.to) == class(from);
        lifted.extend(
            system.way(from, is_inert, |arc| (arc.event, class(arc.to)) == (step.event, step.to)),
        );
    }
    if fault == Fault::Refusal {
        let is_silent = |arc: &Arc| arc.event == SILENT;
        lifted.extend(
            system.way(end(&lifted), is_silent, |arc| is_silent(arc) && system.is_stable(arc.to)),
        );
    }
    lifted
}
