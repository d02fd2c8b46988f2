//! `prove sound`: its words, and models with much concurrency.

use pomcert::{Model, NetFormat, Verdict};
use pomcert_check::certificate::Certificate;

use crate::diagram::process;
use crate::support::{Scratch, assert_rejected};
use crate::{example, json, model, sound};

fn diagram(nodes: &str, flows: &str) -> Model {
    model(&process(nodes, flows, &[]))
}

/// The model as plain PNML, so that its structure is not known.
fn as_pnml(source: &Model) -> Model {
    model(&source.convert(NetFormat::Pnml).unwrap())
}

fn markings(model: &Model) -> u64 {
    let outcome = sound(model);
    assert_eq!(outcome.verdict(), Some(Verdict::Holds), "{}", outcome.explanation());
    json(&outcome.json())["stats"]["markings"].as_u64().unwrap()
}

#[test]
fn each_fault_is_told_in_the_words_of_the_model() {
    let net = |arcs: &str| model(&format!("initial i\nfinal o\n{}\n", arcs.replace("; ", "\n")));
    let models = [
        net("a a : i -> p; b b : i -> q; c c : p q -> o"),
        net("a a : i -> p q; b b : p -> o; c c : q -> o"),
        net("a a : i -> o; b b : i -> p; c c : p -> q; d d : q -> p"),
        net("a a : i -> p; b b : p -> p q; c c : p -> o"),
        net("a a : i -> o; b tau : p -> o; c a : 2*i -> o"),
        Model::parse("a; (b + c; 0)").unwrap(),
        Model::parse("a + 0; b").unwrap(),
        diagram("xor:x a b and:j", "s>x>a>j>e x>b>j"),
        diagram("a b c", "s>a>e b>c>b"),
        diagram("xor:x a b c", "s>x>a>e x>b>c>b"),
    ];
    let told = models.iter().map(sound).inspect(|o| assert_eq!(o.verdict(), Some(Verdict::Fails)));
    let told: Vec<_> = told.map(|outcome| outcome.explanation().to_owned()).collect();
    insta::assert_snapshot!(told.join("\n\n"));
}

#[test]
fn helper_transitions_may_be_dead_but_not_hidden_tasks() {
    // The step that stands for `1` cannot fire.
    let expression = Model::parse("a + 0; 1").unwrap();
    assert_eq!(sound(&expression).verdict(), Some(Verdict::Holds));
    assert_eq!(sound(&as_pnml(&expression)).verdict(), Some(Verdict::Fails));
    let hidden = diagram("a b c", "s>a>e b>c>b").only(&["a"]).unwrap();
    assert_eq!(json(&sound(&hidden).json())["failure"]["dead"], serde_json::json!(["b", "c"]));
}

#[test]
fn a_task_needs_only_one_of_its_ways_in() {
    let outcome = sound(&diagram("a xor:x", "s>a>e x>x x>a"));
    assert_eq!(json(&outcome.json())["failure"]["dead"], serde_json::json!(["x"]));
}

#[test]
fn an_id_that_looks_like_a_copy_is_a_task_of_its_own() {
    let text = process("a a.2", "s>a>e a.2>a.2", &[]);
    let outcome = sound(&model(&text.replace(r#"name="a.2""#, r#"name="a""#)));
    assert_eq!(json(&outcome.json())["failure"]["dead"], serde_json::json!(["a.2"]));
}

#[test]
fn no_id_hides_a_dead_node() {
    for id in ["start", "end", "complete", "throw", "discard", "g.2", "g.", "start.2", "'end'"] {
        let (nodes, flows) = (format!("and:g a b xor:{id}"), format!("s>g>a>e g>b>e {id}>{id}>a"));
        let text = process(&nodes, &flows, &[]).replace(&format!(r#"name="{id}""#), "");
        let outcome = sound(&model(&text.replace('\'', "&quot;")));
        let dead = serde_json::json!([id.replace('\'', "\"")]);
        assert_eq!(json(&outcome.json())["failure"]["dead"], dead);
        let honest = Certificate::decode(outcome.certificate().unwrap()).unwrap();
        assert_rejected(&Certificate { verdict: Verdict::Holds, ..honest }, "conclusion");
    }
}

#[test]
fn parallel_branches_are_not_multiplied() {
    let branches = |pattern: &str| {
        let branches: Vec<_> = (0..40).map(|n| pattern.replace('#', &n.to_string())).collect();
        as_pnml(&Model::parse(&format!("(({}); z)*", branches.join(" || "))).unwrap())
    };
    assert!(markings(&branches("(a#; b#)*")) < 200);
    assert!(markings(&branches("(a#; (b# || c#*) + d#; e#)")) < 500);
    let nodes: String = (0..30).map(|n| format!(" xor:x{n} a{n} b{n} end:e{n}")).collect();
    let flows: String = (0..30).map(|n| format!(" f>x{n}>a{n}>x{n}>b{n}>e{n}")).collect();
    assert!(markings(&diagram(&format!("and:f{nodes}"), &format!("s>f>e{flows}"))) < 200);
}

#[test]
fn a_fault_among_parallel_branches_has_a_short_run() {
    let run = |faulty: &str| {
        let branches: String = (0..100).map(|n| format!("(a{n}; b{n})* || ")).collect();
        let outcome = sound(&as_pnml(&Model::parse(&format!("{branches}({faulty})")).unwrap()));
        json(&outcome.json())["failure"]["events"].clone()
    };
    assert_eq!(run("x + y; y; y; 0"), serde_json::json!(["y", "y", "y"]));
    assert_eq!(run("x + y; y; y; z*; 0"), serde_json::json!(["y", "y", "y"]));
}

#[test]
fn the_command_needs_a_final_marking_and_takes_no_scale() {
    let scratch = Scratch::new();
    scratch.write("loop.pnet", "initial p\nt a : p -> p\n");
    let refused = scratch.pomcert(&["prove", "sound", "loop.pnet"]);
    assert!(refused.code == 2 && refused.stderr.contains("--final"), "{refused:?}");
    assert_eq!(scratch.pomcert(&["prove", "sound", "loop.pnet", "--final", "p"]).code, 0);
    assert_eq!(scratch.pomcert(&["prove", "sound", "a", "--scale", "2"]).code, 2);
}

#[test]
fn a_certificate_is_shown_and_reported() {
    let scratch = Scratch::new();
    scratch.certificate(&["prove", "sound", &example("rules/stuck.bpmn")]);
    for command in ["show", "report"] {
        let text = scratch.pomcert(&[command, "out.cert"]).stdout;
        assert!(
            text.contains("waits for the flow from") && text.contains("no final one"),
            "{text}"
        );
    }
}
