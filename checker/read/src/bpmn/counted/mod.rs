//! The net that counts its tokens, for diagrams that have no safe net.
//!
//! `credit` lets a net see that all tokens of an instance have ended, without ordering them.
//! `instance` uses that to complete an instance or take its tokens away, `join` and `rounds` for
//! inclusive joins, and `pools` for the end of the run. Where a construction is exact only if certain places
//! are never marked together, it says so as a `demand`, which is checked on the whole net.

mod boundary;
mod credit;
mod demand;
mod instance;
mod join;
mod memory;
mod pools;
mod reminders;
mod rounds;
mod signal;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

use pomcert_kernel::model::Guesses;

pub(super) use self::demand::Fault;
use super::Translator;
use super::diagram::{Diagram, NodeId};
use super::name::{Name, describe};

/// What the constructions leave for each other, and for the end.
#[derive(Default)]
pub(super) struct Counting<'x> {
    /// The places that belong to no instance: those of messages, and the memory.
    shared: Range<u32>,
    /// The steps that never fire as they stand. Others are made from them.
    patterns: HashSet<usize>,
    /// The last weight that each place had.
    weights: HashMap<u32, usize>,
    /// The work spent on weights so far.
    effort: usize,
    demands: Vec<demand::Demand<'x>>,
    /// Places that only record that a step has fired, for a demand.
    probes: HashSet<u32>,
    /// Places that say why an instance is being emptied. Each token there has another beside it.
    reasons: HashSet<u32>,
    /// For each activity that can be compensated, the places for "not due" and "due".
    memory: BTreeMap<NodeId, (u32, u32)>,
    /// The patterns by which events catch signals.
    listeners: Vec<(usize, NodeId)>,
    /// The steps of throwing events.
    pub broadcasts: Vec<(usize, NodeId)>,
    /// The throwing events whose signal some event waits for.
    pub signallers: HashSet<NodeId>,
    /// The nodes whose message is taken when the pool at hand starts.
    pub takers: Vec<NodeId>,
    /// The non-interrupting events that escalations were thrown to, so far.
    pub escalated: Vec<NodeId>,
    /// The splits of the blocks in which a branch may get two tokens.
    pub doubled_blocks: Vec<NodeId>,
    /// The net guesses when some instance, or the whole run, is over.
    is_guessing: bool,
    /// The activities whose end it guesses.
    guessed: BTreeSet<String>,
    /// The boundary events that may occur any number of times.
    repeated: BTreeSet<String>,
}

/// Whether the diagram has elements that the safe net does not even approximate.
pub(super) fn is_needed(diagram: &Diagram) -> bool {
    let mut nodes = diagram.nodes.iter();
    nodes.any(|node| {
        node.quantities != (1, 1)
            || node.is_remembered
            || node.is_thrown_at
            || node.stays_armed.is_some()
            || !node.mail.signallers.is_empty()
    })
}

impl<'x> Translator<'_, '_, 'x> {
    pub(super) fn guesses(&self) -> Option<Guesses> {
        let Counting { is_guessing, guessed, repeated, .. } = &self.counting;
        let mut repeats = repeated.clone();
        repeats.extend(self.diagram.uncounted.iter().map(|&element| describe(element)));
        let early = guessed.iter().cloned().collect();
        is_guessing.then(|| Guesses { early, repeats: repeats.into_iter().collect() })
    }

    fn pattern(&mut self, name: Name<'x>, inputs: &[u32], outputs: &[u32]) -> usize {
        let step = self.draft.steps.len();
        self.draft.silent(name, inputs, outputs);
        self.counting.patterns.insert(step);
        step
    }

    /// The inputs and the outputs of a step, with further ones.
    fn extended(&self, step: usize, inputs: &[u32], outputs: &[u32]) -> (Vec<u32>, Vec<u32>) {
        let step = &self.draft.steps[step];
        ([&step.inputs, inputs].concat(), [&step.outputs, outputs].concat())
    }
}
