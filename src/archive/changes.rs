//! Says how the statement of a stale certificate differs from the one now claimed.

use std::collections::HashSet;

use pomcert_check::describe::{Describe, Detail};
use pomcert_check::statement::Statement;
use pomcert_kernel::text::{abridge, count};
use pomcert_read::bpmn;
use pomcert_read::write::Written;
use pomcert_theories::model::{Model, Source};

use super::elements;

/// How many removed lines, and how many added ones, are shown for a model.
const SHOWN_LINES: usize = 6;
const WIDTH: usize = 120;

pub fn describe(stored: &Statement, claimed: &Statement) -> Vec<String> {
    let mut lines = Vec::new();
    if stored.headline() != claimed.headline() {
        lines.push("the question changed:".into());
        lines.extend(difference(&stored.headline(), &claimed.headline()));
    }
    for ((stored_role, old), (role, new)) in stored.models().into_iter().zip(claimed.models()) {
        if stored_role == role && old != new {
            lines.extend(model_change(role, old, new));
        }
    }
    if let (Statement::Conformance(old), Statement::Conformance(new)) = (stored, claimed)
        && old.log != new.log
    {
        lines.push("the log changed:".into());
        lines.extend(difference(&old.log.describe(Detail::Full), &new.log.describe(Detail::Full)));
    }
    if lines.is_empty() {
        lines.push("the claim's arguments changed; `pomcert show` prints the stored ones".into());
    }
    lines
}

fn model_change(role: &str, old: &Model, new: &Model) -> Vec<String> {
    let model = if role == "model" { "the model".into() } else { format!("the {role} model") };
    let heading = match (&old.source, &new.source) {
        (a, b) if a == b => format!("the options of {model} changed:"),
        (Source::Import(a), Source::Import(b)) if a.sha256 == b.sha256 => {
            format!("the file of {model} is the same, but the stored net is not its net:")
        }
        _ => format!("{model} changed:"),
    };
    let lines = diagram_change(old, new)
        .unwrap_or_else(|| difference(&old.describe(Detail::Full), &new.describe(Detail::Full)));
    if lines.is_empty() {
        return vec![format!("{model} has the same parts in another order")];
    }
    [vec![heading], lines].concat()
}

/// The changed elements and options, if both are diagrams and some element has changed.
fn diagram_change(old: &Model, new: &Model) -> Option<Vec<String>> {
    let (before, after) = (old.import()?, new.import()?);
    let is_edited = [before, after].iter().all(|import| import.format == bpmn::FORMAT)
        && before.sha256 != after.sha256;
    let all = is_edited.then(|| elements::changes(before, after)).filter(|all| !all.is_empty())?;
    let mut lines: Vec<_> =
        all.iter().take(2 * SHOWN_LINES).map(|l| abridge(l, 3 * WIDTH)).collect();
    if all.len() > lines.len() {
        lines.push(format!("and {}", count(all.len() - lines.len(), "more change")));
    }
    Some([lines, difference(&old.options.text(), &new.options.text())].concat())
}

/// The lines that only one text has, marked `-` for the old text and `+` for the new.
fn difference(old: &str, new: &str) -> Vec<String> {
    let (removed, added) = (lines_only_in(old, new), lines_only_in(new, old));
    // In one long line, such as an expression, start shortly before the change.
    let skipped = match (&removed[..], &added[..]) {
        ([a], [b]) => {
            let shared = a.chars().zip(b.chars()).take_while(|(x, y)| x == y).count();
            if shared > WIDTH * 2 / 3 { shared - WIDTH / 3 } else { 0 }
        }
        _ => 0,
    };
    [marked('-', &removed, skipped), marked('+', &added, skipped)].concat()
}

fn lines_only_in<'a>(text: &'a str, other: &str) -> Vec<&'a str> {
    let others: HashSet<&str> = other.lines().collect();
    text.lines().filter(|line| !others.contains(line)).collect()
}

fn marked(sign: char, lines: &[&str], skipped: usize) -> Vec<String> {
    let cut = if skipped > 0 { "…" } else { "" };
    let show = |line: &&str| {
        let rest: String = line.chars().skip(skipped).collect();
        format!("{sign} {cut}{}", abridge(&rest, WIDTH))
    };
    let mut shown: Vec<String> = lines.iter().take(SHOWN_LINES).map(show).collect();
    if lines.len() > SHOWN_LINES {
        shown.push(format!("{sign} and {}", count(lines.len() - SHOWN_LINES, "more line")));
    }
    shown
}
