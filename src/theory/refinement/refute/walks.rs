//! Looks for a counterexample by seeded random walks of the left net.
//!
//! The right net follows the labels. Wherever silent steps may lead to an action that it could not
//! follow, the walk heads for that. So a fault is found that needs one thread to run far ahead.

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::{Atom, Formula};
use pomcert_kernel::refinement::Semantics;
use rustc_hash::FxHashMap;

use crate::search::meter::{Halt, Meter, attempt};
use crate::search::pool::Pool;
use crate::search::portfolio::{Pace, resumable, stateless};
use crate::search::walks::{self, Arcs, Dice, Seeker, Tour, Walks};
use crate::theory::refinement::net::Goal;
use crate::theory::refinement::right::{Config, Policy, Replier};
use crate::theory::refinement::task::{Answer, Claim, Effort, Job, Origin, Task, late};
use crate::theory::refinement::witness::Witness;
use crate::tuning::refinement::{
    FINISH_ODDS, FINISH_QUOTA, LONGEST_WALK, PATIENCE, WALK_CUT_QUOTA, WALK_DIVISOR, walks_quota,
};

/// Under prefixes each step is a test, so walks are cheap enough to run beside the searches.
pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    if task.origin == Origin::Stated && task.claim.prefixes && !task.claim.is_between_automata() {
        let mut walker = None;
        return resumable(Pace::Aside, move |meter| {
            walker.get_or_insert_with(|| Walker::new(task)).run(meter)
        });
    }
    let afresh = |claim: Claim, effort: Effort| {
        let task = Task::new(claim, Origin::Derived);
        let effort = effort.with_quota(effort.quota / WALK_DIVISOR);
        effort.attempt(|meter| Walker::new(&task).run(meter))
    };
    match task.origin {
        Origin::Stated => late(task, afresh),
        Origin::Unlisted => {
            stateless(Pace::Afresh { after: PATIENCE }, move |effort| afresh(task.claim, effort))
        }
        _ => None,
    }
}

/// The sets of configurations that the right net has after sequences of labels.
struct Monitor<'a> {
    goal: Goal<'a>,
    right: Replier<'a>,
    sets: Pool<Config>,
    /// What a set becomes by a label.
    posts: FxHashMap<(u32, u32), u32>,
}

/// The number of the empty set.
const STUCK: u32 = 0;

impl Monitor<'_> {
    fn start(&mut self, meter: &mut Meter) -> Result<u32, Halt> {
        let config = self.right.start(&self.goal.left.start, meter)?.config;
        Ok(self.sets.intern(&[config]))
    }

    fn after(&mut self, set: u32, action: u32, meter: &mut Meter) -> Result<u32, Halt> {
        let t = &self.goal.left[action];
        meter.spend(8)?;
        if let Some(&known) = self.posts.get(&(set, t.label)) {
            return Ok(known);
        }
        let mut replies = Vec::new();
        for &config in &self.sets[set] {
            // Under `traces` and without retirement, the left marking does not matter.
            self.right.reply(config, t, &[], &mut replies, meter)?;
        }
        let mut configs: Vec<Config> = replies.iter().map(|reply| reply.config).collect();
        self.right.game.prune(&mut configs, meter)?;
        let post = self.sets.intern(&configs);
        self.posts.insert((set, t.label), post);
        Ok(post)
    }

    /// How many steps of the run it takes to leave the right net stuck.
    fn fault(&mut self, run: &[u32], meter: &mut Meter) -> Result<Option<usize>, Halt> {
        let mut set = self.start(meter)?;
        for (step, &t) in run.iter().enumerate() {
            if !self.goal.left[t].is_silent() {
                set = self.after(set, t, meter)?;
            }
            if set == STUCK {
                return Ok(Some(step + 1));
            }
        }
        Ok(None)
    }
}

/// It can be paused at any point, which ends the walk at hand.
pub struct Walker<'a> {
    goal: Goal<'a>,
    net: &'a Net,
    arcs: Arcs,
    is_silent: Vec<bool>,
    /// The final markings, unless prefixes count.
    end: Option<walks::Goal>,
    monitor: Monitor<'a>,
    dice: Dice,
    walks: u64,
    spent: u64,
}

impl<'a> Walker<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let (goal, net) = (task.goal(), task.claim.left);
        let sequences = Goal { semantics: Semantics::Traces, ..goal };
        let right = Replier::new(sequences, Policy { pumps: 1, ..Policy::EXACT });
        let (sets, posts) = (Pool::with_empty(), FxHashMap::default());
        let arcs = Arcs::new(net);
        Self {
            goal,
            net,
            is_silent: net.transitions.iter().map(|t| t.label.is_none()).collect(),
            end: (!goal.prefixes).then(|| walks::Goal::meeting(&arcs, &is_final(net))),
            arcs,
            monitor: Monitor { goal: sequences, right, sets, posts },
            dice: Dice(task.claim.size()),
            walks: 0,
            spent: 0,
        }
    }

    fn run(&mut self, meter: &mut Meter) -> Result<Option<Answer>, Halt> {
        while self.spent < walks_quota(self.goal.left.size() + self.goal.right.size()) {
            let before = meter.spent();
            let found = self.try_once(meter);
            self.spent += meter.spent() - before;
            if let found @ Some(_) = found? {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn try_once(&mut self, meter: &mut Meter) -> Result<Option<Answer>, Halt> {
        self.walks += 1;
        // Each length is tried half as often as the one before, and so gets as much work.
        let (run, is_stuck) =
            self.walk(2 << self.walks.trailing_zeros().min(LONGEST_WALK), meter)?;
        let is_promising = match self.end {
            Some(_) => is_stuck || self.dice.one_in(FINISH_ODDS),
            None => is_stuck || self.goal.semantics != Semantics::Traces,
        };
        if is_promising { self.conclude(run, is_stuck, meter) } else { Ok(None) }
    }

    /// The counterexample that is this run, or that goes on with an action that the right net lacks.
    pub fn fail_after(&mut self, run: Vec<u32>, meter: &mut Meter) -> Result<Option<Answer>, Halt> {
        let (left, marking) = (self.goal.left, self.arcs.after(&run));
        let mut set = self.monitor.start(meter)?;
        for &t in run.iter().filter(|&&t| !left[t].is_silent()) {
            set = self.monitor.after(set, t, meter)?;
        }
        for t in (0..self.is_silent.len() as u32).filter(|&t| !left[t].is_silent()) {
            let is_enabled =
                self.net.transitions[t as usize].lacking(|p| marking[p as usize]).is_none();
            if is_enabled
                && self.monitor.after(set, t, meter)? == STUCK
                && let found @ Some(_) = self.conclude([&run[..], &[t]].concat(), true, meter)?
            {
                return Ok(found);
            }
        }
        self.conclude(run, false, meter)
    }

    /// Finishes the run if it must be complete, and tells whether it is a counterexample.
    fn conclude(
        &mut self,
        mut run: Vec<u32>,
        is_stuck: bool,
        meter: &mut Meter,
    ) -> Result<Option<Answer>, Halt> {
        if let Some(end) = &self.end {
            let arcs = self.arcs.starting_at(self.arcs.after(&run));
            meter.spend(16 * self.goal.left.size())?;
            let patience = FINISH_QUOTA * self.goal.left.size() as u64;
            let Some(rest) = Walks::new(&arcs, end).seek(patience, meter)? else { return Ok(None) };
            run.extend(walks::shorten(&arcs, end, rest));
        } else if is_stuck {
            run = self.shortened(run, meter)?;
        }
        // A run whose labels are matched may still have too little order, or end too soon.
        let found = Witness::new(self.goal, 1).confirm(&run, &[], meter)?;
        Ok(found.map(|(found, _)| Answer::Fails(found)))
    }

    /// A run with at most so many actions, and whether it leaves the right net stuck.
    fn walk(&mut self, actions: u32, meter: &mut Meter) -> Result<(Vec<u32>, bool), Halt> {
        let Self { arcs, is_silent, monitor, dice, .. } = self;
        let (mut tour, mut set) = (Tour::new(arcs, is_silent, meter)?, monitor.start(meter)?);
        // Half the walks go straight from action to action. The others give races a chance.
        let spread = (1 + is_silent.len().max(1).ilog2() as usize) * usize::from(dice.one_in(2));
        let leisure = 1 << dice.below(1 + spread);
        for _ in 0..actions {
            tour.wander(dice.below(leisure), dice, meter)?;
            let (near, mut faults) = (tour.look_ahead(dice, meter)?, Vec::new());
            for &t in &near {
                faults.extend((monitor.after(set, t, meter)? == STUCK).then_some(t));
            }
            if near.is_empty() {
                break;
            }
            // What only seems to be in reach must not keep the walk from going on.
            let is_bold = !faults.is_empty() && !dice.one_in(4);
            let t = dice.pick(if is_bold { &faults } else { &near });
            if tour.head_for(t, dice, meter)? {
                set = monitor.after(set, t, meter)?;
            }
            if set == STUCK {
                break;
            }
        }
        Ok((tour.essentials(), set == STUCK))
    }

    /// Leaves out a step, and whatever is then disabled, for as long as the right net gets stuck.
    fn shortened(&mut self, mut run: Vec<u32>, meter: &Meter) -> Result<Vec<u32>, Halt> {
        let Self { arcs, is_silent, monitor, .. } = self;
        attempt(meter.budget, WALK_CUT_QUOTA, |meter| {
            let mut omitted = 0;
            while omitted < run.len() {
                let mut tour = Tour::new(arcs, is_silent, meter)?;
                for &t in run[..omitted].iter().chain(&run[omitted + 1..]) {
                    tour.try_to_fire(t, meter)?;
                }
                let shorter = tour.essentials();
                match monitor.fault(&shorter, meter)? {
                    Some(length) => run = shorter[..length].to_vec(),
                    None => omitted += 1,
                }
            }
            Ok(())
        })?;
        Ok(run)
    }
}

/// The marking is one of the final ones: it has the tokens of one, and no more in all.
fn is_final(net: &Net) -> Formula {
    let equals = |end: &Vec<(u32, u32)>| {
        let weights = (0..net.places.len() as u32).map(|place| (place, 1)).collect();
        let bound = end.iter().map(|entry| i64::from(entry.1)).sum();
        Formula::All(vec![Formula::covers(end), Formula::Atom(Atom { weights, bound })])
    };
    Formula::Any(net.finals.iter().map(equals).collect())
}
