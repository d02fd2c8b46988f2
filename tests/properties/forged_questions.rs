//! Each rule of `spec/questions.md`, broken alone.

use pomcert_check::Verdict::{Fails, Holds};
use pomcert_kernel::model::{Guesses, Import};
use pomcert_kernel::reachability::question::Evidence::{self, *};
use pomcert_kernel::reachability::{Condition, Relation};
use pomcert_theories::model::Source;
use pomcert_theories::property::{self, Property, nets, progress};

use crate::{Model, Proof, altered};

const CYCLE: &str = "initial p/a a : p -> q/b b : q -> p";
/// After `b`, only `c` is left.
const TRAP: &str = "initial p/a a : p -> p/b b : p -> q/c c : q -> q";
const GROWING: &str = "initial p/a a : p -> p q/b b : q -> r";

fn found(proof: &Proof) -> Evidence {
    let property::Evidence::Reachability(evidence) = &proof.evidence else { panic!("a listing") };
    evidence.clone()
}

fn with(proof: &Proof, evidence: Evidence) -> Proof {
    proof.with(property::Evidence::Reachability(evidence))
}

fn run(run: &[u32]) -> Evidence {
    Run { run: run.into(), shortest: false }
}

fn marked(place: u32) -> Condition {
    Condition::Compare(vec![(place, 1)], Relation::Ge, 1)
}

#[test]
fn a_run_must_end_in_the_target() {
    let reached = Model::net(CYCLE).proof("reachable --formula q=1");
    with(&reached, run(&[])).breaks("target");
    with(&reached, run(&[0, 1])).breaks("target");
    with(&reached, run(&[1])).breaks("firable");
    with(&reached, run(&[2])).breaks("index");
    reached.claiming(Fails, reached.statement.property.clone()).breaks("conclusion");
    for property in [Property::Safe, Property::DeadlockFree, Property::Adequate, Property::Bounded]
    {
        reached.claiming(Fails, property).breaks("target");
    }
    reached.claiming(Fails, Property::Always(marked(1))).breaks("target");
    reached.claiming(Holds, Property::Always(marked(0))).breaks("conclusion");
    reached.claiming(Fails, Property::Reversible).breaks("relevance");
    altered(&reached, |proof| proof.statement.scale = 2)
        .with(property::Evidence::Reachability(run(&[0, 0])))
        .breaks("target");
}

#[test]
fn a_net_without_transitions_is_live() {
    let idle = Model::net("initial p").proof("live");
    assert_eq!(idle.verdict, Holds);
    with(&idle, run(&[])).claiming(Fails, Property::Adequate).breaks("target");
}

#[test]
fn a_condition_must_fit_its_net() {
    let reached = Model::net(CYCLE).proof("reachable --formula q=1");
    let claim = |condition| reached.claiming(Holds, Property::Reachable(condition));
    claim(marked(2)).breaks("index");
    claim(Condition::Enabled(vec![2])).breaks("index");
    claim(Condition::Compare(vec![(1, 1)], Relation::Ge, i64::MIN)).breaks("limit");
    claim(Condition::Compare(vec![(1, i64::MIN)], Relation::Gt, 0)).breaks("limit");
    claim((0..256).fold(marked(1), |part, _| Condition::Not(part.into()))).breaks("limit");
    reached.claiming(Fails, Property::ErrorFree).breaks("subject");
    reached.claiming(Fails, Property::Live).breaks("subject");
}

#[test]
fn a_listing_must_avoid_the_target() {
    let listed = Model::net(CYCLE).proof_by("listing", "always --formula p+q=1");
    listed.claiming(Holds, Property::Always(marked(0))).breaks("avoided");
    listed.claiming(Fails, Property::Reachable(marked(1))).breaks("avoided");
    listed.claiming(Holds, Property::Reachable(marked(9))).breaks("index");
    listed.claiming(Fails, listed.statement.property.clone()).breaks("conclusion");
    listed.claiming(Holds, Property::Adequate).breaks("relevance");
    let stuck = Model::net("initial p/a a : p -> q").proof("bounded");
    stuck.claiming(Holds, Property::DeadlockFree).breaks("avoided");
}

#[test]
fn facts_prove_only_the_absence_of_their_target() {
    let moving = Model::net(TRAP).proof_by("facts", "deadlock-free");
    assert!(matches!(found(&moving), Facts(_)));
    moving.claiming(Fails, Property::DeadlockFree).breaks("conclusion");
    moving.claiming(Holds, Property::Adequate).breaks("relevance");
    moving.claiming(Holds, Property::Bounded).breaks("relevance");
    with(&moving, Facts(Default::default())).breaks("facts-end");
    let safe = Model::net(CYCLE).proof_by("facts", "safe");
    altered(&safe, |proof| proof.statement.scale = 2).breaks("facts-start");
}

#[test]
fn a_bound_is_on_all_tokens() {
    let bounded =
        Model::net("initial 3*p/a a : p -> 2*q/b b : 2*q -> p").proof_by("facts", "bounded");
    let Bound { proof, .. } = found(&bounded) else { panic!("no bound") };
    with(&bounded, Bound { most: 5, proof }).assert_refused();
    bounded.claiming(Holds, Property::Safe).breaks("relevance");
    bounded.claiming(Fails, Property::Bounded).breaks("conclusion");
}

#[test]
fn a_pump_must_only_add() {
    let pumped = Model::net(GROWING).proof_by("pumps", "bounded");
    with(&pumped, Pump { stem: vec![0], pump: vec![] }).breaks("pump");
    with(&pumped, Pump { stem: vec![0], pump: vec![1] }).breaks("pump");
    with(&pumped, Pump { stem: vec![], pump: vec![1, 0] }).breaks("firable");
    pumped.claiming(Fails, Property::DeadlockFree).breaks("relevance");
}

#[test]
fn starvation_is_proved_from_the_end_of_its_run() {
    let starved = Model::net(TRAP).proof_by("starvation", "live");
    let Starved { run, proof, action } = found(&starved) else { panic!("no starvation") };
    assert_eq!(run, [1]);
    let forged = |run: &[u32], action| {
        with(&starved, Starved { run: run.into(), proof: proof.clone(), action })
    };
    forged(&[], action).breaks("facts-start");
    forged(&[2], action).breaks("firable");
    forged(&run, 3).breaks("index");
    forged(&run, 2).assert_refused();
    starved.claiming(Fails, Property::DeadlockFree).breaks("relevance");
}

fn imported(proof: &Proof, change: impl FnOnce(&mut Import)) -> Proof {
    altered(proof, |proof| {
        let net = proof.statement.model.net().unwrap();
        let mut import = Import::new(net, "BPMN", pomcert_kernel::digest::Digest::of(b""));
        change(&mut import);
        proof.statement.model.source = Source::Import(import);
    })
}

#[test]
fn no_run_that_may_follow_a_guess_refutes_a_diagram() {
    let guessing = |import: &mut Import| import.guesses = Some(Guesses::default());
    let model = Model::net("initial p/final o/a a : p -> q/b b : p -> o");
    for claim in ["deadlock-free", "live", "always --formula q=0", "reachable --formula q=1"] {
        imported(&model.proof(claim), guessing).breaks("guess");
    }
    imported(&Model::net(TRAP).proof_by("starvation", "live"), guessing).breaks("guess");
    imported(&Model::net(GROWING).proof_by("pumps", "bounded"), guessing).breaks("guess");
    imported(&with(&model.proof("deadlock-free"), run(&[1])), guessing).assert_accepted();
    let early = |import: &mut Import| {
        import.guesses = Some(Guesses { early: vec!["x".into()], ..Guesses::default() });
        import.net.transitions[1].name = "complete".into();
    };
    let listed = |pump| property::Evidence::Net(nets::Evidence::Pump { pump, stem: vec![] });
    let growing = imported(&Model::net(GROWING).proof("bounded"), early);
    growing.with(listed(vec![0])).assert_accepted();
    growing.with(listed(vec![0, 1])).breaks("guess");
}

#[test]
fn end_and_error_are_no_deadlocks() {
    let model = Model::net("initial p/final o/a a : p -> q/b b : p -> o/c c : p -> r");
    let erring = |place| move |import: &mut Import| import.errors = Some(vec![(place, "P".into())]);
    let stuck = imported(&model.proof("deadlock-free"), erring(2));
    assert_eq!(stuck.statement.model.net().unwrap().places[2], "q");
    with(&stuck, run(&[0])).breaks("target");
    with(&stuck, run(&[1])).breaks("target");
    with(&stuck, run(&[2])).assert_accepted();
    let listed = nets::Evidence::Progress(progress::Evidence::Deadlock(vec![0]));
    stuck.with(property::Evidence::Net(listed)).breaks("relevance");
    with(&stuck, run(&[0])).claiming(Fails, Property::ErrorFree).assert_accepted();
    with(&stuck, run(&[2])).claiming(Fails, Property::ErrorFree).breaks("target");
    imported(&model.proof("bounded"), erring(2))
        .claiming(Holds, Property::ErrorFree)
        .breaks("avoided");
    imported(&model.proof("bounded"), erring(4))
        .claiming(Holds, Property::ErrorFree)
        .breaks("subject");
}
