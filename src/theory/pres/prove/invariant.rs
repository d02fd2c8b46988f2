//! From the states seen at a pair of cut-points to one state that has them all as instances.
//!
//! Each token starts as a parameter of its own. Equations that hold in all the states replace
//! parameters by polynomials in the others, and the candidate facts that hold in all are kept.

use std::collections::BTreeSet;

use pomcert_theories::pres::Step;
use pomcert_theories::pres::algebra::{Atom, Substitution};
use pomcert_theories::pres::polynomial::{Monomial, Polynomial};
use pomcert_theories::pres::symbolic::{Facts, State};

use super::atoms::Atoms;
use super::branch::Branch;
use super::{Attempt, Explorer, LEFT, Mode, relations};

/// Products of two tokens are tried up to this many independent tokens.
const MAX_FACTORS: usize = 12;
const MAX_FEATURES: usize = 120;
const MAX_CANDIDATES: usize = 400;

#[derive(Clone)]
pub struct Invariant {
    pub state: State,
    /// The marking with a parameter for each token, and those parameters in order.
    generic: State,
    parameters: Vec<u32>,
    seen: Vec<State>,
    /// Monomials that a token may be made of: what the loops compute, or was computed before.
    features: BTreeSet<Monomial>,
    /// Facts over the parameters that hold in all states seen.
    candidates: Vec<Polynomial>,
}

impl Invariant {
    /// The values of the parameters in a state with the same places.
    fn values_in(&self, state: &State) -> Substitution {
        self.parameters.iter().copied().zip(state.tokens().cloned()).collect()
    }
}

impl Explorer<'_> {
    /// The invariant of a single state.
    pub(super) fn invariant(&mut self, state: &State) -> Attempt<Invariant> {
        let (mut generic, mut parameters) = (State::default(), Vec::new());
        for (side, marking) in state.markings.iter().enumerate() {
            for &place in marking.keys() {
                generic.markings[side].insert(place, self.token_parameter(side, place));
                parameters.push(self.parameter_of(side, place));
            }
        }
        let rewrites = std::mem::replace(&mut self.rewrites, false);
        let next = self.next_terms(&generic);
        self.rewrites = rewrites;
        let (mut terms, mut conditions) = next?;
        terms.extend(self.over_tokens(state.tokens(), state, &generic)?);
        conditions.extend(self.over_tokens(state.facts.0.iter(), state, &generic)?);
        let monomials = terms.iter().chain(&conditions).flat_map(|p| &p.0);
        let is_closed = |p: &Polynomial| !self.algebra.is_open(p);
        let monomials = monomials.filter(|&summand| is_closed(&Polynomial(vec![summand.clone()])));
        let features = monomials.map(|(monomial, _)| monomial.clone()).collect();
        let mut candidates = BTreeSet::new();
        for p in generic.tokens().chain(&conditions).filter(|p| is_closed(p)) {
            candidates.extend([p.shifted(-1)?, p.clone(), p.shifted(1)?]);
        }
        let mut candidates = Vec::from_iter(candidates);
        candidates.sort_by_key(Polynomial::size);
        candidates.truncate(MAX_CANDIDATES);
        let (state, seen) = (state.clone(), Vec::new());
        let mut invariant = Invariant { state, generic, parameters, seen, features, candidates };
        let first = invariant.state.clone();
        self.widen(&mut invariant, first).map(|()| invariant)
    }

    /// The parameter that an atom is, as an integer or as a whole array.
    fn whole_parameter(&self, atom: u32) -> Option<u32> {
        let is_index = |p: &Polynomial| match &p.0[..] {
            [(monomial, 1)] => {
                matches!(monomial[..], [i] if self.algebra.atoms()[i as usize] == Atom::Index)
            }
            _ => false,
        };
        match &self.algebra.atoms()[atom as usize] {
            Atom::Parameter(number) => Some(*number),
            Atom::Element(number, index) if is_index(index) => Some(*number),
            _ => None,
        }
    }

    /// What the next steps from a state of parameters compute, and the conditions that they meet.
    fn next_terms(&mut self, generic: &State) -> Attempt<(Vec<Polynomial>, Vec<Polynomial>)> {
        let (mut terms, mut conditions) = (Vec::new(), Vec::new());
        if self.mode == Mode::Interleaving {
            for number in self.nets[LEFT].ready(&generic.markings[LEFT]) {
                let cases = self.decided(Branch::new(generic.clone()), LEFT, &[number])?;
                conditions.extend(cases.into_iter().flat_map(|case| case.state.facts.0));
            }
            return Ok((terms, conditions));
        }
        for (side, test) in self.loops(generic) {
            for Branch { state, .. } in self.pass(Branch::new(generic.clone()), side, test)? {
                terms.extend(state.markings[side].values().cloned());
                conditions.extend(state.facts.0);
            }
        }
        Ok((terms, conditions))
    }

    /// Those of the polynomials that can be written over the tokens of the state.
    fn over_tokens<'p>(
        &mut self,
        polynomials: impl Iterator<Item = &'p Polynomial>,
        state: &State,
        generic: &State,
    ) -> Attempt<Vec<Polynomial>> {
        let mut inverse = Substitution::new();
        for (token, name) in state.tokens().zip(generic.tokens()) {
            if let (constant, [(monomial, sign @ (1 | -1))]) = token.parts()
                && let [atom] = monomial[..]
                && let Some(parameter) = self.whole_parameter(atom)
            {
                let value = name.minus(&Polynomial::constant(constant))?.scaled(*sign)?;
                inverse.entry(parameter).or_insert(value);
            }
        }
        let known = |atom: &u32| match self.algebra.atoms()[*atom as usize] {
            Atom::Parameter(parameter) | Atom::Element(parameter, _) => {
                inverse.contains_key(&parameter)
            }
            _ => true,
        };
        let is_expressible = |p: &&Polynomial| self.algebra.support([*p]).iter().all(known);
        let mut found: Vec<_> = polynomials.filter(is_expressible).cloned().collect();
        self.algebra.substitute(found.iter_mut().collect(), &inverse)?;
        Ok(found)
    }

    /// Weakens the invariant until the state is an instance of it.
    pub(super) fn widen(&mut self, invariant: &mut Invariant, state: State) -> Attempt<()> {
        let mut instances = invariant.candidates.clone();
        self.algebra.substitute(instances.iter_mut().collect(), &invariant.values_in(&state))?;
        let (mut scratch, mut refused) = (Branch::new(state.clone()), BTreeSet::new());
        for (candidate, instance) in
            std::mem::take(&mut invariant.candidates).into_iter().zip(instances)
        {
            if !refused.contains(&instance) && self.establish(&mut scratch, &instance)? {
                invariant.candidates.push(candidate);
            } else {
                refused.insert(instance);
            }
        }
        invariant.seen.push(state);
        invariant.state =
            State { facts: Facts(invariant.candidates.clone()), ..invariant.generic.clone() };
        let mut features =
            Vec::from_iter(invariant.features.iter().map(|m| Polynomial(vec![(m.clone(), 1)])));
        for nonlinear in [false, true] {
            loop {
                let columns = self.columns(invariant, nonlinear.then_some(&features));
                self.spend(
                    columns.len().pow(3) / 32
                        + invariant.seen.iter().map(State::size).sum::<usize>(),
                )?;
                let definitions = self.definitions(invariant, &columns);
                if definitions.is_empty() {
                    break;
                }
                invariant.state.substitute(&definitions, &mut self.algebra)?;
                self.algebra.substitute(features.iter_mut().collect(), &definitions)?;
            }
        }
        let mut candidates = std::mem::take(&mut invariant.state.facts.0);
        candidates.sort_by_key(|fact| (fact.size(), fact.parts().0));
        for fact in &candidates {
            if !invariant.state.facts.show(fact) {
                invariant.state.facts.assume(fact);
            }
        }
        Ok(())
    }

    /// The constant and the tokens that are still parameters; with features, also those and the
    /// products of two such tokens.
    fn columns(&self, invariant: &Invariant, features: Option<&Vec<Polynomial>>) -> Vec<Monomial> {
        let tokens = invariant.state.tokens().zip(invariant.generic.tokens());
        let free: Vec<u32> = tokens.filter(|(a, b)| a == b).flat_map(|(p, _)| p.atoms()).collect();
        let mut columns: Vec<Monomial> = vec![Vec::new()];
        columns.extend(free.iter().map(|&atom| vec![atom]));
        if let Some(features) = features {
            let monomials =
                features.iter().flat_map(|p| &p.0).map(|(monomial, _)| monomial.clone());
            columns.extend(BTreeSet::from_iter(monomials).into_iter().take(MAX_FEATURES));
            for (index, &a) in free.iter().enumerate().filter(|_| free.len() <= MAX_FACTORS) {
                columns.extend(free[index..].iter().map(|&b| vec![a.min(b), a.max(b)]));
            }
        }
        let mut known = BTreeSet::new();
        columns.retain(|monomial| known.insert(monomial.clone()));
        columns
    }

    /// Values for some parameters in terms of others, which get none.
    fn definitions(&self, invariant: &Invariant, columns: &[Monomial]) -> Substitution {
        let (mut definitions, mut defined, mut used) =
            (Substitution::new(), BTreeSet::new(), BTreeSet::new());
        for relation in
            relations::among(columns, &invariant.parameters, &invariant.seen, &self.algebra)
        {
            for monomial in relation.monomials() {
                if let [atom] = monomial[..]
                    && let Some(parameter) = self.whole_parameter(atom)
                    && !used.contains(&parameter)
                    && !defined.contains(&parameter)
                    && let Some(value) = relation.solved_for(monomial)
                    && (self.algebra.is_open(&Polynomial::atom(atom))
                        || !self.algebra.is_open(&value))
                    && let support = self.algebra.parameters([&value])
                    && !support.contains(&parameter)
                    && support.is_disjoint(&defined)
                {
                    definitions.insert(parameter, value);
                    defined.insert(parameter);
                    used.extend(support);
                    break;
                }
            }
        }
        definitions
    }

    /// Ends the branch with `goto`, if its state is an instance of the node's invariant.
    pub(super) fn fold(
        &mut self,
        branch: &mut Branch,
        invariant: &Invariant,
        node: usize,
    ) -> Attempt<bool> {
        let mut values = invariant.values_in(&branch.state);
        let mut is_free =
            invariant.state.tokens().zip(invariant.generic.tokens()).map(|(a, b)| a == b);
        values.retain(|_, _| is_free.next() == Some(true));
        self.appeal(branch, &invariant.state, values, node)
    }

    /// Ends the branch with `goto`, if these values make the node's state its own.
    pub(super) fn appeal(
        &mut self,
        branch: &mut Branch,
        state: &State,
        values: Substitution,
        node: usize,
    ) -> Attempt<bool> {
        let (mut target, mut trial) = (state.clone(), branch.sibling());
        target.substitute(&values, &mut self.algebra)?;
        self.spend(target.size() + trial.state.size())?;
        for (here, there) in branch.state.tokens().zip(target.tokens()) {
            if !self.establish_equal(&mut trial, here, there)? {
                return Ok(false);
            }
        }
        for fact in &target.facts.0 {
            if !self.prove(&mut trial, fact)? {
                return Ok(false);
            }
        }
        branch.steps.extend(trial.steps);
        branch.steps.push(Step::Goto(node as u32, values.into_iter().collect()));
        Ok(true)
    }
}
