//! Proofs by linear facts. Where those fall short, their solution steers walks.

use pomcert_kernel::Verdict::Holds;
use pomcert_kernel::model::Bag;
use pomcert_kernel::reachability::question::{Evidence as Found, Question};
use pomcert_kernel::safety;
use pomcert_kernel::text::abridge;
use pomcert_read::write;
use pomcert_theories::property::{Evidence, nets};

use super::runs::patience;
use super::{Job, Task};
use crate::search::facts::{Entries, Outcome, Solver};
use crate::search::portfolio::{Pace, resumable};
use crate::search::walks::{Seeker, Walks};
use crate::tuning::questions::{MANY_TOKENS, TURN};

/// The first choice for a formula, whose user gains more from an invariant than from a count.
pub fn opening<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    matches!(task.question, Question::Always(_) | Question::Reachable(_)).then_some(())?;
    resumable(Pace::Opening, |meter| {
        let outcome = Solver::new(task.net, &task.target).resume(meter)?;
        let Outcome::Proved(proof) = outcome else { return Ok(None) };
        Ok(Some((task.verdict.opposite(), Evidence::Reachability(Found::Facts(proof)))))
    })
}

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let (mut solver, mut steered) = (None, None::<Walks>);
    // After its candidate the solver goes on, in turns with the walks, if a proof would answer.
    let mut is_solving = !matches!(task.question, Question::Live(_));
    resumable(Pace::Aside, move |meter| {
        loop {
            if let Some(walks) = &mut steered {
                let turn = if is_solving { walks.work() + TURN } else { u64::MAX };
                let run = walks.seek(turn.min(patience(task) / 8), meter)?;
                if run.is_some() || !is_solving {
                    return Ok(run.map(|run| task.shortened(run)));
                }
            }
            let solver = solver.get_or_insert_with(|| match task.question {
                Question::Bounded => {
                    Solver::new(task.net, &Question::overflow(task.net, MANY_TOKENS))
                }
                _ => Solver::new(task.net, &task.target),
            });
            let outcome = match steered {
                Some(_) => solver.run(TURN, meter.budget)?,
                None => solver.resume(meter)?,
            };
            let (verdict, evidence) = match (outcome, task.question) {
                (Outcome::Proved(proof), Question::Bounded) => {
                    (Holds, Found::Bound { most: MANY_TOKENS, proof })
                }
                (Outcome::Proved(_), Question::Live(_)) | (_, Question::Bounded) => {
                    return Ok(None);
                }
                (Outcome::Proved(proof), _) => (task.verdict.opposite(), Found::Facts(proof)),
                (Outcome::Candidate { marking, firings }, _) => {
                    remark(task, &marking);
                    let mut counts = vec![0; task.net.transitions.len()];
                    firings.into_iter().for_each(|(t, count)| counts[t as usize] = count);
                    let (arcs, goal) = task.indexed();
                    steered = Some(Walks::counted(arcs, goal, counts));
                    continue;
                }
                (Outcome::Paused, _) => {
                    meter.spend(TURN as usize)?;
                    continue;
                }
                (Outcome::GaveUp, _) if steered.is_some() => {
                    is_solving = false;
                    continue;
                }
                (Outcome::GaveUp, _) => return Ok(None),
            };
            return Ok(Some((verdict, Evidence::Reachability(evidence))));
        }
    })
}

/// For places that must stay empty, such as those of ERROR.
pub fn entries<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let Question::Capped(places, 0) = task.question else { return None };
    let mut solver = None;
    resumable(Pace::Lead, move |meter| {
        let solver = solver.get_or_insert_with(|| Entries::new(task.net, &task.target, places));
        let proof = solver.as_mut().map_or(Ok(None), |solver| solver.resume(meter))?;
        Ok(proof.map(|proof| (Holds, Evidence::Reachability(Found::Facts(proof)))))
    })
}

/// A safe net may be bounded for a reason that no weights on its places give.
pub fn bounded_if_safe<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let starts_safe = task.net.initial.iter().all(|&(_, tokens)| tokens <= 1);
    (*task.question == Question::Bounded && starts_safe).then_some(())?;
    let mut solver = None;
    resumable(Pace::Aside, move |meter| {
        let solver =
            solver.get_or_insert_with(|| Solver::new(task.net, &safety::overfull(task.net)));
        let Outcome::Proved(proof) = solver.resume(meter)? else { return Ok(None) };
        Ok(Some((Holds, Evidence::Net(nets::Evidence::Safety(safety::Evidence::Facts(proof))))))
    })
}

fn remark(task: &Task, marking: &Bag) {
    let marking = abridge(write::bag(task.net, marking).trim(), 200);
    task.budget.remark(format!(
        "linear facts do not exclude the marking {{{marking}}}, and no run to it was found"
    ));
}
