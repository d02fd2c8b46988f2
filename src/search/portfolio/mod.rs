//! One scheduler for all methods (`docs/method.md`).
//!
//! A theory lists its [`Method`]s. The scheduler gives them turns in rounds of growing quotas, and
//! within a round the earlier rank wins. Quotas count work, so the answer does not depend on how
//! many threads there are. A method hands smaller tasks back through its [`Effort`].

mod effort;
mod schedule;

pub use effort::Effort;

use super::budget::Budget;
use super::meter::{Halt, Meter};
use crate::error::Stop;
use schedule::Schedule;

/// What the methods of one theory work on.
pub trait Problem: Sized + 'static {
    type Task<'a>: Sync + 'a;
    type Answer: Send;

    /// Whether the answer makes it needless to decide the other tasks.
    fn refutes(answer: &Self::Answer) -> bool;
}

/// A way to decide one task. It keeps its state between turns.
pub trait Method<P: Problem>: Send {
    fn pace(&self) -> Pace;

    /// Works on until the quota is spent.
    fn work(&mut self, effort: Effort<P>) -> Result<Progress<P::Answer>, Stop>;
}

/// How a turn ends.
pub enum Progress<A> {
    Answered(A),
    /// More work may help.
    Paused,
    /// The same, but no method is sure to end, so the limit on work applies.
    Endless,
    Exhausted,
}

/// When a method has its turns. Methods rank in this order, and then in that of their list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Once, before the rounds and before the methods below it in the list are set up.
    Opening,
    /// In every round.
    Lead,
    /// From the second round on, with a smaller quota while an earlier method still leads.
    Aside,
    /// In the first round whose quota is at least `after`.
    Once { after: u64, quota: u64 },
    /// In that round, and again whenever the rounds have grown much. It starts anew each time.
    Afresh { after: u64 },
}

pub type Job<'a, P> = Box<dyn Method<P> + 'a>;

/// A method's name, and what sets it up for a task if it applies. That should take little time.
pub type Entry<P> = (&'static str, for<'a> fn(&'a <P as Problem>::Task<'a>) -> Option<Job<'a, P>>);

/// For each task its position and its answer; or just those of the one that is refuted.
pub type Answers<P> = Vec<(usize, <P as Problem>::Answer)>;

/// For tests and measurements: which methods have turns. By default all do.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// This method alone has one turn. The tasks that it hands back go to all.
    pub only: Option<String>,
    pub without: Vec<String>,
}

pub struct Portfolio<P: Problem> {
    methods: &'static [Entry<P>],
    selection: Selection,
}

impl<P: Problem> Portfolio<P> {
    pub fn new(methods: &'static [Entry<P>]) -> Self {
        Self { methods, selection: Selection::default() }
    }

    pub fn select(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// `None` if the methods have given up, or reached the limit on work.
    pub fn decide<'a>(
        &self,
        task: &'a P::Task<'a>,
        budget: &Budget,
    ) -> Result<Option<P::Answer>, Stop> {
        let answers = self.decide_all(std::slice::from_ref(task), budget)?;
        Ok(answers.and_then(|mut answers| answers.pop()).map(|(_, answer)| answer))
    }

    /// Decides the tasks side by side.
    pub fn decide_all<'a>(
        &self,
        tasks: &'a [P::Task<'a>],
        budget: &Budget,
    ) -> Result<Option<Answers<P>>, Stop> {
        self.decide_during(tasks, budget, |_| Err(Halt::Paused))
    }

    /// The same, but the chore has a turn after each round, and the methods stop once it is done.
    pub fn decide_during<'a>(
        &self,
        tasks: &'a [P::Task<'a>],
        budget: &Budget,
        chore: impl FnMut(&mut Meter) -> Result<(), Halt>,
    ) -> Result<Option<Answers<P>>, Stop> {
        let wins = Schedule::new(self, budget, None).run(tasks, chore)?;
        wins.iter().flatten().for_each(|win| budget.credit(&win.methods));
        Ok(wins.map(|wins| wins.into_iter().map(|win| (win.task, win.answer)).collect()))
    }
}

struct Closure<F>(Pace, F);

impl<P: Problem, F> Method<P> for Closure<F>
where
    F: FnMut(Effort<P>) -> Result<Progress<P::Answer>, Stop> + Send,
{
    fn pace(&self) -> Pace {
        self.0
    }

    fn work(&mut self, effort: Effort<P>) -> Result<Progress<P::Answer>, Stop> {
        self.1(effort)
    }
}

/// A method that starts anew in each turn. It gets another only if it has run out of quota.
pub fn stateless<'a, P: Problem>(
    pace: Pace,
    mut work: impl FnMut(Effort<P>) -> Result<Option<P::Answer>, Stop> + Send + 'a,
) -> Option<Job<'a, P>> {
    Some(Box::new(Closure(pace, move |effort: Effort<P>| {
        Ok(match work(effort)? {
            Some(answer) => Progress::Answered(answer),
            None if effort.has_run_out() => Progress::Paused,
            None => Progress::Exhausted,
        })
    })))
}

/// A method that goes on where its meter paused it. It gives up with `None`.
pub fn resumable<'a, P: Problem>(
    pace: Pace,
    mut work: impl FnMut(&mut Meter) -> Result<Option<P::Answer>, Halt> + Send + 'a,
) -> Option<Job<'a, P>> {
    Some(Box::new(Closure(pace, move |effort: Effort<P>| effort.resume(&mut work))))
}
