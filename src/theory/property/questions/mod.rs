//! The properties that a listing, a run or linear facts can settle, as one portfolio.

mod facts;
mod listing;
mod runs;
mod starvation;

use std::sync::OnceLock;

use pomcert_kernel::Verdict::{self, Fails, Holds};
use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::Formula;
use pomcert_kernel::reachability::question::{Evidence as Found, Question};
use pomcert_theories::property::nets::Evidence as Listed;
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::property::{Evidence, Statement};

use super::Decision;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::portfolio::{Entry, Pace, Portfolio, Problem, Selection, stateless};
use crate::search::safety::{Safety, by_structure};
use crate::search::walks::{Arcs, Goal, shorten};
use crate::tuning::questions::MANY_TOKENS;

const METHODS: &[Entry<Questions>] = &[
    ("arcs", by_arcs),
    ("facts", facts::opening),
    ("listing", listing::start),
    ("facts", facts::entries),
    ("cover", by_cover),
    ("walks", runs::walks),
    ("pumps", runs::pumps),
    ("facts", facts::start),
    ("safety", facts::bounded_if_safe),
    ("depth-first", runs::depth_first),
    ("starvation", starvation::start),
];

struct Questions;
type Answer = (Verdict, Evidence);
type Job<'a> = crate::search::portfolio::Job<'a, Questions>;

impl Problem for Questions {
    type Task<'a> = Task<'a>;
    type Answer = Answer;

    fn refutes(answer: &Answer) -> bool {
        answer.0 == Fails
    }
}

struct Task<'a> {
    game: &'a TokenGame,
    net: &'a Net,
    question: &'a Question,
    /// A reachable marking that meets the target settles the question, with this verdict.
    target: Formula,
    verdict: Verdict,
    budget: &'a Budget,
    /// Built when the listing has had its head start.
    indexed: OnceLock<(Arcs, Goal)>,
    /// Why the listing gave up.
    excuse: OnceLock<String>,
}

pub fn decide(
    statement: &Statement,
    game: &TokenGame,
    question: &Question,
    selection: &Selection,
    budget: &Budget,
) -> Decision<Evidence> {
    let (verdict, evidence) = answer(game, question, selection, budget)?;
    if !statement.rests_on_guess(game, &evidence) {
        return Ok((verdict, evidence));
    }
    // A complete run follows no wrong guess.
    let net = &game.net;
    let finals = net.finals.iter().map(|bag| {
        let total = bag.iter().map(|entry| i64::from(entry.1)).sum();
        let no_more = Question::overflow(net, total).negated();
        Formula::All(no_more.into_iter().chain([Formula::covers(bag)]).collect())
    });
    let mut task = Task::new(game, question, budget)?;
    task.target = Formula::All(vec![task.target, Formula::Any(finals.collect())]);
    let (arcs, reason) = (
        Arcs::new(net),
        "the run that was found may follow a wrong guess of the \
        diagram's net, which cannot count its tokens; --approximate reads it as a safe net",
    );
    let found = runs::briefly(&arcs, &Goal::meeting(&arcs, &task.target), budget)?;
    found.map(|run| task.arrival(run, false)).ok_or_else(|| Stop::Unknown(reason.into()))
}

fn answer(
    game: &TokenGame,
    question: &Question,
    selection: &Selection,
    budget: &Budget,
) -> Decision<Evidence> {
    let task = Task::new(game, question, budget)?;
    let answer =
        Portfolio::<Questions>::new(METHODS).select(selection.clone()).decide(&task, budget)?;
    answer.ok_or_else(|| {
        let excuse = task.excuse.get().map(|excuse| format!("{excuse}\n")).unwrap_or_default();
        Stop::Unknown(excuse + "neither walks nor linear facts settle the claim")
    })
}

impl<'a> Task<'a> {
    fn new(game: &'a TokenGame, question: &'a Question, budget: &'a Budget) -> Result<Self, Stop> {
        let (net, (indexed, excuse)) = (&game.net, Default::default());
        let (target, verdict) = question.target(net)?;
        Ok(Self { game, net, question, target, verdict, budget, indexed, excuse })
    }

    fn indexed(&self) -> &(Arcs, Goal) {
        self.indexed.get_or_init(|| {
            let arcs = Arcs::new(self.net);
            let goal = match self.question {
                Question::DeadlockFree(ends) => Goal::dead(
                    &arcs,
                    &Formula::All(ends.iter().map(|e| Formula::lacks(e)).collect()),
                ),
                Question::Live(all) if !all.is_empty() => Goal::dead(&arcs, &Formula::All(vec![])),
                Question::Bounded => {
                    Goal::meeting(&arcs, &Question::overflow(self.net, MANY_TOKENS))
                }
                _ => Goal::meeting(&arcs, &self.target),
            };
            (arcs, goal)
        })
    }

    /// The answer for a run that ends in the target.
    fn arrival(&self, run: Vec<u32>, shortest: bool) -> Answer {
        (self.verdict, Evidence::Reachability(Found::Run { run, shortest }))
    }

    fn shortened(&self, run: Vec<u32>) -> Answer {
        let (arcs, goal) = self.indexed();
        self.arrival(shorten(arcs, goal, run), false)
    }

    /// Whether the claim holds if the net is safe.
    fn follows_from_safety(&self) -> bool {
        matches!(self.question, Question::Capped(_, 1..) | Question::Bounded)
    }
}

fn by_arcs<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    task.game.source().filter(|_| matches!(task.question, Question::DeadlockFree(_)))?;
    stateless(Pace::Opening, |_| Ok(Some((Holds, Evidence::Net(Listed::Arcs)))))
}

fn by_cover<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    task.follows_from_safety().then_some(())?;
    stateless(Pace::Once { after: 0, quota: u64::MAX }, |effort| {
        let proof = by_structure(task.net, effort.budget)?.and_then(Safety::proof);
        Ok(proof.map(|proof| (Holds, Evidence::Net(Listed::Safety(proof)))))
    })
}
