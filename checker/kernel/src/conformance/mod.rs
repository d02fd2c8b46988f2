//! Whether the cases of an event log are traces of a model (`spec/conformance.md`).

mod follower;
mod statement;

use serde::{Deserialize, Serialize};

pub use follower::{Follower, Goal};
pub use statement::{Log, MAX_CASES, Question, Statement, Trace};

use crate::model::Language;
use crate::{Rejection, Rule, Verdict};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    /// Refutations read a count of this many tokens as "this many or more".
    pub cap: u32,
    /// One for each trace of the question.
    pub replays: Vec<Replay>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Replay {
    /// An accepted run with the trace's events.
    Fits(Vec<u32>),
    /// A run with some first events of the trace. No run has one more of them or, if these are all,
    /// is complete.
    Stops(Vec<u32>),
}

impl Evidence {
    /// The fitting cases and variants. The evidence must be valid for the question.
    pub fn fitting(&self, question: &Question) -> (u64, usize) {
        let replayed = question.traces.iter().zip(&self.replays);
        let fitting = replayed.filter(|(_, replay)| matches!(replay, Replay::Fits(_)));
        fitting.fold((0, 0), |(cases, variants), (trace, _)| (cases + trace.cases, variants + 1))
    }
}

pub fn verify(
    statement: &Statement<impl Language>,
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let question = statement.question().map_err(|cause| Rejection::new("question", cause))?;
    let Question { traces, .. } = &question;
    require!(evidence.replays.len() == traces.len(), "replays", "each variant needs one replay");
    let follower = Follower::new(&question, evidence.cap)?;
    let mut check = Check { follower, prefixes: statement.prefixes, path: Vec::new() };
    for (number, (trace, replay)) in traces.iter().zip(&evidence.replays).enumerate() {
        let checked = check.replay(&trace.events, replay);
        checked.map_err(|fault| fault.within(format_args!("variant {number}")))?;
    }
    let fits = evidence.fitting(&question).1 == traces.len();
    let proved = if fits { Verdict::Holds } else { Verdict::Fails };
    require!(proved == verdict, "conclusion", "the evidence shows that the claim {proved}");
    Ok(())
}

struct Check {
    follower: Follower,
    prefixes: bool,
    /// The goals of the last refutation, each with the markings after it.
    path: Vec<(Goal, Vec<u32>)>,
}

impl Check {
    fn replay(&mut self, events: &[u32], replay: &Replay) -> Result<(), Rejection> {
        let (Replay::Fits(run) | Replay::Stops(run)) = replay;
        let end = self.follower.firing.reach(run)?;
        let done: Vec<u32> = run.iter().filter_map(|&t| self.follower.label(t)).collect();
        require!(events.starts_with(&done), "events", "the run has other events than the variant");
        if let Replay::Fits(_) = replay {
            require!(done == events, "events", "the run lacks events of the variant");
            let accepted = self.prefixes || self.follower.firing.is_final(&end)?;
            require!(accepted, "complete", "the run does not end in a final marking");
            return Ok(());
        }
        let finish = (!self.prefixes).then_some(Goal::Finish);
        let goals = events.iter().map(|&event| Goal::Event(event)).chain(finish);
        let goals: Vec<_> = goals.take(done.len() + 1).collect();
        require!(self.refutes(&goals)?, "refuted", "the model may get further than the run");
        Ok(())
    }

    /// Whether no run meets the goals in turn. Traces come sorted, so they often start alike.
    fn refutes(&mut self, goals: &[Goal]) -> Result<bool, Rejection> {
        let shared = self.path.iter().zip(goals).take_while(|(old, new)| old.0 == **new).count();
        self.path.truncate(shared);
        let mut stored: usize = self.path.iter().map(|(_, markings)| markings.len()).sum();
        for &goal in &goals[shared..] {
            let before = self.path.last().map_or(&[0][..], |(_, markings)| markings);
            let after = self.follower.step(before, goal)?;
            stored += after.len();
            require!(stored <= 1 << 27, Rule::LIMIT, "a refutation has too many markings");
            self.path.push((goal, after));
        }
        Ok(self.path.last().is_some_and(|(_, markings)| markings.is_empty()))
    }
}
