//! Verifies a bundle: claims, models and certificates in one folder (`spec/bundle.md`).

pub mod bag;
pub mod manifest;
mod record;

use std::path::Path;
use std::sync::Arc;

use pomcert_kernel::digest::Digest;
use pomcert_read::store::Files;
use pomcert_read::{CaveatKind, stack};

pub use bag::Bag;
pub use record::{Accepted, Entry, Fault, Record};

use crate::claim::file::ClaimsFile;
use crate::claim::{Sources, Task, tasks};
use crate::statement::Statement;
use crate::{Rejection, Unbound, Verified};
use bag::View;

/// Its first line is the name of the claims file, and a second may be [`WITHOUT_LOGS`].
pub const CONTENTS: &str = "data/contents.txt";
pub const WITHOUT_LOGS: &str = "without logs";
pub const CLAIMS: &str = "data/claims/";
pub const CERTS: &str = "data/certs/";
pub const PAGES: &str = "data/pages/";
pub const SPEC: &str = "data/spec/";

/// How an audit goes, beyond the rules.
pub struct Auditor<'a> {
    /// May refuse a valid certificate of the right claim.
    pub admit: &'a (dyn Fn(&Verified) -> Result<(), Rejection> + Sync),
    /// Told before each claim how many are done, of how many.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Default for Auditor<'_> {
    fn default() -> Self {
        Self { admit: &|_| Ok(()), progress: &|_, _| () }
    }
}

impl Auditor<'_> {
    /// No claim is looked at unless every file is as the manifests say.
    pub fn bundle(&self, bag: &Arc<Bag>) -> Record {
        let manifest = bag.files.get(manifest::MANIFEST).map(|bytes| Digest::of(bytes));
        let mut record = Record { manifest, faults: manifest::faults(bag), claims: Vec::new() };
        if !record.faults.is_empty() {
            return record;
        }
        let contents = bag.files.get(CONTENTS).and_then(|bytes| std::str::from_utf8(bytes).ok());
        let (claims, has_logs) = match Vec::from_iter(contents.unwrap_or_default().lines())[..] {
            [claims] => (claims, true),
            [claims, WITHOUT_LOGS] => (claims, false),
            _ => {
                let why = Rejection::new("bundle-form", "it does not name one claims file").into();
                return Record { faults: vec![Fault { file: CONTENTS.into(), why }], ..record };
            }
        };
        let view = View::new(bag, CLAIMS);
        match self.claims(bag, Files(view.clone()), claims, CERTS, has_logs) {
            Ok(claims) => record.claims = claims,
            Err(why) => record.faults.push(Fault { file: claims.into(), why }),
        }
        if record.is_valid() {
            let page = |claim: &Entry| format!("{PAGES}claims/{}.html", claim.name);
            let used = record.claims.iter().flat_map(|claim| [claim.file.clone(), page(claim)]);
            let used: std::collections::HashSet<_> =
                used.chain([CONTENTS.into(), format!("{PAGES}index.html")]).collect();
            let is_text = |name: &str| name.starts_with(SPEC) && name.ends_with(".md");
            let is_used =
                |name: &String| used.contains(name) || view.has_opened(name) || is_text(name);
            for file in bag.files.keys().filter(|name| name.starts_with("data/") && !is_used(name))
            {
                let why = Rejection::new("bundle-unclaimed", "no claim uses the file").into();
                record.faults.push(Fault { file: file.clone(), why });
            }
        }
        record
    }

    /// Each claim of a claims file in the bag, with its certificate under the prefix `certs`.
    pub fn claims(
        &self,
        bag: &Bag,
        files: Files,
        claims: &str,
        certs: &str,
        has_logs: bool,
    ) -> Result<Vec<Entry>, Unbound> {
        let file = ClaimsFile::read_from(files, Path::new(claims))?;
        let tasks = tasks(&file)?;
        let entry = |(done, task): (usize, &Task)| {
            (self.progress)(done, tasks.len());
            let file = format!("{certs}{}", task.claim.certificate());
            let result = stack::with_room(|| self.claim(task, bag.files.get(&file), has_logs));
            let words = task.claim.command.words.iter().map(|word| quoted(word));
            Entry {
                name: task.claim.name.clone(),
                file,
                words: Some(Vec::from_iter(words).join(" ")),
                result,
            }
        };
        Ok(tasks.iter().enumerate().map(entry).collect())
    }

    fn claim(
        &self,
        task: &Task,
        bytes: Option<&Vec<u8>>,
        has_logs: bool,
    ) -> Result<Accepted, Unbound> {
        let missing = || Rejection::new("missing", "the claim has no certificate");
        let (mut verified, mut sources) =
            (crate::check(bytes.ok_or_else(missing)?)?, Sources::default());
        let log = match &verified.certificate().statement {
            Statement::Conformance(stored) if !has_logs => Some(stored.log.clone()),
            _ => None,
        };
        let text =
            "the bundle leaves the log out, so the cases are only those that the certificate gives";
        sources.caveats.extend(log.is_some().then(|| CaveatKind::OmittedLog.warning(text)));
        let statement = task.pose_with(&mut sources, task.store, log)?;
        verified.require_posed(&statement, &sources)?;
        verified.require_verdict(task.claim.expected)?;
        (self.admit)(&verified)?;
        Ok(Accepted::of(&verified))
    }
}

fn quoted(word: &str) -> String {
    let is_bare = word.chars().all(|c| c.is_alphanumeric() || "-_./=,".contains(c));
    if is_bare && !word.is_empty() {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
