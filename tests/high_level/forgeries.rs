//! Each rule of the checker rejects a certificate that breaks it alone.

use pomcert_check::Verdict::{Fails, Holds};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement;
use pomcert_kernel::model::Net;
use pomcert_theories::high_level::document::Declaration;
use pomcert_theories::high_level::process::{Bijection, NetNode, Question, Side};
use pomcert_theories::high_level::{Document, Evidence, Multiset, Statement};
use pomcert_theories::model::Source;
use pomcert_theories::term::{Sort, Term};

use crate::support::{Scratch, assert_accepted, assert_rejected, repository};
use crate::{example_text, process_command, read};

/// Tables over isolated places, whose rows look alike one by one.
const TABLES: &str = "
process Rising { place a, b : Log; row a = 0, b = 1; row a = 1, b = 2 }
process Falling { place a, b : Log; row a = 1, b = 0; row a = 2, b = 1 }
process Mixed { place a, b : Log; row a = 0, b = 1; row a = 2, b = 1 }
process Larger { place a, b, c : Log; row a = 0, b = 1, c = 1; row a = 1, b = 2, c = 2 }
process Twice { place a, b : Log; place c : Counter; row a = 0, b = 0, c = 1 }
process Apart { place a, b : Log; place c : Counter; row a = 1, b = 1, c = 0 }
process Chain {
  place c0, c1, c2 : Counter; place x0, x1 : Log
  event late : step(c1 -> c2, x1); event early : step(c0 -> c1, x0)
  row c0 = 0; row c0 = 1; row c0 = 2; row c0 = 3
}
process Broken { place a : Log; row a = 4 }
";

fn certificate(model: &str, words: &str) -> Certificate {
    let scratch = Scratch::new();
    let tables = if model == "counter" { TABLES } else { "" };
    scratch.write("net.hlnet", example_text(&format!("{model}.hlnet")) + tables);
    scratch.certificate(&process_command("net.hlnet", words))
}

fn parts(certificate: &mut Certificate) -> (&mut Statement, &mut Evidence) {
    match (&mut certificate.statement, &mut certificate.evidence) {
        (statement::Statement::Process(s), statement::Evidence::Process(e)) => (s, e),
        _ => panic!("not about processes"),
    }
}

#[track_caller]
fn forge(genuine: &Certificate, rule: &str, change: impl FnOnce(&mut Statement, &mut Evidence)) {
    let mut forged = genuine.clone();
    let (statement, evidence) = parts(&mut forged);
    change(statement, evidence);
    assert_rejected(&forged, rule);
}

fn document(statement: &mut Statement) -> &mut Document {
    let Source::HighLevel(document) = &mut statement.model.source else { panic!("no document") };
    document
}

fn bijection(evidence: &mut Evidence) -> &mut Bijection {
    let (Evidence::Bijection(found) | Evidence::Partners(_, found)) = evidence else { panic!() };
    found
}

#[test]
fn the_model_must_be_well_formed() {
    let genuine = certificate("counter", "equivalent A B");
    let ill_sorted = Declaration::Constant("c".into(), Term::Not(Term::Int(1).into()));
    forge(&genuine, "process-model", |s, _| document(s).0.push(ill_sorted));
    forge(&genuine, "process-model", |s, _| s.model.source = Source::Net(Net::default()));
    forge(&genuine, "process-model", |s, _| s.model.options.ignore_case = true);
    for name in ["Absent", "Broken"] {
        let question = Question::Equivalent(name.into(), name.into());
        forge(&genuine, "process-model", |s, _| s.question = question);
    }
}

#[test]
fn overflow_is_no_defect() {
    let text = "place p : Int\nprocess Broken { place a : p; row a = 9223372036854775807 + 1 }";
    forge(&certificate("counter", "validate Broken"), "limit", |s, _| {
        *document(s) = read(text).unwrap();
    });
}

#[test]
fn direct_evidence_must_agree_with_the_conditions() {
    for (words, forged, rule) in [
        ("validate A", Fails, "process-defect"),
        ("compose A B --glue Counter", Fails, "process-defect"),
        ("validate Broken", Holds, "process-conditions"),
        ("compose A B --glue a_log,b0", Holds, "process-conditions"),
    ] {
        assert_rejected(&Certificate { verdict: forged, ..certificate("counter", words) }, rule);
    }
    let unpaired = certificate("counter", "independent A B --interface Counter");
    forge(&unpaired, "process-defect", |_, e| *e = Evidence::Direct);
    forge(
        &certificate("house", "independent Start Back --interface Restaurant"),
        "process-conditions",
        |s, _| {
            let Question::Independent(pairing) = &mut s.question else { panic!() };
            pairing.interface[0].swap(0, 1);
        },
    );
}

#[test]
fn evidence_must_fit_the_question_and_the_verdict() {
    for words in ["equivalent A B", "independent A B"] {
        let genuine = certificate("counter", words);
        forge(&genuine, "process-evidence", |_, e| *e = Evidence::Direct);
        assert_rejected(&Certificate { verdict: Fails, ..genuine }, "process-evidence");
    }
    forge(&certificate("counter", "validate A"), "process-evidence", |_, e| {
        *e = Evidence::Exhausted
    });
}

#[test]
fn a_bijection_must_respect_the_net_and_the_rows() {
    let genuine = certificate("counter", "equivalent AB BA");
    forge(&genuine, "process-bijection", |_, e| bijection(e).events[0] = bijection(e).events[1]);
    forge(&genuine, "process-bijection", |_, e| bijection(e).events.truncate(1));
    forge(&genuine, "process-bijection", |_, e| bijection(e).places[0] = u32::MAX);
    forge(&genuine, "process-bijection", |_, e| bijection(e).places.swap(0, 2));
    forge(&genuine, "process-rows", |_, e| bijection(e).places.swap(2, 4));
    forge(&genuine, "process-rows", |_, e| bijection(e).places.swap(0, 3));
}

#[test]
fn equivalent_processes_cannot_be_refuted() {
    let mut genuine = certificate("counter", "equivalent Rising Mixed");
    assert_eq!(*parts(&mut genuine).1, Evidence::Exhausted);
    for (evidence, rule) in [
        (Evidence::Exhausted, "process-exhausted"),
        (Evidence::Preimages(NetNode::Place(1)), "process-preimages"),
        (Evidence::Preimages(NetNode::Transition(9)), "process-preimages"),
        (Evidence::Row(Side::Second, 1), "process-profile"),
        (Evidence::Row(Side::First, 2), "index"),
    ] {
        let question = Question::Equivalent("Rising".into(), "Falling".into());
        forge(&genuine, rule, |s, e| (s.question, *e) = (question, evidence));
    }
}

#[test]
fn the_search_for_a_bijection_heeds_sizes_and_places() {
    for words in ["equivalent Rising Larger", "equivalent Twice Apart"] {
        let mut refuted = certificate("counter", words);
        *parts(&mut refuted).1 = Evidence::Exhausted;
        assert_accepted(&refuted);
    }
}

#[test]
fn events_fire_in_causal_order() {
    assert_eq!(certificate("counter", "equivalent Chain AB").verdict, Holds);
}

#[test]
fn inner_places_do_not_tell_processes_apart() {
    let scratch = Scratch::new();
    let process = |name: &str, value: u8| {
        format!(
            "process {name} {{ place a, b, c : P; event e : set(a -> b); event f : reset(b -> c)
                               row a = 0, e.y = {value} }}\n"
        )
    };
    let net = "sort B = 0..1\nvar x, y : B\nplace P : B
               transition set { in P : x; out P : y }\ntransition reset { in P : x; out P : 0 }\n";
    scratch.write("net.hlnet", net.to_owned() + &process("Low", 0) + &process("High", 1));
    let genuine = scratch.certificate(&process_command("net.hlnet", "equivalent Low High"));
    let refuted = Certificate { verdict: Fails, ..genuine };
    forge(&refuted, "process-exhausted", |_, e| *e = Evidence::Exhausted);
}

#[test]
fn every_joinable_pair_needs_its_partner() {
    let genuine = certificate("house", "independent Eat Enter --interface Restaurant");
    for lists in [[vec![], vec![(0, 1)]], [vec![(0, 1)], vec![]], [vec![(0, 0)], vec![(0, 1)]]] {
        forge(&genuine, "process-partner", |_, e| {
            *e = Evidence::Partners(lists, bijection(e).clone())
        });
    }
    forge(&genuine, "process-partner", |s, _| {
        let Question::Independent(pairing) = &mut s.question else { panic!() };
        pairing.first = "Start".into();
    });
    forge(&genuine, "process-rows", |_, e| bijection(e).places.swap(0, 1));
    let refuted = Certificate { verdict: Fails, ..genuine };
    for (pair, rule) in
        [((0, 1), "process-unpaired"), ((0, 0), "process-joinable"), ((7, 1), "process-joinable")]
    {
        forge(&refuted, rule, |_, e| *e = Evidence::Unpaired(Side::First, pair));
    }
}

#[test]
fn a_file_of_processes_cannot_change_the_net() {
    let genuine = certificate("counter", "validate A");
    let apart = |declaration| Some(Source::HighLevel(Document(vec![declaration])).into());
    for added in [
        Declaration::Place("more".into(), Sort::Bool, Multiset::EMPTY),
        Declaration::Transition("more".into(), vec![]),
        Declaration::Final(vec![]),
        Declaration::Process("A".into(), vec![]),
    ] {
        forge(&genuine, "process-model", |s, _| s.processes = apart(added));
    }
    forge(&genuine, "process-model", |s, _| s.processes = Some(Source::Net(Net::default()).into()));
}

#[test]
fn evidence_for_some_rows_does_not_cover_all() {
    let scratch = Scratch::new();
    let text = "var x : 0..2\nplace p : 0..2
        transition up { in p : x; out p : (x + 1) % 3 }\ntransition double { in p : x; out p : 2 * x % 3 }
        process U { place a, b : p; event e : up(a -> b) }\nprocess D { place a, b : p; event e : double(a -> b) }
        process UD = U then D via b -> a\nprocess DU = D then U via b -> a";
    scratch.write("net.hlnet", text);
    let certificate = |words| scratch.certificate(&process_command("net.hlnet", words));
    forge(&certificate("independent U D --interface p"), "process-partner", |s, _| {
        s.all_rows = true
    });
    forge(&certificate("equivalent UD DU"), "process-rows", |s, _| s.all_rows = true);
    let all = certificate("independent U U --interface p --all-rows");
    forge(&all, "process-partner", |_, e| {
        let Evidence::Partners([forward, _], _) = e else { panic!() };
        forward.pop();
    });
    forge(&all, "process-partner", |_, e| {
        let Evidence::Partners([forward, _], _) = e else { panic!() };
        forward.swap(0, 1);
    });
    forge(&Certificate { verdict: Fails, ..all }, "process-unpaired", |_, e| {
        *e = Evidence::Unpaired(Side::First, (0, 1))
    });
}

#[test]
fn the_frozen_certificates_cover_every_kind_of_evidence() {
    let files = std::fs::read_dir(repository("tests/frozen/v1")).unwrap().map(Result::unwrap);
    let ours = files.filter(|file| file.file_name().to_string_lossy().starts_with("process-"));
    let kind = |file: std::fs::DirEntry| {
        let verified = pomcert_check::check(&std::fs::read(file.path()).unwrap()).unwrap();
        std::mem::discriminant(&*parts(&mut verified.certificate().clone()).1)
    };
    assert_eq!(ours.map(kind).collect::<std::collections::HashSet<_>>().len(), 7);
}
