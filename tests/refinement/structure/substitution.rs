//! Substitution: a derivation written out, a forgery for each of its rules, and what the method
//! finds in contexts and after rewriting.

use pomcert::{Query, Semantics, Verdict};
use pomcert_kernel::model::{Expression, net_of};
use pomcert_kernel::refinement::*;
use pomcert_theories::model::Source;

use super::families::{Family, families};
use super::rewrites::{self, CONTEXTS};
use super::{by, query};
use crate::forgeries::Forgery;
use crate::support::{assert_accepted, assert_rejected};
use crate::{SEMANTICS, certificate, model, refines};

fn expression(text: &str) -> Expression {
    let mut same = Forgery(certificate(refines(text, text)));
    let Source::Expression(expression) = same.statement().left.source.clone() else {
        unreachable!()
    };
    expression
}

fn identity(expression: &Expression) -> Inclusion {
    let net = net_of(expression);
    let [places, transitions] =
        [net.places.len(), net.transitions.len()].map(|n| (0..n as u32).collect());
    Inclusion::Embedding(Embedding { places, transitions })
}

fn law(left: &str, right: &str, semantics: Semantics) -> Law {
    let proof = Forgery::of(refines(left, right).semantics(semantics)).inclusions().remove(0);
    Law { left: expression(left), proof, right: expression(right), semantics }
}

fn letters(listed: &[(&str, u32)]) -> Vec<(String, u32)> {
    listed.iter().map(|&(label, step)| (label.into(), step)).collect()
}

fn context(text: &str, listed: &[(&str, u32)]) -> Inference {
    Inference::Context(expression(text), letters(listed))
}

fn claim(
    [left, right]: [&str; 2],
    semantics: Semantics,
    laws: Vec<Law>,
    steps: Vec<Inference>,
) -> Forgery {
    let mut claim = Forgery(certificate(refines(left, left).semantics(semantics)));
    claim.0.run = None;
    let (left, right) = (expression(left), expression(right));
    claim.statement().right.source = Source::Expression(right.clone());
    let (first, second) = (identity(&left), identity(&right));
    let proof = Substitution { laws, left, first, right, steps, second };
    *claim.inclusions() = vec![Inclusion::Substitution(proof.into())];
    claim
}

fn proof(claim: &mut Forgery) -> &mut Substitution {
    let Inclusion::Substitution(proof) = &mut claim.inclusions()[0] else { unreachable!() };
    proof
}

/// One law twice, in a context.
fn valid() -> Forgery {
    let steps = vec![
        context("a + b", &[]),
        context("c; d", &[]),
        Inference::Law(0, letters(&[("x", 0), ("y", 1)])),
        context("c", &[]),
        context("d", &[]),
        Inference::Law(0, letters(&[("x", 3), ("y", 4)])),
        context("x || y", &[("x", 0), ("y", 5)]),
        Inference::Chain(2, 6),
        context("z + x*", &[("x", 7)]),
    ];
    let laws = vec![law("x; y", "x || y", Semantics::Refinement)];
    let claim = claim(
        ["z + ((a + b); c; d)*", "(d || (b + a) || c)* + z"],
        Semantics::Refinement,
        laws,
        steps,
    );
    assert_accepted(&claim.0);
    claim
}

#[test]
fn each_rule_of_a_derivation_is_checked() {
    let valid = valid();
    let forge = |rule: &str, change: &dyn Fn(&mut Substitution)| {
        let mut forgery = valid.clone();
        change(proof(&mut forgery));
        assert_rejected(&forgery.0, rule);
    };
    forge("substitution-conclusion", &|proof| proof.steps.clear());
    forge("substitution-conclusion", &|proof| drop(proof.steps.pop()));
    forge("substitution-conclusion", &|proof| proof.steps.push(context("a", &[])));
    forge("substitution-conclusion", &|proof| proof.steps[7] = Inference::Chain(0, 0));
    forge("substitution-chain", &|proof| proof.steps[7] = Inference::Chain(6, 2));
    forge("substitution-letters", &|proof| {
        proof.steps[8] = context("z + x*", &[("x", 7), ("x", 7)])
    });
    forge("index", &|proof| proof.steps[8] = context("z + x*", &[("x", 8)]));
    forge("index", &|proof| proof.steps[7] = Inference::Chain(2, 7));
    forge("index", &|proof| proof.laws.clear());
    forge("semantics", &|proof| proof.laws.push(law("x", "x + y", Semantics::Traces)));
    let other = identity(&expression("a"));
    forge("embedding-total", &|proof| proof.laws[0].proof = other.clone());
    forge("embedding-total", &|proof| proof.first = other.clone());
    forge("embedding-total", &|proof| proof.second = other.clone());

    let mut exact = valid.clone();
    exact.statement().semantics = Semantics::Pomsets;
    assert_rejected(&exact.0, "semantics");
    let mut hidden = valid.clone();
    hidden.statement().right.options.hide.push("z".into());
    assert_rejected(&hidden.0, "embedding-label");
}

#[test]
fn a_law_of_traces_holds_in_a_context_but_has_no_instance() {
    let laws = || vec![law("x || y", "x; y + y; x", Semantics::Traces)];
    let inside = vec![Inference::Law(0, Vec::new()), context("(h || c)*", &[("h", 0)])];
    assert_accepted(
        &claim(["(x || y || c)*", "((x; y + y; x) || c)*"], Semantics::Traces, laws(), inside).0,
    );
    let instance = vec![context("a; b", &[]), Inference::Law(0, letters(&[("x", 0)]))];
    let forgery = claim(["a; b || y", "a; b; y + y; a; b"], Semantics::Traces, laws(), instance);
    assert_rejected(&forgery.0, "substitution-traces");
}

#[test]
fn prefixes_need_complete_runs_that_extend_them() {
    let mut extended = valid();
    extended.statement().prefixes = true;
    assert_accepted(&extended.0);

    let steps = || vec![Inference::Law(0, Vec::new())];
    let mut blocked = claim(
        ["a; 0", "b"],
        Semantics::Refinement,
        vec![law("a; 0", "b", Semantics::Refinement)],
        steps(),
    );
    assert_accepted(&blocked.0);
    blocked.statement().prefixes = true;
    assert_rejected(&blocked.0, "substitution-prefixes");

    // It holds of prefixes, but not before a further action.
    let mut short = law("a", "a", Semantics::Refinement);
    short.right = expression("a; b");
    short.proof = Inclusion::Embedding(Embedding { places: vec![0, 2], transitions: vec![0] });
    let mut forgery = claim(["a", "a; b"], Semantics::Refinement, vec![short], steps());
    forgery.statement().prefixes = true;
    assert_rejected(&forgery.0, "embedding-finish");
}

#[test]
fn the_normal_form_equates_what_it_should_and_no_more() {
    let same = |pair: [&str; 2]| {
        claim(pair, Semantics::Pomsets, Vec::new(), vec![context(pair[0], &[])]).0
    };
    let equal = [
        ["a; (b; 1; c)", "(a; b); c"],
        ["a || (b || 1)", "b || a"],
        ["a + (0 + b + a)", "b + a"],
        ["(a; b)^+", "a; b; (a; b)*"],
        ["a{3}; b{0}", "a; a; a"],
        ["(1 || 1); a; (b + b); (1 + 1)", "a; b"],
        ["(a; b + 0); c", "a; b; c"],
    ];
    equal.into_iter().for_each(|pair| assert_accepted(&same(pair)));
    let unequal = [
        ["a; b", "b; a"],
        ["a; b", "a || b"],
        ["a || a", "a"],
        ["a; a", "a"],
        ["a + 1", "a"],
        ["a || 0", "a"],
        ["a; 0", "a"],
        ["1", "0"],
        ["a*", "a^+"],
    ];
    unequal.into_iter().for_each(|pair| assert_rejected(&same(pair), "substitution-conclusion"));
}

#[test]
fn letters_are_replaced_all_at_once() {
    let steps =
        || vec![context("y", &[]), context("x", &[]), context("x; y", &[("x", 0), ("y", 1)])];
    assert_accepted(&claim(["y; x"; 2], Semantics::Pomsets, Vec::new(), steps()).0);
    assert_rejected(
        &claim(["x; x"; 2], Semantics::Pomsets, Vec::new(), steps()).0,
        "substitution-conclusion",
    );
}

#[test]
fn a_derivation_that_squares_its_size_is_refused() {
    let mut steps = vec![context("a", &[])];
    steps.extend((0..4).map(|step| context("x{10000}", &[("x", step)])));
    assert!(
        claim(["a"; 2], Semantics::Pomsets, Vec::new(), steps)
            .0
            .verify()
            .is_err_and(|why| why.rule() == "limit")
    );
}

fn verdict(query: Query) -> Option<Verdict> {
    by("substitution", query).map(|certificate| certificate.verdict)
}

#[test]
fn the_hard_families_are_decided_in_each_context() {
    for family in families(6).into_iter().filter(|family| !family.left.starts_with("initial")) {
        for context in CONTEXTS {
            let [left, right] =
                [&family.left, &family.right].map(|side| context.replace('X', side));
            let found = verdict(query(&Family { left, right, ..family.clone() }));
            assert_eq!(
                found.map(|found| found == Verdict::Holds),
                Some(family.holds),
                "{} in {context}",
                family.name
            );
        }
    }
}

#[test]
fn rewritten_expressions_are_refined() {
    for seed in 0..12 {
        let (left, right) = rewrites::claim(seed, 100, 3 + seed as usize, 10);
        let semantics = [Semantics::Refinement, Semantics::Traces][seed as usize % 2];
        let query = refines(&left, &right).semantics(semantics).prefixes(seed % 3 == 0);
        assert_eq!(verdict(query), Some(Verdict::Holds), "{left}\n{right}");
    }
}

#[test]
fn a_law_that_the_algebra_lacks_is_found_between_large_parts() {
    let [x, y] = [1, 2].map(|seed| format!("({} + z)", rewrites::claim(seed, 40, 3, 0).0));
    let (left, right) = (model(&format!("{x}; ({y}; {x})*")), model(&format!("({x}; {y})*; {x}")));
    for semantics in SEMANTICS {
        assert_eq!(
            verdict(Query::equivalent(&left, &right).semantics(semantics)),
            Some(Verdict::Holds)
        );
    }
}

#[test]
fn trees_nets_and_options_are_served() {
    let tree = "->(s, *(->(+(a, b), X(c, tau)), r), *(tau, *(a, tau)))";
    let wider = "->(s, *(+(->(a, X(tau, c)), b), X(r, q)), *(tau, a))";
    assert_eq!(verdict(refines(tree, wider)), Some(Verdict::Holds));
    assert_eq!(verdict(refines(wider, tree)), Some(Verdict::Fails));
    let net =
        "initial i\nfinal o\nts s : i -> p q\nta a : p -> u\ntb b : q -> q\nte e : u q -> o\n";
    assert_eq!(verdict(refines(net, "(s; a; e) || b*")), Some(Verdict::Holds));
    let changed = model("z + (a; h; B)*").hide("h").unwrap().rename("B", "b").unwrap();
    assert_eq!(verdict(Query::refines(&changed, &model("z + (a || b)*"))), Some(Verdict::Holds));
}

#[test]
fn a_part_that_fails_does_not_refute_a_whole_that_holds() {
    let whole = refines("z + s; (b; a); (a + b)*", "z + s; (a; b + 1); (a + b)*");
    assert_ne!(verdict(whole), Some(Verdict::Fails));
}
