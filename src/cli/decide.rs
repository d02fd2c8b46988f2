//! What every deciding command shares: its flags and the printing of its verdict.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use crate::api::words::caveats;
use crate::api::words::json_line;
use crate::api::words::{ClaimWords, PropertyWords, printable};
use clap::Args;
use clap::builder::{OsStringValueParser, TypedValueParser};

use super::limits::LimitFlags;
use super::strict::Strictness;
use super::{Exit, folders, output, parts, trials, watch};
use crate::api::{
    Budget, Error, Limits, Outcome, Query, Verdict, require_writable, watched, withdraw_page,
};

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
    /// For PRES+ programs: also print the nets, their path covers and the matched paths
    #[arg(long)]
    explain: bool,
    /// For `basis`: write the parts of the decomposition there, as part-1.pnet and so on
    #[arg(long, value_name = "DIR")]
    parts: Option<PathBuf>,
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
    pub fn decide(&self, claim: &ClaimWords) -> Result<Exit, Error> {
        if self.parts.is_some() && !matches!(claim, ClaimWords::Prove(words) if words.is_basis()) {
            return Err(Error::input("--parts", "this option applies only to `basis`"));
        }
        self.report.iter().try_for_each(|path| withdraw_page(path))?;
        let outputs = || self.output.iter().chain(&self.report);
        outputs().try_for_each(|path| require_writable(path, &[]))?;
        let budget = Arc::new(Limits::from(self.limits).cancel_by(&watch::on_signals()).budget());
        let work = || {
            let query = match Query::pose_from(claim, &[], &watched(&Default::default(), &budget)) {
                Ok(query) => query,
                Err(error) => {
                    let error = error.or_limit(&budget);
                    let reason =
                        if error.is_limit() { error.to_string() } else { return Err(error) };
                    return Ok((Outcome::unknown(&reason, <_>::default(), &budget), None));
                }
            };
            let query = query.check(!self.no_check).explain(self.explain);
            let query = self.without_method.iter().fold(query, |q, name| q.without_method(name));
            output::warn_beside(query.warnings(), query.caveat_texts());
            let inputs = query.inputs();
            outputs()
                .filter(|path| path.exists())
                .try_for_each(|path| require_writable(path, inputs))?;
            let outcome = query.decide_within(&budget)?;
            self.strictness.asks_vacuity().then(|| outcome.is_vacuous());
            let object = self.json.then(|| outcome.object(self.output.as_deref()));
            Ok::<_, Error>((outcome, object))
        };
        let give_up = |outcome: &Outcome| {
            // The exit code tells the result even if the text cannot be written.
            let _ = self.print(outcome, None, &budget);
            Exit::Unknown
        };
        let (outcome, object) = watch::supervise(&budget, work, give_up)?;
        if outcome.verdict().is_none() {
            return Ok(give_up(&outcome));
        }
        self.output.iter().try_for_each(|path| outcome.save(path))?;
        self.parts.iter().try_for_each(|folder| parts::save(&outcome, folder))?;
        self.print(&outcome, object, &budget)?;
        if let Some(path) = &self.report {
            let give_up = |unknown: &Outcome| {
                output::note(&format!(
                    "error: the page was not written: {}",
                    unknown.explanation()
                ));
                Exit::Unknown
            };
            let page = watch::supervise(&budget, || outcome.report(), give_up)?;
            output::emit(&page, Some(path), &[outcome.inputs(), self.output.as_slice()].concat())?;
        }
        Ok(self.exit(&outcome))
    }

    /// Decides a property of each model, within its own limits, and prints a line for each.
    pub fn decide_each(&self, words: PropertyWords, more: &[String]) -> Result<Exit, Error> {
        if self.output.is_some() || self.report.is_some() || self.parts.is_some() {
            let advice = "-o, --report and --parts take one model; for several, use a claims file";
            return Err(Error::input("prove", advice));
        }
        let arguments = [&words.model].into_iter().chain(more);
        let models =
            arguments.map(|it| folders::models(it)).collect::<Result<Vec<_>, _>>()?.concat();
        let (mut claim, mut exits) = (ClaimWords::Prove(words), Vec::new());
        for model in models {
            if let ClaimWords::Prove(words) = &mut claim {
                words.model.clone_from(&model);
            }
            let budget = Limits::from(self.limits).budget();
            let query = Query::pose_from(&claim, &[], &Default::default());
            let (exit, mut object, text) =
                match query.and_then(|query| query.check(!self.no_check).decide_within(&budget)) {
                    Ok(outcome) => {
                        let reason =
                            outcome.explanation().lines().next().map(|line| format!(": {line}"));
                        let (word, caveats) = (outcome.word(), caveats::text(&outcome.caveats()));
                        let text = format!(
                            "{word:7} {}{}\n{caveats}",
                            printable(&model),
                            reason.unwrap_or_default()
                        );
                        (self.exit(&outcome), outcome.object(None), text)
                    }
                    Err(error) => (
                        super::report(&error),
                        serde_json::json!({"error": error.to_string()}),
                        format!("error   {}\n", printable(&model)),
                    ),
                };
            object["file"] = model.into();
            output::print(&if self.json { json_line(&object) } else { text })?;
            exits.push(exit);
        }
        Ok(Exit::worst(exits))
    }

    fn exit(&self, outcome: &Outcome) -> Exit {
        match outcome.verdict() {
            Some(Verdict::Holds) => {
                self.strictness.judge(|| outcome.is_vacuous(), &outcome.caveats())
            }
            Some(Verdict::Fails) => Exit::Fails,
            None => Exit::Unknown,
        }
    }

    /// `object` is the JSON object, if it has been made within the limits.
    fn print(
        &self,
        outcome: &Outcome,
        object: Option<serde_json::Value>,
        budget: &Budget,
    ) -> Result<(), Error> {
        if self.verbose {
            trials::print(budget);
        }
        if self.json {
            let mut object = object.unwrap_or_else(|| outcome.object(self.output.as_deref()));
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
