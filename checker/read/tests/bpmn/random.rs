//! The nets of random diagrams against the token game: the same runs with the same order, complete
//! or not, the same dead ends and dead elements, and the same flows with two tokens.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::model::{Import, Net, Observed};
use pomcert_read::{About, Input, Reading, bpmn};
use pomcert_theories::model::Source;

use crate::game::Rules;
use crate::runs::{Game, Marking, NetGame, Run, Runs, runs};
use crate::sketch::{Sketch, number};
use crate::states::{States, states};

/// Where tokens pile up, the runs of each side with few must be runs of the other with many.
const FEW: usize = 3;
const MANY: usize = 7;
const MOST: usize = 12;

/// What could be compared, or the first difference.
type Comparison = Result<&'static str, String>;

struct Case {
    sketch: Sketch,
    input: Input,
    /// The most states of one search.
    effort: usize,
}

fn require(holds: bool, what: &str) -> Result<(), String> {
    holds.then_some(()).ok_or_else(|| what.into())
}

impl Case {
    fn new(seed: u64, effort: usize) -> Self {
        let sketch = Sketch::random(seed);
        Self { input: Input::from_bytes("m.bpmn", sketch.xml().into()).unwrap(), sketch, effort }
    }

    /// `None` if it has no exact net.
    fn read(&self, about: About) -> Option<Import> {
        let Sketch { chosen, observes_conditions, observes_events, .. } = self.sketch;
        let conditions = observes_conditions.then_some(Observed::Conditions);
        let observe = conditions.into_iter().chain(observes_events.then_some(Observed::Events));
        let (observe, process) = (observe.collect(), chosen.map(|pool| format!("p{pool}")));
        let reading = Reading { process, observe, about, ..Reading::default() };
        match pomcert_read::source_with(&self.input, &reading, &mut Vec::new()) {
            Ok(Source::Import(import)) => Some(import),
            other => {
                let reason = other.unwrap_err().message;
                assert!(reason.contains("--approximate"), "{reason}\n{}", self.input.text());
                None
            }
        }
    }

    fn game<'n>(&self, import: &Import, net: &'n Net) -> NetGame<'n> {
        let places = bpmn::origins(&self.input, import).unwrap().places;
        let flows = import.outline.iter().flat_map(|outline| outline.flows.iter().flatten());
        let watched = flows.flat_map(|flow| flow.places.clone()).collect();
        NetGame { net, counts: places.iter().map(|place| !place.is_helper).collect(), watched }
    }

    fn all_states<G: Game>(&self, game: &G) -> States<G::State> {
        states(game, (MANY + 2, self.effort), |_, _| false)
    }

    fn until_unsafe<G: Game>(&self, game: &G) -> States<G::State> {
        states(game, (MANY + 2, self.effort), |state, _| !game.is_safe(state))
    }

    /// Those of up to four actions, or fewer if they take too long.
    fn compare_runs(&self, import: &Import) -> Comparison {
        let (game, net) = (Rules::new(&self.sketch, false), self.game(import, &import.net));
        let both = |(length, patience): (usize, usize), size| -> Option<(Runs, Runs)> {
            let effort = patience * self.effort;
            Some((runs(&game, length, size, effort)?, runs(&net, length, size, effort)?))
        };
        // The standard does not say what a later round of an inclusive join depends on.
        let has_rounds = || game.has_rounds.get();
        let within = |part: &BTreeSet<Run>, whole: &BTreeSet<Run>, what: &str, side: &str| {
            let [part, whole] = [part, whole].map(|runs| ordered_unless(has_rounds(), runs));
            let fault = |run| Err(format!("{what} only of the {side}: {run:?}"));
            part.difference(&whole).next().map_or(Ok(()), fault)
        };
        let included = |part: &Runs, whole: &Runs, side: &str| {
            within(&part.complete, &whole.complete, "a complete run", side)?;
            let is_exact = import.guesses.iter().all(|guesses| guesses.early.is_empty());
            if side == "game" || is_exact {
                within(&part.all, &whole.all, "a run", side)
            } else {
                Ok(())
            }
        };
        let found = [(4, 1), (2, 1), (1, 10)]
            .into_iter()
            .find_map(|length| Some((length, both(length, MANY)?)));
        // Tokens that pile up silently leave only the first action, and few tokens, to compare.
        let found = found.or_else(|| Some(((1, 10), both((1, 10), FEW + 2)?)));
        let Some((length, (of_game, of_net))) = found else { return Ok("runs: skipped") };
        if of_game.is_cut || of_net.is_cut {
            let Some((few_in_game, few_in_net)) = both(length, FEW) else {
                return Ok("runs: skipped");
            };
            // A subprocess may take several tokens of the net for one of the game.
            if let Err(fault) = included(&few_in_game, &of_net, "game") {
                let is_cut = of_net.is_cut.then_some(()).ok_or(fault);
                match is_cut.map(|()| runs(&net, length.0, MOST, 100 * self.effort))? {
                    Some(of_net) => included(&few_in_game, &of_net, "game")?,
                    None => return Ok("runs: skipped"),
                }
            }
            included(&few_in_net, &of_game, "net")?;
            return Ok("runs: with few tokens");
        }
        included(&of_game, &of_net, "game")?;
        included(&of_net, &of_game, "net")?;
        // The net starts the handlers of outside events first, so it is stuck sooner than the game.
        let spawns = ["cancelActivity='false'", "isInterrupting='false'"];
        if !spawns.iter().any(|text| self.input.text().contains(text)) && import.guesses.is_none() {
            within(&of_net.stuck, &of_game.stuck, "a dead end", "net")?;
            within(&of_game.stuck, &of_net.stuck, "a dead end", "game")?;
        }
        Ok(if has_rounds() { "runs: all, with rounds" } else { "runs: all" })
    }

    /// Whatever evidence the rules of soundness accept on the net is right about the game.
    fn compare_soundness(&self, import: &Import) -> Comparison {
        let outline = import.outline.as_ref().unwrap();
        if import.guesses.as_ref().is_some_and(|guesses| !guesses.repeats.is_empty()) {
            return Ok("sound: not asked");
        }
        let rules = Rules::new(&self.sketch, false);
        let game = self.all_states(&rules);
        let mut honest = without_guesses(import);
        honest
            .transitions
            .iter_mut()
            .for_each(|t| t.outputs.retain(|(p, _)| !outline.spent.contains(p)));
        let of_honest = states(&self.game(import, &honest), (MANY + 2, self.effort), has_grown);
        if of_honest.is_found {
            require(!game.is_whole || !game.may_finish, "a pump only of the net")?;
            return Ok("sound: a pump");
        } else if import.guesses.is_some() {
            let net = self.all_states(&self.game(import, &import.net));
            require(
                !(net.is_whole && net.may_finish) || game.may_finish,
                "a trap only of the game",
            )?;
            return Ok("sound: guessed");
        }
        let net = of_honest;
        require(net.may_finish || !(game.is_whole && game.may_finish), "a trap only of the net")?;
        require(game.may_finish || !(net.is_whole && net.may_finish), "a trap only of the game")?;
        if !net.may_finish && !game.may_finish {
            return Ok("sound: a trap");
        } else if !net.is_whole || !game.is_whole {
            return Ok("sound: in part");
        }
        let fires = |&t: &u32| {
            net.list.iter().any(|m| NetGame::enables(m, &import.net.transitions[t as usize]))
        };
        let read = (0..self.sketch.nodes.len()).filter(|&node| self.sketch.is_read(node));
        let of_game: BTreeMap<_, _> = read.map(|n| (n, rules.ran.borrow().contains(&n))).collect();
        let elements = outline.elements.iter();
        let of_net: BTreeMap<_, _> = elements
            .filter_map(|e| Some((number(&e.name)?, e.transitions.iter().any(fires))))
            .collect();
        require(
            of_game == of_net,
            &format!("what runs in the game: {of_game:?}; in the net: {of_net:?}"),
        )?;
        Ok(if of_game.values().all(|&runs| runs) { "sound: holds" } else { "sound: dead elements" })
    }

    fn compare_safety(&self, import: &Import) -> Comparison {
        let game = self.until_unsafe(&Rules::new(&self.sketch, true));
        let net = self.until_unsafe(&self.game(import, &without_guesses(import)));
        let is_exact = net.is_whole && import.outline.as_ref().unwrap().guessing.is_empty();
        require(!(net.is_found && game.is_whole), "two tokens only in the net")?;
        require(!(game.is_found && is_exact), "two tokens only in the game")?;
        Ok(match (game.is_found, net.is_found) {
            (true, true) => "safe: fails",
            _ if game.is_whole && is_exact => "safe: holds",
            _ => "safe: in part",
        })
    }
}

fn ordered_unless(is_open: bool, runs: &BTreeSet<Run>) -> BTreeSet<Run> {
    let past = |past| if is_open { 0 } else { past };
    runs.iter().map(|run| run.iter().map(|action| (action.0, past(action.1))).collect()).collect()
}

fn without_guesses(import: &Import) -> Net {
    let mut net = import.net.clone();
    import
        .outline
        .iter()
        .flat_map(|o| o.guessing.iter().rev())
        .for_each(|&t| _ = net.transitions.remove(t as usize));
    net
}

fn has_grown(high: &Marking, earlier: &mut dyn Iterator<Item = &Marking>) -> bool {
    earlier.filter(|low| low.len() < high.len()).any(|low| {
        let mut rest = high.iter();
        low.iter().all(|token| rest.any(|other| other == token))
    })
}

/// Each has a rare combination: a join that waits for a token which is stuck or being stopped, a
/// timer that ends a stuck activity, a request behind a stuck pool, or a loop of tokens that end.
const HARD: &str = "10700,13307,14954,19566,20757,22501,22519,24534,24810,25270,26621,27168,29785";

/// Those of `BPMN_SEEDS`, such as `7,100..900`, or else a few.
fn seeds() -> Vec<u64> {
    let range = |part: &str| match part.split_once("..") {
        Some((first, end)) => first.parse().unwrap()..end.parse().unwrap(),
        None => part.parse().map(|seed| seed..seed + 1).unwrap(),
    };
    std::env::var("BPMN_SEEDS")
        .unwrap_or(format!("0..75,{HARD}"))
        .split(',')
        .flat_map(range)
        .collect()
}

#[test]
fn random_diagrams_play_their_token_game() {
    let seeds = seeds();
    let (mut tally, mut faults) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for &seed in &seeds {
        let case = Case::new(seed, 1_000);
        let Some(import) = case.read(About::Runs) else { continue };
        let comparisons = [
            Some(Ok("read")),
            Some(case.compare_runs(&import)),
            case.read(About::Elements).map(|import| case.compare_soundness(&import)),
            case.read(About::Flows).map(|import| case.compare_safety(&import)),
        ];
        for comparison in comparisons.into_iter().flatten() {
            match comparison {
                Ok(outcome) => *tally.entry(outcome).or_default() += 1,
                Err(fault) => {
                    println!("seed {seed}: {fault}\n{}", case.sketch);
                    faults.push((seed, fault));
                }
            }
        }
    }
    println!("{tally:#?}");
    if let Some((seed, fault)) = faults.first() {
        panic!("seed {seed}: {fault}\n{}", Sketch::random(*seed).xml());
    }
    let skipped: usize =
        tally.iter().filter(|(outcome, _)| outcome.contains("skipped")).map(|(_, n)| n).sum();
    let count = |outcome| tally.get(outcome).copied().unwrap_or(0);
    assert!(count("read") * 10 >= seeds.len() * 7 && skipped * 50 < count("read"));
    let wanted = ["runs: with few tokens", "runs: all, with rounds", "sound: a trap"];
    let more = ["sound: dead elements", "sound: holds", "safe: holds", "safe: fails"];
    assert!(wanted.into_iter().chain(more).all(|outcome| count(outcome) > 0));
}
