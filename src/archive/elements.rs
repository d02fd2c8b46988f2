//! Says which elements differ between two readings of a diagram. The old file is gone, so all is
//! taken from the imports: from their outlines, and from the names in their nets.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::model::{Bag, Import};
use pomcert_kernel::soundness::{HELPERS, stem};
use pomcert_kernel::text::quote;

#[derive(Default)]
struct Element<'a> {
    /// Its kind, id and name.
    title: Option<&'a str>,
    labels: BTreeSet<&'a str>,
    /// For each of its steps, the elements at which it takes tokens and those at which it puts them.
    steps: BTreeSet<[Vec<&'a str>; 2]>,
}

type Elements<'a> = BTreeMap<&'a str, Element<'a>>;

/// One line for each element that is gone, new or changed.
pub fn changes(old: &Import, new: &Import) -> Vec<String> {
    // An old certificate may lack the outline, which knows more elements than the net.
    let outlined = old.outline.is_some() && new.outline.is_some();
    let (old, new) = (elements(old, outlined), elements(new, outlined));
    let only_in = |sign, these: &Elements, those: &Elements| -> Vec<String> {
        let ids = these.keys().filter(|id| !those.contains_key(*id));
        ids.map(|id| format!("{sign} {}", title(these, id))).collect()
    };
    let (mut retitled, mut rewired) = (Vec::new(), Vec::new());
    for (id, before, after) in old.iter().filter_map(|(id, e)| Some((*id, e, new.get(id)?))) {
        let (was, is) = (title(&old, id), title(&new, id));
        if before.labels != after.labels
            || before.title.zip(after.title).is_some_and(|(a, b)| a != b)
        {
            retitled.push(format!("~ {was} is now {is}"));
        }
        let (led, leads) = (before.successors(id), after.successors(id));
        let list = |words, ids: &BTreeSet<_>, others, all| {
            let titles: Vec<_> = ids.difference(others).map(|id: &&str| title(all, id)).collect();
            (!titles.is_empty()).then(|| format!("{words} {}", titles.join(", ")))
        };
        let ways = [
            list("now leads to", &leads, &led, &new),
            list("no longer leads to", &led, &leads, &old),
        ];
        let ways: Vec<_> = ways.into_iter().flatten().collect();
        if !ways.is_empty() {
            rewired.push(format!("~ {is} {}", ways.join(", and ")));
        } else if before.steps != after.steps && was == is {
            rewired.push(format!("~ {is} takes or passes on tokens in another way"));
        }
    }
    [only_in('-', &old, &new), only_in('+', &new, &old), retitled, rewired].concat()
}

impl<'a> Element<'a> {
    fn successors(&self, id: &str) -> BTreeSet<&'a str> {
        self.steps.iter().flat_map(|[_, to]| to).copied().filter(|other| *other != id).collect()
    }
}

fn title(elements: &Elements, id: &str) -> String {
    match elements.get(id).map(|element| (element.title, element.labels.first())) {
        Some((Some(title), _)) => title.into(),
        Some((None, Some(label))) => format!("{id} ({})", quote(label)),
        Some((None, None)) => id.into(),
        None => "the end".into(),
    }
}

fn elements(import: &Import, outlined: bool) -> Elements<'_> {
    let (net, mut all) = (&import.net, Elements::new());
    // A place at an element is named by its title, of which the id is the second word.
    let mut at = Vec::new();
    for name in net.places.iter().map(|name| stem(name)) {
        let id = name.split(' ').nth(1).filter(|_| !name.starts_with("not "));
        id.into_iter().for_each(|id| all.entry(id).or_default().title = Some(name));
        at.push(id.or((name == "sink").then_some("")));
    }
    let ids = |bag: &Bag| {
        let mut ids: Vec<_> =
            bag.iter().filter_map(|&(place, _)| *at.get(place as usize)?).collect();
        ids.sort_unstable();
        ids
    };
    for t in net.transitions.iter().filter(|t| !HELPERS.contains(&stem(&t.name))) {
        let element = all.entry(stem(&t.name).trim_matches('"')).or_default();
        element.labels.extend(t.label.as_deref());
        element.steps.insert([ids(&t.inputs), ids(&t.outputs)]);
    }
    for element in import.outline.iter().filter(|_| outlined).flat_map(|outline| &outline.elements)
    {
        all.entry(&element.name).or_default().title = Some(&element.title);
    }
    all
}
