//! Threads of the left net that loop while they share variables, as the halves of an array do.
//!
//! A *stage* has each thread after some rounds and part of another. The stages are found from the
//! closed forms of the loops, each taken as if it ran alone. Every step from a stage must then lead
//! into a stage again, which shows that the order of the threads does not matter.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_theories::pres::Step;
use pomcert_theories::pres::algebra::Substitution;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;

use super::Summary;
use super::closed::Unknowns;
use crate::theory::pres::prove::align::Loop;
use crate::theory::pres::prove::branch::Branch;
use crate::theory::pres::prove::cuts::Test;
use crate::theory::pres::prove::export::OpenNode;
use crate::theory::pres::prove::{Attempt, LEFT, Miss};

const MAX_STAGES: usize = 3_000;

#[derive(Clone, Default)]
struct Stage {
    state: State,
    /// The loops that have been reached, each with the counter of its rounds.
    counters: BTreeMap<Test, u32>,
}

#[derive(Default)]
struct Race {
    stages: Vec<Stage>,
    /// The node of each stage that is in use.
    nodes: BTreeMap<usize, usize>,
    /// The stages whose nodes have no tree yet.
    unproved: Vec<usize>,
}

impl Summary<'_, '_> {
    /// Whether transitions that are no alternatives of each other take from the place.
    fn is_contested(&self, place: u32) -> bool {
        self.explorer.alternatives(LEFT, self.explorer.nets[LEFT].consumers(place)).len() > 1
    }

    pub(super) fn is_racing(&self, state: &State) -> bool {
        state.markings[LEFT].keys().any(|&place| self.is_contested(place))
    }

    /// The loops at which the left net waits that take no part in a race.
    pub(super) fn private_loops(&mut self, state: &State) -> Vec<Loop> {
        let (net, mut tests) = (self.explorer.nets[LEFT], self.explorer.tests(state, LEFT));
        tests.retain(|&test| {
            let body = self.explorer.cuts[LEFT].body(test).iter();
            body.flat_map(|&t| net.transition(t).inputs.values()).all(|&p| !self.is_contested(p))
        });
        tests.into_iter().map(|test| (LEFT, test)).collect()
    }

    /// The tree of a branch in which threads race.
    pub(super) fn race(&mut self, branch: Branch) -> Attempt<Vec<Step>> {
        let mut race = Race { stages: self.stages(&branch.state)?, ..Race::default() };
        let steps = self.enter(branch, &Stage::default(), &mut race)?;
        while let Some(number) = race.unproved.pop() {
            let (stage, mut tree) = (race.stages[number].clone(), Vec::new());
            if self.goes_on(&stage.state) {
                let mut closed = self.explorer.choices(&stage.state, LEFT).into_iter();
                let among = closed
                    .find(|among| !self.explorer.live(&stage.state, LEFT, among.clone()).is_empty())
                    .unwrap_or_else(|| self.explorer.nets[LEFT].ready(&stage.state.markings[LEFT]));
                for successor in self.successors(&stage, &among)? {
                    tree.extend(self.enter(successor, &stage, &mut race)?);
                }
            } else {
                tree = self.tree(Branch::new(stage.state))?;
            }
            self.nodes[race.nodes[&number]].tree = tree;
        }
        Ok(steps)
    }

    fn goes_on(&mut self, state: &State) -> bool {
        self.is_racing(state) && !self.explorer.left_has_ended(state)
    }

    fn successors(&mut self, stage: &Stage, among: &[u32]) -> Attempt<Vec<Branch>> {
        let fired = self.explorer.fire_among(Branch::new(stage.state.clone()), LEFT, among)?;
        self.explorer.settle_apart(fired, LEFT)
    }

    /// The loops of a stage that its successor has finished a round of.
    fn finished(&mut self, stage: &Stage, successor: &Branch) -> Vec<Test> {
        let before = self.explorer.tests(&stage.state, LEFT);
        let mut tests = self.explorer.tests(&successor.state, LEFT);
        let has_moved = |test: &Test| !before.contains(test) || successor.last_test == Some(*test);
        tests.retain(|test| stage.counters.contains_key(test) && has_moved(test));
        tests
    }

    /// The stages that a state leads to, without finishing a round.
    fn stages(&mut self, entry: &State) -> Attempt<Vec<Stage>> {
        let (mut counters, mut known) = (BTreeMap::new(), BTreeSet::new());
        let mut stages = vec![self.stage(entry.clone(), BTreeMap::new(), &mut counters)?];
        for number in 0..MAX_STAGES {
            let Some(stage) = stages.get(number).cloned() else { return Ok(stages) };
            if !self.goes_on(&stage.state) {
                continue;
            }
            let ready = self.explorer.nets[LEFT].ready(&stage.state.markings[LEFT]);
            for among in self.explorer.alternatives(LEFT, &ready) {
                for successor in self.successors(&stage, &among)? {
                    if self.finished(&stage, &successor).is_empty() {
                        let next =
                            self.stage(successor.state, stage.counters.clone(), &mut counters)?;
                        let places = Vec::from_iter(next.state.markings[LEFT].keys().copied());
                        let facts = BTreeSet::from_iter(next.state.facts.0.clone());
                        stages.extend(known.insert((places, facts)).then_some(next));
                    }
                }
            }
        }
        Err(Miss::Exhausted)
    }

    /// The stage of a state, with any number of rounds of the loops that it has just reached.
    fn stage(
        &mut self,
        mut state: State,
        mut reached: BTreeMap<Test, u32>,
        counters: &mut BTreeMap<Test, u32>,
    ) -> Attempt<Stage> {
        for test in self.explorer.tests(&state, LEFT) {
            if reached.contains_key(&test) || !self.is_racing(&state) {
                continue;
            }
            let counter = *counters.entry(test).or_insert_with(|| self.explorer.fresh_parameter());
            let mut unknowns = Unknowns::default();
            let effects = Vec::from_iter(self.explorer.effect(&state, (LEFT, test))?);
            let family = self.explorer.family(&state, &effects, counter, &mut unknowns)?;
            if effects.is_empty() || !unknowns.is_empty() {
                return Err(Miss::Unmatched(state.into(), "a racing loop has no closed form"));
            }
            reached.insert(test, counter);
            state = family.state;
        }
        Ok(Stage { state, counters: reached })
    }

    /// Ends a successor of a stage in the first stage that has it as an instance.
    fn enter(&mut self, mut branch: Branch, from: &Stage, race: &mut Race) -> Attempt<Vec<Step>> {
        let finished = self.finished(from, &branch);
        for (number, stage) in race.stages.iter().enumerate() {
            if !stage.state.has_places_of(&branch.state) {
                continue;
            }
            let mut values = Substitution::new();
            for (test, &counter) in &stage.counters {
                if !from.counters.contains_key(test) {
                    values.insert(counter, Polynomial::default());
                } else if finished.contains(test) {
                    values.insert(counter, self.explorer.algebra.parameter(counter).shifted(1)?);
                }
            }
            let node = race.nodes.get(&number).copied().unwrap_or(self.nodes.len());
            if self.explorer.appeal(&mut branch, &stage.state, values, node)? {
                if race.nodes.insert(number, node).is_none() {
                    self.nodes.push(OpenNode::of(stage.state.clone(), Vec::new()));
                    race.unproved.push(number);
                }
                return Ok(branch.steps);
            }
        }
        Err(Miss::Unmatched(branch.state.into(), "the order of racing threads seems to matter"))
    }
}
