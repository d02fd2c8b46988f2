//! A picture that is laid out, and can still be highlighted and written over.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Write};

use graphlay::{Point, Rect};

use super::escape;

const STYLE: &str = include_str!("diagram.css");
const MARGIN: f64 = 36.0;

/// What an item stands for. It is written as the item's class, by which scripts find it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Place(u32),
    Transition(u32),
    Event(u32),
    /// Of a BPMN file, or an operator of a tree.
    Element(u32),
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Place(n) => write!(f, "p{n}"),
            Self::Transition(n) => write!(f, "t{n}"),
            Self::Event(n) => write!(f, "e{n}"),
            Self::Element(n) => write!(f, "n{n}"),
        }
    }
}

/// An SVG group.
pub struct Item {
    pub key: Option<Key>,
    pub classes: String,
    pub attributes: String,
    pub body: String,
}

impl Item {
    pub fn new(key: Option<Key>, classes: &str, body: String) -> Self {
        Self { key, classes: classes.into(), attributes: String::new(), body }
    }
}

pub struct Drawing {
    /// What the picture shows, for those who cannot see it.
    title: String,
    pub bounds: Rect,
    /// From the back to the front.
    pub items: Vec<Item>,
    /// The box of each node, and for a flow the place of its tokens.
    pub spots: HashMap<Key, Rect>,
    /// The course of each flow.
    pub courses: HashMap<Key, Vec<Point>>,
    /// The texts that stand beside their nodes.
    pub names: Vec<Rect>,
}

impl Drawing {
    pub fn new(title: String, bounds: Rect) -> Self {
        let (items, spots, courses, names) = Default::default();
        Self { title, bounds, items, spots, courses, names }
    }

    pub fn svg(&self) -> String {
        self.svg_with(&BTreeSet::new(), "")
    }

    /// The document, with these items on the run, and with more in front of them.
    pub fn svg_with(&self, run: &BTreeSet<Key>, overlay: &str) -> String {
        let mut items = String::new();
        for Item { key, classes, attributes, body } in &self.items {
            let name = key.map(|key| format!(" {key}")).unwrap_or_default();
            let highlight = if key.is_some_and(|key| run.contains(&key)) { " run" } else { "" };
            let _ =
                writeln!(items, "<g class=\"{classes}{name}{highlight}\"{attributes}>{body}</g>");
        }
        let (x, y) = (self.bounds.min.x - MARGIN, self.bounds.min.y - MARGIN);
        let [width, height] = [self.bounds.width(), self.bounds.height()].map(|l| l + 2.0 * MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"diagram\" role=\"img\" \
             aria-label=\"{title}\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\">\n<style>\n{STYLE}</style>\n\
             {items}{overlay}</svg>\n",
            title = escape(&self.title)
        )
    }
}

pub fn polyline(points: &[Point]) -> String {
    let points: Vec<_> = points.iter().map(|p| format!("{:.1},{:.1}", p.x, p.y)).collect();
    format!("<polyline points=\"{}\"/>", points.join(" "))
}

/// The head of an arrow along these points.
pub fn arrowhead(points: &[Point]) -> String {
    let Some(tip) = points.last() else { return String::new() };
    let before = points.iter().rfind(|point| *point != tip).unwrap_or(tip);
    let angle = (tip.y - before.y).atan2(tip.x - before.x).to_degrees();
    format!(
        "<path d=\"M0 0l-8 3.5v-7z\" transform=\"translate({:.1} {:.1}) rotate({angle:.0})\"/>",
        tip.x, tip.y
    )
}

pub fn rectangle(bounds: Rect, radius: f64) -> String {
    let (Point { x, y }, width, height) = (bounds.min, bounds.width(), bounds.height());
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\"/>"
    )
}

pub fn grown(Rect { min, max }: Rect, by: f64) -> Rect {
    Rect { min: Point::new(min.x - by, min.y - by), max: Point::new(max.x + by, max.y + by) }
}

/// Where the way from the middle of a box to a point leaves the box.
pub fn exit(bounds: Rect, towards: Point) -> Point {
    let Point { x, y } = bounds.center();
    let (dx, dy) = (towards.x - x, towards.y - y);
    let share = (bounds.width() / 2.0 / dx.abs()).min(bounds.height() / 2.0 / dy.abs()).min(1.0);
    Point::new(x + share * dx, y + share * dy)
}
