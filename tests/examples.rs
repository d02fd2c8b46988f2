//! The worked examples in `certs/`.

mod support;

use support::{Scratch, pomcert_check, repository};

fn path(name: &str) -> String {
    repository(name).display().to_string()
}

#[test]
fn the_archive_is_current_and_valid() {
    let (claims, archive) = (path("certs/all.claims"), path("certs/archive"));
    let output = Scratch::new().pomcert(&["run", &claims, "--certs", &archive, "--check"]);
    assert_eq!(output.code, 0, "{output:?}");
    assert_eq!(pomcert_check(&[&archive]).code, 0);
}

#[test]
fn every_claim_is_decided_afresh_as_expected() {
    let output = Scratch::new().pomcert(&["run", &path("certs/all.claims"), "--certs", "fresh"]);
    assert_eq!(output.code, 0, "{output:?}");
}

#[test]
fn an_equivalence_of_programs_can_be_explained() {
    let [left, right] =
        ["gcd", "gcd-parallel"].map(|name| path(&format!("certs/pres/{name}.pres")));
    let output = Scratch::new().pomcert(&["equivalent", &left, &right, "--explain"]);
    assert!(output.verdict() == "holds" && output.stdout.contains("path"), "{output:?}");
}
