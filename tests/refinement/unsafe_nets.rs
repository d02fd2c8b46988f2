//! Nets with weights, several tokens on a place and transitions without inputs.

use std::time::Duration;

use pomcert::{Model, Query, Semantics, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement::Evidence;
use pomcert_kernel::refinement::Proof;
use proptest::prelude::*;
use serde_json::Value;

use crate::generators::unsafe_pair;
use crate::oracles::enumeration::included_within;
use crate::support::{seeded, shared};
use crate::{SEMANTICS, certificate, holds, model, refines};

/// The oracle lists runs of so many actions, and on the left with so many tokens.
const SIZE: usize = 3;
const ROOM: usize = 5;

fn agrees_with_enumeration(
    certificate: &Certificate,
    semantics: Semantics,
    prefixes: bool,
) -> bool {
    let models = certificate.statement.models();
    let sides = [(&models[0].1.source, ROOM), (&models[1].1.source, ROOM + 4)];
    let included = |size| included_within(sides, semantics, prefixes, size);
    let Evidence::Refinement(evidence) = &certificate.evidence else { unreachable!() };
    let Proof::Fails(found) = &evidence.proof else { return included(SIZE) };
    let net = models[0].1.net().unwrap();
    let total = |bag: &[(u32, u32)]| bag.iter().map(|entry| entry.1 as usize).sum::<usize>();
    let (mut tokens, mut actions) = (total(&net.initial), 0);
    let is_listed = found.run.iter().map(|&t| &net.transitions[t as usize]).all(|t| {
        tokens = tokens + total(&t.outputs) - total(&t.inputs);
        actions += usize::from(t.label.is_some());
        tokens <= ROOM && actions <= SIZE
    });
    !is_listed || !included(actions)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn bounded_nets_match_enumeration_with_any_techniques(
        (left, right) in unsafe_pair(true),
        semantics in prop::sample::select(&SEMANTICS[..]),
        prefixes: bool,
    ) {
        let query = refines(&left, &right).semantics(semantics).prefixes(prefixes);
        let certificate = certificate(query.clone());
        prop_assert!(agrees_with_enumeration(&certificate, semantics, prefixes));
        for narrow in [false, true] {
            let query = query.clone().techniques(false, true, narrow);
            prop_assert_eq!(holds(query), certificate.verdict == Verdict::Holds);
        }
    }

    /// Some of these claims have no evidence, and the timeout only keeps those short.
    #[test]
    fn what_is_said_of_unbounded_nets_matches_enumeration(
        (left, right) in unsafe_pair(false),
        semantics in prop::sample::select(&SEMANTICS[..]),
        prefixes: bool,
    ) {
        let query = refines(&left, &right).semantics(semantics).prefixes(prefixes);
        let query = query.techniques(false, true, true).timeout(Duration::from_millis(100));
        if let Some(bytes) = query.decide().unwrap().certificate() {
            let certificate = Certificate::decode(bytes).unwrap();
            prop_assert!(agrees_with_enumeration(&certificate, semantics, prefixes));
        }
    }

    #[test]
    fn any_net_refines_itself_and_its_flower((net, _) in unsafe_pair(false), prefixes: bool) {
        let same = Query::equivalent(&model(&net), &model(&net)).semantics(Semantics::Pomsets);
        prop_assert!(holds(same.prefixes(prefixes)));
        prop_assert!(holds(refines(&net, "(a + b)*").semantics(Semantics::Traces).prefixes(prefixes)));
    }
}

/// The verdicts under `pomsets`, `refinement` and `traces`, found by visiting markings.
fn verdicts(left: &str, right: &str, prefixes: bool) -> [bool; 3] {
    let query = refines(left, right).prefixes(prefixes).techniques(false, true, true);
    SEMANTICS.map(|semantics| holds(query.clone().semantics(semantics)))
}

#[test]
fn a_firing_may_take_any_token() {
    let shared_place = "initial p q\nfinal q e\nta a : p -> q\ntb b : q -> e\n";
    assert_eq!(verdicts(shared_place, "a; b + (a || b)", false), [true; 3]);
    assert_eq!(verdicts("a; b + (a || b)", shared_place, false), [true; 3]);
    assert_eq!(verdicts(shared_place, "a || b", false), [false, true, true]);
    assert_eq!(verdicts(shared_place, "a; b + b; a", false), [false, false, true]);
}

#[test]
fn weights_join_and_sources_are_unordered() {
    let join = "initial 3*p\nfinal e\nta a : p -> q\ntb b : 3*q -> e\n";
    assert_eq!(verdicts(join, "(a || a || a); b", false), [true; 3]);
    assert_eq!(verdicts("a; a; a; b", join, false), [false, true, true]);
    let source = "initial\nfinal 2*p\nta a : -> p\n";
    assert_eq!(verdicts(source, "a || a", false), [true; 3]);
    assert_eq!(verdicts(source, "a; a", false), [false, false, true]);
}

#[test]
fn a_run_through_a_crowded_place_is_confirmed_with_real_tokens() {
    // Once `p` is crowded, an `a` seems to need no earlier one, which the right net cannot match.
    let doubling = "initial p\nta a : p -> 2*p\n";
    let query = refines(doubling, doubling).prefixes(true).techniques(false, true, true);
    let outcome = query.timeout(Duration::from_millis(500)).decide().unwrap();
    assert_ne!(outcome.verdict(), Some(pomcert::Verdict::Fails));
}

#[test]
fn a_thousand_tokens_are_counted() {
    let pool = "initial 1000*p\nfinal 1000*q\nta a : p -> q\n";
    let traces = |right| holds(refines(pool, right).semantics(Semantics::Traces));
    assert!(traces("a{1000}") && !traces("a{999}"));
    assert!(holds(refines("a{1000}", pool)) && !holds(refines("a{1001}", pool)));
    let vast = "initial 4294967295*p\nfinal 4294967295*q\nta a : p -> q\n";
    assert!(holds(refines(vast, vast).semantics(Semantics::Pomsets)));
}

#[test]
fn unbounded_nets_with_evidence() {
    let orders = "initial s\nfinal e\nta a : s -> s q\ntc c : s -> e\ntb b : e q -> e\n";
    // These need a crowded place, which `pomsets` does not allow.
    for semantics in [Semantics::Refinement, Semantics::Traces] {
        let query =
            |right| refines(orders, right).techniques(false, true, true).semantics(semantics);
        assert!(holds(query("a*; c; b*").prefixes(true)) && holds(query("c + a^+; c; b*")));
    }
    assert_eq!(verdicts(orders, "a*; c; (1 + b){20}", false), [false; 3]);
    let silent_pump = "initial s\nfinal e\nt tau : s -> s q\ntc c : s -> e\ntb b : e q -> e\n";
    assert_eq!(verdicts("c; b{5}", silent_pump, false), [true; 3]);
    assert_eq!(verdicts("c; b; c", silent_pump, false), [false; 3]);
    assert_eq!(verdicts("c || b", silent_pump, true), [false; 3]);
    let never_ends = "initial s\nfinal e\nta a : s -> s q\ntc c : s -> e q\ntb b : 2*q -> q\n";
    assert_eq!(verdicts(never_ends, "0", false), [true; 3]);
}

#[test]
fn a_pump_does_not_hide_the_way_to_the_end() {
    let net = "initial p 2*q\nfinal p 2*q 2*r\nt0 b : -> 2*r\nt1 a : -> r\nt2 a : -> p q\n\
        t3 tau : r -> p r\nt4 a : p r ->\n";
    let json = refines(net, net).decide().unwrap().json();
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["vacuous"], false, "{json}");
}

#[test]
fn unknown_names_the_pump() {
    let pairs = "initial s\nfinal s\nta a : s -> s q\ntb b : s q -> s\n";
    let doubled = "initial s\nfinal s\nta a : s -> s 2*q\ntb b : s 2*q -> s\n";
    let query =
        refines(pairs, doubled).techniques(false, false, false).semantics(Semantics::Pomsets);
    let outcome = query.timeout(Duration::from_millis(50)).decide().unwrap();
    let pump = "the left net is unbounded: repeating ta puts ever more tokens on q";
    assert!(outcome.verdict().is_none() && outcome.json().contains(pump), "{}", outcome.json());
}

/// Reads `../shared`, and skips without it.
#[test]
fn generated_pairs() {
    let Some(path) = shared("cases/unsafe.jsonl") else { return };
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let query = refines(case["left"].as_str().unwrap(), case["right"].as_str().unwrap());
        for (claim, expected) in case["holds"].as_object().unwrap() {
            let semantics = SEMANTICS.into_iter().find(|s| claim.starts_with(&s.to_string()));
            let query = query.clone().semantics(semantics.unwrap());
            assert_eq!(
                *expected,
                holds(query.prefixes(claim.ends_with("prefixes"))),
                "{claim} {line}"
            );
        }
    }
}

/// Reads `../shared`, and skips without it.
#[test]
fn mined_nets_against_the_inductive_one() {
    let Some(folder) = shared("models/mining") else { return };
    for log in ["running-example", "roadtraffic", "receipt", "sepsis", "bpic2020_permit_log"] {
        let open = |miner| Model::open(folder.join(format!("{log}-{miner}.pnml"))).unwrap();
        let inductive = open("im");
        for other in ["alpha", "heuristics", "imf"].map(open) {
            let traces = |a, b| holds(Query::refines(a, b).semantics(Semantics::Traces));
            // Whichever way it goes, `holds` has passed the answer through the checker.
            traces(&other, &inductive);
            // The inductive net replays its whole log, and on the real logs no other does.
            assert!(!traces(&inductive, &other) || log == "running-example", "{log}");
        }
    }
}
