//! Sets of events, one bit each.

#[derive(Clone, Debug)]
pub(super) struct Events(Vec<u64>);

/// By event, the events that it is related to.
pub(super) type Relation = Vec<Events>;

impl Events {
    /// A set within a program of so many events.
    pub fn of(events: usize, members: impl IntoIterator<Item = u32>) -> Self {
        let mut set = Self(vec![0; events.div_ceil(64)]);
        members.into_iter().for_each(|event| set.insert(event));
        set
    }

    pub fn empty_relation(events: usize) -> Relation {
        vec![Self::of(events, []); events]
    }

    pub fn insert(&mut self, event: u32) {
        self.0[event as usize / 64] |= 1 << (event % 64);
    }

    pub fn contains(&self, event: u32) -> bool {
        self.0[event as usize / 64] >> (event % 64) & 1 == 1
    }

    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(word, other)| word & !other).collect())
    }

    /// The events in both sets, in rising order.
    pub fn common<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = u32> + 'a {
        let words = self.0.iter().zip(&other.0).map(|(word, other)| word & other).zip(0u32..);
        words.filter(|&(word, _)| word != 0).flat_map(|(word, position)| {
            (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * position + bit)
        })
    }
}
