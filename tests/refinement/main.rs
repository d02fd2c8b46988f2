//! Refinement, from the command line down to the checker's rules.

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod commands;
mod corpus;
mod envelope;
mod facts;
mod families;
mod forged_tokens;
mod forgeries;
mod generators;
mod membership;
mod mutation;
mod oracles;
mod portfolio;
mod scale;
mod structure;
mod unsafe_nets;
mod words;

use pomcert::{Model, Query, Semantics, Verdict};
use pomcert_check::certificate::Certificate;

const SEMANTICS: [Semantics; 3] = [Semantics::Pomsets, Semantics::Refinement, Semantics::Traces];

/// An expression, a process tree, or the text of a `.pnet` file.
fn model(text: &str) -> Model {
    if text.contains("initial") {
        Model::from_bytes("model.pnet", text)
    } else {
        Model::parse(text)
    }
    .unwrap()
}

fn refines(left: &str, right: &str) -> Query {
    Query::refines(&model(left), &model(right))
}

/// The engine has passed it through the checker.
fn certificate(query: Query) -> Certificate {
    let outcome = query.decide().unwrap();
    support::vectors::record("valid", outcome.certificate().unwrap());
    Certificate::decode(outcome.certificate().unwrap()).unwrap()
}

fn holds(query: Query) -> bool {
    query.decide().unwrap().verdict().unwrap() == Verdict::Holds
}
