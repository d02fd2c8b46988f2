//! Puts the verdict of a refinement certificate into words.

mod listing;
mod rival;
mod story;
mod structure;

use std::collections::BTreeSet;

use pomcert_kernel::model;
use pomcert_kernel::refinement::{Evidence, Proof, Semantics};
use pomcert_kernel::text::{count, quote};
use serde_json::json;

pub use listing::show;

use super::follow::{Fate, Follower};
use super::known_safe;
use super::net::{Goal, Net};
use super::pomset::Pomset;
use super::right::Policy;
use crate::search::budget::Budget;
use crate::search::meter::{Meter, attempt};
use crate::story::listing::{self as run_listing, MAX_INLINE};
use crate::story::words::listed;
use crate::story::{Names, Story};
use crate::theory::Explanation;
use crate::theory::refinement::Statement;
use crate::tuning::refinement::FOLLOW_QUOTA;

/// The run of a `fails` certificate, and how far the other side gets with it.
pub struct Counterexample {
    /// The run is the right model's.
    pub reversed: bool,
    /// The net that runs, and the one that cannot match it.
    pub net: model::Net,
    pub other: model::Net,
    pub run: Vec<u32>,
    /// Under `traces` it is a sequence.
    pub pomset: Pomset,
    /// The step that the other side cannot follow; `None` if it follows all but cannot finish.
    /// If only an abstraction could be followed, the other side may fail sooner.
    pub stuck_at: Option<usize>,
    /// Whether `net` and `other` count as safe.
    safe: [bool; 2],
}

impl Counterexample {
    /// The certificate must be valid. `None` unless its verdict is `fails`.
    pub fn of(statement: &Statement, evidence: &Evidence) -> Option<Self> {
        let Proof::Fails(found) = &evidence.proof else { return None };
        let (mut net, mut other) = (statement.left.net().ok()?, statement.right.net().ok()?);
        if found.reversed {
            std::mem::swap(&mut net, &mut other);
        }
        let mut safe = known_safe(statement, &evidence.safety);
        safe.rotate_left(found.reversed.into());
        let (left, right) = Net::pair(&net, &other, safe);
        let Statement { semantics, prefixes, .. } = *statement;
        let refuted = found.semantics.unwrap_or(semantics);
        let goal = Goal { left: &left, right: &right, semantics: refuted, prefixes };
        let mut follower = Follower::new(goal, Policy::literal(found.cap));
        let follow = |meter: &mut Meter| follower.follow(&found.run, &found.taken, meter);
        let quota = if found.abstraction.is_some() { FOLLOW_QUOTA } else { u64::MAX };
        let exact = attempt(&Budget::default(), quota, follow).ok()?.map(|(fate, _)| fate);
        let fate =
            exact.or_else(|| super::confirm::fate_in_abstraction(&net, safe[0], goal, found))?;
        let stuck_at = if let Fate::Stuck(step) = fate { Some(step) } else { None };
        let named = !left.is_safe() && refuted != Semantics::Traces;
        let pomset = Pomset::of_run(&net, &found.run, if named { &found.taken } else { &[] });
        let pomset = if semantics == Semantics::Traces { pomset.in_sequence() } else { pomset };
        Some(Self {
            reversed: found.reversed,
            net,
            other,
            run: found.run.clone(),
            pomset,
            stuck_at,
            safe,
        })
    }

    /// The side that runs, and the other.
    fn sides(&self) -> (&'static str, &'static str) {
        if self.reversed { ("right", "left") } else { ("left", "right") }
    }
}

pub fn explain(statement: &Statement, evidence: &Evidence, names: &Names) -> Explanation {
    if let Some(explanation) = between_large_systems(statement, evidence, names) {
        return explanation;
    }
    match Counterexample::of(statement, evidence) {
        Some(counterexample) => failure(statement, &counterexample, names),
        None => Explanation::default(),
    }
}

/// A run of one token is a sequence, and can be told without copies or indexes of the nets.
fn between_large_systems(
    statement: &Statement,
    evidence: &Evidence,
    names: &Names,
) -> Option<Explanation> {
    use pomcert_kernel::refinement::failures::{Counterexample as Run, Observed};
    let Proof::Fails(found) = &evidence.proof else { return None };
    let models = [&statement.left, &statement.right];
    let is_sequence = found.semantics.unwrap_or(statement.semantics) == Semantics::Traces;
    if !statement.prefixes
        || !is_sequence
        || models.into_iter().any(pomcert_theories::failures::is_rebuilt)
    {
        return None;
    }
    let nets = [models[0].borrowed_net().ok()?, models[1].borrowed_net().ok()?];
    let is_large = nets.iter().any(|net| net.transitions.len() > super::failures::MAX_DRAWN);
    if !is_large || !nets.iter().all(|net| net.has_one_token()) {
        return None;
    }
    let [left, right] = nets.each_ref().map(|net| labels(net));
    let run = Run { run: found.run.clone(), cycle: Vec::new(), reversed: found.reversed };
    let mut explanation = super::failures::explain_run(models, Observed::Traces, &run, names)?;
    let stuck = explanation.stories.first()?.fault;
    let fields = &mut explanation.fields;
    let run = fields.get_mut("counterexample")?;
    run["order"] = json!(Vec::from_iter((0..stuck).map(|event| (event, event + 1))));
    (run["expression"], run["stuck_at_event"]) = (json!(null), json!(stuck));
    fields.insert("labels_only_left".into(), json!(Vec::from_iter(left.difference(&right))));
    fields.insert("labels_only_right".into(), json!(Vec::from_iter(right.difference(&left))));
    Some(explanation)
}

fn failure(statement: &Statement, counterexample: &Counterexample, names: &Names) -> Explanation {
    let Counterexample { net, other, run, pomset, stuck_at, .. } = counterexample;
    let (side, other_side) = counterexample.sides();
    let (expression, story) = (pomset.expression(), story::tell(statement, counterexample, names));
    let (mut lines, runner) = (vec![story.reason.clone()], names.of_role(side));
    match &expression {
        _ if pomset.labels.is_empty() => {}
        Some(text) if text.chars().count() <= MAX_INLINE => {
            lines.push(format!("the run of {runner}: {text}"));
        }
        _ => {
            lines
                .push(format!("the run of {runner} has {}:", count(pomset.labels.len(), "action")));
            lines.extend(events(&story));
        }
    }
    let (own, others) = (labels(net), labels(other));
    let only_here: Vec<&str> = own.difference(&others).copied().collect();
    let only_there: Vec<&str> = others.difference(&own).copied().collect();
    lines.extend(one_sided(&runner, &only_here, &only_there));
    lines.extend(one_sided(&names.of_role(other_side), &only_there, &[]));

    let stuck_event = stuck_at.and_then(|step| pomset.steps.binary_search(&step).ok());
    let names: Vec<&str> = run.iter().map(|&t| net.transitions[t as usize].name.as_str()).collect();
    let mut fields = serde_json::Map::new();
    let run = json!({
        "side": side,
        "expression": expression,
        "events": pomset.labels,
        "order": pomset.covers,
        "transitions": names,
        "stuck_at_event": stuck_event,
    });
    fields.insert("counterexample".into(), run);
    fields.insert(format!("labels_only_{side}"), json!(only_here));
    fields.insert(format!("labels_only_{other_side}"), json!(only_there));
    Explanation { lines, fields, stories: vec![story] }
}

/// An action a line. One that does not simply follow the line above says what it waits for.
fn events(story: &Story) -> Vec<String> {
    let remark = |event: usize| {
        let Some(edges) = &story.order else { return String::new() };
        let edges = edges[edges.partition_point(|edge| edge.1 < event)..].iter();
        let causes = edges.take_while(|edge| edge.1 == event).map(|edge| edge.0 + 1);
        match &causes.collect::<Vec<_>>()[..] {
            [] if event > 0 => "  (waits for nothing)".into(),
            causes if causes.iter().all(|&cause| cause == event) => String::new(),
            causes => {
                let numbers = causes.iter().map(usize::to_string).collect();
                format!("  (waits for {})", listed(numbers, "and"))
            }
        }
    };
    let focus: Vec<_> = story.overtaken.into_iter().chain([story.fault]).collect();
    run_listing::lines(&story.actions, story.ending, &focus, remark)
}

fn labels(net: &model::Net) -> BTreeSet<&str> {
    net.transitions.iter().filter_map(|t| t.label.as_deref()).collect()
}

/// Lists the labels of one side only, and those of the other that may be meant.
fn one_sided(model: &str, labels: &[&str], others: &[&str]) -> Vec<String> {
    const SHOWN: usize = 12;
    if labels.is_empty() {
        return Vec::new();
    }
    let mut names: Vec<String> =
        labels.iter().take(SHOWN).map(|label| quote(label).into()).collect();
    names.extend((labels.len() > SHOWN).then(|| format!("and {} more", labels.len() - SHOWN)));
    let near = labels.iter().take(200).filter_map(|label| {
        let scored = others.iter().take(2_000).map(|other| (likeness(label, other), other));
        let (_, other) =
            scored.filter(|(score, _)| *score >= 0.7).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let remedy =
            if label.to_lowercase() == other.to_lowercase() { "--ignore-case" } else { "--rename" };
        Some(format!("  is {} the same as {}? See {remedy}", quote(label), quote(other)))
    });
    let list = format!("labels of {model} only: {}", names.join(", "));
    [list].into_iter().chain(near.take(SHOWN)).collect()
}

/// From 0 to 1, regardless of case and punctuation. A lifecycle suffix as in `a+complete` and
/// the like counts little.
fn likeness(a: &str, b: &str) -> f64 {
    let letters = |text: &str| -> String {
        text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).take(100).collect()
    };
    let (a, b) = (letters(a), letters(b));
    let extends = a.len().min(b.len()) >= 4 && (a.starts_with(&b) || b.starts_with(&a));
    strsim::normalized_damerau_levenshtein(&a, &b).max(if extends { 0.7 } else { 0.0 })
}
