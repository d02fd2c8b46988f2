//! Why a certificate is refused.

use std::fmt;

/// Each rule has a paragraph of its name in `spec/`. One that code acts on has a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule(pub &'static str);

impl Rule {
    /// The evidence may be right, but it is too large to check.
    pub const LIMIT: Self = Self("limit");
    /// A count is too small to stand for "this many or more".
    pub const CAP: Self = Self("cap");
}

impl From<&'static str> for Rule {
    fn from(name: &'static str) -> Self {
        Self(name)
    }
}

/// A broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) rule: Rule,
    pub(crate) detail: String,
}

impl Rejection {
    #[doc(hidden)]
    pub fn new(rule: impl Into<Rule>, detail: impl Into<String>) -> Self {
        Self { rule: rule.into(), detail: detail.into() }
    }

    /// Says where in the evidence the rule was broken.
    #[doc(hidden)]
    pub fn within(self, place: impl fmt::Display) -> Self {
        Self { rule: self.rule, detail: format!("{place}: {}", self.detail) }
    }

    /// The name of the rule, such as `digest` or `focus-closed`.
    pub fn rule(&self) -> &'static str {
        self.rule.0
    }

    #[doc(hidden)]
    pub fn breaks(&self, rule: Rule) -> bool {
        self.rule == rule
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", crate::text::printable(&self.detail), self.rule.0)
    }
}

impl std::error::Error for Rejection {}

/// Returns a [`Rejection`] under the named rule.
#[macro_export]
macro_rules! reject {
    ($rule:expr, $($detail:tt)+) => {
        return Err($crate::Rejection::new($rule, format!($($detail)+)))
    };
}

/// Rejects under the named rule unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $rule:expr, $($detail:tt)+) => {
        if !$condition {
            $crate::reject!($rule, $($detail)+);
        }
    };
}

/// Follows an index that the certificate supplies.
pub fn at<'a, T>(items: &'a [T], index: u32, what: &str) -> Result<&'a T, Rejection> {
    match items.get(index as usize) {
        Some(item) => Ok(item),
        None => reject!("index", "there is no {what} {index}"),
    }
}
