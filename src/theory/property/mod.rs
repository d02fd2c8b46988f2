//! Deciding properties of one model: a place/transition net or a COSY path program.

mod completeness;
mod cosy;
mod graph;
mod nets;
mod progress;
mod pumps;
mod questions;
mod ranks;
mod separation;
mod steps;
mod store;
mod text;

use pomcert_kernel::Verdict;
use pomcert_kernel::model::Net;
use pomcert_theories::property::nets::Evidence as NetEvidence;
use pomcert_theories::property::{Evidence, Statement, Subject};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::portfolio::Selection;
use crate::story::Names;
use crate::theory::{Explanation, Theory};

/// A verdict and the evidence for it.
type Decision<E> = Result<(Verdict, E), Stop>;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, &Selection::default(), budget)
    }

    fn explain(&self, verdict: Verdict, evidence: &Evidence, _: &Names) -> Explanation {
        text::explain(self, verdict, evidence)
    }

    fn show(&self, evidence: &Evidence) -> String {
        text::show(self, evidence)
    }
}

pub fn decide(statement: &Statement, selection: &Selection, budget: &Budget) -> Decision<Evidence> {
    let unfit = |problem| Stop::of_model("model", problem);
    let subject = statement.subject().map_err(unfit)?;
    match &subject {
        Subject::Net(game) => match statement.question(&game.net).map_err(unfit)? {
            Some(question) => questions::decide(statement, game, &question, selection, budget),
            None => wrap(nets::decide(game, &statement.property, budget), Evidence::Net),
        },
        Subject::Copies(question) => {
            wrap(separation::decide(question, budget), Evidence::Separation)
        }
        Subject::Steps(game) => steps::of_net(game, &statement.property, budget),
        Subject::Program(paths) => {
            wrap(cosy::decide(paths, &statement.property, budget), Evidence::Program)
        }
    }
}

/// The nets of the decomposition, if the evidence is a basis.
pub fn parts(statement: &Statement, evidence: &Evidence) -> Option<Vec<Net>> {
    let Evidence::Net(NetEvidence::Basis { cycles, .. }) = evidence else { return None };
    let Ok(Subject::Net(game)) = statement.subject() else { return None };
    Some(nets::parts(&game.net, cycles))
}

fn wrap<E, Outer>(decision: Decision<E>, kind: fn(E) -> Outer) -> Decision<Outer> {
    decision.map(|(verdict, evidence)| (verdict, kind(evidence)))
}

/// Turns `unknown` into `None`. A spent budget soon stops the next search too.
fn attempt<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(Stop::Unknown(_)) => Ok(None),
        other => other.map(Some),
    }
}
