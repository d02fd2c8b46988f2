//! Boxes, circles and arrows, laid out in layers from left to right and written as SVG.

use std::fmt::{self, Write};

use graphlay::{
    CycleStrategy, Edge, Effort, GraphBuilder, LayoutOptions, NodeId, Point, PortSides, Rect,
    RoutingStyle, Shape, Size,
};
use pomcert_kernel::text::abridge;

use super::drawing::{Drawing, Item, Key, arrowhead, polyline};
use super::escape;
use super::lettering::{text_width, wrap};

const MAX_NODES: usize = 3_000;
const MAX_ARROWS: usize = 6_000;
/// An arrow needs one waypoint in each layer that it crosses.
const MAX_WAYPOINTS: usize = 30_000;
/// Above this many nodes and arrows, speed counts for more than a few crossings.
const CAREFUL_UP_TO: usize = 300;
/// Above this many, arrows use only the sides that face along the layers: trying the others is slow.
const ANY_SIDE_UP_TO: usize = 1_000;
/// Routing the arrows of one node takes cubic time, so above this many they are straight lines.
const MAX_ROUTED: usize = 60;

const RADIUS: f64 = 14.0;
const LINE_HEIGHT: f64 = 15.0;
const LINE_WIDTH: f64 = 125.0;
const MAX_CHARACTERS: usize = 72;

/// A diagram past the limits of the layout.
#[derive(Debug)]
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "too large to draw: the limit is {MAX_NODES} nodes and {MAX_ARROWS} arcs that cross \
             {MAX_WAYPOINTS} layers in all"
        )
    }
}

pub enum Figure {
    /// A circle with its tokens, and a caption below it.
    Place { tokens: u32, is_final: bool, caption: String },
    /// A box around a label.
    Box(String),
    /// A filled bar.
    Bar,
    /// A circle around the sign of an operator.
    Sign(&'static str),
}

pub struct Node {
    pub figure: Figure,
    pub key: Key,
    /// CSS classes: the kind, and any highlight.
    pub classes: String,
    pub tooltip: String,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    /// Shown if above 1.
    pub weight: u32,
    /// That of the node with which it lights up.
    pub key: Option<Key>,
    pub classes: String,
}

pub struct Diagram {
    /// What the picture shows, for those who cannot see it.
    pub title: String,
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    pub routing: RoutingStyle,
}

/// Refuses before a diagram of this size is even built.
pub fn require_room(nodes: usize, arrows: usize) -> Result<(), TooLarge> {
    if nodes <= MAX_NODES && arrows <= MAX_ARROWS { Ok(()) } else { Err(TooLarge) }
}

impl Diagram {
    pub fn drawing(&self) -> Result<Drawing, TooLarge> {
        let mut degrees = vec![0; self.nodes.len()];
        self.arrows
            .iter()
            .flat_map(|arrow| [arrow.from, arrow.to])
            .for_each(|end| degrees[end] += 1);
        if degrees.iter().any(|&degree| degree > MAX_ROUTED) {
            return Ok(self.in_columns());
        }
        let mut graph = GraphBuilder::new();
        let ids: Vec<NodeId> =
            self.nodes.iter().map(|node| graph.add_node(node.figure.outline())).collect();
        for arrow in &self.arrows {
            let label_size = (arrow.weight > 1).then(|| Size::new(16.0, 14.0));
            graph.add_edge(Edge { label_size, ..Edge::new(ids[arrow.from], ids[arrow.to]) });
        }
        let layout = lay_out(graph.build(), self.routing)?;
        let mut drawing = Drawing::new(self.title.clone(), layout.bounds);
        drawing.items.extend(
            self.arrows
                .iter()
                .zip(&layout.edges)
                .map(|(a, route)| a.item(&route.points, route.label_anchor)),
        );
        for (node, placement) in self.nodes.iter().zip(&layout.nodes) {
            drawing.items.push(node.item(placement.center, placement.size));
            drawing.spots.insert(node.key, Rect::from_center(placement.center, placement.size));
        }
        Ok(drawing)
    }

    fn in_columns(&self) -> Drawing {
        let sizes: Vec<_> = self.nodes.iter().map(|node| node.figure.outline().size).collect();
        let boxes = super::columns::place(&sizes, self.arrows.iter().map(|a| (a.from, a.to)));
        let bounds = boxes.iter().fold(boxes[0], |all, own| all.extend(own.min).extend(own.max));
        let mut drawing = Drawing::new(self.title.clone(), bounds);
        for arrow in &self.arrows {
            let (from, to) = (boxes[arrow.from], boxes[arrow.to]);
            let ends = [(from, to), (to, from)]
                .map(|(own, other)| super::drawing::exit(own, other.center()));
            let middle = Rect::from_point(ends[0]).extend(ends[1]).center();
            drawing.items.push(arrow.item(&ends, (arrow.weight > 1).then_some(middle)));
        }
        for ((node, spot), size) in self.nodes.iter().zip(boxes).zip(sizes) {
            drawing.items.push(node.item(spot.center(), size));
            drawing.spots.insert(node.key, spot);
        }
        drawing
    }
}

pub fn lay_out(graph: graphlay::Graph, style: RoutingStyle) -> Result<graphlay::Layout, TooLarge> {
    let mut options = LayoutOptions::layered_default();
    options.cycles.strategy = CycleStrategy::FollowFlow;
    options.routing.style = style;
    options.spacing.layer_gap = 34.0;
    options.spacing.node_gap = 28.0;
    options.spacing.dummy_gap = 20.0;
    options.limits.max_dummies = Some(MAX_WAYPOINTS);
    let size = graph.nodes().count() + graph.edges().count();
    if size > CAREFUL_UP_TO {
        options.effort = Effort::Fast;
    }
    if size > ANY_SIDE_UP_TO {
        options.routing.port_sides = PortSides::FacingOnly;
        options.routing.style = RoutingStyle::Diagonal;
    }
    graphlay::layout(&graph, &options).map_err(|_| TooLarge)
}

/// A picture of one line of text.
pub fn notice(text: &str) -> String {
    let bounds = Rect::from_center(Point::new(0.0, 0.0), Size::new(text_width(text), 0.0));
    let mut drawing = Drawing::new(text.into(), bounds);
    drawing.items.push(Item::new(None, "notice", format!("<text>{}</text>", escape(text))));
    drawing.svg()
}

impl Figure {
    pub(super) fn outline(&self) -> graphlay::Node {
        let plain = graphlay::Node::default();
        match self {
            Self::Place { .. } | Self::Sign(_) => {
                let size = Size::new(2.0 * RADIUS, 2.0 * RADIUS);
                graphlay::Node { size, shape: Shape::Ellipse, ..plain }
            }
            Self::Bar => graphlay::Node { size: Size::new(10.0, 32.0), ..plain },
            Self::Box(label) => {
                let lines = lines(label);
                let width = lines.iter().map(|line| text_width(line)).fold(16.0, f64::max);
                let height = lines.len().max(1) as f64 * LINE_HEIGHT;
                graphlay::Node { size: Size::new(width + 16.0, height + 17.0), ..plain }
            }
        }
    }

    /// The figure around the origin.
    fn svg(&self, Size { width, height }: Size) -> String {
        let (x, y) = (-width / 2.0, -height / 2.0);
        let mut svg = format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"3\"/>"
        );
        match self {
            Self::Place { tokens, is_final, caption } => {
                return place_svg(*tokens, *is_final, caption);
            }
            Self::Box(label) => {
                let lines = lines(label);
                for (row, line) in lines.iter().enumerate() {
                    let y = (row as f64 + 0.5 - lines.len() as f64 / 2.0) * LINE_HEIGHT;
                    let _ = write!(svg, "<text y=\"{y:.1}\">{}</text>", escape(line));
                }
            }
            Self::Sign(sign) => return format!("<circle r=\"{RADIUS}\"/><text>{sign}</text>"),
            Self::Bar => {}
        }
        svg
    }
}

fn place_svg(tokens: u32, is_final: bool, caption: &str) -> String {
    let ring = if is_final { "<circle r=\"11\"/>" } else { "" };
    let tokens = match tokens {
        0 => String::new(),
        1 => "●".into(),
        many => many.to_string(),
    };
    format!(
        "<circle r=\"{RADIUS}\"/>{ring}<text class=\"tokens\">{tokens}</text>\
         <text class=\"caption\" y=\"22\">{}</text>",
        escape(&abridge(caption, 11))
    )
}

impl Node {
    pub(super) fn item(&self, Point { x, y }: Point, size: Size) -> Item {
        let body = format!("<title>{}</title>{}", escape(&self.tooltip), self.figure.svg(size));
        let attributes = format!(" transform=\"translate({x:.1} {y:.1})\"");
        Item { attributes, ..Item::new(Some(self.key), &self.classes, body) }
    }
}

impl Arrow {
    fn item(&self, points: &[Point], label: Option<Point>) -> Item {
        let weight = label.map(|Point { x, y }| {
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", self.weight)
        });
        let line = polyline(points) + &arrowhead(points);
        Item::new(self.key, &self.classes, line + &weight.unwrap_or_default())
    }
}

fn lines(label: &str) -> Vec<String> {
    wrap(&abridge(label, MAX_CHARACTERS), LINE_WIDTH)
}
