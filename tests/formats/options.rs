//! Options that change labels and markings.

use crate::pnml::one_step;
use crate::support::{Scratch, pomcert_check};

#[test]
fn labels_are_hidden_renamed_and_folded() {
    let scratch = Scratch::new();
    scratch.write("hide.txt", "# noise\r\nlog  it\r\n\r\n\"#1\"\r\n");
    scratch.write("rename.txt", "a = b\n\"x=y\"=c\nd\te\n");
    for (left, right, options) in [
        ("a;log;b", "a;b", &["--hide", "log"][..]),
        ("a;b", "b;a", &["--rename", "a=c", "--rename", "b=c"]),
        ("Pay;STRASSE", "pay;straße", &["--ignore-case"]),
        (r##"a;"log it";"#1""##, "a", &["--hide-file", "hide.txt"]),
        (r#"a;"x=y";d"#, "b;c;e", &["--rename-file", "rename.txt"]),
    ] {
        assert_eq!(scratch.pomcert(&["equivalent", left, right]).verdict(), "fails");
        let output = scratch.pomcert(&[&["equivalent", left, right], options].concat());
        assert_eq!((output.verdict(), output.stderr.as_str()), ("holds", ""));
    }
}

#[test]
fn the_statement_records_the_options_in_one_order() {
    let scratch = Scratch::new();
    let claim = |options: &[&str]| {
        scratch.certificate(&[&["refines", "a;b;c", "a"], options].concat()).encode()
    };
    let first = claim(&["--hide", "c", "--hide", "b", "--hide", "c"]);
    assert_eq!(first, claim(&["--hide", "b", "--hide", "c"]));
    assert!(pomcert_check(&[&scratch.path("out.cert")]).stdout.contains("with b hidden"));
}

#[test]
fn an_option_that_matches_nothing_is_pointed_out() {
    let options = ["--hide", "x", "--rename", "y=a", "--rename", "b=c", "--hide", "c"];
    let output = Scratch::new().pomcert(&[&["refines", "a", "a;b"], &options[..]].concat());
    let expected =
        "warning: --hide: no model has the label x\nwarning: --rename: no model has the label y\n";
    assert_eq!(output.stderr, expected);
}

#[test]
fn markings_are_given_for_both_sides_or_one() {
    let scratch = Scratch::new();
    scratch.write("n.pnet", "initial p\nt a : p -> q\nu b : q -> r");
    scratch.write("w.pnml", one_step("a", "", ""));
    for arguments in [
        &["n.pnet", "a + a;b", "--left-final", "q", "--left-final", "r"][..],
        &["b", "n.pnet", "--right-initial", "q", "--right-final", "r"],
        &["n.pnet", "n.pnet", "--final", "r"],
        &["n.pnet", "w.pnml", "--final", "q", "--right-final", "o"],
    ] {
        let output = scratch.pomcert(&[&["equivalent"], arguments].concat());
        assert_eq!((output.verdict(), output.stderr.as_str()), ("holds", ""), "{arguments:?}");
    }
}

#[test]
fn bad_options_are_refused_with_the_cause() {
    let scratch = Scratch::new();
    scratch.write("rename.txt", "a=b\nc\n");
    for (options, cause) in [
        (&["--rename", "a"][..], "expected OLD=NEW"),
        (&["--rename", "a=b=c"], "needs double quotes"),
        (&["--rename", "a="], "cannot be empty"),
        (&["--rename", "a=b", "--rename", "a=c"], "renamed in two ways"),
        (&["--rename-file", "rename.txt"], "rename.txt:2:1"),
        (&["--hide-file", "absent.txt"], "cannot open"),
        (&["--final", "nowhere"], "nowhere, which is not a place"),
        (&["--left-final", "p1"], "no left or right model"),
    ] {
        let output = scratch.pomcert(&[&["info", "a"], options].concat());
        assert!(output.code == 2 && output.stderr.contains(cause), "{output:?}");
    }
}
