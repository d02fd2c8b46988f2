//! Explanations of claims about path programs, and about the steps of safe nets.

use pomcert_kernel::Verdict;
use pomcert_theories::cosy::triples::{Relations, Triple};
use pomcert_theories::cosy::{Paths, Pdt};
use pomcert_theories::property::Property;
use pomcert_theories::property::programs::Evidence;
use pomcert_theories::system::states::States;
use pomcert_theories::system::{System, resolve};

use pomcert_theories::property::progress;
use pomcert_theories::system::steps::Steps;

use super::{Writer, braced, joined, members};

/// The most triples in the text, and in the JSON object.
const TRIPLES_SHOWN: usize = 20;
const TRIPLES_LISTED: usize = 10_000;

pub fn explain(
    out: &mut Writer,
    paths: &Paths,
    property: &Property,
    verdict: Verdict,
    evidence: &Evidence,
) {
    match (evidence, property) {
        (Evidence::Progress(evidence), _) => out.progress(evidence, false),
        (Evidence::MaximalProgress(evidence), Property::DeadlockFree | Property::Adequate) => {
            out.progress(evidence, true);
            out.line("PDT3 is empty, so maximal steps decide the property");
        }
        (Evidence::Automata, Property::Pdt(test)) => triples(out, paths, *test, verdict, None),
        (Evidence::Reachable(states), Property::Pdt(test)) => {
            triples(out, paths, *test, verdict, Some(states));
        }
        (Evidence::Automata, _) => out.line("PDT3 is empty, as the paths alone show"),
        (Evidence::Reachable(states), _) => {
            out.line("PDT2 is empty, as the reachable states show");
            out.size(states, false);
        }
        (Evidence::Triple { triple, .. }, _) => {
            out.line("the search stopped at the first dangerous triple:");
            list(out, &[*triple], false);
        }
        _ => explain_steps(out, property, evidence),
    }
}

pub fn explain_steps(out: &mut Writer, property: &Property, evidence: &Evidence) {
    let system = out.system;
    match (evidence, property) {
        (Evidence::MaximalProgress(evidence), _) => maximal_progress(out, evidence),
        (Evidence::Arcs, _) => out.line("there is no dangerous triple, as the arcs alone show"),
        (Evidence::Reachable(states), _) => {
            out.line("there is no dangerous triple, as the reachable markings show");
            out.size(states, false);
        }
        (Evidence::Decompositions(_), _) => {
            out.line("in no history does a maximal layer follow one that is not maximal");
        }
        (Evidence::Offending(layers), _) => {
            let history = braced(system, layers);
            out.line(format!("no history of maximal steps begins with {history}"));
            describe_layers(out, layers);
        }
        (Evidence::Layers(layers), _) => {
            let shown = if layers.is_empty() { "empty".into() } else { braced(system, layers) };
            out.line(format!("the interlace decomposition is {shown}"));
            describe_layers(out, layers);
        }
        (Evidence::Refused(position), Property::Interlace(names)) => {
            let events = resolve(system, names, "event").unwrap_or_default();
            let run = out.run("run", &events[..*position as usize]);
            let refused = out.action("refused", events[*position as usize]);
            out.line(format!("{refused} is not enabled after {run}"));
        }
        (Evidence::Graphs { full, maximal }, _) => {
            out.size(full, false);
            out.size(maximal, true);
        }
        _ => {}
    }
}

fn maximal_progress(out: &mut Writer, evidence: &progress::Evidence) {
    let (progress::Evidence::Deadlock(run) | progress::Evidence::Starved { run, .. }) = evidence
    else {
        return out.progress(evidence, true);
    };
    let layers = Steps::new(out.system).layers(run);
    out.run("run", run);
    out.field("layers", layers.iter().map(|layer| out.names(layer)).collect::<Vec<_>>());
    let when = match layers[..] {
        [] => "at the start".into(),
        _ => format!("after the maximal steps {}", braced(out.system, &layers)),
    };
    let line = match evidence {
        progress::Evidence::Starved { action, .. } => {
            format!(
                "{when}, {} can occur in no further maximal step",
                out.action("starved", *action)
            )
        }
        _ => format!("nothing is enabled {when}"),
    };
    out.line(line);
}

fn triples(out: &mut Writer, paths: &Paths, test: Pdt, verdict: Verdict, states: Option<&States>) {
    let mut relations = Relations::new(paths, test);
    let observed = states.into_iter().flat_map(|states| members(states, paths.initial().len()));
    observed.for_each(|state| relations.observe(&state));
    let found: Vec<_> = relations.triples().take(TRIPLES_LISTED + 1).collect();
    out.line(match verdict {
        Verdict::Holds => {
            format!("{test} is empty, so maximal steps describe the program completely")
        }
        Verdict::Fails => format!("{test} holds these triples:"),
    });
    list(out, &found[..found.len().min(TRIPLES_LISTED)], found.len() <= TRIPLES_LISTED);
}

fn list(out: &mut Writer, triples: &[Triple], all: bool) {
    for &(a, b, c) in triples.iter().take(TRIPLES_SHOWN) {
        out.line(format!("({})", joined(out.system, &[a, b, c], ", ")));
    }
    if triples.len() > TRIPLES_SHOWN {
        let over = if all { "" } else { "over " };
        out.line(format!("and {over}{} more", triples.len() - TRIPLES_SHOWN));
    }
    let named: Vec<_> = triples.iter().map(|&(a, b, c)| out.names(&[a, b, c])).collect();
    out.field("triples", named);
    out.field("all_triples", all);
}

fn describe_layers(out: &mut Writer, layers: &[Vec<u32>]) {
    let (system, steps) = (out.system, Steps::new(out.system));
    let (mut state, mut all_skipped) = (system.initial(), Vec::new());
    for (layer, number) in layers.iter().zip(1..) {
        let skipped = steps.skipped(&system.enabled(&state), layer);
        let remark = match skipped[..] {
            [] => "is maximal".into(),
            _ => format!("skips {}", joined(system, &skipped, " ")),
        };
        out.line(format!("layer {number}: {{{}}} {remark}", joined(system, layer, ",")));
        all_skipped.push(out.names(&skipped));
        system.follow(&mut state, layer);
    }
    out.field("layers", layers.iter().map(|layer| out.names(layer)).collect::<Vec<_>>());
    out.field("skipped", all_skipped);
}
