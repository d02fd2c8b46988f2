//! Lemmas by case analysis: on conditional atoms, on the index of an array, and on remainders.
//!
//! The cases of a lemma all end in contradictions, so the main branch goes on as one.

use std::collections::BTreeSet;

use pomcert_theories::pres::Step;
use pomcert_theories::pres::algebra::Atom;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;

use super::atoms::Atoms;
use super::branch::Branch;
use super::{Attempt, Explorer, Mode, linear};

/// The most splits on one line of a lemma.
const MAX_DEPTH: usize = 120;
/// The most atoms whose differences are rounded to integers.
const MAX_ROUNDED: usize = 6;

/// What the cases of one lemma share.
struct Lemma {
    /// The facts before it.
    given: Vec<Polynomial>,
}

/// What a case has looked into.
#[derive(Clone, Default)]
struct Progress {
    /// The given facts whose conditions are being decided.
    opened: BTreeSet<usize>,
    depth: usize,
    has_rounded: bool,
}

impl Explorer<'_> {
    /// Tries to make the facts show `p >= 0`, at every index.
    pub(super) fn prove(&mut self, branch: &mut Branch, p: &Polynomial) -> Attempt<bool> {
        if self.mode == Mode::Plain && !self.has_arrays() {
            return self.establish(branch, p);
        }
        let is_open = self.algebra.is_open(p);
        if branch.state.facts.show(p) || (!is_open && self.establish(branch, p)?) {
            return Ok(true);
        }
        if !is_open && self.prove_in_parts(branch, p)? {
            return Ok(true);
        }
        let facts = branch.state.facts.clone();
        let lemma = Lemma { given: facts.0.clone() };
        let mut case = Branch::new(State { facts, ..State::default() });
        let index = self.algebra.parameter(self.index_parameter());
        let opposite = self.algebra.at(p, &index)?.complement()?;
        case.state.facts.assume(&opposite);
        case.steps.push(match is_open {
            true => Step::Every(self.index_parameter(), p.clone()),
            false => Step::Split(opposite),
        });
        let rewrites = std::mem::replace(&mut self.rewrites, true);
        let steps = self.close_case(case, &lemma, Progress::default());
        self.rewrites = rewrites;
        let Some(steps) = steps? else { return Ok(false) };
        branch.steps.extend(steps);
        branch.state.facts.assume(p);
        Ok(true)
    }

    /// Bounds each of many unrelated parts of a sum by its value at 0, so that their cases add up
    /// and do not multiply.
    fn prove_in_parts(&mut self, branch: &mut Branch, p: &Polynomial) -> Attempt<bool> {
        let parts = self.algebra.unrelated_parts(p);
        if parts.iter().filter(|part| self.algebra.condition_in(part).is_some()).count() < 4 {
            return Ok(false);
        }
        for part in parts {
            let mut at_zero = part.clone();
            let zeros =
                self.algebra.parameters([&part]).into_iter().map(|x| (x, Polynomial::default()));
            self.algebra.substitute(vec![&mut at_zero], &zeros.collect())?;
            if !self.prove(branch, &part.minus(&Polynomial::constant(at_zero.parts().0))?)? {
                return Ok(false);
            }
        }
        self.establish(branch, p)
    }

    /// The tree that shows a case absurd. If there is none, the case is kept as a doubt.
    fn close_case(
        &mut self,
        mut case: Branch,
        lemma: &Lemma,
        mut progress: Progress,
    ) -> Attempt<Option<Vec<Step>>> {
        let condition = loop {
            let count = case.state.facts.0.len();
            let active: Vec<_> =
                progress.opened.iter().copied().chain(lemma.given.len()..count).collect();
            for &number in &active {
                self.simplify(&mut case, number)?;
            }
            let facts = &case.state.facts.0;
            let is_new = |&number: &usize| lemma.given.get(number) != Some(&facts[number]);
            let (news, mut work) = (Vec::from_iter((0..count).filter(is_new)), 0);
            let combination = linear::contradiction_from(facts, &news, &mut work);
            self.spend(work)?;
            if let Some(combination) = combination {
                case.steps.push(Step::Absurd(combination));
                return Ok(Some(case.steps));
            }
            let condition = active.iter().find_map(|&n| self.algebra.condition_in(&facts[n]));
            if condition.is_some() {
                break condition;
            }
            let related = self.related(facts, &news);
            if !self.learn(&mut case, &news, &related, &mut progress)? {
                break self.unsigned_dividend(&case, &related)?;
            }
        };
        progress.depth += 1;
        let mut equations = self.equations(&case.steps)?;
        let Some(condition) = condition.filter(|_| progress.depth <= MAX_DEPTH) else {
            equations.extend(case.state.facts.0);
            self.doubt = Some(equations);
            return Ok(None);
        };
        self.bound_remainders(&mut case, &condition)?;
        let mut steps = Vec::new();
        for subcase in self.split(case, condition)? {
            let Some(closed) = self.close_case(subcase, lemma, progress.clone())? else {
                self.doubt.iter_mut().for_each(|doubt| doubt.append(&mut equations));
                return Ok(None);
            };
            steps.extend(closed);
        }
        Ok(Some(steps))
    }

    /// Resolves the conditional atoms of a fact, as far as the facts decide them.
    fn simplify(&mut self, case: &mut Branch, number: usize) -> Attempt<()> {
        let facts = &mut case.state.facts;
        if self.algebra.condition_in(&facts.0[number]).is_some() {
            let simpler = facts.simplified(&facts.0[number], &mut self.algebra)?;
            if std::mem::replace(&mut facts.0[number], simpler) != facts.0[number] {
                case.steps.push(Step::Simplify(number as u32));
                return self.simplify(case, number);
            }
        }
        self.spend(1)
    }

    /// The facts without an index that are linked to some others by their parameters.
    fn related(&self, facts: &[Polynomial], seeds: &[usize]) -> Vec<usize> {
        let mut others: Vec<_> = (0..facts.len())
            .filter(|&number| !self.algebra.is_open(&facts[number]))
            .map(|number| (number, self.algebra.parameters([&facts[number]])))
            .collect();
        let mut parameters = self.algebra.parameters(seeds.iter().map(|&number| &facts[number]));
        let mut related = Vec::new();
        while let Some(at) = others.iter().rposition(|(_, own)| !own.is_disjoint(&parameters)) {
            let (number, own) = others.remove(at);
            related.push(number);
            parameters.extend(own);
        }
        related
    }

    /// Takes the cheapest step that may bring a case without conditions nearer a contradiction.
    fn learn(
        &mut self,
        case: &mut Branch,
        news: &[usize],
        related: &[usize],
        progress: &mut Progress,
    ) -> Attempt<bool> {
        let (facts, before) = (case.state.facts.0.clone(), case.steps.len());
        self.spend(case.state.size())?;
        let (conditional, plain): (Vec<usize>, Vec<usize>) =
            related.iter().partition(|&&n| self.algebra.condition_in(&facts[n]).is_some());
        for &number in &plain {
            self.bound_remainders(case, &facts[number])?;
        }
        if case.steps.len() > before {
            return Ok(true);
        }
        let mentioned = self.algebra.parameters(news.iter().map(|&number| &facts[number]));
        let is_near = |&&number: &&usize| {
            let condition = self.algebra.condition_in(&facts[number]);
            !self.algebra.parameters(&condition).is_disjoint(&mentioned)
        };
        if let Some(&number) = conditional.iter().find(is_near) {
            return Ok(progress.opened.insert(number));
        }
        for &number in &plain {
            if self.exploit(case, &facts[number])? {
                return Ok(true);
            }
        }
        if let Some(&number) = conditional.first() {
            return Ok(progress.opened.insert(number));
        }
        if !std::mem::replace(&mut progress.has_rounded, true) {
            self.round_differences(case, plain.iter().map(|&number| &facts[number]))?;
        }
        Ok(case.steps.len() > before)
    }

    /// Bounds the differences of atoms that occur with factors, where integers matter.
    fn round_differences<'p>(
        &mut self,
        case: &mut Branch,
        facts: impl Iterator<Item = &'p Polynomial>,
    ) -> Attempt<()> {
        let summands = facts.flat_map(|fact| &fact.0);
        let scaled = summands.filter(|(monomial, c)| monomial.len() == 1 && c.unsigned_abs() > 1);
        let atoms = BTreeSet::from_iter(scaled.map(|(monomial, _)| monomial[0]));
        let atoms = Vec::from_iter(atoms.into_iter().rev().take(MAX_ROUNDED).map(Polynomial::atom));
        for (a, b) in atoms.iter().flat_map(|a| atoms.iter().map(move |b| (a, b))) {
            for slack in [-1, 0, 1] {
                if a == b || self.establish_linearly(case, &a.minus(b)?.shifted(slack)?)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// What is divided by a constant in these facts, and has no known sign.
    fn unsigned_dividend(&self, case: &Branch, related: &[usize]) -> Attempt<Option<Polynomial>> {
        let facts = &case.state.facts;
        for atom in related.iter().flat_map(|&number| facts.0[number].atoms()) {
            if let Atom::Quotient(dividend, divisor) = &self.algebra.atoms()[atom as usize]
                && divisor.as_constant().is_some()
                && !facts.show(dividend)
                && !facts.show(&dividend.scaled(-1)?)
            {
                return Ok(Some(dividend.clone()));
            }
        }
        Ok(None)
    }

    /// The equations that these steps have rewritten by, each as two facts.
    fn equations(&mut self, steps: &[Step]) -> Attempt<Vec<Polynomial>> {
        let mut facts = Vec::new();
        for step in steps {
            if let Step::Rewrite(parameter, value) = step {
                let difference = self.algebra.parameter(*parameter).minus(value)?;
                facts.extend([difference.scaled(-1)?, difference]);
            }
        }
        Ok(facts)
    }
}
