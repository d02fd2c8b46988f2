//! The claims about one net that runs and linear facts settle (`spec/questions.md`).

use serde::{Deserialize, Serialize};

use super::condition::opposite;
use super::{Atom, Condition, Formula, Proof};
use crate::Verdict::{self, Fails, Holds};
use crate::firing::{Firing, exceeds, tokens};
use crate::model::{Bag, Net};
use crate::rejection::at;
use crate::{Rejection, sets};

#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    Always(Condition),
    Reachable(Condition),
    /// None of these places ever holds more than so many tokens.
    Capped(Vec<u32>, u8),
    /// Each reachable marking enables a transition, or has all the tokens of one of these bags.
    DeadlockFree(Vec<Bag>),
    Bounded,
    /// Each of these actions, a set of transitions, can always occur again.
    Live(Vec<Vec<u32>>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// The run ends in the target. `shortest` is a remark of the engine, and is not checked.
    Run { run: Vec<u32>, shortest: bool },
    /// No reachable marking is in the target.
    Facts(Proof),
    /// No reachable marking has more than `most` tokens in all.
    Bound { most: i64, proof: Proof },
    /// After the stem, the pump adds tokens and removes none.
    Pump { pump: Vec<u32>, stem: Vec<u32> },
    /// No marking that is reachable after the run enables the action.
    Starved { run: Vec<u32>, proof: Proof, action: u32 },
}

impl Question {
    /// The markings of which a reachable one settles the question, and how it does.
    pub fn target(&self, net: &Net) -> Result<(Formula, Verdict), Rejection> {
        Ok(match self {
            Self::Always(condition) => (opposite(&condition.formula(net)?)?, Fails),
            Self::Reachable(condition) => (condition.formula(net)?, Holds),
            Self::Capped(places, most) => {
                let over = |&place: &u32| Formula::at_least(place, u32::from(*most) + 1);
                (Formula::Any(places.iter().map(over).collect()), Fails)
            }
            Self::DeadlockFree(ends) => {
                let bags = net.transitions.iter().map(|t| &t.inputs).chain(ends);
                (Formula::All(bags.map(|bag| Formula::lacks(bag)).collect()), Fails)
            }
            Self::Live(actions) if !actions.is_empty() => (Formula::deadlock(net), Fails),
            Self::Live(_) | Self::Bounded => (Formula::Any(Vec::new()), Fails),
        })
    }

    /// The verdict that the evidence proves. The net must be valid.
    pub fn judge(&self, net: &Net, evidence: &Evidence) -> Result<Verdict, Rejection> {
        let excludes = |net, formula, proof| super::verify(net, &formula, proof, &sets::work());
        let reach = |run: &[u32]| Firing::new(net.clone()).reach(run);
        match (self, evidence) {
            (_, Evidence::Run { run, .. }) => {
                let ((target, verdict), end) = (self.target(net)?, reach(run)?);
                let arrives = target.is_met(&|place| tokens(&end, place));
                require!(
                    arrives,
                    "target",
                    "the run does not end in a marking that settles the claim"
                );
                Ok(verdict)
            }
            (Self::Bounded, Evidence::Bound { most, proof }) => {
                excludes(net, Self::overflow(net, *most), proof).map(|()| Holds)
            }
            (Self::Bounded, Evidence::Pump { pump, stem }) => {
                let grows = exceeds(&reach(&[&stem[..], pump].concat())?, &reach(stem)?);
                require!(grows, "pump", "the pump must add a token and lower no count");
                Ok(Fails)
            }
            (Self::Live(actions), Evidence::Starved { run, proof, action }) => {
                let enabled = Condition::Enabled(at(actions, *action, "action")?.clone());
                let later = Net { initial: reach(run)?, ..net.clone() };
                excludes(&later, enabled.formula(net)?, proof).map(|()| Fails)
            }
            (Self::Bounded | Self::Live(_), _) => irrelevant(),
            (_, Evidence::Facts(proof)) => {
                let (target, verdict) = self.target(net)?;
                excludes(net, target, proof).map(|()| verdict.opposite())
            }
            _ => irrelevant(),
        }
    }

    /// The markings with more than `most` tokens in all.
    pub fn overflow(net: &Net, most: i64) -> Formula {
        let weights = (0..net.places.len() as u32).map(|place| (place, -1)).collect();
        Formula::Atom(Atom { weights, bound: !most })
    }
}

fn irrelevant() -> Result<Verdict, Rejection> {
    reject!("relevance", "evidence of this kind does not settle the property")
}
