//! Processes and their rows as text, and as nets to draw.

use std::collections::BTreeSet;

use pomcert_kernel::model::{Bag, Net, Transition, bag};
use pomcert_kernel::text::{count, quote};
use pomcert_theories::high_level::process::{Bijection, Node, OccurrenceNet, Process, Row, Tables};
use serde_json::{Value, json};

pub fn sizes(Process { shape, rows }: &Process) -> String {
    let (places, events) = (count(shape.places.len(), "place"), count(shape.events.len(), "event"));
    format!("{places}, {events} and {}", count(rows.len(), "row"))
}

pub fn inputs_fix_rows(Process { shape, rows }: &Process) -> bool {
    let [inputs, _] = shape.boundary();
    BTreeSet::from_iter(rows.iter().map(|row| row.at(&inputs))).len() == rows.len()
}

fn assignment(tables: &Tables, name: &str, value: u32) -> String {
    format!("{name} = {}", tables.net.algebra.show(tables.value(value)))
}

/// `a = 1, b = 2 => c = 3`.
pub fn behaviour(tables: &Tables, shape: &OccurrenceNet, row: &Row) -> String {
    let entry = |&p: &usize| assignment(tables, &quote(&shape.places[p].name), row.places[p]);
    let [inputs, outputs] = shape.boundary().map(|places| match places.as_slice() {
        [] => "nothing".into(),
        _ => places.iter().map(entry).collect::<Vec<_>>().join(", "),
    });
    format!("{inputs} => {outputs}")
}

/// The sizes, and the inputs and outputs of each row.
pub fn to_json(tables: &Tables, Process { shape, rows }: &Process) -> Value {
    let [inputs, outputs] = &shape.boundary();
    let side = |row: &Row, places: &[usize]| -> Value {
        let value = |p: usize| tables.net.algebra.show(tables.value(row.places[p]));
        places.iter().map(|&p| (shape.places[p].name.as_str(), value(p))).collect()
    };
    let row = |row| json!({ "inputs": side(row, inputs), "outputs": side(row, outputs) });
    let rows: Value = rows.iter().map(row).collect();
    json!({ "places": shape.places.len(), "events": shape.events.len(), "rows": rows })
}

/// The places, the events and the complete rows, as the body of a `process` declaration.
pub fn body(tables: &Tables, Process { shape, rows }: &Process) -> Vec<String> {
    let net = tables.net;
    let names = |places: &[usize]| {
        places.iter().map(|&p| quote(&shape.places[p].name)).collect::<Vec<_>>().join(", ")
    };
    let places = shape.places.iter().map(|Node { name, over }| {
        format!("place {} : {}", quote(name), quote(&net.places[*over].name))
    });
    let events = shape.events.iter().map(|event| {
        let (name, over) = (quote(&event.node.name), quote(&net.transitions[event.node.over].name));
        format!("event {name} : {over}({} -> {})", names(&event.inputs), names(&event.outputs))
    });
    let rows = rows.iter().map(|row| {
        let places = shape.places.iter().map(|place| quote(&place.name).into_owned());
        let variables = shape.events.iter().flat_map(|event| {
            let variables = net.transitions[event.node.over].variables.iter();
            variables.map(|variable| format!("{}.{}", quote(&event.node.name), quote(variable)))
        });
        let values = row.places.iter().chain(row.bindings.iter().flatten());
        let entries = places.chain(variables).zip(values).map(|(n, &v)| assignment(tables, &n, v));
        format!("row {}", entries.collect::<Vec<_>>().join(", "))
    });
    places.chain(events).chain(rows).collect()
}

/// One line for the places and one for the events.
pub fn correspondence([from, to]: [&OccurrenceNet; 2], bijection: &Bijection) -> [String; 2] {
    let line = |noun: &str, map: &[u32], name: for<'a> fn(&'a OccurrenceNet, usize) -> &'a str| {
        let pair = |(node, &image): (usize, &u32)| {
            format!("{} -> {}", quote(name(from, node)), quote(name(to, image as usize)))
        };
        format!("{noun}: {}", map.iter().enumerate().map(pair).collect::<Vec<_>>().join(", "))
    };
    [
        line("places", &bijection.places, |shape, place| &shape.places[place].name),
        line("events", &bijection.events, |shape, event| &shape.events[event].node.name),
    ]
}

/// The occurrence net as a net to draw, from its inputs to its outputs. Each node shows its image,
/// and with a row each place shows its value.
pub fn picture(tables: &Tables, shape: &OccurrenceNet, row: Option<&Row>) -> Net {
    let net = tables.net;
    let once = |places: &[usize]| -> Bag {
        bag(places.iter().map(|&place| (place as u32, 1))).unwrap_or_default()
    };
    let places = shape.places.iter().enumerate().map(|(index, Node { name, over })| {
        let caption = format!("{name} : {}", net.places[*over].name);
        row.map(|row| assignment(tables, &caption, row.places[index])).unwrap_or(caption)
    });
    let transitions = shape.events.iter().map(|event| Transition {
        name: event.node.name.clone(),
        label: Some(format!("{} : {}", event.node.name, net.transitions[event.node.over].name)),
        inputs: once(&event.inputs),
        outputs: once(&event.outputs),
    });
    let [initial, last] = shape.boundary().map(|places| once(&places));
    Net {
        finals: vec![last],
        places: places.collect(),
        initial,
        transitions: transitions.collect(),
    }
}
