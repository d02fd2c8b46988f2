//! The rounds: which method has a turn when, with what quota, and whose answer counts.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use super::effort::Turn;
use super::{Effort, Job, Pace, Portfolio, Problem, Progress};
use crate::error::Stop;
use crate::search::budget::{Budget, STACK_BYTES};
use crate::search::memory::has_room_for;
use crate::search::meter::{Halt, Meter, attempt};
use crate::tuning::search::{
    AFRESH_GROWTH, ASIDE_DIVISOR, FIRST_QUOTA, LAST_QUOTA, NESTED_DIVISOR, SOLO_QUOTA,
};

pub struct Win<P: Problem> {
    pub task: usize,
    pub answer: P::Answer,
    /// The method that answered, and then those that its answer rests on.
    pub methods: Vec<&'static str>,
}

/// A method at work on a task.
struct Runner<'a, P: Problem> {
    task: usize,
    name: &'static str,
    job: Job<'a, P>,
    pace: Pace,
    spent: u64,
    is_done: bool,
    is_endless: bool,
}

impl<P: Problem> Runner<'_, P> {
    fn is_steady(&self) -> bool {
        matches!(self.pace, Pace::Lead | Pace::Aside)
    }

    fn rank(&self) -> (usize, u8) {
        let pace = match self.pace {
            Pace::Opening | Pace::Lead => 0,
            Pace::Aside => 1,
            Pace::Once { .. } => 2,
            Pace::Afresh { .. } => 3,
        };
        (self.task, pace)
    }
}

type Outcome<P> = Result<Option<Win<P>>, Stop>;

pub struct Schedule<'s, P: Problem> {
    portfolio: &'s Portfolio<P>,
    budget: &'s Budget,
    /// The turn that handed the task back. Its quota bounds the rounds.
    parent: Option<Effort<'s, P>>,
}

impl<'s, P: Problem> Schedule<'s, P> {
    pub fn new(
        portfolio: &'s Portfolio<P>,
        budget: &'s Budget,
        parent: Option<Effort<'s, P>>,
    ) -> Self {
        Self { portfolio, budget, parent }
    }

    /// A win for each task, or the one that refutes its task.
    pub fn run<'a>(
        &self,
        tasks: &'a [P::Task<'a>],
        mut chore: impl FnMut(&mut Meter) -> Result<(), Halt>,
    ) -> Result<Option<Vec<Win<P>>>, Stop> {
        let (mut runners, mut wins) = (Vec::new(), Vec::new());
        for (position, task) in tasks.iter().enumerate() {
            match self.open(position, task, &mut runners)? {
                Some(win) if P::refutes(&win.answer) => return Ok(Some(vec![win])),
                win => wins.extend(win),
            }
        }
        runners.sort_by_key(Runner::rank);
        let (mut quota, mut allowance) = (FIRST_QUOTA, self.parent.map_or(u64::MAX, |p| p.quota));
        while wins.len() < tasks.len() {
            let is_open = |task: usize, wins: &[Win<P>]| wins.iter().all(|win| win.task != task);
            runners.retain(|runner| !runner.is_done && is_open(runner.task, &wins));
            if runners.is_empty() {
                return Ok(None);
            }
            if self.parent.is_none() && quota > self.budget.last_quota() {
                return Err(Stop::Unknown("the claim is not worth more work".into()));
            } else if allowance == 0 || self.is_over(&runners, quota) {
                self.parent.inspect(|parent| parent.run_out());
                return Ok(None);
            }
            for (task, outcome) in self.round(&mut runners, quota, allowance) {
                // Behind a winner, a turn may or may not have been cut short.
                if is_open(task, &wins) {
                    match outcome? {
                        Some(win) if P::refutes(&win.answer) => return Ok(Some(vec![win])),
                        win => wins.extend(win),
                    }
                }
            }
            for runner in runners.iter_mut().filter(|runner| runner.is_steady()) {
                allowance = allowance.saturating_sub(std::mem::take(&mut runner.spent));
            }
            if wins.len() < tasks.len() && attempt(self.budget, quota, &mut chore)?.is_some() {
                return Ok(None);
            }
            quota = quota.saturating_mul(2);
        }
        wins.sort_by_key(|win| win.task);
        Ok(Some(wins))
    }

    /// Sets up the methods that apply, until one of the opening ones answers.
    fn open<'a>(
        &self,
        position: usize,
        task: &'a P::Task<'a>,
        runners: &mut Vec<Runner<'a, P>>,
    ) -> Outcome<P> {
        let selection = &self.portfolio.selection;
        let only = selection.only.as_deref().filter(|_| self.parent.is_none());
        for &(name, start) in self.portfolio.methods {
            let mut above = self.parent.into_iter().flat_map(Effort::ancestors);
            let is_barred = above.any(|effort| effort.turn.name == name)
                || only.is_some_and(|only| only != name)
                || selection.without.iter().any(|other| other == name);
            let Some(job) = (!is_barred).then(|| start(task)).flatten() else { continue };
            let pace = only.map_or(job.pace(), |_| Pace::Once { after: 0, quota: SOLO_QUOTA });
            let (spent, is_done, is_endless) = Default::default();
            let mut runner = Runner { task: position, name, job, pace, spent, is_done, is_endless };
            if pace != Pace::Opening {
                runners.push(runner);
                continue;
            }
            let quota = self.parent.map_or(FIRST_QUOTA, |parent| parent.quota);
            if let win @ Some(_) = self.turn(&mut runner, quota, &AtomicBool::new(false))? {
                return Ok(win);
            }
        }
        Ok(None)
    }

    /// Whether the round with this quota is past the limit on work.
    fn is_over(&self, runners: &[Runner<P>], quota: u64) -> bool {
        let is_searching = runners.iter().any(Runner::is_steady);
        match self.parent {
            Some(parent) if parent.turn.cancelled.load(Relaxed) => true,
            Some(parent) => !is_searching && quota > parent.quota.max(FIRST_QUOTA),
            None => quota > LAST_QUOTA && (!is_searching || runners.iter().any(|r| r.is_endless)),
        }
    }

    /// The runner's quota in this round, if it has a turn.
    fn share(&self, runner: &mut Runner<P>, leads: bool, quota: u64, most: u64) -> Option<u64> {
        match &mut runner.pace {
            Pace::Lead | Pace::Aside if leads => Some(quota.min(most)),
            Pace::Lead | Pace::Aside if quota > FIRST_QUOTA => {
                Some((quota / ASIDE_DIVISOR).min(most))
            }
            &mut Pace::Once { after, quota: own } if after <= quota => Some(own),
            Pace::Afresh { after } if *after <= quota => {
                *after = quota.saturating_mul(AFRESH_GROWTH);
                let nested = |parent: Effort<P>| quota.min(parent.quota) / NESTED_DIVISOR;
                Some(self.parent.map_or(quota.saturating_mul(2), nested))
            }
            _ => None,
        }
    }

    /// The task and the outcome of each turn, by rank.
    fn round(&self, runners: &mut [Runner<P>], quota: u64, most: u64) -> Vec<(usize, Outcome<P>)> {
        let (mut due, mut previous) = (Vec::new(), None);
        for runner in runners {
            let leads = previous.replace(runner.task) != Some(runner.task);
            due.extend(self.share(runner, leads, quota, most).map(|share| (runner, share)));
        }
        let flags: Vec<_> = due.iter().map(|due| (due.0.task, AtomicBool::new(false))).collect();
        let queue = Mutex::new(due.into_iter().enumerate());
        let next = || queue.lock().ok()?.next();
        let work = || {
            let mut outcomes = Vec::new();
            while let Some((position, (runner, share))) = next() {
                if flags[position].1.load(Relaxed) {
                    continue;
                }
                let outcome = self.turn(runner, share, &flags[position].1);
                if let Ok(Some(win)) = &outcome {
                    // Whatever the later ranks find, it would not be used. An earlier rank cannot
                    // undo a refutation: it can only refute too.
                    let ends_all = P::refutes(&win.answer);
                    let later = flags[position + 1..].iter();
                    let needless = later.filter(|(task, _)| ends_all || *task == win.task);
                    needless.for_each(|(_, flag)| flag.store(true, Relaxed));
                }
                outcomes.push((position, outcome));
            }
            outcomes
        };
        // Most tasks end in the first round, in less time than it takes to start a thread.
        let is_alone = quota == FIRST_QUOTA || self.parent.is_some() || flags.len() < 2;
        let mut outcomes = if is_alone { work() } else { on_threads(flags.len(), work) };
        outcomes.sort_by_key(|outcome| outcome.0);
        outcomes.into_iter().map(|(position, outcome)| (flags[position].0, outcome)).collect()
    }

    fn turn(&self, runner: &mut Runner<P>, quota: u64, cancelled: &AtomicBool) -> Outcome<P> {
        let Self { portfolio, budget, parent } = *self;
        let cancelled = parent.map_or(cancelled, |parent| parent.turn.cancelled);
        let (name, (spent, has_run_out, helpers)) = (runner.name, Default::default());
        let turn = Turn { portfolio, name, parent, cancelled, spent, has_run_out, helpers };
        let effort = Effort { budget, quota, turn: &turn };
        let path: Vec<_> = effort.ancestors().map(|effort| effort.turn.name).collect();
        let trial = budget.begin_trial(path.into_iter().rev().collect());
        let started = budget.elapsed();
        let progress = runner.job.work(effort);
        let (work, time) = (effort.spent(), budget.elapsed() - started);
        let has_answered = matches!(progress, Ok(Progress::Answered(_)));
        budget.end_trial(trial, has_answered, work, time);
        runner.spent += work;
        parent.inspect(|parent| parent.charge(work));
        let progress = progress?;
        runner.is_endless = matches!(progress, Progress::Endless);
        runner.is_done = matches!(runner.pace, Pace::Opening | Pace::Once { .. })
            || matches!(progress, Progress::Exhausted);
        let Progress::Answered(answer) = progress else {
            if runner.pace == Pace::Opening && effort.has_run_out() {
                parent.inspect(|parent| parent.run_out());
            }
            return Ok(None);
        };
        // A proof rests on proofs, and a refutation on refutations.
        let mut methods = vec![name];
        for &(helper, refutes) in effort.helpers().iter() {
            if refutes == P::refutes(&answer) && !methods.contains(&helper) {
                methods.push(helper);
            }
        }
        Ok(Some(Win { task: runner.task, answer, methods }))
    }
}

/// Does the work on this thread, and on one more for each further core, up to `most` in all.
fn on_threads<T: Send>(most: usize, work: impl Fn() -> Vec<T> + Sync) -> Vec<T> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work);
        let spare = (1..cores.min(most)).take_while(|_| has_room_for(STACK_BYTES));
        let others: Vec<_> = spare.flat_map(spawn).collect();
        let mut results = work();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause)));
        }
        results
    })
}
