//! The multisets of a symmetric net.

use super::structures::one_or;
use super::terms::Terms;
use super::{Read, meaningful};
use crate::xml::{self, Node};
use pomcert_theories::high_level::{Multiset, Sign};
use pomcert_theories::term::{Sort, Term, Value};

impl<'a, 'i> Terms<'_, 'a, 'i> {
    /// The sort that is `needed`, where it is known, tells what a partition element stands for.
    pub fn multiset(self, node: Node<'a, 'i>, needed: Option<&Sort>) -> Read<Multiset> {
        self.expanded(node, &|this, node| this.multiset_at(node, needed))
    }

    fn multiset_at(self, node: Node<'a, 'i>, needed: Option<&Sort>) -> Read<Multiset> {
        let xml = self.structures;
        if let Some(members) = self.members(node, needed)? {
            return self.sum(&members, Sign::Plus, needed);
        }
        Ok(match xml::name(node) {
            "all" => Multiset::All(xml.sort(xml.only_child(node)?)?),
            "empty" => Multiset::EMPTY,
            "add" => self.sum(&xml.subterms(node)?, Sign::Plus, needed)?,
            "subtract" => self.sum(&xml.subterms(node)?, Sign::Minus, needed)?,
            "numberof" | "scalarproduct" => match xml.subterms(node)?[..] {
                [count, ref rest @ ..] if !rest.is_empty() => {
                    match (self.copies(count)?, self.sum(rest, Sign::Plus, needed)?) {
                        (1, tokens) => tokens,
                        (count, tokens) => Multiset::Times(count, tokens.into()),
                    }
                }
                ref tokens => self.sum(tokens, Sign::Plus, needed)?,
            },
            "tuple" => {
                let factors = xml.subterms(node)?;
                let factor = |(index, &factor)| match needed {
                    _ if factors.len() == 1 => self.multiset(factor, needed),
                    Some(Sort::Tuple(sorts)) => self.multiset(factor, sorts.get(index)),
                    _ => self.multiset(factor, None),
                };
                one_or(factors.iter().enumerate().map(factor).collect::<Read<_>>()?, product)
            }
            _ => Multiset::One(self.term(node)?),
        })
    }

    /// Where another sort than its partition is needed, a partition element stands for its members.
    fn members(self, node: Node<'a, 'i>, needed: Option<&Sort>) -> Read<Option<Vec<Node<'a, 'i>>>> {
        let class = self.class(node);
        let (Some(needed), Some(partition)) = (needed, class.and_then(|class| class.parent()))
        else {
            return Ok(None);
        };
        let is_itself = *needed == Sort::Declared(self.structures.name(partition)?);
        Ok(class.filter(|_| !is_itself).map(|class| meaningful(class).collect()))
    }

    /// The partition element that a `useroperator` names.
    pub fn class(self, node: Node<'a, 'i>) -> Option<Node<'a, 'i>> {
        self.structures.named(node, "useroperator", "declaration", "partitionelement")
    }

    fn copies(self, node: Node<'a, 'i>) -> Read<u32> {
        let count = match self.algebra.ground(&self.term(node)?, &Sort::Int) {
            Ok(Value::Int(count)) => count.try_into().ok(),
            _ => None,
        };
        let message = "the count must be a natural number below 2^32, and use no variable";
        count.ok_or_else(|| self.structures.error(node, message))
    }

    /// The first operand, and the others with this sign.
    fn sum(self, operands: &[Node<'a, 'i>], sign: Sign, needed: Option<&Sort>) -> Read<Multiset> {
        let mut summands = Vec::new();
        for (index, &operand) in operands.iter().enumerate() {
            let sign = if index == 0 { Sign::Plus } else { sign };
            match self.multiset(operand, needed)? {
                Multiset::Sum(inner)
                    if index == 0 || inner.iter().all(|(sign, _)| *sign == Sign::Plus) =>
                {
                    let signed = |(own, part)| (if index == 0 { own } else { sign }, part);
                    summands.extend(inner.into_iter().map(signed));
                }
                part => summands.push((sign, part)),
            }
        }
        Ok(Multiset::sum(summands))
    }
}

/// A tuple if every factor is one term.
fn product(factors: Vec<Multiset>) -> Multiset {
    let term = |factor: &Multiset| match factor {
        Multiset::One(term) => Some(term.clone()),
        _ => None,
    };
    let terms: Option<_> = factors.iter().map(term).collect();
    terms.map_or(Multiset::Product(factors), |terms| Multiset::One(Term::Tuple(terms)))
}
