//! Finds the one point at which a counterexample goes wrong, and says it in a sentence.

use std::collections::HashSet;

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::Semantics;

use super::rival::{self, Order};
use super::{Counterexample, labels};
use crate::story::follow::Progress;
use crate::story::words::{action, expects};
use crate::story::{Arrow, Mark, Names, Node, Story, Track};
use crate::theory::refinement::Pomset;
use crate::theory::refinement::Statement;
use crate::tuning::refinement::MAX_EDGES;

pub fn tell(statement: &Statement, found: &Counterexample, names: &Names) -> Story {
    let (own, other) = found.sides();
    let mut teller = Teller {
        found,
        own: names.of_role(own),
        other: names.of_role(other),
        story: Story {
            actions: found.pomset.labels.clone(),
            order: Some(found.pomset.covers.clone()),
            ending: "finish",
            tracks: vec![
                Track {
                    role: own,
                    part: "has this run",
                    run: found.run.clone(),
                    ..Track::default()
                },
                Track { role: other, part: "does not allow it", ..Track::default() },
            ],
            ..Story::default()
        },
    };
    let reason = (teller.foreign_action())
        .or_else(|| teller.forced_order(rival::find(statement, found)?))
        .or_else(|| teller.departure(statement))
        .unwrap_or_else(|| teller.last_resort());
    let mut story = Story { reason, ..teller.story };
    let length = story.actions.len();
    story.order.take_if(|edges| edges.iter().copied().eq((1..length).map(|n| (n - 1, n))));
    story
}

/// Each method that gives a reason also sets the fault and the marks of the story.
struct Teller<'a> {
    found: &'a Counterexample,
    /// What the sentences call the model that runs, and the one that cannot follow.
    own: String,
    other: String,
    story: Story,
}

impl Teller<'_> {
    fn foreign_action(&mut self) -> Option<String> {
        let known = labels(&self.found.other);
        let event = self.story.actions.iter().position(|label| !known.contains(label.as_str()))?;
        self.blame(event, "the other has no such action");
        if let Some(progress) = self.follow(event).filter(|progress| progress.done == event) {
            self.story.tracks[1].marks = Progress { rest: None, ..progress }.marks();
        }
        Some(format!(
            "{} can do {}; {} has no such action",
            self.own,
            self.action(event),
            self.other
        ))
    }

    fn forced_order(&mut self, Order { first, second, is_general }: Order) -> Option<String> {
        let pomset = &self.found.pomset;
        let events = |t: u32| {
            let label = self.found.other.transitions[t as usize].label.as_ref();
            Vec::from_iter((0..pomset.labels.len()).filter(|&e| Some(&pomset.labels[e]) == label))
        };
        let (firsts, seconds) = (events(first), events(second));
        let (early, late) = firsts.iter().rev().take(MAX_EDGES).find_map(|&early| {
            let after = pomset.after(early);
            Some((early, *seconds.iter().find(|&&late| !after[late])?))
        })?;
        let (a, b) = (self.action(early), self.action(late));
        let instead = match pomset.after(late)[early] {
            true => format!("can do {b} first"),
            false => "allows them in either order".into(),
        };
        let scope = if is_general { "" } else { "for the actions of this run, " };
        let every = if firsts.len() > 1 { "every " } else { "" };
        self.order(early, late, Arrow { first, second, is_missing: false }, true);
        self.overtake();
        self.follow(self.story.fault);
        Some(format!("{scope}{} needs {every}{a} before {b}; {} {instead}", self.other, self.own))
    }

    /// Where the other model parts from the run, taken as a sequence.
    fn departure(&mut self, statement: &Statement) -> Option<String> {
        let (net, length) = (&self.found.other, self.story.actions.len());
        let progress = self.follow(length)?;
        if progress.done == length && (statement.prefixes || progress.finished.is_some()) {
            return self.other_order(statement.semantics, &progress.run);
        }
        let done = progress.done;
        if !progress.is_exact && done != self.certain_fault() {
            return None;
        }
        self.story.tracks[1].marks = progress.marks();
        self.blame(done, "the other cannot do this");
        let (own, other) = (&self.own, &self.other);
        let after = done.checked_sub(1).map(|last| self.action(last));
        let instead =
            expects(&progress.expected(net), progress.finished.is_some() && !statement.prefixes);
        Some(match (done < length, after) {
            (true, None) => format!("{own} can start with {}; {other} {instead}", self.action(0)),
            (true, Some(after)) => {
                format!(
                    "{own} can do {} after {after}; at that point {other} {instead}",
                    self.action(done)
                )
            }
            (false, None) => {
                format!("{own} can finish without any action; {other} {}", progress.lack(net))
            }
            (false, Some(after)) => {
                format!(
                    "{own} can finish after {after}; at that point {other} {}",
                    progress.lack(net)
                )
            }
        })
    }

    /// The other model has a run with the same sequence, so it must order the actions otherwise.
    fn other_order(&mut self, semantics: Semantics, run: &[u32]) -> Option<String> {
        let (ours, theirs) = (&self.found.pomset, Pomset::of_run(&self.found.other, run, &[]));
        let surplus = edge_beyond(&theirs, ours);
        let is_exact = semantics == Semantics::Pomsets;
        let (early, late) = surplus.or_else(|| edge_beyond(ours, &theirs).filter(|_| is_exact))?;
        let [first, second] = [early, late].map(|event| run[theirs.steps[event]]);
        self.order(
            early,
            late,
            Arrow { first, second, is_missing: surplus.is_none() },
            surplus.is_some(),
        );
        let (own, other, a, b) = (&self.own, &self.other, self.action(early), self.action(late));
        let how = if is_exact { "another" } else { "more" };
        Some(match surplus {
            Some(_) => format!(
                "{other} allows these actions only with {how} order, such as {a} before {b}; {own} can do the two concurrently"
            ),
            None => format!(
                "{own} has {a} before {b}; {other} allows these actions only with another order, such as the two concurrent"
            ),
        })
    }

    /// The event that the other model is known not to get past, or else the end.
    fn certain_fault(&self) -> usize {
        let steps = &self.found.pomset.steps;
        self.found.stuck_at.map_or(steps.len(), |stuck| steps.partition_point(|&step| step < stuck))
    }

    /// What the certificate alone tells.
    fn last_resort(&mut self) -> String {
        let event = self.certain_fault();
        self.blame(event, "the other cannot do this");
        let (own, other) = (&self.own, &self.other);
        match event < self.story.actions.len() {
            true => {
                format!("{other} cannot follow a run of {own} as far as {}", self.action(event))
            }
            false => format!("{other} cannot both follow a run of {own} and finish"),
        }
    }

    fn action(&self, event: usize) -> String {
        action(&self.story.actions[event])
    }

    fn transition(&self, event: usize) -> u32 {
        self.found.run[self.found.pomset.steps[event]]
    }

    /// Lets the other model do as many of the first actions as it can.
    fn follow(&mut self, actions: usize) -> Option<Progress> {
        let progress = Progress::of(&self.found.other, &self.story.actions[..actions])?;
        self.story.tracks[1].run.clone_from(&progress.run);
        Some(progress)
    }

    /// Puts the fault at an event or, past the last one, at the end.
    fn blame(&mut self, event: usize, caption: &'static str) {
        let mark = match event < self.story.actions.len() {
            true => Some((event, caption)),
            false => event.checked_sub(1).map(|last| (last, "can finish after this")),
        };
        let mark =
            mark.map(|(e, caption)| Mark::fault(Node::Transition(self.transition(e)), caption));
        (self.story.fault, self.story.tracks[0].marks) = (event, mark.into_iter().collect());
    }

    /// Draws the order of two events in both models. `theirs` is that of the other model.
    fn order(&mut self, early: usize, late: usize, theirs: Arrow, is_missing: bool) {
        let ours =
            Arrow { first: self.transition(early), second: self.transition(late), is_missing };
        (self.story.fault, self.story.overtaken) = (late, Some(early));
        for (track, arrow) in self.story.tracks.iter_mut().zip([ours, theirs]) {
            let [first, second] = [arrow.first, arrow.second].map(Node::Transition);
            track.arrow = Some(arrow);
            track.marks = match arrow.is_missing {
                true => vec![Mark::fault(second, "does not wait"), Mark::fault(first, "")],
                false => vec![Mark::wanted(second, "has to wait"), Mark::wanted(first, "")],
            };
        }
    }

    /// Retells the run with the action at fault ahead of the one that it does not wait for.
    fn overtake(&mut self) {
        let Counterexample { net, run, pomset, .. } = self.found;
        let Some(early) = self.story.overtaken.filter(|&early| early < self.story.fault) else {
            return;
        };
        let Some(steps) = delayed(net, run, pomset.steps[early], pomset.steps[self.story.fault])
        else {
            return;
        };
        let events: Vec<_> =
            steps.iter().filter_map(|step| pomset.steps.binary_search(step).ok()).collect();
        let mut position = vec![0; events.len()];
        events.iter().enumerate().for_each(|(new, &old)| position[old] = new);
        let mut edges: Vec<_> =
            pomset.covers.iter().map(|&(a, b)| (position[a], position[b])).collect();
        edges.sort_unstable_by_key(|&(a, b)| (b, a));
        // Under `traces` the sequence itself is the order.
        if edges.iter().all(|(a, b)| a < b) {
            self.story.actions = events.iter().map(|&event| pomset.labels[event].clone()).collect();
            self.story.tracks[0].run = steps.iter().map(|&step| run[step]).collect();
            (self.story.fault, self.story.overtaken) =
                (position[self.story.fault], Some(position[early]));
            self.story.order = Some(edges);
        }
    }
}

/// An edge of the first pomset whose events the second does not order.
fn edge_beyond(pomset: &Pomset, other: &Pomset) -> Option<(usize, usize)> {
    let shared: HashSet<_> = other.covers.iter().collect();
    let edges = pomset.covers.iter().filter(|edge| !shared.contains(edge)).take(MAX_EDGES);
    edges.copied().find(|&(a, b)| !other.after(a)[b])
}

/// The positions of the run, with `early` and what may depend on it put off until after `late`.
fn delayed(net: &Net, run: &[u32], early: usize, late: usize) -> Option<Vec<usize>> {
    let mut is_awaited = vec![false; net.places.len()];
    let (put_off, kept): (Vec<_>, Vec<_>) = (early..=late).partition(|&step| {
        let transition = &net.transitions[run[step] as usize];
        let waits = step == early || transition.inputs.iter().any(|&(p, _)| is_awaited[p as usize]);
        transition.outputs.iter().for_each(|&(place, _)| is_awaited[place as usize] |= waits);
        waits
    });
    (kept.last() == Some(&late))
        .then(|| (0..early).chain(kept).chain(put_off).chain(late + 1..run.len()).collect())
}
