//! The built-in functions, and the declarations that give them systems, morphisms and rules.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Algebra;
use super::document::{MorphismText, SystemText};
use crate::term::{Counts, Fault, Morphism, Rule, Sort, System, Term, Value, require_short_name};
use pomcert_kernel::Problem;
use pomcert_kernel::model::NamedMarking;
use pomcert_kernel::text::quote;

pub fn is_built_in(name: &str) -> bool {
    matches!(name, "succ" | "pred" | "enabled" | "fire" | "coproduct")
        || matches!(name, "applicable" | "transform" | "cod" | "lhs")
}

/// The sort of a built-in function's result, if it takes such arguments.
pub fn sort(name: &str, arguments: &[Sort]) -> Option<Sort> {
    Some(match (name, arguments) {
        ("succ" | "pred", [enumeration @ Sort::Declared(_)]) => enumeration.clone(),
        ("enabled", [Sort::System, Sort::Name]) | ("applicable", [Sort::Rule, Sort::Mor]) => {
            Sort::Bool
        }
        ("fire", [Sort::System, Sort::Name])
        | ("coproduct", [Sort::System, Sort::System])
        | ("transform", [Sort::Rule, Sort::Mor])
        | ("cod", [Sort::Mor])
        | ("lhs", [Sort::Rule]) => Sort::System,
        _ => return None,
    })
}

pub fn apply(name: &str, arguments: &[Value]) -> Result<Value, Fault> {
    use Value::{Bool, Element, Mor, Name, Rule, System};
    let system = |result: Option<_>| System(result.map(Arc::new));
    Ok(match (name, arguments) {
        ("succ", [Element(element)]) => Element(element.successor()),
        ("pred", [Element(element)]) => Element(element.predecessor()),
        ("enabled", [System(net), Name(t)]) => Bool(net.as_ref().is_some_and(|n| n.enables(t))),
        ("fire", [System(Some(net)), Name(t)]) => system(net.fire(t)?),
        ("coproduct", [System(Some(a)), System(Some(b))]) => system(a.coproduct(b)),
        ("fire" | "coproduct", [System(_), _]) => System(None),
        ("applicable", [Rule(rule), Mor(at)]) => Bool(rule.is_applicable(at)),
        ("transform", [Rule(rule), Mor(at)]) => system(rule.transform(at)),
        ("cod", [Mor(morphism)]) => System(Some(morphism.target.clone())),
        ("lhs", [Rule(rule)]) => System(Some(rule.left.clone())),
        _ => return Err(Fault::IllSorted),
    })
}

impl Algebra {
    fn system(&self, term: &Term) -> Result<Arc<System>, Problem> {
        match self.ground(term, &Sort::System)? {
            Value::System(Some(system)) => Ok(system),
            _ => Err(format!("`{term}` is undef").into()),
        }
    }

    pub(super) fn declare_system(&mut self, text: &SystemText) -> Result<(), Problem> {
        let base = text.base.as_ref().map(|base| self.system(base)).transpose()?;
        let mut system = Arc::unwrap_or_clone(base.unwrap_or_default());
        add(&mut system.places, &text.tokens)?;
        for (name, inputs, outputs) in &text.transitions {
            let mut arcs = [Counts::new(), Counts::new()];
            for (counts, side) in arcs.iter_mut().zip([inputs, outputs]) {
                add(counts, side)?;
                for place in counts.keys() {
                    system.places.entry(place.clone()).or_default();
                }
                counts.retain(|_, weight| *weight > 0);
            }
            let is_new = system.transitions.insert(name.clone(), arcs).is_none();
            ensure!(is_new, "the system has two transitions named {}", quote(name));
        }
        for name in system.transitions.keys() {
            let clash = system.places.contains_key(name);
            ensure!(!clash, "{} is both a place and a transition of the system", quote(name));
        }
        system.nodes().try_for_each(|name| require_short_name(name))?;
        self.define(&text.name, Sort::System, Ok(Value::System(Some(system.into()))))
    }

    pub(super) fn declare_rule(&mut self, name: &str, terms: &[Term; 3]) -> Result<(), Problem> {
        let [left, kept, right] = terms.each_ref().map(|term| self.system(term));
        let rule = Rule { left: left?, kept: kept?, right: right? };
        for (side, term) in [(&rule.left, &terms[0]), (&rule.right, &terms[2])] {
            let kept = &terms[1];
            ensure!(
                rule.kept.is_part_of(side),
                "`{term}` must have every node of `{kept}`, with the same tokens and arcs"
            );
        }
        self.define(name, Sort::Rule, Ok(Value::Rule(rule.into())))
    }

    pub(super) fn declare_morphism(&mut self, text: &MorphismText) -> Result<(), Problem> {
        let (source, target) = (self.system(&text.source)?, self.system(&text.target)?);
        let mut map = BTreeMap::new();
        for (from, to) in &text.map {
            ensure!(source.has(from), "the source has no node {}", quote(from));
            ensure!(
                map.insert(from.clone(), to.clone()).is_none(),
                "{} is mapped twice",
                quote(from)
            );
        }
        for node in source.nodes() {
            let image = map.entry(node.clone()).or_insert_with(|| node.clone());
            let (kind, exists) = match source.places.contains_key(node) {
                true => ("place", target.places.contains_key(image)),
                false => ("transition", target.transitions.contains_key(image)),
            };
            ensure!(exists, "the target has no {kind} {} for {}", quote(image), quote(node));
        }
        self.define(&text.name, Sort::Mor, Ok(Value::Mor(Morphism { map, source, target }.into())))
    }
}

fn add(counts: &mut Counts, more: &NamedMarking) -> Result<(), Fault> {
    for (place, count) in more {
        let total = counts.entry(place.clone()).or_default();
        *total = total.checked_add(u64::from(*count)).ok_or(Fault::Overflow)?;
    }
    Ok(())
}
