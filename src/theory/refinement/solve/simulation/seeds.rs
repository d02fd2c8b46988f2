//! Likely images for a simulation, for a net and an edited copy.

use rustc_hash::FxHashMap;

use super::Seeds;
use crate::search::meter::{Halt, Meter};
use crate::theory::refinement::solve::embedding;
use crate::theory::refinement::structure::bags::places;
use crate::theory::refinement::structure::quotient::{contracted, fused};
use crate::theory::refinement::task::{Claim, Origin, Task};

/// A place stands for the right one with its name.
pub fn by_name(claim: Claim, meter: &mut Meter) -> Result<Option<Seeds>, Halt> {
    from_partners(claim, Some, meter)
}

/// Without their silent steps, the left net's shape is in the right one.
pub fn by_shape(claim: Claim, meter: &mut Meter) -> Result<Option<Seeds>, Halt> {
    let left = contracted(claim.left, claim.prefixes, meter)?;
    let right = contracted(claim.right, claim.prefixes, meter)?;
    let small = Claim { left: &left, right: &right, safe: [false; 2], ..claim };
    let map = embedding::find(Task::new(small, Origin::Derived).goal(), meter.budget)?;
    let Some(map) = map else { return Ok(None) };
    let images = map.places.iter().map(|&image| right.places[image as usize].as_str());
    let partners: FxHashMap<&str, &str> =
        left.places.iter().map(String::as_str).zip(images).collect();
    from_partners(claim, |name| partners.get(name).copied(), meter)
}

/// A place without a partner gets the images of those that it silently hands its token to.
fn from_partners<'a>(
    claim: Claim<'a>,
    partner: impl Fn(&'a str) -> Option<&'a str>,
    meter: &mut Meter,
) -> Result<Option<Seeds>, Halt> {
    let numbers: FxHashMap<&str, u32> =
        claim.right.places.iter().map(String::as_str).zip(0..).collect();
    let number = |name: &'a String| numbers.get(partner(name)?).copied();
    let partners: Vec<Option<u32>> = claim.left.places.iter().map(number).collect();
    if partners.iter().all(Option::is_none) {
        return Ok(None);
    }
    let ends =
        fused(claim.left, claim.prefixes, |place| partners[place as usize].is_some(), meter)?;
    let seed = |end: &pomcert_kernel::model::Bag| {
        let images: Option<Vec<u32>> = places(end).map(|place| partners[place as usize]).collect();
        pomcert_kernel::model::bag(images?.into_iter().zip(end.iter().map(|entry| entry.1)))
    };
    Ok(Some(ends.iter().map(seed).collect()))
}
