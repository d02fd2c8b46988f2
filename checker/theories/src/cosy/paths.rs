//! The behaviour of a path program: one automaton for each path, moving together on shared events.

use super::automaton::Automaton;
use super::events::{Events, Relation};
use super::parse::{Path, Syntax};
use crate::system::{Moves, Space, State, System};
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;

/// The most work on the automata of one program.
const MAX_WORK: u64 = 1 << 25;

/// A state holds the state of each path's automaton.
#[derive(Debug)]
pub struct Paths {
    pub(super) events: Vec<String>,
    pub(super) automata: Vec<Automaton>,
    /// By path, the events that it names.
    pub(super) alphabets: Vec<Events>,
    /// By event, the paths that name it.
    pub(super) owners: Vec<Vec<usize>>,
    /// The total length of `owners`: the work of finding the events that a state enables.
    mentions: usize,
    /// Named by a common path; every event depends on itself.
    pub(super) dependent: Relation,
}

impl Paths {
    pub(super) fn new(Syntax { events, paths }: Syntax) -> Result<Self, Rejection> {
        let meter = Meter::new(MAX_WORK, "building the automata");
        let automaton = |path: &Path| Automaton::new(&path.sketch, path.start, &meter);
        let automata = paths.iter().map(automaton).collect::<Result<Vec<_>, _>>()?;
        let named = |path: &Automaton| {
            Events::of(events.len(), path.states.iter().flatten().map(|edge| edge.0))
        };
        let alphabets: Vec<_> = automata.iter().map(named).collect();
        let mut owners = vec![Vec::new(); events.len()];
        let mut dependent = Events::empty_relation(events.len());
        for (path, alphabet) in alphabets.iter().enumerate() {
            for event in alphabet.common(alphabet) {
                owners[event as usize].push(path);
                dependent[event as usize].add(alphabet);
            }
        }
        let mentions = owners.iter().map(Vec::len).sum();
        Ok(Self { events, automata, alphabets, owners, mentions, dependent })
    }
}

impl System for Paths {
    fn initial(&self) -> State {
        vec![0; self.automata.len()]
    }

    fn actions(&self) -> u32 {
        self.events.len() as u32
    }

    fn name(&self, event: u32) -> &str {
        &self.events[event as usize]
    }

    fn allows(&self, state: &[u64], event: u32) -> bool {
        let offers = |&path: &usize| self.automata[path].after(state[path], event).is_some();
        self.owners[event as usize].iter().all(offers)
    }

    fn fire(&self, state: &mut [u64], event: u32) {
        for &path in &self.owners[event as usize] {
            state[path] = self.automata[path].after(state[path], event).unwrap_or(0).into();
        }
    }

    fn touches(&self, event: u32) -> &[usize] {
        &self.owners[event as usize]
    }

    fn independent(&self, a: u32, b: u32) -> bool {
        !self.dependent[a as usize].contains(b)
    }
}

impl Space for Paths {
    fn add_moves(&self, state: &[u64], moves: &mut Moves) -> Result<(), Rejection> {
        moves.meter.spend(self.mentions)?;
        for event in (0..self.actions()).filter(|&event| self.allows(state, event)) {
            let after =
                |&path: &usize| Some((path, self.automata[path].after(state[path], event)?.into()));
            moves.push(&[event], self.touches(event).iter().filter_map(after))?;
        }
        Ok(())
    }
}
