//! Random walks with restarts. No one way to choose suits every net, so several styles and several
//! lengths get equal shares of the work.

use super::dice::{Dice, scramble};
use super::goal::Goal;
use super::plan::Planner;
use super::position::Position;
use super::tokens::Arcs;
use super::{MAX_RUN, Seeker, Step};
use crate::tuning::search::WALK_SCALES;

/// Which enabled transition a walk prefers.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Any,
    /// The first in an order that is drawn for each walk. That starves some parts of the net.
    Ranked,
    /// The last to become enabled, which follows one token.
    Newest,
    /// The first to become enabled, which keeps the threads in step.
    Oldest,
    /// The one that all walks so far have fired least.
    Rarest,
    /// The one that leads nearest to the goal.
    Nearest,
    /// The next of a plan.
    Planned,
}

/// Walks of one style that end after the same work.
struct Class {
    style: Style,
    allowance: u64,
    spent: u64,
}

/// What is drawn for each walk.
#[derive(Default)]
struct Habits {
    salt: u64,
    /// One choice in so many is left to chance.
    noise: usize,
    /// How many of the enabled transitions are compared.
    sample: usize,
    /// A transition, or a plan, is repeated while it can be.
    repeats: bool,
}

pub struct Walks<'a> {
    pub(super) position: Position<'a>,
    dice: Dice,
    classes: Vec<Class>,
    /// The class of the current walk, and the work at its start.
    class: usize,
    started: u64,
    habits: Habits,
    /// By transition, in all walks.
    pub fired: Vec<u64>,
    /// The last walk that has ended, until it is taken.
    pub ended: Option<Vec<u32>>,
    planner: Planner,
    /// The plan, how much of it is done, and the distance to the goal before it.
    plan: (Vec<u32>, usize, i128),
    /// How often each transition should fire, and how much of that is left in this walk.
    counts: Vec<u64>,
    left: Vec<u64>,
    candidates: Vec<u32>,
}

impl<'a> Walks<'a> {
    pub fn new(arcs: &'a Arcs, goal: &'a Goal) -> Self {
        Self::counted(arcs, goal, Vec::new())
    }

    /// Walks that keep to these numbers of firings, by transition, for as long as they can.
    pub fn counted(arcs: &'a Arcs, goal: &'a Goal, counts: Vec<u64>) -> Self {
        use Style::*;
        let styles: &[Style] = match goal.is_dead {
            true => &[Any, Ranked, Newest, Oldest, Rarest, Nearest, Ranked],
            false => &[Planned, Any, Nearest, Ranked, Newest, Oldest, Rarest, Planned],
        };
        let least = 4096 + 8 * (arcs.places() + arcs.transitions() + goal.size()) as u64;
        let class = |scale: u32| {
            styles.iter().map(move |&style| Class {
                style,
                allowance: least << (3 * scale),
                spent: 0,
            })
        };
        let position = Position::new(arcs, goal);
        let mut walks = Self {
            planner: Planner::new(&position),
            position,
            dice: Dice(counts.iter().fold(0, |seed, &count| scramble(seed ^ count))),
            classes: (0..WALK_SCALES).flat_map(class).collect(),
            class: 0,
            started: 0,
            habits: Habits::default(),
            fired: vec![0; arcs.transitions()],
            ended: None,
            plan: Default::default(),
            counts,
            left: Vec::new(),
            candidates: Vec::new(),
        };
        walks.restart();
        walks
    }

    fn restart(&mut self) {
        let Self { position, dice, classes, .. } = self;
        classes[self.class].spent += position.work - self.started;
        self.started = position.work;
        let due = |&class: &usize| classes[class].spent + classes[class].allowance / 4;
        self.class = (0..classes.len()).min_by_key(due).unwrap_or(0);
        self.ended = Some(std::mem::take(&mut position.run));
        position.restart();
        position.gauge.take_aim(position.goal, dice);
        self.habits = Habits {
            salt: dice.roll(),
            noise: dice.pick(&[4, 32, 1024, 1 << 20]),
            sample: dice.pick(&[3, 16, usize::MAX]),
            repeats: dice.one_in(2),
        };
        if classes[self.class].style == Style::Planned {
            self.planner.reset(position, dice);
        }
        self.plan = Default::default();
        self.left.clone_from(&self.counts);
    }

    /// `None` ends the walk.
    fn choose(&mut self) -> Option<u32> {
        let Self { position, dice, habits, left, candidates, .. } = self;
        let (style, enabled) = (self.classes[self.class].style, &position.tokens.enabled);
        candidates.clear();
        if !left.is_empty() {
            position.work += enabled.len() as u64;
            candidates.extend(enabled.iter().filter(|&&t| left[t as usize] > 0));
        }
        let is_counted = !candidates.is_empty();
        let pool = if is_counted { &*candidates } else { enabled };
        if pool.len() <= 1 {
            return pool.first().copied();
        } else if style == Style::Planned && !is_counted && !dice.one_in(8 * habits.noise) {
            return self.follow_plan();
        }
        let is_open =
            |&&t: &&u32| position.tokens.allows(t) && (!is_counted || left[t as usize] > 0);
        if let Some(&last) = position.run.last().filter(|_| habits.repeats).filter(is_open)
            && style != Style::Nearest
            && !dice.one_in(16 * habits.noise)
        {
            return Some(last);
        } else if matches!(style, Style::Any | Style::Planned) || dice.one_in(habits.noise) {
            return Some(dice.pick(pool));
        }
        if pool.len() > habits.sample {
            let drawn: smallvec::SmallVec<[u32; 16]> =
                (0..habits.sample).map(|_| dice.pick(pool)).collect();
            candidates.clear();
            candidates.extend(drawn);
        } else if !is_counted {
            candidates.extend(enabled);
        }
        position.work += 3 * candidates.len() as u64;
        candidates.iter().copied().min_by_key(|&t| {
            let rank = match style {
                Style::Newest => u64::from(!position.tokens.since[t as usize]),
                Style::Oldest => u64::from(position.tokens.since[t as usize]),
                Style::Rarest => self.fired[t as usize],
                Style::Nearest => position.distance_after(t),
                _ => scramble(habits.salt ^ u64::from(t)),
            };
            (rank, dice.roll())
        })
    }

    fn follow_plan(&mut self) -> Option<u32> {
        let Self { position, dice, plan: (plan, done, before), .. } = self;
        if *done == plan.len() && self.habits.repeats && position.gauge.distance < *before {
            (*done, *before) = (0, position.gauge.distance);
        }
        if !plan.get(*done).is_some_and(|&t| position.tokens.allows(t)) {
            let gauge = &position.gauge;
            let open: Vec<u32> = gauge.aim.iter().copied().filter(|&a| !gauge.meets(a)).collect();
            position.work += gauge.aim.len() as u64;
            // Some walks keep to one order of the atoms, and finish each before the next.
            let salt = if self.habits.sample > 3 { self.habits.salt } else { dice.roll() };
            let atom = open.into_iter().min_by_key(|&atom| scramble(salt ^ u64::from(atom)))?;
            (*done, *before) = (0, gauge.distance);
            *plan = self.planner.plan(position, atom)?;
        }
        *done += 1;
        Some(plan[*done - 1])
    }
}

impl Seeker for Walks<'_> {
    fn step(&mut self) -> Step {
        let position = &mut self.position;
        if position.is_goal() {
            return Step::Found(position.run.clone());
        }
        position.work += 8;
        let goes_on = position.work - self.started < self.classes[self.class].allowance
            && position.run.len() < MAX_RUN
            && !position.tokens.overflows;
        match goes_on.then(|| self.choose()).flatten() {
            Some(t) => {
                self.position.fire(t);
                self.fired[t as usize] += 1;
                if let Some(left) = self.left.get_mut(t as usize) {
                    *left = left.saturating_sub(1);
                }
            }
            None => self.restart(),
        }
        Step::Going
    }

    fn work(&self) -> u64 {
        self.position.work
    }
}
