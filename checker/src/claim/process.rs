//! The words of the claims under `process`.

use std::path::PathBuf;

use crate::statement::Statement;
use clap::{Args, Subcommand};
use pomcert_kernel::Problem;
use pomcert_kernel::text::{count, quote};
use pomcert_theories::high_level::document::{Declaration, Gluing};
use pomcert_theories::high_level::process::{Pairing, Question};
use pomcert_theories::high_level::{self, Document, HighLevelNet};

use super::{Loader, ModelFlags};
use pomcert_read::InputError;

#[derive(Subcommand)]
pub enum Process {
    /// Decide whether an occurrence net and its rows are a process of the net
    Validate(One),
    /// Decide whether SECOND can be glued after FIRST, and print the result
    Compose(Compose),
    /// Decide whether two processes have the same nodes, inputs and outputs
    Equivalent(Two),
    /// Decide whether two processes can run in either order with the same result
    Independent(Independent),
}

/// A net, and where its processes and their rows come from.
#[derive(Args)]
pub struct Subject {
    /// A high-level net, as .hlnet or PNML
    pub model: String,
    /// Take processes from this .hlnet file too
    #[arg(long = "processes", value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Speak of every instantiation of a process, and not only of the rows that it lists
    #[arg(long)]
    pub all_rows: bool,
}

#[derive(Args)]
pub struct One {
    #[command(flatten)]
    pub subject: Subject,
    /// The name of a process
    pub process: String,
}

#[derive(Args)]
pub struct Two {
    #[command(flatten)]
    subject: Subject,
    /// The name of a process
    first: String,
    /// The name of another, or of the same
    second: String,
}

#[derive(Args)]
pub struct Compose {
    #[command(flatten)]
    processes: Two,
    /// An output of FIRST and an input of SECOND, or the place of the net that both lie over
    /// (repeatable)
    #[arg(long, value_name = "OUT,IN|PLACE")]
    glue: Vec<String>,
}

#[derive(Args)]
pub struct Independent {
    #[command(flatten)]
    processes: Two,
    /// An input and an output of FIRST and then of SECOND, or the place of the net that all four
    /// lie over (repeatable)
    #[arg(long, value_name = "IN1,OUT1,IN2,OUT2|PLACE")]
    interface: Vec<String>,
}

impl Process {
    pub(super) fn pose(&self, loader: &mut Loader) -> Result<Statement, InputError> {
        let (Self::Validate(One { subject, .. })
        | Self::Equivalent(Two { subject, .. })
        | Self::Compose(Compose { processes: Two { subject, .. }, .. })
        | Self::Independent(Independent { processes: Two { subject, .. }, .. })) = self;
        let model = loader.load("model", &subject.model, &ModelFlags::default())?;
        let net = Document::of(&model).map_err(|problem| loader.sources.error("model", problem))?;
        if subject.file.is_none() && !net.0.iter().any(|d| matches!(d, Declaration::Process(..))) {
            let message =
                "there is no process in this file; name one that has some with --processes";
            return Err(loader.sources.error("model", message));
        }
        let processes =
            subject.file.as_ref().map(|file| loader.processes(file, net)).transpose()?;
        let question =
            HighLevelNet::of(&model, processes.as_ref()).and_then(|net| self.question(&net));
        let question = question.map_err(|problem| loader.sources.error("model", problem))?;
        let all_rows = subject.all_rows;
        Ok(Statement::Process(Box::new(high_level::Statement {
            model,
            all_rows,
            question,
            processes,
        })))
    }

    fn question(&self, net: &HighLevelNet) -> Result<Question, Problem> {
        Ok(match self {
            Self::Validate(One { process, .. }) => Question::Valid(process.clone()),
            Self::Equivalent(Two { first, second, .. }) => {
                Question::Equivalent(first.clone(), second.clone())
            }
            Self::Compose(Compose { processes: Two { first, second, .. }, glue }) => {
                let glue = resolve(net, glue, [(first, OUTPUT), (second, INPUT)])?;
                let glue = glue.into_iter().map(<_>::into).collect();
                Question::Composable(Gluing { glue, first: first.clone(), second: second.clone() })
            }
            Self::Independent(Independent { processes: Two { first, second, .. }, interface }) => {
                let ends = [(first, INPUT), (first, OUTPUT), (second, INPUT), (second, OUTPUT)];
                let interface = resolve(net, interface, ends)?;
                let (first, second) = (first.clone(), second.clone());
                Question::Independent(Pairing { first, second, interface })
            }
        })
    }
}

/// An index into a process's boundary, and its name.
type Role = (usize, &'static str);
const INPUT: Role = (0, "input");
const OUTPUT: Role = (1, "output");

/// Reads each argument as one place for each end: N names between commas, or a place of the net
/// that only one candidate for each end lies over.
fn resolve<const N: usize>(
    net: &HighLevelNet,
    arguments: &[String],
    ends: [(&String, Role); N],
) -> Result<Vec<[String; N]>, Problem> {
    let only = |over: &str, &(process, (role, noun)): &(&String, Role)| {
        let (shape, place) = (net.shape(process)?, net.place(over)?);
        let mut candidates = shape.boundary()[role].clone();
        candidates.retain(|&candidate| shape.places[candidate].over == place);
        let &[candidate] = candidates.as_slice() else {
            let (process, found, over) =
                (quote(process), count(candidates.len(), noun), quote(over));
            return Err(Problem::from(format!(
                "{process} has {found} over {over}; name {N} places instead"
            )));
        };
        Ok(shape.places[candidate].name.clone())
    };
    let places = |argument: &String| {
        let names: Vec<String> = match argument.contains(',') && net.place(argument).is_err() {
            true => argument.split(',').map(|name| name.trim().into()).collect(),
            false => ends.iter().map(|end| only(argument, end)).collect::<Result<_, _>>()?,
        };
        let message = format!("{} is neither {N} places nor one of the net", quote(argument));
        names.try_into().map_err(|_| Problem::from(message))
    };
    arguments.iter().map(places).collect()
}
