//! The checker ties a certificate to files, to a whole claim and to a claims file.

use pomcert_check::statement::Statement;
use pomcert_kernel::digest::Digest;
use pomcert_theories::model::Source;

use crate::support::{Output, Scratch, pomcert_check, repository, shared};

const PTML: &str = r#"<ptml><processTree id="t" name="t" root="r"><sequence id="r" name=""/>
<manualTask id="a" name="order"/><manualTask id="b" name="pay"/>
<parentsNode id="1" sourceId="r" targetId="a"/><parentsNode id="2" sourceId="r" targetId="b"/>
</processTree></ptml>
"#;

/// A file of each imported format.
fn imports(scratch: &Scratch) -> [String; 4] {
    let diagram = std::fs::read(repository("certs/formats/order.bpmn")).unwrap();
    [
        scratch.write("order.bpmn", diagram),
        scratch.write("order.ptml", PTML),
        scratch.write("order.tree", "->('order',\n  X('pay', 'ship'))\n"),
        scratch.write("order.powl", "PO=(nodes={order, pay},\n  order={order-->pay})\n"),
    ]
}

#[track_caller]
fn assert_unbound(output: &Output, reason: &str) {
    assert!(output.code == 1 && output.stderr.contains(reason), "{output:?}");
}

#[test]
fn a_net_under_the_digest_of_another_file_is_rejected() {
    let scratch = Scratch::new();
    scratch.write("fake.tree", "'nothing'");
    for file in imports(&scratch) {
        let Statement::Refinement(real) = scratch.certificate(&["refines", &file, "x"]).statement
        else {
            panic!()
        };
        let mut forged = scratch.certificate(&["refines", "fake.tree", "nothing"]);
        let Statement::Refinement(statement) = &mut forged.statement else { panic!() };
        let (Source::Import(fake), Source::Import(real)) =
            (&mut statement.left.source, real.left.source)
        else {
            panic!()
        };
        (fake.sha256, fake.format) = (Digest::of(&std::fs::read(&file).unwrap()), real.format);
        let forged = scratch.write("forged.cert", forged.encode());
        assert!(pomcert_check(&[&forged]).stdout.contains("the import was not checked"));
        assert_unbound(&pomcert_check(&[&forged, "--left", &file]), "[binding]");
        let claim = format!("refines {file} nothing");
        assert_unbound(&pomcert_check(&[&forged, "--claim", &claim]), "[binding]");
    }
}

#[test]
fn only_a_bound_import_is_called_checked() {
    let scratch = Scratch::new();
    let [file, ..] = imports(&scratch);
    scratch.certificate(&["refines", &file, &file]);
    let output = pomcert_check(&[&scratch.path("out.cert"), "--right", &file]);
    let (left, right) = output.stdout.split_once("right: ").unwrap();
    assert!(left.contains("was not checked") && right.contains("was checked"), "{output:?}");
    assert!(!output.stdout.contains("note:"), "{output:?}");
}

#[test]
fn only_meaning_makes_a_certificate_stale() {
    let scratch = Scratch::new();
    let claims = scratch.path("m.claims");
    for file in imports(&scratch) {
        scratch.write("m.claims", format!("claim c fails: refines {file} x\n"));
        assert_eq!(scratch.pomcert(&["run", &claims]).code, 0);
        let text = std::fs::read_to_string(&file).unwrap();
        let mut copies = vec![text.replace('\n', "\r\n"), format!("\u{feff}{text}")];
        if text.starts_with('<') {
            copies.push(format!("{text}<!-- reviewed -->"));
            copies.push(text.replacen(" id=", " exporterVersion=\"9.9\" id=", 1));
        }
        for copy in copies {
            std::fs::write(&file, copy).unwrap();
            for output in [
                scratch.pomcert(&["run", &claims, "--check"]),
                pomcert_check(&["--claims", &claims]),
                pomcert_check(&[&scratch.path("c.cert"), "--left", &file]),
            ] {
                assert!(
                    output.code == 0 && output.stdout.contains("another SHA-256"),
                    "{output:?}"
                );
            }
        }
        std::fs::write(&file, text.replace("pay", "steal").replace("Pack", "Steal")).unwrap();
        assert!(
            scratch.pomcert(&["run", &claims, "--check"]).stdout.starts_with("stale"),
            "{file}"
        );
    }
}

#[test]
fn a_claim_fixes_relation_models_semantics_mode_and_options() {
    let scratch = Scratch::new();
    scratch.certificate(&["refines", "a;evil", "a", "--hide", "evil"]);
    let check = |claim| pomcert_check(&[&scratch.path("out.cert"), "--claim", claim]);
    assert_eq!(check("refines 'a ; evil' a --hide=evil --semantics refinement").code, 0);
    assert_unbound(&check("refines a;evil a"), "with evil hidden [binding]");
    for other in [
        "equivalent a;evil a --hide evil",
        "refines a a;evil --hide evil",
        "refines a;evil a --hide evil --semantics traces",
        "refines a;evil a --hide evil --prefixes",
        "refines a;evil a --hide evil --ignore-case",
        "refines a;evil a --hide evil --rename a=b",
        "refines a;evil a --hide evil --left-final p0",
        "prove safe a;evil --hide evil",
    ] {
        assert_unbound(&check(other), "[binding]");
    }
    for unusable in ["", "refines a", "refines a b --timeout 1", "refines 'a b", "refines a b\nc"] {
        assert_eq!(check(unusable).code, 2, "{unusable}");
    }
}

#[test]
fn a_claims_file_needs_each_certificate_current_valid_and_as_expected() {
    let scratch = Scratch::new();
    let claims = scratch.write("m.claims", "model m = a\nclaim one holds: refines m a+b\n");
    assert_eq!(scratch.pomcert(&["run", &claims, "--certs", "kept"]).code, 0);
    let check = || pomcert_check(&["--claims", &claims, "--certs", &scratch.path("kept")]);
    assert_eq!(check().code, 0);
    for (text, rule) in [
        ("claim one holds: refines a a+b\nclaim two holds: refines a a", "[missing]"),
        ("claim one holds: refines b a+b", "[binding]"),
        ("model m = a --hide b\nclaim one holds: refines m a+b", "[binding]"),
        ("claim one fails: refines a a+b", "[expect]"),
    ] {
        scratch.write("m.claims", text);
        assert_unbound(&check(), rule);
    }
    scratch.write("kept/one.cert", &scratch.read("kept/one.cert")[..60]);
    assert_unbound(&check(), "[digest]");
    scratch.write("m.claims", "claim one holds: refines absent.pnet a");
    assert_eq!(check().code, 2);
}

#[test]
fn the_examples_of_every_theory_bind_to_their_claims() {
    let (claims, folder) = (repository("certs/all.claims"), repository("certs/archive"));
    let mut count = 0;
    pomcert_check::check_claims(&claims, Some(&folder), |audit| {
        assert!(audit.result.is_ok(), "{audit:?}");
        count += 1;
    })
    .unwrap();
    assert!(count > 20);
}

/// Reads `../shared`.
#[test]
fn the_released_archive_is_current_for_both_commands() {
    let Some(folder) = shared("released/458a8ae") else { return };
    let path = |name| folder.join(name).display().to_string();
    let (claims, certs) = (path("real.claims"), path("certs"));
    let engine = Scratch::new().pomcert(&["run", &claims, "--certs", &certs, "--check"]);
    assert_eq!(engine.code, 0, "{engine:?}");
    let checker = pomcert_check(&["--claims", &claims, "--certs", &certs]);
    assert_eq!(checker.code, 0, "{}", checker.stderr);
}
