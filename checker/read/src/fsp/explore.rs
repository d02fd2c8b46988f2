//! The reachable states of a system, for the few things that cannot do without them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::fault::{ITEM, Outcome, Work};
use super::machine::{Kind, Machine, Move};
use super::system::{System, Way, product};

pub struct Graph<'a> {
    system: &'a System,
    ways: &'a [Way<'a>],
    /// Where each component's state lies in a packed state.
    fields: Vec<Field>,
    /// Packed. The first is the initial one.
    states: Vec<Rc<[u64]>>,
    /// The number of a way, and the move of the whole.
    edges: Vec<(u32, Move)>,
}

/// Some bits of one word.
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl<'a> Graph<'a> {
    /// Where a way that is `preferred` is enabled, no other is taken. An ERROR stops everything.
    pub fn new(
        system: &'a System,
        ways: &'a [Way<'a>],
        preferred: &[bool],
        work: &Work,
    ) -> Outcome<Self> {
        let (fields, candidates) = (fields(system), candidates(system, ways, work)?);
        let words = fields.last().map_or(0, |last| last.word + 1);
        let (initial, mut next) = (Rc::<[u64]>::from(vec![0; words]), vec![0; words]);
        let mut numbers = HashMap::from([(initial.clone(), 0)]);
        let mut graph = Self { system, ways, fields, states: vec![initial], edges: Vec::new() };
        let mut from = 0;
        while let Some(packed) = graph.states.get(from as usize).cloned() {
            let (state, mut enabled) = (graph.unpack(&packed), Vec::new());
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
                    work.spend(2 * (ITEM + words + choice.len()))?;
                    next.copy_from_slice(&packed);
                    for ((member, _), (old, new)) in ways[way].joint.iter().zip(choice) {
                        let Field { word, shift, .. } = graph.fields[*member];
                        next[word] ^= u64::from(old ^ new) << shift;
                    }
                    let to = numbers.get(&next[..]).copied().unwrap_or(graph.states.len() as u32);
                    if to as usize == graph.states.len() {
                        work.spend(2 * ITEM + 16 * words + state.len())?;
                        graph.states.push(next[..].into());
                        numbers.insert(graph.states[to as usize].clone(), to);
                    }
                    graph.edges.push((way as u32, (from, to)));
                }
            }
            from += 1;
        }
        Ok(graph)
    }

    fn local(&self, packed: &[u64], component: usize) -> u32 {
        let Field { word, shift, mask } = self.fields[component];
        (packed[word] >> shift & mask) as u32
    }

    /// The state of each component.
    fn unpack(&self, packed: &[u64]) -> Vec<u32> {
        (0..self.fields.len()).map(|component| self.local(packed, component)).collect()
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
        for (packed, is_stuck) in self.states.iter().zip(is_stuck) {
            let state = &self.unpack(packed);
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
        let mut steps = HashSet::new();
        for &(way, (from, to)) in &self.edges {
            let [from, to] = [from, to].map(|state| &self.states[state as usize]);
            let members = self.ways[way as usize].joint.iter();
            let moves = members.map(|&(k, _)| (self.local(from, k), self.local(to, k)));
            steps.insert((way as usize, moves.collect()));
        }
        steps.into_iter().collect()
    }
}

fn fields(system: &System) -> Vec<Field> {
    let (mut word, mut used, mut fields) = (0, 0, Vec::new());
    for component in &system.components {
        let bits = component.states.len().next_power_of_two().ilog2().max(1);
        if used + bits > u64::BITS {
            (word, used) = (word + 1, 0);
        }
        fields.push(Field { word, shift: used, mask: (1 << bits) - 1 });
        used += bits;
    }
    fields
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
