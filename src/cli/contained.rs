//! PLACEHOLDER
use super::{Exit, decide::Deciding, models::Loader};
use crate::error::Stop;
use pomcert_check::claim::Statement;
#[derive(clap::Args)]
pub struct Arguments {}
impl Arguments {
    pub fn pose(&self, _: &mut Loader) -> Result<Statement, Stop> {
        Err(Stop::Unknown("not supported".into()))
    }
}
pub fn run(command: Deciding<Arguments>) -> Result<Exit, Stop> {
    command.flags.decide(|loader| command.claim.pose(loader))
}
pub fn pose_equivalence(
    _: pomcert_check::model::Model,
    _: pomcert_check::model::Model,
) -> Result<Statement, Stop> {
    Err(Stop::Unknown("not supported".into()))
}
