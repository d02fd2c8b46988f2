//! Claims about steps, for path programs and safe nets alike.

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_kernel::text::quote;
use pomcert_theories::property::programs::Evidence;
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::property::{self, Property, confusion};
use pomcert_theories::system::steps::Steps;
use pomcert_theories::system::{Space, System, resolve};

use super::graph::Graph;
use super::progress::Problem;
use super::text::bracketed;
use super::{Decision, completeness, wrap};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::safety::{Safety, examine};

pub fn of_net(
    game: &TokenGame,
    property: &Property,
    budget: &Budget,
) -> Decision<property::Evidence> {
    let safe = match examine(&game.net, budget)? {
        Safety::Safe(proof) => proof,
        Safety::Unsafe { run, place } => {
            let (run, place) = (bracketed(game, &run), quote(&game.net.places[place as usize]));
            let message = format!(
                "steps are defined for safe nets only, and after {run} the place {place} holds two tokens"
            );
            return Err(Stop::Unfit { role: "model", message });
        }
    };
    let steps = Steps::new(game);
    let (verdict, evidence) = match property {
        Property::MaxConcurrent if confusion::none_by_arcs(game).is_ok() => (Holds, Evidence::Arcs),
        Property::MaxConcurrent => {
            completeness::decide(&steps, || without_triples(game, budget), budget)?
        }
        _ => decide(&steps, property, budget)?,
    };
    Ok((verdict, property::Evidence::Steps(safe, evidence)))
}

fn without_triples(game: &TokenGame, budget: &Budget) -> Result<Option<Evidence>, Stop> {
    let (mut graph, meter) = (Graph::new(game, game.initial(), budget)?, confusion::meter());
    while graph.expand()?.is_some() {
        if confusion::none_at(game, &graph.state, graph.moves.actions(), &meter).is_err() {
            return Ok(None);
        }
    }
    Ok(Some(Evidence::Reachable(graph.complete()?)))
}

/// The properties that need nothing but the steps.
pub fn decide(steps: &Steps, property: &Property, budget: &Budget) -> Decision<Evidence> {
    let system = steps.system;
    match property {
        Property::Interlace(names) => {
            let history =
                resolve(system, names, "event").map_err(|cause| Stop::Internal(cause.into()))?;
            Ok(match system.follow(&mut system.initial(), &history) {
                fired if fired == history.len() => {
                    (Holds, Evidence::Layers(steps.layers(&history)))
                }
                fired => (Fails, Evidence::Refused(fired as u32)),
            })
        }
        Property::Sizes => {
            let states =
                |space: &dyn Space| Graph::new(space, system.initial(), budget)?.complete();
            Ok((Holds, Evidence::Graphs { full: states(system)?, maximal: states(steps)? }))
        }
        _ => {
            let problem = Problem { system, space: steps, may_grow: false, budget };
            wrap(problem.decide(property), Evidence::MaximalProgress)
        }
    }
}
