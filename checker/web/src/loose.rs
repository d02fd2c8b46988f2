//! Files that are no bundle: an archive with its claims file, or certificates with their models.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use pomcert_check::bundle::bag::View;
use pomcert_check::bundle::{Accepted, Auditor, Bag, Entry, Fault, Record};
use pomcert_check::claim::file::ClaimsFile;
use pomcert_check::files::starts_certificate;
use pomcert_check::{Rejection, Unbound};
use pomcert_read::Input;
use pomcert_read::log::{self, LogFlags};
use pomcert_read::store::Files;

pub fn audit(auditor: &Auditor, bag: &Arc<Bag>) -> Result<Record, String> {
    let is_certificate =
        |name: &&str| name.ends_with(".cert") || starts_certificate(&bag.files[*name]);
    let (certificates, others): (Vec<_>, Vec<_>) =
        bag.files.keys().map(String::as_str).partition(is_certificate);
    let claims: Vec<_> = others.iter().copied().filter(|name| name.ends_with(".claims")).collect();
    match (&certificates[..], &claims[..]) {
        ([], []) => Err("these files hold no bundle, no claims file and no certificate".into()),
        (_, []) => Ok(with_models(auditor, bag, &certificates, &others)),
        _ => Ok(with_claims(auditor, bag, &certificates, &claims)),
    }
}

/// Each claims file that no other includes, with the folder that has most of its certificates.
fn with_claims(
    auditor: &Auditor,
    bag: &Arc<Bag>,
    certificates: &[&str],
    claims: &[&str],
) -> Record {
    let (files, mut record) = (Files(View::new(bag, "")), Record::default());
    let read: Vec<_> =
        claims.iter().map(|name| ClaimsFile::read_from(files.clone(), Path::new(name))).collect();
    let included: BTreeSet<_> = read
        .iter()
        .flatten()
        .flat_map(|file| file.names.iter().skip(1))
        .map(|name| files.identity(name))
        .collect();
    for (name, file) in
        claims.iter().zip(&read).filter(|(name, _)| !included.contains(Path::new(name)))
    {
        let wanted: Vec<_> =
            file.iter().flat_map(|file| &file.claims).map(|claim| claim.certificate()).collect();
        let ends = |name: &&str| {
            Vec::from_iter(name.match_indices('/').map(|(at, _)| name[..=at].to_owned()))
        };
        let folders: BTreeSet<_> =
            certificates.iter().flat_map(ends).chain([String::new()]).collect();
        let found = |folder: &String| {
            wanted.iter().filter(|name| bag.files.contains_key(&format!("{folder}{name}"))).count()
        };
        let folder = folders.into_iter().max_by_key(found).unwrap_or_default();
        match auditor.claims(bag, files.clone(), name, &folder, true) {
            Ok(entries) => record.claims.extend(entries),
            Err(why) => record.faults.push(Fault { file: name.to_string(), why }),
        }
    }
    let used: BTreeSet<_> = record.claims.iter().map(|claim| claim.file.clone()).collect();
    let unclaimed = certificates.iter().filter(|name| !used.contains(**name));
    record.faults.extend(
        unclaimed.map(|name| fault(name, "bundle-unclaimed", "no claim uses the certificate")),
    );
    record
}

/// Each other file must be a model or a log of some certificate, unless it is plainly neither.
fn with_models(auditor: &Auditor, bag: &Bag, certificates: &[&str], others: &[&str]) -> Record {
    let is_model = |name: &&str| {
        let own = name.rsplit('/').next().unwrap_or(name);
        !(own.starts_with('.')
            || own.starts_with("manifest")
            || own.ends_with(".md")
            || own.ends_with(".html"))
    };
    let read = |name| {
        let (bytes, mut warnings) = (&bag.files[name], Vec::new());
        let log = log::read(name, &bytes[..], &LogFlags::default(), &mut warnings);
        (
            name,
            Input::from_bytes(name, bytes.clone()).ok(),
            log.ok().map(|(log, _)| (log, warnings)),
        )
    };
    let given: Vec<_> = others.iter().copied().filter(is_model).map(read).collect();
    let mut used = BTreeSet::new();
    let mut verify = |file: &str| -> Result<(Accepted, Vec<String>), Unbound> {
        let (mut verified, mut roles) = (pomcert_check::check(&bag.files[file])?, Vec::new());
        let all: Vec<_> =
            verified.certificate().statement.models().iter().map(|model| model.0).collect();
        for (name, model, log) in &given {
            let fits = |role: &&str| {
                model.as_ref().is_some_and(|model| verified.require_input(role, model).is_ok())
            };
            let mut fitting: Vec<_> = all.iter().copied().filter(fits).collect();
            let is_log = log
                .iter()
                .any(|(log, warnings)| verified.require_variants(log, warnings.clone()).is_ok());
            fitting.extend(is_log.then_some("log"));
            used.extend(fitting.first().map(|_| *name));
            roles.extend(fitting.iter().map(|role| format!("--{role} {name}")));
        }
        Ok((Accepted::of(&verified), roles))
    };
    let mut record = Record::default();
    for (done, file) in certificates.iter().enumerate() {
        (auditor.progress)(done, certificates.len());
        let result = verify(file);
        let words = result
            .as_ref()
            .ok()
            .map(|(_, roles)| roles.join(" "))
            .filter(|words| !words.is_empty());
        record.claims.push(Entry {
            name: file.to_string(),
            file: file.to_string(),
            words,
            result: result.map(|it| it.0),
        });
    }
    let unused = given.iter().filter(|(name, ..)| !used.contains(name));
    record.faults.extend(
        unused.map(|(name, ..)| fault(name, "binding", "no valid certificate is about this file")),
    );
    record
}

fn fault(file: &str, rule: &'static str, why: &str) -> Fault {
    Fault { file: file.into(), why: Rejection::new(rule, why).into() }
}
