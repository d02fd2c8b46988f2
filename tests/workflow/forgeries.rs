//! Each rule of `spec/soundness.md` and `spec/conformance.md`, broken alone.

use pomcert::{Log, Query, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::conformance::{self, Replay};
use pomcert_kernel::digest::Digest;
use pomcert_kernel::model::{Element, Guesses, Import, Outline};
use pomcert_kernel::soundness::Evidence::{self as Soundness, Finishing, Leftover, Pump, Stuck};
use pomcert_theories::model::Source;

use crate::support::{assert_accepted, assert_rejected};
use crate::{model, sound};

const CHAIN: &str = "a a : i -> p; b b : p -> o";

fn net(arcs: &str) -> pomcert::Model {
    model(&format!("places i p o\ninitial i\nfinal o\n{}\n", arcs.replace("; ", "\n")))
}

fn claim(arcs: &str, verdict: Verdict, evidence: Soundness) -> Certificate {
    let honest = Certificate::decode(sound(&net(arcs)).certificate().unwrap()).unwrap();
    Certificate { verdict, evidence: Evidence::Soundness(evidence.into()), ..honest }
}

fn finishing(graph: &[Option<u32>], ranks: &[u32]) -> Soundness {
    Finishing { graph: graph.into(), ranks: ranks.into() }
}

#[test]
fn a_graph_must_be_whole_and_lead_to_the_end() {
    let holds =
        |arcs, graph: &[_], ranks: &[_]| claim(arcs, Verdict::Holds, finishing(graph, ranks));
    assert_accepted(&holds(CHAIN, &[Some(0), Some(1), None], &[2, 1, 0]));
    assert_rejected(&holds(CHAIN, &[], &[]), "graph");
    assert_rejected(&holds(CHAIN, &[None; 2], &[2, 1]), "graph");
    assert_rejected(&holds(CHAIN, &[None; 4], &[2, 1, 0, 0]), "graph");
    assert_rejected(&holds(CHAIN, &[None; 3], &[2, 1]), "ranks");
    assert_rejected(&holds(CHAIN, &[None; 3], &[1, 1, 0]), "ranks");
    for focus in [2, 9] {
        assert_rejected(&holds(CHAIN, &[None, None, Some(focus)], &[2, 1, 0]), "focus");
    }
    assert_rejected(&holds("a a : i -> p o; b b : p ->", &[None; 3], &[2, 1, 0]), "clean");
    assert_rejected(&holds("a a : i -> o; b b : p -> o", &[None; 2], &[1, 0]), "conclusion");
    assert_rejected(&claim(CHAIN, Verdict::Fails, finishing(&[None; 3], &[2, 1, 0])), "conclusion");
}

#[test]
fn a_focus_cannot_hide_a_token_that_is_cleared_away_first() {
    // Clearing p before q moves on avoids the marking {o, p}.
    let graph = finishing(&[Some(0), Some(1), Some(3), None], &[3, 2, 1, 0]);
    let forgery = claim("a a : i -> p q; b b : p ->; c c : q -> o", Verdict::Holds, graph);
    assert_rejected(&forgery, "graph");
}

#[test]
fn a_wrong_guess_is_no_fault_of_a_diagram() {
    let guessing = |guesses, evidence| {
        let mut forgery = claim("a a : i -> p o; b b : p -> p", Verdict::Fails, evidence);
        let Statement::Soundness(statement) = &mut forgery.statement else { unreachable!() };
        let (net, sha256) = (statement.model.net().unwrap(), Digest::of(b""));
        let import = Import { guesses, ..Import::new(net, "BPMN", sha256) };
        statement.model.source = Source::Import(import);
        forgery
    };
    for fault in [Leftover(vec![0]), Stuck { run: vec![0], graph: vec![None] }] {
        assert_accepted(&guessing(None, fault.clone()));
        assert_rejected(&guessing(Some(Guesses::default()), fault), "guess");
    }
    let repeating = Guesses { early: vec![], repeats: vec!["task a".into()] };
    assert_rejected(&guessing(Some(repeating), Leftover(vec![0])), "subject");
}

#[test]
fn an_outline_says_what_runs_and_what_piles_up() {
    let outlined = |arcs, verdict, evidence, outline: Option<Outline>| {
        let mut forgery = claim(arcs, verdict, evidence);
        let Statement::Soundness(statement) = &mut forgery.statement else { unreachable!() };
        let guesses = Some(Guesses { early: vec!["subProcess p".into()], repeats: vec![] });
        let import = Import::new(statement.model.net().unwrap(), "BPMN", Digest::of(b""));
        statement.model.source =
            Source::Import(Import { guesses, outline: outline.map(Box::new), ..import });
        forgery
    };
    let of = |transitions: &[u32]| {
        let elements = vec![Element { transitions: transitions.into(), ..Element::default() }];
        let outline = Outline { elements, ..Outline::default() };
        outlined(CHAIN, Verdict::Holds, finishing(&[None; 3], &[2, 1, 0]), Some(outline))
    };
    assert_accepted(&of(&[1]));
    assert_rejected(&of(&[]), "conclusion");
    assert_rejected(&of(&[1, 2]), "subject");

    let pump = |first: &str, lists: Option<(&[u32], &[u32])>| {
        let arcs = if first == "a" {
            "a a : i -> p; b b : p -> p o"
        } else {
            "complete a : i -> p; b b : p -> p o"
        };
        let outline = lists.map(|(guessing, spent)| Outline {
            guessing: guessing.into(),
            spent: spent.into(),
            ..Outline::default()
        });
        outlined(arcs, Verdict::Fails, Pump { pump: vec![1], stem: vec![0] }, outline)
    };
    assert_accepted(&pump("a", Some((&[], &[1]))));
    assert_rejected(&pump("a", Some((&[0], &[]))), "guess");
    assert_rejected(&pump("a", Some((&[1], &[]))), "guess");
    assert_rejected(&pump("a", Some((&[], &[2]))), "guess");
    assert_rejected(&pump("a", Some((&[], &[2, 1]))), "subject");
    assert_accepted(&pump("a", None));
    assert_rejected(&pump("complete", None), "guess");
}

#[test]
fn a_fault_must_be_one() {
    let fails = |evidence| claim(CHAIN, Verdict::Fails, evidence);
    assert_rejected(&fails(Stuck { run: vec![0], graph: vec![None; 2] }), "stuck");
    assert_rejected(&fails(Stuck { run: vec![0], graph: vec![Some(0)] }), "focus");
    assert_rejected(&fails(Leftover(vec![0, 1])), "leftover");
    assert_rejected(&fails(Leftover(vec![1])), "firable");
    assert_rejected(&fails(Leftover(vec![9])), "index");
    assert_rejected(&fails(Leftover(vec![0, 1, 2])), "index");
    assert_rejected(&fails(Pump { pump: vec![], stem: vec![0] }), "pump");
    assert_rejected(&fails(Pump { pump: vec![1], stem: vec![0] }), "pump");
    assert_rejected(&claim("a a : i -> p o", Verdict::Holds, Leftover(vec![0])), "conclusion");
    let mut endless = fails(Stuck { run: vec![0, 1], graph: vec![None] });
    let Statement::Soundness(statement) = &mut endless.statement else { unreachable!() };
    let Source::Net(net) = &mut statement.model.source else { unreachable!() };
    net.finals.clear();
    assert_rejected(&endless, "subject");
}

type Change =
    fn(&mut conformance::Statement<pomcert_theories::model::Source>, &mut conformance::Evidence);

#[test]
fn a_replay_must_be_of_its_variant() {
    // The variants are `a`, `a b` and `b`. Only the second fits.
    let log = Log::from_cases([&["a"][..], &["a", "b"], &["b"]]).unwrap();
    let outcome =
        Query::conforms(&log, &net("a a : i -> p; t tau : p -> q; b b : q -> o")).decide();
    let honest = Certificate::decode(outcome.unwrap().certificate().unwrap()).unwrap();
    let forgeries: [(&str, Change); 14] = [
        ("replays", |_, e| e.replays.truncate(2)),
        ("events", |_, e| e.replays[2] = Replay::Fits(vec![0, 1, 2])),
        ("events", |_, e| e.replays[2] = Replay::Stops(vec![0])),
        ("events", |_, e| e.replays[1] = Replay::Fits(vec![0])),
        ("complete", |_, e| e.replays[0] = Replay::Fits(vec![0])),
        ("firable", |_, e| e.replays[1] = Replay::Fits(vec![0, 2])),
        ("index", |_, e| e.replays[1] = Replay::Fits(vec![3])),
        ("refuted", |_, e| e.replays[1] = Replay::Stops(vec![0])),
        ("refuted", |_, e| e.replays[1] = Replay::Stops(vec![0, 1, 2])),
        ("refuted", |_, e| e.replays[0] = Replay::Stops(vec![])),
        ("refuted", |s, _| s.prefixes = true),
        ("cap", |_, e| e.cap = 1),
        ("question", |s, _| s.log.variants[0].1 = 0),
        ("question", |s, _| s.log.variants[0].0[0] = 2),
    ];
    for (rule, change) in forgeries {
        let mut forgery = honest.clone();
        let (Statement::Conformance(s), Evidence::Conformance(e)) =
            (&mut forgery.statement, &mut forgery.evidence)
        else {
            unreachable!()
        };
        change(s, e);
        assert_rejected(&forgery, rule);
    }
    assert_accepted(&honest);
    assert_rejected(&Certificate { verdict: Verdict::Holds, ..honest }, "conclusion");
}

#[test]
fn unfinished_runs_of_a_net_that_acts_too_early_prove_nothing() {
    let (log, chain) = (Log::from_cases([["a"]]).unwrap(), net(CHAIN));
    let claims =
        [(Query::conforms(&log, &chain), "question"), (Query::refines(&chain, &chain), "model")];
    for (query, rule) in claims {
        let outcome = query.prefixes(true).decide().unwrap();
        let guessing = |early| {
            let mut forgery = Certificate::decode(outcome.certificate().unwrap()).unwrap();
            let model = match &mut forgery.statement {
                Statement::Conformance(statement) => &mut statement.model,
                Statement::Refinement(statement) => &mut statement.right,
                _ => unreachable!(),
            };
            model.source = Source::Import(Import {
                guesses: Some(Guesses { early, repeats: vec![] }),
                ..Import::new(model.net().unwrap(), "BPMN", Digest::of(b""))
            });
            forgery
        };
        assert_accepted(&guessing(vec![]));
        assert_rejected(&guessing(vec!["task a".into()]), rule);
    }
}
