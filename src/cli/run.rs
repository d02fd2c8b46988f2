//! `pomcert run`: keeps an archive in step with its claims file, or checks that it is.

use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::limits::LimitFlags;
use super::strict::Strictness;
use super::{Exit, output};
use crate::api::{Archive, ClaimOutcome, Error, Shard, Status, make_folder, require_writable};

#[derive(Args)]
#[command(after_help = "\
A claims file has lines of three kinds:
  model NAME = MODEL [model options]
  claim NAME holds|fails: COMMAND ARGUMENTS... [--allow KIND]
  include FILE

Exit codes: 0 every claim is as expected, 1 an unexpected or denied verdict or a missing, stale or \
invalid certificate, 2 bad input or usage, 3 unknown, 4 internal fault.")]
pub struct Arguments {
    /// The claims file
    #[arg(value_name = "FILE")]
    claims: PathBuf,
    /// The folder of certificates [default: the folder of FILE]
    #[arg(long, value_name = "DIR")]
    certs: Option<PathBuf>,
    /// Verify the stored certificates against the claims; decide nothing and change nothing
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    strictness: Strictness,
    /// Take only part I of N of the claims, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Work on this many claims at once [default: the number of cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write the results to this file as JUnit XML
    #[arg(long, value_name = "XML")]
    junit: Option<PathBuf>,
    /// Also write a page for each claim into this folder, and index.html with their statuses
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Limits (time for each claim, memory for all)")]
    limits: LimitFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let (mut printed, mut warned) = (Ok(()), HashSet::new());
        let is_merged = !self.json && output::streams_are_merged();
        let announce = |claim: &ClaimOutcome| {
            if is_merged {
                warned.extend(claim.caveats().iter().map(|caveat| caveat.text().to_owned()));
            }
            // A warning about a model that many claims share is given once.
            for warning in claim.warnings().iter().filter(|text| warned.insert(text.to_string())) {
                output::warn(&[format!("{}: {warning}", claim.name())]);
            }
            if !self.json && printed.is_ok() {
                printed = output::print(&claim.to_string());
            }
        };
        if let Some(path) = &self.junit {
            path.parent().into_iter().try_for_each(make_folder)?;
            require_writable(path, &[])?;
        }
        let archive = self.archive();
        let summary = if self.check { archive.check(announce) } else { archive.update(announce) }?;
        output::warn(summary.warnings());
        self.junit.iter().try_for_each(|path| summary.save_junit(path))?;
        printed?;
        output::print(&if self.json { summary.json() } else { summary.to_string() })?;
        Ok(match summary.status() {
            Status::Ok => Exit::Success,
            Status::Unknown => Exit::Unknown,
            Status::Missing
            | Status::Stale
            | Status::Invalid
            | Status::Vacuous
            | Status::Caveat
            | Status::Unexpected => Exit::Fails,
            Status::Error => Exit::BadInput,
            Status::Fault => Exit::Internal,
        })
    }

    fn archive(&self) -> Archive {
        let jobs = self.jobs.map_or(0, NonZeroUsize::get);
        let mut archive = Archive::new(&self.claims).jobs(jobs).limits(self.limits.into());
        let Strictness { caveats, deny_vacuous } = &self.strictness;
        archive = archive.deny_vacuous(*deny_vacuous).strict(caveats.strict);
        archive = caveats.allow.iter().copied().fold(archive, Archive::allow);
        if let Some(folder) = &self.certs {
            archive = archive.certs(folder);
        }
        if let Some(folder) = &self.report {
            archive = archive.report(folder);
        }
        match self.shard {
            Some(Shard { index, count }) => archive.shard(index, count),
            None => archive,
        }
    }
}
