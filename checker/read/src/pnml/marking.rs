//! The initial and final markings: as the file gives them, or else as a workflow net implies.

use super::annotation::{self, Counts};
use super::graph::Graph;
use crate::xml::{self, Node};
use crate::{CaveatKind, Input, InputError, Warning};
use pomcert_kernel::model::{Bag, Net, bag};
use pomcert_kernel::text::quote;

/// How the warnings about a missing marking begin.
pub const NO_INITIAL_MARKING: &str = "no initial marking is given";
pub const NO_FINAL_MARKING: &str = "no final marking is given";

pub(super) fn read(
    input: &Input,
    element: Node,
    graph: &Graph,
    counts: &mut Counts,
    net: &mut Net,
    warnings: &mut Vec<Warning>,
) -> Result<(), InputError> {
    net.initial = on_places(graph, counts, "initialMarking")?;
    let holders = element.descendants().filter(|&node| xml::name(node) == "finalmarkings");
    for marking in holders.flat_map(|holder| xml::children(holder, "marking")) {
        net.finals.push(listed(input, marking, graph, counts)?);
    }
    let beside =
        super::module_of(element).into_iter().flat_map(|m| xml::children(m, "finalmarkings"));
    for marking in beside.flat_map(|holder| xml::children(holder, "marking")) {
        net.finals.extend(Some(listed(input, marking, graph, counts)?).filter(|m| !m.is_empty()));
    }
    // Our own files say that an empty or absent marking is meant as it stands.
    if annotation::tool(element, "pomcert").any(|data| xml::child(data, "exactMarkings").is_some())
    {
        return Ok(());
    }
    if net.finals.iter().all(Vec::is_empty) {
        let marking = on_places(graph, counts, "finalMarking")?;
        net.finals = if marking.is_empty() { vec![] } else { vec![marking] };
    }
    complete(net, warnings);
    Ok(())
}

/// The marking that an annotation of the places gives.
fn on_places(graph: &Graph, counts: &mut Counts, annotation: &str) -> Result<Bag, InputError> {
    let mut marking = Bag::new();
    for (place, number) in graph.places.iter().zip(0..) {
        if let Some(tokens @ 1..) = counts.of(place.element, annotation)? {
            marking.push((number, tokens));
        }
    }
    Ok(marking)
}

fn listed(
    input: &Input,
    marking: Node,
    graph: &Graph,
    counts: &mut Counts,
) -> Result<Bag, InputError> {
    let mut entries = Vec::new();
    for entry in xml::children(marking, "place") {
        let id = xml::required(input, entry, "idref")?;
        let unknown = || format!("the final marking names {}, which is not a place", quote(id));
        let place = graph.place(id).ok_or_else(|| xml::error(input, entry, unknown()))?;
        entries.push((place, counts.parse(entry, &annotation::content(entry))?));
    }
    bag(entries).ok_or_else(|| xml::error(input, marking, "a token count is too large"))
}

/// Puts one token on the only source, and on the only sink, where the file has no marking.
fn complete(net: &mut Net, warnings: &mut Vec<Warning>) {
    let (mut fed, mut drained) = (vec![false; net.places.len()], vec![false; net.places.len()]);
    for transition in &net.transitions {
        transition.outputs.iter().for_each(|&(place, _)| fed[place as usize] = true);
        transition.inputs.iter().for_each(|&(place, _)| drained[place as usize] = true);
    }
    let only = |has: &[bool], lacks: &[bool]| {
        let mut places = (0..has.len()).filter(|&place| has[place] && !lacks[place]);
        places.next().filter(|_| places.next().is_none())
    };
    let (source, sink) = (only(&drained, &fed), only(&fed, &drained));
    if let Some(source) = source.filter(|_| net.initial.is_empty()) {
        net.initial = vec![(source as u32, 1)];
        let name = quote(&net.places[source]);
        warnings.push(
            format!("{NO_INITIAL_MARKING}; taking one token on the only source, {name}").into(),
        );
    } else if net.initial.is_empty() {
        warnings.push(CaveatKind::GuessedMeaning.warning(format!(
            "{NO_INITIAL_MARKING} and there is no single source place, so the net starts empty; \
             give a marking with --initial"
        )));
    }
    if let Some(sink) = sink.filter(|_| source.is_some() && net.finals.is_empty()) {
        net.finals = vec![vec![(sink as u32, 1)]];
        let name = quote(&net.places[sink]);
        warnings
            .push(format!("{NO_FINAL_MARKING}; taking one token on the only sink, {name}").into());
    }
}
