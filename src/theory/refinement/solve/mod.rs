//! Methods that decide a claim by themselves.

pub mod antichains;
pub mod embedding;
pub mod facts;
pub mod simulation;
pub mod systems;
pub mod words;
