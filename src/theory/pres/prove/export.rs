//! From trees over the search's table of atoms to a proof that lists only the atoms it uses.

use std::collections::HashMap;

use pomcert_theories::pres::algebra::{Algebra, Atom};
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;
use pomcert_theories::pres::{Node, Proof, Step};

/// A node, as the search holds it.
pub struct OpenNode {
    pub state: State,
    pub rank: Polynomial,
    pub tree: Vec<Step>,
}

impl OpenNode {
    /// One without a rank.
    pub fn of(state: State, tree: Vec<Step>) -> Self {
        Self { state, rank: Polynomial::default(), tree }
    }
}

pub fn proof(start: Vec<Step>, nodes: Vec<OpenNode>, algebra: &Algebra) -> Proof {
    let node = |OpenNode { state: State { markings, facts }, rank, tree }| {
        let [left, right] = markings.map(Vec::from_iter);
        Node { left, rank, tree, facts: facts.0, right }
    };
    let nodes = nodes.into_iter().map(node).collect();
    let mut proof = Proof { atoms: Vec::new(), nodes, start, safety: None };
    let used = algebra.support(polynomials(&mut proof).into_iter().map(|p| &*p));
    proof.atoms = used.iter().map(|&number| algebra.atoms()[number as usize].clone()).collect();
    let numbers: HashMap<u32, u32> = used.into_iter().zip(0..).collect();
    for (monomial, _) in polynomials(&mut proof).into_iter().flat_map(|p| &mut p.0) {
        monomial.iter_mut().for_each(|atom| *atom = numbers[atom]);
    }
    proof
}

fn polynomials(proof: &mut Proof) -> Vec<&mut Polynomial> {
    let mut all = Vec::new();
    for atom in &mut proof.atoms {
        match atom {
            Atom::Parameter(_) | Atom::Index => {}
            Atom::Element(_, index) => all.push(index),
            Atom::Quotient(a, b) | Atom::When(a, b) => all.extend([a, b]),
            Atom::Call(_, arguments) => all.extend(arguments),
        }
    }
    let mut trees = vec![&mut proof.start];
    for Node { left, rank, tree, facts, right } in &mut proof.nodes {
        all.extend(left.iter_mut().chain(right).map(|(_, token)| token).chain(facts).chain([rank]));
        trees.push(tree);
    }
    for step in trees.into_iter().flatten() {
        match step {
            Step::Split(p) | Step::Remainder(p, _) | Step::Rewrite(_, p) => all.push(p),
            Step::Every(_, p) | Step::Join(p) => all.push(p),
            Step::Goto(_, values) => all.extend(values.iter_mut().map(|(_, value)| value)),
            Step::Absurd(_) | Step::Left(_) | Step::Right(_) | Step::Done => {}
            Step::Wait | Step::Simplify(_) => {}
        }
    }
    all
}
