//! The rules for properties of place/transition nets.

use serde::{Deserialize, Serialize};

use super::token_game::TokenGame;
use super::{Property, basis, irrelevant, progress};
use crate::system::states::{Ranked, States, Visit};
use crate::system::{Run, System};
use pomcert_kernel::Rejection;
use pomcert_kernel::Verdict::{self, Fails, Holds};
use pomcert_kernel::rejection::at;
use pomcert_kernel::safety;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// The arcs alone settle the property.
    Arcs,
    Reachable(States),
    /// A proof of safety as refinement certificates have it, which need not list the markings.
    Safety(safety::Evidence),
    /// The ranks lead back to the initial marking.
    Returning(Ranked),
    /// As `Returning`, with one cycle for each vector of the basis.
    Basis {
        cycles: Vec<Run>,
        ranked: Ranked,
    },
    /// The run leaves two tokens or more on the place.
    Overfull {
        run: Run,
        place: u32,
    },
    /// After the stem, the pump adds tokens and removes none.
    Pump {
        pump: Run,
        stem: Run,
    },
    /// After the run, one enabled transition disables another.
    Conflict {
        run: Run,
        fired: u32,
        disabled: u32,
    },
    /// What is reachable after the run lacks the initial marking.
    Trap {
        run: Run,
        states: States,
    },
    Progress(progress::Evidence),
}

impl Evidence {
    pub(super) fn runs(&self) -> Vec<&Run> {
        match self {
            Self::Arcs | Self::Reachable(_) | Self::Safety(_) | Self::Returning(_) => Vec::new(),
            Self::Basis { cycles, .. } => cycles.iter().collect(),
            Self::Overfull { run, .. } | Self::Conflict { run, .. } | Self::Trap { run, .. } => {
                vec![run]
            }
            Self::Pump { pump, stem } => vec![stem, pump],
            Self::Progress(evidence) => evidence.runs(),
        }
    }
}

/// The verdict that the evidence proves.
pub(crate) fn verify(
    game: &TokenGame,
    property: &Property,
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    use {Evidence as E, Property as P};
    game.afford(&evidence.runs())?;
    let initial = game.initial();
    let holds = |checked: Result<(), Rejection>| checked.map(|()| Holds);
    let fails = |checked: Result<(), Rejection>| checked.map(|()| Fails);
    match (property, evidence) {
        (_, E::Arcs) => by_arcs(game, property),
        (_, E::Progress(evidence)) => progress::verify(game, game, None, property, evidence),
        (P::Bounded, E::Reachable(states)) => holds(states.scan(game, &initial, |_| Ok(()))),
        (P::Safe | P::Bounded, E::Safety(proof)) => holds(safety::verify(&game.net, proof)),
        (P::Persistent, E::Reachable(states)) => {
            holds(states.scan(game, &initial, |visit| persistent_at(game, visit)))
        }
        (P::Reversible, E::Returning(ranked)) => holds(returning(game, ranked, |_| Ok(()))),
        (P::Pbrp, E::Returning(ranked)) => holds(pbrp(game, ranked)),
        (P::Basis, E::Basis { cycles, ranked }) => holds(basis::verify(game, cycles, ranked)),
        (P::Safe, E::Overfull { run, place }) => fails(overfull(game, run, *place)),
        (P::Bounded | P::Pbrp | P::Basis, E::Pump { pump, stem }) => fails(pumps(game, stem, pump)),
        (P::Persistent | P::Pbrp | P::Basis, E::Conflict { run, fired, disabled }) => {
            fails(conflict(game, run, *fired, *disabled))
        }
        (P::Reversible | P::Pbrp | P::Basis, E::Trap { run, states }) => {
            fails(trap(game, run, states))
        }
        _ => irrelevant(),
    }
}

fn by_arcs(game: &TokenGame, property: &Property) -> Result<Verdict, Rejection> {
    Ok(match property {
        Property::Plain | Property::Pbrp if game.heavy_arc().is_some() => Fails,
        Property::Plain => Holds,
        Property::Persistent if game.is_conflict_free() => Holds,
        Property::DeadlockFree if game.source().is_some() => Holds,
        _ => reject!("arcs", "the arcs alone do not settle the property"),
    })
}

pub(super) fn persistent_at(game: &TokenGame, visit: &Visit) -> Result<(), Rejection> {
    let peaceful = game.conflict(visit.state, visit.moves.actions()).is_none();
    require!(peaceful, "persistent", "at marking {} one transition disables another", visit.number);
    Ok(())
}

/// The net is bounded and reversible, and each marking passes the inspection.
pub(super) fn returning(
    game: &TokenGame,
    ranked: &Ranked,
    mut inspect: impl FnMut(&Visit) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    ranked.scan(game, &game.initial(), |visit| inspect(visit).map(|()| visit.number == 0))
}

pub(super) fn pbrp(game: &TokenGame, ranked: &Ranked) -> Result<(), Rejection> {
    require!(game.heavy_arc().is_none(), "plain", "an arc has a weight above 1");
    returning(game, ranked, |visit| persistent_at(game, visit))
}

fn overfull(game: &TokenGame, run: &[u32], place: u32) -> Result<(), Rejection> {
    let tokens = *at(&game.reach(run)?, place, "place")?;
    require!(tokens > 1, "overfull", "the run leaves at most one token on the place");
    Ok(())
}

fn pumps(game: &TokenGame, stem: &[u32], pump: &[u32]) -> Result<(), Rejection> {
    let before = game.reach(stem)?;
    let after = game.replay(before.clone(), pump)?;
    let grows = after != before && after.iter().zip(&before).all(|(after, before)| after >= before);
    require!(grows, "pump", "the pump must add a token and lower no count");
    Ok(())
}

fn conflict(game: &TokenGame, run: &[u32], fired: u32, disabled: u32) -> Result<(), Rejection> {
    at(&game.net.transitions, fired.max(disabled), "transition")?;
    let mut marking = game.reach(run)?;
    let both = game.allows(&marking, fired) && game.allows(&marking, disabled);
    require!(both, "conflict", "the transitions are not both enabled after the run");
    game.fire(&mut marking, fired);
    let disables = fired != disabled && !game.allows(&marking, disabled);
    require!(disables, "conflict", "the first transition does not disable a different one");
    Ok(())
}

fn trap(game: &TokenGame, run: &[u32], states: &States) -> Result<(), Rejection> {
    let initial = game.initial();
    states.scan(game, &game.reach(run)?, |visit| {
        require!(visit.state != initial, "trap", "state {} is the initial marking", visit.number);
        Ok(())
    })
}
