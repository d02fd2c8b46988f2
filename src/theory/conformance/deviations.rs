//! The variants that do not fit, grouped by where they leave the model.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use pomcert_kernel::conformance::{Evidence, Question, Replay, Trace};
use serde_json::{Value, json};

/// A variant that the model follows only so far.
#[derive(Clone, Copy)]
pub struct Departure<'a> {
    pub trace: &'a Trace,
    /// A run that gets furthest, and how many events it does.
    pub run: &'a [u32],
    pub done: usize,
}

impl<'a> Departure<'a> {
    /// In the order of the traces. The certificate must be valid.
    pub fn all(question: &'a Question, evidence: &'a Evidence) -> Vec<Self> {
        let is_visible = |&&t: &&u32| question.net.transitions[t as usize].label.is_some();
        let departure = |(trace, replay): (&'a Trace, &'a Replay)| match replay {
            Replay::Stops(run) => {
                Some(Self { trace, run, done: run.iter().filter(is_visible).count() })
            }
            Replay::Fits(_) => None,
        };
        question.traces.iter().zip(&evidence.replays).filter_map(departure).collect()
    }

    pub fn rarity(&self) -> impl Ord + use<> {
        (Reverse(self.trace.cases), self.trace.events.len())
    }

    /// The events that the model follows.
    pub fn followed(&self) -> &'a [u32] {
        &self.trace.events[..self.done]
    }
}

/// The cases whose first event that the model cannot do is the same one.
pub struct Deviation<'a> {
    /// `None` for cases that end too early.
    pub event: Option<u32>,
    pub cases: u64,
    /// The events just before it, each with its cases; the most frequent first.
    pub after: Vec<(Option<u32>, u64)>,
    /// The most frequent first, among those after the most frequent event.
    pub variants: Vec<Departure<'a>>,
}

/// The most frequent first.
pub fn group<'a>(departures: &[Departure<'a>]) -> Vec<Deviation<'a>> {
    let mut groups = BTreeMap::<_, Vec<Departure>>::new();
    for departure in departures {
        let event = departure.trace.events.get(departure.done).copied();
        groups.entry(event).or_default().push(*departure);
    }
    let deviation = |(event, mut variants): (_, Vec<Departure<'a>>)| {
        let mut counts = BTreeMap::<_, u64>::new();
        for variant in &variants {
            *counts.entry(variant.followed().last().copied()).or_default() += variant.trace.cases;
        }
        let mut after = Vec::from_iter(counts);
        after.sort_by_key(|&(_, cases)| Reverse(cases));
        variants.sort_by_key(|v| (v.followed().last().copied() != after[0].0, v.rarity()));
        Deviation { event, cases: after.iter().map(|&(_, cases)| cases).sum(), after, variants }
    };
    let mut deviations: Vec<_> = groups.into_iter().map(deviation).collect();
    deviations.sort_by_key(|deviation| (Reverse(deviation.cases), deviation.variants[0].rarity()));
    deviations
}

impl Deviation<'_> {
    pub fn json(&self, question: &Question) -> Value {
        let label = |event: Option<u32>| event.map(|event| &question.labels[event as usize]);
        let after =
            self.after.iter().map(|&(event, cases)| json!({"event": label(event), "cases": cases}));
        json!({
            "event": label(self.event),
            "cases": self.cases,
            "variants": self.variants.len(),
            "after": Vec::from_iter(after),
        })
    }
}
