//! Walks that look for a marking above an earlier one.

use pomcert_kernel::reachability::{Atom, Formula};

use super::goal::Goal;
use super::random::Walks;
use super::shorten::{shorten, shorten_from};
use super::tokens::Arcs;
use super::{Seeker, Step};

/// Compares each marking of a walk with the one after its last 1st, 2nd, 4th… firing, as Brent's
/// search for cycles does.
pub struct Pumps<'a> {
    walks: Walks<'a>,
    /// The length of the stem, and the tokens that each place has gained since.
    stem: usize,
    gains: Vec<i64>,
    /// How many places have lost tokens, and the gain in all.
    losers: usize,
    total: i64,
}

impl<'a> Pumps<'a> {
    /// The goal only steers: it should ask for more tokens than any walk reaches.
    pub fn new(arcs: &'a Arcs, goal: &'a Goal) -> Self {
        let gains = vec![0; arcs.places()];
        Self { walks: Walks::new(arcs, goal), stem: 0, gains, losers: 0, total: 0 }
    }

    /// The run that was found, as a stem and a pump, both shortened.
    pub fn split(&self, mut run: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
        let (arcs, pump) = (self.walks.position.arcs, run.split_off(self.stem));
        let low = arcs.after(&run);
        let weights = (0..arcs.places() as u32).map(|place| (place, -1)).collect();
        let more = Formula::Atom(Atom { weights, bound: !low.iter().sum::<i64>() });
        let above = Goal::meeting(arcs, &Formula::All(vec![more, covering(&low)]));
        let pump = shorten_from(arcs, &above, &low, pump);
        let mut needed = vec![0; arcs.places()];
        pump.iter().rev().for_each(|&t| arcs.require(&mut needed, t));
        (shorten(arcs, &Goal::meeting(arcs, &covering(&needed)), run), pump)
    }
}

fn covering(marking: &[i64]) -> Formula {
    let marked = marking.iter().zip(0..).filter(|&(&tokens, _)| tokens > 0);
    Formula::All(marked.map(|(&tokens, place)| Formula::at_least(place, tokens as u32)).collect())
}

impl Seeker for Pumps<'_> {
    fn step(&mut self) -> Step {
        if let Step::Found(_) = self.walks.step() {
            return Step::Exhausted;
        }
        let position = &mut self.walks.position;
        for &(place, change) in
            position.run.last().map_or(&[][..], |&t| &position.arcs.effects[t as usize])
        {
            let gain = &mut self.gains[place as usize];
            self.losers = self.losers + usize::from(*gain + change < 0) - usize::from(*gain < 0);
            *gain += change;
            self.total += change;
        }
        let length = position.run.len();
        if length > self.stem && self.losers == 0 && self.total > 0 && !position.tokens.overflows {
            return Step::Found(position.run.clone());
        } else if length == 0 || length.is_power_of_two() {
            position.work += self.gains.len() as u64 / 8;
            self.gains.fill(0);
            (self.stem, self.losers, self.total) = (length, 0, 0);
        }
        Step::Going
    }

    fn work(&self) -> u64 {
        self.walks.work()
    }
}
