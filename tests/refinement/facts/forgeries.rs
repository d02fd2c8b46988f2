//! Valid proofs, written out, and forgeries that each break one rule of `spec/reachability.md`.

use std::collections::BTreeMap;

use pomcert::Semantics;
use pomcert_kernel::reachability::{self, Atom, Step};
use pomcert_kernel::refinement::{Embedding, Evidence, Inclusion, Proof, Sequential};
use pomcert_kernel::safety;

use crate::forgeries::Forgery;
use crate::structure::by;
use crate::support::{assert_accepted, rejection};
use crate::{certificate, refines};

fn atom(weights: &[(u32, i64)], bound: i64) -> Atom {
    Atom { weights: weights.to_vec(), bound }
}

type Stated<'a> = (&'a [u32], &'a [(u32, u32)]);

/// One step of facts, each with its hints.
fn facts(facts: &[Stated]) -> Step {
    let hints = |hints: &[(u32, u32)]| BTreeMap::from_iter(hints.iter().copied());
    Step::Facts(facts.iter().map(|(clause, own)| (clause.to_vec(), hints(own))).collect())
}

fn identity(places: u32, transitions: u32) -> Inclusion {
    let (places, transitions) = ((0..places).collect(), (0..transitions).collect());
    Inclusion::Embedding(Embedding { places, transitions })
}

fn claim(left: &str, right: &str, semantics: Semantics, proof: Inclusion) -> Forgery {
    let [mut claim, mut other] = [left, right].map(|net| Forgery(certificate(refines(net, net))));
    *claim.net(1) = other.net(0).clone();
    claim.statement().semantics = semantics;
    *claim.evidence() = Evidence { proof: Proof::Holds(vec![proof]), safety: (None, None) };
    assert_accepted(&claim.0);
    claim
}

/// The net refines itself, and has this evidence of safety, which is checked first.
fn safe(net: &str, size: [u32; 2], atoms: Vec<Atom>, steps: Vec<Step>) -> Forgery {
    let mut claim = claim(net, net, Semantics::Traces, identity(size[0], size[1]));
    claim.evidence().safety.0 = Some(safety::Evidence::Facts(reachability::Proof { atoms, steps }));
    assert_accepted(&claim.0);
    claim
}

fn proof(forgery: &mut Forgery) -> &mut reachability::Proof {
    match forgery.evidence() {
        Evidence { safety: (Some(safety::Evidence::Facts(proof)), _), .. } => proof,
        Evidence { proof: Proof::Holds(proofs), .. } => match &mut proofs[0] {
            Inclusion::Extension(proof) => &mut proof.facts,
            Inclusion::Sequential(proof) => &mut proof.facts,
            _ => unreachable!(),
        },
        _ => unreachable!(),
    }
}

impl Forgery {
    #[track_caller]
    fn refuses(&self, rule: &str, number: usize, step: Step) {
        self.breaks(rule, |f| proof(f).steps[number] = step);
    }
}

const CYCLE: &str = "places p q\ninitial p\nfinal p\nta a : p -> q\ntb b : q -> p\n";

/// The nodes: `p + q <= 1`, the formula, `p >= 2`, `q >= 2`.
fn cycle() -> Forgery {
    let steps = vec![
        facts(&[(&[0], &[])]),
        Step::Sum(vec![(0, 1), (4, 1)]),
        Step::Sum(vec![(0, 1), (6, 1)]),
        Step::Any(1, vec![2, 3]),
        Step::Chain(vec![3], vec![0, 1, 2, 3]),
    ];
    safe(CYCLE, [2, 2], vec![atom(&[(0, 1), (1, 1)], 1)], steps)
}

#[test]
fn false_sums() {
    let valid = cycle();
    valid.refuses("facts-sum", 1, Step::Sum(vec![]));
    valid.refuses("facts-sum", 1, Step::Sum(vec![(0, 2), (4, 1)]));
    valid.refuses("facts-sum", 1, Step::Sum(vec![(0, 1), (4, 2)]));
    valid.refuses("facts-sum", 1, Step::Sum(vec![(0, 1), (5, 1)]));
    valid.refuses("facts-atom", 1, Step::Sum(vec![(0, 1), (4, 1), (2, 0)]));
    valid.refuses("index", 1, Step::Sum(vec![(0, 1), (4, 1), (8, 0)]));
}

#[test]
fn no_sum_wraps_round() {
    let with = |weight, bound, terms: Vec<(u32, u64)>| {
        move |f: &mut Forgery| {
            *proof(f) = reachability::Proof {
                atoms: vec![atom(&[(0, weight)], bound)],
                steps: vec![Step::Sum(terms)],
            }
        }
    };
    cycle().breaks("limit", with(1, i64::MAX, vec![(0, u64::MAX); 2]));
    cycle().breaks("limit", with(-i64::MAX, -1, vec![(0, u64::MAX); 2]));
    cycle().breaks("limit", with(i64::MIN, 0, vec![(1, 1)]));
}

#[test]
fn false_chains_and_ends() {
    let valid = cycle();
    valid.refuses("facts-chain", 4, Step::Chain(vec![3], vec![0, 1, 2]));
    valid.refuses("facts-chain", 4, Step::Chain(vec![3], vec![1, 0, 2, 3]));
    valid.refuses("facts-chain", 4, Step::Chain(vec![], vec![0, 1, 2, 3]));
    valid.refuses("index", 4, Step::Chain(vec![3], vec![4]));
    valid.refuses("index", 4, Step::Chain(vec![3, 8], vec![0, 1, 2, 3]));
    valid.refuses("facts-end", 4, Step::Chain(vec![3, 4], vec![0, 1, 2, 3]));
    valid.breaks("facts-end", |f| proof(f).steps.pop());
    valid.breaks("facts-end", |f| proof(f).steps.clear());
    // What one chain has assumed is gone in the next.
    valid.breaks("facts-chain", |f| proof(f).steps.push(Step::Chain(vec![3], vec![3])));
}

#[test]
fn false_parts() {
    let valid = cycle();
    valid.refuses("facts-part", 3, Step::Any(1, vec![2]));
    valid.refuses("facts-part", 3, Step::Any(1, vec![2, 2]));
    valid.refuses("facts-part", 3, Step::Any(2, vec![]));
    valid.refuses("facts-part", 3, Step::All(1, 0, 2));
    valid.refuses("index", 3, Step::Any(1, vec![2, 4]));
    let valid = sequential();
    valid.refuses("facts-part", 1, Step::All(2, 0, 5));
    valid.refuses("facts-part", 1, Step::Any(2, vec![3]));
    valid.refuses("index", 1, Step::All(2, 1, 3));
}

#[test]
fn false_invariants() {
    let valid = cycle();
    valid.breaks("facts-start", |f| f.net(0).initial.push((1, 1)));
    valid.breaks("facts-step", |f| f.net(0).transitions[0].outputs[0].1 = 2);
    valid.breaks("facts-step", |f| f.net(0).transitions[1].inputs.clear());
    valid.breaks("facts-step", |f| proof(f).atoms[0].weights.push((1, 1)));
    valid.refuses("facts-start", 0, facts(&[(&[], &[])]));
    valid.refuses("facts-atom", 0, facts(&[(&[0, 3], &[])]));
}

/// The cycle's proof with further nodes and, after its first clause, further facts.
fn with_facts(net: &str, transitions: u32, atoms: &[Atom], more: Step) -> Forgery {
    let (root, Step::Facts(listed)) = (1 + atoms.len() as u32, &more) else { unreachable!() };
    let next = 1 + listed.len() as u32;
    let steps = vec![
        facts(&[(&[0], &[])]),
        more,
        Step::Sum(vec![(0, 1), (2 * root + 2, 1)]),
        Step::Sum(vec![(0, 1), (2 * root + 4, 1)]),
        Step::Any(root, vec![root + 1, root + 2]),
        Step::Chain(vec![2 * root + 1], vec![0, next, next + 1, next + 2]),
    ];
    safe(net, [2, transitions], [&[atom(&[(0, 1), (1, 1)], 1)], atoms].concat(), steps)
}

#[test]
fn false_traps() {
    let net = format!("{CYCLE}tc c : p q -> q\n");
    let valid = with_facts(&net, 3, &[atom(&[(0, -1), (1, -1)], -1)], facts(&[(&[2], &[])]));
    valid.breaks("facts-step", |f| f.net(0).transitions[2].outputs.clear());
    // Other tokens may weigh against those that a transition puts.
    let net = "places p q\ninitial p\nfinal p\nta a : p -> q\n";
    let valid = with_facts(net, 1, &[atom(&[(0, -1), (1, -1)], -1)], facts(&[(&[2], &[])]));
    valid.breaks("facts-step", |f| proof(f).atoms[1] = atom(&[(0, -2), (1, 1)], 1));
}

#[test]
fn false_excuses() {
    // `q <= 0`, as the transition that adds to `q` needs a token there.
    let net = "places p q\ninitial p\nfinal p\nta a : p q -> 2*q\n";
    let atoms = [atom(&[(1, 1)], 0), atom(&[(0, 1)], 1)];
    let valid = with_facts(net, 1, &atoms, facts(&[(&[2], &[(0, 1)])]));
    valid.refuses("facts-step", 1, facts(&[(&[2], &[(1, 1)])]));
    valid.refuses("index", 1, facts(&[(&[2], &[(0, 2)])]));
    valid.refuses("facts-hint", 1, facts(&[(&[2], &[(0, 2)]), (&[2, 4], &[(0, 1)])]));
    valid.breaks("facts-hint", |f| proof(f).atoms[1].bound = 1);

    // `q <= 1`, as `q <= 0` before the step, if it is enabled.
    let net = "places p q\ninitial p\nfinal p\nta a : p -> q\n";
    let atoms = [atom(&[(1, 1)], 1), atom(&[(1, 1)], 0), atom(&[(0, 1)], 0)];
    let mut valid = with_facts(net, 1, &atoms, facts(&[]));
    // Clauses 1 and 2 derive `q <= 0 or p <= 0` from the invariant.
    let exclusive = [Step::Sum(vec![(0, 1), (5, 1), (7, 1)]), Step::Chain(vec![4, 6], vec![0, 1])];
    proof(&mut valid)
        .steps
        .splice(1..2, exclusive.into_iter().chain([facts(&[(&[2], &[(0, 2)])])]));
    *proof(&mut valid).steps.last_mut().unwrap() = Step::Chain(vec![9], vec![0, 4, 5, 6]);
    assert_accepted(&valid.0);
    valid.breaks("facts-hint", |f| proof(f).atoms[1].bound = 0);
    valid.breaks("facts-hint", |f| proof(f).atoms[1].weights[0].1 = 2);
}

/// The nodes: `p + q <= 1`, the formula, and then `p >= 2`, `p >= 1` with `q >= 1`, and `q >= 2`,
/// each under a conjunction.
fn sequential() -> Forgery {
    let steps = vec![
        facts(&[(&[0], &[])]),
        Step::All(2, 0, 3),
        Step::Sum(vec![(0, 1), (6, 1)]),
        Step::All(4, 0, 5),
        Step::All(4, 1, 6),
        Step::Sum(vec![(0, 1), (10, 1), (12, 1)]),
        Step::Chain(vec![9], vec![0, 3, 4, 5]),
        Step::All(7, 0, 8),
        Step::Sum(vec![(0, 1), (16, 1)]),
        Step::Any(1, vec![2, 4, 7]),
        Step::Chain(vec![3], vec![0, 2, 1, 6, 8, 7, 9]),
    ];
    let facts = reachability::Proof { atoms: vec![atom(&[(0, 1), (1, 1)], 1)], steps };
    let proof = Inclusion::Sequential(Box::new(Sequential { facts, proof: identity(2, 2) }));
    claim(CYCLE, CYCLE, Semantics::Refinement, proof)
}

#[test]
fn false_sequences() {
    let valid = sequential();
    valid.breaks("semantics", |f| f.statement().semantics = Semantics::Pomsets);
    valid.breaks("embedding-label", |f| f.net(1).transitions[0].label = None);
    valid.breaks("facts-start", |f| f.net(0).initial[0].1 = 2);
    valid.breaks("facts-part", |f| {
        let mut more = f.net(0).transitions[0].clone();
        more.name = "more".into();
        f.net(0).transitions.push(more);
    });
}

#[test]
fn false_extensions() {
    // The search's proof that two tokens on a cycle never leave a counter empty.
    let left = CYCLE.replace("initial p\nfinal p", "initial 2*p\nfinal 2*p");
    let query = refines(&left, "initial\nfinal\nta a : -> r\ntb b : r ->\n");
    let mut valid = Forgery(by("facts", query.semantics(Semantics::Traces)).unwrap());
    let Inclusion::Via(via) = valid.inclusions().remove(0) else { unreachable!() };
    *valid.net(1) = via.net;
    *valid.evidence() = Evidence { proof: Proof::Holds(vec![via.first]), safety: (None, None) };
    assert_accepted(&valid.0);

    fn copies(forgery: &mut Forgery) -> &mut Vec<Vec<u32>> {
        let Inclusion::Extension(proof) = &mut forgery.inclusions()[0] else { unreachable!() };
        &mut proof.copies
    }
    valid.breaks("semantics", |f| f.statement().semantics = Semantics::Refinement);
    valid.breaks("extension-start", |f| f.net(0).initial[0].1 = 3);
    valid.breaks("extension-copy", |f| copies(f).pop());
    valid.breaks("extension-copy", |f| copies(f)[0].push(1));
    valid.breaks("extension-copy", |f| f.net(0).transitions[0].label = None);
    valid.breaks("extension-copy", |f| f.net(0).transitions[0].inputs.clear());
    valid.breaks("extension-copy", |f| f.net(0).transitions[0].outputs[0].1 = 2);
    valid.breaks("index", |f| copies(f)[0].push(2));
    // Each of these nets is held back, and the proof fails wherever it first notices.
    let blocks: [fn(&mut Forgery); 4] = [
        |f| f.net(1).transitions[0].outputs.truncate(1),
        |f| f.net(1).transitions[1].inputs[1].1 = 2,
        |f| f.net(1).finals[0].push((2, 1)),
        |f| f.net(0).finals.push(vec![(1, 2)]),
    ];
    for block in blocks {
        let mut forged = valid.clone();
        block(&mut forged);
        assert!(rejection(&forged.0.encode()).rule().starts_with("facts-"));
    }
}
