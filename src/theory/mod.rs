//! One folder for each theory: its search and its explanations, behind the trait [`Theory`].

pub mod conformance;
pub mod high_level;
mod interface;
pub mod pres;
pub mod property;
pub mod refinement;
pub mod soundness;

use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::Verdict;

pub use interface::{Explanation, Theory};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;

/// Makes a statement of any theory a [`Theory`], by passing each call to its own.
macro_rules! theories {
    ($($kind:ident),+ $(,)?) => {
        impl Theory for Statement {
            type Evidence = Evidence;

            fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
                budget.check()?;
                match self {
                    $(Self::$kind(s) => s.decide(budget).map(|(v, e)| (v, Evidence::$kind(e.into()))),)+
                }
            }

            fn explain(&self, verdict: Verdict, evidence: &Evidence, names: &Names) -> Explanation {
                match (self, evidence) {
                    $((Self::$kind(s), Evidence::$kind(e)) => s.explain(verdict, e, names),)+
                    _ => Explanation::default(),
                }
            }

            fn details(&self, evidence: &Evidence) -> serde_json::Map<String, serde_json::Value> {
                match (self, evidence) {
                    $((Self::$kind(s), Evidence::$kind(e)) => s.details(e),)+
                    _ => serde_json::Map::new(),
                }
            }

            fn show(&self, evidence: &Evidence) -> String {
                match (self, evidence) {
                    $((Self::$kind(s), Evidence::$kind(e)) => s.show(e),)+
                    _ => String::new(),
                }
            }

            fn elaborate(&self, evidence: &Evidence, budget: &Budget) -> Result<Vec<String>, Stop> {
                match (self, evidence) {
                    $((Self::$kind(s), Evidence::$kind(e)) => s.elaborate(e, budget),)+
                    _ => Ok(Vec::new()),
                }
            }
        }
    };
}

theories![Refinement, Property, Containment, Process, Soundness, Conformance, Failures];
