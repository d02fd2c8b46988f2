//! The words of `refines`, `equivalent` and `contained`.

use crate::statement::Statement;
use clap::{Args, ValueEnum};
use pomcert_kernel::refinement::{self, Relation, Semantics};
#[cfg(feature = "pres")]
use pomcert_theories::model::{Model, Source};
#[cfg(feature = "pres")]
use pomcert_theories::pres;

use super::{Loader, ModelFlags};
use pomcert_read::InputError;

#[derive(Args)]
pub struct Comparison {
    /// A model file, an expression, or - for standard input
    left: String,
    /// The model to compare it with
    right: String,
    /// What must be the same in a run of LEFT and the run of RIGHT that matches it
    #[arg(long, value_enum, default_value_t = SemanticsName::Refinement)]
    semantics: SemanticsName,
    /// Accept every run, finished or not: for systems that never stop
    #[arg(long)]
    prefixes: bool,
    #[command(flatten)]
    models: ModelFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum SemanticsName {
    /// The actions; RIGHT may order fewer of them
    Refinement,
    /// The actions and their order
    Pomsets,
    /// The sequence of actions; concurrency is interleaving
    Traces,
    /// The sequence of actions, and what can be refused after it; about all runs
    Failures,
    /// The same, and where silent steps can go on for ever
    FailuresDivergences,
}

impl Comparison {
    pub(super) fn pose(
        &self,
        relation: Relation,
        loader: &mut Loader,
    ) -> Result<Statement, InputError> {
        let left = loader.load("left", &self.left, &self.models)?;
        let right = loader.load("right", &self.right, &self.models)?;
        let semantics = match self.semantics {
            SemanticsName::Refinement => Semantics::Refinement,
            SemanticsName::Pomsets => Semantics::Pomsets,
            SemanticsName::Traces => Semantics::Traces,
            SemanticsName::Failures | SemanticsName::FailuresDivergences => {
                let divergences = matches!(self.semantics, SemanticsName::FailuresDivergences);
                let statement =
                    pomcert_theories::failures::Statement { left, right, relation, divergences };
                return Ok(Statement::Failures(Box::new(statement)));
            }
        };
        #[cfg(feature = "pres")]
        if relation == Relation::Equivalent && matches!(left.source, Source::Pres(_)) {
            let sources = &loader.sources;
            if self.prefixes || semantics != Semantics::Refinement {
                let message = "--semantics and --prefixes do not apply to PRES+ programs";
                return Err(sources.error("left", message));
            }
            return programs(left, Some(right), pres::Relation::Equivalent, sources);
        }
        let prefixes = self.prefixes || left.is_about_all_runs() || right.is_about_all_runs();
        let statement = refinement::Statement { left, right, prefixes, relation, semantics };
        Ok(Statement::Refinement(Box::new(statement)))
    }
}

#[cfg(feature = "pres")]
#[derive(Args)]
pub struct Programs {
    /// A .pres file: a program or a PRES+ net
    left: String,
    /// The .pres file that must be able to give each of its results
    right: String,
}

#[cfg(feature = "pres")]
impl Programs {
    pub(super) fn pose(&self, loader: &mut Loader) -> Result<Statement, InputError> {
        let left = loader.load("left", &self.left, &ModelFlags::default())?;
        let right = loader.load("right", &self.right, &ModelFlags::default())?;
        programs(left, Some(right), pres::Relation::Contained, &loader.sources)
    }
}

#[cfg(feature = "pres")]
pub(super) fn programs(
    left: Model,
    right: Option<Model>,
    relation: pres::Relation,
    sources: &super::Sources,
) -> Result<Statement, InputError> {
    let statement = pres::Statement { left, right, relation };
    statement.nets().map_err(|(role, cause)| sources.error(role, cause))?;
    Ok(Statement::Containment(Box::new(statement)))
}
