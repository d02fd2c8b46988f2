//! What every deciding command shares: its flags and the printing of its verdict.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};
use pomcert_check::caveats;
use pomcert_check::claim::ClaimWords;
use pomcert_check::cli::json_line;

use super::limits::LimitFlags;
use super::strict::Strictness;
use super::{Exit, output, trials, watch};
use crate::api::{Budget, Error, Limits, Outcome, Query, Verdict, require_writable, withdraw_page};

/// The arguments that state a claim, and the flags for deciding it. A claims file uses the
/// first part alone.
#[derive(Args)]
pub struct Deciding<Words: Args> {
    #[command(flatten)]
    pub claim: Words,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
pub struct Flags {
    /// Write the certificate to this file
    #[arg(short, long, value_name = "CERT", value_parser = OsStringValueParser::new().try_map(file))]
    output: Option<PathBuf>,
    /// Write a page that shows the verdict on the models to this HTML file
    #[arg(long, value_name = "FILE", value_parser = OsStringValueParser::new().try_map(file))]
    report: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Do not pass the certificate through the checker
    #[arg(long)]
    no_check: bool,
    /// Print the winning methods, counts and times on standard error, or in the JSON object
    #[arg(long)]
    stats: bool,
    /// Print which methods were tried, and at what cost, on standard error
    #[arg(long)]
    verbose: bool,
    /// For measurements: switch a method off
    #[arg(long, hide = true, value_name = "NAME")]
    without_method: Vec<String>,
    #[command(flatten)]
    strictness: Strictness,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Flags {
    /// Decides the claim, writes the certificate and prints the verdict.
    pub fn decide(&self, claim: &ClaimWords, explain: bool) -> Result<Exit, Error> {
        self.decide_then(claim, explain, |_| Ok(()))
    }

    /// The same, with more to write before a verdict is printed.
    pub fn decide_then(
        &self,
        claim: &ClaimWords,
        explain: bool,
        write: impl FnOnce(&Outcome) -> Result<(), Error>,
    ) -> Result<Exit, Error> {
        self.report.iter().try_for_each(|path| withdraw_page(path))?;
        let outputs = || self.output.iter().chain(&self.report);
        outputs().try_for_each(|path| require_writable(path, &[]))?;
        let budget = Limits::from(self.limits).cancel_by(&watch::on_signals()).budget();
        let work = || {
            let query = Query::pose_watched(claim, &[], budget.reading.clone())?
                .check(!self.no_check)
                .explain(explain);
            let query = self.without_method.iter().fold(query, |q, name| q.without_method(name));
            output::warn_beside(query.warnings(), query.caveat_texts());
            let inputs = query.inputs();
            outputs()
                .filter(|path| path.exists())
                .try_for_each(|path| require_writable(path, inputs))?;
            let outcome = query.decide_within(&budget)?;
            self.strictness.asks_vacuity().then(|| outcome.is_vacuous());
            Ok::<_, Error>(outcome)
        };
        let give_up = |outcome: &Outcome| {
            // The exit code tells the result even if the text cannot be written.
            let _ = self.print(outcome, &budget);
            Exit::Unknown
        };
        let outcome = watch::supervise(&budget, work, give_up)?;
        let Some(verdict) = outcome.verdict() else { return Ok(give_up(&outcome)) };
        self.output.iter().try_for_each(|path| outcome.save(path))?;
        if let Some(path) = &self.report {
            let kept = [outcome.inputs(), self.output.as_slice()].concat();
            output::emit(&outcome.report()?, Some(path), &kept)?;
        }
        write(&outcome)?;
        self.print(&outcome, &budget)?;
        Ok(if verdict == Verdict::Holds {
            self.strictness.judge(|| outcome.is_vacuous(), &outcome.caveats())
        } else {
            Exit::Fails
        })
    }

    fn print(&self, outcome: &Outcome, budget: &Budget) -> Result<(), Error> {
        if self.verbose {
            trials::print(budget);
        }
        if self.json {
            let mut object = outcome.object(self.output.as_deref());
            if self.stats {
                object["stats"] = outcome.stats().into();
            }
            return output::print(&json_line(&object));
        }
        let lines: String = outcome.explanation().lines().map(|line| format!("{line}\n")).collect();
        let caveats = caveats::text(&outcome.caveats());
        output::print(&format!("{}\n{caveats}{lines}", outcome.word()))?;
        if self.stats {
            outcome
                .stats()
                .iter()
                .for_each(|(name, value)| output::note(&format!("{name}: {value}")));
        }
        Ok(())
    }
}

fn file(name: OsString) -> Result<PathBuf, &'static str> {
    if name == "-" {
        Err("standard output is for the verdict; name a file")
    } else {
        Ok(name.into())
    }
}
