//! Verdicts are about the diagram, and not about what its net adds or leaves out.

use std::collections::BTreeSet;

use pomcert_check::statement::Statement;
use pomcert_kernel::model::{Guesses, Import};
use pomcert_theories::model::Source;

use crate::diagram::{body, boundary, definitions, element, pools, process, subprocess};
use crate::events::{handler, many, undoable};
use crate::support::{assert_rejected, pomcert_check, rejection, shared};
use crate::{Scratch, assert_means, assert_refused, run};

fn prove(property: &str, file: &str) -> serde_json::Value {
    let scratch = Scratch::new();
    let output = scratch.pomcert(&["prove", property, &scratch.write("m.bpmn", file), "--json"]);
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}

#[track_caller]
fn assert_dead(file: &str, ids: &str) {
    let answer = prove("sound", file);
    assert_eq!(answer["verdict"], if ids.is_empty() { "holds" } else { "fails" }, "{answer}");
    let dead = answer["failure"]["dead"].as_array().cloned().unwrap_or_default();
    assert_eq!(dead, ids.split_whitespace().collect::<Vec<_>>());
}

fn with_definitions(file: String, more: &str) -> String {
    file.replace("</definitions>", &format!("{more}</definitions>"))
}

#[test]
fn what_the_net_leaves_out_is_dead() {
    assert_dead(&process("a end:f", "s>a>e", &[]), "f");
    assert_dead(&process("a", "s>a>e", &[undoable("b")]), "unb");
    assert_dead(&pools(&[body("a", ""), body("b xor:x", "b>x>b")], ""), "b x");
    let unused = handler("h", "compensate", true, ("u", "h0>u"));
    assert_dead(&process("a", "s>a>e", &[unused]), "u h h0");
    let never = many("m", false, "<loopCardinality>0</loopCardinality>");
    assert_dead(&process("", "s>m>e", &[never]), "m");
    let failing = [subprocess("p", "a end:t:error", "a>t"), boundary("v", "p", "error", true)];
    assert_dead(&process("xor:x h", "s>p>x>e v>h", &failing), "e x");
}

#[test]
fn what_the_net_copies_or_fuses_is_not() {
    let watch = || handler("w", "timer", true, ("h", "w0>h"));
    assert_dead(&process("start:r:message a b", "s>a>e r>b>e", &[watch()]), "");
    assert_dead(
        &process("a", "s>a>e", &[watch()]).replace("name=\"e\" >", "><terminateEventDefinition/>"),
        "",
    );
    let failing = [subprocess("p", "a end:t:error", "a>t"), boundary("v", "p", "error", true)];
    assert_dead(&process("", "s>p v>e", &failing), "");
    assert_dead(&process("xor:x throw:y catch:z:timer", "s>x>y>z>e", &[]), "");
    assert_dead(&process("throw:c:compensate", "s>a>c>e", &[undoable("a")]), "");
    assert_dead(
        &process("", "s>m>e", &[many("m", false, "<loopCardinality>2</loopCardinality>")]),
        "",
    );
}

#[test]
fn only_live_tokens_pile_up() {
    let client = body("start:s xor:m ask catch:r:message xor:x end:e", "s>m>ask>r>x>e x>m");
    let server = |nodes, flows| body(&format!("start:t:message end:f answer {nodes}"), flows);
    let with = |server| prove("sound", &pools(&[client.clone(), server], "ask>t answer>r"));
    assert_ne!(with(server("", "t>answer>f"))["verdict"], "fails");
    assert_eq!(with(server("file", "t>answer>file>f"))["failure"]["fault"], "unbounded");
    let spawning = subprocess("p", "start:i xor:m and:g xor:x a end:o", "i>m>x>g>m g>a x>o");
    assert_eq!(
        prove("sound", &process("z", "s>p>z>e", &[spawning]))["failure"]["fault"],
        "unbounded"
    );
}

#[test]
fn a_reminder_may_come_while_its_task_waits() {
    let waiting =
        body("start:s paid remind", "s>paid v>remind") + &boundary("v", "paid", "timer", false);
    assert_dead(&pools(&[waiting, body("start:t pay", "t>pay")], "remind>t pay>paid"), "");
}

#[test]
fn safety_is_about_sequence_flows() {
    let verdict = |nodes, flows, more: &[String]| {
        prove("safe", &process(nodes, flows, more))["verdict"].clone()
    };
    assert_eq!(verdict("and:g a b end:t:terminate", "s>g>a>e g>b>t", &[]), "holds");
    assert_eq!(verdict("and:g a b", "s>g>a>e g>b>e", &[]), "holds");
    assert_eq!(verdict("throw:c:compensate", "s>a>c>e", &[undoable("a")]), "holds");
    assert_eq!(verdict("", "s>m>e", &[many("m", false, "")]), "holds");
    assert_eq!(verdict("and:g xor:x a b c", "s>g>a>x>c>e g>b>x", &[]), "fails");
    assert_eq!(verdict("and:g xor:x a b", "s>g>a>x>e g>b>x", &[]), "fails");
    assert_eq!(verdict("xor:m xor:x and:g a end:f", "s>m>x>g>a>m g>f x>e", &[]), "fails");
}

#[test]
fn a_counting_place_refutes_no_claim_of_safety() {
    let scratch = Scratch::new();
    let model = scratch.write("m.bpmn", process("and:g xor:x a b c", "s>g>a>x>c>e g>b>x", &[]));
    let honest = scratch.certificate(&["prove", "safe", &model]);
    let changed = |change: fn(&mut Import)| {
        let mut certificate = honest.clone();
        let Statement::Property(statement) = &mut certificate.statement else { unreachable!() };
        let Source::Import(import) = &mut statement.model.source else { unreachable!() };
        change(import);
        certificate
    };
    let old = scratch.write("old.cert", changed(|import| import.outline = None).encode());
    assert_eq!(pomcert_check(&[&old, "--claim", &format!("prove safe '{model}'")]).code, 0);
    let without_flows = changed(|import| import.outline.as_mut().unwrap().flows = Some(vec![]));
    assert!(["overfull", "target"].contains(&rejection(&without_flows.encode()).rule()));
    let beyond = |import: &mut Import| {
        import.outline.as_mut().unwrap().flows.as_mut().unwrap()[0].places.push(999)
    };
    assert_rejected(&changed(beyond), "subject");
    let guessing = |import: &mut Import| {
        import.guesses = Some(Guesses::default());
        import.outline.as_mut().unwrap().guessing = vec![0, 1, 2, 3];
    };
    assert_rejected(&changed(guessing), "guess");
}

#[test]
fn each_assumption_is_a_caveat_of_its_kind() {
    let kinds = |file: &str, flags: &[&str]| {
        let output = run("refines", file, &[&["model.dat", "--json"], flags].concat());
        let caveats = crate::json(&output)["caveats"].as_array().unwrap().clone();
        let kinds: BTreeSet<_> =
            caveats.iter().map(|c| c["kind"].as_str().unwrap().to_owned()).collect();
        Vec::from_iter(kinds).join(" ")
    };
    let task =
        |attributes, content| process("", "s>a>e", &[element("task", "a", attributes, content)]);
    let forking = subprocess("p", "start:i and:g a b end:o end:q", "i>g>a>o g>b>q");
    let branching = process("xor:x a b", "s>x>?a>e x>b>e", &[])
        .replace("<conditionExpression/>", "<conditionExpression>ok</conditionExpression>");
    let waiting = process("catch:c:message a", "s>c>a>e", &[]);
    let coded = process(
        "",
        "s>p>e v>e",
        &[subprocess("p", "end:t:error", ""), boundary("v", "p", "error", true)],
    );
    let looping = "<standardLoopCharacteristics><loopCondition>x</loopCondition></standardLoopCharacteristics>";
    for (file, flags, expected) in [
        (task("", ""), "", ""),
        (process("", "s>p>e", &[forking]), "", ""),
        (process("xor:x xor:m and:g or:o a b c d", "s>x>g>a>o>d>e g>m>b>o x>c>m", &[]), "", ""),
        (task("xmlns:c='c' c:assignee='me' c:async='true'", ""), "", ""),
        (branching.clone(), "", "ignored-condition"),
        (branching, "--observe=conditions", ""),
        (task("", looping), "", "ignored-condition"),
        (waiting.clone(), "", "unobserved-event"),
        (waiting, "--observe=events", ""),
        (process("catch:c:timer a", "s>c>a>e", &[]), "--observe=events", "ignored-timer"),
        (process("a", "s>a>e a>nowhere", &[]), "", "dropped-flow"),
        (process("and:g a b", "s>g>a>e g>b>e", &[]), "", "two-tokens"),
        (process("and:g a b end:t:terminate", "s>g>a>b g>b g>t", &[]), "", "two-tokens"),
        (
            process("b c", "s>a>b a>c", &[element("task", "a", "default='a-c'", "")]),
            "",
            "engines-disagree",
        ),
        (
            process("", "s>p>e", &[subprocess("p", "start:i start:j a", "i>a")]),
            "",
            "engines-disagree",
        ),
        (process("a end:t:error", "s>a>t", &[]), "", "engines-disagree"),
        (task("xmlns:f='f' f:skipExpression='${x}'", ""), "", "vendor-attribute"),
        (
            task("", "<extensionElements><mapException xmlns='f'/></extensionElements>"),
            "",
            "vendor-attribute",
        ),
        (coded.replace("name=\"x\"", "errorRef='${x}'"), "--observe=events", "vendor-attribute"),
    ] {
        assert_eq!(kinds(&file, &Vec::from_iter(flags.split_whitespace())), expected, "{file}");
    }
}

#[test]
fn a_certificate_without_an_outline_binds_if_its_verdict_is_right() {
    let scratch = Scratch::new();
    let right = scratch.write("right.bpmn", process("a", "s>a>e", &[]));
    let wrong = scratch.write("wrong.bpmn", process("a end:f", "s>a>e", &[]));
    let mut old = scratch.certificate(&["prove", "sound", &right]);
    let Statement::Soundness(statement) = &mut old.statement else { unreachable!() };
    let Source::Import(import) = &mut statement.model.source else { unreachable!() };
    import.outline = None;
    let mut stale = scratch.certificate(&["prove", "sound", &wrong]);
    let Statement::Soundness(statement) = &mut stale.statement else { unreachable!() };
    let Source::Import(import) = &mut statement.model.source else { unreachable!() };
    import.outline.as_mut().unwrap().elements.retain(|element| element.name != "f");
    stale.verdict = pomcert::Verdict::Holds;
    let [old, stale] = [("old.cert", old), ("stale.cert", stale)]
        .map(|(name, certificate)| scratch.write(name, certificate.encode()));
    for (cert, model, code) in [(&old, &right, 0), (&old, &wrong, 1), (&stale, &wrong, 1)] {
        assert_eq!(pomcert_check(&[cert]).code, 0);
        assert_eq!(pomcert_check(&[cert, "--model", model]).code, code, "{cert} {model}");
        assert_eq!(pomcert_check(&[cert, "--claim", &format!("prove sound '{model}'")]).code, code);
    }
}

#[test]
fn an_activity_wins_a_race_only_with_its_message() {
    let markers = [
        "<standardLoopCharacteristics loopMaximum='1'/>",
        "<multiInstanceLoopCharacteristics><loopCardinality>1</loopCardinality></multiInstanceLoopCharacteristics>",
    ];
    let sender = body("start:t xor:x yes no", "t>x>yes x>no");
    for marker in markers {
        let racing =
            body("start:s race:g b", "s>g>a g>b") + &element("receiveTask", "a", "", marker);
        let file = pools(&[racing, sender.clone()], "yes>a no>b");
        assert_dead(&file, "");
        assert_means(&file, "yes;a + no;b");
    }
}

#[test]
fn exceptions_go_where_the_standard_says() {
    let throwing = |kind: &str, catchers: [&str; 2]| {
        let event = |id, thing| {
            format!(
                "<boundaryEvent id='{id}' attachedToRef='p' cancelActivity='{}'>\
            <{kind}EventDefinition {kind}Ref='{thing}'/></boundaryEvent>",
                kind != "error"
            )
        };
        let inner = subprocess("p", &format!("a end:t:{kind}"), "a>t")
            .replace("name=\"x\"", &format!("{kind}Ref='One'"));
        let file = process(
            "g h",
            "s>p>e v>g w>h",
            &[inner, event("v", catchers[0]), event("w", catchers[1])],
        );
        with_definitions(
            file,
            &format!(
                "<{kind} id='One' {kind}Code='1'/><{kind} id='Any'/><{kind} id='Two' {kind}Code='2'/>"
            ),
        )
    };
    for kind in ["error", "escalation"] {
        // An event to which nothing throws may occur by itself.
        assert_means(throwing(kind, ["Two", "Any"]), "a;h + g");
        assert_means(throwing(kind, ["One", "Any"]), "a;g + h");
    }
    let first = handler("v", "timer", false, ("b throw:t:escalation", "v0>b>t"));
    let second = handler("w", "escalation", false, ("c", "w0>c"));
    assert_means(process("a", "s>a>e", &[first, second]), "a || (1 + b;c)");
    let inner = subprocess("p", "a end:t:terminate", "a>t");
    let file = process("and:g b c", "s>g>p>b>e g>c", &[inner]);
    assert_means(file.replace("name=\"x\"", "xmlns:f='f' f:terminateAll='true'"), "a || (c+1)");
}

#[test]
fn a_signal_is_known_by_its_name_and_may_come_from_another_pool() {
    let signal = |text: String, id| text.replace("name=\"x\"", &format!("signalRef='{id}'"));
    let waits = signal(body("catch:c:signal b", "c>b"), "S");
    let sends = signal(body("a throw:t:signal", "a>t"), "T");
    let file = pools(&[waits, sends], "");
    assert_means(
        with_definitions(file.clone(), "<signal id='S' name='go'/><signal id='T' name='go'/>"),
        "a;b",
    );
    assert_means(
        with_definitions(file, "<signal id='S' name='go'/><signal id='T' name='no'/>"),
        "a||b",
    );
    let own = signal(body("catch:c:signal b throw:u:signal", "c>b>u"), "S");
    let file = pools(&[own, signal(body("throw:t:signal", ""), "S")], "");
    assert_eq!(run("equivalent", file, &["b", "--process", "pool0"]).verdict(), "holds");
}

#[test]
fn files_are_read_as_editors_write_them() {
    let with = |value| {
        process("a b h", "s>a>b>e v>h", &[boundary("v", "a", "timer", true)]).replace("true", value)
    };
    assert_means(with("TRUE"), "a;b + h");
    assert_means(with("False"), "a;b || (1+h)");
    assert_refused(with("yes"), "`cancelActivity` that is neither true nor false");
    let bare = "<task name='a'/><task name='b'/><endEvent/>";
    assert_means(definitions(&element("process", "p", "", bare)), "a || b");
    let named = process("throw:c:compensate", "s>a>b>c>e", &[undoable("a"), undoable("b")]);
    let throw = "name=\"c\" ><compensateEventDefinition";
    assert_means(named.replace(throw, &format!("{throw} activityRef='una'")), "a;b;una");
}

/// Reads `../shared`, and is skipped without it.
#[test]
fn the_collected_wrong_verdicts_are_right() {
    let Some(folder) = shared("cases/verdicts") else { return };
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    for row in table.lines().filter(|row| row.contains(".bpmn")) {
        let [codes, words, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let path = |word: &str| match word.ends_with(".bpmn") {
            true => folder.join(word).display().to_string(),
            false => word.to_owned(),
        };
        let words: Vec<_> = words.split(' ').map(path).collect();
        let output = Scratch::new().pomcert(&words.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(codes.contains(&output.code.to_string()), "{row}: {output:?}");
    }
}
