//! Safety and refinement by linear facts (`spec/reachability.md`).

mod forgeries;
mod protocols;
