//! What the searches of all theories share.

pub mod budget;
pub mod facts;
pub mod predecessors;
