//! What is written over a model to point at a fault: halos with captions, and an arrow.

use std::collections::HashSet;

use graphlay::{Point, Rect, Size};
use pomcert_kernel::text::abridge;

use super::stage::Scenery;
use crate::render::picture::drawing::{exit, grown, polyline, rectangle};
use crate::render::picture::escape;
use crate::render::picture::lettering::text_width;
use crate::story::{Arrow, Mark, Node, Track};

const MAX_MARKS: usize = 200;
/// Only the first marks have captions, and decide where the view opens. So do those that need none.
const MAX_MAJOR: usize = 5;
const HALO: f64 = 6.0;
const MAX_LABEL: usize = 32;
/// A larger box is a pool or the like, which may be written over.
const MAX_AREA: f64 = 40_000.0;
/// How much worse it is to cover a mark, a caption or a name than a node.
const PRECIOUS: f64 = 10.0;

/// The shapes, which lie behind the tokens, and the captions in front of them.
pub fn overlay(scenery: &Scenery, track: &Track) -> [String; 2] {
    let drawing = &scenery.drawing;
    let mut seen = HashSet::new();
    let keyed = track.marks.iter().filter_map(|mark| Some((mark, scenery.key(mark.node)?)));
    let marks: Vec<_> = keyed.filter(|(_, key)| seen.insert(*key)).take(MAX_MARKS).collect();
    let halo = |key| grown(drawing.spots[&key], HALO);

    let mut nodes: Vec<_> =
        drawing.spots.iter().filter(|(key, _)| !drawing.courses.contains_key(key)).collect();
    nodes.sort_unstable_by_key(|(key, _)| **key);
    let nodes = nodes.into_iter().map(|(_, &spot)| (spot, 1.0));
    let mut room =
        Room(nodes.filter(|(spot, _)| spot.width() * spot.height() < MAX_AREA).collect());
    room.0.extend(drawing.names.iter().map(|&name| (name, PRECIOUS)));
    room.0.extend(marks.iter().map(|&(_, key)| (halo(key), PRECIOUS)));

    let (mut shapes, mut captions) = (String::new(), String::new());
    if let Some(Arrow { first, second, is_missing }) = track.arrow
        && let [Some(from), Some(to)] = [first, second].map(|t| scenery.key(Node::Transition(t)))
    {
        let (bow, tone) = (room.bow(halo(from), halo(to)), tone(!is_missing));
        let caption = if is_missing { "missing order" } else { "required order" };
        shapes += &format!("<g class=\"order {tone}\">{}</g>\n", bow.svg());
        captions += &room.caption(tone, Rect::from_point(bow.at(0.5)), caption, None);
    }
    for (rank, &(&Mark { node, is_wanted, caption, cases }, key)) in marks.iter().enumerate() {
        let counted =
            |cases| format!("{} {caption}", pomcert_kernel::text::count(cases as usize, "case"));
        let caption = &cases.map_or(caption.into(), counted);
        let (shape, anchor) = match drawing.courses.get(&key) {
            Some(points) => {
                let middle =
                    Rect::from_point(points[points.len() / 2 - 1]).extend(points[points.len() / 2]);
                (polyline(points), Rect::from_point(middle.center()))
            }
            None => (rectangle(halo(key), 11.0), halo(key)),
        };
        let (tone, id) = (tone(is_wanted), escape(scenery.id(key)));
        let minor = if rank < MAX_MAJOR || caption.is_empty() { "" } else { " minor" };
        shapes += &format!("<g class=\"mark {tone}{minor}\" data-id=\"{id}\">{shape}</g>\n");
        let label = match node {
            Node::Transition(t) => scenery.net.transitions[t as usize].label.as_deref(),
            Node::Place(_) | Node::Element(_) => None,
        };
        captions.extend((rank < MAX_MAJOR).then(|| room.caption(tone, anchor, caption, label)));
    }
    [shapes, captions]
}

fn tone(is_wanted: bool) -> &'static str {
    if is_wanted { "wanted" } else { "fault" }
}

/// The boxes that should stay in sight, each with its worth.
struct Room(Vec<(Rect, f64)>);

impl Room {
    fn cost(&self, cover: Rect) -> f64 {
        let covered = |&(Rect { min, max }, worth): &(Rect, f64)| {
            let width = max.x.min(cover.max.x) - min.x.max(cover.min.x);
            let height = max.y.min(cover.max.y) - min.y.max(cover.min.y);
            width.max(0.0) * height.max(0.0) * worth
        };
        self.0.iter().map(covered).sum()
    }

    /// An arrow between two boxes that crosses as little as it can.
    fn bow(&mut self, from: Rect, to: Rect) -> Bow {
        let bows = [1.0, -1.0, 1.8, -1.8].map(|bend| Bow::new(from, to, bend));
        let cost = |bow: &Bow| bow.boxes().map(|part| self.cost(part)).sum::<f64>();
        let costs = bows.each_ref().map(cost);
        let bow = bows[(0..bows.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0)];
        self.0.extend(bow.boxes().map(|part| (part, PRECIOUS)));
        bow
    }

    /// A caption above or below a box, where it covers least. The page keeps it legible at any scale,
    /// and adds the label when that of the picture is too small to read.
    fn caption(&mut self, tone: &str, anchor: Rect, caption: &str, label: Option<&str>) -> String {
        let x = anchor.center().x;
        // Each place has a height, a direction in which the caption lies, and a cost of its own.
        let places = [0.0, 26.0, 40.0, 54.0]
            .map(|gap| [(anchor.min.y - gap, -1.0, gap), (anchor.max.y + gap, 1.0, gap)]);
        let cover = |(y, side, _): (f64, f64, f64)| {
            grown(Rect::from_center(Point::new(x, y + 15.0 * side), plate_size(caption)), 3.0)
        };
        let cost = |place: &(f64, f64, f64)| self.cost(cover(*place)) + 60.0 * place.2;
        let places = places.into_iter().flatten();
        let place @ (y, side, _) =
            places.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or_default();
        self.0.extend((!caption.is_empty()).then(|| (cover(place), PRECIOUS)));

        let label = label.map(|label| abridge(label, MAX_LABEL)).unwrap_or_default();
        let texts =
            [("says", caption), ("name", &label)].into_iter().filter(|(_, t)| !t.is_empty());
        let plate = |(row, (class, text)): (usize, (&str, &str))| {
            let centre = Point::new(0.0, side * (13.0 + 21.0 * row as f64));
            let plate = rectangle(Rect::from_center(centre, plate_size(text)), 4.0);
            format!(
                "<g class=\"{class}\">{plate}<text y=\"{}\">{}</text></g>",
                centre.y,
                escape(text)
            )
        };
        let plates: String = texts.enumerate().map(plate).collect();
        format!(
            "<g transform=\"translate({x:.1} {y:.1})\"><g class=\"tag {tone}\">{plates}</g></g>\n"
        )
    }
}

fn plate_size(text: &str) -> Size {
    Size::new(1.05 * text_width(text) + 12.0, 20.0)
}

/// A quadratic curve.
#[derive(Clone, Copy)]
struct Bow {
    start: Point,
    pull: Point,
    end: Point,
}

impl Bow {
    /// It bends to the left of its way if `bend` is positive.
    fn new(from: Rect, to: Rect, bend: f64) -> Self {
        let (a, b) = (from.center(), to.center());
        let (dx, dy) = (b.x - a.x, b.y - a.y);
        let length = dx.hypot(dy).max(1.0);
        let girth = if dx.abs() > dy.abs() { from.height() } else { from.width() };
        let bend = bend * (girth + 40.0 + 0.1 * length).min(300.0) / length;
        let pull = Point::new(a.x + dx / 2.0 + bend * dy, a.y + dy / 2.0 - bend * dx);
        Self { start: exit(from, pull), pull, end: exit(to, pull) }
    }

    fn at(self, t: f64) -> Point {
        let mix = |a: f64, b: f64, c: f64| (1.0 - t) * ((1.0 - t) * a + 2.0 * t * b) + t * t * c;
        let Self { start, pull, end } = self;
        Point::new(mix(start.x, pull.x, end.x), mix(start.y, pull.y, end.y))
    }

    /// Small boxes along its course.
    fn boxes(self) -> impl Iterator<Item = Rect> {
        (1..12).map(move |n| grown(Rect::from_point(self.at(f64::from(n) / 12.0)), 4.0))
    }

    fn svg(self) -> String {
        let Self { start, pull, end: Point { x, y } } = self;
        let angle = (y - pull.y).atan2(x - pull.x).to_degrees();
        format!(
            "<path class=\"bow\" d=\"M{:.1} {:.1}Q{:.1} {:.1} {x:.1} {y:.1}\"/>\
             <g transform=\"translate({x:.1} {y:.1}) rotate({angle:.0})\">\
             <path class=\"head\" d=\"M2 0l-16 7v-14z\"/></g>",
            start.x, start.y, pull.x, pull.y,
        )
    }
}
