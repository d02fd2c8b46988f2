//! Proofs that no reachable marking meets a formula (`spec/reachability.md`).
//!
//! A proof derives clauses, each true of every reachable marking, until one denies the formula.
//! Only [`induction`] looks at the net.

mod condition;
mod formula;
mod induction;
pub mod question;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use condition::{Condition, Relation};
pub use formula::{Atom, Formula};

use crate::meter::Meter;
use crate::model::Net;
use crate::rejection::at;
use crate::{Rejection, Rule};

/// Literal `2 * n` says that node `n` is met, and `2 * n + 1` that it is not.
pub type Literal = u32;
/// At least one of the literals is true. Clauses are numbered as the steps give them.
pub type Clause = Vec<Literal>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    /// The first nodes. Those of the formula follow.
    pub atoms: Vec<Atom>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    /// A conjunction, a position in it, and a node equal to the part there, which it implies.
    All(u32, u32, u32),
    /// A disjunction, and a node equal to each of its parts, one of which it implies.
    Any(u32, Vec<u32>),
    /// Inequalities with multipliers. No marking meets their sum, so one of them is false.
    Sum(Vec<(Literal, u64)>),
    /// A clause, and the earlier ones that refute its denial by unit propagation.
    Chain(Clause, Vec<u32>),
    /// Clauses of inequalities that hold at the start, and that no transition is the first to
    /// break. Each comes with a clause for every transition that might.
    Facts(Vec<(Clause, BTreeMap<u32, u32>)>),
}

/// The net must be valid.
pub fn verify(net: &Net, formula: &Formula, proof: &Proof, work: &Meter) -> Result<(), Rejection> {
    let further: Vec<Formula> = proof.atoms.iter().cloned().map(Formula::Atom).collect();
    let nodes: Vec<&Formula> = further.iter().chain(formula.nodes()).collect();
    require!(nodes.len() < 1 << 31, Rule::LIMIT, "there are 2^31 nodes or more");
    let (assumed, changes) = (vec![0; 2 * nodes.len()], induction::changes(net));
    let mut state = State { net, changes, nodes, clauses: Vec::new(), assumed, work };
    for (number, step) in proof.steps.iter().enumerate() {
        state.apply(step).map_err(|rejection| rejection.within(format!("step {number}")))?;
    }
    let denies =
        state.clauses.last().is_some_and(|last| last[..] == [2 * further.len() as u32 + 1]);
    require!(denies, "facts-end", "the last clause does not deny the formula");
    Ok(())
}

struct State<'a> {
    net: &'a Net,
    /// By place, what each arc adds to it, and the arc's transition.
    changes: Vec<Vec<(u32, i64)>>,
    nodes: Vec<&'a Formula>,
    clauses: Vec<Clause>,
    /// By literal, the last chain that took it to be false: its clause's number plus one.
    assumed: Vec<usize>,
    work: &'a Meter,
}

impl State<'_> {
    fn apply(&mut self, step: &Step) -> Result<(), Rejection> {
        let clause = match step {
            Step::All(node, position, part) => {
                let Formula::All(parts) = at(&self.nodes, *node, "node")? else {
                    reject!("facts-part", "node {node} is no conjunction");
                };
                self.unfold(*node, std::slice::from_ref(at(parts, *position, "part")?), &[*part])?
            }
            Step::Any(node, named) => {
                let Formula::Any(parts) = at(&self.nodes, *node, "node")? else {
                    reject!("facts-part", "node {node} is no disjunction");
                };
                self.unfold(*node, parts, named)?
            }
            Step::Sum(terms) => self.sum(terms)?,
            Step::Chain(clause, hints) => self.chain(clause, hints)?,
            Step::Facts(facts) => {
                self.clauses.extend(facts.iter().map(|(clause, _)| clause.clone()));
                return facts.iter().try_for_each(|(clause, hints)| self.fact(clause, hints));
            }
        };
        self.clauses.push(clause);
        Ok(())
    }

    fn unfold(&self, node: u32, parts: &[Formula], named: &[u32]) -> Result<Clause, Rejection> {
        require!(parts.len() == named.len(), "facts-part", "each part needs one node");
        for (part, &number) in parts.iter().zip(named) {
            let size = |node: &&Formula| match node {
                Formula::Atom(atom) => 1 + atom.weights.len(),
                _ => 1,
            };
            self.work.spend(8 * part.nodes().iter().map(size).sum::<usize>())?;
            let same = *at(&self.nodes, number, "node")? == part;
            require!(same, "facts-part", "node {number} is not that part of node {node}");
        }
        Ok([2 * node + 1].into_iter().chain(named.iter().map(|part| 2 * part)).collect())
    }

    /// What the literal says, if its node is an atom.
    fn inequality(&self, literal: Literal) -> Result<Atom, Rejection> {
        let Formula::Atom(atom) = at(&self.nodes, literal / 2, "node")? else {
            reject!("facts-atom", "literal {literal} is no inequality");
        };
        self.work.spend(16 * (1 + atom.weights.len()))?;
        if literal & 1 == 0 { Ok(atom.clone()) } else { atom.negated().ok_or_else(overflow) }
    }

    fn sum(&self, terms: &[(Literal, u64)]) -> Result<Clause, Rejection> {
        let (mut weights, mut bound) = (BTreeMap::new(), 0);
        for &(literal, multiplier) in terms {
            let add = |sum: &mut i128, number: i64| {
                let term = i128::from(number) * i128::from(multiplier);
                sum.checked_add(term).map(|new| *sum = new).ok_or_else(overflow)
            };
            let atom = self.inequality(literal)?;
            add(&mut bound, atom.bound)?;
            atom.weights.iter().try_for_each(|&(p, w)| add(weights.entry(p).or_default(), w))?;
        }
        let absurd = bound < 0 && weights.values().all(|&weight| weight >= 0);
        require!(absurd, "facts-sum", "some marking meets the sum");
        Ok(terms.iter().map(|&(literal, _)| literal ^ 1).collect())
    }

    fn chain(&mut self, clause: &Clause, hints: &[u32]) -> Result<Clause, Rejection> {
        let now = self.clauses.len() + 1;
        for &literal in clause {
            at(&self.nodes, literal / 2, "node")?;
            self.assumed[literal as usize] = now;
        }
        for &hint in hints {
            let used = at(&self.clauses, hint, "clause")?;
            self.work.spend(1 + used.len())?;
            let mut open = used.iter().filter(|&&literal| self.assumed[literal as usize] != now);
            let Some(&unit) = open.next() else { return Ok(clause.clone()) };
            require!(open.all(|&other| other == unit), "facts-chain", "clause {hint} is no unit");
            self.assumed[unit as usize ^ 1] = now;
        }
        reject!("facts-chain", "the chain ends without a conflict")
    }
}

fn overflow() -> Rejection {
    Rejection::new(Rule::LIMIT, "a weight or a sum is too large")
}
