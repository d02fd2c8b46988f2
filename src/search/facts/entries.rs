//! Proves that some places never get a token, by showing that no transition into them is enabled.
//!
//! The state equation cannot exclude such a token by itself, since it may fire that transition out
//! of turn. This is how an observer's ERROR is reached in the equation, and in no run.

use std::borrow::Cow;
use std::collections::BTreeMap;

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::{Formula, Literal, Proof};

use super::lemmas::{Lemma, LemmaId};
use super::refuter::{Answer, Refuter};
use super::tableau::Overflow;
use crate::search::meter::{Halt, Meter};

pub struct Entries<'a> {
    refuter: Refuter<'a>,
    /// That the formula is met.
    root: Literal,
    /// The places that are still to be proved empty, each with the transitions into it that are
    /// still to be refuted. The last of the last is being asked about.
    open: Vec<(u32, Vec<u32>)>,
    /// For the transitions into that place that are refuted, the lemmas.
    hints: BTreeMap<u32, LemmaId>,
    reported: u64,
}

impl<'a> Entries<'a> {
    /// The formula says that one of the places has a token. `None` if one has it from the start.
    pub fn new(net: &'a Net, formula: &Formula, places: &[u32]) -> Option<Self> {
        let mut open = BTreeMap::from_iter(places.iter().map(|&place| (place, Vec::new())));
        if net.initial.iter().any(|(place, _)| open.contains_key(place)) {
            return None;
        }
        for (transition, number) in net.transitions.iter().zip(0..) {
            for (place, _) in &transition.outputs {
                open.entry(*place).and_modify(|entries| entries.push(number));
            }
        }
        let mut refuter = Refuter::new(Cow::Borrowed(net)).ok()?;
        let (root, open) = (2 * refuter.read(formula, &mut 0).ok()?, open.into_iter().collect());
        let mut entries = Self { refuter, root, open, hints: BTreeMap::new(), reported: 0 };
        entries.ask().ok().map(|()| entries)
    }

    /// Goes on until the meter halts it. `None` if facts do not exclude some transition.
    pub fn resume(&mut self, meter: &mut Meter) -> Result<Option<Proof>, Halt> {
        loop {
            let before = std::mem::replace(&mut self.reported, self.refuter.work());
            meter.spend((self.reported - before) as usize)?;
            let lemma = match self.refuter.step() {
                Ok(None) => continue,
                Ok(Some(Answer::Refuted(_, lemma))) => lemma,
                Ok(Some(Answer::Possible)) | Err(_) => return Ok(None),
            };
            let Some(transition) = self.open.last_mut().and_then(|(_, entries)| entries.pop())
            else {
                return Ok(Some(self.refuter.clauses.lemmas.proof(lemma)));
            };
            self.hints.insert(transition, lemma);
            if self.ask().is_err() {
                return Ok(None);
            }
        }
    }

    /// Notes the places that have no entry left. Then asks about the next entry, or the formula.
    fn ask(&mut self) -> Result<(), Overflow> {
        let refuter = &mut self.refuter;
        refuter.assume(Vec::new());
        while let Some((place, _)) = self.open.pop_if(|(_, entries)| entries.is_empty()) {
            let empty = vec![refuter.at_least(place, 1)? ^ 1];
            let fact = Lemma::Fact(empty.clone(), std::mem::take(&mut self.hints));
            let lemma = refuter.clauses.lemmas.add(fact);
            refuter.clauses.add_at_root(empty, lemma);
        }
        let literals = match self.open.last().and_then(|(_, entries)| entries.last()) {
            Some(&transition) => {
                let inputs = refuter.arcs.net.transitions[transition as usize].inputs.clone();
                let needs =
                    inputs.iter().rev().map(|&(place, n)| refuter.at_least(place, n.into()));
                needs.collect::<Result<_, _>>()?
            }
            None => vec![self.root],
        };
        refuter.assume(literals);
        Ok(())
    }
}
