//! Models as a statement stores them, and the nets they stand for (`spec/models.md`).

mod expression;
mod net;
mod options;
mod outline;
pub mod pattern;
mod source;
mod translate;

pub use expression::{Expression, Term};
pub use net::{Bag, MAX_ARCS, MAX_NODES, Net, Transition, bag};
pub use options::{NamedMarking, Options};
pub use outline::{Element, Flow, Observed, Outline};
pub use source::{ALDEBARAN, FSP, Guesses, Import, Language, Model, Origin};
pub use translate::net_of;

/// Of all the transitions of one net together.
pub const MAX_LABEL_BYTES: u64 = 1 << 26;
