//! Faults of soundness that only one of the models has.

use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::soundness;

use super::change::Change;
use super::edits::Edits;
use super::kind::Kind;
use super::side::Side;
use crate::certify::{Certified, certify, explain};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::story::words::{action, listed};
use crate::theory::soundness::failure::{Failure, Fault};

pub struct Health {
    pub proof: Certified,
    pub failure: Option<Failure>,
}

impl Health {
    /// `None` if soundness cannot be asked of the model, as without a final marking.
    pub fn of(side: &Side, budget: &Budget) -> Result<Option<Self>, Stop> {
        let statement = soundness::Statement { model: side.outlined()? };
        if soundness::Subject::of(&statement.model).is_err() {
            return Ok(None);
        }
        let proof = certify(Statement::Soundness(statement.clone().into()), budget, true)?;
        let Evidence::Soundness(evidence) = &proof.certificate.evidence else { return Ok(None) };
        Ok(Some(Self { failure: Failure::of(&statement, evidence), proof }))
    }

    /// A fault other than a dead element.
    fn stoppage(&self) -> Option<&Failure> {
        self.failure.as_ref().filter(|failure| failure.fault != Fault::Dead)
    }

    pub fn can_always_finish(&self) -> bool {
        self.stoppage().is_none()
    }
}

pub fn changes(sides: &[Side; 2], both: [&Health; 2], edits: Option<&Edits>) -> Vec<Change> {
    let proofs = || both.iter().map(|health| health.proof.clone()).collect();
    let change = |side: usize| match both.map(Health::stoppage) {
        [None, None] => {
            let dead = |side: usize| both[side].failure.iter().flat_map(|failure| &failure.dead);
            let is_same = |old: &str, new: &str| {
                edits.map_or(Some(old), |edits| edits.twin(old)) == Some(new)
            };
            let is_in = |own: &&soundness::Element, other: &soundness::Element| match side {
                _ if edits.is_none() && own.label.is_some() => own.label == other.label,
                0 => is_same(&own.name, &other.name),
                _ => is_same(&other.name, &own.name),
            };
            let only: Vec<_> =
                dead(side).filter(|own| !dead(1 - side).any(|other| is_in(own, other))).collect();
            let title = |element: &&soundness::Element| {
                let title = edits.and_then(|edits| edits.title(side, &element.name));
                element
                    .label
                    .as_deref()
                    .map(action)
                    .or(title)
                    .unwrap_or_else(|| action(&element.name))
            };
            let names = listed(only.iter().map(title).collect(), "and");
            let text = [format!("no longer dead: {names}"), format!("{names} can never run")];
            let mut change = Change {
                kind: [Kind::DeadMended, Kind::Dead][side],
                text: text[side].clone(),
                ..Change::default()
            };
            change.labels = only.iter().filter_map(|element| element.label.clone()).collect();
            change.subjects[side] = only.iter().map(|element| element.name.clone()).collect();
            (!only.is_empty()).then(|| Change { proofs: proofs(), ..change })
        }
        faults if faults[1 - side].is_none() => {
            let Failure { fault, run, transitions, .. } = faults[side]?;
            let kinds = match fault {
                Fault::Deadlock | Fault::Livelock => [Kind::DeadlockMended, Kind::Deadlock],
                _ => [Kind::LeftoverMended, Kind::Leftover],
            };
            let reason = explain(&both[side].proof.certificate, Some(false), &Names::default())
                .lines
                .into_iter()
                .next()?;
            let text =
                reason.replacen("the model", ["mended: the old model", "the new model"][side], 1);
            let mut change = Change {
                kind: kinds[side],
                text,
                run: Some((side, run.clone())),
                ..Change::default()
            };
            change.subjects[side] = sides[side].ids(transitions.iter().chain(run.last()).copied());
            Some(Change { proofs: proofs(), ..change })
        }
        _ => None,
    };
    [1, 0].into_iter().filter_map(change).collect()
}
