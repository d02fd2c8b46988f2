//! Refutes liveness without a deadlock: walks to a marking, and proves that an action is dead there.

use pomcert_kernel::Verdict::Fails;
use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::question::{Evidence as Found, Question};
use pomcert_kernel::reachability::{self, Condition, Formula, Proof};
use pomcert_kernel::sets;
use pomcert_theories::property::Evidence;

use super::runs::patience;
use super::{Answer, Job, Questions, Task};
use crate::error::Stop;
use crate::search::facts::{Outcome, Solver, invariant};
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Effort, Method, Pace, Progress};
use crate::search::walks::{Arcs, Goal, Seeker, Step, Walks, shorten};

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let Question::Live(actions) = task.question else { return None };
    Some(Box::new(Starvation { task, actions, walks: None, longest: Vec::new(), next: 0 }))
}

struct Starvation<'a> {
    task: &'a Task<'a>,
    actions: &'a [Vec<u32>],
    walks: Option<Walks<'a>>,
    /// Of the walks in this turn.
    longest: Vec<u32>,
    /// The action to suspect next.
    next: usize,
}

impl Method<Questions> for Starvation<'_> {
    fn pace(&self) -> Pace {
        Pace::Aside
    }

    fn work(&mut self, effort: Effort<Questions>) -> Result<Progress<Answer>, Stop> {
        if let Some((run, action)) = effort.attempt(|meter| self.drain(meter))?
            && let Some(answer) = self.prove(run, action, effort.with_quota(16 * effort.quota))?
        {
            return Ok(Progress::Answered(answer));
        }
        Ok(match self.suspect(effort)? {
            Some(answer) => Progress::Answered(answer),
            None if 8 * effort.quota > patience(self.task) => Progress::Exhausted,
            None => Progress::Paused,
        })
    }
}

impl Starvation<'_> {
    /// Walks until an action needs a place of an empty siphon. That is quick to see.
    fn drain(&mut self, meter: &mut Meter) -> Result<Option<(Vec<u32>, usize)>, Halt> {
        let ((arcs, goal), net) = (self.task.indexed(), self.task.net);
        let walks = self.walks.get_or_insert_with(|| Walks::new(arcs, goal));
        loop {
            let before = walks.work();
            let ended = match walks.step() {
                Step::Found(run) => Some(run),
                _ => walks.ended.take(),
            };
            if let Some(run) = ended {
                let drained = arcs.drained(&arcs.after(&run));
                let is_dead = |&t: &u32| {
                    net.transitions[t as usize].inputs.iter().any(|arc| drained[arc.0 as usize])
                };
                if let Some(action) = self.actions.iter().position(|all| all.iter().all(is_dead)) {
                    return Ok(Some((run, action)));
                }
                let work = 4 * (run.len() + self.task.game.size + net.places.len());
                if run.len() > self.longest.len() {
                    self.longest = run;
                }
                meter.spend(work)?;
            }
            meter.spend((walks.work() - before) as usize)?;
        }
    }

    /// Tries the actions that no walk from the end of the longest one comes to.
    fn suspect(&mut self, effort: Effort<Questions>) -> Result<Option<Answer>, Stop> {
        let ((arcs, goal), run) = (self.task.indexed(), std::mem::take(&mut self.longest));
        let later = arcs.starting_at(arcs.after(&run));
        let mut survey = Walks::new(&later, goal);
        effort.with_quota(effort.quota / 2).attempt(|meter| survey.seek(u64::MAX, meter))?;
        let enough = effort.spent() + effort.quota;
        for _ in 0..self.actions.len() {
            self.next = (self.next + 1) % self.actions.len();
            let action = &self.actions[self.next];
            if action.iter().any(|&t| survey.fired[t as usize] > 0) {
                continue;
            }
            let goal = Goal::meeting(&later, &self.enabled(self.next)?);
            let hunt = |meter: &mut Meter| Walks::new(&later, &goal).seek(u64::MAX, meter);
            effort.charge(self.task.game.size as u64);
            if effort.with_quota(effort.quota / 16).attempt(hunt)?.is_none()
                && let Some(answer) = self.prove(run.clone(), self.next, effort)?
            {
                return Ok(Some(answer));
            } else if effort.spent() > enough {
                break;
            }
        }
        Ok(None)
    }

    /// Proves that the action is dead after the run, and cuts the run down to what the proof needs.
    fn prove(
        &self,
        run: Vec<u32>,
        action: usize,
        effort: Effort<Questions>,
    ) -> Result<Option<Answer>, Stop> {
        let (arcs, enabled) = (&self.task.indexed().0, self.enabled(action)?);
        let Some(later) = self.after(arcs, &run) else { return Ok(None) };
        let mut solver = Solver::new(&later, &enabled);
        effort.charge(16 * self.task.game.size as u64);
        let outcome = effort.attempt(|meter| solver.resume(meter).map(Some))?;
        let Some(Outcome::Proved(proof)) = outcome else { return Ok(None) };
        let facts = Goal::meeting(arcs, &Formula::All(invariant(&enabled, &proof)));
        let short = shorten(arcs, &facts, run.clone());
        let run = if self.confirms(arcs, &short, &enabled, &proof) { short } else { run };
        let evidence = Found::Starved { run, proof, action: action as u32 };
        Ok(Some((Fails, Evidence::Reachability(evidence))))
    }

    fn confirms(&self, arcs: &Arcs, run: &[u32], enabled: &Formula, proof: &Proof) -> bool {
        let verify = |net: Net| reachability::verify(&net, enabled, proof, &sets::work()).is_ok();
        self.after(arcs, run).is_some_and(verify)
    }

    fn enabled(&self, action: usize) -> Result<Formula, Stop> {
        Ok(Condition::Enabled(self.actions[action].clone()).formula(self.task.net)?)
    }

    /// The net that starts where the run ends, unless a count is too large for a net.
    fn after(&self, arcs: &Arcs, run: &[u32]) -> Option<Net> {
        let marked = (0..).zip(arcs.after(run)).filter(|&(_, tokens)| tokens > 0);
        let initial = marked.map(|(place, tokens)| Some((place, tokens.try_into().ok()?)));
        Some(Net { initial: initial.collect::<Option<_>>()?, ..self.task.net.clone() })
    }
}
