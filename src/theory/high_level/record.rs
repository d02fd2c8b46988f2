//! Processes that nobody typed: that of a firing sequence, and a process with all its rows.

use std::collections::{BTreeMap, VecDeque};

use pomcert_kernel::text::{count, quote};
use pomcert_kernel::{Problem, ensure};
use pomcert_read::write::Written;
use pomcert_theories::high_level::document::{Declaration, EventText, Part};
use pomcert_theories::high_level::process::{Event, Node, OccurrenceNet, Tables};
use pomcert_theories::high_level::{Document, HighLevelNet};
use pomcert_theories::term::Value;

use super::firing::{Game, Move};
use super::listing;
use super::literals::Literals;

/// The value of each place, and the binding of each event.
type Row = (Vec<Value>, Vec<Vec<Value>>);

/// The process of the steps after the first `skipped`, with its row, as `.hlnet` text.
pub fn record(
    net: &HighLevelNet,
    name: &str,
    steps: &[impl AsRef<str>],
    skipped: usize,
) -> Result<String, Problem> {
    ensure!(!name.is_empty(), "a name cannot be empty");
    ensure!(net.shape(name).is_err(), "there is already a process {}", quote(name));
    ensure!(skipped <= steps.len(), "cannot skip {skipped} of {}", count(steps.len(), "step"));
    let (mut game, mut recorder) = (Game::new(net)?, Recorder::default());
    for (number, step) in (1..).zip(steps) {
        let chosen = game.choose(number, step.as_ref())?;
        if number > skipped {
            recorder.add(net, &game, &chosen)?;
        }
        game.play(chosen);
    }
    Ok(text(net, name, &recorder.shape, [recorder.row]))
}

/// The process with every instantiation as a row, as `.hlnet` text.
pub fn all_rows(net: &HighLevelNet, name: &str) -> Result<String, Problem> {
    let mut tables = Tables::new(net, true);
    let process = tables.valid(name)?;
    let values = |ids: &Vec<u32>| ids.iter().map(|&id| tables.value(id).clone()).collect();
    let rows = process
        .rows
        .iter()
        .map(|row| (values(&row.places), row.bindings.iter().map(values).collect()));
    let remark = match listing::inputs_fix_rows(&process) {
        true => "",
        false => "; some have the same inputs, which only --all-rows allows",
    };
    Ok(format!(
        "# {}{remark}\n{}",
        count(process.rows.len(), "row"),
        text(net, name, &process.shape, rows)
    ))
}

#[derive(Default)]
struct Recorder {
    shape: OccurrenceNet,
    row: Row,
    /// By place of the net and value, the outputs so far, oldest first.
    outputs: BTreeMap<(usize, Value), VecDeque<usize>>,
    /// How many nodes lie over each place, and over each transition.
    counts: [BTreeMap<usize, usize>; 2],
}

impl Recorder {
    /// Of equal tokens, an event takes the oldest.
    fn add(&mut self, net: &HighLevelNet, game: &Game, chosen: &Move) -> Result<(), Problem> {
        let (mut sides, mut taken) = ([Vec::new(), Vec::new()], BTreeMap::<_, u64>::new());
        for (side, arcs) in chosen.effect.iter().enumerate() {
            for (over, (value, copies)) in
                arcs.iter().flat_map(|(p, tokens)| tokens.iter().map(move |t| (*p, t)))
            {
                net.algebra.work.spend((*copies as usize).saturating_mul(128))?;
                for _ in 0..*copies {
                    let (next, queue) = (
                        self.shape.places.len(),
                        self.outputs.entry((over, value.clone())).or_default(),
                    );
                    let mut known = None;
                    if side == 0 {
                        let taken = taken.entry((over, value)).or_default();
                        let has_older = game.holds(over, value) - *taken > queue.len() as u64;
                        *taken += 1;
                        known = if has_older { None } else { queue.pop_front() };
                    } else {
                        queue.push_back(next);
                    }
                    if known.is_none() {
                        let node = self.node(0, over, &net.places[over].name);
                        self.shape.places.push(node);
                        self.row.0.push(value.clone());
                    }
                    sides[side].push(known.unwrap_or(next));
                }
            }
        }
        let (node, [inputs, outputs]) =
            (self.node(1, chosen.transition, &net.transitions[chosen.transition].name), sides);
        self.shape.events.push(Event { node, inputs, outputs });
        self.row.1.push(chosen.binding.clone());
        Ok(())
    }

    fn node(&mut self, kind: usize, over: usize, name: &str) -> Node {
        let number = self.counts[kind].entry(over).or_default();
        *number += 1;
        Node { name: format!("{name}_{number}"), over }
    }
}

/// A row gives the inputs, the variables that no token shows, and the outputs.
fn text(
    net: &HighLevelNet,
    name: &str,
    shape: &OccurrenceNet,
    rows: impl IntoIterator<Item = Row>,
) -> String {
    let names = |places: &[usize]| places.iter().map(|&p| shape.places[p].name.clone()).collect();
    let mut parts = Vec::new();
    for alike in shape.places.chunk_by(|a, b| a.over == b.over) {
        let names = alike.iter().map(|place| place.name.clone()).collect();
        parts.push(Part::Places(names, net.places[alike[0].over].name.clone()));
    }
    for Event { node, inputs, outputs } in &shape.events {
        let (name, transition) = (node.name.clone(), net.transitions[node.over].name.clone());
        parts.push(Part::Event(EventText {
            name,
            inputs: names(inputs),
            outputs: names(outputs),
            transition,
        }));
    }
    let (mut literals, [inputs, mut outputs]) =
        (Literals::new(&net.algebra, name), shape.boundary());
    outputs.retain(|place| inputs.binary_search(place).is_err());
    for (tokens, bindings) in rows {
        let token = |&place: &usize| (&shape.places[place].name, None, &tokens[place]);
        let hidden =
            shape.events.iter().zip(&bindings).flat_map(|(Event { node, .. }, binding)| {
                let transition = &net.transitions[node.over];
                let variables = transition.variables.iter().zip(binding).zip(&transition.sources);
                let hidden = variables.filter(|(_, source)| source.is_none());
                hidden.map(|((variable, value), _)| (&node.name, Some(variable.clone()), value))
            });
        let entries = inputs.iter().map(token).chain(hidden).chain(outputs.iter().map(token));
        let entries =
            entries.map(|(node, variable, value)| (node.clone(), variable, literals.term(value)));
        parts.push(Part::Row(entries.collect()));
    }
    literals.declarations.push(Declaration::Process(name.into(), parts));
    Document(literals.declarations).text()
}
