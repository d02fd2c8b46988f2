//! Whether a claim holds only because there is nothing for it to be about (`spec/vacuity.md`).
//!
//! A claim about runs is not vacuous once a complete run has been fired. A certificate carries that
//! [`run`]; for one that does not, there is a bounded [`search`].

pub mod search;

use std::sync::OnceLock;

use pomcert_kernel::Verdict;
use pomcert_read::stack::with_room;
#[cfg(feature = "high-level")]
use pomcert_theories::high_level;

pub use crate::complete_run::CompleteRun;

use crate::certificate::Certificate;
#[cfg(feature = "high-level")]
use crate::statement::Evidence;
use crate::statement::Statement;
use search::{Completion, Effort};

/// What has been found out about the vacuity of one valid certificate. `None` is "cannot tell".
#[derive(Clone, Debug, Default)]
pub struct Vacuity {
    glanced: OnceLock<Option<bool>>,
    asked: OnceLock<Option<bool>>,
}

impl Vacuity {
    /// What [`Certificate::add_run`] has returned.
    pub fn glanced(is_vacuous: Option<bool>) -> Self {
        Self { glanced: is_vacuous.into(), ..Self::default() }
    }

    /// With the full effort.
    pub fn ask(&self, certificate: &Certificate) -> Option<bool> {
        let known = self.glanced.get().copied().flatten();
        *self.asked.get_or_init(|| known.or_else(|| with_room(|| certificate.is_vacuous())))
    }

    /// At a glance, unless it has been asked.
    pub fn known(&self, certificate: &Certificate) -> Option<bool> {
        let glance = || match certificate.run {
            Some(_) => Some(false),
            None => with_room(|| certificate.vacuity(Effort::Glance)),
        };
        *self.asked.get().unwrap_or_else(|| self.glanced.get_or_init(glance))
    }
}

impl Certificate {
    /// `None` if that is too costly to tell. The certificate must be valid.
    pub fn is_vacuous(&self) -> Option<bool> {
        self.vacuity(Effort::Full)
    }

    /// The same, with a bound on the search.
    pub fn vacuity(&self, effort: Effort) -> Option<bool> {
        if self.verdict == Verdict::Fails || self.run.is_some() {
            return Some(false);
        } else if let Some(completion) = self.complete_run(effort) {
            return completion.exists().map(|exists| !exists);
        }
        match (&self.statement, &self.evidence) {
            (Statement::Conformance(s), _) => {
                Some(s.question().ok()?.traces.iter().all(|trace| trace.events.is_empty()))
            }
            (Statement::Property(s), _) => Some(s.is_undivided()),
            #[cfg(feature = "high-level")]
            (Statement::Process(s), Evidence::Process(e)) => has_no_row(s, e),
            _ => Some(false),
        }
    }

    /// Looks for a complete run and stores it. Returns whether the claim is vacuous.
    pub fn add_run(&mut self) -> Option<bool> {
        let Some(completion) = self.complete_run(Effort::Glance) else {
            return self.vacuity(Effort::Glance);
        };
        let is_vacuous = completion.exists().map(|exists| !exists);
        if let Completion::Run(run) = completion {
            self.run = Some(run);
        }
        is_vacuous
    }
}

#[cfg(feature = "high-level")]
fn has_no_row(statement: &high_level::Statement, evidence: &high_level::Evidence) -> Option<bool> {
    use high_level::process::{Question, Seam, Tables};
    let net = statement.net().ok()?;
    let mut tables = Tables::new(&net, statement.all_rows);
    Some(match (&statement.question, evidence) {
        (_, high_level::Evidence::Partners(partners, _)) => partners[0].is_empty(),
        (Question::Valid(name) | Question::Equivalent(name, _), _) => {
            tables.process(name).ok()?.rows.is_empty()
        }
        (Question::Composable(gluing), _) => {
            let [first, second] = &tables.operands(&gluing.first, &gluing.second).ok()?;
            let seam = Seam::named(gluing, [&first.shape, &second.shape]).ok()?;
            tables.compose([first, second], &seam).ok()?.rows.is_empty()
        }
        (Question::Independent(_), _) => return None,
    })
}
