//! Explanations of runs and of linear facts.

use std::collections::BTreeSet;

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::question::{Evidence, Question};
use pomcert_kernel::reachability::{Condition, Formula, Proof};
use pomcert_kernel::text::{abridge, count, printable, quote};
use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::property::{Property, Statement};
use pomcert_theories::system::System;
use serde_json::{Map, Value};

use super::{Writer, marking, nets};
use crate::search::facts;
use crate::story::{Mark, Node, Story, Track};

/// An invariant is printed if it has at most so many facts, each of at most so many characters.
const MAX_FACTS: usize = 10;
const MAX_WIDTH: usize = 160;
/// The most characters of a marking.
const MAX_MARKING: usize = 400;

/// What a claim is about, where it is a question of the kernel.
pub struct Asked<'a> {
    statement: &'a Statement,
    game: &'a TokenGame,
    question: Question,
}

impl<'a> Asked<'a> {
    pub fn of(statement: &'a Statement, game: &'a TokenGame) -> Option<Self> {
        Some(Self { statement, game, question: statement.question(&game.net).ok()?? })
    }

    pub fn explain(&self, out: &mut Writer, evidence: &Evidence) {
        match evidence {
            Evidence::Run { run, shortest } => {
                self.arrival(out, run);
                out.length(run, *shortest);
            }
            Evidence::Pump { pump, stem } => nets::pump(out, self.game, stem, pump),
            Evidence::Starved { run, action, .. } => {
                let text = out.run("run", run);
                let action = self.action(out, *action);
                out.line(format!("after {text}, {action} can never occur"));
                out.length(run, false);
            }
            Evidence::Facts(_) | Evidence::Bound { .. } => out.line(self.avoidance()),
        }
        if let Some((formula, proof)) = self.proof(evidence) {
            let from =
                if matches!(evidence, Evidence::Starved { .. }) { "from there on" } else { "" };
            invariant(out, &facts::listing(&self.game.net, &formula, proof), from);
        }
    }

    /// The evidence itself.
    pub fn show(&self, evidence: &Evidence) -> String {
        let run =
            |role: &str, run: &[u32]| format!("{role}: {}\n", super::bracketed(self.game, run));
        let runs = match evidence {
            Evidence::Run { run: firings, .. } => run("run", firings),
            Evidence::Pump { pump, stem } => run("stem", stem) + &run("pump", pump),
            Evidence::Starved { run: firings, action, .. } => {
                format!("{}starved: {}\n", run("run", firings), quote(&self.name(*action)))
            }
            Evidence::Bound { most, .. } => format!("at most {most} tokens in all\n"),
            Evidence::Facts(_) => String::new(),
        };
        let listing = |(formula, proof): (Formula, &Proof)| {
            let (steps, facts) =
                (proof.steps.len(), facts::listing(&self.game.net, &formula, proof));
            format!("a proof of {} from these facts:\n{facts}", count(steps, "step"))
        };
        runs + &self.proof(evidence).map(listing).unwrap_or_default()
    }

    /// What it means that no reachable marking is in the target.
    pub fn avoidance(&self) -> &'static str {
        match &self.question {
            Question::Always(_) => "every reachable marking meets the formula",
            Question::Reachable(_) => "no reachable marking meets the formula",
            Question::Capped(_, 0) => "no process or property ever reaches ERROR",
            Question::Capped(..) if self.statement.flow_places().is_some() => {
                "no sequence flow ever holds two tokens"
            }
            Question::Capped(..) => "no place ever holds two tokens",
            Question::DeadlockFree(ends) if ends.is_empty() => "something is always enabled",
            Question::DeadlockFree(_) => "something is always enabled, but at END or ERROR",
            Question::Bounded | Question::Live(_) => "the number of tokens has a bound",
        }
    }

    /// Sets the field `starved`, and returns the action as text.
    pub fn action(&self, out: &mut Writer, action: u32) -> String {
        let name = self.name(action);
        out.field("starved", name.as_str());
        quote(&name).into_owned()
    }

    pub fn name(&self, action: u32) -> String {
        match (&self.statement.property, self.statement.model.source.coloured()) {
            (Property::Live, Ok(mut coloured)) => {
                coloured.transitions.swap_remove(action as usize).0
            }
            _ => self.game.name(action).into(),
        }
    }

    fn proof<'e>(&self, evidence: &'e Evidence) -> Option<(Formula, &'e Proof)> {
        let net = &self.game.net;
        Some(match (evidence, &self.question) {
            (Evidence::Facts(proof), question) => (question.target(net).ok()?.0, proof),
            (Evidence::Bound { most, proof }, _) => (Question::overflow(net, *most), proof),
            (Evidence::Starved { proof, action, .. }, Question::Live(actions)) => {
                (Condition::Enabled(actions[*action as usize].clone()).formula(net).ok()?, proof)
            }
            _ => return None,
        })
    }

    fn arrival(&self, out: &mut Writer, run: &[u32]) {
        let (net, end) = (&self.game.net, self.game.reach(run).unwrap_or_default());
        let text = out.run("run", run);
        let marked = (0..).zip(&end).filter(|&(_, &tokens)| tokens > 0).map(|(place, _)| place);
        let (ending, caption, places): (_, _, Vec<u32>) = match &self.question {
            Question::Always(condition) | Question::Reachable(condition) => {
                let is_wanted = matches!(self.question, Question::Reachable(_));
                let ending = if is_wanted { "the formula is true" } else { "the formula is false" };
                out.line(format!("after {text}, {ending}"));
                out.line(format!(
                    "that is the marking {}",
                    abridge(&marking(net, &end), MAX_MARKING)
                ));
                (ending, "in the formula", named(net, condition))
            }
            Question::Capped(_, 0) => {
                let errors = self.statement.model.errors().unwrap_or_default().iter();
                let errors: Vec<_> = errors.filter(|error| end[error.0 as usize] > 0).collect();
                let culprits: Vec<&str> = errors.iter().map(|error| error.1.as_str()).collect();
                out.line(format!(
                    "after {text}, ERROR is reached by {}",
                    printable(&culprits.join(" and "))
                ));
                out.field("errors", culprits);
                ("ERROR", "ERROR", errors.iter().map(|error| error.0).collect())
            }
            Question::Capped(places, _) => {
                let place = places.iter().copied().find(|&place| end[place as usize] > 1);
                place.inspect(|&place| nets::overfull(out, self.game, run, place));
                ("two tokens", "two tokens", Vec::from_iter(place))
            }
            _ => {
                out.line(format!("nothing is enabled after {text}"));
                nets::deadlock(out, self.game, &end);
                if matches!(self.question, Question::Live(_)) {
                    self.action(out, 0);
                }
                ("stuck", "stuck here", marked.clone().collect())
            }
        };
        let tokens = marked.map(|p| (net.places[p as usize].clone(), Value::from(end[p as usize])));
        out.field("marking", tokens.collect::<Map<_, _>>());
        let labels = run.iter().filter_map(|&t| net.transitions[t as usize].label.clone());
        let (actions, part) = (Vec::from_iter(labels), "has this run");
        let marks = places.into_iter().map(|p| Mark::fault(Node::Place(p), caption)).collect();
        let tracks = vec![Track { role: "model", part, run: run.to_vec(), marks, arrow: None }];
        let reason = out.explanation.lines.first().cloned().unwrap_or_default();
        let story =
            Story { reason, fault: actions.len(), actions, ending, tracks, ..Story::default() };
        out.explanation.stories.push(story);
    }
}

/// The places on which the condition depends.
fn named(net: &Net, condition: &Condition) -> Vec<u32> {
    let Ok(formula) = condition.formula(net) else { return Vec::new() };
    let atoms = formula.nodes().into_iter().filter_map(|node| match node {
        Formula::Atom(atom) => Some(atom.weights.iter().map(|term| term.0)),
        _ => None,
    });
    Vec::from_iter(BTreeSet::from_iter(atoms.flatten()))
}

fn invariant(out: &mut Writer, listing: &str, from: &str) {
    let facts: Vec<&str> = listing.lines().collect();
    let is_short = facts.len() <= MAX_FACTS && facts.iter().all(|f| f.chars().count() <= MAX_WIDTH);
    let from = if from.is_empty() { String::new() } else { format!("{from} ") };
    out.field("facts", facts.len());
    if facts.is_empty() {
        out.line("that needs no fact about the net's runs");
    } else if is_short {
        out.line(format!("because {from}every firing keeps this true:"));
        facts.iter().for_each(|&fact| out.line(fact));
        out.field("invariant", facts.iter().map(|fact| fact.trim()).collect::<Vec<_>>());
    } else {
        let facts = count(facts.len(), "linear fact");
        out.line(format!(
            "because {from}every firing keeps {facts} true, which `pomcert show` lists"
        ));
    }
}
