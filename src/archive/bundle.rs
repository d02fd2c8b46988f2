//! Gathers an archive into one zip, laid out as a BagIt bag (`spec/bundle.md`).

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Cursor, Read, Write};
use std::path::{Component, Path, PathBuf};

use pomcert_check::bundle::bag::name_of;
use pomcert_check::bundle::manifest::{DECLARATION, ESCAPES, MANIFEST, TAG_MANIFEST};
use pomcert_check::bundle::{Bag, CLAIMS, CONTENTS, SPEC, WITHOUT_LOGS};
use pomcert_check::claim::file::folder_of;
use pomcert_kernel::digest::Digest;
use pomcert_read::InputError;
use pomcert_read::store::{Disk, Store};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

macro_rules! spec {
    ($($name:literal)+) => { &[$(($name, include_str!(concat!("../../spec/", $name, ".md")))),+] };
}

const SPEC_PAGES: &[(&str, &str)] = spec![
    "README" "aut" "bpmn" "bundle" "caveats" "certificate" "conformance" "cosy" "failures"
    "firing" "fsp" "high-level" "logs" "models" "pnml" "pres" "properties" "questions"
    "reachability" "refinement" "soundness" "structure" "syntax" "terms" "trees" "vacuity"
];

/// Where the files that claims read go in a bag. They keep their places relative to each other.
pub struct Layout {
    /// The folder of the claims file, as it was named and as it is in the bag.
    folder: PathBuf,
    inside: PathBuf,
}

impl Layout {
    pub fn new(claims: &Path, files: &[PathBuf]) -> Result<Self, InputError> {
        let folder = folder_of(claims).to_owned();
        let height = |file: &PathBuf| {
            let path = file.strip_prefix(&folder).ok().filter(|path| path.is_relative());
            let path = path.ok_or_else(|| {
                error(file, "a bundle needs paths that are relative to their claims file")
            })?;
            let depths = path.components().scan(0isize, |depth, part| {
                *depth += if part == Component::ParentDir {
                    -1
                } else {
                    isize::from(part != Component::CurDir)
                };
                Some(*depth)
            });
            Ok(depths.min().unwrap_or(0).min(0).unsigned_abs())
        };
        let heights = files.iter().map(height).collect::<Result<Vec<_>, InputError>>()?;
        let height = heights.into_iter().max().unwrap_or(0);
        let real = folder.join(".").canonicalize().map_err(|why| error(claims, why))?;
        let above = real.components().filter(|part| matches!(part, Component::Normal(_)));
        let above: Vec<_> = above.collect();
        let inside = above[above.len().saturating_sub(height)..].iter().collect();
        Ok(Self { folder, inside })
    }

    pub fn name(&self, file: &Path) -> Result<String, InputError> {
        let name =
            file.strip_prefix(&self.folder).ok().and_then(|path| name_of(&self.inside.join(path)));
        let name = name.filter(|name| !name.contains(|c: char| c.is_control() || c == '\\'));
        Ok(format!(
            "{CLAIMS}{}",
            name.ok_or_else(|| error(file, "a bundle cannot hold a file of this path"))?
        ))
    }
}

/// The files on disk under their names in a bag, so that no page tells where they were.
pub struct Placed(pub BTreeMap<String, PathBuf>);

impl Store for Placed {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Disk.open(name_of(path).and_then(|name| self.0.get(&name)).ok_or(io::ErrorKind::NotFound)?)
    }

    fn is_file(&self, path: &Path) -> bool {
        name_of(path).is_some_and(|name| self.0.contains_key(&name))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        name_of(path).map_or(path.into(), PathBuf::from)
    }

    fn standard_input(&self) -> io::Result<Box<dyn Read + '_>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

fn error(file: &Path, cause: impl ToString) -> InputError {
    InputError::new(file.display().to_string(), cause.to_string())
}

/// Adds a file, unless it is there already.
pub fn add_file(bag: &mut Bag, name: String, file: &Path) -> Result<(), InputError> {
    let add = || match bag.files.get(&name) {
        None => bag.add(name, file.metadata()?.len(), File::open(file)?),
        Some(known) if *known == fs::read(file)? => Ok(()),
        Some(_) => Err(io::Error::other("through a link, another file has the same path")),
    };
    add().map_err(|why| error(file, why))
}

/// Adds the specification, the texts about the bundle, and the manifests.
pub fn seal(bag: &mut Bag, claims: &str, has_logs: bool) -> io::Result<()> {
    let add = |bag: &mut Bag, name: &str, text: &str| {
        bag.add(name.into(), text.len() as u64, text.as_bytes())
    };
    for (name, text) in SPEC_PAGES {
        add(bag, &format!("{SPEC}{name}.md"), text)?;
    }
    add(
        bag,
        CONTENTS,
        &if has_logs { format!("{claims}\n") } else { format!("{claims}\n{WITHOUT_LOGS}\n") },
    )?;
    let (bytes, files) = (bag.files.values().map(Vec::len).sum::<usize>(), bag.files.len());
    add(bag, MANIFEST, &manifest(bag, true))?;
    add(bag, DECLARATION.0, DECLARATION.1)?;
    add(bag, "bag-info.txt", &format!("Payload-Oxum: {bytes}.{files}\n"))?;
    add(bag, "README.txt", include_str!("bundle.txt"))?;
    add(bag, TAG_MANIFEST, &manifest(bag, false))
}

fn manifest(bag: &Bag, of_data: bool) -> String {
    let line = |(name, bytes): (&String, &Vec<u8>)| {
        let name =
            ESCAPES.iter().fold(name.clone(), |name, (plain, escape)| name.replace(plain, escape));
        format!("{}  {name}\n", Digest::of(bytes))
    };
    bag.files.iter().filter(|(name, _)| name.starts_with("data/") == of_data).map(line).collect()
}

/// It holds no time and no owner.
pub fn zip(bag: &Bag) -> io::Result<Vec<u8>> {
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .last_modified_time(DateTime::default())
        .unix_permissions(0o644);
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in &bag.files {
        writer.start_file(name, options)?;
        writer.write_all(bytes)?;
    }
    Ok(writer.finish()?.into_inner())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bundle_has_every_page_of_the_specification() {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/spec")).unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        let mut pages: Vec<_> =
            names.filter_map(|name| Some(name.strip_suffix(".md")?.to_owned())).collect();
        pages.sort();
        assert_eq!(pages, Vec::from_iter(super::SPEC_PAGES.iter().map(|page| page.0)));
    }
}
