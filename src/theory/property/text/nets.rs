//! Explanations of the properties of nets.

use std::collections::BTreeMap;

use pomcert_kernel::text::{count, quote};
use pomcert_theories::property::nets::Evidence;
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::property::{Property, progress};
use pomcert_theories::system::{Run, System, tally};
use serde_json::json;

use super::{Writer, bracketed, joined, marking};

pub fn explain(out: &mut Writer, game: &TokenGame, property: &Property, evidence: &Evidence) {
    let after = |run: &[u32]| game.reach(run).unwrap_or_default();
    match evidence {
        Evidence::Arcs => arcs(out, game, property),
        Evidence::Reachable(states) => out.size(states, false),
        Evidence::Safety(_) => out.line("no place ever holds two tokens"),
        Evidence::Returning(ranked) => out.size(&ranked.states, false),
        Evidence::Basis { cycles, ranked } => {
            out.size(&ranked.states, false);
            basis(out, game, cycles);
        }
        Evidence::Overfull { run, place } => {
            let (tokens, name) = (after(run)[*place as usize], &game.net.places[*place as usize]);
            let run = out.run("run", run);
            out.field("place", name.as_str());
            out.line(format!("after {run}, the place {} holds {tokens} tokens", quote(name)));
        }
        Evidence::Pump { pump, stem } => {
            let (low, high) = (after(stem), after(&[&stem[..], pump].concat()));
            let gain: Vec<_> = high.iter().zip(low).map(|(high, low)| high - low).collect();
            let (stem, pump) = (out.run("run", stem), out.run("pump", pump));
            let gain = marking(&game.net, &gain);
            out.line(format!("not bounded: after {stem}, each round of {pump} adds {gain}"));
        }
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
        Evidence::Progress(evidence) => {
            out.progress(evidence, false);
            if let progress::Evidence::Deadlock(run) = evidence {
                deadlock(out, game, &after(run));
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

fn deadlock(out: &mut Writer, game: &TokenGame, state: &[u64]) {
    let marked = || (0..).zip(state.iter().copied()).filter(|&(_, tokens)| tokens > 0);
    let is_final = (game.net.finals.iter())
        .any(|bag| bag.iter().map(|&(place, tokens)| (place, u64::from(tokens))).eq(marked()));
    let kind = if is_final { "the final marking" } else { "the marking" };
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
