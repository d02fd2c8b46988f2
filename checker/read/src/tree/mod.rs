//! Process trees and POWL models: three readers, and one translation to nets (`spec/trees.md`).

mod json;
mod leaf;
mod ptml;
mod text;
mod translate;

use std::collections::HashMap;

use crate::format::Format;
use crate::{Input, InputError, Warning};
use pomcert_kernel::model::Net;
use pomcert_kernel::text::normalise;
use pomcert_kernel::{Problem, ensure};

const MAX_DEPTH: usize = 2_000;
const MAX_NODES: usize = 250_000;
const MAX_LABEL_BYTES: usize = 1 << 26;

/// The format must be one of a tree.
fn parse(
    input: &Input,
    format: Format,
    warnings: &mut Vec<Warning>,
) -> Result<(Forest, Tree), InputError> {
    let mut forest = Forest::default();
    let root = match format {
        Format::Ptml => ptml::read(input, &mut forest, warnings)?,
        Format::PowlJson => json::read(input, &mut forest)?,
        _ => return text::read(input, warnings),
    };
    Ok((forest, root))
}

pub(crate) fn read(
    input: &Input,
    format: Format,
    warnings: &mut Vec<Warning>,
) -> Result<Net, InputError> {
    parse(input, format, warnings).map(|(forest, root)| translate::net_of(&forest, root))
}

/// For a picture: the nodes of a file's tree with their depths, each before its children. The
/// actions come in the order of their transitions.
pub fn nodes(input: &Input) -> Option<Vec<(usize, Operator)>> {
    let is_tree =
        |format: &Format| matches!(format, Format::Ptml | Format::PowlJson | Format::Tree);
    let format = Format::of(input).ok().filter(is_tree)?;
    let (forest, root) = parse(input, format, &mut Vec::new()).ok()?;
    let (mut nodes, mut pending) = (Vec::new(), vec![(0, root)]);
    while let Some((depth, tree)) = pending.pop() {
        let (operator, children) = &forest.nodes[tree];
        nodes.push((depth, operator.clone()));
        pending.extend(children.iter().rev().map(|&child| (depth + 1, child)));
    }
    Some(nodes)
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operator {
    Silent,
    Action(Label),
    Sequence,
    Choice,
    Parallel,
    /// Any non-empty subset of the children, concurrently.
    Inclusive,
    /// Each child whole, in any order.
    Interleaving,
    /// The first child is the body, the last is the exit, and the others lead back to the body.
    Loop,
    /// All children, concurrently but for these acyclic pairs of positions.
    Order(Vec<(usize, usize)>),
    /// The children along any path of edges. `None` is the start as a source, and the end as a target.
    Graph(Vec<(Option<usize>, Option<usize>)>),
}

/// A user's name for an action: in normal form, and not empty.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Label(String);

impl Label {
    fn new(text: &str) -> Option<Self> {
        Some(Self(normalise(text))).filter(|label| !label.0.is_empty())
    }
}

/// How often a POWL node runs, if not just once.
#[derive(Clone, Copy, Default)]
struct Frequency {
    skippable: bool,
    repeatable: bool,
}

/// A tree's index in its forest.
type Tree = usize;

/// Trees in which equal subtrees have equal indices.
#[derive(Default)]
struct Forest {
    nodes: Vec<(Operator, Vec<Tree>)>,
    /// The nodes and label bytes of each tree, written out.
    sizes: Vec<(usize, usize)>,
    indices: HashMap<(Operator, Vec<Tree>), Tree>,
}

impl Forest {
    fn add(&mut self, operator: Operator, children: Vec<Tree>) -> Result<Tree, Problem> {
        let own = match &operator {
            Operator::Action(label) => (1, label.0.len()),
            Operator::Order(pairs) => (1 + pairs.len(), 0),
            Operator::Graph(edges) => (1 + edges.len(), 0),
            _ => (1, 0),
        };
        let sizes = children.iter().map(|&child| self.sizes[child]);
        let size = sizes.fold(own, |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1)));
        ensure!(
            size.0 <= MAX_NODES && size.1 <= MAX_LABEL_BYTES,
            "the tree exceeds the limit of {MAX_NODES} nodes or 64 MiB of labels"
        );
        Ok(*self.indices.entry((operator, children)).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.sizes.push(size);
            self.nodes.len() - 1
        }))
    }

    fn add_order(
        &mut self,
        mut pairs: Vec<(usize, usize)>,
        children: Vec<Tree>,
    ) -> Result<Tree, Problem> {
        pairs.sort_unstable();
        pairs.dedup();
        ensure!(!has_cycle(children.len(), &pairs), "this order has a cycle");
        self.add(
            if children.is_empty() { Operator::Silent } else { Operator::Order(pairs) },
            children,
        )
    }

    fn add_frequency(&mut self, mut tree: Tree, frequency: Frequency) -> Result<Tree, Problem> {
        let silent = self.add(Operator::Silent, vec![])?;
        if frequency.repeatable {
            tree = self.add(Operator::Loop, vec![tree, silent, silent])?;
        }
        if frequency.skippable { self.add(Operator::Choice, vec![tree, silent]) } else { Ok(tree) }
    }
}

/// The pairs are sorted.
fn has_cycle(nodes: usize, pairs: &[(usize, usize)]) -> bool {
    let mut waits = vec![0; nodes];
    pairs.iter().for_each(|&(_, later)| waits[later] += 1);
    let mut ready: Vec<_> = (0..nodes).filter(|&node| waits[node] == 0).collect();
    while let Some(node) = ready.pop() {
        let own = &pairs[pairs.partition_point(|pair| pair.0 < node)..];
        for &(_, later) in own.iter().take_while(|pair| pair.0 == node) {
            waits[later] -= 1;
            ready.extend((waits[later] == 0).then_some(later));
        }
    }
    waits.iter().any(|&count| count > 0)
}

fn too_deep() -> String {
    format!("the tree nests deeper than the limit of {MAX_DEPTH}")
}
