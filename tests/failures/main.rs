//! Stable failures, failures-divergences, and traces of large transition systems.

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod commands;
mod forgeries;
mod monitors;
mod oracle;

use pomcert::{Model, Query, Semantics, Verdict};

/// An expression, a process tree, or the text of a `.aut` or `.pnet` file.
fn model(text: &str) -> Model {
    match text {
        _ if text.starts_with("des") => Model::from_bytes("model.aut", text),
        _ if text.contains("initial") => Model::from_bytes("model.pnet", text),
        _ => Model::parse(text),
    }
    .unwrap()
}

const SEMANTICS: [&str; 3] = ["traces", "failures", "failures-divergences"];

fn refines(left: &str, right: &str, semantics: &str) -> Query {
    let query = Query::refines(&model(left), &model(right));
    match semantics {
        "traces" => query.semantics(Semantics::Traces).prefixes(true),
        "failures" => query.failures(),
        _ => query.failures_divergences(),
    }
}

/// The engine has passed the certificate through the checker.
fn holds(query: Query) -> bool {
    let outcome = query.decide().unwrap();
    support::vectors::record("valid", outcome.certificate().expect("a verdict"));
    outcome.verdict() == Some(Verdict::Holds)
}
