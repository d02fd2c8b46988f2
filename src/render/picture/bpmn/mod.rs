//! A BPMN diagram as its author drew it.
//!
//! [`elements`] lists what the file has. Its own [`sheets`] place them, and [`arrange`] places
//! what they leave out. [`symbols`] draws, and [`trail`] finds the elements of the net's runs.

mod arrange;
mod elements;
mod sheets;
mod symbols;
mod trail;

use graphlay::{Point, Rect};
use pomcert_kernel::model::Import;
use pomcert_read::{Input, bpmn, xml};

use super::drawing::{Drawing, Key};
use elements::{Elements, Kind};
use sheets::Sheet;
pub use trail::Trail;

/// The room between two sheets.
const GAP: f64 = 70.0;

/// `None` if the import is not of this BPMN file, or the diagram is too large to lay out.
pub fn draw(input: &Input, import: &Import) -> Option<(Drawing, Trail)> {
    let origins = (import.format == bpmn::FORMAT).then(|| bpmn::origins(input, import))??;
    let document = xml::parse(input).ok()?;
    let elements = Elements::of(document.root_element());
    let mut sheets = sheets::read(document.root_element(), &elements);
    sheets.extend(arrange::missing(&elements, &sheets).ok()?);
    let mut page = stacked(sheets)?;
    page.connect(&elements);
    let mut drawing = Drawing::new("a BPMN diagram".into(), page.bounds()?);
    drawing.items = symbols::items(&elements, &page);
    let shapes = page.shapes.iter().map(|shape| (shape.element, shape.bounds));
    let lines = page.lines.iter().map(|line| (line.element, line.spot()));
    for (element, bounds) in shapes.chain(lines) {
        drawing.spots.entry(Key::Element(element as u32)).or_insert(bounds);
    }
    for shape in &page.shapes {
        let element = &elements[shape.element];
        let is_beside = matches!(element.kind, Kind::Event | Kind::Gateway);
        let has_name = is_beside && !element.name.is_empty();
        drawing.names.extend(has_name.then(|| symbols::name_box(element, shape)));
    }
    let courses = page.lines.into_iter().rev();
    drawing.courses =
        courses.map(|line| (Key::Element(line.element as u32), line.points)).collect();
    Some((drawing, Trail::new(elements, &origins, &import.net)))
}

/// The sheets as one, each below the last. Only several need titles.
fn stacked(sheets: Vec<Sheet>) -> Option<Sheet> {
    let (mut page, mut top, are_several) = (Sheet::default(), 0.0, sheets.len() > 1);
    for sheet in sheets {
        let Rect { min, max } = sheet.bounds()?;
        if are_several && !sheet.name.is_empty() {
            page.titles.push((Point::new(0.0, top - 20.0), sheet.name.clone()));
        }
        page.add(sheet, Point::new(-min.x, top - min.y));
        top += max.y - min.y + GAP;
    }
    Some(page)
}
