//! Counts cases by variant. The result does not depend on their order or on the file's format.

use std::collections::{BTreeSet, HashMap};

use pomcert_kernel::Problem;

use crate::Warning;
use pomcert_kernel::conformance::Log;
use pomcert_kernel::text::{abridge, normalise, quote};

use super::LogFlags;

/// The most events, and the most cases.
const MAX_EVENTS: u32 = 50_000_000;
const MAX_ACTIVITIES: usize = 100_000;
/// Of the distinct activities together, and of the distinct case ids.
const MAX_NAME_BYTES: usize = 1 << 28;
/// How pandas, R and databases write that there is no value.
const MISSING: [&str; 8] = ["", "nan", "na", "n/a", "<na>", "null", "none", "\\n"];

/// Numbers names by their normal form.
#[derive(Default)]
pub(super) struct Names {
    numbers: HashMap<Box<str>, u32>,
    bytes: usize,
}

impl Names {
    pub fn count(&self) -> u32 {
        self.numbers.len() as u32
    }

    pub fn number(&mut self, name: &str, what: &str) -> Result<u32, Problem> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        let (name, next) = (normalise(name), self.numbers.len() as u32);
        if name.is_empty() {
            return Err(format!("the {what} is empty").into());
        }
        let (length, number) = (name.len(), *self.numbers.entry(name.into()).or_insert(next));
        self.bytes += if number == next { length } else { 0 };
        if self.bytes > MAX_NAME_BYTES {
            return Err(format!("with this {what}, the names pass the limit of 256 MiB").into());
        }
        Ok(number)
    }
}

#[derive(Default)]
pub(super) struct Tally {
    activities: Names,
    variants: HashMap<Vec<u32>, u32>,
    events: u32,
    cases: u32,
    wanted: Option<String>,
    /// The first few lifecycle transitions that occur.
    lifecycles: BTreeSet<String>,
}

impl Tally {
    /// With a lifecycle transition, only its events are wanted.
    pub fn new(lifecycle: Option<&str>) -> Self {
        Self { wanted: lifecycle.map(|text| text.trim().to_lowercase()), ..Self::default() }
    }

    /// Whether an event with this lifecycle transition counts. Without any, it is `complete`.
    pub fn keeps(&mut self, lifecycle: &str) -> Result<bool, Problem> {
        count(&mut self.events, "events")?;
        let lifecycle =
            Some(lifecycle.trim().to_lowercase()).filter(|text| !MISSING.contains(&&**text));
        let lifecycle = lifecycle.unwrap_or_else(|| "complete".into());
        let keeps = self.wanted.as_ref().is_none_or(|wanted| *wanted == lifecycle);
        if self.lifecycles.len() < 20 || keeps && self.wanted.is_some() {
            self.lifecycles.insert(lifecycle);
        }
        Ok(keeps)
    }

    /// The number of an event's activity.
    pub fn event(&mut self, activity: &str) -> Result<u32, Problem> {
        let number = self.activities.number(activity, "activity")?;
        if number as usize >= MAX_ACTIVITIES {
            return Err(
                format!("the log has more than the limit of {MAX_ACTIVITIES} activities").into()
            );
        }
        Ok(number)
    }

    pub fn case(&mut self, events: Vec<u32>) -> Result<(), Problem> {
        count(&mut self.cases, "cases")?;
        *self.variants.entry(events).or_default() += 1;
        Ok(())
    }

    /// Points out a filter that keeps nothing, and starts and ends that would count twice.
    pub fn check_lifecycle(
        &self,
        flags: &LogFlags,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Problem> {
        let found = self.lifecycles.iter().map(|text| quote(&abridge(text, 40)).into_owned());
        let found = found.collect::<Vec<_>>().join(", ");
        let by_default = flags.classifier.is_none() && flags.activity.len() < 2;
        match &self.wanted {
            Some(wanted) if self.events > 0 && !self.lifecycles.contains(wanted) => {
                return Err(format!("no event has the lifecycle {}, only {found}", quote(wanted)).into());
            }
            None if by_default && self.lifecycles.len() > 1 => warnings.push(format!(
                "events of the lifecycles {found} all count; --lifecycle complete keeps one kind"
            ).into()),
            _ => {}
        }
        Ok(())
    }

    /// Labels and variants come in rising order.
    pub fn finish(self) -> Log {
        let mut labels: Vec<_> = self.activities.numbers.into_iter().collect();
        labels.sort_unstable();
        let mut ranks = vec![0; labels.len()];
        labels.iter().zip(0..).for_each(|((_, number), rank)| ranks[*number as usize] = rank);
        let mut variants: Vec<_> = self.variants.into_iter().collect();
        let events = variants.iter_mut().flat_map(|(events, _)| events);
        events.for_each(|event| *event = ranks[*event as usize]);
        variants.sort_unstable();
        Log { labels: labels.into_iter().map(|(label, _)| label.into()).collect(), variants }
    }
}

fn count(counter: &mut u32, what: &str) -> Result<(), Problem> {
    *counter += 1;
    if *counter > MAX_EVENTS {
        return Err(format!("the log has more than the limit of {MAX_EVENTS} {what}").into());
    }
    Ok(())
}
