//! Validation: from the outline of a process to its table of instantiations.

use std::collections::{BTreeMap, BTreeSet};

use super::run::{Plan, Run};
use super::{Failure, OccurrenceNet, demand};
use crate::high_level::HighLevelNet;
use crate::high_level::outline::{RowText, TableText};
use crate::term::{Fault, Value};
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

/// Equal values have the same number within one [`Tables`].
pub type ValueId = u32;

/// A valid process.
#[derive(Clone)]
pub struct Process {
    pub shape: OccurrenceNet,
    pub rows: Vec<Row>,
}

/// An instantiation: a value for each place and a binding for each event.
#[derive(Clone)]
pub struct Row {
    pub places: Vec<ValueId>,
    pub bindings: Vec<Vec<ValueId>>,
}

impl Row {
    pub fn at(&self, places: &[usize]) -> Vec<ValueId> {
        places.iter().map(|&place| self.places[place]).collect()
    }
}

/// Builds processes of one net, and keeps the values in their rows.
pub struct Tables<'a> {
    pub net: &'a HighLevelNet,
    /// The table of a process is every instantiation, and not the rows that it lists.
    all_rows: bool,
    values: Vec<Value>,
    numbers: BTreeMap<Value, ValueId>,
}

impl<'a> Tables<'a> {
    pub fn new(net: &'a HighLevelNet, all_rows: bool) -> Self {
        Self { net, all_rows, values: Vec::new(), numbers: BTreeMap::new() }
    }

    pub fn value(&self, id: ValueId) -> &Value {
        &self.values[id as usize]
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Problem> {
        Ok(self.net.algebra.work.spend(steps)?)
    }

    /// The two processes that a question is about. Both must be valid.
    pub fn operands(&mut self, first: &str, second: &str) -> Result<[Process; 2], Problem> {
        Ok([self.valid(first)?, self.valid(second)?])
    }

    pub fn valid(&mut self, name: &str) -> Result<Process, Problem> {
        self.process(name).map_err(|failure| failure.into_problem(name))
    }

    /// Validates a declared process, after those that it is composed of.
    pub fn process(&mut self, name: &str) -> Result<Process, Failure> {
        let (outlines, wanted) = (&self.net.outlines, self.net.outline(name)?);
        let (mut parts, mut pending) = (BTreeMap::new(), vec![]);
        pending.extend(outlines[wanted].table.operands());
        while let Some((part, name)) = pending.pop() {
            if parts.insert(*part, name).is_none() {
                pending.extend(outlines[*part].table.operands());
            }
        }
        let mut built = BTreeMap::new();
        for (part, name) in parts {
            let process =
                self.build(part, &built).map_err(|failure| failure.within(quote(name)))?;
            built.insert(part, process);
        }
        self.build(wanted, &built)
    }

    fn build(
        &mut self,
        index: usize,
        built: &BTreeMap<usize, Process>,
    ) -> Result<Process, Failure> {
        let outline = &self.net.outlines[index];
        match &outline.table {
            TableText::Rows(rows) => self.instantiate(&outline.shape, rows),
            TableText::Join([(first, _), (second, _)], seam) => {
                self.compose([&built[first], &built[second]], seam)
            }
        }
    }

    fn instantiate(
        &mut self,
        shape: &OccurrenceNet,
        texts: &[RowText],
    ) -> Result<Process, Failure> {
        let (plan, [inputs, _]) = (Plan::new(self.net, shape)?, shape.boundary());
        let (mut rows, mut starts) = (Vec::new(), BTreeSet::new());
        for (number, text) in (1..).zip(texts) {
            let row =
                self.row(plan.listed(text).map_err(|f| f.within(format!("row {number}")))?)?;
            let is_new = starts.insert(row.at(&inputs));
            demand!(is_new || self.all_rows, "row {number} repeats the inputs of another");
            rows.push(row);
        }
        if self.all_rows {
            rows = plan.all()?.into_iter().map(|run| self.row(run)).collect::<Result<_, _>>()?;
        }
        Ok(Process { shape: shape.clone(), rows })
    }

    fn row(&mut self, Run { tokens, bindings }: Run) -> Result<Row, Problem> {
        let bindings =
            bindings.into_iter().map(|binding| self.intern(binding)).collect::<Result<_, _>>()?;
        let tokens = tokens.into_iter().collect::<Option<_>>().ok_or(Fault::IllSorted)?;
        Ok(Row { places: self.intern(tokens)?, bindings })
    }

    fn intern(&mut self, values: Vec<Value>) -> Result<Vec<ValueId>, Problem> {
        self.spend(values.iter().map(Value::weight).sum())?;
        let number = |value| {
            *self.numbers.entry(value).or_insert_with_key(|value| {
                let number = self.values.len() as ValueId;
                self.values.push(value.clone());
                number
            })
        };
        Ok(values.into_iter().map(number).collect())
    }
}

impl TableText {
    fn operands(&self) -> &[(usize, String)] {
        match self {
            Self::Rows(_) => &[],
            Self::Join(operands, _) => operands,
        }
    }
}
