//! What the methods do to nets: hide labels, join two, and make smaller ones that a net refines.

pub mod automaton;
pub mod bags;
pub mod product;
pub mod quotient;
pub mod slice;
pub mod threads;

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Inclusion, Via};
use pomcert_kernel::safety::Evidence;
use rustc_hash::FxHashSet;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::safety::{Safety, by_structure};

pub fn via(first: Inclusion, net: Net, safety: Option<Evidence>, second: Inclusion) -> Inclusion {
    Inclusion::Via(Box::new(Via { net, first, safety, second }))
}

/// Evidence that the net is safe, if its structure shows that.
pub fn safety(net: &Net, budget: &Budget) -> Result<Option<Evidence>, Stop> {
    Ok(by_structure(net, budget)?.and_then(Safety::proof))
}

/// That an automaton is safe.
pub fn one_token(net: &Net) -> Evidence {
    Evidence::Cover { sets: vec![(0..net.places.len() as u32).collect()], empty: Vec::new() }
}

pub fn labels(net: &Net) -> FxHashSet<&str> {
    net.transitions.iter().filter_map(|t| t.label.as_deref()).collect()
}

/// Gives a copy of a net the original's labels, without the hidden ones.
pub fn hide(copy: &mut Net, original: &Net, is_hidden: impl Fn(&str) -> bool) {
    for (copy, t) in copy.transitions.iter_mut().zip(&original.transitions) {
        copy.label = t.label.as_ref().filter(|label| !is_hidden(label)).cloned();
    }
}

/// The net with only these labels visible.
pub fn showing(net: &Net, is_shown: impl Fn(&str) -> bool) -> Net {
    let mut copy = net.clone();
    hide(&mut copy, net, |label| !is_shown(label));
    copy
}

pub fn renumber(net: &mut Net) {
    (0..).zip(&mut net.transitions).for_each(|(number, t)| t.name = format!("t{number}"));
}
