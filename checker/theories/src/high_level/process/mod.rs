//! Processes of a high-level net, and the claims about them.
//!
//! A process is an [`OccurrenceNet`] over the net and a table of instantiations, its rows.

mod compose;
mod equivalence;
mod independence;
mod run;
mod statement;
mod table;
mod verify;

pub use super::failure::Failure;
use super::failure::demand;
pub use super::occurrence::{Event, Node, OccurrenceNet};
pub use super::seam::Seam;
pub use equivalence::{match_boundary, preimages, profile};
pub use independence::{Order, View};
pub use statement::{Bijection, Evidence, NetNode, Pair, Pairing, Question, Side, Statement};
pub use table::{Process, Row, Tables, ValueId};
pub use verify::verify;
