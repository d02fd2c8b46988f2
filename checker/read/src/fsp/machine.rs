//! One state machine, and how a property is made of it.

use std::collections::{BTreeMap, BTreeSet};

use super::fault::{Fault, ITEM, Outcome, Work};

/// From one state to another.
pub type Move = (u32, u32);

/// It starts in state 0. At most one state is END, and neither END nor an ERROR has a move.
#[derive(Default)]
pub struct Machine {
    pub states: Vec<State>,
    /// By action, where `None` is silent. The keys are the alphabet.
    pub moves: BTreeMap<Option<String>, BTreeSet<Move>>,
}

#[derive(Clone)]
pub struct State {
    pub name: String,
    pub kind: Kind,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Plain,
    End,
    /// What is at fault: `process` or `property`, and its name.
    Error(&'static str, String),
}

impl State {
    pub fn is_error(&self) -> bool {
        matches!(self.kind, Kind::Error(..))
    }
}

impl Machine {
    pub fn add_state(&mut self, name: String, kind: Kind, work: &Work) -> Outcome<u32> {
        work.spend(2 * ITEM + name.len())?;
        self.states.push(State { name, kind });
        Ok(self.states.len() as u32 - 1)
    }

    pub fn add_move(&mut self, action: Option<String>, step: Move, work: &Work) -> Outcome<()> {
        work.spend(ITEM + action.as_ref().map_or(0, String::len))?;
        self.moves.entry(action).or_default().insert(step);
        Ok(())
    }

    pub fn end(&self) -> Option<u32> {
        self.states.iter().position(|state| state.kind == Kind::End).map(|end| end as u32)
    }

    /// The part that `start` leads to, where a move to a state `s` goes to `meant[s]`.
    pub fn reachable(mut self, start: u32, meant: &[u32]) -> Self {
        let mut successors = vec![Vec::new(); self.states.len()];
        for &(from, to) in self.moves.values().flatten() {
            successors[from as usize].push(meant[to as usize]);
        }
        let (mut found, mut numbers) = (vec![start], vec![None; self.states.len()]);
        numbers[start as usize] = Some(0);
        let mut states = Vec::new();
        while let Some(&state) = found.get(states.len()) {
            states.push(self.states[state as usize].clone());
            for &next in &successors[state as usize] {
                numbers[next as usize].get_or_insert_with(|| {
                    found.push(next);
                    found.len() as u32 - 1
                });
            }
        }
        let renumber =
            |&(from, to): &Move| numbers[from as usize].zip(numbers[meant[to as usize] as usize]);
        for moves in self.moves.values_mut() {
            *moves = moves.iter().filter_map(renumber).collect();
        }
        Self { states, moves: self.moves }
    }

    /// Why a process may not be a property, if so.
    pub fn require_determinism(&self) -> Outcome<()> {
        for (action, moves) in &self.moves {
            let forks = moves.iter().zip(moves.iter().skip(1)).any(|(a, b)| a.0 == b.0);
            let cause = match action {
                None if !moves.is_empty() => "it has a hidden action".into(),
                Some(action) if forks => format!("`{action}` can lead to two states"),
                _ => continue,
            };
            return Err(Fault::new(format!("a property must be deterministic, but {cause}")));
        }
        Ok(())
    }

    /// The deterministic machine of the same traces, in which each missing action leads to ERROR.
    /// So does a trace that can lead to ERROR here.
    pub fn property(&self, name: &str, work: &Work) -> Outcome<Self> {
        let is_error = |set: &BTreeSet<u32>| {
            set.is_empty() || set.iter().any(|&state| self.states[state as usize].is_error())
        };
        let mut property = Self::default();
        // ERROR is the empty set.
        let (mut numbers, mut pending) = (BTreeMap::new(), Vec::new());
        let mut number = |set: BTreeSet<u32>, property: &mut Self, pending: &mut Vec<_>| {
            let mut set = self.silent_closure(set, work)?;
            if is_error(&set) {
                set.clear();
            }
            if let Some(&known) = numbers.get(&set) {
                return Ok(known);
            }
            let (state, kind) = match set.first() {
                Some(&first) => (self.states[first as usize].name.clone(), Kind::Plain),
                None => ("ERROR".into(), Kind::Error("property", name.into())),
            };
            let new = property.add_state(state, kind, work)?;
            pending.extend((!set.is_empty()).then(|| (new, set.clone())));
            numbers.insert(set, new);
            Ok::<_, Fault>(new)
        };
        number([0].into(), &mut property, &mut pending)?;
        let actions = || self.moves.iter().filter(|(action, _)| action.is_some());
        property.moves.extend(actions().map(|(action, _)| (action.clone(), BTreeSet::new())));
        while let Some((from, set)) = pending.pop() {
            for (action, moves) in actions() {
                let after = Vec::from_iter(set.iter().flat_map(|&state| targets(moves, state)));
                work.spend(8 * (set.len() + after.len()))?;
                let to = number(after.into_iter().collect(), &mut property, &mut pending)?;
                property.add_move(action.clone(), (from, to), work)?;
            }
        }
        Ok(property)
    }

    fn silent_closure(&self, mut set: BTreeSet<u32>, work: &Work) -> Outcome<BTreeSet<u32>> {
        let mut pending = Vec::from_iter(set.iter().copied());
        while let Some(state) = pending.pop() {
            work.spend(ITEM / 2)?;
            for next in self.moves.get(&None).into_iter().flat_map(|moves| targets(moves, state)) {
                work.spend(ITEM / 2)?;
                pending.extend(set.insert(next).then_some(next));
            }
        }
        Ok(set)
    }
}

fn targets(moves: &BTreeSet<Move>, state: u32) -> impl Iterator<Item = u32> {
    moves.range((state, 0)..=(state, u32::MAX)).map(|&(_, to)| to)
}
