//! One forgery or more for each rule of `spec/failures.md`. Each has a correct digest.

use pomcert::{Query, Semantics, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement;
use pomcert_kernel::refinement::failures::{Counterexample, Evidence, Inclusion, Pairs};
use pomcert_kernel::refinement::{self, Relation};
use pomcert_theories::failures::Statement;
use proptest::prelude::*;

use crate::oracle::{Lts, TAU, related_systems};
use crate::support::{assert_accepted, assert_rejected, is_accepted, seeded};
use crate::{SEMANTICS, refines};

/// Steps such as `0a1`, with `t` for a silent one.
pub fn aut(steps: &str) -> String {
    let step = |text: &str| {
        let [from, event, to] = text.as_bytes() else { panic!() };
        (
            usize::from(from - b'0'),
            if *event == b't' { TAU } else { *event as char },
            usize::from(to - b'0'),
        )
    };
    Lts(steps.split_whitespace().map(step).collect()).aut()
}

#[derive(Clone)]
pub struct Forgery(pub Certificate);

impl Forgery {
    pub fn new(query: Query) -> Self {
        let certificate =
            Certificate::decode(query.decide().unwrap().certificate().unwrap()).unwrap();
        assert_accepted(&certificate);
        Self(certificate)
    }

    fn of(left: &str, right: &str, semantics: &str) -> Self {
        Self::new(refines(&aut(left), &aut(right), semantics))
    }

    pub fn statement(&mut self) -> &mut Statement {
        let statement::Statement::Failures(statement) = &mut self.0.statement else { panic!() };
        statement
    }

    pub fn inclusion(&mut self) -> &mut Inclusion {
        let statement::Evidence::Failures(evidence) = &mut self.0.evidence else { panic!() };
        let Evidence::Holds(proofs) = &mut **evidence else { panic!() };
        &mut proofs[0]
    }

    fn pairs(&mut self) -> &mut Pairs {
        let Inclusion::Pairs(pairs) = self.inclusion() else { panic!() };
        pairs
    }

    fn run(&mut self) -> &mut Counterexample {
        let statement::Evidence::Failures(evidence) = &mut self.0.evidence else { panic!() };
        let Evidence::Fails(found) = &mut **evidence else { panic!() };
        found
    }

    #[track_caller]
    pub fn breaks(&self, rule: &str, change: impl FnOnce(&mut Self)) {
        let mut forgery = self.clone();
        change(&mut forgery);
        assert_rejected(&forgery.0, rule);
    }

    /// The same evidence for another claim.
    #[track_caller]
    fn is_not_for(&self, left: &str, right: &str, semantics: &str, rule: &str) {
        self.breaks(rule, |forgery| {
            forgery.0.statement = Self::of(left, right, semantics).0.statement
        });
    }
}

const DIVERGENCES: &str = "failures-divergences";

#[test]
fn the_evidence_must_be_for_the_claim() {
    let (holds, fails) =
        (Forgery::of("0a1", "0a1", "failures"), Forgery::of("0a1", "0b1", "failures"));
    holds.breaks("verdict", |f| f.0.verdict = Verdict::Fails);
    fails.breaks("verdict", |f| f.0.verdict = Verdict::Holds);
    holds.breaks("directions", |f| f.statement().relation = Relation::Equivalent);
    fails.breaks("directions", |f| f.run().reversed = true);
    holds.is_not_for("0a1", "0a1", "traces", "kind");
    Forgery::of("0a1", "0a1 0b1", "traces").is_not_for("0a1", "0a1 0b1", "failures", "kind");
}

#[test]
fn a_quotient_keeps_all_behaviour() {
    let honest = Forgery::of("0a1 1t2 2b0", "0a1 1b0", "failures");
    honest.breaks("classes", |f| f.pairs().left.ranks.push(0));
    honest.breaks("classes", |f| f.pairs().left = Default::default());
    honest.breaks("classes", |f| f.pairs().right.classes[1] = 2);
    honest.is_not_for("0a1 1t2 2b3", "0a1 1b0", "failures", "classes");
    honest.breaks("class-edges", |f| f.pairs().right.classes = vec![0, 0]);
    // Without its rank the silent step would be a loop of the class, which state 2 lacks.
    honest.breaks("class-edges", |f| f.pairs().left.ranks = vec![0; 3]);
    honest.breaks("class-order", |f| f.pairs().left.classes = vec![0, 1, 2]);
}

#[test]
fn a_class_that_a_set_repeats_counts_once() {
    let mut honest = Forgery::of("0a1 1b0", "0a1 1b0", "failures");
    honest.pairs().sets.iter_mut().for_each(|set| *set = set.repeat(50_000));
    assert_accepted(&honest.0);
}

#[test]
fn pairs_answer_every_edge() {
    let honest = Forgery::of("0a1 1b0", "0a1 1b0", "failures");
    honest.breaks("index", |f| f.pairs().nodes.clear());
    honest.breaks("index", |f| f.pairs().nodes[0].2[0] = 2);
    honest.breaks("index", |f| f.pairs().nodes.push((2, 0, vec![])));
    honest.breaks("pair-start", |f| f.pairs().nodes[0].0 = 1);
    honest.breaks("pair-set", |f| f.pairs().sets[1].clear());
    honest.breaks("pair-set", |f| f.pairs().sets[1].push(2));
    honest.breaks("pair-reach", |f| f.pairs().sets[0].push(1));
    honest.breaks("pair-reach", |f| f.pairs().sets[1].push(0));
    honest.breaks("pair-edges", |f| f.pairs().nodes[0].2.clear());
    honest.breaks("pair-edges", |f| f.pairs().nodes[0].2[0] = 0);
    honest.is_not_for("0a1 1b0", "0a1 1b0 1c0", "failures", "pair-refusal");
    honest.is_not_for("0a1 1b0", "0a1 1b0 1t1", "failures", "pair-refusal");
    Forgery::of("0a0 0t0", "0a0", "failures").is_not_for(
        "0a0 0t0",
        "0a0",
        DIVERGENCES,
        "pair-divergence",
    );
    Forgery::of("0a0", "0t0", DIVERGENCES).is_not_for("0a0", "0t0", "failures", "pair-refusal");
}

#[test]
fn pairs_prove_no_order_and_no_finishing() {
    let left = Lts(vec![(0, TAU, 1), (1, 'a', 2)]).delayed(200).aut();
    let honest = Forgery::new(refines(&left, &Lts(vec![(0, 'a', 0)]).delayed(200).aut(), "traces"));
    let statement::Evidence::Refinement(evidence) = &honest.0.evidence else { panic!() };
    let refinement::Proof::Holds(proofs) = &evidence.proof else { panic!() };
    assert!(matches!(proofs[..], [refinement::Inclusion::Pairs(_)]));
    for (semantics, prefixes) in [(Semantics::Pomsets, true), (Semantics::Traces, false)] {
        honest.breaks("semantics", |forgery| {
            let statement::Statement::Refinement(claim) = &mut forgery.0.statement else {
                panic!()
            };
            (claim.semantics, claim.prefixes) = (semantics, prefixes);
            claim.left.options.finals = vec![vec![("s0".into(), 1)]];
            claim.right.options.finals = vec![vec![("s1".into(), 1)]];
        });
    }
    honest.breaks("semantics", |forgery| {
        let statement::Statement::Refinement(claim) = &mut forgery.0.statement else { panic!() };
        claim.semantics = Semantics::Refinement;
        claim.left.options.initial = Some(vec![("s0".into(), 2)]);
    });
}

#[test]
fn a_refusal_does_not_refute_traces() {
    let [left, right] = ['a', 'b'].map(|event| Lts(vec![(0, event, 1)]).delayed(200).aut());
    let honest = Forgery::new(refines(&left, &right, "traces"));
    for (rule, last) in [("run-unmatched", None), ("run-enabled", Some(0))] {
        honest.breaks(rule, |forgery| {
            let statement::Evidence::Refinement(evidence) = &mut forgery.0.evidence else {
                panic!()
            };
            let refinement::Proof::Fails(found) = &mut evidence.proof else { panic!() };
            found.run.pop();
            found.run.extend(last);
        });
    }
}

#[test]
fn a_run_must_show_a_fault() {
    let refusal = Forgery::of("0a1", "0a1 1b1", "failures");
    refusal.breaks("run-enabled", |f| f.run().run.push(0));
    refusal.breaks("run-enabled", |f| f.run().run.push(1));
    refusal.breaks("run-refusal", |f| f.run().run.clear());
    refusal.is_not_for("0a1 1t2", "0a1 1b1", "failures", "run-stable");
    refusal.is_not_for("0a1", "0a1 1b1 1t2", "failures", "run-refusal");
    refusal.is_not_for("0a1", "0a1 1b1 1t2 2t1", DIVERGENCES, "run-chaos");
    refusal.is_not_for("0a1", "0a1 1b1 0t2 2t2", DIVERGENCES, "run-chaos");

    let divergence = Forgery::of("0t1 1t0", "", DIVERGENCES);
    divergence.breaks("run-cycle", |f| f.statement().divergences = false);
    divergence.breaks("run-cycle", |f| f.run().cycle.truncate(1));
    divergence.is_not_for("0t1 1a0", "0a0", DIVERGENCES, "run-cycle");
    divergence.is_not_for("0t1 1t0", "0t0", DIVERGENCES, "run-chaos");
}

proptest! {
    #![proptest_config(seeded(60))]

    /// The evidence stays, and one step of a model gets another event or target.
    #[test]
    fn evidence_for_a_changed_claim_is_accepted_only_if_it_is_right(
        (left, right) in related_systems(),
        changes in prop::collection::vec((any::<bool>(), any::<prop::sample::Index>(), 0..10usize), 6),
    ) {
        let evidence = [1, 2].map(|level| Forgery::new(refines(&left.aut(), &right.aut(), SEMANTICS[level])).0);
        for (side, position, value) in changes {
            let mut systems = [left.clone(), right.clone()];
            let step = position.get_mut(&mut systems[usize::from(side)].0);
            match value {
                0..7 => step.2 = value,
                _ => step.1 = [TAU, 'a', 'b'][value - 7],
            }
            for semantics in &SEMANTICS[1..] {
                let statement = Forgery::new(refines(&systems[0].aut(), &systems[1].aut(), semantics)).0.statement;
                for honest in &evidence {
                    let forged = Certificate { statement: statement.clone(), ..honest.clone() };
                    let is_right = systems[0].refines(&systems[1], semantics) == (forged.verdict == Verdict::Holds);
                    prop_assert!(!is_accepted(&forged.encode()) || is_right);
                }
            }
        }
    }
}
