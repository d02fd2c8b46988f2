//! Each rule for nets and for sets of states, broken alone.

use pomcert_check::Verdict::{Fails, Holds};
use pomcert_kernel::safety::Evidence::{Cover, Markings};
use pomcert_theories::property::nets::Evidence::{self, *};
use pomcert_theories::property::progress::Evidence::{Deadlock, Moving, Starved, Touring};
use pomcert_theories::property::{self, Property};
use pomcert_theories::system::states::{Ranked, States};

use crate::{Model, Proof, altered};

const CYCLE: &str = "initial p/a a : p -> q/b b : q -> p";
const CHOICE: &str = "initial p/a a : p -> q/b b : p -> r/c c : q -> p/d d : r -> p";
const DEAD_END: &str = "initial p/a a : p -> q";

fn evidence(net: &str, claim: &str) -> Evidence {
    match Model::net(net).proof(claim).evidence {
        property::Evidence::Net(evidence) => evidence,
        other => panic!("{other:?}"),
    }
}

fn states(net: &str) -> States {
    let Reachable(states) = evidence(net, "bounded") else { panic!() };
    states
}

fn ranked(net: &str) -> Ranked {
    let Returning(ranked) = evidence(net, "reversible") else { panic!() };
    ranked
}

fn proves(net: &str, property: Property, evidence: Evidence) -> Proof {
    Model::net(net).proof("plain").claiming(Holds, property).with(property::Evidence::Net(evidence))
}

fn refutes(net: &str, property: Property, evidence: Evidence) -> Proof {
    Proof { verdict: Fails, ..proves(net, property, evidence) }
}

#[test]
fn statement_and_evidence_must_agree() {
    let bounded = Model::net(CYCLE).proof("bounded");
    bounded.claiming(Fails, Property::Bounded).breaks("conclusion");
    bounded.claiming(Holds, Property::Reversible).breaks("relevance");
    bounded.claiming(Holds, Property::Pdt(pomcert_theories::cosy::Pdt::Pdt0)).breaks("subject");
    altered(&bounded, |proof| proof.statement.scale = 0).breaks("subject");
    altered(&bounded, |proof| proof.statement.scale = 2).breaks("states-root");
    let program =
        property::Evidence::Program(pomcert_theories::property::programs::Evidence::Automata);
    bounded.with(program).breaks("relevance");
}

#[test]
fn sets_of_states() {
    let forged = |change: fn(&mut States)| {
        proves(CYCLE, Property::Bounded, Reachable(altered(&states(CYCLE), change)))
    };
    forged(|states| states.bits = 3).breaks("states-shape");
    forged(|states| states.count = 3).breaks("states-shape");
    forged(|states| (states.count, states.rows) = (0, vec![])).breaks("states-shape");
    forged(|states| states.count = u32::MAX).breaks("limit");
    forged(|states| states.rows.reverse()).breaks("states-root");
    forged(|states| (states.count, states.rows) = (1, vec![1])).breaks("states-closed");
    forged(|states| states.edges = 3).breaks("states-edges");
    for extra in [vec![1, 2, 3], vec![1, 2, 2], vec![1, 2, 0x82]] {
        let padded = States { count: 3, rows: extra, ..states(CYCLE) };
        proves(CYCLE, Property::Bounded, Reachable(padded)).breaks("states-reached");
    }
}

#[test]
fn a_count_that_does_not_fit_is_not_taken_for_its_low_bits() {
    let wrapping = States { bits: 1, rows: vec![0, 1], count: 2, edges: 2 };
    proves("initial/a a : -> p", Property::Bounded, Reachable(wrapping)).breaks("states-closed");
    let byte = States { bits: 8, rows: (0..=255).collect(), count: 256, edges: 256 };
    proves("initial/a a : -> p", Property::Bounded, Reachable(byte)).breaks("states-closed");
}

#[test]
fn ranks() {
    for ranks in [vec![0], vec![0, 0], vec![1, 0]] {
        let forged = Ranked { ranks, ..ranked(CYCLE) };
        proves(CYCLE, Property::Reversible, Returning(forged)).breaks("ranks");
    }
}

#[test]
fn proofs() {
    let (crowded, heavy) = ("initial 2*p/a a : p -> q", "initial 2*p/a a : 2*p -> 2*p");
    proves(crowded, Property::Safe, Reachable(states(crowded))).breaks("one-token");
    proves(CHOICE, Property::Persistent, Reachable(states(CHOICE))).breaks("persistent");
    proves(CHOICE, Property::Pbrp, Returning(ranked(CHOICE))).breaks("persistent");
    proves(heavy, Property::Pbrp, Returning(ranked(heavy))).breaks("plain");
    proves(heavy, Property::Plain, Arcs).breaks("conclusion");
    for property in [Property::Persistent, Property::DeadlockFree, Property::Pbrp, Property::Safe] {
        proves(CHOICE, property, Arcs).breaks("arcs");
    }
    let cover = Cover { sets: vec![vec![0, 1]], empty: vec![] };
    proves(crowded, Property::Safe, Safety(cover)).breaks("safety-start");
}

#[test]
fn safety_evidence_is_checked_against_the_scaled_net() {
    let cover = |sets| Safety(Cover { sets, empty: vec![] });
    proves(CYCLE, Property::Safe, cover(vec![])).breaks("safety-cover");
    proves(CYCLE, Property::Bounded, cover(vec![vec![0], vec![1]])).breaks("safety-step");
    proves(CYCLE, Property::Safe, Safety(Markings(vec![vec![0]]))).breaks("safety-step");
    for evidence in [cover(vec![vec![0, 1]]), Safety(Markings(vec![vec![0], vec![1]]))] {
        let safe = proves(CYCLE, Property::Safe, evidence);
        altered(&safe, |proof| proof.statement.scale = 2).breaks("safety-start");
        safe.claiming(Holds, Property::Persistent).breaks("relevance");
    }
}

#[test]
fn refutations() {
    for run in [vec![1], vec![9]] {
        refutes(CYCLE, Property::Safe, Overfull { run, place: 0 }).breaks("firable");
    }
    refutes(CYCLE, Property::Safe, Overfull { run: vec![0], place: 1 }).breaks("overfull");
    refutes(CYCLE, Property::Safe, Overfull { run: vec![], place: 2 }).breaks("index");
    for pump in [vec![], vec![0], vec![0, 1]] {
        refutes(CYCLE, Property::Bounded, Pump { pump, stem: vec![] }).breaks("pump");
    }
    let conflict = |fired, disabled| Conflict { run: vec![], fired, disabled };
    let ample = CHOICE.replace("initial p", "initial 2*p");
    refutes(&ample, Property::Persistent, conflict(0, 1)).breaks("conflict");
    refutes(CYCLE, Property::Persistent, conflict(0, 0)).breaks("conflict");
    refutes(CHOICE, Property::Persistent, conflict(0, 3)).breaks("conflict");
    refutes(CHOICE, Property::Persistent, conflict(3, 0)).breaks("conflict");
    refutes(CHOICE, Property::Persistent, conflict(0, 4)).breaks("index");
    let trap = Trap { run: vec![], states: states(CYCLE) };
    refutes(CYCLE, Property::Reversible, trap).breaks("trap");
}

#[test]
fn progress() {
    let moving = Progress(Moving(states(DEAD_END)));
    proves(DEAD_END, Property::DeadlockFree, moving).breaks("moving");
    refutes(CYCLE, Property::DeadlockFree, Progress(Deadlock(vec![0]))).breaks("deadlock");
    let touring = |tours| {
        proves(CYCLE, Property::Adequate, Progress(Touring { tours, ranked: ranked(CYCLE) }))
    };
    touring(vec![(0, vec![0])]).breaks("tour");
    touring(vec![(0, vec![1, 0])]).breaks("firable");
    touring(vec![]).breaks("ranks");
    touring(vec![(0, vec![0, 1]), (2, vec![])]).breaks("index");
    for (action, rule) in [(1, "starved"), (2, "index")] {
        let starved = Starved { run: vec![], action, states: states(CYCLE) };
        refutes(CYCLE, Property::Adequate, Progress(starved)).breaks(rule);
    }
}

#[test]
fn basis() {
    let basis = |net, cycles| proves(net, Property::Basis, Basis { cycles, ranked: ranked(net) });
    basis(CYCLE, vec![vec![0]]).breaks("basis-cycle");
    basis(CYCLE, vec![vec![0, 1], vec![]]).breaks("basis-cycle");
    basis(CYCLE, vec![vec![0, 1], vec![0, 1]]).breaks("basis-disjoint");
    basis(CYCLE, vec![]).breaks("basis-spans");
    basis(CYCLE, vec![vec![0, 1, 0, 1]]).breaks("basis-spans");
    basis("initial p q/a a : p -> p/b b : q -> q", vec![vec![0, 1]]).breaks("basis-spans");
    basis(CHOICE, vec![vec![0, 2], vec![1, 3]]).breaks("persistent");
}
