//! Proves that no reachable marking meets a formula, without listing markings.

mod text;

pub use text::listing;
