//! Random diagrams and their edits, decided by the engine and played as a token game.

#[allow(dead_code, reason = "the tests of the translation use the rest")]
#[path = "../../checker/read/tests/bpmn/game/mod.rs"]
mod game;
#[allow(dead_code, reason = "the tests of the translation use the rest")]
#[path = "../../checker/read/tests/bpmn/runs.rs"]
mod runs;
#[allow(dead_code, reason = "the tests of the translation use the rest")]
#[path = "../../checker/read/tests/bpmn/sketch/mod.rs"]
mod sketch;
#[allow(dead_code, reason = "the tests of the translation use the rest")]
#[path = "../../checker/read/tests/bpmn/states.rs"]
mod states;

mod diffs;
mod verdicts;

use std::collections::BTreeMap;

use pomcert::Model;

use sketch::Sketch;

/// The most tokens, and the most states, that the game follows.
const EFFORT: (usize, usize) = (9, 2_000);

/// `None` if the diagram has no exact net.
fn model(sketch: &Sketch) -> Option<Model> {
    Model::from_bytes("m.bpmn", sketch.xml()).ok()
}

/// Tries the seeds below `usual`, or those of `BPMN_SEEDS=A..B`. Each outcome must occur.
fn try_seeds(usual: u64, outcomes: &[&str], compare: impl Fn(u64) -> Vec<&'static str>) {
    let chosen = std::env::var("BPMN_SEEDS").ok();
    let range = chosen.as_ref().and_then(|text| text.split_once(".."));
    let seeds = range.map_or(0..usual, |(a, b)| a.parse().unwrap()..b.parse().unwrap());
    let mut tally = BTreeMap::<&str, usize>::new();
    seeds.flat_map(compare).for_each(|outcome| *tally.entry(outcome).or_default() += 1);
    println!("{tally:#?}");
    assert!(outcomes.iter().all(|outcome| tally.contains_key(outcome)), "{tally:?}");
}
