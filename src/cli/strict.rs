//! The flags that refuse a verdict which says less than it seems to.

use crate::api::words::caveats::{StrictFlags, require_allowed};

use super::{Exit, output};
use crate::api::Caveat;

#[derive(clap::Args)]
pub struct Strictness {
    #[command(flatten)]
    pub caveats: StrictFlags,
    /// Exit with 1 if a `holds` is vacuous, as when the left model cannot finish
    #[arg(long)]
    pub deny_vacuous: bool,
}

impl Strictness {
    /// Whether the exit code depends on vacuity, which is then worth a long search.
    pub fn asks_vacuity(&self) -> bool {
        self.deny_vacuous || self.caveats.strict
    }

    /// The exit code, if it is a success otherwise.
    pub fn judge(&self, is_vacuous: impl FnOnce() -> Option<bool>, caveats: &[Caveat]) -> Exit {
        let refusal = match self.deny_vacuous.then(is_vacuous) {
            Some(Some(true)) => Some("the claim is vacuous, which --deny-vacuous refuses".into()),
            Some(None) => Some("the claim may be vacuous, which --deny-vacuous refuses".into()),
            _ if !self.caveats.strict => None,
            _ => require_allowed(caveats, &self.caveats.allow).err().map(|why| why.to_string()),
        };
        refusal.map_or(Exit::Success, |refusal: String| {
            output::note(&format!("error: {refusal}"));
            Exit::Fails
        })
    }
}
