//! Which transitions are silent, and what the others are called.

use super::annotation::{self, is_true, tool, tool_data};
use super::graph::{Graph, Step};
use crate::Warning;
use crate::xml::{self, Node};
use pomcert_kernel::text::{count, normalise, quote};

/// The label of each transition.
pub(super) fn labels(net: Node, graph: &Graph, warnings: &mut Vec<Warning>) -> Vec<Option<String>> {
    let is_yasper = xml::attribute(net, "type").is_some_and(|kind| kind.contains("epnml"));
    let use_ids = !is_yasper && graph.steps.iter().all(|step| name(step.element).is_none());
    let centres: Vec<_> = graph.places.iter().map(|place| centre_of(place.element)).collect();
    let mut unnamed = Vec::new();
    let label = |step: &Step| {
        if is_marked_silent(step.element) || leaves_centre(step, &centres) {
            return None;
        }
        name(step.element).or_else(|| {
            unnamed.push(quote(&step.name).into_owned());
            Some(normalise(&step.name)).filter(|id| use_ids && !id.is_empty())
        })
    };
    let labels = graph.steps.iter().map(label).collect();
    if let Some(first) = unnamed.first() {
        warnings.push(if use_ids {
            "no transition has a name; taking the ids as labels".into()
        } else {
            let transitions = count(unnamed.len(), "unnamed transition");
            format!("taking {transitions} as silent (the first is {first})").into()
        });
    }
    labels
}

fn name(transition: Node) -> Option<String> {
    let mut name = annotation::value(transition, "name")?;
    if is_prom5(transition) {
        name = name.replace("\\n", " ");
    }
    Some(normalise(&name)).filter(|name| !name.is_empty())
}

fn is_prom5(transition: Node) -> bool {
    tool(transition, "ProM").any(|data| {
        xml::attribute(data, "activity").is_none()
            && xml::attribute(data, "version").is_some_and(|v| v.starts_with(['3', '4', '5']))
    })
}

fn is_marked_silent(transition: Node) -> bool {
    let invisible =
        |data| xml::attribute(data, "activity").is_some_and(|a| a.contains("$invisible$"));
    let property =
        |data| xml::attribute(data, "key") == Some("invisible") && is_true(&xml::text(data));
    tool(transition, "ProM").any(invisible)
        || tool_data(transition).any(property)
        || xml::attribute(transition, "invisible").is_some_and(is_true)
        || is_prom5(transition) && !tool_data(transition).any(|data| xml::name(data) == "logevent")
}

/// WoPeD stores an operator that both joins and splits as two rows of transitions around a centre
/// place. Both rows carry its name, but it is one action: the second row is silent.
fn leaves_centre(step: &Step, centres: &[Option<&str>]) -> bool {
    match (operator(step.element), &step.inputs[..]) {
        (Some(id), &[(place, _)]) => centres[place as usize] == Some(id),
        _ => false,
    }
}

fn centre_of<'a>(place: Node<'a, '_>) -> Option<&'a str> {
    operator(place).or_else(|| xml::attribute(place, "id")?.strip_prefix("CENTER_PLACE_"))
}

fn operator<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    xml::attribute(tool(node, "WoPeD").find_map(|data| xml::child(data, "operator"))?, "id")
}
