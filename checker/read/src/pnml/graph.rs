//! The places, transitions and arcs of a `net` element, with pages, reference nodes and WoPeD
//! subprocesses resolved.

use std::collections::{HashMap, HashSet, VecDeque};

use super::annotation::{self, Counts};
use crate::xml::{self, Node};
use crate::{Input, InputError, Warning};
use pomcert_kernel::text::{count, quote};

/// A place and a weight.
pub(super) type Arc = (u32, u32);

pub(super) struct Place<'a, 'i> {
    pub element: Node<'a, 'i>,
    pub name: String,
}

pub(super) struct Step<'a, 'i> {
    pub element: Node<'a, 'i>,
    pub name: String,
    pub inputs: Vec<Arc>,
    pub outputs: Vec<Arc>,
}

#[derive(Default)]
pub(super) struct Graph<'a, 'i> {
    pub places: Vec<Place<'a, 'i>>,
    pub steps: Vec<Step<'a, 'i>>,
    /// The ids of the outermost net.
    ids: Ids<'a>,
}

#[derive(Clone, Copy)]
enum Target {
    Place(u32),
    Step(usize),
}

type Ids<'a> = HashMap<&'a str, Target>;

impl<'a, 'i> Graph<'a, 'i> {
    pub fn read(
        input: &Input,
        net: Node<'a, 'i>,
        counts: &mut Counts,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, InputError> {
        let mut reader = Reader {
            input,
            counts,
            graph: Self::default(),
            names: HashSet::new(),
            subnets: HashMap::new(),
            weightless: Vec::new(),
        };
        let ids = reader.add_net(net, None)?;
        reader.expand_subprocesses(warnings)?;
        if let Some(first) = reader.weightless.first() {
            let arcs = count(reader.weightless.len(), "arc");
            warnings
                .push(format!("taking {arcs} of weight 0 as no arc (the first is {first})").into());
        }
        Ok(Self { ids, ..reader.graph })
    }

    pub fn place(&self, id: &str) -> Option<u32> {
        match self.ids.get(id) {
            Some(&Target::Place(place)) => Some(place),
            _ => None,
        }
    }
}

struct Reader<'r, 'c, 'a, 'i> {
    input: &'r Input,
    counts: &'r mut Counts<'c>,
    graph: Graph<'a, 'i>,
    names: HashSet<String>,
    /// The nets of subprocesses that await expansion, by the id of their page.
    subnets: HashMap<&'a str, Node<'a, 'i>>,
    /// The ends of each arc of weight 0.
    weightless: Vec<String>,
}

/// The transition that a subprocess replaces: its name, and its places by id.
struct Host<'a> {
    name: String,
    ports: HashMap<&'a str, u32>,
}

impl<'a, 'i> Reader<'_, '_, 'a, 'i> {
    fn error(&self, node: Node, message: String) -> InputError {
        xml::error(self.input, node, message)
    }

    fn add_net(&mut self, net: Node<'a, 'i>, host: Option<&Host>) -> Result<Ids<'a>, InputError> {
        let (mut ids, mut references, mut arcs) = (Ids::new(), Vec::new(), Vec::new());
        for element in self.contents(net)? {
            match xml::name(element) {
                "place" | "transition" => {
                    let id = xml::required(self.input, element, "id")?;
                    if ids.contains_key(id) {
                        return Err(self.error(element, repeated(id)));
                    }
                    ids.insert(id, self.add_node(element, id, host)?);
                }
                "referencePlace" | "referenceTransition" => references.push(element),
                "arc" => arcs.push(element),
                name if name.ends_with("Arc") || name == "module" || name == "instance" => {
                    return Err(self.error(element, format!("`{name}` is not supported")));
                }
                _ => {}
            }
        }
        self.resolve(&references, &mut ids)?;
        arcs.into_iter().try_for_each(|arc| self.add_arc(arc, &ids))?;
        Ok(ids)
    }

    /// The elements of a net and of its pages, in document order.
    fn contents(&mut self, net: Node<'a, 'i>) -> Result<Vec<Node<'a, 'i>>, InputError> {
        let (mut contents, mut open) = (Vec::new(), vec![xml::elements(net)]);
        while let Some(siblings) = open.last_mut() {
            match siblings.next() {
                None => drop(open.pop()),
                Some(page) if xml::name(page) == "page" => {
                    for subnet in xml::children(page, "net") {
                        let id = xml::required(self.input, page, "id")?;
                        if self.subnets.insert(id, subnet).is_some() {
                            return Err(self.error(page, repeated(id)));
                        }
                    }
                    open.push(xml::elements(page));
                }
                Some(element) => contents.push(element),
            }
        }
        Ok(contents)
    }

    fn add_node(
        &mut self,
        element: Node<'a, 'i>,
        id: &str,
        host: Option<&Host>,
    ) -> Result<Target, InputError> {
        let is_place = xml::name(element) == "place";
        if let Some(&port) = host.and_then(|host| host.ports.get(id)).filter(|_| is_place) {
            return Ok(Target::Place(port));
        }
        self.refuse_colours(element)?;
        let name = match host {
            Some(host) if self.names.contains(id) => format!("{}/{id}", host.name),
            _ => id.to_owned(),
        };
        self.names.insert(name.clone());
        if !is_place {
            self.graph.steps.push(Step { element, name, inputs: vec![], outputs: vec![] });
            return Ok(Target::Step(self.graph.steps.len() - 1));
        }
        if let Some(capacity @ 1..) = self.counts.of(element, "capacity")? {
            let id = quote(id);
            let message =
                format!("place {id} has capacity {capacity}; capacities are not supported");
            return Err(self.error(element, message));
        }
        self.graph.places.push(Place { element, name });
        Ok(Target::Place(self.graph.places.len() as u32 - 1))
    }

    fn refuse_colours(&self, element: Node) -> Result<(), InputError> {
        let is_coloured = |&part: &Node| {
            matches!(xml::name(part), "hlinitialMarking" | "hlinscription")
                || xml::child(part, "structure").is_some() && xml::name(part) != "toolspecific"
        };
        match xml::elements(element).find(is_coloured) {
            Some(part) => Err(self.error(
                part,
                "this belongs to a coloured net, but the net's type is not `symmetricnet`".into(),
            )),
            None => Ok(()),
        }
    }

    /// Gives each reference node the target at the end of its chain.
    fn resolve(&self, references: &[Node<'a, 'i>], ids: &mut Ids<'a>) -> Result<(), InputError> {
        let mut waiting: HashMap<&str, Vec<Node>> = HashMap::new();
        for &reference in references {
            waiting
                .entry(xml::required(self.input, reference, "ref")?)
                .or_default()
                .push(reference);
        }
        let targets = references.iter().filter_map(|&reference| xml::attribute(reference, "ref"));
        let mut known: VecDeque<_> = targets.filter_map(|id| Some((id, *ids.get(id)?))).collect();
        while let Some((id, target)) = known.pop_front() {
            for reference in waiting.remove(id).unwrap_or_default() {
                let alias = xml::required(self.input, reference, "id")?;
                if matches!(target, Target::Place(_)) != (xml::name(reference) == "referencePlace")
                {
                    let message = format!("{} refers to a node of the other kind", quote(alias));
                    return Err(self.error(reference, message));
                } else if ids.insert(alias, target).is_some() {
                    return Err(self.error(reference, repeated(alias)));
                }
                known.push_back((alias, target));
            }
        }
        match waiting.into_values().flatten().min() {
            Some(left) => Err(self.error(left, "this reference leads to no node".into())),
            None => Ok(()),
        }
    }

    fn add_arc(&mut self, arc: Node, ids: &Ids) -> Result<(), InputError> {
        let input = self.input;
        let source = xml::required(input, arc, "source")?;
        let target = xml::required(input, arc, "target")?;
        let fault = |cause: &str| {
            let id =
                xml::attribute(arc, "id").map_or(String::new(), |id| format!(" {}", quote(id)));
            let (source, target) = (quote(source), quote(target));
            xml::error(input, arc, format!("the arc{id} from {source} to {target} {cause}"))
        };
        let both_ways = match annotation::kind(arc).as_deref() {
            None => false,
            Some("biflow") => true,
            Some(kind) => {
                return Err(fault(&format!(
                    "has the kind `{kind}`; {kind} arcs are not supported"
                )));
            }
        };
        self.refuse_colours(arc)?;
        let weight = self.counts.of(arc, "weight")?.or(self.counts.of(arc, "inscription")?);
        let weight = weight.unwrap_or(1);
        let end = |id| {
            ids.get(id).ok_or_else(|| fault(&format!("names {}, which is no node", quote(id))))
        };
        let (place, step, consumes) = match (*end(source)?, *end(target)?) {
            (Target::Place(place), Target::Step(step)) => (place, step, true),
            (Target::Step(step), Target::Place(place)) => (place, step, false),
            (Target::Place(_), _) => return Err(fault("joins two places")),
            (Target::Step(_), _) => return Err(fault("joins two transitions")),
        };
        if weight == 0 {
            self.weightless.push(format!("from {} to {}", quote(source), quote(target)));
            return Ok(());
        }
        let step = &mut self.graph.steps[step];
        step.inputs.extend((consumes || both_ways).then_some((place, weight)));
        step.outputs.extend((!consumes || both_ways).then_some((place, weight)));
        Ok(())
    }

    /// Replaces each subprocess by its net, which repeats the ids of the places around it.
    fn expand_subprocesses(&mut self, warnings: &mut Vec<Warning>) -> Result<(), InputError> {
        let (mut next, mut replaced) = (0, HashSet::new());
        while let Some(step) = self.graph.steps.get(next) {
            next += 1;
            let element = step.element;
            let id = |node| xml::attribute(node, "id").unwrap_or_default();
            let subnet = self.subnets.remove(id(element));
            let has_steps = |net: &Node| net.descendants().any(|n| xml::name(n) == "transition");
            let Some(subnet) = subnet.filter(has_steps) else {
                if is_subprocess(element) {
                    let name = quote(&step.name);
                    warnings.push(
                        format!("the subprocess {name} is empty; it counts as one action").into(),
                    );
                }
                continue;
            };
            let around = step.inputs.iter().chain(&step.outputs);
            let port = |&(place, _): &Arc| (id(self.graph.places[place as usize].element), place);
            let host = Host { name: step.name.clone(), ports: around.map(port).collect() };
            let plain = matches!((&step.inputs[..], &step.outputs[..]), ([(_, 1)], [(_, 1)]));
            let ids = self.add_net(subnet, Some(&host))?;
            if !plain || !host.ports.keys().all(|id| matches!(ids.get(id), Some(Target::Place(_))))
            {
                let message = format!(
                    "the subprocess {} needs one input and one output place, both in its net",
                    quote(&host.name)
                );
                return Err(self.error(element, message));
            }
            replaced.insert(element.id());
        }
        self.graph.steps.retain(|step| !replaced.contains(&step.element.id()));
        if let Some(&unused) = self.subnets.values().min() {
            return Err(self.error(unused, "this net belongs to no subprocess transition".into()));
        }
        Ok(())
    }
}

fn is_subprocess(transition: Node) -> bool {
    annotation::tool_data(transition)
        .any(|data| xml::name(data) == "subprocess" && annotation::is_true(&xml::text(data)))
}

fn repeated(id: &str) -> String {
    format!("the id {} is used twice", quote(id))
}
