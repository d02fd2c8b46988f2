//! Learns why a marking cannot finish, in a form that serves other markings too.

use pomcert_kernel::refinement::Barrier;

use super::farkas;
use crate::search::meter::{Halt, Meter, attempt};
use crate::search::sets;
use crate::theory::refinement::net::{Net, Transition};
use crate::theory::refinement::slots::MANY;
use crate::tuning::refinement::{BARRIER_CELLS, BARRIER_GAP, BARRIER_QUOTA};

pub struct Barriers<'a> {
    net: &'a Net,
    pub known: Vec<Barrier>,
    /// The weight of each place in each barrier; `None` for one that must be empty.
    weights: Vec<Vec<Option<i32>>>,
    gap: u32,
    wait: u32,
}

impl<'a> Barriers<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self { net, known: Vec::new(), weights: Vec::new(), gap: 0, wait: 0 }
    }

    /// A known barrier behind which the marking lies.
    pub fn find(&self, marking: &[u32]) -> Option<u32> {
        let counts = self.net.slots.counts(marking);
        let holds_back = |(barrier, weights): (&Barrier, &Vec<Option<i32>>)| {
            let weigh = |(place, count): (u32, u32)| match i128::from(weights[place as usize]?) {
                weight if count == MANY => (weight >= 0).then_some(0),
                weight => Some(weight * i128::from(count)),
            };
            counts.clone().map(weigh).sum::<Option<i128>>() >= Some(barrier.least.into())
        };
        self.known.iter().zip(&self.weights).position(holds_back).map(|number| number as u32)
    }

    /// Like `find`, but now and then it looks for a new barrier.
    pub fn learn(&mut self, marking: &[u32], meter: &mut Meter) -> Result<Option<u32>, Halt> {
        meter.spend(self.known.len() * marking.len())?;
        if let known @ Some(_) = self.find(marking) {
            return Ok(known);
        }
        if self.wait > 0 {
            self.wait -= 1;
            return Ok(None);
        }
        let (found, work) = self.derive(marking, meter)?;
        self.gap = if found.is_some() { 0 } else { (2 * self.gap + 1).min(BARRIER_GAP) };
        self.wait = self.gap;
        if let Some(barrier) = found {
            let mut weights = vec![Some(0); self.net.places()];
            barrier.weights.iter().for_each(|&(p, weight)| weights[p as usize] = Some(weight));
            barrier.empty.iter().for_each(|&place| weights[place as usize] = None);
            self.known.push(barrier);
            self.weights.push(weights);
        }
        meter.spend(work)?;
        Ok(self.find(marking))
    }

    /// A barrier, those first that need no place to be empty, and the work that it took.
    fn derive(&self, marking: &[u32], meter: &Meter) -> Result<(Option<Barrier>, usize), Halt> {
        let (siphon, mut work) = (self.unmarkable(marking), 8 * self.net.size());
        let mut found = None;
        for empty in [&[][..], &siphon].into_iter().take(1 + usize::from(!siphon.is_empty())) {
            let search = |meter: &mut Meter| {
                let found = match self.trap(marking, empty) {
                    None => self.weighting(marking, empty, meter)?,
                    trap => trap,
                };
                Ok((found, meter.spent()))
            };
            let spent;
            (found, spent) =
                attempt(meter.budget, BARRIER_QUOTA, search)?.unwrap_or((None, BARRIER_QUOTA));
            work += spent as usize;
            if found.is_some() {
                break;
            }
        }
        Ok((found, work))
    }

    /// The places that no run from the marking can mark, as far as the arcs tell.
    fn unmarkable(&self, marking: &[u32]) -> Vec<u32> {
        let net = self.net;
        let mut missing: Vec<usize> = net.transitions.iter().map(|t| t.inputs.len()).collect();
        let mut pending: Vec<u32> = net.slots.counts(marking).map(|entry| entry.0).collect();
        pending.extend(net.sources.iter().flat_map(|&t| &net[t].outputs));
        let mut reached = vec![false; net.places()];
        while let Some(place) = pending.pop() {
            if !std::mem::replace(&mut reached[place as usize], true) {
                for &t in &net.consumers[place as usize] {
                    missing[t as usize] -= 1;
                    pending.extend(net[t].outputs.iter().filter(|_| missing[t as usize] == 0));
                }
            }
        }
        (0..net.places() as u32).filter(|&place| !reached[place as usize]).collect()
    }

    /// The largest trap that no final marking meets, if it is marked or no final marking is left.
    fn trap(&self, marking: &[u32], empty: &[u32]) -> Option<Barrier> {
        let net = self.net;
        let is_live = |t: &Transition| !sets::meets(&t.inputs, empty);
        let mut open: Vec<usize> = net.transitions.iter().map(|t| t.outputs.len()).collect();
        let ends = net.finals.iter().filter(|end| !sets::meets(end, empty));
        if ends.clone().next().is_none() {
            return Some(Barrier { empty: empty.to_vec(), ..Barrier::default() });
        }
        let sinks = net.transitions.iter().filter(|t| t.outputs.is_empty() && is_live(t));
        let mut pending: Vec<u32> =
            ends.flatten().chain(sinks.flat_map(|t| &t.inputs)).copied().collect();
        let mut inside = vec![true; net.places()];
        while let Some(place) = pending.pop() {
            if std::mem::take(&mut inside[place as usize]) {
                for &t in &net.producers[place as usize] {
                    open[t as usize] -= 1;
                    if open[t as usize] == 0 && is_live(&net[t]) {
                        pending.extend(&net[t].inputs);
                    }
                }
            }
        }
        let caught = |(place, count): (u32, u32)| inside[place as usize] && count != MANY;
        let weights = (0..net.places() as u32).filter(|&p| inside[p as usize]).map(|p| (p, 1));
        let barrier = || Barrier { empty: empty.to_vec(), least: 1, weights: weights.collect() };
        net.slots.counts(marking).any(caught).then(barrier)
    }

    /// Weights that refute the state equation from the marking to each blend of final markings.
    fn weighting(
        &self,
        marking: &[u32],
        empty: &[u32],
        meter: &mut Meter,
    ) -> Result<Option<Barrier>, Halt> {
        let (net, blend) = (self.net, self.net.places() as u32);
        let signed = |sign: i64| move |(place, count): (u32, u32)| (place, sign * i64::from(count));
        let (crowded, exact): (Vec<_>, Vec<_>) =
            net.slots.counts(marking).partition(|entry| entry.1 == MANY);
        let mut columns: Vec<Vec<(u32, i64)>> = Vec::new();
        for t in net.transitions.iter().filter(|t| !sets::meets(&t.inputs, empty)) {
            columns.push(t.takes().map(signed(-1)).chain(t.puts().map(signed(1))).collect());
        }
        columns.extend(crowded.iter().map(|&(place, _)| vec![(place, 1)]));
        for (end, _) in
            net.end_bags.iter().zip(&net.finals).filter(|end| !sets::meets(end.1, empty))
        {
            columns.push(end.iter().copied().map(signed(-1)).chain([(blend, 1)]).collect());
        }
        columns.push(exact.into_iter().map(signed(-1)).chain([(blend, 1)]).collect());
        let cells = (net.places() + 1) * (net.places() + columns.len());
        if cells > BARRIER_CELLS {
            return Ok(None);
        }
        meter.spend(cells)?;
        let mut rows = vec![vec![0; columns.len()]; net.places() + 1];
        for (number, column) in columns.iter().enumerate() {
            column.iter().for_each(|&(row, value)| rows[row as usize][number] += value);
        }
        let barrier = |mut multipliers: Vec<i64>| {
            let least = multipliers.pop()? + 1;
            let weights = (0..).zip(multipliers).filter(|entry| entry.1 != 0);
            let weights = weights.map(|(place, weight)| Some((place, weight.try_into().ok()?)));
            Some(Barrier { empty: empty.to_vec(), least, weights: weights.collect::<Option<_>>()? })
        };
        Ok(farkas::refute(rows, meter)?.and_then(barrier))
    }
}
