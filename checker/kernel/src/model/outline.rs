//! What the user drew in a diagram, by the numbers of its net (`spec/bpmn.md`).

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// Only in a claim of safety, which is about these places.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flows: Option<Vec<Flow>>,
    /// In a net that guesses, the places whose tokens have ended.
    pub spent: Vec<u32>,
    pub elements: Vec<Element>,
    /// The transitions that guess the end of an activity.
    pub guessing: Vec<u32>,
}

/// A sequence flow, with a place for each copy of its scope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub id: String,
    pub places: Vec<u32>,
}

/// An element runs when one of its transitions fires.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Element {
    /// A transition's name, or a node's id.
    pub name: String,
    /// As the source has it, whatever the options hide or rename.
    pub label: Option<String>,
    /// A node's kind, id and name.
    pub title: String,
    pub transitions: Vec<u32>,
}

/// What is an action in a diagram, beside its tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Observed {
    Conditions,
    Events,
}
