//! The statement of `failures` and `failures-divergences`, and the nets that it is about
//! (`spec/failures.md`). The rules are the kernel's.
//!
//! A silent step may resolve a choice here, so an expression or a tree stands for a net without
//! those of its translation: [`positions`] and [`trees`] make it.

mod positions;
mod trees;

use std::borrow::Cow;

use pomcert_kernel::model::{Language, Net, Origin};
use pomcert_kernel::refinement::Relation;
use pomcert_kernel::refinement::failures::{self, Evidence, Observed};
use pomcert_kernel::{Problem, Rejection, Verdict};
use serde::{Deserialize, Serialize};

use crate::model::{Model, Source};

/// The formats of imports that are process trees.
const TREES: [&str; 3] = ["PTML", "tree text", "POWL JSON"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    pub left: Model,
    pub right: Model,
    pub relation: Relation,
    /// Failures-divergences, and not stable failures.
    pub divergences: bool,
}

impl Statement {
    pub fn headline(&self) -> String {
        let relation =
            if self.relation == Relation::Refines { "refines" } else { "is equivalent to" };
        let semantics = if self.divergences { "failures-divergences" } else { "failures" };
        format!("left {relation} right (semantics: {semantics}, all runs)")
    }

    pub fn observed(&self) -> Observed {
        if self.divergences { Observed::Divergences } else { Observed::Failures }
    }

    pub fn verify(&self, verdict: Verdict, evidence: &Evidence) -> Result<(), Rejection> {
        let admit = |role, model| {
            net_of(model).map_err(|cause| Rejection::new("model", cause).within(role))
        };
        let (left, right) = (admit("left", &self.left)?, admit("right", &self.right)?);
        failures::verify([&left, &right], (self.relation, self.observed()), verdict, evidence)
    }
}

/// Whether the model stands for another net here than under the other semantics.
pub fn is_rebuilt(model: &Model) -> bool {
    let keeps_markings = model.options.initial.is_none() && model.options.finals.is_empty();
    keeps_markings
        && match model.source.origin() {
            Origin::Expression(_) => true,
            Origin::Import(import) => TREES.contains(&import.format.as_str()),
            Origin::Net => false,
        }
}

/// The valid net whose states the claim is about, with the options applied.
pub fn net_of(model: &Model) -> Result<Cow<'_, Net>, Problem> {
    let net = match &model.source {
        Source::Expression(expression) if is_rebuilt(model) => positions::net_of(expression)?,
        Source::Import(tree) if is_rebuilt(model) => trees::net_of(&tree.net)?,
        _ => return model.net_of_runs(true),
    };
    Ok(Cow::Owned(model.options.net_of(&Source::Net(net))?.into_owned()))
}
