//! Warnings about words that are read as written, but were probably meant otherwise.

use std::collections::BTreeSet;
use std::path::Path;

use pomcert_kernel::model::{Language, Term};
use pomcert_kernel::text::{continues_name, quote};
use pomcert_read::{Format, Input, Warning};
use pomcert_theories::model::{Model, Source};

/// The hints on a model that was read from the input, whose paths start at `base`.
pub fn about(input: &Input, base: &Path, model: &Model) -> Vec<Warning> {
    let hints = [namesake(input, base), silent_names(input, model)];
    hints.into_iter().flatten().map(Warning::from).collect()
}

/// A file name without its extension is a valid expression of one action.
fn namesake(input: &Input, base: &Path) -> Option<String> {
    const EXTENSIONS: &str =
        "cka pnet pnml apt aut lts fsp cosy pres hlnet ptml bpmn tree powl xml json";
    let word = input.text();
    if !input.is_inline() || !word.chars().all(continues_name) {
        return None;
    }
    let mut files = EXTENSIONS.split(' ').map(|extension| format!("{word}.{extension}"));
    let file = files.find(|file| base.join(file).is_file())?;
    Some(format!("`{word}` is read as an action; did you mean the file {file}?"))
}

fn silent_names(input: &Input, model: &Model) -> Option<String> {
    let found = suspects(model);
    let first = quote(found.first()?);
    let is_bare_tau = |label: &String| is_tau(label) && stands_bare(label, input.text());
    let spelling = |hint: &str, silent: &[&str]| {
        let is_slip = |label: &String| is_bare_tau(label) && !silent.contains(&label.as_str());
        found.iter().any(is_slip).then(|| hint.to_owned())
    };
    match Format::of(input).ok()? {
        Format::Expression => {
            spelling("`tau` is an ordinary action in an expression; the silent step is `1`", &[])
        }
        Format::Pnet => {
            spelling("only `tau`, in lower case, is silent; other spellings are actions", &["tau"])
        }
        Format::Tree => spelling(
            "only `tau`, in lower case, and `τ` are silent; other spellings are actions",
            &["tau", "τ"],
        ),
        Format::Pnml | Format::Apt | Format::Ptml | Format::PowlJson => {
            let shown: Vec<_> = found.iter().take(5).map(|label| quote(label)).collect();
            let more = if found.len() > shown.len() { ", …" } else { "" };
            Some(format!(
                "these labels are visible, though they look like silent steps: {}{more}; \
                 `--hide {first}` makes one silent",
                shown.join(", ")
            ))
        }
        _ => None,
    }
}

/// The labels that look like silent steps, and that the options leave as they are.
fn suspects(model: &Model) -> Vec<String> {
    let labels: BTreeSet<String> = match &model.source {
        Source::Expression(expression) => {
            let action = |term: &Term| match term {
                Term::Action(label) if is_tau(label) => Some(label.clone()),
                _ => None,
            };
            expression.terms().iter().filter_map(action).collect()
        }
        Source::Net(_) | Source::Import(_) => {
            let Ok(net) = model.source.plain_net() else { return Vec::new() };
            let labels: BTreeSet<_> = net.transitions.iter().flat_map(|t| &t.label).collect();
            labels.into_iter().filter(|label| looks_silent(label)).cloned().collect()
        }
        _ => return Vec::new(),
    };
    let mut labels: Vec<_> = labels.into_iter().map(Some).collect();
    // Options that cannot be applied are reported by whoever needs the net.
    let _ = model.options.relabel(labels.iter_mut());
    labels.into_iter().flatten().filter(|label| looks_silent(label)).collect()
}

/// Whether the word occurs whole and without a quotation mark after it.
fn stands_bare(word: &str, text: &str) -> bool {
    text.match_indices(word).any(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + word.len()..]);
        !before.ends_with(continues_name)
            && !after.starts_with(|c| continues_name(c) || "\"'“”‘’".contains(c))
    })
}

/// Whether the word is `tau` in any case or script.
fn is_tau(word: &str) -> bool {
    word.eq_ignore_ascii_case("tau") || ["τ", "Τ", "𝜏"].contains(&word)
}

/// The names that miners and editors give to silent steps, with or without a number.
fn looks_silent(label: &str) -> bool {
    const NAMES: &str =
        "tau τ ε epsilon invisible silent tausplit taujoin taustart tauend taufromtree initloop";
    let letters: String = label.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    let stem = label.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_numbered = stem != label && ["skip", "skip_", "loop_"].contains(&stem);
    is_numbered || is_tau(label) || NAMES.split(' ').any(|name| name == letters)
}
