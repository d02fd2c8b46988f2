//! A place/transition net as a system, with a count for each place.

use crate::system::{Moves, Run, Space, State, System};
use pomcert_kernel::Problem;
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::{Net, Transition};

/// The most work on the runs of one certificate.
const MAX_RUN_WORK: u64 = 1 << 34;

/// A well-formed net, ready to fire. Counts start below 2^32 and a certificate holds fewer than
/// 2^31 firings, so a count cannot overflow.
#[derive(Clone, Debug)]
pub struct TokenGame {
    pub net: Net,
    /// By transition, the places whose count it changes and by how much.
    effects: Vec<Vec<(usize, i64)>>,
    /// By transition, its input and output places.
    places: Vec<Vec<usize>>,
    /// By transition, whether it lowers the count of a place that another one needs.
    threatens: Vec<bool>,
    /// The cost of finding the enabled transitions.
    pub size: usize,
}

impl TokenGame {
    pub fn new(net: Net) -> Self {
        let effect = |t: &Transition| Vec::from_iter(t.effect().map(|(p, n)| (p as usize, n)));
        let effects: Vec<_> = net.transitions.iter().map(effect).collect();
        let mut consumers = vec![0u32; net.places.len()];
        let inputs = net.transitions.iter().flat_map(|t| &t.inputs);
        inputs.for_each(|&(place, _)| consumers[place as usize] += 1);
        let contested = |&(place, change): &(usize, i64)| change < 0 && consumers[place] > 1;
        let threatens = effects.iter().map(|effect| effect.iter().any(contested)).collect();
        let size = net.transitions.iter().map(|t| 1 + t.inputs.len()).sum();
        let around = |t: &Transition| {
            let places = t.inputs.iter().chain(&t.outputs).map(|arc| arc.0 as usize);
            Vec::from_iter(std::collections::BTreeSet::from_iter(places))
        };
        let places = net.transitions.iter().map(around).collect();
        Self { net, effects, places, threatens, size }
    }

    /// The same net with its initial marking multiplied.
    pub fn scaled(mut self, factor: u32) -> Result<Self, Problem> {
        for (_, tokens) in &mut self.net.initial {
            let too_many = || format!("a place would start with more than {} tokens", u32::MAX);
            *tokens = tokens.checked_mul(factor).ok_or_else(too_many)?;
        }
        Ok(self)
    }

    /// Refuses runs that would take too long to fire: each costs the places, and each firing its arcs.
    pub(super) fn afford(&self, runs: &[&Run]) -> Result<(), Rejection> {
        let meter = Meter::new(MAX_RUN_WORK, "firing the runs");
        for run in runs {
            meter.spend(self.net.places.len())?;
            for transition in run.iter().filter_map(|&t| self.net.transitions.get(t as usize)) {
                meter.spend(transition.inputs.len())?;
                meter.spend(transition.outputs.len())?;
            }
        }
        Ok(())
    }

    /// An arc whose weight is above 1, as transition, place and weight.
    pub fn heavy_arc(&self) -> Option<(u32, u32, u32)> {
        self.net.transitions.iter().zip(0..).find_map(|(t, number)| {
            let heavy = t.inputs.iter().chain(&t.outputs).find(|arc| arc.1 > 1);
            heavy.map(|&(place, weight)| (number, place, weight))
        })
    }

    /// Whether no transition can disable another at any marking.
    pub fn is_conflict_free(&self) -> bool {
        !self.threatens.contains(&true)
    }

    pub fn is_final(&self, marking: &[u64]) -> bool {
        let marked = (0..).zip(marking).filter(|&(_, &tokens)| tokens > 0);
        let marked: Vec<(u32, u64)> = marked.map(|(place, &tokens)| (place, tokens)).collect();
        let widened = |&(place, tokens): &(u32, u32)| (place, u64::from(tokens));
        self.net.finals.iter().any(|bag| bag.iter().map(widened).eq(marked.iter().copied()))
    }

    /// A transition that needs no tokens.
    pub fn source(&self) -> Option<u32> {
        (0..self.actions()).find(|&t| self.net.transitions[t as usize].inputs.is_empty())
    }

    /// Two of the enabled transitions such that firing the first disables the second.
    pub fn conflict(&self, marking: &[u64], enabled: &[u32]) -> Option<(u32, u32)> {
        if !enabled.iter().any(|&t| self.threatens[t as usize]) {
            return None;
        }
        // By place, the two largest demands and who makes them: one is not the firing's own.
        let mut demands = std::collections::BTreeMap::<usize, [(u32, u32); 2]>::new();
        for &t in enabled {
            for &(place, weight) in &self.net.transitions[t as usize].inputs {
                let largest = demands.entry(place as usize).or_default();
                largest[0] = largest[0].max((weight, t));
                largest.sort_unstable();
            }
        }
        let disabled_by = |fired: u32| {
            self.effects[fired as usize].iter().find_map(|&(place, change)| {
                let left = marking[place].saturating_add_signed(change);
                let unmet = |&&(weight, t): &&(u32, u32)| t != fired && left < u64::from(weight);
                demands.get(&place)?.iter().find(unmet).map(|demand| demand.1)
            })
        };
        enabled.iter().find_map(|&fired| Some((fired, disabled_by(fired)?)))
    }
}

impl System for TokenGame {
    fn initial(&self) -> State {
        let mut marking = vec![0; self.net.places.len()];
        self.net.initial.iter().for_each(|&(place, n)| marking[place as usize] = n.into());
        marking
    }

    fn actions(&self) -> u32 {
        self.net.transitions.len() as u32
    }

    fn name(&self, transition: u32) -> &str {
        &self.net.transitions[transition as usize].name
    }

    fn allows(&self, marking: &[u64], transition: u32) -> bool {
        self.net.transitions[transition as usize].lacking(|p| marking[p as usize]).is_none()
    }

    fn fire(&self, marking: &mut [u64], transition: u32) {
        for &(place, change) in &self.effects[transition as usize] {
            marking[place] = marking[place].saturating_add_signed(change);
        }
    }

    fn touches(&self, transition: u32) -> &[usize] {
        &self.places[transition as usize]
    }
}

impl Space for TokenGame {
    fn add_moves(&self, marking: &[u64], moves: &mut Moves) -> Result<(), Rejection> {
        moves.meter.spend(self.size)?;
        for transition in (0..self.actions()).filter(|&t| self.allows(marking, t)) {
            let effect = self.effects[transition as usize].iter();
            let changes = effect.map(|&(p, change)| (p, marking[p].saturating_add_signed(change)));
            moves.push(&[transition], changes)?;
        }
        Ok(())
    }
}
