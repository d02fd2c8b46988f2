//! The reader of nets in text form.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::lexer::Lexer;
use crate::pres::{Net, Transition};
use crate::syntax::{InputError, Tokens};
use crate::term::{Sort, Term};

/// Reads what follows `net;`.
pub fn read(lexer: &mut Lexer) -> Result<Net, InputError> {
    let mut reader = Reader::default();
    while !lexer.at_end() {
        if lexer.eat("input") {
            lexer.list(|lexer| reader.port(lexer, true))?;
        } else if lexer.eat("output") {
            lexer.list(|lexer| reader.port(lexer, false))?;
        } else if lexer.eat("function") {
            lexer.list(Lexer::function)?;
        } else if lexer.eat("initial") {
            lexer.list(|lexer| reader.initial(lexer))?;
        } else if lexer.eat("int") {
            lexer.list(|lexer| {
                let ((name, start), is_array) = (lexer.name("a place")?, lexer.brackets()?);
                reader.declare(lexer, &name, start, is_array)
            })?;
        } else {
            reader.transition(lexer)?;
        }
        lexer.expect(";")?;
    }
    reader.finish(lexer)
}

#[derive(Default)]
struct Reader {
    net: Net,
    numbers: HashMap<String, u32>,
    /// Where each place is first named.
    offsets: Vec<usize>,
    marked: HashSet<u32>,
    /// The places that transitions have named.
    used: HashSet<u32>,
    transitions: HashSet<String>,
}

impl Reader {
    /// Places are numbered as their names first appear.
    fn place(&mut self, name: &str, offset: usize) -> u32 {
        *self.numbers.entry(name.to_owned()).or_insert_with(|| {
            self.net.places.push(name.to_owned());
            self.offsets.push(offset);
            self.offsets.len() as u32 - 1
        })
    }

    /// Makes a place hold arrays, if it is to. That must come before any transition names it.
    fn declare(
        &mut self,
        lexer: &Lexer,
        name: &str,
        offset: usize,
        is_array: bool,
    ) -> Result<(), InputError> {
        let place = self.place(name, offset);
        if is_array && self.net.arrays.insert(place) && self.used.contains(&place) {
            return Err(lexer.error_at(offset, format!("`{name}` is used as an integer before")));
        }
        Ok(())
    }

    fn mark(&mut self, lexer: &Lexer, name: &str, offset: usize) -> Result<u32, InputError> {
        let place = self.place(name, offset);
        if !self.marked.insert(place) {
            return Err(lexer.error_at(offset, format!("`{name}` is marked twice at the start")));
        }
        Ok(place)
    }

    fn port(&mut self, lexer: &mut Lexer, is_input: bool) -> Result<(), InputError> {
        let ((port, start), is_array) = (lexer.name("a port")?, lexer.brackets()?);
        let (name, at) =
            if lexer.eat("at") { lexer.name("a place")? } else { (port.clone(), start) };
        self.declare(lexer, &name, at, is_array)?;
        let place = if is_input { self.mark(lexer, &name, at)? } else { self.place(&name, at) };
        let ports = if is_input { &mut self.net.inputs } else { &mut self.net.outputs };
        match ports.insert(port.clone(), place) {
            Some(_) => Err(lexer.error_at(start, format!("`{port}` is declared twice"))),
            None => Ok(()),
        }
    }

    fn initial(&mut self, lexer: &mut Lexer) -> Result<(), InputError> {
        let (name, start) = lexer.name("a place")?;
        let place = self.mark(lexer, &name, start)?;
        lexer.expect("=")?;
        match lexer.term()? {
            (Term::Int(value), _) => self.net.initial.insert(place, value),
            (_, start) => return Err(lexer.error_at(start, "an initial token must be a number")),
        };
        Ok(())
    }

    fn transition(&mut self, lexer: &mut Lexer) -> Result<(), InputError> {
        let (name, start) = lexer.name("a declaration or a transition")?;
        if !self.transitions.insert(name.clone()) {
            return Err(lexer.error_at(start, format!("there is already a transition `{name}`")));
        }
        lexer.expect(":")?;
        let mut inputs = BTreeMap::new();
        for (place, start) in lexer.list(|lexer| lexer.name("an input place"))? {
            if inputs.insert(place.clone(), self.place(&place, start)).is_some() {
                return Err(lexer.error_at(start, format!("`{place}` is an input place twice")));
            }
        }
        let arrays = inputs.iter().filter(|(_, place)| self.net.arrays.contains(place));
        let arrays: HashSet<_> = arrays.map(|(name, _)| name.as_str()).collect();
        let over_inputs = |lexer: &Lexer, (term, start): (Term, usize), sort: &Sort| {
            let stray = term.variables().into_iter().find(|name| !inputs.contains_key(*name));
            if let Some(stray) = stray {
                return Err(
                    lexer.error_at(start, format!("`{stray}` is no input place of `{name}`"))
                );
            }
            lexer.check(&term, start, sort, &|name| arrays.contains(name)).map(|()| term)
        };
        let guard = if lexer.eat("if") { lexer.term()? } else { (Term::Bool(true), start) };
        let guard = over_inputs(lexer, guard, &Sort::Bool)?;
        lexer.expect("->")?;
        let mut targets = HashSet::new();
        let arc = |lexer: &mut Lexer| {
            let (place, start) = lexer.name("an output place")?;
            if !targets.insert(place.clone()) {
                return Err(lexer.error_at(start, format!("`{place}` is an output place twice")));
            }
            let term = if lexer.eat("=") { lexer.term()? } else { (Term::var(&place), start) };
            let place = self.place(&place, start);
            // A number stands for the array that has it everywhere.
            let is_array = self.net.arrays.contains(&place) && !matches!(term.0, Term::Int(_));
            Ok((place, over_inputs(lexer, term, if is_array { &Sort::Array } else { &Sort::Int })?))
        };
        let outputs = if lexer.at(";") { Vec::new() } else { lexer.list(arc)? };
        self.used.extend(inputs.values().chain(outputs.iter().map(|arc| &arc.0)));
        self.net.transitions.push(Transition { name, inputs, guard, outputs });
        Ok(())
    }

    fn finish(mut self, lexer: &Lexer) -> Result<Net, InputError> {
        let net = self.net;
        let fault = |place: u32, cause: &str| {
            let name = &net.places[place as usize];
            Err(lexer.error_at(self.offsets[place as usize], format!("`{name}` {cause}")))
        };
        self.marked.extend(net.transitions.iter().flat_map(|t| &t.outputs).map(|arc| arc.0));
        if let Some(place) = (0..net.places.len() as u32).find(|p| !self.marked.contains(p)) {
            return fault(place, "never gets a token");
        }
        let consumed: HashSet<_> = net.transitions.iter().flat_map(|t| t.inputs.values()).collect();
        if let Some(&place) = net.outputs.values().find(|place| consumed.contains(place)) {
            return fault(place, "is an out-port, so no transition may take its token");
        }
        Ok(net)
    }
}
