//! Explanations of the properties of nets.

use std::collections::BTreeMap;

use pomcert_kernel::text::{count, quote};
use pomcert_theories::property::nets::Evidence;
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::property::{Property, Statement, progress};
use pomcert_theories::system::{Run, System, tally};
use serde_json::json;

use super::{Asked, Writer, bracketed, joined, marking};

pub fn explain(out: &mut Writer, game: &TokenGame, statement: &Statement, evidence: &Evidence) {
    let (property, asked) = (&statement.property, Asked::of(statement, game));
    let after = |run: &[u32]| game.reach(run).unwrap_or_default();
    match evidence {
        Evidence::Arcs => arcs(out, game, property),
        Evidence::Reachable(states) => {
            use Property::{Always, ErrorFree, Reachable};
            if let (Always(_) | Reachable(_) | ErrorFree, Some(asked)) = (property, asked) {
                out.line(asked.avoidance());
            }
            out.size(states, false);
        }
        Evidence::Safety(_) => out.line("no place ever holds two tokens"),
        Evidence::Returning(ranked) => out.size(&ranked.states, false),
        Evidence::Basis { cycles, ranked } => {
            out.size(&ranked.states, false);
            basis(out, game, cycles);
        }
        Evidence::Overfull { run, place } => {
            overfull(out, game, run, *place);
            out.length(run, true);
        }
        Evidence::Pump { pump: round, stem } => pump(out, game, stem, round),
        Evidence::Conflict { run, fired, disabled } => {
            let run = out.run("run", run);
            let (fired, disabled) =
                (out.action("fired", *fired), out.action("disabled", *disabled));
            out.line(format!("not persistent: after {run}, firing {fired} disables {disabled}"));
        }
        Evidence::Trap { run, .. } => {
            let run = out.run("run", run);
            out.line(format!("not reversible: after {run}, the initial marking is out of reach"));
        }
        Evidence::Progress(progress::Evidence::Starved { run, action, .. }) => {
            let run = out.run("run", run);
            let action = asked.map(|asked| asked.action(out, *action)).unwrap_or_default();
            out.line(format!("after {run}, {action} can never occur"));
        }
        Evidence::Progress(evidence) => {
            out.progress(evidence, false);
            if let progress::Evidence::Deadlock(run) = evidence {
                deadlock(out, game, &after(run));
                out.length(run, true);
            }
        }
    }
}

fn arcs(out: &mut Writer, game: &TokenGame, property: &Property) {
    let line = match (property, game.heavy_arc(), game.source()) {
        (Property::Persistent, ..) => "no transition lowers a count that another one needs".into(),
        (Property::DeadlockFree, _, Some(source)) => {
            format!("{} needs no tokens", out.action("transition", source))
        }
        (_, Some((transition, place, weight)), _) => {
            let place = &game.net.places[place as usize];
            out.field("place", place.as_str());
            let (transition, place) = (out.action("transition", transition), quote(place));
            format!("not plain: an arc between {transition} and {place} has weight {weight}")
        }
        _ => "every arc has weight 1".into(),
    };
    out.line(line);
}

pub fn overfull(out: &mut Writer, game: &TokenGame, run: &[u32], place: u32) {
    let tokens = game.reach(run).unwrap_or_default()[place as usize];
    let (run, name) = (out.run("run", run), &game.net.places[place as usize]);
    out.field("place", name.as_str());
    out.line(format!("after {run}, the place {} holds {tokens} tokens", quote(name)));
}

pub fn pump(out: &mut Writer, game: &TokenGame, stem: &[u32], pump: &[u32]) {
    let [low, high] = [stem, &[stem, pump].concat()].map(|run| game.reach(run).unwrap_or_default());
    let gain: Vec<_> = high.iter().zip(low).map(|(high, low)| high - low).collect();
    let (stem, pump) = (out.run("run", stem), out.run("pump", pump));
    let gain = marking(&game.net, &gain);
    out.line(format!("not bounded: after {stem}, each round of {pump} adds {gain}"));
}

pub fn deadlock(out: &mut Writer, game: &TokenGame, state: &[u64]) {
    let kind = if game.is_final(state) { "the final marking" } else { "the marking" };
    out.line(format!("that is {kind} {}", marking(&game.net, state)));
}

/// The vectors, and for each the net that keeps only its transitions.
fn basis(out: &mut Writer, game: &TokenGame, cycles: &[Run]) {
    out.line(format!(
        "the basis has {}; the net behaves as the disjoint sum of {}",
        count(cycles.len(), "minimal realizable T-invariant"),
        count(cycles.len(), "part"),
    ));
    let (mut vectors, mut parts) = (Vec::new(), Vec::new());
    for (cycle, number) in cycles.iter().zip(1..) {
        let mut vector = BTreeMap::<u32, u32>::new();
        cycle.iter().for_each(|&transition| *vector.entry(transition).or_default() += 1);
        let entries = vector.iter().map(|(&t, n)| format!("{}:{n}", quote(game.name(t))));
        let (entries, run) = (entries.collect::<Vec<_>>().join(","), bracketed(game, cycle));
        out.line(format!("part {number}: {{{entries}}}, realized by {run}"));
        let named: BTreeMap<_, _> = vector.iter().map(|(&t, n)| (game.name(t), n)).collect();
        vectors.push(json!(named));
        let transitions: Vec<_> = vector.into_keys().collect();
        parts.push(json!({ "transitions": out.names(&transitions), "cycle": out.names(cycle) }));
    }
    out.line("each part has all the places, the same initial marking and only its own transitions");
    let counts = tally(game, cycles.iter().flatten());
    let dead: Vec<_> = (0..game.actions()).filter(|&t| counts[t as usize] == 0).collect();
    if !dead.is_empty() {
        out.line(format!("never enabled, and in no part: {}", joined(game, &dead, " ")));
    }
    out.field("basis", vectors);
    out.field("parts", parts);
    out.field("dead", out.names(&dead));
}
