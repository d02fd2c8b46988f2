//! High-level nets: deciding claims about their processes, and the token game.

mod bindings;
mod decide;
mod explain;
pub mod firing;
pub mod glue;
mod listing;
mod literals;
mod matches;
pub mod record;
mod skeleton;

use pomcert_kernel::model::Net;
use pomcert_kernel::text::{count, quote};
use pomcert_kernel::{Problem, Verdict};
use pomcert_theories::high_level::process::Tables;
use pomcert_theories::high_level::{Evidence, HighLevelNet, Statement};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::theory::{Explanation, Theory};

pub use skeleton::skeleton;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide::decide(self, budget)
    }

    fn explain(&self, verdict: Verdict, evidence: &Evidence, _: &Names) -> Explanation {
        explain::explain(self, verdict, evidence)
    }

    fn show(&self, evidence: &Evidence) -> String {
        explain::show(self, evidence)
    }
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        if problem.is_limit() {
            Self::Unknown(problem.into())
        } else {
            Self::of_model("model", problem)
        }
    }
}

/// The net that shows a process. Without a row even an invalid one is shown, which helps to mend it.
pub fn process_net(
    net: &HighLevelNet,
    name: &str,
    row: Option<usize>,
    all_rows: bool,
) -> Result<Net, Stop> {
    let mut tables = Tables::new(net, all_rows);
    let Some(number) = row else { return Ok(listing::picture(&tables, net.shape(name)?, None)) };
    let process = tables.valid(name)?;
    let row = process.rows.get(number.wrapping_sub(1)).ok_or_else(|| {
        let rows = count(process.rows.len(), "row");
        Problem::from(format!("there is no row {number}: {} has {rows}", quote(name)))
    })?;
    Ok(listing::picture(&tables, &process.shape, Some(row)))
}
