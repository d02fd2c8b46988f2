//! Composition: gluing outputs of one process to inputs of another, and joining their tables.

use std::collections::BTreeMap;

use super::{Failure, Pair, Process, Row, Seam, Tables};
use pomcert_kernel::Problem;

impl Tables<'_> {
    /// The pairs of rows that agree on the seam, in rising order.
    pub fn joinable(&self, operands: [&Process; 2], seam: &Seam) -> Result<Vec<Pair>, Problem> {
        let mut continuations = BTreeMap::<_, Vec<u32>>::new();
        for (number, row) in (0..).zip(&operands[1].rows) {
            continuations.entry(row.at(&seam.inputs)).or_default().push(number);
        }
        let (mut pairs, width) = (Vec::new(), operands.map(|process| process.shape.weight()));
        for (number, row) in (0..).zip(&operands[0].rows) {
            let next = continuations.get(&row.at(&seam.outputs)).map_or(&[][..], Vec::as_slice);
            self.spend(next.len().saturating_mul(16 + width[0] + width[1]))?;
            pairs.extend(next.iter().map(|&next| (number, next)));
        }
        Ok(pairs)
    }

    pub fn compose(&self, operands: [&Process; 2], seam: &Seam) -> Result<Process, Failure> {
        let shapes = operands.map(|process| &process.shape);
        seam.check(shapes)?;
        let unglued = seam.unglued(shapes);
        let join = |(first, second): Pair| {
            let [first, second] =
                [&operands[0].rows[first as usize], &operands[1].rows[second as usize]];
            Row {
                places: [&first.places[..], &second.at(&unglued)].concat(),
                bindings: [&first.bindings[..], &second.bindings].concat(),
            }
        };
        let rows = self.joinable(operands, seam)?.into_iter().map(join).collect();
        self.spend(operands.iter().map(|p| p.shape.weight().saturating_mul(p.rows.len())).sum())?;
        Ok(Process { shape: seam.glue(shapes), rows })
    }
}
