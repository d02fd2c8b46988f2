//! The evidence as stable text.

use pomcert_kernel::refinement::failures::{Evidence, Inclusion, Pairs, Quotient};
use pomcert_kernel::text::{count, quote};
use pomcert_theories::failures::{Statement, net_of};

const ROLES: [&str; 2] = ["left", "right"];

pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    let models = [&statement.left, &statement.right];
    match evidence {
        Evidence::Holds(proofs) => {
            let text = |(own, proof): (usize, &Inclusion)| {
                let roles = [ROLES[own], ROLES[1 - own]];
                match proof {
                    Inclusion::Pairs(proof) => pairs(roles, proof),
                    Inclusion::Monitor(proof) => format!(
                        "{} in {}, by a monitor:\n{}",
                        roles[0],
                        roles[1],
                        quotient(roles[1], &proof.right)
                    ),
                }
            };
            proofs.iter().enumerate().map(text).collect()
        }
        Evidence::Fails(found) => {
            let own = usize::from(found.reversed);
            let Ok(net) = net_of(models[own]) else { return String::new() };
            let step = |&number: &u32| match net.transitions.get(number as usize) {
                Some(t) => format!(
                    "  {} {}\n",
                    quote(&t.name),
                    t.label.as_deref().map_or("tau".into(), quote)
                ),
                None => "  (finish)\n".into(),
            };
            let [run, cycle] =
                [&found.run, &found.cycle].map(|steps| String::from_iter(steps.iter().map(step)));
            let again = if cycle.is_empty() { "" } else { "and then for ever:\n" };
            format!("a run of the {}:\n{run}{again}{cycle}", ROLES[own])
        }
    }
}

pub fn pairs([left, right]: [&str; 2], proof: &Pairs) -> String {
    let mut text =
        format!("{left} in {right}, by {} of classes:\n", count(proof.nodes.len(), "pair"));
    text += &(quotient(left, &proof.left) + &quotient(right, &proof.right));
    text.extend(
        proof.sets.iter().enumerate().map(|(number, set)| format!("  set {number}: {set:?}\n")),
    );
    for (number, (class, set, targets)) in proof.nodes.iter().enumerate() {
        text += &format!("  node {number}: class {class}, set {set}, leads to {targets:?}\n");
    }
    text
}

fn quotient(role: &str, Quotient { ranks, classes }: &Quotient) -> String {
    format!("  classes of the {role} states: {classes:?}\n  their ranks: {ranks:?}\n")
}
