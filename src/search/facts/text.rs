//! The facts of a proof, for people.

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::{Atom, Formula, Proof, Step};
use pomcert_kernel::text::quote;

/// The facts that a verified proof rests on: each an atom, or a disjunction of atoms.
pub fn invariant(formula: &Formula, proof: &Proof) -> Vec<Formula> {
    let nodes = formula.nodes();
    let inequality = |&literal: &u32| {
        let node = literal as usize / 2;
        let atom = match node.checked_sub(proof.atoms.len()).map(|own| nodes.get(own)) {
            None => &proof.atoms[node],
            Some(Some(Formula::Atom(atom))) => atom,
            Some(_) => return None,
        };
        if literal & 1 == 0 { Some(atom.clone()) } else { atom.negated() }.map(Formula::Atom)
    };
    let groups = proof.steps.iter().filter_map(|step| match step {
        Step::Facts(facts) => Some(facts),
        _ => None,
    });
    let fact = |(clause, _): &(Vec<u32>, _)| {
        let mut atoms: Vec<Formula> = clause.iter().filter_map(inequality).collect();
        if atoms.len() == 1 { atoms.remove(0) } else { Formula::Any(atoms) }
    };
    groups.flatten().map(fact).collect()
}

/// One indented line for each fact.
pub fn listing(net: &Net, formula: &Formula, proof: &Proof) -> String {
    invariant(formula, proof).iter().map(|fact| format!("  {}\n", written(net, fact))).collect()
}

fn written(net: &Net, fact: &Formula) -> String {
    let each = |parts: &[Formula]| parts.iter().map(|part| written(net, part)).collect::<Vec<_>>();
    match fact {
        Formula::Atom(atom) => inequality(net, atom),
        Formula::All(parts) => each(parts).join(" and "),
        Formula::Any(parts) => each(parts).join(" or "),
    }
}

/// Each term stands on the side where its factor is positive.
fn inequality(net: &Net, atom: &Atom) -> String {
    let side = |sign: i64| {
        let terms = atom.weights.iter().filter(|(_, weight)| weight.signum() == sign);
        let term = |&(place, weight): &(u32, i64)| {
            // A place that the net lacks never has a token.
            let name = net.places.get(place as usize).map_or("0".into(), |name| quote(name));
            match weight.unsigned_abs() {
                1 => name.to_string(),
                factor => format!("{factor}*{name}"),
            }
        };
        terms.map(term).collect::<Vec<_>>().join(" + ")
    };
    let (lesser, greater, bound) = (side(1), side(-1), i128::from(atom.bound));
    match (lesser.is_empty(), greater.is_empty()) {
        (true, true) => format!("0 <= {bound}"),
        (true, false) => format!("{greater} >= {}", -bound),
        (false, true) => format!("{lesser} <= {bound}"),
        _ if bound == 0 => format!("{lesser} <= {greater}"),
        _ if bound > 0 => format!("{lesser} <= {greater} + {bound}"),
        _ => format!("{lesser} + {} <= {greater}", -bound),
    }
}
