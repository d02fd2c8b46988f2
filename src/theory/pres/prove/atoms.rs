//! Questions about the atoms of polynomials that only the search asks.

use std::collections::BTreeSet;

use pomcert_theories::pres::algebra::{Algebra, Atom};
use pomcert_theories::pres::polynomial::Polynomial;

pub trait Atoms {
    /// Whether it depends on the index, as an array does that is not the same everywhere.
    fn is_open(&self, p: &Polynomial) -> bool;
    /// The numbers of their integer and array parameters.
    fn parameters<'p>(&self, all: impl IntoIterator<Item = &'p Polynomial>) -> BTreeSet<u32>;
    /// The condition of an outer conditional atom, or in turn one inside that condition.
    fn condition_in(&self, p: &Polynomial) -> Option<Polynomial>;
    /// Its summands, but the constant, in groups that share no parameter.
    fn unrelated_parts(&self, p: &Polynomial) -> Vec<Polynomial>;
}

impl Atoms for Algebra {
    fn is_open(&self, p: &Polynomial) -> bool {
        self.support([p]).iter().any(|&atom| self.atoms()[atom as usize] == Atom::Index)
    }

    fn parameters<'p>(&self, all: impl IntoIterator<Item = &'p Polynomial>) -> BTreeSet<u32> {
        let number = |atom: u32| match self.atoms()[atom as usize] {
            Atom::Parameter(number) | Atom::Element(number, _) => Some(number),
            _ => None,
        };
        self.support(all).into_iter().filter_map(number).collect()
    }

    fn condition_in(&self, p: &Polynomial) -> Option<Polynomial> {
        let mut found = None;
        loop {
            let mut atoms = self.support([found.unwrap_or(p)]).into_iter().rev();
            let inner = atoms.find_map(|atom| match &self.atoms()[atom as usize] {
                Atom::When(condition, _) => Some(condition),
                _ => None,
            });
            if inner.is_none() {
                return found.cloned();
            }
            found = inner;
        }
    }

    fn unrelated_parts(&self, p: &Polynomial) -> Vec<Polynomial> {
        let mut parts: Vec<(BTreeSet<u32>, Polynomial)> = Vec::new();
        for summand in p.parts().1 {
            let mut part = Polynomial(vec![summand.clone()]);
            let mut own = self.parameters([&part]);
            while let Some(at) = parts.iter().position(|(theirs, _)| !theirs.is_disjoint(&own)) {
                let (theirs, other) = parts.swap_remove(at);
                own.extend(theirs);
                part.0.extend(other.0);
            }
            part.0.sort();
            parts.push((own, part));
        }
        parts.into_iter().map(|(_, part)| part).collect()
    }
}
