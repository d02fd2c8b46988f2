//! The stories of a failure on a page: their steps, and the models side by side.
//!
//! A step is an action with the silent transitions before it. What belongs to story `n` has
//! `data-story="n"`. Without its script, the page shows the first story at its fault.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::model::Bag;
use pomcert_kernel::text::{abridge, count};
use serde::Serialize;
use serde_json::json;

use super::html::note;
use super::overlay::overlay;
use super::stage::{Scenery, Stage};
use crate::render::picture::drawing::Key;
use crate::render::picture::escape;
use crate::render::picture::pomset::Hasse;
use crate::story::{Node, Story, Track};

/// A longer run is drawn but not listed step by step.
const MAX_STEPS: usize = 5_000;

const KEY: &str = "<p class=\"key\"><span class=\"ran\">the run</span> <span class=\"held\">tokens</span> \
    <span class=\"fault\">what is wrong or changed</span> <span class=\"wanted\">what is wanted, or the place of an edit</span></p>\n";

/// An element with this tag and content for each story.
pub fn each(stories: &[Story], tag: &str, content: impl Fn(&Story) -> String) -> String {
    let element = |(n, story)| {
        let class = if n == 0 { "" } else { " class=\"off\"" };
        format!("<{tag} data-story=\"{n}\"{class}>{}</{tag}>", content(story))
    };
    stories.iter().enumerate().map(element).collect()
}

pub fn controls(stories: &[Story]) -> String {
    if stories.is_empty() {
        return String::new();
    }
    let option = |story: &Story| format!("<option>{}</option>", escape(&story.title));
    let choice = match stories {
        [_] => String::new(),
        _ => format!(
            "<select id=\"story\" aria-label=\"Variant\" autocomplete=\"off\">{}</select>\n",
            stories.iter().map(option).collect::<String>()
        ),
    };
    format!(
        r#"<div id="player"><div id="controls" hidden>
{choice}<button id="first">Start</button><button id="back">Back</button><button id="next">Next</button>
<button id="fault">Fault</button></div>
{}</div>
"#,
        each(stories, "ol", steps)
    )
}

/// The number of steps: one for each action, and one for an ending.
fn length(story: &Story) -> usize {
    story.actions.len().max(story.fault + 1)
}

fn steps(story: &Story) -> String {
    if length(story) > MAX_STEPS {
        return format!("<li>The run has {}.</li>", count(story.actions.len(), "action"));
    }
    let step = |at: usize| {
        let class = match at {
            _ if at == story.fault => "fault",
            _ if Some(at) == story.overtaken => "wanted",
            _ => "action",
        };
        let text = story.actions.get(at).map_or(story.ending.into(), |label| {
            format!("<b>{}</b> {}", at + 1, escape(&abridge(label, 60)))
        });
        format!("<li class=\"{class}\"><button>{text}</button></li>\n")
    };
    (0..length(story)).map(step).collect()
}

pub fn panes(stages: &[Stage], stories: &[Story]) -> String {
    let panes: String = stages.iter().map(|stage| pane(stage, stories)).collect();
    let class = if stories.is_empty() { "panes" } else { "panes playing" };
    let key = if stories.is_empty() { "" } else { KEY };
    format!("<div class=\"{class}\">\n{panes}</div>\n{key}")
}

fn pane(Stage { role, name, scenery, remarks }: &Stage, stories: &[Story]) -> String {
    let blank = Track::default();
    let track =
        |story: &Story| story.tracks.iter().find(|t| t.role == *role).unwrap_or(&blank).clone();
    let part = each(stories, "span", |story| track(story).part.into());
    let view = scenery.as_ref().map(|scenery| {
        let layer = |n: usize| each(stories, "g", |s| overlay(scenery, &track(s))[n].clone());
        let (shapes, captions) = (layer(0), layer(1));
        let plays: Vec<_> = stories.iter().map(|s| Play::of(scenery, s, &track(s))).collect();
        let until_fault = plays.iter().zip(stories).take(1).flat_map(|(play, story)| {
            play.frames.iter().take(story.fault + 2).flat_map(|frame| &frame.passed)
        });
        let overlay =
            format!("<g class=\"overlay\">{shapes}<g class=\"pieces\"></g>{captions}</g>\n");
        let svg = scenery.drawing.svg_with(&until_fault.copied().collect(), &overlay);
        let listed = |(play, story)| Some(play).filter(|_| length(story) <= MAX_STEPS);
        let plays: Vec<_> = plays.iter().zip(stories).map(listed).collect();
        let plays = escape(&json!(plays).to_string()).replace("&quot;", "\"");
        format!("<div class=\"view\" data-plays='{plays}'>\n{svg}</div>\n")
    });
    format!(
        "<figure id=\"{role}\"><figcaption><span><strong>{}</strong> {part}</span></figcaption>\n{}{remarks}</figure>\n",
        escape(name),
        view.unwrap_or_default()
    )
}

/// The pomset of a story that has concurrency.
pub fn order(story: &Story) -> String {
    let Some(covers) = &story.order else { return String::new() };
    let picture = match (Hasse { labels: &story.actions, covers, stuck: Some(story.fault) }).svg() {
        Ok(svg) => format!(
            "<figure id=\"pomset\"><figcaption></figcaption><div class=\"view\">\n{svg}</div></figure>\n"
        ),
        Err(refusal) => note(&format!("This is {refusal}.")),
    };
    let legend = "An arrow puts one action before another. Actions with no path between them are concurrent.";
    format!("<h2>The order of the run</h2>\n{}{picture}", note(legend))
}

/// The `Play` of `page.js`: one story on one model.
#[derive(Serialize)]
struct Play {
    /// The start, then each step that the model takes.
    frames: Vec<Frame>,
    /// Where the tokens of each item lie.
    points: BTreeMap<Key, [f64; 2]>,
}

#[derive(Default, Serialize)]
struct Frame {
    passed: BTreeSet<Key>,
    /// How the tokens change.
    tokens: BTreeMap<Key, i64>,
    /// The item of the step's action, and its corner.
    action: Option<(Key, [f64; 2])>,
}

impl Play {
    fn of(scenery: &Scenery, story: &Story, track: &Track) -> Self {
        let add = |frame: &mut Frame, bag: &Bag, sign: i64| {
            for (key, count) in
                bag.iter().filter_map(|&(p, n)| Some((scenery.key(Node::Place(p))?, n)))
            {
                *frame.tokens.entry(key).or_default() += sign * i64::from(count);
            }
        };
        let (mut frames, mut frame) = (vec![Frame::default()], Frame::default());
        add(&mut frames[0], &scenery.net.initial, 1);
        for &number in &track.run {
            let transition = &scenery.net.transitions[number as usize];
            frame.passed.extend(scenery.passed(number));
            add(&mut frame, &transition.inputs, -1);
            add(&mut frame, &transition.outputs, 1);
            let is_last = frames.len() == length(story);
            if transition.label.is_some() {
                frame.action = scenery.key(Node::Transition(number)).map(|key| {
                    let corner = scenery.drawing.spots[&key].min;
                    (key, [corner.x.round(), corner.y.round()])
                });
                frames.extend((!is_last).then(|| std::mem::take(&mut frame)));
            }
        }
        frames.push(frame);
        frames.iter_mut().for_each(|frame| frame.tokens.retain(|_, change| *change != 0));
        let holders = frames.iter().flat_map(|frame| frame.tokens.keys());
        Self { points: holders.map(|&key| (key, scenery.token_point(key))).collect(), frames }
    }
}

impl Serialize for Key {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
