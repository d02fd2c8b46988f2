//! Which states can go on silently for ever.

use pomcert_kernel::refinement::failures::SILENT;
use rustc_hash::FxHashSet;

use super::system::{Arc, System};
use crate::search::meter::{Halt, Meter};

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Unknown,
    OnPath,
    Settles,
    Diverges,
}

/// What is known of the states of one system.
#[derive(Default)]
pub struct Divergence(Vec<Fate>);

impl Divergence {
    pub fn test(
        &mut self,
        system: &mut System,
        state: u32,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        self.0.resize(system.states(), Fate::Unknown);
        if self.0[state as usize] == Fate::Unknown {
            let mut path = vec![(state, 0)];
            let found = self.search(system, &mut path, meter);
            let fate = if found.is_ok() { Fate::Diverges } else { Fate::Unknown };
            path.iter().for_each(|&(state, _)| self.0[state as usize] = fate);
            found?;
        }
        Ok(self.0[state as usize] == Fate::Diverges)
    }

    /// Goes depth first until the path is empty or leads to a cycle.
    fn search(
        &mut self,
        system: &mut System,
        path: &mut Vec<(u32, usize)>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        while let Some((state, tried)) = path.last_mut() {
            self.0[*state as usize] = Fate::OnPath;
            system.expand(*state, meter)?;
            meter.spend(2)?;
            self.0.resize(system.states(), Fate::Unknown);
            let next = system.arcs(*state).get(*tried).filter(|arc| arc.event == SILENT);
            *tried += 1;
            match next.map(|arc| (arc.to, self.0[arc.to as usize])) {
                Some((to, Fate::Unknown)) => path.push((to, 0)),
                Some((_, Fate::Settles)) => {}
                Some(_) => break,
                None => {
                    self.0[*state as usize] = Fate::Settles;
                    path.pop();
                }
            }
        }
        Ok(())
    }

    /// For a state that was found to diverge: a silent way to a cycle, and the cycle.
    pub fn lasso(&self, system: &System, from: u32) -> (Vec<Arc>, Vec<Arc>) {
        let stays =
            |arc: &Arc| arc.event == SILENT && self.0.get(arc.to as usize) == Some(&Fate::Diverges);
        let (mut knot, mut seen) = (from, FxHashSet::default());
        while seen.insert(knot) {
            knot = system.arcs(knot).iter().find(|arc| stays(arc)).map_or(knot, |arc| arc.to);
        }
        let to_knot = |from| system.way(from, stays, |arc| stays(arc) && arc.to == knot);
        (if from == knot { Vec::new() } else { to_knot(from) }, to_knot(knot))
    }
}
