//! The token game of a high-level net.

use std::collections::BTreeMap;

use pomcert_kernel::Problem;
use pomcert_kernel::text::{printable, quote};
use pomcert_theories::high_level::{Effect, HighLevelNet};
use pomcert_theories::term::Value;

use super::bindings;
use crate::error::Stop;

/// For each place, how often it holds each value.
pub type Marking = Vec<BTreeMap<Value, u64>>;

pub struct Game<'a> {
    net: &'a HighLevelNet,
    marking: Marking,
}

/// An enabled binding.
pub struct Move {
    pub transition: usize,
    pub binding: Vec<Value>,
    /// The transition with its binding, as text.
    pub text: String,
    pub effect: Effect,
}

impl<'a> Game<'a> {
    /// At the initial marking.
    pub fn new(net: &'a HighLevelNet) -> Result<Self, Problem> {
        let mut marking = vec![BTreeMap::new(); net.places.len()];
        for marked in &net.initial {
            for (value, count) in net.marking_tokens(marked)? {
                *marking[marked.place].entry(value).or_default() += u64::from(count);
            }
        }
        Ok(Self { net, marking })
    }

    /// By transition, then by binding.
    pub fn moves(&self) -> Result<Vec<Move>, Problem> {
        let (net, mut moves) = (self.net, Vec::new());
        for (number, transition) in net.transitions.iter().enumerate() {
            let within = |p: Problem| p.within(format!("transition {}", quote(&transition.name)));
            for binding in bindings::candidates(net, transition, &self.marking).map_err(within)? {
                let effect = net.effect(transition, &binding).map_err(within)?;
                if let Some(effect) = effect.ok().filter(|effect| self.has_inputs(effect)) {
                    let text = printable(&net.show_binding(transition, &binding)).into();
                    moves.push(Move { transition: number, binding, text, effect });
                }
            }
        }
        Ok(moves)
    }

    fn has_inputs(&self, [inputs, _]: &Effect) -> bool {
        let mut needed = BTreeMap::<_, u64>::new();
        for (place, tokens) in inputs {
            for (value, count) in tokens {
                *needed.entry((*place, value)).or_default() += u64::from(*count);
            }
        }
        needed.iter().all(|(&(place, value), count)| self.marking[place].get(value) >= Some(count))
    }

    /// The move that a step names: by its number among the moves, or by its transition.
    pub fn choose(&self, position: usize, step: &str) -> Result<Move, Problem> {
        let is_meant = |&(number, ref candidate): &(usize, Move)| match step.parse::<usize>() {
            Ok(wanted) => wanted == number,
            Err(_) => self.net.transitions[candidate.transition].name == step,
        };
        let mut meant: Vec<_> = (1..).zip(self.moves()?).filter(is_meant).collect();
        let cause = match meant.len() {
            1 => return Ok(meant.remove(0).1),
            0 => "is not enabled".into(),
            n => format!("is enabled under {n} bindings; give the number of one"),
        };
        Err(format!("step {position}: {} {cause}", quote(step)).into())
    }

    /// How often the place now holds the value.
    pub fn holds(&self, place: usize, value: &Value) -> u64 {
        self.marking[place].get(value).copied().unwrap_or(0)
    }

    /// Makes one of the current moves.
    pub fn play(&mut self, chosen: Move) {
        for (arcs, sign) in chosen.effect.into_iter().zip([-1, 1]) {
            for (place, tokens) in arcs {
                for (value, count) in tokens {
                    let held = self.marking[place].entry(value).or_default();
                    *held = held.saturating_add_signed(sign * i64::from(count));
                }
                self.marking[place].retain(|_, held| *held > 0);
            }
        }
    }

    /// A line for each marked place.
    pub fn show_marking(&self) -> Vec<String> {
        let token = |(value, &count): (&Value, &u64)| match count {
            1 => self.net.algebra.show(value),
            _ => format!("{count}'{}", self.net.algebra.show(value)),
        };
        let marked = self.net.places.iter().zip(&self.marking).filter(|(_, held)| !held.is_empty());
        let lines = marked.map(|(place, held)| {
            let tokens: Vec<_> = held.iter().map(token).collect();
            format!("{} : {}", quote(&place.name), tokens.join(" ++ "))
        });
        lines.collect()
    }
}

/// The steps fired, the marking that they reach and the bindings that it enables.
pub fn account(net: &HighLevelNet, steps: &[impl AsRef<str>]) -> Result<String, Stop> {
    let (mut game, mut lines) = (Game::new(net)?, Vec::new());
    for (number, step) in (1..).zip(steps) {
        let chosen = game.choose(number, step.as_ref())?;
        lines.push(format!("fired {}", chosen.text));
        game.play(chosen);
    }
    lines.push("marking:".into());
    lines.extend(game.show_marking().iter().map(|line| format!("  {line}")));
    let moves = game.moves()?;
    lines.push(if moves.is_empty() { "nothing is enabled" } else { "enabled:" }.into());
    lines.extend((1..).zip(moves).map(|(number, next)| format!("  {number}. {}", next.text)));
    Ok(lines.join("\n") + "\n")
}
