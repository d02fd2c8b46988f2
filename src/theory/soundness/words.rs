//! Names places and transitions as the user's model does.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use pomcert_kernel::firing::tokens;
use pomcert_kernel::model::{Net, Transition};
use pomcert_kernel::soundness::{Element, Notation, elements, nodes};
use pomcert_theories::model::Source;

use super::failure::minus;
use crate::story::words::{action, listed, literal, spaced};

/// A transition that cannot fire for want of tokens on these places.
pub struct Wait {
    pub sentence: String,
    pub transition: u32,
    pub places: Vec<u32>,
}

pub struct Words<'a> {
    net: &'a Net,
    notation: Notation,
    elements: Vec<Element>,
    /// By transition, the position of its element.
    owners: HashMap<u32, usize>,
    places: HashSet<&'a str>,
    /// By place, the transitions that put tokens there.
    producers: Vec<Vec<u32>>,
    /// Labels of more than one transition.
    shared: HashSet<&'a str>,
}

impl<'a> Words<'a> {
    pub fn new(net: &'a Net, source: &Source) -> Self {
        // A transition may stand for several elements of an outline, but is named after one.
        let elements = match source {
            Source::Import(import) if import.outline.is_some() => nodes(&import.net),
            _ => elements(source).unwrap_or_default(),
        };
        let owned = elements.iter().enumerate();
        let owners = owned.flat_map(|(n, e)| e.transitions.iter().map(move |&t| (t, n))).collect();
        let mut producers = vec![Vec::new(); net.places.len()];
        for (t, number) in net.transitions.iter().zip(0..) {
            t.outputs.iter().for_each(|&(place, _)| producers[place as usize].push(number));
        }
        let mut seen = HashSet::new();
        let labels = net.transitions.iter().filter_map(|t| t.label.as_deref());
        let shared = labels.filter(|label| !seen.insert(*label)).collect();
        let places = net.places.iter().map(String::as_str).collect();
        Self { net, notation: Notation::of(source), elements, owners, places, producers, shared }
    }

    /// A transition of a net by its label if that tells which it is; else only the actions.
    fn step(&self, number: u32) -> Option<&String> {
        let t = &self.net.transitions[number as usize];
        Some(match self.notation {
            Notation::Net => {
                t.label.as_ref().filter(|l| !self.shared.contains(l.as_str())).unwrap_or(&t.name)
            }
            _ => self.elements[*self.owners.get(&number)?].label.as_ref()?,
        })
    }

    /// The steps that have a name.
    pub fn run(&self, run: &[u32]) -> Vec<String> {
        run.iter().filter_map(|&t| self.step(t).cloned()).collect()
    }

    pub fn after(&self, run: &[u32]) -> String {
        match (run.iter().rev().find_map(|&t| self.step(t)), run) {
            (Some(last), _) => format!("after {}", action(last)),
            (None, []) => "at its start".into(),
            (None, _) => "before any action".into(),
        }
    }

    pub fn element(&self, element: &Element) -> String {
        let Element { name, label, title, transitions } = element;
        match (self.notation, label) {
            (Notation::Net, _) => {
                format!("transition {}", action(self.step(transitions[0]).unwrap_or(name)))
            }
            (Notation::Tree, _) => format!("action {}", action(label.as_ref().unwrap_or(name))),
            (Notation::Diagram, _) => {
                let is_own = |place: &&String| place.split(' ').nth(1) == Some(name);
                let title = Some(title).filter(|title| !title.is_empty());
                let title = title.or_else(|| self.net.places.iter().find(is_own));
                let kind = title.and_then(|title| title.split(' ').next()).unwrap_or_default();
                match label.as_ref().filter(|_| !kind.ends_with("Event") && kind != "sequenceFlow")
                {
                    Some(label) => format!("task {}", action(label)),
                    None => title.map_or(format!("element {}", literal(name)), |t| self.titled(t)),
                }
            }
        }
    }

    /// The elements that these transitions belong to.
    pub fn elements(&self, transitions: &[u32]) -> Vec<String> {
        let owners: BTreeSet<_> = transitions.iter().filter_map(|t| self.owners.get(t)).collect();
        let mut owners = Vec::from_iter(owners);
        owners.sort_by_key(|&&n| self.elements[n].label.is_none());
        owners.into_iter().take(1_000).map(|&n| self.element(&self.elements[n])).collect()
    }

    /// A diagram's places are named after the node that they lead to, and numbered if it has several.
    fn node(&self, place: u32) -> &'a str {
        let name = self.net.places[place as usize].as_str();
        let is_copy =
            |(stem, n): &(&str, &str)| n.parse::<u32>().is_ok() && self.places.contains(stem);
        name.rsplit_once('.').filter(is_copy).map_or(name, |(stem, _)| stem)
    }

    /// A node of a diagram by its kind and name. A gateway without a name goes by the actions around it.
    fn titled(&self, title: &str) -> String {
        let is_bare = title.split_once(' ').is_some_and(|(tag, _)| tag.ends_with("Gateway"))
            && !title.ends_with(')');
        let own: Vec<_> = (0..self.net.places.len() as u32)
            .filter(|&p| is_bare && self.node(p) == title)
            .collect();
        let sides = [("after", false), ("before", true)].into_iter();
        let near = sides.filter_map(|(word, forward)| {
            Some(format!("{word} {}", action(self.nearest_action(&own, forward)?)))
        });
        match (Vec::from_iter(near), title.split_once(' ')) {
            (near, Some((tag, _))) if !near.is_empty() => {
                format!("the {} {}", spaced(tag), near.join(" and "))
            }
            _ => in_words(title),
        }
    }

    /// The first action on the ways from these places, or on the ways to them.
    fn nearest_action(&self, places: &[u32], forward: bool) -> Option<&'a str> {
        const MAX_STEPS: usize = 4;
        let mut places: HashSet<u32> = places.iter().copied().collect();
        for _ in 0..MAX_STEPS {
            let ends = |t: &'a Transition| {
                if forward { (&t.inputs, &t.outputs) } else { (&t.outputs, &t.inputs) }
            };
            let touching = self
                .net
                .transitions
                .iter()
                .filter(|t| ends(t).0.iter().any(|(p, _)| places.contains(p)));
            if let Some(label) = touching.clone().find_map(|t| t.label.as_deref()) {
                return Some(label);
            }
            places = touching
                .flat_map(|t| ends(t).1)
                .map(|&(p, _)| p)
                .filter(|&p| self.is_real(p))
                .collect();
        }
        None
    }

    /// Whether a token there is one of the diagram's, and not the bookkeeping of its net.
    fn is_real(&self, place: u32) -> bool {
        let kind = self.node(place).split_once(' ').map(|(kind, _)| kind);
        self.notation != Notation::Diagram || kind.is_some_and(|kind| kind != "not")
    }

    /// `a token on p and 2 tokens on q`.
    pub fn tokens(&self, marking: &[(u32, u32)]) -> String {
        let item = |&(place, count): &(u32, u32)| {
            let amount = if count == 1 { "a token".into() } else { format!("{count} tokens") };
            match self.notation {
                Notation::Diagram => format!("{amount} at {}", self.titled(self.node(place))),
                _ => format!("{amount} on {}", action(&self.net.places[place as usize])),
            }
        };
        let real = marking.iter().filter(|&&(place, _)| self.is_real(place));
        // A token at a process only says that it runs, which those inside it say too.
        let (pools, inside): (Vec<_>, Vec<_>) = real.partition(|&&(place, _)| {
            self.notation == Notation::Diagram && self.node(place).starts_with("process ")
        });
        let shown = if inside.is_empty() { pools } else { inside };
        Some(listed(shown.into_iter().map(item).collect(), "and"))
            .filter(|text| !text.is_empty())
            .unwrap_or("no token".into())
    }

    /// What each of the transitions waits for at the marking.
    pub fn waits(&self, marking: &[(u32, u32)], transitions: &[u32]) -> Vec<Wait> {
        let mut waits = BTreeMap::<String, (u32, Vec<u32>, BTreeSet<String>)>::new();
        for &number in transitions.iter().take(10_000) {
            let inputs = &self.net.transitions[number as usize].inputs;
            for (place, count) in minus(inputs, marking) {
                let wait = match self.notation {
                    Notation::Diagram => self.wait_of_node(marking, number, place),
                    Notation::Net => self.wait_of_transition(number, place, count),
                    Notation::Tree => None,
                };
                if let Some((who, what)) = wait {
                    let wait =
                        waits.entry(who).or_insert_with(|| (number, Vec::new(), BTreeSet::new()));
                    wait.1.push(place);
                    wait.2.insert(what);
                }
            }
        }
        // A node goes on with any one message, but a join needs all of its flows.
        let wait = |(who, (transition, places, what)): (String, (_, _, BTreeSet<String>))| {
            let is_choice = what.iter().all(|text| text.starts_with("the message "));
            let what = listed(what.into_iter().collect(), if is_choice { "or" } else { "and" });
            Wait { sentence: format!("{who} waits for {what}"), transition, places }
        };
        waits.into_iter().map(wait).collect()
    }

    fn wait_of_transition(&self, number: u32, place: u32, count: u32) -> Option<(String, String)> {
        let mut what = self.tokens(&[(place, count)]);
        if self.producers[place as usize].is_empty() {
            what += " (no transition puts one there)";
        }
        Some((format!("transition {}", action(self.step(number)?)), what))
    }

    fn wait_of_node(
        &self,
        marking: &[(u32, u32)],
        number: u32,
        place: u32,
    ) -> Option<(String, String)> {
        let is_message = |place: u32| self.node(place).starts_with("messageFlow ");
        let inputs = self.net.transitions[number as usize].inputs.iter().map(|&(place, _)| place);
        let mut arrived =
            inputs.filter(|&p| tokens(marking, p) > 0 && self.is_real(p) && !is_message(p));
        arrived.next()?;
        let node = self.titled(self.node(place));
        if let present @ 1.. = tokens(marking, place)
            && self.is_real(place)
        {
            let needed = tokens(&self.net.transitions[number as usize].inputs, place);
            return Some((node, format!("{needed} tokens to start, and has {present}")));
        }
        let sources = self.elements(&self.producers[place as usize]);
        let source = if sources.is_empty() { "the start".into() } else { listed(sources, "or") };
        if is_message(place) {
            let waiting = self.elements(&[number]).pop()?;
            let is_known =
                self.producers[place as usize].iter().any(|t| self.owners.contains_key(t));
            let message = if is_known { format!("message from {source}") } else { node };
            return Some((waiting, format!("the {message}")));
        }
        self.node(place).split(' ').next()?.ends_with("Gateway").then(|| {
            (
                node,
                match source.starts_with("sequence flow") {
                    true => format!("the {source}"),
                    false => format!("the flow from {source}"),
                },
            )
        })
    }
}

/// A diagram's place is called `parallelGateway id (name)`, which is ``parallel gateway `name` ``.
/// The id tells only what has no name.
fn in_words(place: &str) -> String {
    let Some((tag, rest)) = place.split_once(' ') else { return literal(place) };
    let kind = spaced(tag);
    match rest.split_once(" (").and_then(|(_, name)| name.strip_suffix(')')) {
        Some(name) => {
            let quoted = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
            format!(
                "{kind} {}",
                action(&quoted.unwrap_or(name).replace("\\\"", "\"").replace("\\\\", "\\"))
            )
        }
        None => format!("{kind} {}", literal(rest)),
    }
}
