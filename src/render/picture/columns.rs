//! A layout in linear time, for a diagram in which some node has very many arrows.

use std::collections::VecDeque;

use graphlay::{Point, Rect, Size};

const COLUMN_GAP: f64 = 220.0;
const ROW_GAP: f64 = 12.0;

/// The box of each node. Its column is its distance from the first node that leads to it.
pub fn place(sizes: &[Size], arrows: impl Iterator<Item = (usize, usize)>) -> Vec<Rect> {
    let mut targets = vec![Vec::new(); sizes.len()];
    arrows.for_each(|(from, to)| targets[from].push(to));
    let (mut columns, mut is_placed) = (Vec::<Vec<usize>>::new(), vec![false; sizes.len()]);
    for first in 0..sizes.len() {
        let mut pending = VecDeque::from([(first, 0)]);
        while let Some((node, column)) = pending.pop_front() {
            if !std::mem::replace(&mut is_placed[node], true) {
                columns.resize(columns.len().max(column + 1), Vec::new());
                columns[column].push(node);
                pending.extend(targets[node].iter().map(|&next| (next, column + 1)));
            }
        }
    }
    let mut boxes = vec![Rect::from_point(Point::new(0.0, 0.0)); sizes.len()];
    for (column, nodes) in columns.iter().enumerate() {
        let mut top = -nodes.iter().map(|&node| sizes[node].height + ROW_GAP).sum::<f64>() / 2.0;
        for &node in nodes {
            let middle = Point::new(COLUMN_GAP * column as f64, top + sizes[node].height / 2.0);
            boxes[node] = Rect::from_center(middle, sizes[node]);
            top += sizes[node].height + ROW_GAP;
        }
    }
    boxes
}
