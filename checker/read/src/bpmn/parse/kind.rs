//! What one flow node is, and what the markers of an activity say.

use pomcert_kernel::text::normalise;

use super::{Parser, flag, has_content, reference};
use crate::bpmn::MAX_QUANTITY;
use crate::bpmn::diagram::{Element, Gateway, Instances, Kind, NodeId, Repeat, Work};
use crate::bpmn::name::name_of;
use crate::{CaveatKind, xml};

pub(super) fn is_flow_node(element: Element) -> bool {
    let name = xml::name(element);
    let is_bpmn =
        element.tag_name().namespace() == element.parent().and_then(|p| p.tag_name().namespace());
    is_bpmn
        && (["task", "subProcess", "transaction", "callActivity"].contains(&name)
            || ["Task", "SubProcess", "Gateway", "Event"].iter().any(|end| name.ends_with(end)))
}

/// What a call activity calls. Camunda 8 names it in an extension.
pub(super) fn callee<'x>(call: Element<'x>) -> Option<&'x str> {
    reference(call, "calledElement").or_else(|| {
        reference(xml::child(xml::child(call, "extensionElements")?, "calledElement")?, "processId")
    })
}

/// The count of a multi-instance marker, if it is a number: `3`, `=3`, `${3}` or `#{3}`.
fn literal_count(marker: Element) -> Option<u32> {
    let text = xml::text(xml::child(marker, "loopCardinality")?);
    let bare = text.trim_start_matches(['=', '$', '#', '{']).trim_end_matches('}').trim();
    let is_number = !bare.is_empty() && bare.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| bare.parse().unwrap_or(u32::MAX))
}

impl<'x> Parser<'_, '_, 'x> {
    pub(super) fn kind(&mut self, element: Element<'x>) -> Kind {
        match xml::name(element) {
            "startEvent" => Kind::Start,
            "intermediateCatchEvent" => Kind::Catch,
            "intermediateThrowEvent" => Kind::Throw,
            "endEvent" => Kind::End,
            "boundaryEvent" => {
                Kind::Boundary { interrupting: flag(element, "cancelActivity").unwrap_or(true) }
            }
            "exclusiveGateway" => Kind::Gateway(Gateway::Exclusive),
            "parallelGateway" => Kind::Gateway(Gateway::Parallel),
            // `check_gateway` refuses these two where they are more than that.
            "inclusiveGateway" | "complexGateway" => Kind::Gateway(Gateway::Inclusive),
            "eventBasedGateway" => match xml::attribute(element, "eventGatewayType") {
                Some(word) if word.trim().eq_ignore_ascii_case("parallel") => {
                    Kind::Gateway(Gateway::Parallel)
                }
                _ => Kind::Gateway(Gateway::EventBased),
            },
            name if name.ends_with("Event") || name.ends_with("Gateway") => {
                self.report.refuse(element, "is not supported");
                Kind::Throw
            }
            _ => Kind::Activity(self.work(element), Repeat::Once),
        }
    }

    /// A complex gateway splits like an inclusive one, and a parallel event-based gateway like a
    /// parallel one. Neither has a net where it joins flows or starts a pool on messages.
    pub(super) fn check_gateway(&mut self, id: NodeId) {
        let (diagram, node) = (&self.diagram, &self.diagram.nodes[id]);
        let awaits_message =
            |&flow: &usize| diagram.nodes[diagram.flows[flow].target].needs_message();
        let is_start = node.incoming.is_empty() && node.outgoing.iter().any(awaits_message);
        let (is_special, cause, instead) = match xml::name(node.element) {
            "complexGateway" => {
                let has_rule = xml::child(node.element, "activationCondition")
                    .is_some_and(|rule| !xml::text(rule).is_empty());
                (has_rule, "has a rule of its own", "it is an inclusive gateway")
            }
            "eventBasedGateway" if node.is(Gateway::Parallel) => {
                (is_start, "starts on all of its events", "it is a parallel gateway")
            }
            _ => return,
        };
        if is_special || node.incoming.len() > 1 || self.report.approximate {
            self.report.concede(node.element, cause, instead);
        }
    }

    fn work(&mut self, element: Element<'x>) -> Work {
        let called = callee(element).and_then(|id| self.definitions.get(id)).copied();
        if let Some(process) = called.filter(|&p| xml::name(p) == "process" && has_content(p)) {
            return Work::Scope(self.process(process));
        } else if has_content(element) && xml::name(element) == "adHocSubProcess" {
            self.report.concede(element, "has no fixed control flow", "it is one action");
        } else if has_content(element) {
            return Work::Scope(self.diagram.add_scope(element));
        }
        let mut names = [Some(element), called].into_iter().flatten().map(name_of);
        Work::Action(names.find(|name| !name.is_empty()).unwrap_or_else(|| {
            self.report.warn(element, "has no name; its id is its label");
            normalise(reference(element, "id").unwrap_or("task"))
        }))
    }

    pub(super) fn read_markers(&mut self, id: NodeId) {
        let element = self.diagram.nodes[id].element;
        self.diagram.nodes[id].quantities = self.quantities(element);
        let mut repeat = self.standard_loop(element);
        if let Some(marker) = xml::child(element, "multiInstanceLoopCharacteristics")
            && !self.report.approximates(element, "is multi-instance", "it has one instance")
        {
            let instances = self.instances(element, marker);
            if flag(marker, "isSequential") == Some(true) {
                let Instances { minimum, maximum, may_end_early } = instances;
                let minimum = if may_end_early { minimum.min(1) } else { minimum };
                repeat = Repeat::Loop { minimum, maximum };
            } else {
                self.parallel.push((id, instances));
            }
        }
        if let Kind::Activity(_, own) = &mut self.diagram.nodes[id].kind {
            *own = repeat;
        }
    }

    fn quantities(&mut self, element: Element) -> (usize, usize) {
        let texts = ["startQuantity", "completionQuantity"]
            .map(|name| xml::attribute(element, name).map_or("1", str::trim));
        let (cause, instead) = ("takes or gives several tokens", "it takes and gives one");
        if texts.iter().all(|text| matches!(*text, "0" | "1"))
            || self.report.approximates(element, cause, instead)
        {
            return (1, 1);
        }
        let number = |text: &str| if text.is_empty() { Some(1) } else { text.parse().ok() };
        let [Some(takes @ ..=MAX_QUANTITY), Some(gives @ ..=MAX_QUANTITY)] = texts.map(number)
        else {
            let cause = format!("has a quantity that is no number up to {MAX_QUANTITY}");
            self.report.refuse(element, &cause);
            return (1, 1);
        };
        if takes > 1 {
            self.report.warn(element, &format!("starts only when {takes} tokens have come"));
        }
        (takes.max(1), gives.max(1))
    }

    fn standard_loop(&mut self, element: Element) -> Repeat {
        let Some(marker) = xml::child(element, "standardLoopCharacteristics") else {
            return Repeat::Once;
        };
        let text = xml::attribute(marker, "loopMaximum").map(str::trim).filter(|n| !n.is_empty());
        // Editors write 0 or -1 for a maximum that was left open.
        let maximum = text.filter(|&text| text != "-1").map_or(Ok(0), str::parse);
        let maximum = maximum.unwrap_or_else(|_| {
            self.report.refuse(element, "has a malformed loopMaximum");
            0
        });
        let minimum = u32::from(flag(marker, "testBefore") != Some(true));
        Repeat::Loop { minimum, maximum: Some(maximum).filter(|&n| n > 0) }
    }

    fn instances(&mut self, element: Element, marker: Element) -> Instances {
        let count = literal_count(marker);
        match count {
            None => {
                let text = "has no literal count, so any count is possible";
                self.report.caveat(CaveatKind::IgnoredCondition, element, text);
            }
            Some(0) => self.report.warn(element, "has the count 0, so it is skipped"),
            Some(_) => {}
        }
        let condition = xml::child(marker, "completionCondition");
        let may_end_early = condition.is_some_and(|condition| !xml::text(condition).is_empty());
        Instances { minimum: count.unwrap_or(0), maximum: count, may_end_early }
    }
}
