//! Forgeries against the rules for joined cases, arrays and ranks.

use pomcert_check::certificate::Certificate;
use pomcert_theories::pres::algebra::Atom;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::{Node, Step};

use crate::certificate;
use crate::forgeries::{forge_proof, forge_witness};

/// Transition 0 is for `n >= 0`, 1 for the rest.
const SIGN: &str = "net; input n; output o; up: n if n >= 0 -> o = 1; down: n if n < 0 -> o = 0;";
const COPY: &str = "net; input a[]; output b[]; copy: a -> b = a;";

fn atom(number: u32) -> Polynomial {
    Polynomial::atom(number)
}

#[track_caller]
fn forge_tree(valid: &Certificate, rule: &str, atoms: &[Atom], steps: &[&[Step]]) {
    forge_proof(valid, rule, |proof| (proof.atoms, proof.start) = (atoms.to_vec(), steps.concat()));
}

#[test]
fn joining_cases() {
    let (valid, atoms) = (certificate("contained", SIGN, SIGN), &[Atom::Parameter(0)]);
    let (split, fire) = (Step::Split(atom(0)), Step::Left(vec![0, 1]));
    let join = |shift| Step::Join(atom(0).shifted(shift).unwrap());
    let both = &[split.clone(), fire.clone(), Step::Wait, fire.clone()];
    forge_tree(&valid, "tree-shape", atoms, &[&[Step::Wait]]);
    forge_tree(&valid, "tree-shape", atoms, &[&[join(0)]]);
    forge_tree(&valid, "join-places", atoms, &[&[split.clone(), fire, Step::Wait, join(0)]]);
    forge_tree(&valid, "join-cases", atoms, &[both, &[join(1)]]);
    forge_tree(&valid, "join-cases", atoms, &[both, &[join(-1)]]);
    // The condition of neither case outlives the join.
    forge_tree(&valid, "undecided", atoms, &[both, &[join(0), Step::Right(0)]]);
    // The right net takes one case for all inputs, where the joined token has two.
    let one =
        certificate("contained", SIGN, "net; input n; output o; up: n -> o = 1; down: n -> o = 0;");
    forge_tree(&one, "done-results", atoms, &[both, &[join(0), Step::Right(0), Step::Done]]);
}

#[test]
fn a_joined_case_has_progressed_only_if_both_have() {
    let spin = "net; input n; output o; spin: n if n >= 0 -> n; stop: n if n < 0 -> o = 0;";
    let valid = certificate("contained", spin, spin);
    let moved = [Step::Left(vec![0, 1])];
    let negative = atom(0).complement().unwrap();
    for (condition, first, second) in [(atom(0), &moved[..], &[][..]), (negative, &[], &moved)] {
        forge_proof(&valid, "goto-progress", |proof| {
            let end = [Step::Join(condition.clone()), Step::Goto(0, vec![])];
            let tree = [&[Step::Split(condition)], first, &[Step::Wait], second, &end].concat();
            let tokens = vec![(0, atom(0))];
            proof.nodes =
                vec![Node { left: tokens.clone(), right: tokens, tree, ..Node::default() }];
            (proof.atoms, proof.start) = (vec![Atom::Parameter(0)], vec![Step::Goto(0, vec![])]);
        });
    }
}

#[test]
fn a_condition_that_is_not_decided_stays() {
    let valid = certificate("contained", SIGN, SIGN);
    let atoms = &[Atom::Parameter(0), Atom::When(atom(0), Polynomial::constant(-1))];
    let steps = [Step::Split(atom(1)), Step::Simplify(0), Step::Absurd(vec![(0, 1)])];
    forge_tree(&valid, "absurd-sum", atoms, &[&steps]);
    forge_tree(&valid, "index", atoms, &[&[Step::Simplify(0)]]);
}

#[test]
fn facts_about_every_index() {
    let valid = certificate("contained", COPY, COPY);
    let atoms = &[Atom::Index, Atom::Parameter(1), Atom::Element(0, atom(1))];
    forge_tree(&valid, "every-fresh", atoms, &[&[Step::Every(1, atom(2))]]);
    forge_tree(&valid, "every-fresh", atoms, &[&[Step::Split(atom(1)), Step::Every(1, atom(0))]]);
    // Were `split` about every index, its first case would be absurd: the index is not always >= 0.
    let negative = atom(0).complement().unwrap();
    let steps = [
        Step::Split(atom(0)),
        Step::Split(negative),
        Step::Wait,
        Step::Absurd(vec![(0, 1), (1, 1)]),
    ];
    forge_tree(&valid, "absurd-sum", atoms, &[&steps]);
}

#[test]
fn an_integer_parameter_is_no_array() {
    let valid = certificate("contained", COPY, COPY);
    forge_proof(&valid, "goto-tokens", |proof| {
        let tokens = vec![(0, atom(0))];
        proof.nodes = vec![Node { left: tokens.clone(), right: tokens, ..Node::default() }];
        proof.atoms = vec![Atom::Parameter(1), Atom::Index, Atom::Element(0, atom(1))];
        proof.start = vec![Step::Goto(0, vec![(1, atom(2))])];
    });
}

#[test]
fn ranks() {
    let header = "input n; output b[];";
    let twice = "for (i = 0; i < n; i++) b[i] = 1; for (i = 0; i < n; i++) b[i] = 0;";
    let valid = certificate("contained", header, &format!("{header} {twice}"));
    let changes: [fn(&Polynomial) -> _; 3] = [|r| r.scaled(0), |r| r.scaled(-1), |r| r.shifted(-1)];
    for change in changes {
        forge_proof(&valid, "goto-progress", |proof| {
            proof.nodes[0].rank = change(&proof.nodes[0].rank).unwrap();
        });
    }
    forge_proof(&valid, "goto-progress", |proof| proof.nodes[1].tree = vec![Step::Goto(0, vec![])]);
    forge_proof(&valid, "every-fresh", |proof| {
        proof.nodes[0].rank = atom(proof.atoms.len() as u32);
        proof.nodes[0].tree.insert(0, Step::Every(999, Polynomial::default()));
        proof.atoms.push(Atom::Parameter(999));
    });
}

#[test]
fn cells_of_a_witness() {
    let reading = |index| format!("input a[], n; output o; o = a[{index}];");
    let valid = certificate("contained", &reading(0), &reading(1));
    forge_witness(&valid, "witness-cells", |witness| witness.cells.push((1, 0, 5)));
    forge_witness(&valid, "index", |witness| witness.cells.push((2, 0, 5)));
    forge_witness(&valid, "witness-differs", |witness| witness.cells.clear());
}
