//! A `holds` that is about nothing is pointed out everywhere, and refused on request.

use pomcert::{Log, Model, Query};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement::Evidence;
use pomcert_check::vacuity::CompleteRun;
use pomcert_kernel::refinement::{Inclusion, Invariant, Node, Proof, Reply};

use pomcert_theories::pres;

use crate::support::{Scratch, assert_rejected, pomcert_check, repository, shared};
use crate::{example, json};

/// A false claim that one slip on an arc makes true.
fn slipped() -> Scratch {
    let (scratch, net) = (Scratch::new(), std::fs::read_to_string(example("workflow/rushed.pnet")));
    scratch.write("slip.pnet", net.unwrap().replace("-> paid", "-> payed"));
    std::fs::copy(example("workflow/policy.cka"), scratch.path("policy.cka")).unwrap();
    let claims = "claim slip holds: refines slip.pnet policy.cka\nclaim fine holds: refines a a\n";
    scratch.write("all.claims", claims);
    scratch
}

#[test]
fn every_command_says_so_and_can_refuse_it() {
    let scratch = slipped();
    for command in [
        "refines slip.pnet policy.cka -o out.cert",
        "run all.claims",
        "run all.claims --check",
        "show out.cert",
        "report out.cert",
    ] {
        for (flag, code) in [("", 0), ("--deny-vacuous", 1)] {
            let output = scratch
                .pomcert(&format!("{command} {flag}").split_whitespace().collect::<Vec<_>>());
            let waits =
                output.stdout.contains("`close` waits for a token on `paid` (no transition");
            assert!(
                output.code == code && output.stdout.contains("vacuous") && waits,
                "{output:?}"
            );
        }
    }
    assert_eq!(scratch.pomcert(&["refines", "a", "a", "--deny-vacuous"]).code, 0);
    let info = scratch.pomcert(&["info", "slip.pnet"]).stdout;
    assert!(info.contains("the model cannot finish") && info.contains("`close` waits"), "{info}");
}

#[test]
fn a_program_that_never_ends_is_contained_vacuously() {
    let scratch = Scratch::new();
    scratch.write("never.pres", "input x; output o; while (true) {} o = 1;");
    scratch.write("copy.pres", "input x; output o; o = x;");
    for (words, code) in [
        (["contained", "never.pres", "copy.pres"], 1),
        (["contained", "copy.pres", "copy.pres"], 0),
        (["prove", "safe", "never.pres"], 0),
    ] {
        scratch.certificate(&words);
        assert_eq!(pomcert_check(&[&scratch.path("out.cert"), "--deny-vacuous"]).code, code);
    }
}

#[test]
fn json_and_junit_say_so() {
    let scratch = slipped();
    let run = |flags: &[&str]| {
        let words = [&["run", "all.claims", "--json", "--junit", "out.xml"], flags].concat();
        (json(&scratch.pomcert(&words).stdout), String::from_utf8(scratch.read("out.xml")).unwrap())
    };
    let (object, junit) = run(&[]);
    assert!(object["ok"] == true && object["claims"][0]["vacuous"] == true);
    assert!(object["claims"][1]["vacuous"] == false);
    assert!(
        junit.contains("failures=\"0\"")
            && junit.contains("<system-out>holds (decided), but is vacuous")
    );
    let (object, junit) = run(&["--deny-vacuous"]);
    assert!(object["ok"] == false && object["claims"][0]["status"] == "vacuous");
    assert!(junit.contains("failures=\"1\"") && junit.contains("<failure type=\"vacuous\""));
}

#[test]
fn the_checker_says_so_and_can_refuse_it() {
    let scratch = slipped();
    scratch.pomcert(&["run", "all.claims"]);
    let [slip, fine, claims] =
        ["slip.cert", "fine.cert", "all.claims"].map(|name| scratch.path(name));
    assert!(pomcert_check(&[&slip]).stdout.contains("holds\n  caveat (vacuous): "));
    assert_eq!(json(&pomcert_check(&[&slip, "--json"]).stdout)["vacuous"], true);
    assert!(pomcert_check(&[&slip, "--deny-vacuous"]).stderr.contains("[vacuous]"));
    let denied = [&[&slip[..]][..], &["--claims", &claims], &[&fine]];
    assert_eq!(
        denied.map(|words| pomcert_check(&[words, &["--deny-vacuous"]].concat()).code),
        [1, 1, 0]
    );
}

#[test]
fn a_planted_finish_does_not_make_a_claim_real() {
    let mut forgery = slipped().certificate(&["refines", "a; 0", "a + b; c"]);
    let Evidence::Refinement(evidence) = &mut forgery.evidence else { unreachable!() };
    let Proof::Holds(proofs) = &mut evidence.proof else { unreachable!() };
    let finish = Some(Reply(0, 0));
    let node = Node {
        barrier: None,
        rank: 0,
        edges: vec![],
        focus: None,
        finish,
        marking: 0,
        options: vec![],
    };
    proofs[0] = Inclusion::Invariant(Invariant { nodes: vec![node], ..Default::default() });
    assert_eq!(forgery.is_vacuous(), Some(true));
}

#[test]
fn it_is_found_whatever_the_evidence() {
    let is_vacuous = |query: Query| query.decide().unwrap().is_vacuous();
    let wide: Vec<_> = (0..300).map(|n| format!("(a{n}; b{n})*")).collect();
    for (tail, vacuous) in [("1", false), ("0", true), ("0 + c", false)] {
        let model = Model::parse(&format!("({}); ({tail})", wide.join(" || "))).unwrap();
        assert_eq!(is_vacuous(Query::refines(&model, &model)), Some(vacuous));
        assert_eq!(is_vacuous(Query::refines(&model, &model).prefixes(true)), Some(false));
    }
    let nothing = Log::from_cases(Vec::<Vec<&str>>::new()).unwrap();
    assert_eq!(is_vacuous(Query::conforms(&nothing, &Model::parse("a").unwrap())), Some(true));
}

#[test]
fn released_certificates_are_judged_too() {
    let folder = repository("certs/archive").display().to_string();
    let lines = pomcert_check(&[&folder, "--json"]).stdout;
    let vacuous = lines.lines().map(json).filter(|line| line["vacuous"] != false);
    let files: Vec<_> =
        vacuous.map(|line| line["file"].as_str().unwrap()[folder.len()..].to_owned()).collect();
    for file in ["/algebra/sequence-zero.cert", "/philosophers/start-back-independent.cert"] {
        assert!(files.iter().any(|found| found == file), "{files:?}");
    }
    assert!(!files.iter().any(|file| file.starts_with("/workflow")), "{files:?}");
}

#[test]
fn a_certificate_carries_a_complete_run_which_is_replayed() {
    let scratch = Scratch::new();
    scratch.write("count.pres", "input x; output o; while (x != 7) {} o = 1;");
    for claim in [["refines", "a; b", "a || b"], ["contained", "count.pres", "count.pres"]] {
        let honest = scratch.certificate(&claim);
        let forgeries: [fn(&mut CompleteRun); 5] = [
            |run| run.steps.truncate(run.steps.len() - 1),
            |run| run.steps.reverse(),
            |run| run.steps[0] = u32::MAX,
            |run| run.inputs.push(0),
            |run| run.inputs = vec![8],
        ];
        for forge in forgeries {
            let mut forged = honest.clone();
            forge(forged.run.as_mut().unwrap());
            assert_rejected(&forged, "complete-run");
        }
        let old = Certificate { run: None, ..honest };
        assert_eq!(pomcert_check::check(&old.encode()).unwrap().is_vacuous(), Some(false));
    }
    for claim in
        [&["refines", "1", "a"][..], &["refines", "1", "1", "--prefixes"], &["prove", "safe", "1"]]
    {
        let honest = scratch.certificate(claim);
        assert_eq!(honest.run, None);
        assert_rejected(
            &Certificate { run: Some(CompleteRun::default()), ..honest },
            "complete-run",
        );
    }
}

#[test]
fn a_program_is_not_vacuous_only_if_a_run_ends() {
    let scratch = Scratch::new();
    scratch.write("spin.pres", "input x; output o; o = 0; while (true) { o++; }");
    scratch.write("copy.pres", "input x; output o; o = x;");
    let claim = ["contained", "spin.pres", "copy.pres"];
    assert_eq!(scratch.pomcert(&[&claim[..], &["--deny-vacuous"]].concat()).code, 1);
    let mut forgery = scratch.certificate(&claim);
    let Evidence::Containment(evidence) = &mut forgery.evidence else { unreachable!() };
    let pres::Evidence::Proofs(proofs) = &mut **evidence else { unreachable!() };
    // Both nets have ended in this node, which no run reaches.
    proofs[0].nodes.push(pres::Node { tree: vec![pres::Step::Done], ..pres::Node::default() });
    let path = scratch.write("forged.cert", forgery.encode());
    assert_eq!(
        json(&pomcert_check(&[&path, "--json"]).stdout)["caveats"][0]["kind"],
        "perhaps-vacuous"
    );
}

/// Reads `../shared`. Depth first, the search gets lost among the tokens of this net.
#[test]
fn a_short_run_of_an_unbounded_net_is_found() {
    let Some(net) = shared("models/mining-more/a32f0n00-heuristics.pnml") else { return };
    let net = Model::open(net).unwrap();
    assert_eq!(Query::refines(&net, &net).decide().unwrap().caveats(), []);
}

/// Reads `../shared`. No short search finds where this diagram gets stuck.
#[test]
fn the_page_of_a_vacuous_claim_warns_and_says_what_to_try() {
    let Some(file) = shared("models/bpmn/miwg-B.2.0.bpmn") else { return };
    let diagram = Model::open(file).unwrap();
    let edited = diagram.rename("Task 9", "Task 99").unwrap();
    let page = Query::equivalent(&diagram, &edited).decide().unwrap().report().unwrap();
    assert!(page.contains("<h1><span class=\"verdict doubt\">holds, but is vacuous</span>"));
    assert!(page.contains("renamed to &quot;Task 99&quot; on the right</h1>"));
    assert!(page.contains("prove sound --approximate"));
}
