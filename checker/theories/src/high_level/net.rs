//! The meaning of a document: a well-sorted net, and the outlines of its processes.

use std::collections::BTreeMap;

use super::algebra::{enter, look_up};
use super::document::{Declaration, Document};
use super::multiset::Tokens;
use super::outline::Outline;
use super::{Algebra, Multiset, Transition};
use crate::model::{Model, Source};
use crate::term::Sort;
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

pub struct HighLevelNet {
    pub algebra: Algebra,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    pub initial: Vec<Inscription>,
    pub finals: Vec<Vec<Inscription>>,
    pub(super) outlines: Vec<Outline>,
    place_numbers: BTreeMap<String, usize>,
    transition_numbers: BTreeMap<String, usize>,
    outline_numbers: BTreeMap<String, usize>,
}

pub struct Place {
    pub name: String,
    pub sort: Sort,
}

/// Tokens on, from or to one place.
pub struct Inscription {
    pub place: usize,
    pub tokens: Multiset,
    /// How many, under every binding.
    pub size: u32,
}

impl Declaration {
    /// Requires that it leaves the net as it is.
    pub fn require_no_node(&self) -> Result<(), Problem> {
        let changes = matches!(self, Self::Place(..) | Self::Transition(..) | Self::Final(_));
        ensure!(
            !changes,
            "a file of processes cannot add places, transitions or markings to the net"
        );
        Ok(())
    }
}

impl Document {
    pub fn of(model: &Model) -> Result<&Self, Problem> {
        let Source::HighLevel(document) = &model.source else {
            return Err("this is not a high-level net".into());
        };
        ensure!(model.options.is_empty(), "model options do not apply to processes");
        Ok(document)
    }

    pub fn meaning(&self) -> Result<HighLevelNet, Problem> {
        let mut net = HighLevelNet::new()?;
        self.0.iter().try_for_each(|declaration| net.declare(declaration))?;
        Ok(net)
    }
}

impl HighLevelNet {
    /// The net of a model whose processes are in question, and which may be declared apart.
    pub fn of(model: &Model, processes: Option<&Model>) -> Result<Self, Problem> {
        let mut net = Document::of(model)?.meaning()?;
        for declaration in
            processes.map(Document::of).transpose()?.iter().flat_map(|apart| &apart.0)
        {
            declaration.require_no_node()?;
            net.declare(declaration)?;
        }
        Ok(net)
    }

    pub fn new() -> Result<Self, Problem> {
        Ok(Self {
            algebra: Algebra::new()?,
            places: Vec::new(),
            transitions: Vec::new(),
            initial: Vec::new(),
            finals: Vec::new(),
            outlines: Vec::new(),
            place_numbers: BTreeMap::new(),
            transition_numbers: BTreeMap::new(),
            outline_numbers: BTreeMap::new(),
        })
    }

    pub fn place(&self, name: &str) -> Result<usize, Problem> {
        look_up(&self.place_numbers, name, "place").copied()
    }

    pub fn transition(&self, name: &str) -> Result<usize, Problem> {
        look_up(&self.transition_numbers, name, "transition").copied()
    }

    pub(super) fn outline(&self, name: &str) -> Result<usize, Problem> {
        look_up(&self.outline_numbers, name, "process").copied()
    }

    pub fn declare(&mut self, declaration: &Declaration) -> Result<(), Problem> {
        let algebra = &mut self.algebra;
        match declaration {
            Declaration::Enumeration(name, elements) => algebra.declare_enumeration(name, elements),
            Declaration::Sort(name, sort) => algebra.declare_sort(name, sort),
            Declaration::Variables(names, sort) => {
                names.iter().try_for_each(|name| algebra.declare_variable(name, sort))
            }
            Declaration::Constant(name, term) => algebra.declare_constant(name, term),
            Declaration::Function(function) => algebra.declare_function(function),
            Declaration::System(text) => algebra.declare_system(text),
            Declaration::Rule(name, systems) => algebra.declare_rule(name, systems),
            Declaration::Mor(text) => algebra.declare_morphism(text),
            Declaration::Place(name, sort, tokens) => self.declare_place(name, sort, tokens),
            Declaration::Final(entries) => {
                let marking = entries.iter().map(|(place, tokens)| self.marked(place, tokens));
                let marking = marking.collect::<Result<_, _>>()?;
                self.finals.push(marking);
                Ok(())
            }
            Declaration::Transition(name, clauses) => {
                enter(&mut self.transition_numbers, name, self.transitions.len())?;
                self.transitions.push(self.read_transition(name, clauses)?);
                Ok(())
            }
            Declaration::Process(name, parts) => self.add(name, Outline::drawn(self, parts)?),
            Declaration::Composition(name, gluing) => self.add(name, Outline::glued(self, gluing)?),
        }
    }

    fn add(&mut self, name: &str, outline: Outline) -> Result<(), Problem> {
        enter(&mut self.outline_numbers, name, self.outlines.len())?;
        self.outlines.push(outline);
        Ok(())
    }

    fn declare_place(&mut self, name: &str, sort: &Sort, tokens: &Multiset) -> Result<(), Problem> {
        enter(&mut self.place_numbers, name, self.places.len())?;
        self.places.push(Place { name: name.into(), sort: self.algebra.expand(sort)? });
        self.initial.push(self.marked(name, tokens)?);
        Ok(())
    }

    /// Tokens of a marking. What cannot be evaluated is reported only when it is needed.
    fn marked(&self, place: &str, tokens: &Multiset) -> Result<Inscription, Problem> {
        let place = self.place(place)?;
        let size = tokens.check(&self.places[place].sort, &self.algebra.closed())?;
        let marked = Inscription { place, tokens: tokens.clone(), size };
        match self.marking_tokens(&marked) {
            Err(problem) if !problem.is_limit() => Err(problem),
            _ => Ok(marked),
        }
    }

    /// The tokens that a marking has on one place.
    pub fn marking_tokens(&self, marked: &Inscription) -> Result<Tokens, Problem> {
        let Place { name, sort } = &self.places[marked.place];
        let tokens = self.algebra.tokens(&marked.tokens, &[], &[])?;
        for (value, _) in &tokens {
            ensure!(sort.admits(value), "{value} is not in {sort}, the sort of {}", quote(name));
        }
        Ok(tokens)
    }
}
