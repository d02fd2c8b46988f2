//! From a statement of any theory to a checked certificate, and from a certificate to text.

use std::time::{Duration, Instant};

use pomcert_check::certificate::Certificate;
use pomcert_check::describe::Detail;
use pomcert_check::statement::{Evidence, Statement};
use pomcert_check::trust::trusted_theorem;
use pomcert_check::vacuity::Vacuity;
use pomcert_check::{Verified, caveats};
use pomcert_kernel::envelope::VERSION;
use pomcert_kernel::{Rule, Verdict};

use crate::error::Stop;
use crate::key_order::misplaced_key;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::theory::{Explanation, Theory};

/// A certificate together with its file.
#[derive(Clone, Debug)]
pub struct Certified {
    pub certificate: Certificate,
    pub bytes: Vec<u8>,
    pub vacuity: Vacuity,
    pub engine_time: Duration,
    /// `None` if the check was skipped.
    pub checker_time: Option<Duration>,
}

/// Decides the statement and, if `check` is set, passes the file through the checker.
pub fn certify(statement: Statement, budget: &Budget, check: bool) -> Result<Certified, Stop> {
    certify_by(statement, |statement| statement.decide(budget), check)
}

pub fn certify_by(
    statement: Statement,
    decide: impl FnOnce(&Statement) -> Result<(Verdict, Evidence), Stop>,
    check: bool,
) -> Result<Certified, Stop> {
    let started = Instant::now();
    let (verdict, evidence) = decide(&statement)?;
    let mut certificate = Certificate { run: None, verdict, evidence, statement };
    let vacuity = Vacuity::glanced(certificate.add_run());
    let bytes = certificate.encode();
    debug_assert_eq!(misplaced_key(&bytes), None, "declare fields by length, then by name");
    let engine_time;
    if check {
        // The checker's copy takes the place of ours, so that only one is in memory.
        drop(certificate);
        engine_time = started.elapsed();
        let read = Certificate::decode(&bytes).and_then(|read| read.verify().map(|()| read));
        certificate = read.map_err(|rejection| match rejection.breaks(Rule::LIMIT) {
            true => Stop::Unknown(format!("the evidence is too large to check: {rejection}")),
            false => Stop::Internal(format!("the checker rejects our certificate: {rejection}")),
        })?;
    } else {
        engine_time = started.elapsed();
    }
    let checker_time = check.then(|| started.elapsed() - engine_time);
    Ok(Certified { certificate, bytes, vacuity, engine_time, checker_time })
}

/// Explains the verdict of a valid certificate.
pub fn explain(certificate: &Certificate, is_vacuous: Option<bool>, names: &Names) -> Explanation {
    let mut explanation =
        certificate.statement.explain(certificate.verdict, &certificate.evidence, names);
    explanation
        .fields
        .extend(trusted_theorem(&certificate.evidence).map(|text| ("trusts".into(), text.into())));
    crate::vacuity::explain(certificate, is_vacuous, names, &mut explanation);
    explanation
}

/// A valid certificate as stable text: verdict, explanation, statement, evidence.
pub fn show(verified: &Verified) -> String {
    let certificate @ Certificate { verdict, evidence, statement, .. } = verified.certificate();
    let evidence = statement.show(evidence);
    let caveats = caveats::text(&verified.caveats());
    let why: String = explain(certificate, verified.known_vacuity(), &Names::default())
        .lines
        .iter()
        .map(|line| format!("{line}\n"))
        .collect();
    let evidence: String = evidence.lines().map(|line| format!("  {line}\n")).collect();
    format!(
        "{verdict}\n{caveats}{why}\n{}statement SHA-256: {}\nformat version: {VERSION}\n\nevidence:\n{evidence}",
        verified.describe(Detail::Full),
        statement.digest(),
    )
}
