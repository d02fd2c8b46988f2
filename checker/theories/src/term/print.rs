//! Terms as text. Parsing the text gives the same term.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use super::{Level, Operator, Term, is_keyword};
use pomcert_kernel::text::quote;

/// A name as terms write it: in quotes unless it is plain and no keyword.
pub fn identifier(name: &str) -> Cow<'_, str> {
    if is_keyword(name) { format!("\"{name}\"").into() } else { quote(name) }
}

/// Writes `(a, b, c)`.
pub(super) fn list(f: &mut Formatter<'_>, items: &[impl Display]) -> fmt::Result {
    f.write_str("(")?;
    for (index, item) in items.iter().enumerate() {
        write!(f, "{}{item}", if index > 0 { ", " } else { "" })?;
    }
    f.write_str(")")
}

impl Display for Operator {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Or => "or",
            Self::And => "and",
            Self::Eq => "=",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
        })
    }
}

/// A term where the context needs at least this level.
struct Operand<'a>(&'a Term, Level);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(term, needed) = *self;
        let level = match term {
            Term::If(..) => Level::If,
            Term::Not(_) => Level::Not,
            Term::Binary(operator, ..) => operator.level(),
            Term::Neg(_) => Level::Sign,
            _ => Level::Atom,
        };
        if level < needed { write!(f, "({term})") } else { term.fmt(f) }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Name(name) => write!(f, "@{}", quote(name)),
            Self::Var(name) => f.write_str(&identifier(name)),
            Self::Tuple(terms) => list(f, terms),
            Self::Project(term, index) => write!(f, "{}.{index}", Operand(term, Level::Atom)),
            Self::If(condition, then, other) => {
                write!(f, "if {condition} then {then} else {other}")
            }
            Self::Not(term) => write!(f, "not {}", Operand(term, Level::Sign)),
            Self::Neg(term) => match Operand(term, Level::Atom).to_string() {
                // A sign directly before a number would become part of it.
                text if text.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => {
                    write!(f, "-({text})")
                }
                text => write!(f, "-{text}"),
            },
            Self::Binary(operator, left, right) => {
                let tighter = operator.operand_level();
                let level = if operator.is_comparison() { tighter } else { operator.level() };
                write!(f, "{} {operator} {}", Operand(left, level), Operand(right, tighter))
            }
            Self::Call(function, arguments) => {
                f.write_str(&identifier(function))?;
                list(f, arguments)
            }
            Self::Element(array, index) => write!(f, "{}[{index}]", Operand(array, Level::Atom)),
            Self::Update(array, index, value) => {
                write!(f, "{}[{index} := {value}]", Operand(array, Level::Atom))
            }
        }
    }
}
