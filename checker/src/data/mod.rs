//! Nets with data: one term language, and the two theories that use it.

pub mod high_level;
pub mod pres;
pub mod term;
