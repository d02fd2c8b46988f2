//! Deadlock freedom and adequacy, for nets and path programs alike.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::token_game::TokenGame;
use super::{Property, irrelevant};
use crate::system::states::{Ranked, States};
use crate::system::steps::Steps;
use crate::system::{Run, Space, State, System, tally};
use pomcert_kernel::rejection::at;
use pomcert_kernel::{Rejection, Verdict};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// Each reachable state has a move.
    Moving(States),
    /// A run after which nothing is enabled.
    Deadlock(Run),
    /// The ranks lead to states from which a given run, a tour, contains every action.
    Touring { tours: Vec<(u32, Run)>, ranked: Ranked },
    /// After the run, no reachable state enables the action.
    Starved { run: Run, action: u32, states: States },
}

impl Evidence {
    pub(super) fn runs(&self) -> Vec<&Run> {
        match self {
            Self::Moving(_) => Vec::new(),
            Self::Deadlock(run) | Self::Starved { run, .. } => vec![run],
            Self::Touring { tours, .. } => tours.iter().map(|(_, tour)| tour).collect(),
        }
    }
}

/// `space` is the system itself, or a graph with fewer states that has the same verdicts. With
/// `only`, the claim is about those steps alone, and each run must be made of them.
pub(crate) fn verify(
    system: &dyn System,
    space: &dyn Space,
    only: Option<&Steps>,
    property: &Property,
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    let replay = |state: State, run: &[u32]| match only {
        Some(steps) => steps.replay(state, run),
        None => system.replay(state, run),
    };
    match (property, evidence) {
        (Property::DeadlockFree, Evidence::Moving(states)) => {
            states.scan(space, &system.initial(), |visit| {
                require!(!visit.moves.is_empty(), "moving", "state {} is dead", visit.number);
                Ok(())
            })?;
            Ok(Verdict::Holds)
        }
        (Property::DeadlockFree, Evidence::Deadlock(run)) => {
            let dead = system.enabled(&replay(system.initial(), run)?).is_empty();
            require!(dead, "deadlock", "an action is enabled after the run");
            Ok(Verdict::Fails)
        }
        (Property::Adequate, _) => {
            let actions: Vec<_> = (0..system.actions()).map(|action| vec![action]).collect();
            live(system, space, replay, &actions, evidence)
        }
        _ => irrelevant(),
    }
}

/// Adequacy where each of the `actions` is a set of transitions, any of which will do.
pub(super) fn verify_live(
    game: &TokenGame,
    actions: &[Vec<u32>],
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    live(game, game, |state, run| game.replay(state, run), actions, evidence)
}

fn live(
    system: &dyn System,
    space: &dyn Space,
    replay: impl Fn(State, &[u32]) -> Result<State, Rejection>,
    actions: &[Vec<u32>],
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    match evidence {
        Evidence::Touring { tours, ranked } => {
            touring(system, space, replay, actions, tours, ranked).map(|()| Verdict::Holds)
        }
        Evidence::Starved { run, action, states } => {
            let action = at(actions, *action, "action")?;
            states.scan(space, &replay(system.initial(), run)?, |visit| {
                let allowed = action.iter().any(|&t| system.allows(visit.state, t));
                require!(!allowed, "starved", "state {} enables the action", visit.number);
                Ok(())
            })?;
            Ok(Verdict::Fails)
        }
        _ => irrelevant(),
    }
}

fn touring(
    system: &dyn System,
    space: &dyn Space,
    replay: impl Fn(State, &[u32]) -> Result<State, Rejection>,
    actions: &[Vec<u32>],
    tours: &[(u32, Run)],
    ranked: &Ranked,
) -> Result<(), Rejection> {
    let mut tours: BTreeMap<usize, &Run> =
        tours.iter().map(|(state, tour)| (*state as usize, tour)).collect();
    ranked.scan(space, &system.initial(), |visit| {
        let Some(tour) = tours.remove(&visit.number) else { return Ok(false) };
        replay(visit.state.to_vec(), tour)?;
        let counts = tally(system, tour);
        let complete = actions.iter().all(|action| action.iter().any(|&t| counts[t as usize] > 0));
        require!(complete, "tour", "the tour from state {} leaves out an action", visit.number);
        Ok(true)
    })?;
    require!(tours.is_empty(), "index", "a tour starts from a state that is not in the set");
    Ok(())
}
