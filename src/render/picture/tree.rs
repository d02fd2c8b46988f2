//! The picture of a process tree: operators above their children, which stand in order.

use std::collections::HashMap;

use graphlay::{Point, Rect};
use pomcert_kernel::model::Net;
use pomcert_read::Input;
use pomcert_read::tree::{Operator, nodes};

use super::diagram::{Figure, Node, require_room};
use super::drawing::{Drawing, Item, Key, polyline};

const GAP: f64 = 14.0;
const LEVEL: f64 = 72.0;

/// The picture, and the parent of each node in it. `None` unless the net is that of this file's
/// tree, which has no partial order or graph.
pub fn draw(input: &Input, net: &Net) -> Option<(Drawing, HashMap<Key, Key>)> {
    let tree = nodes(input)?;
    require_room(tree.len(), 0).ok()?;
    let mut actions = net.transitions.iter().zip(0..).filter(|(t, _)| t.label.is_some());
    let mut node = |((_, operator), number): (&(usize, Operator), u32)| {
        let (sign, tooltip) = match operator {
            Operator::Action(_) => {
                let (label, t) = actions.next().and_then(|(t, n)| Some((t.label.clone()?, n)))?;
                let (figure, key) = (Figure::Box(label.clone()), Key::Transition(t));
                return Some(Node { figure, key, classes: "transition".into(), tooltip: label });
            }
            Operator::Silent => ("τ", "no action"),
            Operator::Sequence => ("→", "in sequence"),
            Operator::Choice => ("×", "one of these"),
            Operator::Parallel => ("∧", "in parallel"),
            Operator::Inclusive => ("∨", "some of these, in parallel"),
            Operator::Interleaving => ("↔", "one at a time, in any order"),
            Operator::Loop => ("↺", "a loop: its body, its ways back, and its exit"),
            Operator::Order(_) | Operator::Graph(_) => return None,
        };
        let (figure, classes) = (Figure::Sign(sign), "operator".into());
        Some(Node { figure, key: Key::Element(number), classes, tooltip: tooltip.into() })
    };
    let figures = tree.iter().zip(0..).map(&mut node).collect::<Option<Vec<_>>>()?;
    let (parents, spots) = (parents(&tree), lay_out(&tree, &figures));
    let bounds = spots.iter().fold(spots[0], |all, own| all.extend(own.min).extend(own.max));
    let mut drawing = Drawing::new("a process tree".into(), bounds);
    for &(child, parent) in &parents {
        let (from, to) = (spots[parent].center(), spots[child].center());
        let bend = from.y + 0.4 * LEVEL;
        let course = [from, Point::new(from.x, bend), Point::new(to.x, bend), to];
        drawing.items.push(Item::new(Some(figures[child].key), "arc", polyline(&course)));
    }
    for (node, spot) in figures.iter().zip(spots) {
        drawing.items.push(node.item(spot.center(), node.figure.outline().size));
        drawing.spots.insert(node.key, spot);
    }
    let keys = parents.iter().map(|&(child, parent)| (figures[child].key, figures[parent].key));
    Some((drawing, keys.collect()))
}

/// Each node but the root, with its parent.
fn parents(tree: &[(usize, Operator)]) -> Vec<(usize, usize)> {
    let (mut path, mut pairs) = (Vec::new(), Vec::new());
    for (node, &(depth, _)) in tree.iter().enumerate() {
        path.truncate(depth);
        pairs.extend(path.last().map(|&parent| (node, parent)));
        path.push(node);
    }
    pairs
}

/// Each leaf has a column of its own, and an operator stands in the middle above its children.
fn lay_out(tree: &[(usize, Operator)], figures: &[Node]) -> Vec<Rect> {
    let sizes: Vec<_> = figures.iter().map(|node| node.figure.outline().size).collect();
    let (mut spans, mut right) = (vec![(f64::MAX, f64::MIN); tree.len()], 0.0);
    for node in 0..tree.len() {
        if tree.get(node + 1).is_none_or(|next| next.0 <= tree[node].0) {
            let x = right + sizes[node].width / 2.0;
            (spans[node], right) = ((x, x), right + sizes[node].width + GAP);
        }
    }
    let middle = |(left, right): (f64, f64)| (left + right) / 2.0;
    for (child, parent) in parents(tree).into_iter().rev() {
        let x = middle(spans[child]);
        spans[parent] = (spans[parent].0.min(x), spans[parent].1.max(x));
    }
    let centre = |node: usize| Point::new(middle(spans[node]), tree[node].0 as f64 * LEVEL);
    (0..tree.len()).map(|node| Rect::from_center(centre(node), sizes[node])).collect()
}
