//! A model: its source in some language, and the net that it means.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{Expression, Net, Observed, Options, Outline};
use crate::Problem;
use crate::digest::Digest;

/// A model as it was read, and what the user asked to change about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model<S> {
    pub source: S,
    #[serde(default, skip_serializing_if = "Options::is_empty")]
    pub options: Options,
}

/// What the rules ask of a model's source. `pomcert-theories` lists the languages.
pub trait Language {
    fn origin(&self) -> Origin<'_>;
    /// The net that the source means, before it is validated and before any option.
    fn plain_net(&self) -> Result<Cow<'_, Net>, Problem>;
}

#[derive(Clone, Copy, Debug)]
pub enum Origin<'a> {
    Expression(&'a Expression),
    Import(&'a Import),
    /// Each transition is the user's own.
    Net,
}

/// The formats whose models are about all their runs.
pub const ALDEBARAN: &str = "Aldebaran";
pub const FSP: &str = "FSP";

/// The net of a file that the statement does not hold. Only binding to the file vouches for it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Import {
    pub net: Net,
    /// For FSP: each place that stands for ERROR, and what is at fault. A final marking is END.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub errors: Option<Vec<(u32, String)>>,
    pub format: String,
    /// For Aldebaran: the file's `i` is an action, and not silent.
    #[serde(default, rename = "keep-i", skip_serializing_if = "std::ops::Not::not")]
    pub keep_i: bool,
    /// Of the file's bytes: a record, and no part of the meaning.
    pub sha256: Digest,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guesses: Option<Guesses>,
    /// In rising order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub observe: Vec<Observed>,
    /// Only in the claims that are about more than the runs of a diagram.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outline: Option<Box<Outline>>,
    /// The one process of the file that was read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// Where the net departs from the source, with the user's consent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub approximations: Vec<String>,
}

/// The net cannot count the tokens of its diagram, and guesses when they have all ended. After a
/// wrong guess no run becomes complete.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Guesses {
    /// The activities after which a wrong guess lets actions occur too early.
    pub early: Vec<String>,
    /// The elements that are meant to have any number of instances.
    pub repeats: Vec<String>,
}

impl Import {
    pub fn new(net: Net, format: &str, sha256: Digest) -> Self {
        let (errors, keep_i, guesses, observe, outline, process, approximations) =
            Default::default();
        Self {
            net,
            errors,
            format: format.into(),
            keep_i,
            sha256,
            guesses,
            observe,
            outline,
            process,
            approximations,
        }
    }
}

impl PartialEq for Import {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            net,
            errors,
            format,
            keep_i,
            sha256: _,
            guesses,
            observe,
            outline,
            process,
            approximations,
        } = self;
        (net, format, approximations) == (&other.net, &other.format, &other.approximations)
            && (guesses, process) == (&other.guesses, &other.process)
            && (errors, keep_i) == (&other.errors, &other.keep_i)
            && (observe, outline) == (&other.observe, &other.outline)
    }
}

impl<S: Language> From<S> for Model<S> {
    fn from(source: S) -> Self {
        Self { source, options: Options::default() }
    }
}

impl<S: Language> Model<S> {
    /// The well-formed place/transition net that the model means, with the options applied.
    pub fn net(&self) -> Result<Net, Problem> {
        self.borrowed_net().map(Cow::into_owned)
    }

    /// The same, without a copy where that is the stored net.
    pub fn borrowed_net(&self) -> Result<Cow<'_, Net>, Problem> {
        self.options.net_of(&self.source)
    }

    /// The net, if its complete runs, or with `prefixes` all its runs, are those of the source.
    pub fn net_of_runs(&self, prefixes: bool) -> Result<Cow<'_, Net>, Problem> {
        match self.guesses().and_then(|guesses| guesses.early.first()) {
            Some(element) if prefixes => Err(format!(
                "{element} may have any number of tokens: only the complete runs of this diagram \
                 are exact, so --prefixes needs --approximate"
            )
            .into()),
            _ => self.borrowed_net(),
        }
    }

    pub fn import(&self) -> Option<&Import> {
        if let Origin::Import(import) = self.source.origin() { Some(import) } else { None }
    }

    pub fn guesses(&self) -> Option<&Guesses> {
        self.import()?.guesses.as_ref()
    }

    pub fn outline(&self) -> Option<&Outline> {
        self.import()?.outline.as_deref()
    }

    pub fn errors(&self) -> Option<&[(u32, String)]> {
        self.import()?.errors.as_deref()
    }

    /// Whether a claim about it is posed with `prefixes`, even if the user does not ask for that.
    pub fn is_about_all_runs(&self) -> bool {
        matches!(self.source.origin(), Origin::Import(i) if [ALDEBARAN, FSP].contains(&&*i.format))
    }

    /// Whether the net is safe whatever the evidence says.
    pub fn is_safe_by_construction(&self) -> bool {
        matches!(self.source.origin(), Origin::Expression(_)) && self.options.initial.is_none()
    }
}
