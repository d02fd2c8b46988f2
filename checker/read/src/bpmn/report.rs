//! What the user is told about a reading: warnings, approximations and reasons to refuse.

use std::collections::{BTreeSet, HashSet};

use super::diagram::Element;
use super::name::describe;
use crate::{CaveatKind, Input, InputError, Position, Warning, xml};

/// How many reasons a refusal spells out.
const MAX_REASONS: usize = 20;

pub(super) struct Report<'r> {
    input: &'r Input,
    pub approximate: bool,
    pub approximations: BTreeSet<String>,
    pub warnings: Vec<Warning>,
    warned: HashSet<Warning>,
    /// Each with its offset in the file.
    reasons: BTreeSet<(usize, String)>,
}

/// The reading cannot go on. The report has the reason.
pub(super) struct Refused;

impl<'r> Report<'r> {
    pub fn new(input: &'r Input, approximate: bool) -> Self {
        let (approximations, reasons) = Default::default();
        let (warnings, warned) = Default::default();
        Self { input, approximate, approximations, warnings, warned, reasons }
    }

    /// An empty report on the same reading, for a translation that is only looked at.
    pub fn aside(&self) -> Self {
        Self::new(self.input, self.approximate)
    }

    pub fn warn(&mut self, element: Element, text: &str) {
        self.add(format!("{} {text}", describe(element)).into());
    }

    /// Warns of what makes a verdict say less than it seems to.
    pub fn caveat(&mut self, kind: CaveatKind, element: Element, text: &str) {
        self.add(kind.warning(format!("{} {text}", describe(element))));
    }

    fn add(&mut self, warning: Warning) {
        if self.warned.insert(warning.clone()) {
            self.warnings.push(warning);
        }
    }

    /// Adds a reason to refuse the file. The caller may go on, to find the others.
    pub fn refuse(&mut self, element: Element, cause: &str) -> Refused {
        let offset = xml::offset(self.input, element);
        self.reasons.insert((offset, format!("{} {cause}", describe(element))));
        Refused
    }

    /// Whether the user has asked for the substitute, which is then recorded. Certificates store
    /// these words, so they must not change.
    pub fn approximates(&mut self, element: Element, cause: &str, instead: &str) -> bool {
        if self.approximate {
            self.approximations.insert(format!("{} {cause}; {instead}", describe(element)));
        }
        self.approximate
    }

    /// Refuses an element that has no exact net, unless the user accepts the substitute.
    pub fn concede(&mut self, element: Element, cause: &str, instead: &str) {
        if !self.approximates(element, cause, instead) {
            self.refuse(element, &format!("{cause}; with --approximate, {instead}"));
        }
    }

    pub fn is_refused(&self) -> bool {
        !self.reasons.is_empty()
    }

    /// All reasons in the order of the file, at the place of the first.
    pub fn refusal(&self) -> InputError {
        let mut reasons = self.reasons.iter();
        let (offset, mut message) = reasons.next().cloned().unwrap_or_default();
        for (offset, reason) in reasons.by_ref().take(MAX_REASONS - 1) {
            let Position { line, column, .. } = Position::of(self.input.text(), *offset);
            message += &format!(". Also, at {line}:{column}, {reason}");
        }
        if reasons.len() > 0 {
            message += &format!(". And {} more", reasons.len());
        }
        self.input.error_at(offset, message)
    }
}
