//! Statements without jumps, and the variables that each reads and writes.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::variable::{Expression, Variable, Variables};

pub struct Code {
    pub inputs: Variables,
    pub outputs: Variables,
    pub arrays: Variables,
    pub body: Statement,
}

pub struct Statement {
    pub kind: Kind,
    pub flow: Flow,
}

pub enum Kind {
    Assign(Variable, Expression),
    Block(Vec<Rc<Statement>>),
    If(Expression, Rc<Statement>, Rc<Statement>),
    While(Expression, Rc<Statement>),
    Par(Vec<Rc<Statement>>),
}

#[derive(Clone, Default)]
pub struct Flow {
    /// What it may read before writing it.
    pub reads: Variables,
    pub may_write: Variables,
    pub must_write: Variables,
}

impl Flow {
    fn reading(Expression { names, unless, .. }: &Expression) -> Self {
        Self { reads: names.values().chain(unless).cloned().collect(), ..Self::default() }
    }

    /// Adds what may follow.
    fn then_maybe(&mut self, next: &Self) {
        self.reads.extend(next.reads.iter().filter(|v| !self.must_write.contains(v)).cloned());
        self.may_write.extend(next.may_write.iter().cloned());
    }

    /// All that it reads or writes; some come twice.
    pub fn touched(&self) -> impl Iterator<Item = &Variable> {
        self.reads.iter().chain(&self.may_write)
    }
}

impl Statement {
    pub fn assign(variable: Variable, value: Expression) -> Self {
        let written = Variables::from([variable.clone()]);
        let reads = Flow::reading(&value).reads;
        let flow = Flow { reads, may_write: written.clone(), must_write: written };
        Self { kind: Kind::Assign(variable, value), flow }
    }

    pub fn block(statements: Vec<Rc<Self>>) -> Self {
        let mut flow = Flow::default();
        for statement in &statements {
            flow.then_maybe(&statement.flow);
            flow.must_write.extend(statement.flow.must_write.iter().cloned());
        }
        Self { kind: Kind::Block(statements), flow }
    }

    pub fn branch(condition: Expression, then: Rc<Self>, otherwise: Rc<Self>) -> Self {
        let mut flow = Flow::reading(&condition);
        flow.then_maybe(&then.flow);
        flow.then_maybe(&otherwise.flow);
        flow.must_write = &then.flow.must_write & &otherwise.flow.must_write;
        Self { kind: Kind::If(condition, then, otherwise), flow }
    }

    pub fn repeat(condition: Expression, body: Rc<Self>) -> Self {
        let mut flow = Flow::reading(&condition);
        flow.then_maybe(&body.flow);
        Self { kind: Kind::While(condition, body), flow }
    }

    pub fn par(threads: Vec<Rc<Self>>) -> Self {
        let mut flow = Flow::default();
        threads.iter().for_each(|thread| flow.then_maybe(&thread.flow));
        flow.must_write = threads.iter().flat_map(|t| &t.flow.must_write).cloned().collect();
        Self { kind: Kind::Par(threads), flow }
    }
}

/// The variables that one thread writes and another reads or writes.
pub fn raced(threads: &[Rc<Statement>]) -> Variables {
    let (mut first_user, mut common) = (BTreeMap::new(), BTreeSet::new());
    for (number, thread) in threads.iter().enumerate() {
        let touched = thread.flow.touched();
        common.extend(touched.filter(|&name| *first_user.entry(name).or_insert(number) != number));
    }
    let written = threads.iter().flat_map(|thread| &thread.flow.may_write);
    written.filter(|name| common.contains(name)).cloned().collect()
}
