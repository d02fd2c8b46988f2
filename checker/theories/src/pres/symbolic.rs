//! Symbolic states: a marking of each net with a polynomial for each token, and facts `p >= 0`.

use super::algebra::{Algebra, Atom, Rule, Substitution};
use super::polynomial::Polynomial;
use super::{Marking, Net, Transition};
use crate::term::{Operator, Term};
use pomcert_kernel::Rejection;

/// Why a term has no normal form in a state.
#[derive(Debug)]
pub enum Halt {
    /// Its value depends on whether this is at least 0, and the facts do not say.
    Undecided(Polynomial),
    Rejected(Rejection),
}

impl From<Rejection> for Halt {
    fn from(rejection: Rejection) -> Self {
        Self::Rejected(rejection)
    }
}

/// Tightened polynomials that are at least 0 at every index, in the order in which they were assumed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts(pub Vec<Polynomial>);

impl Facts {
    pub fn assume(&mut self, fact: &Polynomial) {
        self.0.push(fact.tightened());
    }

    /// Whether `p >= 0` is true of a constant, or is one fact with a constant no smaller.
    pub fn show(&self, p: &Polynomial) -> bool {
        let p = p.tightened();
        let (constant, rest) = p.parts();
        let implies = |fact: &Polynomial| fact.parts().1 == rest && fact.parts().0 <= constant;
        if rest.is_empty() { constant >= 0 } else { self.0.iter().any(implies) }
    }

    pub fn show_equal(&self, a: &Polynomial, b: &Polynomial) -> Result<bool, Rejection> {
        Ok(a == b || (self.show(&a.minus(b)?) && self.show(&b.minus(a)?)))
    }

    /// Whether `p >= 0`.
    fn decide(&self, p: Polynomial) -> Result<bool, Halt> {
        if self.show(&p) {
            Ok(true)
        } else if self.show(&p.complement()?) {
            Ok(false)
        } else {
            Err(Halt::Undecided(p))
        }
    }

    /// The tightened fact, with each conditional atom that is decided replaced by its value.
    pub fn simplified(
        &self,
        fact: &Polynomial,
        algebra: &mut Algebra,
    ) -> Result<Polynomial, Rejection> {
        let mut fact = fact.clone();
        algebra.replace(vec![&mut fact], &|algebra, atom| {
            let Atom::When(p, value) = atom else { return Ok(None) };
            algebra.charge(self.0.len().saturating_mul(p.size()))?;
            let holds = self.decide(p.clone()).ok();
            Ok(holds.map(|holds| if holds { value.clone() } else { Polynomial::default() }))
        })?;
        Ok(fact.tightened())
    }

    /// Assumes what is known of the remainder of a division by a positive constant: it is smaller
    /// than the divisor, and has the sign of the dividend.
    pub fn bound_remainder(
        &mut self,
        dividend: &Polynomial,
        divisor: i64,
        algebra: &mut Algebra,
    ) -> Result<(), Rejection> {
        require!(divisor > 0, "remainder-divisor", "the divisor {divisor} is not positive");
        let remainder = algebra.remainder(dividend, &Polynomial::constant(divisor))?;
        for sign in [1, -1] {
            let slack = if self.show(&dividend.scaled(sign)?) { 0 } else { divisor - 1 };
            self.assume(&remainder.scaled(sign)?.shifted(slack)?);
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    /// Of the contained net, then of the containing net.
    pub markings: [Marking<Polynomial>; 2],
    pub facts: Facts,
}

impl State {
    /// Both nets at their start, with parameter k on the k-th pair of in-ports.
    pub fn start(nets: [&Net; 2], algebra: &mut Algebra) -> Self {
        let marking = |net: &Net| {
            let inputs = net.inputs.values().zip(0..).map(|(place, k)| {
                if net.arrays.contains(place) { algebra.array(k) } else { algebra.parameter(k) }
            });
            net.start(inputs.collect(), Polynomial::constant)
        };
        Self { markings: nets.map(marking), facts: Facts::default() }
    }

    pub fn tokens(&self) -> impl Iterator<Item = &Polynomial> {
        self.markings.iter().flat_map(Marking::values)
    }

    pub fn size(&self) -> usize {
        self.tokens().chain(&self.facts.0).map(Polynomial::size).sum()
    }

    pub fn has_places_of(&self, other: &Self) -> bool {
        self.markings.iter().zip(&other.markings).all(|(a, b)| a.keys().eq(b.keys()))
    }

    /// Changes all tokens and facts at once, and tightens the facts again.
    fn change(
        &mut self,
        change: impl FnOnce(Vec<&mut Polynomial>) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        let tokens = self.markings.iter_mut().flat_map(Marking::values_mut);
        change(tokens.chain(&mut self.facts.0).collect())?;
        self.facts.0.iter_mut().for_each(|fact| *fact = fact.tightened());
        Ok(())
    }

    pub fn substitute(
        &mut self,
        substitution: &Substitution,
        algebra: &mut Algebra,
    ) -> Result<(), Rejection> {
        self.change(|all| algebra.substitute(all, substitution))
    }

    /// Replaces one integer parameter.
    pub fn rewrite(
        &mut self,
        number: u32,
        value: &Polynomial,
        algebra: &mut Algebra,
    ) -> Result<(), Rejection> {
        let rule: Rule = &|_, atom| Ok((*atom == Atom::Parameter(number)).then(|| value.clone()));
        self.change(|all| algebra.replace(all, rule))
    }

    /// Makes this state, where `p >= 0`, also stand for the other, where it is not.
    pub fn join(
        &mut self,
        other: &Self,
        p: &Polynomial,
        algebra: &mut Algebra,
    ) -> Result<(), Rejection> {
        require!(self.has_places_of(other), "join-places", "the cases mark different places");
        let apart = self.facts.show(p) && other.facts.show(&p.complement()?);
        require!(apart, "join-cases", "the condition does not tell the cases apart");
        algebra.charge(self.size())?;
        let tokens = self.markings.iter_mut().flat_map(Marking::values_mut);
        for (ours, theirs) in tokens.zip(other.tokens()).filter(|(a, b)| a != b) {
            *ours = algebra.choice(p, ours, theirs)?;
        }
        let common = self.facts.0.iter().zip(&other.facts.0).take_while(|(a, b)| a == b).count();
        self.facts.0.truncate(common);
        Ok(())
    }

    /// Evaluates the terms of a transition that has its tokens on the given side.
    pub fn evaluator<'a>(
        &'a self,
        side: usize,
        transition: &'a Transition,
        algebra: &'a mut Algebra,
    ) -> Evaluator<'a> {
        Evaluator { transition, marking: &self.markings[side], facts: &self.facts, algebra }
    }
}

pub struct Evaluator<'a> {
    transition: &'a Transition,
    marking: &'a Marking<Polynomial>,
    facts: &'a Facts,
    algebra: &'a mut Algebra,
}

impl Evaluator<'_> {
    pub fn guard(&mut self) -> Result<bool, Halt> {
        self.truth(&self.transition.guard)
    }

    /// The value of each output arc.
    pub fn outputs(&mut self) -> Result<Vec<Polynomial>, Halt> {
        self.transition.outputs.iter().map(|(_, term)| self.value(term)).collect()
    }

    pub fn value(&mut self, term: &Term) -> Result<Polynomial, Halt> {
        let value = match term {
            Term::Int(value) => Polynomial::constant(*value),
            Term::Var(name) => {
                self.transition.token(name, self.marking).ok_or_else(ill_sorted)?.clone()
            }
            Term::Neg(term) => self.value(term)?.scaled(-1)?,
            Term::If(condition, then, otherwise) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                self.value(branch)?
            }
            Term::Call(function, arguments) => {
                let arguments = arguments.iter().map(|term| self.value(term));
                let arguments = arguments.collect::<Result<_, _>>()?;
                self.algebra.call(function, arguments)?
            }
            Term::Element(array, index) => {
                let (array, index) = (self.value(array)?, self.value(index)?);
                self.algebra.at(&array, &index)?
            }
            Term::Update(array, index, value) => {
                let (array, index) = (self.value(array)?, self.value(index)?);
                let value = self.value(value)?;
                self.algebra.update(&array, &index, &value)?
            }
            Term::Binary(operator, left, right) => {
                let (a, b) = (self.value(left)?, self.value(right)?);
                match operator {
                    Operator::Add => a.add_scaled(1, &b),
                    Operator::Sub => a.minus(&b),
                    Operator::Mul => self.algebra.product(&a, &b),
                    Operator::Div => self.algebra.quotient(&a, &b),
                    Operator::Rem => self.algebra.remainder(&a, &b),
                    _ => Err(ill_sorted()),
                }?
            }
            _ => return Err(ill_sorted().into()),
        };
        self.algebra.charge(value.size())?;
        Ok(value)
    }

    fn truth(&mut self, term: &Term) -> Result<bool, Halt> {
        Ok(match term {
            Term::Bool(value) => *value,
            Term::Not(term) => !self.truth(term)?,
            Term::If(condition, then, otherwise) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                self.truth(branch)?
            }
            Term::Binary(Operator::And, a, b) => self.truth(a)? && self.truth(b)?,
            Term::Binary(Operator::Or, a, b) => self.truth(a)? || self.truth(b)?,
            Term::Binary(operator, a, b) if is_condition(a) => {
                (self.truth(a)? == self.truth(b)?) == (*operator == Operator::Eq)
            }
            Term::Binary(operator, a, b) => {
                let difference = self.value(a)?.minus(&self.value(b)?)?;
                self.compare(*operator, &difference)?
            }
            _ => return Err(ill_sorted().into()),
        })
    }

    /// Compares the difference with 0.
    fn compare(&mut self, operator: Operator, difference: &Polynomial) -> Result<bool, Halt> {
        self.algebra.charge(self.facts.0.len())?;
        let at_least = || self.facts.decide(difference.clone());
        let at_most = || self.facts.decide(difference.scaled(-1)?);
        match operator {
            Operator::Ge => at_least(),
            Operator::Le => at_most(),
            Operator::Lt => Ok(!at_least()?),
            Operator::Gt => Ok(!at_most()?),
            _ => {
                let equal = match (at_least(), at_most()) {
                    (Ok(false), _) | (_, Ok(false)) => false,
                    (first, second) => first? && second?,
                };
                Ok(equal == (operator == Operator::Eq))
            }
        }
    }
}

/// Whether a well-sorted term has sort `Bool`.
fn is_condition(term: &Term) -> bool {
    match term {
        Term::Bool(_) | Term::Not(_) => true,
        Term::If(_, then, _) => is_condition(then),
        Term::Binary(operator, ..) => {
            operator.is_comparison() || matches!(operator, Operator::And | Operator::Or)
        }
        _ => false,
    }
}

/// The reader admits only well-sorted terms, so this is never met.
fn ill_sorted() -> Rejection {
    Rejection::new("pres-model", "a term is ill-sorted")
}
