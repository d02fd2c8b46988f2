//! The properties of place/transition nets that are only read off one exploration of the markings.

use std::collections::BTreeSet;

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_kernel::model::Net;
use pomcert_theories::property::Property;
use pomcert_theories::property::nets::Evidence;
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::system::states::Ranked;
use pomcert_theories::system::{Run, System};

use super::Decision;
use super::graph::Graph;
use super::pumps::Search;
use super::ranks::{descend, predecessors};
use crate::error::Stop;
use crate::search::budget::Budget;

pub fn decide(game: &TokenGame, property: &Property, budget: &Budget) -> Decision<Evidence> {
    use Property::*;
    match property {
        Plain | Pbrp if game.heavy_arc().is_some() => Ok((Fails, Evidence::Arcs)),
        Plain => Ok((Holds, Evidence::Arcs)),
        _ => Survey { game, property, budget }.decide(),
    }
}

/// Persistence, reversibility, or both together with boundedness.
struct Survey<'a> {
    game: &'a TokenGame,
    property: &'a Property,
    budget: &'a Budget,
}

impl Survey<'_> {
    fn includes(&self, part: Property) -> bool {
        *self.property == part || matches!(self.property, Property::Pbrp | Property::Basis)
    }

    fn decide(&self) -> Decision<Evidence> {
        let game = self.game;
        let (bounded, persistent) =
            (self.includes(Property::Bounded), self.includes(Property::Persistent));
        let reversible = self.includes(Property::Reversible);
        let graph = Graph::new(game, game.initial(), self.budget)?;
        let mut search = Search::new(if reversible { graph.with_edges() } else { graph }, true);
        while let Some(number) = search.expand()? {
            let Graph { state, moves, .. } = &search.graph;
            if bounded && let Some((stem, pump)) = search.pump()? {
                return Ok((Fails, Evidence::Pump { pump, stem }));
            }
            if persistent && let Some((fired, disabled)) = game.conflict(state, moves.actions()) {
                let run = search.graph.run_to(number)?;
                return Ok((Fails, Evidence::Conflict { run, fired, disabled }));
            }
            if reversible && moves.is_empty() {
                break;
            }
        }
        if reversible {
            return self.reversibility(search);
        }
        if persistent && game.is_conflict_free() && !search.graph.is_complete() {
            return Ok((Holds, Evidence::Arcs));
        }
        search.require_bounded(game)?;
        Ok((Holds, Evidence::Reachable(search.graph.complete()?)))
    }

    fn reversibility(&self, search: Search) -> Decision<Evidence> {
        let graph = &search.graph;
        let predecessors = predecessors(graph);
        if let Some(&trap) = predecessors.traps(Some(0)).first() {
            let states = Graph::new(self.game, graph.state(trap), self.budget)?.complete()?;
            return Ok((Fails, Evidence::Trap { run: graph.run_to(trap)?, states }));
        }
        search.require_bounded(self.game)?;
        let ranks = predecessors.distances([0]);
        let cycles = (*self.property == Property::Basis).then(|| self.cycles(graph, &ranks));
        let ranked = Ranked { ranks, states: search.graph.complete()? };
        Ok(match cycles.transpose()? {
            Some(cycles) => (Holds, Evidence::Basis { cycles, ranked }),
            None => (Holds, Evidence::Returning(ranked)),
        })
    }

    /// The shortest cycle through the initial marking and a transition has a minimal vector.
    fn cycles(&self, graph: &Graph, ranks: &[u32]) -> Result<Vec<Run>, Stop> {
        let mut depths: Vec<u32> = Vec::new();
        // By transition: the cycle's length, and the ends of the edge that it takes.
        let mut shortest = vec![None; self.game.actions() as usize];
        for source in 0..graph.len() {
            self.budget.tick()?;
            let depth = graph.parent(source).map_or(0, |parent| depths[parent as usize] + 1);
            depths.push(depth);
            for (t, &target) in
                self.game.enabled(&graph.state(source)).iter().zip(graph.targets(source))
            {
                let candidate = (depth + ranks[target as usize], source, target);
                let best = shortest[*t as usize].get_or_insert(candidate);
                *best = candidate.min(*best);
            }
        }
        let mut cycles = Vec::new();
        for transition in 0..self.game.actions() {
            if let Some((_, source, target)) = shortest[transition as usize] {
                let back = descend(graph, ranks, target)?;
                let cycle = [graph.run_to(source)?, vec![transition], back].concat();
                cycle.iter().for_each(|&covered| shortest[covered as usize] = None);
                cycles.push(cycle);
            }
        }
        Ok(cycles)
    }
}

/// For each cycle of a basis, the net with only its transitions (Best and Darondeau, Theorem 2).
pub fn parts(net: &Net, cycles: &[Run]) -> Vec<Net> {
    let bare = Net { transitions: Vec::new(), ..net.clone() };
    let part = |cycle: &Run| {
        let own = BTreeSet::from_iter(cycle).into_iter();
        Net {
            transitions: own.map(|&t| net.transitions[t as usize].clone()).collect(),
            ..bare.clone()
        }
    };
    cycles.iter().map(part).collect()
}
