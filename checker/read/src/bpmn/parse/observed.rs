//! Events and branches as actions, for `--observe`.

use pomcert_kernel::model::Observed;
use pomcert_kernel::text::normalise;

use super::{Parser, reference};
use crate::bpmn::MAX_NAME;
use crate::bpmn::diagram::{Element, FlowId, Gateway, Guard, Kind, NodeId};
use crate::bpmn::name::name_of;
use crate::xml;

impl<'x> Parser<'_, '_, 'x> {
    pub(super) fn observe(&mut self, observed: &[Observed]) {
        for id in (0..self.diagram.nodes.len()).filter(|_| observed.contains(&Observed::Events)) {
            let label = self.event_label(id);
            self.diagram.nodes[id].label = self.within_limit(self.diagram.nodes[id].element, label);
        }
        for id in (0..self.diagram.flows.len()).filter(|_| observed.contains(&Observed::Conditions))
        {
            let label = self.within_limit(self.diagram.flows[id].element, self.branch_label(id));
            if label.is_some() {
                let branch = self.diagram.interpose(id, Kind::Throw);
                self.diagram.nodes[branch].label = label;
            }
        }
    }

    fn within_limit(&mut self, element: Element, label: Option<String>) -> Option<String> {
        if label.as_ref().is_some_and(|label| label.len() > MAX_NAME) {
            self.report.refuse(element, &format!("has a label past the limit of {MAX_NAME} bytes"));
            return None;
        }
        label
    }

    /// Its name, else that of its first trigger that has one. A link is only a way to draw a flow.
    fn event_label(&mut self, id: NodeId) -> Option<String> {
        let node = &self.diagram.nodes[id];
        if matches!(node.kind, Kind::Activity(..) | Kind::Gateway(_)) || node.link().is_some() {
            return None;
        }
        let (event, mut names) = (node.element, vec![name_of(node.element)]);
        for definition in self.definitions_of(event) {
            let links = ["messageRef", "signalRef", "errorRef", "escalationRef"].into_iter();
            for &thing in links.filter_map(|link| self.ids.get(reference(definition, link)?)) {
                let words = ["name", "errorCode", "escalationCode"].into_iter();
                names.extend(words.filter_map(|word| xml::attribute(thing, word)).map(normalise));
            }
            let texts = ["timeDate", "timeDuration", "timeCycle", "condition"].into_iter();
            let texts = texts.filter_map(|name| xml::child(definition, name));
            names.extend(texts.map(|text| normalise(&xml::text(text))));
        }
        names.into_iter().find(|name| !name.is_empty())
    }

    /// Its condition, else its name if its source chooses among several flows.
    fn branch_label(&self, id: FlowId) -> Option<String> {
        let (flow, source) = (&self.diagram.flows[id], self.diagram.flows[id].source);
        let source = &self.diagram.nodes[source];
        let is_chosen = source.is(Gateway::Exclusive) || flow.guard != Guard::Always;
        if !is_chosen || source.is(Gateway::EventBased) || !flow.is_drawn() {
            return None;
        }
        let condition = xml::child(flow.element, "conditionExpression").map(xml::text);
        let name = (source.outgoing.len() > 1).then(|| name_of(flow.element));
        condition.map(|text| normalise(&text)).into_iter().chain(name).find(|text| !text.is_empty())
    }
}
