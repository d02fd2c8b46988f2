//! The value of a term.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Array, Operator, Term, Value};
use pomcert_kernel::{Cause, Problem};

/// The values of the names and function symbols that a term may use.
pub trait Environment {
    fn variable(&self, name: &str) -> Option<Value>;
    fn call(&self, function: &str, arguments: &[Value]) -> Result<Value, Fault>;
}

/// Why a term has no value here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An integer does not fit in 64 bits. The term has a value, but it is not known.
    Overflow,
    /// A variable without a value, or a function symbol without a table.
    Undefined(String),
    /// The term would not pass [`Term::sort`].
    IllSorted,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overflow => f.write_str("overflow: an integer does not fit in 64 bits"),
            Self::Undefined(name) => write!(f, "{} has no value", super::identifier(name)),
            Self::IllSorted => f.write_str("a term is ill-sorted"),
        }
    }
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        let cause = match fault {
            Fault::Overflow => Cause::Overflow,
            Fault::Undefined(_) => Cause::Limit,
            Fault::IllSorted => Cause::Unfit,
        };
        Self::new(cause, fault.to_string())
    }
}

/// A total function: finitely many rows of arguments and result, and one result for the rest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Table<V> {
    pub rows: Vec<(Vec<V>, V)>,
    pub default: V,
}

impl<V: PartialEq> Table<V> {
    /// The result in the first row with these arguments, or else the default.
    pub fn get(&self, arguments: &[V]) -> &V {
        self.rows.iter().find(|row| row.0 == arguments).map_or(&self.default, |row| &row.1)
    }
}

/// Truncating division, with `x / 0 = 0`. `None` on overflow.
pub fn divide(x: i64, y: i64) -> Option<i64> {
    if y == 0 { Some(0) } else { x.checked_div(y) }
}

/// What [`divide`] leaves over, so `x % 0 = x`.
pub fn remainder(x: i64, y: i64) -> i64 {
    if y == 0 { x } else { x.wrapping_rem(y) }
}

impl Term {
    /// `and`, `or` and `if` evaluate only the operands that decide the result.
    pub fn evaluate(&self, environment: &dyn Environment) -> Result<Value, Fault> {
        let all = |terms: &[Self]| -> Result<Vec<_>, _> {
            terms.iter().map(|term| term.evaluate(environment)).collect()
        };
        Ok(match self {
            Self::Bool(value) => Value::Bool(*value),
            Self::Int(value) => Value::Int(*value),
            Self::Name(name) => Value::Name(name.as_str().into()),
            Self::Var(name) => {
                environment.variable(name).ok_or_else(|| Fault::Undefined(name.clone()))?
            }
            Self::Tuple(terms) => Value::Tuple(all(terms)?.into()),
            Self::Project(tuple, index) => {
                let Value::Tuple(values) = tuple.evaluate(environment)? else {
                    return Err(Fault::IllSorted);
                };
                values.get((*index as usize).wrapping_sub(1)).ok_or(Fault::IllSorted)?.clone()
            }
            Self::If(condition, then, otherwise) => {
                let branch = if condition.truth(environment)? { then } else { otherwise };
                branch.evaluate(environment)?
            }
            Self::Not(term) => Value::Bool(!term.truth(environment)?),
            Self::Neg(term) => integer(term.integer(environment)?.checked_neg())?,
            Self::Binary(operator, left, right) => operator.apply(left, right, environment)?,
            Self::Call(function, arguments) => environment.call(function, &all(arguments)?)?,
            Self::Element(array, index) => {
                Value::Int(array.array(environment)?.get(index.integer(environment)?))
            }
            Self::Update(array, index, value) => {
                let mut array = array.array(environment)?;
                array.set(index.integer(environment)?, value.integer(environment)?);
                Value::Array(array)
            }
        })
    }

    /// The value of a term of sort `Array`, or the array that has an integer's value everywhere.
    pub fn array(&self, environment: &dyn Environment) -> Result<Array, Fault> {
        match self.evaluate(environment)? {
            Value::Int(value) => Ok(value.into()),
            Value::Array(array) => Ok(array),
            _ => Err(Fault::IllSorted),
        }
    }

    /// The value of a term of sort `Bool`.
    pub fn truth(&self, environment: &dyn Environment) -> Result<bool, Fault> {
        match self.evaluate(environment)? {
            Value::Bool(value) => Ok(value),
            _ => Err(Fault::IllSorted),
        }
    }

    /// The value of a term of sort `Int`.
    pub fn integer(&self, environment: &dyn Environment) -> Result<i64, Fault> {
        match self.evaluate(environment)? {
            Value::Int(value) => Ok(value),
            _ => Err(Fault::IllSorted),
        }
    }
}

impl Operator {
    fn apply(self, left: &Term, right: &Term, at: &dyn Environment) -> Result<Value, Fault> {
        let order = || Ok(left.evaluate(at)?.cmp(&right.evaluate(at)?));
        let arithmetic = |operation: fn(i64, i64) -> Option<i64>| {
            integer(operation(left.integer(at)?, right.integer(at)?))
        };
        Ok(Value::Bool(match self {
            Self::Or => left.truth(at)? || right.truth(at)?,
            Self::And => left.truth(at)? && right.truth(at)?,
            Self::Eq => order()?.is_eq(),
            Self::Ne => order()?.is_ne(),
            Self::Lt => order()?.is_lt(),
            Self::Le => order()?.is_le(),
            Self::Gt => order()?.is_gt(),
            Self::Ge => order()?.is_ge(),
            Self::Add => return arithmetic(i64::checked_add),
            Self::Sub => return arithmetic(i64::checked_sub),
            Self::Mul => return arithmetic(i64::checked_mul),
            Self::Div => return arithmetic(divide),
            Self::Rem => return arithmetic(|x, y| Some(remainder(x, y))),
        }))
    }
}

fn integer(result: Option<i64>) -> Result<Value, Fault> {
    result.map(Value::Int).ok_or(Fault::Overflow)
}
