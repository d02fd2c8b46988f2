//! Transition systems whose states are vectors of numbers: tokens by place, or states by path.

pub mod states;
pub mod steps;

use std::collections::HashMap;

use pomcert_kernel::Problem;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::text::quote;
use pomcert_kernel::{Rejection, Rule};

pub type State = Vec<u64>;
/// A sequence of actions: transitions of a net, or events of a path program.
pub type Run = Vec<u32>;
/// A component of a state and its new value.
pub type Change = (usize, u64);

/// The most actions and changes in the moves of one state.
const MAX_MOVES_SIZE: usize = 1 << 25;
/// The most work on the moves of one set of states.
const MAX_WORK: u64 = 1 << 37;

/// A graph given by the edges that leave each state.
pub trait Space {
    /// Adds the moves of the state, always in the same order.
    fn add_moves(&self, state: &[u64], moves: &mut Moves) -> Result<(), Rejection>;
}

/// Named actions, and their effect one at a time.
pub trait System: Space {
    fn initial(&self) -> State;
    fn actions(&self) -> u32;
    fn name(&self, action: u32) -> &str;
    fn allows(&self, state: &[u64], action: u32) -> bool;
    /// The state must allow the action.
    fn fire(&self, state: &mut [u64], action: u32);
    /// The components that the action reads or changes, in rising order.
    fn touches(&self, action: u32) -> &[usize];

    /// Whether the actions differ and touch no common component.
    fn independent(&self, a: u32, b: u32) -> bool {
        a != b && self.touches(a).iter().all(|own| self.touches(b).binary_search(own).is_err())
    }

    fn enabled(&self, state: &[u64]) -> Vec<u32> {
        (0..self.actions()).filter(|&action| self.allows(state, action)).collect()
    }

    /// Fires as much of the run as is possible, and returns how many actions that was.
    fn follow(&self, state: &mut [u64], run: &[u32]) -> usize {
        for (position, &action) in run.iter().enumerate() {
            if action >= self.actions() || !self.allows(state, action) {
                return position;
            }
            self.fire(state, action);
        }
        run.len()
    }

    /// The state after the whole run.
    fn replay(&self, mut state: State, run: &[u32]) -> Result<State, Rejection> {
        let fired = self.follow(&mut state, run);
        require!(fired == run.len(), "firable", "action {} of a run is not enabled", fired + 1);
        Ok(state)
    }

    /// The state that the run reaches from the initial one.
    fn reach(&self, run: &[u32]) -> Result<State, Rejection> {
        self.replay(self.initial(), run)
    }
}

/// The actions with these names.
pub fn resolve(system: &dyn System, names: &[String], noun: &str) -> Result<Run, Problem> {
    let numbers: HashMap<&str, u32> = (0..system.actions()).map(|a| (system.name(a), a)).collect();
    let number = |name: &String| match numbers.get(name.as_str()) {
        Some(&action) => Ok(action),
        None => Err(format!("the model has no {noun} named {}", quote(name)).into()),
    };
    names.iter().map(number).collect()
}

/// How often each action occurs in the runs, which must name actions of the system only.
pub fn tally<'a>(system: &dyn System, actions: impl IntoIterator<Item = &'a u32>) -> Vec<u32> {
    let mut counts = vec![0; system.actions() as usize];
    actions.into_iter().for_each(|&action| counts[action as usize] += 1);
    counts
}

/// One edge: actions that occur together, and what they change. A later change overrides.
#[derive(Clone, Copy, Debug)]
pub struct Move<'a> {
    pub step: &'a [u32],
    pub changes: &'a [Change],
}

/// The moves of one state, in buffers that serve a whole traversal.
#[derive(Debug)]
pub struct Moves {
    actions: Vec<u32>,
    changes: Vec<Change>,
    /// Where each move starts in the two buffers, then where the last one ends.
    bounds: Vec<(usize, usize)>,
    pub meter: Meter,
}

impl Default for Moves {
    fn default() -> Self {
        let meter = Meter::new(MAX_WORK, "following the moves of every state");
        Self { actions: Vec::new(), changes: Vec::new(), bounds: vec![(0, 0)], meter }
    }
}

impl Moves {
    /// Replaces the content by the moves of this state.
    pub fn load(&mut self, space: &dyn Space, state: &[u64]) -> Result<(), Rejection> {
        self.actions.clear();
        self.changes.clear();
        self.bounds.truncate(1);
        space.add_moves(state, self)?;
        self.meter.spend(state.len() + self.changes.len() + self.len() * (1 + state.len() / 64))
    }

    pub fn push(
        &mut self,
        step: &[u32],
        changes: impl Iterator<Item = Change>,
    ) -> Result<(), Rejection> {
        self.actions.extend_from_slice(step);
        self.changes.extend(changes);
        self.bounds.push((self.actions.len(), self.changes.len()));
        let size = self.actions.len() + self.changes.len();
        require!(size <= MAX_MOVES_SIZE, Rule::LIMIT, "one state has too many moves");
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The actions of all moves.
    pub fn actions(&self) -> &[u32] {
        &self.actions
    }

    pub fn iter(&self) -> impl Iterator<Item = Move<'_>> {
        self.bounds.windows(2).map(|bounds| Move {
            step: &self.actions[bounds[0].0..bounds[1].0],
            changes: &self.changes[bounds[0].1..bounds[1].1],
        })
    }
}
