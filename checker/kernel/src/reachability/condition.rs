//! A condition on a marking as the user states it, and the formula that it means.

use serde::{Deserialize, Serialize};

use super::{Atom, Formula};
use crate::meter::Meter;
use crate::model::Net;
use crate::rejection::at;
use crate::{Rejection, Rule};

const MAX_DEPTH: usize = 256;
/// The most parts, terms and input arcs of named transitions.
const MAX_SIZE: u64 = 1 << 22;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Condition {
    /// A sum of places with factors stands in the relation to a number.
    Compare(Vec<(u32, i64)>, Relation, i64),
    /// One of these transitions is enabled.
    Enabled(Vec<u32>),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    Le,
    Lt,
    Eq,
    Ne,
    Ge,
    Gt,
}

impl Condition {
    pub fn formula(&self, net: &Net) -> Result<Formula, Rejection> {
        self.lower(net, 1, &Meter::new(MAX_SIZE, "writing out the formula"))
    }

    fn lower(&self, net: &Net, depth: usize, size: &Meter) -> Result<Formula, Rejection> {
        require!(depth <= MAX_DEPTH, Rule::LIMIT, "the formula nests more than {MAX_DEPTH} deep");
        size.spend(1)?;
        let lower = |part: &Self| part.lower(net, depth + 1, size);
        let enables = |&t: &u32| {
            let inputs = &at(&net.transitions, t, "transition")?.inputs;
            size.spend(1 + inputs.len()).map(|()| Formula::covers(inputs))
        };
        Ok(match self {
            Self::Not(part) => opposite(&lower(part)?)?,
            Self::All(parts) => Formula::All(parts.iter().map(lower).collect::<Result<_, _>>()?),
            Self::Any(parts) => Formula::Any(parts.iter().map(lower).collect::<Result<_, _>>()?),
            Self::Enabled(all) => Formula::Any(all.iter().map(enables).collect::<Result<_, _>>()?),
            Self::Compare(terms, relation, number) => {
                size.spend(terms.len())?;
                terms.iter().try_for_each(|term| at(&net.places, term.0, "place").map(drop))?;
                require!(*number > i64::MIN, Rule::LIMIT, "a number of the formula is too large");
                let at_most = |bound| Formula::Atom(Atom { weights: terms.clone(), bound });
                let (le, lt) = (at_most(*number), at_most(number - 1));
                match relation {
                    Relation::Le => le,
                    Relation::Lt => lt,
                    Relation::Eq => Formula::All(vec![le, opposite(&lt)?]),
                    Relation::Ne => Formula::Any(vec![lt, opposite(&le)?]),
                    Relation::Ge => opposite(&lt)?,
                    Relation::Gt => opposite(&le)?,
                }
            }
        })
    }
}

pub(super) fn opposite(formula: &Formula) -> Result<Formula, Rejection> {
    formula
        .negated()
        .ok_or_else(|| Rejection::new(Rule::LIMIT, "a factor of the formula is too large"))
}
