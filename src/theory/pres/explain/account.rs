//! The long account of a verdict that `--explain` prints.

use std::collections::BTreeSet;

use pomcert_theories::pres::{Evidence, Net, Statement};
use pomcert_theories::term::Array;

use super::computation::{Computation, Steps};
use super::paths::Cover;
use super::{assignment, listed, matches, parallel, transitions};
use crate::error::Stop;
use crate::search::budget::Budget;

/// The most steps of the computation that is shown.
const MAX_STEPS: usize = 60;

pub fn account(
    statement: &Statement,
    evidence: &Evidence,
    budget: &Budget,
) -> Result<Vec<String>, Stop> {
    let [left, right] = &crate::theory::pres::nets(statement)?;
    if statement.right.is_none() {
        return Ok(Vec::new());
    }
    let covers = [Cover::of(left), Cover::of(right)];
    let sides = [("left", left, &covers[0]), ("right", right, &covers[1])];
    let mut lines = Vec::new();
    let mut section = |title: String, body: Vec<String>| {
        lines.extend([String::new(), format!("{title}:")]);
        lines.extend(body.iter().map(|line| format!("  {line}")));
        budget.check()
    };
    for (role, net, cover) in sides {
        section(format!("the net of {role}"), super::net::lines(net))?;
        section(format!("the path cover of {role}"), describe(cover, net, role))?;
        section(format!("parallelisable paths of {role}"), parallelisable(cover, net, role))?;
    }
    if let Evidence::Proofs(proofs) = evidence {
        for (&direction, proof) in statement.relation.directions().iter().zip(proofs) {
            let [inner, outer] = direction.roles();
            let body = matches::describe(proof, direction, direction.orient([left, right]));
            section(format!("paths of {inner} matched in {outer}"), body)?;
        }
    }
    for (role, net, cover) in sides {
        let (title, body) = match sample(net, evidence) {
            Some((title, computation)) => (title, reordered(&computation, net, cover, role)),
            None => {
                (String::new(), vec![format!("none was found that ends within {MAX_STEPS} steps")])
            }
        };
        section(format!("a computation of {role}{title}"), body)?;
    }
    Ok(lines)
}

/// `L1`, `R2`.
fn label(role: &str, index: usize) -> String {
    format!("{}{}", role[..1].to_uppercase(), index + 1)
}

fn sets(net: &Net, sets: impl Iterator<Item = Vec<u32>>) -> String {
    sets.map(|set| format!("{{{}}}", transitions(net, &set))).collect::<Vec<_>>().join(" ")
}

fn describe(cover: &Cover, net: &Net, role: &str) -> Vec<String> {
    let name = |place: &u32| net.places[*place as usize].clone();
    let mut lines = vec![format!("cut-points: {}", listed(cover.cut_points.iter().map(name)))];
    for (index, path) in cover.paths.iter().enumerate() {
        let (condition, results) = path.effect(net);
        let results = results.iter().filter(|(place, _)| cover.cut_points.contains(place));
        lines.extend([
            format!("{} = {}", label(role, index), sets(net, path.layers(net).into_iter())),
            format!("  from: {}", listed(path.sources(net).iter().map(name))),
            format!("  condition: {condition}"),
            format!(
                "  gives: {}",
                listed(results.map(|(place, term)| format!("{} = {term}", name(place))))
            ),
        ]);
    }
    lines.extend((!cover.complete).then(|| "… and more paths".into()));
    lines
}

fn parallelisable(cover: &Cover, net: &Net, role: &str) -> Vec<String> {
    let partners = parallel::partners(cover, net).into_iter().enumerate();
    let lines = partners.filter(|(_, others)| !others.is_empty()).map(|(own, others)| {
        let others = others.into_iter().map(|other| label(role, other));
        format!("{} with {}", label(role, own), listed(others))
    });
    let lines = Vec::from_iter(lines);
    if lines.is_empty() { vec!["none".into()] } else { lines }
}

/// A computation on the counterexample, or else on a small input that goes round loops.
fn sample(net: &Net, evidence: &Evidence) -> Option<(String, Computation)> {
    let run = |inputs: &[Array], functions: &dyn Fn(&str, &[i64]) -> i64, note: &str| {
        let title = format!(
            " on {}{}",
            assignment(net, inputs),
            if net.functions.is_empty() { "" } else { note }
        );
        Some((title, Computation::run(net, inputs, functions, MAX_STEPS)?))
    };
    if let Evidence::Witness(witness) = evidence {
        let table = |function: &str| witness.tables.iter().find(|(name, _)| name == function);
        return run(
            &witness.tokens(net).ok()?,
            &|f, arguments| table(f).map_or(0, |(_, t)| *t.get(arguments)),
            "",
        );
    }
    [[2, 3], [2, 2], [1, 1], [0, 0]].into_iter().find_map(|pattern: [i64; 2]| {
        let inputs: Vec<_> =
            pattern.into_iter().cycle().take(net.inputs.len()).map(Array::from).collect();
        run(&inputs, &|_, _| 1, ", with every function constantly 1")
    })
}

fn reordered(computation: &Computation, net: &Net, cover: &Cover, role: &str) -> Vec<String> {
    let fired =
        |set: &BTreeSet<usize>| Vec::from_iter(set.iter().map(|&k| computation.0[k].transition));
    let show = |steps: &Steps| sets(net, steps.iter().map(fired));
    let name = |path: &Steps| {
        let members: BTreeSet<u32> = path.iter().flat_map(fired).collect();
        let index = cover.paths.iter().position(|known| known.members == members);
        index.map_or_else(|| format!("<{}>", show(path)), |index| label(role, index))
    };
    let paths = computation.reorder(net, &cover.cut_points);
    vec![
        format!("in parallel steps: {}", show(&computation.steps(0..computation.0.len()))),
        format!("reordered into paths: {}", paths.iter().map(name).collect::<Vec<_>>().join(" ")),
        format!("merged back: {}", show(&computation.merge(&paths))),
    ]
}
