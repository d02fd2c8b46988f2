//! A verified certificate as text, as JSON, as a page and as pictures.

use std::path::Path;

use pomcert_check::claim::{Origin, Sources};
use pomcert_check::cli::json_line;
use pomcert_check::files::read_certificate;
use pomcert_check::statement::Statement;
use pomcert_check::{Verified, caveats};
use pomcert_kernel::Problem;
use pomcert_kernel::Verdict;
use pomcert_kernel::digest::Digest;
use pomcert_read::Input;
use pomcert_read::stack::with_room;
use pomcert_theories::model::Source;
use serde_json::Value;

use super::{Caveat, Error, Model, Picture, PictureFormat, Semantics};
use crate::certify;
use crate::error::Stop;
use crate::render::export;
use crate::render::picture::pomset::Hasse;
use crate::render::picture::{self, Run, report};
use crate::story::Names;

const NO_RUN: &str = "the certificate has no counterexample to a refinement";

/// A certificate that the checker has accepted, so that nothing here presents a false verdict.
#[derive(Debug)]
pub struct Certificate {
    verified: Verified,
    name: String,
    sha256: Digest,
    /// The models that it is bound to.
    pub(crate) sources: Sources,
}

/// What to draw of a certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Part {
    /// The counterexample as a Hasse diagram
    Pomset,
    /// The counterexample's net, with the run highlighted
    Run,
    /// The left model
    Left,
    /// The right model
    Right,
    /// The model of a claim about one model
    Model,
}

/// Verifies a certificate and returns it as the text that `pomcert show` prints.
pub fn show(certificate: &[u8]) -> Result<String, Error> {
    Ok(Certificate::from_bytes(certificate)?.show())
}

impl Certificate {
    /// Reads and verifies a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::verify(path.as_ref().display().to_string(), &read_certificate(path.as_ref())?)
    }

    /// Verifies the content of a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::verify("certificate".into(), bytes)
    }

    /// Whether its statement holds or fails.
    pub fn verdict(&self) -> Verdict {
        self.verified.verdict()
    }

    /// As [`Outcome::is_vacuous`](super::Outcome::is_vacuous).
    pub fn is_vacuous(&self) -> Option<bool> {
        self.verified.is_vacuous()
    }

    /// As [`Outcome::caveats`](super::Outcome::caveats), from the statement and from the models
    /// that [`Self::with_model`] has bound.
    pub fn caveats(&self) -> Vec<Caveat> {
        self.verified.caveats()
    }

    /// Stable text with one fact a line: verdict, explanation, statement and evidence.
    pub fn show(&self) -> String {
        with_room(|| certify::show(&self.verified))
    }

    /// The object that `pomcert show --json` prints, on one line.
    pub fn json(&self) -> Result<String, Error> {
        with_room(|| {
            let certificate = self.verified.certificate();
            let explanation = certify::explain(
                certificate,
                self.verified.known_vacuity(),
                &Names::of(&self.sources),
            );
            let details =
                crate::theory::Theory::details(&certificate.statement, &certificate.evidence);
            let mut object = Value::from_iter(explanation.fields.into_iter().chain(details));
            let content = serde_json::to_value(certificate);
            object["content"] = content.map_err(|cause| Stop::Internal(cause.to_string()))?;
            object["verdict"] = certificate.verdict.to_string().into();
            object["explanation"] = explanation.lines.into();
            object["caveats"] = caveats::json(&self.caveats());
            object["claim"] = certificate.statement.headline().into();
            object["statement_sha256"] = self.verified.statement_sha256().into();
            Ok(json_line(&object))
        })
    }

    /// Requires that the model in a role (`left`, `right` or `model`) is this file or expression.
    /// The report then calls it by its name, and shows a BPMN file as it was drawn.
    pub fn with_model(mut self, role: &str, model: &str) -> Result<Self, Error> {
        let input = Input::from_argument(model)?;
        let bound = self.verified.require_input(role, &input).and_then(|()| {
            // The question is whatever the certificate shows.
            let own = self.verified.statement_sha256();
            Ok(self.verified.require_statement_sha256(&own)?)
        });
        bound.map_err(|cause| Error::input(&self.name, cause.to_string()))?;
        let roles = self.verified.certificate().statement.models().into_iter();
        let role = roles.map(|(known, _)| known).find(|known| *known == role).unwrap_or_default();
        self.sources.files.extend((!input.is_inline()).then(|| input.name().into()));
        self.sources.origins.retain(|(known, _)| *known != role);
        self.sources.origins.push((
            role,
            Origin { name: input.name().into(), import: Some(input.into()), columns: Vec::new() },
        ));
        Ok(self)
    }

    /// One HTML page that loads nothing.
    pub fn report(&self) -> String {
        with_room(|| report::page(&self.verified, self.sha256, &self.sources, "").html)
    }

    /// Draws a part: by default the counterexample, or the only model.
    pub fn draw(&self, part: Option<Part>, format: PictureFormat) -> Result<Picture, Error> {
        with_room(|| self.picture(part, format)).map_err(|cause| Error::input(&self.name, cause))
    }

    /// The counterexample of a refinement as a net that has just this pomset. It refines a model
    /// exactly if the model allows the pomset.
    pub fn counterexample(&self) -> Result<Model, Error> {
        let certificate = self.verified.certificate();
        let found = with_room(|| picture::counterexample(certificate));
        let (Some(found), Statement::Refinement(claim)) = (found, &certificate.statement) else {
            return Err(Error::input(&self.name, NO_RUN));
        };
        let net = export::pomset_net(&found.pomset.labels, &found.pomset.covers);
        let mut model = Model::made(self.name.clone(), Source::Net(net), Vec::new());
        let semantics = claim.semantics;
        let options = [
            (claim.semantics != Semantics::default()).then(|| format!("--semantics {semantics}")),
            claim.prefixes.then(|| "--prefixes".into()),
            (!claim.left.options.is_empty() || !claim.right.options.is_empty())
                .then(|| "model options".into()),
        ];
        let options = options.into_iter().flatten().collect::<Vec<_>>().join(" and ");
        if !options.is_empty() {
            model
                .sources
                .warnings
                .push(format!("the claim has {options}; test the pomset in the same way"));
        }
        Ok(model)
    }

    /// Verifies a certificate that was just made of these sources.
    pub(super) fn of_claim(
        bytes: &[u8],
        statement: &Statement,
        sources: &Sources,
    ) -> Result<Self, Error> {
        let mut certificate = Self { sources: sources.clone(), ..Self::from_bytes(bytes)? };
        let bound = certificate.verified.require_posed(statement, sources);
        bound.map_err(|rejection| Stop::Internal(rejection.to_string()))?;
        Ok(certificate)
    }

    fn verify(name: String, bytes: &[u8]) -> Result<Self, Error> {
        match pomcert_check::check(bytes) {
            Ok(verified) => {
                Ok(Self { verified, name, sha256: Digest::of(bytes), sources: Sources::default() })
            }
            Err(rejection) => Err(Error::input(name, format!("rejected: {rejection}"))),
        }
    }

    fn picture(&self, part: Option<Part>, format: PictureFormat) -> Result<Picture, Problem> {
        let certificate = self.verified.certificate();
        let role = match (part, picture::counterexample(certificate)) {
            (None | Some(Part::Pomset), Some(found)) => {
                return Picture::fitting(match format {
                    PictureFormat::Svg => Hasse::from(&found).svg(),
                    PictureFormat::Dot => Ok(Hasse::from(&found).dot()),
                });
            }
            (Some(Part::Run), Some(found)) => return format.net(&found.net, Run::from(&found)),
            (Some(Part::Pomset | Part::Run), None) => return Err(NO_RUN.into()),
            (Some(Part::Left), _) => "left",
            (Some(Part::Right), _) => "right",
            (Some(Part::Model) | None, _) => "model",
        };
        let models = certificate.statement.models();
        let Some((_, model)) = models.iter().find(|(name, _)| *name == role) else {
            let parts: Vec<_> = models.iter().map(|(name, _)| format!("--part {name}")).collect();
            let cause = if part.is_none() { NO_RUN } else { "the claim has no such model" };
            return Err(format!("{cause}; give {}", parts.join(" or ")).into());
        };
        format.model(model)
    }
}
