//! Verdicts, certificates and unmatched paths as text.

mod account;
mod computation;
mod matches;
mod net;
mod parallel;
mod paths;
mod terms;
mod tree;

use pomcert_kernel::Verdict;
use pomcert_kernel::text::{abridge, count};
use pomcert_theories::pres::algebra::Algebra;
use pomcert_theories::pres::concrete::Results;
use pomcert_theories::pres::symbolic::State;
use pomcert_theories::pres::{Direction, Evidence, Net, Proof, Relation, Statement, Step, Witness};
use pomcert_theories::term::{Array, Table};
use serde_json::{Map, Value, json};

pub use account::account;
pub use tree::show;

use crate::theory::Explanation;
use terms::Names;

/// The most results, or rows of a table, that an explanation lists. Of more ports than this, only
/// those that matter are named.
const MAX_LISTED: usize = 12;

fn listed(items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    if items.is_empty() { "nothing".into() } else { items.join(", ") }
}

fn transitions(net: &Net, numbers: &[u32]) -> String {
    let names: Vec<_> =
        numbers.iter().map(|&number| net.transition(number).name.as_str()).collect();
    names.join(" ")
}

/// `n = 3` or `a = {0: 4, else 0}`.
fn port(net: &Net, (name, place): (&String, &u32), token: &Array) -> String {
    match net.arrays.contains(place) {
        true => format!("{name} = {}", abridge(&token.to_string(), 400)),
        false => format!("{name} = {}", token.elsewhere()),
    }
}

fn json_port(net: &Net, (name, place): (&String, &u32), token: Option<&Array>) -> (String, Value) {
    let value = |token: &Array| match net.arrays.contains(place) {
        true => json!({ "cells": Vec::from_iter(token.cells()), "default": token.elsewhere() }),
        false => json!(token.elsewhere()),
    };
    (name.clone(), token.map_or(Value::Null, value))
}

/// `the input a = 1, b = 2`.
pub fn assignment(net: &Net, inputs: &[Array]) -> String {
    let is_named = |token: &Array| inputs.len() <= MAX_LISTED || *token != Array::default();
    let named = net.inputs.iter().zip(inputs).filter(|(_, token)| is_named(token));
    let values = Vec::from_iter(named.map(|(own, token)| port(net, own, token)));
    match (values.len(), inputs.len() - values.len()) {
        (0, 0) => "the empty input".into(),
        (0, _) => "the input that is 0 everywhere".into(),
        (_, 0) => format!("the input {}", values.join(", ")),
        _ => format!("the input {}, and 0 for the rest", values.join(", ")),
    }
}

/// The results at those out-ports that are to be named.
fn outcome(net: &Net, results: &Results, is_named: &[bool]) -> String {
    let ports = net.outputs.iter().zip(results).zip(is_named).filter(|(_, named)| **named);
    listed(ports.map(|((own, result), _)| match result {
        Some(token) => port(net, own, token),
        None => format!("no token on {}", own.0),
    }))
}

fn table(function: &str, table: &Table<i64>, rows: usize) -> String {
    let row = |(arguments, value): &(Vec<i64>, i64)| {
        let arguments: Vec<_> = arguments.iter().map(i64::to_string).collect();
        format!("{function}({}) = {value}, ", arguments.join(", "))
    };
    let shown: String = table.rows.iter().take(rows).map(row).collect();
    let rest = if table.rows.len() > rows { "…, " } else { "" };
    let scope = if table.rows.is_empty() { "everywhere" } else { "elsewhere" };
    format!("{shown}{rest}{function} = {} {scope}", table.default)
}

pub fn explain(statement: &Statement, _: Verdict, evidence: &Evidence) -> Explanation {
    let Ok([left, right]) = &statement.nets() else { return Explanation::default() };
    let because = |line: &str| Explanation { lines: vec![line.into()], ..Explanation::default() };
    match evidence {
        Evidence::Translated => because("the net of a program is safe by construction"),
        Evidence::Skeleton(_) => because("the net is safe even without its guards"),
        Evidence::Proofs(proofs) if statement.relation == Relation::Safe => {
            let nodes = count(proofs.iter().map(|proof| proof.nodes.len()).sum(), "invariant");
            because(&format!("the guards keep the net safe ({nodes})"))
        }
        Evidence::Witness(witness) if statement.relation == Relation::Safe => {
            overfilled(witness, left)
        }
        Evidence::Witness(witness) => refuted(witness, witness.direction.orient([left, right])),
        Evidence::Proofs(proofs) => {
            let lines =
                statement.relation.directions().iter().zip(proofs).map(|(&d, p)| proved(d, p));
            Explanation { lines: lines.collect(), ..Explanation::default() }
        }
    }
}

fn proved(direction: Direction, proof: &Proof) -> String {
    let [inner, outer] = direction.roles();
    let steps = || proof.nodes.iter().flat_map(|node| &node.tree).chain(&proof.start);
    if !steps().any(|step| *step == Step::Done) {
        return format!("{inner} has no run that ends, so it is contained in anything");
    }
    let paths = steps().filter(|step| matches!(step, Step::Done | Step::Goto(..))).count();
    let (paths, nodes) = (count(paths, "matched path"), count(proof.nodes.len(), "invariant"));
    format!("every result of {inner} is a result of {outer} ({paths}, {nodes})")
}

/// The input and the function tables of a witness, as lines and as fields.
fn circumstances(witness: &Witness, net: &Net) -> (Vec<String>, Map<String, Value>) {
    let tokens = witness.tokens(net).unwrap_or_default();
    let mut lines = vec![format!("on {}", assignment(net, &tokens))];
    lines.extend(
        witness.tables.iter().map(|(f, rows)| format!("with {}", table(f, rows, MAX_LISTED))),
    );
    let inputs =
        net.inputs.iter().zip(&tokens).map(|(own, token)| json_port(net, own, Some(token)));
    let functions = witness.tables.iter().map(|(f, rows)| (f.clone(), json!(rows)));
    let fields = [("inputs", Map::from_iter(inputs)), ("functions", Map::from_iter(functions))];
    (lines, fields.into_iter().map(|(key, map)| (key.into(), map.into())).collect())
}

fn counterexample(lines: Vec<String>, fields: Map<String, Value>) -> Explanation {
    Explanation {
        lines,
        fields: Map::from_iter([("counterexample".into(), fields.into())]),
        stories: vec![],
    }
}

fn overfilled(witness: &Witness, net: &Net) -> Explanation {
    let (mut lines, mut fields) = circumstances(witness, net);
    let mut marking = net.start(vec![(); net.inputs.len()], drop);
    let mut place = None;
    for transition in witness.run.iter().map(|&number| net.transition(number)) {
        marking.retain(|own, ()| transition.inputs.values().all(|input| input != own));
        place = transition.outputs.iter().find(|arc| marking.insert(arc.0, ()).is_some());
    }
    let place = place.map_or("", |arc| &net.places[arc.0 as usize]);
    let run = abridge(&transitions(net, &witness.run), 2000);
    lines.push(format!("the run {run} puts a second token on {place}"));
    let names = witness.run.iter().map(|&number| net.transition(number).name.as_str());
    fields.extend([("run".into(), names.collect()), ("place".into(), place.into())]);
    counterexample(lines, fields)
}

/// The first element of an output array in which two results differ.
fn first_difference(
    net: &Net,
    results: [&Results; 2],
    [inner, outer]: [&str; 2],
) -> Option<String> {
    let mut ports = net.outputs.iter().zip(results[0].iter().zip(results[1]));
    ports.find_map(|((name, place), (ours, theirs))| {
        let (ours, theirs) =
            (ours.as_ref()?, theirs.as_ref().filter(|_| net.arrays.contains(place))?);
        let indices = ours.cells().chain(theirs.cells()).map(|cell| cell.0);
        let index = indices.filter(|&index| ours.get(index) != theirs.get(index)).min()?;
        let (ours, theirs) = (ours.get(index), theirs.get(index));
        Some(format!("{name}[{index}] is {ours} in {inner} and {theirs} in {outer}"))
    })
}

fn refuted(witness: &Witness, nets: [&Net; 2]) -> Explanation {
    let Ok((results, others)) = witness.replay(nets) else { return Explanation::default() };
    let (roles @ [inner, outer], net) = (witness.direction.roles(), nets[0]);
    let (mut lines, given) = circumstances(witness, net);
    let names_all = results.len() <= MAX_LISTED || others.is_empty();
    let differs = |port: usize| others.iter().any(|other| other[port] != results[port]);
    let is_named = Vec::from_iter((0..results.len()).map(|port| names_all || differs(port)));
    let outcome = |results| outcome(net, results, &is_named);
    lines.push(format!("{inner} can end with {}", outcome(&results)));
    let endings = Vec::from_iter(others.iter().take(MAX_LISTED).map(outcome));
    lines.push(match others.len() {
        0 => format!("{outer} never ends"),
        1..=MAX_LISTED => format!("{outer} ends only with {}", endings.join("; or ")),
        all => format!("{outer} ends in {all} other ways, such as {}", endings[0]),
    });
    let agreeing = is_named.iter().filter(|named| !**named).count();
    lines.extend(
        (agreeing > 0).then(|| format!("they agree on {}", count(agreeing, "other output"))),
    );
    let only = others.first().filter(|_| others.len() == 1);
    lines.extend(only.and_then(|other| first_difference(net, [&results, other], roles)));
    let named = |results: &Results| -> Value {
        let ports = net.outputs.iter().zip(results);
        ports.map(|(own, result)| json_port(net, own, result.as_ref())).collect()
    };
    let mut fields = Map::from_iter([("side".into(), inner.into())]);
    fields.extend(given);
    fields.insert("outputs".into(), named(&results));
    fields.insert("other_outputs".into(), others.iter().map(named).collect());
    counterexample(lines, fields)
}

/// The condition of a path that found no match, and where it leaves the two nets.
pub fn unmatched(
    nets: [&Net; 2],
    direction: Direction,
    state: &State,
    algebra: &Algebra,
) -> String {
    let names = Names::of(algebra.atoms(), |number| terms::parameter(nets, number));
    let mut text = format!("  condition: {}", abridge(&names.condition(&state.facts.0), 2000));
    for ((net, role), marking) in nets.iter().zip(direction.roles()).zip(&state.markings) {
        let tokens = names.marking(net, marking.iter().map(|(&place, token)| (place, token)));
        text += &format!("\n  {role} reaches: {}", abridge(&tokens, 2000));
    }
    text
}
