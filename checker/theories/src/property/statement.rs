//! What a property certificate claims, and what it is about.

use serde::{Deserialize, Serialize};

use super::separation::Question;
use super::token_game::TokenGame;
use super::wording;
use crate::cosy::{Paths, Pdt};
use crate::model::{Model, Source};
use crate::system::resolve;
use pomcert_kernel::Problem;
use pomcert_kernel::reachability::Condition;
use pomcert_kernel::text::{count, quote};

pub const MAX_COPIES: u32 = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    pub model: Model,
    /// Multiplies the initial marking.
    pub scale: u32,
    pub property: Property,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Property {
    Safe,
    Bounded,
    Plain,
    Reversible,
    Persistent,
    Pbrp,
    /// Bounded, reversible and persistent; the evidence gives the basis of cycles.
    Basis,
    Separable(Separability),
    DeadlockFree,
    Adequate,
    MaxConcurrent,
    /// The set of potentially dangerous triples is empty.
    Pdt(Pdt),
    /// The events are a history; the evidence gives its layers.
    Interlace(Vec<String>),
    /// Always true; the evidence gives the full graph and the graph of maximal steps.
    Sizes,
    /// Deadlock-free when only maximal steps are taken.
    MDeadlockFree,
    /// Adequate when only maximal steps are taken.
    MAdequate,
    /// Adequate, where a transition of a coloured net may occur in any binding.
    Live,
    /// No process or property of an FSP model reaches ERROR.
    ErrorFree,
    Always(Condition),
    Reachable(Condition),
}

impl Property {
    /// Whether it speaks of steps, which a net has only if it is safe.
    pub fn is_about_steps(&self) -> bool {
        use Property::*;
        matches!(self, MaxConcurrent | Interlace(_) | Sizes | MDeadlockFree | MAdequate)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Separability {
    /// Names of transitions; `None` stands for every run.
    pub run: Option<Vec<String>>,
    pub weak: bool,
    pub copies: u32,
    /// The model is K·N itself, and not N.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub divide: bool,
}

/// The model in the form that the property speaks of.
pub enum Subject {
    Net(TokenGame),
    Copies(Box<Question>),
    Program(Paths),
    Steps(TokenGame),
}

impl Statement {
    /// Builds the subject, or says why the property cannot be asked of this model.
    pub fn subject(&self) -> Result<Subject, Problem> {
        use Property::*;
        if self.scale == 0 {
            return Err("the scale must be at least 1".into());
        }
        match (&self.property, &self.model.source) {
            (property, Source::Cosy(program))
                if property.is_about_steps()
                    || matches!(property, DeadlockFree | Adequate | Pdt(_)) =>
            {
                if self.scale != 1 || self.model.options.initial.is_some() {
                    return Err("a path program has no marking to scale or replace".into());
                }
                let paths = program.paths()?;
                if let Interlace(history) = &self.property {
                    resolve(&paths, history, "event")?;
                }
                Ok(Subject::Program(paths))
            }
            (Pdt(_), _) => Err("this property applies to path programs (.cosy) only".into()),
            (property, _) if property.is_about_steps() => {
                let game = self.game()?;
                if let Interlace(history) = property {
                    game.afford(&[&resolve(&game, history, "transition")?])?;
                }
                Ok(Subject::Steps(game))
            }
            (Separable(claim), _) => {
                Ok(Subject::Copies(Box::new(Question::new(self.game()?, claim)?)))
            }
            _ => Ok(Subject::Net(self.game()?)),
        }
    }

    /// Whether the model was to be divided into copies, but makes only one.
    pub fn is_undivided(&self) -> bool {
        matches!(self.property, Property::Separable(Separability { copies: 1, divide: true, .. }))
    }

    fn game(&self) -> Result<TokenGame, Problem> {
        TokenGame::new(self.model.net()?).scaled(self.scale)
    }
}

impl Statement {
    pub fn headline(&self) -> String {
        let model = match self.scale {
            1 => "the model".into(),
            scale => format!("the model with its initial marking multiplied by {scale}"),
        };
        let written = |condition| {
            wording::condition(&self.model.borrowed_net().unwrap_or_default(), condition)
        };
        let is = |what: &str| format!("{model} is {what}");
        match &self.property {
            Property::Safe => is("safe"),
            Property::Bounded => is("bounded"),
            Property::Plain => is("plain"),
            Property::Reversible => is("reversible"),
            Property::Persistent => is("persistent"),
            Property::Pbrp => is("plain, bounded, reversible and persistent"),
            Property::Basis => is("bounded, reversible and persistent, with a basis of cycles"),
            Property::DeadlockFree => is("deadlock-free"),
            Property::Adequate => is("adequate"),
            Property::Live => {
                is("live: each of its transitions can always fire again, in some binding")
            }
            Property::ErrorFree => format!("{model} never reaches ERROR"),
            Property::Always(condition) => {
                format!("every reachable marking of {model} meets {}", written(condition))
            }
            Property::Reachable(condition) => {
                format!("some reachable marking of {model} meets {}", written(condition))
            }
            Property::MDeadlockFree => is("deadlock-free when it takes maximal steps only"),
            Property::MAdequate => is("adequate when it takes maximal steps only"),
            Property::MaxConcurrent => is("completely described by its maximal steps"),
            Property::Pdt(test) => format!("{model} has no potentially dangerous triple in {test}"),
            Property::Interlace(history) => format!("{} is a history of {model}", words(history)),
            Property::Sizes => format!("{model} has the state graphs that the evidence lists"),
            Property::Separable(Separability { run, weak, copies, divide }) => format!(
                "{} of {copies}·N separates {} into {} of N, where {} is {model}",
                run.as_ref().map_or("every run".into(), |run| format!("the run {}", words(run))),
                if *weak { "weakly" } else { "strongly" },
                count(*copies as usize, "run"),
                if *divide { format!("{copies}·N") } else { "N".into() },
            ),
        }
    }

    pub fn models(&self) -> Vec<(&'static str, &Model)> {
        vec![("model", &self.model)]
    }
}

fn words(names: &[String]) -> String {
    format!("[{}]", names.iter().map(|name| quote(name)).collect::<Vec<_>>().join(" "))
}
