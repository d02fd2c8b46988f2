//! Evidence of refinement that the engine never writes.

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_kernel::model::{Expression, Term};
use pomcert_kernel::refinement::Semantics::{self, Pomsets, Refinement, Traces};
use pomcert_kernel::refinement::failures::{self, Monitor, Observed, Quotient};
use pomcert_kernel::refinement::{
    Barrier, Counterexample, Delta, Embedding, Evidence, Ignoring, Inclusion, Inference, Invariant,
    Law, Node, Proof, Relation, Reply, Simulation, Statement, Substitution, is_simulation, verify,
};
use pomcert_theories::model::{Model, Source};

use super::{model, net, outcome, tokens};

fn expression(terms: &[Term]) -> Expression {
    terms.to_vec().try_into().unwrap()
}

fn written(terms: &[Term]) -> Model {
    Source::Expression(expression(terms)).into()
}

fn action(label: &str) -> Term {
    Term::Action(label.into())
}

fn judge(
    [left, right]: [Model; 2],
    (semantics, prefixes): (Semantics, bool),
    proof: Proof,
) -> &'static str {
    let verdict = if matches!(proof, Proof::Holds(_)) { Holds } else { Fails };
    let statement = Statement { left, right, prefixes, relation: Relation::Refines, semantics };
    outcome(verify(&statement, verdict, &Evidence { proof, safety: (None, None) }))
}

fn run(run: &[u32]) -> Proof {
    Proof::Fails(Counterexample { run: run.into(), ..Counterexample::default() })
}

fn by(inclusion: Inclusion) -> Proof {
    Proof::Holds(vec![inclusion])
}

/// That of a net with two places and one transition in itself.
fn identity() -> Inclusion {
    Inclusion::Embedding(Embedding { places: vec![0, 1], transitions: vec![0] })
}

#[test]
fn a_run_against_an_automaton_must_be_complete_too() {
    let models = || [model(net("0", "0a1 0b2", &["2"])), model(net("0", "0b2", &["2"]))];
    assert_eq!(judge(models(), (Traces, true), run(&[0])), "valid");
    assert_eq!(judge(models(), (Traces, false), run(&[0])), "run-accepted");
}

#[test]
fn an_automaton_matches_no_concurrent_actions() {
    let both = || written(&[action("a"), action("b"), Term::Parallel(2)]);
    let models = || [both(), model(net("0", "0a1 1b3 0b2 2a3", &[]))];
    assert_eq!(judge(models(), (Refinement, true), run(&[0, 2, 3])), "valid");
    assert_eq!(judge(models(), (Traces, true), run(&[0, 2, 3])), "run-unmatched");
}

#[test]
fn an_action_with_too_little_order_is_no_silent_move() {
    let left = written(&[action("b"), action("a"), Term::Sequence(2)]);
    let right = model(net("02", "0b1 2a3 13>2", &[]));
    assert_eq!(judge([left, right], (Pomsets, true), run(&[0, 1])), "valid");
}

#[test]
fn an_empty_entry_of_an_image_is_no_token() {
    let [left, right] = [net("02", "0a1 12b", &[]), net("02", "0a 2b", &[])];
    let images = [(0, tokens("0")), (1, vec![(5, 0)]), (2, tokens("2"))].into();
    let steps = [(0, vec![0]), (1, vec![1])].into();
    let proof = Simulation { steps, images, ..Simulation::default() };
    let proves = |semantics| is_simulation([&left, &right], semantics, true, &proof);
    assert_eq!([Refinement, Pomsets].map(proves), [true, false]);
    let proof = by(Inclusion::Simulation(proof));
    assert_eq!(judge([left, right].map(model), (Pomsets, true), proof), "simulation-order");
}

#[test]
fn a_trap_is_refilled_by_all_that_takes_from_it() {
    let models = [net("0", "0b1 1a1", &[]), net("0", "0b 0a0", &[])].map(model);
    let proof = Ignoring { trap: vec![0], proof: identity() };
    assert_eq!(
        judge(models, (Traces, true), by(Inclusion::Ignoring(proof.into()))),
        "ignoring-trap"
    );
}

#[test]
fn a_law_is_proved_under_its_own_semantics() {
    let a = || expression(&[action("a")]);
    let with = |semantics| {
        let proof = Inclusion::Ignoring(Ignoring { trap: vec![0, 1], proof: identity() }.into());
        let proof = Substitution {
            laws: vec![Law { left: a(), proof, right: a(), semantics }],
            left: a(),
            first: identity(),
            right: a(),
            steps: vec![Inference::Law(0, Vec::new())],
            second: identity(),
        };
        let models = [(); 2].map(|()| written(&[action("a")]));
        judge(models, (Traces, false), by(Inclusion::Substitution(proof.into())))
    };
    assert_eq!([Traces, Refinement].map(with), ["valid", "semantics"]);
}

#[test]
fn a_barrier_weighs_each_place_once() {
    let barrier = Barrier { weights: vec![(1, 1), (1, 2)], least: 1, ..Barrier::default() };
    let proof = Invariant { barriers: vec![barrier], ..Invariant::default() };
    let models = [(); 2].map(|()| model(net("0", "", &["0"])));
    assert_eq!(judge(models, (Refinement, false), by(Inclusion::Invariant(proof))), "sorted");
}

#[test]
fn a_wide_fork_does_not_multiply_debts_without_end() {
    const WIDTH: u32 = 5_800;
    let threads = written(&[vec![Term::One; WIDTH as usize], vec![Term::Parallel(WIDTH)]].concat());
    // The set number n is {n}, and then come that of all debts and the empty one.
    let sets = (0..WIDTH).map(|n| vec![n]).chain([(0..WIDTH).collect(), Vec::new()]);
    let proof = Invariant {
        sets: sets.map(|set| Delta(None, set)).collect(),
        debts: (0..WIDTH).map(|clause| (0, clause)).collect(),
        moves: vec![Vec::new(), vec![0]],
        nodes: vec![Node { finish: Some(Reply(0, 1)), options: vec![0], ..Node::default() }],
        start: vec![0],
        configurations: vec![(0, WIDTH, WIDTH + 1)],
        ..Invariant::default()
    };
    let models = [model(net("0", "", &["0"])), threads];
    assert_eq!(judge(models, (Refinement, false), by(Inclusion::Invariant(proof))), "limit");
}

#[test]
fn a_monitor_weighs_every_token_that_a_silent_step_puts() {
    let (left, right) = (net("0", "0>11", &[]), net("0", "", &[]));
    let right_classes = Quotient { ranks: vec![0], classes: vec![0] };
    let monitor = Monitor { facts: Default::default(), right: right_classes, weights: vec![4, 2] };
    let evidence = failures::Evidence::Holds(vec![failures::Inclusion::Monitor(monitor)]);
    let claim = (Relation::Refines, Observed::Divergences);
    let checked = failures::verify([&left, &right], claim, Holds, &evidence);
    assert_eq!(outcome(checked), "monitor-weights");
}

#[test]
fn a_monitor_starts_in_the_class_of_the_initial_state() {
    let (left, right) = (net("0", "", &[]), net("0", "0a1", &[]));
    let classes = Quotient { ranks: vec![0, 0], classes: vec![1, 0] };
    let (product, _) = failures::product([&left, &right], &classes).unwrap();
    assert_eq!(product.initial, [(0, 1), (11, 1)]);
}

#[test]
fn the_semantics_are_written_as_their_options() {
    assert_eq!(format!("{Pomsets} {Refinement} {Traces}"), "pomsets refinement traces");
}
