//! From a system to a net with a place for each state of each component.

use std::collections::{BTreeMap, HashMap};

use pomcert_kernel::model::{Bag, MAX_NODES, Net, Transition};

use super::explore::Graph;
use super::fault::{Fault, ITEM, MAX_LISTING, MAX_WORK, Outcome, Work};
use super::machine::{Kind, Move};
use super::system::{System, Way, product};

/// So many more transitions than moves are not worth a look at the states.
const SPARE_TRANSITIONS: usize = 10_000;
/// What that look may cost, for each transition that it might save.
const WORK_PER_TRANSITION: usize = 1 << 10;

/// The places that stand for ERROR, each with what is at fault.
pub type Errors = Vec<(u32, String)>;

struct Builder<'a> {
    system: &'a System,
    work: Work,
    net: Net,
    /// By component, the place of its first state.
    offsets: Vec<u32>,
    /// By component, a place that some of its steps read, and that each step into ERROR empties.
    running: BTreeMap<usize, u32>,
    places: Names,
    transitions: Names,
}

pub fn net(system: &System) -> Outcome<(Net, Errors)> {
    let (work, ways) = (Work::new(MAX_WORK, "building the net of this"), system.ways());
    let (net, offsets, running, places, transitions) = Default::default();
    let mut builder = Builder { system, work, net, offsets, running, places, transitions };
    let (names, errors) = builder.add_states()?;
    let guards = guards(system, &ways);
    // A lone machine stops by itself.
    if !errors.is_empty() && names.len() > 1 {
        for &guard in &guards {
            if !builder.running.contains_key(&guard) {
                let place = builder.place(format!("{}.running", names[guard]))?;
                builder.running.insert(guard, place);
            }
        }
    }
    let is_running = system.components.iter().all(|component| !component.states[0].is_error());
    let running = builder.running.values().filter(|_| is_running);
    builder.net.initial = marking(builder.offsets.iter().chain(running).copied().collect());
    let mut add = |way: usize, moves: &[Move]| builder.add_step(&ways[way], guards[way], moves);
    match explored_if_large(system, &ways)? {
        Some(graph) => graph.steps().iter().try_for_each(|(way, moves)| add(*way, moves))?,
        None => {
            for (number, way) in ways.iter().enumerate() {
                for choice in product(way.joint.iter().map(|(_, moves)| &moves[..]).collect()) {
                    add(number, &Vec::from_iter(choice.into_iter().copied()))?;
                }
            }
        }
    }
    if system.can_end() {
        builder.add_end()?;
    }
    Ok((builder.net, errors))
}

/// The states, if the moves combine in very many ways and the states are few in comparison. They
/// tell which combinations occur.
fn explored_if_large<'a>(system: &'a System, ways: &'a [Way<'a>]) -> Outcome<Option<Graph<'a>>> {
    let (mut size, mut moves) = (0usize, 0usize);
    for way in ways {
        let counts = way.joint.iter().map(|(_, moves)| moves.len());
        size = size.saturating_add(counts.clone().fold(1, usize::saturating_mul));
        moves = counts.fold(moves, usize::saturating_add);
    }
    let work = Work::new(size.saturating_mul(WORK_PER_TRANSITION).min(MAX_LISTING), "listing");
    let explore = || Graph::new(system, ways, &vec![false; ways.len()], &work);
    match (size.saturating_sub(moves) > SPARE_TRANSITIONS).then(explore) {
        Some(Err(_)) if size > MAX_NODES => Err(Fault::new(format!(
            "the steps of these processes combine into more than the limit of {MAX_NODES} \
             transitions, and there are too many states to find out which of them occur"
        ))),
        graph => Ok(graph.and_then(Result::ok)),
    }
}

/// For each way its busiest component, so that few components guard all ways.
fn guards(system: &System, ways: &[Way]) -> Vec<usize> {
    let mut uses = vec![0usize; system.components.len()];
    ways.iter().flat_map(|way| way.joint).for_each(|&(component, _)| uses[component] += 1);
    let busiest = |way: &Way| way.joint.iter().map(|&(k, _)| k).max_by_key(|&k| uses[k]);
    ways.iter().map(|way| busiest(way).unwrap_or_default()).collect()
}

impl Builder<'_> {
    /// Also returns a distinct name for each component.
    fn add_states(&mut self) -> Outcome<(Vec<String>, Errors)> {
        let (mut taken, mut names, mut errors) = (Names::default(), Vec::new(), Vec::new());
        for component in &self.system.components {
            let name = taken.distinct(component.name());
            self.offsets.push(self.net.places.len() as u32);
            for (state, number) in component.states.iter().zip(0..) {
                let place = self.place(format!("{name}.{}", state.name))?;
                if let Kind::Error(what, culprit) = component.kind(number) {
                    errors.push((place, self.work.text(format!("{what} {culprit}"))?));
                }
            }
            names.push(name);
        }
        Ok((names, errors))
    }

    fn place(&mut self, name: String) -> Outcome<u32> {
        self.net.places.push(self.places.distinct(self.work.text(name)?));
        Ok(self.net.places.len() as u32 - 1)
    }

    fn add_step(&mut self, way: &Way, guard: usize, moves: &[Move]) -> Outcome<()> {
        let (mut inputs, mut outputs, mut errs) = (Vec::new(), Vec::new(), false);
        for (&(component, _), &(from, to)) in way.joint.iter().zip(moves) {
            inputs.push(self.offsets[component] + from);
            outputs.push(self.offsets[component] + to);
            errs |= self.system.components[component].states[to as usize].is_error();
        }
        if errs {
            inputs.extend(self.running.values());
        } else {
            inputs.extend(self.running.get(&guard));
            outputs.extend(self.running.get(&guard));
        }
        self.transition(way.name, way.label(), inputs, outputs)
    }

    /// END is one marking. Components that may be anywhere then are cleared away, one by one.
    fn add_end(&mut self) -> Outcome<()> {
        let (mut ended, mut others) = (Vec::from_iter(self.running.values().copied()), Vec::new());
        for (component, &offset) in self.system.components.iter().zip(&self.offsets) {
            match component.end {
                Some(end) => ended.push(offset + end),
                None => others.push((component, offset)),
            }
        }
        if !others.is_empty() {
            let ending = self.place("ending".into())?;
            self.transition("ending", None, ended, vec![ending])?;
            ended = vec![ending];
        }
        for (component, offset) in others {
            let next = self.place("ending".into())?;
            for (_, place) in component.states.iter().zip(offset..).filter(|(s, _)| !s.is_error()) {
                self.transition("ending", None, vec![ended[0], place], vec![next])?;
            }
            ended = vec![next];
        }
        self.net.finals.push(marking(ended));
        Ok(())
    }

    fn transition(
        &mut self,
        name: &str,
        label: Option<&str>,
        inputs: Vec<u32>,
        outputs: Vec<u32>,
    ) -> Outcome<()> {
        self.work.spend(2 * (ITEM + name.len()) + 8 * (inputs.len() + outputs.len()))?;
        self.net.transitions.push(Transition {
            name: self.transitions.distinct(name.into()),
            label: label.map(String::from),
            inputs: marking(inputs),
            outputs: marking(outputs),
        });
        Ok(())
    }
}

fn marking(mut places: Vec<u32>) -> Bag {
    places.sort_unstable();
    places.into_iter().map(|place| (place, 1)).collect()
}

/// How often each name has been asked for.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    /// The name, then the name with `#2`, and so on. No name that is asked for ends in this way.
    fn distinct(&mut self, name: String) -> String {
        let uses = self.0.entry(name.clone()).or_default();
        *uses += 1;
        if *uses == 1 { name } else { format!("{name}#{uses}") }
    }
}
