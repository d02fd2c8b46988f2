//! The text form of a net.

use pomcert_theories::pres::{Net, Transition};
use pomcert_theories::term::Term;

pub fn lines(net: &Net) -> Vec<String> {
    let name = |place: u32| &net.places[place as usize];
    let mut lines = vec!["net;".to_owned()];
    let mut inner_arrays = net.arrays.clone();
    for (kind, ports) in [("input", &net.inputs), ("output", &net.outputs)] {
        for (port, &place) in ports {
            let brackets = if net.arrays.contains(&place) { "[]" } else { "" };
            lines.push(format!("{kind} {port}{brackets} at {};", name(place)));
            inner_arrays.remove(&place);
        }
    }
    if !inner_arrays.is_empty() {
        let places = Vec::from_iter(inner_arrays.into_iter().map(|p| format!("{}[]", name(p))));
        lines.push(format!("int {};", places.join(", ")));
    }
    for (function, &arity) in &net.functions {
        let parameters: Vec<_> = (1..=arity).map(|k| format!("x{k}")).collect();
        lines.push(format!("function {function}({});", parameters.join(", ")));
    }
    lines.extend(net.initial.iter().map(|(&p, value)| format!("initial {} = {value};", name(p))));
    for Transition { name: transition, inputs, guard, outputs } in &net.transitions {
        let inputs = Vec::from_iter(inputs.keys().map(String::as_str)).join(", ");
        let guard = if *guard == Term::Bool(true) { String::new() } else { format!(" if {guard}") };
        let arcs = outputs.iter().map(|(place, term)| format!(" {} = {term}", name(*place)));
        lines.push(format!("{transition}: {inputs}{guard} ->{};", Vec::from_iter(arcs).join(",")));
    }
    lines
}
