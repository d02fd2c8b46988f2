//! The user's own elements of a model, as opposed to the helper transitions of its translation.

use std::collections::{BTreeMap, HashSet};

use crate::Problem;
use crate::model::{Element, Language, Net, Options, Origin};

/// What the BPMN translation calls the silent transitions that belong to no node.
pub const HELPERS: [&str; 5] = ["start", "end", "complete", "throw", "discard"];

/// What the user wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Net,
    Diagram,
    /// An expression or a process tree.
    Tree,
}

impl Notation {
    pub fn of(source: &impl Language) -> Self {
        match source.origin() {
            Origin::Import(import) if import.format == "BPMN" => Self::Diagram,
            Origin::Import(_) | Origin::Expression(_) => Self::Tree,
            Origin::Net => Self::Net,
        }
    }
}

pub fn elements(source: &impl Language) -> Result<Vec<Element>, Problem> {
    let (notation, net) = (Notation::of(source), Options::default().net_of(source)?.into_owned());
    if let Origin::Import(import) = source.origin()
        && let Some(outline) = &import.outline
    {
        let mut listed = outline.elements.iter().flat_map(|element| &element.transitions);
        let fits = listed.all(|&t| (t as usize) < net.transitions.len())
            && (outline.guessing.is_sorted() && outline.spent.is_sorted());
        return fits.then(|| outline.elements.clone()).ok_or("the outline is malformed".into());
    } else if notation == Notation::Diagram {
        return Ok(nodes(&net));
    }
    let numbered = net.transitions.into_iter().zip(0..);
    let own = numbered.filter(|(t, _)| notation == Notation::Net || t.label.is_some());
    Ok(own
        .map(|(t, n)| Element {
            name: t.name,
            label: t.label,
            title: String::new(),
            transitions: vec![n],
        })
        .collect())
}

/// A transition's name without the number that tells it from others of its node.
pub fn stem(name: &str) -> &str {
    let is_numbered = |(_, number): &(&str, &str)| number.bytes().all(|b| b.is_ascii_digit());
    name.rsplit_once('.').filter(is_numbered).map_or(name, |(stem, _)| stem)
}

/// The nodes of an import without an outline. The transitions of a node are named `id`, `id.2`, `id.3`. An id that could be taken for a
/// helper's word or for another's numbered name stands in quotes.
pub fn nodes(net: &Net) -> Vec<Element> {
    let mut nodes = BTreeMap::<(&str, Option<&str>), Vec<u32>>::new();
    for (t, number) in net.transitions.iter().zip(0..) {
        nodes.entry((stem(&t.name), t.label.as_deref())).or_default().push(number);
    }
    // A task runs by its action, not by the silent steps around it.
    let tasks: HashSet<&str> =
        nodes.keys().filter_map(|(id, label)| label.and(Some(*id))).collect();
    let own = nodes
        .into_iter()
        .filter(|((id, label), _)| label.is_some() || !tasks.contains(id) && !HELPERS.contains(id));
    own.map(|((id, label), transitions)| Element {
        name: id.strip_prefix('"').and_then(|id| id.strip_suffix('"')).unwrap_or(id).into(),
        label: label.map(Into::into),
        title: String::new(),
        transitions,
    })
    .collect()
}
