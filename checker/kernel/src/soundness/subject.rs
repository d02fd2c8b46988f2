//! The net of a soundness claim, and the transitions that a focus selects.

use super::{Element, elements};
use crate::Problem;
use crate::Rejection;
use crate::firing::{Firing, Role, Stubborn, tokens};
use crate::model::{Bag, Language, Model, Net, Transition};

/// A place whose token has to leave before the model can finish. `None` selects every transition.
pub type Focus = Option<u32>;

#[derive(Debug)]
pub struct Subject {
    /// The model's net. After its own transitions it has a *probe* for each final marking, which
    /// needs that marking and changes nothing.
    pub firing: Firing,
    pub stubborn: Stubborn,
    pub elements: Vec<Element>,
    /// How many transitions are the model's own.
    pub own: u32,
}

impl Subject {
    /// Builds the subject, or says why soundness cannot be asked of this model.
    pub fn of(model: &Model<impl Language>) -> Result<Self, Problem> {
        if let Some(element) = model.guesses().and_then(|guesses| guesses.repeats.first()) {
            let advice = "soundness can be asked only with --approximate, which leaves it one";
            return Err(format!("{element} has any number of instances: {advice}").into());
        }
        Self::new(model.net()?, elements(&model.source)?)
    }

    /// The net must be valid.
    pub fn new(mut net: Net, elements: Vec<Element>) -> Result<Self, Problem> {
        if net.finals.is_empty() {
            return Err("the net has no final marking: give one with --final PLACES".into());
        }
        let own = net.transitions.len() as u32;
        let probe =
            |end: &Vec<_>| Transition::from((String::new(), None, end.clone(), end.clone()));
        net.transitions.extend(net.finals.iter().map(probe));
        let firing = Firing::new(net);
        Ok(Self { stubborn: Stubborn::new(&firing, |_| true), firing, elements, own })
    }

    /// The marking after a run of the model's own transitions.
    pub fn reach(&self, run: &[u32]) -> Result<Bag, Rejection> {
        require!(run.iter().all(|&t| t < self.own), "index", "a run names no transition");
        self.firing.reach(run)
    }

    /// Whether the place has more tokens than in any final marking.
    pub fn is_surplus(&self, marking: &[(u32, u32)], place: u32) -> bool {
        self.firing.net.finals.iter().all(|end| tokens(end, place) < tokens(marking, place))
    }

    /// The enabled transitions that are enough to explore, in rising order.
    pub fn selected(
        &mut self,
        marking: &[(u32, u32)],
        focus: Focus,
    ) -> Result<Vec<u32>, Rejection> {
        let all = self.firing.net.transitions.len() as u32;
        self.firing.work.spend(8 * self.firing.net.finals.len())?;
        let mut seeds = match focus {
            None => (0..self.own).collect(),
            Some(place) => {
                let surplus = self.is_surplus(marking, place);
                require!(surplus, "focus", "a run could finish with the tokens of place {place}");
                self.stubborn.list(place, Role::Lowers).to_vec()
            }
        };
        let mut enabled = self.stubborn.enabled(&self.firing, marking, &seeds)?;
        let erases = |&t: &u32| self.firing.effects[t as usize].iter().all(|change| change.1 < 0);
        if enabled.iter().any(erases) {
            seeds.extend(self.own..all);
            enabled = self.stubborn.enabled(&self.firing, marking, &seeds)?;
        }
        enabled.retain(|&transition| transition < self.own);
        Ok(enabled)
    }
}
