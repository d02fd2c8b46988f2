//! `pomcert diff`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::git::{self, Revised};
use super::limits::LimitFlags;
use super::{Exit, output, watch};
use crate::api::words::{ModelFlags, caveats, json_line, markdown, printable};
use crate::api::{
    Budget, Diff, Error, Limits, Model, Query, Verdict, require_writable, withdraw_page,
};

#[derive(Args)]
#[command(
    override_usage = "pomcert diff [OPTIONS] <OLD> <NEW>\n       pomcert diff [OPTIONS] --git <REV> [PATH]..."
)]
#[command(
    after_help = "Exit codes: 0 the same behaviour, proved; 1 a change; 2 bad input or usage; 3 unknown."
)]
pub struct Arguments {
    /// The old model and the new one; with --git, the files and folders to look at
    #[arg(value_name = "MODEL")]
    paths: Vec<String>,
    /// Compare each changed model with this revision, and check that new ones are sound
    #[arg(long, value_name = "REV")]
    git: Option<String>,
    /// How to print the changes
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Keep the certificates in this folder
    #[arg(long, value_name = "DIR")]
    certs: Option<PathBuf>,
    /// Write a page that marks the changes; with --git, a folder with one for each file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    strict: caveats::StrictFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    models: ModelFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
}

/// What was found about one file: its exit code, its JSON, and its text in the chosen format.
type Finding = (Exit, Value, String);

impl Arguments {
    pub fn run(mut self) -> Result<Exit, Error> {
        self.format = if self.json { Format::Json } else { self.format };
        let (exit, object, text) = match (&self.git, &self.paths[..]) {
            (Some(revision), paths) => self.of_revision(revision, paths)?,
            (None, [old, new]) => return self.of_pair(old, new),
            _ => {
                return Err(Error::input(
                    "diff",
                    "give the old model and the new one, or --git REV",
                ));
            }
        };
        self.print(&object, &text).map(|()| exit)
    }

    fn print(&self, object: &Value, text: &str) -> Result<(), Error> {
        output::print(&if self.format == Format::Json { json_line(object) } else { text.into() })
    }

    fn of_pair(&self, old: &str, new: &str) -> Result<Exit, Error> {
        self.report
            .iter()
            .try_for_each(|path| withdraw_page(path).and_then(|()| require_writable(path, &[])))?;
        let budget = Limits::from(self.limits).cancel_by(&watch::on_signals()).budget();
        let work = || {
            let (old, new) = (Model::load(old, &self.models)?, Model::load(new, &self.models)?);
            let diff = Diff::within(&old, &new, &budget)?;
            Ok::<_, Error>((self.report.as_ref().map(|_| diff.report()), diff))
        };
        let (page, diff) = watch::supervise(&budget, work, |unknown| {
            let (exit, object, text) = self
                .finding(&Diff::unknown(unknown.explanation().lines().next().unwrap_or_default()));
            let _ = self.print(&object, &text);
            exit
        })?;
        self.certs.iter().try_for_each(|folder| diff.save_certificates(folder))?;
        let (exit, object, text) = self.finding(&diff);
        self.print(&object, &text)?;
        page.iter().try_for_each(|page| {
            output::emit(page, self.report.as_deref(), &diff.inputs).map(drop)
        })?;
        Ok(exit)
    }

    fn finding(&self, diff: &Diff) -> Finding {
        let exit = self.exit(diff.is_same(), &diff.caveats());
        (
            exit,
            diff.object(),
            if self.format == Format::Markdown { diff.markdown() } else { diff.to_string() },
        )
    }

    fn exit(&self, holds: Option<bool>, all: &[crate::api::Caveat]) -> Exit {
        let is_refused =
            self.strict.strict && caveats::require_allowed(all, &self.strict.allow).is_err();
        holds.map_or(
            Exit::Unknown,
            |holds| if holds && !is_refused { Exit::Success } else { Exit::Fails },
        )
    }

    fn of_revision(&self, revision: &str, paths: &[String]) -> Result<Finding, Error> {
        let (mut exits, mut objects, mut text) = (Vec::new(), Vec::new(), String::new());
        for file in git::revised(revision, paths)? {
            let budget = Limits::from(self.limits).budget();
            let (exit, mut object, lines) = self.of_file(&file, &budget).unwrap_or_else(|error| {
                (
                    super::report(&error),
                    json!({"error": error.to_string()}),
                    self.plain(&format!("error: {error}")),
                )
            });
            (object["path"], object["status"]) = (json!(file.path), json!(file.status()));
            text += &match self.format {
                Format::Markdown => {
                    format!("\n### {} ({})\n\n{lines}", markdown(&file.path), file.status())
                }
                _ => format!("{} ({}): {lines}", printable(&file.path), file.status()),
            };
            exits.push(exit);
            objects.push(object);
        }
        let exit = Exit::worst(exits);
        let verdict = match exit {
            Exit::Success => "holds",
            Exit::Fails => "fails",
            _ => "unknown",
        };
        let head = match (self.format, objects.is_empty()) {
            (Format::Markdown, true) => "No model has changed.\n".into(),
            (Format::Markdown, false) => "## Changes of behaviour\n".into(),
            (_, true) => format!("{verdict}\nno model has changed\n"),
            (_, false) => format!("{verdict}\n"),
        };
        Ok((exit, json!({"verdict": verdict, "files": objects}), head + &text))
    }

    fn plain(&self, line: &str) -> String {
        if self.format == Format::Markdown {
            markdown(line) + "\n"
        } else {
            format!("{}\n", printable(line))
        }
    }

    fn of_file(&self, file: &Revised, budget: &Budget) -> Result<Finding, Error> {
        // `..` must not lead out of the folders that are written to.
        let name = file.path.replace("../", "up/");
        if !file.is_present {
            return Ok((
                Exit::Fails,
                json!({"verdict": "fails"}),
                self.plain("fails: the model is gone"),
            ));
        }
        let new = Model::load(&format!("./{}", file.path), &self.models)?;
        let Some((old_name, content)) = &file.old else {
            if !new.has_end() {
                return Ok((
                    Exit::Success,
                    json!({"verdict": null}),
                    self.plain("it has no end, so soundness does not apply"),
                ));
            }
            let outcome = Query::prove("sound", &new)?.decide_within(budget)?;
            if let (Some(folder), Some(_)) = (&self.certs, outcome.verdict()) {
                crate::api::make_folder(&folder.join(&name))?;
                outcome.save(folder.join(&name).join("new-sound.cert"))?;
            }
            let exit = self.exit(
                outcome.verdict().map(|verdict| verdict == Verdict::Holds),
                &outcome.caveats(),
            );
            let reason = outcome.explanation().lines().next().unwrap_or("the model is sound");
            let lines = [format!("{}: {reason}", outcome.word())]
                .into_iter()
                .chain(caveats::lines(&outcome.caveats()));
            return Ok((exit, outcome.object(None), lines.map(|line| self.plain(&line)).collect()));
        };
        let diff = Diff::within(
            &Model::of_content(old_name, content.clone(), &self.models)?,
            &new,
            budget,
        )?;
        self.certs.iter().try_for_each(|folder| diff.save_certificates(folder.join(&name)))?;
        if let Some(page) = self.report.as_ref().map(|folder| folder.join(format!("{name}.html"))) {
            crate::api::make_folder(page.parent().unwrap_or(Path::new(".")))?;
            output::emit(&diff.report(), Some(&page), &diff.inputs)?;
        }
        Ok(self.finding(&diff))
    }
}
