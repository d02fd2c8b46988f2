//! The nets of random diagrams against the token game: the same runs with the same order, the same
//! complete ones, and the same dead ends.

use std::collections::BTreeSet;

use pomcert_read::{Input, bpmn};
use pomcert_theories::model::Source;

use crate::runs::{NetGame, Run, Runs, runs};
use crate::sketch::Sketch;

const LENGTH: usize = 4;
/// Where tokens pile up, the runs of each side with few must be runs of the other with many.
const FEW: usize = 3;
const MANY: usize = 7;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Refused,
    Skipped,
    Bounded,
    /// Bounded, with an inclusive join that fires several times.
    Rounds,
    Unbounded,
}

fn compare(seed: u64, states: usize) -> Outcome {
    let sketch = Sketch::random(seed);
    let xml = sketch.xml();
    let input = Input::from_bytes("m.bpmn", xml.clone().into()).unwrap();
    let import = match pomcert_read::source(&input, false, &mut Vec::new()) {
        Ok(Source::Import(import)) => import,
        other => {
            let reason = other.unwrap_err().message;
            assert!(reason.contains("--approximate"), "seed {seed}: {reason}\n{xml}");
            return Outcome::Refused;
        }
    };
    let places = bpmn::origins(&input, &import).unwrap().places;
    let net = NetGame(&import.net, places.iter().map(|place| !place.is_helper).collect());
    // The standard does not say what a later round of an inclusive join depends on.
    let has_rounds = import.net.places.iter().any(|place| place == "dry");
    let both = |of_game, of_net| {
        let both = [runs(&sketch, LENGTH, of_game, states)?, runs(&net, LENGTH, of_net, states)?];
        Some(both.map(|runs| if has_rounds { runs.without_order() } else { runs }).into())
    };
    let within = |part: &BTreeSet<Run>, whole: &BTreeSet<Run>, what: &str| {
        let missing = part.difference(whole).next();
        assert!(missing.is_none(), "seed {seed}: {what}: {missing:?}\n{xml}");
    };
    let included = |part: &Runs, whole: &Runs, side: &str| {
        within(&part.complete, &whole.complete, &format!("a complete run only of the {side}"));
        if side == "game" || import.guesses.iter().all(|guesses| guesses.early.is_empty()) {
            within(&part.all, &whole.all, &format!("a run only of the {side}"));
        }
    };
    let Some::<(Runs, Runs)>((game, of_net)) = both(MANY, MANY) else { return Outcome::Skipped };
    // Unlike the standard's join, a merge does not wait for a token that is stuck before it.
    if !game.stuck.is_empty() && sketch.may_block_a_merge() {
        return Outcome::Skipped;
    }
    if game.is_cut || of_net.is_cut {
        let Some((few_in_game, few_in_net)) = both(FEW, FEW) else { return Outcome::Skipped };
        included(&few_in_game, &of_net, "game");
        included(&few_in_net, &game, "net");
        return Outcome::Unbounded;
    }
    included(&game, &of_net, "game");
    included(&of_net, &game, "net");
    // The net starts the handlers of outside events first, so it is stuck sooner than the game.
    let spawns = xml.contains("cancelActivity='false'") || xml.contains("isInterrupting='false'");
    if !spawns && import.guesses.is_none() {
        within(&of_net.stuck, &game.stuck, "a dead end only of the net");
        within(&game.stuck, &of_net.stuck, "a dead end only of the game");
    }
    if has_rounds { Outcome::Rounds } else { Outcome::Bounded }
}

/// `BPMN_SEEDS=A..B` tries others, and gives each more time.
#[test]
fn random_diagrams_play_their_token_game() {
    let chosen = std::env::var("BPMN_SEEDS").ok();
    let range = chosen.as_ref().and_then(|text| text.split_once(".."));
    let (seeds, states) =
        range.map_or((0..120, 1_000), |(a, b)| (a.parse().unwrap()..b.parse().unwrap(), 6_000));
    let outcomes: Vec<_> = seeds.map(|seed| compare(seed, states)).collect();
    assert!(outcomes.contains(&Outcome::Rounds));
    let share =
        |wanted| 100 * outcomes.iter().filter(|&found| *found == wanted).count() / outcomes.len();
    let shares =
        [Outcome::Bounded, Outcome::Unbounded, Outcome::Skipped, Outcome::Refused].map(share);
    println!("bounded, unbounded, skipped and refused, in percent: {shares:?}");
    assert!(shares[0] >= 40 && shares[1] >= 2 && shares[3] <= 30, "{shares:?}");
}
