//! Ties a verified statement to the question that was asked (`spec/certificate.md`).

use std::fmt;
use std::path::Path;

use crate::claim::{self, ClaimLine, Loader, Sources};
use crate::describe::{Describe, Detail};
use crate::statement::Statement;
use pomcert_kernel::conformance::Log;
use pomcert_kernel::model::Import;
use pomcert_kernel::require;
use pomcert_kernel::text::abridge;
use pomcert_read::{About, CaveatKind, Input, InputError, Reading, Warning, stack};
use pomcert_theories::model::{Model, Source};
use pomcert_theories::property::Property;

use crate::certificate::Certificate;
use crate::files::read_certificate;
use crate::{Rejection, Verdict, Verified, caveats};

/// Why a certificate does not answer the question.
#[derive(Clone, Debug)]
pub struct Unbound(pub(crate) Cause);

#[derive(Clone, Debug)]
pub(crate) enum Cause {
    Unreadable(InputError),
    Rejected(Rejection),
}

impl Unbound {
    /// The broken rule. `None` if a file or the claim itself could not be read.
    pub fn rejection(&self) -> Option<&Rejection> {
        if let Cause::Rejected(rejection) = &self.0 { Some(rejection) } else { None }
    }
}

impl From<Rejection> for Unbound {
    fn from(rejection: Rejection) -> Self {
        Self(Cause::Rejected(rejection))
    }
}

#[doc(hidden)]
impl From<InputError> for Unbound {
    fn from(error: InputError) -> Self {
        Self(Cause::Unreadable(error))
    }
}

impl fmt::Display for Unbound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Cause::Unreadable(error) => error.fmt(f),
            Cause::Rejected(rejection) => rejection.fmt(f),
        }
    }
}

impl std::error::Error for Unbound {}

/// Reads and verifies a certificate file.
pub fn check_file(path: impl AsRef<Path>) -> Result<Verified, Unbound> {
    Ok(crate::check(&read_certificate(path.as_ref())?)?)
}

impl Verified {
    /// Requires exactly this statement, written as in a claims file: `refines a.pnet b --hide x`.
    pub fn require_claim(&mut self, claim: &str) -> Result<(), Unbound> {
        let (statement, sources) = pose(claim)?;
        Ok(self.require_posed(&statement, &sources)?)
    }

    /// Requires that the model in a role (`left`, `right`, `model` or `processes`) is this file or expression.
    /// Options and semantics are not compared.
    pub fn require_model(&mut self, role: &str, model: &str) -> Result<(), Unbound> {
        self.require_input(role, &Input::from_argument(model)?)
    }

    /// Requires this verdict.
    pub fn require_verdict(&self, expected: Verdict) -> Result<(), Rejection> {
        let verdict = self.verdict();
        require!(verdict == expected, "expect", "the verdict is {verdict}, not {expected}");
        Ok(())
    }

    /// Requires that the claim is shown not to be vacuous.
    pub fn require_not_vacuous(&self) -> Result<(), Rejection> {
        let how = if self.is_vacuous().is_some() { "is" } else { "may be" };
        require!(self.is_vacuous() == Some(false), "vacuous", "the claim holds, but {how} vacuous");
        Ok(())
    }

    /// Requires that each caveat has one of these kinds, or one that its claim accepts with `--allow`.
    pub fn require_no_caveats(&self, allowed: &[CaveatKind]) -> Result<(), Rejection> {
        self.is_vacuous();
        caveats::require_allowed(&self.caveats(), allowed)
    }

    /// Requires the statement with this SHA-256, in hexadecimal.
    pub fn require_statement_sha256(&mut self, expected: &str) -> Result<(), Rejection> {
        let digest = self.statement_sha256();
        let is_same = digest.eq_ignore_ascii_case(expected);
        require!(is_same, "binding", "the certificate is about another statement, {digest}");
        self.asked.is_fixed = true;
        Ok(())
    }

    /// Requires that the statement's log is this file, read without options.
    pub fn require_log(&self, path: impl AsRef<std::path::Path>) -> Result<(), Unbound> {
        let mut warnings = Vec::new();
        let (log, _) = pomcert_read::log::open(
            &pomcert_read::store::Disk,
            path.as_ref(),
            &Default::default(),
            &mut warnings,
        )?;
        Ok(self.require_variants(&log, warnings)?)
    }

    #[doc(hidden)]
    pub fn require_variants(&self, log: &Log, warnings: Vec<Warning>) -> Result<(), Rejection> {
        let Statement::Conformance(stored) = &self.certificate().statement else {
            return Err(Rejection::new(
                "binding",
                "the statement has no log to compare with --log",
            ));
        };
        require!(stored.log == *log, "binding", "{}", other_log(&stored.log, log));
        self.asked.of_log.get_or_init(|| warnings);
        Ok(())
    }

    /// Requires the statement of a claim, and takes the caveats of what was read for it.
    #[doc(hidden)]
    pub fn require_posed(&mut self, claimed: &Statement, read: &Sources) -> Result<(), Rejection> {
        self.require_statement(claimed)?;
        self.asked.has_words = true;
        self.asked.caveats.extend_from_slice(&read.caveats);
        self.asked.allowed.extend(&read.allowed);
        Ok(())
    }

    #[doc(hidden)]
    pub fn require_statement(&mut self, claimed: &Statement) -> Result<(), Rejection> {
        let stored = &self.certificate().statement;
        if stored != claimed {
            require!(
                *stored == without_outline(claimed),
                "binding",
                "{}",
                difference(stored, claimed)
            );
            self.require_same_verdict(claimed.clone())?;
        }
        claimed.models().into_iter().for_each(|(role, model)| self.record(role, &model.source));
        self.asked.is_fixed = true;
        Ok(())
    }

    #[doc(hidden)]
    pub fn require_input(&mut self, role: &str, input: &Input) -> Result<(), Unbound> {
        let Some((role, stored)) = self.model(role) else {
            let detail = format!("the statement has no model to compare with --{role}");
            return Err(Rejection::new("binding", detail).into());
        };
        let (read, mut warnings) = stack::with_room(|| {
            let mut warnings = Vec::new();
            let read = match self.model("model").map(|(_, net)| &net.source) {
                #[cfg(feature = "high-level")]
                Some(Source::HighLevel(net)) if role == "processes" => {
                    pomcert_read::high_level::read_processes(input, net).map(Source::HighLevel)
                }
                _ => {
                    let reading = stored.import().map(Reading::of).unwrap_or_default();
                    let about = about(&self.certificate().statement);
                    pomcert_read::source_with(input, &Reading { about, ..reading }, &mut warnings)
                }
            };
            read.map(|read| (read, warnings))
        })?;
        if let Some(claimed) = with_source(&self.certificate().statement, &read)
            && read != stored.source
            && without_outline(&claimed) == self.certificate().statement
        {
            self.require_same_verdict(claimed)?;
        } else if read != stored.source {
            let given = abridge(if input.is_inline() { input.text() } else { input.name() }, 200);
            let stored = first_line(stored);
            let detail =
                format!("--{role}: the certificate is not about {given}, but about {stored}");
            return Err(Rejection::new("binding", detail).into());
        }
        claim::drop_answered(&mut warnings, &stored.options);
        self.asked.caveats.extend(warnings.into_iter().map(|warning| warning.of(input.name())));
        self.record(role, &read);
        Ok(())
    }

    /// An earlier release stored no outline. Its verdict stands if the evidence proves it of the diagram.
    fn require_same_verdict(&self, statement: Statement) -> Result<(), Rejection> {
        let Certificate { verdict, evidence, .. } = self.certificate();
        stack::with_room(|| statement.verify(*verdict, evidence)).map_err(|cause| {
            let detail =
                format!("the verdict is about the net, and not shown of the diagram: {cause}");
            Rejection::new("binding", detail)
        })
    }

    fn model(&self, role: &str) -> Option<(&'static str, &Model)> {
        self.certificate().statement.models().into_iter().find(|(known, _)| *known == role)
    }

    /// Remembers that the model in this role is the one read.
    fn record(&mut self, role: &'static str, read: &Source) {
        let stored = self.model(role).map(|(_, model)| &model.source);
        if let (Some(Source::Import(stored)), Source::Import(read)) = (stored, read)
            && stored.sha256 != read.sha256
        {
            let sha256 = read.sha256;
            self.notes
                .push(format!("{role}: the file has another SHA-256, {sha256}, but the same net"));
        }
        self.bound.push(role);
    }
}

/// The statement of a claim, and what was read for it.
pub(crate) fn pose(line: &str) -> Result<(Statement, Sources), InputError> {
    let words = claim::split("--claim", line)?;
    let claim: ClaimLine =
        claim::parse(&words).map_err(|cause| InputError::new("--claim", cause))?;
    stack::with_room(|| {
        let mut loader = Loader::default();
        Ok((claim.pose(&mut loader)?, loader.finish()))
    })
}

/// How a diagram is read for this kind of statement.
fn about(statement: &Statement) -> About {
    match statement {
        Statement::Soundness(_) => About::Elements,
        Statement::Property(statement) if statement.property == Property::Safe => About::Flows,
        _ => About::Runs,
    }
}

/// The same claim about another source, if it is of a kind that stores an outline.
fn with_source(statement: &Statement, source: &Source) -> Option<Statement> {
    let mut changed = (about(statement) != About::Runs).then(|| statement.clone())?;
    match &mut changed {
        Statement::Soundness(statement) => statement.model.source = source.clone(),
        Statement::Property(statement) => statement.model.source = source.clone(),
        _ => return None,
    }
    Some(changed)
}

fn without_outline(statement: &Statement) -> Statement {
    let bare =
        statement.models().first().and_then(|(_, model)| model.import()).and_then(|import| {
            with_source(statement, &Source::Import(Import { outline: None, ..import.clone() }))
        });
    bare.unwrap_or_else(|| statement.clone())
}

/// The first way in which two statements differ.
fn difference(stored: &Statement, claimed: &Statement) -> String {
    let headline = stored.headline();
    if headline != claimed.headline() {
        return format!("the certificate claims that {}", abridge(&headline, 200));
    }
    if let (Statement::Conformance(stored), Statement::Conformance(claimed)) = (stored, claimed)
        && stored.log != claimed.log
    {
        return other_log(&stored.log, &claimed.log);
    }
    if let (Statement::Conformance(stored), Statement::Conformance(claimed)) = (stored, claimed)
        && stored.log_options != claimed.log_options
    {
        return "the certificate applies other options to the log".into();
    }
    for ((role, stored), (_, claimed)) in stored.models().into_iter().zip(claimed.models()) {
        if stored.source != claimed.source {
            return format!(
                "{role}: the certificate is about another model, {}",
                first_line(stored)
            );
        } else if stored != claimed {
            let bare = Model::from(stored.source.clone()).describe(Detail::Brief);
            let options = stored.describe(Detail::Brief).replacen(&bare, "", 1);
            let options = if options.is_empty() { "without options" } else { options.trim_end() };
            let options = abridge(&options.replace('\n', ", "), 200);
            return format!("{role}: the certificate is about this model {options}");
        }
    }
    "the certificate is about another statement; --full prints it".into()
}

fn other_log(stored: &Log, given: &Log) -> String {
    let [stored, given] = [stored, given].map(|log| log.describe(Detail::Brief));
    format!("the certificate is about another log, of {}; this has {}", stored.trim(), given.trim())
}

fn first_line(model: &Model) -> String {
    model.describe(Detail::Brief).lines().next().unwrap_or_default().to_owned()
}
