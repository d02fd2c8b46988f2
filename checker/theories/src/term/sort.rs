//! Sorts, and the sort of a term.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{MAX_DEPTH, Operator, Term, Value, print};
use pomcert_kernel::Problem;
use pomcert_kernel::text::{abridge, quote};

/// The most tuples and components in one sort, which bounds the size of its values.
pub const MAX_SORT_SIZE: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sort {
    Bool,
    Int,
    /// Both ends included.
    Range(i64, i64),
    /// A declared sort. Once abbreviations are expanded, an enumeration.
    Declared(String),
    Tuple(Vec<Sort>),
    Name,
    System,
    Mor,
    Rule,
    #[serde(skip)]
    Array,
}

/// The sorts of the names and function symbols that a term may use.
pub trait Signature {
    fn variable(&self, name: &str) -> Option<Sort>;
    /// The sort of the result, or why the function does not take such arguments.
    fn function(&self, name: &str, arguments: &[Sort]) -> Result<Sort, Problem>;
}

impl Sort {
    /// The sort that a bare word stands for without a declaration.
    pub fn built_in(word: &str) -> Option<Self> {
        let sorts = [Self::Bool, Self::Int, Self::Name, Self::System, Self::Mor, Self::Rule];
        sorts.into_iter().find(|sort| sort.to_string() == word)
    }

    /// Whether a value of an agreeing sort is within this one's bounds.
    pub fn admits(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Range(low, high), Value::Int(value)) => (low..=high).contains(&value),
            (Self::Tuple(sorts), Value::Tuple(values)) => {
                sorts.iter().zip(values.iter()).all(|(sort, value)| sort.admits(value))
            }
            _ => true,
        }
    }

    /// Whether the sorts are the same but for the bounds of integers.
    pub fn agrees(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int | Self::Range(..), Self::Int | Self::Range(..)) => true,
            (Self::Tuple(these), Self::Tuple(those)) => Self::all_agree(these, those),
            _ => self == other,
        }
    }

    pub fn all_agree(these: &[Self], those: &[Self]) -> bool {
        these.len() == those.len() && these.iter().zip(those).all(|(a, b)| a.agrees(b))
    }

    fn size(&self) -> usize {
        match self {
            Self::Tuple(sorts) => 1 + sorts.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }

    /// The product of the sorts, if there are at least two and it is within the limit.
    pub fn tuple(sorts: impl Iterator<Item = Result<Self, Problem>>) -> Result<Self, Problem> {
        let sorts: Vec<_> = sorts.take(MAX_SORT_SIZE).collect::<Result<_, _>>()?;
        if sorts.len() < 2 {
            return Err("a tuple needs at least two components".into());
        }
        let tuple = Self::Tuple(sorts);
        if tuple.size() > MAX_SORT_SIZE {
            return Err(format!("a tuple is larger than the limit of {MAX_SORT_SIZE} parts").into());
        }
        Ok(tuple)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Range(low, high) => write!(f, "{low}..{high}"),
            Self::Declared(name) if Self::built_in(name).is_some() => write!(f, "\"{name}\""),
            Self::Declared(name) => f.write_str(&quote(name)),
            Self::Tuple(sorts) => print::list(f, sorts),
            built_in => write!(f, "{built_in:?}"),
        }
    }
}

impl Term {
    /// The sort of the term, or what is wrong with it.
    pub fn sort(&self, signature: &dyn Signature) -> Result<Sort, Problem> {
        Sorter { signature, room: MAX_DEPTH }.sort(self)
    }

    /// Requires that the term's sort agrees with the given one.
    pub fn check(&self, wanted: &Sort, signature: &dyn Signature) -> Result<(), Problem> {
        Sorter { signature, room: MAX_DEPTH }.check(self, wanted)
    }

    fn excerpt(&self) -> String {
        abridge(&self.to_string(), 60)
    }
}

#[derive(Clone, Copy)]
struct Sorter<'a> {
    signature: &'a dyn Signature,
    /// How much deeper the term may nest.
    room: usize,
}

impl Sorter<'_> {
    fn check(self, term: &Term, wanted: &Sort) -> Result<(), Problem> {
        match self.sort(term)? {
            sort if sort.agrees(wanted) => Ok(()),
            sort => {
                Err(format!("`{}` has sort {sort}, but {wanted} is needed", term.excerpt()).into())
            }
        }
    }

    fn sort(mut self, term: &Term) -> Result<Sort, Problem> {
        let too_deep = || format!("a term nests more than {MAX_DEPTH} deep");
        self.room = self.room.checked_sub(1).ok_or_else(too_deep)?;
        match term {
            Term::Bool(_) => Ok(Sort::Bool),
            Term::Int(_) => Ok(Sort::Int),
            Term::Name(name) => super::require_short_name(name).map(|()| Sort::Name),
            Term::Var(name) => self
                .signature
                .variable(name)
                .ok_or_else(|| format!("`{term}` is not declared").into()),
            Term::Tuple(terms) => Sort::tuple(terms.iter().map(|term| self.sort(term))),
            Term::Project(tuple, index) => match self.sort(tuple)? {
                Sort::Tuple(mut sorts) if (1..=sorts.len()).contains(&(*index as usize)) => {
                    Ok(sorts.swap_remove(*index as usize - 1))
                }
                sort => {
                    Err(format!("`{}`: sort {sort} has no such component", term.excerpt()).into())
                }
            },
            Term::If(condition, then, otherwise) => {
                self.check(condition, &Sort::Bool)?;
                let sort = self.sort(then)?;
                self.check(otherwise, &sort).map(|()| sort)
            }
            Term::Not(operand) => self.check(operand, &Sort::Bool).map(|()| Sort::Bool),
            Term::Neg(operand) => self.check(operand, &Sort::Int).map(|()| Sort::Int),
            Term::Binary(operator, left, right) => self.binary(*operator, left, right),
            Term::Element(array, index) => {
                self.check(array, &Sort::Array)?;
                self.check(index, &Sort::Int).map(|()| Sort::Int)
            }
            Term::Update(array, index, value) => {
                self.check(array, &Sort::Array)?;
                self.check(index, &Sort::Int)?;
                self.check(value, &Sort::Int).map(|()| Sort::Array)
            }
            Term::Call(_, arguments) if arguments.len() > MAX_SORT_SIZE => {
                Err(format!("a call has more than {MAX_SORT_SIZE} arguments").into())
            }
            Term::Call(function, arguments) => {
                let sorts = arguments.iter().map(|argument| self.sort(argument));
                self.signature.function(function, &sorts.collect::<Result<Vec<_>, _>>()?)
            }
        }
    }

    fn binary(self, operator: Operator, left: &Term, right: &Term) -> Result<Sort, Problem> {
        if !operator.is_comparison() {
            let logical = matches!(operator, Operator::And | Operator::Or);
            let sort = if logical { Sort::Bool } else { Sort::Int };
            return self.check(left, &sort).and_then(|()| self.check(right, &sort)).map(|()| sort);
        }
        let sort = self.sort(left)?;
        if sort == Sort::Array {
            return Err(format!("`{}` is an array; compare its elements", left.excerpt()).into());
        }
        let ordered = matches!(sort, Sort::Int | Sort::Range(..) | Sort::Declared(_));
        if !ordered && !matches!(operator, Operator::Eq | Operator::Ne) {
            return Err(format!("`{}` has sort {sort}, which has no order", left.excerpt()).into());
        }
        self.check(right, &sort).map(|()| Sort::Bool)
    }
}
