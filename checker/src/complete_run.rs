//! The complete run that a certificate carries, and its replay.

use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::{Net, Transition};
use pomcert_kernel::{Rejection, Verdict, reject, require};
#[cfg(feature = "pres")]
use pomcert_theories::pres::{self, concrete::MAX_EFFORT, concrete::Machine};
#[cfg(feature = "pres")]
use pomcert_theories::term::Array;
use serde::{Deserialize, Serialize};

use crate::statement::Statement;

const RULE: &str = "complete-run";
/// The most arcs that a replay follows.
const MAX_WORK: u64 = 1 << 32;

/// A run of the left model that ends.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CompleteRun {
    /// For PRES+: what every call of a function symbol gives.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub calls: i64,
    /// Transitions, by number.
    pub steps: Vec<u32>,
    /// For PRES+: one for each in-port, in the order of their names. An array has it at every index.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<i64>,
}

fn is_zero(value: &i64) -> bool {
    *value == 0
}

impl CompleteRun {
    /// The evidence must have been verified.
    pub(crate) fn verify(&self, verdict: Verdict, statement: &Statement) -> Result<(), Rejection> {
        require!(verdict == Verdict::Holds, RULE, "only a claim that holds has a complete run");
        match statement {
            Statement::Refinement(s) if !s.prefixes => {
                require!(self.calls == 0 && self.inputs.is_empty(), RULE, "a net takes no data");
                let Ok(net) = s.left.borrowed_net() else { reject!(RULE, "there is no left net") };
                finish(&net, &self.steps)
            }
            #[cfg(feature = "pres")]
            Statement::Containment(s) if s.right.is_some() => {
                let Ok([net, _]) = s.nets() else { reject!(RULE, "there is no left net") };
                self.end(&net)
            }
            _ => reject!(RULE, "this kind of claim has no complete run"),
        }
    }

    #[cfg(feature = "pres")]
    fn end(&self, net: &pres::Net) -> Result<(), Rejection> {
        require!(self.inputs.len() == net.inputs.len(), RULE, "each input needs one value");
        let functions = |_: &str, _: &[i64]| self.calls;
        let machine = Machine::new(net, &functions, MAX_EFFORT);
        let mut marking = machine.start(&self.tokens());
        for (&number, step) in self.steps.iter().zip(1u64..) {
            let enabled = (number as usize) < net.transitions.len()
                && !machine.enabled(&[number], &marking)?.is_empty();
            require!(enabled, RULE, "step {step} of the complete run is not enabled");
            machine.fire(number, &mut marking)?;
        }
        require!(machine.choices(&marking, false)?.is_empty(), RULE, "the run has not ended");
        Ok(())
    }

    #[cfg(feature = "pres")]
    pub(crate) fn tokens(&self) -> Vec<Array> {
        self.inputs.iter().map(|&value| value.into()).collect()
    }
}

/// Requires that the steps lead a valid net to a final marking.
pub(crate) fn finish(net: &Net, steps: &[u32]) -> Result<(), Rejection> {
    let (mut tokens, work) = (Tokens::initial(net), Meter::new(MAX_WORK, "the complete run"));
    for (&number, step) in steps.iter().zip(1u64..) {
        let fired = net.transitions.get(number as usize).filter(|&t| tokens.fire(t));
        let Some(t) = fired else {
            reject!(RULE, "step {step} of the complete run is not enabled")
        };
        work.spend(1 + t.inputs.len() + t.outputs.len())?;
    }
    require!(tokens.is_final(net), RULE, "the run does not end in a final marking");
    Ok(())
}

/// A count for each place of a valid net, so that a step costs only its arcs however many tokens
/// there are. Fewer than 2^32 steps cannot overflow one.
pub(crate) struct Tokens(Vec<u64>);

impl Tokens {
    pub fn initial(net: &Net) -> Self {
        let mut counts = vec![0; net.places.len()];
        net.initial.iter().for_each(|&(place, n)| counts[place as usize] = n.into());
        Self(counts)
    }

    /// Fires the transition if it is enabled.
    pub fn fire(&mut self, t: &Transition) -> bool {
        let enabled = t.lacking(|place| self.0[place as usize]).is_none();
        for (place, change) in t.effect().filter(|_| enabled) {
            self.0[place as usize] = self.0[place as usize].saturating_add_signed(change);
        }
        enabled
    }

    pub fn is_final(&self, net: &Net) -> bool {
        let marked: Vec<_> = (0..).zip(self.0.iter().copied()).filter(|&(_, n)| n > 0).collect();
        let wide = |&(place, n): &(u32, u32)| (place, u64::from(n));
        net.finals.iter().any(|end| end.iter().map(wide).eq(marked.iter().copied()))
    }
}
