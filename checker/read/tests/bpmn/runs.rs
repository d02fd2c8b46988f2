//! The short runs of a net, or of any other game, with the order among their actions.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;

use pomcert_kernel::model::{Net, Transition};

use crate::sketch::number;

/// The earlier actions that something depends on, by their positions in the run.
pub type Past = u8;
/// An action, by the number of its task, and its past.
pub type Action = (usize, Past);
pub type Run = Vec<Action>;
/// The next state, and the action if there is one.
pub type Move<S> = (S, Option<Action>);

pub trait Game {
    type State: Clone + Eq + Hash;
    fn start(&self) -> Self::State;
    /// An action becomes the bit `now` of later pasts.
    fn moves(&self, state: &Self::State, now: Past) -> Vec<Move<Self::State>>;
    fn is_over(&self, state: &Self::State) -> bool;
    /// No flow has two tokens.
    fn is_safe(&self, state: &Self::State) -> bool;
    /// How many tokens it has.
    fn size(&self, state: &Self::State) -> usize;
}

#[derive(Debug, Default)]
pub struct Runs {
    pub all: BTreeSet<Run>,
    pub complete: BTreeSet<Run>,
    pub stuck: BTreeSet<Run>,
    /// States with too many tokens were left out.
    pub is_cut: bool,
}

/// The runs of at most `length` actions with at most `size` tokens. `None` if they take too long.
pub fn runs<G: Game>(game: &G, length: usize, size: usize, most: usize) -> Option<Runs> {
    let (mut runs, mut seen) = (Runs::default(), HashSet::new());
    let mut pending = vec![(Run::new(), game.start())];
    while let Some((run, state)) = pending.pop() {
        let moves = game.moves(&state, 1 << run.len());
        if game.is_over(&state) {
            runs.complete.insert(run.clone());
        } else if moves.is_empty() {
            runs.stuck.insert(run.clone());
        }
        for (next, action) in moves {
            let longer = [run.clone(), action.into_iter().collect()].concat();
            if game.size(&next) > size {
                runs.is_cut = true;
            } else if longer.len() <= length && seen.insert((longer.clone(), next.clone())) {
                pending.push((longer, next));
            }
        }
        runs.all.insert(run);
        if seen.len() > most {
            return None;
        }
    }
    Some(runs)
}

pub struct NetGame<'n> {
    pub net: &'n Net,
    /// For each place, whether its tokens count towards the size.
    pub counts: Vec<bool>,
    /// The places of flows.
    pub watched: Vec<u32>,
}

pub type Marking = Vec<(u32, Past)>;

/// Each way to take a token from each of the places: the rest, and the past of those taken.
pub fn takings<P: Ord + Clone>(
    tokens: &[(P, Past)],
    places: &[P],
) -> BTreeSet<(Vec<(P, Past)>, Past)> {
    let mut ways = BTreeSet::from([(tokens.to_vec(), 0)]);
    for (k, place) in places.iter().enumerate() {
        let (mut next, wanted) =
            (BTreeSet::new(), places[k..].iter().filter(|p| *p == place).count());
        for (left, past) in ways {
            let found: Vec<_> = (0..left.len()).filter(|&i| left[i].0 == *place).collect();
            let is_new = |&&i: &&usize| i == 0 || left[i - 1] != left[i];
            for &i in found.iter().filter(is_new).take(if found.len() == wanted {
                1
            } else {
                found.len()
            }) {
                next.insert(([&left[..i], &left[i + 1..]].concat(), past | left[i].1));
            }
        }
        ways = next;
    }
    ways
}

fn tokens(bag: &[(u32, u32)]) -> Vec<u32> {
    bag.iter().flat_map(|&(place, n)| vec![place; n as usize]).collect()
}

impl NetGame<'_> {
    pub fn enables(marking: &Marking, step: &Transition) -> bool {
        step.inputs.iter().all(|&(place, n)| {
            let first = marking.partition_point(|token| token.0 < place);
            marking.get(first + n as usize - 1).is_some_and(|token| token.0 == place)
        })
    }
}

impl Game for NetGame<'_> {
    type State = Marking;

    fn start(&self) -> Marking {
        tokens(&self.net.initial).into_iter().map(|place| (place, 0)).collect()
    }

    fn moves(&self, marking: &Marking, now: Past) -> Vec<Move<Marking>> {
        let mut moves = Vec::new();
        for step in self.net.transitions.iter().filter(|step| Self::enables(marking, step)) {
            for (mut next, past) in takings(marking, &tokens(&step.inputs)) {
                let after = if step.label.is_some() { past | now } else { past };
                next.extend(tokens(&step.outputs).into_iter().map(|place| (place, after)));
                next.sort_unstable();
                moves.push((next, step.label.as_ref().map(|label| (number(label).unwrap(), past))));
            }
        }
        moves
    }

    fn is_over(&self, marking: &Marking) -> bool {
        marking.iter().map(|token| token.0).eq(tokens(&self.net.finals[0]))
    }

    fn is_safe(&self, marking: &Marking) -> bool {
        !marking.windows(2).any(|pair| pair[0].0 == pair[1].0 && self.watched.contains(&pair[0].0))
    }

    fn size(&self, marking: &Marking) -> usize {
        marking.iter().filter(|token| self.counts[token.0 as usize]).count().max(marking.len() / 12)
    }
}
