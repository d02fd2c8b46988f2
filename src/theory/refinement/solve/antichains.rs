//! The methods that run the [antichain search](crate::theory::refinement::antichain).
//!
//! Each is a ladder of strategies, which are tried in turn from the boldest on.

use pomcert_kernel::refinement::{Counterexample, Inclusion, Semantics};

use super::words;
use crate::error::Stop;
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Method, Pace, Progress, resumable};
use crate::theory::refinement::antichain::{Finding, Search, Strategy};
use crate::theory::refinement::net::Goal;
use crate::theory::refinement::pomset::linearisations;
use crate::theory::refinement::right::Policy;
use crate::theory::refinement::task::{Answer, Effort, Job, Origin, Refinement, Task, Techniques};
use crate::theory::refinement::tokens::PumpSearch;
use crate::theory::refinement::witness::Witness;
use crate::tuning::refinement::{PRECISIONS, WIDTHS};

/// Keeps fewer configurations than there are, or proves more than is asked.
pub fn start_shortcuts<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let goal = goal_of(task)?;
    let Techniques { retire, narrow, .. } = task.techniques;
    let narrowed = |(width, forget)| Policy { width, retire, forget, ..Policy::EXACT };
    let retiring = retiring(task);
    let policies = WIDTHS.into_iter().filter(|_| narrow).map(narrowed).chain(retiring);
    let own = |policy| under(goal.semantics, policy);
    let strategies = if interleaves(goal) {
        // A proof of refinement is one of traces, and needs no interleavings.
        let stronger = policies.chain([Policy::EXACT]).map(|p| under(Semantics::Refinement, p));
        let probes = retiring.into_iter().chain([Policy::EXACT]).map(own);
        stronger.chain(probes.map(|strategy| Strategy { probe: true, ..strategy })).collect()
    } else if goal.right.is_sequential() {
        retiring.into_iter().map(own).collect()
    } else {
        policies.map(own).collect()
    };
    Ladder::new(goal, strategies).start(if exact_leads(goal) { Pace::Aside } else { Pace::Lead })
}

/// Ends in the exact search, which decides every claim between bounded nets.
pub fn start_exact<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let goal = goal_of(task)?;
    let first = retiring(task).filter(|_| interleaves(goal)).map(|p| under(goal.semantics, p));
    let precisions = &PRECISIONS[..if goal.is_safe() { 1 } else { PRECISIONS.len() }];
    let exact = precisions.iter().map(|&count| refined(Strategy::exact(goal.semantics), count));
    let pace = if exact_leads(goal) { Pace::Lead } else { Pace::Aside };
    Ladder::new(goal, first.into_iter().chain(exact).collect()).start(pace)
}

/// A run that fails as a sequence fails whichever tokens it takes, and is far easier to find.
pub fn start_sequences<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let is_named = |goal: &Goal| !goal.left.is_safe() && goal.semantics != Semantics::Traces;
    let sequence = Strategy { probe: true, ..Strategy::exact(Semantics::Traces) };
    let strategies = PRECISIONS.map(|count| refined(sequence, count));
    Ladder::new(goal_of(task).filter(is_named)?, strategies.into()).start(Pace::Aside)
}

/// Finds counterexamples among the endless runs of unbounded nets.
pub fn start_fair<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let goal = goal_of(task).filter(|goal| !goal.is_safe() && task.origin == Origin::Stated)?;
    let exact = Strategy { fair: true, ..Strategy::exact(goal.semantics) };
    let strategies =
        PRECISIONS.map(|count| Strategy { crowd_above: None, ..refined(exact, count) });
    let pumps = [goal.left, goal.right].into_iter().filter(|net| !net.is_safe());
    let pumps = Some(pumps.map(PumpSearch::new).collect());
    Some(Box::new(Fair { pumps, ladder: Ladder::new(goal, strategies.into()) }))
}

fn goal_of<'a>(task: &'a Task<'a>) -> Option<Goal<'a>> {
    (task.origin != Origin::Unlisted && !words::takes(task)).then(|| task.goal())
}

fn interleaves(goal: Goal) -> bool {
    goal.semantics == Semantics::Traces && !goal.left.is_sequential()
}

/// A right net of one token leaves little to narrow. Under `traces`, telling the left net's tokens
/// apart costs more than it saves, as a rule.
fn exact_leads(goal: Goal) -> bool {
    if interleaves(goal) { !goal.left.is_safe() } else { goal.right.is_sequential() }
}

fn retiring(task: &Task) -> Option<Policy> {
    let right = task.goal().right;
    let is_worthwhile = right.is_safe() && (!right.is_sequential() || right.has_optional_parts());
    (task.techniques.retire && is_worthwhile).then_some(Policy { retire: true, ..Policy::EXACT })
}

fn under(semantics: Semantics, policy: Policy) -> Strategy {
    refined(Strategy { policy, ..Strategy::exact(semantics) }, PRECISIONS[0])
}

struct Fair<'a> {
    /// Until one of them finds a pump. Without one, the exact search is enough.
    pumps: Option<Vec<PumpSearch<'a>>>,
    ladder: Ladder<'a>,
}

impl Method<Refinement> for Fair<'_> {
    fn pace(&self) -> Pace {
        Pace::Aside
    }

    fn work(&mut self, effort: Effort) -> Result<Progress<Answer>, Stop> {
        if let Some(searches) = &mut self.pumps {
            let (mut is_unbounded, mut is_open) = (false, false);
            for search in searches {
                let progress = effort.with_quota(effort.quota / 2).resume(|m| search.run(m))?;
                is_unbounded |= matches!(progress, Progress::Answered(_));
                is_open |= matches!(progress, Progress::Paused);
            }
            if !is_unbounded {
                return Ok(if is_open { Progress::Paused } else { Progress::Exhausted });
            }
            self.pumps = None;
        }
        Ok(match effort.resume(|meter| self.ladder.advance(meter))? {
            answered @ Progress::Answered(_) => answered,
            _ => Progress::Endless,
        })
    }
}

struct Ladder<'a> {
    goal: Goal<'a>,
    /// The current strategy is last.
    strategies: Vec<Strategy>,
    search: Option<Search<'a>>,
}

impl<'a> Ladder<'a> {
    fn new(goal: Goal<'a>, mut strategies: Vec<Strategy>) -> Self {
        strategies.reverse();
        Self { goal, strategies, search: None }
    }

    fn start(mut self, pace: Pace) -> Option<Job<'a>> {
        self.strategies.first()?;
        resumable(pace, move |meter| self.advance(meter))
    }

    /// Works on; `None` once no strategy is left.
    fn advance(&mut self, meter: &mut Meter) -> Result<Option<Answer>, Halt> {
        while let Some(&strategy) = self.strategies.last() {
            let search = self.search.get_or_insert_with(|| Search::new(self.goal, strategy));
            let finding = search.run(meter)?;
            let search_forgot = search.has_forgotten();
            let is_exact = Policy { pumps: 0, ..strategy.policy } == Policy::EXACT
                && strategy.semantics == self.goal.semantics
                && !search.has_approximated();
            match finding {
                Finding::Closed if strategy.probe => self.strategies.clear(),
                Finding::Closed => {
                    // Writing the proof is not worth pausing for.
                    let invariant = meter.budget.time("proof_microseconds", || {
                        search.invariant(&mut Meter::new(meter.budget, u64::MAX))
                    })?;
                    return Ok(Some(Answer::Holds(Inclusion::Invariant(invariant))));
                }
                Finding::Unmatched(run, taken) if is_exact && self.goal.right.is_safe() => {
                    let found = Counterexample { run, taken, ..Counterexample::default() };
                    return Ok(Some(Answer::Fails(found)));
                }
                Finding::Unmatched(run, taken) => {
                    if let Some(found) = self.confirm(strategy, run, &taken, meter)? {
                        return Ok(Some(Answer::Fails(found)));
                    }
                }
            }
            meter.budget.record("abandoned_guesses", 1);
            if strategy.policy.forget && !search_forgot {
                // The next strategy differs only in that, so it would repeat this search.
                self.strategies.pop();
            }
            self.search = None;
            self.strategies.pop();
        }
        Ok(None)
    }

    /// A true counterexample, if the run or another order of its steps is one.
    fn confirm(
        &self,
        strategy: Strategy,
        run: Vec<u32>,
        taken: &[Vec<u32>],
        meter: &mut Meter,
    ) -> Result<Option<Counterexample>, Halt> {
        let reorder = strategy.semantics != self.goal.semantics && self.goal.left.is_safe();
        let others = if reorder { linearisations(self.goal.left, &run) } else { Vec::new() };
        let mut witness = Witness::new(self.goal, strategy.policy.pumps);
        for run in [run].into_iter().chain(others) {
            if let Some((found, _)) = witness.confirm(&run, taken, meter)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// The strategy with this precision on unbounded nets. It does the same on bounded ones.
fn refined(strategy: Strategy, count: u32) -> Strategy {
    Strategy {
        policy: Policy { pumps: count, ..strategy.policy },
        crowd_above: Some(count),
        ..strategy
    }
}
