//! What a user types and reads.

use pomcert::{Query, Semantics};
use serde_json::{Value, json};

use crate::support::{Scratch, pomcert_check};
use crate::{holds, model, refines};

const HANGS: &str = "des (0, 4, 4)\n(0, req0, 1)\n(1, req1, 2)\n(2, tau, 3)\n(2, enter0, 3)\n";
const SPINS: &str = "des (0, 3, 3)\n(0, send, 1)\n(1, lose, 2)\n(2, retry, 1)\n";

#[test]
fn each_fault_has_its_sentence() {
    let scratch = Scratch::new();
    scratch.write("lock.aut", HANGS);
    scratch.write("link.aut", SPINS);
    for (words, expected) in [
        (
            &["refines", "lock.aut", "req0; req1; (enter0 + enter1)"][..],
            "after `req0; req1`, lock.aut can refuse everything; the right must offer `enter0` or `enter1`\n\
             the run with its [silent steps]: req0; req1; [t2]",
        ),
        (
            &["refines", "a", "a + b"],
            "at the start, the left can refuse `b`, offering only `a`; the right must offer `b`",
        ),
        (
            &["refines", "a; 0", "a"],
            "after `a`, the left can refuse everything; the right must offer to finish",
        ),
        (&["refines", "a + b", "a"], "at the start, the left can do `b`; the right expects `a`"),
        (&["refines", "1 + a", "a"], "at the start, the left can finish; the right expects `a`"),
        (
            &["equivalent", "a; b + a; c", "a; (b + c)"],
            "after `a`, the left can refuse `c`, offering only `b`; the right must offer `c`",
        ),
        (
            &["refines", "link.aut", "send", "--only", "send"],
            "after `send`, link.aut can go on silently for ever; the right cannot\nthe silent loop: [lose]; [retry]",
        ),
    ] {
        let output = scratch.pomcert(&[words, &["--semantics", "failures-divergences"]].concat());
        let lines = Vec::from_iter(output.stdout.lines().map(str::trim)).join("\n");
        assert_eq!((output.code, lines), (1, format!("fails\n{expected}")));
    }
}

#[test]
fn a_fault_is_in_the_json_and_on_the_page() {
    let scratch = Scratch::new();
    scratch.write("lock.aut", HANGS);
    let claim = ["refines", "lock.aut", "req0; req1; (enter0 + enter1)", "--semantics", "failures"];
    let output = scratch.pomcert(&[&claim[..], &["--json", "--report", "page.html"]].concat());
    let found = &serde_json::from_str::<Value>(&output.stdout).unwrap()["counterexample"];
    assert_eq!(
        (&found["fault"], &found["refused"]),
        (&json!("refusal"), &json!(["enter0", "enter1"]))
    );
    let page = String::from_utf8(scratch.read("page.html")).unwrap();
    assert!(page.contains("can refuse after this") && page.contains("to be offered"));
}

#[test]
fn a_certificate_binds_to_its_semantics_alone() {
    let scratch = Scratch::new();
    scratch.certificate(&["refines", "a; b", "a; b + a; c", "--semantics", "failures"]);
    let code = |semantics: &str| {
        let claim = format!("refines 'a; b' 'a; b + a; c' --semantics {semantics}");
        pomcert_check(&[&scratch.path("out.cert"), "--claim", &claim]).code
    };
    assert_eq!(["failures", "failures-divergences", "traces"].map(code), [0, 1, 1]);
    assert!(
        scratch.pomcert(&["show", "out.cert"]).stdout.contains("semantics: failures, all runs")
    );
}

#[test]
fn the_last_semantics_of_a_query_counts() {
    let query = || refines("a", "a + b", "failures");
    assert!(!holds(query().prefixes(false)));
    assert!(holds(query().semantics(Semantics::Traces)));
    assert!(Query::prove("sound", &model("a")).unwrap().failures().decide().is_err());
}

#[test]
fn an_unbounded_net_can_fail() {
    let queue = "initial p\ntp put : p -> p item\ntg get : item ->\n";
    assert!(!holds(refines(queue, "(put + get)*; 0", "failures")));
}
