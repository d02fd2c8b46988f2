//! `holds` by a derivation between two expressions, from laws that are claims about smaller nets.

use std::collections::HashMap;
use std::rc::Rc;

use super::reduction::{Obligation, Side, holds};
use super::{Inference, Law, Semantics, Substitution};
use crate::meter::Meter;
use crate::model::{Expression, Net, Term, net_of};
use crate::rejection::at;
use crate::{Rejection, sets};

pub(super) fn verify(
    claim: Obligation,
    proof: &Substitution,
    work: &Meter,
) -> Result<(), Rejection> {
    let may_block = claim.prefixes && proof.left.terms().contains(&Term::Zero);
    require!(!may_block, "substitution-prefixes", "the left expression has a `zero`");
    derive(proof, work)?;
    for (number, law) in proof.laws.iter().enumerate() {
        lawful(claim, law, work).map_err(|rejection| rejection.within(format!("law {number}")))?;
    }
    holds(Obligation { right: safe(&spelt(&proof.left, work)?), ..claim }, &proof.first, work)?;
    holds(Obligation { left: safe(&spelt(&proof.right, work)?), ..claim }, &proof.second, work)
}

fn lawful(claim: Obligation, law: &Law, work: &Meter) -> Result<(), Rejection> {
    let semantics = law.semantics;
    require!(semantics <= claim.semantics, "semantics", "{semantics} is too weak for the claim");
    let (left, right) = (spelt(&law.left, work)?, spelt(&law.right, work)?);
    let (left, right) = (safe(&left), safe(&right));
    holds(Obligation { left, right, semantics, prefixes: false, ..claim }, &law.proof, work)
}

/// The net of an expression, whose labels are taken as they stand.
fn spelt(expression: &Expression, work: &Meter) -> Result<Net, Rejection> {
    let net = net_of(expression);
    work.spend(net.transitions.iter().map(|t| 64 + t.label.as_ref().map_or(0, String::len)).sum())?;
    Ok(net)
}

fn safe(net: &Net) -> Side<'_> {
    Side { net, safe: true }
}

/// Checks that the steps lead from the laws to the two expressions.
fn derive(proof: &Substitution, work: &Meter) -> Result<(), Rejection> {
    let mut forms = Forms { numbers: HashMap::new(), all: Vec::new(), room: sets::room(), work };
    let mut known: Vec<[usize; 2]> = Vec::new();
    for (number, step) in proof.steps.iter().enumerate() {
        let within = |rejection: Rejection| rejection.within(format!("step {number}"));
        known.push(infer(step, &proof.laws, &known, &mut forms).map_err(within)?);
    }
    let goal = forms.instance([&proof.left, &proof.right], &[], &known)?;
    let is_reached = known.last() == Some(&goal);
    require!(is_reached, "substitution-conclusion", "the last step is about other expressions");
    Ok(())
}

fn infer<'a>(
    step: &'a Inference,
    laws: &'a [Law],
    known: &[[usize; 2]],
    forms: &mut Forms<'a>,
) -> Result<[usize; 2], Rejection> {
    match step {
        Inference::Context(context, letters) => forms.instance([context; 2], letters, known),
        Inference::Law(number, letters) => {
            let law = at(laws, *number, "law")?;
            let is_kept = law.semantics != Semantics::Traces || letters.is_empty();
            require!(is_kept, "substitution-traces", "a law of traces has no other instance");
            forms.instance([&law.left, &law.right], letters, known)
        }
        Inference::Chain(first, second) => {
            let (first, second) = (at(known, *first, "step")?, at(known, *second, "step")?);
            require!(first[1] == second[0], "substitution-chain", "the two steps do not meet");
            Ok([first[0], second[1]])
        }
    }
}

/// An expression in normal form, with its operands by number.
#[derive(PartialEq, Eq, Hash)]
enum Form<'a> {
    Action(&'a str),
    Star(usize),
    /// `zero` is the empty choice, and `one` the empty sequence.
    Joined(Operator, Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operator {
    Choice,
    Parallel,
    Sequence,
}

/// Gives equal forms the same number.
struct Forms<'a> {
    numbers: HashMap<Rc<Form<'a>>, usize>,
    all: Vec<Rc<Form<'a>>>,
    room: Meter,
    work: &'a Meter,
}

impl<'a> Forms<'a> {
    /// Each side, with the same side of a known step in place of each letter.
    fn instance(
        &mut self,
        sides: [&'a Expression; 2],
        letters: &[(String, u32)],
        known: &[[usize; 2]],
    ) -> Result<[usize; 2], Rejection> {
        let mut parts = HashMap::new();
        for (letter, step) in letters {
            let is_new = parts.insert(letter.as_str(), *at(known, *step, "step")?).is_none();
            require!(is_new, "substitution-letters", "a letter is listed twice");
        }
        let mut side = |k: usize| self.form(sides[k], |label| parts.get(label).map(|part| part[k]));
        Ok([side(0)?, side(1)?])
    }

    fn form(
        &mut self,
        expression: &'a Expression,
        part: impl Fn(&str) -> Option<usize>,
    ) -> Result<usize, Rejection> {
        let mut forms: Vec<usize> = Vec::new();
        for (position, term) in expression.terms().iter().enumerate() {
            self.work.spend(64 + if let Term::Action(label) = term { label.len() } else { 0 })?;
            let operands: Vec<_> =
                expression.operands(position).iter().map(|&k| forms[k]).collect();
            forms.push(match term {
                Term::Action(a) => part(a).map_or_else(|| self.number(Form::Action(a)), Ok)?,
                Term::Zero | Term::Choice(_) => self.join(Operator::Choice, &operands)?,
                Term::One | Term::Sequence(_) => self.join(Operator::Sequence, &operands)?,
                Term::Parallel(_) => self.join(Operator::Parallel, &operands)?,
                Term::Repeat(n) => self.join(Operator::Sequence, &operands.repeat(*n as usize))?,
                Term::Star => self.number(Form::Star(operands[0]))?,
                Term::Plus => {
                    let star = self.number(Form::Star(operands[0]))?;
                    self.join(Operator::Sequence, &[operands[0], star])?
                }
            });
        }
        Ok(forms[expression.root()])
    }

    fn join(&mut self, operator: Operator, operands: &[usize]) -> Result<usize, Rejection> {
        let mut flat = Vec::new();
        for operand in operands {
            let inner = match (&*self.all[*operand], operator) {
                (Form::Joined(own, inner), _) if *own == operator => &inner[..],
                (Form::Joined(Operator::Sequence, inner), Operator::Parallel)
                    if inner.is_empty() =>
                {
                    &[]
                }
                _ => std::slice::from_ref(operand),
            };
            self.room.spend(2 * inner.len())?;
            self.work.spend(16 + 16 * inner.len())?;
            flat.extend(inner);
        }
        if operator != Operator::Sequence {
            flat.sort_unstable();
        }
        if operator == Operator::Choice {
            flat.dedup();
        }
        match (&flat[..], operator) {
            (&[only], _) => Ok(only),
            ([], Operator::Parallel) => self.number(Form::Joined(Operator::Sequence, flat)),
            _ => self.number(Form::Joined(operator, flat)),
        }
    }

    fn number(&mut self, form: Form<'a>) -> Result<usize, Rejection> {
        let form = Rc::new(form);
        let number = *self.numbers.entry(form.clone()).or_insert(self.all.len());
        if number == self.all.len() {
            self.room.spend(32)?;
            self.all.push(form);
        }
        Ok(number)
    }
}
