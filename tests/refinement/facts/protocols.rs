//! Protocols with far too many markings to list, each proved by facts alone.

use pomcert::{Query, Semantics, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_kernel::refinement::Proof;
use pomcert_kernel::safety;

use crate::forgeries::Forgery;
use crate::structure::by;
use crate::{certificate, refines};

/// The pattern for each thread, whose number `#` stands for, and `@` for the next.
fn each(n: usize, pattern: &str) -> Vec<String> {
    let next = |i: usize| ((i + 1) % n).to_string();
    (0..n).map(|i| pattern.replace('#', &i.to_string()).replace('@', &next(i))).collect()
}

/// A net that ends where it starts. Each step is `label : inputs -> outputs`, and ends in `;`.
fn cyclic(marking: &str, steps: &str) -> String {
    let steps = steps.split_terminator(';').zip(0..).map(|(step, k)| format!("t{k} {step}\n"));
    format!("initial {marking}\nfinal {marking}\n{}", steps.collect::<String>())
}

fn exclusion(n: usize) -> String {
    format!("({})*", each(n, "enter#; leave#").join(" + "))
}

/// A thread raises its flag and enters if it sees all others down. Thread 0 overlooks `blind`.
fn flags(n: usize, blind: usize) -> String {
    let ends = format!(
        "tau : idle# down# -> at#_0 up#; enter# : at#_{n} -> in#; leave# : in# up# -> idle# down#;"
    );
    let mut steps = each(n, &ends).concat();
    for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
        let (here, next) = (format!("at{i}_{j}"), format!("at{i}_{}", j + 1));
        steps += &match i == j || (i, j) == (0, blind) {
            true => format!("tau : {here} -> {next};"),
            false => format!(
                "tau : {here} down{j} -> {next} down{j}; tau : {here} up{i} up{j} -> idle{i} down{i} up{j};"
            ),
        };
    }
    cyclic(&each(n, "idle# down#").join(" "), &steps)
}

fn by_facts(query: Query) -> Certificate {
    let found = by("facts", query).expect("facts prove it");
    assert_eq!(found.verdict, Verdict::Holds);
    found
}

#[test]
fn mutual_exclusion_needs_a_trap_for_each_pair() {
    for semantics in [Semantics::Traces, Semantics::Refinement] {
        for prefixes in [true, false] {
            by_facts(
                refines(&flags(10, 0), &exclusion(10)).semantics(semantics).prefixes(prefixes),
            );
        }
    }
}

#[test]
fn a_faulty_protocol_is_not_proved() {
    let query = refines(&flags(3, 2), &exclusion(3)).prefixes(true);
    for semantics in [Semantics::Traces, Semantics::Refinement] {
        let found = by("facts", query.clone().semantics(semantics));
        assert!(found.is_none_or(|found| found.verdict == Verdict::Fails));
    }
}

#[test]
fn agreement_needs_the_state_equation_and_holds_for_traces_only() {
    let n = 20;
    let votes = each(n, "tau : open# -> ready# yes#; abort : open# -> no#;").concat();
    let orders = each(n, "commit : ready# go# -> ; abort : ready# stop# -> ;").concat();
    let [yes, go, stop, open] = ["yes#", "go#", "stop#", "open#"].map(|p| each(n, p).join(" "));
    let vetoes = each(n, &format!("tau : chair no# -> {stop};")).concat();
    let steps = format!("{votes}{orders}{vetoes}tau : chair {yes} -> {go};");
    let query =
        refines(&cyclic(&format!("chair {open}"), &steps), "commit* + abort*").prefixes(true);
    by_facts(query.clone().semantics(Semantics::Traces));
    assert!(by("facts", query).is_none());
}

#[test]
fn an_unbounded_right_net_answers_without_an_automaton() {
    let workers = each(20, "put : idle# -> busy#; tau : busy# -> done#; get : done# -> idle#;");
    let left = cyclic(&each(20, "idle#").join(" "), &workers.concat());
    let counter = "initial\nfinal\nin put : -> held\nout get : held ->\n";
    by_facts(refines(&left, counter).semantics(Semantics::Traces));
}

/// `seen` is safe only because traps keep two threads from entering together.
#[test]
fn a_net_without_a_cover_is_safe_by_facts() {
    let net = flags(6, 0).replace("-> in", "-> seen in").replace(": in", ": seen in");
    let query = refines(&net, &net).prefixes(true).without_method("simulation");
    let mut found = Forgery(certificate(query.without_method("facts")));
    assert!(matches!(found.evidence().proof, Proof::Holds(_)));
    assert!(matches!(found.evidence().safety.0, Some(safety::Evidence::Facts(_))));
    assert!(pomcert::show(&found.0.encode()).unwrap().contains("is safe, by these facts"));
}

#[test]
fn the_facts_are_shown_in_the_names_of_the_model() {
    let ring = each(2, "enter# : turn# -> in#; leave# : in# -> turn@;").concat();
    let found = by_facts(refines(&cyclic("turn0 spare", &ring), &exclusion(2)).prefixes(true));
    let shown = pomcert::show(&found.encode()).unwrap();
    assert!(shown.contains("turn0 + in0 + turn1 + in1 <= 1"), "{shown}");
    assert!(shown.contains("whose further places never block"), "{shown}");
}
