//! Nets in the formats of other tools.

mod aut;
mod dot;
mod pnml;
mod pomset;

pub use aut::aut;
pub use dot::dot;
pub use pnml::{pnml, prom_pnml};
pub use pomset::pomset_net;
