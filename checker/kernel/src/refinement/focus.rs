//! Focus: the transitions that are enough to explore at a marking.

use std::collections::BTreeSet;

use super::net::{MANY, Net, Transition};
use crate::Rejection;
use crate::meter::Meter;
use crate::rejection::at;
use crate::sets::{self, Set};

/// The transitions that can be the first to change the place's tokens.
fn changers<'a>(
    net: &'a Net,
    marking: &[u32],
    place: u32,
    work: &Meter,
) -> Result<impl Iterator<Item = u32> + use<'a>, Rejection> {
    let (takers, givers) = (at(&net.consumers, place, "place")?, &net.producers[place as usize]);
    let marked = net.count(marking, place) > 0;
    let takers = if marked { &takers[..] } else { &[] };
    let givers = if marked && net.is_safe() { &[] } else { &givers[..] };
    work.spend(4 + 16 * (takers.len() + givers.len()))?;
    Ok(takers.iter().chain(givers).copied())
}

/// Checks a given focus and returns its enabled members; with none, all enabled transitions.
pub fn selected(
    net: &Net,
    marking: &[u32],
    focus: Option<&[u32]>,
    work: &Meter,
) -> Result<Set, Rejection> {
    let mut members = Set::new();
    if let Some(focus) = focus {
        require!(sets::is_set(focus), "sorted", "the focus is not in rising order");
        for &place in focus {
            members.extend(changers(net, marking, place, work)?);
            let exact = net.count(marking, place) != MANY;
            require!(exact, "focus-closed", "place {place} is crowded");
        }
    } else {
        members.extend(&net.sources);
        for &entry in marking {
            members.extend(changers(net, marking, net.read(entry).0, work)?);
        }
    }
    members.sort_unstable();
    members.dedup();
    let mut enabled = Set::new();
    for number in members {
        let t = net.transition(number)?;
        work.spend(1 + 16 * t.inputs.len())?;
        let is_enabled = net.is_enabled(t, marking);
        if let Some(focus) = focus {
            let blocks = |&(p, n): &(u32, u32)| sets::has(focus, p) && net.count(marking, p) < n;
            let closed = if is_enabled {
                sets::subset(t.inputs, focus)
            } else {
                t.arcs.inputs.iter().any(blocks)
            };
            require!(closed, "focus-closed", "transition {number} depends on a place outside it");
        }
        enabled.extend(is_enabled.then_some(number));
    }
    Ok(enabled)
}

/// Grows a focus from the seed places over silent transitions, and returns its enabled members.
pub fn silent_members<'a>(
    net: &'a Net,
    marking: &[u32],
    mut seeds: Vec<u32>,
    work: &Meter,
) -> Result<Vec<&'a Transition<'a>>, Rejection> {
    let (mut focus, mut members, mut enabled) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    while let Some(place) = seeds.pop() {
        if !focus.insert(place) {
            continue;
        }
        for number in changers(net, marking, place, work)? {
            let t = net.transition(number)?;
            work.spend(t.inputs.len())?;
            if t.label.is_none() && members.insert(number) {
                seeds.extend(guards(net, t, marking));
                enabled.extend(net.is_enabled(t, marking).then_some(t));
            }
        }
    }
    Ok(enabled)
}

/// What a focus needs of a member's inputs: the first that lacks tokens, or else all of them.
pub fn guards(net: &Net, t: &Transition, marking: &[u32]) -> Vec<u32> {
    net.lacking(t, marking).map_or_else(|| t.inputs.to_vec(), |place| vec![place])
}
