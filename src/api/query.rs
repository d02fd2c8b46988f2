//! Stating a claim and deciding it.

use std::path::Path;
use std::time::Duration;

use pomcert_check::claim::{self, ClaimLine, Loader, Sources};
use pomcert_check::statement::{Evidence, Statement};
use pomcert_check::{CaveatKind, Rejection, Verified, caveats};
use pomcert_kernel::conformance;
use pomcert_kernel::refinement::{self as stored, Relation, Semantics};
use pomcert_read::stack::with_room;
#[cfg(feature = "cli")]
use pomcert_read::store::Files;
use pomcert_theories::model::Source;
use pomcert_theories::{failures, pres};

use super::{Cancel, Error, Limits, Log, Model, Outcome};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::portfolio::Selection;
use crate::story::Names;
use crate::theory::Theory;
use crate::theory::property;
use crate::theory::refinement::{self, Techniques};
use crate::{certify, hints};

/// A claim, ready to be decided.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    statement: Statement,
    sources: Sources,
    limits: Limits,
    techniques: Techniques,
    selection: Selection,
    check: bool,
    elaborate: bool,
    /// An option was set that this kind of claim lacks.
    misplaced: Option<&'static str>,
}

impl Query {
    /// Every accepted run of `left` is matched by one of `right`.
    pub fn refines(left: &Model, right: &Model) -> Self {
        Self::refinement(Relation::Refines, left, right)
    }

    /// Each model refines the other, or each PRES+ program is contained in the other.
    pub fn equivalent(left: &Model, right: &Model) -> Self {
        match left.loaded.model.source {
            Source::Pres(_) => Self::containment(pres::Relation::Equivalent, left, right),
            _ => Self::refinement(Relation::Equivalent, left, right),
        }
    }

    /// Every result of the PRES+ program `left` is a result of `right`.
    pub fn contained(left: &Model, right: &Model) -> Self {
        Self::containment(pres::Relation::Contained, left, right)
    }

    /// The model has a property, named as for `pomcert prove`.
    pub fn prove(property: &str, model: &Model) -> Result<Self, Error> {
        Self::from_words(["prove", property, "model"], &[("model", model)])
    }

    /// Every case of the log is a trace of the model. The model's hidden and renamed labels are
    /// hidden and renamed in the log too.
    pub fn conforms(log: &Log, model: &Model) -> Self {
        let mut sources = log.sources.clone();
        sources.origins.push(("model", model.loaded.origin.clone()));
        sources.absorb(model.sources.clone());
        let (log, model) = (log.log.as_ref().clone(), model.loaded.model.clone());
        let (has_options, prefixes) = (!model.options.is_empty(), model.is_about_all_runs());
        let statement = conformance::Statement { log, model, prefixes, log_options: None };
        let statement = Statement::Conformance(statement.into());
        if has_options {
            // What matched nothing in the model may match in the log.
            sources.caveats.retain(|caveat| caveat.kind != Some(CaveatKind::UnmatchedOption));
            sources.heed(|all| all.extend(with_room(|| caveats::of_options(&statement))));
        }
        Self::new(statement, sources)
    }

    /// Any claim, written as in a claims file. A name of `models` stands for that model; other
    /// models are files or expressions.
    ///
    /// ```
    /// use pomcert::{Model, Query, Verdict};
    ///
    /// let shop = Model::parse("order; log; pay")?;
    /// let query = Query::parse("refines shop 'order; pay' --hide log", &[("shop", &shop)])?;
    /// assert_eq!(query.decide()?.verdict(), Some(Verdict::Holds));
    /// # Ok::<(), pomcert::Error>(())
    /// ```
    pub fn parse(claim: &str, models: &[(&str, &Model)]) -> Result<Self, Error> {
        Self::from_words(claim::split("claim", claim)?, models)
    }

    /// The same, with the words already apart, so that none needs quotes.
    pub fn from_words(
        words: impl IntoIterator<Item = impl Into<String>>,
        models: &[(&str, &Model)],
    ) -> Result<Self, Error> {
        let claim = parse_words(words)?;
        with_room(|| {
            let mut loader = loader_of(models);
            Ok(Self::new(claim.pose(&mut loader)?, loader.finish()))
        })
    }

    /// The flags that a claim of this command takes, without their dashes.
    #[doc(hidden)]
    pub fn flags(command: &str) -> Vec<String> {
        claim::flags(command)
    }

    /// The same, where `log` stands for the first argument of `conforms`.
    pub fn from_words_with_log(
        words: impl IntoIterator<Item = impl Into<String>>,
        models: &[(&str, &Model)],
        log: &Log,
    ) -> Result<Self, Error> {
        let claim = parse_words(words)?;
        with_room(|| {
            let mut loader = loader_of(models);
            loader.given_log = Some(log.log.as_ref().clone());
            loader.sources.origins.clone_from(&log.sources.origins);
            loader.sources.absorb(log.sources.clone());
            Ok(Self::new(claim.pose(&mut loader)?, loader.finish()))
        })
    }

    /// For `refines` and `equivalent`. The default is [`Semantics::Refinement`].
    pub fn semantics(mut self, semantics: Semantics) -> Self {
        if let Statement::Failures(statement) = self.statement {
            let failures::Statement { left, right, relation, .. } = *statement;
            let prefixes = left.is_about_all_runs() || right.is_about_all_runs();
            let statement = stored::Statement { left, right, prefixes, relation, semantics };
            self.statement = Statement::Refinement(statement.into());
        }
        match &mut self.statement {
            Statement::Refinement(statement) => statement.semantics = semantics,
            _ => self.misplaced = Some("semantics"),
        }
        self
    }

    /// For `refines` and `equivalent`: CSP's stable failures, in place of a [`Semantics`]. After
    /// each sequence of actions, `left` refuses no more than `right` can. All runs count.
    pub fn failures(self) -> Self {
        self.with_refusals(false)
    }

    /// The same, and `left` can go on silently for ever only where `right` can.
    pub fn failures_divergences(self) -> Self {
        self.with_refusals(true)
    }

    fn with_refusals(mut self, divergences: bool) -> Self {
        let (left, right, relation) = match self.statement {
            Statement::Refinement(claim) => (claim.left, claim.right, claim.relation),
            Statement::Failures(claim) => (claim.left, claim.right, claim.relation),
            _ => return Self { misplaced: Some("semantics"), ..self },
        };
        self.statement =
            Statement::Failures(failures::Statement { left, right, relation, divergences }.into());
        self
    }

    /// For `refines`, `equivalent` and `conforms`: whether every run is accepted, finished or not.
    /// With an FSP or Aldebaran model it always is.
    pub fn prefixes(mut self, prefixes: bool) -> Self {
        let prefixes =
            prefixes || self.statement.models().iter().any(|(_, model)| model.is_about_all_runs());
        match &mut self.statement {
            Statement::Refinement(statement) => statement.prefixes = prefixes,
            Statement::Conformance(statement) => statement.prefixes = prefixes,
            Statement::Failures(_) => {}
            _ => self.misplaced = Some("prefixes"),
        }
        self
    }

    /// The search gives up after this time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { limits: self.limits.timeout(timeout), ..self }
    }

    /// The search gives up when the process holds more than this many bytes.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { limits: self.limits.max_memory(bytes), ..self }
    }

    /// The search gives up when this handle is cancelled.
    pub fn cancel_by(self, cancel: &Cancel) -> Self {
        Self { limits: self.limits.cancel_by(cancel), ..self }
    }

    /// Whether the certificate passes through the checker before it is returned. By default it does.
    pub fn check(self, check: bool) -> Self {
        Self { check, ..self }
    }

    /// Whether the explanation also has what `--explain` prints.
    pub fn explain(self, elaborate: bool) -> Self {
        Self { elaborate, ..self }
    }

    /// For tests: switches the search's short cuts on and off.
    #[doc(hidden)]
    pub fn techniques(self, embed: bool, retire: bool, narrow: bool) -> Self {
        Self { techniques: Techniques { embed, retire, narrow, words: retire }, ..self }
    }

    /// For tests: decides by the named method alone, or answers `unknown`.
    #[doc(hidden)]
    pub fn by_method(self, method: &str) -> Self {
        Self { selection: Selection { only: Some(method.into()), ..self.selection }, ..self }
    }

    /// For tests and measurements: switches the named method off.
    #[doc(hidden)]
    pub fn without_method(mut self, method: &str) -> Self {
        self.selection.without.push(method.into());
        self
    }

    /// What was assumed or ignored while reading the models.
    pub fn warnings(&self) -> &[String] {
        &self.sources.warnings
    }

    /// Requires that a verified certificate is about exactly this claim. Nothing is searched.
    pub fn bind(&self, certificate: &mut Verified) -> Result<(), Rejection> {
        if let Some(option) = self.misplaced {
            return Err(Rejection::new("binding", format!("{option} does not apply to the claim")));
        }
        certificate.require_posed(&self.statement, &self.sources)
    }

    /// Decides the claim.
    pub fn decide(self) -> Result<Outcome, Error> {
        let budget = self.limits.budget();
        match self.statement {
            // This search needs no large stack, and many of its claims take less time than a thread.
            Statement::Refinement(_) => self.decide_within(&budget),
            _ => with_room(|| self.clone().decide_within(&budget)),
        }
    }

    /// The texts of those warnings that are caveats.
    #[cfg(feature = "cli")]
    pub(crate) fn caveat_texts(&self) -> impl Iterator<Item = &str> {
        self.sources.caveats.iter().map(|caveat| caveat.text.as_str())
    }

    /// The files that the claim has read.
    #[cfg(feature = "cli")]
    pub(crate) fn inputs(&self) -> &[std::path::PathBuf] {
        &self.sources.files
    }

    /// With its files from this store.
    #[cfg(feature = "cli")]
    pub(crate) fn pose_from(
        claim: &claim::ClaimWords,
        models: &[(&str, &Model)],
        files: &Files,
    ) -> Result<Self, Error> {
        let mut loader = loader_of(models).reading(files);
        Ok(Self::new(claim.pose(&mut loader)?, loader.finish()))
    }

    pub(crate) fn decide_within(self, budget: &Budget) -> Result<Outcome, Error> {
        if let Some(option) = self.misplaced {
            return Err(Error::input(option, "this option does not apply to the claim"));
        }
        let decide = |statement: &Statement| {
            budget.afford(statement.models().into_iter().map(|(_, model)| model))?;
            match statement {
                Statement::Refinement(statement) => {
                    budget.check()?;
                    let (verdict, evidence) =
                        refinement::decide(statement, self.techniques, self.selection, budget)?;
                    Ok((verdict, Evidence::Refinement(evidence.into())))
                }
                Statement::Property(statement) => {
                    budget.check()?;
                    let (verdict, evidence) = property::decide(statement, &self.selection, budget)?;
                    Ok((verdict, Evidence::Property(evidence.into())))
                }
                Statement::Failures(statement) => {
                    budget.check()?;
                    let (verdict, evidence) =
                        refinement::failures::decide(statement, self.selection, budget)?;
                    Ok((verdict, Evidence::Failures(evidence.into())))
                }
                _ => statement.decide(budget),
            }
        };
        let answer =
            certify::certify_by(self.statement, decide, self.check).and_then(|certified| {
                let certificate = &certified.certificate;
                let is_vacuous = certified.vacuity.known(certificate);
                let mut explanation =
                    certify::explain(certificate, is_vacuous, &Names::of(&self.sources));
                if let Statement::Refinement(_) = certificate.statement {
                    refinement::remark_on_run(&mut explanation, budget);
                }
                if self.elaborate {
                    explanation
                        .lines
                        .extend(certificate.statement.elaborate(&certificate.evidence, budget)?);
                }
                Ok((certified, explanation))
            });
        match answer {
            Ok((certified, why)) => Ok(Outcome::new(Some(certified), why, self.sources, budget)),
            Err(Stop::Unknown(reason)) => Ok(Outcome::unknown(&reason, self.sources, budget)),
            Err(stop) => Err(stop.located(&self.sources).into()),
        }
    }

    fn new(statement: Statement, sources: Sources) -> Self {
        let (limits, techniques, selection) = Default::default();
        Self {
            statement,
            sources,
            limits,
            techniques,
            selection,
            check: true,
            elaborate: false,
            misplaced: None,
        }
    }

    fn refinement(relation: Relation, left: &Model, right: &Model) -> Self {
        Self::comparison(left, right, |[left, right]| {
            let semantics = Semantics::default();
            let prefixes = left.is_about_all_runs() || right.is_about_all_runs();
            let statement = stored::Statement { left, right, prefixes, relation, semantics };
            Statement::Refinement(statement.into())
        })
    }

    fn containment(relation: pres::Relation, left: &Model, right: &Model) -> Self {
        Self::comparison(left, right, |[left, right]| {
            Statement::Containment(pres::Statement { left, right: Some(right), relation }.into())
        })
    }

    fn comparison(
        left: &Model,
        right: &Model,
        state: impl FnOnce([pomcert_theories::model::Model; 2]) -> Statement,
    ) -> Self {
        let mut sources = Sources::default();
        let models = [("left", left), ("right", right)].map(|(role, model)| {
            sources.origins.push((role, model.loaded.origin.clone()));
            sources.absorb(model.sources.clone());
            model.loaded.model.clone()
        });
        Self::new(state(models), sources)
    }
}

fn parse_words(words: impl IntoIterator<Item = impl Into<String>>) -> Result<ClaimLine, Error> {
    let words: Vec<String> = words.into_iter().map(Into::into).collect();
    claim::parse(&words).map_err(|cause| Error::input("claim", cause))
}

fn loader_of(models: &[(&str, &Model)]) -> Loader {
    let named = models.iter().map(|(name, model)| (name.to_string(), model.loaded.clone()));
    let mut loader = Loader::new(Path::new(""), named.collect());
    loader.sources.adviser = Some(hints::about);
    models.iter().for_each(|(_, model)| loader.sources.absorb(model.sources.clone()));
    loader
}
