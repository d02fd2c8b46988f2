//! Systems reduced by branching bisimulation that keeps divergence, with the evidence for that.

use pomcert_kernel::refinement::failures::{Quotient, SILENT};

use super::partition;
use super::system::{Arc, Groups, System};
use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};

/// While blocks are found, the event of a loop that marks a silent cycle.
const CYCLE: u32 = u32::MAX - 1;

pub struct Reduced {
    /// By state of the system.
    pub classes: Vec<u32>,
    /// By class. Classes of different systems with one block are equivalent.
    pub blocks: Vec<u32>,
    pub evidence: Quotient,
}

/// The reachable states of a system, in groups that silent cycles join.
struct Components {
    order: Vec<u32>,
    /// By state. No silent arc leads to a higher number.
    numbers: Vec<u32>,
    /// By rising number.
    states: Vec<u32>,
}

/// All states of the systems must be expanded.
pub fn reduce<const N: usize>(
    systems: [&System; N],
    meter: &mut Meter,
) -> Result<[(System<'static>, Reduced); N], Halt> {
    let (mut count, mut arcs) =
        (0, Vec::with_capacity(systems.iter().map(|s| s.size() as usize).sum()));
    let components = systems.map(|system| {
        let components = Components::of(system, &mut count);
        for &state in &components.states {
            let from = components.numbers[state as usize];
            arcs.extend(system.arcs(state).iter().map(|arc| {
                let to = components.numbers[arc.to as usize];
                (from, (if (arc.event, to) == (SILENT, from) { CYCLE } else { arc.event }, to))
            }));
        }
        components
    });
    let blocks = partition::blocks(count as usize, arcs, meter)?;
    Ok(std::array::from_fn(|side| components[side].reduce(systems[side], &blocks)))
}

impl Components {
    /// Tarjan's algorithm on the silent arcs. The numbers go on from `count`.
    fn of(system: &System, count: &mut u32) -> Self {
        let (order, mut numbers) = (system.order(), vec![NONE; system.states()]);
        let (mut states, mut open, mut path) =
            (Vec::with_capacity(order.len()), Vec::new(), Vec::new());
        // For a state in `open`, the lowest position there that it is known to reach.
        let mut lowest = vec![NONE; system.states()];
        for &root in &order {
            let mut entered = Some(root).filter(|&root| lowest[root as usize] == NONE);
            loop {
                if let Some(state) = entered.take() {
                    lowest[state as usize] = open.len() as u32;
                    path.push((state, open.len(), system.arcs(state)));
                    open.push(state);
                }
                let Some((state, position, arcs)) = path.last_mut() else { break };
                match arcs.first().filter(|arc| arc.event == SILENT).map(|arc| arc.to as usize) {
                    Some(to) if lowest[to] == NONE => entered = Some(to as u32),
                    Some(to) => {
                        if numbers[to] == NONE {
                            lowest[*state as usize] = lowest[*state as usize].min(lowest[to]);
                        }
                        *arcs = &arcs[1..];
                    }
                    None => {
                        if lowest[*state as usize] as usize == *position {
                            open[*position..]
                                .iter()
                                .for_each(|&member| numbers[member as usize] = *count);
                            states.extend(open.drain(*position..));
                            *count += 1;
                        }
                        path.pop();
                    }
                }
            }
        }
        Self { order, numbers, states }
    }

    fn reduce(&self, system: &System, homes: &[u32]) -> (System<'static>, Reduced) {
        let (mut classes, mut ranks) = (vec![NONE; system.states()], vec![NONE; system.states()]);
        let (mut class_of, mut blocks, mut bottoms) =
            (vec![NONE; homes.len()], Vec::new(), Vec::new());
        let component = |state: u32| self.numbers[state as usize];
        let within = |&from: &u32| {
            let arcs = system
                .arcs_with(from, SILENT)
                .filter(move |arc| component(arc.to) == component(from));
            arcs.map(move |arc| (arc.to, from))
        };
        let sources =
            Groups::new(system.states(), &Vec::from_iter(self.states.iter().flat_map(within)));
        let mut queue = Vec::new();
        for members in self.states.chunk_by(|&a, &b| component(a) == component(b)) {
            let block = homes[component(members[0]) as usize];
            if class_of[block as usize] == NONE {
                // No silent arc leads from here to the rest of the class, so all its edges start here.
                class_of[block as usize] = blocks.len() as u32;
                blocks.push(block);
                bottoms.push(members);
            }
            let class = class_of[block as usize];
            let exits = members.iter().flat_map(|&from| {
                system.arcs_with(from, SILENT).map(move |arc| (from, arc.to as usize))
            });
            let exits = exits
                .filter(|&(_, to)| classes[to] == class)
                .map(|(from, to)| (ranks[to] + 1, from));
            let (rank, root) = exits.max().unwrap_or((0, members[0]));
            (ranks[root as usize], classes[root as usize]) = (rank, class);
            queue.push(root);
            while let Some(state) = queue.pop() {
                for &source in sources.of(state) {
                    if classes[source as usize] == NONE {
                        (ranks[source as usize], classes[source as usize]) =
                            (ranks[state as usize] + 1, class);
                        queue.push(source);
                    }
                }
            }
        }
        let (mut arcs, mut own) = (Vec::new(), Vec::new());
        for (members, class) in bottoms.into_iter().zip(0..) {
            let leaving = members.iter().flat_map(|&state| system.arcs(state));
            own.extend(leaving.map(|arc| (arc.event, classes[arc.to as usize])));
            own.sort_unstable();
            own.dedup();
            arcs.extend(
                own.drain(..).map(|(event, to)| (class, Arc { event, transition: to, to })),
            );
        }
        let in_order =
            |values: &[u32]| self.order.iter().map(|&state| values[state as usize]).collect();
        let evidence = Quotient { ranks: in_order(&ranks), classes: in_order(&classes) };
        (
            System::listed(classes[system.start as usize], blocks.len(), &arcs),
            Reduced { classes, blocks, evidence },
        )
    }
}
