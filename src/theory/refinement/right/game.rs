//! Configurations of the right net, and the steps between them.

use pomcert_kernel::refinement::Semantics;

use super::ledger::{Debt, FREE, Ledger, reassign};
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::theory::refinement::net::Transition;

/// A configuration being worked on.
#[derive(Default)]
pub struct State {
    pub marking: Vec<u32>,
    /// On the right net's tokens, over left tokens.
    pub debts: Vec<Debt>,
    /// On the left net's tokens, over right tokens; for `pomsets` only.
    pub mirror: Vec<Debt>,
}

impl State {
    /// What it costs to copy or step.
    pub fn size(&self) -> usize {
        24 + self.marking.len() + self.debts.len() + self.mirror.len()
    }
}

/// An interned configuration. Those of one marking sort together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Config(u64);

impl Config {
    pub fn marking(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The number of its debts and mirror debts together; 0 if it has none.
    fn burden(self) -> u32 {
        self.0 as u32
    }
}

/// A burden with mirror debts ends in this, paired with the position where they start.
const MIRRORED: u32 = u32::MAX;

/// The size of a void clause after a step that leaves this many places marked. Only safe nets have one.
#[inline]
fn whole(step: &Transition, marked: usize) -> usize {
    if step.counted.is_some() { usize::MAX } else { marked }
}

pub struct Game {
    pub semantics: Semantics,
    pub ledger: Ledger,
    pub markings: Pool<u32>,
    /// A place of the right net with more tokens becomes crowded.
    pub cap: Option<u32>,
    burdens: Pool<Debt>,
}

impl Game {
    pub fn new(semantics: Semantics) -> Self {
        Self {
            semantics,
            ledger: Ledger::new(),
            markings: Pool::default(),
            cap: None,
            burdens: Pool::with_empty(),
        }
    }

    pub fn intern(&mut self, state: &mut State) -> Config {
        let length = state.debts.len();
        if !state.mirror.is_empty() {
            state.debts.extend_from_slice(&state.mirror);
            state.debts.push((MIRRORED, length as u32));
        }
        let burden = if state.debts.is_empty() { 0 } else { self.burdens.intern(&state.debts) };
        state.debts.truncate(length);
        Config(u64::from(self.markings.intern(&state.marking)) << 32 | u64::from(burden))
    }

    /// The debts and the mirror debts.
    pub fn debts(&self, config: Config) -> (&[Debt], &[Debt]) {
        match &self.burdens[config.burden()] {
            [both @ .., (MIRRORED, length)] => both.split_at(*length as usize),
            debts => (debts, &[]),
        }
    }

    pub fn load(&self, config: Config, state: &mut State) {
        let (debts, mirror) = self.debts(config);
        self.markings[config.marking()].clone_into(&mut state.marking);
        debts.clone_into(&mut state.debts);
        mirror.clone_into(&mut state.mirror);
    }

    /// The left net makes the step `t` silently and then has `tokens` marked places.
    pub fn left_silent(&mut self, state: &mut State, t: &Transition, tokens: usize) {
        self.ledger.carry(&mut state.mirror, t);
        self.ledger.advance(&mut state.debts, t, whole(t, tokens));
    }

    pub fn right_silent(&mut self, state: &mut State, u: &Transition) {
        self.fire(state, u);
        self.ledger.carry(&mut state.debts, u);
        self.ledger.advance(&mut state.mirror, u, whole(u, state.marking.len()));
    }

    #[inline]
    fn fire(&self, state: &mut State, u: &Transition) {
        u.fire(&mut state.marking);
        if let (Some(cap), Some(counted)) = (self.cap, &u.counted) {
            counted.slots.crowd(&mut state.marking, |_, count| count > cap);
        }
    }

    /// Whether the right net's `u` can match the left net's `t` now.
    pub fn allows(&self, config: Config, t: &Transition, u: &Transition) -> bool {
        u.is_enabled(&self.markings[config.marking()]) && self.is_in_order(config, t, u)
    }

    /// Whether matching the two steps keeps the order that the semantics demands.
    #[inline]
    pub fn is_in_order(&self, config: Config, t: &Transition, u: &Transition) -> bool {
        let (debts, mirror) = self.debts(config);
        self.ledger.is_paid(debts, u, t) && self.ledger.is_paid(mirror, t, u)
    }

    /// Both nets fire one action; the left one then has `tokens` tokens.
    pub fn joint(&mut self, state: &mut State, t: &Transition, tokens: usize, u: &Transition) {
        self.fire(state, u);
        if self.semantics != Semantics::Traces {
            self.renew(&mut state.debts, u, t, tokens);
        }
        if self.semantics == Semantics::Pomsets {
            self.renew(&mut state.mirror, t, u, state.marking.len());
        }
    }

    fn renew(
        &mut self,
        debts: &mut Vec<Debt>,
        own: &Transition,
        other: &Transition,
        tokens: usize,
    ) {
        let tokens = whole(other, tokens);
        self.ledger.advance(debts, other, tokens);
        let dues =
            if other.outputs.len() == tokens { FREE } else { self.ledger.single(&other.outputs) };
        reassign(debts, own, dues);
    }

    /// Whether `x` can do whatever `y` can.
    #[inline]
    pub fn covers(&self, x: Config, y: Config) -> bool {
        x == y || (x.marking() == y.marking() && self.owes_less(x, y))
    }

    fn owes_less(&self, x: Config, y: Config) -> bool {
        let (x, y) = (self.debts(x), self.debts(y));
        self.ledger.implied(x.0, y.0) && self.ledger.implied(x.1, y.1)
    }

    /// Whether each of `small` is covered by one of `large`. Both are sorted.
    pub fn covers_all(&self, mut large: &[Config], small: &[Config]) -> bool {
        small.iter().all(|&y| {
            large = &large[large.iter().take_while(|x| x.marking() < y.marking()).count()..];
            large.iter().take_while(|x| x.marking() == y.marking()).any(|&x| self.covers(x, y))
        })
    }

    /// Sorts the configurations and drops those that another covers.
    pub fn prune(&self, configs: &mut Vec<Config>, meter: &mut Meter) -> Result<(), Halt> {
        configs.sort_unstable();
        configs.dedup();
        // Covering is transitive, so one that was dropped need not be asked.
        let (mut kept, mut group) = (0, 0);
        for position in 0..configs.len() {
            let y = configs[position];
            if group < kept && configs[group].marking() != y.marking() {
                group = kept;
            }
            let later = configs[position + 1..].iter().take_while(|x| x.marking() == y.marking());
            if !configs[group..kept].iter().chain(later).any(|&x| self.owes_less(x, y)) {
                configs[kept] = y;
                kept += 1;
            }
            self.ledger.charge(meter)?;
        }
        configs.truncate(kept);
        Ok(())
    }
}
