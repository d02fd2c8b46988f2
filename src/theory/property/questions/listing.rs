//! Lists the markings breadth first, which gives shortest runs and counts.

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_kernel::reachability::question::Question;
use pomcert_theories::property::nets::Evidence as Listed;
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::property::{Evidence, progress, questions};
use pomcert_theories::system::System;

use super::{Answer, Job, Questions, Task};
use crate::error::Stop;
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Effort, Method, Pace, Progress};
use crate::theory::property::graph::Graph;
use crate::theory::property::progress::Problem;
use crate::theory::property::pumps::Search;
use crate::tuning::questions::{HEAD_START, HEAD_START_TO_COUNT, LISTING_DIVISOR, LOOKUP};

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    Some(Box::new(Listing { task, search: None }))
}

struct Listing<'a> {
    task: &'a Task<'a>,
    /// Between two turns.
    search: Option<Search<'a, &'a TokenGame>>,
}

impl Method<Questions> for Listing<'_> {
    fn pace(&self) -> Pace {
        Pace::Lead
    }

    fn work(&mut self, effort: Effort<Questions>) -> Result<Progress<Answer>, Stop> {
        let quota = match (&self.search, self.task.question) {
            (None, Question::Bounded) => HEAD_START_TO_COUNT,
            (None, _) => HEAD_START,
            (Some(_), _) => effort.quota / LISTING_DIVISOR,
        };
        match effort.with_quota(quota).resume(|meter| self.advance(meter).map(Some)) {
            // The markings are too many, which need not stop the other methods.
            Err(Stop::Unknown(reason)) => {
                effort.budget.check()?;
                let _ = self.task.excuse.set(reason);
                Ok(Progress::Exhausted)
            }
            progress => progress,
        }
    }
}

impl<'a> Listing<'a> {
    fn advance(&mut self, meter: &mut Meter) -> Result<Answer, Halt> {
        let Task { game, net, question, target, budget, .. } = self.task;
        let mut search = match self.search.take() {
            Some(search) => search,
            None => {
                let graph = Graph::over(*game, game.initial(), budget)?;
                let is_live = matches!(question, Question::Live(_));
                let is_safe =
                    matches!(question, Question::Capped(all, _) if all.len() == net.places.len());
                Search::new(if is_live { graph.with_edges() } else { graph }, !is_safe)
            }
        };
        let is_about_deadlock = matches!(question, Question::DeadlockFree(_) | Question::Live(_));
        let inspection = if is_about_deadlock { 0 } else { 2 * questions::size(target) };
        let (each_marking, each_move) =
            (2 * (game.size + net.places.len()) + inspection, LOOKUP + net.places.len() / 16);
        while let Some(number) = search.expand()? {
            let Graph { state, moves, .. } = &search.graph;
            if *question == &Question::Bounded {
                if let Some((stem, pump)) = search.pump()? {
                    return Ok((Fails, Evidence::Net(Listed::Pump { pump, stem })));
                }
            } else if (moves.is_empty() || !is_about_deadlock)
                && target.is_met(&|place| state[place as usize] as u32)
            {
                if matches!(question, Question::Live(_)) {
                    break;
                }
                return Ok(self.arrival(search.graph.run_to(number)?, state));
            }
            if let Err(halt) = meter.spend(each_marking + each_move * moves.len()) {
                self.search = Some(search);
                return Err(halt);
            }
        }
        Ok(self.conclude(search.erased())?)
    }

    fn arrival(&self, run: Vec<u32>, marking: &[u64]) -> Answer {
        let evidence = match self.task.question {
            Question::DeadlockFree(ends) if ends.is_empty() => {
                Listed::Progress(progress::Evidence::Deadlock(run))
            }
            Question::Capped(places, 1) => {
                let overfull = places.iter().find(|&&place| marking[place as usize] > 1);
                Listed::Overfull { run, place: overfull.copied().unwrap_or_default() }
            }
            _ => return self.task.arrival(run, true),
        };
        (Fails, Evidence::Net(evidence))
    }

    fn conclude(&self, search: Search) -> Result<Answer, Stop> {
        let Task { game, question, verdict, budget, .. } = *self.task;
        if let Question::Live(actions) = question {
            let problem = Problem { system: game, space: game, may_grow: true, budget };
            let (verdict, evidence) = problem.live(search, actions)?;
            return Ok((verdict, Evidence::Net(Listed::Progress(evidence))));
        }
        search.require_bounded(game)?;
        let states = search.graph.complete()?;
        Ok(match question {
            Question::DeadlockFree(ends) if ends.is_empty() => {
                (Holds, Evidence::Net(Listed::Progress(progress::Evidence::Moving(states))))
            }
            _ => (verdict.opposite(), Evidence::Net(Listed::Reachable(states))),
        })
    }
}
