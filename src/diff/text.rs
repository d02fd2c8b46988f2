//! A comparison in words, as JSON, and as the stories of a page.

use pomcert_kernel::text::{abridge, count, printable, quote};
use serde_json::{Value, json};

use super::{Change, Comparison, Kind};
use crate::story::words::{few, pieces};
use crate::story::{Mark, Node, Story, Track};

/// Of a longer run only the end is shown.
const MAX_ACTIONS: usize = 8;
const SIDES: [&str; 2] = ["old", "new"];

impl Comparison {
    /// What the new model allows, beside the old one.
    pub fn allows(&self) -> Option<&'static str> {
        let [old, new] = self.has_more.map(|has_more| has_more.map(usize::from));
        Some([["same", "more"], ["less", "both"]][old?][new?])
    }

    pub fn summary(&self) -> String {
        let allows = match self.allows().unwrap_or("open") {
            "open" if self.has_more[1] == Some(true) => "allows new runs, and may lose old ones",
            "open" if self.has_more[0] == Some(true) => "loses old runs, and may allow new ones",
            "open" => "may allow other runs",
            "same" if self.changes.is_empty() => return "the behaviour is the same".into(),
            "same" if self.renamed.is_empty() => "has the same runs",
            "same" => "has the same runs, but for names",
            "more" => "only allows more",
            "less" => "only allows less",
            _ => "allows new runs, and loses old ones",
        };
        format!("{}; the new model {allows}", count(self.changes.len(), "change"))
    }

    /// The edited elements of a change, in words: its nodes, or else its flows.
    fn cause(&self, change: &Change) -> Option<String> {
        let edits = self.edits.as_ref().filter(|_| change.kind != Kind::Renamed)?;
        let gone = change.edit[0].iter().filter(|id| edits.twin(id).is_none()).map(|id| (0, id));
        let all = change.edit[1].iter().map(|id| (1, id)).chain(gone);
        let mut titles: Vec<_> = all.filter_map(|(side, id)| edits.title(side, id)).collect();
        let is_flow = |title: &String| title.starts_with("sequence flow");
        if !titles.iter().all(is_flow) {
            titles.retain(|title| !is_flow(title));
        }
        let mut seen = std::collections::HashSet::new();
        titles.retain(|title| seen.insert(title.clone()));
        (!titles.is_empty()).then(|| few(titles, "and"))
    }

    /// A change's sentence with its cause.
    fn sentence(&self, change: &Change) -> String {
        let cause = self.cause(change).map(|cause| format!(" (edited: {cause})"));
        change.text.clone() + &cause.unwrap_or_default()
    }

    /// For each change its sentence, and perhaps a run.
    fn entries(&self) -> impl Iterator<Item = (String, Option<String>)> {
        self.changes.iter().map(|change| {
            let skipped = change.actions.len().saturating_sub(MAX_ACTIONS);
            let actions = change.actions[skipped..]
                .iter()
                .map(|label| quote(&abridge(label, 60)).into_owned());
            let run = (skipped > 0)
                .then(|| "…".into())
                .into_iter()
                .chain(actions)
                .collect::<Vec<String>>()
                .join("; ");
            let side = change.run.as_ref().map(|(side, _)| SIDES[*side]);
            let run = if run.is_empty() { "no action".into() } else { run };
            (self.sentence(change), side.map(|side| format!("{side} run: {run}")))
        })
    }

    pub fn lines(&self) -> String {
        let line = |(text, run): (String, Option<String>)| {
            format!("- {text}{}\n", run.map(|run| format!("; {run}")).unwrap_or_default())
        };
        self.entries().map(line).collect()
    }

    pub fn markdown(&self) -> String {
        let item = |(text, run): (String, Option<String>)| {
            let piece = |(n, piece): (usize, &String)| {
                if n % 2 == 0 { markdown(piece) } else { format!("**{}**", markdown(piece)) }
            };
            let text: String = pieces(&text).iter().enumerate().map(piece).collect();
            format!(
                "- {text}{}\n",
                run.map(|run| format!("; {}", markdown(&run))).unwrap_or_default()
            )
        };
        self.entries().map(item).collect()
    }

    pub fn json(&self) -> Vec<Value> {
        let object = |change: &Change| {
            let gone = change.edit[0].iter().filter(|id| !change.edit[1].contains(id));
            json!({
                "kind": change.kind,
                "text": self.sentence(change),
                "elements": Vec::from_iter(change.edit[1].iter().chain(gone)),
                "labels": change.labels,
                "run": change.run.as_ref().map(|(side, _)| json!({"model": SIDES[*side], "actions": change.actions})),
            })
        };
        self.changes.iter().map(object).collect()
    }

    /// One story that marks every change, if there are several, and then one for each.
    /// `element` finds an id in the diagram of a side.
    pub fn stories(&self, element: impl Fn(usize, &str) -> Option<Node>) -> Vec<Story> {
        let marks = |change: &Change, side: usize| -> Vec<Mark> {
            let own = &self.sides[side];
            let Some(edits) = &self.edits else {
                let waiting = change
                    .run
                    .iter()
                    .filter(|run| run.0 == side && change.labels.is_empty())
                    .flat_map(|run| run.1.last().copied());
                let transitions = own.transitions(&change.labels).into_iter().chain(waiting);
                return transitions.map(|t| Mark::fault(Node::Transition(t), "changed")).collect();
            };
            let caption = |id: &String| match side {
                0 if edits.twin(id).is_none() => "removed",
                1 if !change.edit[0].iter().any(|old| edits.twin(old) == Some(id)) => "added",
                _ => "edited",
            };
            let edited = change.edit[side]
                .iter()
                .filter_map(|id| Some(Mark::fault(element(side, id)?, caption(id))));
            let site = if change.edit[side].is_empty() {
                edits.site(&change.edit, side)
            } else {
                Vec::new()
            };
            let site = site
                .iter()
                .filter_map(|id| Some(Mark::wanted(element(side, id)?, "the edit is here")));
            edited.chain(site).collect()
        };
        let story = |change: &Change| {
            let track = |side: usize| {
                let run =
                    change.run.iter().filter(|run| run.0 == side).flat_map(|run| run.1.clone());
                Track {
                    role: SIDES[side],
                    part: ["before", "after"][side],
                    run: run.collect(),
                    marks: marks(change, side),
                    arrow: None,
                }
            };
            Story {
                reason: self.sentence(change),
                title: abridge(&pieces(&change.text).concat(), 60),
                actions: change.actions.clone(),
                fault: change.actions.len(),
                ending: "the change",
                tracks: vec![track(0), track(1)],
                ..Story::default()
            }
        };
        let mut stories: Vec<_> = self.changes.iter().map(story).collect();
        if let [first, _, ..] = &stories[..] {
            let all = |side: usize| Track {
                run: Vec::new(),
                marks: stories.iter().flat_map(|story| story.tracks[side].marks.clone()).collect(),
                ..first.tracks[side].clone()
            };
            let (reason, title) = ("every change".into(), "every change".into());
            stories.insert(
                0,
                Story {
                    reason,
                    title,
                    ending: "the changes",
                    tracks: vec![all(0), all(1)],
                    ..Story::default()
                },
            );
        }
        stories
    }
}

/// Text that Markdown leaves as it is, and in which GitHub finds no mention.
pub fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '@' | '#' => format!("{c}&#8203;"),
        _ if "\\`*_[]<>&|~$!".contains(c) => format!("\\{c}"),
        _ => c.into(),
    };
    printable(text).chars().map(escape).collect()
}
