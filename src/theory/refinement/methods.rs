//! The methods of refinement. A new one is a file and a line here.

use super::reduce::{
    self, coarsening, folding, ignoring, minimising, parts, slicing, substitution,
};
use super::refute::{dives, reordering, sampling, walks};
use super::solve::{antichains, embedding, facts, simulation, systems, words};
use super::task::{Refinement, late};
use crate::search::portfolio::Entry;

/// Among methods of the same pace, the earlier one wins. Those that may open a task come before
/// those that need its nets indexed.
pub const METHODS: &[Entry<Refinement>] = &[
    ("systems", systems::start),
    ("simulation", |task| late(task, simulation::prove)),
    ("substitution", |task| late(task, substitution::decide)),
    ("sampling", |task| late(task, sampling::refute)),
    ("ignoring", |task| reduce::first_if_hidden(task, ignoring::decide)),
    ("coarsening", |task| late(task, coarsening::prove)),
    ("parts", |task| late(task, parts::decide)),
    ("slicing", |task| reduce::first_if_hidden(task, slicing::prove)),
    ("folding", |task| late(task, folding::prove)),
    ("reordering", |task| late(task, reordering::refute)),
    ("embedding", |task| (!words::takes(task)).then(|| embedding::start(task))?),
    ("simulation", simulation::start_early),
    ("substitution", substitution::start_early),
    ("words", words::start),
    ("shortcuts", antichains::start_shortcuts),
    ("antichains", antichains::start_exact),
    ("sequences", antichains::start_sequences),
    ("fair", antichains::start_fair),
    ("walks", walks::start),
    ("dives", dives::start),
    ("facts", facts::start),
    ("minimising", minimising::start),
];

/// The methods that visit markings. Together they decide every claim between bounded nets.
pub const SEARCHES: [&str; 5] = ["words", "shortcuts", "antichains", "sequences", "fair"];
