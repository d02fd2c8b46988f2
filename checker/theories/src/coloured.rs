//! What the nodes of a coloured net become when it is flattened.

use std::ops::Range;

/// The user's places and transitions, each with its numbers in the flat net.
#[derive(Debug, Default)]
pub struct Coloured {
    pub places: Vec<(String, Range<u32>)>,
    pub transitions: Vec<(String, Range<u32>)>,
}
