//! Claims that are out of reach unless the search's techniques work. Sizes are asserted, not times.

use pomcert::{Query, Semantics, Verdict};

use crate::families::families;
use crate::{SEMANTICS, certificate, holds, model, refines};

#[test]
fn every_family_at_a_hundred_has_a_small_certificate() {
    for family in families(100) {
        for embed in [true, false] {
            let found =
                certificate(refines(&family.left, &family.right).techniques(embed, true, true));
            assert_eq!(found.verdict == Verdict::Holds, family.holds, "{}", family.name);
            assert!(found.encode().len() < 150_000, "{}", family.name);
        }
    }
}

#[test]
fn optional_threads_in_a_loop_do_not_multiply() {
    let threads = |pattern: &str| {
        (0..40).map(|i| pattern.replace('#', &i.to_string())).collect::<Vec<_>>().join(" || ")
    };
    let left = format!("(go; ({}))*", threads("(1 + a#^+); (1 + b#)"));
    let right = format!("1 + (go; ({}))^+", threads("a#*; (b# + 1)"));
    for semantics in SEMANTICS {
        assert!(holds(Query::equivalent(&model(&left), &model(&right)).semantics(semantics)));
    }
}

#[test]
fn endless_cycles_do_not_multiply_under_prefixes() {
    let cycles = |transitions: &str| {
        let each = |pattern: &str| {
            (0..30).map(|i| pattern.replace('#', &i.to_string())).collect::<String>()
        };
        format!("initial{}\n{}", each(" p#"), each(transitions))
    };
    let left = cycles("x# a# : p# -> q#\ny# b# : q# -> p#\n");
    let right = cycles("x# a# : p# -> q#\ns# tau : q# -> r#\ny# b# : r# -> p#\n");
    assert!(holds(refines(&left, &right).prefixes(true)));
}

#[test]
fn a_chain_of_a_hundred_thousand_actions_is_ordinary() {
    assert!(holds(refines("a{100000}", "(a; a)*")));
    assert!(!holds(refines("a{99999}", "a{100000}")));
    assert!(!holds(refines("a{100001}", "(a; a)*").semantics(Semantics::Traces)));
}

/// These need several rounds, in which methods race on threads.
#[test]
fn racing_threads_give_the_same_bytes() {
    for family in families(300).iter().filter(|family| ["workers", "race"].contains(&family.name)) {
        let query = Query::equivalent(&model(&family.left), &model(&family.right));
        let first = certificate(query.clone());
        assert!((0..2).all(|_| certificate(query.clone()) == first), "{}", family.name);
    }
}

/// Skips without `taskset`.
#[test]
fn one_core_gives_the_same_bytes() {
    let scratch = crate::support::Scratch::new();
    let race = families(300).into_iter().find(|family| family.name == "race").unwrap();
    let files = [scratch.write("l.cka", race.left), scratch.write("r.cka", race.right)];
    let mut pinned = std::process::Command::new("taskset");
    pinned.args(["-c", "0", env!("CARGO_BIN_EXE_pomcert"), "equivalent", &files[0], &files[1]]);
    let output = pinned.args(["-o", &scratch.path("one.cert")]).output();
    if !output.is_ok_and(|output| !output.stderr.starts_with(b"taskset")) {
        return eprintln!("skipped: `taskset` cannot pin a process to one core");
    }
    scratch.pomcert(&["equivalent", &files[0], &files[1], "-o", &scratch.path("all.cert")]);
    assert!(scratch.read("one.cert") == scratch.read("all.cert"));
}

#[test]
fn one_broken_order_among_many_threads_is_named() {
    let race = families(200).into_iter().find(|family| family.name == "race").unwrap();
    let outcome = refines(&race.left, &race.right).decide().unwrap();
    assert!(outcome.explanation().starts_with("the right needs `a200` before `b200`;"));
}

#[test]
fn the_orders_of_taking_a_lock_do_not_multiply() {
    let each = |glue: &str| (0..9).map(|i| format!("a{i}")).collect::<Vec<_>>().join(glue);
    let locked = format!("->(<>({}), z)", each(", "));
    let size = certificate(refines(&locked, &format!("({}); z", each(" || ")))).encode().len();
    assert!(size < 2 << 20, "{size}");
}
