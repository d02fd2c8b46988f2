//! `always`, `reachable`, `live` and `error-free` as a user meets them, and nets too large to list.

use serde_json::{Value, json};

use crate::support::{Output, pomcert_check, shared, table};
use crate::{Model, strings};

const MUTEX: &str = "initial idle1 idle2 key/enter1 enter : idle1 key -> busy1/leave1 leave : busy1 -> idle1 key\
    /enter2 enter : idle2 key -> busy2/leave2 leave : busy2 -> idle2 key";

impl Model {
    fn ask(&self, property: &str, formula: &str, flags: &[&str]) -> Output {
        self.scratch
            .pomcert(&[&["prove", property, &self.path, "--formula", formula], flags].concat())
    }

    #[track_caller]
    fn always(&self, formula: &str) -> bool {
        let output = self.ask("always", formula, &[]);
        assert!(output.code < 2, "{formula}: {output:?}");
        output.code == 0
    }
}

/// So many threads that go round three places each, and then these lines.
fn threads(n: usize, more: &str) -> Model {
    let each = |text: &str| (0..n).map(|i| text.replace('#', &i.to_string())).collect::<String>();
    let moves = each("/x# x : a# -> b#/y# y : b# -> c#/z# z : c# -> a#");
    Model::net(&format!("initial{}{moves}{more}", each(" a#")))
}

#[test]
fn the_syntax_of_formulas() {
    let mutex = Model::net(MUTEX);
    for (formula, expected) in [
        ("busy1 + busy2 <= 1", true),
        ("busy1+busy2<1", false),
        ("2 * (busy1 + \"busy2\") == 2 - key*2", true),
        ("-key >= -1 and\n key != 2", true),
        ("key = 1 or busy1 = 1 and busy2 = 1", false),
        ("key = 0 or busy1 = 0 and busy2 = 0", true),
        ("not key = 1 or idle1 > 0", true),
        ("not (key = 1 or idle1 > 0)", false),
        ("((key) + busy1) + busy2 = (1)", true),
        ("enabled(enter1) or key = 0", true),
        ("enabled( \"leave1\" ) or key = 1", false),
        ("enabled(leave) or key = 1", true),
        ("key - key < 1000000000000000000", true),
    ] {
        assert_eq!(mutex.always(formula), expected, "{formula}");
    }
    let odd = Model::net("initial 2*a-1 \"or\" 3*7 enabled notes \"x y\"");
    assert!(odd.always("a-1 = 2 and \"or\" + enabled + notes + \"x y\" = 4 and \"7\" + 4 = 7"));
    assert!(odd.ask("always", "7 = 3", &[]).stderr.contains("write the place in double quotes"));
}

#[test]
fn a_faulty_formula_is_refused_with_its_cause() {
    let mutex = Model::net(MUTEX);
    let nested = |open: &str| format!("{}key = 1", open.repeat(101));
    for (formula, cause) in [
        ("bussy1 <= 1", "no place named bussy1; did you mean busy1?"),
        ("enabled(entr2)", "no transition named entr2; did you mean enter2?"),
        ("key-1 <= 0", "a minus sign needs a blank"),
        ("key", "expected a comparison"),
        ("", "expected a place"),
        ("key = 1 and", "expected a place"),
        ("0 <= key <= 1", "expected `and`, `or` or the end"),
        ("key = 1 && key = 1", "expected `and`, `or` or the end"),
        ("(key = 1", "expected `)`"),
        ("key * key = 1", "places cannot be multiplied"),
        ("enabled(enter1) + 1 = 1", "where a number is needed"),
        ("key = 99999999999999999999", "limit of 10^18"),
        ("1000000000000 * 1000000000000 * key = 0", "limit of 10^18"),
        (&nested("("), "limit of 100"),
        (&nested("not "), "limit of 100"),
        (&nested("- "), "limit of 100"),
    ] {
        let output = mutex.ask("reachable", formula, &[]);
        assert!(output.code == 2 && output.stderr.contains(cause), "{formula}: {output:?}");
    }
    assert!(mutex.run("always").stderr.contains("--formula"));
    assert!(mutex.ask("safe", "key = 1", &[]).stderr.contains("only to `always` and `reachable`"));
    let model = pomcert::Model::open(&mutex.path).unwrap();
    let long = "key = 1 or ".repeat(100_000) + "key = 0";
    let query =
        pomcert::Query::from_words(["prove", "always", "m", "--formula", &long], &[("m", &model)]);
    assert!(query.unwrap_err().to_string().contains("limit of 1 MiB"));
}

#[test]
fn the_deepest_formula_has_a_valid_certificate() {
    let formula = "key = 2 or key < 2 and (".repeat(100) + "key < 2" + &")".repeat(100);
    assert!(Model::net(MUTEX).always(&formula));
}

#[test]
fn a_certificate_is_bound_to_its_formula() {
    let mutex = Model::net(MUTEX);
    let output = mutex.ask("always", "busy1 + busy2 <= 1", &["-o", "m.cert", "--report", "m.html"]);
    assert!(output.stdout.contains("busy1 + busy2"), "{output:?}");
    assert!(
        String::from_utf8(mutex.scratch.read("m.html")).unwrap().contains("busy1 + busy2 &lt;= 1")
    );
    let check = |formula: &str| {
        let claim = format!("prove always {} --formula '{formula}'", mutex.path);
        pomcert_check(&[&mutex.scratch.path("m.cert"), "--claim", &claim])
    };
    assert!(check("busy2+busy1<=1").stdout.contains("meets busy1 + busy2 <= 1"));
    assert_eq!(check("busy1 + busy2 <= 2").code, 1);
}

#[test]
fn a_run_says_whether_it_is_a_shortest_one() {
    let answer = |model: &Model, formula: &str| -> Value {
        serde_json::from_str(&model.ask("reachable", formula, &["--json"]).stdout).unwrap()
    };
    let near = answer(&threads(40, ""), "c7 = 1");
    assert_eq!((&near["run"], &near["shortest"]), (&json!(["x7", "y7"]), &json!(true)));
    let all = (0..40).map(|i| format!("c{i}")).collect::<Vec<_>>().join(" + ");
    let far = answer(&threads(40, ""), &format!("{all} = 40"));
    assert_eq!((strings(&far["run"]).len(), &far["shortest"]), (80, &json!(false)));
    assert_eq!(far["marking"]["c39"], 1);
}

#[test]
fn nets_with_too_many_markings() {
    let all = |letter: char| (0..40).map(|i| format!(" {letter}{i}")).collect::<String>();
    assert!(threads(40, "").holds("deadlock-free"));
    let stopping = threads(40, &format!("/stop s :{} -> end", all('c')));
    assert_eq!(strings(&stopping.answer("deadlock-free")["run"]).len(), 81);
    assert!(!stopping.holds("live"));
    assert!(!threads(40, &format!("/twin t :{} -> a0 a0", all('c'))).holds("safe"));
    let starved = threads(40, "/quit q : c3 -> gone").answer("live");
    assert_eq!(strings(&starved["run"]), ["x3", "y3", "quit"]);
    assert!(threads(40, "").holds("safe"));
}

#[test]
fn a_coloured_net_is_asked_in_its_own_names() {
    let net = "sort Side = {left, right}\nvar x : Side\nplace P : Side = left\nplace Q : Side\n\
        transition go {\nin P : x\nout Q : x\n}\ntransition back {\nin Q : x\nout P : x\n}\n";
    let model = Model::written("model.hlnet", net);
    assert!(model.holds("live") && !model.holds("adequate"));
    assert!(model.always("P + Q = 1 and \"P(right)\" = 0 and (enabled(go) or enabled(back))"));
    let dying =
        Model::written("model.hlnet", &format!("{net}transition drop {{\nin Q : right\n}}\n"));
    assert_eq!(dying.answer("live")["starved"], "drop");
}

#[test]
fn error_and_end_in_fsp() {
    let fsp = |text: &str| Model::written("model.lts", text);
    let violated =
        fsp("P = (a -> a -> P).\nproperty TURNS = (a -> b -> TURNS).\n||S = (P || TURNS).");
    assert_eq!(violated.answer("error-free")["errors"], json!(["property TURNS"]));
    assert!(violated.holds("deadlock-free"));
    let ending = fsp("P = (a -> END).");
    assert!(ending.holds("error-free") && ending.holds("deadlock-free"));
    assert!(!fsp("P = (a -> END | b -> ERROR | c -> d -> STOP).").holds("deadlock-free"));
    assert!(Model::net(MUTEX).run("error-free").stderr.contains("only FSP models"));
}

#[test]
fn contest_nets_have_the_agreed_deadlocks() {
    let Some(folder) = shared("models/contest-large") else { return };
    for row in table(&folder.join("verdicts.tsv")).iter().step_by(5) {
        let model = Model::at(&folder.join(format!("{}.pnml.gz", row["instance"])));
        assert_eq!(model.answer("deadlock-free")["verdict"], row["deadlock-free"], "{row:?}");
    }
}
