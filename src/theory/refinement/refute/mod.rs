//! Methods that only look for a counterexample.

pub mod dives;
pub mod reordering;
pub mod sampling;
pub mod walks;
