//! A branch of a proof tree, and reasoning about its path condition.

use pomcert_theories::pres::Step;
use pomcert_theories::pres::algebra::Atom;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;

use super::atoms::Atoms;
use super::cuts::Test;
use super::{Attempt, Explorer, linear};

/// When a branch forks, its first child keeps the steps so far. So the steps of a list of
/// branches, one after the other, are their tree in preorder.
#[derive(Clone)]
pub struct Branch {
    pub state: State,
    pub steps: Vec<Step>,
    /// Whether it may end in `goto`.
    pub progressed: bool,
    /// How many loop tests have been passed to extend it.
    pub extensions: usize,
    pub last_test: Option<Test>,
}

impl Branch {
    pub fn new(state: State) -> Self {
        Self { state, steps: Vec::new(), progressed: false, extensions: 0, last_test: None }
    }

    pub fn sibling(&self) -> Self {
        Self { state: self.state.clone(), steps: Vec::new(), ..*self }
    }
}

impl Explorer<'_> {
    /// Tries to make the facts show `p >= 0`, by refuting the opposite.
    pub(super) fn establish(&mut self, branch: &mut Branch, p: &Polynomial) -> Attempt<bool> {
        if branch.state.facts.show(p) || p.as_constant().is_some() {
            return Ok(branch.state.facts.show(p));
        }
        self.bound_remainders(branch, p)?;
        self.establish_linearly(branch, p)
    }

    pub(super) fn establish_linearly(
        &mut self,
        branch: &mut Branch,
        p: &Polynomial,
    ) -> Attempt<bool> {
        let (facts, opposite) = (&mut branch.state.facts, p.complement()?);
        if facts.show(p) {
            return Ok(true);
        }
        let mut work = 0;
        facts.assume(&opposite);
        let combination = linear::contradiction(&facts.0, &mut work);
        facts.0.pop();
        self.spend(work)?;
        let Some(combination) = combination else { return Ok(false) };
        facts.assume(p);
        branch.steps.extend([Step::Split(opposite), Step::Absurd(combination)]);
        Ok(true)
    }

    /// Adds what is known of each division by a positive constant in `p`.
    pub(super) fn bound_remainders(&mut self, branch: &mut Branch, p: &Polynomial) -> Attempt<()> {
        for (monomial, _) in &p.0 {
            let &[atom] = &monomial[..] else { continue };
            let Atom::Quotient(dividend, divisor) = self.algebra.atoms()[atom as usize].clone()
            else {
                continue;
            };
            let Some(divisor) = divisor.as_constant().filter(|&divisor| divisor > 0) else {
                continue;
            };
            if !self.establish_linearly(branch, &dividend)? {
                self.establish_linearly(branch, &dividend.scaled(-1)?)?;
            }
            let facts = &mut branch.state.facts;
            let known = facts.0.len();
            facts.bound_remainder(&dividend, divisor, &mut self.algebra)?;
            let bounds = facts.0.split_off(known);
            if !bounds.iter().all(|bound| facts.show(bound)) {
                facts.0.extend(bounds);
                branch.steps.push(Step::Remainder(dividend, divisor));
            }
        }
        Ok(())
    }

    pub(super) fn establish_equal(
        &mut self,
        branch: &mut Branch,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Attempt<bool> {
        Ok(a == b || (self.prove(branch, &a.minus(b)?)? && self.prove(branch, &b.minus(a)?)?))
    }

    /// Tries to make the facts decide whether `p >= 0`, by cases too if that is worth it.
    pub(super) fn decide(
        &mut self,
        branch: &mut Branch,
        p: &Polynomial,
        by_cases: bool,
    ) -> Attempt<bool> {
        let is_conditional = |p: &Polynomial| self.algebra.condition_in(p).is_some();
        let by_cases =
            by_cases && self.joins() && branch.state.facts.0.iter().chain([p]).any(is_conditional);
        let establish = if by_cases { Self::prove } else { Self::establish };
        Ok(establish(self, branch, p)? || establish(self, branch, &p.complement()?)?)
    }

    /// The two cases of whether `p >= 0`.
    pub(super) fn split(&mut self, mut yes: Branch, p: Polynomial) -> Attempt<[Branch; 2]> {
        self.spend(yes.state.size())?;
        let (mut no, opposite) = (yes.sibling(), p.complement()?);
        yes.steps.push(Step::Split(p.clone()));
        self.assume(&mut yes, &p.tightened())?;
        self.assume(&mut no, &opposite.tightened())?;
        Ok([yes, no])
    }

    /// Assumes a fact. If that fixes a parameter, replaces it, so that equal terms look alike.
    fn assume(&mut self, branch: &mut Branch, fact: &Polynomial) -> Attempt<()> {
        branch.state.facts.assume(fact);
        self.exploit(branch, fact).map(drop)
    }

    /// Replaces a parameter, if this fact is an equation for it.
    pub(super) fn exploit(&mut self, branch: &mut Branch, fact: &Polynomial) -> Attempt<bool> {
        if self.rewrites
            && let Some((parameter, value)) = self.solve(fact)?
            && self.establish_linearly(branch, &fact.scaled(-1)?)?
        {
            branch.state.rewrite(parameter, &value, &mut self.algebra)?;
            branch.steps.push(Step::Rewrite(parameter, value));
            return Ok(true);
        }
        Ok(false)
    }

    /// A parameter and its value, where `p = 0`.
    fn solve(&self, p: &Polynomial) -> Attempt<Option<(u32, Polynomial)>> {
        for (monomial, coefficient) in p.0.iter().rev() {
            if let (&[atom], 1 | -1) = (&monomial[..], coefficient)
                && let Atom::Parameter(parameter) = self.algebra.atoms()[atom as usize]
            {
                let value = Polynomial::atom(atom).add_scaled(-coefficient, p)?;
                if !self.algebra.support([&value]).contains(&atom) {
                    return Ok(Some((parameter, value)));
                }
            }
        }
        Ok(None)
    }
}
