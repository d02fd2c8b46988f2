//! The command line of `pomcert`: it parses words, calls the library and prints.

mod convert;
mod decide;
mod draw;
mod glue;
mod info;
mod limits;
mod manual;
mod output;
mod process;
mod prove;
mod run;
mod show;
mod strict;
mod trials;
mod watch;

use std::ffi::OsString;

use clap::{Parser, Subcommand};
use pomcert_check::claim::{
    ClaimWords, Comparison, ConformanceWords, ModelWords, Programs, shield,
};
use pomcert_check::cli::usage_text;

use crate::api::{Error, Model, STACK_BYTES};
use decide::Deciding;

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
    /// Decide whether every run of LEFT is allowed by RIGHT
    Refines(Deciding<Comparison>),
    /// Decide both directions, with one certificate
    Equivalent {
        /// For PRES+ programs: also print the path covers and the matched paths
        #[arg(long)]
        explain: bool,
        #[command(flatten)]
        deciding: Deciding<Comparison>,
    },
    /// Decide a property of one net or path program
    Prove(prove::Arguments),
    /// Decide whether every case of an event log is a trace of a model
    Conforms(Deciding<ConformanceWords>),
    /// Decide whether every result of one PRES+ program is a result of another
    Contained {
        /// Also print the nets, their path covers, the matched paths and one computation by paths
        #[arg(long)]
        explain: bool,
        #[command(flatten)]
        deciding: Deciding<Programs>,
    },
    /// Validate, compose and compare processes of a high-level net
    Process(process::Arguments),
    /// Decide the claims of a claims file and keep their certificates
    Run(run::Arguments),
    /// Print a certificate as stable, readable text
    Show(show::Show),
    /// Write a certificate as one self-contained HTML page
    Report(show::Report),
    /// Draw a model or a counterexample as SVG or DOT
    Draw(draw::Arguments),
    /// Print a model's sizes, labels, markings and safety
    Info(info::Arguments),
    /// Write a model or a counterexample as .pnet, PNML or DOT
    Convert(convert::Arguments),
    /// Write the net that results from gluing two nets at places and transitions
    Glue(glue::Arguments),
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

/// Runs the command and returns its exit code.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let command = match Arguments::try_parse_from(arguments.into_iter().map(shield)) {
        Ok(arguments) => arguments.command,
        Err(usage) if usage.use_stderr() => {
            output::note(usage_text(&usage).trim_end());
            return Exit::BadInput as u8;
        }
        Err(help) => help.exit(),
    };
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| command.run());
    let exit = match worker.map(|worker| worker.join()) {
        Ok(Ok(result)) => result.unwrap_or_else(|error| report(&error)),
        Ok(Err(_panic)) => Exit::Internal,
        Err(cause) => report(&Error::internal(format!("cannot start a thread: {cause}"))),
    };
    exit as u8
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
            Self::Refines(d) => d.flags.decide(&ClaimWords::Refines(d.claim), false),
            Self::Equivalent { explain, deciding: d } => {
                d.flags.decide(&ClaimWords::Equivalent(d.claim), explain)
            }
            Self::Prove(arguments) => arguments.run(),
            Self::Conforms(d) => d.flags.decide(&ClaimWords::Conforms(d.claim), false),
            Self::Contained { explain, deciding: d } => {
                d.flags.decide(&ClaimWords::Contained(d.claim), explain)
            }
            Self::Process(arguments) => arguments.run(),
            Self::Run(arguments) => arguments.run(),
            Self::Show(arguments) => arguments.run(),
            Self::Report(arguments) => arguments.run(),
            Self::Draw(arguments) => arguments.run(),
            Self::Info(arguments) => arguments.run(),
            Self::Convert(arguments) => arguments.run(),
            Self::Glue(arguments) => arguments.run(),
            Self::Completions(arguments) => arguments.run(),
            Self::Man(arguments) => arguments.run(),
        }
    }
}
