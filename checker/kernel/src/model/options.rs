//! What a user may change about a model: its labels and its markings.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Bag, Language, MAX_LABEL_BYTES, Net, bag, pattern};
use crate::Problem;
use crate::meter::Meter;
use crate::text::{is_plain, normalise, quote};

/// A marking by place names.
pub type NamedMarking = Vec<(String, u32)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Options {
    /// Labels that become silent, named as before or after renaming.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hide: Vec<String>,
    /// All other labels become silent. These too are named as before or after renaming.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only: Option<Vec<String>>,
    /// Replaces the final markings.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub finals: Vec<NamedMarking>,
    /// `(old, new)`, all at once.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rename: Vec<(String, String)>,
    /// Replaces the initial marking.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub initial: Option<NamedMarking>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ignore_case: bool,
    /// Patterns that stand for labels in `hide`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hide_matching: Vec<String>,
}

impl Options {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The form in which labels are compared.
    pub fn fold(&self, label: &str) -> String {
        let label = normalise(label);
        if self.ignore_case { normalise(&label.to_uppercase().to_lowercase()) } else { label }
    }

    /// Hides and renames the labels of a net or a log.
    pub fn relabel<'a>(
        &self,
        labels: impl Iterator<Item = &'a mut Option<String>>,
    ) -> Result<(), Problem> {
        let hidden: HashSet<String> = self.hide.iter().map(|label| self.fold(label)).collect();
        let mut renamed = HashMap::new();
        for (old, new) in &self.rename {
            let new = self.fold(new);
            if renamed.insert(self.fold(old), new.clone()).is_some_and(|other| other != new) {
                return Err(format!("{} is renamed in two ways", quote(old)).into());
            }
        }
        let only = self.only.iter().flatten().map(|label| self.fold(label));
        let only: HashSet<String> = only.collect();
        let renamed_only: HashSet<_> = only.iter().filter_map(|old| renamed.get(old)).collect();
        let is_kept =
            |new: &String| self.only.is_none() || only.contains(new) || renamed_only.contains(new);
        let patterns: Vec<_> = self.hide_matching.iter().map(|text| self.fold(text)).collect();
        let work = Meter::new(1 << 32, "matching the labels");
        let is_shown = |label: &String| {
            !hidden.contains(label) && !patterns.iter().any(|p| pattern::matches(p, label, &work))
        };
        let mut bytes = 0;
        for label in labels {
            *label = (label.as_deref().map(|label| self.fold(label)))
                .filter(is_shown)
                .map(|label| renamed.get(&label).cloned().unwrap_or(label))
                .filter(|label| is_shown(label) && is_kept(label));
            work.spend(0)?;
            bytes += label.as_ref().map_or(0, String::len) as u64;
            if bytes > MAX_LABEL_BYTES {
                return Err(
                    format!("the labels have more than {MAX_LABEL_BYTES} bytes in all").into()
                );
            }
        }
        Ok(())
    }

    /// The well-formed net of the source, under these options.
    pub fn net_of<'a>(&self, source: &'a impl Language) -> Result<Cow<'a, Net>, Problem> {
        let mut net = source.plain_net()?;
        net.validate()?;
        self.apply(&mut net)?;
        Ok(net)
    }

    fn apply(&self, net: &mut Cow<Net>) -> Result<(), Problem> {
        let labels = || net.transitions.iter().flat_map(|t| t.label.as_deref());
        let fits = labels().map(str::len).sum::<usize>() as u64 <= MAX_LABEL_BYTES;
        if self.is_empty() && fits && labels().all(is_plain) {
            return Ok(());
        }
        let net = net.to_mut();
        self.relabel(net.transitions.iter_mut().map(|transition| &mut transition.label))?;
        if self.initial.is_none() && self.finals.is_empty() {
            return Ok(());
        }
        let numbers: HashMap<&str, u32> = net.places.iter().map(String::as_str).zip(0..).collect();
        if let Some(marking) = &self.initial {
            net.initial = resolve(marking, &numbers)?;
        }
        if !self.finals.is_empty() {
            let finals = self.finals.iter().map(|marking| resolve(marking, &numbers));
            net.finals = finals.collect::<Result<_, _>>()?;
        }
        Ok(())
    }
}

fn resolve(marking: &NamedMarking, numbers: &HashMap<&str, u32>) -> Result<Bag, Problem> {
    let entry = |(name, count): &(String, u32)| match numbers.get(name.as_str()) {
        Some(&place) => Ok((place, *count)),
        None => {
            Err(format!("the given marking names {}, which is not a place", quote(name)).into())
        }
    };
    let entries = marking.iter().map(entry).collect::<Result<Vec<_>, Problem>>()?;
    bag(entries).ok_or_else(|| "a token count is too large".into())
}
