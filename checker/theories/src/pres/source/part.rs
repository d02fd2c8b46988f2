//! Putting statements together. A jump becomes an assignment to a flag, and what it would skip
//! tests that flag.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::flow::Statement;
use super::paths::Paths;
use super::variable::{Exit, Expression, Variable, Variables};
use crate::term::Term;

/// A piece of a program.
pub struct Part {
    pub statement: Rc<Statement>,
    pub paths: Paths,
}

/// The statement that gives a variable a number, or an array that number everywhere.
pub fn fill(variable: Variable, value: i64) -> Rc<Statement> {
    Statement::assign(variable, Expression::closed(Term::Int(value))).into()
}

impl Part {
    fn new(statement: Statement, paths: Paths) -> Self {
        Self { statement: statement.into(), paths }
    }

    pub fn nothing() -> Self {
        Self::block(Vec::new())
    }

    pub fn assign(variable: Variable, value: Expression) -> Self {
        let paths = Paths::reading(&value, [variable.clone()].into());
        Self::new(Statement::assign(variable, value), paths)
    }

    pub fn jump(exit: Exit) -> Self {
        let paths = Paths::ending(exit, Variables::new());
        Self { statement: fill(Variable::Flag(exit), 1), paths }
    }

    /// The flags that it may raise for a statement around it.
    pub fn flags(&self) -> impl Iterator<Item = Variable> {
        let jumps = self.paths.ends.keys().filter(|&&exit| exit != Exit::Next);
        jumps.map(|&exit| Variable::Flag(exit))
    }

    pub fn block(parts: Vec<Self>) -> Self {
        let (mut statements, mut raised) = (Vec::new(), BTreeSet::new());
        for stretch in parts.split_inclusive(|part| part.flags().next().is_some()) {
            let inside = stretch.iter().map(|part| part.statement.clone()).collect();
            if raised.is_empty() {
                statements = inside;
            } else {
                let test =
                    Expression { unless: raised.clone(), ..Expression::closed(Term::Bool(true)) };
                let [inside, nothing] = [inside, Vec::new()].map(Statement::block).map(Rc::new);
                statements.push(Statement::branch(test, inside, nothing).into());
            }
            raised.extend(stretch.iter().flat_map(Self::flags));
        }
        let end = Paths::ending(Exit::Next, Variables::new());
        let paths = parts.into_iter().rfold(end, |rest, part| part.paths.then(rest));
        Self::new(Statement::block(statements), paths)
    }

    pub fn branch(test: Expression, then: Self, otherwise: Self) -> Self {
        let paths = Paths::reading(&test, Variables::new()).then(then.paths.or(otherwise.paths));
        Self::new(Statement::branch(test, then.statement, otherwise.statement), paths)
    }

    pub fn par(threads: Vec<Self>) -> Self {
        let statement = Statement::par(threads.iter().map(|t| t.statement.clone()).collect());
        let end = Paths::ending(Exit::Next, Variables::new());
        Self::new(statement, threads.into_iter().rfold(end, |rest, part| part.paths.beside(rest)))
    }

    /// Makes a jump lead to the end of this part. Its flag is lowered at the start.
    pub fn landing(self, exit: Exit) -> Self {
        if !self.paths.ends.contains_key(&exit) {
            return self;
        }
        let statements = vec![fill(Variable::Flag(exit), 0), self.statement];
        Self::new(Statement::block(statements), self.paths.landing(exit))
    }

    /// A loop that stops when its test is false or a flag of its round is raised.
    pub fn repeat(test: Expression, round: Self, tests_first: bool) -> Self {
        let mut tested = Paths::reading(&test, Variables::new());
        let endless = test.term == Term::Bool(true);
        let test = Expression { unless: round.flags().collect(), ..test };
        let (again, mut paths) = (Statement::repeat(test, round.statement.clone()), round.paths);
        if endless {
            tested.ends.clear();
        }
        // Later rounds read and write as the first does, and find no fewer values.
        if tests_first {
            paths.ends.remove(&Exit::Next);
            Self::new(again, tested.or(paths))
        } else {
            Self::new(Statement::block(vec![round.statement, again.into()]), paths.then(tested))
        }
    }
}
