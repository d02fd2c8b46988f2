//! What the methods do to nets: hide labels, and make smaller nets that a net refines.

pub mod bags;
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

pub fn is_automaton(net: &Net) -> bool {
    let one_token = |bag: &[(u32, u32)]| matches!(bag, [(_, 1)]);
    one_token(&net.initial)
        && net.transitions.iter().all(|t| one_token(&t.inputs) && one_token(&t.outputs))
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
