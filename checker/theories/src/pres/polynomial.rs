//! Polynomials with integer coefficients over numbered atoms.

use serde::{Deserialize, Serialize};

use pomcert_kernel::{Rejection, Rule};

const MAX_SUMMANDS: usize = 10_000;
const MAX_DEGREE: usize = 1_000;
/// The most factors that one multiplication may write before like terms are collected.
const MAX_PRODUCT: usize = 4_000_000;

/// A product of atoms. In normal form they are in rising order, with repeats for powers.
pub type Monomial = Vec<u32>;

/// In normal form the monomials rise strictly, so the constant is first, and no coefficient is 0.
/// One from a certificate need not be in normal form: see [`super::algebra::Algebra::instantiate`].
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Polynomial(pub Vec<(Monomial, i64)>);

/// The result of checked arithmetic.
pub fn exact(result: Option<i64>) -> Result<i64, Rejection> {
    result
        .ok_or_else(|| Rejection::new(Rule::LIMIT, "overflow: an integer does not fit in 64 bits"))
}

impl Polynomial {
    pub fn constant(value: i64) -> Self {
        Self(if value == 0 { Vec::new() } else { vec![(Vec::new(), value)] })
    }

    pub fn atom(atom: u32) -> Self {
        Self(vec![(vec![atom], 1)])
    }

    /// The normal form of a sum of monomials that are each in normal form.
    pub fn sum(mut summands: Vec<(Monomial, i64)>) -> Result<Self, Rejection> {
        summands.sort();
        let mut collected: Vec<(Monomial, i64)> = Vec::with_capacity(summands.len());
        for (monomial, coefficient) in summands {
            match collected.last_mut() {
                Some((last, sum)) if *last == monomial => {
                    *sum = exact(sum.checked_add(coefficient))?
                }
                _ => collected.push((monomial, coefficient)),
            }
        }
        collected.retain(|&(_, coefficient)| coefficient != 0);
        let fits = collected.len() <= MAX_SUMMANDS;
        require!(fits, Rule::LIMIT, "a polynomial has more than {MAX_SUMMANDS} summands");
        Ok(Self(collected))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The constant summand, and the others.
    pub fn parts(&self) -> (i64, &[(Monomial, i64)]) {
        match self.0.as_slice() {
            [(monomial, constant), rest @ ..] if monomial.is_empty() => (*constant, rest),
            all => (0, all),
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        let (constant, rest) = self.parts();
        rest.is_empty().then_some(constant)
    }

    /// Every occurrence of an atom.
    pub fn atoms(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|(monomial, _)| monomial).copied()
    }

    pub fn size(&self) -> usize {
        1 + self.0.iter().map(|(monomial, _)| 1 + monomial.len()).sum::<usize>()
    }

    /// `self + factor * other`.
    pub fn add_scaled(&self, factor: i64, other: &Self) -> Result<Self, Rejection> {
        let mut summands = self.0.clone();
        for (monomial, coefficient) in &other.0 {
            summands.push((monomial.clone(), exact(coefficient.checked_mul(factor))?));
        }
        Self::sum(summands)
    }

    pub fn scaled(&self, factor: i64) -> Result<Self, Rejection> {
        Self::default().add_scaled(factor, self)
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Rejection> {
        self.add_scaled(-1, other)
    }

    pub fn shifted(&self, amount: i64) -> Result<Self, Rejection> {
        self.add_scaled(1, &Self::constant(amount))
    }

    pub fn times(&self, other: &Self) -> Result<Self, Rejection> {
        let fits = self.size().saturating_mul(other.size()) <= MAX_PRODUCT;
        require!(fits, Rule::LIMIT, "a product of polynomials is too large");
        let mut summands = Vec::new();
        for (these, a) in &self.0 {
            for (those, b) in &other.0 {
                let mut monomial = [these.as_slice(), those].concat();
                require!(
                    monomial.len() <= MAX_DEGREE,
                    Rule::LIMIT,
                    "a degree is above {MAX_DEGREE}"
                );
                monomial.sort_unstable();
                summands.push((monomial, exact(a.checked_mul(*b))?));
            }
        }
        Self::sum(summands)
    }

    /// `-self - 1`, which is at least 0 exactly when `self` is not.
    pub fn complement(&self) -> Result<Self, Rejection> {
        Self::constant(-1).minus(self)
    }

    /// Divides by the common factor of the coefficients and rounds the constant down. Over the
    /// integers the result is at least 0 exactly when `self` is.
    pub fn tightened(&self) -> Self {
        let common = self.parts().1.iter().fold(0, |g, (_, c)| gcd(g, c.unsigned_abs()));
        let divisor = i64::try_from(common).unwrap_or(1).max(1);
        let divided = self.0.iter().map(|(monomial, c)| (monomial.clone(), c.div_euclid(divisor)));
        Self(divided.filter(|&(_, coefficient)| coefficient != 0).collect())
    }
}

pub fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
