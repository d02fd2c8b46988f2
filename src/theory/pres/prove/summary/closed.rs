//! What the tokens of a loop are after some number of rounds.
//!
//! One round on parameters shows which integers stay, which change by a fixed step, and at which
//! indices arrays are written. An array's element is then that of the last round that writes it.
//! All this is a conjecture, which `goto` checks.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_theories::pres::Marking;
use pomcert_theories::pres::algebra::Substitution;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;

use super::round::Effect;
use crate::theory::pres::prove::atoms::Atoms;
use crate::theory::pres::prove::branch::Branch;
use crate::theory::pres::prove::{Attempt, Explorer};

/// The longest chain of arrays in which each reads earlier elements of the one before.
const MAX_PASSES: usize = 4;

/// A side and a place.
pub type Token = (usize, u32);

/// The states after any number of rounds.
pub struct Family {
    pub state: State,
    pub counter: u32,
    /// Is at least 0 in each round, and falls. Zero if there is no such guard.
    pub rank: Polynomial,
    /// The parameters for tokens without a closed form, each with one such token.
    opaque: Vec<(u32, Token)>,
}

impl Family {
    /// The values of its parameters in a state that is reached after so many rounds.
    pub fn values(&self, rounds: Polynomial, state: &State) -> Substitution {
        let value = |&(number, (side, place)): &(u32, Token)| {
            (number, state.markings[side][&place].clone())
        };
        self.opaque.iter().map(value).chain([(self.counter, rounds)]).collect()
    }
}

/// The tokens without a closed form. Those with the same number are taken to stay equal, if they
/// start so.
#[derive(Default)]
pub struct Unknowns(BTreeMap<Token, usize>);

impl Unknowns {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives up the closed forms of wrong tokens, or else parts them from their equals.
    pub fn weaken(&mut self, wrong: &[Token]) -> bool {
        let known = Vec::from_iter(wrong.iter().filter(|token| !self.0.contains_key(token)));
        if known.is_empty() {
            wrong.iter().for_each(|token| *self.0.entry(*token).or_default() += 1);
        }
        self.0.extend(known.into_iter().map(|&token| (token, 0)));
        !wrong.is_empty()
    }
}

impl Explorer<'_> {
    /// The states that rounds of all these loops lead to. Adds to the unknowns.
    pub(super) fn family(
        &mut self,
        entry: &State,
        effects: &[Effect],
        counter: u32,
        unknowns: &mut Unknowns,
    ) -> Attempt<Family> {
        let (state, rank, opaque) = (entry.clone(), Polynomial::default(), Vec::new());
        let mut family = Family { state, counter, rank, opaque };
        family.state.facts.assume(&self.algebra.parameter(counter));
        for effect in effects {
            let counted = self.counted(entry, effect, counter)?;
            self.bound_rounds(&mut family, effect, &counted)?;
            for (place, form) in self.forms(entry, effect, &counted, counter)? {
                let token = (effect.side, place);
                match form.filter(|_| !unknowns.0.contains_key(&token)) {
                    Some(form) => drop(family.state.markings[effect.side].insert(place, form)),
                    None => drop(unknowns.0.entry(token).or_default()),
                }
            }
        }
        for (&token, class) in &unknowns.0 {
            let parameter = self.shared_parameter(&mut family, entry, token, |other| {
                unknowns.0[&other] == *class
            })?;
            let is_array = self.nets[token.0].arrays.contains(&token.1);
            let value = self.any_value(parameter, is_array);
            family.state.markings[token.0].insert(token.1, value);
        }
        Ok(family)
    }

    /// The closed form of each token of a loop. A round may read what earlier rounds have written
    /// to other arrays, so the forms are worked out again from each other until they settle.
    fn forms(
        &mut self,
        entry: &State,
        effect: &Effect,
        counted: &Substitution,
        counter: u32,
    ) -> Attempt<Marking<Option<Polynomial>>> {
        let (side, mut forms, mut written) = (effect.side, Marking::new(), Vec::new());
        let mut values = counted.clone();
        for &place in effect.after.keys() {
            let number = self.parameter_of(side, place);
            forms.insert(place, counted.get(&number).cloned());
            if !counted.contains_key(&number) {
                written.push((place, number, self.nets[side].arrays.contains(&place)));
            }
        }
        let start = |place| entry.markings[side][&place].clone();
        let arrays = Vec::from_iter(written.iter().filter(|token| token.2));
        values.extend(arrays.iter().map(|&&(place, number, _)| (number, start(place))));
        for _ in 0..=arrays.len().min(MAX_PASSES) {
            let before = values.clone();
            for &(place, number, is_array) in &written {
                values.extend(is_array.then(|| (number, start(place))));
                let form = self.overwritten(entry, effect, place, &values, counter)?;
                values.extend(form.clone().filter(|_| is_array).map(|form| (number, form)));
                forms.insert(place, form);
            }
            if values == before {
                break;
            }
        }
        Ok(forms)
    }

    /// The parameter of an alike token that starts equal, or a new one.
    fn shared_parameter(
        &mut self,
        family: &mut Family,
        entry: &State,
        token: Token,
        is_alike: impl Fn(Token) -> bool,
    ) -> Attempt<u32> {
        let nets = self.nets;
        let is_array = |(side, place): Token| nets[side].arrays.contains(&place);
        let start = |(side, place): Token| &entry.markings[side][&place];
        for &(parameter, other) in &family.opaque {
            if is_alike(other)
                && is_array(other) == is_array(token)
                && self.establish_equal(
                    &mut Branch::new(entry.clone()),
                    start(token),
                    start(other),
                )?
            {
                return Ok(parameter);
            }
        }
        let parameter = self.fresh_parameter();
        family.opaque.push((parameter, token));
        Ok(parameter)
    }

    /// The values, after the counter's rounds, of the tokens that stay or change by a fixed step.
    fn counted(&mut self, entry: &State, effect: &Effect, counter: u32) -> Attempt<Substitution> {
        let (side, mut fixed, mut steps) = (effect.side, Substitution::new(), Vec::new());
        for (&place, after) in &effect.after {
            let step = after.minus(&self.token_parameter(side, place))?;
            if step.is_zero() {
                fixed.insert(self.parameter_of(side, place), entry.markings[side][&place].clone());
            } else if !self.nets[side].arrays.contains(&place) {
                steps.push((place, step));
            }
        }
        let (rounds, mut values) = (self.algebra.parameter(counter), fixed.clone());
        for (place, step) in steps {
            if let Some(step) = self.expressed(&step, &fixed)? {
                let change = self.algebra.product(&rounds, &step)?;
                let value = entry.markings[side][&place].add_scaled(1, &change)?;
                values.insert(self.parameter_of(side, place), value);
            }
        }
        Ok(values)
    }

    /// The polynomial with these values, if they cover its parameters.
    fn expressed(&mut self, p: &Polynomial, values: &Substitution) -> Attempt<Option<Polynomial>> {
        if !self.algebra.parameters([p]).iter().all(|number| values.contains_key(number)) {
            return Ok(None);
        }
        let mut p = p.clone();
        self.algebra.substitute(vec![&mut p], values)?;
        Ok(Some(p))
    }

    /// `in_round` for the last round so far, or `before` if there has been none.
    fn in_last_round(
        &mut self,
        mut in_round: Polynomial,
        before: &Polynomial,
        counter: u32,
    ) -> Attempt<Polynomial> {
        let last = self.algebra.parameter(counter).shifted(-1)?;
        self.algebra.substitute(vec![&mut in_round], &[(counter, last.clone())].into())?;
        Ok(self.algebra.choice(&last, &in_round, before)?)
    }

    /// How much it changes from one round to the next, if that is a constant.
    pub(super) fn slope(&mut self, p: &Polynomial, counter: u32) -> Attempt<Option<i64>> {
        let (mut next, later) = (p.clone(), self.algebra.parameter(counter).shifted(1)?);
        self.algebra.substitute(vec![&mut next], &[(counter, later)].into())?;
        Ok(next.minus(p)?.as_constant())
    }

    /// Adds that the guards held in the last round, and looks for a rank among them.
    fn bound_rounds(
        &mut self,
        family: &mut Family,
        effect: &Effect,
        values: &Substitution,
    ) -> Attempt<()> {
        for guard in &effect.guards {
            let Some(guard) = self.expressed(guard, values)? else { continue };
            let guard = guard.tightened();
            if self.slope(&guard, family.counter)?.is_some_and(|slope| slope < 0) {
                family.rank = guard.clone();
            }
            let held = self.in_last_round(guard, &Polynomial::default(), family.counter)?;
            if !family.state.facts.show(&held) {
                family.state.facts.assume(&held);
            }
        }
        Ok(())
    }

    /// The closed form of a token that rounds write to, in whole or in part.
    fn overwritten(
        &mut self,
        entry: &State,
        effect: &Effect,
        place: u32,
        values: &Substitution,
        counter: u32,
    ) -> Attempt<Option<Polynomial>> {
        let (side, form) = (effect.side, entry.markings[effect.side][&place].clone());
        let Some(after) = self.expressed(&effect.after[&place], values)? else { return Ok(None) };
        let own = self.token_parameter(side, place);
        let is_own =
            |array: &Polynomial| own.atoms().all(|a| self.algebra.support([array]).contains(&a));
        let indices = effect.writes.iter().filter(|write| is_own(&write.0)).map(|write| &write.1);
        let indices = BTreeSet::from_iter(indices);
        if indices.is_empty() {
            return self.in_last_round(after, &form, counter).map(Some);
        }
        let indices = indices.into_iter().map(|index| self.expressed(index, values));
        match indices.collect::<Attempt<Option<Vec<_>>>>()? {
            Some(indices) => self.striped(form, &after, &indices, counter),
            None => Ok(None),
        }
    }
}
