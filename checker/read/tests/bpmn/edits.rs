//! Edits of random diagrams: those without meaning keep the net, and none makes the reader panic.

use pomcert_read::{Input, InputError, bpmn};
use pomcert_theories::model::Source;

use crate::sketch::Sketch;

fn read(text: &str, approximate: bool) -> Result<Source, InputError> {
    let input = Input::from_bytes("m.bpmn", text.into())?;
    pomcert_read::source(&input, approximate, &mut Vec::new())
}

fn drawn(xml: &str, version: u32, x: u32) -> String {
    let shape = format!(
        "<BPMNDiagram><BPMNShape bpmnElement='start'><Bounds x='{x}'/></BPMNShape></BPMNDiagram>"
    );
    xml.replace("<definitions>", &format!("<definitions exporterVersion='{version}'>\n"))
        .replace("</definitions>", &format!("{shape}</definitions>"))
}

#[test]
fn layout_comments_line_ends_and_versions_do_not_change_the_net() {
    for (seed, approximate) in (0..60).zip([false, true].into_iter().cycle()) {
        let xml = Sketch::random(seed).xml();
        let edited =
            drawn(&xml, 2, 70).replace("><", ">\n<!-- <task id='x'/> --><").replace('\n', "\r\n");
        let [before, after] = [drawn(&xml, 1, 10), format!("\u{feff}{edited}")]
            .map(|text| read(&text, approximate).ok());
        assert!(before == after, "seed {seed}");
        assert!(before.is_some() || !approximate, "seed {seed}");
    }
}

#[test]
fn bookkeeping_is_told_from_elements_that_share_its_names() {
    for seed in 0..60 {
        let input = Input::from_bytes("m.bpmn", Sketch::random(seed).xml().into()).unwrap();
        let Ok(Source::Import(import)) = pomcert_read::source(&input, false, &mut Vec::new())
        else {
            continue;
        };
        let origins = bpmn::origins(&input, &import).unwrap();
        for (step, origin) in import.net.transitions.iter().zip(origins.transitions) {
            if origin.is_helper {
                let word = step.name.split('.').next().unwrap();
                assert!(["start", "end", "complete", "throw", "discard"].contains(&word), "{word}");
            }
            assert!(step.label.is_none() || step.label == origin.element && !origin.is_helper);
        }
    }
}

/// Each pair is tried at one place after the other, together with a second pair.
const DAMAGE: [(&str, &str); 24] = [
    ("sourceRef='start'", "sourceRef='end'"),
    ("targetRef='end'", "targetRef='complete'"),
    ("targetRef=", "gone="),
    (" id=", " gone="),
    ("attachedToRef='", "attachedToRef='end' gone='"),
    ("<task ", "<task calledElement='p0' "),
    ("<task ", "<task instantiate='true' "),
    ("<task ", "<task triggeredByEvent='true' "),
    ("<subProcess ", "<subProcess triggeredByEvent='true' "),
    ("></task>", "><multiInstanceLoopCharacteristics/></task>"),
    (
        "></task>",
        "/><boundaryEvent id='u' attachedToRef='end'><compensateEventDefinition/></boundaryEvent>\
      <task id='w'/><association sourceRef='u' targetRef='w'/>",
    ),
    ("<errorEvent", "<compensateEvent"),
    ("<messageEvent", "<compensateEvent"),
    ("<escalationEvent", "<cancelEvent"),
    ("<timerEvent", "<signalEventDefinition signalRef='s'/><errorEvent"),
    ("<signalEvent", "<linkEvent"),
    ("></startEvent>", "><signalEventDefinition signalRef='s'/></startEvent>"),
    ("></startEvent>", "/><startEvent id='second'/>"),
    (
        "></exclusiveGateway>",
        "/><eventBasedGateway id='g' instantiate='true'/>\
      <sequenceFlow sourceRef='g' targetRef='end'/><sequenceFlow sourceRef='g' targetRef='source'/>",
    ),
    ("<sequenceFlow ", "<sequenceFlow sourceRef='end' targetRef='end'/><sequenceFlow "),
    ("'/><sequenceFlow", "'><conditionExpression/></sequenceFlow><sequenceFlow"),
    ("<collaboration>", "<collaboration><messageFlow sourceRef='end' targetRef='start'/>"),
    (
        "<collaboration>",
        "<collaboration><participant processRef='p0'><participantMultiplicity/></participant>",
    ),
    ("<loopCardinality>2", "<completionCondition>x</completionCondition><loopCardinality>0"),
];

#[test]
fn damaged_diagrams_are_read_or_refused() {
    let rounds = std::env::var("BPMN_ROUNDS").map_or(240, |n| n.parse().unwrap());
    let mut read_count = 0;
    for round in 0..rounds {
        let mut xml = Sketch::random(round as u64).xml();
        for (old, new) in [round, round / 7, round / 31].map(|n| DAMAGE[n % DAMAGE.len()]) {
            let places: Vec<_> = xml.match_indices(old).map(|(at, _)| at).collect();
            if let Some(&at) = places.get(round % places.len().max(1)) {
                xml.replace_range(at..at + old.len(), new);
            }
        }
        match read(&xml, round % 5 == 0) {
            Ok(_) => read_count += 1,
            Err(error) => assert!(error.position.is_some() && !error.message.is_empty(), "{xml}"),
        }
    }
    assert!((rounds / 4..rounds).contains(&read_count), "{read_count}");
}
