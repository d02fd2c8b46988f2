//! Warnings about labels that are read as written, but were probably meant as silent steps.

use std::collections::BTreeSet;

use crate::Warning;
use pomcert_kernel::model::Net;
use pomcert_kernel::text::quote;

/// How the warning of [`silent_names`] begins.
pub const SILENT_NAMES: &str = "these labels are visible, though they look like silent steps";

pub(crate) fn warn_once(warnings: &mut Vec<Warning>, warning: &str) {
    if !warnings.iter().any(|given| given.text == warning) {
        warnings.push(warning.into());
    }
}

/// Whether the word is `tau` in any case or script.
pub(crate) fn is_tau(word: &str) -> bool {
    word.eq_ignore_ascii_case("tau") || ["τ", "Τ", "𝜏"].contains(&word)
}

/// The names that miners and editors give to silent steps, with or without a number.
fn looks_silent(label: &str) -> bool {
    const NAMES: [&str; 12] = [
        "tau",
        "τ",
        "ε",
        "epsilon",
        "invisible",
        "silent",
        "tausplit",
        "taujoin",
        "taustart",
        "tauend",
        "taufromtree",
        "initloop",
    ];
    let letters: String = label.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_numbered = stem != label && ["skip", "skip_", "loop_"].contains(&stem);
    is_numbered || NAMES.contains(&letters.as_str())
}

/// A hint at `--hide`, if some of the net's labels look like silent steps.
pub fn silent_names(net: &Net) -> Option<String> {
    let labels = net.transitions.iter().filter_map(|transition| transition.label.as_deref());
    let found: BTreeSet<_> = labels.filter(|label| looks_silent(label)).collect();
    let shown: Vec<_> = found.iter().take(5).map(|label| quote(label)).collect();
    let more = if found.len() > shown.len() { ", …" } else { "" };
    let (first, all) = (shown.first()?, shown.join(", "));
    Some(format!("{SILENT_NAMES}: {all}{more}; `--hide {first}` makes one silent"))
}
