//! PLACEHOLDER
mod pool;
pub mod safety;
use crate::{budget::Budget, certify::Explanation, error::Stop};
use pomcert_check::Verdict;
use pomcert_check::refinement::{Evidence, Statement};
pub fn decide(_: &Statement, _: &Budget) -> Result<(Verdict, Evidence), Stop> {
    Err(Stop::Unknown("not supported".into()))
}
pub fn explain(_: &Statement, _: Verdict, _: &Evidence) -> Explanation {
    Explanation::default()
}
pub fn show(_: &Statement, _: &Evidence) -> String {
    String::new()
}
