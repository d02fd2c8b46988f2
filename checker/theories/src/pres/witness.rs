//! The evidence against a claim: a run that ends with a result which the other net lacks, or that
//! puts a second token on a place.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::concrete::{MAX_EFFORT, Machine, Results};
use super::{Direction, Marking, Net, Transition, is_known_safe};
use crate::term::{Array, Table};
use pomcert_kernel::Rejection;
use pomcert_kernel::rejection::at;
use pomcert_kernel::safety;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    /// A run of the net that is said to be contained, or safe.
    pub run: Vec<u32>,
    /// `(in-port, index, value)`: where an array differs from its entry in `inputs`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<(u32, i64, i64)>,
    /// One for each in-port, in the order of their names.
    pub inputs: Vec<i64>,
    /// Of the skeleton of the other net. Without it, all interleavings of a net are followed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub safety: Option<safety::Evidence>,
    /// One for each function symbol of either net, in the order of their names.
    pub tables: Vec<(String, Table<i64>)>,
    pub direction: Direction,
}

impl Witness {
    pub(super) fn verify(&self, nets: [&Net; 2]) -> Result<(), Rejection> {
        let (results, others) = self.replay(nets)?;
        require!(
            !others.contains(&results),
            "witness-differs",
            "the other net has these results too"
        );
        Ok(())
    }

    /// Checks that the last firing of the run finds a token on a place that it fills.
    pub(super) fn verify_overfilling(&self, net: &Net) -> Result<(), Rejection> {
        let Some((&last, run)) = self.run.split_last() else {
            reject!("witness-overfills", "the run is empty");
        };
        let functions = self.functions([net; 2])?;
        let machine = Machine::new(net, &functions, MAX_EFFORT);
        let mut marking = follow(&machine, &self.tokens(net)?, run)?;
        let transition = enabled(&machine, last, &marking, run.len())?;
        for place in transition.inputs.values() {
            marking.remove(place);
        }
        let overfills = transition.outputs.iter().any(|(place, _)| marking.contains_key(place));
        require!(overfills, "witness-overfills", "{} finds its places empty", transition.name);
        Ok(())
    }

    /// The results of the run, and those of all endings of the other net.
    pub fn replay(&self, nets: [&Net; 2]) -> Result<(Results, BTreeSet<Results>), Rejection> {
        let (inputs, functions) = (self.tokens(nets[0])?, self.functions(nets)?);
        let [inner, outer] = nets.map(|net| Machine::new(net, &functions, MAX_EFFORT));
        let marking = follow(&inner, &inputs, &self.run)?;
        let ended = inner.enabled(&inner.net.ready(&marking), &marking)?.is_empty();
        require!(ended, "witness-ends", "a transition is enabled after the run");
        let safe = is_known_safe(outer.net, self.safety.as_ref())?;
        Ok((inner.net.results(&marking), outer.endings(&inputs, safe)?))
    }

    /// The token of each in-port.
    pub fn tokens(&self, net: &Net) -> Result<Vec<Array>, Rejection> {
        let complete = self.inputs.len() == net.inputs.len();
        require!(complete, "witness-inputs", "there must be one value for each input");
        let mut tokens: Vec<Array> = self.inputs.iter().map(|&value| value.into()).collect();
        let places: Vec<_> = net.inputs.values().collect();
        for &(port, index, value) in &self.cells {
            let is_array = net.arrays.contains(at(&places, port, "in-port")?);
            require!(is_array, "witness-cells", "in-port {port} takes no array");
            tokens[port as usize].set(index, value);
        }
        Ok(tokens)
    }

    /// The meaning of the function symbols.
    pub fn functions(
        &self,
        [inner, outer]: [&Net; 2],
    ) -> Result<impl Fn(&str, &[i64]) -> i64, Rejection> {
        let mut arities = inner.functions.clone();
        arities.extend(outer.functions.clone());
        let fits =
            |((name, table), (symbol, &arity)): (&(String, Table<i64>), (&String, &usize))| {
                name == symbol && table.rows.iter().all(|(arguments, _)| arguments.len() == arity)
            };
        let tabled =
            self.tables.len() == arities.len() && self.tables.iter().zip(&arities).all(fits);
        require!(tabled, "witness-tables", "each function symbol needs one table of its arity");

        let tables: HashMap<_, _> =
            self.tables.iter().map(|(f, t)| (f.as_str(), index(t))).collect();
        Ok(move |function: &str, arguments: &[i64]| {
            let table = tables.get(function);
            table.map_or(0, |(rows, default)| *rows.get(arguments).unwrap_or(default))
        })
    }
}

/// The marking after a run.
fn follow(machine: &Machine, inputs: &[Array], run: &[u32]) -> Result<Marking<Array>, Rejection> {
    let mut marking = machine.start(inputs);
    for (step, &number) in run.iter().enumerate() {
        enabled(machine, number, &marking, step)?;
        machine.fire(number, &mut marking)?;
    }
    Ok(marking)
}

fn enabled<'n>(
    machine: &Machine<'n>,
    number: u32,
    marking: &Marking<Array>,
    step: usize,
) -> Result<&'n Transition, Rejection> {
    let transition = at(&machine.net.transitions, number, "transition")?;
    let enabled = !machine.enabled(&[number], marking)?.is_empty();
    require!(enabled, "witness-run", "{} is not enabled at step {step}", transition.name);
    Ok(transition)
}

/// The rows by their arguments, where the first row counts, and the default.
fn index(table: &Table<i64>) -> (HashMap<&[i64], i64>, i64) {
    let rows = table.rows.iter().rev().map(|(arguments, value)| (arguments.as_slice(), *value));
    (rows.collect(), table.default)
}
