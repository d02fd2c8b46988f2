//! The symbols of BPMN, as SVG.

use std::collections::HashSet;
use std::fmt::Write;

use graphlay::{Point, Rect, Size};
use pomcert_kernel::text::abridge;

use super::elements::{Element, Elements, Kind};
use super::sheets::{Line, Shape, Sheet};
use crate::render::picture::drawing::{Item, Key, arrowhead, grown, polyline, rectangle};
use crate::render::picture::escape;
use crate::render::picture::lettering::{text_width, wrap};

/// The strip with the name of a pool.
pub const BAND: f64 = 30.0;
/// Of a name that stands beside its element.
pub const OUTSIDE_WIDTH: f64 = 110.0;
const LINE_HEIGHT: f64 = 14.0;

/// Paths around the origin, for an event of radius 18, by the start of its definition's tag.
const TRIGGERS: [(&str, &str); 10] = [
    ("message", "M-9-6h18v12h-18zM-9-6l9 7 9-7"),
    ("timer", "M-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0M2-7L0 0h5"),
    ("error", "M-8 8l4-16 7 9 5-9-4 16-7-9z"),
    ("escalation", "M0-10l7 18-7-7-7 7z"),
    ("signal", "M0-10l9 16h-18z"),
    ("terminate", "M-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0"),
    ("cancel", "M-7-7l14 14M7-7l-14 14"),
    ("compensate", "M-1-6v12l-9-6zM8-6v12l-9-6z"),
    ("conditional", "M-7-9h14v18h-14zM-4-4h8M-4 0h8M-4 4h8"),
    ("link", "M-8-3h9v-4l8 7-8 7v-4h-9z"),
];
const PENTAGON: &str = "M0-9l9 7-4 10h-10l-4-10z";

/// Containers lie behind flows, and flows behind nodes; a small shape is in front of a large one.
pub fn items(elements: &Elements, sheet: &Sheet) -> Vec<Item> {
    let opened: HashSet<_> =
        sheet.shapes.iter().filter_map(|s| holder(elements, sheet, s)).collect();
    let is_open = |shape: &Shape| match elements[shape.element].kind {
        Kind::Activity => opened.contains(&shape.element),
        kind => matches!(kind, Kind::Pool | Kind::Lane | Kind::Group),
    };
    let mut shapes: Vec<_> = sheet.shapes.iter().collect();
    let area = |shape: &Shape| shape.bounds.width() * shape.bounds.height();
    shapes.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let (containers, nodes): (Vec<_>, Vec<_>) =
        shapes.into_iter().partition(|shape| is_open(shape));
    let title = |(at, name): &(Point, String)| {
        Item::new(None, "sheet", text(&[abridge(name, 100)], *at, 1.0, "flush"))
    };
    (containers.into_iter().map(|shape| shape_item(&elements[shape.element], shape, true)))
        .chain(sheet.lines.iter().map(|line| line_item(&elements[line.element], line)))
        .chain(nodes.into_iter().map(|shape| shape_item(&elements[shape.element], shape, false)))
        .chain(sheet.titles.iter().map(title))
        .collect()
}

/// For the first node of a scope, the subprocess or call whose shape lies around it.
fn holder(elements: &Elements, sheet: &Sheet, inner: &Shape) -> Option<usize> {
    let scope = elements[inner.element]
        .scope
        .filter(|&s| elements[s].nodes.first() == Some(&inner.element))?;
    let holds = |outer: &&Shape| {
        (outer.element == scope || elements[outer.element].tag == "callActivity")
            && outer.bounds.extend(inner.bounds.center()) == outer.bounds
            && outer.element != inner.element
    };
    sheet.shapes.iter().find(holds).map(|outer| outer.element)
}

fn item(element: &Element, number: usize, classes: &str, body: &str) -> Item {
    let (id, name) = (escape(&abridge(&element.id, 2_000)), escape(&element.name));
    let body = format!("<title>{} {id} {name}</title>{body}", escape(&element.tag));
    let attributes = format!(" data-id=\"{id}\"");
    Item { attributes, ..Item::new(Some(Key::Element(number as u32)), classes, body) }
}

fn shape_item(element: &Element, shape: &Shape, is_open: bool) -> Item {
    let bounds = shape.bounds;
    let (classes, body) = match element.kind {
        Kind::Activity => ("activity", activity(element, bounds, is_open)),
        Kind::Event => ("event", event(element, bounds) + &below(element, shape)),
        Kind::Gateway => ("gateway", gateway(element, bounds) + &below(element, shape)),
        Kind::Pool | Kind::Lane | Kind::Process => ("pool", pool(element, shape)),
        Kind::Data => ("aside", data(element, bounds) + &below(element, shape)),
        Kind::Note => ("aside", note(element, bounds)),
        _ => ("aside dashed", rectangle(bounds, 8.0)),
    };
    let is_dashed =
        element.is_variant && (element.kind == Kind::Event || element.details.is_empty());
    let is_bold = matches!(element.tag.as_str(), "endEvent" | "callActivity");
    let is_start = element.tag == "startEvent";
    let styles =
        [(is_start, " start"), (is_open, " open"), (is_dashed, " dashed"), (is_bold, " bold")];
    let styles: String = styles.iter().filter(|(is_on, _)| *is_on).map(|(_, name)| *name).collect();
    item(element, shape.element, &format!("bpmn {classes}{styles}"), &body)
}

fn line_item(element: &Element, Line { element: number, points, label }: &Line) -> Item {
    let (classes, head) = match element.kind {
        Kind::Flow => ("arc", arrowhead(points)),
        Kind::Message => ("arc dashed", arrowhead(points)),
        _ => ("arc aside", String::new()),
    };
    let (from, to) = (points[points.len() / 2 - 1], points[points.len() / 2]);
    let middle = Point::new((from.x + to.x) / 2.0, (from.y + to.y) / 2.0 - 9.0);
    let name = outside(&element.name, label.map_or(middle, Rect::center));
    item(element, *number, classes, &(polyline(points) + &head + &name))
}

fn activity(element: &Element, bounds: Rect, is_open: bool) -> String {
    let has = |tag: &str| element.details.iter().any(|detail| detail.starts_with(tag));
    let instances =
        if element.is_variant { "M-5-4h10M-5 0h10M-5 4h10" } else { "M-4-5v10M0-5v10M4-5v10" };
    let is_folded = !is_open && !element.tag.to_lowercase().ends_with("task");
    let markers = [
        (has("standardLoop"), "M3 4a5 5 0 1 0-6 0m0-3v3h-3"),
        (has("multiInstance"), instances),
        (is_folded, "M-5-5h10v10h-10zM-3 0h6M0-3v6"),
    ];
    let markers: Vec<_> = markers.iter().filter(|(is_on, _)| *is_on).collect();
    let mut svg = rectangle(bounds, 9.0);
    for (n, (_, path)) in markers.iter().enumerate() {
        let x = bounds.center().x + 15.0 * (n as f64 + 0.5 - markers.len() as f64 / 2.0);
        svg += &glyph(path, Point::new(x, bounds.max.y - 8.0), 1.0, false);
    }
    // A task without a name goes by its id.
    let name = if element.name.is_empty() && element.nodes.is_empty() {
        &element.id
    } else {
        &element.name
    };
    if is_open {
        let corner = Point::new(bounds.min.x + 10.0, bounds.min.y + 13.0);
        let name = abridge(name, (bounds.width() / 7.0) as usize);
        return svg + &text(&[name], corner, 1.0, "flush");
    }
    svg + &inside(&abridge(name, 300), bounds)
}

fn event(element: &Element, bounds: Rect) -> String {
    let (centre @ Point { x, y }, radius) =
        (bounds.center(), bounds.width().min(bounds.height()) / 2.0);
    let circle = |r: f64| format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{r:.1}\"/>");
    let mut svg = circle(radius);
    if !matches!(element.tag.as_str(), "startEvent" | "endEvent") {
        svg += &circle(radius * 0.83);
    }
    let path = match &element.details[..] {
        [] => None,
        [only] => TRIGGERS.iter().find(|(tag, _)| only.starts_with(tag)).map(|(_, path)| *path),
        _ => Some(PENTAGON),
    };
    let throws = element.tag == "endEvent" || element.tag.contains("Throw");
    svg + &path.map(|path| glyph(path, centre, radius / 18.0, throws)).unwrap_or_default()
}

fn gateway(element: &Element, bounds @ Rect { min, max }: Rect) -> String {
    let centre @ Point { x, y } = bounds.center();
    let path = match element.tag.as_str() {
        "exclusiveGateway" => "M-7-8l14 16M7-8l-14 16",
        "parallelGateway" => "M-11 0h22M0-11v22",
        "inclusiveGateway" => "M-10 0a10 10 0 1 0 20 0a10 10 0 1 0-20 0",
        "eventBasedGateway" => PENTAGON,
        _ => "M-11 0h22M0-11v22M-8-8l16 16M8-8l-16 16",
    };
    format!(
        "<polygon points=\"{:.1},{y:.1} {x:.1},{:.1} {:.1},{y:.1} {x:.1},{:.1}\"/>{}",
        min.x,
        min.y,
        max.x,
        max.y,
        glyph(path, centre, bounds.width().min(bounds.height()) / 50.0, false)
    )
}

fn pool(element: &Element, &Shape { bounds, is_upright, .. }: &Shape) -> String {
    let (Rect { min, max }, Point { x, y }) = (bounds, bounds.center());
    let (end, length, turn) = match is_upright {
        true => (
            Point::new(max.x, min.y + BAND),
            bounds.width(),
            format!("translate({x:.1} {:.1})", min.y + BAND / 2.0),
        ),
        false => (
            Point::new(min.x + BAND, max.y),
            bounds.height(),
            format!("translate({:.1} {y:.1}) rotate(-90)", min.x + BAND / 2.0),
        ),
    };
    let band = if element.kind == Kind::Lane {
        String::new()
    } else {
        rectangle(Rect { min, max: end }, 0.0)
    };
    let name = inside(
        &element.name,
        Rect::from_center(Point::new(0.0, 0.0), Size::new(length, BAND + 6.0)),
    );
    format!("{}{band}<g transform=\"{turn}\">{name}</g>", rectangle(bounds, 0.0))
}

fn data(element: &Element, bounds: Rect) -> String {
    let (Point { x, y }, w, h) = (bounds.min, bounds.width(), bounds.height());
    let path = if element.tag.starts_with("dataStore") {
        let (rim, side) = (format!("a{:.1} 6 0 0", w / 2.0), h - 12.0);
        format!("m0 6{rim} 1 {w:.1} 0v{side:.1}{rim} 1 -{w:.1} 0z{rim} 0 {w:.1} 0")
    } else {
        format!("h{:.1}l10 10v{:.1}h-{w:.1}z", w - 10.0, h - 10.0)
    };
    format!("<path class=\"paper\" d=\"M{x:.1} {y:.1}{path}\"/>")
}

fn note(element: &Element, bounds: Rect) -> String {
    let bracket = format!("M10 0h-10v{:.1}h10", bounds.height());
    glyph(&bracket, bounds.min, 1.0, false) + &inside(&element.name, grown(bounds, 4.0))
}

fn glyph(path: &str, Point { x, y }: Point, scale: f64, is_solid: bool) -> String {
    format!(
        "<path class=\"glyph{}\" d=\"{path}\" transform=\"translate({x:.1} {y:.1}) scale({scale:.2})\"/>",
        if is_solid { " solid" } else { "" }
    )
}

/// A name within a box, in the largest letters that fit.
fn inside(name: &str, bounds: Rect) -> String {
    let (width, height) = ((bounds.width() - 2.0).max(20.0), bounds.height() - 4.0);
    let fits = |&scale: &f64| {
        let lines = wrap(name, width / scale);
        lines.len() as f64 * LINE_HEIGHT * scale <= height
            && lines.iter().all(|line| text_width(line) * scale <= width)
    };
    let scale = [1.0, 0.9, 0.8].into_iter().find(fits).unwrap_or(0.7);
    text(&wrap(name, width / scale), bounds.center(), scale, "")
}

fn below(element: &Element, shape: &Shape) -> String {
    outside(&element.name, name_box(element, shape).center())
}

/// The name of an event or the like stands where the file has it, or else below.
pub fn name_box(element: &Element, Shape { bounds, label, .. }: &Shape) -> Rect {
    // The name may take more lines here than in the editor. It grows away from its element.
    let (Point { x, y }, half) =
        (label.unwrap_or(*bounds).center(), outside_size(&element.name).height / 2.0);
    let y = match label {
        Some(_) if y < bounds.min.y => y.min(bounds.min.y - 2.0 - half),
        Some(_) if y <= bounds.max.y => y,
        _ => y.max(bounds.max.y + 3.0 + half),
    };
    Rect::from_center(Point::new(x, y), outside_size(&element.name))
}

fn outside(name: &str, centre: Point) -> String {
    text(&wrap(name, OUTSIDE_WIDTH), centre, 0.92, "outside")
}

pub fn outside_size(name: &str) -> Size {
    let lines = wrap(name, OUTSIDE_WIDTH);
    let width = lines.iter().map(|line| text_width(line)).fold(1.0, f64::max);
    Size::new(0.92 * width, 0.92 * LINE_HEIGHT * lines.len() as f64)
}

fn text(lines: &[String], Point { x, y }: Point, scale: f64, class: &str) -> String {
    let mut svg = String::new();
    for (row, line) in lines.iter().enumerate() {
        let y = y + (row as f64 + 0.5 - lines.len() as f64 / 2.0) * LINE_HEIGHT * scale;
        let _ = write!(
            svg,
            "<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{:.1}\">{}</text>",
            12.0 * scale,
            escape(line)
        );
    }
    svg
}
