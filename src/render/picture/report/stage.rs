//! The picture of one model on a page: its BPMN diagram or its tree, or else its net.

use std::collections::{BTreeMap, HashMap};

use graphlay::{Point, Rect, Size};
use pomcert_check::claim::Origin;
use pomcert_check::describe::{Describe, Detail};
use pomcert_kernel::model::{Net, Options};
use pomcert_kernel::soundness::Notation;
use pomcert_kernel::text::abridge;
use pomcert_read::Input;
use pomcert_theories::model::Model;

use super::html::{note, preformatted};
use crate::render::picture::bpmn::{self, Trail};
use crate::render::picture::drawing::{Drawing, Item, Key};
use crate::render::picture::lettering::text_width;
use crate::render::picture::net::net_drawing;
use crate::render::picture::{Run, Subject, TooLarge, escape, tree};
use crate::story::Node;

pub struct Stage {
    pub role: &'static str,
    pub name: String,
    pub scenery: Option<Scenery>,
    /// HTML with what the picture leaves out.
    pub remarks: String,
}

pub struct Scenery {
    pub net: Net,
    pub drawing: Drawing,
    trail: Option<Trail>,
    /// In a tree, the operator above each node.
    parents: HashMap<Key, Key>,
}

impl Stage {
    pub fn new(role: &'static str, name: String, model: &Model, origin: Option<&Origin>) -> Self {
        let text = || preformatted("text", &model.describe(Detail::Full));
        let Ok(Subject { net, note: departure }) = Subject::of(model) else {
            return Self { role, name, scenery: None, remarks: text() };
        };
        let mut remarks = departure.map(|words| note(words) + &text()).unwrap_or_default();
        let file = origin.and_then(|origin| origin.import.as_deref());
        let notation = Notation::of(&model.source);
        if notation == Notation::Diagram && origin.is_none() {
            remarks += &note(&format!(
                "This is the net of a BPMN file. Give --{role} FILE to see the diagram."
            ));
        }
        let scenery = Scenery::of(net, model, file);
        remarks.extend(scenery.as_ref().err().map(|refusal| note(&format!("This is {refusal}."))));
        Self { role, name, scenery: scenery.ok(), remarks }
    }
}

impl Scenery {
    /// The picture has the labels of the source, and notes what the options make of them.
    fn of(net: Net, model: &Model, file: Option<&Input>) -> Result<Self, TooLarge> {
        let plain = (!model.options.is_empty()).then(|| Subject::of(&model.source.clone().into()));
        let mut written = net.clone();
        for (t, own) in written.transitions.iter_mut().zip(plain.iter().flatten().flat_map(labels))
        {
            t.label = own;
        }
        let import = model.import().zip(file);
        let (mut trail, mut parents) = (None, HashMap::new());
        let drawing = if let Some(diagram) = import.and_then(|(own, file)| bpmn::draw(file, own)) {
            trail = Some(diagram.1);
            diagram.0
        } else if let Some(tree) = import.and_then(|(_, file)| tree::draw(file, &written)) {
            parents = tree.1;
            tree.0
        } else {
            net_drawing(&written, Run::default(), Notation::of(&model.source) == Notation::Net)?
        };
        let mut scenery = Self { net, drawing, trail, parents };
        scenery.note_relabelling(&written, &model.options);
        Ok(scenery)
    }

    /// Fades what is hidden, and writes the new name above what is renamed.
    fn note_relabelling(&mut self, written: &Net, options: &Options) {
        let mut changed = BTreeMap::new();
        for ((before, after), t) in written.transitions.iter().zip(&self.net.transitions).zip(0..) {
            if before.label.as_deref().map(|label| options.fold(label)) != after.label {
                changed.extend(self.key(Node::Transition(t)).map(|key| (key, &after.label)));
            }
        }
        for item in &mut self.drawing.items {
            if item.key.is_some_and(|key| changed.get(&key) == Some(&&None)) {
                item.classes += " hidden";
            }
        }
        for (key, label) in changed {
            let words =
                label.as_ref().map_or("hidden".into(), |new| format!("as {}", abridge(new, 40)));
            let spot = self.drawing.spots[&key];
            let at @ Point { x, y } = Point::new(spot.center().x, spot.min.y - 8.0);
            let text = format!("<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escape(&words));
            self.drawing.items.push(Item::new(None, "relabelled", text));
            self.drawing.names.push(Rect::from_center(at, Size::new(text_width(&words), 12.0)));
        }
    }

    /// What shows a place or transition, if anything does.
    pub fn key(&self, node: Node) -> Option<Key> {
        let key = match (&self.trail, node) {
            (_, Node::Element(number)) => Key::Element(number),
            (None, Node::Place(place)) => Key::Place(place),
            (None, Node::Transition(transition)) => Key::Transition(transition),
            (Some(trail), Node::Place(place)) => element(trail.place(place)?),
            (Some(trail), Node::Transition(t)) => element(trail.transition(t)?),
        };
        self.drawing.spots.contains_key(&key).then_some(key)
    }

    /// The element of a diagram with this id.
    pub fn element(&self, id: &str) -> Option<Node> {
        Some(Node::Element(self.trail.as_ref()?.find(id)? as u32))
    }

    /// What lights up when the transition fires.
    pub fn passed(&self, transition: u32) -> Vec<Key> {
        match &self.trail {
            Some(trail) => trail.passed(&self.net, transition).into_iter().map(element).collect(),
            None => {
                let parent = |key: &Key| self.parents.get(key).copied();
                std::iter::successors(Some(Key::Transition(transition)), parent).collect()
            }
        }
    }

    /// The id of the BPMN element or the name of the node of the net.
    pub fn id(&self, key: Key) -> &str {
        match (key, &self.trail) {
            (Key::Element(element), Some(trail)) => trail.id(element as usize),
            (Key::Place(place), _) => &self.net.places[place as usize],
            (Key::Transition(t), _) => &self.net.transitions[t as usize].name,
            _ => "",
        }
    }

    /// Where its tokens lie: on a place or flow, or at the corner of a node with its own content.
    pub fn token_point(&self, key: Key) -> [f64; 2] {
        let spot = self.drawing.spots[&key];
        match key {
            Key::Element(_) if !self.drawing.courses.contains_key(&key) => [spot.max.x, spot.min.y],
            _ => [spot.center().x, spot.center().y],
        }
        .map(f64::round)
    }
}

fn labels(subject: &Subject) -> impl Iterator<Item = Option<String>> {
    subject.net.transitions.iter().map(|t| t.label.clone())
}

fn element(number: usize) -> Key {
    Key::Element(number as u32)
}
