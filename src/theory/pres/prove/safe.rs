//! Invariants that keep a net safe where its skeleton is not: one for each set of marked places.

use pomcert_theories::pres::symbolic::State;
use pomcert_theories::pres::{Net, Proof, Step};

use super::branch::Branch;
use super::export::{self, OpenNode};
use super::invariant::Invariant;
use super::{Attempt, Explorer, FUEL, LEFT, Miss, Mode};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::theory::pres::Inputs;

/// A proof that no run puts a second token on a place, if one is found.
pub fn prove_safe(net: &Net, budget: &Budget) -> Result<Option<Proof>, Stop> {
    let nothing = Net::default();
    match Explorer::new([net, &nothing], Mode::Interleaving, budget, FUEL).invariants() {
        Ok(proof) => Ok(Some(proof)),
        Err(Miss::Stop(stop)) => Err(stop),
        Err(_) => Ok(None),
    }
}

/// Inputs for the shortest paths that seem to put a second token on a place.
pub fn overfilling_inputs(net: &Net, budget: &Budget) -> Result<Vec<Inputs>, Stop> {
    let (nothing, mut found) = (Net::default(), Vec::new());
    let mut explorer = Explorer::new([net, &nothing], Mode::Interleaving, budget, FUEL / 4);
    match explorer.suspects(&mut found) {
        Err(Miss::Stop(stop)) => Err(stop),
        _ => Ok(found),
    }
}

impl Explorer<'_> {
    /// The branches after one step of any kind. One that has not progressed has ended.
    fn any_step(&mut self, state: State) -> Attempt<Vec<Branch>> {
        let ready = self.nets[LEFT].ready(&state.markings[LEFT]);
        self.fire_among(Branch::new(state), LEFT, &ready)
    }

    /// Goes over all nodes, until a pass changes none.
    fn invariants(&mut self) -> Attempt<Proof> {
        let (start, mut invariants) = (State::start(self.nets, &mut self.algebra), Vec::new());
        loop {
            let mut is_stable = true;
            let root = self.step_into(start.clone(), &mut invariants, &mut is_stable)?;
            let mut nodes = Vec::new();
            while let Some(Invariant { state, .. }) = invariants.get(nodes.len()).cloned() {
                let tree = self.step_into(state.clone(), &mut invariants, &mut is_stable)?;
                nodes.push(OpenNode::of(state, tree));
            }
            if is_stable {
                return Ok(export::proof(root, nodes, &self.algebra));
            }
        }
    }

    /// The tree of one step from the state. The invariants are made to cover where it leads.
    fn step_into(
        &mut self,
        state: State,
        invariants: &mut Vec<Invariant>,
        is_stable: &mut bool,
    ) -> Attempt<Vec<Step>> {
        let mut steps = Vec::new();
        for mut branch in self.any_step(state)? {
            if !branch.progressed {
                steps.extend(branch.steps.into_iter().chain([Step::Done]));
                continue;
            }
            self.spend(invariants.len())?;
            let known = invariants.iter().position(|own| own.state.has_places_of(&branch.state));
            let number = known.unwrap_or(invariants.len());
            if known.is_none() {
                invariants.push(self.invariant(&branch.state)?);
            }
            if !self.fold(&mut branch, &invariants[number], number)? {
                let before = invariants[number].state.clone();
                self.widen(&mut invariants[number], branch.state)?;
                if invariants[number].state == before {
                    return Err(Miss::Exhausted);
                }
                *is_stable = false;
            }
            steps.extend(branch.steps);
        }
        Ok(steps)
    }

    fn suspects(&mut self, found: &mut Vec<Inputs>) -> Attempt<()> {
        self.rewrites = false;
        let mut layer = vec![State::start(self.nets, &mut self.algebra)];
        while !layer.is_empty() && found.len() < 20 {
            for state in std::mem::take(&mut layer) {
                match self.any_step(state) {
                    Ok(next) => {
                        layer.extend(next.into_iter().filter(|b| b.progressed).map(|b| b.state))
                    }
                    Err(Miss::Limit(_)) => found.extend(self.doubtful_input()?),
                    Err(miss) => return Err(miss),
                }
            }
            self.spend(layer.len().pow(2))?;
            let distinct = (0..layer.len()).filter(|&at| !layer[..at].contains(&layer[at]));
            layer = distinct.map(|at| layer[at].clone()).collect();
        }
        Ok(())
    }
}
