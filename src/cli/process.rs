//! The commands under `pomcert process` that state no claim.

use std::path::PathBuf;

use crate::api::words::{ModelFlags, ModelWords};
use crate::api::words::{One, Subject};
use clap::{Args, Subcommand};

use super::draw::Target;
use super::{Exit, load, output};
use crate::api::Error;

#[derive(Subcommand)]
pub enum Tool {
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
pub struct Draw {
    #[command(flatten)]
    process: One,
    /// Show the values of this row, counted from 1
    #[arg(long, value_name = "N")]
    row: Option<usize>,
    #[command(flatten)]
    target: Target,
}

#[derive(Args)]
pub struct Fire {
    /// A high-level net, as .hlnet or PNML
    model: String,
    /// A number from the list of enabled bindings, or a transition that has just one
    #[arg(value_name = "STEP")]
    steps: Vec<String>,
}

#[derive(Args)]
pub struct Record {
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
pub struct Rows {
    #[command(flatten)]
    process: One,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Tool {
    pub fn run(self) -> Result<Exit, Error> {
        let load = |model| load(&ModelWords { model, flags: ModelFlags::default() });
        let with_processes = |subject: &Subject| {
            let net = load(subject.model.clone())?;
            subject.file.iter().try_fold(net, |net, file| net.with_processes(file))
        };
        match self {
            Self::Draw(Draw { process: One { subject, process }, row, target }) => {
                let model = with_processes(&subject)?;
                let picture = model.draw_row(&process, row, subject.all_rows, target.format()?)?;
                target.emit(&picture, &model.sources.files)
            }
            Self::Record(Record { run: Fire { model, steps }, name, skip, output }) => {
                let model = load(model)?;
                let text = model.record(&name, &steps, skip)?;
                output::emit(&text, output.as_deref(), &model.sources.files)
            }
            Self::Rows(Rows { process: One { subject, process }, output }) => {
                let model = with_processes(&subject)?;
                output::emit(&model.rows(&process)?, output.as_deref(), &model.sources.files)
            }
            Self::Fire(Fire { model, steps }) => {
                output::emit(&load(model)?.fire(&steps)?, None, &[])
            }
        }
    }
}
