//! Bags of tokens, and the arcs of a net by place.

use pomcert_kernel::model::{self, Bag, Net};

use crate::search::graph::List;
use crate::search::meter::{Halt, Meter};

/// The sum of so many copies of each bag. A count that overflows ends the attempt.
pub fn sum<'a>(
    bags: impl IntoIterator<Item = (&'a Bag, u32)>,
    meter: &mut Meter,
) -> Result<Bag, Halt> {
    let mut entries = Bag::new();
    for (bag, copies) in bags {
        meter.spend(1 + 2 * bag.len())?;
        for &(place, count) in bag {
            entries.push((place, count.checked_mul(copies).ok_or(Halt::Paused)?));
        }
    }
    model::bag(entries).ok_or(Halt::Paused)
}

/// The bag with each token replaced by the image of its place.
pub fn image(bag: &Bag, images: &[Bag], meter: &mut Meter) -> Result<Bag, Halt> {
    sum(bag.iter().map(|&(place, copies)| (&images[place as usize], copies)), meter)
}

pub fn weight(bag: &Bag, place: u32) -> u32 {
    bag.binary_search_by_key(&place, |entry| entry.0).map_or(0, |position| bag[position].1)
}

pub fn places(bag: &Bag) -> impl Iterator<Item = u32> + Clone {
    bag.iter().map(|entry| entry.0)
}

/// A bag that changes in constant time, and clears in time with its use.
pub struct Tally {
    counts: Vec<u64>,
    /// May have repeats, and places that are empty again.
    used: Vec<u32>,
}

impl Tally {
    pub fn new(places: usize) -> Self {
        Self { counts: vec![0; places], used: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|place| self.counts[place as usize] = 0);
    }

    pub fn count(&self, place: u32) -> u64 {
        self.counts[place as usize]
    }

    pub fn has(&self, bag: &[(u32, u32)]) -> bool {
        bag.iter().all(|&(place, count)| self.count(place) >= count.into())
    }

    pub fn put(&mut self, bag: &[(u32, u32)]) {
        for &(place, count) in bag {
            self.used.extend((self.count(place) == 0).then_some(place));
            self.counts[place as usize] += u64::from(count);
        }
    }

    /// It must have the bag.
    pub fn take(&mut self, bag: &[(u32, u32)]) {
        bag.iter().for_each(|&(place, count)| self.counts[place as usize] -= u64::from(count));
    }

    pub fn marked(&self) -> impl Iterator<Item = u32> {
        self.used.iter().copied().filter(|&place| self.count(place) > 0)
    }

    pub fn to_bag(&self) -> Result<Bag, Halt> {
        let mut places: Vec<u32> = self.marked().collect();
        places.sort();
        places.dedup();
        let entry = |place| Ok((place, self.count(place).try_into().map_err(|_| Halt::Paused)?));
        places.into_iter().map(entry).collect()
    }
}

/// For each place, the transitions that take from it and those that put onto it.
pub struct Arcs {
    pub consumers: Vec<List>,
    pub producers: Vec<List>,
}

impl Arcs {
    pub fn of(net: &Net) -> Self {
        let mut consumers = vec![List::new(); net.places.len()];
        let mut producers = consumers.clone();
        for (t, number) in net.transitions.iter().zip(0..) {
            places(&t.inputs).for_each(|place| consumers[place as usize].push(number));
            places(&t.outputs).for_each(|place| producers[place as usize].push(number));
        }
        Self { consumers, producers }
    }

    pub fn around(&self, place: u32) -> impl Iterator<Item = u32> {
        self.consumers[place as usize].iter().chain(&self.producers[place as usize]).copied()
    }
}

pub fn size(net: &Net) -> usize {
    let arcs = net.transitions.iter().map(|t| 1 + t.inputs.len() + t.outputs.len());
    net.places.len() + arcs.sum::<usize>()
}
