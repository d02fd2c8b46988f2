//! Transitions, their bindings, and what a binding takes and gives.

use std::collections::BTreeSet;

use super::document::Clause;
use super::multiset::Tokens;
use super::net::Inscription;
use super::{HighLevelNet, Multiset};
use crate::term::{Operator, Sort, Term, Value, identifier};
use pomcert_kernel::Problem;
use pomcert_kernel::text::{normalise, quote};

const MAX_VARIABLES: usize = 64;

#[derive(Default)]
pub struct Transition {
    pub name: String,
    /// `None` is silent.
    pub label: Option<(String, Vec<Term>)>,
    /// In alphabetical order. A binding lists their values in this order.
    pub variables: Vec<String>,
    /// For each variable, the first input token that shows its value, if there is one.
    pub sources: Vec<Option<Source>>,
    pub guards: Vec<Term>,
    pub inputs: Vec<Inscription>,
    pub outputs: Vec<Inscription>,
    /// The size of its terms: the steps that trying one binding costs.
    pub(super) cost: usize,
}

/// The tokens that a binding takes and gives, arc by arc.
pub type Effect = [Vec<(usize, Tokens)>; 2];

impl Transition {
    /// The terms that the guards join with `and`.
    pub fn conjuncts(&self) -> Vec<&Term> {
        let (mut conjuncts, mut pending) = (Vec::new(), Vec::from_iter(self.guards.iter().rev()));
        while let Some(term) = pending.pop() {
            match term {
                Term::Binary(Operator::And, left, right) => pending.extend([&**right, &**left]),
                _ => conjuncts.push(term),
            }
        }
        conjuncts
    }

    /// The variables that a term shows outright, as itself or as a component, each with the path
    /// of components that leads to it.
    fn exposed(&self, term: &Term) -> Vec<(usize, Vec<usize>)> {
        match term {
            Term::Var(name) => self
                .variables
                .binary_search(name)
                .iter()
                .map(|&index| (index, Vec::new()))
                .collect(),
            Term::Tuple(terms) => {
                let within = |(at, term)| {
                    let found = self.exposed(term).into_iter();
                    found.map(move |(variable, path)| (variable, [vec![at], path].concat()))
                };
                terms.iter().enumerate().flat_map(within).collect()
            }
            _ => Vec::new(),
        }
    }

    fn find_sources(&self) -> Vec<Option<Source>> {
        let mut sources = vec![None; self.variables.len()];
        for (arc, input) in self.inputs.iter().enumerate() {
            for (position, term) in input.tokens.plain_terms() {
                for (variable, path) in self.exposed(term) {
                    sources[variable].get_or_insert(Source { arc, position, path });
                }
            }
        }
        sources
    }
}

/// Where an input token shows a variable's value.
#[derive(Clone)]
pub struct Source {
    pub arc: usize,
    /// Among the tokens of the arc.
    pub position: u32,
    path: Vec<usize>,
}

impl Source {
    pub fn read<'a>(&self, token: &'a Value) -> Option<&'a Value> {
        self.path.iter().try_fold(token, |value, &component| match value {
            Value::Tuple(values) => values.get(component),
            _ => None,
        })
    }
}

impl HighLevelNet {
    pub(super) fn read_transition(
        &self,
        name: &str,
        clauses: &[Clause],
    ) -> Result<Transition, Problem> {
        let labels = clauses.iter().filter(|c| matches!(c, Clause::Silent | Clause::Label(..)));
        ensure!(labels.count() <= 1, "{} has two labels", quote(name));
        let label = Some((name.into(), Vec::new()));
        let mut new = Transition { name: name.into(), label, ..Transition::default() };
        for (index, clause) in clauses.iter().enumerate() {
            self.add_clause(&mut new, clause).map_err(|problem| problem.in_clause(index))?;
        }
        let blank = new.label.as_ref().is_some_and(|(label, _)| normalise(label).is_empty());
        ensure!(!blank, "a label cannot be empty; `tau` is silent");
        let arcs = new.inputs.iter().chain(&new.outputs).flat_map(|arc| arc.tokens.terms());
        let shown = new.label.iter().flat_map(|(_, terms)| terms);
        let terms: Vec<_> = arcs.chain(&new.guards).chain(shown).collect();
        let mut names: BTreeSet<_> = terms.iter().flat_map(|term| term.variables()).collect();
        names.retain(|name| self.algebra.variable_sort(name).is_some());
        ensure!(
            names.len() <= MAX_VARIABLES,
            "the limit is {MAX_VARIABLES} variables a transition"
        );
        let cost = terms.iter().flat_map(|term| term.subterms()).count();
        let variables = names.into_iter().map(String::from).collect();
        new = Transition { variables, cost, ..new };
        Ok(Transition { sources: new.find_sources(), ..new })
    }

    fn add_clause(&self, transition: &mut Transition, clause: &Clause) -> Result<(), Problem> {
        let scope = self.algebra.open();
        let arc = |place: &str, tokens: &Multiset| -> Result<Inscription, Problem> {
            let place = self.place(place)?;
            let size = tokens.check(&self.places[place].sort, &scope)?;
            Ok(Inscription { place, tokens: tokens.clone(), size })
        };
        match clause {
            Clause::Silent => transition.label = None,
            Clause::Label(label, terms) => {
                terms.iter().try_for_each(|term| term.sort(&scope).map(drop))?;
                transition.label = Some((label.clone(), terms.clone()));
            }
            Clause::Guard(guard) => {
                guard.check(&Sort::Bool, &scope)?;
                transition.guards.push(guard.clone());
            }
            Clause::In(place, tokens) => transition.inputs.push(arc(place, tokens)?),
            Clause::Out(place, tokens) => transition.outputs.push(arc(place, tokens)?),
        }
        Ok(())
    }

    /// What the binding takes and gives, or why it can never fire.
    pub fn effect(
        &self,
        transition: &Transition,
        binding: &[Value],
    ) -> Result<Result<Effect, &'static str>, Problem> {
        let (algebra, names) = (&self.algebra, &transition.variables);
        algebra.work.spend(transition.cost)?;
        let admitted = |(name, value): (&String, &Value)| {
            algebra.variable_sort(name).is_some_and(|sort| sort.admits(value))
        };
        if !names.iter().zip(binding).all(admitted) {
            return Ok(Err("a variable is outside its sort"));
        }
        for guard in &transition.guards {
            if algebra.evaluate(guard, names, binding)? != Value::Bool(true) {
                return Ok(Err("the guard is false"));
            }
        }
        let mut effect = Effect::default();
        for (side, arcs) in effect.iter_mut().zip([&transition.inputs, &transition.outputs]) {
            for arc in arcs {
                let tokens = algebra.tokens(&arc.tokens, names, binding)?;
                if !tokens.iter().all(|(value, _)| self.places[arc.place].sort.admits(value)) {
                    return Ok(Err("a token is outside the sort of its place"));
                }
                side.push((arc.place, tokens));
            }
        }
        Ok(Ok(effect))
    }

    /// `t(x = 1, y = 2)`, or `t` if it has no variables.
    pub fn show_binding(&self, transition: &Transition, binding: &[Value]) -> String {
        let entry = |(name, value): (&String, _)| {
            format!("{} = {}", identifier(name), self.algebra.show(value))
        };
        let entries: Vec<_> = transition.variables.iter().zip(binding).map(entry).collect();
        applied(&transition.name, &entries.join(", "))
    }
}

/// `name(arguments)`, or the name alone.
pub(super) fn applied(name: &str, arguments: &str) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({arguments})") }
}
