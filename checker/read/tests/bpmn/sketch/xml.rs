//! A diagram as a file. Ids and names are the words that the translation generates.

use super::{Cause, Flow, Guard, Kind, Marker, Sketch};

const WORDS: [&str; 12] = [
    "start",
    "complete",
    "end",
    "source",
    "sink",
    "credit",
    "sweep",
    "stop",
    "throw",
    "discard",
    "ending",
    "not start",
];

/// `start`, …, `start.2`, …: also the way in which the translation numbers repeated names.
fn word(n: usize) -> String {
    match n / WORDS.len() {
        0 => WORDS[n].into(),
        round => format!("{}.{}", WORDS[n % WORDS.len()], round + 1),
    }
}

/// The inverse of `word`. A node has its own number, and a condition that of its flow after all nodes.
pub fn number(word: &str) -> Option<usize> {
    let (stem, round) = word.split_once('.').map_or((word, 1), |(s, n)| (s, n.parse().unwrap()));
    Some((round - 1) * WORDS.len() + WORDS.iter().position(|known| *known == stem)?)
}

impl Sketch {
    pub fn xml(&self) -> String {
        let process = |&scope: &usize| {
            format!("<process id='p{scope}'>{}</process>", self.content(scope, ""))
        };
        let message = |&(from, to): &(usize, usize)| format!("<messageFlow {}/>", ends(from, to));
        format!(
            "<definitions>{}<collaboration>{}</collaboration></definitions>",
            self.pools.iter().chain(&self.called).map(process).collect::<String>(),
            self.messages.iter().map(message).collect::<String>()
        )
    }

    fn content(&self, scope: usize, start: &str) -> String {
        let mut text = String::new();
        for n in self.nodes_of(scope) {
            let (name, rest) = self.node(n, start);
            let is_default = |&flow: &usize| self.flows[flow].guard == Guard::Default;
            let default = self.outgoing(n).into_iter().find(is_default);
            let default = default.map(|flow| format!("default='f{flow}' ")).unwrap_or_default();
            let id = word(n);
            text += &format!("\n<{name} id='{id}' name='{id}' {default}{rest}</{name}>");
            text.extend(self.outgoing(n).into_iter().map(|flow| self.flow(flow)));
            if let Some(undo) = self.nodes[n].undo.map(word) {
                text += &format!(
                    "<boundaryEvent id='u{n}' attachedToRef='{id}'><compensateEventDefinition/>\
                    </boundaryEvent><association sourceRef='u{n}' targetRef='{undo}'/>"
                );
            }
        }
        for handler in self.handlers.iter().filter(|handler| handler.parent == scope) {
            let start =
                format!("isInterrupting='{}'>{}", handler.interrupts, definition(handler.cause));
            let (id, content) = (handler.scope, self.content(handler.scope, &start));
            text +=
                &format!("\n<subProcess id='h{id}' triggeredByEvent='true'>{content}</subProcess>");
        }
        text
    }

    /// Its tag, and what follows its name.
    fn node(&self, n: usize, start: &str) -> (&'static str, String) {
        let marker = marker(self.nodes[n].marker);
        let event = |name, trigger: &str| (name, format!("{marker}<{trigger}/>"));
        let [catch, throw] = ["intermediateCatchEvent", "intermediateThrowEvent"];
        match self.nodes[n].kind {
            Kind::Start => ("startEvent", if start.is_empty() { ">" } else { start }.into()),
            Kind::End => ("endEvent", marker),
            Kind::Task => ("task", marker),
            Kind::Subprocess(inner) if self.called.contains(&inner) => {
                ("callActivity", format!("calledElement='p{inner}' {marker}"))
            }
            Kind::Subprocess(inner) => ("subProcess", marker + &self.content(inner, "")),
            Kind::Xor => ("exclusiveGateway", marker),
            Kind::And => ("parallelGateway", marker),
            Kind::Or => ("inclusiveGateway", marker),
            Kind::Race => ("eventBasedGateway", marker),
            Kind::Catch => event(catch, "messageEventDefinition"),
            Kind::Throw => event(throw, "messageEventDefinition"),
            Kind::Terminate => event("endEvent", "terminateEventDefinition"),
            Kind::TerminateAll => event("endEvent", "terminateEventDefinition terminateAll='true'"),
            Kind::Raise(Cause::Escalation) => event(throw, "escalationEventDefinition"),
            Kind::Raise(cause) => ("endEvent", marker + &definition(cause)),
            Kind::Compensate { only, waits } => {
                let only = only.map(word).unwrap_or_default();
                let name = "compensateEventDefinition";
                event(throw, &format!("{name} activityRef='{only}' waitForCompletion='{waits}'"))
            }
            Kind::SendSignal => event(throw, "signalEventDefinition signalRef='s'"),
            Kind::AwaitSignal => event(catch, "signalEventDefinition signalRef='s'"),
            Kind::Boundary { host, cause, interrupts } => {
                let (host, cause) = (word(host), definition(cause));
                let rest = format!("cancelActivity='{interrupts}' {marker}{cause}");
                ("boundaryEvent", format!("attachedToRef='{host}' {rest}"))
            }
        }
    }

    fn flow(&self, n: usize) -> String {
        let Flow { from, to, guard, is_link } = self.flows[n];
        let condition = match guard {
            Guard::Conditional => {
                format!("<conditionExpression>{}</conditionExpression>", word(self.nodes.len() + n))
            }
            _ => String::new(),
        };
        let (from, to) = (word(from), word(to));
        let first = |to: &str| {
            format!(
                "<sequenceFlow id='f{n}' sourceRef='{from}' targetRef='{to}'>{condition}</sequenceFlow>"
            )
        };
        let link =
            |kind, id| format!("<{kind} id='{id}{n}'><linkEventDefinition name='l{n}'/></{kind}>");
        if !is_link {
            return first(&to);
        }
        let links = link("intermediateThrowEvent", "i") + &link("intermediateCatchEvent", "o");
        format!(
            "{}{links}<sequenceFlow sourceRef='o{n}' targetRef='{to}'/>",
            first(&format!("i{n}"))
        )
    }
}

fn ends(from: usize, to: usize) -> String {
    format!("sourceRef='{}' targetRef='{}'", word(from), word(to))
}

fn definition(cause: Cause) -> String {
    match cause {
        Cause::Deadline => "<timerEventDefinition/>".into(),
        Cause::Message => "<messageEventDefinition/>".into(),
        Cause::Error(None) => "<errorEventDefinition/>".into(),
        Cause::Error(Some(code)) => format!("<errorEventDefinition errorRef='e{code}'/>"),
        Cause::Escalation => "<escalationEventDefinition/>".into(),
        Cause::Cancel => "<cancelEventDefinition/>".into(),
        Cause::Compensation => "<compensateEventDefinition/>".into(),
    }
}

/// The end of a node's start tag, and its marker.
fn marker(marker: Marker) -> String {
    let many = |is_sequential: bool, count: String, more: &str| {
        let name = "multiInstanceLoopCharacteristics";
        format!(
            "><{name} isSequential='{is_sequential}'><loopCardinality>{count}</loopCardinality>{more}</{name}>"
        )
    };
    match marker {
        Marker::None => ">".into(),
        Marker::Loop(least, most) => format!(
            "><standardLoopCharacteristics testBefore='{}' loopMaximum='{}'/>",
            least == 0,
            most.unwrap_or(0)
        ),
        Marker::Sequential(n) => many(true, n.to_string(), ""),
        Marker::Parallel(n) => many(false, n.map_or("items".into(), |n| n.to_string()), ""),
        Marker::FirstOfTwo => {
            many(false, "2".into(), "<completionCondition>x</completionCondition>")
        }
        Marker::Takes(n) => format!("startQuantity='{n}'>"),
        Marker::Gives(n) => format!("completionQuantity='{n}'>"),
        Marker::OrTimer => "><timerEventDefinition/>".into(),
        Marker::AllTriggers => "parallelMultiple='true'><timerEventDefinition/>".into(),
    }
}
