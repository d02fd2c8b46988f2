//! Verdicts and evidence in words. Everything here is given valid certificates only.

mod cosy;
mod listing;
mod nets;
mod questions;
mod separation;

use pomcert_kernel::Verdict;
use pomcert_kernel::model::Net;
use pomcert_kernel::text::{count, quote};
use pomcert_theories::property::{Evidence, Property, Separability, Statement, Subject, progress};
use pomcert_theories::system::states::{Packing, States};
use pomcert_theories::system::{State, System};
use serde_json::{Value, json};

pub use listing::show;

use crate::theory::Explanation;
use questions::Asked;

/// Of a run that is longer than `WHOLE_RUN`, so many firings are printed at each end.
const WHOLE_RUN: usize = 200;
const RUN_END: usize = 20;

pub fn explain(statement: &Statement, verdict: Verdict, evidence: &Evidence) -> Explanation {
    let property = &statement.property;
    let subject = statement.subject();
    let actions = match &subject {
        Ok(Subject::Net(game)) if statement.model.is_about_all_runs() => {
            actions(&game.net, statement.model.errors().is_some())
        }
        _ => Vec::new(),
    };
    let explain = |system: &dyn System, noun, write: &dyn Fn(&mut Writer)| {
        let mut writer =
            Writer { system, noun, actions: &actions, explanation: Explanation::default() };
        write(&mut writer);
        writer.explanation
    };
    match (&subject, evidence) {
        (Ok(Subject::Net(game)), Evidence::Net(e)) => {
            explain(game, "marking", &|out| nets::explain(out, game, statement, e))
        }
        (Ok(Subject::Net(game)), Evidence::Reachability(e)) => explain(game, "marking", &|out| {
            Asked::of(statement, game).inspect(|asked| asked.explain(out, e));
        }),
        (Ok(Subject::Copies(question)), Evidence::Separation(e)) => {
            explain(&question.multiple, "marking", &|out| {
                if let Property::Separable(Separability { divide: true, .. }) = property {
                    separation::division(out, question);
                }
                separation::explain(out, question, e)
            })
        }
        (Ok(Subject::Program(paths)), Evidence::Program(e)) => {
            explain(paths, "state", &|out| cosy::explain(out, paths, property, verdict, e))
        }
        (Ok(Subject::Steps(game)), Evidence::Steps(_, e)) => {
            explain(game, "marking", &|out| cosy::explain_steps(out, property, e))
        }
        _ => Explanation::default(),
    }
}

/// The user of FSP or Aldebaran knows a transition by its action. A hidden one of FSP keeps its name.
fn actions(net: &Net, is_fsp: bool) -> Vec<&str> {
    let names = net.transitions.iter().map(|t| (&t.label, t.name.split('#').next()));
    names
        .map(|(label, name)| label.as_deref().or(name.filter(|_| is_fsp)).unwrap_or("tau"))
        .collect()
}

/// A run as `[a b c]`.
pub fn bracketed(system: &dyn System, run: &[u32]) -> String {
    format!("[{}]", joined(system, run, " "))
}

/// Layers as `{a,b}{c}`.
fn braced(system: &dyn System, layers: &[Vec<u32>]) -> String {
    layers.iter().map(|layer| format!("{{{}}}", joined(system, layer, ","))).collect()
}

fn joined(system: &dyn System, actions: &[u32], separator: &str) -> String {
    actions.iter().map(|&action| quote(system.name(action))).collect::<Vec<_>>().join(separator)
}

/// A marking as `{p 2*q}`.
fn marking(net: &Net, state: &[u64]) -> String {
    let item = |(name, &tokens): (&String, &u64)| match tokens {
        0 => None,
        1 => Some(quote(name).into_owned()),
        _ => Some(format!("{tokens}*{}", quote(name))),
    };
    format!("{{{}}}", net.places.iter().zip(state).filter_map(item).collect::<Vec<_>>().join(" "))
}

fn members(states: &States, components: usize) -> impl Iterator<Item = State> {
    let packing = Packing { bits: states.bits, components };
    states.rows.chunks(packing.row_len()).map(move |row| {
        let mut state = State::new();
        packing.unpack(row, &mut state);
        state
    })
}

/// An explanation in the making.
struct Writer<'a> {
    system: &'a dyn System,
    /// What a state is called.
    noun: &'static str,
    /// What the text calls each transition of a run, where that is not its name.
    actions: &'a [&'a str],
    explanation: Explanation,
}

impl Writer<'_> {
    fn line(&mut self, line: impl Into<String>) {
        self.explanation.lines.push(line.into());
    }

    fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.explanation.fields.insert(name.into(), value.into());
    }

    fn names(&self, run: &[u32]) -> Value {
        json!(run.iter().map(|&action| self.system.name(action)).collect::<Vec<_>>())
    }

    /// Sets the field to the run, and returns the run as text.
    fn run(&mut self, field: &str, run: &[u32]) -> String {
        self.field(field, self.names(run));
        let word = |&t: &u32| match self.actions.get(t as usize) {
            Some(&"tau") => "tau".into(),
            action => quote(action.copied().unwrap_or_else(|| self.system.name(t))),
        };
        let words = |part: &[u32]| Vec::from_iter(part.iter().map(word)).join(" ");
        if run.len() <= WHOLE_RUN {
            return format!("[{}]", words(run));
        }
        let [first, last] = [&run[..RUN_END], &run[run.len() - RUN_END..]].map(words);
        format!("[{first} … {} more … {last}]", run.len() - 2 * RUN_END)
    }

    /// Says whether a shorter run might do.
    fn length(&mut self, run: &[u32], is_shortest: bool) {
        match run {
            [] => self.field("shortest", true),
            _ => self.explanation.say_length(is_shortest),
        }
    }

    /// Sets the field to the action, and returns its name as text.
    fn action(&mut self, field: &str, action: u32) -> String {
        self.field(field, self.system.name(action));
        quote(self.system.name(action)).into_owned()
    }

    /// The size of the graph of single actions, or of that of maximal steps.
    fn size(&mut self, states: &States, maximal: bool) {
        let (prefix, edge) = if maximal { ("maximal_", "step") } else { ("", "firing") };
        self.field(&format!("{prefix}states"), states.count);
        self.field(&format!("{prefix}edges"), states.edges);
        let (members, edges) =
            (count(states.count as usize, self.noun), count(states.edges as usize, edge));
        self.line(match maximal {
            true => format!("maximal steps reach {members}, with {edges} between them"),
            false => format!("the full graph has {members} and {edges}"),
        });
    }

    fn progress(&mut self, evidence: &progress::Evidence, maximal: bool) {
        match evidence {
            progress::Evidence::Moving(states) => self.size(states, maximal),
            progress::Evidence::Touring { ranked, .. } => self.size(&ranked.states, maximal),
            progress::Evidence::Deadlock(run) => {
                let run = self.run("run", run);
                self.line(format!("nothing is enabled after {run}"));
            }
            progress::Evidence::Starved { run, action, .. } => {
                let (run, action) = (self.run("run", run), self.action("starved", *action));
                self.line(format!("after {run}, {action} can never occur"));
            }
        }
    }
}
