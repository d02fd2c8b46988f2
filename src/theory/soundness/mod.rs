//! Decides soundness on a reduced [`graph`], which lets one concurrent branch move at a time.
//!
//! If that shows a fault, the full graph is searched as far as is cheap, for a pump or a shorter run.

mod explain;
mod explorer;
pub mod failure;
mod graph;
mod guessing;
mod shorten;
mod words;

use pomcert_kernel::Verdict;
use pomcert_kernel::soundness::{Evidence, Subject};

pub use explain::why_unfinished;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::theory::{Explanation, Theory};
use explorer::{Explorer, Scope};
use graph::Graph;

pub type Statement = pomcert_kernel::soundness::Statement<pomcert_theories::model::Source>;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, budget)
    }

    fn explain(&self, _: Verdict, evidence: &Evidence, names: &Names) -> Explanation {
        explain::explain(self, evidence, names)
    }

    fn show(&self, evidence: &Evidence) -> String {
        explain::show(self, evidence)
    }
}

fn decide(statement: &Statement, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
    let subject = Subject::of(&statement.model).map_err(|e| Stop::of_model("model", e))?;
    let initial = subject.firing.net.initial.clone();
    let mut explorer = Explorer::new(subject, budget);
    let reduced = explorer.explore(initial.clone(), Scope::Reduced)?;
    budget.record("markings", reduced.foci.len() as u64);
    if let Some(ranks) = reduced.ranks() {
        let fired = reduced.fired(explorer.subject.own);
        let runs = |transitions: &[u32]| transitions.iter().any(|&t| fired[t as usize]);
        let is_sound = explorer.subject.elements.iter().all(|element| runs(&element.transitions));
        let verdict = if is_sound { Verdict::Holds } else { Verdict::Fails };
        return Ok((verdict, Evidence::Finishing { graph: reduced.foci, ranks }));
    }
    if statement.model.guesses().is_some() {
        let reason = "the net of this diagram guesses when its tokens have ended, so its dead \
            ends may not be the diagram's; --approximate gives a net that does not guess";
        let net = statement.model.net().map_err(|e| Stop::of_model("model", e))?;
        let pump = statement.model.outline().map(|outline| guessing::pump(net, outline, budget));
        let pump = pump.transpose()?.flatten().ok_or_else(|| Stop::Unknown(reason.into()))?;
        return Ok((Verdict::Fails, pump));
    }
    let full = explorer.explore(initial, Scope::FullSample)?;
    Ok((Verdict::Fails, refutation(&mut explorer, &full, &reduced)?))
}

/// A pump if there is one, and else the shortest run to a fault.
fn refutation(explorer: &mut Explorer, full: &Graph, reduced: &Graph) -> Result<Evidence, Stop> {
    if let Some((stem, pump)) = full.pump().or_else(|| reduced.pump()) {
        let (stem, pump) = shorten::pump(&explorer.subject.firing, stem, pump);
        return Ok(Evidence::Pump { pump, stem });
    }
    let mut found = Vec::new();
    for graph in [full].into_iter().chain((!full.is_complete()).then_some(reduced)) {
        if let Some(marking) = graph.leftover {
            let run = shorten::leftover(&explorer.subject.firing, graph.run_to(marking))?;
            found.push((run.len(), Evidence::Leftover(run)));
        }
        if let Some(marking) = graph.first_trap()
            && let Some((run, graph)) =
                shorten::trap(explorer, graph.run_to(marking), full.is_complete())?
        {
            found.push((run.len(), Evidence::Stuck { run, graph }));
        }
    }
    let shortest = found.into_iter().min_by_key(|(length, _)| *length);
    shortest.map(|(_, evidence)| evidence).ok_or_else(|| Stop::Internal("a fault was lost".into()))
}
