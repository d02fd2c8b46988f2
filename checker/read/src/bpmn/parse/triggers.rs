//! What an event waits for, or throws.

use super::{Parser, flag, reference, truth, unprefixed};
use crate::bpmn::diagram::{Element, Exception, ExceptionKind, Kind, NodeId, Trigger};
use crate::bpmn::name::name_of;
use crate::{CaveatKind, xml};

/// It involves no other event of the file, except through message flows.
fn is_plain(trigger: &Trigger) -> bool {
    use Trigger::{Condition, Message, Signal, Timer};
    matches!(trigger, Message | Condition | Timer(_) | Signal(None))
}

/// The `n` of a cycle `Rn/…` of ISO 8601.
fn repetitions(cycle: Element) -> Option<u32> {
    xml::text(cycle).strip_prefix('R')?.split_once('/')?.0.parse().ok().filter(|&n| n > 0)
}

/// An attribute of Flowable and Activiti.
fn terminates_all(definition: Element) -> bool {
    definition.attributes().any(|a| a.name() == "terminateAll" && truth(a.value()) == Some(true))
}

impl<'x> Parser<'_, '_, 'x> {
    pub(super) fn read_triggers(&mut self, id: NodeId) {
        let event = self.diagram.nodes[id].element;
        let definitions = self.definitions_of(event);
        let mut triggers: Vec<_> = definitions.iter().map(|&d| self.trigger(event, d)).collect();
        if triggers.iter().any(Trigger::is_compensation) {
            let instead = "nothing is ever compensated";
            self.report.approximates(event, "is a compensation event", instead);
        }
        let node = &mut self.diagram.nodes[id];
        let needs_all = triggers.len() > 1 && flag(event, "parallelMultiple") == Some(true);
        let allowed = usize::from(!matches!(node.kind, Kind::Start | Kind::Boundary { .. }));
        let special: Vec<_> = triggers.iter().filter(|t| !is_plain(t)).cloned().collect();
        let (cause, instead) = ("combines several triggers", "one of them stands for all");
        if triggers.len() > 1
            && (needs_all || special.len() > allowed)
            && self.report.approximates(event, cause, instead)
        {
            node.triggers = vec![special.into_iter().next().unwrap_or(Trigger::Message)];
            return;
        }
        // Signavio writes this pair for a multiple event whose triggers were left open.
        if triggers == [Trigger::CANCEL, Trigger::TERMINATE]
            || triggers == [Trigger::TERMINATE, Trigger::CANCEL]
        {
            let text = "does not say what its triggers are; they count as messages";
            self.report.caveat(CaveatKind::GuessedMeaning, event, text);
            triggers = vec![Trigger::Message];
        }
        let exceptions = triggers.iter().filter(|t| matches!(t, Trigger::Exception(_))).count();
        if exceptions > usize::from(node.throws()) && (needs_all || node.throws())
            || exceptions > 0 && node.throws() && triggers.iter().any(Trigger::is_compensation)
        {
            self.report.concede(event, cause, instead);
        }
        let ends_activity = |trigger: &Trigger| matches!(trigger, Trigger::Exception(e) if matches!(e.kind, ExceptionKind::Error | ExceptionKind::Cancel));
        if let Kind::Boundary { interrupting } = &mut node.kind {
            *interrupting |= triggers.iter().any(ends_activity);
        }
        node.mail.needs_all = needs_all && !node.throws();
        node.triggers = triggers;
    }

    pub(super) fn definitions_of(&mut self, event: Element<'x>) -> Vec<Element<'x>> {
        let mut definitions = Vec::new();
        for child in xml::elements(event) {
            if xml::name(child).ends_with("EventDefinition") {
                definitions.push(child);
            } else if xml::name(child) == "eventDefinitionRef" {
                match self.ids.get(unprefixed(&xml::text(child))) {
                    Some(&definition) => definitions.push(definition),
                    None => {
                        _ = self
                            .report
                            .refuse(event, "refers to a definition that is not in the file")
                    }
                }
            }
        }
        definitions
    }

    /// Engines know a signal by its name, so two definitions may be one signal.
    pub(super) fn signal(&self, definition: Element) -> Option<String> {
        let id = reference(definition, "signalRef")?;
        let name = self.definitions.get(id).map(|&signal| name_of(signal));
        Some(name.filter(|name| !name.is_empty()).unwrap_or_else(|| id.into()))
    }

    fn trigger(&self, event: Element, definition: Element) -> Trigger {
        let exception = |kind, link, code| {
            let id = reference(definition, link);
            let thing = id.and_then(|id| self.definitions.get(id));
            let own =
                thing.and_then(|&thing| xml::attribute(thing, code)).filter(|c| !c.is_empty());
            // To engines, a reference to nothing in the file is itself the code.
            let is_open = id.is_none() || thing.is_some() && own.is_none();
            Trigger::Exception(Exception { kind, code: own.or(id).map(String::from), is_open })
        };
        match xml::name(definition).trim_end_matches("EventDefinition") {
            "conditional" => Trigger::Condition,
            "timer" => Trigger::Timer(match xml::child(definition, "timeCycle") {
                Some(cycle) => repetitions(cycle).filter(|_| !self.report.approximate),
                None => Some(1),
            }),
            "signal" => Trigger::Signal(self.signal(definition)),
            "link" => {
                let name = Some(name_of(definition)).filter(|name| !name.is_empty());
                Trigger::Link(name.unwrap_or_else(|| name_of(event)))
            }
            "compensate" => Trigger::Compensation {
                activity: reference(definition, "activityRef").map(String::from),
                waits: flag(definition, "waitForCompletion").unwrap_or(true),
            },
            "terminate" if terminates_all(definition) => {
                let (kind, code) = (ExceptionKind::Terminate, Some("all".into()));
                Trigger::Exception(Exception { kind, code, is_open: false })
            }
            "terminate" => Trigger::TERMINATE,
            "cancel" => Trigger::CANCEL,
            "error" => exception(ExceptionKind::Error, "errorRef", "errorCode"),
            "escalation" => exception(ExceptionKind::Escalation, "escalationRef", "escalationCode"),
            _ => Trigger::Message,
        }
    }
}
