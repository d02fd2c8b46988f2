//! An archive with all that it is about, in one file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pomcert_check::bundle::{Auditor, Bag, CERTS, PAGES};
use pomcert_check::claim::file::ClaimsFile;
use pomcert_check::claim::{Sources, tasks};
use pomcert_read::stack::with_room;
use pomcert_read::store::Files;

use super::{Archive, Error, Status};
use crate::archive::bundle::{self, Layout, Placed};
use crate::files;

/// All that an audit needs: claims, models, logs, certificates, pages and the specification.
#[derive(Debug)]
pub struct Bundle {
    zip: Vec<u8>,
    manifest_sha256: String,
    warnings: Vec<String>,
    inputs: Vec<PathBuf>,
}

impl Archive {
    /// Gathers the archive, which must be current. Without logs, the claims about them get a caveat.
    pub fn bundle(&self, with_logs: bool) -> Result<Bundle, Error> {
        let place = self.claims.display().to_string();
        let fault = |why: &dyn ToString| Error::input(&place, why.to_string());
        let (mut read, logs) = with_room(|| files_of(&self.claims))?;
        let all = [&read[..], &logs].concat();
        let (layout, mut bag) = (Layout::new(&self.claims, &all)?, Bag::default());
        let placed = all.iter().map(|file| Ok((layout.name(file)?, file.clone())));
        let placed = Placed(placed.collect::<Result<_, Error>>()?);

        let pages = tempfile::tempdir().map_err(|why| fault(&why))?;
        let mut inside =
            Self::new(layout.name(&self.claims)?).certs(&self.folder).report(pages.path());
        inside.store = Files(Arc::new(placed));
        let summary = inside.check(|_| ())?;
        if let Some(claim) = summary.claims().iter().find(|claim| claim.status() != Status::Ok) {
            let claim = claim.to_string();
            let claim =
                Vec::from_iter(claim.lines().take(1).flat_map(str::split_whitespace)).join(" ");
            return Err(fault(&format!(
                "the archive is not current, and `pomcert run` renews it: {claim}"
            )));
        }

        read.extend(logs.iter().filter(|_| with_logs).cloned());
        for file in &read {
            bundle::add_file(&mut bag, layout.name(file)?, file)?;
        }
        for claim in summary.claims() {
            bundle::add_file(&mut bag, format!("{CERTS}{}.cert", claim.name()), &claim.path)?;
            read.push(claim.path.clone());
        }
        for (name, page) in Bag::of_folder(pages.path())?.files {
            let add = bag.add(format!("{PAGES}{name}"), page.len() as u64, &page[..]);
            add.map_err(|why| fault(&why))?;
        }
        let has_logs = with_logs || logs.is_empty();
        bundle::seal(&mut bag, &layout.name(&self.claims)?, has_logs).map_err(|why| fault(&why))?;

        let bag = Arc::new(bag);
        let record = Auditor::default().bundle(&bag);
        let Some(manifest) = record.manifest.filter(|_| record.is_valid()) else {
            let text = record.to_string();
            let why =
                text.lines().skip(1).find(|line| line.starts_with("rejected")).unwrap_or_default();
            return Err(fault(&format!("the claims mean something else in a bundle: {why}")));
        };
        let personal = |log: &PathBuf| {
            format!("{}: a log may hold personal data; --without-logs leaves it out", log.display())
        };
        Ok(Bundle {
            zip: bundle::zip(&bag).map_err(|why| fault(&why))?,
            manifest_sha256: manifest.to_string(),
            warnings: logs.iter().filter(|_| with_logs).map(personal).collect(),
            inputs: [read, logs].concat(),
        })
    }
}

/// What the claims read, as they name it: all but the logs, and then those.
fn files_of(claims: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>), Error> {
    let file = ClaimsFile::read(claims)?;
    let (mut files, mut logs) = (file.names.clone(), Vec::new());
    for task in tasks(&file)? {
        let mut sources = Sources::default();
        task.pose(&mut sources)?;
        let log = sources.origin("log").map(|log| task.claim.command.folder().join(&log.name));
        files.extend(sources.files.into_iter().filter(|file| Some(file) != log.as_ref()));
        logs.extend(log);
    }
    for list in [&mut files, &mut logs] {
        list.sort();
        list.dedup();
    }
    Ok((files, logs))
}

impl Bundle {
    /// The content of the zip file. The same archive gives the same bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.zip
    }

    /// In hexadecimal. The checker's record has it too.
    pub fn manifest_sha256(&self) -> &str {
        &self.manifest_sha256
    }

    /// One for each log that it holds.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the zip file, atomically, and never over a file of the archive.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(files::write_output(path.as_ref(), &self.zip, &self.inputs)?)
    }
}
