//! Follows one run of the left net with every configuration of the right one.

use super::net::Goal;
use super::right::{Policy, Replier};
use super::tokens::Firings;
use crate::search::meter::{Halt, Meter};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Matched,
    /// The right net cannot follow this step of the run.
    Stuck(usize),
    /// It follows every step, but then cannot finish.
    Unfinished,
}

pub struct Follower<'a> {
    goal: Goal<'a>,
    left: Firings<'a>,
    right: Replier<'a>,
}

impl<'a> Follower<'a> {
    pub fn new(goal: Goal<'a>, policy: Policy) -> Self {
        let (left, right) = (Firings::new(goal.left, goal.semantics), Replier::new(goal, policy));
        Self { goal, left, right }
    }

    pub fn has_clipped(&self) -> bool {
        self.right.has_clipped()
    }

    /// The run must be one that the left net accepts. A step without an entry in `taken` takes the
    /// oldest tokens. Returns its fate and, where tokens are named, those that each step took.
    pub fn follow(
        &mut self,
        run: &[u32],
        taken: &[Vec<u32>],
        meter: &mut Meter,
    ) -> Result<(Fate, Vec<Vec<u32>>), Halt> {
        let (mut marking, mut steps) = (self.goal.left.start.clone(), run.to_vec());
        for (position, step) in steps.iter_mut().enumerate().filter(|_| !self.goal.left.is_safe()) {
            let taken = taken.get(position).map(Vec::as_slice);
            *step = self.left.one(*step, taken, &marking, meter)?;
            self.left[*step].fire(&mut marking);
        }
        Ok((self.fate(&steps, meter)?, self.left.run(&steps).1))
    }

    fn fate(&mut self, steps: &[u32], meter: &mut Meter) -> Result<Fate, Halt> {
        let mut marking = self.goal.left.start.clone();
        let (mut configs, mut replies) =
            (vec![self.right.start(&marking, meter)?.config], Vec::new());
        for (step, &t) in steps.iter().enumerate() {
            let t = &self.left[t];
            t.fire(&mut marking);
            for config in configs.drain(..) {
                self.right.reply(config, t, &marking, &mut replies, meter)?;
            }
            configs.extend(replies.drain(..).map(|reply| reply.config));
            self.right.game.prune(&mut configs, meter)?;
            if configs.is_empty() {
                return Ok(Fate::Stuck(step));
            }
        }
        for config in configs {
            if self.goal.prefixes || self.right.finish(config, meter)?.is_some() {
                return Ok(Fate::Matched);
            }
        }
        Ok(Fate::Unfinished)
    }
}
