//! Says what goes wrong at the end of a run: an event, a refusal or a silent loop.

use std::collections::BTreeSet;

use pomcert_kernel::model::{Net, Options};
use pomcert_kernel::refinement::failures::{Counterexample, FINISH, Observed, SILENT};
use pomcert_kernel::text::{count, quote};
use pomcert_theories::failures::{is_rebuilt, net_of};
use pomcert_theories::model::Model;
use serde_json::json;

use crate::search::budget::Budget;
use crate::search::meter::Meter;
use crate::story::follow::Progress;
use crate::story::listing::{self, MAX_INLINE};
use crate::story::words::{action, expects, few};
use crate::story::{Mark, Names, Node, Story, Track};
use crate::theory::Explanation;
use crate::theory::refinement::systems::{EMPTY, Subsets, System, events, is_within};

/// A larger net is not drawn, so no run is looked for in it.
pub const MAX_DRAWN: usize = 20_000;
/// The most steps that a line shows.
const MAX_STEPS: usize = 24;

/// What the two sides have come to.
struct Scene<'a> {
    labels: Vec<&'a str>,
    /// The steps until the fault, and the events of those that both sides take.
    run: Vec<u32>,
    trace: Vec<u32>,
    fault: Fault,
}

enum Fault {
    /// The other side cannot do the event of the last step, but only these.
    Event {
        event: u32,
        expected: Vec<u32>,
    },
    /// Each stable state of the other side offers one of the refused events.
    Refusal {
        offered: Vec<u32>,
        refused: Vec<u32>,
    },
    Loop,
}

/// The certificate must be valid.
pub fn explain(
    [left, right]: [&Model; 2],
    observed: Observed,
    found: &Counterexample,
    names: &Names,
) -> Option<Explanation> {
    let mut sides = [("left", left), ("right", right)];
    sides.rotate_left(found.reversed.into());
    let [(role, model), (other_role, other_model)] = sides;
    let (net, other) = (net_of(model).ok()?, net_of(other_model).ok()?);
    let scene = Scene::of([&net, &other], observed, found)?;
    let reason = scene.reason(&names.of_role(role), &names.of_role(other_role));
    let mut story = scene.story(reason, [role, other_role]);
    let cycle = if let Fault::Loop = scene.fault { &found.cycle[..] } else { &[] };
    scene.show_own(&mut story, model, &net, cycle);
    scene.show_other(&mut story, other_model);

    let mut lines = vec![story.reason.clone()];
    if !scene.is_short() {
        lines.push(format!(
            "the run of {} has {}:",
            names.of_role(role),
            count(story.actions.len(), "action")
        ));
        lines.extend(listing::lines(&story.actions, story.ending, &[story.fault], |_| {
            String::new()
        }));
    }
    lines.extend(silent_steps(model, &net, &scene.run, cycle));
    let name = |&t: &u32| net.transitions.get(t as usize).map(|t| &t.name);
    let [transitions, cycle] =
        [&scene.run[..], cycle].map(|run| Vec::from_iter(run.iter().filter_map(name)));
    let mut run = json!({ "side": role, "events": story.actions, "transitions": transitions });
    let texts = |events: &[u32]| Vec::from_iter(events.iter().map(|&event| scene.label(event)));
    run["fault"] = match &scene.fault {
        Fault::Event { event: FINISH, .. } => "finish".into(),
        Fault::Event { .. } => "action".into(),
        Fault::Refusal { offered, refused } => {
            (run["offered"], run["refused"]) = (json!(texts(offered)), json!(texts(refused)));
            "refusal".into()
        }
        Fault::Loop => {
            run["cycle"] = json!(cycle);
            "divergence".into()
        }
    };
    let fields = [("counterexample".into(), run)].into_iter().collect();
    Some(Explanation { lines, fields, stories: vec![story] })
}

impl<'a> Scene<'a> {
    fn of(nets: [&'a Net; 2], observed: Observed, found: &Counterexample) -> Option<Self> {
        let budget = Budget::default();
        let ((labels, [own, others]), meter) = (events(nets), &mut Meter::new(&budget, u64::MAX));
        let mut left = System::new(nets[0], own, observed);
        let mut right = Subsets::new(System::new(nets[1], others, observed), observed);
        let (mut state, mut set) = (left.start, right.start(meter).ok()?);
        let mut scene = Self { labels, run: Vec::new(), trace: Vec::new(), fault: Fault::Loop };
        for &number in &found.run {
            left.expand(state, meter).ok()?;
            let arc = *left.arcs(state).iter().find(|arc| arc.transition == number)?;
            let next = right.after(set, arc.event, meter).ok()?;
            scene.run.push(number);
            if next == EMPTY {
                let offers = right.sets[set].iter().flat_map(|&state| right.right.offers(state));
                let expected = BTreeSet::from_iter(offers.filter(|&event| event != SILENT));
                return Some(Self {
                    fault: Fault::Event {
                        event: arc.event,
                        expected: expected.into_iter().collect(),
                    },
                    ..scene
                });
            }
            scene.trace.extend((arc.event != SILENT).then_some(arc.event));
            (state, set) = (arc.to, next);
        }
        if found.cycle.is_empty() {
            left.expand(state, meter).ok()?;
            let (offered, mut refused) = (Vec::from_iter(left.offers(state)), BTreeSet::new());
            let mut demands = Vec::from_iter(right.acceptances(set));
            demands.sort_by_key(|offers| offers.len());
            for offers in demands {
                if !offers.iter().any(|event| refused.contains(event)) {
                    refused.extend(offers.iter().filter(|&&event| !is_within(&[event], &offered)));
                }
            }
            scene.fault = Fault::Refusal { offered, refused: refused.into_iter().collect() };
        }
        Some(scene)
    }

    /// `None` for finishing.
    fn label(&self, event: u32) -> Option<&'a str> {
        self.labels.get(event.checked_sub(FINISH + 1)? as usize).copied()
    }

    fn actions(&self, events: &[u32]) -> Vec<String> {
        events.iter().filter_map(|&event| self.label(event)).map(String::from).collect()
    }

    fn inline(&self) -> String {
        let bare = |label: &String| {
            if label.contains([';', ' ']) { quote(label).into() } else { label.clone() }
        };
        Vec::from_iter(self.actions(&self.trace).iter().map(bare)).join("; ")
    }

    fn is_short(&self) -> bool {
        self.trace.len() < 2 || self.inline().chars().count() <= MAX_INLINE
    }

    fn reason(&self, own: &str, other: &str) -> String {
        let when = match self.trace[..] {
            [] => "at the start".into(),
            _ if self.is_short() => format!("after {}", action(&self.inline())),
            _ => format!("after {}", count(self.trace.len(), "action")),
        };
        let list = |events: &[u32], conjunction| {
            let end = events.contains(&FINISH).then(|| "to finish".into());
            few(
                self.actions(events).iter().map(|label| action(label)).chain(end).collect(),
                conjunction,
            )
        };
        let (ours, theirs) = match &self.fault {
            Fault::Event { event, expected } => (
                self.label(*event)
                    .map_or("can finish".into(), |label| format!("can do {}", action(label))),
                expects(&self.actions(expected), expected.contains(&FINISH)),
            ),
            Fault::Refusal { offered, refused } => (
                match offered[..] {
                    [] => "can refuse everything".into(),
                    _ if refused.is_empty() => {
                        format!("can wait, offering {}", list(offered, "and"))
                    }
                    _ => format!(
                        "can refuse {}, offering only {}",
                        list(refused, "and"),
                        list(offered, "and")
                    ),
                },
                match refused[..] {
                    [] => "never waits there, as it always has a silent step".into(),
                    _ => format!("must offer {}", list(refused, "or")),
                },
            ),
            Fault::Loop => ("can go on silently for ever".into(), "cannot".into()),
        };
        format!("{when}, {own} {ours}; {other} {theirs}")
    }

    fn story(&self, reason: String, [own, other]: [&'static str; 2]) -> Story {
        let mut actions = self.actions(&self.trace);
        let (ending, parts) = match self.fault {
            Fault::Event { event, .. } => {
                actions.extend(self.actions(&[event]));
                ("finish", ["has this run", "does not allow it"])
            }
            Fault::Refusal { .. } => ("refuse", ["refuses too much", "must offer more"]),
            Fault::Loop => ("loop silently", ["can loop silently", "cannot"]),
        };
        let tracks = [own, other].into_iter().zip(parts).map(|(role, part)| Track {
            role,
            part,
            ..Track::default()
        });
        Story {
            reason,
            actions,
            fault: self.trace.len(),
            ending,
            tracks: tracks.collect(),
            ..Story::default()
        }
    }

    /// A page draws the model's usual net. Where the claim is about another, only the actions carry over.
    fn show_own(&self, story: &mut Story, model: &Model, net: &Net, cycle: &[u32]) {
        let run = match is_rebuilt(model) {
            true => {
                follow(model, &story.actions).map(|(progress, _)| progress.run).unwrap_or_default()
            }
            false => {
                self.run.iter().copied().filter(|&t| (t as usize) < net.transitions.len()).collect()
            }
        };
        let last = |caption| run.last().map(|&t| Mark::fault(Node::Transition(t), caption));
        story.tracks[0].marks = match self.fault {
            Fault::Event { event: FINISH, .. } => {
                last("can finish after this").into_iter().collect()
            }
            Fault::Event { .. } => last("the other cannot do this").into_iter().collect(),
            Fault::Refusal { .. } => last("can refuse after this").into_iter().collect(),
            Fault::Loop if is_rebuilt(model) => last("can loop after this").into_iter().collect(),
            Fault::Loop => {
                cycle.iter().map(|&t| Mark::fault(Node::Transition(t), "silent loop")).collect()
            }
        };
        story.tracks[0].run = run;
    }

    fn show_other(&self, story: &mut Story, model: &Model) {
        let Some((mut progress, net)) = follow(model, &story.actions[..story.fault]) else {
            return;
        };
        story.tracks[1].marks = match &self.fault {
            Fault::Event { .. } => {
                progress.rest = None;
                progress.marks()
            }
            Fault::Refusal { refused, .. } => {
                let refused = self.actions(refused);
                let is_refused = |t: &&u32| {
                    net.transitions[**t as usize]
                        .label
                        .as_ref()
                        .is_some_and(|label| refused.contains(label))
                };
                progress
                    .next
                    .iter()
                    .filter(is_refused)
                    .map(|&t| Mark::wanted(Node::Transition(t), "to be offered"))
                    .collect()
            }
            Fault::Loop => Vec::new(),
        };
        story.tracks[1].run = progress.run;
    }
}

fn follow(model: &Model, actions: &[String]) -> Option<(Progress, Net)> {
    let net = model.borrowed_net().ok().filter(|net| net.transitions.len() <= MAX_DRAWN)?;
    Some((Progress::of(&net, actions)?, net.into_owned()))
}

/// The run and the cycle with their silent steps, each in brackets by its hidden label or its name.
fn silent_steps(model: &Model, net: &Net, run: &[u32], cycle: &[u32]) -> Vec<String> {
    let Options { initial, finals, .. } = model.options.clone();
    let options = Options { initial, finals, ..Options::default() };
    let bare = (options != model.options).then(|| Model { source: model.source.clone(), options });
    let unhidden = bare.as_ref().and_then(|model| net_of(model).ok());
    let text = |steps: &[u32]| {
        let skipped = steps.len().saturating_sub(MAX_STEPS);
        let step = |&number: &u32| {
            let t = net.transitions.get(number as usize)?;
            let hidden =
                unhidden.as_ref().and_then(|net| net.transitions[number as usize].label.as_ref());
            let silent =
                || format!("[{}]", pomcert_kernel::text::printable(hidden.unwrap_or(&t.name)));
            Some(
                t.label
                    .as_deref()
                    .map_or_else(silent, |label| pomcert_kernel::text::printable(label).into()),
            )
        };
        let earlier = (skipped > 0).then(|| format!("({})", count(skipped, "step")));
        Vec::from_iter(earlier.into_iter().chain(steps[skipped..].iter().filter_map(step)))
            .join("; ")
    };
    let has_silent =
        run.iter().any(|&t| net.transitions.get(t as usize).is_some_and(|t| t.label.is_none()));
    let way = has_silent.then(|| format!("the run with its [silent steps]: {}", text(run)));
    way.into_iter()
        .chain((!cycle.is_empty()).then(|| format!("the silent loop: {}", text(cycle))))
        .collect()
}
