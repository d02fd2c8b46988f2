//! A change of behaviour, and the sentences for those that a rule about one or two labels shows.

use super::edits::Edit;
use super::kind::Kind;
use super::probe::{self, Contrast, Prober};
use crate::certify::Certified;
use crate::error::Stop;
use crate::story::words::{action, listed};

#[derive(Clone, Debug, Default)]
pub struct Change {
    pub kind: Kind,
    /// The actions that it is about.
    pub labels: Vec<String>,
    /// A sentence in which `@` stands for all the labels, and `{one|many}` agrees with them.
    pub wording: String,
    /// The side that has a run which shows the change, and that run.
    pub run: Option<(usize, Vec<u32>)>,
    /// The elements that it is about, and those whose edit lies nearest, on each side.
    pub subjects: Edit,
    pub edit: Edit,
    pub proofs: Vec<Certified>,
    /// The finished sentence, and the actions of the run.
    pub text: String,
    pub actions: Vec<String>,
}

/// Of `count` labels: a rule, and the kind and wording if only the old or only the new side breaks it.
type Rule = (usize, &'static str, [(Kind, &'static str); 2]);

/// The first that tells the sides apart is taken.
const RULES: [Rule; 6] = [
    (
        1,
        "1",
        [
            (Kind::Completable, "@ {is|are} no longer in any run that finishes"),
            (Kind::Completable, "@ {is|are} now in a run that finishes"),
        ],
    ),
    (
        1,
        "1 + A",
        [
            (Kind::Unrepeatable, "@ can no longer be repeated"),
            (Kind::Repeatable, "@ can now be repeated"),
        ],
    ),
    (1, "A; A*", [(Kind::Mandatory, "@ became mandatory"), (Kind::Optional, "@ became optional")]),
    (
        2,
        "A* + B*",
        [
            (Kind::Exclusive, "A and B now exclude each other"),
            (Kind::Together, "A and B can now occur in one run"),
        ],
    ),
    (
        2,
        "A*; B*",
        [
            (Kind::OrderGained, "A now always comes before B"),
            (Kind::OrderLost, "A no longer has to come before B"),
        ],
    ),
    (
        2,
        "1 + A; (A + B)*",
        [
            (Kind::OrderGained, "B now needs A first"),
            (Kind::OrderLost, "B no longer needs A first"),
        ],
    ),
];

impl Change {
    /// Shown by the first of the proofs that has a run, which is one of this side.
    pub fn new(
        kind: Kind,
        labels: &[String],
        wording: impl Into<String>,
        side: usize,
        proofs: Vec<Certified>,
    ) -> Self {
        let run = proofs.iter().find_map(probe::run).map(|run| (side, run.to_vec()));
        Self {
            kind,
            labels: labels.to_vec(),
            wording: wording.into(),
            run,
            proofs,
            ..Self::default()
        }
    }

    /// The change in labels in which the sides differ, though in none of their subsets.
    pub fn of_core(prober: Prober, core: &[String]) -> Result<Self, Stop> {
        let reversed: Vec<_> = core.iter().rev().cloned().collect();
        let rules = RULES.iter().filter(|rule| rule.0 == core.len());
        for &(count, rule, wordings) in rules.filter(|rule| !prober.prefixes || rule.1 != "A; A*") {
            for (labels, others) in
                [(core, &reversed[..]), (&reversed, core)].into_iter().take(count)
            {
                let Some(Contrast { breaker, mut proofs }) = prober.contrast(rule, labels)? else {
                    continue;
                };
                let (mut kind, mut wording) = wordings[breaker];
                if rule == "A*; B*"
                    && let Some(other) =
                        prober.contrast(rule, others)?.filter(|other| other.breaker != breaker)
                {
                    kind = Kind::OrderReversed;
                    wording = [
                        "A now comes before B, and no longer after it",
                        "B now comes before A, and no longer after it",
                    ][breaker];
                    proofs.extend(other.proofs);
                } else if prober.prefixes && rule == "1" {
                    (kind, wording) =
                        [(Kind::Dead, "@ can no longer occur"), (Kind::Revived, "@ can now occur")]
                            [breaker];
                }
                return Ok(Self::new(kind, labels, wording, breaker, proofs));
            }
        }
        Self::of_run(prober, core)
    }

    /// Some run of these labels that only one side has.
    pub fn of_run(prober: Prober, labels: &[String]) -> Result<Self, Stop> {
        let new = prober.compare(1, labels)?;
        let (side, proof) =
            if probe::holds(&new) { (0, prober.compare(0, labels)?) } else { (1, new) };
        Ok(Self::of_proof(labels, side, proof))
    }

    pub fn of_proof(labels: &[String], side: usize, proof: Certified) -> Self {
        let wording = match labels.len() {
            1..=4 => ["a run with @ is no longer possible", "a new run with @ is possible"],
            _ => ["a run is no longer possible", "a new run is possible"],
        };
        Self::new([Kind::RunLost, Kind::RunGained][side], labels, wording[side], side, vec![proof])
    }

    /// The wording with its labels.
    pub fn sentence(&self) -> String {
        let (mut text, mut rest) = (String::new(), self.wording.as_str());
        while let Some(at) = rest.find(['@', 'A', 'B', '{']) {
            text += &rest[..at];
            let (mark, after) = rest[at..].split_at(1);
            rest = after;
            text += &match (mark, &self.labels[..]) {
                ("A", [label, ..]) | ("B", [_, label, ..]) => action(label),
                ("{", labels) => {
                    let (forms, after) = rest.split_once('}').unwrap_or_default();
                    rest = after;
                    forms.split('|').nth(usize::from(labels.len() > 1)).unwrap_or_default().into()
                }
                (_, labels) => listed(labels.iter().map(|label| action(label)).collect(), "and"),
            };
        }
        text + rest
    }
}
