//! The evidence of a certificate as stable text.

use std::fmt::Write;

use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::{Direction, Evidence, Net, Proof, Statement, Step, Witness};

use super::terms::{self, Names};
use super::{assignment, listed, table, transitions};

pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    let Ok([left, right]) = &statement.nets() else { return String::new() };
    let mut text = String::new();
    let is_alone = statement.right.is_none();
    let roles = |direction: Direction| if is_alone { ["the model", ""] } else { direction.roles() };
    for (role, net) in roles(Direction::Forward).into_iter().zip([left, right]) {
        if net.safe_by_construction {
            let _ = writeln!(text, "the net of {role}:\n  {}", super::net::lines(net).join("\n  "));
        }
    }
    match evidence {
        Evidence::Translated => text += "the net is safe by construction\n",
        Evidence::Skeleton(_) => text += "the net is safe by a proof for its skeleton\n",
        Evidence::Witness(w) => {
            text += &witness(w, roles(w.direction)[0], w.direction.orient([left, right])[0]);
        }
        Evidence::Proofs(proofs) => {
            for (&direction, p) in statement.relation.directions().iter().zip(proofs) {
                text += &proof(p, roles(direction), direction.orient([left, right]));
            }
        }
    }
    text
}

fn witness(witness: &Witness, role: &str, net: &Net) -> String {
    let mut text = format!("{}\n", assignment(net, &witness.tokens(net).unwrap_or_default()));
    for (function, rows) in &witness.tables {
        let _ = writeln!(text, "{}", table(function, rows, usize::MAX));
    }
    let _ = writeln!(text, "a run of {role}:");
    for line in witness.run.chunks(10) {
        let _ = writeln!(text, "  {}", transitions(net, line));
    }
    text
}

fn proof(proof: &Proof, roles: [&'static str; 2], nets: [&Net; 2]) -> String {
    let names = Names::of(&proof.atoms, |number| terms::parameter(nets, number));
    let printer = Printer { nets, roles, names };
    let safety =
        if proof.safety.is_some() { "by a proof for its skeleton" } else { "by construction" };
    let mut text = match roles {
        [_, ""] => "no step puts a second token on a place:\n".into(),
        [inner, outer] => format!("{inner} in {outer}, where {inner} is safe {safety}:\n"),
    };
    for definition in &printer.names.definitions {
        let _ = writeln!(text, "  {definition}");
    }
    text += "  start:\n";
    printer.tree(&proof.start, &mut text);
    for (number, node) in proof.nodes.iter().enumerate() {
        let _ = writeln!(text, "  node {number}:");
        for (side, tokens) in [&node.left, &node.right]
            .into_iter()
            .enumerate()
            .filter(|(side, _)| !roles[*side].is_empty())
        {
            let tokens = printer.values(tokens, |place| nets[side].places[place as usize].clone());
            let _ = writeln!(text, "    {} holds {tokens}", roles[side]);
        }
        for fact in &node.facts {
            let _ = writeln!(text, "    given {}", printer.names.fact(fact));
        }
        if !node.rank.is_zero() {
            let _ = writeln!(text, "    with rank {}", printer.names.full(&node.rank));
        }
        printer.tree(&node.tree, &mut text);
    }
    text
}

struct Printer<'a> {
    nets: [&'a Net; 2],
    roles: [&'static str; 2],
    names: Names,
}

impl Printer<'_> {
    fn values(&self, values: &[(u32, Polynomial)], name: impl Fn(u32) -> String) -> String {
        listed(
            values
                .iter()
                .map(|(key, value)| format!("{} = {}", name(*key), self.names.full(value))),
        )
    }

    /// One step a line, in preorder. A leaf ends in a full stop.
    fn tree(&self, steps: &[Step], text: &mut String) {
        for (index, step) in steps.iter().enumerate() {
            let _ = writeln!(text, "    {index:>3}  {}", self.step(step));
        }
    }

    fn step(&self, step: &Step) -> String {
        let parameter = |number| terms::parameter(self.nets, number);
        match step {
            Step::Split(p) => format!("split on {}", self.names.fact(p)),
            Step::Every(number, p) => {
                format!(
                    "split on whether {} fails at some # = {}",
                    self.names.fact(p),
                    parameter(*number)
                )
            }
            Step::Wait => "wait for the next case".into(),
            Step::Join(p) => format!("join the cases of {}", self.names.fact(p)),
            Step::Simplify(fact) => format!("simplify fact {fact}"),
            Step::Absurd(sum) => {
                let sum: Vec<_> =
                    sum.iter().map(|(fact, factor)| format!("{factor}*fact {fact}")).collect();
                format!("absurd by {}.", sum.join(" + "))
            }
            Step::Remainder(p, divisor) => format!("bound ({}) % {divisor}", self.names.full(p)),
            Step::Rewrite(number, p) => {
                format!("rewrite {} to {}", parameter(*number), self.names.full(p))
            }
            Step::Left(members) => {
                format!("{} fires any of {}", self.roles[0], transitions(self.nets[0], members))
            }
            Step::Right(number) => {
                format!("{} fires {}", self.roles[1], transitions(self.nets[1], &[*number]))
            }
            Step::Goto(node, values) => {
                format!("goto node {node} with {}.", self.values(values, parameter))
            }
            Step::Done => "done.".into(),
        }
    }
}
