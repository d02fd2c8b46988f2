//! `diff` against the game: no change is missed, and none is invented.

use std::collections::BTreeSet;

use pomcert::{Diff, Limits};
use serde_json::Value;

use crate::game::Rules;
use crate::runs::{Run, runs};
use crate::sketch::{Guard, Kind, Marker, Sketch, number};
use crate::states::states;
use crate::{EFFORT, model, try_seeds};

/// The most actions of a run that the game follows.
const LENGTH: usize = 7;

/// All that the game shows of a diagram.
struct Behaviour {
    complete: BTreeSet<Run>,
    all: BTreeSet<Run>,
    /// It has no longer runs.
    is_whole: bool,
    /// The nodes that run, if it can always finish.
    health: Option<BTreeSet<usize>>,
}

impl Behaviour {
    /// `None` if it is too large, or if the standard leaves its order open.
    fn of(sketch: &Sketch) -> Option<Self> {
        let rules = Rules::new(sketch, false);
        let found = runs(&rules, LENGTH, EFFORT.0, 10 * EFFORT.1).filter(|runs| !runs.is_cut)?;
        let states = states(&rules, EFFORT, |_, _| false);
        let is_whole = states.is_whole && found.all.iter().all(|run| run.len() < LENGTH);
        let health = states.may_finish.then(|| rules.ran.borrow().clone());
        let behaviour = Self { complete: found.complete, all: found.all, is_whole, health };
        (!rules.has_rounds.get()).then_some(behaviour)
    }

    /// Whether it has a run that the other cannot do with as little order.
    fn exceeds(&self, other: &Self, prefixes: bool) -> bool {
        let matches = |own: &Run, run: &Run| {
            own.len() == run.len()
                && own.iter().zip(run).all(|(a, b)| a.0 == b.0 && b.1 & !a.1 == 0)
        };
        let lacks = |own: &BTreeSet<Run>, others: &BTreeSet<Run>| {
            own.iter().any(|run| !others.contains(run) && !others.iter().any(|it| matches(run, it)))
        };
        lacks(&self.complete, &other.complete) || prefixes && lacks(&self.all, &other.all)
    }

    fn shows(&self, action: usize) -> bool {
        self.all.iter().flatten().any(|step| step.0 == action)
    }
}

/// The diagram of the seed, as `diff` reads it.
fn observed(seed: u64) -> Sketch {
    let mut sketch = Sketch::random(seed);
    (sketch.chosen, sketch.observes_events, sketch.observes_conditions) = (None, true, true);
    sketch
}

/// Changes one gateway, flow, marker or event. `None` if the one that is drawn does not suit.
fn edited(seed: u64, choice: usize) -> Option<Sketch> {
    let mut sketch = observed(seed);
    let (node, flow) = (choice / 5 % sketch.nodes.len(), choice / 5 % sketch.flows.len());
    let (kind, from) = (sketch.nodes[node].kind, sketch.flows[flow].from);
    let races = |from: usize| sketch.nodes[from].kind == Kind::Race;
    let is_rival = sketch.flows.iter().any(|it| it.to == node && races(it.from));
    match (choice % 5, kind) {
        (0 | 1, Kind::Xor | Kind::And | Kind::Or) => {
            let others = [Kind::Xor, Kind::And, Kind::Or].into_iter().filter(|&it| it != kind);
            let kind = Vec::from_iter(others)[choice % 5];
            sketch.nodes[node].kind = kind;
            let guard = if kind == Kind::And { Guard::Always } else { Guard::Conditional };
            sketch.outgoing(node).into_iter().for_each(|flow| sketch.flows[flow].guard = guard);
        }
        (0, Kind::Task) if sketch.nodes[node].undo.is_none() && !is_rival => {
            let has_flow = !sketch.incoming(node).is_empty() && sketch.boundaries(node).is_empty();
            has_flow.then(|| sketch.nodes[node].marker = Marker::Loop(0, Some(2)))?;
        }
        (0, Kind::Boundary { host, cause, interrupts }) if cause.is_from_outside() => {
            sketch.nodes[node].kind = Kind::Boundary { host, cause, interrupts: !interrupts };
        }
        (2, _) if !races(from) => sketch.flows[flow].is_link ^= true,
        (3 | 4, _) if !races(from) => {
            // Two flows exchange their targets, so each node keeps one.
            let other = (flow + choice % 5 - 2) % sketch.flows.len();
            let [first, second] = [flow, other].map(|flow| sketch.flows[flow]);
            let is_beside = sketch.nodes[from].scope == sketch.nodes[second.from].scope;
            let makes_loop = first.from == second.to || second.from == first.to;
            (is_beside && !makes_loop && !races(second.from)).then_some(())?;
            (sketch.flows[flow].to, sketch.flows[other].to) = (second.to, first.to);
        }
        _ => return None,
    }
    Some(sketch)
}

fn compare(seed: u64, choice: usize) -> Option<&'static str> {
    let sketches = [observed(seed), edited(seed, choice)?];
    let [old, new] = [Behaviour::of(&sketches[0])?, Behaviour::of(&sketches[1])?];
    let diff = Diff::new(&model(&sketches[0])?, &model(&sketches[1])?, &Limits::default()).ok()?;
    let Some(is_same) = diff.is_same() else { return Some("unknown") };
    let found: Value = serde_json::from_str(&diff.json()).unwrap();
    let case = format!("seed {seed}, edit {choice}\n{}{}{diff}", sketches[0], sketches[1]);

    let has_faults = !diff.caveats().iter().any(|it| it.kind().name() == "uncompared-faults");
    let more = |prefixes| [old.exceeds(&new, prefixes), new.exceeds(&old, prefixes)];
    let is_whole = old.is_whole && new.is_whole;
    let allowed = ["same", "less", "more", "both"].iter().position(|it| found["allows"] == *it);
    if let Some(allowed) = allowed.map(|bits| [bits & 1 > 0, bits & 2 > 0]) {
        for (side, is_allowed) in allowed.into_iter().enumerate() {
            assert!(is_allowed || !more(has_faults)[side], "a run is missed: {case}");
            assert!(!is_allowed || more(true)[side] || !is_whole, "a run is invented: {case}");
        }
    }
    let is_changed = more(true) != [false; 2] || old.health != new.health;
    assert!(!is_same || !has_faults || !is_changed || !is_whole, "a change is missed: {case}");
    // A link is an element too, which the game does not list.
    let is_linked = sketches.iter().any(|it| it.flows.iter().any(|flow| flow.is_link));
    let may_be_dead =
        is_linked && old.health.as_ref().is_some_and(|ran| ran.len() < sketches[0].nodes.len());
    assert!(is_same || is_changed || !is_whole || may_be_dead, "a change is invented: {case}");
    for change in found["changes"].as_array().unwrap().iter().filter(|_| is_whole) {
        let labels = change["labels"].as_array().unwrap().iter();
        let mut actions = labels.map(|label| number(label.as_str().unwrap()).unwrap());
        let is_right = match change["kind"].as_str().unwrap() {
            "added" | "revived" => actions.all(|it| new.shows(it) && !old.shows(it)),
            "removed" | "dead" => actions.all(|it| !new.shows(it)),
            "deadlock" => old.health.is_some() && new.health.is_none(),
            "deadlock-mended" => old.health.is_none() && new.health.is_some(),
            _ => true,
        };
        assert!(is_right, "{change} is wrong: {case}");
    }
    Some(if is_same { "the same" } else { "changed" })
}

#[test]
fn a_diff_finds_the_changes_that_the_game_shows() {
    try_seeds(50, &["the same", "changed"], |seed| {
        let choices = (0..5).map(|turn| 35 * seed as usize + 6 * turn);
        choices.map(|choice| compare(seed, choice).unwrap_or("not compared")).collect()
    });
}
