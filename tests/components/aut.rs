//! Reading and writing Aldebaran files.

use pomcert::{Model, NetFormat};
use pomcert_read::{CaveatKind, Reading};
use proptest::prelude::*;

use crate::behaviour::Behaviour;
use crate::support::{seeded, shared};
use crate::{assert_refused, read};

fn labels(text: &str, keep_i: bool) -> Vec<Option<String>> {
    let (import, _) = read("model", text, Reading { keep_i, ..Reading::default() }).unwrap();
    import.net.transitions.into_iter().map(|transition| transition.label).collect()
}

fn written(name: &str, text: &str) -> Result<String, String> {
    let model = Model::from_bytes(name, text).unwrap();
    model.convert(NetFormat::Aut).map_err(|error| error.to_string())
}

#[test]
fn labels_are_read_as_the_tools_write_them() {
    for (written, meant) in [
        ("\"r(d1, true)\"", "r(d1, true)"),
        ("r(d1, f(x))", "r(d1, f(x))"),
        ("\"G !\"a, b\" !TRUE\"", "G !\"a, b\" !TRUE"),
        ("  SEND !1  ", "SEND !1"),
        ("\"a(1)|b(2)\"", "a(1)|b(2)"),
        ("\"rate(1)\"", "rate(1)"),
    ] {
        let text = format!("des (1,1,2)    \r\n\r\n( 1 ,{written},0 )\r\n");
        assert_eq!(labels(&text, false), [Some(meant.into())]);
    }
}

#[test]
fn tau_is_silent_and_so_is_i_unless_it_is_kept() {
    let text = "des(0,4,1)\n(0,tau,0)\n(0,\"tau\",0)\n(0,i,0)\n(0,\"i\",0)";
    assert_eq!(labels(text, false), [None, None, None, None]);
    assert_eq!(labels(text, true), [None, None, Some("i".into()), Some("i".into())]);
    let (_, warnings) = read("m.aut", text, Reading::default()).unwrap();
    assert_eq!(warnings[0].kind, Some(CaveatKind::GuessedMeaning));
}

#[test]
fn mistakes_are_located() {
    for (text, words) in [
        ("des (0,2,2)\n(0,a,1)", ":1:8: the header announces 2 transitions, but the file has 1"),
        ("des (0,0,2)\n(0,a,1)\n(1,a,1)", "announces 0 transitions, but the file has 2"),
        ("des (0,1,2)\n(0,a,2)", ":2:6: no such state: the header announces 2 states"),
        ("des (0,0,0)", ":1:6: no such state"),
        ("des (0,1,2)\n(0,a,99999999999999999999999)", ":2:6: no such state"),
        ("des (0,1,2)\n(-1,a,1)", ":2:2: expected a number"),
        ("des (0,1,2)\n(0,a,1", ":2:1: expected `(FROM, LABEL, TO)`"),
        ("des (0,1,2)\n(0,\"a,1)", ":2:4: this label does not end"),
        ("des (0,1,2)\n(0,\"\",1)", ":2:4: the label is empty"),
        ("des (0,1,2)\n(0,\"a\",1) (1,\"b\",0)", "one transition on each line"),
        ("(0,a,1)", ":1:1: expected `des ("),
        ("des (0 1/2 1,0,2)", ":1:6: probabilistic"),
        ("des (0,1,2)\n(0,\"a\",0 1/3 1)", ":2:8: probabilistic"),
        ("des (0,1,2)\n(0,\"a; prob 0.5\",1)", ":2:4: probabilistic"),
        ("des (0,1,2)\n(0,\"rate 2\",1)", ":2:4: probabilistic"),
        ("des (0,2000001,2)", ":1:8: the limit is 2000000 transitions"),
        ("des (0,0,99999999999999999999)", ":1:10: the limit is 2000000 states"),
    ] {
        assert_refused("m.aut", text, words);
    }
}

#[test]
fn the_files_of_cadp_and_mcrl2_are_read() {
    let Some(folder) = shared("models/lts") else { return };
    for entry in std::fs::read_dir(folder).unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        assert_eq!(labels(&text, false).len(), text.trim().lines().count() - 1);
    }
}

#[test]
fn a_bounded_net_is_written_with_its_counts() {
    let net = "initial 200*p\nt a : 100*p -> q\nu tau : 2*q -> 200*p\nv a : 100*p -> q";
    let expected = "des (0,3,3)\n(0,\"a\",1)\n(1,\"a\",2)\n(2,\"tau\",0)\n";
    assert_eq!(written("m.pnet", net).unwrap(), expected);
}

#[test]
fn all_errors_are_written_as_one_state() {
    let text = written("m.lts", "P = (a -> ERROR). ||S = {x, y}:P.").unwrap();
    assert_eq!(text, "des (0,2,2)\n(0,\"x.a\",1)\n(0,\"y.a\",1)\n");
}

#[test]
fn what_cannot_be_written_is_refused() {
    for (name, text, words) in [
        ("m.pnet", "initial p\nt a : p -> q\nu b : q -> p r", "unbounded: r"),
        ("m.pnet", "initial p\nt a : -> q", "unbounded: q"),
        ("m.cka", "\"tau\"", "cannot hold \"tau\""),
        ("m.cka", "\"prob 1\"", "cannot hold"),
        ("m.cka", "\"a\\u{1b}\"", "cannot hold \"a\\u{1b}\""),
    ] {
        let error = written(name, text).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

fn expressions() -> impl Strategy<Value = String> {
    let labels = ["a", "b", "1", r#""c, (d)""#, r#""\"e\"""#];
    proptest::sample::select(labels.map(String::from).to_vec()).prop_recursive(3, 8, 2, |inner| {
        let signs = proptest::sample::select(&[";", "+", "||", "*;"][..]);
        (inner.clone(), signs, inner).prop_map(|(a, sign, b)| format!("({a}{sign}{b})"))
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn what_is_written_is_read_back(expression in expressions()) {
        let text = written("m.cka", &expression).unwrap();
        let (mut import, _) = read("m.aut", &text, Reading::default()).unwrap();
        let found = Behaviour::of(&import);
        let input = pomcert_read::Input::inline(&expression);
        let source = pomcert_read::source(&input, false, &mut Vec::new()).unwrap();
        import.net = pomcert_theories::model::Model::from(source).net().unwrap();
        import.net.finals.clear();
        let expected = Behaviour::of(&import);
        prop_assert!(found.is_bisimilar(&expected) && found.0.len() == expected.0.len());
    }
}
