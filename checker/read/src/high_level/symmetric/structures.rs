//! The elements of a symmetric net: their ids, their operands, and sorts.

use std::collections::HashMap;
use std::str::FromStr;

use super::{Read, meaningful};
use crate::xml::{self, Node};
use crate::{Input, InputError};
use pomcert_kernel::text::quote;
use pomcert_theories::term::Sort;

/// The elements that declare a sort.
pub const SORTS: &[&str] = &["namedsort", "partition"];

pub struct Structures<'a, 'i> {
    pub input: &'a Input,
    pub ids: HashMap<&'a str, Node<'a, 'i>>,
}

impl<'a, 'i> Structures<'a, 'i> {
    pub fn error(&self, node: Node, message: impl Into<String>) -> InputError {
        xml::error(self.input, node, message)
    }

    pub fn unsupported(&self, node: Node) -> InputError {
        self.error(node, format!("the PNML construct `{}` is not supported here", xml::name(node)))
    }

    pub fn id(&self, node: Node<'a, 'i>) -> Read<&'a str> {
        xml::required(self.input, node, "id")
    }

    pub fn register(&mut self, node: Node<'a, 'i>) -> Read<()> {
        let id = self.id(node)?;
        match self.ids.insert(id, node) {
            Some(_) => Err(self.error(node, format!("the id {} is used twice", quote(id)))),
            None => Ok(()),
        }
    }

    /// A declaration's id, with a `'` after it if it is a predeclared name.
    pub fn name(&self, node: Node<'a, 'i>) -> Read<String> {
        let id = self.id(node)?;
        let taken: &[_] =
            if SORTS.contains(&xml::name(node)) { &["Dot"] } else { &["dot", "undef"] };
        Ok(if taken.contains(&id) { format!("{id}'") } else { id.into() })
    }

    /// The declaration of one of these kinds that an attribute names.
    pub fn target(
        &self,
        node: Node<'a, 'i>,
        attribute: &str,
        kinds: &[&str],
    ) -> Read<Node<'a, 'i>> {
        let id = xml::required(self.input, node, attribute)?;
        let found = self.ids.get(id).copied().filter(|&target| kinds.contains(&xml::name(target)));
        found.ok_or_else(|| self.error(node, format!("there is no `{}` {}", kinds[0], quote(id))))
    }

    /// The declaration of this kind that the node names, if it is such a reference.
    pub fn named(
        &self,
        node: Node,
        reference: &str,
        attribute: &str,
        kind: &str,
    ) -> Option<Node<'a, 'i>> {
        let id = xml::attribute(node, attribute).filter(|_| xml::name(node) == reference)?;
        self.ids.get(id).copied().filter(|&target| xml::name(target) == kind)
    }

    pub fn only_child(&self, node: Node<'a, 'i>) -> Read<Node<'a, 'i>> {
        match meaningful(node).collect::<Vec<_>>()[..] {
            [child] => Ok(child),
            _ => Err(self.error(node, format!("`{}` needs exactly one element", xml::name(node)))),
        }
    }

    /// What an annotation's `structure` holds. Its `text` has no fixed syntax, and is not read.
    pub fn content(&self, annotation: Node<'a, 'i>) -> Read<Node<'a, 'i>> {
        let parts = meaningful(annotation).filter(|&part| xml::name(part) != "text");
        match parts.collect::<Vec<_>>()[..] {
            [structure] if xml::name(structure) == "structure" => self.only_child(structure),
            _ => {
                let name = xml::name(annotation);
                Err(self.error(annotation, format!("`{name}` needs exactly one `structure`")))
            }
        }
    }

    pub fn number<T: FromStr>(&self, node: Node, attribute: &str) -> Read<T> {
        let text = xml::required(self.input, node, attribute)?;
        let fault = |_| self.error(node, format!("{} is not valid as `{attribute}`", quote(text)));
        text.trim().parse().map_err(fault)
    }

    /// One or more operands.
    pub fn subterms(&self, node: Node<'a, 'i>) -> Read<Vec<Node<'a, 'i>>> {
        let operand = |child| match xml::name(child) {
            "subterm" => self.only_child(child),
            _ => Err(self.unsupported(child)),
        };
        let operands: Vec<_> = meaningful(node).map(operand).collect::<Read<_>>()?;
        if operands.is_empty() {
            return Err(self.error(node, format!("`{}` has no `subterm`", xml::name(node))));
        }
        Ok(operands)
    }

    pub fn operands<const N: usize>(&self, node: Node<'a, 'i>) -> Read<[Node<'a, 'i>; N]> {
        let fault = |_| self.error(node, format!("`{}` takes {N} `subterm`", xml::name(node)));
        self.subterms(node)?.try_into().map_err(fault)
    }

    pub fn sort(&self, node: Node<'a, 'i>) -> Read<Sort> {
        Ok(match xml::name(node) {
            "usersort" => Sort::Declared(self.name(self.target(node, "declaration", SORTS)?)?),
            "dot" => Sort::Declared("Dot".into()),
            "bool" => Sort::Bool,
            "integer" => Sort::Int,
            "natural" => Sort::Range(0, i64::MAX),
            "positive" => Sort::Range(1, i64::MAX),
            "finiteintrange" => Sort::Range(self.number(node, "start")?, self.number(node, "end")?),
            "productsort" => {
                let sorts = meaningful(node).map(|sort| self.sort(sort)).collect::<Read<_>>()?;
                one_or(sorts, Sort::Tuple)
            }
            _ => return Err(self.unsupported(node)),
        })
    }
}

pub fn one_or<T>(mut items: Vec<T>, many: fn(Vec<T>) -> T) -> T {
    if items.len() == 1 { items.remove(0) } else { many(items) }
}
