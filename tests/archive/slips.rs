//! Small slips of users and their tools get the right result.

use crate::support::Scratch;

#[test]
fn a_file_name_without_its_extension_earns_a_hint() {
    let scratch = Scratch::new();
    scratch.write("policy.cka", "a");
    let output = scratch.pomcert(&["refines", "a", "policy"]);
    assert!(output.code == 1 && output.stderr.contains("the file policy.cka"), "{output:?}");
    assert_eq!(scratch.pomcert(&["refines", "a", "(policy)"]).stderr, "");
}

#[test]
fn a_windows_path_in_a_claims_file_is_an_error_about_its_backslash() {
    let scratch = Scratch::new();
    for line in [r"claim c holds: refines models\order.pnet a", r"include ..\all\x.claims"] {
        scratch.write("m.claims", line);
        let output = scratch.pomcert(&["run", "m.claims"]);
        assert!(output.code == 2 && output.stderr.contains("backslash"), "{output:?}");
    }
}

#[test]
fn a_manifest_may_be_in_binary_mode() {
    let scratch = Scratch::new();
    scratch.write("m.claims", "claim c holds: refines a a");
    scratch.pomcert(&["run", "m.claims"]);
    let manifest = String::from_utf8(scratch.read("m.sha256")).unwrap();
    scratch.write("m.sha256", manifest.replace("  ", " *").replace('\n', "\r\n"));
    assert_eq!(scratch.pomcert(&["run", "m.claims", "--check"]).stderr, "");
}

#[test]
fn a_junit_failure_has_its_message_in_the_body() {
    let scratch = Scratch::new();
    scratch.write("m.claims", "claim c holds: refines a a");
    scratch.pomcert(&["run", "m.claims", "--check", "--junit", "r.xml"]);
    let xml = String::from_utf8(scratch.read("r.xml")).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.text(), Some("there is no certificate c.cert"));
}

#[test]
fn an_empty_label_file_earns_a_warning() {
    let scratch = Scratch::new();
    scratch.write("labels.txt", "# nothing yet\n");
    for flag in ["--rename-file", "--hide-file"] {
        let output = scratch.pomcert(&["refines", "a", "a", flag, "labels.txt"]);
        assert_eq!(output.stderr, "warning: labels.txt: the file lists no label\n");
        assert!(output.stdout.contains("caveat (unmatched-option)"), "{output:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_dangling_link_is_written_through() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("target.cert", scratch.path("link.cert")).unwrap();
    assert_eq!(scratch.pomcert(&["refines", "a", "a", "-o", "link.cert"]).code, 0);
    assert!(std::fs::symlink_metadata(scratch.path("link.cert")).unwrap().is_symlink());
    assert!(pomcert_check::check(&scratch.read("target.cert")).is_ok());
}

#[test]
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    // The command reads a pipe, so it is at work when the signal comes.
    let script = r#"mkfifo m.cka; trap '' HUP; "$0" refines ./m.cka a & exec 3>m.cka
        kill -HUP $!; sleep 0.2; echo a >&3; exec 3>&-; wait $!"#;
    let scratch = Scratch::new();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_pomcert")]).current_dir(scratch.path(""));
    assert_eq!(shell.output().unwrap().stdout, b"holds\n");
}

#[test]
fn a_word_that_is_both_a_file_and_an_expression_is_refused() {
    let scratch = Scratch::new();
    for word in ["a; b", "a*", "(a)", "a.b", "a; b.cde", "1", "->(a, b)", "\"a\""] {
        scratch.write(word, "z + 1");
        let claims = scratch.write("m.claims", format!("claim c holds: refines z '{word}'"));
        let forged = scratch.certificate(&["refines", "z", &format!("./{word}")]);
        scratch.write("c.cert", forged.encode());
        let checked = crate::support::pomcert_check(&["--claims", &claims]);
        for output in [scratch.pomcert(&["refines", "z", word]), checked] {
            assert!(output.code == 2 && output.stderr.contains("both a file and"), "{output:?}");
        }
    }
    for (name, strict) in [("m.cka", 0), ("m.bpmn2", 0), ("my model", 0), ("m-2", 0), ("policy", 1)]
    {
        scratch.write(name, "z + 1");
        assert_eq!(scratch.pomcert(&["refines", "z", name]).code, 0, "{name}");
        assert_eq!(scratch.pomcert(&["refines", "z", name, "--strict"]).code, strict, "{name}");
    }
}

#[test]
fn two_claims_files_do_not_overwrite_each_other() {
    let scratch = Scratch::new();
    scratch.write("one.claims", "claim same holds: refines a a");
    scratch.write("two.claims", "claim same holds: refines b b");
    for first in [&["run", "one.claims", "--shard", "1/2"][..], &["run", "one.claims"]] {
        assert_eq!(scratch.pomcert(first).code, 0);
        let output = scratch.pomcert(&["run", "two.claims"]);
        assert!(output.code == 2 && output.stdout.contains("one.claims has a claim"), "{output:?}");
    }
    assert_eq!(scratch.pomcert(&["run", "one.claims", "--check"]).code, 0);

    // A claim that is included, or that has moved, has one owner.
    scratch.write("all.claims", "include one.claims");
    scratch.write("one.claims", "claim same holds: refines c c");
    assert_eq!(scratch.pomcert(&["run", "all.claims"]).code, 0);
    scratch.write("one.claims", "claim other holds: refines c c");
    assert_eq!(scratch.pomcert(&["run", "two.claims"]).code, 0);
}

#[test]
fn an_intact_certificate_stays_in_the_manifest_while_its_model_is_missing() {
    let scratch = crate::archived();
    let before = scratch.read("certs/shop.sha256");
    std::fs::remove_file(scratch.path("shop.pnet")).unwrap();
    assert_eq!(crate::run(&scratch, &[]).code, 2);
    assert_eq!(scratch.read("certs/shop.sha256"), before);
    scratch.write("certs/meets-spec.cert", "damaged");
    crate::run(&scratch, &[]);
    assert_eq!(
        crate::verify_manifests(&scratch, "certs"),
        ["commutes.cert", "not-conversely.cert"]
    );
}

#[test]
fn an_output_that_cannot_be_written_is_found_before_the_search() {
    let scratch = Scratch::new();
    scratch.write("m.cka", "a");
    for (flag, path) in
        [("-o", "absent/x"), ("--report", "absent/x"), ("-o", "."), ("-o", "m.cka/x")]
    {
        // The search would answer `unknown` at once.
        let output = scratch.pomcert(&["refines", "m.cka", "a", "--timeout", "0", flag, path]);
        assert!(output.code == 2 && output.stderr.contains("cannot write"), "{output:?}");
    }
    assert_eq!(crate::contents(&scratch, ".").len(), 1);
}

#[test]
fn no_page_keeps_an_old_verdict() {
    let scratch = crate::archived();
    let is_withdrawn = |page| crate::text(&scratch, page).contains("<h1>No verdict</h1>");
    for (left, timeout) in [("a", "0"), ("a;;", "9")] {
        scratch.pomcert(&["refines", "a", "a", "--report", "p.html"]);
        assert!(!is_withdrawn("p.html"));
        scratch.pomcert(&["refines", left, "a", "--report", "p.html", "--timeout", timeout]);
        assert!(is_withdrawn("p.html"));
    }
    scratch.write("p.html", "my own");
    scratch.pomcert(&["refines", "a;;", "a", "--report", "p.html"]);
    assert_eq!(scratch.read("p.html"), b"my own");

    crate::run(&scratch, &["--report", "site"]);
    scratch.write("site/claims/notes.html", "my own");
    scratch.write("shop.claims", "claim commutes holds: refines a a");
    crate::run(&scratch, &["--report", "site"]);
    let pages = crate::contents(&scratch, "site/claims");
    assert_eq!(Vec::from_iter(pages.keys()), ["commutes.html", "notes.html"]);
    scratch.write("shop.claims", "claim commutes holds: refine a a");
    crate::run(&scratch, &["--report", "site"]);
    assert!(is_withdrawn("site/index.html") && is_withdrawn("site/claims/commutes.html"));
}
