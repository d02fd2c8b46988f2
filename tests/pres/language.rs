//! Reading `.pres` files, and the nets of programs.

use pomcert_read::Input;
use pomcert_theories::pres::{self, Net};

use crate::{assert_verdict, certificate, compare, program};

fn read(text: &str) -> Result<Net, String> {
    let input = Input::from_bytes("p.pres", text.into()).unwrap();
    pres::read(&input).and_then(|program| program.net()).map_err(|error| error.to_string())
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let programs = [
        ("o = a + (b < 1);", "2:5: `b < 1` has sort Bool, but Int is needed"),
        ("while (n) n--; o = 0;", "2:8: `n` has sort Int, but Bool is needed"),
        ("if (a > 0) t = 1; o = t;", "2:23: `t` may be read before it has a value"),
        ("{ int t = 1; } o = t;", "2:20: `t` may be read before it has a value"),
        ("par { t = 1; o = t; }", "2:18: `t` may be read before it has a value"),
        ("while (a > 0) o = 1;", "1:23: the output `o` may end without a value"),
        ("o = g(a);", "2:5: `g` is not declared"),
        ("o = f(a, b);", "2:5: `f` takes 1 integer argument"),
        ("o = (a, b).1;", "PRES+ has only integers"),
        ("o = 0; if (a > 0) break;", "2:19: `break` is not inside a loop"),
        ("o = 0; while (a > 0) par { continue; }", "`continue` cannot leave a thread"),
        ("o = 0; par { return; }", "`return` cannot leave a thread"),
        ("o = 0; return 1;", "2:8: `return` takes no value"),
        ("if (a > 0) return; o = 1;", "the output `o` may end without a value"),
        ("do { if (a > 0) break; t = 1; } while (false); o = t;", "`t` may be read before"),
        ("for (o = 0; o < n; o += t) { if (a > 0) continue; t = 1; }", "`t` may be read before"),
        ("o = a[0];", "2:5: `a` has sort Int, but Array is needed"),
        ("t[0] = 1; o = t;", "2:15: `t` has sort Array, but Int is needed"),
        ("t[0] = 1; t = 0; o = 0;", "`0` has sort Int, but Array is needed"),
        ("int t[], u[]; o = t == u ? 1 : 0;", "`t` is an array; compare its elements"),
        ("o = typo[0];", "2:5: `typo` may be read before it has a value"),
        ("{ int t[] = t[0 := 1]; o = t[1]; }", "2:13: `t` may be read before it has a value"),
        ("int t[8]; o = 0;", "2:7: expected `]`, as an array has no size"),
        ("t = 1; o = t; output t[];", "`t` is both an array and an integer"),
        ("o = 0; /* open", "2:8: this comment is never closed"),
        ("o = 0; if (a > 0) {", "expected `}`"),
        ("input a; o = 0;", "2:7: `a` is declared twice"),
        (&"{".repeat(10_000), "statements nest more than 64 deep"),
        (
            &format!("o = 0; {}o++;{}", "do ".repeat(40), " while (o < n);".repeat(40)),
            "larger than the limit",
        ),
    ];
    let nets = [
        ("t: a -> o = b;", "`b` is no input place of `t`"),
        ("t: a, typo -> o = a;", "`typo` never gets a token"),
        ("t: a -> o = a; u: o -> ;", "`o` is an out-port"),
        ("t: a -> o = a, o = 1;", "`o` is an output place twice"),
        ("t: a -> o = a; t: a -> o = 1;", "there is already a transition `t`"),
        ("int p[]; t: a -> p = a; u: p -> o = 0;", "`a` has sort Int, but Array is needed"),
        ("t: a -> p = a; int p[]; u: p -> o = p[0];", "`p` is used as an integer before"),
        ("initial a = 1; t: a -> o = a;", "`a` is marked twice"),
    ];
    let programs = programs.map(|(body, error)| (program(body), error));
    let nets = nets.map(|(body, error)| (format!("net; input a; output o; {body}"), error));
    for (text, expected) in programs.into_iter().chain(nets) {
        let error = read(&text).map(drop).unwrap_err();
        assert!(error.starts_with("p.pres:") && error.contains(expected), "{error}");
    }
}

#[test]
fn unfit_models_are_bad_input() {
    let copy = "input a; output o; o = a;";
    for (other, expected) in [
        ("input b; output o; o = b;", "it lacks the input `a`"),
        ("input a[]; output o; o = a[0];", "the input `a` is an array in only one model"),
        (
            "net; input a; output o; t: a -> p = a, o = a; u: p -> o = p;",
            "u puts a second token on o",
        ),
    ] {
        let output = compare("contained", copy, other, &[]);
        assert!(output.code == 2 && output.stderr.contains("right.pres"), "{output:?}");
        assert!(output.stderr.contains(expected), "{output:?}");
    }
}

#[test]
fn a_local_variable_hides_a_global_one() {
    let shadowing = program("o = 1; { int o = a; o *= 2; b = o; } o += b;");
    assert_verdict("equivalent", &shadowing, &program("o = 2 * a + 1;"), "holds");
}

#[test]
fn independent_statements_are_concurrent() {
    let net = read(&program("x = a + 1; y = a * 2; z = f(a); o = x + y + z;")).unwrap();
    let (start, mut marking) = (net.transition(0), net.start(vec![(); 3], drop));
    net.fire(start, vec![(); start.outputs.len()], &mut marking).unwrap();
    assert_eq!(net.groups(&marking).count(), 3);
}

#[test]
fn comments_and_indentation_are_not_part_of_the_statement() {
    let plain = "input a;\noutput o;\no = a - -1;";
    let commented = "# one\r\ninput a; // two\r\n\r\n  output o;\r\no = a -/* three */-1;\r\n";
    assert_eq!(certificate("contained", plain, plain), certificate("contained", commented, plain));
}

/// The printed net has no privileges: its skeleton is proved safe like that of any other.
#[test]
fn a_translation_reads_back_as_an_equivalent_safe_net() {
    let text = program(
        "o = 0; par { a++; a++; }
         for (i = 0; i < n; i++) { dead = 1; if (i > b) o += f(a); else for (j = 0; j < i; j++) o--; }",
    );
    let with_arrays = "input a[], n; output b[], o; t[n] = a[0]; b[1] = t[1]; o = b[n];";
    for text in [&text, with_arrays] {
        let account = compare("contained", text, text, &["--explain"]).stdout;
        let net = account.split("the net of left:").nth(1).unwrap().split("\n\n").next().unwrap();
        assert_verdict("equivalent", text, net, "holds");
    }
}

#[test]
fn each_consumer_adds_to_the_effort_of_a_token() {
    let [one, two, three] = [1, 2, 3].map(|consumers| {
        let body: String = (0..consumers).map(|t| format!("t{t}: a -> o = a + 1;")).collect();
        let net = read(&format!("net; input a; output o; {body}")).unwrap();
        net.effort(&net.start(vec![0], |value| value))
    });
    assert!(one < two && three - two == two - one, "{one}, {two}, {three}");
}
