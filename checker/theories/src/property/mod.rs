//! Properties of one model (`spec/properties.md`).
//!
//! [`progress`] holds the rules that nets and path programs share. The others are in [`nets`],
//! [`questions`], [`separation`] and [`programs`].

mod basis;
pub mod confusion;
pub mod nets;
pub mod programs;
pub mod progress;
pub mod questions;
pub mod separation;
mod statement;
pub mod token_game;
pub mod wording;

use serde::{Deserialize, Serialize};

pub use statement::{MAX_COPIES, Property, Separability, Statement, Subject};

use pomcert_kernel::reachability::question;
use pomcert_kernel::{Rejection, Verdict, safety};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    Net(nets::Evidence),
    Separation(separation::Evidence),
    Program(programs::Evidence),
    /// About the steps of a net, which is first shown to be safe.
    Steps(safety::Evidence, programs::Evidence),
    /// A run, or linear facts.
    Reachability(question::Evidence),
}

pub fn verify(
    statement: &Statement,
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let unfit = |cause| Rejection::new("subject", cause);
    let subject = statement.subject().map_err(unfit)?;
    let property = &statement.property;
    let proved = match (&subject, evidence) {
        (Subject::Net(game), _) => {
            match (statement.question(&game.net).map_err(unfit)?, evidence) {
                (Some(question), _) => questions::verify(statement, game, &question, evidence)?,
                (None, Evidence::Net(e)) => nets::verify(game, property, e)?,
                (None, _) => return irrelevant(),
            }
        }
        (Subject::Copies(copies), Evidence::Separation(e)) => separation::verify(copies, e)?,
        (Subject::Program(paths), Evidence::Program(e)) => programs::verify(paths, property, e)?,
        (Subject::Steps(game), Evidence::Steps(safe, e)) => {
            safety::verify(&game.net, safe)?;
            programs::verify_net(game, property, e)?
        }
        _ => return irrelevant(),
    };
    require!(proved == verdict, "conclusion", "the evidence shows that the property {proved}");
    Ok(())
}

pub(crate) fn irrelevant<T>() -> Result<T, Rejection> {
    reject!("relevance", "evidence of this kind does not settle the property")
}
