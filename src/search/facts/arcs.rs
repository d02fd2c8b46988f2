//! A net by its places, and the transitions that are known never to fire.

use std::borrow::Cow;
use std::collections::BTreeMap;

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::Atom;

use super::lemmas::LemmaId;

pub struct Arcs<'a> {
    pub net: Cow<'a, Net>,
    /// By place.
    pub initial: Vec<u32>,
    pub consumers: Vec<Vec<u32>>,
    producers: Vec<Vec<u32>>,
    /// By place, the transitions that change its count, and by how much.
    pub changes: Vec<Vec<(u32, i64)>>,
    /// By transition, a lemma that no marking which enables it meets.
    dead: Vec<Option<LemmaId>>,
    any_dead: bool,
}

impl<'a> Arcs<'a> {
    pub fn new(net: Cow<'a, Net>) -> Self {
        let places = net.places.len();
        let (mut consumers, mut producers) = (vec![Vec::new(); places], vec![Vec::new(); places]);
        let mut changes: Vec<Vec<(u32, i64)>> = vec![Vec::new(); places];
        for (t, number) in net.transitions.iter().zip(0..) {
            for &(place, weight) in &t.inputs {
                consumers[place as usize].push(number);
                changes[place as usize].push((number, -i64::from(weight)));
            }
            for &(place, weight) in &t.outputs {
                producers[place as usize].push(number);
                let changes = &mut changes[place as usize];
                let taken = changes.pop_if(|last| last.0 == number).map_or(0, |last| last.1);
                let change = taken + i64::from(weight);
                changes.extend((change != 0).then_some((number, change)));
            }
        }
        let mut initial = vec![0; places];
        net.initial.iter().for_each(|&(place, count)| initial[place as usize] = count);
        let dead = vec![None; net.transitions.len()];
        Self { net, initial, consumers, producers, changes, dead, any_dead: false }
    }

    pub fn is_dead(&self, transition: u32) -> bool {
        self.dead[transition as usize].is_some()
    }

    pub fn death(&self, transition: u32) -> Option<LemmaId> {
        self.dead[transition as usize]
    }

    pub fn bury(&mut self, transition: u32, lemma: LemmaId) {
        self.dead[transition as usize].get_or_insert(lemma);
        self.any_dead = true;
    }

    /// Those that are not known to be dead.
    pub fn consumers(&self, place: u32) -> impl Iterator<Item = u32> {
        self.consumers[place as usize].iter().copied().filter(|&t| !self.is_dead(t))
    }

    pub fn producers(&self, place: u32) -> impl Iterator<Item = u32> {
        self.producers[place as usize].iter().copied().filter(|&t| !self.is_dead(t))
    }

    /// The places that never get more tokens than they start with, as each transition that adds
    /// some needs more than that on one of them; but only those that some transition waits for.
    pub fn starved(&self) -> Vec<u32> {
        let net = &self.net;
        let lacks = |&&(place, weight): &&(u32, u32)| weight > self.initial[place as usize];
        let mut missing: Vec<usize> =
            net.transitions.iter().map(|t| t.inputs.iter().filter(lacks).count()).collect();
        let mut firable: Vec<usize> = (0..missing.len()).filter(|&t| missing[t] == 0).collect();
        let (mut fed, mut wanted) = (vec![false; net.places.len()], vec![false; net.places.len()]);
        while let Some(t) = firable.pop() {
            let t = &net.transitions[t];
            for &(place, _) in t.outputs.iter().filter(|arc| arc.1 > weight(&t.inputs, arc.0)) {
                if std::mem::replace(&mut fed[place as usize], true) {
                    continue;
                }
                for u in self.consumers[place as usize].iter().map(|&u| u as usize) {
                    if weight(&net.transitions[u].inputs, place) > self.initial[place as usize] {
                        missing[u] -= 1;
                        firable.extend((missing[u] == 0).then_some(u));
                    }
                }
            }
        }
        let inputs = net.transitions.iter().flat_map(|t| &t.inputs);
        inputs.filter(lacks).for_each(|&(place, _)| wanted[place as usize] = true);
        (0..)
            .zip(fed.into_iter().zip(wanted))
            .filter(|e| e.1 == (false, true))
            .map(|e| e.0)
            .collect()
    }

    /// The dead transitions that would raise the atom's sum, each with its lemma.
    pub fn excuses(&self, atom: &Atom) -> BTreeMap<u32, LemmaId> {
        let mut gains = BTreeMap::<u32, i128>::new();
        for &(place, weight) in atom.weights.iter().filter(|_| self.any_dead) {
            for &(t, change) in self.changes[place as usize].iter().filter(|c| self.is_dead(c.0)) {
                *gains.entry(t).or_default() += i128::from(weight) * i128::from(change);
            }
        }
        let raising = gains.into_iter().filter(|&(_, gain)| gain > 0);
        raising.filter_map(|(t, _)| Some((t, self.dead[t as usize]?))).collect()
    }
}

pub fn weight(bag: &[(u32, u32)], place: u32) -> u32 {
    bag.binary_search_by_key(&place, |arc| arc.0).map_or(0, |position| bag[position].1)
}
