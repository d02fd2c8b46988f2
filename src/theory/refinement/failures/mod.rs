//! Decides `failures` and `failures-divergences`, and explains the verdict.

mod explain;
mod listing;
mod monitor;

use pomcert_kernel::Verdict;
use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::Relation;
use pomcert_kernel::refinement::failures::{Counterexample, Evidence, Inclusion, Observed};
use pomcert_theories::failures::{Statement, net_of};

use super::systems::{Decider, Decision};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::portfolio::{
    Effort, Entry, Job, Method, Pace, Portfolio, Problem, Progress, Selection,
};
use crate::story::Names;
use crate::theory::{Explanation, Theory};

const METHODS: &[Entry<Failures>] = &[
    ("systems", |task| Systems::start(task)),
    ("facts", monitor::start_facts),
    ("walks", monitor::start_walks),
];

struct Failures;

/// One direction of a claim.
struct Task<'a> {
    nets: [&'a Net; 2],
    roles: [&'static str; 2],
    observed: Observed,
}

type Answer = Result<Inclusion, Counterexample>;

impl Problem for Failures {
    type Task<'a> = Task<'a>;
    type Answer = Answer;

    fn refutes(answer: &Answer) -> bool {
        answer.is_err()
    }
}

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, Selection::default(), budget)
    }

    fn explain(&self, _: Verdict, evidence: &Evidence, names: &Names) -> Explanation {
        let Evidence::Fails(found) = evidence else { return Explanation::default() };
        explain::explain([&self.left, &self.right], self.observed(), found, names)
            .unwrap_or_default()
    }

    fn show(&self, evidence: &Evidence) -> String {
        listing::show(self, evidence)
    }
}

pub use explain::{MAX_DRAWN, explain as explain_run};
pub use listing::pairs as list_pairs;

pub fn decide(
    statement: &Statement,
    selection: Selection,
    budget: &Budget,
) -> Result<(Verdict, Evidence), Stop> {
    let admit = |role, model| net_of(model).map_err(|problem| Stop::of_model(role, problem));
    let (left, right) = (admit("left", &statement.left)?, admit("right", &statement.right)?);
    let observed = statement.observed();
    let mut tasks = vec![Task { nets: [&left, &right], roles: ["left", "right"], observed }];
    if statement.relation == Relation::Equivalent {
        tasks.push(Task { nets: [&right, &left], roles: ["right", "left"], observed });
    }
    let portfolio = Portfolio::<Failures>::new(METHODS).select(selection);
    let Some(answers) =
        budget.time("search_microseconds", || portfolio.decide_all(&tasks, budget))?
    else {
        return Err(Stop::Unknown("the search reached its limit without finding evidence".into()));
    };
    let turned = |(direction, answer): (usize, Answer)| {
        answer.map_err(|found| Counterexample { reversed: direction == 1, ..found })
    };
    Ok(match answers.into_iter().map(turned).collect() {
        Ok(proofs) => (Verdict::Holds, Evidence::Holds(proofs)),
        Err(found) => (Verdict::Fails, Evidence::Fails(found)),
    })
}

/// Lists the states, which decides every claim between bounded nets that fit.
struct Systems<'a> {
    decider: Decider<'a>,
    roles: [&'static str; 2],
}

impl<'a> Systems<'a> {
    fn start(task: &'a Task<'a>) -> Option<Job<'a, Failures>> {
        Some(Box::new(Self { decider: Decider::new(task.nets, task.observed), roles: task.roles }))
    }
}

impl Method<Failures> for Systems<'_> {
    fn pace(&self) -> Pace {
        Pace::Lead
    }

    fn work(&mut self, effort: Effort<Failures>) -> Result<Progress<Answer>, Stop> {
        let progress = effort.resume(|meter| self.decider.run(meter))?;
        for (system, role) in self.decider.systems().into_iter().zip(self.roles) {
            let remark = match system {
                _ if system.is_unbounded() => format!("the {role} net is unbounded"),
                _ if system.is_too_large() => {
                    format!("the {role} net has too many markings to list")
                }
                _ => continue,
            };
            if !effort.budget.remarks().contains(&remark) {
                effort.budget.remark(remark);
            }
        }
        Ok(match progress {
            Progress::Answered(Decision::Holds(proof)) => {
                Progress::Answered(Ok(Inclusion::Pairs(proof)))
            }
            Progress::Answered(Decision::Fails(found)) => Progress::Answered(Err(found)),
            Progress::Exhausted => Progress::Exhausted,
            _ if self.decider.is_unlistable() => Progress::Endless,
            _ => Progress::Paused,
        })
    }
}
