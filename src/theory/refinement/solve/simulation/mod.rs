//! Looks for a simulation by pushing bags of right tokens through the left net.
//!
//! The first transition to fill a place is its *origin*, and sets its image; the others must reach
//! that image. A fork does not know which thread needs which token, so it keeps them in a *pool*.
//! A later transition that lacks a token *claims* it through an input, and the origins on the way
//! back to the pool are solved again. The pool of the start becomes the spare bag.

mod planner;
mod seeds;

use std::cmp::Reverse;
use std::collections::BTreeSet;

use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::refinement::{Inclusion, Semantics, Simulation, is_simulation};
use rustc_hash::FxHashSet;

use crate::error::Stop;
use crate::search::graph::{List, NONE};
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Pace, stateless};
use crate::search::sets::Marks;
use crate::theory::refinement::structure::bags::{self, Arcs, places, sum};
use crate::theory::refinement::structure::labels;
use crate::theory::refinement::task::{Answer, Claim, Effort, Job, Origin, Task};
use crate::tuning::refinement::{MAX_LOOKAHEAD, WIDE_FORK};
use crate::tuning::refinement::{PATIENCE, quick_simulation_quota};
use planner::{Errand, Plan, Planner};

/// For each left place, its image if that is fixed beforehand.
pub type Seeds = Vec<Option<Bag>>;

/// A first try in linear time. Where markings are still listed, it may spare that.
pub fn start_early<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let claim = Some(task.claim).filter(|claim| !claim.is_between_automata())?;
    let once = |after| Pace::Once { after, quota: quick_simulation_quota(claim.size()) };
    let pace = match task.origin {
        Origin::Sample => return None,
        Origin::Derived | Origin::Hidden => Pace::Opening,
        Origin::Stated if !is_costly_to_search(claim) => once(PATIENCE),
        Origin::Stated | Origin::Unlisted => once(0),
    };
    stateless(pace, move |effort| prove(claim, effort))
}

/// Interleavings, unfinished runs, named tokens or threads that compete for a token make the
/// searches' success unlikely, once their first round has passed.
fn is_costly_to_search(claim: Claim) -> bool {
    let synchronises = |&t: &u32| claim.left.transitions[t as usize].inputs.len() > 1;
    let is_contested = |rivals: &List| rivals.len() > 1 && rivals.iter().any(synchronises);
    claim.semantics == Semantics::Traces
        || claim.prefixes
        || claim.safe != [true; 2]
        || Arcs::of(claim.left).consumers.iter().any(is_contested)
}

pub fn prove(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    Ok(find(claim, effort)?.map(Inclusion::Simulation).map(Answer::Holds))
}

pub fn find(claim: Claim, effort: Effort) -> Result<Option<Simulation>, Stop> {
    if !labels(claim.left).is_subset(&labels(claim.right)) {
        return Ok(None);
    }
    let run =
        |seeds: &Seeds, lend| effort.attempt(|meter| Search::new(claim, seeds, lend).run(meter));
    let none = vec![None; claim.left.places.len()];
    let sources: [&dyn Fn() -> Result<Option<Seeds>, Stop>; 3] = [
        &|| effort.attempt(|meter| seeds::by_name(claim, meter)),
        &|| Ok(Some(none.clone())),
        &|| effort.attempt(|meter| seeds::by_shape(claim, meter)),
    ];
    for source in sources {
        let Some(seeds) = source()? else { continue };
        for lend in
            [false, true].into_iter().filter(|&lend| !lend || claim.semantics == Semantics::Traces)
        {
            if let Some(found) = run(&seeds, lend)? {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

/// The labels of the actions that a token on the place can get to in the fewest silent steps.
fn next_labels<'a>(
    net: &'a Net,
    arcs: &Arcs,
    place: u32,
    meter: &mut Meter,
) -> Result<Vec<&'a str>, Halt> {
    let mut front = BTreeSet::from([place]);
    for _ in 0..MAX_LOOKAHEAD {
        let consumers = front.iter().flat_map(|&place| &arcs.consumers[place as usize]);
        let next: Vec<_> = consumers.filter_map(|&t| net.transitions.get(t as usize)).collect();
        meter.spend(4 + 4 * next.len())?;
        let labels: Vec<&str> = next.iter().filter_map(|t| t.label.as_deref()).collect();
        if !labels.is_empty() {
            return Ok(labels);
        }
        meter.spend(next.iter().map(|t| 4 * t.outputs.len()).sum())?;
        front = next.iter().flat_map(|t| places(&t.outputs)).collect();
    }
    Ok(Vec::new())
}

/// A transition of the left net, its start, or its finish at a final marking.
struct Step<'a> {
    label: Option<&'a str>,
    inputs: &'a Bag,
    outputs: &'a Bag,
    /// Inputs without an image yet.
    missing: usize,
    /// Its turn in the queue, once it has all its inputs.
    turn: u32,
    /// `None` while it is unsolved.
    moves: Option<Vec<u32>>,
    pool: Bag,
    has_taken_over: bool,
}

struct Search<'a> {
    claim: Claim<'a>,
    /// Steps may use the spare tokens if they give them back.
    lend: bool,
    seeded: bool,
    planner: Planner<'a>,
    arcs: Arcs,
    /// The transitions, the start, and the finishes.
    steps: Vec<Step<'a>>,
    start: u32,
    /// By place. A seeded place is reached and has no origin.
    images: Vec<Bag>,
    claimed: Vec<Bag>,
    origins: Vec<u32>,
    reached: Vec<bool>,
    queue: BTreeSet<(u32, u32)>,
    turns: u32,
    seen: Marks,
}

impl<'a> Search<'a> {
    fn new(claim: Claim<'a>, seeds: &Seeds, lend: bool) -> Self {
        const NOTHING: &Bag = &Vec::new();
        let net = claim.left;
        let step = |label, inputs: &'a Bag, outputs| {
            let (missing, pool) = (inputs.len(), Bag::new());
            Step {
                label,
                inputs,
                outputs,
                missing,
                turn: NONE,
                moves: None,
                pool,
                has_taken_over: false,
            }
        };
        let mut steps: Vec<_> = net
            .transitions
            .iter()
            .map(|t| step(t.label.as_deref(), &t.inputs, &t.outputs))
            .collect();
        let (start, mut arcs) = (steps.len() as u32, Arcs::of(net));
        steps.push(step(None, NOTHING, &net.initial));
        places(&net.initial).for_each(|place| arcs.producers[place as usize].push(start));
        for end in net.finals.iter().filter(|_| !claim.prefixes) {
            places(end).for_each(|place| arcs.consumers[place as usize].push(steps.len() as u32));
            steps.push(step(None, end, NOTHING));
        }
        let mut search = Self {
            claim,
            lend,
            seeded: seeds.iter().any(Option::is_some),
            planner: Planner::new(claim.right, claim.prefixes),
            arcs,
            start,
            images: seeds.iter().map(|seed| seed.clone().unwrap_or_default()).collect(),
            claimed: vec![Bag::new(); seeds.len()],
            origins: vec![NONE; seeds.len()],
            reached: vec![false; seeds.len()],
            queue: BTreeSet::new(),
            turns: 0,
            seen: Marks::new(steps.len()),
            steps,
        };
        [start].into_iter().chain(0..search.steps.len() as u32).for_each(|t| search.enqueue(t));
        (0..).zip(seeds).filter(|seed| seed.1.is_some()).for_each(|(place, _)| search.reach(place));
        search
    }

    fn run(mut self, meter: &mut Meter) -> Result<Option<Simulation>, Halt> {
        loop {
            while let Some((_, t)) = self.queue.pop_first() {
                self.steps[t as usize].moves = self.solve(t, meter)?;
            }
            meter.spend(self.steps.len() + self.images.len())?;
            let is_stuck = |step: &Step| step.missing == 0 && step.moves.is_none();
            if self.steps.iter().any(is_stuck) {
                (0..self.start).for_each(|t| self.take_over(t));
                if self.queue.is_empty() {
                    return Ok(None);
                }
            } else if self.reached.contains(&false) {
                // No token gets there, so any image will do.
                (0..self.images.len() as u32).for_each(|place| self.reach(place));
            } else {
                for t in 0..self.start {
                    self.empty_pool(t, meter)?;
                }
                if self.queue.is_empty() {
                    return Ok(self.proof());
                }
            }
        }
    }

    fn proof(self) -> Option<Simulation> {
        let Self { claim, mut steps, start, images, .. } = self;
        let spare = std::mem::take(&mut steps[start as usize].pool);
        let mut moves = steps.into_iter().map(|step| step.moves.unwrap_or_default());
        let steps = (0..start).zip(&mut moves).filter(|step| !step.1.is_empty()).collect();
        let images = (0..).zip(images).filter(|image| !image.1.is_empty()).collect();
        let proof =
            Simulation { spare, steps, start: moves.next()?, finish: moves.collect(), images };
        let nets = [claim.left, claim.right];
        is_simulation(nets, claim.semantics, claim.prefixes, &proof).then_some(proof)
    }

    fn enqueue(&mut self, t: u32) {
        let step = &mut self.steps[t as usize];
        if step.missing == 0 {
            if step.turn == NONE && t <= self.start {
                (step.turn, self.turns) = (self.turns, self.turns + 1);
            }
            self.queue.insert((step.turn, t));
        }
    }

    fn reach(&mut self, place: u32) {
        if !std::mem::replace(&mut self.reached[place as usize], true) {
            for t in self.arcs.consumers[place as usize].clone() {
                self.steps[t as usize].missing -= 1;
                self.enqueue(t);
            }
        }
    }

    /// Whether the step sets the image of this output.
    fn sets(&self, t: u32, place: u32) -> bool {
        !self.reached[place as usize] || self.origins[place as usize] == t
    }

    /// The step's moves; or `None`, perhaps after claiming the tokens that it lacks.
    fn solve(&mut self, t: u32, meter: &mut Meter) -> Result<Option<Vec<u32>>, Halt> {
        let Step { label, inputs, outputs, .. } = self.steps[t as usize];
        let (right, start) = (self.claim.right, self.start);
        let spare = if t > start || self.lend {
            self.steps[start as usize].pool.clone()
        } else {
            Bag::new()
        };
        let mut have = if t == start {
            right.initial.clone()
        } else {
            bags::image(inputs, &self.images, meter)?
        };
        let due = |&(p, n): &(u32, u32)| {
            (&if self.sets(t, p) { &self.claimed } else { &self.images }[p as usize], n)
        };
        let want = [sum(outputs.iter().map(due), meter)?];
        let exact = t != start && !places(outputs).any(|place| self.sets(t, place));
        let mut wants = &want[..];
        if t > start {
            (have, wants) = (sum([(&have, 1), (&spare, 1)], meter)?, &right.finals);
        }
        let tasks =
            wants.iter().map(|want| Errand { have: &have, label, want, exact, reserve: &[] });
        for errand in tasks.clone() {
            let mut plan = self.planner.plan(errand, meter)?;
            if plan.is_none() && self.lend && t < start {
                let have = &sum([(errand.have, 1), (&spare, 1)], meter)?;
                let want = &sum([(errand.want, 1), (&spare, 1)], meter)?;
                plan = self.planner.plan(Errand { have, want, ..errand }, meter)?;
            }
            if plan.is_none() && exact && self.seeded {
                plan = self.planner.explore(errand, meter)?;
            }
            if let Some(Plan { moves, rest, .. }) = plan {
                self.hand_on(t, rest, meter)?;
                return Ok(Some(moves));
            }
        }
        for errand in tasks {
            if self.borrow(t, errand, meter)? {
                break;
            }
        }
        Ok(None)
    }

    /// Gives the step's own outputs what they claimed. The rest goes to the only one, or to the pool.
    fn hand_on(&mut self, t: u32, mut rest: Bag, meter: &mut Meter) -> Result<(), Halt> {
        let outputs = self.steps[t as usize].outputs.iter().copied();
        let own: Bag = outputs.filter(|&(place, _)| self.sets(t, place)).collect();
        let is_heir = matches!(own[..], [(_, 1)]) && !(self.lend && t == self.start);
        let inherited = if is_heir { std::mem::take(&mut rest) } else { Bag::new() };
        meter.spend(2 * own.len() + rest.len())?;
        for place in places(&own) {
            let p = place as usize;
            self.origins[p] = t;
            self.reach(place);
            if is_heir || self.images[p] != self.claimed[p] {
                let image = sum([(&self.claimed[p], 1), (&inherited, 1)], meter)?;
                if image != self.images[p] {
                    self.images[p] = image;
                    let others: Vec<u32> =
                        self.arcs.around(place).filter(|&other| other != t).collect();
                    meter.spend(8 * others.len())?;
                    others.into_iter().for_each(|other| self.enqueue(other));
                }
            }
        }
        if t == self.start && rest != self.steps[t as usize].pool {
            (t + 1..self.steps.len() as u32).for_each(|finish| self.enqueue(finish));
        }
        self.steps[t as usize].pool = rest;
        Ok(())
    }

    /// Claims tokens of earlier pools, if they solve the errand.
    fn borrow(&mut self, t: u32, errand: Errand, meter: &mut Meter) -> Result<bool, Halt> {
        let mut routes = Vec::new();
        for &(place, weight) in self.steps[t as usize].inputs {
            routes.push((place, weight, self.pools_behind(place, meter)?));
        }
        let owners: BTreeSet<u32> = routes.iter().flat_map(|route| &route.2).copied().collect();
        let owners = owners.into_iter().filter(|&owner| t < self.start || owner != self.start);
        let reserve: Vec<_> =
            owners.map(|owner| (owner, &self.steps[owner as usize].pool)).collect();
        if reserve.is_empty() {
            return Ok(false);
        }
        let plan =
            self.planner.plan(Errand { reserve: &reserve, exact: false, ..errand }, meter)?;
        let borrowed = plan.map(|plan| plan.borrowed).unwrap_or_default();
        for &(token, count, owner) in &borrowed {
            let routes = routes.iter().filter(|route| route.2.contains(&owner));
            let inputs: Bag = routes.map(|route| (route.0, route.1)).collect();
            if let Some((place, weight)) = self.best_input(&inputs, token, owner, meter)? {
                self.claim_for(place, &vec![(token, count.div_ceil(weight))], meter)?;
                if self.origins[place as usize] == owner {
                    self.defer(owner, token, count);
                }
            }
        }
        Ok(!borrowed.is_empty())
    }

    /// The input that feeds most of the actions that need the token, and few others.
    fn best_input(
        &self,
        inputs: &Bag,
        token: u32,
        owner: u32,
        meter: &mut Meter,
    ) -> Result<Option<(u32, u32)>, Halt> {
        if inputs.len() < 2 {
            return Ok(inputs.first().copied());
        }
        let Claim { left, right, .. } = self.claim;
        let needs = next_labels(right, &self.planner.arcs, token, meter)?;
        let (needs, mut ranked) = (FxHashSet::from_iter(needs), Vec::new());
        for &(place, weight) in inputs {
            let labels = next_labels(left, &self.arcs, place, meter)?;
            let fed = labels.iter().filter(|&label| needs.contains(label)).count();
            let consumers =
                self.arcs.consumers[place as usize].partition_point(|&t| t < self.start);
            let is_remote = self.origins[place as usize] != owner;
            ranked.push((Reverse(fed), consumers, is_remote, (place, weight)));
        }
        Ok(ranked.into_iter().min().map(|best| best.3))
    }

    fn claim_for(&mut self, place: u32, tokens: &Bag, meter: &mut Meter) -> Result<(), Halt> {
        let p = place as usize;
        self.claimed[p] = sum([(&self.claimed[p], 1), (tokens, 1)], meter)?;
        self.enqueue(self.origins[p]);
        Ok(())
    }

    /// A wide fork collects claims until nothing else is left to do, or it would be solved again
    /// for each thread. Meanwhile its pool no longer offers the claimed tokens.
    fn defer(&mut self, owner: u32, token: u32, count: u32) {
        let Step { outputs, pool, turn, .. } = &mut self.steps[owner as usize];
        if outputs.len() >= WIDE_FORK
            && let Ok(position) = pool.binary_search_by_key(&token, |entry| entry.0)
            && pool[position].1 == count
        {
            pool.remove(position);
            self.queue.remove(&(*turn, owner));
            self.queue.insert((NONE - 1, owner));
        }
    }

    /// The steps with a pool, among the origins that lead to the place.
    fn pools_behind(&mut self, place: u32, meter: &mut Meter) -> Result<Vec<u32>, Halt> {
        let (mut pending, mut owners) = (vec![place], Vec::new());
        self.seen.clear();
        while let Some(place) = pending.pop() {
            meter.spend(2)?;
            let origin = self.origins[place as usize];
            if origin != NONE && self.seen.insert(origin) {
                let step = &self.steps[origin as usize];
                owners.extend((!step.pool.is_empty()).then_some(origin));
                pending.extend(places(step.inputs));
            }
        }
        Ok(owners)
    }

    /// A step that cannot reach the image of its one output sets it instead, once.
    fn take_over(&mut self, t: u32) {
        let step = &mut self.steps[t as usize];
        if let (&[(place, 1)], None, 0) = (&step.outputs[..], &step.moves, step.missing)
            && self.origins[place as usize] != NONE
            && !std::mem::replace(&mut step.has_taken_over, true)
        {
            self.origins[place as usize] = t;
            self.claimed[place as usize].clear();
            self.enqueue(t);
        }
    }

    /// Tokens that nobody has claimed go with the first thread.
    fn empty_pool(&mut self, t: u32, meter: &mut Meter) -> Result<(), Halt> {
        let Step { outputs, ref pool, .. } = self.steps[t as usize];
        let heir = outputs.iter().find(|&&(place, weight)| weight == 1 && self.sets(t, place));
        match heir.filter(|_| !pool.is_empty()) {
            Some(&(place, _)) => self.claim_for(place, &pool.clone(), meter),
            None => Ok(()),
        }
    }
}
