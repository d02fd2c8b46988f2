//! A short notation for BPMN files.

/// The content of a process. `nodes` has words `kind:id`, `kind:id:trigger`, or just the id of a
/// task, which is also its name. `flows` has paths such as `s>a>?b`, where `?` marks a conditional
/// flow and the flow from `a` to `b` has the id `a-b`.
pub fn body(nodes: &str, flows: &str) -> String {
    let mut text: String = nodes.split_whitespace().map(node).collect();
    for path in flows.split_whitespace() {
        for pair in path.split('>').collect::<Vec<_>>().windows(2) {
            let [from, to] = [pair[0], pair[1]].map(|id| id.trim_start_matches('?'));
            let condition = if pair[1].starts_with('?') { "<conditionExpression/>" } else { "" };
            text += &format!(
                r#"<sequenceFlow id="{from}-{to}" sourceRef="{from}" targetRef="{to}">{condition}</sequenceFlow>"#
            );
        }
    }
    text
}

fn node(word: &str) -> String {
    let (kind, rest) = word.split_once(':').unwrap_or(("task", word));
    let (id, trigger) = rest.split_once(':').unwrap_or((rest, ""));
    let kind = match kind {
        "start" => "startEvent",
        "end" => "endEvent",
        "catch" => "intermediateCatchEvent",
        "throw" => "intermediateThrowEvent",
        "xor" => "exclusiveGateway",
        "and" => "parallelGateway",
        "or" => "inclusiveGateway",
        "race" => "eventBasedGateway",
        other => other,
    };
    element(kind, id, "", &definition(trigger))
}

fn definition(trigger: &str) -> String {
    if trigger.is_empty() {
        String::new()
    } else {
        format!(r#"<{trigger}EventDefinition name="x"/>"#)
    }
}

pub fn element(kind: &str, id: &str, attributes: &str, content: &str) -> String {
    format!(r#"<{kind} id="{id}" name="{id}" {attributes}>{content}</{kind}>"#)
}

pub fn boundary(id: &str, host: &str, trigger: &str, interrupting: bool) -> String {
    let attributes = format!(r#"attachedToRef="{host}" cancelActivity="{interrupting}""#);
    element("boundaryEvent", id, &attributes, &definition(trigger))
}

pub fn subprocess(id: &str, nodes: &str, flows: &str) -> String {
    element("subProcess", id, "", &body(nodes, flows))
}

pub fn definitions(content: &str) -> String {
    format!(
        r#"<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">{content}</definitions>"#
    )
}

/// A file of one process that has the start event `s`, the end event `e` and further elements.
pub fn process(nodes: &str, flows: &str, more: &[String]) -> String {
    let content = body(&format!("start:s end:e {nodes}"), flows) + &more.concat();
    definitions(&element("process", "main", "", &content))
}

/// A file of several pools, and of message flows in words `from>to`. `world` is a pool without content.
pub fn pools(bodies: &[String], messages: &str) -> String {
    let message = |(from, to)| {
        element(
            "messageFlow",
            &format!("{from}.{to}"),
            &format!(r#"sourceRef="{from}" targetRef="{to}""#),
            "",
        )
    };
    let messages: String =
        messages.split(' ').filter_map(|word| word.split_once('>')).map(message).collect();
    let collaboration =
        element("collaboration", "all", "", &(element("participant", "world", "", "") + &messages));
    let processes = bodies
        .iter()
        .enumerate()
        .map(|(i, body)| element("process", &format!("pool{i}"), "", body));
    definitions(&processes.chain([collaboration]).collect::<String>())
}
