//! The counts and the misfits of a conformance certificate, as data and in words.

use std::collections::BTreeSet;

use pomcert_kernel::conformance::{Evidence, Question, Replay};
use pomcert_kernel::model::Net;
use pomcert_kernel::text::{abridge, count, quote};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::outlook::Outlook;
use super::sequence;
use crate::story::follow::Progress;
use crate::story::listing::{self, MAX_INLINE};
use crate::story::words::{action, expects, listed, named};
use crate::story::{Mark, Names, Node, Story, Track};
use crate::theory::Explanation;
use crate::theory::conformance::Statement;

/// How many misfits are put into words, and how many a page shows.
const MISFITS_SHOWN: usize = 5;
const MISFITS_TOLD: usize = 10;

/// How much of a log fits a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Conformance {
    /// In the log.
    pub cases: u64,
    /// The distinct sequences of events, after hiding and renaming.
    pub variants: usize,
    /// The cases that are traces of the model.
    pub fitting_cases: u64,
    /// Their variants.
    pub fitting_variants: usize,
    /// The variants that do not fit, the most frequent first.
    pub misfits: Vec<Misfit>,
}

/// A variant that the model cannot follow to its end.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Misfit {
    /// How many cases have this variant.
    pub cases: u64,
    /// Their labels.
    pub events: Vec<String>,
    /// The first event that the model cannot do, counted from 0. `None` if it does them all but
    /// cannot finish.
    pub stuck_at_event: Option<usize>,
    /// What the model can do there.
    pub expected: Vec<String>,
    /// Whether the model can finish there.
    pub can_finish: bool,
}

impl Conformance {
    /// The certificate must be valid.
    pub(crate) fn of(question: &Question, evidence: &Evidence) -> Self {
        let (fitting_cases, fitting_variants) = evidence.fitting(question);
        let labels = |numbers: &[u32]| -> Vec<String> {
            numbers.iter().map(|&label| question.labels[label as usize].clone()).collect()
        };
        let (mut misfits, mut outlook) = (Vec::new(), Outlook::new(question, evidence.cap));
        for (trace, replay) in question.traces.iter().zip(&evidence.replays) {
            let Replay::Stops(run) = replay else { continue };
            let is_visible = |&&t: &&u32| question.net.transitions[t as usize].label.is_some();
            let done = run.iter().filter(is_visible).count();
            let next = outlook.as_mut().ok().and_then(|o| o.after(&trace.events[..done]).ok());
            let (expected, can_finish) = next.unwrap_or_default();
            misfits.push(Misfit {
                cases: trace.cases,
                events: labels(&trace.events),
                stuck_at_event: (done < trace.events.len()).then_some(done),
                expected: labels(&expected),
                can_finish,
            });
        }
        misfits.sort_by_key(|misfit| (std::cmp::Reverse(misfit.cases), misfit.events.len()));
        let cases = question.traces.iter().map(|trace| trace.cases).sum();
        Self { cases, variants: question.traces.len(), fitting_cases, fitting_variants, misfits }
    }
}

pub fn explain(statement: &Statement, evidence: &Evidence, names: &Names) -> Explanation {
    let Ok(question) = statement.question() else { return Explanation::default() };
    let conformance = Conformance::of(&question, evidence);
    let Conformance { cases, variants, fitting_cases, fitting_variants, misfits } = &conformance;
    let tell = |misfit| tell(&question, evidence, misfit, names);
    let (stories, problems): (Vec<_>, Vec<_>) = misfits.iter().take(MISFITS_TOLD).map(tell).unzip();
    let mut lines = Vec::from_iter(stories.first().map(|story| story.reason.clone()));
    lines.push(format!(
        "{fitting_cases} of {} and {fitting_variants} of {} fit",
        count(*cases as usize, "case"),
        count(*variants, "variant")
    ));
    for (misfit, problem) in misfits.iter().zip(problems).take(MISFITS_SHOWN) {
        lines.extend(variant(misfit));
        lines.push(format!("  {} {problem}", names.of_role("model")));
    }
    if misfits.len() > MISFITS_SHOWN {
        let more = count(misfits.len() - MISFITS_SHOWN, "more variant");
        lines.push(format!("and {more}; --json lists every misfit"));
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
    let mut fields = json!(conformance).as_object_mut().map(std::mem::take).unwrap_or_default();
    fields.insert("labels_only_log".into(), json!(foreign));
    Explanation { lines, fields, stories }
}

/// The story of a misfit, and what the model cannot do, as a predicate.
fn tell(
    question: &Question,
    evidence: &Evidence,
    misfit: &Misfit,
    names: &Names,
) -> (Story, String) {
    let (net, Misfit { events, expected, can_finish, .. }) = (&question.net, misfit);
    let done = misfit.stuck_at_event.unwrap_or(events.len());
    let progress = Progress::of(net, events).filter(|progress| progress.done == done);
    let instead = match &progress {
        Some(progress) if done == events.len() => progress.lack(net),
        Some(progress) => expects(&progress.expected(net), *can_finish),
        None => expects(expected, *can_finish),
    };
    let (next, last) =
        (events.get(done).map(|e| action(e)), events[..done].last().map(|e| action(e)));
    let (problem, title) = match &next {
        Some(next) => (format!("cannot do event {}, {next}", done + 1), events[done].as_str()),
        None => ("cannot finish there".into(), "ends early"),
    };
    let [one, many] = match (&next, &last) {
        (Some(next), Some(last)) => {
            ["has", "have"].map(|verb| format!("{verb} {next} after {last}"))
        }
        (Some(next), None) => ["starts", "start"].map(|verb| format!("{verb} with {next}")),
        (None, Some(last)) => ["ends", "end"].map(|verb| format!("{verb} after {last}")),
        (None, None) => ["has", "have"].map(|verb| format!("{verb} no event")),
    };
    let (cases, does) =
        (count(misfit.cases as usize, "case"), if misfit.cases == 1 { one } else { many });
    let (log, model) = (names.of_role("log"), names.of_role("model"));
    let there = if done > 0 { "at that point " } else { "" };
    let (run, mut marks) = match progress {
        Some(progress) => (progress.run.clone(), progress.marks()),
        None => (
            stored_run(question, evidence, events),
            marks(net, named(expected), Mark::wanted, "expected next"),
        ),
    };
    marks.splice(
        ..0,
        self::marks(
            net,
            &events[done..events.len().min(done + 1)],
            Mark::fault,
            "the case does this",
        ),
    );
    let story = Story {
        reason: format!("{cases} of {log} {does}; {there}{model} {instead}"),
        title: format!("{cases}: {}", abridge(title, 40)),
        actions: events.clone(),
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
    (story, format!("{problem}; it {instead}"))
}

/// For each transition with one of the labels.
fn marks(
    net: &Net,
    labels: &[String],
    mark: fn(Node, &'static str) -> Mark,
    caption: &'static str,
) -> Vec<Mark> {
    let numbered = net.transitions.iter().zip(0..);
    let chosen =
        numbered.filter(|(t, _)| t.label.as_ref().is_some_and(|label| labels.contains(label)));
    chosen.map(|(_, number)| mark(Node::Transition(number), caption)).collect()
}

fn stored_run(question: &Question, evidence: &Evidence, events: &[String]) -> Vec<u32> {
    let labels = |numbers: &[u32]| numbers.iter().map(|&e| &question.labels[e as usize]).eq(events);
    match question.traces.iter().zip(&evidence.replays).find(|(trace, _)| labels(&trace.events)) {
        Some((_, Replay::Stops(run) | Replay::Fits(run))) => run.clone(),
        None => Vec::new(),
    }
}

/// The events on one line if they are short, and else one a line.
fn variant(Misfit { cases, events, stuck_at_event, .. }: &Misfit) -> Vec<String> {
    let cases = count(*cases as usize, "case");
    let inline =
        events.iter().take(MAX_INLINE).map(|label| quote(label)).collect::<Vec<_>>().join("; ");
    match inline.chars().count() {
        0 => vec![format!("{cases}: no event")],
        1..=MAX_INLINE => vec![format!("{cases}: {inline}")],
        _ => {
            let focus = [stuck_at_event.unwrap_or(events.len())];
            let lines = listing::lines(events, "end of the case", &focus, |_| String::new());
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
