//! What makes a verdict say less than it seems to (`spec/caveats.md`). Readers report the caveats
//! of a file; those here follow from the statement.

use std::fmt;

use clap::Args;
use pomcert_kernel::text::printable;
use pomcert_kernel::{Rejection, require};
use pomcert_read::{CaveatKind, Warning};
use pomcert_theories::model::Source;
use serde_json::{Value, json};

use crate::claim::kind_parser;
use crate::claim::labels::{Matches, labels_of};
use crate::statement::Statement;

/// How many caveats of one kind a text lists.
const SHOWN: usize = 5;

/// Something that makes a verdict say less than it seems to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    kind: CaveatKind,
    text: String,
    is_allowed: bool,
}

impl Caveat {
    /// What `--allow` knows it by.
    pub fn kind(&self) -> CaveatKind {
        self.kind
    }

    /// For people. The wording may change.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the words of its claim accept it, with `--allow`.
    pub fn is_allowed(&self) -> bool {
        self.is_allowed
    }
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "caveat ({}): {}", self.kind, printable(&self.text))
    }
}

/// The caveats among some warnings, by kind and each once.
pub fn among(warnings: impl IntoIterator<Item = Warning>, allowed: &[CaveatKind]) -> Vec<Caveat> {
    let mut seen = std::collections::HashSet::new();
    let caveat = |Warning { kind, text }| {
        kind.map(|kind| Caveat { kind, text, is_allowed: allowed.contains(&kind) })
    };
    let distinct = warnings.into_iter().filter(|warning| seen.insert(warning.clone()));
    let mut caveats: Vec<_> = distinct.filter_map(caveat).collect();
    caveats.sort_by_key(Caveat::kind);
    caveats
}

/// The first few of each kind, and a count of the rest.
pub fn lines(caveats: &[Caveat]) -> Vec<String> {
    let mut lines = Vec::new();
    for alike in caveats.chunk_by(|a, b| a.kind == b.kind) {
        let shown = if alike.len() > SHOWN + 1 { SHOWN } else { alike.len() };
        lines.extend(alike.iter().take(shown).map(Caveat::to_string));
        if let Some(Caveat { kind, .. }) = alike.get(shown) {
            let rest = alike.len() - shown;
            lines.push(format!("caveat ({kind}): and {rest} more, which --json lists"));
        }
    }
    lines
}

/// The lines that stand under a verdict.
pub fn text(caveats: &[Caveat]) -> String {
    lines(caveats).iter().map(|line| format!("  {line}\n")).collect()
}

pub fn json(caveats: &[Caveat]) -> Value {
    caveats.iter().map(|caveat| json!({"kind": caveat.kind.name(), "text": caveat.text})).collect()
}

/// The kinds of those caveats that neither their claim nor `allowed` accepts, as `--allow` takes them.
pub fn refused(caveats: &[Caveat], allowed: &[CaveatKind]) -> Option<String> {
    let refused = caveats.iter().filter(|c| !c.is_allowed && !allowed.contains(&c.kind));
    let mut kinds: Vec<_> = refused.map(|caveat| caveat.kind.name()).collect();
    kinds.dedup();
    (!kinds.is_empty()).then(|| kinds.join(","))
}

/// The rule of `--strict`.
pub fn require_allowed(caveats: &[Caveat], allowed: &[CaveatKind]) -> Result<(), Rejection> {
    let kinds = refused(caveats, allowed).unwrap_or_default();
    require!(
        kinds.is_empty(),
        "caveat",
        "--strict refuses a caveat; to accept it: --allow {kinds}"
    );
    Ok(())
}

// A doc comment here would become the help of commands.
#[derive(Args, Clone, Debug, Default)]
pub struct StrictFlags {
    /// Exit with 1 if a verdict has a caveat, which makes it say less than it seems to
    #[arg(long)]
    pub strict: bool,
    /// Under --strict, accept the caveats of this kind (repeatable)
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind_parser())]
    #[arg(hide_possible_values = true)]
    pub allow: Vec<CaveatKind>,
}

/// The caveat of a statement that holds, given whether it is vacuous.
pub fn of_vacuity(statement: &Statement, is_vacuous: Option<bool>) -> Option<Warning> {
    let (lack, doubt) = match statement {
        Statement::Conformance(_) => ("the log has no visible event", "the log has no known event"),
        Statement::Property(_) => ("the net is taken as one copy of itself", ""),
        #[cfg(feature = "pres")]
        Statement::Containment(_) => {
            ("no run of the left program ends", "no run of the left program was found that ends")
        }
        #[cfg(feature = "high-level")]
        Statement::Process(_) => ("there is no row", "no row was found"),
        _ => ("the left model has no accepted run", "no accepted run of the left model was found"),
    };
    match is_vacuous {
        Some(false) => None,
        Some(true) => Some(CaveatKind::Vacuous.warning(format!("it holds only because {lack}"))),
        None => Some(CaveatKind::PerhapsVacuous.warning(format!("it may be vacuous: {doubt}"))),
    }
}

/// The stored options that match no label.
pub fn of_options(statement: &Statement) -> Vec<Warning> {
    let mut matches = Matches::default();
    if let Statement::Conformance(statement) = statement {
        matches.note("log", statement.options_of_log(), &statement.log.labels);
    }
    for (role, model) in statement.models() {
        if !model.options.is_empty() {
            matches.note(role, &model.options, &labels_of(&model.source).unwrap_or_default());
        }
    }
    matches.unmatched()
}

/// What is known of an import without its file.
pub(crate) fn of_unread(role: &str, source: &Source) -> Vec<Warning> {
    let Source::Import(import) = source else { return Vec::new() };
    let text = format!("the net was not compared with its {} file; give --{role}", import.format);
    let unchecked = CaveatKind::UncheckedImport.warning(text);
    let all = std::iter::once(unchecked).chain(pomcert_read::approximations(import));
    all.map(|warning| warning.of(role)).collect()
}
