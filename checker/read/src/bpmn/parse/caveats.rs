//! What a file says about its runs and the net leaves out, and what engines read in several ways.

use pomcert_kernel::text::{abridge, count, quote};

use super::{Parser, kind, reference};
use crate::CaveatKind::{
    EnginesDisagree, IgnoredCondition, IgnoredTimer, UnobservedEvent, VendorAttribute,
};
use crate::bpmn::diagram::{Element, Flow, Guard, Kind, Node, NodeId, Trigger};
use crate::xml;

/// The attributes and extension elements by which Flowable, Activiti and Camunda change control flow.
const VENDOR_WORDS: [&str; 6] = [
    "skipExpression",
    "terminateMultiInstance",
    "signalExpression",
    "throwEvent",
    "mapException",
    "errorEventDefinition",
];

/// An expression of Camunda 8, or of the other engines.
fn is_computed(text: &str) -> bool {
    text.trim_start().starts_with('=') || text.contains("${") || text.contains("#{")
}

/// The element and what belongs to it, without the nodes and flows inside a subprocess.
fn parts(element: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let is_own =
        |&child: &Element| !kind::is_flow_node(child) && xml::name(child) != "sequenceFlow";
    xml::elements(element).filter(is_own).flat_map(|child| child.descendants()).chain([element])
}

impl<'x> Parser<'_, '_, 'x> {
    /// An event that no action shows matters only where `shows_runs`.
    pub(super) fn find_caveats(&mut self, shows_runs: bool) {
        self.ignored_data();
        for id in 0..self.diagram.nodes.len() {
            if self.diagram.nodes[id].drawn.is_some() {
                self.vendor_words(self.diagram.nodes[id].element);
                self.computed_names(self.diagram.nodes[id].element);
                self.default_beside_plain_flow(id);
            }
            if shows_runs && self.is_unobserved(id) {
                let text =
                    "occurs without an action; --observe events shows those that have a name";
                self.report.caveat(UnobservedEvent, self.diagram.nodes[id].element, text);
            }
        }
        (0..self.diagram.flows.len())
            .for_each(|id| self.vendor_words(self.diagram.flows[id].element));
        for (id, scope) in self.diagram.scopes.iter().enumerate() {
            let is_plain = |&&start: &&NodeId| self.diagram.nodes[start].triggers.is_empty();
            if scope.starts.iter().filter(is_plain).count() > 1 && !self.diagram.pools.contains(&id)
            {
                let text = "starts at any one of its plain start events; some tools start at all";
                self.report.caveat(EnginesDisagree, scope.element, text);
            }
        }
    }

    fn ignored_data(&mut self) {
        let nodes = &self.diagram.nodes;
        let is_shown = |flow: &Flow| {
            [flow.source, flow.target].iter().any(|&n| nodes[n].element == flow.element)
        };
        let flows = self.diagram.flows.iter().filter(|flow| !is_shown(flow));
        let flows =
            flows.filter_map(|flow| xml::child(flow.element, "conditionExpression")).count();
        let has_condition = |node: &&Node| {
            let is_condition = |part: Element| {
                ["loopCondition", "completionCondition"].contains(&xml::name(part))
                    && !xml::text(part).is_empty()
            };
            parts(node.element).any(is_condition)
        };
        let is_timer = |node: &&Node| node.triggers.iter().any(|t| matches!(t, Trigger::Timer(_)));
        let awaits =
            |node: &&Node| node.label.is_none() && node.triggers.contains(&Trigger::Condition);
        let ignored = [
            (IgnoredCondition, "conditions", flows, "flow"),
            (IgnoredCondition, "conditions", nodes.iter().filter(has_condition).count(), "loop"),
            (IgnoredCondition, "conditions", nodes.iter().filter(awaits).count(), "event"),
            (IgnoredTimer, "timing", nodes.iter().filter(is_timer).count(), "timer"),
        ];
        for (kind, what, n, thing) in ignored.into_iter().filter(|&(_, _, n, _)| n > 0) {
            let text = format!("ignoring the {what} of {}, which may add runs", count(n, thing));
            self.report.warnings.push(kind.warning(text));
        }
    }

    /// It waits for something, and is not the one way in which a process starts.
    fn is_unobserved(&self, id: NodeId) -> bool {
        let node = &self.diagram.nodes[id];
        let scope = &self.diagram.scopes[node.scope];
        let catches = match node.kind {
            Kind::Catch => node.link().is_none(),
            Kind::Boundary { .. } => true,
            Kind::Start => {
                !node.triggers.is_empty()
                    && (scope.starts.len() > 1 || xml::name(scope.element) != "process")
            }
            _ => false,
        };
        catches && node.label.is_none() && !node.is_for_compensation()
    }

    fn vendor_words(&mut self, element: Element) {
        let standard = element.tag_name().namespace();
        for part in parts(element) {
            let is_set = |value: &str| !["", "false"].contains(&value.trim());
            let foreign = part.attributes().filter(|a| is_set(a.value()));
            let foreign = foreign.filter(|a| a.namespace() != standard || standard.is_none());
            let tag = (part.tag_name().namespace() != standard).then(|| xml::name(part));
            let is_signal = xml::name(part) == "signalEventDefinition";
            let matters =
                |word: &&str| VENDOR_WORDS.contains(word) || is_signal && *word == "async";
            for word in foreign.map(|a| a.name()).chain(tag).filter(matters) {
                let text = format!("has the extension `{word}`, whose effect is not modelled");
                self.report.caveat(VendorAttribute, element, &text);
            }
        }
    }

    /// The codes and names by which elements find each other are compared as text.
    fn computed_names(&mut self, element: Element<'x>) {
        let mut names = Vec::from_iter(kind::callee(element).map(|id| ("called process", id)));
        for definition in self.definitions_of(element) {
            for (link, attribute, what) in [
                ("errorRef", "errorCode", "code"),
                ("escalationRef", "escalationCode", "code"),
                ("signalRef", "name", "signal"),
            ] {
                let Some(id) = reference(definition, link) else { continue };
                let thing = self.definitions.get(id);
                let name = thing.map_or(Some(id), |&thing| xml::attribute(thing, attribute));
                names.extend(name.map(|name| (what, name)));
            }
        }
        for (what, name) in names.into_iter().filter(|(_, name)| is_computed(name)) {
            let name = quote(&abridge(name, 100)).to_string();
            let text = format!("has the {what} {name}, which is computed; it is compared as text");
            self.report.caveat(VendorAttribute, element, &text);
        }
    }

    fn default_beside_plain_flow(&mut self, id: NodeId) {
        let node = &self.diagram.nodes[id];
        let has = |guard| node.outgoing.iter().any(|&flow| self.diagram.flows[flow].guard == guard);
        if has(Guard::Default) && has(Guard::Always) && !matches!(node.kind, Kind::Gateway(_)) {
            let text =
                "may take its default flow beside an unconditional one; some engines never do";
            self.report.caveat(EnginesDisagree, node.element, text);
        }
    }
}
