//! Follows events through a net, firing silent transitions only when a goal needs them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Question;
use crate::firing::{Firing, Markings, Role, Stubborn, tokens};
use crate::model::Bag;
use crate::{Rejection, Rule};

/// What a run has to do next, after any silent transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Event(u32),
    Finish,
}

/// Transitions, each with the number of a marking that it leads to.
type Moves = Rc<[(u32, u32)]>;

/// Marking 0 is the initial one. A count of `cap` stands for that many tokens or more.
#[derive(Debug)]
pub struct Follower {
    pub firing: Firing,
    pub markings: Markings,
    pub cap: u32,
    stubborn: Stubborn,
    /// The label of each transition, and the transitions of each label.
    labels: Vec<Option<u32>>,
    labelled: Vec<Vec<u32>>,
    moves: HashMap<(u32, Goal), Moves>,
}

impl Follower {
    pub fn new(question: &Question, cap: u32) -> Result<Self, Rejection> {
        let net = &question.net;
        let mut compared = net.transitions.iter().map(|t| &t.inputs).chain(&net.finals).flatten();
        let above = cap > 0 && compared.all(|&(_, count)| count < cap);
        require!(above, Rule::CAP, "the cap is not above every input weight and final count");
        let number = |label: &String| question.labels.partition_point(|l| l < label) as u32;
        let labels: Vec<_> = net.transitions.iter().map(|t| t.label.as_ref().map(number)).collect();
        let mut labelled = vec![Vec::new(); question.labels.len()];
        for (label, transition) in labels.iter().zip(0..) {
            label.inspect(|&label| labelled[label as usize].push(transition));
        }
        let (firing, mut markings) = (Firing::new(net.clone()), Markings::default());
        let initial = net.initial.iter().map(|&(place, count)| (place, count.min(cap)));
        markings.number(initial.collect(), &firing.work)?;
        let stubborn = Stubborn::new(&firing, |t| t.label.is_none());
        Ok(Self { firing, markings, cap, stubborn, labels, labelled, moves: HashMap::new() })
    }

    pub fn label(&self, transition: u32) -> Option<u32> {
        self.labels[transition as usize]
    }

    pub fn is_final(&self, marking: u32) -> Result<bool, Rejection> {
        self.firing.is_final(&self.markings.list[marking as usize])
    }

    /// The markings right after the event; or, to finish, one final marking if there is any.
    pub fn step(&mut self, before: &[u32], goal: Goal) -> Result<Vec<u32>, Rejection> {
        let (mut pending, mut after) = (before.to_vec(), Vec::new());
        let mut seen: HashSet<u32> = before.iter().copied().collect();
        while let Some(marking) = pending.pop() {
            if goal == Goal::Finish && self.is_final(marking)? {
                return Ok(vec![marking]);
            }
            for &(transition, target) in self.moves(marking, goal)?.iter() {
                match self.label(transition) {
                    Some(_) => after.push(target),
                    None => pending.extend(seen.insert(target).then_some(target)),
                }
            }
        }
        after.sort_unstable();
        after.dedup();
        Ok(after)
    }

    /// The moves that are enough to try. To finish, the marking must not be final.
    pub fn moves(&mut self, number: u32, goal: Goal) -> Result<Moves, Rejection> {
        if let Some(moves) = self.moves.get(&(number, goal)) {
            return self.firing.work.spend(32 + 16 * moves.len()).map(|()| moves.clone());
        }
        let marking = self.markings.list[number as usize].clone();
        let seeds = match goal {
            Goal::Event(label) => self.labelled[label as usize].clone(),
            Goal::Finish => self.finishers(&marking)?,
        };
        let mut moves = Vec::new();
        for transition in self.stubborn.enabled(&self.firing, &marking, &seeds)? {
            for next in self.successors(&marking, transition)? {
                moves.push((transition, self.markings.number(next, &self.firing.work)?));
            }
        }
        self.markings.room.spend(16 + 2 * moves.len())?;
        Ok(self.moves.entry((number, goal)).or_insert(moves.into()).clone())
    }

    /// For each final marking, the transitions that bring one place nearer to it: best a place
    /// with none, next one with too many tokens that can leave now.
    fn finishers(&self, marking: &[(u32, u32)]) -> Result<Vec<u32>, Rejection> {
        let (mut seeds, work) = (Vec::new(), &self.firing.work);
        for end in &self.firing.net.finals {
            let surplus = marking.iter().filter(|&&(place, n)| n > tokens(end, place));
            let lacking = end.iter().filter(|&&(place, n)| n > tokens(marking, place));
            let lowerers = surplus.map(|&(place, _)| self.stubborn.list(place, Role::Lowers));
            let raisers = lacking.map(|&(place, _)| self.stubborn.list(place, Role::Raises));
            let mut lists = lowerers.clone().chain(raisers);
            let mut tried = HashSet::new();
            let mut can_fire = |&t: &u32| {
                let inputs = self.firing.net.transitions[t as usize].inputs.len();
                let is_new = tried.insert(t);
                let _ = work.spend(16 + if is_new { 4 * inputs } else { 0 });
                is_new && self.firing.is_enabled(marking, t)
            };
            let chosen = (lists.clone().find(|list| list.is_empty()))
                .or_else(|| lowerers.clone().find(|list| list.iter().any(&mut can_fire)))
                .or_else(|| lists.next());
            seeds.extend(chosen.unwrap_or_default());
            work.spend(8 * (marking.len() + end.len()) + seeds.len())?;
            seeds.sort_unstable();
            seeds.dedup();
        }
        Ok(seeds)
    }

    /// Tokens taken from a place at the cap may leave any count from the difference to the cap.
    fn successors(&self, marking: &[(u32, u32)], t: u32) -> Result<Vec<Bag>, Rejection> {
        let mut least = marking.to_vec();
        self.firing.fire(&mut least, t)?;
        least.iter_mut().for_each(|(_, count)| *count = self.cap.min(*count));
        let mut all = vec![least.clone()];
        for (position, &(place, count)) in least.iter().enumerate() {
            if count == self.cap || tokens(marking, place) < self.cap {
                continue;
            }
            for known in 0..all.len() {
                for more in count + 1..=self.cap {
                    self.markings.room.spend(8 + 2 * least.len())?;
                    let mut next = all[known].clone();
                    next[position].1 = more;
                    all.push(next);
                }
            }
        }
        Ok(all)
    }
}
