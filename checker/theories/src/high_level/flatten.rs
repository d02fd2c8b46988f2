//! The place/transition net that a high-level net means: its flattening.

use super::multiset::Tokens;
use super::net::Inscription;
use super::transition::applied;
use super::{Document, HighLevelNet, Place, Transition};
use crate::coloured::Coloured;
use crate::term::{Sort, Term, Value};
use pomcert_kernel::Problem;
use pomcert_kernel::model::{self, Bag, Net, bag};
use pomcert_kernel::text::{normalise, quote};

/// The most places of a flattening, and the most bindings with a true guard.
pub const MAX_FLAT_NODES: usize = 500_000;

impl Document {
    /// A place for each place and value, and a transition for each binding that can fire.
    pub fn flatten(&self) -> Result<Net, Problem> {
        Ok(self.flatten_with_origins()?.0)
    }

    pub fn flatten_with_origins(&self) -> Result<(Net, Coloured), Problem> {
        let flat = self.meaning().and_then(|net| Flattener::new(&net)?.finish());
        flat.map_err(|problem| problem.within("cannot flatten the net"))
    }
}

pub(super) fn too_many(nodes: &str) -> Problem {
    Problem::limit(format!("it would have more than the limit of {MAX_FLAT_NODES} {nodes}"))
}

struct Flattener<'a> {
    source: &'a HighLevelNet,
    /// For each place, the number of its first flat place and its values in order.
    colours: Vec<(usize, Vec<Value>)>,
    flat: Net,
    origins: Coloured,
}

impl<'a> Flattener<'a> {
    fn new(source: &'a HighLevelNet) -> Result<Self, Problem> {
        let mut flattener = Self {
            source,
            colours: Vec::new(),
            flat: Net::default(),
            origins: Coloured::default(),
        };
        for place in &source.places {
            let added = flattener.add_place(place);
            added.map_err(|problem| problem.within(format!("place {}", quote(&place.name))))?;
        }
        Ok(flattener)
    }

    fn add_place(&mut self, Place { name, sort }: &Place) -> Result<(), Problem> {
        let (algebra, first) = (&self.source.algebra, self.flat.places.len());
        if algebra.cardinality(sort).is_some_and(|n| n > (MAX_FLAT_NODES - first) as u64) {
            return Err(too_many("places"));
        }
        let values = algebra.values(sort)?;
        let uncoloured = *sort == Sort::Declared("Dot".into());
        for value in &values {
            let name = match value {
                _ if uncoloured => name.clone(),
                Value::Tuple(_) => format!("{name}{value}"),
                _ => format!("{name}({value})"),
            };
            algebra.work.spend(name.len() / 4)?;
            self.flat.places.push(name);
        }
        self.colours.push((first, values));
        self.origins.places.push((name.clone(), first as u32..self.flat.places.len() as u32));
        Ok(())
    }

    fn finish(mut self) -> Result<(Net, Coloured), Problem> {
        let source = self.source;
        self.flat.initial = self.marking(&source.initial)?;
        self.flat.finals =
            source.finals.iter().map(|marking| self.marking(marking)).collect::<Result<_, _>>()?;
        // Finding bindings is cheap, so a net that is too large is refused before any is built.
        let (mut found, mut room) = (Vec::new(), MAX_FLAT_NODES);
        let within =
            |t: &Transition, p: Problem| p.within(format!("transition {}", quote(&t.name)));
        for transition in &source.transitions {
            let bindings = transition.bindings(&source.algebra, room, |_| None);
            let bindings = bindings.map_err(|problem| within(transition, problem))?;
            room -= bindings.len();
            found.push((transition, bindings));
        }
        for (transition, bindings) in found {
            let first = self.flat.transitions.len() as u32;
            let added =
                bindings.iter().try_for_each(|binding| self.add_binding(transition, binding));
            added.map_err(|problem| within(transition, problem))?;
            let range = first..self.flat.transitions.len() as u32;
            self.origins.transitions.push((transition.name.clone(), range));
        }
        Ok((self.flat, self.origins))
    }

    fn marking(&self, marking: &[Inscription]) -> Result<Bag, Problem> {
        let tokens = |marked: &Inscription| Ok((marked.place, self.source.marking_tokens(marked)?));
        self.bag(&marking.iter().map(tokens).collect::<Result<Vec<_>, Problem>>()?)
    }

    fn bag(&self, tokens: &[(usize, Tokens)]) -> Result<Bag, Problem> {
        let mut entries = Vec::new();
        for (place, tokens) in tokens {
            let (first, values) = &self.colours[*place];
            for (value, count) in tokens {
                let rank =
                    values.binary_search(value).map_err(|_| format!("{value} is no colour"))?;
                entries.push(((first + rank) as u32, *count));
            }
        }
        bag(entries).ok_or_else(|| Problem::limit("a token count does not fit in 32 bits"))
    }

    fn add_binding(&mut self, transition: &Transition, binding: &[Value]) -> Result<(), Problem> {
        let algebra = &self.source.algebra;
        let Ok([inputs, outputs]) = self.source.effect(transition, binding)? else { return Ok(()) };
        let show = |(label, terms): &(String, Vec<Term>)| -> Result<String, Problem> {
            let values = terms.iter().map(|t| algebra.evaluate(t, &transition.variables, binding));
            let values: Vec<_> = values.collect::<Result<_, _>>()?;
            ensure!(
                values.iter().all(is_plain),
                "a label shows only booleans, integers and elements"
            );
            Ok(normalise(&applied(label, &algebra.show_list(&values))))
        };
        let label = transition.label.as_ref().map(show).transpose()?;
        let name = self.source.show_binding(transition, binding);
        algebra.work.spend((name.len() + label.as_ref().map_or(0, String::len)) / 4)?;
        let (inputs, outputs) = (self.bag(&inputs)?, self.bag(&outputs)?);
        self.flat.transitions.push(model::Transition { name, label, inputs, outputs });
        Ok(())
    }
}

/// Whether the value's text says all there is to it. That of a system, say, is only a name.
fn is_plain(value: &Value) -> bool {
    match value {
        Value::Tuple(parts) => parts.iter().all(is_plain),
        _ => matches!(value, Value::Bool(_) | Value::Int(_) | Value::Element(_)),
    }
}
