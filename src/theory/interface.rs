//! What the engine asks of a theory.

use pomcert_kernel::Verdict;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::{Names, Story};

/// What a person is told after the verdict word, and the same for programs.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub lines: Vec<String>,
    /// Further fields of the `--json` object.
    pub fields: serde_json::Map<String, serde_json::Value>,
    /// What a page can show on the models.
    pub stories: Vec<Story>,
}

impl Explanation {
    /// Says whether the run is known to be a shortest one.
    pub fn say_length(&mut self, is_shortest: bool) {
        self.fields.insert("shortest".into(), is_shortest.into());
        self.lines.push(match is_shortest {
            true => "the run is a shortest one".into(),
            false => "the run was shortened, but may not be a shortest one".into(),
        });
    }
}

/// Implemented by the statement of each theory. The evidence given to it has been verified.
pub trait Theory {
    type Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Self::Evidence), Stop>;

    /// Why the verdict is what it is.
    fn explain(&self, verdict: Verdict, evidence: &Self::Evidence, names: &Names) -> Explanation;

    /// Fields of the `--json` object that cost too much to be made for every explanation.
    fn details(&self, _: &Self::Evidence) -> serde_json::Map<String, serde_json::Value> {
        serde_json::Map::new()
    }

    /// The evidence as stable text.
    fn show(&self, evidence: &Self::Evidence) -> String;

    /// The further lines that `--explain` asks for.
    fn elaborate(&self, _: &Self::Evidence, _: &Budget) -> Result<Vec<String>, Stop> {
        Ok(Vec::new())
    }
}
