//! A fingerprint of debts, which rules out most comparisons of sets in a few vector instructions.

use super::game::{Config, Game};

const BUCKETS: usize = 32;

/// Tokens share the buckets, and a bucket has a bit for each token that is in all their clauses. If a
/// set of configurations covers another, it has all the other's bits.
#[derive(Clone, Copy)]
struct Freedom([u16; BUCKETS]);

/// The fingerprint of each set of configurations, in the order in which they are added.
#[derive(Default)]
pub struct Freedoms {
    of_sets: Vec<Freedom>,
    of_dues: Vec<u16>,
}

impl Freedoms {
    pub fn len(&self) -> usize {
        self.of_sets.len()
    }

    pub fn add(&mut self, configs: &[Config], game: &Game) {
        let ledger = &game.ledger;
        let bits = |clause: &u32| {
            ledger.clauses[*clause]
                .iter()
                .fold(0, |bits, &token| bits | 1 << (scatter(token) >> 28))
        };
        for dues in self.of_dues.len()..ledger.dues.len() {
            self.of_dues.push(ledger.dues[dues as u32].iter().map(bits).fold(!0, |a, b| a & b));
        }
        let mut any = [0; BUCKETS];
        for &config in configs {
            let (mut own, (debts, mirror)) = ([!0; BUCKETS], game.debts(config));
            for &(token, dues) in debts.iter().chain(mirror) {
                own[(scatter(token) >> 27) as usize] &= self.of_dues[dues as usize];
            }
            any.iter_mut().zip(own).for_each(|(any, own)| *any |= own);
        }
        self.of_sets.push(Freedom(any));
    }

    /// False only if the first set does not cover the second. Either may not have been added.
    #[inline]
    pub fn may_cover(&self, large: u32, small: u32) -> bool {
        let both = self.of_sets.get(large as usize).zip(self.of_sets.get(small as usize));
        both.is_none_or(|(large, small)| {
            small.0.iter().zip(large.0).fold(0, |extra, (own, other)| extra | own & !other) == 0
        })
    }
}

fn scatter(token: u32) -> u32 {
    token.wrapping_mul(0x9e37_79b9)
}
