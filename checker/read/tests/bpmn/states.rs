//! All states of a game, without the order of its actions: what `prove sound` and `prove safe` ask.

use std::collections::HashMap;

use crate::runs::Game;

pub struct States<S> {
    pub list: Vec<S>,
    /// The search ended at a state that was wanted.
    pub is_found: bool,
    /// None was left out.
    pub is_whole: bool,
    /// From each one the game can end, or reach a state that was left out.
    pub may_finish: bool,
}

/// Leaves out the states with more than `size` tokens, and those after the first `most`. Ends at
/// a state that is wanted, which is shown with those on the way to it.
pub fn states<G: Game>(
    game: &G,
    (size, most): (usize, usize),
    is_wanted: impl Fn(&G::State, &mut dyn Iterator<Item = &G::State>) -> bool,
) -> States<G::State> {
    let (mut list, mut parents, mut sources) = (vec![game.start()], vec![0], vec![vec![]]);
    let mut numbers = HashMap::from([(game.start(), 0)]);
    let (mut hopeful, mut is_whole) = (Vec::new(), true);
    for number in 0.. {
        let Some(state) = list.get(number).cloned() else { break };
        let before = |&n: &usize| (n > 0).then(|| parents[n]);
        if is_wanted(&state, &mut std::iter::successors(before(&number), before).map(|n| &list[n]))
        {
            return States { list, is_found: true, is_whole: false, may_finish: true };
        } else if number >= most || game.size(&state) > size {
            is_whole = false;
            hopeful.push(number);
            continue;
        }
        hopeful.extend(game.is_over(&state).then_some(number));
        for (next, _) in game.moves(&state, 0) {
            let target = *numbers.entry(next).or_insert_with_key(|next| {
                list.push(next.clone());
                parents.push(number);
                sources.push(Vec::new());
                list.len() - 1
            });
            sources[target].push(number);
        }
    }
    let mut finishes = vec![false; list.len()];
    while let Some(number) = hopeful.pop() {
        finishes[number] = true;
        hopeful.append(&mut sources[number]);
    }
    States { list, is_found: false, is_whole, may_finish: !finishes.contains(&false) }
}
