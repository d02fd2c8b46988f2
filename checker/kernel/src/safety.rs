//! Proofs that no reachable marking has two tokens on a place.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::Rejection;
use crate::model::{Bag, Net};
use crate::reachability::{self, Formula};
use crate::rejection::at;
use crate::sets::{self, Set};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// Each place is in one of `sets`, which never hold two tokens, or in `empty`, which never
    /// holds any.
    Cover { sets: Vec<Set>, empty: Set },
    /// Markings that include the initial one and every successor of a member.
    Markings(Vec<Set>),
    /// No reachable marking is [`overfull`].
    Facts(reachability::Proof),
}

/// Some place has two tokens.
pub fn overfull(net: &Net) -> Formula {
    Formula::Any((0..net.places.len() as u32).map(|place| Formula::at_least(place, 2)).collect())
}

/// The net must be valid.
pub fn verify(net: &Net, evidence: &Evidence) -> Result<(), Rejection> {
    let listed: Vec<&Set> = match evidence {
        Evidence::Cover { sets, empty } => sets.iter().chain([empty]).collect(),
        Evidence::Markings(markings) => markings.iter().collect(),
        Evidence::Facts(_) => Vec::new(),
    };
    for set in listed {
        require!(sets::is_set(set), "sorted", "a set of places is not in rising order");
        set.last().map(|&place| at(&net.places, place, "place")).transpose()?;
    }
    match evidence {
        Evidence::Cover { sets, empty } => cover(net, sets, empty),
        Evidence::Markings(markings) => closed(net, markings),
        Evidence::Facts(proof) => reachability::verify(net, &overfull(net), proof, &sets::work()),
    }
}

fn cover(net: &Net, cover: &[Set], empty: &[u32]) -> Result<(), Rejection> {
    let touches_empty = |bag: &[(u32, u32)]| bag.iter().any(|&(p, _)| sets::has(empty, p));
    require!(!touches_empty(&net.initial), "safety-empty", "an empty place starts with a token");
    let mut sets_of = vec![Set::new(); net.places.len()];
    for (number, set) in (0..).zip(cover) {
        set.iter().for_each(|&place| sets_of[place as usize].push(number));
    }
    for (place, sets) in (0..).zip(&sets_of) {
        let covered = !sets.is_empty() || sets::has(empty, place);
        require!(covered, "safety-cover", "place {place} is in no set");
    }
    let work = sets::work();
    // The sets that the tokens lie in, sorted. One with several tokens appears more than once.
    let list_sets = |bag: &[(u32, u32)], list: &mut Vec<u32>| {
        list.clear();
        for place in tokens(bag) {
            work.spend(8 * sets_of[place as usize].len())?;
            list.extend(&sets_of[place as usize]);
        }
        list.sort();
        Ok::<_, Rejection>(())
    };
    let (mut taken, mut put) = (Vec::new(), Vec::new());
    list_sets(&net.initial, &mut put)?;
    require!(sets::is_set(&put), "safety-start", "a set starts with two tokens");

    for (number, t) in net.transitions.iter().enumerate() {
        list_sets(&t.inputs, &mut taken)?;
        if touches_empty(&t.inputs) || !sets::is_set(&taken) {
            continue; // It is never enabled.
        }
        let fills = touches_empty(&t.outputs);
        require!(!fills, "safety-empty", "transition {number} marks an empty place");
        list_sets(&t.outputs, &mut put)?;
        let keeps = sets::is_set(&put) && sets::subset(&put, &taken);
        require!(keeps, "safety-step", "transition {number} adds a token to a set");
    }
    Ok(())
}

/// The places of the bag. One with several tokens appears twice, so the list is then no set.
fn tokens(bag: &[(u32, u32)]) -> impl Iterator<Item = u32> {
    bag.iter().flat_map(|&(place, n)| std::iter::repeat_n(place, n.min(2) as usize))
}

fn closed(net: &Net, markings: &[Set]) -> Result<(), Rejection> {
    let members: HashSet<&Set> = markings.iter().collect();
    let is_listed = |marking: &Bag| members.contains(&Set::from_iter(tokens(marking)));
    require!(is_listed(&net.initial), "safety-start", "the initial marking is not listed");
    let work = sets::work();
    for marking in markings {
        let marking = Bag::from_iter(marking.iter().map(|&place| (place, 1)));
        for (number, t) in net.transitions.iter().enumerate() {
            work.spend(1 + t.inputs.len())?;
            if t.is_enabled(&marking) {
                work.spend(marking.len())?;
                let mut next = marking.clone();
                t.fire(&mut next, &work)?;
                let listed = is_listed(&next);
                require!(listed, "safety-step", "transition {number} leaves the listed markings");
            }
        }
    }
    Ok(())
}
