//! From the words of a claim, such as `refines a.pnet b.pnet --hide x`, to its statement.
//!
//! Both commands and claims files share this grammar, so the same words mean the same everywhere.

mod comparison;
mod conformance;
pub mod file;
mod formula;
pub(crate) mod labels;
mod loader;
mod model_flags;
mod near;
#[cfg(feature = "high-level")]
pub mod process;
mod property;
mod task;
mod words;

use pomcert_kernel::Problem;

use crate::statement::Statement;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ColorChoice, Command, CommandFactory, FromArgMatches, Parser};
use pomcert_kernel::refinement::Relation;
use pomcert_theories::syntax::{Scanner, Text};

pub use comparison::Comparison;
#[cfg(feature = "pres")]
pub use comparison::Programs;
pub use conformance::{ConformanceWords, LogWords};
pub(crate) use loader::drop_answered;
pub use loader::{Adviser, Loaded, Loader, Origin, Sources};
pub use model_flags::{ModelFlags, ModelWords, marking, observed};
pub use property::PropertyWords;
pub use task::{Task, tasks};
pub use words::shield;

use pomcert_read::{CaveatKind, InputError};

/// A claim as a claims file writes it: a command, and the kinds of caveat that it accepts.
#[derive(Parser)]
pub struct ClaimLine {
    #[command(subcommand)]
    words: ClaimWords,
    #[arg(long, global = true, value_name = "KIND", value_delimiter = ',')]
    #[arg(value_parser = kind_parser())]
    allow: Vec<CaveatKind>,
    /// Stored claims may have this flag of the engine. It means nothing here.
    #[arg(long = "explain", global = true, hide = true)]
    _explain: bool,
}

pub(crate) fn kind_parser() -> impl TypedValueParser<Value = CaveatKind> {
    PossibleValuesParser::new(CaveatKind::ALL.iter().map(|kind| kind.name()))
        .try_map(|name| name.parse::<CaveatKind>())
}

impl ClaimLine {
    pub fn pose(&self, loader: &mut Loader) -> Result<Statement, InputError> {
        loader.sources.allowed.extend(&self.allow);
        self.words.pose(loader)
    }
}

/// The one list of the commands that state a claim, without the flags on how to decide it.
#[derive(Parser)]
pub enum ClaimWords {
    /// Decide whether every run of LEFT is allowed by RIGHT
    Refines(Comparison),
    /// Decide both directions, with one certificate
    Equivalent(Comparison),
    /// Decide a property of one model, such as `sound` or `deadlock-free`
    Prove(PropertyWords),
    /// Decide whether every case of an event log is a trace of a model
    Conforms(ConformanceWords),
    /// Decide whether every result of one PRES+ program is a result of another
    #[cfg(feature = "pres")]
    Contained(Programs),
    /// Validate, compose and compare processes of a high-level net
    #[cfg(feature = "high-level")]
    #[command(subcommand)]
    Process(process::Process),
}

impl ClaimWords {
    /// Reads the models and states the claim.
    pub fn pose(&self, loader: &mut Loader) -> Result<Statement, InputError> {
        match self {
            Self::Refines(words) => words.pose(Relation::Refines, loader),
            Self::Equivalent(words) => words.pose(Relation::Equivalent, loader),
            Self::Prove(words) => words.pose(loader),
            Self::Conforms(words) => words.pose(loader),
            #[cfg(feature = "pres")]
            Self::Contained(words) => words.pose(loader),
            #[cfg(feature = "high-level")]
            Self::Process(words) => words.pose(loader),
        }
    }
}

/// The words of one line, quoted as in a claims file. Errors name the line by `origin`.
pub fn split(origin: &str, line: &str) -> Result<Vec<String>, InputError> {
    let text = Text::new(origin, line.trim());
    let mut scanner = Scanner::new(&text);
    let words = words::rest_of_line(&mut scanner)?;
    if scanner.peek().is_some() {
        return Err(scanner.error_at(scanner.offset(), "a claim is one line"));
    }
    Ok(words)
}

/// Parses words as a [`ClaimWords`] or as [`ModelWords`], or says why they are neither.
pub fn parse<Words: Parser>(words: &[String]) -> Result<Words, Problem> {
    parse_by(&mut grammar::<Words>(), words)
}

/// The flags of a claim with this command, or for `log` those of a log.
pub fn flags(command: &str) -> Vec<String> {
    let mut claims = grammar::<ClaimLine>();
    claims.build();
    let log = grammar::<LogWords>();
    let found = if command == "log" { Some(&log) } else { claims.find_subcommand(command) };
    found
        .into_iter()
        .flat_map(Command::get_arguments)
        .filter(|flag| !flag.is_hide_set())
        .filter_map(|flag| flag.get_long().map(String::from))
        .collect()
}

fn grammar<Words: CommandFactory>() -> Command {
    let command = Words::command().no_binary_name(true).color(ColorChoice::Never);
    command.disable_help_flag(true).disable_help_subcommand(true).arg_required_else_help(false)
}

fn parse_by<Words: FromArgMatches>(
    grammar: &mut Command,
    words: &[String],
) -> Result<Words, Problem> {
    let matches = grammar.try_get_matches_from_mut(words.iter().map(shield));
    matches.and_then(|matches| Words::from_arg_matches(&matches)).map_err(|usage| {
        // The first paragraph; the rest is about a shell's command line.
        let text = usage.to_string();
        let cause = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
        cause.map(str::trim).collect::<Vec<_>>().join(" ").into()
    })
}
