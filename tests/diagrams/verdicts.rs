//! `prove sound` and `prove safe` against the game.

use pomcert::{Query, Verdict};

use crate::game::Rules;
use crate::runs::Game;
use crate::sketch::Sketch;
use crate::states::states;
use crate::{EFFORT, model, try_seeds};

/// `None` if the game has too many states to tell.
fn is_sound(sketch: &Sketch) -> Option<bool> {
    let rules = Rules::new(sketch, false);
    let all = states(&rules, EFFORT, |_, _| false);
    let all_run = rules.ran.borrow().len() == sketch.nodes.len();
    (all.is_whole || !all.may_finish).then_some(all.may_finish && all_run)
}

fn is_safe(sketch: &Sketch) -> Option<bool> {
    let rules = Rules::new(sketch, true);
    let all = states(&rules, EFFORT, |state, _| !rules.is_safe(state));
    (all.is_whole || all.is_found).then_some(!all.is_found)
}

#[test]
fn the_verdicts_on_a_diagram_are_those_of_its_game() {
    try_seeds(150, &["sound", "unsound", "safe", "unsafe"], |seed| {
        let mut sketch = Sketch::random(seed);
        (sketch.chosen, sketch.observes_events, sketch.observes_conditions) = (None, false, false);
        let Some(model) = model(&sketch) else { return vec!["refused"] };
        let questions =
            [(["unsound", "sound"], is_sound(&sketch)), (["unsafe", "safe"], is_safe(&sketch))];
        let compare = |(words, expected): ([&'static str; 2], Option<bool>)| {
            let Some(expected) = expected else { return "too large" };
            let outcome = Query::prove(words[1], &model).and_then(Query::decide);
            let Some(verdict) = outcome.ok().and_then(|it| it.verdict()) else { return "open" };
            assert_eq!(verdict == Verdict::Holds, expected, "seed {seed}: {}\n{sketch}", words[1]);
            words[usize::from(expected)]
        };
        questions.map(compare).into()
    });
}
