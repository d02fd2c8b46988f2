//! What makes a verdict say less than it seems to stands beside it everywhere.

use pomcert::{Archive, CaveatKind, Log, Model, Query, Status};
use serde_json::json;

use super::*;
use crate::support::{pomcert_check, repository};

const SLIP: &str = "caveat (unmatched-option): --only: the left model has no label Pay";
const NEVER_PAYS: &str = "claim never-pays holds: refines shop.pnet 1 --only Pay";
const GUARDED: &str = r#"<pnml><net id="n"><place id="p"><initialMarking><text>1</text></initialMarking></place>
<place id="q"/><transition id="t" guard="x&gt;1"><name><text>a</text></name></transition>
<arc id="i" source="p" target="t"/><arc id="o" source="t" target="q"/></net></pnml>"#;

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

fn kinds(object: &Value) -> Vec<&str> {
    let caveats = object["caveats"].as_array().unwrap_or_else(|| panic!("no caveats: {object}"));
    caveats.iter().map(|caveat| caveat["kind"].as_str().unwrap()).collect()
}

/// The kinds that the checker finds in `out.cert`.
fn checked(scratch: &Scratch, flags: &[&str]) -> Vec<String> {
    let output = pomcert_check(&[&[&scratch.path("out.cert"), "--json"], flags].concat());
    assert_eq!(output.code, 0, "{output:?}");
    kinds(&json(&output)).into_iter().map(String::from).collect()
}

#[test]
fn the_specification_lists_every_kind() {
    let page = fs::read_to_string(repository("spec/caveats.md")).unwrap();
    let listed = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(Vec::from_iter(listed), Vec::from_iter(CaveatKind::ALL.iter().map(|k| k.name())));
}

#[test]
fn every_command_shows_a_caveat_and_only_strict_refuses_it() {
    let scratch = project();
    scratch.write("m.claims", NEVER_PAYS);
    for command in [
        "refines shop.pnet 1 --only Pay -o out.cert",
        "show out.cert",
        "run m.claims",
        "run m.claims --check",
    ] {
        for (flags, code) in [
            ("", 0),
            ("--strict", 1),
            ("--strict --allow vacuous", 1),
            ("--strict --allow vacuous,unmatched-option", 0),
        ] {
            let output = scratch.pomcert(&words(&format!("{command} {flags}")));
            let second = output.stdout.lines().nth(1).map(str::trim);
            assert_eq!((output.code, second), (code, Some(SLIP)), "{command} {flags}");
        }
    }
    let output = scratch.pomcert(&words("refines a a --allow typo"));
    assert!(output.code == 2 && output.stderr.contains("unmatched-option"), "{output:?}");
}

#[test]
fn json_junit_and_pages_have_it() {
    let scratch = project();
    scratch.write("m.claims", NEVER_PAYS);
    let caveats = json!([{"kind": "unmatched-option", "text": SLIP.split_once("): ").unwrap().1}]);
    let decide = "refines shop.pnet 1 --only Pay -o out.cert --report page.html --json";
    assert_eq!(json(&scratch.pomcert(&words(decide)))["caveats"], caveats);
    assert_eq!(json(&scratch.pomcert(&words("show out.cert --json")))["caveats"], caveats);
    let page = text(&scratch, "page.html");
    assert!(page.contains(&format!("but [Pay]</h1>\n<ul class=\"caveats\"><li>{SLIP}")));
    for (flag, status, element) in [("", "ok", "system-out"), ("--strict", "caveat", "failure")] {
        let run = format!("run m.claims --json --junit r.xml --report site {flag}");
        let claim = &json(&scratch.pomcert(&words(&run)))["claims"][0];
        assert_eq!((&claim["status"], &claim["caveats"]), (&json!(status), &caveats));
        assert!(text(&scratch, "r.xml").contains(&format!("{SLIP}</{element}>")));
        for page in ["site/index.html", "site/claims/never-pays.html"] {
            assert!(text(&scratch, page).contains(&format!("<li>{SLIP}</li>")), "{page}");
        }
    }
}

#[test]
#[cfg(unix)]
fn one_screen_shows_it_once() {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "\"$0\" refines pay 1 --only Pay 2>&1", env!("CARGO_BIN_EXE_pomcert")]);
    assert_eq!(shell.output().unwrap().stdout, format!("holds\n  {SLIP}\n").into_bytes());
}

#[test]
fn a_claim_may_allow_a_kind_for_itself() {
    let scratch = project();
    let claims = scratch.path("m.claims");
    let own = format!("{NEVER_PAYS} --allow unmatched-option\n");
    for (other, code) in [("", 0), ("claim no fails: refines a b --hide x", 1)] {
        scratch.write("m.claims", format!("{own}{other}"));
        assert_eq!(scratch.pomcert(&["run", &claims, "--strict"]).code, code);
        let output = pomcert_check(&["--claims", &claims, "--strict"]);
        assert_eq!((output.code, output.stderr.contains("[caveat]")), (code, code == 1));
        assert!(output.stdout.contains(&format!("never-pays.cert: holds\n  {SLIP}\n")));
    }
    let allowed = ["--claims", &claims, "--strict", "--allow", "unmatched-option"];
    assert_eq!(pomcert_check(&allowed).code, 0);
    let strict = Archive::new(&claims).strict(true);
    assert_eq!(strict.check(|_| ()).unwrap().status(), Status::Caveat);
    assert_eq!(
        strict.allow(CaveatKind::UnmatchedOption).check(|_| ()).unwrap().status(),
        Status::Ok
    );
}

#[test]
fn the_checker_finds_unmatched_options_in_the_statement() {
    let scratch = Scratch::new();
    scratch.write("log.csv", "case,activity,time\n1,a,1\n1,x,2\n");
    for (claim, count) in [
        ("refines a;b a --hide b", 0),
        ("refines a a;b --hide b --rename a=c --only c", 0),
        ("refines A a --only a --ignore-case", 0),
        ("conforms log.csv a --hide x", 0),
        ("refines a a+b --only a --only b", 1),
        ("conforms log.csv a;b* --only a --only b", 1),
        ("prove safe a --hide b --rename c=d --hide-matching x*", 3),
    ] {
        let output = scratch.pomcert(&words(&format!("{claim} -o out.cert --json")));
        let expected = vec!["unmatched-option"; count];
        assert_eq!(kinds(&json(&output)), expected, "{claim}");
        assert_eq!(checked(&scratch, &[]), expected, "{claim}");
    }
}

#[test]
fn the_checker_finds_the_caveats_of_the_files_that_it_binds() {
    let scratch = Scratch::new();
    let (net, tree) = (scratch.write("g.pnml", GUARDED), scratch.write("t.tree", "X('a', 'b')"));
    scratch.certificate(&["refines", &net, &tree]);
    assert_eq!(checked(&scratch, &[]), ["unchecked-import"]);
    assert_eq!(
        checked(&scratch, &["--claim", &format!("refines {net} {tree}")]),
        ["ignored-condition"]
    );
    assert_eq!(checked(&scratch, &["--right", &tree]), ["unbound-question"]);
    let all = ["unbound-question", "unchecked-import", "ignored-condition"];
    assert_eq!(checked(&scratch, &["--left", &net]), all);
}

#[test]
fn an_approximation_is_known_with_and_without_the_file() {
    let scratch = Scratch::new();
    let task = diagram::element("task", "a", "", "<multiInstanceLoopCharacteristics/>");
    let file = scratch.write("d.bpmn", diagram::process("", "s>a>e", &[task]));
    let claim = format!("refines {file} a* --approximate");
    scratch.certificate(&words(&claim));
    for flags in [&[][..], &["--claim", &claim]] {
        assert!(checked(&scratch, flags).contains(&"approximation".into()), "{flags:?}");
    }
}

#[test]
fn a_named_model_that_is_read_again_has_the_caveats_of_that_reading() {
    let scratch = Scratch::new();
    scratch.write(
        "d.bpmn",
        diagram::process("race:x catch:m:message catch:n:message a b", "s>x>m>a>e x>n>b>e", &[]),
    );
    let claims = "
        model d = d.bpmn
        model seen = d --observe events
        claim plain holds: refines d d
        claim observed holds: refines d d --observe events
        claim named holds: refines seen seen
        claim mixed fails: refines d seen
    ";
    scratch.write("m.claims", claims);
    let output = json(&scratch.pomcert(&["run", "m.claims", "--json"]));
    let mut found: Vec<_> = output["claims"].as_array().unwrap().iter().map(kinds).collect();
    found.iter_mut().for_each(Vec::dedup);
    assert_eq!(found, [&["unobserved-event"][..], &[], &[], &["unobserved-event"]]);
}

#[test]
fn models_alone_do_not_bind_the_question() {
    let scratch = Scratch::new();
    let log = scratch.write("log.csv", "case,activity,time\n1,a,1\n");
    for (claim, flags, is_bound) in [
        ("prove plain a", "--model a --expect holds".to_owned(), false),
        ("refines a a;b --prefixes", "--left a --right a;b".into(), false),
        ("conforms log.csv a;b --prefixes", format!("--log {log} --model a;b"), false),
        ("conforms log.csv a", "--model a".into(), false),
        ("conforms log.csv a", format!("--log {log} --model a"), true),
        ("prove plain a", "--expect holds".into(), true),
    ] {
        let digest = scratch.certificate(&words(claim)).statement.digest().to_string();
        assert_eq!(checked(&scratch, &words(&flags)).is_empty(), is_bound, "{claim}");
        let strict = format!("{} {flags} --strict", scratch.path("out.cert"));
        assert_eq!(pomcert_check(&words(&strict)).code, i32::from(!is_bound), "{claim}");
        assert_eq!(pomcert_check(&words(&format!("{strict} --statement {digest}"))).code, 0);
    }
}

#[test]
fn a_plain_archive_has_none() {
    let scratch = archived();
    assert_eq!(column(&run(&scratch, &["--strict", "--json"]), "caveats"), json!([[], [], []]));
    assert_eq!(pomcert_check(&[&scratch.path("certs"), "--strict"]).code, 0);
}

#[test]
fn many_of_one_kind_are_counted() {
    let flags: String = (0..9).map(|n| format!(" --hide x{n}")).collect();
    let output = Scratch::new().pomcert(&words(&format!("refines a a{flags}")));
    assert!(output.stdout.lines().count() == 7 && output.stdout.contains("and 4 more"));
}

#[test]
fn the_library_has_them() {
    let kinds =
        |query: Query| Vec::from_iter(query.decide().unwrap().caveats().iter().map(|c| c.kind()));
    let model = |text| Model::parse(text).unwrap();
    assert_eq!(kinds(Query::refines(&model("a; 0"), &model("b"))), [CaveatKind::Vacuous]);
    let log = Log::from_cases([["a", "x"]]).unwrap();
    assert_eq!(kinds(Query::conforms(&log, &model("a").hide("x").unwrap())), []);
    let slip = model("a; x").hide("y").unwrap();
    assert_eq!(kinds(Query::conforms(&log, &slip)), [CaveatKind::UnmatchedOption]);
}

#[test]
fn a_certificate_that_chooses_what_to_observe_leaves_the_question_unbound() {
    let scratch = Scratch::new();
    let model = scratch.write("d.bpmn", diagram::process("a", "s>a>e", &[]));
    let log = scratch.write("log.csv", "case,activity,time\n1,s,1\n1,a,2\n1,e,3\n");
    scratch.pomcert(&["conforms", &log, &model, "--observe", "events", "-o", "c.cert"]);
    let words = [&scratch.path("c.cert"), "--log", &log, "--model", &model, "--strict"];
    assert!(crate::support::pomcert_check(&words).stderr.contains("--allow unbound-question"));
}
