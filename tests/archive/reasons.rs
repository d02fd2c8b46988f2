//! The sentence that comes first after `fails`, and the run below it.

use pomcert::{Model, Query};

use super::*;

fn explanation(claim: &str) -> String {
    Query::parse(claim, &[]).unwrap().decide().unwrap().explanation().into()
}

#[test]
fn the_reason_comes_first() {
    for (claim, reason) in [
        ("'a || b' 'a; b'", "the right needs `a` before `b`; the left allows them in either order"),
        ("'b; a' 'a; b'", "the right needs `a` before `b`; the left can do `b` first"),
        (
            "'b; a' 'a; b + b; a; c'",
            "for the actions of this run, the right needs `a` before `b`; the left can do `b` first",
        ),
        (
            "'a || b' 'a; b + b; a'",
            "the right allows these actions only with more order, such as `a` before `b`; the left can do the two concurrently",
        ),
        ("'a; x' 'a; b'", "the left can do `x`; the right has no such action"),
        ("b 'a; b + c'", "the left can start with `b`; the right expects `a` or `c`"),
        (
            "'a; a' 'a; (b + 1)'",
            "the left can do `a` after `a`; at that point the right expects `b` or the end",
        ),
        ("'a; a' a", "the left can do `a` after `a`; at that point the right can only finish"),
        (
            "'a; a' a --prefixes",
            "the left can do `a` after `a`; at that point the right can do nothing",
        ),
        (
            "'a; a; z' 'a; (b + c + d + e + z)'",
            "the left can do `a` after `a`; at that point the right expects one of 5 actions, such as `z`",
        ),
        (
            "a 'a; b*; (c || d)'",
            "the left can finish after `a`; at that point the right still needs `c` and `d`",
        ),
        (
            "a 'a; (b + c); d'",
            "the left can finish after `a`; at that point the right still needs `d`, among others",
        ),
        ("1 'b + c'", "the left can finish without any action; the right still needs `b` or `c`"),
        (
            "1 'b; c; d + e; f + (g + h + i){3}'",
            "the left can finish without any action; the right still needs at least 2 actions, such as `e`",
        ),
        (
            "a 'a; b; 0'",
            "the left can finish after `a`; at that point the right can no longer finish",
        ),
    ] {
        assert_eq!(
            explanation(&format!("refines {claim}")).lines().next(),
            Some(reason),
            "{claim}"
        );
    }
}

#[test]
fn a_long_run_is_folded_around_the_fault() {
    let steps =
        |range: std::ops::Range<u32>| range.map(|n| format!("step{n}; ")).collect::<String>();
    let (before, after) = (steps(1..21), steps(23..41));
    let claim = format!(
        "refines '{before}(check || ship); {after}done' '{before}check; ship; {after}done'"
    );
    let expected = "\
the right needs `check` before `ship`; the left allows them in either order
the run of the left has 41 actions:
   …  16 actions
  17  step17
  18  step18
  19  step19
  20  step20
> 21  ship
> 22  check  (waits for 20)
  23  step23  (waits for 21 and 22)
  24  step24
   …  17 actions
the run is a shortest one";
    assert_eq!(explanation(&claim), expected);
}

#[test]
fn models_go_by_the_shortest_name_that_tells_them_apart() {
    let reason = |left: &str, right: &str| {
        let [left, right] =
            [(left, "a"), (right, "b")].map(|(name, text)| Model::from_bytes(name, text).unwrap());
        let outcome = Query::equivalent(&left, &right).decide().unwrap();
        outcome.explanation().lines().next().unwrap().to_owned()
    };
    assert_eq!(reason("x/old.cka", "y/new.cka"), "old.cka can do `a`; new.cka has no such action");
    assert_eq!(reason("x/m.cka", "y/m.cka"), "x/m.cka can do `a`; y/m.cka has no such action");
    assert_eq!(reason("m.cka", "m.cka"), "the left can do `a`; the right has no such action");
}

#[test]
fn a_task_that_needs_several_tokens_says_so() {
    let task = diagram::element("task", "a", r#"startQuantity="2""#, "");
    let model = Model::from_bytes("d.bpmn", diagram::process("", "s>a>e", &[task])).unwrap();
    let outcome = Query::prove("sound", &model).unwrap().decide().unwrap();
    let reason =
        "d.bpmn gets stuck before any action: task `a` waits for 2 tokens to start, and has 1";
    assert_eq!(outcome.explanation(), reason);
}

#[test]
fn silent_steps_that_pile_up_tokens_leave_the_reason_precise() {
    let net = "initial p\nfinal e\nt tau : p -> p q\nu a : p -> r\nv tau : q r -> r\nw b : r -> e";
    let net = Model::from_bytes("pump.pnet", net).unwrap();
    for (left, reason) in [("a; a", "pump.pnet expects `b`"), ("a", "pump.pnet still needs `b`")] {
        let outcome = Query::refines(&Model::parse(left).unwrap(), &net).decide().unwrap();
        assert!(outcome.explanation().contains(reason), "{}", outcome.explanation());
    }
}

#[test]
fn the_fields_of_json_keep_the_order_of_the_certificate() {
    let object = json(&Scratch::new().pomcert(&["refines", "a || b", "a; b", "--json"]));
    assert_eq!(object["counterexample"]["events"], serde_json::json!(["a", "b"]));
    assert_eq!(object["counterexample"]["stuck_at_event"], 1);
}

#[test]
fn every_failure_between_small_models_has_a_precise_reason_and_a_page() {
    let texts = [
        "1",
        "a*",
        "a || b",
        "a; b + b; a",
        "(a; b)*",
        "a || a; b",
        "a; a || b",
        "(a + b){2}; 0 + b",
        "(a || b)^+",
    ];
    let models = texts.map(|text| Model::parse(text).unwrap());
    for (left, right) in
        models.iter().flat_map(|left| models.iter().map(move |right| (left, right)))
    {
        for options in ["--prefixes", "--semantics traces", "--semantics pomsets", ""] {
            let query =
                Query::parse(&format!("refines l r {options}"), &[("l", left), ("r", right)]);
            let outcome = query.unwrap().decide().unwrap();
            let reason = outcome.explanation();
            assert!(!reason.contains("follow a run"), "{left:?} {right:?} {options}: {reason}");
            assert_eq!(
                outcome.report().unwrap().contains("<li class=\"fault\">"),
                !reason.is_empty()
            );
        }
    }
}
