//! What is wrong with an unsound model, as numbers of places and transitions for words and pictures.

use std::collections::HashSet;

use pomcert_kernel::firing::{exceeds, tokens};
use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::soundness::{Element, Evidence, Subject, idle_elements};
use serde::Serialize;

use super::explorer::{Explorer, Scope};
use crate::search::budget::Budget;
use crate::theory::soundness::Statement;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fault {
    /// Nothing is enabled, and the marking is not final.
    Deadlock,
    /// Transitions go on firing, but never to a final marking.
    Livelock,
    /// The marking has a final one and more.
    Leftover,
    Unbounded,
    /// Some elements never run.
    Dead,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub fault: Fault,
    /// The model's net, with the options applied.
    pub net: Net,
    /// From the initial marking to the fault. For an unbounded net, to the start of the pump.
    pub run: Vec<u32>,
    /// The tokens that are stuck, left behind, or added by each round of the pump.
    pub tokens: Bag,
    /// Those that wait, go round for ever, make up the pump in order, or never fire.
    pub transitions: Vec<u32>,
    /// The elements that never run.
    pub dead: Vec<Element>,
}

impl Failure {
    /// The certificate must be valid. `None` unless its verdict is `fails`.
    pub fn of(statement: &Statement, evidence: &Evidence) -> Option<Self> {
        let (mut subject, net) = (Subject::of(&statement.model).ok()?, statement.model.net().ok()?);
        let blank = Self::new(Fault::Dead, net);
        Some(match evidence {
            Evidence::Finishing { graph, ranks } => {
                let mut dead = idle_elements(&mut subject, graph, ranks).ok()?;
                if statement.model.outline().is_some() {
                    dead.sort_by_key(|element| element.label.is_none());
                }
                let mut seen = HashSet::new();
                let all = dead.iter().flat_map(|e| e.transitions.iter().copied());
                let transitions = all.filter(|&t| seen.insert(t)).collect();
                (!dead.is_empty()).then_some(Self { transitions, dead, ..blank })?
            }
            Evidence::Stuck { run, .. } => {
                blank.stuck(&mut Explorer::new(subject, &Budget::default()), run.clone())?
            }
            Evidence::Leftover(run) => {
                let marking = subject.firing.reach(run).ok()?;
                let end = blank.net.finals.iter().find(|end| exceeds(&marking, end))?;
                Self {
                    fault: Fault::Leftover,
                    run: run.clone(),
                    tokens: minus(&marking, end),
                    ..blank
                }
            }
            Evidence::Pump { pump, stem } => {
                let before = subject.firing.reach(stem).ok()?;
                let tokens = minus(&subject.firing.replay(before.clone(), pump).ok()?, &before);
                let (run, transitions) = (stem.clone(), pump.clone());
                Self { fault: Fault::Unbounded, run, tokens, transitions, ..blank }
            }
        })
    }

    /// Where a net that cannot finish gets stuck, if a short search finds that.
    pub fn of_unfinished(net: Net) -> Option<Self> {
        let budget = Budget::default();
        let mut explorer = Explorer::new(Subject::new(net.clone(), Vec::new()).ok()?, &budget);
        let graph = explorer.explore(net.initial.clone(), Scope::ReducedSample).ok()?;
        let run = graph.run_to(graph.first_trap()?);
        Self::new(Fault::Deadlock, net).stuck(&mut explorer, run)
    }

    fn new(fault: Fault, net: Net) -> Self {
        Self { fault, net, run: vec![], tokens: vec![], transitions: vec![], dead: vec![] }
    }

    /// The failure after a run from which no final marking can be reached.
    fn stuck(self, explorer: &mut Explorer, run: Vec<u32>) -> Option<Self> {
        let marking = explorer.subject.firing.reach(&run).ok()?;
        let after = explorer.explore(marking.clone(), Scope::ReducedSample).ok()?;
        let trap = after.marking(after.first_trap().unwrap_or(0)).to_vec();
        let fired =
            explorer.explore(trap.clone(), Scope::ReducedSample).ok()?.fired(explorer.subject.own);
        let circling: Vec<u32> = (0..explorer.subject.own).filter(|&t| fired[t as usize]).collect();
        if !circling.is_empty() {
            return Some(Self {
                fault: Fault::Livelock,
                run,
                tokens: marking,
                transitions: circling,
                ..self
            });
        }
        let run = [run, after.run_to(after.first_trap().unwrap_or(0))].concat();
        let has_input = |inputs: &Bag| inputs.iter().any(|&(place, _)| tokens(&trap, place) > 0);
        let waiting = self.net.transitions.iter().zip(0..).filter(|(t, _)| has_input(&t.inputs));
        let transitions = waiting.map(|(_, number)| number).collect();
        Some(Self { fault: Fault::Deadlock, run, tokens: trap, transitions, ..self })
    }
}

/// The tokens of the first marking beyond those of the second.
pub fn minus(marking: &[(u32, u32)], other: &[(u32, u32)]) -> Bag {
    let rest = marking.iter().map(|&(place, n)| (place, n.saturating_sub(tokens(other, place))));
    rest.filter(|&(_, count)| count > 0).collect()
}
