//! Manifests in the format of `sha256sum`: `STEM.sha256` for the whole of `STEM.claims`, and
//! `STEM.I-of-N.sha256` for a shard, so that the shards' folders merge by copying.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use pomcert_check::claim::file::{ClaimsFile, Entry};
use pomcert_check::files::read_certificate;
use pomcert_kernel::digest::Digest;
use pomcert_read::InputError;

use super::outcome::{Outcome, Status};
use super::schedule::Shard;
use crate::files;

/// The SHA-256 of each file, by its path from the archive's folder.
type Sums = BTreeMap<String, String>;

struct Manifest {
    path: PathBuf,
    shard: Option<Shard>,
    sums: Sums,
}

/// The manifests of one claims file in one folder.
pub struct Manifests {
    folder: PathBuf,
    stem: String,
    found: Vec<Manifest>,
}

impl Manifests {
    /// Manifests only repeat what the certificates say, so an unreadable one counts as empty.
    pub fn find(folder: &Path, claims_file: &Path) -> Self {
        let stem = claims_file.file_stem().unwrap_or_default().display().to_string();
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        let manifest = |entry: fs::DirEntry| {
            let shard = shard_in_name(entry.file_name().to_str()?, &stem)?;
            let path = folder.join(entry.file_name());
            Some(Manifest {
                sums: parse(&fs::read_to_string(&path).unwrap_or_default()),
                path,
                shard,
            })
        };
        let mut found: Vec<_> = entries.filter_map(manifest).collect();
        found.sort_by(|a, b| a.path.cmp(&b.path));
        Self { folder: folder.to_owned(), stem, found }
    }

    /// Writes this run's manifest. A whole run removes those of shards; a shard removes those of
    /// other splits that it has made wrong.
    pub fn write(&self, shard: Option<Shard>, outcomes: &[Outcome]) -> Result<(), InputError> {
        let part = shard.map(|Shard { index, count }| format!(".{index}-of-{count}"));
        let path = self.folder.join(format!("{}{}.sha256", self.stem, part.unwrap_or_default()));
        let mut sums = sums_of(outcomes);
        sums.extend(outcomes.iter().filter_map(|outcome| self.unjudged(outcome)));
        let text: String = sums.iter().map(|(file, sum)| format!("{sum}  {file}\n")).collect();
        if text.is_empty() {
            // `sha256sum -c` takes an empty manifest for an error.
            remove(&path)?;
        } else if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            files::write_atomically(&path, text.as_bytes())?;
        }
        let split = |shard: Option<Shard>| shard.map(|shard| shard.count);
        self.found
            .iter()
            .filter(|other| split(other.shard) != split(shard))
            .filter(|other| shard.is_none() || other.contradictions(&sums).next().is_some())
            .try_for_each(|other| remove(&other.path))
    }

    /// The entry of an intact certificate whose claim could not be read this time.
    fn unjudged(&self, outcome: &Outcome) -> Option<(String, String)> {
        let file = format!("{}.cert", outcome.name);
        let listed: Vec<_> = self.found.iter().filter_map(|m| m.sums.get(&file)).collect();
        if outcome.status() < Status::Error || listed.is_empty() {
            return None;
        }
        let sum = Digest::of(&read_certificate(&outcome.path).ok()?).to_string();
        listed.contains(&&sum).then_some((file, sum))
    }

    /// Warnings of verified certificates that the manifests omit or list wrongly.
    pub fn disagreements(&self, outcomes: &[Outcome]) -> Vec<String> {
        let sums = sums_of(outcomes);
        if self.found.is_empty() && !sums.is_empty() {
            return vec![format!("the archive has no manifest {}.sha256", self.stem)];
        }
        let listed = |file: &&String| self.found.iter().any(|m| m.sums.contains_key(*file));
        let omitted = sums.keys().filter(|file| !listed(file));
        let mut warnings: Vec<_> =
            omitted.map(|file| format!("no manifest lists {file}")).collect();
        for manifest in &self.found {
            let wrong =
                |file| format!("{} has another SHA-256 for {file}", manifest.path.display());
            warnings.extend(manifest.contradictions(&sums).map(wrong));
        }
        warnings
    }

    /// Warnings of certificates whose claims have left the claims file.
    pub fn orphans(&self, claims: &[Entry]) -> Vec<String> {
        let mut known: HashSet<String> = claims.iter().map(Entry::certificate).collect();
        let listed = self.found.iter().flat_map(|manifest| manifest.sums.keys());
        listed
            .filter(|file| known.insert(file.to_string()))
            .map(|file| self.folder.join(file))
            .filter(|path| path.exists())
            .map(|path| format!("{} belongs to no claim; it is left in place", path.display()))
            .collect()
    }
}

/// For each claim whose certificate the manifest of another claims file lists, why it must not be
/// replaced. A claim that both files include has one owner.
pub fn other_owners(
    folder: &Path,
    claims_file: &Path,
    claims: &[Entry],
) -> HashMap<String, String> {
    let own_stem = claims_file.file_stem().unwrap_or_default().display().to_string();
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let names: BTreeSet<_> = entries.filter_map(|e| e.file_name().into_string().ok()).collect();
    let mut owners = HashMap::new();
    for name in names.iter().filter(|name| shard_in_name(name, &own_stem).is_none()) {
        let Some(stem) = name.strip_suffix(".sha256") else { continue };
        let whole = stem.rsplit_once('.').map(|(whole, _)| whole);
        let stem = whole.filter(|whole| shard_in_name(name, whole).is_some()).unwrap_or(stem);
        let sums = parse(&fs::read_to_string(folder.join(name)).unwrap_or_default());
        let shared: Vec<_> =
            claims.iter().filter(|c| sums.contains_key(&c.certificate())).collect();
        if shared.is_empty() {
            continue;
        }
        let extension = claims_file.extension().unwrap_or_default().display();
        let path = claims_file.with_file_name(format!("{stem}.{extension}"));
        let other = ClaimsFile::read(&path).ok();
        let theirs: Option<HashMap<_, _>> =
            other.as_ref().map(|file| file.claims.iter().map(|c| (&c.name, &c.command)).collect());
        for claim in shared {
            let cause = match theirs.as_ref().map(|theirs| theirs.get(&claim.name)) {
                None => format!("{name} lists it; delete that manifest if its claims file is gone"),
                Some(Some(line)) if line.place() != claim.command.place() => {
                    format!("{} has a claim of the same name", path.display())
                }
                Some(_) => continue,
            };
            let advice = "rename the claim, or give its file another folder with --certs";
            let message = format!("another claims file owns this certificate ({cause}); {advice}");
            owners.insert(claim.name.clone(), message);
        }
    }
    owners
}

impl Manifest {
    fn contradictions<'a>(&'a self, actual: &'a Sums) -> impl Iterator<Item = &'a String> {
        let wrong = |(file, sum): &(_, _)| actual.get(*file).is_some_and(|actual| actual != *sum);
        self.sums.iter().filter(wrong).map(|(file, _)| file)
    }
}

/// `None` if the file is no manifest of this stem, and `Some(None)` if it is the whole one.
fn shard_in_name(name: &str, stem: &str) -> Option<Option<Shard>> {
    match name.strip_prefix(stem)?.strip_suffix(".sha256")? {
        "" => Some(None),
        part => part.strip_prefix('.')?.replace("-of-", "/").parse().ok().map(Some),
    }
}

fn parse(text: &str) -> Sums {
    // After the first blank comes another, or `*` for a file that was read in binary mode.
    let entry = |line: &str| {
        let (sum, rest) = line.split_once(' ')?;
        let file = rest.strip_prefix([' ', '*'])?;
        Some((file.trim_start_matches("./").into(), sum.to_ascii_lowercase()))
    };
    text.trim_start_matches('\u{feff}').lines().filter_map(entry).collect()
}

fn sums_of(outcomes: &[Outcome]) -> Sums {
    let entry = |outcome: &Outcome| {
        outcome
            .finding
            .filed
            .map(|filed| (format!("{}.cert", outcome.name), filed.sha256.to_string()))
    };
    outcomes.iter().filter_map(entry).collect()
}

/// Another shard may have removed the file first.
fn remove(path: &Path) -> Result<(), InputError> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => {
            Err(InputError::new(path.display().to_string(), format!("cannot remove it: {cause}")))
        }
        _ => Ok(()),
    }
}
