//! Decides which variants of a log are traces of a net.
//!
//! Each variant gets a depth-first [`search`] over exact markings below a cap. If silent steps pump
//! tokens up to the cap, the kernel's coarser reading may still refute the variant. Otherwise a cap
//! that gets in the way is doubled.

mod counts;
mod deviations;
mod explain;
mod outlook;
mod search;

use pomcert_kernel::Verdict;
use pomcert_kernel::conformance::{Evidence, Follower, Goal, Question, Replay};
use pomcert_kernel::text::{abridge, quote};

pub use counts::{Conformance, Misfit};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::theory::{Explanation, Theory};
use search::Search;

/// How far the cap may grow, for each event, beyond the net's own numbers.
const MAX_GROWTH: u64 = 64;

pub type Statement = pomcert_kernel::conformance::Statement<pomcert_theories::model::Source>;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, budget)
    }

    fn explain(&self, _: Verdict, evidence: &Evidence, names: &Names) -> Explanation {
        explain::explain(self, evidence, names)
    }

    fn details(&self, evidence: &Evidence) -> serde_json::Map<String, serde_json::Value> {
        let misfits = self.question().map(|question| Conformance::of(&question, evidence).misfits);
        [("misfits".into(), serde_json::json!(misfits.unwrap_or_default()))].into_iter().collect()
    }

    fn show(&self, evidence: &Evidence) -> String {
        explain::show(self, evidence)
    }
}

fn decide(statement: &Statement, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
    let question = statement.question().map_err(|problem| Stop::of_model("model", problem))?;
    let net = &question.net;
    let arcs = net.transitions.iter().flat_map(|t| [&t.inputs, &t.outputs]);
    let counts = arcs.chain(&net.finals).chain([&net.initial]).flatten();
    let least = counts.map(|&(_, count)| count).max().unwrap_or(0).saturating_add(1);
    let (mut cap, mut replays) = (least, vec![None; question.traces.len()]);
    loop {
        let mut search = Search::new(Follower::new(&question, cap)?, budget);
        for (trace, replay) in question.traces.iter().zip(&mut replays) {
            if replay.is_none() {
                *replay = search.replay(&goals(&trace.events, statement.prefixes))?;
            }
        }
        budget.record("markings", search.follower.markings.list.len() as u64);
        let Some(open) = replays.iter().position(Option::is_none) else { break };
        let events = &question.traces[open].events;
        let most = (u64::from(least) * MAX_GROWTH).saturating_mul(events.len() as u64 + 1);
        let doubled = cap.checked_mul(2).filter(|&cap| u64::from(cap) <= most);
        cap = doubled.ok_or_else(|| {
            Stop::Unknown(format!(
                "silent transitions pile up tokens without bound\n\
                 no run with fewer than {cap} on a place fits the variant {}, but one with more may",
                abridge(&sequence(&question, events), 1000)
            ))
        })?;
    }
    let replays: Vec<Replay> = replays.into_iter().flatten().collect();
    let fits = replays.iter().all(|replay| matches!(replay, Replay::Fits(_)));
    Ok((if fits { Verdict::Holds } else { Verdict::Fails }, Evidence { cap, replays }))
}

fn goals(events: &[u32], prefixes: bool) -> Vec<Goal> {
    events
        .iter()
        .map(|&event| Goal::Event(event))
        .chain((!prefixes).then_some(Goal::Finish))
        .collect()
}

/// The events as an expression.
fn sequence(question: &Question, events: &[u32]) -> String {
    let labels: Vec<_> = events.iter().map(|&e| quote(&question.labels[e as usize])).collect();
    if labels.is_empty() { "1".into() } else { labels.join("; ") }
}
