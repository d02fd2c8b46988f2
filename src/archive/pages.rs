//! The pages of an archive: one for each claim, and their index.

use std::path::{Path, PathBuf};

use pomcert_check::claim::Sources;
use pomcert_check::claim::file::folder_of;
use pomcert_check::files::read_certificate;
use pomcert_check::statement::Statement;
use pomcert_kernel::digest::Digest;
use pomcert_read::InputError;

use super::outcome::{Outcome, Status};
use super::schedule::Shard;
use super::summary;
use crate::files;
use crate::render::picture::report::index::{PAGES, Row, index};
use crate::render::picture::report::{self, Page};

pub struct Pages<'a> {
    folder: &'a Path,
    /// The name of the index. No two shards write the same file.
    index: String,
}

/// What the index takes from a claim's page: the claim in words, and the reason.
pub type Gist = (Option<String>, Option<String>);

impl<'a> Pages<'a> {
    pub fn new(folder: &'a Path, shard: Option<Shard>) -> Self {
        let part = shard.map(|Shard { index, count }| format!(".{index}-of-{count}"));
        Self { folder, index: format!("index{}.html", part.unwrap_or_default()) }
    }

    /// A claim without a certificate gets a page too, so that none is left from an earlier run.
    pub fn write_claim(
        &self,
        outcome: &Outcome,
        statement: Option<&Statement>,
        sources: &Sources,
    ) -> Result<Gist, InputError> {
        let row = row(outcome, &(None, None));
        let page = statement.filter(|_| outcome.verdict().is_some()).and_then(|statement| {
            let bytes = read_certificate(&outcome.path).ok()?;
            let mut verified = pomcert_check::check(&bytes).ok()?;
            verified.require_statement(statement).ok()?;
            Some(report::page(&verified, Digest::of(&bytes), sources, &row.header(&self.index)))
        });
        let (html, gist) = match page {
            Some(Page { html, claim, reason }) => (html, (Some(claim), reason)),
            None => (row.page(&self.index, &outcome.finding.details), (None, None)),
        };
        let path = self.folder.join(PAGES).join(format!("{}.html", outcome.name));
        files::make_folder(folder_of(&path))?;
        files::write_output(&path, html.as_bytes(), &sources.files).map(|()| gist)
    }

    pub fn write_index(
        &self,
        suite: &str,
        outcomes: &[Outcome],
        gists: &[Gist],
        inputs: &[PathBuf],
    ) -> Result<(), InputError> {
        let mut rows: Vec<_> = outcomes.iter().zip(gists).map(|(o, gist)| row(o, gist)).collect();
        rows.sort_by_key(|row| row.status == Status::Ok.name());
        let html = index(suite, summary::total(outcomes).trim_end(), &rows);
        files::write_output(&self.folder.join(&self.index), html.as_bytes(), inputs)
    }
}

fn row<'a>(outcome: &'a Outcome, (claim, reason): &'a Gist) -> Row<'a> {
    Row {
        name: &outcome.name,
        status: outcome.status().name(),
        verdict: outcome.verdict(),
        message: (outcome.status() != Status::Ok).then_some(&outcome.finding.message),
        claim: claim.as_deref(),
        reason: reason.as_deref(),
    }
}
