//! What the commands print.

use serde_json::{Value, json};

use crate::support::pomcert_check;
use crate::{compare, folder};

const PLAIN: &str = "input a, n; output s;\ns = 0;\nfor (i = 0; i < n; i++) s += a * i;";
const REDUCED: &str =
    "input a, n; output s;\ns = 0; t = 0;\nfor (i = 0; i < n; i++) { s += t; t += a; }";

#[test]
fn explain_gives_paths_matches_and_a_computation() {
    insta::assert_snapshot!(compare("contained", PLAIN, REDUCED, &["--explain"]).stdout);
}

#[test]
fn show_gives_the_invariant_and_its_trees() {
    let scratch = folder(PLAIN, REDUCED);
    scratch.certificate(&["contained", "left.pres", "right.pres"]);
    insta::assert_snapshot!(scratch.pomcert(&["show", "out.cert"]).stdout);
    let [cert, left, right] =
        ["out.cert", "left.pres", "right.pres"].map(|name| scratch.path(name));
    assert_eq!(pomcert_check(&[&cert, "--left", &left, "--right", &right]).code, 0);
    assert_eq!(pomcert_check(&[&cert, "--left", &right, "--right", &left]).code, 1);
}

#[test]
fn a_failure_gives_the_input_and_both_results() {
    let (left, right) =
        ("input a; output o; o = a;", "input a; output o; while (a == 7) {} o = a;");
    let output = compare("contained", left, right, &[]);
    assert_eq!(
        output.stdout,
        "fails\non the input a = 7\nleft can end with o = 7\nright never ends\n"
    );
    let object: Value =
        serde_json::from_str(&compare("equivalent", right, left, &["--json"]).stdout).unwrap();
    let expected = json!({
        "side": "right", "inputs": {"a": 7}, "functions": {}, "outputs": {"o": 7}, "other_outputs": [],
    });
    assert_eq!(object["counterexample"], expected);
}

#[test]
fn unknown_names_the_path_without_a_match() {
    let square = "input a; output o; o = 1; if (a * a < 0) o = 2;";
    let output = compare("contained", square, "input a; output o; o = 1;", &[]);
    assert_eq!((output.verdict(), output.code), ("unknown", 3));
    for part in ["a path of left found no match in right", "condition: 0 >= a*a + 1", "= 2"] {
        assert!(output.stdout.contains(part), "{output:?}");
    }
}
