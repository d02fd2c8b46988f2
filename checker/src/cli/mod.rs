//! The command line of `pomcert-check`.

mod output;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::bundle::{Auditor, Bag};
use crate::caveats::StrictFlags;
use crate::claim::{Loader, Sources, shield};
use crate::describe::Detail;
use crate::statement::Statement;
use clap::Parser;
use pomcert_kernel::conformance::Log;
use pomcert_read::log::LogFlags;
use pomcert_read::{Input, InputError};
use pomcert_theories::model::Source;

pub use output::{json_line, usage_text};

use crate::{Rejection, Unbound, Verdict, Verified, binding, check_claims, files};
use output::Output;

const VALID: u8 = 0;
const REJECTED: u8 = 1;
const UNUSABLE: u8 = 2;

const CHANGED_MODEL: &str = "the statement changes labels or markings of the given models; \
    read its `with` lines, or fix it with --claim or --statement";
const CHANGED_READING: &str = "the statement is about one process, or an approximation, of a \
    given diagram; read its lines, or fix it with --claim or --statement";

/// Verify pomcert certificates without trusting the engine that wrote them.
#[derive(Parser)]
#[command(name = "pomcert-check", version)]
#[command(after_help = "Exit codes: 0 all valid, 1 one is rejected, 2 usage or unreadable file.")]
pub struct Arguments {
    /// Certificate files, or folders to search for *.cert files
    #[arg(required_unless_present_any = ["claims", "bundle"], value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// Require exactly this statement, such as 'refines a.pnet b.pnet --hide x'
    #[arg(long, value_name = "WORDS")]
    claim: Option<String>,
    /// Require a certificate of exactly each claim in this claims file, with its verdict
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["certificates", "claim", "left", "right", "model", "log", "expect", "statement"])]
    claims: Option<PathBuf>,
    /// Verify an unpacked bundle: each file against its manifest, each claim against its models
    #[arg(long, value_name = "FOLDER")]
    #[arg(conflicts_with_all = ["certificates", "claim", "claims", "certs", "left", "right", "model", "log", "processes", "expect", "statement", "full"])]
    bundle: Option<PathBuf>,
    /// The folder of certificates for --claims [default: the folder of FILE]
    #[arg(long, value_name = "DIR", requires = "claims", conflicts_with = "certificates")]
    certs: Option<PathBuf>,
    /// Require that the left model is this file or expression
    #[arg(long, value_name = "MODEL")]
    left: Option<String>,
    /// Require that the right model is this file or expression
    #[arg(long, value_name = "MODEL")]
    right: Option<String>,
    /// Require that the one model of the claim is this file or expression
    #[arg(long, value_name = "MODEL")]
    model: Option<String>,
    /// Require that the event log of the claim is this file
    #[arg(long, value_name = "LOG")]
    log: Option<String>,
    /// Reject a `holds` that is vacuous, as when the left model cannot finish
    #[arg(long)]
    deny_vacuous: bool,
    #[command(flatten)]
    caveats: StrictFlags,
    /// Require that the processes of the claim are those of this file
    #[arg(long, value_name = "FILE", conflicts_with = "claims")]
    processes: Option<String>,
    /// Require this verdict
    #[arg(long, value_parser = ["holds", "fails"], value_name = "VERDICT")]
    expect: Option<String>,
    /// Require the statement with this SHA-256, which also fixes semantics and options
    #[arg(long, value_name = "SHA256")]
    statement: Option<String>,
    /// Print each statement in full, nets included
    #[arg(long)]
    full: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    logs: LogFlags,
}

/// Runs the command and returns its exit code.
pub fn run(
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
    out: &mut dyn Write,
    err: &mut dyn Write,
) -> u8 {
    match Arguments::try_parse_from(arguments.into_iter().map(shield)) {
        Ok(arguments) => arguments.check_all(out, err).unwrap_or_else(|error| {
            let _ = writeln!(err, "error: {error}");
            UNUSABLE
        }),
        Err(usage) if usage.use_stderr() => {
            let _ = write!(err, "{}", usage_text(&usage));
            UNUSABLE
        }
        Err(help) => {
            let _ = write!(out, "{help}");
            VALID
        }
    }
}

/// The models and the statement that the flags require, each read once.
struct Question {
    models: Vec<(&'static str, Input)>,
    log: Option<(Log, Sources)>,
    statement: Option<(Statement, Sources)>,
}

impl Arguments {
    fn check_all(&self, out: &mut dyn Write, err: &mut dyn Write) -> Result<u8, Unbound> {
        let detail = if self.full { Detail::Full } else { Detail::Brief };
        let mut output = Output::new(out, err, detail, self.json);
        if self.log.is_none() && self.logs != LogFlags::default() {
            let cause =
                "the options for reading a log need it; in --claim they are part of the words";
            return Err(InputError::new("--log", cause).into());
        }
        if let Some(folder) = &self.bundle {
            if folder.is_file() {
                let cause = "this is a file; unpack the bundle, and give its folder";
                return Err(InputError::new(folder.display().to_string(), cause).into());
            }
            let auditor = Auditor { admit: &|verified| self.admit(verified), ..Auditor::default() };
            output.record(&auditor.bundle(&Bag::of_folder(folder)?.unwrapped().into()));
            return output.finish();
        } else if let Some(claims) = &self.claims {
            check_claims(claims, self.certs.as_deref(), |audit| {
                let refusal = audit.result.as_ref().ok().and_then(|v| self.admit(v).err());
                output.result(&audit.path, Some(&audit.name), &audit.result, refusal);
                audit.warnings.iter().for_each(|warning| output.warn(warning));
            })?;
            return output.finish();
        }
        let question = self.question()?;
        let is_loose = (!question.models.is_empty() || self.log.is_some())
            && self.claim.is_none()
            && self.statement.is_none();
        for path in files::collect(&self.certificates)? {
            let result = self.check_one(&path, &question);
            let refusal = result.as_ref().ok().and_then(|verified| self.admit(verified).err());
            output.result(&path, None, &result, refusal);
            let models = result.iter().flat_map(|valid| valid.certificate().statement.models());
            for (_, model) in models.filter(|_| is_loose) {
                if !model.options.is_empty() {
                    output.warn(CHANGED_MODEL);
                }
                if let Source::Import(import) = &model.source
                    && (import.process.is_some()
                        || !import.observe.is_empty()
                        || !import.approximations.is_empty())
                {
                    output.warn(CHANGED_READING);
                }
            }
        }
        let read = [question.log.map(|log| log.1), question.statement.map(|claim| claim.1)];
        read.iter().flatten().flat_map(|read| &read.warnings).for_each(|text| output.warn(text));
        output.finish()
    }

    fn question(&self) -> Result<Question, Unbound> {
        let mut question = Question { models: Vec::new(), log: None, statement: None };
        for (role, model) in [
            ("left", &self.left),
            ("right", &self.right),
            ("model", &self.model),
            ("processes", &self.processes),
        ] {
            if let Some(argument) = model {
                question.models.push((role, Input::from_argument(argument)?));
            }
        }
        if let Some(argument) = &self.log {
            let mut loader = Loader::default();
            question.log = Some((loader.log(argument, &self.logs)?, loader.finish()));
        }
        question.statement = self.claim.as_deref().map(binding::pose).transpose()?;
        Ok(question)
    }

    fn check_one(&self, path: &Path, question: &Question) -> Result<Verified, Unbound> {
        let mut verified = crate::check_file(path)?;
        question
            .statement
            .iter()
            .try_for_each(|(claimed, read)| verified.require_posed(claimed, read))?;
        question.models.iter().try_for_each(|(role, input)| verified.require_input(role, input))?;
        question
            .log
            .iter()
            .try_for_each(|(log, read)| verified.require_variants(log, read.caveats.clone()))?;
        if let Some(word) = &self.expect {
            verified.require_verdict(if word == "holds" {
                Verdict::Holds
            } else {
                Verdict::Fails
            })?;
        }
        self.statement.iter().try_for_each(|digest| verified.require_statement_sha256(digest))?;
        Ok(verified)
    }

    /// The rules that may refuse a certificate of the right claim.
    fn admit(&self, verified: &Verified) -> Result<(), Rejection> {
        if self.deny_vacuous {
            verified.require_not_vacuous()?;
        }
        if self.caveats.strict {
            verified.require_no_caveats(&self.caveats.allow)?;
        }
        Ok(())
    }
}
