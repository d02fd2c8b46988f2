//! `pomcert run` keeps an archive up to date.

use serde_json::json;

use super::support::{Scratch, pomcert_check};
use super::*;

#[test]
fn writes_a_certificate_for_each_claim_and_a_manifest() {
    let scratch = project();
    insta::assert_snapshot!(run(&scratch, &[]).stdout, @r"
    ok         meets-spec: holds (decided)
    ok         not-conversely: fails (decided)
    ok         commutes: holds (decided)
    3 claims: 3 ok
    ");
    let files = ["commutes.cert", "meets-spec.cert", "not-conversely.cert"];
    assert_eq!(verify_manifests(&scratch, "certs"), files);
    assert_eq!(contents(&scratch, "certs").len(), 4);
    let audit = pomcert_check(&[&scratch.path("certs")]);
    assert_eq!(audit.code, 0);
    assert!(audit.stdout.ends_with("3 of 3 certificates verified\n"), "{audit:?}");
}

#[test]
fn a_claim_gives_the_certificate_of_its_command_line() {
    let scratch = archived();
    scratch.certificate(&["refines", "shop.pnet", "order ; (pay || ship)"]);
    assert_eq!(scratch.read("out.cert"), scratch.read("certs/meets-spec.cert"));
}

#[test]
fn the_archive_does_not_depend_on_the_number_of_threads() {
    let (one, many) = (project(), project());
    assert_eq!(run(&one, &["-j", "1"]).stdout, run(&many, &["-j", "8"]).stdout);
    assert_eq!(contents(&one, "certs"), contents(&many, "certs"));
}

#[test]
fn only_changed_claims_are_decided_again() {
    let scratch = archived();
    scratch.write("shop.pnet", format!("# A comment changes no statement.\n{SHOP}"));
    assert_eq!(column(&run(&scratch, &["--json"]), "reused"), json!([true, true, true]));
    scratch.write("shop.pnet", SHOP.replace("open", "unpaid"));
    let output = run(&scratch, &["--json"]);
    assert_eq!((output.code, column(&output, "reused")), (0, json!([false, false, true])));
    assert_eq!(verify_manifests(&scratch, "certs").len(), 3);
}

#[test]
fn a_damaged_certificate_is_replaced() {
    let scratch = archived();
    let before = contents(&scratch, "certs");
    scratch.write("certs/commutes.cert", &before["commutes.cert"][..40]);
    let output = run(&scratch, &[]);
    assert_eq!(output.code, 0);
    assert!(output.stdout.contains("replaced, as the checker rejects"), "{output:?}");
    assert_eq!(contents(&scratch, "certs"), before);
}

#[test]
fn an_unexpected_verdict_fails_and_keeps_its_evidence() {
    let scratch = project();
    scratch.write("shop.claims", "claim wrong holds: refines 'a || b' 'a ; b'");
    for flags in [&["--json"][..], &["--json"], &["--json", "--check"]] {
        let output = run(&scratch, flags);
        assert_eq!((output.code, column(&output, "status")), (1, json!(["unexpected"])));
        assert!(column(&output, "details").to_string().contains("a || b"), "{output:?}");
    }
    assert_eq!(pomcert_check(&[&scratch.path("certs/wrong.cert"), "--expect", "fails"]).code, 0);
}

#[test]
fn a_bad_model_does_not_stop_the_other_claims() {
    let scratch = archived();
    let before = scratch.read("certs/meets-spec.cert");
    scratch.write("shop.pnet", SHOP.replace("paid ->", "paid =>"));
    let output = run(&scratch, &["--json"]);
    assert_eq!((output.code, column(&output, "status")), (2, json!(["error", "error", "ok"])));
    assert!(column(&output, "message")[0].as_str().unwrap().starts_with("shop.pnet:5:"));
    assert_eq!(scratch.read("certs/meets-spec.cert"), before);
}

#[test]
fn a_limit_gives_unknown_and_no_file() {
    let scratch = project();
    let output = run(&scratch, &["--timeout", "0", "--json"]);
    assert_eq!((output.code, &json(&output)["counts"]), (3, &json!({"unknown": 3})));
    assert!(contents(&scratch, "certs").is_empty());
}

#[test]
fn the_certificate_of_a_removed_claim_is_reported_and_kept() {
    let scratch = archived();
    scratch.write("shop.claims", CLAIMS.replace("claim commutes", "# claim commutes"));
    let output = run(&scratch, &[]);
    assert_eq!(output.code, 0);
    assert!(output.stderr.contains("commutes.cert belongs to no claim"), "{output:?}");
    assert!(contents(&scratch, "certs").contains_key("commutes.cert"));
    assert_eq!(verify_manifests(&scratch, "certs").len(), 2);
}

#[test]
fn two_claims_files_share_a_folder() {
    let scratch = archived();
    scratch.write("more.claims", "claim unit holds: refines '1 ; a' a");
    let output = scratch.pomcert(&["run", "more.claims", "--certs", "certs"]);
    assert_eq!((output.code, &output.stderr[..]), (0, ""));
    assert_eq!(verify_manifests(&scratch, "certs").len(), 4);
}

#[test]
fn junit_tells_failures_from_errors_and_keeps_labels_as_text() {
    let scratch = Scratch::new();
    let claims = r#"
        claim good holds: refines a a
        claim wrong holds: refines '"<b>&\"\u{1b}]]>"' b
        claim broken holds: refines absent.pnet a
    "#;
    scratch.write("shop.claims", claims);
    assert_eq!(run(&scratch, &["--junit", "reports/junit.xml"]).code, 2);
    let xml = text(&scratch, "reports/junit.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let element = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
    let counts = ["tests", "failures", "errors"].map(|name| element("testsuite").attribute(name));
    assert_eq!(counts, [Some("3"), Some("1"), Some("1")]);
    assert_eq!(element("failure").parent().unwrap().attribute("name"), Some("wrong"));
    assert!(element("failure").text().unwrap().contains("<b>&"));
    assert!(element("error").attribute("message").unwrap().contains("absent.pnet"));
}

#[test]
fn junit_never_overwrites_an_input() {
    let scratch = archived();
    for (input, content) in [("shop.claims", CLAIMS), ("shop.pnet", SHOP)] {
        assert_eq!(run(&scratch, &["--junit", input]).code, 2);
        assert_eq!(text(&scratch, input), content);
    }
}
