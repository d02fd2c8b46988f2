//! What the user drew, in the numbers of the finished net.

use std::collections::{HashMap, HashSet};

use pomcert_kernel::model::{Element, Flow, Net, Outline};

use super::attribute::id_of;
use super::diagram::{Diagram, Kind, Node, Work};
use super::meetings::Meetings;
use super::name::{Name, describe};
use super::report::{Refused, Report};
use crate::draft::Finished;

/// The tag of a step that guesses the end of an activity. Any other is the number of a drawn node.
pub(super) const GUESS: usize = usize::MAX;
/// The most tags on all transitions together.
const MAX_TAGS: usize = 5_000_000;

/// Has no flows yet.
pub(super) fn of(
    diagram: &Diagram,
    finished: &Finished<Name>,
    is_guessing: bool,
    report: &mut Report,
) -> Result<Outline, Refused> {
    let (mut tagged, mut total) = (HashMap::<usize, Vec<u32>>::new(), 0);
    for (step, number) in finished.steps.iter().zip(0..) {
        for passed in finished.with_fused(step) {
            total += 1 + passed.tags.len();
            passed.tags.iter().for_each(|&tag| tagged.entry(tag).or_default().push(number));
            if total > MAX_TAGS {
                let cause = format!("takes the outline past its limit of {MAX_TAGS} entries");
                return Err(report.refuse(diagram.scopes[0].element, &cause));
            }
        }
    }
    tagged.values_mut().for_each(Vec::dedup);
    let mut labels = HashMap::new();
    for node in &diagram.nodes {
        if let (Some(number), Kind::Activity(Work::Action(label), _)) = (node.drawn, &node.kind) {
            labels.insert(number, label.clone());
        }
    }
    let element = |(number, element): (usize, &Option<_>)| {
        let (name, title) = (id_of((*element)?), describe((*element)?));
        let transitions = tagged.remove(&number).unwrap_or_default();
        Some(Element { name, label: labels.remove(&number), title, transitions })
    };
    let elements = diagram.drawn.iter().enumerate().filter_map(element).collect();
    let guessing = tagged.remove(&GUESS).unwrap_or_default();
    let spent = if is_guessing { spent(diagram, finished, &guessing) } else { Vec::new() };
    Ok(Outline { flows: None, spent, elements, guessing })
}

/// The places from which, without a guess, no token leads to a step of a node that does more than
/// end it.
fn spent(diagram: &Diagram, finished: &Finished<Name>, guessing: &[u32]) -> Vec<u32> {
    let only_ends =
        |node: &&Node| node.throws() && node.outgoing.is_empty() && node.label.is_none();
    let ends: HashSet<_> = diagram.nodes.iter().filter(only_ends).filter_map(|n| n.drawn).collect();
    let acts = |tag: &usize| *tag != GUESS && !ends.contains(tag);
    let Net { places, transitions, .. } = &finished.net;
    let (mut producers, mut pending) = (vec![Vec::new(); places.len()], Vec::new());
    for ((step, transition), number) in finished.steps.iter().zip(transitions).zip(0..) {
        let is_drawn = !matches!(step.name, Name::Helper(..));
        if is_drawn && finished.with_fused(step).flat_map(|step| &step.tags).any(acts) {
            pending.push(transition);
        } else if guessing.binary_search(&number).is_err() {
            transition.outputs.iter().for_each(|&(p, _)| producers[p as usize].push(transition));
        }
    }
    let mut is_live = vec![false; places.len()];
    while let Some(transition) = pending.pop() {
        for &(place, _) in &transition.inputs {
            is_live[place as usize] = true;
            pending.append(&mut producers[place as usize]);
        }
    }
    (0..).zip(is_live).filter(|(_, is_live)| !is_live).map(|(place, _)| place).collect()
}

/// The net has no place for a flow on which two tokens may first meet.
pub(super) fn lacks_a_flow(diagram: &Diagram, finished: &Finished<Name>, found: &Meetings) -> bool {
    found.flows.iter().any(|&(flow, place)| {
        found.doubled.contains(&place)
            && (found.ends.contains(&place) || finished.numbers[place as usize].is_none())
            && !diagram.follows_a_plain_task(flow)
    })
}

/// Two tokens on a place that instances share may belong to two of them, so it counts only if the
/// structure of one lets two tokens meet there.
pub(super) fn flows(diagram: &Diagram, finished: &Finished<Name>, found: &Meetings) -> Vec<Flow> {
    let mut places = vec![Vec::new(); diagram.flows.len()];
    for &(flow, place) in &found.flows {
        if !found.ends.contains(&place)
            && (found.doubled.contains(&place) || !found.shared.contains(&place))
        {
            places[flow].extend(finished.numbers[place as usize]);
        }
    }
    let drawn = diagram.flows.iter().zip(places).filter(|(flow, _)| flow.is_drawn());
    drawn.map(|(flow, places)| Flow { id: id_of(flow.element), places }).collect()
}
