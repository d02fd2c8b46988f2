//! Deciding whether runs of K·N separate into K runs of N.

mod strong;
mod weak;

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_theories::property::separation::strong::{MAX_WORK, shares};
use pomcert_theories::property::separation::{Evidence, Question};
use pomcert_theories::property::{Property, nets};
use pomcert_theories::system::{Run, System, tally};

use super::graph::Graph;
use super::pumps::Search;
use super::{Decision, attempt};
use crate::error::Stop;
use crate::search::budget::Budget;

/// The work spent on strong separation where there is no promise that the search ends, or where
/// the question is the weak one.
const MODEST_WORK: u64 = MAX_WORK / 32;

pub fn decide(question: &Question, budget: &Budget) -> Decision<Evidence> {
    match &question.run {
        Some(run) => one_run(question, run, budget),
        None => every_run(question, budget),
    }
}

fn one_run(question: &Question, run: &Run, budget: &Budget) -> Decision<Evidence> {
    if let Some(dealt) = round_robin(question, run) {
        return Ok((Holds, Evidence::Dealt(dealt)));
    }
    if !question.weak {
        return strong::one_run(question, run, MAX_WORK, budget);
    }
    if let Some(dealt @ (Holds, _)) = attempt(strong::one_run(question, run, MODEST_WORK, budget))?
    {
        return Ok(dealt);
    }
    Ok(match weak::Sharing::new(question, budget).split(tally(&question.single, run))? {
        Some(shares) => (Holds, Evidence::Shares(shares)),
        None => (Fails, Evidence::Inseparable(run.clone())),
    })
}

/// The construction of Best and Darondeau: the occurrences of each transition go round the
/// copies. It succeeds wherever K·N is pbrp; elsewhere its failure proves nothing.
fn round_robin(question: &Question, run: &[u32]) -> Option<Vec<u32>> {
    let mut turns = vec![0; question.single.actions() as usize];
    let deal = |&transition: &u32| {
        let turn = &mut turns[transition as usize];
        std::mem::replace(turn, (*turn + 1) % question.copies as u32)
    };
    let dealt: Vec<u32> = run.iter().map(deal).collect();
    shares(run, &dealt).iter().all(|share| question.single.reach(share).is_ok()).then_some(dealt)
}

fn every_run(question: &Question, budget: &Budget) -> Decision<Evidence> {
    if question.copies == 1 {
        return Ok((Holds, Evidence::OneCopy));
    }
    let pbrp = super::nets::decide(&question.multiple, &Property::Pbrp, budget)?;
    if let (Holds, nets::Evidence::Returning(ranked)) = pbrp {
        return Ok((Holds, Evidence::Pbrp(ranked)));
    }
    match attempt(strong::every_run(question, MODEST_WORK, budget))? {
        Some(decided) if decided.0 == Holds || !question.weak => return Ok(decided),
        Some(_) => return weak::every_run(question, budget),
        None if question.weak => {
            if let Some(decided) = attempt(weak::every_run(question, budget))? {
                return Ok(decided);
            }
        }
        None => {}
    }
    require_bounded(question, budget)?;
    match strong::every_run(question, MAX_WORK, budget)? {
        (Fails, _) if question.weak => weak::every_run(question, budget),
        decided => Ok(decided),
    }
}

fn require_bounded(question: &Question, budget: &Budget) -> Result<(), Stop> {
    let game = &question.multiple;
    let mut search = Search::new(Graph::new(game, game.initial(), budget)?, true);
    while search.expand()?.is_some() {
        if search.pump()?.is_some() {
            return Err(Stop::Unknown(format!(
                "{}·N is unbounded, and the runs that were tried all separate",
                question.copies
            )));
        }
    }
    Ok(())
}

/// The run to a node of a search tree, given each node's parent and last transition.
fn run_to(links: &[Option<(usize, u32)>], node: usize) -> Run {
    let chain = std::iter::successors(links[node], |&(parent, _)| links[parent]);
    let mut run: Run = chain.map(|(_, transition)| transition).collect();
    run.reverse();
    run
}
