//! Is the net safe? Structure answers first, since markings may number billions.

mod cover;
mod markings;

use pomcert_kernel::model::Net;
use pomcert_kernel::safety::Evidence;

pub use markings::Listing;

use super::budget::Budget;
use crate::error::Stop;

pub enum Safety {
    Safe(Evidence),
    /// After this run the place has two tokens.
    Unsafe {
        run: Vec<u32>,
        place: u32,
    },
}

impl Safety {
    pub fn proof(self) -> Option<Evidence> {
        if let Self::Safe(proof) = self { Some(proof) } else { None }
    }
}

/// The net must be valid.
pub fn examine(net: &Net, budget: &Budget) -> Result<Safety, Stop> {
    by_structure(net, budget)?.map_or_else(|| Listing::new(net).finish(budget), Ok)
}

/// `None` if only the markings can tell.
pub fn by_structure(net: &Net, budget: &Budget) -> Result<Option<Safety>, Stop> {
    if let Some(&(place, _)) = net.initial.iter().find(|&&(_, count)| count > 1) {
        return Ok(Some(Safety::Unsafe { run: Vec::new(), place }));
    }
    Ok(cover::find(net, budget)?.map(Safety::Safe))
}
