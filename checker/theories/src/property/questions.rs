//! The properties that are questions of the kernel, and the rules by which a listing settles them.

use std::collections::BTreeSet;

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::question::{self, Question};
use pomcert_kernel::reachability::{Atom, Formula};
use pomcert_kernel::{Problem, Rejection, Verdict};

use super::token_game::TokenGame;
use super::{Evidence, Property, Statement, irrelevant, nets, progress};
use crate::system::System;
use crate::system::states::States;

impl Statement {
    /// What is asked of the model's net, if runs and linear facts can settle it.
    pub fn question(&self, net: &Net) -> Result<Option<Question>, Problem> {
        let errors = self.model.errors().map(|errors| errors.iter().map(|error| error.0));
        let errors: Option<Vec<u32>> = errors.map(Iterator::collect);
        let exists = |&place: &u32| (place as usize) < net.places.len();
        ensure!(errors.iter().flatten().all(exists), "a place of ERROR is not in the net");
        Ok(Some(match (&self.property, errors) {
            (Property::Always(condition), _) => Question::Always(condition.clone()),
            (Property::Reachable(condition), _) => Question::Reachable(condition.clone()),
            (Property::Safe, _) => {
                let places = self.flow_places().unwrap_or((0..net.places.len() as u32).collect());
                ensure!(places.iter().all(exists), "a place of a flow is not in the net");
                let rises = self.model.outline().is_none_or(|outline| outline.guessing.is_sorted());
                ensure!(rises, "the outline is malformed");
                Question::Capped(places, 1)
            }
            (Property::Bounded, _) => Question::Bounded,
            (Property::ErrorFree, Some(errors)) => Question::Capped(errors, 0),
            (Property::ErrorFree, None) => return Err("only FSP models have an ERROR state".into()),
            (Property::DeadlockFree, Some(errors)) => {
                let errors = errors.into_iter().map(|place| vec![(place, 1)]);
                Question::DeadlockFree(errors.chain(net.finals.iter().cloned()).collect())
            }
            (Property::DeadlockFree, None) => Question::DeadlockFree(Vec::new()),
            (Property::Adequate, _) => {
                Question::Live((0..net.transitions.len() as u32).map(|t| vec![t]).collect())
            }
            (Property::Live, _) => {
                let transitions = self.model.source.coloured()?.transitions.into_iter();
                Question::Live(transitions.map(|(_, bindings)| bindings.collect()).collect())
            }
            _ => return Ok(None),
        }))
    }

    /// The places of a diagram's sequence flows, in rising order, if the import lists them.
    pub fn flow_places(&self) -> Option<Vec<u32>> {
        let flows = self.model.outline()?.flows.as_ref()?;
        let places = BTreeSet::from_iter(flows.iter().flat_map(|flow| &flow.places));
        Some(places.into_iter().copied().collect())
    }

    /// Whether the evidence has a run that may follow a wrong guess of a diagram's net. A run that
    /// becomes complete has none.
    pub fn rests_on_guess(&self, game: &TokenGame, evidence: &Evidence) -> bool {
        use {progress::Evidence as Listed, question::Evidence as Found};
        match evidence {
            _ if self.model.guesses().is_none() => false,
            Evidence::Reachability(Found::Run { run, .. })
            | Evidence::Net(nets::Evidence::Overfull { run, .. })
                if self.property == Property::Safe =>
            {
                self.model.require_no_guess(run).is_err()
            }
            Evidence::Reachability(Found::Pump { .. }) => true,
            Evidence::Net(nets::Evidence::Pump { pump, stem }) => {
                [stem, pump].iter().any(|run| self.model.require_no_guess(run).is_err())
            }
            Evidence::Reachability(Found::Run { run, .. } | Found::Starved { run, .. })
            | Evidence::Net(nets::Evidence::Progress(
                Listed::Deadlock(run) | Listed::Starved { run, .. },
            )) => !run.is_empty() && !game.reach(run).is_ok_and(|end| game.is_final(&end)),
            _ => false,
        }
    }
}

/// The verdict that the evidence proves.
pub(super) fn verify(
    statement: &Statement,
    game: &TokenGame,
    question: &Question,
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    use {nets::Evidence as E, progress::Evidence::Deadlock};
    let (net, property) = (&game.net, &statement.property);
    let proved = match (question, evidence) {
        (_, Evidence::Reachability(evidence)) => question.judge(net, evidence)?,
        (Question::Live(actions), Evidence::Net(all @ E::Progress(evidence))) => {
            game.afford(&all.runs())?;
            progress::verify_live(game, actions, evidence)?
        }
        (Question::DeadlockFree(ends), Evidence::Net(E::Progress(Deadlock(_))))
            if !ends.is_empty() =>
        {
            return irrelevant();
        }
        (Question::Live(_), _) => return irrelevant(),
        (Question::Bounded, Evidence::Net(evidence)) => nets::verify(game, property, evidence)?,
        (_, Evidence::Net(E::Reachable(states))) => {
            let (target, verdict) = question.target(net)?;
            let rule = if *property == Property::Safe { "one-token" } else { "avoided" };
            avoided(game, states, &target, rule)?;
            verdict.opposite()
        }
        (Question::Capped(places, _), Evidence::Net(E::Overfull { place, .. }))
            if (*place as usize) < net.places.len() && !places.contains(place) =>
        {
            reject!("overfull", "the claim is not about place {place}")
        }
        (_, Evidence::Net(evidence)) => nets::verify(game, property, evidence)?,
        _ => return irrelevant(),
    };
    let is_exact = !statement.rests_on_guess(game, evidence);
    require!(is_exact, "guess", "the net guesses, so this run may not be the diagram's");
    Ok(proved)
}

/// No reachable marking is in the target.
fn avoided(
    game: &TokenGame,
    states: &States,
    target: &Formula,
    rule: &'static str,
) -> Result<(), Rejection> {
    let size = size(target);
    states.scan(game, &game.initial(), |visit| {
        visit.moves.meter.spend(size)?;
        // A member of a set has at most 32 bits for each place.
        let is_met = target.is_met(&|place| visit.state[place as usize] as u32);
        require!(!is_met, rule, "marking {} is one that the evidence denies", visit.number);
        Ok(())
    })
}

/// The work of evaluating the formula.
pub fn size(formula: &Formula) -> usize {
    match formula {
        Formula::Atom(Atom { weights, .. }) => 1 + weights.len(),
        Formula::All(parts) | Formula::Any(parts) => 1 + parts.iter().map(size).sum::<usize>(),
    }
}
