//! The steps found so far, and the evidence that one of them needs.

use std::collections::BTreeSet;

use pomcert_kernel::model::{Expression, net_of};
use pomcert_kernel::refinement::{Inference, Law, Semantics};
use rustc_hash::FxHashMap;

use super::terms::{Id, Operator, Terms};
use crate::error::Stop;
use crate::theory::refinement::task::{Answer, Claim, Effort, hand_back};

type Written = (Vec<Law>, Vec<Inference>);

/// That one term refines another.
#[derive(Clone, Copy)]
pub struct Step {
    pub left: Id,
    pub right: Id,
    /// Its place among the reasons, unless the two terms are the same.
    reason: Option<usize>,
}

impl Step {
    pub fn same(id: Id) -> Self {
        Self { left: id, right: id, reason: None }
    }
}

enum Reason {
    /// Two templates, and a step for each letter.
    Instance([Id; 2], Vec<Step>),
    /// The scheduler has proved the step as it stands.
    Direct,
    Chain(Step, Step),
}

/// The two sides of a law, and whether they are templates.
pub type Sides = ([Id; 2], bool);

pub struct Derivation {
    pub terms: Terms,
    pub semantics: Semantics,
    reasons: Vec<Reason>,
    proofs: FxHashMap<Sides, Law>,
}

/// What the scheduler says of a law.
pub enum Finding {
    Holds,
    /// The actions of a counterexample, by their positions in the left side.
    Fails(Vec<usize>),
    Unknown,
}

impl Derivation {
    pub fn new(semantics: Semantics) -> Self {
        Self { terms: Terms::new(), semantics, reasons: Vec::new(), proofs: FxHashMap::default() }
    }

    fn step(&mut self, left: Id, right: Id, reason: Reason) -> Step {
        if left == right {
            return Step::same(left);
        }
        self.reasons.push(reason);
        Step { left, right, reason: Some(self.reasons.len() - 1) }
    }

    /// The law is proved only once the evidence needs it.
    pub fn instance(&mut self, [less, more]: [Id; 2], parts: &[Step]) -> Step {
        let (lefts, rights): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| (part.left, part.right)).unzip();
        let (left, right) = (self.terms.fill(less, &lefts), self.terms.fill(more, &rights));
        self.step(left, right, Reason::Instance([less, more], parts.to_vec()))
    }

    /// The same, with a term for each letter.
    pub fn rewrite(&mut self, law: [Id; 2], parts: &[Id]) -> Step {
        self.instance(law, &parts.iter().copied().map(Step::same).collect::<Vec<_>>())
    }

    pub fn join(&mut self, operator: Operator, parts: &[Step]) -> Step {
        if let &[only] = parts {
            return only;
        }
        let letters = self.terms.letters(parts.len());
        let context = self.terms.join(operator, &letters);
        self.instance([context; 2], parts)
    }

    pub fn star(&mut self, body: Step) -> Step {
        let letter = self.terms.letter(0);
        let context = self.terms.star(letter);
        self.instance([context; 2], &[body])
    }

    pub fn chain(&mut self, first: Step, second: Step) -> Step {
        debug_assert_eq!(first.right, second.left);
        match (first.reason, second.reason) {
            (None, _) => second,
            (_, None) => first,
            _ => self.step(first.left, second.right, Reason::Chain(first, second)),
        }
    }

    /// From a step to some summands of a choice, one to all of it.
    pub fn widen(&mut self, step: Step, choice: Id) -> Step {
        let reached = self.terms.operands(Operator::Choice, step.right);
        let mut others = self.terms.operands(Operator::Choice, choice).to_vec();
        others.retain(|summand| reached.binary_search(summand).is_err());
        if others.is_empty() {
            return step;
        }
        let (letters, others) = (self.terms.letters(2), self.terms.join(Operator::Choice, &others));
        let either = self.terms.join(Operator::Choice, &letters);
        self.instance([letters[0], either], &[step, Step::same(others)])
    }

    /// For two terms of which [`Self::ask`] has found that it holds.
    pub fn direct(&mut self, left: Id, right: Id) -> Step {
        self.step(left, right, Reason::Direct)
    }

    /// Hands a law to the scheduler, and keeps its proof.
    pub fn ask(
        &mut self,
        sides @ (ids, is_template): Sides,
        effort: Effort,
    ) -> Result<Finding, Stop> {
        if self.proofs.contains_key(&sides) {
            return Ok(Finding::Holds);
        }
        let [Some(left), Some(right)] = ids.map(|id| self.spell(id, is_template)) else {
            return Ok(Finding::Unknown);
        };
        // What holds of traces only has no other instance.
        let semantics =
            if is_template { self.semantics.min(Semantics::Refinement) } else { self.semantics };
        let nets = [&left, &right].map(net_of);
        let claim =
            Claim { left: &nets[0], right: &nets[1], safe: [true; 2], semantics, prefixes: false };
        effort.charge(32 * claim.size());
        Ok(match hand_back(claim, effort)? {
            Some(Answer::Holds(proof)) => {
                self.proofs.insert(sides, Law { left, proof, right, semantics });
                Finding::Holds
            }
            Some(Answer::Fails(found) | Answer::FailsShortly(found)) => {
                let actions =
                    nets[0].transitions.iter().zip(0..).filter(|(t, _)| t.label.is_some());
                let actions: Vec<u32> = actions.map(|(_, number)| number).collect();
                Finding::Fails(
                    found.run.iter().filter_map(|t| actions.binary_search(t).ok()).collect(),
                )
            }
            None => Finding::Unknown,
        })
    }

    fn spell(&self, id: Id, is_template: bool) -> Option<Expression> {
        self.terms
            .spell(id, |number| if is_template { letter(number) } else { self.terms.label(number) })
    }

    /// The laws and inferences that lead to the step. `None` if a law is not proved.
    pub fn evidence(mut self, last: Step, effort: Effort) -> Result<Option<Written>, Stop> {
        let mut writer = Writer::default();
        if writer.write(&self, last).is_none() {
            return Ok(None);
        }
        let mut laws = Vec::new();
        for sides in writer.laws {
            self.ask(sides, effort)?;
            let Some(law) = self.proofs.remove(&sides) else { return Ok(None) };
            laws.push(law);
        }
        Ok(Some((laws, writer.inferences)))
    }
}

fn letter(number: usize) -> String {
    format!("x{number}")
}

#[derive(Default)]
struct Writer {
    inferences: Vec<Inference>,
    /// By the step's two sides.
    written: FxHashMap<[Id; 2], u32>,
    laws: Vec<Sides>,
    law_numbers: FxHashMap<Sides, u32>,
}

impl Writer {
    /// Writes what the step rests on, and then the step itself, as the last.
    fn write(&mut self, from: &Derivation, step: Step) -> Option<u32> {
        let inference = match step.reason.map(|reason| &from.reasons[reason]) {
            None => Inference::Context(from.spell(step.left, false)?, Vec::new()),
            Some(Reason::Direct) => {
                Inference::Law(self.law(([step.left, step.right], false)), Vec::new())
            }
            Some(&Reason::Chain(first, second)) => {
                Inference::Chain(self.number(from, first)?, self.number(from, second)?)
            }
            Some(Reason::Instance(law, parts)) => {
                let mut used = BTreeSet::new();
                law.iter().for_each(|&side| used.extend(from.terms.labels_of(side)));
                let part =
                    |number: usize| Some((letter(number), self.number(from, parts[number])?));
                let letters = used.into_iter().map(part).collect::<Option<_>>()?;
                match law[0] == law[1] {
                    true => Inference::Context(from.spell(law[0], true)?, letters),
                    false => Inference::Law(self.law((*law, true)), letters),
                }
            }
        };
        self.inferences.push(inference);
        Some(self.inferences.len() as u32 - 1)
    }

    fn number(&mut self, from: &Derivation, step: Step) -> Option<u32> {
        if let Some(&number) = self.written.get(&[step.left, step.right]) {
            return Some(number);
        }
        let number = self.write(from, step)?;
        self.written.insert([step.left, step.right], number);
        Some(number)
    }

    fn law(&mut self, sides: Sides) -> u32 {
        *self.law_numbers.entry(sides).or_insert_with(|| {
            self.laws.push(sides);
            self.laws.len() as u32 - 1
        })
    }
}
