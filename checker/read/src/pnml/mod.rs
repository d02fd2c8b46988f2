//! The reader of place/transition PNML, in the dialects of `spec/pnml.md`.

mod annotation;
mod graph;
mod label;
mod marking;

pub use marking::{NO_FINAL_MARKING, NO_INITIAL_MARKING};

use self::annotation::Counts;
use self::graph::{Arc, Graph};
use super::xml::{self, Node};
use super::{Input, InputError};
use crate::{CaveatKind, Warning};
use pomcert_kernel::Problem;
use pomcert_kernel::model::{Bag, MAX_NODES, Net, Transition, bag};
use pomcert_kernel::text::{count, quote};

pub fn read(input: &Input, warnings: &mut Vec<Warning>) -> Result<Net, InputError> {
    let document = xml::parse(input)?;
    let element = only_net(input, document.root_element())?;
    let mut counts = Counts::new(input);
    let graph = Graph::read(input, element, &mut counts, warnings)?;
    let places = graph.places.iter().map(|place| place.name.clone()).collect();
    let mut net = Net { places, ..Net::default() };
    for (step, label) in graph.steps.iter().zip(label::labels(element, &graph, warnings)) {
        let fault = |cause: &str| {
            xml::error(input, step.element, format!("transition {} {cause}", quote(&step.name)))
        };
        let total = |arcs: &[Arc]| -> Result<Bag, InputError> {
            bag(arcs.iter().copied()).ok_or_else(|| fault("has too large a weight"))
        };
        let (inputs, outputs) = (total(&step.inputs)?, total(&step.outputs)?);
        let transition = Transition { name: step.name.clone(), label, inputs, outputs };
        match annotation::kind(step.element).as_deref() {
            Some("xor") => {
                add_alternatives(&mut net, &transition).map_err(|why| fault(&why.message))?
            }
            _ => net.transitions.push(transition),
        }
    }
    marking::read(input, element, &graph, &mut counts, &mut net, warnings)?;
    warn_of_ignored(&graph, warnings);
    warn_of_channels(element, warnings);
    net.validate().map_err(|cause| input.error(cause))?;
    Ok(net)
}

fn only_net<'a, 'i>(input: &Input, root: Node<'a, 'i>) -> Result<Node<'a, 'i>, InputError> {
    if xml::name(root) == "net" {
        return Ok(root);
    }
    let modules = xml::children(root, "module").flat_map(|module| xml::children(module, "net"));
    let has_own = xml::child(root, "net").is_some();
    let mut nets = xml::children(root, "net").chain(modules.filter(|_| !has_own));
    match (nets.next(), nets.next()) {
        (Some(net), None) => Ok(net),
        (None, _) => Err(xml::error(input, root, "the file holds no `net` element")),
        (_, Some(second)) => {
            Err(xml::error(input, second, "the file holds several nets; keep one in each file"))
        }
    }
}

/// Yasper's XOR transition takes from one of its inputs and gives to one of its outputs.
fn add_alternatives(net: &mut Net, xor: &Transition) -> Result<(), Problem> {
    let choices = xor.inputs.len().saturating_mul(xor.outputs.len());
    let bytes = xor.name.len() + xor.label.as_ref().map_or(0, String::len);
    if choices == 0 {
        return Err("is an XOR without an input or without an output".into());
    } else if choices > MAX_NODES.saturating_sub(net.transitions.len()) || bytes > 1000 {
        return Err("is an XOR with too many alternatives or too long a name".into());
    }
    let pairs = xor.inputs.iter().flat_map(|&from| xor.outputs.iter().map(move |&to| (from, to)));
    net.transitions.extend(pairs.zip(1..).map(|((from, to), number)| Transition {
        name: format!("{}/{number}", xor.name),
        label: xor.label.clone(),
        inputs: vec![from],
        outputs: vec![to],
    }));
    Ok(())
}

/// The Petri Net API wraps a net in a module, with its ports and final markings.
fn module_of<'a, 'i>(net: Node<'a, 'i>) -> Option<Node<'a, 'i>> {
    net.parent_element().filter(|&parent| xml::name(parent) == "module")
}

fn warn_of_channels(net: Node, warnings: &mut Vec<Warning>) {
    let ports = module_of(net).and_then(|module| xml::child(module, "ports"));
    let is_channel = |&node: &Node| matches!(xml::name(node), "input" | "output" | "synchronous");
    if let n @ 1.. = ports.iter().flat_map(Node::descendants).filter(is_channel).count() {
        let text = format!("ignoring {} of the ports, which may add runs", count(n, "channel"));
        warnings.push(CaveatKind::DroppedFlow.warning(text));
    }
}

fn warn_of_ignored(graph: &Graph, warnings: &mut Vec<Warning>) {
    let mut warn = |kind: CaveatKind, what: &str, has: fn(Node) -> bool| {
        let n = graph.steps.iter().filter(|step| has(step.element)).count();
        if n > 0 {
            let transitions = count(n, "transition");
            warnings.push(
                kind.warning(format!("ignoring the {what} of {transitions}, which may add runs")),
            );
        }
    };
    warn(CaveatKind::IgnoredCondition, "data guards", annotation::has_guard);
    warn(CaveatKind::IgnoredTimer, "timing and priorities", annotation::has_timing);
}
