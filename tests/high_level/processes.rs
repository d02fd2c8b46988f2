//! `pomcert process`, as a user runs it.

use crate::support::{Scratch, pomcert_check};
use crate::{example, example_text, process, process_command};

#[test]
fn the_worked_examples_get_their_verdicts_and_valid_certificates() {
    let (scratch, claims) = (Scratch::new(), example_text("philosophers.claims"));
    let claims: Vec<_> = claims.lines().filter_map(|line| line.strip_prefix("claim ")).collect();
    assert_eq!(claims.len(), 11);
    for claim in claims {
        let (head, command) = claim.split_once(": ").unwrap();
        let mut words: Vec<_> = command.split(' ').chain(["-o", "out.cert"]).collect();
        let (model, verdict) = (example(&format!("{}.hlnet", words[2])), &head[head.len() - 5..]);
        words[2] = &model;
        let output = scratch.pomcert(&words);
        assert_eq!(output.verdict(), verdict, "{claim}");
        assert_eq!(output.stdout.contains("vacuous"), head.starts_with("start-back"), "{claim}");
        let certificate = scratch.path("out.cert");
        let checked = pomcert_check(&[&certificate, "--model", &model, "--expect", verdict]);
        assert_eq!(checked.code, 0, "{checked:?}");
    }
}

#[test]
fn both_orders_of_eating_and_entering_have_one_row() {
    let house = example_text("house.hlnet");
    for (order, small) in [("Eat Enter", "hungry"), ("Enter Eat", "small")] {
        let output = process(&house, &format!("compose {order} --glue Restaurant --json"));
        let found: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
        let found = &found["process"];
        assert_eq!((&found["places"], &found["events"]), (&6.into(), &2.into()));
        let [row] = found["rows"].as_array().unwrap().as_slice() else { panic!("{found}") };
        assert_eq!(row["inputs"][small], "table45");
        let outputs: Vec<_> = row["outputs"].as_object().unwrap().values().collect();
        assert_eq!(outputs, ["table345_eating", "rule2"]);
    }
}

#[test]
fn show_lists_the_processes_and_the_evidence() {
    let (scratch, model) = (Scratch::new(), example("house.hlnet"));
    scratch.certificate(&process_command(&model, "independent Eat Enter --interface Restaurant"));
    let shown = scratch.pomcert(&["show", "out.cert"]).stdout;
    for line in [
        "are independent over the interface (hungry, fed, small, large)",
        "row hungry = table45, fed = table45_eating, eat.n = table45, eat.t = @start5",
        "pairs of rows in Eat then Enter:\n    (1, 2) -> (1, 2)",
        "places: hungry -> small, fed -> large, large -> fed, waiting -> waiting",
    ] {
        assert!(shown.contains(line), "{line}\n{shown}");
    }
}

const NET: &str = "
var x : 0..3
place p : 0..3
place q : 0..3
transition up { guard x != 1; in p : x; out p : x + 1 }
transition copy { in p : x; out q : 2'x ++ 0 }
transition rest { in p : x; out q : all 0..2 -- x }
transition same { in q : x ++ x }
process Up { place a, b : p; event e : up(a -> b); row a = 0; row a = 2 }
";

fn validate(body: &str) -> crate::support::Output {
    let places = "place a, b, c : p; place u, v, w : q; place spare : p";
    let used = |name: &&str| body.split(|c: char| !c.is_alphabetic()).any(|word| word == *name);
    let declare = |line: &str| {
        let (names, over) = line["place ".len()..].split_once(" : ").unwrap();
        names.split(", ").filter(used).map(|name| format!("place {name} : {over}\n")).collect()
    };
    let places: String = places.split("; ").map::<String, _>(declare).collect();
    process(&format!("{NET}process P {{\n{places}{body} }}"), "validate P")
}

#[test]
fn each_condition_on_a_process_is_checked() {
    for (body, violated) in [
        ("event e : up(a -> b); event f : up(a -> c)", "the place a is emptied twice"),
        ("event e : up(a -> c); event f : up(b -> c)", "the place c is filled twice"),
        ("event e : same(u, u -> )", "the place u is emptied twice"),
        ("event e : up(a -> b); event f : up(b -> a)", "the event e lies on or after a cycle"),
        ("event e : up(a -> u)", "the event e has 0 outputs over p, but up has 1"),
        ("event e : up(a, b -> c)", "the event e has 2 inputs over p, but up has 1"),
        (
            "event e : up(a -> b); row a = 1",
            "row 1: the event e cannot fire as up(x = 1): the guard",
        ),
        ("event e : up(a -> b); row a = 3", "a token is outside the sort of its place"),
        ("event e : up(a -> b); row a = 0, b = 2", "row 1: b holds 2, but its arc gives 1"),
        ("event e : up(a -> b); row a = 0, e.x = 2", "row 1: a holds 0, but its arc gives 2"),
        ("event e : up(a -> b); row a = 0, e.x = 9", "a variable is outside its sort"),
        ("event e : same(u, v -> ); row u = 0, v = 1", "v holds 1, but its arc gives 0"),
        ("event e : up(a -> b); row a = 0; row a = 0", "row 2 repeats the inputs"),
        ("row spare = 4", "spare holds 4, which is not in 0..3"),
    ] {
        let output = validate(body);
        assert!(output.code == 1 && output.stdout.contains(violated), "{body}\n{output:?}");
    }
}

#[test]
fn places_take_the_tokens_of_an_arc_in_order() {
    for (body, shown) in [
        ("event e : copy(a -> w, u, v); row a = 3", "a = 3 => u = 3, v = 0, w = 3"),
        ("event e : rest(a -> u, v); row a = 1", "a = 1 => u = 0, v = 2"),
        ("event f : same(u, v -> ); event e : copy(a -> u, v, w); row a = 2", "a = 2 => w = 0"),
        ("event e : up(a -> b)", "vacuous: the table has no row"),
    ] {
        let output = validate(body);
        assert!(output.code == 0 && output.stdout.contains(shown), "{body}\n{output:?}");
    }
}

#[test]
fn structural_conditions_refute_composition_and_independence() {
    let text = format!(
        "{NET}process Copy {{ place a : p; place u, v, w : q; event e : copy(a -> u, v, w) }}\n\
         process Idle {{ place a, b, idle : p; event e : up(a -> b) }}\n\
         process Back {{ place u, v : q; event e : same(u, v -> ) }}\n\
         process Wrong = Up then Up via a -> a\nprocess Worse = Wrong then Up"
    );
    for (words, violated) in [
        ("compose Up Up --glue a,a", "a is not an output place"),
        ("compose Up Up --glue b,b", "b is not an input place"),
        ("compose Copy Up --glue u,a", "u and a lie over different places"),
        ("compose Copy Back --glue u,u --glue v,u", "the input u is glued twice"),
        ("validate Worse", "Wrong: a is not an output place"),
        ("independent Up Up --interface b,b,a,b", "b is not an input place"),
        ("independent Up Idle --interface a,b,a,b", "the place idle of Idle is isolated"),
    ] {
        assert_eq!(process(&text, words).stdout, format!("fails\n{violated}\n"), "{words}");
    }
    for (words, cause) in [
        ("equivalent Up Wrong", "Wrong is not a process: a is not an output place"),
        ("validate Down", "there is no process Down"),
        ("compose Up Up --glue b,z", "the process Up has no place z"),
        ("compose Copy Back --glue q", "Copy has 3 outputs over q; name 2 places instead"),
        ("independent Up Up --interface a,b", "is neither 4 places nor one of the net"),
        ("draw Up --row 3", "there is no row 3: Up has 2 rows"),
    ] {
        let output = process(&text, words);
        assert!(output.code == 2 && output.stderr.contains(cause), "{words}\n{output:?}");
        assert!(output.stderr.contains("net.hlnet"));
    }
    assert!(
        process(&text, "compose Up Up --glue p").stdout.starts_with("holds\n  caveat (vacuous)")
    );
    assert!(process(&text, "compose Up Up").stdout.contains("a = 0, a_1 = 2 => b = 1, b_1 = 3"));
}

#[test]
fn overflow_and_a_missing_table_give_unknown() {
    for (output, reason) in [("x * x", "overflow"), ("f(x)", "the function f has no table")] {
        let text = format!(
            "var x : Int\nfunction f(Int) : Int\nplace p : Int\n\
             transition t {{ in p : x; out p : {output} }}\n\
             process P {{ place a, b : p; event e : t(a -> b); row a = 4294967296, b = 0 }}"
        );
        for words in ["validate P", "equivalent P P", "independent P P --interface p"] {
            let output = process(&text, words);
            assert!(output.code == 3 && output.stdout.contains(reason), "{output:?}");
        }
    }
}

#[test]
fn processes_are_drawn_with_their_text_escaped() {
    let text = format!("{NET}process P {{ place \"<a>\" : p; row \"<a>\" = 2 }}");
    let svg = process(&text, "draw P --row 1").stdout;
    assert!(svg.contains("<svg") && svg.contains("&lt;a&gt; : p = 2") && !svg.contains("<a>"));
    let dot = process(&example_text("house.hlnet"), "draw EatEnter --to dot").stdout;
    assert!(dot.starts_with("digraph") && dot.contains("join : enter"), "{dot}");
    assert!(
        process(&text, "draw P --format dot -o net.hlnet")
            .stderr
            .contains("would overwrite an input")
    );
}
