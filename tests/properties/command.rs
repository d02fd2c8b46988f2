//! The command as a user meets it: its words, its refusals, and models of some size.

use crate::Model;
use crate::support::pomcert_check;

/// One claim for each kind of evidence, as a name, a model and a claim.
fn samples() -> Vec<(&'static str, Model, &'static str)> {
    let net = |name: &str| Model::example(&format!("separability/{name}"));
    let program = |name: &str| Model::example(&format!("cosy/{name}.cosy"));
    let pumping = || Model::net("initial p/a a : p -> q/b b : q -> q r");
    vec![
        ("arcs", net("weighted.pnet"), "plain"),
        ("reachable", net("alternating.pnet"), "safe"),
        ("returning", net("alternating.pnet"), "pbrp"),
        ("basis", net("two-cycles.pnet"), "basis"),
        ("overfull", pumping(), "safe"),
        ("pump", pumping(), "bounded"),
        ("conflict", net("alternating.pnet"), "persistent --scale 2"),
        ("trap", net("one-way.pnet"), "reversible"),
        ("moving", net("alternating.pnet"), "deadlock-free"),
        ("deadlock", net("one-way.pnet"), "deadlock-free"),
        ("starved", net("one-way.pnet"), "adequate"),
        ("dealt", net("fork-join.apt"), "separable --copies 3 --run a,a,b,c,d,c"),
        ("shares", net("borrowing.pnet"), "separable --copies 2 --weak --run shop,earn,spend,find"),
        ("one-copy", net("weighted.pnet"), "separable --copies 1"),
        ("pbrp", Model::net("initial p/a a : p -> q/b b : q -> p"), "separable --copies 2"),
        ("family", Model::net("initial p/a a : p -> q/c c : q -> q"), "separable --copies 2"),
        ("ledger", Model::net(WEAK_ONLY), "separable --copies 2 --weak"),
        ("inseparable", net("alternating.pnet"), "separable --copies 2"),
        ("touring", program("buffer"), "adequate"),
        ("program-deadlock", program("hidden-deadlock"), "deadlock-free"),
        ("automata", program("smallest"), "pdt3"),
        ("program-reachable", program("converse"), "pdt2"),
        ("decompositions", program("converse"), "max-concurrent"),
        ("offending", program("section-3"), "max-concurrent"),
        ("layers", program("section-3"), "interlace --run b,a,d,b,c"),
        ("refused", program("section-3"), "interlace --run a,a"),
        ("graphs", program("section-2"), "sizes"),
        ("m-moving", program("hidden-deadlock"), "m-deadlock-free"),
        ("m-starved", Model::example("cosy/confusion.pnet"), "m-adequate"),
        ("m-deadlock", net("one-way.pnet"), "m-deadlock-free"),
        ("net-arcs", net("fork-join.apt"), "max-concurrent"),
        ("net-offending", Model::example("cosy/confusion.pnet"), "max-concurrent"),
        ("divided", net("fork-join.apt"), "separable --scale 2 --run a,a"),
    ]
}

/// In the double, `a c c` is no shuffle of two runs, but has the counts of `c a` and `c`.
const WEAK_ONLY: &str = "initial p q/a a : q -> s/c c : p q -> q";

#[test]
fn each_kind_of_evidence_in_words() {
    let mut transcript = String::new();
    for (name, model, claim) in samples() {
        let printed = model.run(&format!("{claim} -o out.cert")).stdout;
        let shown = model.scratch.pomcert(&["show", "out.cert"]).stdout;
        assert!(shown.starts_with(&printed), "{shown}");
        let headline = shown.lines().find(|line| line.starts_with("claim: ")).unwrap();
        let evidence = shown.split_once("\nevidence:\n").unwrap().1;
        transcript += &format!("== {name}\n{headline}\n{printed}{evidence}\n");
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn a_certificate_is_bound_to_its_model() {
    let (model, other) = (Model::program("a;b"), Model::program("b;a"));
    assert_eq!(model.run("adequate -o out.cert").code, 0);
    let certificate = model.scratch.path("out.cert");
    assert_eq!(pomcert_check(&[&certificate, "--model", &model.path]).code, 0);
    assert_eq!(pomcert_check(&[&certificate, "--model", &other.path]).code, 1);
}

#[test]
fn claims_that_make_no_sense_are_bad_input() {
    let (net, program) = (Model::net("initial 2*p/a a : p -> q"), Model::program("a;b"));
    for (model, claim, message) in [
        (&net, "pdt0", "applies to path programs"),
        (&net, "max-concurrent", "safe nets only, and after [] the place p holds two tokens"),
        (&net, "m-adequate", "safe nets only"),
        (&net, "interlace --run b", "no transition named b"),
        (&net, "safe --parts out", "applies only to `basis`"),
        (&net, "separable --scale 5001", "the net is 10002·N, and the limit is 10000"),
        (&net, "separable --copies 0", "--copies"),
        (&net, "safe --weak", "applies only to `separable`"),
        (&net, "safe --run a", "applies only to"),
        (&net, "safe --scale 4000000000", "more than 4294967295 tokens"),
        (&net, "separable --copies 2 --run b", "no transition named b"),
        (&net, "separable --copies 1 --run a,a,a", "a is not enabled at position 3"),
        (&program, "adequate --scale 2", "no marking to scale"),
        (&program, "interlace --run c", "no event named c"),
    ] {
        let output = model.run(claim);
        assert!(output.code == 2 && output.stderr.contains(message), "{claim}: {output:?}");
    }
}

#[test]
fn an_unbounded_net_is_refuted_or_else_unknown() {
    let breathing = Model::net("initial p/a a : p -> p q/b b : p q -> p");
    for claim in ["reversible", "adequate"] {
        let output = breathing.run(claim);
        assert!(output.code == 3 && output.stdout.contains("unbounded"), "{claim}: {output:?}");
    }
    assert!(breathing.holds("persistent") && breathing.holds("deadlock-free"));
    let stopping = Model::net("initial p/a a : p -> p q/b b : p 50*q ->");
    for claim in ["reversible", "deadlock-free", "adequate", "persistent", "basis"] {
        assert!(!stopping.holds(claim), "{claim}");
    }
    assert!(Model::net("initial/a a : -> p").holds("deadlock-free"));
}

#[test]
fn a_long_pump_is_found() {
    let ring: String = (0..300).map(|i| format!("/t{i} a : p{i} -> p{}", i + 1)).collect();
    let answer = Model::net(&format!("initial p0{ring}/last a : p300 -> p0 q")).answer("bounded");
    assert_eq!(answer["pump"].as_array().unwrap().len() % 301, 0);
}

#[test]
fn counts_cross_every_width() {
    assert_eq!(Model::net("initial 35000*p/a a : p -> 2*q").answer("bounded")["states"], 35_001);
    let growing = Model::net("initial 3*p/a a : p -> 30000*q/b b : 30000*q -> p");
    assert_eq!(growing.answer("reversible")["states"], 4);
    let overflowing = Model::net("initial 2*p/a a : p -> 4294967295*q");
    assert_eq!(overflowing.run("reversible").code, 3);
    assert!(overflowing.holds("bounded"));
    assert!(Model::net("initial").holds("pbrp"));
}

#[test]
fn safety_needs_no_list_of_a_trillion_markings() {
    let cycles = (0..40).map(|i| format!("/a{i} a : p{i} -> q{i}/b{i} b : q{i} -> p{i}"));
    let initial: String = (0..40).map(|i| format!(" p{i}")).collect();
    assert!(Model::net(&format!("initial{initial}{}", cycles.collect::<String>())).holds("safe"));
}

#[test]
fn large_programs_need_no_full_graph() {
    let pipeline: Vec<_> = (0..100).map(|i| format!("m{i};m{}", i + 1)).collect();
    let model = Model::program(&pipeline.join("/"));
    assert!(model.holds("max-concurrent") && model.holds("adequate"));
    assert_eq!(model.answer("deadlock-free")["maximal_states"], 101);

    let users: Vec<_> = (0..30).map(|i| format!("ask{i};enter{i};leave{i}")).collect();
    let lock: Vec<_> = (0..30).map(|i| format!("(enter{i};leave{i})")).collect();
    let mutex = Model::program(&format!("{}/{}", users.join("/"), lock.join(",")));
    assert!(!mutex.holds("max-concurrent"));
    assert_eq!(mutex.answer("pdt2")["all_triples"], false);
}

#[test]
fn large_nets_need_no_full_graph() {
    let choices = (0..40).map(|i| format!("/a{i} a : p{i} -> q{i}/b{i} b : q{i} -> p{i}"));
    let initial: String = (0..40).map(|i| format!(" p{i}")).collect();
    let model = Model::net(&format!("initial{initial}{}", choices.collect::<String>()));
    assert!(model.holds("max-concurrent") && model.holds("m-adequate"));
    assert_eq!(model.answer("m-deadlock-free")["maximal_states"], 2);
}

#[test]
fn the_checker_names_the_theorem_that_it_trusts() {
    let model = Model::example("separability/fork-join.apt");
    for (claim, theorem) in [
        ("separable --copies 2", Some("Theorem 6")),
        ("basis", Some("Theorem 2")),
        ("separable --copies 2 --run a,a", None),
        ("pbrp", None),
    ] {
        let answer = model.answer(&format!("{claim} -o out.cert"));
        let path = model.scratch.path("out.cert");
        let text = pomcert_check(&[&path]).stdout;
        let trusts = text.lines().find_map(|line| line.strip_prefix("  trusts: "));
        assert_eq!(trusts.map(|text| &text[..9]), theorem, "{text}");
        let json: serde_json::Value =
            serde_json::from_str(&pomcert_check(&[&path, "--json"]).stdout).unwrap();
        assert_eq!([json["trusts"].as_str(), answer["trusts"].as_str()], [trusts; 2]);
    }
}

#[test]
fn a_net_that_is_no_multiple_separates_vacuously() {
    let model = Model::example("separability/fork-join.apt");
    assert_eq!(model.answer("separable")["vacuous"], true);
    assert_ne!(model.run("separable --deny-vacuous").code, 0);
    assert_eq!(model.run("separable --scale 2 --deny-vacuous").code, 0);
}
