//! The readers of the pomcert checker: from text and XML to the kernel's definitions.
//!
//! Each format has a file or a folder here, and a definition in `spec/`. Programs use
//! `pomcert-check`, whose interface is stable. This crate changes without notice.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

pub mod apt;
pub mod aut;
pub mod bpmn;
mod caveat;
mod decode;
mod draft;
pub mod expression;
mod format;
pub mod formula;
mod fsp;
#[cfg(feature = "high-level")]
pub mod high_level;
mod input;
pub mod labels;
pub mod log;
pub mod pnet;
pub mod pnml;
mod quotes;
pub mod stack;
pub mod store;
pub mod tree;
pub mod write;
pub mod xml;

pub use caveat::{CaveatKind, Warning};
pub use format::Format;
pub use input::Input;
pub use pomcert_theories::syntax::{InputError, Position};

use pomcert_kernel::digest::Digest;
use pomcert_kernel::model::{Import, Observed};
use pomcert_theories::cosy;
use pomcert_theories::model::Source;

/// The user's choices on how a file is read. Its import records them.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// What has no exact safe net is approximated.
    pub approximate: bool,
    /// Only this process is read, with those that it calls.
    pub process: Option<String>,
    /// The `i` of an Aldebaran file is an action.
    pub keep_i: bool,
    /// What is an action beside the tasks, in rising order.
    pub observe: Vec<Observed>,
    pub about: About,
}

/// What a claim says of a diagram, which decides how much of its outline the import has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum About {
    #[default]
    Runs,
    Elements,
    Flows,
}

impl Reading {
    /// How a stored import was read.
    pub fn of(stored: &Import) -> Self {
        let about = match &stored.outline {
            Some(outline) if outline.flows.is_some() => About::Flows,
            Some(_) => About::Elements,
            None => About::Runs,
        };
        let (process, mut observe) = (stored.process.clone(), stored.observe.clone());
        observe.sort();
        observe.dedup();
        Self {
            approximate: !stored.approximations.is_empty(),
            process,
            keep_i: stored.keep_i,
            observe,
            about,
        }
    }

    /// This reading with further choices. `None` if they ask for nothing new.
    pub fn with(self, more: &Self) -> Option<Self> {
        let mut observe = [&self.observe[..], &more.observe].concat();
        observe.sort();
        observe.dedup();
        let keep_i = self.keep_i || more.keep_i;
        let is_new = more.process.is_some()
            || keep_i != self.keep_i
            || observe != self.observe
            || more.about != self.about;
        let process = more.process.clone().or(self.process);
        let approximate = self.approximate || more.approximate;
        is_new.then_some(Self { approximate, process, keep_i, observe, about: more.about })
    }
}

/// The same as [`source_with`], for all processes of a diagram.
pub fn source(
    input: &Input,
    approximate: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Source, InputError> {
    source_with(input, &Reading { approximate, ..Reading::default() }, warnings)
}

/// Reads a model of any format. What the user should know about the reading is added to `warnings`.
pub fn source_with(
    input: &Input,
    reading: &Reading,
    warnings: &mut Vec<Warning>,
) -> Result<Source, InputError> {
    warnings.extend(input.warning().map(Warning::from));
    let checked = |import: Import| {
        import.net.validate().map_err(|cause| input.error(cause))?;
        Ok::<_, InputError>(Source::Import(import))
    };
    let import = |format: &str, net| checked(Import::new(net, format, Digest::of(input.bytes())));
    Ok(match Format::of(input)? {
        Format::Expression => Source::Expression(expression::read(input)?),
        Format::Pnet => Source::Net(pnet::read(input)?),
        Format::Pnml => Source::Net(pnml::read(input, warnings)?),
        Format::Apt => Source::Net(apt::read_and_warn(input, warnings)?),
        Format::Cosy => Source::Cosy(cosy::read(input)?),
        Format::Ptml => import("PTML", tree::read(input, Format::Ptml, warnings)?)?,
        Format::Tree => import("tree text", tree::read(input, Format::Tree, warnings)?)?,
        Format::PowlJson => import("POWL JSON", tree::read(input, Format::PowlJson, warnings)?)?,
        Format::Bpmn => checked(bpmn::read(input, reading, warnings)?)?,
        // Well formed by construction, and too large to look at twice.
        Format::Aut => Source::Import(aut::read(input, reading.keep_i, warnings)?),
        Format::Fsp => checked(fsp::read(input, reading.process.as_deref(), warnings)?)?,
        #[cfg(feature = "pres")]
        Format::Pres => Source::Pres(pomcert_theories::pres::read(input)?),
        #[cfg(feature = "high-level")]
        Format::HighLevel => Source::HighLevel(high_level::read(input)?),
        #[cfg(feature = "high-level")]
        Format::SymmetricPnml => Source::HighLevel(high_level::read_pnml(input, warnings)?),
        #[cfg(not(all(feature = "pres", feature = "high-level")))]
        _ => return Err(input.error("this build does not read this kind of net with data")),
    })
}

/// A caveat for each place where the net departs from its file.
pub fn approximations(import: &Import) -> impl Iterator<Item = Warning> {
    let caveat = |text| CaveatKind::Approximation.warning(format!("approximated: {text}"));
    import.approximations.iter().map(caveat)
}
