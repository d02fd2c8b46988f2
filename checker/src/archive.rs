//! Verifies a folder of certificates against a claims file.

use std::path::{Path, PathBuf};

use crate::claim::file::{ClaimsFile, folder_of};
use crate::claim::{Sources, Task, tasks};
use pomcert_read::stack;

use crate::{Rejection, Unbound, Verified, check_file};

/// What [`check_claims`] found for one claim.
#[derive(Debug)]
#[non_exhaustive]
pub struct Audit {
    /// The claim's name.
    pub name: String,
    /// Where its certificate is, or belongs.
    pub path: PathBuf,
    /// The certificate, if it is valid, about this claim and of the expected verdict.
    pub result: Result<Verified, Unbound>,
    /// What was assumed or ignored while reading the models.
    pub warnings: Vec<String>,
}

/// Requires a certificate of exactly each claim of a claims file, with its verdict. They are in
/// `folder`, or beside the file. An error means that the claims file itself is unusable.
pub fn check_claims(
    claims: &Path,
    folder: Option<&Path>,
    mut each: impl FnMut(Audit),
) -> Result<(), Unbound> {
    let file = ClaimsFile::read(claims)?;
    for task in tasks(&file)? {
        let path = folder.unwrap_or(folder_of(claims)).join(task.claim.certificate());
        let (result, warnings) = stack::with_room(|| {
            let mut sources = Sources::default();
            (audit(&task, &path, &mut sources), sources.warnings)
        });
        each(Audit { name: task.claim.name.clone(), path, result, warnings });
    }
    Ok(())
}

fn audit(task: &Task, path: &Path, sources: &mut Sources) -> Result<Verified, Unbound> {
    let statement = task.pose(sources)?;
    if matches!(path.try_exists(), Ok(false)) {
        return Err(Rejection::new("missing", "the claim has no certificate").into());
    }
    let mut verified = check_file(path)?;
    verified.require_posed(&statement, sources)?;
    verified.require_verdict(task.claim.expected)?;
    Ok(verified)
}
