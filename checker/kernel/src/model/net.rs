//! Labelled place/transition nets.

use std::collections::HashSet;

use serde::{Deserialize, Serialize, Serializer};

use crate::Problem;
use crate::text::quote;

/// The most places, and the most transitions, in one net.
pub const MAX_NODES: usize = 2_000_000;
pub const MAX_ARCS: usize = 20_000_000;

/// A multiset of places: `(place, count)` by rising place, with no zero count.
pub type Bag = Vec<(u32, u32)>;

/// Sorts the entries and adds up repeats. `None` if a count overflows.
pub fn bag(entries: impl IntoIterator<Item = (u32, u32)>) -> Option<Bag> {
    let mut entries: Bag = entries.into_iter().filter(|&(_, count)| count > 0).collect();
    entries.sort_unstable();
    let mut overflow = false;
    entries.dedup_by(|repeat, first| {
        if repeat.0 == first.0 {
            overflow |= first.1.checked_add(repeat.1).map(|sum| first.1 = sum).is_none();
        }
        repeat.0 == first.0
    });
    (!overflow).then_some(entries)
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Net {
    /// The final markings; there may be none.
    pub finals: Vec<Bag>,
    pub places: Vec<String>,
    pub initial: Bag,
    pub transitions: Vec<Transition>,
}

/// Stored as the array `[name, label, inputs, outputs]`.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(from = "(String, Option<String>, Bag, Bag)")]
pub struct Transition {
    pub name: String,
    /// `None` is silent.
    pub label: Option<String>,
    pub inputs: Bag,
    pub outputs: Bag,
}

impl From<(String, Option<String>, Bag, Bag)> for Transition {
    fn from((name, label, inputs, outputs): (String, Option<String>, Bag, Bag)) -> Self {
        Self { name, label, inputs, outputs }
    }
}

impl Serialize for Transition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.name, &self.label, &self.inputs, &self.outputs).serialize(serializer)
    }
}

impl Net {
    /// Whether it starts with one token, which each transition moves.
    pub fn has_one_token(&self) -> bool {
        let arcs = self.transitions.iter().flat_map(|t| [&t.inputs, &t.outputs]);
        arcs.chain([&self.initial]).all(|bag| matches!(bag[..], [(_, 1)]))
    }

    /// Checks the limits, that names are distinct and that every bag is well formed.
    pub fn validate(&self) -> Result<(), Problem> {
        let arcs = || self.transitions.iter().flat_map(|t| [&t.inputs, &t.outputs]);
        if self.places.len().max(self.transitions.len()) > MAX_NODES {
            return Err(format!("the net has more than {MAX_NODES} places or transitions").into());
        }
        if arcs().map(Vec::len).sum::<usize>() > MAX_ARCS {
            return Err(format!("the net has more than {MAX_ARCS} arcs").into());
        }
        distinct("places", self.places.iter())?;
        distinct("transitions", self.transitions.iter().map(|t| &t.name))?;
        let well_formed = |bag: &Bag| {
            bag.is_sorted_by(|a, b| a.0 < b.0)
                && bag.iter().all(|&(place, n)| n > 0 && (place as usize) < self.places.len())
        };
        if !arcs().chain(&self.finals).chain([&self.initial]).all(well_formed) {
            return Err("a bag is out of order, has a zero count or names no place".into());
        }
        let entries = arcs().chain(&self.finals).flatten();
        if entries.map(|&(place, _)| self.places[place as usize].len() as u64).sum::<u64>()
            > 1 << 30
        {
            return Err("written out, the net's arcs have more than 1 GiB of place names".into());
        }
        Ok(())
    }
}

fn distinct<'a>(
    what: &str,
    mut names: impl ExactSizeIterator<Item = &'a String> + Clone,
) -> Result<(), Problem> {
    // Numbered names rise, and need no table.
    if names.clone().is_sorted_by(|a, b| (a.len(), a) < (b.len(), b)) {
        return Ok(());
    }
    let mut seen = HashSet::with_capacity(names.len());
    match names.find(|name| !seen.insert(*name)) {
        Some(name) => Err(format!("two {what} are named {}", quote(name)).into()),
        None => Ok(()),
    }
}
