//! Runs of a net on integers and arrays. A token is an [`Array`], of which an integer is a
//! special case.

use std::collections::{BTreeSet, HashSet};

use super::{Marking, Net, Transition};
use crate::term::{Array, Environment, Fault, Value};
use pomcert_kernel::meter::Meter;
use pomcert_kernel::{Rejection, Rule};

/// The work that following runs may take, as [`Net::effort`] measures it.
pub const MAX_EFFORT: usize = 1 << 27;
/// The share of that work that storing a token counts for.
const STORAGE: usize = 8;

/// The token of each out-port, if it has one.
pub type Results = Vec<Option<Array>>;

/// A net with a meaning for its function symbols.
pub struct Machine<'a> {
    pub net: &'a Net,
    pub functions: &'a dyn Fn(&str, &[i64]) -> i64,
    pub effort: Meter,
}

struct Binding<'a>(&'a Machine<'a>, &'a Transition, &'a Marking<Array>);

impl Environment for Binding<'_> {
    fn variable(&self, name: &str) -> Option<Value> {
        let token = self.1.token(name, self.2)?;
        self.0.effort.spend(token.weight()).ok()?;
        Some(match token.weight() {
            0 => Value::Int(token.elsewhere()),
            _ => Value::Array(token.clone()),
        })
    }

    fn call(&self, function: &str, arguments: &[Value]) -> Result<Value, Fault> {
        let integer = |value: &Value| match value {
            Value::Int(integer) => Ok(*integer),
            _ => Err(Fault::IllSorted),
        };
        let arguments = arguments.iter().map(integer).collect::<Result<Vec<_>, _>>()?;
        Ok(Value::Int((self.0.functions)(function, &arguments)))
    }
}

impl<'a> Machine<'a> {
    /// A machine that may take so much effort in all.
    pub fn new(net: &'a Net, functions: &'a dyn Fn(&str, &[i64]) -> i64, allowance: usize) -> Self {
        Self { net, functions, effort: Meter::new(allowance as u64, "following the runs") }
    }

    pub fn start(&self, inputs: &[Array]) -> Marking<Array> {
        self.net.start(inputs.to_vec(), Array::from)
    }

    fn unevaluated(&self, fault: Fault) -> Rejection {
        let rule = if fault == Fault::Overflow { Rule::LIMIT } else { Rule("pres-model") };
        self.effort.spend(0).err().unwrap_or_else(|| Rejection::new(rule, fault.to_string()))
    }

    /// Those of the candidates that have their tokens and a true guard.
    pub fn enabled(
        &self,
        candidates: &[u32],
        marking: &Marking<Array>,
    ) -> Result<Vec<u32>, Rejection> {
        let mut enabled = Vec::new();
        for &number in candidates {
            let transition = self.net.transition(number);
            let guard = || transition.guard.truth(&Binding(self, transition, marking));
            if transition.has_tokens(marking) && guard().map_err(|fault| self.unevaluated(fault))? {
                enabled.push(number);
            }
        }
        Ok(enabled)
    }

    /// Fires an enabled transition.
    pub fn fire(&self, number: u32, marking: &mut Marking<Array>) -> Result<(), Rejection> {
        self.effort.spend(self.net.effort(marking))?;
        let transition = self.net.transition(number);
        let binding = Binding(self, transition, marking);
        let values = transition.outputs.iter().map(|(_, term)| term.array(&binding));
        let values = values.collect::<Result<_, _>>().map_err(|fault| self.unevaluated(fault))?;
        self.net.fire(transition, values, marking)
    }

    /// The transitions to follow from a marking. In a safe net, one closed group with an enabled
    /// member leads to every ending.
    pub fn choices(&self, marking: &Marking<Array>, safe: bool) -> Result<Vec<u32>, Rejection> {
        for group in self.net.groups(marking).filter(|group| safe && group.closed) {
            let enabled = self.enabled(&group.members, marking)?;
            if !enabled.is_empty() {
                return Ok(enabled);
            }
        }
        self.enabled(&self.net.ready(marking), marking)
    }

    /// The results of all ending runs on the input.
    pub fn endings(&self, inputs: &[Array], safe: bool) -> Result<BTreeSet<Results>, Rejection> {
        let (mut endings, mut seen) = (BTreeSet::new(), HashSet::new());
        let mut pending = vec![self.start(inputs)];
        while let Some(marking) = pending.pop() {
            self.effort.spend(self.net.effort(&marking))?;
            let choices = self.choices(&marking, safe)?;
            if choices.is_empty() {
                let results = self.net.results(&marking);
                let cells: usize = results.iter().flatten().map(Array::weight).sum();
                self.effort.spend(STORAGE * results.len() + cells)?;
                endings.insert(results);
            }
            for number in choices {
                let mut next = marking.clone();
                self.fire(number, &mut next)?;
                let cells: usize = next.values().map(Array::weight).sum();
                self.effort.spend(STORAGE * (1 + next.len()) + cells)?;
                if seen.insert(Vec::from_iter(next.clone())) {
                    pending.push(next);
                }
            }
        }
        Ok(endings)
    }
}
