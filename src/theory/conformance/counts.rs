//! How much of a log fits, and each misfit, for programs.

use pomcert_kernel::conformance::{Evidence, Question};
use serde::{Deserialize, Serialize};

use super::deviations::Departure;
use super::outlook::Outlook;

/// How much of a log fits a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conformance {
    /// In the log.
    pub cases: u64,
    /// The distinct sequences of events, after hiding and renaming.
    pub variants: usize,
    /// The cases that are traces of the model.
    pub fitting_cases: u64,
    /// Their variants.
    pub fitting_variants: usize,
    /// The variants that do not fit, the most frequent first.
    pub misfits: Vec<Misfit>,
}

/// A variant that the model cannot follow to its end.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Misfit {
    /// How many cases have this variant.
    pub cases: u64,
    /// Their labels.
    pub events: Vec<String>,
    /// The first event that the model cannot do, counted from 0. `None` if it does them all but
    /// cannot finish.
    pub stuck_at_event: Option<usize>,
    /// What the model can do there.
    pub expected: Vec<String>,
    /// Whether the model can finish there.
    pub can_finish: bool,
}

impl Conformance {
    /// The certificate must be valid.
    pub(crate) fn of(question: &Question, evidence: &Evidence) -> Self {
        let (fitting_cases, fitting_variants) = evidence.fitting(question);
        let labels = |numbers: &[u32]| -> Vec<String> {
            numbers.iter().map(|&label| question.labels[label as usize].clone()).collect()
        };
        let mut outlook = Outlook::new(question, evidence.cap);
        let misfit = |departure @ Departure { trace, done, .. }| {
            let next = outlook.as_mut().ok().and_then(|o| o.after(departure.followed()).ok());
            let (expected, can_finish) = next.unwrap_or_default();
            Misfit {
                cases: trace.cases,
                events: labels(&trace.events),
                stuck_at_event: (done < trace.events.len()).then_some(done),
                expected: labels(&expected),
                can_finish,
            }
        };
        let mut misfits: Vec<_> =
            Departure::all(question, evidence).into_iter().map(misfit).collect();
        misfits.sort_by_key(|misfit| (std::cmp::Reverse(misfit.cases), misfit.events.len()));
        let cases = question.traces.iter().map(|trace| trace.cases).sum();
        Self { cases, variants: question.traces.len(), fitting_cases, fitting_variants, misfits }
    }
}
