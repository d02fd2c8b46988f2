//! The options on how a model is read.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::{Args, Parser};
use pomcert_kernel::Problem;
use pomcert_kernel::model::{NamedMarking, Observed, Options};

use pomcert_read::{About, Reading, labels, pnet};

// One model and its options. A doc comment here would become the help of commands.
#[derive(Parser)]
pub struct ModelWords {
    /// A model file, an expression, or - for standard input
    pub model: String,
    #[command(flatten)]
    pub flags: ModelFlags,
}

/// The options that apply to every model of a command.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading models")]
pub struct ModelFlags {
    /// Make this label silent (repeatable)
    #[arg(long, value_name = "LABEL", value_parser = labels::label)]
    pub hide: Vec<String>,
    /// Make the labels in this file silent, one a line
    #[arg(long, value_name = "FILE")]
    pub hide_file: Vec<PathBuf>,
    /// Make the labels that match this pattern silent, such as 'log_*' (repeatable)
    #[arg(long, value_name = "GLOB", value_parser = labels::label)]
    pub hide_matching: Vec<String>,
    /// Make every other label silent (repeatable)
    #[arg(long, value_name = "LABEL", value_parser = labels::label)]
    pub only: Vec<String>,
    /// Read the label OLD as NEW (repeatable)
    #[arg(long, value_name = "OLD=NEW", value_parser = labels::renaming)]
    pub rename: Vec<(String, String)>,
    /// Take renamings from this file, one OLD=NEW a line
    #[arg(long, value_name = "FILE")]
    pub rename_file: Vec<PathBuf>,
    /// Compare labels without regard to case
    #[arg(long)]
    pub ignore_case: bool,
    /// Start from this marking, such as "p q 2*r"
    #[arg(long, value_name = "MARKING", value_parser = marking)]
    pub initial: Option<Marking>,
    /// End in this marking (repeatable)
    #[arg(long = "final", value_name = "MARKING", value_parser = marking)]
    pub finals: Vec<Marking>,
    /// --initial for the left model of a comparison
    #[arg(long, value_name = "MARKING", value_parser = marking)]
    pub left_initial: Option<Marking>,
    /// --final for the left model of a comparison
    #[arg(long, value_name = "MARKING", value_parser = marking)]
    pub left_final: Vec<Marking>,
    /// --initial for the right model of a comparison
    #[arg(long, value_name = "MARKING", value_parser = marking)]
    pub right_initial: Option<Marking>,
    /// --final for the right model of a comparison
    #[arg(long, value_name = "MARKING", value_parser = marking)]
    pub right_final: Vec<Marking>,
    /// Of a BPMN file, read only this process and those that it calls; of an FSP file, this
    /// process or system, such as 'DINERS(50)'
    #[arg(long, value_name = "ID")]
    pub process: Option<String>,
    /// --process for the left model of a comparison
    #[arg(long, value_name = "ID")]
    pub left_process: Option<String>,
    /// --process for the right model of a comparison
    #[arg(long, value_name = "ID")]
    pub right_process: Option<String>,
    /// Of a BPMN file, also show `events` or `conditions` as actions (repeatable)
    #[arg(long, value_name = "WHAT", value_delimiter = ',', value_parser = observed)]
    pub observe: Vec<Observed>,
    /// Read a BPMN file as a safe net, approximating what has none
    #[arg(long)]
    pub approximate: bool,
    /// Read the label i of an .aut file as an action, and not as CADP's silent step
    #[arg(long)]
    pub keep_i: bool,
    /// No flag: the claim sets it.
    #[arg(skip)]
    pub about: About,
}

pub fn observed(word: &str) -> Result<Observed, Problem> {
    match word.trim() {
        "events" => Ok(Observed::Events),
        "conditions" => Ok(Observed::Conditions),
        _ => Err("only `events` and `conditions` can be observed".into()),
    }
}

#[derive(Clone)]
pub struct Marking(NamedMarking);

/// Each place once, in the order of the names, so that equal markings give equal statements.
pub fn marking(text: &str) -> Result<Marking, Problem> {
    let mut tokens = BTreeMap::<String, u32>::new();
    for (place, count) in pnet::marking(text).map_err(|error| error.message)? {
        let total = tokens.entry(place).or_default();
        *total = total.checked_add(count).ok_or("a token count is too large")?;
    }
    Ok(Marking(tokens.into_iter().filter(|&(_, count)| count > 0).collect()))
}

impl ModelFlags {
    /// How the model in a role is read.
    pub fn reading(&self, role: &str) -> Result<Reading, Problem> {
        let own = match (role, &self.left_process, &self.right_process) {
            ("left", own, _) | ("right", _, own) | (_, own @ None, None) => own,
            _ => return Err("there is no left or right model here; use --process".into()),
        };
        let (process, mut observe) = (own.clone().or(self.process.clone()), self.observe.clone());
        sort(&mut observe);
        Ok(Reading {
            approximate: self.approximate,
            keep_i: self.keep_i,
            process,
            observe,
            about: self.about,
        })
    }

    /// Puts the markings given for a role in place of those in the options.
    pub(super) fn set_markings(&self, role: &str, options: &mut Options) -> Result<(), Problem> {
        let left = (&self.left_initial, &self.left_final[..]);
        let right = (&self.right_initial, &self.right_final[..]);
        let (initial, finals) = match role {
            "left" => left,
            "right" => right,
            _ if [left, right].iter().all(|side| matches!(side, (None, []))) => left,
            _ => {
                return Err("there is no left or right model here; use --initial or --final".into());
            }
        };
        if let Some(marking) = initial.as_ref().or(self.initial.as_ref()) {
            options.initial = Some(marking.0.clone());
        }
        let finals = if finals.is_empty() { &self.finals } else { finals };
        if !finals.is_empty() {
            options.finals = finals.iter().map(|marking| marking.0.clone()).collect();
            sort(&mut options.finals);
        }
        Ok(())
    }
}

pub(super) fn sort<T: Ord>(items: &mut Vec<T>) {
    items.sort();
    items.dedup();
}
