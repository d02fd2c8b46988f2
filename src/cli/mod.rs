//! The command line of `pomcert`: it parses words, calls the library and prints.

mod bundle;
mod claim;
mod convert;
mod decide;
mod diff;
mod draw;
mod folders;
mod git;
mod glue;
mod help;
mod info;
mod limits;
mod manual;
mod output;
mod parts;
mod process;
mod run;
mod show;
mod strict;
mod trials;
mod watch;

use std::ffi::OsString;

use crate::api::words::usage_text;
use crate::api::words::{ModelWords, shield};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::api::{Error, Model, STACK_BYTES};
use claim::ClaimCommand;
use limits::Bounded;

/// Decide claims about concurrent models, with a certificate for every answer.
#[derive(Parser)]
#[command(name = "pomcert", version)]
#[command(after_help = "Exit codes: 0 holds, 1 fails, 2 bad input or usage, 3 unknown, \
                        4 internal fault.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Claim(ClaimCommand),
    /// Say what an edit did to the behaviour of a model
    Diff(Box<diff::Arguments>),
    /// Decide the claims of a claims file and keep their certificates
    Run(run::Arguments),
    /// Gather claims, models and certificates into one zip, for an audit
    Bundle(Bounded<bundle::Arguments>),
    /// Print a certificate as stable, readable text
    Show(Bounded<show::Show>),
    /// Write a certificate as one self-contained HTML page
    Report(Bounded<show::Report>),
    /// Draw a model or a counterexample as SVG or DOT
    Draw(Bounded<draw::Arguments>),
    /// Print a model's sizes, labels, markings and safety
    Info(info::Arguments),
    /// Write a model or a counterexample as .pnet, PNML or DOT
    Convert(Bounded<convert::Arguments>),
    /// Write the net that results from gluing two nets at places and transitions
    Glue(Bounded<glue::Arguments>),
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Write the man pages
    Man(manual::Man),
}

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Fails = 1,
    BadInput = 2,
    Unknown = 3,
    Internal = 4,
}

impl Exit {
    /// Of several results: an error, else a `fails`, else an `unknown`.
    fn worst(exits: impl IntoIterator<Item = Self>) -> Self {
        let order = [Self::Success, Self::Unknown, Self::Fails, Self::BadInput, Self::Internal];
        exits
            .into_iter()
            .max_by_key(|exit| order.iter().position(|other| other == exit))
            .unwrap_or(Self::Success)
    }
}

/// Runs the command and returns its exit code.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let command = match parse(arguments) {
        Ok(arguments) => arguments.command,
        Err(usage) if usage.use_stderr() => {
            output::note(usage_text(&usage).trim_end());
            return Exit::BadInput as u8;
        }
        Err(help) => help.exit(),
    };
    // These leave all deep work to other threads, and addresses may be scarce.
    let is_shallow = matches!(command, Command::Run(_) | Command::Bundle(_) | Command::Report(_));
    let stack = if is_shallow { STACK_BYTES / 8 } else { STACK_BYTES };
    let worker = std::thread::Builder::new().stack_size(stack).spawn(|| command.run());
    let exit = match worker.map(|worker| worker.join()) {
        Ok(Ok(result)) => result.unwrap_or_else(|error| report(&error)),
        Ok(Err(_panic)) => Exit::Internal,
        Err(cause) => report(&Error::internal(format!("cannot start a thread: {cause}"))),
    };
    exit as u8
}

fn parse(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Arguments, clap::Error> {
    let mut command = help::grouped(Arguments::command());
    let matches = command.try_get_matches_from_mut(words.into_iter().map(shield))?;
    Arguments::from_arg_matches(&matches).map_err(|error| error.format(&mut command))
}

/// Prints why the command stopped and returns its exit code.
fn report(error: &Error) -> Exit {
    output::note(&error.diagnostic());
    match error {
        _ if error.is_internal() => Exit::Internal,
        _ if error.is_limit() => Exit::Unknown,
        _ => Exit::BadInput,
    }
}

/// Reads the one model of a command, and prints its warnings.
fn load(words: &ModelWords) -> Result<Model, Error> {
    Model::load(&words.model, &words.flags).inspect(|model| output::warn(model.warnings()))
}

impl Command {
    fn run(self) -> Result<Exit, Error> {
        match self {
            Self::Claim(command) => command.run(),
            Self::Bundle(bounded) => bounded.run(bundle::Arguments::run),
            Self::Diff(arguments) => arguments.run(),
            Self::Run(arguments) => arguments.run(),
            Self::Show(bounded) => bounded.run(show::Show::run),
            Self::Report(bounded) => bounded.run(show::Report::run),
            Self::Draw(bounded) => bounded.run(draw::Arguments::run),
            Self::Info(arguments) => arguments.run(),
            Self::Convert(bounded) => bounded.run(convert::Arguments::run),
            Self::Glue(bounded) => bounded.run(glue::Arguments::run),
            Self::Completions(arguments) => arguments.run(),
            Self::Man(arguments) => arguments.run(),
        }
    }
}
