//! Sets of states as bits: all words of them for the set at hand, the nonzero ones for storage.

/// The states from `64 * index` on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word {
    pub index: u32,
    pub bits: u64,
}

impl Word {
    #[inline]
    pub fn states(self) -> impl Iterator<Item = u32> {
        let mut bits = self.bits;
        std::iter::from_fn(move || {
            let bit = (bits != 0).then(|| bits.trailing_zeros())?;
            bits &= bits - 1;
            Some(self.index * 64 + bit)
        })
    }
}

pub fn states(set: &[Word]) -> impl Iterator<Item = u32> {
    set.iter().flat_map(|word| word.states())
}

pub fn is_subset(small: &[Word], large: &[Word]) -> bool {
    let mut rest = large.iter();
    small.iter().all(|word| {
        let other = rest.find(|other| other.index >= word.index);
        other.is_some_and(|other| other.index == word.index && word.bits & !other.bits == 0)
    })
}

/// A set folded into a fixed width. A subset has no bit that its superset lacks.
#[derive(Clone, Copy, Default)]
pub struct Signature([u64; 4]);

impl Signature {
    pub fn of(set: &[Word]) -> Self {
        let mut folded = [0; 4];
        set.iter().for_each(|word| folded[word.index as usize % 4] |= word.bits);
        Self(folded)
    }

    #[inline]
    pub fn within(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |extra, (own, other)| extra | own & !other) == 0
    }
}

/// It clears in the time that it took to fill.
pub struct Dense {
    pub words: Vec<u64>,
    used: Vec<u32>,
}

impl Dense {
    pub fn new(states: usize) -> Self {
        Self { words: vec![0; states.div_ceil(64)], used: Vec::new() }
    }

    #[inline]
    pub fn has(&self, state: u32) -> bool {
        self.words[state as usize / 64] >> (state % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, state: u32) {
        self.add(Word { index: state / 64, bits: 1 << (state % 64) });
    }

    #[inline]
    pub fn add(&mut self, word: Word) {
        let own = &mut self.words[word.index as usize];
        if *own == 0 {
            self.used.push(word.index);
        }
        *own |= word.bits;
    }

    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|index| self.words[index as usize] = 0);
    }

    pub fn load(&mut self, set: &[Word]) {
        self.clear();
        set.iter().for_each(|&word| self.add(word));
    }

    #[inline]
    pub fn includes(&self, set: &[Word]) -> bool {
        set.iter().all(|word| word.bits & !self.words[word.index as usize] == 0)
    }

    /// The nonzero words of its intersection with the mask, in order.
    pub fn within<'a>(&'a mut self, mask: &'a Self) -> impl Iterator<Item = Word> + 'a {
        self.used.sort_unstable();
        let word = |&index: &u32| Word {
            index,
            bits: self.words[index as usize] & mask.words[index as usize],
        };
        self.used.iter().map(word).filter(|word| word.bits != 0)
    }
}
