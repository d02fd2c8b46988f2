//! The elements of a diagram that the places and transitions of its net stand for.
//!
//! The net has nothing for a node that only passes a token on. So the way of a token from one
//! element to the next is looked for in the diagram.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use pomcert_kernel::model::{Bag, Net};
use pomcert_read::bpmn::{Origin, Origins};

use super::elements::{Elements, Kind};

/// The most elements that are looked at for one way.
const MAX_VISITS: usize = 500;

pub struct Trail {
    elements: Elements,
    /// Where the tokens of each place are shown. Bookkeeping is not.
    places: Vec<Option<usize>>,
    /// The element of each transition, and whether the source gives it a label.
    transitions: Vec<(Option<usize>, bool)>,
    /// The activities that are actions. No token passes them unseen.
    actions: HashSet<usize>,
}

impl Trail {
    pub(super) fn new(elements: Elements, origins: &Origins, net: &Net) -> Self {
        let find = |id: &Option<String>| elements.find(id.as_ref()?);
        let place = |origin: &Origin| match find(&origin.flow) {
            _ if origin.is_helper => None,
            // The flows from an event-based gateway share one place.
            Some(flow) => (elements[flow].ends.map(|(source, _)| source))
                .filter(|&source| elements[source].tag == "eventBasedGateway")
                .or(Some(flow)),
            None => find(&origin.element).filter(|&e| elements[e].kind != Kind::Process),
        };
        let transitions = origins.transitions.iter().zip(&net.transitions).map(|(origin, t)| {
            (find(&origin.element).filter(|_| !origin.is_helper), t.label.is_some())
        });
        let transitions: Vec<_> = transitions.collect();
        let actions = transitions.iter().filter_map(|&(e, is_action)| e.filter(|_| is_action));
        let (actions, places) = (actions.collect(), origins.places.iter().map(place).collect());
        Self { elements, places, transitions, actions }
    }

    pub fn place(&self, place: u32) -> Option<usize> {
        self.places[place as usize]
    }

    pub fn transition(&self, transition: u32) -> Option<usize> {
        self.transitions[transition as usize].0
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.elements.find(id)
    }

    pub fn id(&self, element: usize) -> &str {
        &self.elements[element].id
    }

    /// The elements that tokens pass when the transition fires.
    pub fn passed(&self, net: &Net, transition: u32) -> Vec<usize> {
        let (own, is_action) = self.transitions[transition as usize];
        let t = &net.transitions[transition as usize];
        let shown = |bag: &Bag| Vec::from_iter(bag.iter().filter_map(|&(p, _)| self.place(p)));
        let (inputs, outputs) = (shown(&t.inputs), shown(&t.outputs));
        let mut passed = [&inputs[..], &outputs, own.as_slice()].concat();
        if let Some(own) = own {
            for &input in inputs.iter().filter(|&&input| self.elements[input].kind != Kind::Message)
            {
                passed.extend(
                    self.ways(input, |element| element == own).into_iter().take(1).flatten(),
                );
            }
            passed.extend(self.ways_to_ends(own, outputs.is_empty(), is_action));
        }
        for &output in outputs.iter().filter(|&&output| self.elements[output].kind != Kind::Message)
        {
            let from = own.or(inputs.first().copied());
            let way = from.and_then(|from| self.ways(from, |e| e == output).into_iter().next());
            passed.extend(way.unwrap_or_else(|| self.way_from_start(output)));
        }
        passed.retain(|element| {
            !self.actions.contains(element) || is_action && own == Some(*element)
        });
        passed
    }

    /// A token that is bound for an end has no place of its own.
    fn ways_to_ends(&self, from: usize, is_last: bool, is_action: bool) -> Vec<usize> {
        let node = &self.elements[from];
        let takes_all = node.tag == "parallelGateway" || is_action;
        if node.kind == Kind::Activity && !is_action || !takes_all && !is_last {
            return Vec::new();
        }
        let is_end = |e: usize| self.elements[e].tag == "endEvent" && self.is_idle(e);
        match self.ways(from, is_end) {
            ways if takes_all || ways.len() == 1 => ways.concat(),
            _ => Vec::new(),
        }
    }

    /// Backwards, as long as there is no choice.
    fn way_from_start(&self, to: usize) -> Vec<usize> {
        let before = |&element: &usize| match (
            &self.elements[element].incoming[..],
            self.elements[element].ends,
        ) {
            (_, Some((source, _))) => Some(source).filter(|&source| self.is_idle(source)),
            (&[flow], _) => Some(flow),
            _ => None,
        };
        std::iter::successors(Some(to), before).take(MAX_VISITS).collect()
    }

    /// A shortest way to each goal, through elements that only pass a token on.
    fn ways(&self, from: usize, is_goal: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let (mut queue, mut parents) = (vec![from], HashMap::from([(from, from)]));
        let (mut ways, mut done) = (Vec::new(), 0);
        while let Some(&element) = queue.get(done).filter(|_| done < MAX_VISITS) {
            done += 1;
            if is_goal(element) {
                let parent = |e: &usize| Some(parents[e]).filter(|_| *e != from);
                ways.push(std::iter::successors(Some(element), parent).collect());
            } else if element == from || self.is_idle(element) {
                for next in self.successors(element) {
                    if let Entry::Vacant(entry) = parents.entry(next) {
                        entry.insert(element);
                        queue.push(next);
                    }
                }
            }
        }
        ways
    }

    /// Whether a token may get past the element without a step of the net.
    fn is_idle(&self, number: usize) -> bool {
        let element = &self.elements[number];
        let is_join = element.tag == "parallelGateway" && element.incoming.len() > 1;
        !self.actions.contains(&number) && element.outgoing.len() <= 1 && !is_join
    }

    /// Along flows and links, and into and out of subprocesses and calls.
    fn successors(&self, number: usize) -> Vec<usize> {
        let (elements, element) = (&self.elements, &self.elements[number]);
        let is_link = |n: usize| elements[n].details.iter().any(|tag| tag.starts_with("link"));
        if let Some((_, target)) = element.ends {
            let callee =
                elements[target].reference.filter(|_| elements[target].tag == "callActivity");
            let inside = elements[callee.unwrap_or(target)].nodes.iter().copied();
            let starts = inside.filter(|&node| elements[node].tag == "startEvent");
            return [target].into_iter().chain(starts).collect();
        }
        match element.scope.map(|scope| (scope, &elements[scope])) {
            Some((_, scope)) if element.outgoing.is_empty() && is_link(number) => {
                let catches = |&n: &usize| is_link(n) && elements[n].name == element.name;
                scope.nodes.iter().copied().filter(catches).collect()
            }
            Some((n, scope)) if element.outgoing.is_empty() && scope.kind == Kind::Activity => {
                vec![n]
            }
            _ => element.outgoing.clone(),
        }
    }
}
