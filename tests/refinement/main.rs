//! Refinement, from the command line down to the checker's rules.

#[path = "../support/mod.rs"]
mod support;

mod agreement;
mod commands;
mod corpus;
mod envelope;
mod families;
mod forgeries;
mod generators;
mod mutation;
mod oracles;
mod scale;

use pomcert::{Model, Query, Semantics, Verdict};
use pomcert_check::certificate::Certificate;

const SEMANTICS: [Semantics; 3] = [Semantics::Pomsets, Semantics::Refinement, Semantics::Traces];

/// An expression, or the text of a `.pnet` file.
fn model(text: &str) -> Model {
    let name = if text.contains("initial") { "model.pnet" } else { "model.cka" };
    Model::from_bytes(name, text).unwrap()
}

fn refines(left: &str, right: &str) -> Query {
    Query::refines(&model(left), &model(right))
}

/// The engine has passed it through the checker.
fn certificate(query: Query) -> Certificate {
    Certificate::decode(query.decide().unwrap().certificate().unwrap()).unwrap()
}

fn holds(query: Query) -> bool {
    query.decide().unwrap().verdict().unwrap() == Verdict::Holds
}
