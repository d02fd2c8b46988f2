//! Methods that only look for a counterexample.

pub mod reordering;
pub mod sampling;
pub mod walks;
