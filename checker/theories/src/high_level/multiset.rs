//! Multiset expressions: what arcs and markings carry.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::Algebra;
use super::algebra::Scope;
use crate::term::{Sort, Term, Value};
use pomcert_kernel::Problem;
use pomcert_kernel::text::continues_name;

pub const MAX_NESTING: usize = 32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Multiset {
    One(Term),
    /// Each value of a finite sort, once.
    All(Sort),
    Times(u32, Box<Multiset>),
    /// The tuples with a component from each factor.
    Product(Vec<Multiset>),
    /// From nothing, left to right.
    Sum(Vec<(Sign, Multiset)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sign {
    Plus,
    Minus,
}

/// Values with their counts, in the order that the expression gives them.
pub type Tokens = Vec<(Value, u32)>;

impl Multiset {
    pub const EMPTY: Self = Self::Sum(Vec::new());

    /// A sum, or its only summand.
    pub fn sum(mut summands: Vec<(Sign, Self)>) -> Self {
        match summands.as_slice() {
            [(Sign::Plus, _)] => summands.remove(0).1,
            _ => Self::Sum(summands),
        }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::One(term) => vec![term],
            Self::All(_) => Vec::new(),
            Self::Times(_, inner) => inner.terms(),
            Self::Product(factors) => factors.iter().flat_map(Self::terms).collect(),
            Self::Sum(summands) => summands.iter().flat_map(|(_, part)| part.terms()).collect(),
        }
    }

    /// Checks the sorts and returns the number of tokens, which no binding changes.
    pub fn check(&self, sort: &Sort, scope: &Scope) -> Result<u32, Problem> {
        self.check_within(sort, scope, MAX_NESTING)
    }

    fn check_within(&self, sort: &Sort, scope: &Scope, room: usize) -> Result<u32, Problem> {
        ensure!(room > 0, "a multiset nests more than {MAX_NESTING} deep");
        let size = |part: &Self, sort: &Sort| part.check_within(sort, scope, room - 1);
        let too_many = || Problem::from(format!("a multiset has more than {} tokens", u32::MAX));
        match self {
            Self::One(term) => term.check(sort, scope).map(|()| 1),
            Self::All(written) => {
                let expanded = scope.algebra.expand(written)?;
                ensure!(
                    expanded.agrees(sort),
                    "`{self}` has sort {expanded}, but {sort} is needed"
                );
                let size = scope.algebra.cardinality(&expanded);
                let size = size.ok_or_else(|| format!("`{self}`: the sort is not finite"))?;
                u32::try_from(size).map_err(|_| too_many())
            }
            Self::Times(count, inner) => {
                size(inner, sort)?.checked_mul(*count).ok_or_else(too_many)
            }
            Self::Product(factors) => match sort {
                Sort::Tuple(sorts) if sorts.len() == factors.len() => {
                    factors.iter().zip(sorts).try_fold(1, |n, (factor, sort)| {
                        size(factor, sort)?.checked_mul(n).ok_or_else(too_many)
                    })
                }
                _ => {
                    Err(format!("a product of {} factors is not of sort {sort}", factors.len())
                        .into())
                }
            },
            Self::Sum(summands) => summands.iter().try_fold(0u32, |n, (sign, part)| match sign {
                Sign::Plus => n.checked_add(size(part, sort)?).ok_or_else(too_many),
                Sign::Minus => {
                    n.checked_sub(size(part, sort)?).ok_or_else(|| negative(part).into())
                }
            }),
        }
    }

    /// The terms that always give a token, each with the position of its first one. Positions are
    /// known only as far as the expression is a plain sum of terms.
    pub fn plain_terms(&self) -> Vec<(u32, &Term)> {
        let mut found = Vec::new();
        self.collect_plain(0, 1, &mut found);
        found
    }

    /// Returns the position after `copies` times this expression, if all of it is plain.
    fn collect_plain<'a>(
        &'a self,
        at: u32,
        copies: u32,
        found: &mut Vec<(u32, &'a Term)>,
    ) -> Option<u32> {
        match self {
            Self::One(term) => {
                found.push((at, term));
                at.checked_add(copies)
            }
            Self::Times(0, _) => Some(at),
            Self::Times(count, inner) => {
                inner.collect_plain(at, copies.checked_mul(*count)?, found)
            }
            Self::Sum(parts) if parts.iter().all(|(sign, _)| *sign == Sign::Plus) => {
                parts.iter().try_fold(at, |at, (_, part)| part.collect_plain(at, copies, found))
            }
            _ => None,
        }
    }
}

fn negative(subtrahend: &Multiset) -> String {
    format!("negative difference: `{subtrahend}` is not part of what it is taken from")
}

impl Algebra {
    /// The tokens of a checked expression when the named variables have these values.
    pub fn tokens(&self, of: &Multiset, names: &[String], at: &[Value]) -> Result<Tokens, Problem> {
        let tokens_of = |part| self.tokens(part, names, at);
        let tokens = match of {
            Multiset::One(term) => vec![(self.evaluate(term, names, at)?, 1)],
            Multiset::All(sort) => {
                self.values(&self.expand(sort)?)?.into_iter().map(|value| (value, 1)).collect()
            }
            Multiset::Times(0, _) => Vec::new(),
            Multiset::Times(count, inner) => {
                let mut tokens = tokens_of(inner)?;
                tokens.iter_mut().for_each(|(_, n)| *n = n.saturating_mul(*count));
                tokens
            }
            Multiset::Product(factors) => {
                self.product(&factors.iter().map(tokens_of).collect::<Result<Vec<_>, _>>()?)?
            }
            Multiset::Sum(summands) => {
                let mut tokens = Vec::new();
                for (sign, part) in summands {
                    if *sign == Sign::Plus {
                        tokens.extend(tokens_of(part)?);
                        continue;
                    }
                    self.work.spend(tokens.len())?;
                    ensure!(remove(&mut tokens, tokens_of(part)?), "{}", negative(part));
                }
                tokens
            }
        };
        self.work.spend(1 + tokens.len())?;
        Ok(tokens)
    }

    /// All tuples, with the last component changing fastest.
    pub(super) fn product(&self, factors: &[Tokens]) -> Result<Tokens, Problem> {
        let size = factors.iter().fold(1usize, |size, factor| size.saturating_mul(factor.len()));
        self.work.spend(size.saturating_mul(4 * factors.len()))?;
        let tuple = |mut rank: usize| {
            let (mut components, mut count) = (Vec::new(), 1u32);
            for factor in factors.iter().rev() {
                let (value, n) = &factor[rank % factor.len()];
                components.push(value.clone());
                (rank, count) = (rank / factor.len(), count.saturating_mul(*n));
            }
            (Value::Tuple(components.into_iter().rev().collect()), count)
        };
        Ok((0..size).map(tuple).collect())
    }
}

/// Takes the first occurrences away, and says whether there were enough.
fn remove(tokens: &mut Tokens, unwanted: Tokens) -> bool {
    let mut owed = BTreeMap::<Value, u32>::new();
    for (value, count) in unwanted {
        let total = owed.entry(value).or_default();
        *total = total.saturating_add(count);
    }
    tokens.retain_mut(|(value, count)| {
        if let Some(owed) = owed.get_mut(value) {
            let paid = (*owed).min(*count);
            (*owed, *count) = (*owed - paid, *count - paid);
        }
        *count > 0
    });
    owed.values().all(|&owed| owed == 0)
}

/// As `.hlnet` writes it.
impl fmt::Display for Multiset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |part: &Self| match part {
            Self::Sum(summands) if !summands.is_empty() => format!("[{part}]"),
            _ => part.to_string(),
        };
        match self {
            Self::One(term) => match term.to_string() {
                text if matches!(
                    text.split(|c| !continues_name(c)).next(),
                    Some("all" | "empty")
                ) =>
                {
                    write!(f, "({text})")
                }
                text => f.write_str(&text),
            },
            Self::All(sort) => write!(f, "all {sort}"),
            Self::Times(count, inner) => write!(f, "{count}'{}", operand(inner)),
            Self::Product(factors) => write!(
                f,
                "[{}]",
                factors.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
            ),
            Self::Sum(summands) => {
                let rest = match summands.split_first() {
                    Some(((Sign::Plus, first), rest)) => {
                        f.write_str(&operand(first)).map(|()| rest)
                    }
                    _ => f.write_str("empty").map(|()| summands.as_slice()),
                }?;
                rest.iter().try_for_each(|(sign, part)| {
                    write!(
                        f,
                        " {} {}",
                        if *sign == Sign::Plus { "++" } else { "--" },
                        operand(part)
                    )
                })
            }
        }
    }
}
