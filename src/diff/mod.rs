//! What an edit did to a model's behaviour (`docs/diff.md`).
//!
//! Whether there is a change is decided on the whole models. To say which, labels are hidden until
//! the models differ in as few as possible, and then [`probe`]d with small rules.

mod change;
mod edits;
mod kind;
mod probe;
mod side;
mod soundness;
pub mod text;

use std::collections::{BTreeMap, BTreeSet};

use pomcert_check::claim::{Loaded, ModelFlags};
use pomcert_read::{CaveatKind, Warning};

pub use change::Change;
pub use edits::Edits;
use kind::Kind;
use probe::{Prober, holds};
pub use side::Side;
use soundness::Health;

use crate::certify::Certified;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::tuning::search::BRIEF_QUOTA;

/// The most sets of labels that are looked into; fewer beside a fault, which has many consequences.
const MAX_CORES: usize = 12;
const MAX_CORES_OF_FAULT: usize = 3;
/// The most changes that are told for one edit, beside renamings and a fault of soundness.
const MAX_PER_EDIT: usize = 2;

pub struct Comparison {
    /// The old model, with the new names of renamed elements, and the new one.
    pub sides: [Side; 2],
    pub edits: Option<Edits>,
    pub changes: Vec<Change>,
    /// Whether the old model has a run that the new one lacks, and conversely. It may stay open
    /// once a change is known.
    pub has_more: [Option<bool>; 2],
    /// Those about the whole models, by name.
    pub proofs: Vec<(&'static str, Certified)>,
    pub caveats: Vec<Warning>,
    renamed: BTreeSet<String>,
}

impl Comparison {
    pub fn of(old: &Loaded, new: &Loaded, budget: &Budget) -> Result<Self, Stop> {
        let files = side::diagram(old).zip(side::diagram(new));
        let sides = [Side::new(old, files.is_some())?, Side::new(new, files.is_some())?];
        let edits = files.and_then(|(old, new)| Edits::of(old, new));
        let caveats = sides.iter().flat_map(|side| side.sources.caveats.clone()).collect();
        let ((changes, proofs, renamed), has_more) = (Default::default(), [Some(false); 2]);
        let mut found = Self { sides, edits, changes, has_more, proofs, caveats, renamed };
        found.rename(budget)?;
        let health = found.examine(budget)?;
        found.compare_runs(&health, budget)?;
        found.attribute();
        found.finish_sentences();
        Ok(found)
    }

    /// Gives the old model the new labels of elements, where no other element has either label.
    fn rename(&mut self, budget: &Budget) -> Result<(), Stop> {
        let [old, new] = self.sides.each_ref().map(Side::labels_by_id);
        let [old_labels, new_labels] = self.sides.each_ref().map(Side::labels);
        let mut targets = BTreeMap::<&str, Vec<_>>::new();
        for (id, label) in old.iter().filter(|(_, label)| !new_labels.contains(**label)) {
            let twin = self.edits.as_ref().map_or(Some(*id), |edits| edits.twin(id));
            targets
                .entry(label)
                .or_default()
                .push((*id, twin.and_then(|twin| new.get_key_value(twin))));
        }
        let (mut pairs, prober) = (Vec::new(), self.prober(self.has_prefixes(), budget));
        let mut changes = Vec::new();
        for (from, elements) in targets {
            let to =
                BTreeSet::from_iter(elements.iter().map(|(_, twin)| twin.map(|(_, label)| *label)));
            if let [Some(to)] = Vec::from_iter(to)[..]
                && !old_labels.contains(to)
                && pairs.iter().all(|(_, taken)| taken != to)
            {
                pairs.push((from.to_owned(), to.to_owned()));
                let labels = [from.to_owned(), to.to_owned()];
                let proofs = vec![prober.compare(1, &labels)?];
                let subjects = [
                    elements.iter().map(|it| it.0.into()).collect(),
                    elements.iter().filter_map(|it| Some(it.1?.0.to_string())).collect(),
                ];
                let change = Change::new(Kind::Renamed, &labels, "A was renamed to B", 1, proofs);
                changes.push(Change { edit: subjects.clone(), subjects, run: None, ..change });
            }
        }
        self.renamed.extend(changes.iter().flat_map(|change| change.edit.concat()));
        self.changes.extend(changes);
        if !pairs.is_empty() {
            let renamed = side::with(
                &self.sides[0].loaded,
                &ModelFlags { rename: pairs, ..ModelFlags::default() },
            )?;
            self.sides[0] = Side::new(&renamed.0, false)?;
        }
        Ok(())
    }

    fn prober<'a>(&'a self, prefixes: bool, budget: &'a Budget) -> Prober<'a> {
        Prober { sides: &self.sides, prefixes, budget }
    }

    /// Whether the unfinished runs of both nets are those of their models.
    fn has_prefixes(&self) -> bool {
        self.sides.iter().all(|side| side.loaded.model.net_of_runs(true).is_ok())
    }

    fn has_ends(&self) -> bool {
        self.sides
            .iter()
            .all(|side| !side.net.finals.is_empty() && !side.loaded.model.is_about_all_runs())
    }

    /// Compares soundness, where that can be decided of both.
    fn examine(&mut self, budget: &Budget) -> Result<[Option<Health>; 2], Stop> {
        if !self.has_ends() {
            return Ok([None, None]);
        }
        let examine = |side| match Health::of(side, budget) {
            Err(Stop::Unknown(_)) if budget.spent().is_none() => Ok(None),
            found => found,
        };
        let health = [examine(&self.sides[0])?, examine(&self.sides[1])?];
        let doubt = match &health {
            [Some(old), Some(new)] => {
                self.changes.extend(soundness::changes(
                    &self.sides,
                    [old, new],
                    self.edits.as_ref(),
                ));
                self.proofs
                    .extend([("old-sound", old.proof.clone()), ("new-sound", new.proof.clone())]);
                (!old.can_always_finish() && !new.can_always_finish()).then_some(
                    "neither model always finishes cleanly, and their faults were not compared",
                )
            }
            _ => Some("soundness cannot be decided here, so a deadlock may go unseen"),
        };
        self.caveats.extend(doubt.map(|text| CaveatKind::UncomparedFaults.warning(text)));
        Ok(health)
    }

    /// Compares the complete runs, and then the unfinished ones unless they follow from those.
    fn compare_runs(&mut self, health: &[Option<Health>; 2], budget: &Budget) -> Result<(), Stop> {
        let always_finish =
            health.iter().all(|it| it.as_ref().is_some_and(Health::can_always_finish));
        let modes = [
            self.has_ends().then_some(false),
            (!always_finish && self.has_prefixes()).then_some(true),
        ];
        if modes == [None, None] {
            return Err(Stop::Unknown(
                "these models have neither complete runs nor prefixes in common".into(),
            ));
        }
        let labels = Vec::from_iter(BTreeSet::from_iter(self.sides.iter().flat_map(Side::labels)));
        let mut is_told = false;
        for prefixes in modes.into_iter().flatten() {
            let prober = self.prober(prefixes, budget);
            let has_fault = self.changes.iter().any(|change| change.kind != Kind::Renamed);
            // Once a change is known, a costly direction is not tried again, nor a settled one.
            let is_wanted =
                |side: usize| !(is_told || has_fault) || self.has_more[side] == Some(false);
            let briefly = |side| {
                let compare = || is_wanted(side).then(|| prober.compare(side, &labels)).transpose();
                match budget.briefly(BRIEF_QUOTA, compare) {
                    Err(Stop::Unknown(_)) => Ok(None),
                    found => found,
                }
            };
            let mut proofs = [briefly(0)?, briefly(1)?];
            let refuted = |proofs: &[Option<Certified>; 2]| {
                [1, 0]
                    .into_iter()
                    .find_map(|side| Some((side, proofs[side].clone().filter(|it| !holds(it))?)))
            };
            let mut changes = Vec::new();
            if !is_told && !proofs.iter().all(|proof| proof.as_ref().is_some_and(holds)) {
                match budget.briefly(BRIEF_QUOTA, || self.explain(prober, &mut changes)) {
                    Ok(()) | Err(Stop::Unknown(_)) => {}
                    Err(stop) => return Err(stop),
                }
                is_told = !changes.is_empty();
            }
            if changes.is_empty() && !has_fault {
                for side in [1, 0] {
                    if proofs[side].is_none() && refuted(&proofs).is_none() {
                        proofs[side] = Some(prober.compare(side, &labels)?);
                    }
                }
                changes.extend(
                    refuted(&proofs).map(|(side, proof)| Change::of_proof(&labels, side, proof)),
                );
                let is_vacuous = |it: &Certified| it.vacuity.ask(&it.certificate) != Some(false);
                if changes.is_empty()
                    && modes == [Some(false), None]
                    && !always_finish
                    && proofs.iter().flatten().any(is_vacuous)
                {
                    let why = "no run of these models is known to finish, and only finished runs can be compared";
                    return Err(Stop::Unknown(format!("{why}; try --approximate")));
                }
            }
            self.changes.extend(changes);
            let names =
                [["old-in-new", "new-in-old"], ["old-in-new-prefixes", "new-in-old-prefixes"]];
            for (side, proof) in proofs.into_iter().enumerate() {
                let has_more = proof.as_ref().map(|proof| !holds(proof));
                if has_more != Some(false) && self.has_more[side] != Some(true) {
                    self.has_more[side] = has_more;
                }
                self.proofs.extend(proof.map(|proof| (names[usize::from(prefixes)][side], proof)));
            }
        }
        Ok(())
    }

    /// Finds the actions that came or went, and then what differs among the others.
    fn explain(&self, prober: Prober, changes: &mut Vec<Change>) -> Result<(), Stop> {
        let labels = self.sides.each_ref().map(Side::labels);
        let starts = Prober { prefixes: self.has_prefixes(), ..prober };
        for (side, kind, wording) in
            [(1, Kind::Added, "@ {is|are} new"), (0, Kind::Removed, "@ {is|are} gone")]
        {
            for label in labels[side].difference(&labels[1 - side]).map(std::slice::from_ref) {
                let proof = starts.compare(side, label)?;
                changes.extend(
                    (!holds(&proof)).then(|| Change::new(kind, label, wording, side, vec![proof])),
                );
            }
        }
        // If just one can finish at all, they differ in any labels, and soundness has said why.
        if prober.differ(&[])? {
            return Ok(());
        }
        let mut common: Vec<_> = labels[0].intersection(&labels[1]).cloned().collect();
        let is_dead = |label: &String| {
            self.changes.iter().any(|c| {
                matches!(c.kind, Kind::Dead | Kind::DeadMended) && c.labels.contains(label)
            })
        };
        common.retain(|label| !is_dead(label));
        if let Some(edits) = &self.edits {
            let nearness = edits.nearness();
            let distance = |label: &String| {
                let ids = self.sides[1].ids(self.sides[1].transitions(std::slice::from_ref(label)));
                ids.iter().filter_map(|id| nearness.get(id)).min().copied().unwrap_or(usize::MAX)
            };
            common.sort_by_cached_key(distance);
        }
        let has_fault = self.changes.iter().any(|change| change.kind != Kind::Renamed);
        for _ in 0..if has_fault { MAX_CORES_OF_FAULT } else { MAX_CORES } {
            if !prober.differ(&common)? {
                break;
            }
            let core = prober.core(&[], &common)?;
            changes.push(Change::of_core(prober, &core)?);
            common.retain(|label| Some(label) != core.first());
        }
        Ok(())
    }

    /// Gives each change its edit, and tells of one edit only once in each way.
    fn attribute(&mut self) {
        let mut kept: Vec<Change> = Vec::new();
        for mut change in std::mem::take(&mut self.changes) {
            if change.subjects.iter().all(Vec::is_empty) {
                change.subjects =
                    self.sides.each_ref().map(|side| side.ids(side.transitions(&change.labels)));
            }
            if change.kind != Kind::Renamed {
                change.edit = self.edits.as_ref().map_or(change.subjects.clone(), |edits| {
                    edits.near(&change.subjects, &self.renamed)
                });
            }
            let is_same_edit = |other: &Change| self.edits.is_none() || other.edit == change.edit;
            let is_alike = |other: &&mut Change| {
                is_same_edit(other)
                    && other.wording == change.wording
                    && change.wording.starts_with('@')
            };
            let told = kept
                .iter()
                .filter(|other| {
                    self.edits.is_some() && is_same_edit(other) && other.kind != Kind::Renamed
                })
                .count();
            match kept.iter_mut().find(is_alike) {
                Some(other) => {
                    other.labels.extend(change.labels);
                    other.proofs.extend(change.proofs);
                    other
                        .subjects
                        .iter_mut()
                        .zip(change.subjects)
                        .for_each(|(all, more)| all.extend(more));
                    other.edit =
                        if self.edits.is_some() { change.edit } else { other.subjects.clone() };
                }
                None if told >= MAX_PER_EDIT
                    && ![Kind::Renamed, Kind::Added, Kind::Removed].contains(&change.kind) => {}
                None => kept.push(change),
            }
        }
        self.changes = kept;
    }

    fn finish_sentences(&mut self) {
        for change in &mut self.changes {
            let is_choice = |label: &String| {
                let ids = self.sides[1].ids(self.sides[1].transitions(std::slice::from_ref(label)));
                self.edits.as_ref().is_some_and(|edits| ids.iter().any(|id| edits.is_branch(id)))
            };
            if [Kind::Exclusive, Kind::Together].contains(&change.kind)
                && change.labels.iter().filter(|label| is_choice(label)).count() == 1
            {
                if !is_choice(&change.labels[0]) {
                    change.labels.reverse();
                }
                change.wording = if change.kind == Kind::Together {
                    "the branch A now leads to B"
                } else {
                    "the branch A no longer leads to B"
                }
                .into();
                change.kind = Kind::Branch;
            }
            let has_two_tokens = |side: usize| {
                let mut caveats = self.sides[side]
                    .sources
                    .caveats
                    .iter()
                    .filter(|it| it.kind == Some(CaveatKind::TwoTokens));
                caveats.next().is_some()
            };
            match (change.kind, [0, 1].map(has_two_tokens)) {
                (Kind::Repeatable, [false, true]) => {
                    (change.kind, change.wording) = (Kind::Double, "@ can now run twice".into())
                }
                (Kind::Unrepeatable, [true, false]) => {
                    (change.kind, change.wording) =
                        (Kind::DoubleMended, "@ no longer {runs|run} twice".into())
                }
                _ => {}
            }
            if change.text.is_empty() {
                change.text = change.sentence();
            }
            if let Some((side, run)) = &mut change.run {
                let label = |t: &u32| self.sides[*side].net.transitions[*t as usize].label.clone();
                // What follows the last of its labels adds nothing, unless the change is that one is absent.
                let last = run
                    .iter()
                    .rposition(|t| label(t).is_some_and(|label| change.labels.contains(&label)));
                run.truncate(
                    last.filter(|_| !matches!(change.kind, Kind::RunLost | Kind::RunGained))
                        .map_or(run.len(), |last| last + 1),
                );
                change.actions = run.iter().filter_map(label).collect();
            }
        }
    }
}
