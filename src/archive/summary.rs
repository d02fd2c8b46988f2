//! The outcomes of a run as text, as JSON and as JUnit XML.

use std::collections::BTreeMap;

use pomcert_check::caveats;
use pomcert_check::cli::json_line;
use pomcert_kernel::text::{count, printable};
use serde_json::{Value, json};

use super::outcome::{Outcome, Status};
use crate::render::picture::{escape, escape_lines};

/// One line on the claim, and any details below it.
pub fn entry(Outcome { name, finding, .. }: &Outcome) -> String {
    let (status, message) = (finding.status.name(), printable(&finding.message));
    let lines = finding.lines();
    let details = lines.iter().map(|line| format!("{:13}{}\n", "", printable(line)));
    format!("{status:10} {}: {message}\n{}", printable(name), details.collect::<String>())
}

/// Such as `5 claims: 4 ok, 1 stale`.
pub fn total(outcomes: &[Outcome]) -> String {
    let parts: Vec<_> =
        tally(outcomes).iter().map(|(status, n)| format!("{n} {}", status.name())).collect();
    let colon = if parts.is_empty() { "" } else { ": " };
    let is_excused = |o: &&Outcome| o.status() == Status::Ok && o.is_vacuous() == Some(true);
    let vacuous = match outcomes.iter().filter(is_excused).count() {
        0 => String::new(),
        n => format!("; {n} vacuous, which --deny-vacuous would refuse"),
    };
    format!("{}{colon}{}{vacuous}\n", count(outcomes.len(), "claim"), parts.join(", "))
}

fn tally(outcomes: &[Outcome]) -> BTreeMap<Status, usize> {
    let mut tally = BTreeMap::new();
    outcomes.iter().for_each(|outcome| *tally.entry(outcome.finding.status).or_default() += 1);
    tally
}

pub fn json(outcomes: &[Outcome], warnings: &[String]) -> String {
    let counts: BTreeMap<_, _> = tally(outcomes).into_iter().map(|(s, n)| (s.name(), n)).collect();
    let object = json!({
        "ok": outcomes.iter().all(|outcome| outcome.finding.status == Status::Ok),
        "counts": counts,
        "claims": outcomes.iter().map(claim_json).collect::<Vec<_>>(),
        "warnings": warnings,
    });
    json_line(&object)
}

fn claim_json(outcome: &Outcome) -> Value {
    let (finding, filed) = (&outcome.finding, outcome.finding.filed);
    json!({
        "name": outcome.name,
        "status": finding.status.name(),
        "expected": outcome.expected,
        "verdict": filed.map(|filed| filed.verdict),
        "reused": filed.is_some_and(|filed| filed.reused),
        "vacuous": outcome.is_vacuous(),
        "caveats": caveats::json(outcome.caveats()),
        "certificate": outcome.path.display().to_string(),
        "sha256": filed.map(|filed| filed.sha256.to_string()),
        "statement_sha256": filed.map(|filed| filed.statement_sha256.to_string()),
        "message": finding.message,
        "details": finding.details,
        "warnings": outcome.warnings,
        "seconds": outcome.time.as_secs_f64(),
    })
}

/// One test suite, with a test case for each claim.
pub fn junit(suite: &str, outcomes: &[Outcome]) -> String {
    let number = |element| {
        outcomes.iter().filter(|o| junit_element(o.finding.status) == Some(element)).count()
    };
    let suite = escape(suite);
    let attributes = format!(
        r#"name="{suite}" tests="{}" failures="{}" errors="{}" time="{:.3}""#,
        outcomes.len(),
        number("failure"),
        number("error"),
        outcomes.iter().fold(0.0, |sum, outcome| sum + outcome.time.as_secs_f64()),
    );
    let cases: String = outcomes.iter().map(|outcome| test_case(&suite, outcome)).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {attributes}>\n  \
         <testsuite {attributes} skipped=\"0\">\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn test_case(suite: &str, outcome: &Outcome) -> String {
    let Outcome { name, finding, time, .. } = outcome;
    let (name, seconds) = (escape(name), time.as_secs_f64());
    let start = format!(r#"    <testcase classname="{suite}" name="{name}" time="{seconds:.3}""#);
    let (status, message) = (finding.status.name(), escape(&finding.message));
    // Some viewers show the body alone.
    let details = escape_lines(
        &[std::slice::from_ref(&finding.message), &finding.lines()].concat().join("\n"),
    );
    let body = match junit_element(finding.status) {
        Some(tag) => format!(r#"<{tag} type="{status}" message="{message}">{details}</{tag}>"#),
        None if outcome.caveats().is_empty() => return format!("{start}/>\n"),
        None => format!("<system-out>{details}</system-out>"),
    };
    format!("{start}>\n      {body}\n    </testcase>\n")
}

/// A failure is a wrong answer; an error is no answer.
fn junit_element(status: Status) -> Option<&'static str> {
    match status {
        Status::Ok => None,
        Status::Missing
        | Status::Stale
        | Status::Invalid
        | Status::Vacuous
        | Status::Caveat
        | Status::Unexpected => Some("failure"),
        Status::Unknown | Status::Error | Status::Fault => Some("error"),
    }
}
