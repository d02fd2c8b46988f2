//! What a conformance certificate claims.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::Problem;
use crate::model::{Language, Model, Net, Options};

pub const MAX_CASES: u64 = u32::MAX as u64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement<S> {
    pub log: Log,
    /// Its options on labels apply to the log too, unless the log has its own.
    pub model: Model<S>,
    /// A case need only be the start of a trace.
    pub prefixes: bool,
    #[serde(rename = "log-options", default, skip_serializing_if = "Option::is_none")]
    pub log_options: Option<Options>,
}

/// An event log without its case ids and attributes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Log {
    pub labels: Vec<String>,
    /// The events of a case, as numbers of labels, and how many cases have them.
    pub variants: Vec<(Vec<u32>, u32)>,
}

/// The statement with its options applied.
#[derive(Debug)]
pub struct Question {
    pub net: Net,
    /// Of the net and the log, in rising order.
    pub labels: Vec<String>,
    /// Distinct, in rising order of their events.
    pub traces: Vec<Trace>,
}

#[derive(Debug)]
pub struct Trace {
    /// Numbers of labels.
    pub events: Vec<u32>,
    pub cases: u64,
}

impl<S: Language> Statement<S> {
    /// Applies the options, or says why the claim cannot be made.
    pub fn question(&self) -> Result<Question, Problem> {
        let net = self.model.net_of_runs(self.prefixes)?.into_owned();
        if !self.prefixes && net.finals.is_empty() {
            let advice = "give one with --final PLACES, or accept unfinished cases with --prefixes";
            return Err(format!("the net has no final marking: {advice}").into());
        }
        let log = &self.log;
        if log.cases() > MAX_CASES || log.variants.iter().any(|&(_, cases)| cases == 0) {
            return Err(format!("a variant has no case, or the log more than {MAX_CASES}").into());
        }
        let mut of_log: Vec<_> = log.labels.iter().cloned().map(Some).collect();
        self.options_of_log().relabel(of_log.iter_mut())?;
        let of_net = net.transitions.iter().map(|t| &t.label);
        let labels: BTreeSet<&String> = of_net.chain(&of_log).flatten().collect();
        let labels: Vec<String> = labels.into_iter().cloned().collect();
        let number = |label: &String| labels.partition_point(|other| other < label) as u32;
        let numbers: Vec<_> = of_log.iter().map(|label| label.as_ref().map(number)).collect();
        let mut traces = BTreeMap::<Vec<u32>, u64>::new();
        for (events, cases) in &log.variants {
            let events: Option<Vec<_>> = events.iter().map(|&e| numbers.get(e as usize)).collect();
            let events = events.ok_or("an event has no label")?.into_iter().flatten();
            *traces.entry(events.copied().collect()).or_default() += u64::from(*cases);
        }
        let traces = traces.into_iter().map(|(events, cases)| Trace { events, cases }).collect();
        Ok(Question { net, labels, traces })
    }
}

impl Log {
    pub fn cases(&self) -> u64 {
        self.variants.iter().map(|&(_, cases)| u64::from(cases)).sum()
    }
}

impl<S> Statement<S> {
    pub fn options_of_log(&self) -> &Options {
        self.log_options.as_ref().unwrap_or(&self.model.options)
    }

    pub fn headline(&self) -> String {
        let trace = if self.prefixes { "the start of a run" } else { "a complete trace" };
        format!("every case of the log is {trace} of the model")
    }
}
