//! What nets need that are not safe: counts, names for tokens, and ways to end on unbounded ones.

mod barriers;
mod farkas;
mod firings;
mod pump;

pub use barriers::Barriers;
pub use firings::Firings;
pub use pump::PumpSearch;
