//! Deciding claims about COSY path programs.

mod triples;

use pomcert_kernel::Verdict::Holds;
use pomcert_theories::cosy::triples::Relations;
use pomcert_theories::cosy::{Paths, Pdt};
use pomcert_theories::property::Property;
use pomcert_theories::property::programs::Evidence;
use pomcert_theories::system::steps::Steps;

use super::progress::Problem;
use super::{Decision, attempt, completeness, steps, wrap};
use crate::search::budget::Budget;

pub fn decide(paths: &Paths, property: &Property, budget: &Budget) -> Decision<Evidence> {
    let maximal = Steps::new(paths);
    match property {
        Property::MaxConcurrent if is_clear(paths, Pdt::Pdt3) => Ok((Holds, Evidence::Automata)),
        Property::MaxConcurrent => {
            let without_triples = || {
                let (verdict, evidence) = triples::decide(paths, Pdt::Pdt2, budget)?;
                Ok((verdict == Holds).then_some(evidence))
            };
            completeness::decide(&maximal, without_triples, budget)
        }
        Property::Pdt(test) => triples::decide(paths, *test, budget),
        Property::DeadlockFree | Property::Adequate => {
            // Independent choices multiply the maximal steps, which can then be too many.
            if is_clear(paths, Pdt::Pdt3)
                && let Some(decided) = attempt(steps::decide(&maximal, property, budget))?
            {
                return Ok(decided);
            }
            budget.check()?;
            let problem = Problem { system: paths, space: paths, may_grow: false, budget };
            wrap(problem.decide(property), Evidence::Progress)
        }
        _ => steps::decide(&maximal, property, budget),
    }
}

/// Whether a static test finds no triple.
fn is_clear(paths: &Paths, test: Pdt) -> bool {
    Relations::new(paths, test).is_clear()
}
