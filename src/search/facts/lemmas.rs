//! Every clause that was derived, with its reason; and the proof that one of them needs.

use std::collections::BTreeMap;

use pomcert_kernel::reachability::{Atom, Clause, Literal, Proof, Step};

/// The number of a lemma.
pub type LemmaId = u32;

/// As the kernel's steps, but over the solver's nodes, and with one clause each.
pub enum Lemma {
    All(u32, u32, u32),
    Any(u32),
    Sum(Vec<(Literal, u64)>),
    Chain(Clause, Vec<LemmaId>),
    /// A hint may name a later fact, if there are only facts in between.
    Fact(Clause, BTreeMap<u32, LemmaId>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Atom(Atom),
    All(Vec<u32>),
    Any(Vec<u32>),
}

pub struct Node {
    pub shape: Shape,
    /// Where the formula has it first, if it does.
    pub position: Option<u32>,
}

#[derive(Default)]
pub struct Lemmas {
    pub nodes: Vec<Node>,
    list: Vec<Lemma>,
}

impl Lemmas {
    pub fn next(&self) -> LemmaId {
        self.list.len() as LemmaId
    }

    pub fn add(&mut self, lemma: Lemma) -> LemmaId {
        self.list.push(lemma);
        self.next() - 1
    }

    /// The lemmas that `last` rests on, in their order. No fact is last.
    pub fn proof(&self, last: LemmaId) -> Proof {
        let (mut needed, mut pending) = (vec![false; self.list.len()], vec![last]);
        while let Some(lemma) = pending.pop() {
            if !std::mem::replace(&mut needed[lemma as usize], true) {
                match &self.list[lemma as usize] {
                    Lemma::Chain(_, hints) => pending.extend(hints),
                    Lemma::Fact(_, hints) => pending.extend(hints.values()),
                    _ => {}
                }
            }
        }
        let kept = || self.list.iter().zip(&needed).filter(|entry| *entry.1).map(|entry| entry.0);
        let count = |before: &mut u32, &is_needed: &bool| {
            Some(std::mem::replace(before, *before + u32::from(is_needed)))
        };
        let numbers: Vec<u32> = needed.iter().scan(0, count).collect();

        let (mut atoms, mut further) = (Vec::new(), vec![None; self.nodes.len()]);
        let mut introduce = |literal: Literal| {
            let node = literal as usize / 2;
            if let Node { shape: Shape::Atom(atom), position: None } = &self.nodes[node] {
                further[node].get_or_insert_with(|| {
                    atoms.push(atom.clone());
                    atoms.len() as u32 - 1
                });
            }
        };
        kept().for_each(|lemma| match lemma {
            Lemma::Sum(terms) => terms.iter().for_each(|term| introduce(term.0)),
            Lemma::Chain(clause, _) | Lemma::Fact(clause, _) => {
                clause.iter().for_each(|&literal| introduce(literal));
            }
            Lemma::All(..) | Lemma::Any(_) => {}
        });
        let node = |node: u32| {
            let own = self.nodes[node as usize].position.map(|own| own + atoms.len() as u32);
            own.or(further[node as usize]).expect("the node was introduced")
        };
        let literal = |literal: Literal| 2 * node(literal / 2) + literal % 2;
        let clause = |clause: &Clause| clause.iter().copied().map(literal).collect();

        let mut steps = Vec::new();
        for lemma in kept() {
            let step = match lemma {
                &Lemma::All(whole, position, part) => Step::All(node(whole), position, node(part)),
                &Lemma::Any(whole) => {
                    let Shape::Any(parts) = &self.nodes[whole as usize].shape else { continue };
                    Step::Any(node(whole), parts.iter().copied().map(node).collect())
                }
                Lemma::Sum(terms) => Step::Sum(terms.iter().map(|t| (literal(t.0), t.1)).collect()),
                Lemma::Chain(own, hints) => {
                    Step::Chain(clause(own), hints.iter().map(|&h| numbers[h as usize]).collect())
                }
                Lemma::Fact(own, hints) => {
                    let hints = hints.iter().map(|(&t, &hint)| (t, numbers[hint as usize]));
                    let fact = (clause(own), hints.collect());
                    if let Some(Step::Facts(group)) = steps.last_mut() {
                        group.push(fact);
                        continue;
                    }
                    Step::Facts(vec![fact])
                }
            };
            steps.push(step);
        }
        Proof { atoms, steps }
    }
}
