//! A proof-producing verifier for concurrent models.

mod archive;
mod budget;
mod certify;
#[doc(hidden)]
pub mod cli;
mod error;
mod export;
mod files;
mod high_level;
mod import;
mod picture;
mod pres;
mod property;
mod refinement;
