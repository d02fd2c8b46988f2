//! `pomcert diff`, on two models and in git.

use std::process::Command;

use proptest::prelude::*;

use crate::diagram::process;
use crate::support::{Output, Scratch, pomcert_check, repository, seeded};

/// Each change as `kind[elements]`, after what the new model allows.
fn changes(output: &Output) -> String {
    let found = crate::json(output);
    let change = |change: &serde_json::Value| {
        let elements = change["elements"].as_array().unwrap().iter().map(|id| id.as_str().unwrap());
        format!(" {}[{}]", change["kind"].as_str().unwrap(), Vec::from_iter(elements).join(" "))
    };
    let all: String = found["changes"].as_array().unwrap().iter().map(change).collect();
    assert_eq!(output.code, i32::from(!all.is_empty()), "{output:?}");
    format!("{}:{all}", found["allows"].as_str().unwrap())
}

fn diagrams(old: &str, new: &str) -> String {
    let scratch = Scratch::new();
    let files = [scratch.write("old.bpmn", old), scratch.write("new.bpmn", new)];
    let output = scratch.pomcert(&["diff", &files[0], &files[1], "--json", "--certs", "proofs"]);
    assert_eq!(pomcert_check(&[&scratch.path("proofs")]).code, 0, "{output:?}");
    changes(&output)
}

#[test]
fn each_kind_of_change_is_named_inside_a_context() {
    for (old, new, expected) in [
        ("a + b", "b + a", "same:"),
        ("a", "a; b", "both: added[]"),
        ("a; (b + 1)", "a", "less: removed[]"),
        ("a; b", "a || b", "more: order-lost[]"),
        ("a || b", "b; a", "less: order-gained[]"),
        ("a; b", "b; a", "both: order-reversed[]"),
        ("a; b", "a; b + 1", "more: optional[]"),
        ("a + 1", "a", "less: mandatory[]"),
        ("a", "a; a*", "more: repeatable[]"),
        ("a + b", "a; b + a + b", "more: together[]"),
        ("a; a; a", "a; a", "both: run-gained[]"),
    ] {
        let [old, new] = [old, new].map(|part| format!("s; (x* || ({part})); e"));
        assert_eq!(
            changes(&Scratch::new().pomcert(&["diff", &old, &new, "--json"])),
            expected,
            "{new}"
        );
    }
}

#[test]
fn a_change_names_the_edited_elements() {
    let choice =
        |split, join| process(&format!("t {split}:g a b {join}:j"), "s>t>g>a>j>e g>b>j", &[]);
    let old = choice("and", "and");
    assert!(diagrams(&old, &choice("xor", "and")).contains(" deadlock[g]"));
    assert!(diagrams(&choice("xor", "and"), &old).contains(" deadlock-mended[g]"));
    assert_eq!(diagrams(&old, &old.replace(r#"name="a""#, r#"name="c""#)), "same: renamed[a]");
    let longer = process("t and:g a b n and:j", "s>t>g>a>j>n>e g>b>j", &[]);
    assert_eq!(diagrams(&old, &longer), "both: added[n j-n n-e]");
    let twice = |join| process(&format!("and:g a b {join}:j pay"), "s>g>a>j>pay>e g>b>j", &[]);
    assert!(diagrams(&twice("and"), &twice("xor")).contains(" double[j]"));
}

#[test]
fn new_ids_and_another_drawing_are_no_change() {
    let old = process("xor:g a b xor:j", "s>g>a>j>e g>b>j", &[]);
    let renumbered = old.replace("id=\"", "id=\"n").replace("Ref=\"", "Ref=\"n");
    assert_eq!(diagrams(&old, &renumbered), "same:");
    assert_eq!(diagrams(&old, &process("xor:g a b", "s>g>a>e g>b>e", &[])), "same:");
}

#[test]
fn conditions_events_and_new_dead_ends_are_seen() {
    let old = process("xor:g a b", "s>g>?a>e g>?b>e", &[]);
    let with = |first: &str, second: &str| {
        let condition = |text| format!("<conditionExpression>{text}</conditionExpression>");
        let empty = "<conditionExpression/>";
        old.replacen(empty, &condition(first), 1).replacen(empty, &condition(second), 1)
    };
    assert!(
        diagrams(&with("ok", "not(ok)"), &with("not(ok)", "ok"))
            .starts_with("both: branch[g-a g-b]")
    );
    let race = |flows| process("race:g catch:paid:message catch:off:message a b", flows, &[]);
    let (old, new) = (race("s>g>paid>a>e g>off>b>e"), race("s>g>paid>b>e g>off>a>e"));
    assert!(diagrams(&old, &new).starts_with("both: branch["));
    let stuck = process("xor:g a w z and:j", "s>g>a>e g>w>j>e g>z>j", &[]);
    assert!(diagrams(&process("xor:g a", "s>g>a>e", &[]), &stuck).starts_with("more: deadlock["));
}

#[test]
fn labels_stay_text_in_markdown_and_on_the_page() {
    let scratch = Scratch::new();
    let output = scratch.pomcert(&[
        "diff",
        "a",
        "a; \"<b>*@x\"",
        "--format",
        "markdown",
        "--report",
        "p.html",
    ]);
    assert!(output.stdout.contains(r"**\<b\>\*@&#8203;x** is new"), "{output:?}");
    assert!(!crate::text(&scratch, "p.html").contains("<b>*"));
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["a", "b", "c", "1"]).prop_map(String::from);
    leaf.prop_recursive(3, 8, 2, |part| {
        let forms = prop::sample::select(vec!["(X; Y)", "(X + Y)", "(X || Y)", "(X*; Y)"]);
        (forms, part.clone(), part).prop_map(|(form, x, y)| form.replace('X', &x).replace('Y', &y))
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_diff_has_changes_exactly_if_the_models_are_not_equivalent(old in expression(), new in expression()) {
        let [old, new] = [old, new].map(|text| pomcert::Model::parse(&text).unwrap());
        let verdict = pomcert::Query::equivalent(&old, &new).decide().unwrap().verdict();
        let diff = pomcert::Diff::new(&old, &new, &Default::default()).unwrap();
        prop_assert_eq!(diff.is_same(), Some(verdict == Some(pomcert::Verdict::Holds)), "{}", diff);
    }
}

#[test]
fn the_recipe_of_the_manual_works_in_a_repository() {
    let (scratch, plain) = (Scratch::new(), process("a b", "s>a>b>e", &[]));
    let shell = |script: &str| {
        let folder = std::path::Path::new(env!("CARGO_BIN_EXE_pomcert")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command
            .args(["-ec", script])
            .current_dir(scratch.path(""))
            .env("PATH", path)
            .env("GIT_CONFIG_GLOBAL", "/dev/null");
        command.output().unwrap().status.code().unwrap()
    };
    std::fs::create_dir(scratch.path("models")).unwrap();
    scratch.write("models/edited.bpmn", &plain);
    scratch.write("models/moved.bpmn", plain.replace("\"b\"", "\"bb\""));
    let commit =
        "git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm first";
    assert_eq!(shell(&format!("{commit}; git update-ref refs/remotes/origin/main HEAD")), 0);
    let page = std::fs::read_to_string(repository("docs/ci.md")).unwrap();
    let recipe = page
        .split("```sh\n")
        .find(|block| block.contains("diff --git"))
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    assert_eq!(shell("git mv models/moved.bpmn 'models/has moved.bpmn'"), 0);
    assert_eq!(shell(recipe), 0);
    scratch.write("models/edited.bpmn", process("a b", "s>b>a>e", &[]));
    scratch.write("models/new.bpmn", process("xor:g a b and:j", "s>g>a>j>e g>b>j", &[]));
    assert_eq!(shell(recipe), 1);
    let text = crate::text(&scratch, "changes.md");
    assert!(text.contains("**b** now comes before **a**") && text.contains("gets stuck"), "{text}");
    assert!(crate::text(&scratch, "changes/models/edited.bpmn.html").contains("data-leads"));
    let lines = scratch.pomcert(&["prove", "sound", "models", "a"]);
    let verdicts = lines
        .stdout
        .lines()
        .filter_map(|line| line.split(' ').next())
        .filter(|word| !word.is_empty());
    assert_eq!(
        (lines.code, Vec::from_iter(verdicts)),
        (1, vec!["holds", "holds", "fails", "holds"])
    );
    assert!(scratch.pomcert(&["diff", "--git", "HEAD", "modles"]).stderr.contains("no such file"));
}

#[test]
fn a_page_names_the_gateway_that_differs_and_a_fault_names_its_neighbours() {
    let (scratch, old) = (Scratch::new(), repository("certs/diagrams/orders.bpmn"));
    let text = std::fs::read_to_string(&old).unwrap();
    scratch.write("new.bpmn", text.replacen("<parallelGateway", "<exclusiveGateway", 1));
    scratch.pomcert(&["equivalent", old.to_str().unwrap(), "new.bpmn", "--report", "p.html"]);
    assert!(
        crate::text(&scratch, "p.html")
            .contains("exclusive gateway after <em>Take order</em> in new.bpmn")
    );
    let why = scratch.pomcert(&["prove", "sound", "new.bpmn"]).stdout;
    assert!(
        why.contains("the parallel gateway after `Check stock` and before `Send bill` waits"),
        "{why}"
    );
}
