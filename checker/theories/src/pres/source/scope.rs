//! What the names of a program mean, and which of its variables are arrays.

use std::collections::{BTreeMap, HashMap};

use super::lexer::Lexer;
use super::variable::{Expression, Variable, Variables};
use crate::syntax::InputError;
use crate::term::{Sort, Term};

#[derive(Default)]
pub struct Scope {
    /// The local variables of each enclosing construct. Any other variable is global.
    pub locals: Vec<HashMap<String, Variable>>,
    /// Whether a variable is an array. Its first mention decides.
    is_array: BTreeMap<Variable, bool>,
    /// The variables that are declared or assigned somewhere.
    pub introduced: Variables,
}

impl Scope {
    pub fn resolve(&self, name: &str) -> Variable {
        let local = self.locals.iter().rev().find_map(|locals| locals.get(name));
        local.cloned().unwrap_or_else(|| Variable::Global(name.to_owned()))
    }

    pub fn arrays(&self) -> Variables {
        self.is_array.iter().filter(|entry| *entry.1).map(|entry| entry.0.clone()).collect()
    }

    /// Whether the name is an array. At its first mention, it is one if it looks like one.
    pub fn mention(&mut self, name: &str, looks_like_one: bool) -> bool {
        *self.is_array.entry(self.resolve(name)).or_insert(looks_like_one)
    }

    /// Reads `NAME` or `NAME[]`, and gives the name, its offset and whether it is an array.
    pub fn declare(&mut self, lexer: &mut Lexer) -> Result<(String, usize, bool), InputError> {
        let ((name, start), is_array) = (lexer.name("a variable")?, lexer.brackets()?);
        if let Some(locals) = self.locals.last_mut() {
            locals.insert(name.clone(), Variable::Local(name.clone(), start.to_string()));
        }
        if self.mention(&name, is_array) != is_array {
            return Err(lexer.error_at(start, format!("`{name}` is both an array and an integer")));
        }
        self.introduced.insert(self.resolve(&name));
        Ok((name, start, is_array))
    }

    /// Checks the sort of a term, and resolves its names.
    pub fn expression(
        &mut self,
        lexer: &Lexer,
        (term, offset): (Term, usize),
        sort: &Sort,
    ) -> Result<Expression, InputError> {
        for part in term.subterms() {
            if let Term::Element(array, _) | Term::Update(array, ..) = part
                && let Term::Var(name) = &**array
            {
                self.mention(name, true);
            }
        }
        let mut names = term.variables();
        let meanings = names.iter().map(|&name| (name.into(), self.resolve(name))).collect();
        names.retain(|name| self.mention(name, false));
        lexer.check(&term, offset, sort, &|name| names.contains(name))?;
        Ok(Expression { names: meanings, offset, ..Expression::closed(term) })
    }
}
