//! `--observe`: the events and the branches of a diagram as actions.

use pomcert::{Model, Query, Verdict};

use crate::diagram::{boundary, element, pools, process};
use crate::support::pomcert_check;
use crate::{Scratch, diagram, run};

#[track_caller]
fn assert_shows(file: &str, observed: &str, runs: &str) {
    let output = run("equivalent", file, &[runs, "--semantics", "pomsets", "--observe", observed]);
    assert_eq!(output.verdict(), "holds", "{output:?}");
}

/// Gives the flow with this id a name and a condition.
fn guarded(file: &str, flow: &str, name: &str, condition: &str) -> String {
    let (before, after) = file.split_once(&format!(r#"id="{flow}""#)).unwrap();
    let condition = format!("><conditionExpression>{condition}</conditionExpression>");
    format!("{before}id='{flow}' name='{name}'{}", after.replacen('>', &condition, 1))
}

#[test]
fn each_kind_of_event_is_an_action_in_its_place() {
    let racing = process("race:g catch:m:message catch:t:timer a b", "s>g>m>a>e g>t>b>e", &[]);
    assert_shows(&racing, "events", "s; (m;a + t;b); e");
    assert_shows(&racing, "conditions", "a + b");
    let interrupted = process("a h", "s>a>e v>h", &[boundary("v", "a", "timer", true)]);
    assert_shows(&interrupted, "events", "s; (a;e + v;h)");
    let reminded = process("a h", "s>a>e v>h", &[boundary("v", "a", "timer", false)]);
    assert_shows(&reminded, "events", "s; (a;e || (v;h + 1))");
    let linked = process("throw:i:link catch:o:link a", "s>i o>a>e", &[]);
    assert_shows(&linked, "events", "s; a; e");
    let sides = ["throw:t:signal", "catch:c:signal a"];
    let sides = [diagram::body(sides[0], ""), diagram::body(sides[1], "c>a")];
    assert_shows(&pools(&sides, "").replace("name=\"x\"", "signalRef='x'"), "events", "t; c; a");
}

#[test]
fn an_event_without_a_name_has_that_of_its_trigger() {
    let event = |id, trigger| {
        format!("<intermediateCatchEvent id='{id}'>{trigger}</intermediateCatchEvent>")
    };
    let events = [
        event("m", "<messageEventDefinition messageRef='M'/>"),
        event(
            "t",
            "<timerEventDefinition><timeDuration> PT1H </timeDuration></timerEventDefinition>",
        ),
        event("u", "<messageEventDefinition/>"),
    ];
    let file = process("", "s>m>t>u>e", &events)
        .replace("</definitions>", "<message id='M' name='Money\nreceived'/></definitions>");
    assert_shows(&file, "events", r#"s; "Money received"; PT1H; e"#);
}

#[test]
fn a_branch_shows_its_condition_or_else_its_name() {
    let file = process("xor:g a b c", "s>g>a>e g>b>e g>c>e", &[]);
    let file = guarded(&guarded(&file, "g-a", "yes", "x  &gt; 1"), "g-b", "no", "");
    let file = guarded(&file, "a-e", "onwards", "");
    assert_shows(&file, "conditions", r#""x > 1";a + no;b + c"#);
    assert_shows(&file, "events,conditions", r#"s; ("x > 1";a + no;b + c); e"#);
    let some = process("or:g or:j a b c", "s>g>a>j>c>e g>b>j", &[]);
    let some = guarded(&guarded(&some, "g-a", "", "p"), "g-b", "", "q");
    assert_shows(&some, "conditions", "(p;a + q;b + (p;a || q;b)); c");
    let long =
        run("info", guarded(&file, "g-c", "", &"x".repeat(3_000)), &["--observe", "conditions"]);
    assert!(long.code == 2 && long.stderr.contains("limit of 2000 bytes"), "{long:?}");
}

#[test]
fn what_is_observed_is_part_of_the_statement() {
    let scratch = Scratch::new();
    let file = process("", "s>a>e", &[element("task", "a", "", "")]);
    let model = scratch.write("m.bpmn", &file);
    scratch.certificate(&["refines", &model, "s;a;e", "--observe", "events"]);
    let cert = scratch.path("out.cert");
    let by_file = pomcert_check(&[&cert, "--left", &model]);
    assert!(
        by_file.code == 0 && by_file.stdout.contains("observed as actions: events"),
        "{by_file:?}"
    );
    for (flags, code) in [("--observe events", 0), ("", 1), ("--observe events,conditions", 1)] {
        let claim = format!("refines '{model}' 's;a;e' {flags}");
        assert_eq!(pomcert_check(&[&cert, "--claim", &claim]).code, code, "{flags}");
    }
    scratch.write(
        "m.claims",
        "model m = m.bpmn\nclaim seen holds: equivalent m 's;a;e' --observe events\n",
    );
    assert_eq!(scratch.pomcert(&["run", "m.claims", "--certs", "certs"]).code, 0);
    assert_eq!(run("info", &file, &["--observe", "lanes"]).code, 2);

    let observed = Model::from_bytes("m.bpmn", file).unwrap().observe("events").unwrap();
    let runs = Model::from_bytes("m.cka", "s;a;e").unwrap();
    assert_eq!(
        Query::equivalent(&observed, &runs).decide().unwrap().verdict(),
        Some(Verdict::Holds)
    );
}
