//! The faults of a net that guesses which are also faults of its diagram.

use super::stem;
use crate::Rejection;
use crate::firing::tokens;
use crate::model::{Bag, Language, Model};

impl<S: Language> Model<S> {
    /// Without an outline, any step that completes something may be the guess.
    pub fn require_no_guess(&self, run: &[u32]) -> Result<(), Rejection> {
        let Some((import, guesses)) = self.import().zip(self.guesses()) else { return Ok(()) };
        let completes = |t: u32| import.net.transitions.get(t as usize).map(|t| stem(&t.name));
        let is_guess = |&t: &u32| match &import.outline {
            Some(outline) => outline.guessing.binary_search(&t).is_ok(),
            None => !guesses.early.is_empty() && completes(t) == Some("complete"),
        };
        require!(!run.iter().any(is_guess), "guess", "the run guesses that an activity is over");
        Ok(())
    }

    /// Some of the added tokens have not ended.
    pub fn require_live_growth(&self, before: &Bag, after: &Bag) -> Result<(), Rejection> {
        let spent = self.outline().map_or(&[][..], |outline| &outline.spent);
        let grows =
            |&(p, n): &(u32, u32)| n > tokens(before, p) && spent.binary_search(&p).is_err();
        require!(after.iter().any(grows), "guess", "the pump adds only tokens that have ended");
        Ok(())
    }
}
