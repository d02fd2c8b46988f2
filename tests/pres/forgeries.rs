//! Each rule of the checker, broken alone in a certificate with a correct digest.

use pomcert_check::Verdict;
use pomcert_check::certificate::Certificate;
use pomcert_check::statement;
use pomcert_kernel::safety::Evidence::Cover;
use pomcert_theories::model::{Model, Source};
use pomcert_theories::pres::algebra::Atom;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::{
    Direction, Evidence, Program, Proof, Relation, Statement, Step, Witness,
};

use crate::support::assert_rejected;
use crate::{certificate, program};

/// Counts down; transitions 0 to 2 are `enter`, `down` and `leave`, and place 2 is `i`.
const COUNTER: &str = "net; input n; output o;
enter: n -> i = n; down: i if i > 0 -> i = i - 1; leave: i if i <= 0 -> o = i;";
const CHOICE: &str = "net; input n; output o; keep: n -> o = n; negate: n -> o = -n;";
const COPY: &str = "net; input n; output o; keep: n -> o = n;";
/// `steal` competes with `keep`, but only after `wake`.
const LATE: &str = "net; input n; output o; initial p = 0;
keep: n -> o = n; wake: p -> q = 0; steal: n, q -> o = 0;";

fn parts(certificate: &mut Certificate) -> (&mut Statement, &mut Evidence) {
    match (&mut certificate.statement, &mut certificate.evidence) {
        (statement::Statement::Containment(s), statement::Evidence::Containment(e)) => (s, e),
        _ => panic!("not a containment"),
    }
}

fn right(statement: &mut Statement) -> &mut Model {
    statement.right.as_mut().unwrap()
}

pub fn source(text: &str) -> Source {
    Source::Pres(Program(text.lines().map(String::from).collect()))
}

#[track_caller]
pub fn forge(valid: &Certificate, rule: &str, change: impl FnOnce(&mut Statement, &mut Evidence)) {
    let mut forged = valid.clone();
    let (statement, evidence) = parts(&mut forged);
    change(statement, evidence);
    assert_rejected(&forged, rule);
}

#[track_caller]
pub fn forge_proof(valid: &Certificate, rule: &str, change: impl FnOnce(&mut Proof)) {
    forge(valid, rule, |_, evidence| match evidence {
        Evidence::Proofs(proofs) => change(&mut proofs[0]),
        _ => panic!("there is no proof"),
    });
}

#[track_caller]
pub fn forge_witness(valid: &Certificate, rule: &str, change: impl FnOnce(&mut Witness)) {
    forge(valid, rule, |_, evidence| match evidence {
        Evidence::Witness(witness) => change(witness),
        _ => panic!("the claim holds"),
    });
}

/// Replaces the whole proof by one tree, in which atom 0 is the input.
#[track_caller]
fn forge_tree(valid: &Certificate, rule: &str, start: &[Step]) {
    forge_proof(valid, rule, |proof| {
        (proof.atoms, proof.nodes) = (vec![Atom::Parameter(0)], Vec::new());
        proof.start = start.to_vec();
    });
}

#[test]
fn the_statement_and_the_kind_of_evidence() {
    let valid = certificate("contained", COPY, CHOICE);
    forge(&valid, "pres-model", |s, _| s.left.source = source("output o"));
    forge(&valid, "pres-model", |s, _| s.left.source = source(&format!("{COPY} // a comment")));
    forge(&valid, "pres-model", |s, _| s.left.source = source("input m; output o; o = m;"));
    forge(&valid, "pres-model", |s, _| right(s).options.ignore_case = true);
    forge(&valid, "pres-direction", |s, _| s.relation = Relation::Equivalent);
    assert_rejected(&Certificate { verdict: Verdict::Fails, ..valid }, "pres-verdict");
}

#[test]
fn safety() {
    let valid = certificate("contained", COPY, COPY);
    forge_proof(&valid, "pres-safety", |proof| proof.safety = None);
    let apart = Cover { sets: vec![vec![0], vec![1]], empty: vec![] };
    forge_proof(&valid, "safety-step", |proof| proof.safety = Some(apart));
    let overfilling = "net; input n; output o; initial o = 0; keep: n -> o = n;";
    forge(&valid, "second-token", |s, _| right(s).source = source(overfilling));
}

#[test]
fn reasoning_about_facts() {
    let valid = certificate("contained", COPY, COPY);
    let (n, one) = (Polynomial::atom(0), Polynomial::constant(1));
    let split = || Step::Split(n.clone());
    forge_tree(&valid, "absurd-sum", &[split(), Step::Absurd(vec![(0, 1)])]);
    forge_tree(&valid, "absurd-sum", &[Step::Absurd(vec![])]);
    forge_tree(&valid, "absurd-factor", &[Step::Split(one.clone()), Step::Absurd(vec![(0, -1)])]);
    forge_tree(&valid, "absurd-factor", &[split(), Step::Absurd(vec![(0, 0)])]);
    forge_tree(&valid, "remainder-divisor", &[Step::Remainder(n.clone(), 0)]);
    forge_tree(&valid, "rewrite-equal", &[split(), Step::Rewrite(0, Polynomial::default())]);
    forge_tree(&valid, "index", &[Step::Absurd(vec![(0, 1)])]);
    forge_tree(&valid, "index", &[Step::Split(Polynomial::atom(1))]);
    forge_tree(&valid, "limit", &[Step::Split(Polynomial(vec![(vec![], i64::MAX), (vec![], 1)]))]);
    forge_proof(&valid, "index", |proof| proof.atoms = vec![Atom::Quotient(n.clone(), one)]);
}

#[test]
fn firing_and_ending() {
    let valid = certificate("contained", CHOICE, CHOICE);
    let left = || Step::Left(vec![0, 1]);
    forge_tree(&valid, "left-cover", &[Step::Left(vec![0]), Step::Right(0), Step::Done]);
    forge_tree(&valid, "left-enabled", &[left(), Step::Left(vec![])]);
    forge_tree(&valid, "right-enabled", &[left(), Step::Right(0), Step::Right(1)]);
    forge_tree(&valid, "index", &[Step::Right(2)]);
    forge_tree(&valid, "done-ended", &[Step::Done]);
    forge_tree(&valid, "done-ended", &[left(), Step::Done]);
    forge_tree(&valid, "done-results", &[left(), Step::Right(1), Step::Done]);
    forge_tree(&valid, "tree-shape", &[left(), Step::Right(0), Step::Done]);
    forge_proof(&valid, "tree-shape", |proof| proof.start.push(Step::Done));
}

#[test]
fn a_rival_that_lacks_a_token_keeps_a_group_open() {
    forge_tree(&certificate("contained", LATE, LATE), "left-cover", &[Step::Left(vec![0])]);
}

#[test]
fn a_missing_result_equals_only_a_missing_one() {
    let silent = "net; input n; output o; drop: n -> ; keep: n if false -> o = n;";
    let valid = certificate("contained", silent, silent);
    forge(&valid, "done-results", |s, _| right(s).source = source(COPY));
}

#[test]
fn one_inequality_does_not_decide_an_equation() {
    let zero = "net; input n; output o; keep: n if n == 0 -> o = n;";
    let tree = [Step::Split(Polynomial::atom(0)), Step::Left(vec![0])];
    forge_tree(&certificate("contained", zero, zero), "undecided", &tree);
}

#[test]
fn no_ending_of_a_safe_net_is_passed_over() {
    let valid = certificate("contained", "input n; output o; o = 0;", "input n; output o; o = 1;");
    let guarded = "net; initial p = 0; input n; output o; wait: p if p > 0 -> ; go: n -> o = 0;";
    for net in [LATE, guarded] {
        let mut own = certificate("contained", net, net);
        let (own, Evidence::Proofs(proofs)) = parts(&mut own) else { panic!("it fails") };
        forge(&valid, "witness-differs", |statement, evidence| {
            let Evidence::Witness(witness) = evidence else { panic!("the claim holds") };
            statement.right = own.right.clone();
            (witness.inputs, witness.safety) = (vec![5], proofs[0].safety.clone());
        });
    }
}

#[test]
fn nodes() {
    let valid = certificate("contained", COUNTER, COUNTER);
    forge_tree(&valid, "undecided", &[Step::Left(vec![0]), Step::Left(vec![1, 2])]);
    forge_tree(&valid, "index", &[Step::Goto(0, vec![])]);
    forge_proof(&valid, "index", |proof| proof.nodes[0].left[0].0 = 9);
    forge_proof(&valid, "goto-progress", |proof| proof.nodes[0].tree = vec![Step::Goto(0, vec![])]);
    forge_proof(&valid, "goto-places", |proof| proof.nodes[0].right.clear());
    forge_proof(&valid, "goto-tokens", |proof| proof.nodes[0].right[0].1 = Polynomial::default());
    forge_proof(&valid, "goto-facts", |proof| proof.nodes[0].facts.push(Polynomial::constant(-1)));
    forge_proof(&valid, "pres-order", |proof| proof.nodes[0].left.push((2, Polynomial::default())));
}

#[test]
fn witnesses() {
    let valid = certificate("contained", &program("o = f(a) + f(b);"), &program("o = f(a + b);"));
    forge_witness(&valid, "pres-direction", |w| w.direction = Direction::Backward);
    forge_witness(&valid, "witness-inputs", |w| w.inputs.push(0));
    forge_witness(&valid, "witness-tables", |w| w.tables.clear());
    forge_witness(&valid, "witness-tables", |w| w.tables[0].1.rows.push((vec![], 0)));
    forge_witness(&valid, "witness-run", |w| w.run.reverse());
    forge_witness(&valid, "witness-ends", |w| w.run.truncate(1));
    forge_witness(&valid, "witness-differs", |w| w.tables[0].1.rows.clear());
    forge_witness(&valid, "index", |w| w.run.push(99));
    forge_witness(&valid, "limit", |w| w.inputs.fill(i64::MAX));
}

#[test]
fn every_order_of_a_race_is_searched() {
    let valid = certificate("contained", &program("o = 1;"), &program("o = 2;"));
    for threads in ["o = 1; o = 2;", "o = 2; o = 1;"] {
        let racy = source(&program(&format!("par {{ {threads} }}")));
        forge(&valid, "witness-differs", |s, _| right(s).source = racy);
    }
}
