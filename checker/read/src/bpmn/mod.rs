//! BPMN 2.0 control flow as a net (`spec/bpmn.md`).
//!
//! `parse` reads the file into a `Diagram`, and `expand` spells out what is short for simpler
//! constructs. `blocks` and `replies` settle what depends on its shape. A `Translator` then builds
//! the net from the outside in: the pools, each `scope`, and each `node` and `activity` with its
//! `flows`. There are two ways to see that an instance is over: `safe` is tried first, and
//! `counted` serves where that is not exact.

mod activity;
mod attribute;
mod blocks;
mod concurrency;
mod counted;
mod diagram;
mod expand;
mod flows;
mod meetings;
mod name;
mod node;
mod outline;
mod parse;
mod reach;
mod replies;
mod report;
mod safe;
mod scope;
mod upstream;

use std::collections::HashMap;

use pomcert_kernel::digest::Digest;
use pomcert_kernel::model::{Guesses, Import};

use self::blocks::Block;
use self::counted::Counting;
use self::diagram::{Diagram, Element, NodeId};
use self::meetings::Meetings;
use self::name::Name;
pub use self::name::Origin;
use self::report::{Refused, Report};
use crate::draft::{Draft, Finished};
use crate::{About, Input, InputError, Reading, Warning, xml};

/// The most flow nodes in a file, and the most places and transitions in its net.
const MAX_NODES: usize = 10_000;
const MAX_PLACES: usize = 30_000;
const MAX_STEPS: usize = 100_000;
/// The most message flows into one node, and the most events that signal to one.
const MAX_MESSAGES: usize = 20;
/// The most tokens that an activity takes or gives at once.
const MAX_QUANTITY: usize = 100;
/// The longest id or name of a node, in bytes.
const MAX_NAME: usize = 2_000;
/// How deep subprocesses and calls may nest.
const MAX_DEPTH: usize = 100;

/// The `format` of a diagram's import.
pub const FORMAT: &str = "BPMN";

/// What each place and each transition of a net stands for, by their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origins {
    pub places: Vec<Origin>,
    pub transitions: Vec<Origin>,
}

/// Maps a stored net back to the elements of its file. `None` if it is not this file's net.
pub fn origins(input: &Input, stored: &Import) -> Option<Origins> {
    let (import, origins) = translate(input, &Reading::of(stored), None).ok()?;
    (import.net == stored.net).then_some(origins)
}

pub(crate) fn read(
    input: &Input,
    reading: &Reading,
    warnings: &mut Vec<Warning>,
) -> Result<Import, InputError> {
    let (import, _) = translate(input, reading, Some(warnings))?;
    warnings.extend(crate::approximations(&import));
    let exactly = Reading { approximate: false, ..reading.clone() };
    // An exact net that guesses serves only claims about runs.
    let serves = |(exact, _): (Import, _)| reading.about == About::Runs || exact.guesses.is_none();
    if !import.approximations.is_empty() && translate(input, &exactly, None).is_ok_and(serves) {
        warnings.push("this diagram can also be read without --approximate".into());
    }
    Ok(import)
}

fn translate(
    input: &Input,
    reading: &Reading,
    warnings: Option<&mut Vec<Warning>>,
) -> Result<(Import, Origins), InputError> {
    let document = xml::parse(input)?;
    let (root, mut report) = (document.root_element(), Report::new(input, reading.approximate));
    let Ok(translated) = import(input, root, reading, warnings.is_some(), &mut report) else {
        return Err(report.refusal());
    };
    if let Some(warnings) = warnings {
        warnings.extend(report.warnings);
    }
    Ok(translated)
}

fn import(
    input: &Input,
    root: Element,
    reading: &Reading,
    warns: bool,
    report: &mut Report,
) -> Result<(Import, Origins), Refused> {
    let diagram = parse::diagram(root, reading, report)?;
    let (mut finished, mut guesses, mut found) = net(&diagram, root, report, false)?;
    if warns {
        meetings::report(&diagram, root, &found, report);
    }
    if reading.about == About::Flows && outline::lacks_a_flow(&diagram, &finished, &found) {
        (finished, guesses, found) = net(&diagram, root, report, true)?;
    }
    let mut outline = None;
    if reading.about != About::Runs {
        let outline = outline.insert(outline::of(&diagram, &finished, guesses.is_some(), report)?);
        outline.flows =
            (reading.about == About::Flows).then(|| outline::flows(&diagram, &finished, &found));
    }
    let places = finished.places.into_iter().map(Name::origin).collect();
    let transitions = finished.steps.into_iter().map(|step| step.name.origin()).collect();
    let import = Import {
        guesses,
        observe: reading.observe.clone(),
        outline: outline.map(Box::new),
        process: diagram.chosen.clone(),
        approximations: std::mem::take(&mut report.approximations).into_iter().collect(),
        ..Import::new(finished.net, FORMAT, Digest::of(input.bytes()))
    };
    Ok((import, Origins { places, transitions }))
}

fn net<'x>(
    diagram: &Diagram<'x>,
    root: Element<'x>,
    report: &mut Report,
    keeps_flows: bool,
) -> Result<(Finished<Name<'x>>, Option<Guesses>, Meetings), Refused> {
    let Built { draft, ends: (source, sink), guesses, meetings } =
        Translator::build(diagram, root, report, keeps_flows)?;
    if report.is_refused() {
        return Err(Refused);
    }
    Ok((draft.finish_with_origins(source, sink), guesses, meetings))
}

struct Built<'x> {
    draft: Draft<Name<'x>>,
    /// The source and the sink.
    ends: (u32, u32),
    guesses: Option<Guesses>,
    meetings: Meetings,
}

struct Translator<'t, 'r, 'x> {
    diagram: &'t Diagram<'x>,
    /// By their split.
    blocks: &'t HashMap<NodeId, Block>,
    report: &'t mut Report<'r>,
    draft: Draft<Name<'x>>,
    /// The place of each message flow.
    channels: Vec<u32>,
    /// The subprocesses and call activities being translated, outermost first.
    enclosing: Vec<NodeId>,
    /// For a node without incoming flows, its place in the last instance that has it.
    inlets: HashMap<NodeId, u32>,
    /// The safe net is not exact.
    has_misfit: bool,
    is_counting: bool,
    /// A token stays on the way to an end event until it takes a step, as on any other flow.
    keeps_flows: bool,
    counting: Counting<'x>,
    meetings: Meetings,
}

impl<'t, 'r, 'x> Translator<'t, 'r, 'x> {
    fn build(
        diagram: &Diagram<'x>,
        root: Element<'x>,
        report: &mut Report,
        keeps_flows: bool,
    ) -> Result<Built<'x>, Refused> {
        let mut blocks = blocks::find(diagram);
        if !counted::is_needed(diagram) {
            let mut safe = Translator::new(diagram, &blocks, report, false, keeps_flows);
            let ends = safe.safe_net()?;
            if !safe.has_misfit {
                return Ok(safe.built(ends));
            }
        }
        let mut is_first = true;
        loop {
            let mut counted = Translator::new(diagram, &blocks, report, true, keeps_flows);
            let ends = counted.counted_net(root)?;
            let doubled = std::mem::take(&mut counted.counting.doubled_blocks);
            if doubled.is_empty() {
                return Ok(counted.built(ends));
            }
            // The third attempt has no block, and is the last.
            blocks.retain(|split, _| is_first && !doubled.contains(split));
            is_first = false;
        }
    }

    fn built(mut self, ends: (u32, u32)) -> Built<'x> {
        if self.keeps_flows {
            self.draft.kept.clone_from(&self.meetings.doubled);
        }
        Built { guesses: self.guesses(), draft: self.draft, ends, meetings: self.meetings }
    }

    fn new(
        diagram: &'t Diagram<'x>,
        blocks: &'t HashMap<NodeId, Block>,
        report: &'t mut Report<'r>,
        is_counting: bool,
        keeps_flows: bool,
    ) -> Self {
        let (draft, channels, enclosing, inlets, counting, meetings) = Default::default();
        Self {
            diagram,
            blocks,
            report,
            draft,
            channels,
            enclosing,
            inlets,
            has_misfit: false,
            is_counting,
            keeps_flows,
            counting,
            meetings,
        }
    }
}
