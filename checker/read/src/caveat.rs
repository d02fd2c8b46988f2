//! What a reader tells its user: warnings, of which some are caveats (`spec/caveats.md`).

use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use pomcert_kernel::Problem;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident = $name:literal,)+) => {
        /// A way in which a verdict can say less than it seems to.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum CaveatKind {
            $($(#[$doc])* $kind,)+
        }

        impl CaveatKind {
            /// In the order in which caveats are listed.
            pub const ALL: &[Self] = &[$(Self::$kind),+];

            /// As `--allow` takes it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)+
                }
            }
        }
    };
}

kinds! {
    /// The claim holds only because there is nothing for it to be about.
    Vacuous = "vacuous",
    /// No complete run was found, and none was ruled out.
    PerhapsVacuous = "perhaps-vacuous",
    /// The checker was given models, but not the question about them.
    UnboundQuestion = "unbound-question",
    /// The checker did not compare an imported net with its file.
    UncheckedImport = "unchecked-import",
    /// A bundle leaves out the log of a claim.
    OmittedLog = "omitted-log",
    /// A diff could not compare the deadlocks of its models.
    UncomparedFaults = "uncompared-faults",
    /// An option names a label or a process that is not there.
    UnmatchedOption = "unmatched-option",
    /// The net departs from its diagram.
    Approximation = "approximation",
    /// A flow or another part of the file is left out of the net.
    DroppedFlow = "dropped-flow",
    /// Two tokens reach one task or end event.
    TwoTokens = "two-tokens",
    /// Engines or tools run a construct in different ways.
    EnginesDisagree = "engines-disagree",
    /// A vendor's attribute or a computed value changes control flow, and is not modelled.
    VendorAttribute = "vendor-attribute",
    /// A condition or data guard is not evaluated.
    IgnoredCondition = "ignored-condition",
    /// A timer, delay or priority is not modelled.
    IgnoredTimer = "ignored-timer",
    /// No action shows that a catching event occurs.
    UnobservedEvent = "unobserved-event",
    /// A log has no column of times, or one that is not used.
    TimeColumn = "time-column",
    /// Events were ordered, kept or dropped by a guess.
    GuessedOrder = "guessed-order",
    /// A declaration of the file is not checked.
    SkippedDeclaration = "skipped-declaration",
    /// The input leaves something open that changes the runs, and the reader chose.
    GuessedMeaning = "guessed-meaning",
}

impl CaveatKind {
    /// A warning that is a caveat of this kind.
    #[doc(hidden)]
    pub fn warning(self, text: impl Into<String>) -> Warning {
        Warning { kind: Some(self), text: text.into() }
    }
}

impl fmt::Display for CaveatKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for CaveatKind {
    type Err = Problem;

    fn from_str(name: &str) -> Result<Self, Problem> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
            format!("the kinds of caveat are {}", names.join(", ")).into()
        })
    }
}

/// One line that the user should know about a reading.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    /// Set if it makes a verdict say less than it seems to.
    pub kind: Option<CaveatKind>,
    pub text: String,
}

impl Warning {
    /// The same, after the name of its file.
    pub fn of(self, name: &str) -> Self {
        Self { text: format!("{name}: {}", self.text), ..self }
    }
}

impl From<String> for Warning {
    fn from(text: String) -> Self {
        Self { kind: None, text }
    }
}

impl From<&str> for Warning {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Deref for Warning {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
