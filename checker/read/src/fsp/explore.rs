//! The reachable states of a system, for the few things that cannot do without them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::fault::{ITEM, Outcome, Work};
use super::machine::{Kind, Machine, Move};
use super::system::{System, Way, product};

pub struct Graph<'a> {
    system: &'a System,
    ways: &'a [Way<'a>],
    /// The state of each component. The first is the initial one.
    states: Vec<Rc<[u32]>>,
    /// The number of a way, and the move of the whole.
    edges: Vec<(u32, Move)>,
}

impl<'a> Graph<'a> {
    /// Where a way that is `preferred` is enabled, no other is taken. An ERROR stops everything.
    pub fn new(
        system: &'a System,
        ways: &'a [Way<'a>],
        preferred: &[bool],
        work: &Work,
    ) -> Outcome<Self> {
        let (size, candidates) = (system.components.len(), candidates(system, ways, work)?);
        let initial: Rc<[u32]> = vec![0; size].into();
        let mut numbers = HashMap::from([(initial.clone(), 0)]);
        let mut graph = Self { system, ways, states: vec![initial], edges: Vec::new() };
        let mut from = 0;
        while let Some(state) = graph.states.get(from as usize).cloned() {
            let mut enabled = Vec::new();
            let is_running = graph.culprit(&state).is_none();
            for (component, &local) in state.iter().enumerate().filter(|_| is_running) {
                for &way in &candidates[component][local as usize] {
                    let joint = ways[way].joint.iter();
                    work.spend(joint.len())?;
                    let options = joint.map(|(member, moves)| leaving(moves, state[*member]));
                    if options.clone().all(|moves| !moves.is_empty()) {
                        enabled.push((way, options.collect()));
                    }
                }
            }
            if enabled.iter().any(|&(way, _)| preferred[way]) {
                enabled.retain(|&(way, _)| preferred[way]);
            }
            for (way, options) in enabled {
                for choice in product(options) {
                    work.spend(ITEM + size)?;
                    let mut next = state.to_vec();
                    for ((member, _), step) in ways[way].joint.iter().zip(choice) {
                        next[*member] = step.1;
                    }
                    let next: Rc<[u32]> = next.into();
                    let to = *numbers.entry(next.clone()).or_insert(graph.states.len() as u32);
                    if to as usize == graph.states.len() {
                        work.spend(2 * ITEM + 4 * size)?;
                        graph.states.push(next);
                    }
                    graph.edges.push((way as u32, (from, to)));
                }
            }
            from += 1;
        }
        Ok(graph)
    }

    /// The first component that is in an ERROR.
    fn culprit(&self, state: &[u32]) -> Option<usize> {
        let mut locals = self.system.components.iter().zip(state);
        locals.position(|(component, &local)| component.states[local as usize].is_error())
    }

    /// The one machine of the whole. It has one END at most, and one ERROR for each culprit.
    pub fn machine(&self, work: &Work) -> Outcome<Machine> {
        let (components, can_end) = (&self.system.components, self.system.can_end());
        let mut is_stuck = vec![true; self.states.len()];
        self.edges.iter().for_each(|&(_, (from, _))| is_stuck[from as usize] = false);
        let (mut machine, mut numbers, mut merged) = (Machine::default(), vec![], BTreeMap::new());
        for (state, is_stuck) in self.states.iter().zip(is_stuck) {
            let mut ends = components.iter().map(|component| component.end).zip(state.iter());
            let has_ended = can_end && ends.all(|(end, &at)| end.is_none_or(|end| end == at));
            let (name, kind) = match (self.culprit(state), &components[..]) {
                (Some(culprit), _) => ("ERROR".into(), components[culprit].kind(state[culprit])),
                _ if is_stuck && has_ended => ("END".into(), Kind::End),
                (_, [only]) => (only.states[state[0] as usize].name.clone(), Kind::Plain),
                _ => (machine.states.len().to_string(), Kind::Plain),
            };
            work.spend(if let Kind::Error(_, name) = &kind { name.len() } else { 0 })?;
            let number = match merged.get(&kind) {
                Some(&number) => number,
                None => machine.add_state(name, kind.clone(), work)?,
            };
            merged.extend((kind != Kind::Plain).then_some((kind, number)));
            numbers.push(number);
        }
        let alphabet = self.system.alphabet().map(|label| (Some(label.clone()), BTreeSet::new()));
        machine.moves.extend(alphabet);
        for &(way, (from, to)) in &self.edges {
            let label = self.ways[way as usize].label().map(String::from);
            machine.add_move(label, (numbers[from as usize], numbers[to as usize]), work)?;
        }
        Ok(machine)
    }

    /// Each way with the moves of its components, for every step that some run takes.
    pub fn steps(&self) -> BTreeSet<(usize, Vec<Move>)> {
        let mut steps = BTreeSet::new();
        for &(way, (from, to)) in &self.edges {
            let [from, to] = [from, to].map(|state| &self.states[state as usize]);
            let members = self.ways[way as usize].joint.iter();
            steps.insert((way as usize, members.map(|&(k, _)| (from[k], to[k])).collect()));
        }
        steps
    }
}

/// By component and state, the ways to try there. A way is listed for just one of its components.
fn candidates(system: &System, ways: &[Way], work: &Work) -> Outcome<Vec<Vec<Vec<usize>>>> {
    let sizes = system.components.iter().map(|component| component.states.len());
    work.spend(sizes.clone().sum())?;
    let mut lists: Vec<_> = sizes.map(|states| vec![Vec::new(); states]).collect();
    for (number, way) in ways.iter().enumerate() {
        work.spend(way.joint.len())?;
        let rarest = way.joint.iter().min_by_key(|(_, moves)| moves.len());
        let Some((component, moves)) = rarest else { continue };
        work.spend(8 * moves.len())?;
        for from_one_state in moves.chunk_by(|a, b| a.0 == b.0) {
            lists[*component][from_one_state[0].0 as usize].push(number);
        }
    }
    Ok(lists)
}

fn leaving(moves: &[Move], state: u32) -> &[Move] {
    let rest = &moves[moves.partition_point(|step| step.0 < state)..];
    &rest[..rest.partition_point(|step| step.0 == state)]
}
