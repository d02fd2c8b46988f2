//! Values as terms. A system, morphism or rule that has no name gets a declaration.

use std::collections::BTreeMap;
use std::sync::Arc;

use pomcert_kernel::model::NamedMarking;
use pomcert_theories::high_level::Algebra;
use pomcert_theories::high_level::document::{Declaration, MorphismText, SystemText};
use pomcert_theories::term::{Counts, Signature, System, Term, Value};

pub struct Literals<'a> {
    algebra: &'a Algebra,
    /// What new names start with.
    prefix: &'a str,
    names: BTreeMap<Value, String>,
    /// What must be declared before the terms given so far.
    pub declarations: Vec<Declaration>,
}

impl<'a> Literals<'a> {
    pub fn new(algebra: &'a Algebra, prefix: &'a str) -> Self {
        Self { algebra, prefix, names: BTreeMap::new(), declarations: Vec::new() }
    }

    pub fn term(&mut self, value: &Value) -> Term {
        if let Some(name) = self.algebra.name_of(value).or(self.names.get(value)) {
            return Term::var(name);
        }
        match value {
            Value::Bool(value) => Term::Bool(*value),
            Value::Int(value) => Term::Int(*value),
            Value::Element(element) => Term::var(element.name()),
            Value::Tuple(parts) => Term::Tuple(parts.iter().map(|part| self.term(part)).collect()),
            Value::Name(name) => Term::Name(name.to_string()),
            Value::System(None) => Term::var("undef"),
            Value::System(Some(system)) => self.declare(value, "net", |name| {
                let arcs = |(name, [from, to]): (&String, &[Counts; 2])| {
                    (name.clone(), counts(from), counts(to))
                };
                let (tokens, transitions) =
                    (counts(&system.places), system.transitions.iter().map(arcs).collect());
                Declaration::System(SystemText { base: None, name, tokens, transitions })
            }),
            Value::Mor(morphism) => {
                let [source, target] = [&morphism.source, &morphism.target].map(|s| self.system(s));
                let map =
                    morphism.map.clone().into_iter().filter(|(from, to)| from != to).collect();
                self.declare(value, "match", |name| {
                    Declaration::Mor(MorphismText { map, name, source, target })
                })
            }
            Value::Rule(rule) => {
                let systems = [&rule.left, &rule.kept, &rule.right].map(|s| self.system(s));
                self.declare(value, "rule", |name| Declaration::Rule(name, systems))
            }
            Value::Array(_) => unreachable!("no term of a high-level net makes an array"),
        }
    }

    fn system(&mut self, system: &Arc<System>) -> Term {
        self.term(&Value::System(Some(system.clone())))
    }

    fn declare(
        &mut self,
        value: &Value,
        noun: &str,
        declaration: impl FnOnce(String) -> Declaration,
    ) -> Term {
        let is_free = |name: &String| {
            self.algebra.open().variable(name).is_none()
                && !self.names.values().any(|used| used == name)
        };
        let mut candidates = (self.names.len() + 1..).map(|n| format!("{}_{noun}{n}", self.prefix));
        let name = candidates.find(is_free).unwrap_or_default();
        self.declarations.push(declaration(name.clone()));
        self.names.insert(value.clone(), name.clone());
        Term::Var(name)
    }
}

/// Repeats add up, so a count above 32 bits is written in several parts.
fn counts(counts: &Counts) -> NamedMarking {
    let full = u64::from(u32::MAX);
    let parts = |(place, &count): (&String, &u64)| {
        let mut parts = vec![(place.clone(), u32::MAX); (count.saturating_sub(1) / full) as usize];
        parts.push((place.clone(), (count - parts.len() as u64 * full) as u32));
        parts
    };
    counts.iter().flat_map(parts).collect()
}
