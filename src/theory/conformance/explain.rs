//! The counts and the deviations of a conformance certificate, in words.

use std::collections::BTreeSet;

use pomcert_kernel::conformance::{Evidence, Question, Replay};
use pomcert_kernel::model::Net;
use pomcert_kernel::text::{abridge, count, quote};
use serde_json::{Map, json};

use super::deviations::{self, Departure, Deviation};
use super::outlook::Outlook;
use super::{Statement, sequence};
use crate::story::follow::Progress;
use crate::story::listing::{self, MAX_INLINE};
use crate::story::words::{action, expects, listed, named};
use crate::story::{Mark, Names, Node, Story, Track};
use crate::theory::Explanation;

/// How many deviations are put into words, and how many a page shows.
const DEVIATIONS_SHOWN: usize = 5;
const DEVIATIONS_TOLD: usize = 10;

pub fn explain(statement: &Statement, evidence: &Evidence, names: &Names) -> Explanation {
    let Ok(question) = statement.question() else { return Explanation::default() };
    let deviations = deviations::group(&Departure::all(&question, evidence));
    let (fitting_cases, fitting_variants) = evidence.fitting(&question);
    let (cases, variants) = (statement.log.cases(), question.traces.len());
    let told = &deviations[..deviations.len().min(DEVIATIONS_TOLD)];
    let tell = |deviation| tell(&question, evidence, deviation, names);
    let (mut stories, accounts): (Vec<_>, Vec<_>) = told.iter().map(tell).unzip();
    let mut lines = Vec::from_iter(stories.first().map(|story| story.reason.clone()));
    lines.push(format!(
        "{fitting_cases} of {} and {fitting_variants} of {} fit",
        count(cases as usize, "case"),
        count(variants, "variant")
    ));
    lines.extend(accounts.into_iter().take(DEVIATIONS_SHOWN).flatten());
    if deviations.len() > DEVIATIONS_SHOWN {
        let more = count(deviations.len() - DEVIATIONS_SHOWN, "more deviation");
        lines.push(format!("and {more}; --json lists every deviation and every misfit"));
    }
    // The first view is also the overview.
    if let Some(story) = stories.first_mut() {
        let others = told[1..].iter().flat_map(|deviation| counted_marks(&question, deviation));
        let marks = &mut story.tracks[0].marks;
        let at = marks.iter().take_while(|mark| mark.cases.is_some()).count();
        marks.splice(at..at, others);
    }
    let known: BTreeSet<_> = question.net.transitions.iter().flat_map(|t| &t.label).collect();
    let foreign: Vec<_> = question.labels.iter().filter(|l| !known.contains(l)).cloned().collect();
    if !foreign.is_empty() {
        let labels = listed(foreign.iter().map(|label| quote(label).into()).collect(), "and");
        lines.push(format!(
            "labels of {} only: {labels}; see --rename, --hide, --ignore-case",
            names.of_role("log")
        ));
    }
    let column = |(role, columns): &(&str, Vec<String>)| {
        format!("{role} {}", Vec::from_iter(columns.iter().map(|name| action(name))).join(" with "))
    };
    let columns: Vec<_> = names.columns.iter().map(column).collect();
    lines.extend((!columns.is_empty()).then(|| format!("columns read: {}", columns.join(", "))));
    let columns = names.columns.iter().map(|(role, columns)| (role.to_string(), json!(columns)));
    let mut fields = json!({
        "cases": cases,
        "variants": variants,
        "fitting_cases": fitting_cases,
        "fitting_variants": fitting_variants,
        "deviations": Vec::from_iter(deviations.iter().map(|deviation| deviation.json(&question))),
        "labels_only_log": foreign,
        "columns": Map::from_iter(columns),
    });
    let fields = fields.as_object_mut().map(std::mem::take).unwrap_or_default();
    Explanation { lines, fields, stories }
}

/// The story of a deviation's most frequent variant, and the lines about it.
fn tell(
    question: &Question,
    evidence: &Evidence,
    deviation: &Deviation,
    names: &Names,
) -> (Story, Vec<String>) {
    let (net, departure @ Departure { trace, run, done }) = (&question.net, deviation.variants[0]);
    let labels = |numbers: &[u32]| -> Vec<String> {
        numbers.iter().map(|&label| question.labels[label as usize].clone()).collect()
    };
    let events = labels(&trace.events);
    let (instead, run, mut marks) = match Progress::of(net, &events).filter(|p| p.done == done) {
        Some(progress) if done == events.len() => {
            (progress.lack(net), progress.run.clone(), progress.marks())
        }
        progress => {
            let next = Outlook::new(question, evidence.cap)
                .and_then(|mut o| o.after(departure.followed()));
            let (expected, can_finish) =
                next.map(|(next, end)| (labels(&next), end)).unwrap_or_default();
            match progress {
                Some(progress) => (
                    expects(&progress.expected(net), can_finish),
                    progress.run.clone(),
                    progress.marks(),
                ),
                None => {
                    let wanted = transitions(net, named(&expected))
                        .map(|node| Mark::wanted(node, "expected next"));
                    (expects(&expected, can_finish), run.to_vec(), wanted.collect())
                }
            }
        }
    };
    marks.splice(..0, counted_marks(question, deviation));
    let (log, model) = (names.of_role("log"), names.of_role("model"));
    let (cases, does) = (count(deviation.cases as usize, "case"), does(question, deviation));
    // What the model expects is known only where all the cases have come the same way.
    let reason = match deviation.variants.iter().all(|v| v.followed() == departure.followed()) {
        true if done == 0 => format!("{cases} of {log} {does}; {model} {instead}"),
        true => format!("{cases} of {log} {does}; at that point {model} {instead}"),
        false => format!("{cases} of {log} {does}; {model} does not allow that there"),
    };
    let problem = match events.get(done) {
        Some(next) => format!("cannot do event {}, {}", done + 1, action(next)),
        None => "cannot finish there".into(),
    };
    let mut lines = variant(trace.cases, &events, done);
    lines.push(format!("  {model} {problem}; it {instead}"));
    if deviation.variants.len() > 1 {
        lines.iter_mut().for_each(|line| line.insert_str(0, "  "));
        lines.insert(0, format!("{cases} {does}. Among them:"));
    }
    let story = Story {
        reason,
        title: format!("{cases}: {}", abridge(events.get(done).map_or("ends early", |e| e), 40)),
        actions: events,
        fault: done,
        ending: "end of the case",
        tracks: vec![Track {
            role: "model",
            part: "does not allow this case",
            run,
            marks,
            arrow: None,
        }],
        ..Story::default()
    };
    (story, lines)
}

/// What the cases of a deviation do, as a predicate.
fn does(question: &Question, Deviation { event, cases, after, .. }: &Deviation) -> String {
    let label = |event: Option<u32>| event.map(|event| action(&question.labels[event as usize]));
    let [has, ends, starts] =
        if *cases == 1 { ["has", "ends", "starts"] } else { ["have", "end", "start"] };
    let (last, most) = (label(after[0].0), after[0].1);
    if after.len() > 1 {
        let what = label(*event)
            .map_or(format!("{ends} early"), |next| format!("{has} {next} out of turn"));
        let place = last.map_or("at their start".into(), |last| format!("after {last}"));
        return format!("{what}, {most} of them {place}");
    }
    match (label(*event), last) {
        (Some(next), Some(last)) => format!("{has} {next} after {last}"),
        (Some(next), None) => format!("{starts} with {next}"),
        (None, Some(last)) => format!("{ends} after {last}"),
        (None, None) => format!("{has} no event"),
    }
}

/// The transitions of a deviation's event, with its number of cases.
fn counted_marks(question: &Question, deviation: &Deviation) -> Vec<Mark> {
    let labels =
        Vec::from_iter(deviation.event.map(|event| question.labels[event as usize].clone()));
    let mark = |node| Mark { cases: Some(deviation.cases), ..Mark::fault(node, "out of turn") };
    transitions(&question.net, &labels).map(mark).collect()
}

/// Those with one of the labels.
fn transitions(net: &Net, labels: &[String]) -> impl Iterator<Item = Node> {
    let numbered = net.transitions.iter().zip(0..);
    let chosen =
        numbered.filter(|(t, _)| t.label.as_ref().is_some_and(|label| labels.contains(label)));
    chosen.map(|(_, number)| Node::Transition(number))
}

/// The events on one line if they are short, and else one a line.
fn variant(cases: u64, events: &[String], fault: usize) -> Vec<String> {
    let cases = count(cases as usize, "case");
    let inline =
        events.iter().take(MAX_INLINE).map(|label| quote(label)).collect::<Vec<_>>().join("; ");
    match inline.chars().count() {
        0 => vec![format!("{cases}: no event")],
        1..=MAX_INLINE => vec![format!("{cases}: {inline}")],
        _ => {
            let lines = listing::lines(events, "end of the case", &[fault], |_| String::new());
            [format!("{cases}:")].into_iter().chain(lines).collect()
        }
    }
}

/// Each variant with its run.
pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    let Ok(question) = statement.question() else { return String::new() };
    let mut text = format!("refutations count tokens up to {}\n", evidence.cap);
    for (trace, replay) in question.traces.iter().zip(&evidence.replays) {
        let (how, run) = match replay {
            Replay::Fits(run) => ("fits by the run", run),
            Replay::Stops(run) => ("no run gets further than", run),
        };
        let names: Vec<_> =
            run.iter().map(|&t| quote(&question.net.transitions[t as usize].name)).collect();
        let (cases, events) =
            (count(trace.cases as usize, "case"), sequence(&question, &trace.events));
        text += &format!("{cases}: {events}\n  {how} [{}]\n", names.join(" "));
    }
    text
}
