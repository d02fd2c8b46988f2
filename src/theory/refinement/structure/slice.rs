//! The few places of a net that govern its visible transitions.

use std::cmp::Reverse;

use pomcert_kernel::model::{Bag, Net};

use super::bags::{Arcs, places};
use super::quotient::Quotient;
use crate::search::meter::{Halt, Meter};

/// The net on a set of places through which tokens flow to and from each visible transition. If
/// `thick`, the set has all places of those transitions.
pub fn slice(
    net: &Net,
    arcs: &Arcs,
    thick: bool,
    prefixes: bool,
    meter: &mut Meter,
) -> Result<Quotient, Halt> {
    meter.spend(net.places.len() + net.transitions.len())?;
    let is_visible = |t: u32| net.transitions[t as usize].label.is_some();
    let mut touched: Vec<bool> = (0..net.transitions.len() as u32).map(is_visible).collect();
    let mut fresh: Vec<u32> = (0..touched.len() as u32).filter(|&t| is_visible(t)).collect();
    let (mut images, mut choices) = (vec![Bag::new(); net.places.len()], Vec::<&Bag>::new());
    let mut pending = Vec::new();
    // Each transition of the slice keeps an input and an output. What is forced comes first.
    loop {
        if let Some(place) = pending.pop() {
            if std::mem::replace(&mut images[place as usize], vec![(place, 1)]).is_empty() {
                fresh.extend(
                    arcs.around(place)
                        .filter(|&t| !std::mem::replace(&mut touched[t as usize], true)),
                );
            }
        } else if let Some(number) = fresh.pop() {
            let t = &net.transitions[number as usize];
            for side in [&t.inputs, &t.outputs] {
                if side.len() <= 1 || thick && is_visible(number) {
                    pending.extend(places(side));
                } else {
                    choices.push(side);
                }
            }
        } else if let Some(side) = choices.pop() {
            meter.spend(side.len())?;
            if places(side).all(|place| images[place as usize].is_empty()) {
                meter.spend(places(side).map(|place| arcs.around(place).count()).sum())?;
                pending.extend(places(side).min_by_key(|&place| {
                    let known = arcs.around(place).filter(|&t| touched[t as usize]).count();
                    (Reverse(known), arcs.around(place).count())
                }));
            }
        } else {
            return Quotient::new(net, images, prefixes, meter)?.fuse(prefixes, meter);
        }
    }
}
