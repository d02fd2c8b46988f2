//! Each rule for maximal steps and for the steps of nets, broken alone.

use pomcert_check::Verdict::{Fails, Holds};
use pomcert_kernel::safety;
use pomcert_theories::property::programs::Evidence::*;
use pomcert_theories::property::progress::Evidence::{Deadlock, Starved, Touring};
use pomcert_theories::property::{Evidence, Property, programs};
use pomcert_theories::system::states::{Ranked, States};

use crate::{Model, Proof, altered};

/// The transitions a, b, c, d and e are numbered from 0, and maximal steps never enable b.
fn confusion() -> (Proof, States, States) {
    let proof = Model::example("cosy/confusion.pnet").proof("sizes");
    let Evidence::Steps(_, Graphs { full, maximal }) = proof.evidence.clone() else { panic!() };
    (proof, full, maximal)
}

fn forged(proof: &Proof, evidence: programs::Evidence) -> Proof {
    proof.with(match &proof.evidence {
        Evidence::Steps(safe, _) => Evidence::Steps(safe.clone(), evidence),
        _ => Evidence::Program(evidence),
    })
}

#[test]
fn a_run_to_a_deadlock_is_made_of_maximal_steps() {
    let proof = Model::example("cosy/hidden-deadlock.cosy").proof("deadlock-free");
    let Evidence::Program(Progress(deadlock)) = proof.evidence.clone() else { panic!() };
    let claim = proof.claiming(Fails, Property::MDeadlockFree);
    forged(&claim, MaximalProgress(deadlock)).breaks("maximal");
    forged(&claim, MaximalProgress(Deadlock(vec![]))).breaks("deadlock");
    forged(&claim, MaximalProgress(Deadlock(vec![99]))).breaks("firable");
    claim.breaks("relevance");
}

#[test]
fn so_are_tours_and_runs_to_starvation() {
    let (proof, _, states) = confusion();
    let ranked = Ranked { ranks: vec![0, 1], states: states.clone() };
    let touring = Touring { tours: vec![(0, vec![0, 1, 4, 0, 2, 3])], ranked };
    forged(&proof.claiming(Holds, Property::MAdequate), MaximalProgress(touring)).breaks("maximal");
    let claim = proof.claiming(Fails, Property::MAdequate);
    let starved = |run, action| MaximalProgress(Starved { run, action, states: states.clone() });
    forged(&claim, starved(vec![0, 1, 4], 1)).breaks("maximal");
    forged(&claim, starved(vec![], 0)).breaks("starved");
}

#[test]
fn maximal_steps_do_not_settle_the_plain_properties_of_a_net() {
    let proof = Model::example("cosy/confusion.pnet").proof("m-adequate");
    proof.claiming(Fails, Property::Adequate).breaks("relevance");
}

#[test]
fn triples_of_a_net() {
    let (proof, full, _) = confusion();
    let claim = proof.claiming(Holds, Property::MaxConcurrent);
    forged(&claim, Arcs).breaks("no-triple");
    forged(&claim, Reachable(full)).breaks("no-triple");
    forged(&claim, Automata).breaks("relevance");
    let program = Model::program("a,b/c,b").proof("sizes");
    forged(&program.claiming(Holds, Property::MaxConcurrent), Arcs).breaks("relevance");
}

#[test]
fn the_net_is_shown_to_be_safe() {
    let proof = Model::net("initial p/a a : p -> p").proof("max-concurrent");
    let unproved = safety::Evidence::Cover { sets: vec![], empty: vec![] };
    proof.with(Evidence::Steps(unproved, Arcs)).breaks("safety-cover");
    proof.with(Evidence::Program(Arcs)).breaks("relevance");
    let one_token = safety::Evidence::Cover { sets: vec![vec![0]], empty: vec![] };
    let doubled = altered(&proof, |proof| proof.statement.scale = 2);
    doubled.with(Evidence::Steps(one_token, Arcs)).breaks("safety-start");
}

#[test]
fn the_copies_divide_the_marking() {
    let mut proof = Model::net("initial 2*p/a a : p -> q/b b : q -> p").proof("separable");
    let Property::Separable(claim) = &mut proof.statement.property else { panic!() };
    claim.copies = 3;
    proof.breaks("subject");
}
