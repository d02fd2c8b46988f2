//! `contains`, `cardinality` and `cardinalityof`, written out as arithmetic on terms.

use super::Read;
use super::terms::{Terms, balanced};
use crate::xml::Node;
use pomcert_theories::high_level::{Multiset, Sign};
use pomcert_theories::term::{Operator, Sort, Term, Value};

/// A function without a table, which leaves the value of a term open.
pub const NEGATIVE_DIFFERENCE: &str = "negative difference";

impl<'a, 'i> Terms<'_, 'a, 'i> {
    pub fn contains(self, node: Node<'a, 'i>) -> Read<Term> {
        let ([(whole, _), (part, _)], counter) = (self.alike(node)?, Counter { terms: self, node });
        let open = Term::binary(Operator::Eq, open(), Term::Int(0));
        counter.if_defined(
            &[&whole, &part],
            counter.includes(&[(Sign::Plus, whole.clone())], &part)?,
            open,
        )
    }

    pub fn cardinality(self, node: Node<'a, 'i>) -> Read<Term> {
        if self.structures.subterms(node)?.into_iter().any(|part| self.class(part).is_some()) {
            let message = "a partition element may mean one value here, or all its members";
            return Err(self.structures.error(node, message));
        }
        let [(tokens, size)] = self.alike(node)?;
        Counter { terms: self, node }.if_defined(&[&tokens], Term::Int(size.into()), open())
    }

    pub fn cardinality_of(self, node: Node<'a, 'i>) -> Read<Term> {
        let [(tokens, _), (Multiset::One(value), _)] = self.alike(node)? else {
            return Err(self
                .structures
                .error(node, "`cardinalityof` takes a multiset, then a value"));
        };
        let counter = Counter { terms: self, node };
        counter.if_defined(&[&tokens], counter.occurrences(&tokens, &value)?, open())
    }

    /// The operands as multisets of one sort, each with its number of tokens.
    fn alike<const N: usize>(self, node: Node<'a, 'i>) -> Read<[(Multiset, u32); N]> {
        let operands = self.structures.operands::<N>(node)?;
        let as_sort = |sort: &Sort| {
            let mut read = [const { (Multiset::EMPTY, 0) }; N];
            for (slot, operand) in read.iter_mut().zip(operands) {
                let tokens = self.multiset(operand, Some(sort))?;
                let size = tokens.check(sort, &self.algebra.open());
                *slot = (tokens, size.map_err(|cause| self.structures.error(operand, cause))?);
            }
            Ok(read)
        };
        let mut sorts = Vec::new();
        for operand in operands {
            sorts.extend(self.sort_of(&self.multiset(operand, None)?));
        }
        let first = as_sort(sorts.first().unwrap_or(&Sort::Int));
        first.or_else(|error| sorts.get(1).and_then(|sort| as_sort(sort).ok()).ok_or(error))
    }

    /// The sort of the first token.
    fn sort_of(self, tokens: &Multiset) -> Option<Sort> {
        match tokens {
            Multiset::One(term) => term.sort(&self.algebra.open()).ok(),
            Multiset::All(sort) => self.algebra.expand(sort).ok(),
            Multiset::Times(_, inner) => self.sort_of(inner),
            Multiset::Product(factors) => factors
                .iter()
                .map(|factor| self.sort_of(factor))
                .collect::<Option<_>>()
                .map(Sort::Tuple),
            Multiset::Sum(parts) => parts.iter().find_map(|(_, part)| self.sort_of(part)),
        }
    }
}

/// Builds terms about well-sorted multisets.
struct Counter<'r, 'a, 'i> {
    terms: Terms<'r, 'a, 'i>,
    node: Node<'a, 'i>,
}

impl Counter<'_, '_, '_> {
    fn copy(&self, term: &Term) -> Read<Term> {
        self.terms.copy(self.node, term)
    }

    fn expand(&self, sort: &Sort) -> Read<Sort> {
        self.terms
            .algebra
            .expand(sort)
            .map_err(|cause| self.terms.structures.error(self.node, cause))
    }

    /// How often the value is among the tokens.
    fn occurrences(&self, tokens: &Multiset, value: &Term) -> Read<Term> {
        use Operator::*;
        let once_if = |condition| Term::conditional(condition, Term::Int(1), Term::Int(0));
        self.terms.spend(self.node, 4)?;
        Ok(match tokens {
            Multiset::One(term) => once_if(Term::binary(Eq, self.copy(term)?, self.copy(value)?)),
            Multiset::All(sort) => match self.expand(sort)? {
                Sort::Range(low, high) => {
                    let from = Term::binary(Le, Term::Int(low), self.copy(value)?);
                    once_if(Term::binary(
                        And,
                        from,
                        Term::binary(Le, self.copy(value)?, Term::Int(high)),
                    ))
                }
                Sort::Tuple(sorts) => self.occurrences(&all_tuples(sorts), value)?,
                _ => Term::Int(1),
            },
            Multiset::Times(count, inner) => {
                Term::binary(Mul, Term::Int((*count).into()), self.occurrences(inner, value)?)
            }
            Multiset::Product(factors) => {
                let factor = |(factor, component)| {
                    self.occurrences(factor, &Term::Project(self.copy(value)?.into(), component))
                };
                balanced(Mul, factors.iter().zip(1..).map(factor).collect::<Read<_>>()?)
            }
            Multiset::Sum(parts) => self.in_sum(parts, value)?,
        })
    }

    fn in_sum(&self, parts: &[(Sign, Multiset)], value: &Term) -> Read<Term> {
        let signed = |(sign, part): &(Sign, Multiset)| {
            let found = self.occurrences(part, value)?;
            Ok(if *sign == Sign::Plus { found } else { Term::Neg(found.into()) })
        };
        let counts: Vec<_> = parts.iter().map(signed).collect::<Read<_>>()?;
        Ok(if counts.is_empty() { Term::Int(0) } else { balanced(Operator::Add, counts) })
    }

    /// Terms whose values include all the tokens.
    fn support(&self, tokens: &Multiset) -> Read<Vec<Term>> {
        Ok(match tokens {
            Multiset::One(term) => vec![self.copy(term)?],
            Multiset::All(sort) => match self.expand(sort)? {
                Sort::Tuple(sorts) => self.support(&all_tuples(sorts))?,
                sort => {
                    let size =
                        self.terms.algebra.cardinality(&sort).and_then(|n| n.try_into().ok());
                    self.terms.spend(self.node, size.unwrap_or(usize::MAX))?;
                    let values = self.terms.algebra.values(&sort);
                    let values =
                        values.map_err(|cause| self.terms.structures.error(self.node, cause))?;
                    values.iter().filter_map(literal).collect()
                }
            },
            Multiset::Times(_, inner) => self.support(inner)?,
            Multiset::Product(factors) => {
                let mut tuples = vec![Vec::new()];
                for factor in factors {
                    let (options, shorter) = (self.support(factor)?, std::mem::take(&mut tuples));
                    for (start, last) in
                        shorter.iter().flat_map(|s| options.iter().map(move |o| (s, o)))
                    {
                        tuples.push(
                            start
                                .iter()
                                .chain([last])
                                .map(|t| self.copy(t))
                                .collect::<Read<_>>()?,
                        );
                    }
                }
                tuples.into_iter().map(Term::Tuple).collect()
            }
            Multiset::Sum(parts) => {
                parts.iter().map(|(_, part)| self.support(part)).collect::<Read<Vec<_>>>()?.concat()
            }
        })
    }

    fn includes(&self, whole: &[(Sign, Multiset)], part: &Multiset) -> Read<Term> {
        let enough = |value: &Term| {
            Ok(Term::binary(
                Operator::Le,
                self.occurrences(part, value)?,
                self.in_sum(whole, value)?,
            ))
        };
        let conditions: Vec<_> = self.support(part)?.iter().map(enough).collect::<Read<_>>()?;
        Ok(if conditions.is_empty() {
            Term::Bool(true)
        } else {
            balanced(Operator::And, conditions)
        })
    }

    /// The term, or `open` if a difference in the multisets is negative.
    fn if_defined(&self, multisets: &[&Multiset], term: Term, open: Term) -> Read<Term> {
        let (mut pending, mut conditions) = (multisets.to_vec(), Vec::new());
        while let Some(tokens) = pending.pop() {
            match tokens {
                Multiset::One(_) | Multiset::All(_) | Multiset::Times(0, _) => {}
                Multiset::Times(_, inner) => pending.push(inner),
                Multiset::Product(factors) => pending.extend(factors),
                Multiset::Sum(parts) => {
                    pending.extend(parts.iter().map(|(_, part)| part));
                    for (at, (_, taken)) in
                        parts.iter().enumerate().filter(|(_, p)| p.0 == Sign::Minus)
                    {
                        conditions.push(self.includes(&parts[..at], taken)?);
                    }
                }
            }
        }
        if conditions.is_empty() {
            return Ok(term);
        }
        Ok(Term::conditional(balanced(Operator::And, conditions), term, open))
    }
}

fn all_tuples(sorts: Vec<Sort>) -> Multiset {
    Multiset::Product(sorts.into_iter().map(Multiset::All).collect())
}

fn open() -> Term {
    Term::Call(NEGATIVE_DIFFERENCE.into(), Vec::new())
}

fn literal(value: &Value) -> Option<Term> {
    match value {
        Value::Bool(value) => Some(Term::Bool(*value)),
        Value::Int(value) => Some(Term::Int(*value)),
        Value::Element(element) => Some(Term::var(element.name())),
        _ => None,
    }
}
