//! The right net's side of the game: its replies to the left net's steps.

mod freedom;
mod game;
mod ledger;
mod pumping;
mod retire;
mod silent;

use pomcert_kernel::refinement::Semantics;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use freedom::Freedoms;
pub use game::{Config, Game};
pub use silent::trace_back;

use super::net::{Goal, Net, Transition};
use super::tokens::Firings;
use crate::search::graph::{List, NONE};
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::search::sets::{self, Marks};
use crate::tuning::refinement::MAX_SETTLED;
use game::State;
use ledger::{FREE, dues_of};
use retire::Retirement;
use silent::{Silent, trace_back_into};

/// Ways to keep fewer configurations than there are. They can lose a proof, never fake one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Policy {
    /// The most configurations in a set.
    pub width: usize,
    pub retire: bool,
    /// See [`ledger::Ledger::forgets`].
    pub forget: bool,
    /// How often the silent moves of one reply may pump tokens.
    pub pumps: u32,
    /// In a net that is not safe, make exactly the moves that the checker makes to follow a run.
    pub literal: bool,
    /// The counterexample's. It alone adds configurations, and so is not for proofs.
    pub cap: Option<u32>,
}

impl Policy {
    pub const EXACT: Self = Self {
        width: usize::MAX,
        retire: false,
        forget: false,
        pumps: 0,
        literal: false,
        cap: None,
    };

    pub fn literal(cap: Option<u32>) -> Self {
        Self { literal: true, cap, ..Self::EXACT }
    }
}

/// Where a reply ends, and the number of its moves in [`Replier::moves`].
#[derive(Clone, Copy)]
pub struct Reply {
    pub config: Config,
    pub moves: u32,
}

pub struct Replier<'a> {
    net: &'a Net,
    pub game: Game,
    /// Sequences of `firings`.
    pub moves: Pool<u32>,
    pub firings: Firings<'a>,
    width: usize,
    /// See [`Policy::literal`].
    literal: bool,
    silent: Silent<'a>,
    retirement: Option<Retirement<'a>>,
    /// For each place, a silent transition that every useful run fires once it is enabled.
    unavoidable: Vec<u32>,
    finishes: FxHashMap<u32, Option<u32>>,
    // Reused between calls.
    state: State,
    path: Vec<u32>,
    settled: Marks,
    tokens: Vec<u32>,
    approach: Approach,
}

/// The breadth-first search for silent moves that lead up to an action.
#[derive(Default)]
struct Approach {
    /// A configuration, its parent's position, and the move from there.
    queue: Vec<(Config, u32, u32)>,
    seen: FxHashMap<u32, SmallVec<[Config; 2]>>,
    moves: Vec<u32>,
    steps: List,
}

impl<'a> Replier<'a> {
    pub fn new(goal: Goal<'a>, policy: Policy) -> Self {
        let net = goal.right;
        let mut game = Game::new(goal.semantics);
        game.ledger.forgets = policy.forget && goal.semantics == Semantics::Refinement;
        game.ledger.charges = !goal.is_safe();
        game.cap = policy.cap;
        Self {
            net,
            firings: Firings::new(net, goal.semantics),
            game,
            moves: Pool::with_empty(),
            width: policy.width,
            literal: policy.literal && !net.is_safe(),
            silent: Silent::new(net, policy),
            retirement: (policy.retire && net.is_safe()).then(|| Retirement::new(goal)),
            unavoidable: unavoidable(goal, policy),
            finishes: FxHashMap::default(),
            state: State::default(),
            path: Vec::new(),
            settled: Marks::new(net.places()),
            tokens: Vec::new(),
            approach: Approach::default(),
        }
    }

    /// The first configuration, when the left net is at `left`.
    pub fn start(&mut self, left: &[u32], meter: &mut Meter) -> Result<Reply, Halt> {
        self.observe(left);
        self.state = State { marking: self.net.start.clone(), ..State::default() };
        self.path.clear();
        self.settle(meter)
    }

    /// Adds the replies to the left net's `t`, which takes it to the marking `left`.
    pub fn reply(
        &mut self,
        config: Config,
        t: &Transition,
        left: &[u32],
        replies: &mut Vec<Reply>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.observe(left);
        if t.is_silent() {
            self.game.load(config, &mut self.state);
            self.game.left_silent(&mut self.state, t, left.len());
            self.path.clear();
            replies.push(self.settle(meter)?);
            return Ok(());
        }
        let enough = replies.len().saturating_add(self.width);
        for u in self.candidates(config, t, meter)? {
            self.match_with(u, config, (t, left.len()), replies, enough, meter)?;
            if replies.len() >= enough {
                break;
            }
        }
        Ok(())
    }

    /// The number of silent moves that lead to a final marking, if there are any.
    pub fn finish(&mut self, config: Config, meter: &mut Meter) -> Result<Option<u32>, Halt> {
        if let Some(&known) = self.finishes.get(&config.marking()) {
            return Ok(known);
        }
        let mut found = None;
        for end in &self.net.ends {
            if let Some(mut path) =
                self.silent.path(&self.game.markings[config.marking()], end, meter)?
            {
                let mut marking = self.game.markings[config.marking()].to_vec();
                for s in path.iter_mut().filter(|_| !self.net.is_safe()) {
                    *s = self.firings.one(*s, None, &marking, meter)?;
                    self.firings[*s].fire(&mut marking);
                    self.silent.pumping.cap(&mut marking);
                }
                found = Some(self.moves.intern(&path));
                break;
            }
        }
        self.finishes.insert(config.marking(), found);
        Ok(found)
    }

    /// Whether some reply or finish may have been missed for want of pumps.
    pub fn has_clipped(&self) -> bool {
        self.silent.pumping.has_clipped
    }

    fn observe(&mut self, left: &[u32]) {
        if let Some(retirement) = &mut self.retirement {
            retirement.observe(left);
        }
    }

    /// The transitions that might match `t`, the most promising first.
    fn candidates(
        &self,
        config: Config,
        t: &Transition,
        meter: &mut Meter,
    ) -> Result<SmallVec<[u32; 8]>, Halt> {
        let (net, marking) = (self.net, &self.game.markings[config.marking()]);
        let mut candidates = &net.by_label[t.label as usize][..];
        if let [place] = marking
            && net.is_safe()
            && net.consumers[*place as usize].iter().all(|&u| !net[u].is_silent())
        {
            candidates = &net.consumers[*place as usize];
        }
        meter.spend(4 * candidates.len())?;
        let within_reach = |&place: &u32| {
            self.literal
                || net.slots.count(marking, place) > 0
                || net.producers[place as usize].iter().any(|&s| net[s].is_silent())
        };
        let possible =
            |u: &u32| net[*u].label == t.label && net[*u].inputs.iter().all(within_reach);
        let mut candidates: SmallVec<[u32; 8]> =
            candidates.iter().copied().filter(possible).collect();
        if self.width != usize::MAX && candidates.len() > 1 && net.is_safe() {
            // A token that already owes this thread is of least use to any other.
            let debts = self.game.debts(config).0;
            let is_fresh =
                |u: &Transition| u.inputs.iter().all(|&place| dues_of(debts, place) == FREE);
            candidates.sort_by_cached_key(|&u| {
                (!self.game.allows(config, t, &net[u]), is_fresh(&net[u]))
            });
        }
        Ok(candidates)
    }

    /// Adds the replies that fire `u`, after silent moves on which it depends.
    fn match_with(
        &mut self,
        u: u32,
        config: Config,
        (t, tokens): (&Transition, usize),
        replies: &mut Vec<Reply>,
        enough: usize,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let net = self.net;
        self.approach.seen.clear();
        self.approach.queue.clear();
        self.approach.queue.push((config, 0, 0));
        self.silent.pumping.start(&self.game.markings[config.marking()]);
        let (mut position, mut steps) = (0, std::mem::take(&mut self.approach.steps));
        while let Some(&(current, ..)) = self.approach.queue.get(position as usize) {
            self.game.ledger.charge(meter)?;
            steps.clear();
            if net[u].is_enabled(&self.game.markings[current.marking()]) {
                self.add_steps(u, current, &mut steps, meter)?;
            }
            for &step in &steps {
                if !self.game.is_in_order(current, t, &self.firings[step]) {
                    continue;
                }
                let queue = &self.approach.queue;
                self.path.clear();
                trace_back_into(&mut self.path, position, |at| {
                    (queue[at as usize].1, queue[at as usize].2)
                });
                self.path.push(step);
                self.game.load(current, &mut self.state);
                self.game.joint(&mut self.state, t, tokens, &self.firings[step]);
                replies.push(self.settle(meter)?);
                if replies.len() >= enough {
                    return Ok(());
                }
            }
            let marking = &self.game.markings[current.marking()];
            self.silent.before(&net[u], marking, &mut self.approach.moves, meter)?;
            steps.clear();
            for index in 0..self.approach.moves.len() {
                self.add_steps(self.approach.moves[index], current, &mut steps, meter)?;
            }
            let Self { approach: Approach { queue, seen, .. }, game, state, silent, .. } = self;
            for &s in &steps {
                if game.ledger.is_paid(game.debts(current).0, &self.firings[s], t) {
                    game.load(current, state);
                    game.right_silent(state, &self.firings[s]);
                    meter.spend(2 * state.size())?;
                    let next = game.intern(state);
                    let rivals = seen.entry(next.marking()).or_default();
                    let marking_of = |at: u32| &game.markings[queue[at as usize].0.marking()];
                    if !rivals.iter().chain([&config]).any(|&rival| game.covers(rival, next))
                        && silent.pumping.admits(position, &state.marking, marking_of)
                    {
                        rivals.push(next);
                        queue.push((next, position, s));
                    }
                }
            }
            position += 1;
        }
        self.approach.steps = steps;
        Ok(())
    }

    /// Adds the steps of an enabled transition, but of those with the same result only one.
    #[inline]
    fn add_steps(
        &mut self,
        u: u32,
        config: Config,
        steps: &mut List,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if !self.firings.named {
            steps.push(u);
            return Ok(());
        }
        let Self { game, firings, .. } = self;
        let (debts, mirror) = game.debts(config);
        let clauses = mirror.iter().flat_map(|debt| &game.ledger.dues[debt.1]);
        let like_older = |token: u32| {
            let alike = |&clause: &u32| {
                let tokens = &game.ledger.clauses[clause];
                game.ledger.exert(8);
                sets::has(tokens, token) == sets::has(tokens, token - 1)
            };
            dues_of(debts, token) == dues_of(debts, token - 1) && clauses.clone().all(alike)
        };
        let first = steps.len();
        firings.all(u, &game.markings[config.marking()], like_older, steps, meter)?;
        // A token that already owes something is of least use to any other thread.
        let is_fresh = |&s: &u32| firings[s].inputs.iter().all(|&x| dues_of(debts, x) == FREE);
        steps[first..].sort_by_key(is_fresh);
        Ok(())
    }

    /// Ends the reply in `state` and `path` with the silent moves that need no thought.
    fn settle(&mut self, meter: &mut Meter) -> Result<Reply, Halt> {
        let net = self.net;
        // Each place is left once at most, which ends silent cycles.
        self.settled.clear();
        loop {
            meter.spend(2 * self.state.size())?;
            self.game.ledger.charge(meter)?;
            let before = self.path.len();
            self.tokens.clone_from(&self.state.marking);
            for (place, count) in net.slots.counts(&self.tokens) {
                let forced = &self.unavoidable[place as usize];
                let retiring = match &mut self.retirement {
                    Some(retirement) => retirement.moves(place, &mut self.silent, meter)?,
                    None => None,
                };
                let Some(moves) =
                    retiring.or((*forced != NONE).then(|| std::slice::from_ref(forced)))
                else {
                    continue;
                };
                if net[moves[0]].is_enabled(&self.state.marking) && self.settled.insert(place) {
                    meter.spend(moves.len() * (self.state.size() / 8 + self.state.mirror.len()))?;
                    for &s in std::iter::repeat_n(moves, count.min(MAX_SETTLED) as usize).flatten()
                    {
                        if count > 1 && !net[s].is_enabled(&self.state.marking) {
                            break;
                        }
                        let step = self.firings.one(s, None, &self.state.marking, meter)?;
                        self.game.right_silent(&mut self.state, &self.firings[step]);
                        self.path.push(step);
                    }
                }
            }
            if self.path.len() == before {
                let (config, moves) =
                    (self.game.intern(&mut self.state), self.moves.intern(&self.path));
                return Ok(Reply { config, moves });
            }
        }
    }
}

/// Silent transitions that are the only way on for their inputs, each under the last of its least
/// shared inputs.
fn unavoidable(goal: Goal, policy: Policy) -> Vec<u32> {
    let Goal { right: net, prefixes, .. } = goal;
    // Which tokens are taken together is a choice, and a pump would never settle.
    let is_plain = |s: &Transition| {
        let single = s.takes().map(|input| input.1).eq([1]);
        !policy.literal && (single || goal.semantics == Semantics::Traces)
    };
    let pumps = net.may_grow(Transition::is_silent).then(|| net.graph(Transition::is_silent));
    let tide = pumps.map(|graph| graph.components());
    let recurs = |s: u32| {
        let cycles = |tide: &Vec<u32>| {
            net[s].inputs.iter().any(|&p| tide[p as usize] == tide[net.vertex(s) as usize])
        };
        tide.as_ref().is_some_and(cycles)
    };
    let mut may_stay = vec![false; net.places()];
    net.finals.iter().flatten().for_each(|&place| may_stay[place as usize] = !prefixes);
    let mut by_place = vec![NONE; net.places()];
    for &s in &net.by_label[super::net::SILENT as usize] {
        let inputs = &net[s].inputs;
        let keys = inputs.iter().rev().filter(|&&place| !may_stay[place as usize]);
        if net.is_persistent(s)
            && (net.is_safe() || is_plain(&net[s]) && !recurs(s))
            && let Some(&place) = keys.min_by_key(|&&place| net.consumers[place as usize].len())
        {
            by_place[place as usize] = s;
        }
    }
    by_place
}
