//! A process as it is declared: its names resolved and its terms sorted, but nothing evaluated.

use std::collections::BTreeMap;

use super::HighLevelNet;
use super::algebra::{enter, look_up};
use super::document::{EventText, Gluing, Part};
use super::occurrence::{Event, Node, OccurrenceNet};
use super::seam::Seam;
use crate::term::Term;
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

/// The most places and events of a composition, which may double with each declaration.
const MAX_COMPOSED_NODES: usize = 50_000;

pub struct Outline {
    pub(super) shape: OccurrenceNet,
    pub(super) table: TableText,
}

pub enum TableText {
    Rows(Vec<RowText>),
    /// Of two earlier processes, each with its name.
    Join([(usize, String); 2], Seam),
}

/// What a row gives; the rest follows by firing the events.
#[derive(Default)]
pub struct RowText {
    pub places: BTreeMap<usize, Term>,
    /// By event and variable.
    pub variables: BTreeMap<(usize, usize), Term>,
}

impl Outline {
    pub fn drawn(net: &HighLevelNet, parts: &[Part]) -> Result<Self, Problem> {
        let (places, events) = (BTreeMap::new(), BTreeMap::new());
        let mut drawing = Drawing { net, shape: OccurrenceNet::default(), places, events };
        for (index, part) in parts.iter().enumerate() {
            drawing.add(part).map_err(|problem| problem.in_clause(index))?;
        }
        let [inputs, _] = drawing.shape.boundary();
        let mut rows = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            if let Part::Row(entries) = part {
                rows.push(drawing.row(entries, &inputs).map_err(|p| p.in_clause(index))?);
            }
        }
        Ok(Self { shape: drawing.shape, table: TableText::Rows(rows) })
    }

    pub fn glued(net: &HighLevelNet, gluing: &Gluing) -> Result<Self, Problem> {
        let (first, second) = (net.outline(&gluing.first)?, net.outline(&gluing.second)?);
        let shapes = [first, second].map(|process| &net.outlines[process].shape);
        let nodes: usize = shapes.iter().map(|shape| shape.places.len() + shape.events.len()).sum();
        if nodes > MAX_COMPOSED_NODES {
            let message = format!("the limit is {MAX_COMPOSED_NODES} nodes for a composition");
            return Err(Problem::limit(message));
        }
        net.algebra.work.spend(4 * (shapes[0].weight() + shapes[1].weight()))?;
        let seam = Seam::named(gluing, shapes)?;
        let operands = [(first, gluing.first.clone()), (second, gluing.second.clone())];
        Ok(Self { shape: seam.glue(shapes), table: TableText::Join(operands, seam) })
    }
}

impl HighLevelNet {
    /// The occurrence net of a declared process, which may be invalid.
    pub fn shape(&self, process: &str) -> Result<&OccurrenceNet, Problem> {
        Ok(&self.outlines[self.outline(process)?].shape)
    }
}

struct Drawing<'a> {
    net: &'a HighLevelNet,
    shape: OccurrenceNet,
    places: BTreeMap<String, usize>,
    events: BTreeMap<String, usize>,
}

impl Drawing<'_> {
    fn add(&mut self, part: &Part) -> Result<(), Problem> {
        match part {
            Part::Places(names, over) => {
                let over = self.net.place(over)?;
                for name in names {
                    enter(&mut self.places, name, self.shape.places.len())?;
                    self.shape.places.push(Node { name: name.clone(), over });
                }
            }
            Part::Event(EventText { name, inputs, outputs, transition }) => {
                enter(&mut self.events, name, self.shape.events.len())?;
                let node = Node { name: name.clone(), over: self.net.transition(transition)? };
                let places = |names: &[String]| -> Result<_, _> {
                    names.iter().map(|name| self.place(name)).collect()
                };
                let event = Event { node, inputs: places(inputs)?, outputs: places(outputs)? };
                self.shape.events.push(event);
            }
            Part::Row(_) => {}
        }
        Ok(())
    }

    fn place(&self, name: &str) -> Result<usize, Problem> {
        look_up(&self.places, name, "place of the process named").copied()
    }

    fn row(
        &self,
        entries: &[(String, Option<String>, Term)],
        inputs: &[usize],
    ) -> Result<RowText, Problem> {
        let (algebra, mut row) = (&self.net.algebra, RowText::default());
        for (node, variable, term) in entries {
            let (sort, earlier) = match variable {
                None => {
                    let place = self.place(node)?;
                    let sort = &self.net.places[self.shape.places[place].over].sort;
                    (Some(sort), row.places.insert(place, term.clone()))
                }
                Some(name) => {
                    let slot = self.variable(node, name)?;
                    (algebra.variable_sort(name), row.variables.insert(slot, term.clone()))
                }
            };
            ensure!(earlier.is_none(), "the row gives a value of {} twice", quote(node));
            sort.into_iter().try_for_each(|sort| term.check(sort, &algebra.closed()))?;
        }
        self.require_complete(&row, inputs).map(|()| row)
    }

    fn variable(&self, event: &str, name: &String) -> Result<(usize, usize), Problem> {
        let event = *look_up(&self.events, event, "event")?;
        let transition = &self.net.transitions[self.shape.events[event].node.over];
        let missing = |_| format!("{} has no variable {}", quote(&transition.name), quote(name));
        Ok((event, transition.variables.binary_search(name).map_err(missing)?))
    }

    fn require_complete(&self, row: &RowText, inputs: &[usize]) -> Result<(), Problem> {
        for input in inputs {
            let name = quote(&self.shape.places[*input].name);
            ensure!(row.places.contains_key(input), "the row gives no value to the input {name}");
        }
        for (index, Event { node, .. }) in self.shape.events.iter().enumerate() {
            let transition = &self.net.transitions[node.over];
            self.net.algebra.work.spend(1 + transition.variables.len())?;
            for (variable, name) in transition.variables.iter().enumerate() {
                ensure!(
                    transition.sources[variable].is_some()
                        || row.variables.contains_key(&(index, variable)),
                    "the row gives no value to {}.{}, and no input token shows it",
                    quote(&node.name),
                    quote(name)
                );
            }
        }
        Ok(())
    }
}
