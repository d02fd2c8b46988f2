//! BPMN elements that involve several tokens: instances, handlers, signals and compensation.

use crate::diagram::{body, boundary, definitions, element, pools, process, subprocess};
use crate::{assert_means, assert_refused, run};

pub fn many(id: &str, is_sequential: bool, content: &str) -> String {
    let name = "multiInstanceLoopCharacteristics";
    element("task", id, "", &format!("<{name} isSequential='{is_sequential}'>{content}</{name}>"))
}

pub fn handler(id: &str, trigger: &str, interrupting: bool, rest: (&str, &str)) -> String {
    let attributes = format!("isInterrupting='{interrupting}'");
    let start = element(
        "startEvent",
        &format!("{id}0"),
        &attributes,
        &format!("<{trigger}EventDefinition/>"),
    );
    element("subProcess", id, "triggeredByEvent='true'", &(start + &body(rest.0, rest.1)))
}

/// The task, with the task `un` + its id that compensates it.
pub fn undoable(id: &str) -> String {
    let event = format!("{id}_event");
    element("task", id, "", "")
        + &boundary(&event, id, "compensate", true)
        + &element("task", &format!("un{id}"), "isForCompensation='true'", "")
        + &format!("<association sourceRef='{event}' targetRef='un{id}'/>")
}

#[track_caller]
fn assert_allows(file: &str, runs: &str, verdict: &str) {
    let scratch = crate::Scratch::new();
    let path = scratch.write("m.bpmn", file);
    let output = scratch.pomcert(&["refines", runs, &path, "--semantics", "pomsets"]);
    assert_eq!(output.verdict(), verdict, "{runs}: {output:?}");
}

#[test]
fn tokens_share_a_flow_and_are_taken_away() {
    let warnings =
        assert_means(process("and:x xor:y a b c", "s>x>a>y>c>e x>b>y", &[]), "a;c || b;c");
    assert!(warnings.contains("may get two tokens at once"), "{warnings}");
    let racing = subprocess("p", "a b end:t:terminate", "a>t");
    assert_means(process("z", "s>p>z>e", &[racing]), "(a || (b+1));z");
    let failing = subprocess("p", "a b end:t:error", "a>t");
    let more = [failing, boundary("v", "p", "error", true)];
    assert_means(process("z h", "s>p>z>e v>h", &more), "(a || (b+1));h");
}

#[test]
fn an_inclusive_join_waits_for_whatever_can_still_come() {
    let shared = "s>x>g>a>o>d>e g>m>b>o x>c>m";
    assert_means(process("xor:x xor:m and:g or:o a b c d", shared, &[]), "((a||b) + c;b);d");
    let leaving = "s>m>g>a>o>d>y>e g>b>x>o x>f y>m";
    let file = process("and:g xor:m xor:x xor:y or:o end:f a b d", leaving, &[]);
    assert_means(file, "((a||b);d)^+");
}

#[test]
fn an_inclusive_join_fires_again_for_a_second_token_on_a_flow() {
    let twice = process("and:g xor:m or:o a b c d", "s>g>a>m>o>d>e g>b>m g>c>o", &[]);
    let rounds = "a;c;d;b;d + b;c;d;a;d + c;a;d;b;d + c;b;d;a;d + (a||b||c);d;d";
    let output = run("equivalent", twice, &[rounds, "--semantics", "traces"]);
    assert_eq!(output.verdict(), "holds", "{output:?}");
    let skipped = process("xor:x xor:m or:o a b c d", "s>a>m>o>d>e s>b>m s>x>o x>c", &[]);
    assert_allows(&skipped, "c || a;d || b;d", "holds");
}

#[test]
fn instances_run_as_often_as_their_count_says() {
    let (three, early) =
        ("<loopCardinality>${3}</loopCardinality>", "<completionCondition>x</completionCondition>");
    for (task, expression) in [
        (many("a", true, three), "a;a;a;b"),
        (many("a", false, three), "(a||a||a);b"),
        (many("a", true, &[three, early].concat()), "a;(a+1);(a+1);b"),
        (many("a", false, &[three, early].concat()), "(a || (a+1) || (a+1));b"),
        (many("a", false, "<loopCardinality>0</loopCardinality>"), "b"),
        (many("a", true, ""), "a*;b"),
    ] {
        assert_means(process("b", "s>a>b>e", &[task]), expression);
    }
    let pool = |bounds: &str| {
        let marker =
            format!("name=\"world\" processRef='pool0'><participantMultiplicity {bounds}/>");
        pools(&[body("a b", "a>b")], "").replace("name=\"world\" >", &marker)
    };
    assert_means(pool("minimum='1' maximum='2'"), "a;b || (a;b + 1)");
}

#[test]
fn any_number_of_parallel_instances_is_exact_in_complete_runs() {
    let file = process("b", "s>a>b>e", &[many("a", false, "")]);
    assert_allows(&file, "b + (a||a||a);b", "holds");
    let output = run("refines", &file, &["a*;b", "--prefixes"]);
    assert_eq!(output.code, 2, "{output:?}");
    assert!(
        output.stderr.contains("only the complete runs of this diagram are exact"),
        "{output:?}"
    );
    let again = process("b xor:x", "s>a>b>x>e x>a", &[many("a", false, "")]);
    assert_refused(again, "task a (a) may have any number of tokens and run more than once");
}

#[test]
fn a_handler_runs_beside_its_activity_each_time() {
    let on_task = |event| process("a b h", "s>a>b>e v>h", &[event]);
    assert_allows(
        &on_task(boundary("v", "a", "message", false)),
        "a;b + a;b || h || h || h",
        "holds",
    );
    let cycle = "<timerEventDefinition><timeCycle>R2/PT1H</timeCycle></timerEventDefinition>";
    let twice = element("boundaryEvent", "v", "attachedToRef='a' cancelActivity='false'", cycle);
    assert_means(on_task(twice), "a;b || (h+1) || (h+1)");
    let more = [
        subprocess("p", "a throw:t:escalation b", "a>t>b"),
        boundary("v", "p", "escalation", false),
    ];
    assert_means(process("z h", "s>p>z>e v>h", &more), "a;(b;z || h)");
}

#[test]
fn an_event_subprocess_interrupts_its_scope_or_runs_beside_it() {
    let with = |handlers: &[String]| {
        let content = body("start:t a b", "t>a>b") + &handlers.concat();
        process("z", "s>p>z>e", &[element("subProcess", "p", "", &content)])
    };
    let (stopping, beside) =
        (handler("u", "message", true, ("h", "u0>h")), handler("v", "timer", false, ("n", "v0>n")));
    assert_means(with(std::slice::from_ref(&stopping)), "(h + a;h + a;b);z");
    assert_means(with(std::slice::from_ref(&beside)), "(a;b || (n+1));z");
    assert_means(with(&[stopping, beside]), "(((1+a) || (n+1));h + a;b;h + (a;b || (n+1)));z");
    let asked = body("start:t:message w", "t>w") + &handler("u", "message", true, ("h", "u0>h"));
    assert_means(pools(&[body("xor:x a b", "x>a x>b"), asked], "a>t"), "a;(w+h) + b");
}

#[test]
fn quantities_gather_and_multiply_tokens() {
    let tasks = [
        element("task", "a", "completionQuantity='2'", ""),
        element("task", "c", "startQuantity='2'", ""),
    ];
    assert_means(process("b", "s>a>b>c>e", &tasks), "a;(b||b);c");
    assert_means(process("b", "s>a>?b>c>e", &tasks), "a;(b||b);c");
    assert_refused(process("b", "s>a>?b>c>e a>?e", &tasks), "several tokens to conditional flows");
}

#[test]
fn a_signal_starts_pools_and_releases_those_who_wait() {
    let signal = |kind, id| element(kind, id, "", "<signalEventDefinition signalRef='go'/>");
    let sender = || body("a", "a>t") + &signal("endEvent", "t");
    let started =
        |start, task| signal("startEvent", start) + &body(task, &format!("{start}>{task}"));
    assert_means(pools(&[sender(), started("s", "b"), started("r", "c")], ""), "a;(b||c)");
    let waiting = body("b c", "b>w>c") + &signal("intermediateCatchEvent", "w");
    assert_means(pools(&[sender(), waiting], ""), "(a||b);c");
    let event = element(
        "boundaryEvent",
        "v",
        "attachedToRef='p'",
        "<signalEventDefinition signalRef='go'/>",
    );
    assert_refused(
        pools(&[sender(), subprocess("p", "b", "") + &event], ""),
        "boundaryEvent v (v) catches, for a whole",
    );
}

#[test]
fn an_event_with_several_triggers_takes_any_or_needs_all() {
    let event = |attributes, second| {
        let triggers = format!("<messageEventDefinition/><{second}EventDefinition/>");
        element("intermediateCatchEvent", "m", attributes, &triggers) + &body("c", "m>c")
    };
    assert_means(pools(&[body("a", ""), event("", "timer")], "a>m"), "a;c + a||c");
    assert_means(
        pools(&[body("a b", ""), event("parallelMultiple='true'", "message")], "a>m b>m"),
        "(a||b);c",
    );
    let either = element(
        "boundaryEvent",
        "v",
        "attachedToRef='p'",
        "<errorEventDefinition/><timerEventDefinition/>",
    );
    let more = [subprocess("p", "a end:f:error", "a>f"), either];
    assert_means(process("h", "s>p>e v>h", &more), "(1+a);h");
}

#[test]
fn compensation_undoes_what_has_completed_in_reverse() {
    let (a, b) = (undoable("a"), undoable("b"));
    let both = [a.clone(), b.clone()];
    assert_means(process("throw:c:compensate z", "s>a>b>c>z", &both), "a;b;unb;una;z");
    assert_means(process("xor:x throw:c:compensate", "s>a>x>b>c x>c", &both), "a;(b;unb + 1);una");
    assert_means(process("and:j throw:c:compensate", "s>a>j>c s>b>j", &both), "(a||b);(una||unb)");
    assert_means(process("xor:x throw:c:compensate", "s>a>x>e x>c>a", &both[..1]), "a;(una;a)*");
    let only = |attributes| {
        element(
            "intermediateThrowEvent",
            "c",
            "",
            &format!("<compensateEventDefinition {attributes}/>"),
        )
    };
    assert_means(
        process("z", "s>a>b>c>z", &[a.clone(), b.clone(), only("activityRef='a'")]),
        "a;b;una;z",
    );
    assert_means(
        process("z", "s>a>c>z", &[a.clone(), only("waitForCompletion='false'")]),
        "a;(una||z)",
    );

    let content = a.clone() + &b + &body("xor:x end:f:cancel", "a>x>b x>f");
    let more = [element("transaction", "p", "", &content), boundary("v", "p", "cancel", true)];
    assert_means(process("h end:c:compensate", "s>p>c v>h", &more), "a;(b;unb;una + una;h)");
    let own = handler("u", "compensate", true, ("n throw:k:compensate", "u0>n>k"));
    let more = [element("subProcess", "p", "", &(a.clone() + &own))];
    assert_means(process("end:c:compensate", "s>p>c", &more), "a;n;una");
    assert_refused(
        process("xor:x end:c:compensate", "s>a>x>c x>a", &[a]),
        "task a (a) can complete several times",
    );
}

#[test]
fn soundness_speaks_of_the_elements_that_were_drawn() {
    let sound = |file: &str| {
        let scratch = crate::Scratch::new();
        scratch.pomcert(&["prove", "sound", &scratch.write("m.bpmn", file)])
    };
    let racing = subprocess("p", "a b end:t:terminate", "a>t");
    let stopping = handler("u", "message", true, ("h", "u0>h"));
    let two = many("a", false, "<loopCardinality>2</loopCardinality>");
    for file in [
        process("z", "s>p>z>e", std::slice::from_ref(&racing)),
        process("a b", "s>a>e s>b", &[stopping]),
        process("b", "s>a>b>e", &[two]),
        process("throw:c:compensate", "s>a>b>c>e", &[undoable("a"), undoable("b")]),
        process("xor:m or:o a b c d", "s>a>m>o>d>e s>b>m s>c>o", &[]),
    ] {
        assert_eq!(sound(&file).verdict(), "holds", "{file}: {:?}", sound(&file));
    }
    let stuck = process("xor:x and:j a2 b2", "s>p>x>a2>j>e x>b2>j", &[racing]);
    let joining = process("xor:x and:j or:o a b c d", "s>x>a>j>o>d x>b>j s>c>o c>e", &[]);
    let short = process("a", "s>a>c>e", &[element("task", "c", "startQuantity='2'", "")]);
    let flooding = pools(
        &[
            body("start:s a xor:x end:e", "s>a>x>a x>e"),
            body("start:t b xor:y end:f", "t>b>y>b y>f"),
        ],
        "a>b",
    );
    for (file, words) in [
        (stuck, "parallel gateway `j` waits for the flow from task"),
        (joining, "parallel gateway `j` waits for the flow from task"),
        (short, "task `c` waits for 2 tokens to start, and has 1"),
        (flooding, "adds a token at message flow `a.b`"),
        (process("", "s>a>e", &[undoable("a")]), "task `una` can never run"),
    ] {
        let output = sound(&file);
        assert!(output.verdict() == "fails" && output.stdout.contains(words), "{output:?}");
        assert!(!output.stdout.contains("credit") && !output.stdout.contains("running"));
    }
    let output = sound(&process("b", "s>a>b>e", &[many("a", false, "")]));
    assert!(output.code == 2 && output.stderr.contains("task a (a) has any number"), "{output:?}");
    let listener = body("b h", "v>h") + &boundary("v", "b", "message", false);
    assert_eq!(sound(&pools(&[body("a", ""), listener], "a>v")).verdict(), "unknown");
}

#[test]
fn a_refusal_gives_all_its_reasons() {
    let first = body("a b complexGateway:g", "a>g b>g a>c")
        + &element("adHocSubProcess", "free", "", &body("d", ""));
    let file = definitions(
        &(element("process", "one", "", &first) + &element("process", "two", "", &body("c", ""))),
    );
    for reason in [
        "complexGateway g (g) has a rule of its own",
        "from task a (a) to task c (c) is a modelling error: it connects two pools",
        "adHocSubProcess free (free) has no fixed control flow",
    ] {
        assert_refused(&file, reason);
    }
}
