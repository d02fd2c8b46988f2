//! `pomcert process`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use pomcert_check::claim::process::{Compose, Independent, One, Process, Subject, Two};
use pomcert_check::claim::{ClaimWords, ModelFlags, ModelWords};

use super::decide::Deciding;
use super::draw::Target;
use super::{Exit, load, output};
use crate::api::Error;

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether an occurrence net and its rows are a process of the net
    Validate(Deciding<One>),
    /// Decide whether SECOND can be glued after FIRST, and print the result
    Compose(Deciding<Compose>),
    /// Decide whether two processes have the same nodes, inputs and outputs
    Equivalent(Deciding<Two>),
    /// Decide whether two processes can run in either order with the same result
    Independent(Deciding<Independent>),
    /// Draw a process as SVG or DOT
    Draw(Draw),
    /// Fire transitions of the net, and list the bindings that are then enabled
    Fire(Fire),
    /// Print the process of a firing sequence, with its row, as .hlnet
    Record(Record),
    /// Print a process with every instantiation as a row, as .hlnet
    Rows(Rows),
}

#[derive(Args)]
struct Draw {
    #[command(flatten)]
    process: One,
    /// Show the values of this row, counted from 1
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    #[command(flatten)]
    target: Target,
}

#[derive(Args)]
struct Fire {
    /// A high-level net, as .hlnet or PNML
    model: String,
    /// A number from the list of enabled bindings, or a transition that has just one
    #[arg(value_name = "STEP")]
    steps: Vec<String>,
}

#[derive(Args)]
struct Record {
    #[command(flatten)]
    run: Fire,
    /// What to call the process
    #[arg(long, default_value = "P")]
    name: String,
    /// Start the process after the first N steps
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: usize,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("all_rows", |flag| flag.hide(true)))]
struct Rows {
    #[command(flatten)]
    process: One,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let load = |model| load(&ModelWords { model, flags: ModelFlags::default() });
        let with_processes = |subject: &Subject| {
            let net = load(subject.model.clone())?;
            subject.file.iter().try_fold(net, |net, file| net.with_processes(file))
        };
        let (claim, flags) = match self.command {
            Command::Validate(d) => (Process::Validate(d.claim), d.flags),
            Command::Compose(d) => (Process::Compose(d.claim), d.flags),
            Command::Equivalent(d) => (Process::Equivalent(d.claim), d.flags),
            Command::Independent(d) => (Process::Independent(d.claim), d.flags),
            Command::Draw(Draw { process: One { subject, process }, row, target }) => {
                let model = with_processes(&subject)?;
                let picture = model.draw_row(&process, row, subject.all_rows, target.format()?)?;
                return target.emit(&picture, &model.sources.files);
            }
            Command::Record(Record { run: Fire { model, steps }, name, skip, output }) => {
                let model = load(model)?;
                let text = model.record(&name, &steps, skip)?;
                return output::emit(&text, output.as_deref(), &model.sources.files);
            }
            Command::Rows(Rows { process: One { subject, process }, output }) => {
                let model = with_processes(&subject)?;
                return output::emit(
                    &model.rows(&process)?,
                    output.as_deref(),
                    &model.sources.files,
                );
            }
            Command::Fire(Fire { model, steps }) => {
                return output::emit(&load(model)?.fire(&steps)?, None, &[]);
            }
        };
        flags.decide(&ClaimWords::Process(claim), false)
    }
}
