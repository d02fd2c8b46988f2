//! What the searches of all theories share.

pub mod budget;
pub mod facts;
pub mod graph;
pub mod lineage;
pub mod memory;
pub mod meter;
pub mod pool;
pub mod portfolio;
pub mod predecessors;
pub mod reading;
pub mod safety;
pub mod sets;
pub mod walks;
