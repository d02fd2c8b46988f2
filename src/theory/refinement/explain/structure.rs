//! The listing of simulations and reductions. Inner proofs are indented under their reduction.

use std::fmt::{Result, Write};

use pomcert_kernel::model::{Bag, Net, net_of};
use pomcert_kernel::refinement::{Abstraction, Extension, Ignoring, Part, Sequential};
use pomcert_kernel::refinement::{Inference, Simulation, Substitution, Via, concurrent, stuck};
use pomcert_kernel::text::{count, quote};
use pomcert_kernel::{safety, sets};
use pomcert_read::write::Written;

use super::listing::{Side, braces, list_inclusion, list_safety, place, places, transition};
use crate::search::facts;
use crate::theory::refinement::structure::bags::Arcs;
use crate::theory::refinement::structure::threads::restricted;

pub fn simulation(out: &mut String, [left, right]: [Side; 2], proof: &Simulation) -> Result {
    let bag = |bag: &Bag| {
        let entry = |&(number, n): &(u32, u32)| match n {
            1 => place(right.net, number),
            _ => format!("{n}*{}", place(right.net, number)),
        };
        braces(bag.iter().map(entry))
    };
    let moves = |moves: &[u32]| match moves {
        [] => "no move".into(),
        _ => moves.iter().map(|&u| transition(right.net, u)).collect::<Vec<_>>().join(" "),
    };
    writeln!(out, "{} in {}, by a simulation:", left.role, right.role)?;
    for (&number, image) in &proof.images {
        writeln!(out, "  place {} => {}", place(left.net, number), bag(image))?;
    }
    if !proof.spare.is_empty() {
        writeln!(out, "  spare {}", bag(&proof.spare))?;
    }
    writeln!(out, "  start by {}", moves(&proof.start))?;
    for (&t, step) in &proof.steps {
        writeln!(out, "  transition {} => {}", transition(left.net, t), moves(step))?;
    }
    proof.finish.iter().try_for_each(|finish| writeln!(out, "  finish by {}", moves(finish)))
}

pub fn extension(out: &mut String, [left, right]: [Side; 2], proof: &Extension) -> Result {
    writeln!(
        out,
        "{} in {}, whose further places never block, by these facts:",
        left.role, right.role
    )?;
    // The formula for complete runs begins with the nodes of that for prefixes.
    let formula = |prefixes| stuck([left.net, right.net], prefixes, &proof.copies, &sets::work());
    let Ok(formula) = formula(false).or_else(|_| formula(true)) else { return Ok(()) };
    write!(out, "{}", facts::listing(right.net, &formula, &proof.facts))
}

pub fn sequential(out: &mut String, sides @ [left, _]: [Side; 2], proof: &Sequential) -> Result {
    writeln!(out, "no two actions of the {} are concurrent, by these facts:", left.role)?;
    if let Ok(formula) = concurrent(left.net, &sets::work()) {
        write!(out, "{}", facts::listing(left.net, &formula, &proof.facts))?;
    }
    writeln!(out, "so it is enough to compare traces:")?;
    indented(out, |out| list_inclusion(out, sides, &proof.proof))
}

pub fn via(out: &mut String, [left, right]: [Side; 2], proof: &Via) -> Result {
    let role = if left.role == "middle" || right.role == "middle" { "inner net" } else { "middle" };
    writeln!(out, "{} in {}, via the {role}:", left.role, right.role)?;
    indented(out, |out| {
        let middle = introduce(out, role, &proof.net, &proof.safety)?;
        list_inclusion(out, [left, middle], &proof.first)?;
        list_inclusion(out, [middle, right], &proof.second)
    })
}

pub fn parts(out: &mut String, [left, right]: [Side; 2], parts: &[Part]) -> Result {
    let size = count(parts.len(), "part");
    writeln!(
        out,
        "{} in {}, by {size}, each with the others' labels hidden:",
        left.role, right.role
    )?;
    let arcs = Arcs::of(right.net);
    parts.iter().zip(0..).try_for_each(|(part, number)| {
        let (role, net) = (format!("part {number}"), restricted(right.net, &arcs, &part.places));
        indented(out, |out| {
            let own = introduce(out, &role, &net, &part.safety)?;
            list_inclusion(out, [left, own], &part.proof)
        })
    })
}

pub fn ignoring(out: &mut String, sides @ [left, right]: [Side; 2], proof: &Ignoring) -> Result {
    let trap = places(right.net, &proof.trap);
    writeln!(
        out,
        "{} in {}, hiding the labels that loop on all of {trap}:",
        left.role, right.role
    )?;
    indented(out, |out| list_inclusion(out, sides, &proof.proof))
}

pub fn substitution(out: &mut String, [left, right]: [Side; 2], proof: &Substitution) -> Result {
    let with = |letters: &[(String, u32)]| {
        let each =
            letters.iter().map(|(letter, step)| format!(", {} by step {step}", quote(letter)));
        each.collect::<String>()
    };
    writeln!(out, "{} in {}, by substitution:", left.role, right.role)?;
    indented(out, |out| {
        for (law, number) in proof.laws.iter().zip(0..) {
            let (less, more) = (law.left.text(), law.right.text());
            writeln!(out, "law {number} ({}): {less} refines {more}", law.semantics)?;
            let (less, more) = (net_of(&law.left), net_of(&law.right));
            let sides = [Side::new("its left", &less, true), Side::new("its right", &more, true)];
            indented(out, |out| list_inclusion(out, sides, &law.proof))?;
        }
        for (step, number) in proof.steps.iter().zip(0..) {
            write!(out, "step {number}: ")?;
            match step {
                Inference::Context(same, parts) => {
                    writeln!(out, "{} refines itself{}", same.text(), with(parts))
                }
                Inference::Law(law, parts) => writeln!(out, "law {law}{}", with(parts)),
                Inference::Chain(first, second) => {
                    writeln!(out, "step {first}, then step {second}")
                }
            }?;
        }
        writeln!(out, "so the first expression, {}", proof.left.text())?;
        writeln!(out, "refines the second, {}", proof.right.text())?;
        let (first, second) = (net_of(&proof.left), net_of(&proof.right));
        list_inclusion(out, [left, Side::new("the first", &first, true)], &proof.first)?;
        list_inclusion(out, [Side::new("the second", &second, true), right], &proof.second)
    })
}

pub fn abstraction(out: &mut String, side: Side, proof: &Abstraction) -> Result {
    writeln!(out, "the run is followed in an abstraction, with the labels that it lacks hidden:")?;
    indented(out, |out| {
        let coarse = introduce(out, "abstraction", &proof.net, &proof.safety)?;
        list_inclusion(out, [side, coarse], &proof.proof)
    })
}

/// Lists a net that is not in the statement.
fn introduce<'a>(
    out: &mut String,
    role: &'a str,
    net: &'a Net,
    safety: &Option<safety::Evidence>,
) -> std::result::Result<Side<'a>, std::fmt::Error> {
    writeln!(out, "the {role} is:")?;
    indented(out, |out| write!(out, "{}", net.text()))?;
    if safety.is_some() {
        list_safety(out, role, net, safety.as_ref())?;
    }
    Ok(Side::new(role, net, safety.is_some()))
}

fn indented(out: &mut String, write: impl FnOnce(&mut String) -> Result) -> Result {
    let mut inner = String::new();
    write(&mut inner)?;
    inner.lines().try_for_each(|line| writeln!(out, "  {line}"))
}
