//! Each rule for path programs, broken alone.

use pomcert_check::Verdict::{Fails, Holds};
use pomcert_theories::cosy::Pdt;
use pomcert_theories::model::Source;
use pomcert_theories::property::programs::Evidence::{self, *};
use pomcert_theories::property::{self, Property, progress};
use pomcert_theories::system::states::States;

use crate::{Model, Proof, altered};

/// One state. The events are numbered a, b, c, and {a}{b} offends.
const SMALLEST: &str = "a,b/c,b";

fn forged(proof: &Proof, evidence: Evidence) -> Proof {
    proof.with(property::Evidence::Program(evidence))
}

fn graphs(proof: &Proof) -> (States, States) {
    let property::Evidence::Program(Graphs { full, maximal }) = &proof.evidence else { panic!() };
    (full.clone(), maximal.clone())
}

#[test]
fn maximal_steps_cannot_hide_a_deadlock() {
    let sizes = Model::example("cosy/hidden-deadlock.cosy").proof("sizes");
    let (full, maximal) = graphs(&sizes);
    let claim = sizes.claiming(Holds, Property::DeadlockFree);
    let moving = progress::Evidence::Moving(maximal.clone());
    forged(&claim, MaximalProgress(moving.clone())).breaks("no-triple");
    forged(&claim, Progress(moving)).breaks("states-closed");
    forged(&sizes, Graphs { full: maximal.clone(), maximal }).breaks("states-closed");
    forged(&sizes, Graphs { full: full.clone(), maximal: full }).breaks("states-reached");
}

#[test]
fn triples() {
    let sizes = Model::program(SMALLEST).proof("sizes");
    let (full, _) = graphs(&sizes);
    for property in [Property::MaxConcurrent, Property::Pdt(Pdt::Pdt1), Property::Pdt(Pdt::Pdt2)] {
        forged(&sizes.claiming(Holds, property), Automata).breaks("no-triple");
    }
    forged(&sizes.claiming(Holds, Property::MaxConcurrent), Reachable(full)).breaks("no-triple");
    forged(&sizes.claiming(Holds, Property::Pdt(Pdt::Pdt0)), Automata).breaks("conclusion");
    let claim = sizes.claiming(Fails, Property::Pdt(Pdt::Pdt2));
    forged(&claim, Triple { runs: vec![], triple: (0, 1, 2) }).breaks("triple");
    for triple in [(1, 0, 2), (0, 2, 1), (0, 0, 2), (0, 1, 0), (0, 1, 900), (3, 1, 2)] {
        forged(&claim, Triple { runs: vec![vec![]], triple }).breaks("triple");
    }
    forged(&claim, Triple { runs: vec![vec![]; 4], triple: (0, 1, 2) }).breaks("limit");
}

#[test]
fn the_middle_event_of_a_triple_depends_on_the_first() {
    // Here b competes with c and may follow a, but in a path of its own.
    let claim = Model::program("a/b,c").proof("sizes").claiming(Fails, Property::Pdt(Pdt::Pdt2));
    forged(&claim, Triple { runs: vec![vec![]], triple: (0, 1, 2) }).breaks("triple");
    // And here it depends on a, but cannot follow it.
    let claim =
        Model::program("a;d;b/b,c").proof("sizes").claiming(Fails, Property::Pdt(Pdt::Pdt0));
    forged(&claim, Triple { runs: vec![], triple: (0, 2, 3) }).breaks("triple");
}

#[test]
fn a_program_has_no_marking() {
    let proof = Model::program("a;b").proof("pdt0");
    altered(&proof, |proof| proof.statement.scale = 2).breaks("subject");
    altered(&proof, |proof| proof.statement.model.options.initial = Some(vec![])).breaks("subject");
}

#[test]
fn completeness() {
    let proof = Model::program(SMALLEST).proof("max-concurrent");
    forged(&proof, Offending(vec![vec![0], vec![3]])).breaks("firable");
    forged(&proof, Offending(vec![vec![0], vec![0, 2]])).breaks("layers");
    forged(&proof, Offending(vec![vec![0], vec![]])).breaks("layers");
    for layers in [vec![vec![1]], vec![vec![0, 2], vec![1]], vec![vec![0], vec![0]]] {
        forged(&proof, Offending(layers)).breaks("offending");
    }
    // The whole graph: the nodes that skipped nothing, c and a.
    let nodes = States { bits: 1, rows: vec![0, 0b10000, 0b100], count: 3, edges: 8 };
    forged(&proof.claiming(Holds, Property::MaxConcurrent), Decompositions(nodes))
        .breaks("complete");
}

#[test]
fn histories() {
    let model = Model::program("a;b/c");
    let (history, other) =
        (model.proof("interlace --run a,b,c"), model.proof("interlace --run a,a"));
    forged(&history, Layers(vec![vec![0], vec![1, 2]])).breaks("layers");
    forged(&other, Layers(vec![vec![0], vec![0]])).breaks("firable");
    forged(&history, Refused(3)).breaks("refused");
    forged(&other, Refused(0)).breaks("refused");
}

#[test]
fn the_stored_text_is_a_program_in_normal_form() {
    let proof = Model::program("a;b").proof("pdt0");
    for path in ["path a; b end", "path a end path b end", "path a end endprogram #", "a"] {
        let program = Source::Cosy(pomcert_theories::cosy::Program(vec![path.into()]));
        altered(&proof, |proof| proof.statement.model.source = program).breaks("subject");
    }
}
