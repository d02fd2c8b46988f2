//! The search for an input on which the nets differ, or on which one net is not safe.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::Rejection;
use pomcert_theories::pres::concrete::{MAX_EFFORT, Machine};
use pomcert_theories::pres::{Direction, Witness};
use pomcert_theories::term::{Array, Table, Term};

use super::runs::{self, Aim};
use super::{Inputs, Subject, explain, prove, scramble, scramble_call};
use crate::error::Stop;
use crate::search::budget::Budget;

/// The effort of one run and of all runs, in a pass over some inputs.
struct Pass {
    each: usize,
    total: usize,
}

const QUICK: Pass = Pass { each: 60_000, total: 500_000 };
const LONG: Pass = Pass { each: 3_000_000, total: 0 };
const BROAD: Pass = Pass { each: 400_000, total: 15_000_000 };
const DEEP: Pass = Pass { each: MAX_EFFORT / 4, total: MAX_EFFORT / 2 };

/// The most elements of a random array that differ from the rest.
const MAX_CELLS: u64 = 40;

pub struct Tester<'a> {
    subjects: [&'a Subject<'a>; 2],
    /// None, if it is the safety of the one net that is tested.
    directions: &'a [Direction],
    budget: &'a Budget,
    /// The numbers in the two nets.
    constants: Vec<i64>,
    /// Whether both nets have been followed to their ends on some input.
    has_compared: Cell<bool>,
}

/// An input, and the seed that gives the function symbols their meaning.
type Trial = (Inputs, u64);
/// The results of the function symbols so far.
type Calls = BTreeMap<String, BTreeMap<Vec<i64>, i64>>;

impl<'a> Tester<'a> {
    pub fn new(
        subjects: [&'a Subject; 2],
        directions: &'a [Direction],
        budget: &'a Budget,
    ) -> Self {
        let transitions = subjects.iter().flat_map(|subject| &subject.net.transitions);
        let terms = transitions.flat_map(|t| t.outputs.iter().map(|arc| &arc.1).chain([&t.guard]));
        let literal = |term: &Term| if let Term::Int(value) = term { Some(*value) } else { None };
        let constants: BTreeSet<i64> =
            terms.flat_map(Term::subterms).filter_map(literal).chain([0]).collect();
        Self {
            subjects,
            directions,
            budget,
            constants: Vec::from_iter(constants),
            has_compared: Cell::new(false),
        }
    }

    pub fn of_safety(subject: &'a Subject, budget: &'a Budget) -> Self {
        Self::new([subject; 2], &[], budget)
    }

    pub fn suspects(
        &self,
        inputs: impl IntoIterator<Item = Inputs>,
    ) -> Result<Option<Witness>, Stop> {
        self.pass(inputs.into_iter().map(|inputs| (inputs, 0)), &DEEP)
    }

    pub fn quick(&self) -> Result<Option<Witness>, Stop> {
        match self.pass(self.trials(0..150), &QUICK)? {
            None if !self.has_compared.get() => self.pass(self.trials(40..41), &LONG),
            found => Ok(found),
        }
    }

    pub fn thorough(&self) -> Result<Option<Witness>, Stop> {
        let wish = |round, input| self.value(scramble(round as u64, input as u64), 9);
        let guided = match self.directions {
            [] => prove::overfilling_inputs(self.subjects[0].net, self.budget)?,
            _ => prove::path_inputs(self.subjects.map(|s| s.net), &wish, self.budget)?,
        };
        let guided = || guided.iter().cloned().zip(0..);
        let passes: [(Box<dyn Iterator<Item = Trial>>, _); 3] = [
            (Box::new(guided()), BROAD),
            (Box::new(self.trials(150..20_000)), BROAD),
            (Box::new(self.trials(40..44).chain(guided())), DEEP),
        ];
        let mut outcomes = passes.into_iter().map(|(trials, pass)| self.pass(trials, &pass));
        outcomes.find_map(Result::transpose).transpose()
    }

    /// A value up to `size`, more often positive than not.
    fn value(&self, random: u64, size: u64) -> i64 {
        let magnitude = ((random >> 8) % (size + 1)) as i64;
        if random.is_multiple_of(5) { -magnitude } else { magnitude }
    }

    /// A value up to `size`, or now and then one beside a constant of the nets.
    fn sample(&self, random: u64, size: u64) -> i64 {
        if size < 4 || random >> 62 != 0 {
            return self.value(random, size);
        }
        let constant = self.constants[(random >> 16) as usize % self.constants.len()];
        constant.saturating_add((random % 3) as i64 - 1)
    }

    /// Small inputs come first, so that counterexamples are easy to read.
    fn trials(&self, rounds: std::ops::Range<u64>) -> impl Iterator<Item = Trial> {
        rounds.map(|round| {
            let size = if round < 100 {
                round.div_ceil(8)
            } else {
                [6, 12, 30, 130, 1200][round as usize % 5]
            };
            let net = self.subjects[0].net;
            let token = |(place, input)| match net.arrays.contains(place) {
                true => self.array(scramble(round, input), size),
                false => self.sample(scramble(round, input), size).into(),
            };
            (net.inputs.values().zip(0..).map(token).collect(), round)
        })
    }

    /// Random values at the indices around `0..size`, and one value at the rest.
    fn array(&self, random: u64, size: u64) -> Array {
        let mut array = Array::from(self.value(random, size));
        for index in 0..(size + 5).min(MAX_CELLS) {
            array.set(index as i64 - 2, self.sample(scramble(random, index), size + 2));
        }
        array
    }

    fn pass(
        &self,
        trials: impl Iterator<Item = Trial>,
        pass: &Pass,
    ) -> Result<Option<Witness>, Stop> {
        let has_functions = self.subjects.iter().any(|subject| !subject.net.functions.is_empty());
        // In a large net, even a run without loops takes this much.
        let size = |subject: &&Subject| subject.net.transitions.len() * subject.net.places.len();
        let least = (6 * self.subjects.iter().map(size).max().unwrap_or(0)).min(MAX_EFFORT);
        let (each, total) =
            (pass.each.max(least), pass.total.max(least * (pass.total / 500_000).min(8)));
        let (mut spent, mut tried) = (0, BTreeSet::new());
        for trial in trials.filter(|trial| has_functions || tried.insert(trial.0.clone())) {
            self.budget.check()?;
            self.budget.record("inputs_tried", 1);
            let found = self.test(&trial, each, &mut spent)?;
            if let Some(witness) = found {
                return self.shrunk(witness, trial, each).map(Some);
            } else if spent > total {
                break;
            }
        }
        Ok(None)
    }

    /// A counterexample whose arrays are as near to zeros as they can be.
    fn shrunk(
        &self,
        mut witness: Witness,
        mut trial: Trial,
        allowance: usize,
    ) -> Result<Witness, Stop> {
        let (net, mut spent) = (self.subjects[0].net, 0);
        for (port, _) in net.inputs.values().enumerate().filter(|(_, p)| net.arrays.contains(p)) {
            let indices = Vec::from_iter(trial.0[port].cells().map(|cell| Some(cell.0)));
            for dropped in [None].into_iter().chain(indices).chain([None]) {
                let (old, mut simpler) = (&trial.0[port], trial.clone());
                simpler.0[port] = Array::from(dropped.map_or(0, |_| old.elsewhere()));
                let kept = old.cells().filter(|cell| Some(cell.0) != dropped);
                kept.for_each(|(index, value)| simpler.0[port].set(index, value));
                if simpler != trial
                    && spent < BROAD.total
                    && let Some(found) = self.test(&simpler, allowance, &mut spent)?
                {
                    (witness, trial) = (found, simpler);
                }
            }
        }
        Ok(witness)
    }

    fn test(
        &self,
        (inputs, seed): &Trial,
        allowance: usize,
        spent: &mut usize,
    ) -> Result<Option<Witness>, Stop> {
        let calls = RefCell::new(Calls::new());
        let functions = &|function: &str, arguments: &[i64]| {
            let random =
                scramble_call(*seed, function, arguments.iter().map(|&value| value as u64));
            let value = self.sample(random, 3 + seed % 8);
            calls.borrow_mut().entry(function.into()).or_default().insert(arguments.into(), value);
            value
        };
        let witness = |run, safety, direction| {
            let cells = |(token, port): (&Array, u32)| {
                Vec::from_iter(token.cells().map(|(index, value)| (port, index, value)))
            };
            let cells = inputs.iter().zip(0..).flat_map(cells).collect();
            let (inputs, tables) =
                (inputs.iter().map(Array::elsewhere).collect(), self.tables(calls.take()));
            Witness { run, cells, inputs, safety, tables, direction }
        };
        let machines = self.subjects.map(|s| Machine::new(s.net, functions, allowance));
        let cost = |machine: &Machine| allowance.min(machine.effort.spent() as usize);
        if self.directions.is_empty() {
            let found = runs::find(&machines[0], inputs, &Aim::Overfill);
            *spent += cost(&machines[0]);
            self.has_compared.set(self.has_compared.get() || found.is_ok());
            return Ok(found.unwrap_or_default().map(|run| witness(run, None, Direction::Forward)));
        }
        let mut endings = Vec::new();
        for (subject, machine) in self.subjects.into_iter().zip(&machines) {
            let found = machine.endings(inputs, subject.safety.is_ok());
            *spent += cost(machine);
            match found {
                Ok(found) => endings.push(found),
                Err(rejection) => return unfit(subject, inputs, &rejection).map_or(Ok(None), Err),
            }
        }
        self.has_compared.set(true);
        Ok(self.directions.iter().find_map(|&direction| {
            let [ours, theirs] = direction.orient([&endings[0], &endings[1]]);
            let [inner, outer] = direction.orient(self.subjects);
            let aim = Aim::End(ours.difference(theirs).next()?, inner.safety.is_ok());
            let run =
                runs::find(&Machine::new(inner.net, functions, allowance), inputs, &aim).ok()??;
            Some(witness(run, outer.safety.clone().unwrap_or_default(), direction))
        }))
    }

    fn tables(&self, mut calls: Calls) -> Vec<(String, Table<i64>)> {
        let symbols: BTreeSet<_> =
            self.subjects.iter().flat_map(|s| s.net.functions.keys()).collect();
        let table = |symbol: &String| {
            let rows =
                calls.remove(symbol).unwrap_or_default().into_iter().filter(|row| row.1 != 0);
            (symbol.clone(), Table { rows: rows.collect(), default: 0 })
        };
        symbols.into_iter().map(table).collect()
    }
}

/// A second token makes the net unfit. A run that overflows or is too long tells nothing.
fn unfit(subject: &Subject, inputs: &[Array], rejection: &Rejection) -> Option<Stop> {
    (rejection.breaks(pomcert_theories::pres::SECOND_TOKEN)).then(|| {
        let input = explain::assignment(subject.net, inputs);
        Stop::Unfit {
            role: subject.role,
            message: format!("the net is not safe: on {input}, {rejection}"),
        }
    })
}
