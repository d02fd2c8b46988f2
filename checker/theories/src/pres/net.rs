//! PRES+ nets: each place holds at most one integer or array.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::Problem;

use crate::term::Term;
use pomcert_kernel::text::count;
use pomcert_kernel::{Rejection, model};

/// The marked places, each with its token.
pub type Marking<V> = BTreeMap<u32, V>;

#[derive(Clone, Debug, Default)]
pub struct Net {
    pub places: Vec<String>,
    pub transitions: Vec<Transition>,
    /// The place of each in-port. Ports of two nets are paired by name.
    pub inputs: BTreeMap<String, u32>,
    pub outputs: BTreeMap<String, u32>,
    /// The tokens that are there at the start, besides the inputs.
    pub initial: Marking<i64>,
    /// The places that hold arrays.
    pub arrays: BTreeSet<u32>,
    /// The arity of each function symbol.
    pub functions: BTreeMap<String, usize>,
    /// True of the translation of a program.
    pub safe_by_construction: bool,
    consumers: Vec<Vec<u32>>,
    /// For each place, the total size of its consumers.
    weights: Vec<usize>,
}

/// The guard and the terms name the tokens that it takes by their places.
#[derive(Clone, Debug)]
pub struct Transition {
    pub name: String,
    /// Never empty.
    pub inputs: BTreeMap<String, u32>,
    pub guard: Term,
    pub outputs: Vec<(u32, Term)>,
}

/// Transitions that have their tokens and are linked by common input places.
#[derive(Clone, Debug)]
pub struct Group {
    pub members: Vec<u32>,
    /// No other transition consumes from their input places.
    pub closed: bool,
}

impl Transition {
    pub fn has_tokens<V>(&self, marking: &Marking<V>) -> bool {
        self.inputs.values().all(|place| marking.contains_key(place))
    }

    /// The token that a variable of the guard or of a term stands for.
    pub fn token<'m, V>(&self, variable: &str, marking: &'m Marking<V>) -> Option<&'m V> {
        marking.get(self.inputs.get(variable)?)
    }

    fn size(&self) -> usize {
        let terms = self.outputs.iter().map(|(_, term)| term).chain([&self.guard]);
        self.inputs.len() + terms.flat_map(Term::subterms).count()
    }
}

impl Net {
    /// Builds the indices, once all transitions are there.
    pub(super) fn indexed(mut self) -> Self {
        self.consumers = vec![Vec::new(); self.places.len()];
        self.weights = vec![1; self.places.len()];
        for (transition, number) in self.transitions.iter().zip(0..) {
            let size = transition.size();
            for &place in transition.inputs.values() {
                self.consumers[place as usize].push(number);
                self.weights[place as usize] += size.div_ceil(transition.inputs.len());
            }
        }
        self
    }

    pub fn transition(&self, number: u32) -> &Transition {
        &self.transitions[number as usize]
    }

    pub fn consumers(&self, place: u32) -> &[u32] {
        &self.consumers[place as usize]
    }

    /// The first marking, given a token for each in-port in the order of their names.
    pub fn start<V>(&self, inputs: Vec<V>, constant: impl Fn(i64) -> V) -> Marking<V> {
        let initial = self.initial.iter().map(|(&place, &value)| (place, constant(value)));
        self.inputs.values().copied().zip(inputs).chain(initial).collect()
    }

    /// The token of each out-port, in the order of their names.
    pub fn results<V: Clone>(&self, marking: &Marking<V>) -> Vec<Option<V>> {
        self.outputs.values().map(|place| marking.get(place).cloned()).collect()
    }

    /// The transitions that have their tokens, whatever their guards say, in rising order.
    pub fn ready<V>(&self, marking: &Marking<V>) -> Vec<u32> {
        let mut touched: Vec<u32> =
            marking.keys().flat_map(|&place| self.consumers(place)).copied().collect();
        touched.sort_unstable();
        let complete = |run: &&[u32]| run.len() == self.transition(run[0]).inputs.len();
        touched.chunk_by(|a, b| a == b).filter(complete).map(|run| run[0]).collect()
    }

    /// The transitions of [`Self::ready`] in groups, ordered by their first members.
    pub fn groups<V>(&self, marking: &Marking<V>) -> impl Iterator<Item = Group> + use<'_, V> {
        let ready = self.ready(marking);
        let mut ungrouped: BTreeSet<u32> = ready.iter().copied().collect();
        let mut visited = BTreeSet::new();
        std::iter::from_fn(move || {
            let first = ungrouped.pop_first()?;
            let (mut group, mut pending) = (Group { members: vec![], closed: true }, vec![first]);
            while let Some(member) = pending.pop() {
                group.members.push(member);
                let places = self.transition(member).inputs.values();
                for rival in places.filter(|&&p| visited.insert(p)).flat_map(|&p| self.consumers(p))
                {
                    group.closed &= ready.binary_search(rival).is_ok();
                    pending.extend(ungrouped.take(rival));
                }
            }
            group.members.sort_unstable();
            Some(group)
        })
    }

    /// A measure of the work of examining and firing the transitions that touch the marking.
    pub fn effort<V>(&self, marking: &Marking<V>) -> usize {
        marking.keys().map(|&place| self.weights[place as usize]).sum()
    }

    /// Takes the transition's tokens and puts down one value for each of its output arcs.
    pub fn fire<V>(
        &self,
        transition: &Transition,
        values: Vec<V>,
        marking: &mut Marking<V>,
    ) -> Result<(), Rejection> {
        for place in transition.inputs.values() {
            marking.remove(place);
        }
        for ((place, _), value) in transition.outputs.iter().zip(values) {
            let (name, target) = (&transition.name, &self.places[*place as usize]);
            let was_empty = marking.insert(*place, value).is_none();
            require!(was_empty, super::SECOND_TOKEN, "{name} puts a second token on {target}");
        }
        Ok(())
    }

    /// The place/transition net that is left without values and guards.
    pub fn skeleton(&self) -> model::Net {
        fn bag(places: impl Iterator<Item = u32>) -> model::Bag {
            model::bag(places.map(|place| (place, 1))).unwrap_or_default()
        }
        let bare = |transition: &Transition| model::Transition {
            name: transition.name.clone(),
            label: None,
            inputs: bag(transition.inputs.values().copied()),
            outputs: bag(transition.outputs.iter().map(|(place, _)| *place)),
        };
        model::Net {
            finals: Vec::new(),
            places: self.places.clone(),
            initial: bag(self.inputs.values().chain(self.initial.keys()).copied()),
            transitions: self.transitions.iter().map(bare).collect(),
        }
    }

    /// Requires the same ports, and the same arity of each common function symbol.
    pub(super) fn require_interface_of(&self, other: &Self) -> Result<(), Problem> {
        let kinds =
            [("input", &self.inputs, &other.inputs), ("output", &self.outputs, &other.outputs)];
        for (kind, here, there) in kinds {
            if let Some(name) = there.keys().find(|name| !here.contains_key(*name)) {
                return Err(format!("it lacks the {kind} `{name}` of the other model").into());
            }
            if let Some(name) = here.keys().find(|name| !there.contains_key(*name)) {
                return Err(format!("the other model lacks its {kind} `{name}`").into());
            }
            for ((name, ours), theirs) in here.iter().zip(there.values()) {
                if self.arrays.contains(ours) != other.arrays.contains(theirs) {
                    return Err(format!("the {kind} `{name}` is an array in only one model").into());
                }
            }
        }
        for (name, &arity) in &self.functions {
            if let Some(there) = other.functions.get(name).filter(|&&there| there != arity) {
                let arguments = count(arity, "argument");
                return Err(format!(
                    "`{name}` takes {arguments} here and {there} in the other model"
                )
                .into());
            }
        }
        Ok(())
    }
}
