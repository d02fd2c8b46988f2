//! Soundness of a process model (`spec/soundness.md`): it can always finish, it leaves nothing
//! behind, and each of its elements can run.

mod elements;
mod guesses;
mod subject;

use serde::{Deserialize, Serialize};

pub use elements::{HELPERS, Notation, elements, nodes, stem};
pub use subject::{Focus, Subject};

use crate::Verdict::{Fails, Holds};
use crate::firing::{Markings, exceeds};
pub use crate::model::Element;
use crate::model::{Bag, Language, Model};
use crate::{Rejection, Verdict};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement<S> {
    pub model: Model<S>,
}

/// A *graph* is given by the focus of each of its markings, in the order in which they are found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// The ranks lead to final markings. The model is sound unless the graph omits an element.
    Finishing { graph: Vec<Focus>, ranks: Vec<u32> },
    /// The graph from the end of the run has no final marking.
    Stuck { run: Vec<u32>, graph: Vec<Focus> },
    /// The run ends in a final marking and further tokens.
    Leftover(Vec<u32>),
    /// After the stem, the pump adds tokens and removes none.
    Pump { pump: Vec<u32>, stem: Vec<u32> },
}

pub fn verify(
    statement: &Statement<impl Language>,
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let mut subject = Subject::of(&statement.model).map_err(|e| Rejection::new("subject", e))?;
    let may_blame_guess = matches!(evidence, Evidence::Stuck { .. } | Evidence::Leftover(_));
    let is_exact = !may_blame_guess || statement.model.guesses().is_none();
    require!(is_exact, "guess", "the net guesses, so this fault may not be the diagram's");
    let proved = match evidence {
        Evidence::Finishing { graph, ranks } => {
            if idle_elements(&mut subject, graph, ranks)?.is_empty() { Holds } else { Fails }
        }
        Evidence::Stuck { run, graph } => {
            let root = subject.reach(run)?;
            walk(&mut subject, root, graph, |subject, number, marking, _| {
                require!(!subject.firing.is_final(marking)?, "stuck", "marking {number} is final");
                Ok(())
            })?;
            Fails
        }
        Evidence::Leftover(run) => {
            let end = subject.reach(run)?;
            let more = subject.firing.any_final(&end, exceeds)?;
            require!(more, "leftover", "the run does not end above a final marking");
            Fails
        }
        Evidence::Pump { pump, stem } => {
            let before = subject.reach(stem)?;
            let after = subject.reach(&[&stem[..], pump].concat())?;
            require!(exceeds(&after, &before), "pump", "the pump must add a token and take none");
            statement.model.require_no_guess(&[&stem[..], pump].concat())?;
            statement.model.require_live_growth(&before, &after)?;
            Fails
        }
    };
    require!(proved == verdict, "conclusion", "the evidence shows that soundness {proved}");
    Ok(())
}

/// Checks that the model always finishes cleanly, and returns the elements that never run.
pub fn idle_elements(
    subject: &mut Subject,
    graph: &[Focus],
    ranks: &[u32],
) -> Result<Vec<Element>, Rejection> {
    require!(ranks.len() == graph.len(), "ranks", "each marking needs one rank");
    let mut fired = vec![false; subject.firing.net.transitions.len()];
    let root = subject.firing.net.initial.clone();
    walk(subject, root, graph, |subject, number, marking, edges| {
        let clean = !subject.firing.any_final(marking, exceeds)?;
        require!(clean, "clean", "marking {number} lies above a final marking");
        let descends = edges.iter().any(|&(_, target)| ranks[target as usize] < ranks[number]);
        let finishes = descends || subject.firing.is_final(marking)?;
        require!(finishes, "ranks", "marking {number} leads to no lower rank");
        edges.iter().for_each(|&(transition, _)| fired[transition as usize] = true);
        Ok(())
    })?;
    let is_idle = |element: &&Element| !element.transitions.iter().any(|&t| fired[t as usize]);
    Ok(subject.elements.iter().filter(is_idle).cloned().collect())
}

/// Rebuilds a graph, and shows `inspect` each marking with its transitions and their targets.
fn walk(
    subject: &mut Subject,
    root: Bag,
    graph: &[Focus],
    mut inspect: impl FnMut(&Subject, usize, &[(u32, u32)], &[(u32, u32)]) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    require!(!graph.is_empty(), "graph", "the graph is empty");
    let mut markings = Markings::default();
    markings.number(root, &subject.firing.work)?;
    for (number, &focus) in graph.iter().enumerate() {
        let Some(marking) = markings.list.get(number).cloned() else {
            reject!("graph", "marking {number} is not reached");
        };
        let mut edges = Vec::new();
        for transition in subject.selected(&marking, focus)? {
            let mut next = marking.to_vec();
            subject.firing.fire(&mut next, transition)?;
            edges.push((transition, markings.number(next, &subject.firing.work)?));
        }
        require!(markings.list.len() <= graph.len(), "graph", "a marking has no focus");
        inspect(subject, number, &marking, &edges)?;
    }
    Ok(())
}
