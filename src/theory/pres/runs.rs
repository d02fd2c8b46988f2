//! Finding a concrete run with a given ending.

use std::collections::{HashSet, VecDeque};

use pomcert_kernel::Rejection;
use pomcert_theories::pres::concrete::{Machine, Results};
use pomcert_theories::term::Array;

/// What a run is to do.
pub enum Aim<'r> {
    /// End with these results, in a net that is known to be safe or not.
    End(&'r Results, bool),
    /// Put a second token on a place.
    Overfill,
}

/// Searches depth first for an ending, and breadth first for a second token.
pub fn find(machine: &Machine, inputs: &[Array], aim: &Aim) -> Result<Option<Vec<u32>>, Rejection> {
    // Each firing is a transition and the firing before it.
    let mut firings: Vec<(u32, Option<usize>)> = Vec::new();
    let (mut seen, mut pending) = (HashSet::new(), VecDeque::from([(machine.start(inputs), None)]));
    let overfills = matches!(aim, Aim::Overfill);
    let last = 'search: loop {
        let next = if overfills { pending.pop_front() } else { pending.pop_back() };
        let Some((marking, last)) = next else { return Ok(None) };
        let choices = machine.choices(&marking, matches!(aim, Aim::End(_, true)))?;
        if let Aim::End(results, _) = aim
            && choices.is_empty()
            && machine.net.results(&marking) == **results
        {
            break last;
        }
        for number in choices {
            let mut next = marking.clone();
            firings.push((number, last));
            match machine.fire(number, &mut next) {
                Err(fault) if overfills && fault.breaks(pomcert_theories::pres::SECOND_TOKEN) => {
                    break 'search Some(firings.len() - 1);
                }
                fired => fired?,
            }
            if seen.insert(Vec::from_iter(next.clone())) {
                pending.push_back((next, Some(firings.len() - 1)));
            }
        }
    };
    let backwards = std::iter::successors(last, |&at| firings[at].1);
    let mut run: Vec<u32> = backwards.map(|at| firings[at].0).collect();
    run.reverse();
    Ok(Some(run))
}
