//! The models that differ from a revision, as `git` tells.

use std::process::Command;

use super::folders::is_model;
use crate::api::Error;

pub struct Revised {
    /// From the current folder.
    pub path: String,
    /// The name and the content in the revision, if it has the file.
    pub old: Option<(String, Vec<u8>)>,
    pub is_present: bool,
}

impl Revised {
    pub fn status(&self) -> &'static str {
        match (&self.old, self.is_present) {
            (_, false) => "deleted",
            (None, _) => "new",
            (Some(_), _) => "changed",
        }
    }
}

fn git(arguments: &[&str], paths: &[String]) -> Result<Vec<u8>, Error> {
    let output = Command::new("git").args(arguments).args(paths).output();
    let output =
        output.map_err(|cause| Error::input("--git", format!("cannot run git: {cause}")))?;
    match output.status.success() {
        true => Ok(output.stdout),
        false => Err(Error::input(
            "--git",
            String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or("git failed"),
        )),
    }
}

fn words(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output).split_terminator('\0').map(String::from).collect()
}

/// Within the paths, or else below the current folder; in the order of their names.
pub fn revised(revision: &str, paths: &[String]) -> Result<Vec<Revised>, Error> {
    let tree =
        git(&["rev-parse", "--verify", "--end-of-options", &format!("{revision}^{{tree}}")], &[]);
    let tree = tree.map_err(|why| Error::input(revision, format!("this is no revision; {why}")))?;
    let (tree, here) = (String::from_utf8_lossy(&tree).trim().to_owned(), [".".into()]);
    let paths = if paths.is_empty() { &here } else { paths };
    for path in paths.iter().filter(|path| !std::path::Path::new(path).exists()) {
        let known =
            git(&["ls-files", "--error-unmatch", &format!("--with-tree={tree}"), "--", path], &[]);
        known.map_err(|_| Error::input(path, "there is no such file or folder"))?;
    }
    let prefix = String::from_utf8_lossy(&git(&["rev-parse", "--show-prefix"], &[])?)
        .trim_end_matches('\n')
        .to_owned();
    let local = |path: &str| {
        path.strip_prefix(&prefix)
            .map_or("../".repeat(prefix.matches('/').count()) + path, String::from)
    };
    let listing = git(
        &["diff", "--no-relative", "--name-status", "--find-renames", "-z", &tree, "--"],
        paths,
    )?;
    let (mut listing, mut found) = (words(&listing).into_iter(), Vec::new());
    while let (Some(status), Some(old)) = (listing.next(), listing.next()) {
        let new = if status.starts_with(['R', 'C']) {
            listing.next().unwrap_or_default()
        } else {
            old.clone()
        };
        if is_model(&new) || is_model(&old) {
            let content =
                (status != "A").then(|| git(&["cat-file", "blob", &format!("{tree}:{old}")], &[]));
            let old = content
                .transpose()?
                .map(|content| (format!("{revision}:{}", local(&old)), content));
            found.push(Revised { path: local(&new), old, is_present: status != "D" });
        }
    }
    let untracked =
        words(&git(&["ls-files", "--others", "--exclude-standard", "-z", "--"], paths)?);
    found.extend(untracked.into_iter().filter(|path| is_model(path)).map(|path| Revised {
        path,
        old: None,
        is_present: true,
    }));
    found.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(found)
}
