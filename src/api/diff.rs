//! What an edit did to a model's behaviour.

use std::fmt;
use std::path::{Path, PathBuf};

use pomcert_check::caveats;
use pomcert_check::cli::json_line;
use pomcert_kernel::Problem;
use pomcert_read::stack::with_room;
use serde_json::{Value, json};

use super::{Caveat, Error, Limits, Model};
use crate::diff::{Comparison, text};
use crate::error::Stop;
use crate::files;
use crate::render::picture::report::changes;
use crate::search::budget::Budget;

/// The changes of behaviour between two models. It displays as `pomcert diff` prints it.
///
/// ```
/// use pomcert::{Diff, Limits, Model};
///
/// let diff = Diff::new(&Model::parse("pay; ship")?, &Model::parse("pay || ship")?, &Limits::default())?;
/// assert_eq!(diff.is_same(), Some(false));
/// assert_eq!(diff.changes()[0].kind, "order-lost");
/// # Ok::<(), pomcert::Error>(())
/// ```
pub struct Diff {
    /// Or why it is unknown.
    found: Result<Comparison, Problem>,
    pub(crate) inputs: Vec<PathBuf>,
}

/// One change of a [`Diff`].
#[derive(Clone, Debug, serde::Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// Such as `added`, `order-lost` or `deadlock`.
    pub kind: String,
    /// A sentence for people. The wording may change.
    pub text: String,
    /// The ids of the edited elements that are nearest to it.
    pub elements: Vec<String>,
}

impl Diff {
    /// Compares the models. If both are diagrams, their events and conditions count as actions.
    pub fn new(old: &Model, new: &Model, limits: &Limits) -> Result<Self, Error> {
        Self::within(old, new, &limits.budget())
    }

    pub(crate) fn within(old: &Model, new: &Model, budget: &Budget) -> Result<Self, Error> {
        let found = match with_room(|| Comparison::of(&old.loaded, &new.loaded, budget)) {
            Err(Stop::Unknown(reason)) => Err(reason.into()),
            found => Ok(found?),
        };
        Ok(Self { found, inputs: [&old.sources.files[..], &new.sources.files].concat() })
    }

    #[cfg(feature = "cli")]
    pub(crate) fn unknown(reason: &str) -> Self {
        Self { found: Err(reason.into()), inputs: Vec::new() }
    }

    /// Whether the behaviour is proved to be the same. `None` is unknown: a limit was reached.
    pub fn is_same(&self) -> Option<bool> {
        self.found.as_ref().ok().map(|found| found.changes.is_empty())
    }

    /// Each rests on checked certificates.
    pub fn changes(&self) -> Vec<Change> {
        serde_json::from_value(self.object()["changes"].take()).unwrap_or_default()
    }

    /// What makes the result say less than it seems to.
    pub fn caveats(&self) -> Vec<Caveat> {
        caveats::among(self.found.iter().flat_map(|found| found.caveats.clone()), &[])
    }

    /// The object that `pomcert diff --json` prints, on one line.
    pub fn json(&self) -> String {
        json_line(&self.object())
    }

    /// For a pull request.
    pub fn markdown(&self) -> String {
        let list = self.found.as_ref().map(Comparison::markdown).unwrap_or_default();
        let caveats = caveats::lines(&self.caveats())
            .into_iter()
            .map(|line| format!("\n> {}\n", text::markdown(&line)));
        format!(
            "**{}**: {}\n\n{list}{}",
            self.word(),
            text::markdown(&self.summary()),
            String::from_iter(caveats)
        )
    }

    /// A page with both models, on which each change is marked.
    pub fn report(&self) -> String {
        let Ok(found) = &self.found else { return crate::render::picture::report::withdrawn() };
        let models = found.sides.each_ref().map(|side| &side.loaded);
        with_room(|| {
            changes::page(self.word(), &self.summary(), &self.caveats(), models, |element| {
                found.stories(element)
            })
        })
    }

    /// Writes the certificates into a folder: those about the whole models, and `change-N-K.cert`.
    pub fn save_certificates(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let (Ok(found), folder) = (&self.found, folder.as_ref()) else { return Ok(()) };
        files::make_folder(folder)?;
        let whole = found.proofs.iter().map(|(name, proof)| (name.to_string(), proof));
        let each = found.changes.iter().zip(1..).flat_map(|(change, n)| {
            change.proofs.iter().zip(1..).map(move |(proof, k)| (format!("change-{n}-{k}"), proof))
        });
        for (name, proof) in whole.chain(each) {
            files::write_output(&folder.join(format!("{name}.cert")), &proof.bytes, &self.inputs)?;
        }
        Ok(())
    }

    /// Of the claim that the behaviour is the same.
    fn word(&self) -> &'static str {
        self.is_same().map_or("unknown", |is_same| if is_same { "holds" } else { "fails" })
    }

    fn summary(&self) -> String {
        self.found.as_ref().map_or_else(Problem::to_string, Comparison::summary)
    }

    pub(crate) fn object(&self) -> Value {
        let found = self.found.as_ref().ok();
        json!({
            "verdict": self.word(),
            "summary": self.summary(),
            "allows": found.and_then(Comparison::allows),
            "changes": found.map(Comparison::json).unwrap_or_default(),
            "caveats": caveats::json(&self.caveats()),
        })
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.found.as_ref().map(Comparison::lines).unwrap_or_default();
        write!(f, "{}\n{}{}\n{lines}", self.word(), caveats::text(&self.caveats()), self.summary())
    }
}

impl fmt::Debug for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
