//! `pomcert run --check` judges an archive and leaves it alone.

use pomcert_check::Verdict;
use pomcert_check::certificate::Certificate;
use serde_json::json;

use super::*;

/// Checks the archive, and asserts that this changes nothing.
fn check(scratch: &Scratch, flags: &[&str]) -> Output {
    let before = contents(scratch, "certs");
    let output = run(scratch, &[&["--check"], flags].concat());
    assert_eq!(contents(scratch, "certs"), before);
    output
}

#[test]
fn a_valid_archive_passes_without_the_engine() {
    // With no time at all, any search would answer `unknown`.
    let output = check(&archived(), &["--timeout", "0"]);
    assert_eq!((output.code, &output.stderr[..]), (0, ""));
}

#[test]
fn an_absent_folder_is_not_made() {
    let scratch = project();
    let output = run(&scratch, &["--check", "--json"]);
    assert_eq!((output.code, &json(&output)["counts"]), (1, &json!({"missing": 3})));
    assert!(!Path::new(&scratch.path("certs")).exists());
}

#[test]
fn each_kind_of_fault_is_named() {
    let scratch = archived();
    fs::copy(scratch.path("certs/commutes.cert"), scratch.path("certs/meets-spec.cert")).unwrap();
    fs::remove_file(scratch.path("certs/commutes.cert")).unwrap();
    let mut forged = Certificate::decode(&scratch.read("certs/not-conversely.cert")).unwrap();
    forged.verdict = Verdict::Holds;
    scratch.write("certs/not-conversely.cert", forged.encode());
    let output = check(&scratch, &["--json"]);
    assert_eq!(output.code, 1);
    assert_eq!(column(&output, "status"), json!(["stale", "invalid", "missing"]));
    assert_eq!(json(&output)["ok"], false);
}

#[test]
fn a_stale_certificate_says_what_changed() {
    let scratch = archived();
    scratch.write("shop.pnet", SHOP.replace("t2 pay", "t2 refund"));
    let claims = CLAIMS.replace("pomsets", "traces").replace("spec shop", "spec shop --hide ship");
    scratch.write("shop.claims", claims);
    let output = check(&scratch, &[]);
    assert_eq!(output.code, 1);
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn a_change_late_in_a_long_expression_is_shown() {
    let scratch = project();
    let claim = |last| format!("claim long fails: refines '{}{last}' b", "a ; ".repeat(200));
    scratch.write("shop.claims", claim("before"));
    run(&scratch, &[]);
    scratch.write("shop.claims", claim("after"));
    let output = check(&scratch, &[]);
    assert!(
        output.stdout.contains("; before\n") && output.stdout.contains("; after\n"),
        "{output:?}"
    );
}

#[test]
fn manifests_that_disagree_are_warned_of() {
    let scratch = archived();
    let manifest = text(&scratch, "certs/shop.sha256");
    let kept = manifest.lines().next().unwrap();
    scratch.write("certs/shop.sha256", format!("{kept}\n{}  meets-spec.cert\n", "0".repeat(64)));
    let output = check(&scratch, &[]);
    assert_eq!(output.code, 0);
    insta::assert_snapshot!(output.stderr, @r"
    warning: no manifest lists not-conversely.cert
    warning: certs/shop.sha256 has another SHA-256 for meets-spec.cert
    ");
    run(&scratch, &[]);
    assert_eq!(text(&scratch, "certs/shop.sha256"), manifest);
}

#[test]
fn a_stale_diagram_names_its_changed_elements() {
    let scratch = Scratch::new();
    let draw = |nodes, flows| diagram::process(nodes, flows, &[]);
    let original = draw("a b c xor:x", "s>a>x>b>e x>c>e");
    scratch.write("d.bpmn", &original);
    scratch.write(
        "m.claims",
        "claim sound holds: prove sound d.bpmn\nclaim no fails: refines d.bpmn z",
    );
    assert_eq!(scratch.pomcert(&["run", "m.claims"]).code, 0);
    for (edited, change, claims) in [
        (original.replace(r#"name="b""#, r#"name="Pay""#), "~ task b (b) is now task b (Pay)", 2),
        (draw("a b c d xor:x", "s>a>x>b>d>e x>c>e"), "+ task d (d)", 2),
        (draw("a b xor:x", "s>a>x>b>e"), "- task c (c)", 2),
        (draw("a b c xor:x", "s>a>x>b>c>e x>c"), "~ task b (b) now leads to task c (c)", 2),
        (draw("a b c and:x", "s>a>x>b>e x>c>e"), "is now parallelGateway x (x)", 1),
    ] {
        scratch.write("d.bpmn", edited);
        let output = scratch.pomcert(&["run", "m.claims", "--check", "--report", "site"]).stdout;
        assert!(output.matches(change).count() >= claims && !output.contains("->"), "{output}");
        assert!(text(&scratch, "site/claims/sound.html").contains(change));
    }
}
