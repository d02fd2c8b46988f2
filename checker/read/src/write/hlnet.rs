//! Documents as `.hlnet` text. Reading the text gives a document with the same meaning.

use std::fmt::{self, Display, Formatter};

use pomcert_kernel::model::NamedMarking;
use pomcert_kernel::text::{count, quote};
use pomcert_theories::high_level::document::{
    Clause, Declaration, EventText, Function, Part, SystemText,
};
use pomcert_theories::high_level::{Document, Multiset};
use pomcert_theories::term::{Sort, identifier};

use super::{Written, counts};

pub fn summary(Document(declarations): &Document) -> String {
    let places = declarations.iter().filter(|d| matches!(d, Declaration::Place(..))).count();
    let transitions =
        declarations.iter().filter(|d| matches!(d, Declaration::Transition(..))).count();
    let is_process =
        |d: &&Declaration| matches!(d, Declaration::Process(..) | Declaration::Composition(..));
    if places + transitions == 0
        && let n @ 1.. = declarations.iter().filter(is_process).count()
    {
        return format!("a file of {n} {}", if n == 1 { "process" } else { "processes" });
    }
    format!(
        "a high-level net of {} and {}",
        count(places, "place"),
        count(transitions, "transition")
    )
}

fn joined(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn names(names: &[String]) -> String {
    joined(names.iter().map(|name| identifier(name)))
}

fn arrows(pairs: &[(String, String)]) -> impl Iterator<Item = String> {
    pairs.iter().map(|(from, to)| format!("{} -> {}", quote(from), quote(to)))
}

fn block(f: &mut Formatter<'_>, lines: impl IntoIterator<Item = impl Display>) -> fmt::Result {
    writeln!(f, " {{")?;
    lines.into_iter().try_for_each(|line| writeln!(f, "  {line}"))?;
    write!(f, "}}")
}

impl Written for Document {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|declaration| writeln!(f, "{}", declaration.text()))
    }
}

impl Written for Declaration {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Enumeration(name, of) => {
                write!(f, "sort {} = {{{}}}", sort_name(name), names(of))
            }
            Self::Sort(name, sort) => write!(f, "sort {} = {sort}", sort_name(name)),
            Self::Variables(variables, sort) => write!(f, "var {} : {sort}", names(variables)),
            Self::Constant(name, term) => write!(f, "const {} = {term}", identifier(name)),
            Self::Function(function) => function.write(f),
            Self::System(system) => system.write(f),
            Self::Rule(name, [left, kept, right]) => {
                write!(f, "rule {} : {left} -> {right} keeping {kept}", identifier(name))
            }
            Self::Mor(text) => {
                write!(f, "mor {} : {} -> {}", identifier(&text.name), text.source, text.target)?;
                block(f, arrows(&text.map))
            }
            Self::Place(name, sort, tokens) if *tokens == Multiset::EMPTY => {
                write!(f, "place {} : {sort}", quote(name))
            }
            Self::Place(name, sort, tokens) => {
                write!(f, "place {} : {sort} = {tokens}", quote(name))
            }
            Self::Final(entries) => {
                let entry = |(place, tokens): &(String, _)| format!("{} : {tokens}", quote(place));
                f.write_str(format!("final {}", joined(entries.iter().map(entry))).trim_end())
            }
            Self::Transition(name, clauses) => write!(f, "transition {}", quote(name))
                .and_then(|()| block(f, clauses.iter().map(Written::text))),
            Self::Process(name, parts) => write!(f, "process {}", quote(name))
                .and_then(|()| block(f, parts.iter().map(Written::text))),
            Self::Composition(name, gluing) => {
                write!(f, "process {} = {gluing}", quote(name))
            }
        }
    }
}

fn sort_name(name: &str) -> impl Display {
    Sort::Declared(name.into())
}

impl Written for Function {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { name, table, result, parameters } = self;
        write!(f, "function {}({}) : {result}", identifier(name), joined(parameters))?;
        let Some(table) = table else { return Ok(()) };
        let rows = table.rows.iter().map(|(from, to)| format!("{} -> {to}", joined(from)));
        block(f, rows.chain([format!("else -> {}", table.default)]))
    }
}

impl Written for SystemText {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "system {}", identifier(&self.name))?;
        if let Some(base) = &self.base {
            write!(f, " extends {base}")?;
        }
        let markings = self.tokens.chunk_by(|a, b| (a.1 == 0) == (b.1 == 0)).map(|run| {
            let keyword = if run.iter().all(|entry| entry.1 == 0) { "places" } else { "initial" };
            format!("{keyword}{}", counts(run.iter().map(|(place, n)| (place, (*n).max(1)))))
        });
        let side = |arcs: &NamedMarking| counts(arcs.iter().map(|(place, n)| (place, *n)));
        let transitions = self.transitions.iter().map(|(name, inputs, outputs)| {
            format!("{} :{} ->{}", quote(name), side(inputs), side(outputs))
        });
        block(f, markings.chain(transitions))
    }
}

impl Written for Clause {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silent => f.write_str("label tau"),
            Self::Label(label, terms) if terms.is_empty() => write!(f, "label {}", quote(label)),
            Self::Label(label, terms) => write!(f, "label {}({})", quote(label), joined(terms)),
            Self::Guard(guard) => write!(f, "guard {guard}"),
            Self::In(place, tokens) => write!(f, "in {} : {tokens}", quote(place)),
            Self::Out(place, tokens) => write!(f, "out {} : {tokens}", quote(place)),
        }
    }
}

impl Written for Part {
    fn write(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Places(places, over) => write!(f, "place {} : {}", names(places), quote(over)),
            Self::Event(EventText { name, inputs, outputs, transition }) => {
                let (name, transition) = (quote(name), quote(transition));
                write!(f, "event {name} : {transition}({} -> {})", names(inputs), names(outputs))
            }
            Self::Row(entries) => {
                let entries = entries.iter().map(|(node, variable, term)| match variable {
                    Some(variable) => format!("{}.{} = {term}", quote(node), quote(variable)),
                    None => format!("{} = {term}", quote(node)),
                });
                write!(f, "row {}", joined(entries))
            }
        }
    }
}
