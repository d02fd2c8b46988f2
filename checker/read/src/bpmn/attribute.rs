//! The values of attributes, as editors write them.

use super::diagram::Element;
use crate::xml;

/// An attribute that refers to an id, which may have a namespace prefix.
pub(super) fn reference<'x>(element: Element<'x>, attribute: &str) -> Option<&'x str> {
    xml::attribute(element, attribute).map(unprefixed).filter(|id| !id.is_empty())
}

pub(super) fn unprefixed(id: &str) -> &str {
    id.rsplit(':').next().unwrap_or(id).trim()
}

/// Empty if the element has none.
pub(super) fn id_of(element: Element) -> String {
    xml::attribute(element, "id").unwrap_or_default().trim().to_owned()
}

/// `None` if it is missing or empty. The parser refuses any other value that is no truth value.
pub(super) fn flag(element: Element, attribute: &str) -> Option<bool> {
    truth(xml::attribute(element, attribute)?)
}

pub(super) fn truth(value: &str) -> Option<bool> {
    match value.trim().to_ascii_lowercase().as_str() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}
