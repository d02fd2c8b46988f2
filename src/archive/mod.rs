//! Archives: a claims file, and a folder with one certificate for each of its claims.

pub mod bundle;
mod changes;
mod elements;
pub mod manifest;
pub mod outcome;
pub mod pages;
pub mod schedule;
pub mod store;
pub mod summary;
