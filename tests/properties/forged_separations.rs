//! Each rule for separability, broken alone.

use pomcert_check::Verdict::{Fails, Holds};
use pomcert_theories::property::separation::Evidence::{self, *};
use pomcert_theories::property::separation::strong;
use pomcert_theories::property::separation::weak::Entry;
use pomcert_theories::property::{self, Property, Separability, nets};

use crate::{Model, Proof, altered};

/// Separable, but not by taking turns.
const LOOP: &str = "initial p/a a : p -> q/c c : q -> q";

fn forged(proof: &Proof, evidence: Evidence) -> Proof {
    let verdict = if matches!(evidence, Inseparable(_)) { Fails } else { Holds };
    Proof { verdict, ..proof.with(property::Evidence::Separation(evidence)) }
}

#[test]
fn one_run() {
    let strong = Model::net(LOOP).proof("separable --copies 2 --run a,c,c");
    let weak = Model::net(LOOP).proof("separable --copies 2 --run a,c,c --weak");
    forged(&strong, Dealt(vec![0, 0])).breaks("deal");
    forged(&strong, Dealt(vec![2, 2, 2])).breaks("deal");
    forged(&strong, Dealt(vec![0, 0, 1])).breaks("firable");
    forged(&strong, Shares(vec![vec![0, 1, 1]])).breaks("relevance");
    forged(&weak, Shares(vec![vec![0, 1]])).breaks("shares-add-up");
    forged(&weak, Shares(vec![vec![0, 1], vec![1]])).breaks("firable");
    forged(&weak, Shares(vec![vec![0, 1, 1], vec![], vec![]])).breaks("shares");
    forged(&strong, Inseparable(vec![0, 0])).breaks("same-run");
    forged(&weak, Inseparable(vec![0, 1])).breaks("same-run");
    for proof in [&strong, &weak] {
        forged(proof, Inseparable(vec![0, 1, 1])).breaks("inseparable");
    }
    for (run, copies) in [("c", 2), ("missing", 2), ("a", 0)] {
        let claim =
            Separability { run: Some(vec![run.into()]), weak: false, copies, divide: false };
        strong.claiming(Holds, Property::Separable(claim)).breaks("subject");
    }
}

#[test]
fn shortcuts_for_every_run() {
    let model = Model::example("separability/alternating.pnet");
    let proof = model.proof("separable --copies 2");
    forged(&proof, OneCopy).breaks("relevance");
    forged(&proof, Inseparable(vec![1])).breaks("firable");
    for (claim, rule) in [("pbrp", "states-root"), ("reversible --scale 2", "persistent")] {
        let property::Evidence::Net(nets::Evidence::Returning(ranked)) =
            model.proof(claim).evidence
        else {
            panic!()
        };
        forged(&proof, Pbrp(ranked)).breaks(rule);
    }
}

#[test]
fn families() {
    let proof = Model::net(LOOP).proof("separable --copies 2");
    let property::Evidence::Separation(Family(family)) = &proof.evidence else { panic!() };
    let with = |change: fn(&mut strong::Family)| forged(&proof, Family(altered(family, change)));
    with(|family| family.members.clear()).breaks("family-start");
    with(|family| family.members[0].0[0].push(0)).breaks("family-start");
    with(|family| family.members[1].0.clear()).breaks("family-nonempty");
    with(|family| family.members[1].1.truncate(1)).breaks("family-edges");
    with(|family| family.members[0].1[0] = 0).breaks("family-step");
    with(|family| family.members[0].1[0] = 9).breaks("index");
    with(|family| family.members[1].0[0][0] = 9).breaks("index");
    with(|family| family.markings[1][0].0 = 9).breaks("index");
}

#[test]
fn ledgers() {
    let model = Model::net("initial p/a a : p -> q/b b : q -> p");
    let (strong, weak) =
        (model.proof("separable --copies 1"), model.proof("separable --copies 1 --weak"));
    let ledger = vec![
        Entry { next: vec![(1, vec![])], shares: vec![] },
        Entry { next: vec![(0, vec![0, 1])], shares: vec![vec![0]] },
    ];
    let with = |change: fn(&mut Vec<Entry>)| forged(&weak, Ledger(altered(&ledger, change)));
    // Only the verdict is wrong here, so the ledger itself is sound.
    Proof { verdict: Fails, ..with(|_| {}) }.breaks("conclusion");
    forged(&strong, Ledger(ledger.clone())).breaks("relevance");
    with(|ledger| ledger.reverse()).breaks("ledger-start");
    with(|ledger| ledger[1].next.clear()).breaks("ledger-edges");
    with(|ledger| ledger[0].next[0] = (0, vec![0])).breaks("ledger-cycle");
    with(|ledger| ledger[1].next[0] = (0, vec![])).breaks("ledger-step");
    with(|ledger| ledger[1].shares[0][0] = 2).breaks("ledger-step");
    with(|ledger| ledger[0].next[0].0 = 9).breaks("index");
}
