//! Verdicts agree with the [`oracle`](crate::oracle) and with recorded ones.

use pomcert::Query;
use proptest::prelude::*;
use serde_json::Value;

use crate::oracle::{Lts, TAU, related_nets, related_systems, terms};
use crate::support::{seeded, shared};
use crate::{SEMANTICS, holds, model, refines};

#[test]
fn the_recorded_verdicts_agree() {
    let Some(path) = shared("cases/failures.jsonl") else { return };
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [left, right] = ["left", "right"].map(|side| case[side].as_str().unwrap());
        for semantics in SEMANTICS {
            assert_eq!(
                holds(refines(left, right, semantics)),
                case["holds"][semantics],
                "{semantics}: {line}"
            );
        }
    }
}

#[test]
fn a_choice_is_resolved_by_its_first_action() {
    for (left, right, expected) in [
        ("a; (b + c)", "a; b + a; c", true),
        ("a; b + a; c", "a; (b + c)", false),
        ("a", "a + b", false),
        ("a + (b || c)", "a + b; c + c; b", true),
        ("(1 + a); b", "b + a; b", true),
        ("(a*)*", "a*", true),
        ("a{2}; b^+", "a; a; b; b*", true),
        ("a; 0", "a", false),
        ("X('a', +('b', 'c'))", "a + b; c + c; b", true),
    ] {
        for semantics in &SEMANTICS[1..] {
            assert_eq!(holds(refines(left, right, semantics)), expected, "{left} in {right}");
        }
    }
}

#[test]
fn a_long_silent_path_and_a_long_silent_cycle_are_reduced() {
    let path =
        Lts((0..20_000).flat_map(|state| [(state, TAU, state + 1), (state + 1, 'a', 0)]).collect());
    let cycle = Lts([&path.0[..], &[(20_000, TAU, 0)]].concat());
    let small = "des (0, 1, 1)\n(0, a, 0)\n";
    assert!(holds(refines(small, &path.aut(), "failures-divergences")));
    assert!(holds(refines(&cycle.aut(), small, "failures")));
    assert!(!holds(refines(&cycle.aut(), small, "failures-divergences")));
}

fn hiding(relation: &str, left: &str, right: &str, semantics: &str) -> bool {
    let (claim, left, right) =
        (format!("{relation} l r --hide h --semantics {semantics}"), model(left), model(right));
    holds(Query::parse(&claim, &[("l", &left), ("r", &right)]).unwrap())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn systems_agree((left, right) in related_systems()) {
        for semantics in SEMANTICS {
            prop_assert_eq!(holds(refines(&left.aut(), &right.aut(), semantics)), left.refines(&right, semantics));
        }
    }

    #[test]
    fn nets_with_several_tokens_agree((left, right) in related_nets()) {
        for semantics in &SEMANTICS[1..] {
            for (left, right) in [(&left, &right), (&right, &left)] {
                prop_assert_eq!(holds(refines(&left.text(), &right.text(), semantics)), left.lts().refines(&right.lts(), semantics));
            }
        }
    }

    #[test]
    fn expressions_agree(left in terms(), right in terms()) {
        for semantics in &SEMANTICS[1..] {
            prop_assert_eq!(hiding("refines", &left.text(), &right.text(), semantics), left.lts().refines(&right.lts(), semantics));
        }
    }

    #[test]
    fn expressions_and_trees_are_their_derivatives(term in terms()) {
        for text in [term.text()].into_iter().chain(term.tree().map(|tree| format!("->({tree}, tau)"))) {
            for semantics in &SEMANTICS[1..] {
                prop_assert!(hiding("equivalent", &text, &term.machine(), semantics), "{text}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// The fault lies too deep for the first search, so the quotients find it.
    #[test]
    fn large_systems_agree((left, right) in related_systems()) {
        let [far_left, far_right] = [&left, &right].map(|system| system.delayed(1_500).aut());
        for semantics in SEMANTICS {
            prop_assert_eq!(holds(refines(&far_left, &far_right, semantics)), left.refines(&right, semantics));
        }
    }
}
