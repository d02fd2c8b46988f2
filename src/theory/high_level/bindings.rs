//! Finds the bindings worth trying at a marking: from the tokens, from equations in the guard, and
//! by enumerating finite sorts, transition names and matches.

use std::collections::BTreeSet;
use std::sync::Arc;

use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;
use pomcert_theories::high_level::{HighLevelNet, Transition};
use pomcert_theories::term::{Operator, Sort, System, Term, Value};

use super::firing::Marking;
use super::matches::matches;

/// In rising order. Guards and tokens remain to be checked.
pub fn candidates(
    net: &HighLevelNet,
    transition: &Transition,
    marking: &Marking,
) -> Result<BTreeSet<Vec<Value>>, Problem> {
    let conjuncts = transition.conjuncts();
    let (names, values, found) = (Vec::new(), Vec::new(), BTreeSet::new());
    let mut search = Search { net, transition, marking, conjuncts, names, values, found };
    search.extend()?;
    Ok(search.found)
}

struct Search<'a> {
    net: &'a HighLevelNet,
    transition: &'a Transition,
    marking: &'a Marking,
    conjuncts: Vec<&'a Term>,
    /// The variables bound so far, in the order they were bound.
    names: Vec<String>,
    values: Vec<Value>,
    found: BTreeSet<Vec<Value>>,
}

type Options = Option<BTreeSet<Value>>;

impl Search<'_> {
    fn extend(&mut self) -> Result<(), Problem> {
        self.net.algebra.work.spend(16 * (1 + self.names.len()))?;
        if self.conjuncts.iter().any(|term| self.value(term) == Ok(Some(Value::Bool(false)))) {
            return Ok(());
        }
        let Some((name, options)) = self.next_variable()? else {
            let mut binding: Vec<_> = self.names.iter().zip(&self.values).collect();
            binding.sort();
            self.found.insert(binding.into_iter().map(|(_, value)| value.clone()).collect());
            return Ok(());
        };
        self.names.push(name);
        for value in options {
            self.values.push(value);
            self.extend()?;
            self.values.pop();
        }
        self.names.pop();
        Ok(())
    }

    /// The value of a term, if its variables are bound.
    fn value(&self, term: &Term) -> Result<Option<Value>, Problem> {
        let is_open = |name| self.open_variables().any(|(_, open)| open == name);
        if term.variables().into_iter().any(is_open) {
            return Ok(None);
        }
        self.net.algebra.evaluate(term, &self.names, &self.values).map(Some)
    }

    fn open_variables(&self) -> impl Iterator<Item = (usize, &String)> {
        self.transition.variables.iter().enumerate().filter(|(_, name)| !self.names.contains(name))
    }

    /// An open variable and its possible values, by the most selective method that applies.
    fn next_variable(&self) -> Result<Option<(String, BTreeSet<Value>)>, Problem> {
        let methods =
            [Self::shown_by_tokens, Self::given_by_equation, Self::enumerated, Self::named];
        for method in methods {
            for (variable, name) in self.open_variables() {
                if let Some(options) = method(self, variable)? {
                    return Ok(Some((name.clone(), options)));
                }
            }
        }
        self.open_variables().next().map_or(Ok(None), |(_, name)| {
            let name = quote(name);
            Err(Problem::limit(format!("no token or equation gives the infinite variable {name}")))
        })
    }

    fn sort(&self, variable: usize) -> &Sort {
        self.net.algebra.variable_sort(&self.transition.variables[variable]).unwrap_or(&Sort::Int)
    }

    fn term(&self, variable: usize) -> Term {
        Term::var(&self.transition.variables[variable])
    }

    fn shown_by_tokens(&self, variable: usize) -> Result<Options, Problem> {
        Ok(self.transition.sources[variable].as_ref().map(|source| {
            let tokens = self.marking[self.transition.inputs[source.arc].place].keys();
            tokens.filter_map(|token| source.read(token)).cloned().collect()
        }))
    }

    fn given_by_equation(&self, variable: usize) -> Result<Options, Problem> {
        Ok(self.equated(&self.term(variable))?.map(|value| [value].into()))
    }

    /// The value that a conjunct of the guard requires of a term.
    fn equated(&self, wanted: &Term) -> Result<Option<Value>, Problem> {
        for conjunct in &self.conjuncts {
            let Term::Binary(Operator::Eq, left, right) = conjunct else { continue };
            for (side, other) in [(left, right), (right, left)] {
                if **side == *wanted
                    && let Some(value) = self.value(other)?
                {
                    return Ok(Some(value));
                }
            }
        }
        Ok(None)
    }

    /// The first argument of a conjunct `function(_, variable)`.
    fn tested_by(&self, function: &str, variable: usize) -> Result<Option<Value>, Problem> {
        for conjunct in &self.conjuncts {
            if let Term::Call(name, arguments) = conjunct
                && name == function
                && arguments[1] == self.term(variable)
                && let Some(value) = self.value(&arguments[0])?
            {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn enumerated(&self, variable: usize) -> Result<Options, Problem> {
        let (algebra, sort) = (&self.net.algebra, self.sort(variable));
        algebra.cardinality(sort).map(|_| algebra.values(sort).map(BTreeSet::from_iter)).transpose()
    }

    /// The transitions of `n` for `enabled(n, t)`, or the matches of `r` in `n` for
    /// `applicable(r, m)` and `cod(m) = n`.
    fn named(&self, variable: usize) -> Result<Options, Problem> {
        if let Some(Value::System(system)) = self.tested_by("enabled", variable)? {
            let system: Arc<System> = system.unwrap_or_default();
            let names = system.transitions.keys().map(|name| Value::Name(name.as_str().into()));
            return Ok(Some(names.collect()));
        }
        let target = self.equated(&Term::Call("cod".into(), vec![self.term(variable)]))?;
        Ok(match (self.tested_by("applicable", variable)?, target) {
            (Some(Value::Rule(rule)), Some(Value::System(Some(target)))) => {
                let found = matches(&rule.left, &target, &self.net.algebra)?;
                Some(found.into_iter().map(|at| Value::Mor(at.into())).collect())
            }
            (_, Some(Value::System(None))) => Some(BTreeSet::new()),
            _ => None,
        })
    }
}
