//! The reachable markings of a net, as an Aldebaran file.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use pomcert_kernel::Problem;
use pomcert_kernel::firing::{includes, tokens};
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::{Bag, Net, Transition};
use pomcert_kernel::text::quote;
use pomcert_read::aut;
use rustc_hash::FxBuildHasher;

/// Of the text and the stored markings together.
const MAX_BYTES: usize = 512 << 20;
/// With how many earlier records a marking is compared. A longer pump runs into the limit.
const RECORDS: usize = 64;

/// States are numbered breadth first. All markings with a token on one of `errors` are one state.
pub fn aut(net: &Net, errors: &[(u32, String)]) -> Result<String, Problem> {
    let labels = written_labels(net)?;
    let errors: BTreeSet<u32> = errors.iter().map(|&(place, _)| place).collect();
    let candidates = candidates(net);
    let (mut markings, mut error) = (Markings::default(), None);
    let (mut body, mut edges, mut steps) = (String::new(), 0usize, Vec::new());
    markings.number(&net.initial, None, net)?;
    let (mut from, work) = (0, Meter::new(u64::MAX, "listing the states"));
    while from < markings.states.len() {
        let marking = markings.get(from);
        let places = marking.iter().map(|&(place, _)| place as usize).chain([net.places.len()]);
        for &number in places.flat_map(|place| &candidates[place]) {
            let (transition, mut next) = (&net.transitions[number], marking.clone());
            if !transition.is_enabled(&marking) {
                continue;
            }
            transition.fire(&mut next, &work)?;
            let errs = next.iter().any(|(place, _)| errors.contains(place));
            let to = match error.filter(|_| errs) {
                Some(error) => error,
                None => markings.number(&next, Some(from), net)?,
            };
            error = error.or(errs.then_some(to));
            steps.push((labels[number], to));
        }
        steps.sort_unstable();
        steps.dedup();
        edges += steps.len();
        for (label, to) in steps.drain(..) {
            let _ = writeln!(body, "({from},\"{label}\",{to})");
        }
        if body.len() + markings.size() > MAX_BYTES {
            let (states, limit) = (markings.states.len(), MAX_BYTES >> 20);
            return Err(
                format!("the states, {states} so far, exceed the limit of {limit} MiB").into()
            );
        }
        from += 1;
    }
    body.insert_str(0, &format!("des (0,{edges},{from})\n"));
    Ok(body)
}

/// By transition. A label that would be read as something else is refused.
fn written_labels(net: &Net) -> Result<Vec<&str>, Problem> {
    let labels = net.transitions.iter().map(|transition| transition.label.as_deref());
    let is_unfit = |label: &&str| !aut::is_label(label) || label.contains(char::is_control);
    match labels.clone().flatten().find(is_unfit) {
        Some(label) => {
            Err(format!("an .aut file cannot hold {}; use --rename", quote(label)).into())
        }
        None => Ok(labels.map(|label| label.unwrap_or("tau")).collect()),
    }
}

/// By place, the transitions to try where it has a token: each under its least shared input.
/// Those without an input come last.
fn candidates(net: &Net) -> Vec<Vec<usize>> {
    let inputs = |transition: &Transition| Vec::from_iter(transition.inputs.iter().map(|a| a.0));
    let mut readers = vec![0usize; net.places.len()];
    net.transitions.iter().flat_map(inputs).for_each(|place| readers[place as usize] += 1);
    let mut lists = vec![Vec::new(); net.places.len() + 1];
    for (number, transition) in net.transitions.iter().enumerate() {
        let place = inputs(transition).into_iter().min_by_key(|&place| readers[place as usize]);
        lists[place.map_or(net.places.len(), |place| place as usize)].push(number);
    }
    lists
}

/// Distinct markings by number, seven bits to a byte.
#[derive(Default)]
struct Markings {
    bytes: Vec<u8>,
    states: Vec<State>,
    numbers: HashTable<usize>,
}

struct State {
    bytes: std::ops::Range<usize>,
    /// The most tokens of any marking on the way here, and the first state that had them.
    record: (u64, usize),
    /// For a state that holds a record, the one that held it before.
    earlier: Option<usize>,
}

impl Markings {
    fn size(&self) -> usize {
        self.bytes.len() + self.states.len() * (size_of::<State>() + size_of::<usize>())
    }

    fn get(&self, number: usize) -> Bag {
        let digits = self.bytes[self.states[number].bytes.clone()].split_inclusive(|&b| b < 128);
        let value = |digits: &[u8]| digits.iter().rfold(0, |n, &b| n << 7 | u32::from(b & 127));
        let mut values = digits.map(value);
        std::iter::from_fn(|| values.next().zip(values.next())).collect()
    }

    /// An unbounded net sets records without end along some path, and one then covers another.
    fn number(
        &mut self,
        marking: &Bag,
        parent: Option<usize>,
        net: &Net,
    ) -> Result<usize, Problem> {
        let Self { bytes, states, numbers } = self;
        let start = bytes.len();
        for mut value in marking.iter().flat_map(|&(place, count)| [place, count]) {
            while value >= 128 {
                bytes.push(value as u8 | 128);
                value >>= 7;
            }
            bytes.push(value as u8);
        }
        let row = |&number: &usize| &bytes[states[number].bytes.clone()];
        let (hash, new) = (FxBuildHasher.hash_one(&bytes[start..]), states.len());
        if let Some(&known) = numbers.find(hash, |number| row(number) == &bytes[start..]) {
            bytes.truncate(start);
            return Ok(known);
        }
        numbers.insert_unique(hash, new, |number| FxBuildHasher.hash_one(row(number)));
        let total = marking.iter().map(|&(_, count)| u64::from(count)).sum();
        let (record, earlier) = match parent.map(|parent| states[parent].record) {
            Some(record) if record.0 >= total => (record, None),
            record => ((total, new), record.map(|record| record.1)),
        };
        states.push(State { bytes: start..bytes.len(), record, earlier });
        let records = std::iter::successors(earlier, |&state| self.states[state].earlier);
        for smaller in records.take(RECORDS).map(|state| self.get(state)) {
            let grown = marking.iter().find(|&&(place, count)| count > tokens(&smaller, place));
            if let Some(&(place, _)) = grown.filter(|_| includes(marking, &smaller)) {
                let place = quote(&net.places[place as usize]);
                return Err(
                    format!("the model is unbounded: {place} gets any number of tokens").into()
                );
            }
        }
        Ok(new)
    }
}
