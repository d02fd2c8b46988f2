//! Test inputs from path conditions, for faults that few inputs reach.

use std::collections::VecDeque;

use pomcert_theories::pres::Net;
use pomcert_theories::pres::algebra::Atom;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::term::Array;

use super::atoms::Atoms;
use super::branch::Branch;
use super::{Attempt, Explorer, LEFT, Miss, Mode, RIGHT, linear};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::theory::pres::Inputs;

impl Explorer<'_> {
    /// Adds an input for each of the shortest paths through both nets.
    fn cover_paths(
        &mut self,
        wish: &dyn Fn(usize, usize) -> i64,
        found: &mut Vec<Inputs>,
    ) -> Attempt<()> {
        let opening = self.opening()?;
        let mut pending = VecDeque::from(self.settle(opening, RIGHT)?);
        while let Some(branch) = pending.pop_front() {
            let round = found.len();
            found.push(self.satisfy(&branch.state.facts.0, &|input| wish(round, input))?);
            let loops = self.loops(&branch.state);
            if let Some(&(side, test)) = loops.get(branch.extensions % loops.len().max(1)) {
                let next = Branch { extensions: branch.extensions + 1, ..branch.sibling() };
                pending.extend(self.pass(next, side, test)?);
            }
        }
        Ok(())
    }

    /// An input for the last case that could not be ruled out.
    pub(super) fn doubtful_input(&mut self) -> Attempt<Option<Inputs>> {
        let Some(mut facts) = self.doubt.take() else { return Ok(None) };
        facts.retain(|fact| !self.algebra.is_open(fact));
        self.satisfy(&facts, &|_| 0).map(Some)
    }

    /// Inputs, each as near to its wish as the facts seem to allow.
    fn satisfy(&mut self, facts: &[Polynomial], wish: &dyn Fn(usize) -> i64) -> Attempt<Inputs> {
        let (mut facts, mut work, net) = (facts.to_vec(), 100, self.nets[LEFT]);
        let mut inputs = Vec::from_iter((0..net.inputs.len()).map(|k| Array::from(wish(k))));
        while let Some((atom, number, index)) = self.next_unknown(&facts) {
            let (unknown, mut value) = (Polynomial::atom(atom), wish(number));
            for sign in [1, -1] {
                // Moves the value up (or down) while all values up to it are impossible.
                for stride in (0..48).rev().map(|bit| 1_i64 << bit) {
                    let bound = value + sign * (stride - 1);
                    facts.push(Polynomial::constant(bound).minus(&unknown)?.scaled(sign)?);
                    value += linear::contradiction(&facts, &mut work).map_or(0, |_| sign * stride);
                    facts.pop();
                }
            }
            let fixed = self.algebra.atoms()[atom as usize].clone();
            self.algebra.replace(facts.iter_mut().collect(), &|_, atom| {
                Ok((*atom == fixed).then(|| Polynomial::constant(value)))
            })?;
            match (inputs.get_mut(number), index) {
                (Some(array), Some(index)) => array.set(index, value),
                (Some(input), None) => *input = value.into(),
                (None, _) => {}
            }
        }
        self.spend(work).map(|()| inputs)
    }

    /// An atom of the facts with its parameter: the first integer, or else an element at a known
    /// index.
    fn next_unknown(&self, facts: &[Polynomial]) -> Option<(u32, usize, Option<i64>)> {
        let unknown = |atom: u32| match &self.algebra.atoms()[atom as usize] {
            Atom::Parameter(number) => Some((atom, *number as usize, None)),
            Atom::Element(number, at) => Some((atom, *number as usize, Some(at.as_constant()?))),
            _ => None,
        };
        let unknowns = self.algebra.support(facts).into_iter().filter_map(unknown);
        unknowns.min_by_key(|&(_, number, index)| (index.is_some(), number))
    }
}

/// Inputs that are likely to take different paths. `wish` gives a value for a round and an input.
pub fn path_inputs(
    nets: [&Net; 2],
    wish: &dyn Fn(usize, usize) -> i64,
    budget: &Budget,
) -> Result<Vec<Inputs>, Stop> {
    let mut explorer =
        Explorer { rewrites: false, ..Explorer::new(nets, Mode::Plain, budget, super::FUEL / 8) };
    let mut found = Vec::new();
    match explorer.cover_paths(wish, &mut found) {
        Err(Miss::Stop(stop)) => Err(stop),
        _ => Ok(found),
    }
}
