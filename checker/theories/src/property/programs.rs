//! The rules for claims about path programs, and about the steps of safe nets.

use serde::{Deserialize, Serialize};

use super::token_game::TokenGame;
use super::{Property, confusion, irrelevant, progress};
use crate::cosy::Paths;
use crate::cosy::triples::{Pdt, Relations, Triple};
use crate::system::states::{States, Visit};
use crate::system::steps::{Layers, Steps};
use crate::system::{Run, System, resolve};
use pomcert_kernel::Verdict::{self, Fails, Holds};
use pomcert_kernel::{Rejection, Rule};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// Deadlock freedom or adequacy, over single events.
    Progress(progress::Evidence),
    /// The same over maximal steps, which settles the plain properties where PDT3 is empty.
    MaximalProgress(progress::Evidence),
    /// The automata alone show which triples are dangerous.
    Automata,
    /// The arcs of a net allow no dangerous triple.
    Arcs,
    /// The reachable states show which triples are dangerous.
    Reachable(States),
    /// A dangerous triple, with runs to the states that make it one.
    Triple {
        runs: Vec<Run>,
        triple: Triple,
    },
    /// The graph of interlace decompositions, in which no layer offends.
    Decompositions(States),
    /// An interlace decomposition whose last layer is maximal, while the one before is not.
    Offending(Vec<Vec<u32>>),
    /// The interlace decomposition of the statement's history.
    Layers(Vec<Vec<u32>>),
    /// The position, from 0, of the first event of the statement's sequence that is not enabled.
    Refused(u32),
    Graphs {
        full: States,
        maximal: States,
    },
}

/// The verdict that the evidence proves.
pub(crate) fn verify(
    paths: &Paths,
    property: &Property,
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    use {Evidence as E, Property as P};
    match (property, evidence) {
        (P::DeadlockFree | P::Adequate, E::Progress(evidence)) => {
            progress::verify(paths, paths, None, property, evidence)
        }
        (P::DeadlockFree | P::Adequate, E::MaximalProgress(evidence)) => {
            clear(paths, Pdt::Pdt3, None)?;
            progress::verify(paths, &Steps::new(paths), None, property, evidence)
        }
        (P::Pdt(test), E::Automata) if test.is_static() => settle(paths, *test, None),
        // PDT0 includes PDT1, and PDT3 includes PDT2.
        (P::Pdt(Pdt::Pdt1), E::Automata) => clear(paths, Pdt::Pdt0, None),
        (P::Pdt(Pdt::Pdt2) | P::MaxConcurrent, E::Automata) => clear(paths, Pdt::Pdt3, None),
        (P::Pdt(test), E::Reachable(states)) => settle(paths, *test, Some(states)),
        (P::MaxConcurrent, E::Reachable(states)) => clear(paths, Pdt::Pdt2, Some(states)),
        (P::Pdt(test), E::Triple { runs, triple }) => dangerous(paths, *test, runs, *triple),
        _ => by_steps(&Steps::new(paths), property, evidence),
    }
}

/// The same for a net, which must be safe.
pub(crate) fn verify_net(
    game: &TokenGame,
    property: &Property,
    evidence: &Evidence,
) -> Result<Verdict, Rejection> {
    use {Evidence as E, Property as P};
    match evidence {
        E::MaximalProgress(evidence) => game.afford(&evidence.runs())?,
        E::Offending(layers) => game.afford(&[&layers.concat()])?,
        _ => {}
    }
    match (property, evidence) {
        (P::MaxConcurrent, E::Arcs) => confusion::none_by_arcs(game).map(|()| Holds),
        (P::MaxConcurrent, E::Reachable(states)) => {
            let meter = confusion::meter();
            let inspect = |visit: &Visit| {
                confusion::none_at(game, visit.state, visit.moves.actions(), &meter)
            };
            states.scan(game, &game.initial(), inspect).map(|()| Holds)
        }
        _ => by_steps(&Steps::new(game), property, evidence),
    }
}

fn by_steps(steps: &Steps, property: &Property, evidence: &Evidence) -> Result<Verdict, Rejection> {
    use {Evidence as E, Property as P};
    let system = steps.system;
    match (property, evidence) {
        (P::MDeadlockFree, E::MaximalProgress(evidence)) => {
            progress::verify(system, steps, Some(steps), &P::DeadlockFree, evidence)
        }
        (P::MAdequate, E::MaximalProgress(evidence)) => {
            progress::verify(system, steps, Some(steps), &P::Adequate, evidence)
        }
        (P::MaxConcurrent, E::Decompositions(nodes)) => complete(steps, nodes),
        (P::MaxConcurrent, E::Offending(layers)) => incomplete(steps, layers),
        (P::Interlace(history), _) => interlace(steps, history, evidence),
        (P::Sizes, E::Graphs { full, maximal }) => {
            full.scan(system, &system.initial(), |_| Ok(()))?;
            maximal.scan(steps, &system.initial(), |_| Ok(())).map(|()| Holds)
        }
        _ => irrelevant(),
    }
}

/// Whether the test finds no triple. Only a static test may go without the reachable states.
fn settle(paths: &Paths, test: Pdt, states: Option<&States>) -> Result<Verdict, Rejection> {
    let mut relations = Relations::new(paths, test);
    if let Some(states) = states {
        states.scan(paths, &paths.initial(), |visit| {
            relations.observe(visit.state);
            Ok(())
        })?;
    }
    Ok(if relations.is_clear() { Holds } else { Fails })
}

/// For conclusions that follow from an empty test, and not the other way round.
fn clear(paths: &Paths, test: Pdt, states: Option<&States>) -> Result<Verdict, Rejection> {
    require!(settle(paths, test, states)? == Holds, "no-triple", "{test} has a dangerous triple");
    Ok(Holds)
}

fn dangerous(paths: &Paths, test: Pdt, runs: &[Run], triple: Triple) -> Result<Verdict, Rejection> {
    require!(runs.len() <= 3, Rule::LIMIT, "a triple takes at most three runs");
    let mut relations = Relations::new(paths, test);
    for run in runs {
        relations.observe(&paths.reach(run)?);
    }
    require!(relations.contains(triple), "triple", "the triple is not shown to be in {test}");
    Ok(Fails)
}

fn complete(steps: &Steps, nodes: &States) -> Result<Verdict, Rejection> {
    let layers = Layers(steps);
    nodes.scan(&layers, &layers.root(), |visit| {
        let offends = layers.offending(visit.state, visit.moves).is_some();
        require!(
            !offends,
            "complete",
            "a maximal layer follows node {}, which skips",
            visit.number
        );
        Ok(())
    })?;
    Ok(Holds)
}

fn incomplete(steps: &Steps, layers: &[Vec<u32>]) -> Result<Verdict, Rejection> {
    let history = layers.concat();
    steps.system.reach(&history)?;
    require!(steps.layers(&history) == layers, "layers", "this is no interlace decomposition");
    let offends = match layers {
        [earlier @ .., skipping, maximal] => {
            let mut state = steps.system.reach(&earlier.concat())?;
            !steps.take(&mut state, skipping)? && steps.take(&mut state, maximal)?
        }
        _ => false,
    };
    require!(offends, "offending", "the last layer must be maximal, and the one before it not");
    Ok(Fails)
}

fn interlace(steps: &Steps, names: &[String], evidence: &Evidence) -> Result<Verdict, Rejection> {
    let system = steps.system;
    let history = resolve(system, names, "event").map_err(|why| Rejection::new("subject", why))?;
    match evidence {
        Evidence::Layers(layers) => {
            system.reach(&history)?;
            require!(steps.layers(&history) == *layers, "layers", "the history has other layers");
            Ok(Holds)
        }
        Evidence::Refused(position) => {
            let fired = system.follow(&mut system.initial(), &history);
            let refused = fired < history.len() && fired == *position as usize;
            require!(refused, "refused", "the sequence is not refused at position {position}");
            Ok(Fails)
        }
        _ => irrelevant(),
    }
}
