//! Aldebaran files: a transition system, read as a net with one token. See `spec/aut.md`.

use pomcert_kernel::digest::Digest;
use pomcert_kernel::model::{ALDEBARAN, Import, MAX_NODES, Net, Transition};
use pomcert_kernel::text::count;

use crate::{CaveatKind, Input, InputError, Warning};

const PROBABILISTIC: &str = "probabilistic and stochastic transition systems are not read";

/// The net, and which spellings of the silent step the file has.
struct System {
    net: Net,
    has_i: bool,
    has_tau: bool,
}

/// No other format starts with `des (` and a digit.
pub(crate) fn is_aut(text: &str) -> bool {
    let inside = text.strip_prefix("des").and_then(|rest| rest.trim_start().strip_prefix('('));
    inside.is_some_and(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether this text, between quotation marks, is read as a visible action with `--keep-i`.
pub fn is_label(text: &str) -> bool {
    text != "tau" && label(&format!("\"{text}\"")) == Ok(text)
}

pub(crate) fn read(
    input: &Input,
    keep_i: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Import, InputError> {
    let text = input.text();
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let System { net, has_i, has_tau } =
        system(text, keep_i).map_err(|(part, message)| input.error_at(offset(part), message))?;
    if has_i && has_tau && !keep_i {
        let text =
            "`i` is read as silent, though the file has `tau` too; --keep-i keeps it visible";
        warnings.push(CaveatKind::GuessedMeaning.warning(text));
    }
    let import = Import::new(net, ALDEBARAN, Digest::of(input.bytes()));
    Ok(Import { keep_i: keep_i && has_i, ..import })
}

/// A part of the text, and what is wrong with it.
type Fault<'a> = (&'a str, String);

fn system(text: &str, keep_i: bool) -> Result<System, Fault<'_>> {
    let lines = text.split('\n').flat_map(|line| line.split('\r'));
    let mut lines = lines.map(str::trim).filter(|line| !line.is_empty());
    let header = lines.next().unwrap_or(text);
    let [initial, promised, states] = (header.strip_prefix("des").and_then(triple))
        .ok_or_else(|| (header, "expected `des (INITIAL, TRANSITIONS, STATES)`".into()))?;
    let (transitions, states) = (size(promised, "transitions")?, size(states, "states")?);
    let initial = vec![(state(initial, states)?, 1)];
    let mut net = Net { initial, ..Net::default() };
    // A transition takes eight bytes of the file or more.
    net.transitions.reserve_exact(transitions.min(text.len() / 8));
    let (mut has_i, mut has_tau) = (false, false);
    let miscount = |found: usize| {
        let said = count(transitions, "transition");
        (promised, format!("the header announces {said}, but the file has {found}"))
    };
    while let Some(line) = lines.next() {
        let [from, written, to] =
            triple(line).ok_or_else(|| (line, "expected `(FROM, LABEL, TO)`".into()))?;
        if net.transitions.len() == transitions {
            return Err(miscount(transitions + 1 + lines.count()));
        }
        let label = label(written)?;
        has_i |= label == "i";
        has_tau |= label == "tau";
        net.transitions.push(Transition {
            name: format!("t{}", net.transitions.len()),
            label: (label != "tau" && (keep_i || label != "i")).then(|| label.into()),
            inputs: vec![(state(from, states)?, 1)],
            outputs: vec![(state(to, states)?, 1)],
        });
    }
    if net.transitions.len() < transitions {
        return Err(miscount(net.transitions.len()));
    }
    net.places = (0..states).map(|state| format!("s{state}")).collect();
    Ok(System { net, has_i, has_tau })
}

/// The parts of `(a, b, c)`. Only the middle one may hold commas.
fn triple(text: &str) -> Option<[&str; 3]> {
    let (first, rest) = text.trim_start().strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first, middle, last].map(str::trim))
}

/// A number too large for any limit is `usize::MAX`.
fn number(text: &str) -> Result<usize, Fault<'_>> {
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(text.parse().unwrap_or(usize::MAX));
    }
    Err((text, if text.contains('/') { PROBABILISTIC } else { "expected a number" }.into()))
}

fn size<'a>(text: &'a str, what: &str) -> Result<usize, Fault<'a>> {
    match number(text)? {
        size @ ..=MAX_NODES => Ok(size),
        _ => Err((text, format!("the limit is {MAX_NODES} {what}"))),
    }
}

fn state(text: &str, states: usize) -> Result<u32, Fault<'_>> {
    match number(text)? {
        state if state < states => Ok(state as u32),
        _ => {
            let said = count(states, "state");
            Err((text, format!("no such state: the header announces {said}, numbered from 0")))
        }
    }
}

fn label(written: &str) -> Result<&str, Fault<'_>> {
    let fault = |message: &str| Err((written, message.into()));
    let label = match written.strip_prefix('"').map(|rest| rest.strip_suffix('"')) {
        Some(Some(quoted)) => quoted.trim(),
        Some(None) => return fault("this label does not end with a quotation mark"),
        None => written,
    };
    if label.is_empty() {
        fault("the label is empty; a silent step is `tau`")
    } else if has_probability(label) {
        fault(PROBABILISTIC)
    } else if label.contains(')') && has_two_transitions(label) {
        fault("write one transition on each line")
    } else {
        Ok(label)
    }
}

/// CADP writes `prob 0.5` or `rate 2`, alone or after `LABEL;`.
fn has_probability(label: &str) -> bool {
    let last = label.rsplit(';').next().unwrap_or(label).trim_start();
    let amount = last.strip_prefix("prob ").or_else(|| last.strip_prefix("rate "));
    amount.is_some_and(|amount| amount.trim_start().starts_with(|c: char| c.is_ascii_digit()))
}

/// What is left of `(0, a, 1) (1, b, 2)` as a label: a `)` that closes nothing, and then a `(`.
fn has_two_transitions(label: &str) -> bool {
    let mut open = 0usize;
    label.bytes().enumerate().any(|(at, byte)| {
        let closes_nothing = byte == b')' && open == 0;
        open = (open + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        closes_nothing && label[at + 1..].trim_start_matches([' ', '\t', ',']).starts_with('(')
    })
}
