//! Which variables have a value on every way through a statement, jumps included.

use std::collections::BTreeMap;

use super::variable::{Exit, Expression, Variable, Variables};

#[derive(Default)]
pub struct Paths {
    /// What it may read before writing it, each with the offset of such a read.
    pub reads: BTreeMap<Variable, usize>,
    /// Each way in which it can end, with what it has then written.
    pub ends: BTreeMap<Exit, Variables>,
}

impl Paths {
    pub fn ending(exit: Exit, written: Variables) -> Self {
        Self { ends: [(exit, written)].into(), ..Self::default() }
    }

    /// Evaluating the expression, then writing these variables.
    pub fn reading(Expression { names, offset, .. }: &Expression, written: Variables) -> Self {
        let reads = names.values().map(|variable| (variable.clone(), *offset)).collect();
        Self { reads, ..Self::ending(Exit::Next, written) }
    }

    /// One after the other. The work is in proportion to the first, so blocks fold from the end.
    pub fn then(mut self, mut rest: Self) -> Self {
        let Some(written) = self.ends.remove(&Exit::Next) else { return self };
        for variable in &written {
            rest.reads.remove(variable);
        }
        rest.ends.values_mut().for_each(|later| later.extend(written.iter().cloned()));
        self.or(rest)
    }

    pub fn or(self, mut other: Self) -> Self {
        other.reads.extend(self.reads);
        for (exit, mut written) in self.ends {
            written.retain(|variable| other.ends.get(&exit).is_none_or(|w| w.contains(variable)));
            other.ends.insert(exit, written);
        }
        other
    }

    /// Side by side, without jumps.
    pub fn beside(mut self, mut other: Self) -> Self {
        other.reads.extend(std::mem::take(&mut self.reads));
        let reads = std::mem::take(&mut other.reads);
        Self { reads, ..self.then(other) }
    }

    /// With this jump leading to what comes next.
    pub fn landing(mut self, exit: Exit) -> Self {
        match self.ends.remove(&exit) {
            Some(written) => Self::ending(Exit::Next, written).or(self),
            None => self,
        }
    }
}
