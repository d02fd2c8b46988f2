//! The readers of `.apt` and `.cosy` files.

use pomcert_read::write::Written;
use pomcert_read::{Input, InputError};
use pomcert_theories::cosy;

fn input(name: &str, text: &str) -> Input {
    Input::from_bytes(name, text.into()).unwrap()
}

fn apt(text: &str) -> Result<String, InputError> {
    pomcert_read::apt::read(&input("n.apt", text)).map(|net| net.text())
}

fn program(text: &str) -> Result<cosy::Program, InputError> {
    cosy::read(&input("p.cosy", text))
}

#[test]
fn apt_sections_come_in_any_order() {
    let net = apt(r#"/* first */ .initial_marking {p, p, 3*7} // a place named 7
        .flows t: {2*p} -> {}  t: {} -> {7, 0*p}
        .description "two
        lines \" .places" .options a="b", n=-1.5
        .final_markings {7} {}
        .transitions t[label="go on", x=1] u[] .type PN .places p[x="y"] 7"#);
    insta::assert_snapshot!(net.unwrap(), @r#"
    places p "7"
    initial 2*p 3*"7"
    final "7"
    final
    t "go on" : 2*p -> "7"
    u u : ->
    "#);
}

#[test]
fn bad_apt_files() {
    for (text, message) in [
        ("", "1:1: expected a section"),
        (".type LTS", "1:7: this file holds a transition system"),
        (".arcs", "1:1: a net has no `.arcs`"),
        (".places p p", "1:11: there is already a place named p"),
        (".places p .initial_marking {q}", "1:29: q is not declared as a place"),
        (".flows t: {} -> {}", "1:8: t is not declared as a transition"),
        (".places p .transitions t .flows t: {p} -> {} t: {p} -> {}", "1:46: this flow repeats"),
        (".initial_marking .initial_marking", "1:18: the initial marking is given twice"),
        (".places p .initial_marking {4294967296*p}", "1:29: expected a count"),
        (".places p .initial_marking {4294967295*p,p}", "1:40: a count is too large"),
        (".places p .initial_marking {p p}", "1:31: expected `,` or `}`"),
        (".transitions t[label=\"a\", label=\"b\"]", "1:27: this is a second label"),
        (".name \"open", "1:7: this quotation mark is never closed"),
        (".places /* open", "1:9: this comment is never closed"),
    ] {
        let error = apt(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("n.apt:{message}")), "{text}: {error}");
    }
}

#[test]
fn a_program_is_stored_without_its_layout() {
    let read =
        program("program # two\n one : path a ;\n( b , c ) * end path ending end endprogram");
    assert_eq!(read.unwrap().0, ["one: path a;(b,c)* end", "path ending end"]);
}

#[test]
fn the_net_of_a_program_is_minimal_and_deterministic() {
    let read = program("program path (a;b),(a;c) end path b;b end path c;d;c end endprogram");
    insta::assert_snapshot!(read.unwrap().net().unwrap().text(), @r#"
    places p1_0 p1_1 p2_0 p3_0 p3_1 p3_2
    initial p1_0 p2_0 p3_0
    a a : p1_0 -> p1_1
    b b : p1_1 p2_0 -> p1_0 p2_0
    "c.1" c : p1_1 p3_0 -> p1_0 p3_1
    "c.2" c : p1_1 p3_2 -> p1_0 p3_0
    d d : p3_1 -> p3_2
    "#);
}

#[test]
fn bad_programs() {
    let deep = format!("program path {}", "(".repeat(100_000));
    for (text, message) in [
        ("path a end", "1:1: expected `program`, found `path`"),
        ("program endprogram", "1:9: expected `path`, found `endprogram`"),
        ("program path end endprogram", "1:14: expected an event or `(`, found `end`"),
        ("program path a b end endprogram", "1:16: expected `;`, `,` or `end`, found `b`"),
        ("program path (a end endprogram", "1:17: expected `;`, `,` or `)`"),
        ("program path a end", "1:19: expected `path` or `endprogram`"),
        ("program path a end endprogram x", "1:31: expected nothing after"),
        ("program x: path a end x: path b end endprogram", "1:23: there is already a path"),
        (&deep, "1:215: a program may have at most 200 nested"),
    ] {
        let error = program(text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("p.cosy:{message}")), "{error}");
    }
}

#[test]
fn a_net_past_the_limits_is_refused() {
    let text = format!("program {} endprogram", "path a;b;a end ".repeat(70));
    assert!(program(&text).unwrap().net().unwrap_err().message.contains("would have more than"));
}
