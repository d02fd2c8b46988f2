//! The normal form of terms: polynomials over [`Atom`]s. Equal atoms have one number, so equality
//! is structural. An array is the polynomial for its value at [`Atom::Index`].

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::polynomial::{Polynomial, exact};
use crate::term::divide;
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;

/// The work that one proof may take, in summands and factors handled.
pub const MAX_WORK: usize = 1 << 27;

/// Its arguments mention only atoms with smaller numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Atom {
    Parameter(u32),
    Quotient(Polynomial, Polynomial),
    Call(String, Vec<Polynomial>),
    /// The second polynomial if the first is at least 0, and else 0.
    When(Polynomial, Polynomial),
    /// The index at which arrays are looked at.
    Index,
    /// The value of an array parameter at an index.
    Element(u32, Polynomial),
}

impl Atom {
    pub fn arguments(&self) -> Vec<&Polynomial> {
        match self {
            Self::Parameter(_) | Self::Index => Vec::new(),
            Self::Element(_, index) => vec![index],
            Self::Quotient(a, b) | Self::When(a, b) => vec![a, b],
            Self::Call(_, arguments) => arguments.iter().collect(),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.arguments().into_iter().map(Polynomial::size).sum::<usize>()
    }
}

/// What each atom stands for.
pub type Images = BTreeMap<u32, Polynomial>;
/// New values of parameters; the others stay as they are. The array parameter of a number becomes
/// that array, and the integer parameter its value at 0.
pub type Substitution = BTreeMap<u32, Polynomial>;
/// What to put for an atom whose arguments have been replaced, if anything.
pub type Rule<'r> = &'r dyn Fn(&mut Algebra, &Atom) -> Result<Option<Polynomial>, Rejection>;

/// The table of atoms, and a meter of the work done with it.
pub struct Algebra {
    atoms: Vec<Atom>,
    numbers: HashMap<Atom, u32>,
    work: Meter,
}

impl Default for Algebra {
    fn default() -> Self {
        let work = Meter::new(MAX_WORK as u64, "checking the proof");
        Self { atoms: Vec::new(), numbers: HashMap::new(), work }
    }
}

impl Algebra {
    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    pub fn work(&self) -> usize {
        self.work.spent() as usize
    }

    pub fn charge(&mut self, work: usize) -> Result<(), Rejection> {
        self.work.spend(work)
    }

    fn intern(&mut self, atom: Atom) -> Polynomial {
        let number = self.numbers.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() as u32 - 1
        });
        Polynomial::atom(*number)
    }

    pub fn parameter(&mut self, number: u32) -> Polynomial {
        self.intern(Atom::Parameter(number))
    }

    pub fn index(&mut self) -> Polynomial {
        self.intern(Atom::Index)
    }

    /// The array parameter of this number.
    pub fn array(&mut self, number: u32) -> Polynomial {
        let index = self.index();
        self.intern(Atom::Element(number, index))
    }

    /// `a` where `p >= 0`, and `b` elsewhere. Of `p` and its complement, the one whose constant is
    /// not negative is used, so that swapping the cases of a branch changes nothing.
    pub fn choice(
        &mut self,
        p: &Polynomial,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Result<Polynomial, Rejection> {
        self.charge(p.size() + a.size() + b.size())?;
        let p = p.tightened();
        let (p, a, b) = if p.parts().0 < 0 { (p.complement()?, b, a) } else { (p, a, b) };
        if a == b || p.as_constant().is_some() {
            return Ok(a.clone());
        }
        b.add_scaled(1, &self.intern(Atom::When(p, a.minus(b)?)))
    }

    /// The value of an array at an index.
    pub fn at(&mut self, array: &Polynomial, index: &Polynomial) -> Result<Polynomial, Rejection> {
        let mut value = array.clone();
        if self.numbers.contains_key(&Atom::Index) {
            let rule: Rule = &|_, atom| Ok((*atom == Atom::Index).then(|| index.clone()));
            self.replace(vec![&mut value], rule)?;
        }
        Ok(value)
    }

    /// The array with a new value at an index.
    pub fn update(
        &mut self,
        array: &Polynomial,
        index: &Polynomial,
        value: &Polynomial,
    ) -> Result<Polynomial, Rejection> {
        let offset = self.index().minus(index)?;
        let from_there = self.choice(&offset.scaled(-1)?, value, array)?;
        self.choice(&offset, &from_there, array)
    }

    pub fn call(
        &mut self,
        function: &str,
        arguments: Vec<Polynomial>,
    ) -> Result<Polynomial, Rejection> {
        self.charge(function.len())?;
        Ok(self.intern(Atom::Call(function.to_owned(), arguments)))
    }

    pub fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Rejection> {
        self.charge(a.size().saturating_mul(b.size()))?;
        a.times(b)
    }

    /// Truncating division, with `x / 0 = 0`.
    pub fn quotient(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Rejection> {
        let divides = |divisor| a.0.iter().all(|(_, c)| c.wrapping_rem(divisor) == 0);
        Ok(match (a.as_constant(), b.as_constant()) {
            (Some(0), _) | (_, Some(0)) => Polynomial::default(),
            (Some(x), Some(y)) => Polynomial::constant(exact(divide(x, y))?),
            (_, Some(y)) if divides(y) => {
                let divided = a.0.iter().map(|(m, c)| Ok((m.clone(), exact(divide(*c, y))?)));
                Polynomial(divided.collect::<Result<_, Rejection>>()?)
            }
            _ => self.intern(Atom::Quotient(a.clone(), b.clone())),
        })
    }

    /// `a - b * (a / b)`, which is also right for `a % 0 = a`.
    pub fn remainder(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Rejection> {
        let quotient = self.quotient(a, b)?;
        a.minus(&self.product(b, &quotient)?)
    }

    /// The normal form of a polynomial, normal or not, with each atom replaced by its image.
    pub fn instantiate(
        &mut self,
        p: &Polynomial,
        images: &Images,
    ) -> Result<Polynomial, Rejection> {
        let mut summands = Vec::new();
        for (monomial, coefficient) in &p.0 {
            self.charge(1)?;
            let mut product = Polynomial::constant(*coefficient);
            for atom in monomial {
                let Some(image) = images.get(atom) else {
                    reject!("index", "atom {atom} is not defined before its use");
                };
                product = self.product(&product, image)?;
            }
            summands.extend(product.0);
        }
        Polynomial::sum(summands)
    }

    /// The images of a certificate's atoms in this table.
    pub fn import(&mut self, atoms: &[Atom]) -> Result<Images, Rejection> {
        let mut images = Images::new();
        for (atom, number) in atoms.iter().zip(0..) {
            let image = self.rebuild(atom, &images, &|_, _| Ok(None))?;
            images.insert(number, image);
        }
        Ok(images)
    }

    /// Replaces parameters all at once, also inside atoms.
    pub fn substitute(
        &mut self,
        polynomials: Vec<&mut Polynomial>,
        substitution: &Substitution,
    ) -> Result<(), Rejection> {
        self.replace(polynomials, &|algebra, atom| {
            let (number, index) = match atom {
                Atom::Parameter(number) => (number, &Polynomial::default()),
                Atom::Element(number, index) => (number, index),
                _ => return Ok(None),
            };
            substitution.get(number).map(|value| algebra.at(value, index)).transpose()
        })
    }

    /// Replaces atoms by the rule, from the inside out, and normalises.
    pub fn replace(
        &mut self,
        mut polynomials: Vec<&mut Polynomial>,
        rule: Rule,
    ) -> Result<(), Rejection> {
        let mut images = Images::new();
        for number in self.support(polynomials.iter().map(|p| &**p)) {
            let atom = self.atoms[number as usize].clone();
            let image = self.rebuild(&atom, &images, rule)?;
            self.charge(image.size())?;
            images.insert(number, image);
        }
        for polynomial in &mut polynomials {
            **polynomial = self.instantiate(polynomial, &images)?;
        }
        Ok(())
    }

    /// The atoms of the polynomials and, in turn, of those atoms' arguments.
    pub fn support<'p>(
        &self,
        polynomials: impl IntoIterator<Item = &'p Polynomial>,
    ) -> BTreeSet<u32> {
        let mut pending: Vec<u32> = polynomials.into_iter().flat_map(Polynomial::atoms).collect();
        let mut found = BTreeSet::new();
        while let Some(number) = pending.pop() {
            if found.insert(number) {
                let arguments = self.atoms[number as usize].arguments();
                pending.extend(arguments.into_iter().flat_map(Polynomial::atoms));
            }
        }
        found
    }

    fn rebuild(
        &mut self,
        old: &Atom,
        images: &Images,
        rule: Rule,
    ) -> Result<Polynomial, Rejection> {
        self.charge(1 + old.arguments().len())?;
        let mut new = |p: &Polynomial| self.instantiate(p, images);
        let atom = match old {
            Atom::Parameter(_) | Atom::Index => old.clone(),
            Atom::Element(number, index) => Atom::Element(*number, new(index)?),
            Atom::Quotient(a, b) => Atom::Quotient(new(a)?, new(b)?),
            Atom::When(p, a) => Atom::When(new(p)?, new(a)?),
            Atom::Call(f, terms) => {
                Atom::Call(f.clone(), terms.iter().map(new).collect::<Result<_, _>>()?)
            }
        };
        match (rule(self, &atom)?, atom) {
            (Some(image), _) => Ok(image),
            (_, Atom::Quotient(a, b)) => self.quotient(&a, &b),
            (_, Atom::When(p, a)) => self.choice(&p, &a, &Polynomial::default()),
            (_, Atom::Call(function, arguments)) => self.call(&function, arguments),
            (_, atom) => Ok(self.intern(atom)),
        }
    }
}
