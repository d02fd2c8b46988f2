//! The methods that only look for a run.

use pomcert_kernel::Verdict::Fails;
use pomcert_kernel::reachability::question::{Evidence as Found, Question};
use pomcert_theories::property::Evidence;

use super::{Job, Task};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter::attempt;
use crate::search::portfolio::{Pace, resumable};
use crate::search::walks::{Arcs, Dive, Goal, Pumps, Seeker, Walks, shorten};
use crate::tuning::questions::{HEAD_START, MAX_PATIENCE, PATIENCE_PER_ARC};

pub fn walks<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    seeking(task, Walks::new)
}

pub fn depth_first<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    seeking(task, Dive::new)
}

fn seeking<'a, S: Seeker + Send + 'a>(
    task: &'a Task<'a>,
    start: fn(&'a Arcs, &'a Goal) -> S,
) -> Option<Job<'a>> {
    (*task.question != Question::Bounded).then_some(())?;
    let mut seeker = None;
    resumable(Pace::Aside, move |meter| {
        let (arcs, goal) = task.indexed();
        let run = seeker.get_or_insert_with(|| start(arcs, goal)).seek(patience(task), meter)?;
        Ok(run.map(|run| task.shortened(run)))
    })
}

pub fn pumps<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    (*task.question == Question::Bounded).then_some(())?;
    let mut seeker = None;
    resumable(Pace::Aside, move |meter| {
        let (arcs, goal) = task.indexed();
        let seeker = seeker.get_or_insert_with(|| Pumps::new(arcs, goal));
        let found = seeker.seek(patience(task), meter)?.map(|run| seeker.split(run));
        Ok(found.map(|(stem, pump)| (Fails, Evidence::Reachability(Found::Pump { pump, stem }))))
    })
}

/// One short try by walks.
pub fn briefly(arcs: &Arcs, goal: &Goal, budget: &Budget) -> Result<Option<Vec<u32>>, Stop> {
    let found = attempt(budget, u64::MAX, |meter| Walks::new(arcs, goal).seek(HEAD_START, meter))?;
    Ok(found.flatten().map(|run| shorten(arcs, goal, run)))
}

/// The work after which a search that could go on for ever gives up.
pub fn patience(task: &Task) -> u64 {
    let size = (task.game.size + task.net.places.len()) as u64;
    (size * PATIENCE_PER_ARC).min(MAX_PATIENCE)
}
