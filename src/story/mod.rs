//! A failure as a story: the reason, a run, and the places in each model at which it goes wrong.
//!
//! A theory tells the story. The terminal prints its [`words`] and a [`listing`] of its run, and a
//! page plays it on the models.

pub mod follow;
pub mod listing;
mod names;
pub mod words;

pub use names::Names;

#[derive(Clone, Debug, Default)]
pub struct Story {
    /// One sentence.
    pub reason: String,
    /// What tells this story from the others of its certificate.
    pub title: String,
    pub actions: Vec<String>,
    /// The edges of the actions' Hasse diagram, by rising later action. `None` for a sequence.
    pub order: Option<Vec<(usize, usize)>>,
    /// The position of the action at fault, or the number of actions if it is the ending.
    pub fault: usize,
    /// The action that should have come before the one at fault.
    pub overtaken: Option<usize>,
    /// What happens after the last action, if that is the fault.
    pub ending: &'static str,
    pub tracks: Vec<Track>,
}

/// What one model does in a story.
#[derive(Clone, Debug, Default)]
pub struct Track {
    pub role: &'static str,
    /// Its part in the story, as a predicate.
    pub part: &'static str,
    /// Transitions of its net, whose labels are the story's first actions.
    pub run: Vec<u32>,
    /// The most telling first.
    pub marks: Vec<Mark>,
    pub arrow: Option<Arrow>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Place(u32),
    Transition(u32),
    /// Of a diagram, as its picture numbers it.
    Element(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub node: Node,
    /// It shows what the model asks for, and not what is wrong.
    pub is_wanted: bool,
    pub caption: &'static str,
    /// How many cases of a log the caption is true of.
    pub cases: Option<u64>,
}

impl Mark {
    pub fn fault(node: Node, caption: &'static str) -> Self {
        Self { node, is_wanted: false, caption, cases: None }
    }

    pub fn wanted(node: Node, caption: &'static str) -> Self {
        Self { node, is_wanted: true, caption, cases: None }
    }
}

/// An order between two transitions that one model has and the other lacks.
#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub first: u32,
    pub second: u32,
    pub is_missing: bool,
}
