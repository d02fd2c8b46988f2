//! The reader of PTML: a flat list of nodes, and edges whose order is the order of the children.

use std::collections::HashMap;

use pomcert_kernel::Problem;

use crate::xml::{self, Node};
use crate::{CaveatKind, Input, InputError, Warning};
use pomcert_kernel::text::{count, quote};

use super::{Forest, Label, MAX_DEPTH, Operator, Tree, too_deep};

struct Entry<'a, 'i> {
    element: Node<'a, 'i>,
    children: Vec<usize>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    Open,
    Built(Tree),
}

pub(super) fn read(
    input: &Input,
    forest: &mut Forest,
    warnings: &mut Vec<Warning>,
) -> Result<Tree, InputError> {
    let document = xml::parse(input)?;
    let mut trees = document.descendants().filter(|&node| xml::name(node) == "processTree");
    let tree = trees.next().ok_or_else(|| input.error("the file holds no `processTree`"))?;
    if let Some(second) = trees.next() {
        return Err(xml::error(
            input,
            second,
            "the file holds several trees; keep one in each file",
        ));
    }
    let (mut entries, mut indices) = (Vec::new(), HashMap::new());
    for element in xml::elements(tree).filter(|&element| xml::name(element) != "parentsNode") {
        let Some(id) = xml::attribute(element, "id") else { continue };
        let index = *indices.entry(id).or_insert(entries.len());
        match entries.get(index) {
            None => entries.push(Entry { element, children: vec![], state: State::Unseen }),
            Some(Entry { element: first, .. }) if is_same_leaf(*first, element) => {}
            Some(_) => {
                return Err(xml::error(
                    input,
                    element,
                    format!("the id {} is used twice", quote(id)),
                ));
            }
        }
    }
    let follow = |element, attribute| {
        let id = xml::required(input, element, attribute)?;
        let unknown = || format!("`{attribute}` names {}, which is no node", quote(id));
        indices.get(id).copied().ok_or_else(|| xml::error(input, element, unknown()))
    };
    for edge in xml::children(tree, "parentsNode") {
        entries[follow(edge, "sourceId")?].children.push(follow(edge, "targetId")?);
    }
    let root = build(input, &mut entries, follow(tree, "root")?, forest, 0)?;
    let unseen = entries.iter().filter(|entry| entry.state == State::Unseen);
    if let n @ 1.. = unseen.filter(|entry| operator(entry.element).is_ok()).count() {
        let text = format!("ignoring {} that the root does not reach", count(n, "node"));
        warnings.push(CaveatKind::DroppedFlow.warning(text));
    }
    if xml::children(tree, "parentsNode").any(|edge| xml::attribute(edge, "expression").is_some()) {
        let text = "ignoring the data guards on edges, which may add runs";
        warnings.push(CaveatKind::IgnoredCondition.warning(text));
    }
    Ok(root)
}

fn build(
    input: &Input,
    entries: &mut [Entry],
    index: usize,
    forest: &mut Forest,
    depth: usize,
) -> Result<Tree, InputError> {
    let element = entries[index].element;
    let fault = |cause: &str| {
        let id = quote(xml::attribute(element, "id").unwrap_or_default());
        xml::error(input, element, format!("the `{}` {id} {cause}", xml::name(element)))
    };
    match std::mem::replace(&mut entries[index].state, State::Open) {
        State::Built(tree) => {
            entries[index].state = State::Built(tree);
            return Ok(tree);
        }
        State::Open => return Err(fault("is its own descendant")),
        State::Unseen if depth > MAX_DEPTH => return Err(xml::error(input, element, too_deep())),
        State::Unseen => {}
    }
    let operator = operator(element).map_err(|why| fault(&why.message))?;
    let mut children = Vec::new();
    for child in std::mem::take(&mut entries[index].children) {
        children.push(build(input, entries, child, forest, depth + 1)?);
    }
    let mut add = |operator, children| {
        forest.add(operator, children).map_err(|cause| xml::error(input, element, cause))
    };
    match (&operator, children.len()) {
        (Operator::Silent | Operator::Action(_), 0) | (Operator::Loop, 3) => {}
        (Operator::Silent | Operator::Action(_), _) => return Err(fault("cannot have children")),
        (Operator::Loop, 2) => children.push(add(Operator::Silent, vec![])?),
        (Operator::Loop, _) => return Err(fault("needs three children: do, redo and exit")),
        (_, 0) => return Err(fault("has no children")),
        _ => {}
    }
    let tree = add(operator, children)?;
    entries[index].state = State::Built(tree);
    Ok(tree)
}

/// pm4py lists a leaf once for each of its parents.
fn is_same_leaf(first: Node, second: Node) -> bool {
    let kind = operator(first);
    matches!(kind, Ok(Operator::Silent | Operator::Action(_))) && kind == operator(second)
}

fn operator(element: Node) -> Result<Operator, Problem> {
    Ok(match xml::name(element) {
        "automaticTask" => Operator::Silent,
        "manualTask" => {
            let label = xml::attribute(element, "name").and_then(Label::new);
            Operator::Action(label.ok_or("has no name")?)
        }
        "sequence" => Operator::Sequence,
        "xor" | "def" => Operator::Choice,
        "and" => Operator::Parallel,
        "or" => Operator::Inclusive,
        "interleaved" | "interleaving" => Operator::Interleaving,
        "xorLoop" | "defLoop" => Operator::Loop,
        _ => return Err("is not a supported kind of node".into()),
    })
}
