//! The reader of `.hlnet` files.

use super::Draft;
use super::cursor::{Cursor, Read};
use crate::{Input, InputError};
use pomcert_kernel::Problem;
use pomcert_kernel::text::continues_name;
use pomcert_theories::high_level::document::{
    Clause, Declaration, EventText, Function, Gluing, MorphismText, Part, SystemText,
};
use pomcert_theories::high_level::{Document, Multiset};
use pomcert_theories::syntax::{Scanner, Tokens};
use pomcert_theories::term::{Sort, Table, Term};

pub fn read(input: &Input) -> Result<Document, InputError> {
    let draft = declarations(Draft::new(input)?, |_| Ok(()))?;
    if draft.net.places.is_empty() {
        return Err(input.error("the net has no place"));
    }
    Ok(draft.document)
}

/// Reads a file that declares processes of this net, and what their rows need.
pub fn read_processes(input: &Input, net: &Document) -> Result<Document, InputError> {
    let net = net.meaning().map_err(|problem| input.error(problem))?;
    let draft = Draft { input, document: Document::default(), net };
    Ok(declarations(draft, Declaration::require_no_node)?.document)
}

fn declarations(
    mut draft: Draft<'_>,
    admit: fn(&Declaration) -> Result<(), Problem>,
) -> Read<Draft<'_>> {
    let mut cursor = Cursor { scanner: Scanner::new(draft.input), clauses: Vec::new() };
    cursor.scanner.skip_space();
    while cursor.scanner.peek().is_some() {
        let start = cursor.offset();
        let declaration = cursor.declaration()?;
        if !cursor.at_line_end() || cursor.at("}") {
            return Err(cursor.scanner.expected("the end of the line"));
        }
        admit(&declaration).map_err(|problem| draft.input.error_at(start, problem))?;
        draft.add(declaration, start, &std::mem::take(&mut cursor.clauses))?;
        cursor.scanner.skip_space();
    }
    Ok(draft)
}

impl Cursor<'_> {
    fn keyword(&mut self) -> (usize, String) {
        (self.offset(), self.scanner.take_while(continues_name).into())
    }

    fn declaration(&mut self) -> Read<Declaration> {
        let (start, keyword) = self.keyword();
        Ok(match keyword.as_str() {
            "sort" => self.sort_declaration()?,
            "var" => {
                let names = self.list_until(":", Self::name)?;
                Declaration::Variables(names, self.sort()?)
            }
            "const" => Declaration::Constant(self.name_before("=")?, self.term()?),
            "function" => Declaration::Function(self.function()?),
            "system" => Declaration::System(self.system()?),
            "rule" => {
                let (name, left) = (self.name_before(":")?, self.term_before("->")?);
                let right = self.term_before("keeping")?;
                Declaration::Rule(name, [left, self.term()?, right])
            }
            "mor" => {
                let (name, source) = (self.name_before(":")?, self.term_before("->")?);
                let target = self.term()?;
                let map = self.block(|cursor| cursor.list(Self::arrow))?.concat();
                Declaration::Mor(MorphismText { map, name, source, target })
            }
            "place" => {
                let (name, sort) = (self.name_before(":")?, self.sort()?);
                let tokens = if self.eat("=") { self.multiset()? } else { Multiset::EMPTY };
                Declaration::Place(name, sort, tokens)
            }
            "final" if self.at_line_end() => Declaration::Final(Vec::new()),
            "final" => Declaration::Final(self.list(Self::inscription)?),
            "transition" => Declaration::Transition(self.name()?, self.block(Self::clause)?),
            "process" => self.process()?,
            _ => {
                let message = "expected a declaration: sort, var, const, function, system, rule, \
                               mor, place, final, transition or process";
                return Err(self.scanner.error_at(start, message));
            }
        })
    }

    fn sort_declaration(&mut self) -> Read<Declaration> {
        let start = self.offset();
        let Sort::Declared(name) = self.sort()? else {
            return Err(self.scanner.error_at(start, "expected a new name for the sort"));
        };
        self.expect("=")?;
        if self.eat("{") {
            return Ok(Declaration::Enumeration(name, self.list_until("}", Self::name)?));
        }
        Ok(Declaration::Sort(name, self.sort()?))
    }

    fn function(&mut self) -> Read<Function> {
        let (name, parameters) = (self.name_before("(")?, self.list_until(")", Self::sort)?);
        self.expect(":")?;
        let result = self.sort()?;
        let table = if self.at("{") { Some(self.table()?) } else { None };
        Ok(Function { name, table, result, parameters })
    }

    fn table(&mut self) -> Read<Table<Term>> {
        let start = self.offset();
        let mut rows = self.block(|cursor| {
            let arguments =
                if cursor.eat("else") { Vec::new() } else { cursor.list(Self::term)? };
            cursor.expect("->")?;
            Ok((arguments, cursor.term()?))
        })?;
        match rows.pop() {
            Some((arguments, default)) if arguments.is_empty() => Ok(Table { rows, default }),
            _ => Err(self.scanner.error_at(start, "a table must end with `else -> VALUE`")),
        }
    }

    fn system(&mut self) -> Read<SystemText> {
        let name = self.name()?;
        let base = if self.eat("extends") { Some(self.term()?) } else { None };
        let (mut tokens, mut transitions) = (Vec::new(), Vec::new());
        self.block(|cursor| {
            let word = cursor.name()?;
            match word.as_str() {
                _ if cursor.eat(":") => {
                    let inputs = cursor.counts()?;
                    cursor.expect("->")?;
                    transitions.push((word, inputs, cursor.counts()?));
                }
                "places" => {
                    tokens.extend(cursor.counts()?.into_iter().map(|(place, _)| (place, 0)))
                }
                "initial" => tokens.extend(cursor.counts()?),
                _ => return Err(cursor.scanner.expected("`:` after the transition's name")),
            }
            Ok(())
        })?;
        Ok(SystemText { base, name, tokens, transitions })
    }

    fn inscription(&mut self) -> Read<(String, Multiset)> {
        Ok((self.name_before(":")?, self.multiset()?))
    }

    fn clause(&mut self) -> Read<Clause> {
        let (start, keyword) = self.keyword();
        self.blame_next();
        Ok(match keyword.as_str() {
            "label" if self.eat("tau") => Clause::Silent,
            "label" => {
                let label = self.name()?;
                let terms = if self.eat("(") { self.list_until(")", Self::term)? } else { vec![] };
                Clause::Label(label, terms)
            }
            "guard" => Clause::Guard(self.term()?),
            "in" => self.inscription().map(|(place, tokens)| Clause::In(place, tokens))?,
            "out" => self.inscription().map(|(place, tokens)| Clause::Out(place, tokens))?,
            _ => return Err(self.scanner.error_at(start, "expected label, guard, in, out or `}`")),
        })
    }

    fn process(&mut self) -> Read<Declaration> {
        let name = self.name()?;
        if !self.eat("=") {
            return Ok(Declaration::Process(name, self.block(Self::part)?));
        }
        let (first, second) = (self.name_before("then")?, self.name()?);
        let glue = if self.eat("via") { self.list(Self::arrow)? } else { Vec::new() };
        Ok(Declaration::Composition(name, Gluing { glue, first, second }))
    }

    fn part(&mut self) -> Read<Part> {
        let (start, keyword) = self.keyword();
        Ok(match keyword.as_str() {
            "place" => Part::Places(self.list_until(":", Self::name)?, self.name()?),
            "event" => {
                let (name, transition) = (self.name_before(":")?, self.name_before("(")?);
                let inputs = self.list_until("->", Self::name)?;
                let outputs = self.list_until(")", Self::name)?;
                Part::Event(EventText { name, inputs, outputs, transition })
            }
            "row" if self.at_line_end() => Part::Row(Vec::new()),
            "row" => Part::Row(self.list(|cursor| {
                let node = cursor.name()?;
                let variable = if cursor.eat(".") { Some(cursor.name()?) } else { None };
                cursor.expect("=")?;
                Ok((node, variable, cursor.term()?))
            })?),
            _ => return Err(self.scanner.error_at(start, "expected place, event, row or `}`")),
        })
    }
}
