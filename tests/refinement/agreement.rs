//! The engine, with each short cut on and off, against the two oracles.

use pomcert::{Query, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement::Evidence;
use pomcert_kernel::refinement::Proof;
use proptest::prelude::*;

use crate::generators::{any_pair, expression_pair, net_pair};
use crate::oracles::{Net, enumeration, paper};
use crate::support::seeded;
use crate::{SEMANTICS, certificate, holds, model, refines};

const SIZE: usize = 4;

/// The number of actions in the counterexample, if there is one.
fn counterexample_size(certificate: &Certificate) -> Option<usize> {
    let Evidence::Refinement(evidence) = &certificate.evidence else { unreachable!() };
    let Proof::Fails(found) = &evidence.proof else { return None };
    let net = certificate.statement.models()[0].1.net().unwrap();
    Some(found.run.iter().filter(|&&t| net.transitions[t as usize].label.is_some()).count())
}

/// What the engine and the paper's algorithm say.
fn engine_and_paper(left: &str, right: &str) -> (bool, Option<bool>) {
    let certificate = certificate(refines(left, right).techniques(false, true, true));
    let models = certificate.statement.models();
    let nets = [0, 1].map(|side| Net::of(&models[side].1.source));
    (certificate.verdict == Verdict::Holds, paper::included(&nets[0], &nets[1], None))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn verdicts_match_enumeration_with_any_techniques(
        (left, right) in any_pair(),
        semantics in prop::sample::select(&SEMANTICS[..]),
        prefixes: bool,
    ) {
        let query = refines(&left, &right).semantics(semantics).prefixes(prefixes);
        let certificate = certificate(query.clone());
        let models = certificate.statement.models();
        let included = |size| enumeration::included(&models[0].1.source, &models[1].1.source, semantics, prefixes, size);
        match counterexample_size(&certificate) {
            None => prop_assert!(included(SIZE)),
            Some(size) => prop_assert!(size > SIZE + 1 || !included(size.max(1))),
        }
        for bits in 0..8 {
            let query = query.clone().techniques(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0);
            prop_assert_eq!(holds(query), certificate.verdict == Verdict::Holds, "techniques {:03b}", bits);
        }
    }

    #[test]
    fn no_run_with_fewer_actions_than_a_shortest_one_fails(
        (left, right) in any_pair(),
        semantics in prop::sample::select(&SEMANTICS[..]),
        prefixes: bool,
    ) {
        let outcome = refines(&left, &right).semantics(semantics).prefixes(prefixes).decide().unwrap();
        let certificate = Certificate::decode(outcome.certificate().unwrap()).unwrap();
        if let Some(size @ 2..=SIZE) = counterexample_size(&certificate) {
            let models = certificate.statement.models();
            prop_assert!(outcome.explanation().ends_with("the run is a shortest one"));
            prop_assert!(enumeration::included(&models[0].1.source, &models[1].1.source, semantics, prefixes, size - 1));
        }
    }

    #[test]
    fn expressions_and_automata_match_the_paper((left, right) in prop_oneof![expression_pair(), net_pair(1, true)]) {
        let (engine, paper) = engine_and_paper(&left, &right);
        prop_assert_eq!(Some(engine), paper);
    }

    /// Runs of these nets need not be series-parallel, where the paper is sound but not complete.
    #[test]
    fn what_the_paper_proves_of_nets_holds((left, right) in net_pair(3, true)) {
        let (engine, paper) = engine_and_paper(&left, &right);
        prop_assert!(engine || paper == Some(false));
    }

    #[test]
    fn equivalence_is_both_directions((left, right) in any_pair(), prefixes: bool) {
        let both = Query::equivalent(&model(&left), &model(&right)).prefixes(prefixes);
        let each = [(&left, &right), (&right, &left)].map(|(a, b)| holds(refines(a, b).prefixes(prefixes)));
        prop_assert_eq!(holds(both), each[0] && each[1]);
    }
}

#[test]
fn a_run_that_is_not_series_parallel_is_beyond_the_paper_only() {
    let crossed = "initial s\nfinal e\nfork tau : s -> x y\nta a : x -> xa\ntb b : y -> yb\n\
        sa tau : xa -> ac ad\nsb tau : yb -> bc bd\njc tau : ac bc -> c0\njd tau : ad bd -> d0\n\
        tc c : c0 -> c1\ntd d : d0 -> d1\njoin tau : c1 d1 -> e\n";
    assert!(engine_and_paper(crossed, "(a || b); (c || d)").0);
    let same = Query::equivalent(&model(crossed), &model("(a || b); (c || d)"));
    assert!(holds(same.semantics(pomcert::Semantics::Pomsets)));
}
