//! Each method alone, and the checker on its evidence, against enumeration.

use pomcert::{Semantics, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_kernel::refinement::Proof;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::by;
use super::families::split;
use crate::forgeries::Forgery;
use crate::generators::{any_pair, expression, expression_pair, unsafe_pair};
use crate::oracles::enumeration::included_within;
use crate::support::seeded;
use crate::{SEMANTICS, refines};

/// Of the runs that are enumerated: their actions, and the tokens of an unbounded left net.
const SIZE: usize = 4;
const TOKENS: usize = 3;

/// Compares the verdict with enumeration.
fn assert_true(certificate: &Certificate, unbounded: bool) {
    let mut parts = Forgery(certificate.clone());
    let statement = parts.statement().clone();
    let within = |[left, right]: [usize; 2], size| {
        let sides = [(&statement.left.source, left), (&statement.right.source, right)];
        included_within(sides, statement.semantics, statement.prefixes, size)
    };
    // More room on the right costs much, and is seldom needed.
    let included = |size| match unbounded {
        true => (TOKENS..=2 * TOKENS).any(|room| within([TOKENS, room], size)),
        false => within([usize::MAX; 2], size),
    };
    match &parts.evidence().proof {
        Proof::Holds(_) => assert!(included(if unbounded { 2 } else { SIZE }), "{statement:?}"),
        Proof::Fails(found) => {
            let net = statement.left.net().unwrap();
            let actions =
                found.run.iter().filter(|&&t| net.transitions[t as usize].label.is_some());
            let size = actions.count().max(1);
            assert!(size > SIZE + 1 || !included(size), "{statement:?}");
        }
    }
}

/// Runs the method on random pairs. What it finds must be true, and so must each related
/// statement for which the checker accepts the same evidence. Returns the certificates.
fn trial(
    method: &str,
    pairs: impl Strategy<Value = (String, String)>,
    unbounded: bool,
) -> Vec<Certificate> {
    let mut runner = TestRunner::new(seeded(200));
    let claims = (pairs, select(&SEMANTICS[..]), any::<bool>(), any::<[Index; 4]>());
    let mut found = Vec::new();
    for _ in 0..runner.config().cases {
        let ((left, right), semantics, prefixes, edits) =
            claims.new_tree(&mut runner).unwrap().current();
        let needs_traces = ["ignoring", "coarsening", "folding", "minimising"].contains(&method);
        let semantics = if needs_traces { Semantics::Traces } else { semantics };
        let query =
            |left: &str, right: &str| refines(left, right).semantics(semantics).prefixes(prefixes);
        let Some(certificate) = by(method, query(&left, &right)) else { continue };
        assert_true(&certificate, unbounded);
        let mut variants = Vec::new();
        for (other, flipped) in SEMANTICS.into_iter().flat_map(|s| [(s, false), (s, true)]) {
            let mut variant = Forgery(certificate.clone());
            (variant.statement().semantics, variant.statement().prefixes) = (other, flipped);
            variants.extend(((other, flipped) != (semantics, prefixes)).then_some(variant));
        }
        for (edit, side) in edits.iter().zip([0, 1, 0, 1]) {
            let mut variant = Forgery(certificate.clone());
            let text = edited([&left, &right][side], edit);
            let model = Forgery(crate::certificate(query(&text, &text))).statement().left.clone();
            let statement = variant.statement();
            *[&mut statement.left, &mut statement.right][side] = model;
            variants.push(variant);
        }
        let accepted = variants.iter().filter(|variant| variant.0.verify().is_ok());
        accepted.for_each(|variant| assert_true(&variant.0, unbounded));
        found.push(certificate);
    }
    found
}

/// The model with one label or operator changed.
fn edited(text: &str, choice: &Index) -> String {
    let edits = [
        (" a ", " b "),
        (" b ", " a "),
        ("(a", "(b"),
        ("b)", "a)"),
        (" ; ", " || "),
        (" || ", " ; "),
        (" tau ", " a "),
    ];
    let sites = edits
        .iter()
        .flat_map(|&(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)));
    let sites: Vec<_> = sites.collect();
    let mut text = text.to_owned();
    if !sites.is_empty() {
        let &(at, old, new) = choice.get(&sites);
        text.replace_range(at..at + old.len(), new);
    }
    text
}

/// So many at least have the verdict, and this word in their evidence.
#[track_caller]
fn assert_covers(found: &[Certificate], verdict: Verdict, word: &str, least: usize) {
    let has_word = |found: &&Certificate| format!("{:?}", found.evidence).contains(word);
    let count = found.iter().filter(|found| found.verdict == verdict).filter(has_word).count();
    assert!(count >= least, "only {count} of {} are `{verdict}` by {word:?}", found.len());
}

/// Any net on three places, and a copy with a transition more or fewer, split or not.
fn general_pair() -> impl Strategy<Value = (String, String)> {
    let bag = || select(&["", "p", "p", "q", "q", "r", "p q", "q r", "2*p"][..]);
    let transition = (select(&["a", "a", "b", "c", "tau"][..]), bag(), bag());
    (prop::collection::vec(transition, 2..5), any::<[bool; 5]>()).prop_map(
        |(transitions, [shorter, halved, swapped, renamed, cyclic])| {
            // Both nets have a complete run, so no claim is vacuous.
            let (_, start, end) = transitions[transitions.len() - 1];
            let end = if cyclic { start } else { end };
            let line = |(k, (label, from, to)): (usize, &(&str, &str, &str))| {
                format!("t{k} {label} : {from} -> {to}\n")
            };
            let lines: Vec<String> = transitions.iter().enumerate().map(line).collect();
            let net = |lines: &[String]| {
                format!("places p q r\ninitial {start}\nfinal {end}\n{}", lines.concat())
            };
            let (whole, mut copy) = (net(&lines), net(&lines[usize::from(shorter)..]));
            copy = if halved { split(&copy) } else { copy };
            copy = if renamed { copy.replace('q', "x").replace(" r", " y") } else { copy };
            if swapped { (whole, copy) } else { (copy, whole) }
        },
    )
}

/// The second thread gets labels of its own.
fn apart(text: &str) -> String {
    text.replace('a', "d").replace('b', "e").replace('c', "f")
}

/// Two threads on the right, perhaps between a shared first and last action.
fn threads_pair() -> impl Strategy<Value = (String, String)> {
    let frame = select(&["X", "X", "s; X; t", "(s; X; t)*"][..]);
    (expression_pair(), expression_pair(), select(&["||", ";"][..]), frame).prop_map(
        |(one, other, glue, frame)| {
            let left = format!("({} {glue} {})", one.0, apart(&other.0));
            (
                frame.replace('X', &left),
                frame.replace('X', &format!("({} || {})", one.1, apart(&other.1))),
            )
        },
    )
}

#[test]
fn simulations_between_safe_nets() {
    assert_covers(&trial("simulation", any_pair(), false), Verdict::Holds, "Simulation", 40);
}

#[test]
fn simulations_between_any_nets() {
    assert_covers(&trial("simulation", general_pair(), true), Verdict::Holds, "Simulation", 60);
}

#[test]
fn walks() {
    assert_covers(&trial("walks", any_pair(), false), Verdict::Fails, "", 30);
    assert_covers(&trial("walks", general_pair(), true), Verdict::Fails, "", 5);
}

#[test]
fn dives() {
    assert_covers(&trial("dives", any_pair(), false), Verdict::Fails, "", 15);
    assert_covers(&trial("dives", general_pair(), true), Verdict::Fails, "", 3);
    assert_covers(&trial("dives", unsafe_pair(true), false), Verdict::Fails, "", 3);
}

#[test]
fn minimised_nets() {
    let noisy = |(left, right)| (format!("{left} || (1; 1* || 1*)"), right);
    let found = trial("minimising", expression_pair().prop_map(noisy), false);
    assert_covers(&found, Verdict::Holds, "Pairs", 20);
}

#[test]
fn parts() {
    let found = trial("parts", threads_pair(), false);
    assert_covers(&found, Verdict::Holds, "Parts", 20);
    assert_covers(&found, Verdict::Fails, "", 5);
}

#[test]
fn slices() {
    let quiet = (expression_pair(), select(&["(1 || 1)", "(1; 1* || 1)"][..]));
    let pairs = quiet.prop_map(|((left, right), noise)| (format!("({left} || {noise})"), right));
    assert_covers(&trial("slicing", pairs, false), Verdict::Holds, "Via", 20);
}

#[test]
fn ignored_labels() {
    let rules = [
        "O; a; O; b; O",
        "(O + b + a; O; b)*",
        "O + O; a; (O + a + b)*",
        "(O + a)* + (O + b)*",
        "(O + a)*; (O + b)*",
        "O; a; b; O",
        "(O + a + b)*; a; (O + a + b)*",
        "O; (1 + (a + b); (O + a + b)*)",
    ];
    let pairs = (expression(), select(&["c", "d*", "c; d"][..]), select(rules.to_vec()));
    let pairs = pairs.prop_map(|(left, more, rule)| {
        (format!("({left} || {more})"), rule.replace('O', "(c + d)*"))
    });
    let found = trial("ignoring", pairs, false);
    assert_covers(&found, Verdict::Holds, "Ignoring", 20);
    assert_covers(&found, Verdict::Fails, "", 20);
}

#[test]
fn coarsened_threads() {
    let loops = ["(a + b + c)*", "(a + b + c)^+", "(a + b)*", "a*; (b + c)*", "(a + b)* || c*"];
    let pairs = (expression(), select(&["a", "b; c", "c*"][..]), select(loops.to_vec()));
    let pairs = pairs.prop_map(|(left, more, body)| {
        (format!("s; ({left} || {more}); e"), format!("s; ({body}); e"))
    });
    assert_covers(&trial("coarsening", pairs, false), Verdict::Holds, "Via", 20);
}

#[test]
fn samples() {
    assert_covers(&trial("sampling", any_pair(), false), Verdict::Fails, "", 30);
}

#[test]
fn folded_threads() {
    let thread = select(&["(a ; b)", "(a ; (b + c))", "(a ; b)*", "(1 + a ; c)"][..]);
    let rule =
        select(&["(a + b + c)*", "1 + a ; (a + b + c)*", "(a + b + c)* ; (b + c)", "(a ; b)*"][..]);
    let pairs = (thread, rule).prop_map(|(t, rule)| (format!("({t} || {t})"), rule.to_owned()));
    assert_covers(&trial("folding", pairs, false), Verdict::Holds, "Via", 40);
}

#[test]
fn serialised_actions() {
    let orders = select(&["(x; y + y; x)", "(x + y)*", "(x + y){2}", "(x ; y)"][..]);
    let pairs = (expression_pair(), orders);
    let pairs = pairs.prop_map(|((left, right), order)| {
        (format!("({left} || x || y)"), format!("({right} || {order})"))
    });
    assert_covers(&trial("substitution", pairs, false), Verdict::Holds, "Substitution", 5);
}

#[test]
fn runs_in_another_order_or_a_folded_net() {
    let thread =
        select(&["(a ; b)", "(a ; (b + c))", "(a ; b)*", "(a || b)", "(1 + a ; b ; c)"][..]);
    let pairs =
        (expression(), thread).prop_map(|(left, thread)| (left, format!("({thread} || {thread})")));
    assert_covers(&trial("reordering", pairs, false), Verdict::Fails, "Abstraction", 40);
}

#[test]
fn facts_agree_with_enumeration() {
    let safe = trial("facts", any_pair(), false);
    let others = [true, false].map(|bounded| trial("facts", unsafe_pair(bounded), !bounded));
    assert_covers(&safe, Verdict::Holds, "Sequential", 5);
    for found in others.iter().chain([&safe]) {
        assert_covers(found, Verdict::Holds, "Extension", 10);
    }
}

#[test]
fn substitution_between_expressions_and_nets() {
    let found = trial("substitution", any_pair(), false);
    assert_covers(&found, Verdict::Holds, "Substitution", 30);
}

#[test]
fn substitution_in_contexts() {
    let frame = select(&["c + X", "(c ; X)*", "(X || c) ; a", "a* ; X ; (b + X)"][..]);
    let pairs = (expression_pair(), frame)
        .prop_map(|((left, right), frame)| (frame.replace('X', &left), frame.replace('X', &right)));
    let found = trial("substitution", pairs, false);
    assert_covers(&found, Verdict::Holds, "Law(", 20);
    assert_covers(&found, Verdict::Fails, "", 20);
}

#[test]
fn substitution_in_laws() {
    let pairs = (any::<u64>(), 2..6usize, 1..4usize, any::<bool>()).prop_map(
        |(seed, actions, laws, swap)| {
            let (left, right) = super::rewrites::claim(seed, actions, 2, laws);
            if swap { (right, left) } else { (left, right) }
        },
    );
    assert_covers(&trial("substitution", pairs, false), Verdict::Holds, "Law(", 50);
}
