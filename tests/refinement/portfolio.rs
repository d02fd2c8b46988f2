//! The scheduler, as users see it: which methods win, and what is said about them.

use pomcert::{Outcome, Query, Semantics, Verdict};
use serde_json::Value;

use crate::refines;
use crate::support::Scratch;

fn methods(outcome: &Outcome) -> Vec<String> {
    let object: Value = serde_json::from_str(&outcome.json()).unwrap();
    serde_json::from_value(object["stats"]["methods"].clone()).unwrap()
}

/// Each of n threads on the right chooses before it acts.
fn early_choice(n: usize) -> [String; 2] {
    let threads = |pattern: &str| {
        (0..n).map(|i| pattern.replace('#', &i.to_string())).collect::<Vec<_>>().join(" || ")
    };
    [format!("({}); ({})", threads("a#"), threads("(b# + c#)")), threads("(a#; b# + a#; c#)")]
}

#[test]
fn the_winner_is_named_and_another_wins_without_it() {
    let query = refines("a || b", "b || (a + c)");
    assert_eq!(methods(&query.clone().decide().unwrap()), ["embedding"]);
    let query = query.without_method("embedding");
    assert_eq!(methods(&query.clone().decide().unwrap()), ["shortcuts"]);
    let outcome = query.without_method("shortcuts").decide().unwrap();
    assert_eq!(methods(&outcome), ["antichains"]);
}

#[test]
fn a_reduction_is_named_before_the_methods_that_it_hands_back_to() {
    let [left, right] = early_choice(4);
    let outcome = refines(&left, &right).by_method("parts").decide().unwrap();
    assert_eq!(methods(&outcome), ["parts", "slicing", "words"]);
}

#[test]
fn verbose_lists_each_method_below_the_reduction_that_it_worked_for() {
    let [left, right] = early_choice(3);
    let mut words = vec!["refines", &left, &right, "--verbose"];
    for search in ["shortcuts", "antichains"] {
        words.extend(["--without-method", search]);
    }
    let output = Scratch::new().pomcert(&words);
    assert_eq!(output.stdout, "holds\n");
    let indent = |line: &str| line.len() - line.trim_start().len();
    let rows = output.stderr.lines().filter(|line| line.split_whitespace().nth(2) != Some("0"));
    let winners: Vec<_> = rows.skip(1).map(indent).collect();
    assert!(output.stderr.starts_with("method"), "{}", output.stderr);
    assert!(winners.starts_with(&[0, 2]), "{}", output.stderr);
}

#[test]
fn many_tokens_fail_as_a_sequence() {
    let fours = "initial 100*p\nfinal 100*q\nt a : 4*p -> 4*q\n";
    let outcome = refines(fours, "initial 24*p\nfinal 24*q\nt a : p -> q\n").by_method("sequences");
    assert_eq!(outcome.decide().unwrap().verdict(), Some(Verdict::Fails));
}

#[test]
fn a_fair_search_leaves_an_endless_branch() {
    let shared = "initial p q\nfinal s p\nt0 a : q s ->\nt2 b : q -> s q\nt3 a : s -> p q\n\
        t4 a : s -> p s\nt5 a : p r -> r\n";
    let [left, right] = ["t1 b : p ->\n", "t1 tau : p s -> q\n"].map(|t| format!("{shared}{t}"));
    let query = refines(&left, &right).semantics(Semantics::Traces).by_method("fair");
    assert_eq!(query.decide().unwrap().verdict(), Some(Verdict::Fails));
}

/// A thread raises its flag and reads all others, but the second forgets to read the last.
fn careless_flags(n: usize) -> Query {
    let [net, turns] = flags(n, Some((1, n - 1)));
    refines(&net, &turns)
}

/// The net, in which one thread may skip one flag, and its specification.
fn flags(n: usize, skipped: Option<(usize, usize)>) -> [String; 2] {
    let mut steps = Vec::new();
    for i in 0..n {
        let others: Vec<_> = (0..n).filter(|&j| j != i && Some((i, j)) != skipped).collect();
        steps.push(format!("tau : idle{i} down{i} -> at{i}_0 up{i}"));
        for (k, j) in others.iter().enumerate() {
            steps.push(format!("tau : at{i}_{k} down{j} -> at{i}_{} down{j}", k + 1));
            steps.push(format!("tau : at{i}_{k} up{j} up{i} -> idle{i} up{j} down{i}"));
        }
        steps.push(format!("enter{i} : at{i}_{} -> in{i}", others.len()));
        steps.push(format!("leave{i} : in{i} up{i} -> idle{i} down{i}"));
    }
    let start: String = (0..n).map(|i| format!(" idle{i} down{i}")).collect();
    let steps: String = steps.iter().zip(0..).map(|(step, k)| format!("t{k} {step}\n")).collect();
    let turns: Vec<_> = (0..n).map(|i| format!("enter{i}; leave{i}")).collect();
    [format!("initial{start}\nfinal{start}\n{steps}"), format!("({})*", turns.join(" + "))]
}

#[test]
fn a_walk_finds_the_one_careless_thread() {
    let query = careless_flags(20).semantics(Semantics::Traces);
    let outcome = query.prefixes(true).decide().unwrap();
    assert_eq!(methods(&outcome), ["walks"]);
    assert!(outcome.explanation().contains(": enter19; enter1\n"), "{}", outcome.explanation());
    assert!(outcome.explanation().ends_with("may not be a shortest one"));
    let complete =
        careless_flags(8).semantics(Semantics::Traces).by_method("walks").decide().unwrap();
    assert_eq!(complete.verdict(), Some(Verdict::Fails));
}

/// A queue of n cells for two values: a ring with a head and a tail, or a chain that moves them on.
fn queues(n: usize, cells_in_chain: usize) -> Query {
    let (mut ring, mut chain, m) = (Vec::new(), Vec::new(), cells_in_chain - 1);
    for v in 0..2 {
        for (i, j) in (0..n).map(|i| (i, (i + 1) % n)) {
            ring.push(format!("put{v} : tail{i} free{i} -> tail{j} has{i}_{v}"));
            ring.push(format!("get{v} : head{i} has{i}_{v} -> head{j} free{i}"));
        }
        chain.push(format!("put{v} : free0 -> has0_{v}"));
        chain.push(format!("get{v} : has{m}_{v} -> free{m}"));
        let pass = |i| format!("tau : has{i}_{v} free{0} -> free{i} has{0}_{v}", i + 1);
        chain.extend((0..m).map(pass));
    }
    let net = |start: &str, cells: usize, steps: Vec<String>| {
        let free: String = (0..cells).map(|i| format!(" free{i}")).collect();
        let steps: String =
            steps.iter().zip(0..).map(|(step, k)| format!("t{k} {step}\n")).collect();
        format!("initial{start}{free}\n{steps}")
    };
    let query = refines(&net(" head0 tail0", n, ring), &net("", cells_in_chain, chain));
    query.semantics(Semantics::Traces).prefixes(true)
}

#[test]
fn the_rotations_of_a_ring_are_one_state() {
    let outcome = queues(5, 5).by_method("minimising").decide().unwrap();
    assert_eq!(outcome.verdict(), Some(Verdict::Holds));
    assert_eq!(methods(&outcome)[0], "minimising");
    assert_eq!(queues(5, 4).by_method("minimising").decide().unwrap().verdict(), None);
}

#[test]
fn a_dive_finds_the_cell_that_is_missing() {
    let outcome = queues(7, 6).by_method("dives").decide().unwrap();
    assert_eq!(outcome.verdict(), Some(Verdict::Fails));
    assert_eq!(queues(4, 4).by_method("dives").decide().unwrap().verdict(), None);
}

#[test]
fn a_dive_opens_a_combination_lock_among_busy_threads() {
    let [net, turns] = flags(12, None);
    let (mut net, code) = (net.replacen("initial", "initial c0", 1), "abbabaaabbabab");
    for (digit, right) in code.chars().enumerate() {
        for key in ['a', 'b'] {
            let next = if key == right { digit + 1 } else { 0 };
            net += &format!("{key}{digit} {key} : c{digit} idle1 -> c{next} idle1\n");
        }
    }
    net += &format!("open open : c{} -> c0\n", code.len());
    let query = refines(&net, &format!("{turns} || (a + b)*")).semantics(Semantics::Traces);
    let outcome = query.prefixes(true).decide().unwrap();
    assert_eq!(
        (outcome.verdict(), methods(&outcome)),
        (Some(Verdict::Fails), vec!["dives".into()])
    );
}

#[test]
fn a_run_is_called_shortest_only_if_it_is() {
    let outcome = refines("(a; a; a; x) || (b; y)", "a* || b*").prefixes(true).decide().unwrap();
    let object: Value = serde_json::from_str(&outcome.json()).unwrap();
    assert_eq!(object["shortest"], true);
    assert_eq!(object["counterexample"]["expression"], "b; y");
    assert!(outcome.explanation().ends_with("the run is a shortest one"));
}
