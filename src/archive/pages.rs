//! The pages of an archive: one for each claim, and their index.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use pomcert_check::claim::Sources;
use pomcert_check::claim::file::{Entry, folder_of};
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

    /// Withdraws the index until the run is over, and removes the pages of claims that are gone.
    pub fn begin(&self, claims: &[Entry]) -> Result<(), InputError> {
        let path = |claim: &Entry| self.page_of(&claim.name);
        let current: HashSet<_> = claims.iter().map(path).collect();
        let gone =
            html_below(&self.folder.join(PAGES)).into_iter().filter(|p| !current.contains(p));
        for path in gone.filter(|path| is_page(path)) {
            fs::remove_file(&path).or_else(|_| withdraw_page(&path))?;
        }
        withdraw_page(&self.folder.join(&self.index))
    }

    /// For a claims file that cannot be read, which is the error to report.
    pub fn withdraw_all(&self) {
        let pages = html_below(&self.folder.join(PAGES)).into_iter();
        pages.chain([self.folder.join(&self.index)]).for_each(|path| drop(withdraw_page(&path)));
    }

    fn page_of(&self, name: &str) -> PathBuf {
        self.folder.join(PAGES).join(format!("{name}.html"))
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
            verified.require_posed(statement, sources).ok()?;
            Some(report::page(&verified, Digest::of(&bytes), sources, &row.header(&self.index)))
        });
        let (html, gist) = match page {
            Some(Page { html, claim, reason }) => (html, (Some(claim), reason)),
            None => (row.page(&self.index, &outcome.finding.details), (None, None)),
        };
        let path = self.page_of(&outcome.name);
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
        let mut claims: Vec<_> = outcomes.iter().zip(gists).collect();
        claims.sort_by_key(|(outcome, _)| {
            let status = outcome.status();
            (status != Status::Unexpected, Reverse(status), outcome.caveats().is_empty())
        });
        let rows: Vec<_> = claims.into_iter().map(|(outcome, gist)| row(outcome, gist)).collect();
        let html = index(suite, summary::total(outcomes).trim_end(), &rows);
        files::write_output(&self.folder.join(&self.index), html.as_bytes(), inputs)
    }
}

/// If the file is one of our pages, replaces it by one without a verdict. Done before any work, this
/// leaves no old verdict however that work ends.
pub fn withdraw_page(path: &Path) -> Result<(), InputError> {
    match is_page(path) {
        true => files::write_atomically(path, report::withdrawn().as_bytes()),
        false => Ok(()),
    }
}

fn is_page(path: &Path) -> bool {
    let mut head = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(1024).read_to_end(&mut head)).is_ok()
        && report::starts_page(&head)
}

/// Links to folders are not followed.
fn html_below(folder: &Path) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push(entry.path());
            } else if entry.path().extension().is_some_and(|extension| extension == "html") {
                found.push(entry.path());
            }
        }
    }
    found
}

fn row<'a>(outcome: &'a Outcome, (claim, reason): &'a Gist) -> Row<'a> {
    Row {
        name: &outcome.name,
        status: outcome.status().name(),
        verdict: outcome.verdict(),
        message: (outcome.status() != Status::Ok).then_some(&outcome.finding.message),
        claim: claim.as_deref(),
        reason: reason.as_deref(),
        caveats: outcome.caveats(),
    }
}
