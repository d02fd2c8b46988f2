//! A model's sizes, labels, markings and safety.

use std::collections::BTreeSet;
use std::fmt;

use pomcert_check::cli::json_line;
use pomcert_check::describe::{Describe, Detail};
use pomcert_check::vacuity::search::{Effort, can_finish};
use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::text::{printable, quote};
use pomcert_read::stack::with_room;
use pomcert_read::write;
use pomcert_theories::model::Source;
use serde_json::{Value, json};

use super::{Error, Limits, Model};
use crate::error::Stop;
use crate::search::safety::{Safety, examine};
use crate::theory::soundness::why_unfinished;

/// Facts about a model. It displays as `pomcert info` prints them.
#[derive(Clone, Debug)]
pub struct Info {
    text: String,
    json: Value,
}

impl Info {
    /// The object that `pomcert info --json` prints, on one line.
    pub fn json(&self) -> String {
        json_line(&self.json)
    }

    fn add(&mut self, key: &str, value: impl Into<Value>, shown: impl AsRef<str>) {
        self.text += &format!("{}: {}\n", key.replace('_', " "), shown.as_ref());
        self.json[key] = value.into();
    }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Model {
    /// The model's sizes, labels and markings, and its safety as far as the limits allow.
    pub fn info(&self, limits: &Limits) -> Result<Info, Error> {
        with_room(|| {
            let model = &self.loaded.model;
            let text = format!("{}\n", model.describe(Detail::Brief).trim_end());
            let mut facts = Info { json: json!({"model": text.trim_end()}), text };
            limits.budget().afford([model])?;
            match model.net().map_err(String::from) {
                Ok(net) => {
                    add_structure(&mut facts, &net);
                    self.add_safety(&mut facts, &net, limits)?;
                    self.add_completion(&mut facts, net);
                }
                // A model with data need not have a finite place/transition net.
                Err(cause) if matches!(model.source, Source::Pres(_) | Source::HighLevel(_)) => {
                    facts.add("no_net", cause.as_str(), printable(&cause));
                }
                Err(cause) => return Err(self.error(cause)),
            }
            Ok(facts)
        })
    }

    /// In text, only bad news gets a line.
    fn add_completion(&self, facts: &mut Info, net: Net) {
        if net.finals.is_empty() {
            return;
        }
        match can_finish(&net, Effort::Glance) {
            Some(true) => facts.json["can_finish"] = true.into(),
            None => facts.add("can_finish", Value::Null, "unknown, no complete run was found"),
            Some(false) => {
                let stuck = why_unfinished("it", "model", &self.loaded.model).unwrap_or_default();
                let why: String = stuck.lines.iter().map(|line| format!("\n  {line}")).collect();
                facts.add("can_finish", false, format!("no, the model cannot finish{why}"));
                facts.json["stuck"] = stuck.fields.get("stuck").cloned().into();
            }
        }
    }

    fn add_safety(&self, facts: &mut Info, net: &Net, limits: &Limits) -> Result<(), Stop> {
        if self.loaded.model.is_safe_by_construction() {
            facts.add("safe", true, "yes");
            return Ok(());
        }
        match examine(net, &limits.budget()) {
            Ok(Safety::Safe(_)) => facts.add("safe", true, "yes"),
            Ok(Safety::Unsafe { run, place }) => {
                let run: Vec<_> = run.iter().map(|&t| &net.transitions[t as usize].name).collect();
                let place = &net.places[place as usize];
                let steps: String = run.iter().map(|name| format!(" {}", quote(name))).collect();
                let when =
                    if run.is_empty() { "at the start".into() } else { format!("after{steps}") };
                facts.add("safe", false, format!("no, {} has several tokens {when}", quote(place)));
                facts.json["unsafe"] = json!({"place": place, "run": run});
            }
            Err(Stop::Unknown(reason)) => {
                facts.add("safe", Value::Null, format!("unknown, {reason}"))
            }
            Err(stop) => return Err(stop),
        }
        Ok(())
    }
}

fn add_structure(facts: &mut Info, net: &Net) {
    let silent = net.transitions.iter().filter(|t| t.label.is_none()).count();
    let arcs = net.transitions.iter().map(|t| t.inputs.len() + t.outputs.len()).sum();
    let sizes = [net.places.len(), net.transitions.len(), silent, arcs];
    for (key, size) in
        ["places", "transitions", "silent_transitions", "arcs"].into_iter().zip(sizes)
    {
        facts.add(key, size, size.to_string());
    }

    let shown = |bag: &Bag| {
        if bag.is_empty() { "(empty)".into() } else { write::bag(net, bag)[1..].to_owned() }
    };
    let object =
        |bag: &Bag| bag.iter().map(|&(p, n)| (&net.places[p as usize], n)).collect::<Value>();
    facts.add("initial_marking", object(&net.initial), shown(&net.initial));
    let finals: Vec<_> = net.finals.iter().map(shown).collect();
    let finals = if finals.is_empty() { "(none)".into() } else { finals.join(" | ") };
    facts.add("final_markings", net.finals.iter().map(object).collect::<Value>(), finals);

    let labels: BTreeSet<_> = net.transitions.iter().filter_map(|t| t.label.as_deref()).collect();
    let list: String = labels.iter().map(|label| format!("\n  {}", quote(label))).collect();
    facts.add("labels", json!(labels), format!("{}{list}", labels.len()));
}
