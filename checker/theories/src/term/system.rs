//! Nets and rules as values: the token game and double-pushout rewriting.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use super::Fault;
use pomcert_kernel::text::quote;

/// A number for each of some places.
pub type Counts = BTreeMap<String, u64>;

/// A marked place/transition net. No place has the name of a transition.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct System {
    /// Every place, with its tokens.
    pub places: Counts,
    /// The inputs and the outputs of each transition, with no zero weight.
    pub transitions: BTreeMap<String, [Counts; 2]>,
}

/// Sends each place of the source to a place of the target, and each transition to a transition.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Morphism {
    pub map: BTreeMap<String, String>,
    pub source: Arc<System>,
    pub target: Arc<System>,
}

/// `kept` is a part of both `left` and `right`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    pub left: Arc<System>,
    pub kept: Arc<System>,
    pub right: Arc<System>,
}

impl System {
    pub fn nodes(&self) -> impl Iterator<Item = &String> {
        self.places.keys().chain(self.transitions.keys())
    }

    pub fn has(&self, node: &str) -> bool {
        self.places.contains_key(node) || self.transitions.contains_key(node)
    }

    /// A measure of the work to copy or compare it.
    pub fn weight(&self) -> usize {
        let arcs = self.transitions.values().flatten().flat_map(Counts::keys);
        self.nodes().chain(arcs).map(|name| 1 + name.len() / 8).sum()
    }

    /// Whether the other has all these places with the same tokens, and all these transitions.
    pub fn is_part_of(&self, other: &Self) -> bool {
        self.places.iter().all(|(name, tokens)| other.places.get(name) == Some(tokens))
            && self.transitions.iter().all(|(name, arcs)| other.transitions.get(name) == Some(arcs))
    }

    pub fn enables(&self, transition: &str) -> bool {
        self.transitions.get(transition).is_some_and(|[inputs, _]| {
            inputs.iter().all(|(place, weight)| self.places.get(place) >= Some(weight))
        })
    }

    /// `None` if the transition is not enabled.
    pub fn fire(&self, transition: &str) -> Result<Option<Self>, Fault> {
        let arcs = self.transitions.get(transition).filter(|_| self.enables(transition));
        let Some([inputs, outputs]) = arcs else { return Ok(None) };
        let mut after = self.clone();
        for (place, tokens) in &mut after.places {
            let weight = |arcs: &Counts| arcs.get(place).copied().unwrap_or(0);
            *tokens =
                (*tokens - weight(inputs)).checked_add(weight(outputs)).ok_or(Fault::Overflow)?;
        }
        Ok(Some(after))
    }

    /// The union, unless a name occurs in both.
    pub fn coproduct(&self, other: &Self) -> Option<Self> {
        if other.nodes().any(|node| self.has(node)) {
            return None;
        }
        let mut union = self.clone();
        union.places.extend(other.places.clone());
        union.transitions.extend(other.transitions.clone());
        Some(union)
    }
}

impl Rule {
    pub fn is_applicable(&self, at: &Morphism) -> bool {
        self.context(at).is_some()
    }

    /// The pushout complement: the target of the match, less what the rule deletes.
    fn context(&self, at: &Morphism) -> Option<System> {
        let injective = at.map.values().collect::<BTreeSet<_>>().len() == at.map.len();
        if at.source != self.left || !injective {
            return None;
        }
        let mut context = System::clone(&at.target);
        for (name, arcs) in &self.left.transitions {
            let image = at.map.get(name)?;
            if *context.transitions.get(image)? != renamed(arcs, &at.map)? {
                return None;
            } else if !self.kept.has(name) {
                context.transitions.remove(image);
            }
        }
        for (name, tokens) in &self.left.places {
            let image = at.map.get(name)?;
            let enough = match self.kept.has(name) {
                true => context.places.get(image)? >= tokens,
                false => context.places.remove(image)? == *tokens,
            };
            if !enough {
                return None;
            }
        }
        let mut touched = context.transitions.values().flatten().flat_map(Counts::keys);
        touched.all(|place| context.places.contains_key(place)).then_some(context)
    }

    /// The double pushout, if the rule is applicable.
    pub fn transform(&self, at: &Morphism) -> Option<System> {
        let mut result = self.context(at)?;
        let added: BTreeSet<_> = self.right.nodes().filter(|node| !self.kept.has(node)).collect();
        let mut names = at.map.clone();
        let fresh = fresh_names(result.nodes(), added.iter().copied());
        names.extend(added.iter().copied().cloned().zip(fresh));
        for node in added {
            let name = names.get(node)?.clone();
            match self.right.transitions.get(node) {
                Some(arcs) => drop(result.transitions.insert(name, renamed(arcs, &names)?)),
                None => drop(result.places.insert(name, *self.right.places.get(node)?)),
            }
        }
        Some(result)
    }
}

fn renamed(arcs: &[Counts; 2], names: &BTreeMap<String, String>) -> Option<[Counts; 2]> {
    let side = |counts: &Counts| -> Option<Counts> {
        counts.iter().map(|(place, &weight)| Some((names.get(place)?.clone(), weight))).collect()
    };
    Some([side(&arcs[0])?, side(&arcs[1])?])
}

/// Names for new nodes beside the old ones: their own, or on a clash the first free one of
/// `name_1`, `name_2` and so on.
pub fn fresh_names<'a>(
    old: impl Iterator<Item = &'a String>,
    new: impl Iterator<Item = &'a String> + Clone,
) -> Vec<String> {
    let old: BTreeSet<_> = old.collect();
    let mut taken: BTreeSet<String> = old.iter().copied().chain(new.clone()).cloned().collect();
    let mut fresh = |name: &String| {
        let mut candidates = (1u64..).map(|suffix| format!("{name}_{suffix}"));
        candidates.find(|candidate| taken.insert(candidate.clone())).unwrap_or_default()
    };
    new.map(|name| if old.contains(name) { fresh(name) } else { name.clone() }).collect()
}

/// The sizes and the tokens; arcs are left out.
impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = pomcert_kernel::text::count(self.places.len(), "place");
        write!(
            f,
            "<{places}, {};",
            pomcert_kernel::text::count(self.transitions.len(), "transition")
        )?;
        for (place, tokens) in &self.places {
            match tokens {
                0 => {}
                1 => write!(f, " {}", quote(place))?,
                _ => write!(f, " {tokens}*{}", quote(place))?,
            }
        }
        f.write_str(">")
    }
}

impl fmt::Display for Morphism {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pair = |(from, to): (&String, &String)| format!("{} -> {}", quote(from), quote(to));
        write!(f, "<{}>", self.map.iter().map(pair).collect::<Vec<_>>().join(", "))
    }
}
