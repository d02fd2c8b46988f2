//! Puts the verdict of a soundness certificate into words.

use pomcert_kernel::model::Net;
use pomcert_kernel::soundness::{Evidence, Focus, Notation};
use pomcert_kernel::text::{count, quote};
use pomcert_theories::model::Model;
use serde_json::{Value, json};

use super::failure::{Failure, Fault};
use super::words::Words;
use crate::story::listing::{self, MAX_INLINE};
use crate::story::words::{action, few};
use crate::story::{Mark, Names, Node, Story, Track};
use crate::theory::Explanation;
use crate::theory::soundness::Statement;

/// The most elements that get a line each.
const SHOWN: usize = 12;

pub fn explain(statement: &Statement, evidence: &Evidence, names: &Names) -> Explanation {
    let Some(failure) = Failure::of(statement, evidence) else { return Explanation::default() };
    tell(&names.of_role("model"), "model", &statement.model, &failure, "failure")
}

/// Where the model in a role gets stuck, if it has no complete run. The JSON field is `stuck`.
pub fn why_unfinished(subject: &str, role: &'static str, model: &Model) -> Option<Explanation> {
    Some(tell(subject, role, model, &Failure::of_unfinished(model.net().ok()?)?, "stuck"))
}

fn tell(
    subject: &str,
    role: &'static str,
    model: &Model,
    failure: &Failure,
    field: &str,
) -> Explanation {
    let Failure { fault, net, transitions, .. } = failure;
    let words = Words::new(net, &model.source);
    let (reason, details, marks) = diagnosis(&words, Notation::of(&model.source), failure);
    let (ending, part) = match fault {
        Fault::Deadlock => ("stuck", "gets stuck"),
        Fault::Livelock => ("no way to the end", "cannot finish"),
        Fault::Leftover => ("tokens are left", "leaves tokens behind"),
        Fault::Unbounded => ("and so on", "piles up tokens"),
        Fault::Dead => ("dead parts", "has dead parts"),
    };
    let pump = if *fault == Fault::Unbounded { &transitions[..] } else { &[] };
    let run = [&failure.run[..], pump].concat();
    let reason = format!("{subject} {reason}");
    let mut lines = vec![reason.clone()];
    lines.extend(details.iter().map(|line| format!("  {line}")));
    lines.extend(run_lines("the run", &words.run(&failure.run), ending));
    lines.extend(run_lines("each round", &words.run(pump), ending));
    let actions: Vec<_> =
        run.iter().filter_map(|&t| net.transitions[t as usize].label.clone()).collect();
    let tracks = vec![Track { role, part, run, marks, arrow: None }];
    let story = Story { reason, fault: actions.len(), actions, ending, tracks, ..Story::default() };
    let fields = [(field.into(), fields(failure))].into_iter().collect();
    Explanation { lines, fields, stories: vec![story] }
}

/// The reason as a predicate, what it leaves out, and where the fault is.
fn diagnosis(
    words: &Words,
    notation: Notation,
    failure: &Failure,
) -> (String, Vec<String>, Vec<Mark>) {
    let Failure { fault, run, tokens, transitions, dead, .. } = failure;
    let (after, marking) = (words.after(run), words.tokens(tokens));
    let places = |caption| -> Vec<_> {
        tokens.iter().map(|&(p, _)| Mark::fault(Node::Place(p), caption)).collect()
    };
    let steps = |caption| -> Vec<_> {
        transitions.iter().map(|&t| Mark::fault(Node::Transition(t), caption)).collect()
    };
    match fault {
        Fault::Deadlock => {
            let waits = words.waits(tokens, transitions);
            let Some((first, others)) = waits.split_first() else {
                let left = if notation == Notation::Tree {
                    String::new()
                } else {
                    format!(" with {marking}")
                };
                return (format!("gets stuck {after}{left}"), Vec::new(), places("stuck here"));
            };
            let mut details = cut(others.iter().map(|wait| wait.sentence.clone()), others.len());
            details
                .extend((notation == Notation::Net).then(|| format!("it is left with {marking}")));
            let waiting =
                waits.iter().map(|w| Mark::fault(Node::Transition(w.transition), "waits for ever"));
            let lacking = waits.iter().flat_map(|wait| &wait.places);
            let marks =
                waiting.chain(lacking.map(|&p| Mark::wanted(Node::Place(p), "nothing comes")));
            (format!("gets stuck {after}: {}", first.sentence), details, marks.collect())
        }
        Fault::Livelock => {
            let circling = Some(words.elements(transitions)).filter(|names| !names.is_empty());
            let circling = circling.map_or("silent steps".into(), |names| few(names, "and"));
            let reason =
                format!("can no longer finish {after}: it goes round through {circling} for ever");
            let mut marks = steps("");
            marks.iter_mut().take(1).for_each(|mark| mark.caption = "goes round for ever");
            (reason, Vec::new(), marks)
        }
        Fault::Leftover => {
            (format!("finishes {after}, but leaves {marking}"), Vec::new(), places("left behind"))
        }
        Fault::Unbounded => {
            let pump = Some(words.run(transitions)).filter(|steps| !steps.is_empty());
            let pump = pump.map_or("silent steps".into(), |steps| {
                few(steps.iter().map(|s| action(s)).collect(), "and")
            });
            let reason = format!("is unbounded: {after}, each round of {pump} adds {marking}");
            let mut marks = places("tokens pile up");
            let start = transitions.first().map(|&t| Node::Transition(t));
            marks.splice(..0, start.map(|node| Mark::fault(node, "each round starts here")));
            marks.extend(steps(""));
            (reason, Vec::new(), marks)
        }
        Fault::Dead => {
            let others = dead[1..].iter().map(|e| format!("{} can never run", words.element(e)));
            let reason =
                format!("always finishes cleanly, but {} can never run", words.element(&dead[0]));
            (reason, cut(others, dead.len() - 1), steps("never runs"))
        }
    }
}

/// The first few of so many lines.
fn cut(lines: impl Iterator<Item = String>, total: usize) -> Vec<String> {
    let shown = if total > SHOWN { SHOWN - 1 } else { total };
    lines
        .take(shown)
        .chain((total > shown).then(|| format!("and {} more", total - shown)))
        .collect()
}

/// On one line if the run is short, and else one step a line. The reason has named a single step.
fn run_lines(title: &str, steps: &[String], ending: &str) -> Vec<String> {
    let inline =
        steps.iter().take(MAX_INLINE).map(|step| quote(step)).collect::<Vec<_>>().join("; ");
    match inline.chars().count() {
        _ if steps.len() < 2 => Vec::new(),
        ..=MAX_INLINE => vec![format!("{title}: {inline}")],
        _ => {
            let lines = listing::lines(steps, ending, &[steps.len()], |_| String::new());
            [format!("{title} has {}:", count(steps.len(), "step"))]
                .into_iter()
                .chain(lines)
                .collect()
        }
    }
}

fn fields(failure: &Failure) -> Value {
    let Failure { fault, net, run, tokens, transitions, dead } = failure;
    let condition = match fault {
        Fault::Deadlock | Fault::Livelock => "option-to-complete",
        Fault::Leftover => "proper-completion",
        Fault::Unbounded => "boundedness",
        Fault::Dead => "no-dead-transitions",
    };
    let names = |numbers: &[u32]| -> Vec<&str> {
        numbers.iter().map(|&t| net.transitions[t as usize].name.as_str()).collect()
    };
    let events = run.iter().filter_map(|&t| net.transitions[t as usize].label.as_ref());
    let tokens = tokens.iter().map(|&(place, n)| (net.places[place as usize].clone(), json!(n)));
    json!({
        "condition": condition,
        "fault": fault,
        "run": names(run),
        "events": events.collect::<Vec<_>>(),
        "tokens": tokens.collect::<serde_json::Map<_, _>>(),
        "transitions": names(transitions),
        "dead": dead.iter().map(|element| &element.name).collect::<Vec<_>>(),
    })
}

/// The evidence, by the names of the net.
pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    let Ok(net) = statement.model.net() else { return String::new() };
    let run = |run: &[u32]| {
        let names: Vec<_> = run.iter().map(|&t| quote(&net.transitions[t as usize].name)).collect();
        format!("[{}]", names.join(" "))
    };
    match evidence {
        Evidence::Finishing { graph, ranks } => {
            let size = count(graph.len(), "marking");
            format!(
                "a graph of {size}, whose ranks lead to a final one\n{}",
                nodes(&net, graph, ranks)
            )
        }
        Evidence::Stuck { run: steps, graph } => {
            let (steps, size) = (run(steps), count(graph.len(), "marking"));
            format!(
                "after {steps}, a graph of {size} with no final one\n{}",
                nodes(&net, graph, &[])
            )
        }
        Evidence::Leftover(steps) => format!("{} ends above a final marking\n", run(steps)),
        Evidence::Pump { pump, stem } => {
            format!("after {}, {} adds tokens and takes none\n", run(stem), run(pump))
        }
    }
}

fn nodes(net: &Net, graph: &[Focus], ranks: &[u32]) -> String {
    let line = |(number, focus): (usize, &Focus)| {
        let focus = focus.map_or("every transition".into(), |place| {
            format!("focus on {}", quote(&net.places[place as usize]))
        });
        let rank = ranks.get(number).map(|rank| format!(", rank {rank}")).unwrap_or_default();
        format!("marking {number}: {focus}{rank}\n")
    };
    graph.iter().enumerate().map(line).collect()
}
