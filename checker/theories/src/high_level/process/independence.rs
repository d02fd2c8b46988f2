//! Independence (Definition 14, Theorem 4): two processes can run in either order.

use std::collections::BTreeSet;

use super::{Failure, Pair, Pairing, Process, Row, Seam, ValueId, demand};
use pomcert_kernel::text::quote;

/// One of the two orders.
pub struct Order<'a> {
    /// The process that runs first, then the other.
    pub operands: [&'a Process; 2],
    pub seam: Seam,
    pub views: [Vec<View>; 2],
}

/// A row as the interface divides it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct View {
    /// The values on the interface, before and after.
    pub entry: Vec<ValueId>,
    pub exit: Vec<ValueId>,
    /// The inputs and the outputs outside the interface.
    pub others: [Vec<ValueId>; 2],
}

fn views(process: &Process, entry: &[usize], exit: &[usize]) -> Vec<View> {
    let inside = BTreeSet::from_iter(entry.iter().chain(exit));
    let mut others = process.shape.boundary();
    others.iter_mut().for_each(|places| places.retain(|place| !inside.contains(place)));
    let view = |row: &Row| View {
        entry: row.at(entry),
        exit: row.at(exit),
        others: others.each_ref().map(|places| row.at(places)),
    };
    process.rows.iter().map(view).collect()
}

impl<'a> Order<'a> {
    /// First then second, and second then first, if the structural conditions hold.
    pub fn both(pairing: &Pairing, operands: [&'a Process; 2]) -> Result<[Self; 2], Failure> {
        let ([first, second], names) = (operands, [&pairing.first, &pairing.second]);
        let find = |at: usize| {
            let (side, places) = (at / 2, pairing.interface.iter().map(|place| &place[at]));
            operands[side].shape.find(names[side], places)
        };
        let (entries, exits) = ([find(0)?, find(2)?], [find(1)?, find(3)?]);
        let seam =
            |a: usize, b: usize| Seam { outputs: exits[a].clone(), inputs: entries[b].clone() };
        let (forward, backward) = (seam(0, 1), seam(1, 0));
        forward.check([&first.shape, &second.shape])?;
        backward.check([&second.shape, &first.shape])?;
        for (&entry, &exit) in entries[0].iter().zip(&exits[0]) {
            let (entry, exit) = (&first.shape.places[entry], &first.shape.places[exit]);
            let (from, to) = (quote(&entry.name), quote(&exit.name));
            demand!(entry.over == exit.over, "{from} and {to} lie over different places");
        }
        for (process, name) in operands.into_iter().zip(names) {
            for (place, role) in process.shape.places.iter().zip(process.shape.roles()) {
                let (name, place) = (quote(name), quote(&place.name));
                demand!(role != [true; 2], "the place {place} of {name} is isolated");
            }
        }
        let [a, b] = [0, 1].map(|side| views(operands[side], &entries[side], &exits[side]));
        Ok([
            Self { operands, seam: forward, views: [a.clone(), b.clone()] },
            Self { operands: [second, first], seam: backward, views: [b, a] },
        ])
    }

    /// The two rows, if they exist and join.
    pub fn joined(&self, (first, second): Pair) -> Option<[&View; 2]> {
        let views = [self.views[0].get(first as usize)?, self.views[1].get(second as usize)?];
        (views[0].exit == views[1].entry).then_some(views)
    }

    /// Whether a pair of the opposite order starts and ends as these rows do.
    pub fn has_partner(&self, [first, second]: [&View; 2]) -> bool {
        let early =
            self.views[1].iter().filter(|v| v.entry == first.entry && v.others == second.others);
        let middles: BTreeSet<_> = early.map(|view| &view.exit).collect();
        let mut late =
            self.views[0].iter().filter(|v| v.exit == second.exit && v.others == first.others);
        late.any(|view| middles.contains(&view.entry))
    }
}

/// Whether two joined pairs of opposite orders start and end with the same values everywhere.
pub(super) fn are_partners([first, second]: [&View; 2], [early, late]: [&View; 2]) -> bool {
    (&first.entry, &second.exit, &first.others, &second.others)
        == (&early.entry, &late.exit, &late.others, &early.others)
}
