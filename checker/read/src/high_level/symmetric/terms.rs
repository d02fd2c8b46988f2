//! The terms of a symmetric net. A named operator is replaced by its definition.

use std::cell::Cell;
use std::collections::HashSet;

use super::structures::{SORTS, Structures, one_or};
use super::{Read, meaningful};
use crate::xml::{self, Node};
use pomcert_kernel::text::count;
use pomcert_theories::high_level::Algebra;
use pomcert_theories::term::{Operator, Term};

/// How many term nodes operators and counting may add to those that the file spells out.
pub const MAX_GROWTH: usize = 1_000_000;
/// Of terms and calls. XML itself cannot nest terms so deep.
const MAX_NESTING: usize = 300;
/// A function without a table, which leaves the value of a term open.
pub const DIVISION_BY_ZERO: &str = "division by zero";

/// Reads terms and multisets in one place of the file.
#[derive(Clone, Copy)]
pub struct Terms<'r, 'a, 'i> {
    pub structures: &'r Structures<'a, 'i>,
    pub algebra: &'r Algebra,
    /// How many more term nodes the document may have.
    pub room: &'r Cell<usize>,
    pub depth: usize,
    /// The call whose definition is being read.
    pub call: Option<&'r Call<'r, 'a, 'i>>,
}

pub struct Call<'r, 'a, 'i> {
    caller: Terms<'r, 'a, 'i>,
    /// Each parameter's declaration, and its argument.
    arguments: Vec<(Node<'a, 'i>, Node<'a, 'i>)>,
}

type Reading<'f, 'a, 'i, T> = &'f dyn Fn(Terms<'_, 'a, 'i>, Node<'a, 'i>) -> Read<T>;

impl<'a, 'i> Terms<'_, 'a, 'i> {
    pub fn spend(self, node: Node, size: usize) -> Read<()> {
        let message =
            || format!("written out, the terms grow by over the limit of {MAX_GROWTH} nodes");
        let left = self.room.get().checked_sub(size);
        self.room.set(left.ok_or_else(|| self.structures.error(node, message()))?);
        Ok(())
    }

    pub fn copy(self, node: Node, term: &Term) -> Read<Term> {
        self.spend(node, term.subterms().count()).map(|()| term.clone())
    }

    /// Reads what the node stands for: a call its definition, a parameter its argument.
    pub fn expanded<T>(mut self, node: Node<'a, 'i>, read: Reading<'_, 'a, 'i, T>) -> Read<T> {
        let xml = self.structures;
        self.spend(node, 1)?;
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(xml.error(node, "an operator is defined by itself, or terms nest too deep"));
        }
        let variable = xml.named(node, "variable", "refvariable", "variabledecl");
        if let Some(Call { caller, arguments }) = self.call
            && let Some(&(_, argument)) = arguments.iter().find(|pair| Some(pair.0) == variable)
        {
            return Terms { depth: self.depth, ..*caller }.expanded(argument, read);
        }
        let Some(operator) = xml.named(node, "useroperator", "declaration", "namedoperator") else {
            return read(self, node);
        };
        let parameters: Vec<_> =
            xml::children(operator, "parameter").flat_map(meaningful).collect();
        let arguments = meaningful(node).next().map_or(Ok(Vec::new()), |_| xml.subterms(node))?;
        self.spend(node, parameters.len())?;
        if arguments.len() != parameters.len() {
            let wanted = count(parameters.len(), "argument");
            return Err(xml.error(node, format!("this operator takes {wanted}")));
        }
        let missing = || xml.error(operator, "this operator has no `def`");
        let body = xml.only_child(xml::child(operator, "def").ok_or_else(missing)?)?;
        let call =
            Call { caller: self, arguments: parameters.into_iter().zip(arguments).collect() };
        Terms { call: Some(&call), ..self }.expanded(body, read)
    }

    pub fn term(self, node: Node<'a, 'i>) -> Read<Term> {
        self.expanded(node, &|this, node| this.term_at(node))
    }

    fn terms(self, node: Node<'a, 'i>) -> Read<Vec<Term>> {
        self.structures.subterms(node)?.into_iter().map(|operand| self.term(operand)).collect()
    }

    fn one(self, node: Node<'a, 'i>) -> Read<Term> {
        self.structures.operands(node).and_then(|[operand]| self.term(operand))
    }

    fn two(self, node: Node<'a, 'i>) -> Read<(Term, Term)> {
        let [left, right] = self.structures.operands(node)?;
        Ok((self.term(left)?, self.term(right)?))
    }

    fn term_at(self, node: Node<'a, 'i>) -> Read<Term> {
        use Operator::*;
        let xml = self.structures;
        let declared = |attribute, kinds| xml.name(xml.target(node, attribute, kinds)?);
        let binary = |operator| self.two(node).map(|(a, b)| Term::binary(operator, a, b));
        let joined = |operator| self.terms(node).map(|terms| balanced(operator, terms));
        match xml::name(node) {
            "variable" => declared("refvariable", &["variabledecl"]).map(Term::Var),
            "useroperator" => {
                declared("declaration", &["feconstant", "partitionelement"]).map(Term::Var)
            }
            "dotconstant" => Ok(Term::var("dot")),
            "booleanconstant" => match xml::attribute(node, "value").map(str::trim) {
                Some(digit @ ("0" | "1")) => Ok(Term::Bool(digit == "1")),
                _ => xml.number(node, "value").map(Term::Bool),
            },
            "finiteintrangeconstant" | "numberconstant" => xml.number(node, "value").map(Term::Int),
            "tuple" => Ok(one_or(self.terms(node)?, Term::Tuple)),
            "successor" | "predecessor" => self.neighbour(node),
            "partitionelementof" => {
                let partition = declared("refpartition", &["partition"])?;
                Ok(Term::Call(classifier(&partition), vec![self.one(node)?]))
            }
            "not" => Ok(Term::Not(self.one(node)?.into())),
            "imply" => self.two(node).map(|(a, b)| Term::binary(Or, Term::Not(a.into()), b)),
            "and" => joined(And),
            "or" => joined(Or),
            "equality" => binary(Eq),
            "inequality" => binary(Ne),
            "lessthan" | "lt" | "ltp" => binary(Lt),
            "lessthanorequal" | "leq" => binary(Le),
            "greaterthan" | "gt" | "gtp" => binary(Gt),
            "greaterthanorequal" | "geq" => binary(Ge),
            "addition" => joined(Add),
            "subtraction" => binary(Sub),
            "mult" => joined(Mul),
            "div" => self.division(node, Div),
            "mod" => self.division(node, Rem),
            "contains" => self.contains(node),
            "cardinality" => self.cardinality(node),
            "cardinalityof" => self.cardinality_of(node),
            _ => Err(xml.unsupported(node)),
        }
    }

    fn division(self, node: Node<'a, 'i>, operator: Operator) -> Read<Term> {
        let (left, right) = self.two(node)?;
        if matches!(right, Term::Int(divisor) if divisor != 0) {
            return Ok(Term::binary(operator, left, right));
        }
        let is_zero = Term::binary(Operator::Eq, self.copy(node, &right)?, Term::Int(0));
        let open = Term::Call(DIVISION_BY_ZERO.into(), Vec::new());
        Ok(Term::conditional(is_zero, open, Term::binary(operator, left, right)))
    }

    /// The cyclic successor or predecessor, in an enumeration or a range.
    fn neighbour(self, node: Node<'a, 'i>) -> Read<Term> {
        let (operand, forward) = (self.one(node)?, xml::name(node) == "successor");
        let Some((low, high)) = self.range(node) else {
            return Ok(Term::Call(if forward { "succ" } else { "pred" }.into(), vec![operand]));
        };
        let size = high.checked_sub(low).and_then(|span| span.checked_add(1));
        let size = size.ok_or_else(|| self.structures.error(node, "this range is too large"))?;
        let steps = [
            (Operator::Sub, low),
            (Operator::Add, if forward { 1 } else { high - low }),
            (Operator::Rem, size),
            (Operator::Add, low),
        ];
        Ok(steps.into_iter().fold(operand, |term, (op, n)| Term::binary(op, term, Term::Int(n))))
    }

    /// The bounds of a term or a sort, if it is a range. That of a parameter may be cyclic.
    fn range(self, mut node: Node<'a, 'i>) -> Option<(i64, i64)> {
        let (xml, mut seen) = (self.structures, HashSet::new());
        while seen.insert(node) {
            node = match xml::name(node) {
                "finiteintrange" => {
                    return xml.number(node, "start").ok().zip(xml.number(node, "end").ok());
                }
                "variable" => xml.target(node, "refvariable", &["variabledecl"]).ok(),
                "usersort" => xml.target(node, "declaration", SORTS).ok(),
                "useroperator" => {
                    xml::child(xml.target(node, "declaration", &["namedoperator"]).ok()?, "def")
                }
                "successor"
                | "predecessor"
                | "subterm"
                | "tuple"
                | "def"
                | "variabledecl"
                | "finiteintrangeconstant"
                | "namedsort"
                | "productsort" => meaningful(node).next(),
                _ => None,
            }?;
        }
        None
    }
}

/// The name of the function from a value to its class in the partition.
pub fn classifier(partition: &str) -> String {
    format!("{partition}_of")
}

/// Joins one or more terms so that a long list does not nest deeply.
pub fn balanced(operator: Operator, mut terms: Vec<Term>) -> Term {
    if terms.len() == 1 {
        return terms.remove(0);
    }
    let right = terms.split_off(terms.len().div_ceil(2));
    Term::binary(operator, balanced(operator, terms), balanced(operator, right))
}
