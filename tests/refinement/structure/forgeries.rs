//! A valid proof of each kind, written out, and forgeries that each break one rule of
//! `spec/structure.md`.

use pomcert::{Semantics, Verdict};
use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::refinement::*;
use pomcert_kernel::safety;

use super::by;
use crate::forgeries::Forgery;
use crate::support::assert_accepted;
use crate::{certificate, refines};

fn statement(text: &str) -> Forgery {
    Forgery(certificate(refines(text, text)))
}

fn net(text: &str) -> Net {
    statement(text).net(0).clone()
}

/// Between two `.pnet` texts, with no evidence of safety.
fn claim(left: &str, right: &str, semantics: Semantics, proof: Inclusion) -> Forgery {
    let mut claim = statement(left);
    *claim.net(1) = net(right);
    claim.statement().semantics = semantics;
    *claim.evidence() = Evidence { proof: Proof::Holds(vec![proof]), safety: (None, None) };
    claim
}

fn valid(left: &str, right: &str, semantics: Semantics, proof: Inclusion) -> Forgery {
    let claim = claim(left, right, semantics, proof);
    assert_accepted(&claim.0);
    claim
}

/// With the images and the moves for places and transitions 0, 1 and so on.
fn simulation(images: &[&[u32]], steps: &[&[u32]]) -> Simulation {
    let bag = |places: &&[u32]| places.iter().map(|&place| (place, 1)).collect::<Bag>();
    Simulation {
        images: (0..).zip(images.iter().map(bag)).collect(),
        steps: (0..).zip(steps.iter().map(|moves| moves.to_vec())).collect(),
        finish: vec![Vec::new()],
        ..Simulation::default()
    }
}

fn simulated(images: &[&[u32]], steps: &[&[u32]]) -> Inclusion {
    Inclusion::Simulation(simulation(images, steps))
}

/// The fields of the claim's proof, which is of this kind.
macro_rules! proof {
    ($forgery:expr, $kind:ident) => {
        match &mut $forgery.inclusions()[0] {
            Inclusion::$kind(proof) => proof,
            _ => unreachable!(),
        }
    };
}

const AB: &str = "places p q r\ninitial p\nfinal r\nta a : p -> q\ntb b : q -> r\n";
const A_AND_B: &str = "places p q r s\ninitial p r\nfinal q s\nta a : p -> q\ntb b : r -> s\n";
const FLOWER: &str = "places h\ninitial h\nfinal h\nta a : h -> h\ntb b : h -> h\n";

fn sequence_in_threads() -> Inclusion {
    simulated(&[&[0, 2], &[1, 2], &[1, 3]], &[&[0], &[1]])
}

#[test]
fn false_simulations() {
    let valid = valid(AB, A_AND_B, Semantics::Refinement, sequence_in_threads());
    valid.breaks("simulation-start", |f| proof!(f, Simulation).spare.push((0, 1)));
    valid.breaks("simulation-start", |f| f.net(0).initial[0].1 = 2);
    valid.breaks("move-label", |f| proof!(f, Simulation).start.push(0));
    valid.breaks("move-label", |f| proof!(f, Simulation).steps.remove(&1));
    valid.breaks("move-label", |f| proof!(f, Simulation).steps.insert(0, vec![1]));
    valid.breaks("move-label", |f| proof!(f, Simulation).steps.insert(0, vec![0, 0]));
    valid.breaks("index", |f| proof!(f, Simulation).steps.insert(0, vec![2]));
    valid.breaks("move-enabled", |f| f.net(1).transitions[0].inputs[0].1 = 2);
    valid.breaks("simulation-step", |f| proof!(f, Simulation).images.insert(1, vec![(2, 1)]));
    valid.breaks("simulation-step", |f| f.net(0).transitions[0].outputs[0].1 = 2);
    valid.breaks("simulation-finish", |f| proof!(f, Simulation).finish.clear());
    valid.breaks("simulation-finish", |f| f.net(1).finals[0].pop());
    valid.breaks("simulation-finish", |f| {
        f.net(0).finals.push(vec![(1, 1)]);
        proof!(f, Simulation).finish.push(Vec::new());
    });
}

#[test]
fn spare_tokens_are_lent_under_traces_only() {
    let lending = Simulation { spare: vec![(0, 1)], ..simulation(&[], &[&[0], &[1]]) };
    let valid = valid(A_AND_B, FLOWER, Semantics::Traces, Inclusion::Simulation(lending));
    valid.breaks("move-enabled", |f| f.statement().semantics = Semantics::Refinement);
    valid.breaks("simulation-step", |f| f.net(1).transitions[0].outputs.clear());
}

/// Each is valid under `refinement`, and loses order in its own way.
#[test]
fn simulations_that_lose_order() {
    let loses = |left: &str, right: &str, proof| {
        valid(left, right, Semantics::Refinement, proof)
            .breaks("simulation-order", |f| f.statement().semantics = Semantics::Pomsets);
    };
    // The pivot leaves a token aside.
    loses(AB, A_AND_B, sequence_in_threads());
    // An input has no image.
    loses(AB, "initial\nfinal\nta a : ->\ntb b : ->\n", simulated(&[], &[&[0], &[1]]));
    // An earlier move drops a token, or a later one makes one from nothing.
    let images: &[&[u32]] = &[&[0], &[1], &[2]];
    let with = |steps: &str| format!("places p q r\ninitial p\nfinal r\n{steps}");
    let dropping = with("ta a : p -> q\ntb b : -> r\ndrop tau : q ->\n");
    loses(AB, &dropping, simulated(images, &[&[0], &[2, 1]]));
    let making = with("ta a : p ->\ntb b : q -> r\nmake tau : -> q\n");
    loses(AB, &making, simulated(images, &[&[0, 2], &[1]]));
    // A join makes no move.
    let joined = "places p q r s\ninitial p r\nfinal s\nta a : p -> q\nj tau : q r -> s\n";
    let apart = "places p q r\ninitial p r\nfinal q r\nta a : p -> q\n";
    loses(joined, apart, simulated(&[&[0], &[1], &[2], &[1, 2]], &[&[0]]));

    let halved =
        "places p q r m\ninitial p\nfinal r\nta a : p -> m\ntb b : q -> r\nx tau : m -> q\n";
    valid(AB, halved, Semantics::Pomsets, simulated(images, &[&[0, 2], &[1]]));
}

fn via(first: Inclusion, middle: &str, second: Inclusion) -> Inclusion {
    Inclusion::Via(Box::new(Via { net: net(middle), first, safety: None, second }))
}

#[test]
fn false_chains() {
    let same = || simulated(&[&[0], &[1], &[2]], &[&[0], &[1]]);
    let valid = valid(AB, A_AND_B, Semantics::Refinement, via(same(), AB, sequence_in_threads()));
    valid.breaks("simulation-start", |f| proof!(f, Via).first = sequence_in_threads());
    valid.breaks("simulation-start", |f| proof!(f, Via).second = same());
    valid.breaks("simulation-order", |f| f.statement().semantics = Semantics::Pomsets);
    valid.breaks("model", |f| proof!(f, Via).net.initial[0].0 = 3);
    valid.breaks("safety-start", |f| {
        proof!(f, Via).safety = Some(safety::Evidence::Markings(vec![]))
    });
    valid.breaks("limit", |f| {
        (0..12).for_each(|_| proof!(f, Via).first = via(proof!(f, Via).first.clone(), AB, same()));
    });
}

#[test]
fn false_parts() {
    let part = |places: &[u32], proof| Part { proof, places: places.to_vec(), safety: None };
    let parts = vec![
        part(&[0, 1], simulated(&[&[0], &[1], &[1]], &[&[0]])),
        part(&[2, 3], simulated(&[&[0], &[0], &[1]], &[&[], &[0]])),
    ];
    let valid = valid(AB, A_AND_B, Semantics::Refinement, Inclusion::Parts(parts));
    valid.breaks("semantics", |f| f.statement().semantics = Semantics::Pomsets);
    valid.breaks("parts-labels", |f| f.net(1).transitions.pop());
    valid.breaks("parts-places", |f| proof!(f, Parts).pop());
    valid.breaks("parts-places", |f| proof!(f, Parts)[0].places.push(2));
    valid.breaks("parts-places", |f| proof!(f, Parts)[1].places[1] = 4);
    valid.breaks("sorted", |f| proof!(f, Parts)[0].places.reverse());
    valid.breaks("move-label", |f| proof!(f, Parts)[1].proof = proof!(f, Parts)[0].proof.clone());
    valid.breaks("simulation-finish", |f| f.net(1).finals.insert(0, vec![(1, 1), (2, 1)]));
    valid.breaks("safety-start", |f| {
        proof!(f, Parts)[0].safety = Some(safety::Evidence::Markings(vec![]))
    });
    for more in [
        "x tau : q -> r",
        "x a : r -> s",
        "x a : p r -> q r",
        "x a : ->",
        "x c : p -> r\ny c : q -> s",
    ] {
        valid.breaks("parts-shared", |f| *f.net(1) = net(&format!("{A_AND_B}{more}\n")));
    }
    // With no part, nothing would ask whether the right net can finish.
    let (idle, nowhere) = ("initial\nfinal\n", Inclusion::Parts(Vec::new()));
    claim(idle, idle, Semantics::Refinement, nowhere).breaks("parts-places", |_| ());
}

#[test]
fn false_ignoring() {
    let rule = "places x y\ninitial x\nfinal y\nta a : x -> y\nbx b : x -> x\nby b : y -> y\n";
    let proof = simulated(&[&[0], &[1]], &[&[0]]);
    let ignoring = Inclusion::Ignoring(Box::new(Ignoring { trap: vec![0, 1], proof }));
    let valid = valid(A_AND_B, rule, Semantics::Traces, ignoring);
    valid.breaks("semantics", |f| f.statement().semantics = Semantics::Refinement);
    valid.breaks("sorted", |f| proof!(f, Ignoring).trap.reverse());
    valid.breaks("index", |f| proof!(f, Ignoring).trap.push(2));
    valid.breaks("ignoring-trap", |f| proof!(f, Ignoring).trap = vec![0]);
    valid.breaks("ignoring-trap", |f| proof!(f, Ignoring).trap = vec![1]);
    // Then `b` is not ignored, and needs a move.
    for other in ["b : x -> x", "b : y -> x", "b : 2*y -> 2*y", "b : x y -> x y", "c : y -> y"] {
        valid.breaks("move-label", |f| *f.net(1) = net(&rule.replace("b : y -> y", other)));
    }
}

#[test]
fn false_abstractions() {
    let valid = Forgery(by("reordering", refines("a; a; b; b; b", "a; b || a; b")).unwrap());
    assert_eq!(valid.0.verdict, Verdict::Fails);
    fn abstraction(forgery: &mut Forgery) -> &mut Abstraction {
        forgery.counterexample().abstraction.as_mut().unwrap()
    }
    valid.breaks("model", |f| abstraction(f).net.initial[0].0 = 99);
    valid.breaks("simulation-start", |f| abstraction(f).net.initial[0].1 += 1);
    valid.breaks("safety-start", |f| {
        abstraction(f).safety = Some(safety::Evidence::Markings(vec![]))
    });
    valid.breaks("run-accepted", |f| f.counterexample().run.pop());
    valid.breaks("semantics", |f| f.counterexample().semantics = Some(Semantics::Pomsets));
    // The labels that it lacks are hidden on the left too.
    valid.breaks("run-unmatched", |f| {
        let finish = vec![Vec::new()];
        let proof = Inclusion::Simulation(Simulation { finish, ..Simulation::default() });
        *abstraction(f) = Abstraction { net: net("initial\nfinal\n"), proof, safety: None };
    });
}
