//! The evidence of a valid certificate as text, one fact a line.

use std::fmt::{Result, Write};

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Edge, Evidence, Inclusion, Invariant, Proof, Reply, Semantics};
use pomcert_kernel::safety;
use pomcert_kernel::text::{count, quote};
use pomcert_read::write::Written;

use super::structure;
use crate::search::facts;
use crate::search::sets;
use crate::theory::refinement::Statement;
use crate::theory::refinement::known_safe;
use crate::theory::refinement::slots::{MANY, Slots};

pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    let mut out = String::new();
    if let (Ok(left), Ok(right)) = (statement.left.net(), statement.right.net()) {
        // Writing to a string cannot fail.
        let [left_safe, right_safe] = known_safe(statement, &evidence.safety);
        let sides = [Side::new("left", &left, left_safe), Side::new("right", &right, right_safe)];
        let _ = list(&mut out, sides, evidence);
    }
    out
}

#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub role: &'a str,
    pub net: &'a Net,
    slots: Slots,
}

impl<'a> Side<'a> {
    pub fn new(role: &'a str, net: &'a Net, safe: bool) -> Self {
        Self { role, net, slots: Slots::of(net, safe) }
    }

    fn marking(self, marking: &[u32]) -> String {
        let entry = |(number, count)| match count {
            1 => place(self.net, number),
            MANY => format!("any*{}", place(self.net, number)),
            _ => format!("{count}*{}", place(self.net, number)),
        };
        braces(self.slots.counts(marking).map(entry))
    }

    /// In a net that is not safe, the tokens of a place are numbered from the oldest.
    fn token(self, name: u32) -> String {
        let (number, older) = self.slots.token(name);
        let place = place(self.net, number);
        if self.slots == Slots::SAFE { place } else { format!("{place}#{}", older + 1) }
    }

    fn tokens(self, names: &[u32]) -> String {
        braces(names.iter().map(|&name| self.token(name)))
    }

    fn firing(self, t: u32, taken: &[u32]) -> String {
        let name = transition(self.net, t);
        let is_plain = taken.is_empty() || self.slots == Slots::SAFE;
        if is_plain { name } else { format!("{name} taking {}", self.tokens(taken)) }
    }
}

fn list(out: &mut String, sides: [Side; 2], evidence: &Evidence) -> Result {
    for (side, safety) in sides.into_iter().zip([&evidence.safety.0, &evidence.safety.1]) {
        if side.slots == Slots::SAFE {
            list_safety(out, side.role, side.net, safety.as_ref())?;
        } else {
            writeln!(out, "the {} is not taken to be safe", side.role)?;
        }
    }
    match &evidence.proof {
        Proof::Fails(found) => {
            let [side, other] = [found.reversed, !found.reversed].map(|i| sides[usize::from(i)]);
            if let Some(proof) = &found.abstraction {
                structure::abstraction(out, other, proof)?;
            }
            if let Some(cap) = found.cap {
                let most = count(cap as usize, "token");
                writeln!(
                    out,
                    "a place of the {} with over {most} may have any number",
                    other.role
                )?;
            }
            let even = found.semantics.map(|semantics| format!(", even under {semantics}"));
            writeln!(out, "an unmatched run of the {}{}:", side.role, even.unwrap_or_default())?;
            let taken = found.taken.iter().map(Vec::as_slice).chain(std::iter::repeat(&[][..]));
            let mut steps = found.run.iter().zip(taken);
            steps.try_for_each(|(&t, taken)| writeln!(out, "  {}", side.firing(t, taken)))
        }
        Proof::Holds(proofs) => proofs.iter().enumerate().try_for_each(|(direction, proof)| {
            list_inclusion(out, [sides[direction], sides[1 - direction]], proof)
        }),
    }
}

pub fn list_inclusion(out: &mut String, sides: [Side; 2], proof: &Inclusion) -> Result {
    let [(from, left), (to, right)] = sides.map(|side| (side.role, side.net));
    match proof {
        Inclusion::Embedding(map) => {
            writeln!(out, "{from} in {to}, by an embedding:")?;
            for (name, &image) in left.places.iter().zip(&map.places) {
                writeln!(out, "  place {} => {}", quote(name), place(right, image))?;
            }
            (0..).zip(&map.transitions).try_for_each(|(t, &u)| {
                writeln!(out, "  transition {} => {}", transition(left, t), transition(right, u))
            })
        }
        Inclusion::Invariant(proof) => {
            let nodes = count(proof.nodes.len(), "node");
            writeln!(out, "{from} in {to}, by an invariant of {nodes} for {}:", proof.semantics)?;
            Listing::new(sides, proof).write(out)
        }
        Inclusion::Simulation(proof) => structure::simulation(out, sides, proof),
        Inclusion::Extension(proof) => structure::extension(out, sides, proof),
        Inclusion::Sequential(proof) => structure::sequential(out, sides, proof),
        Inclusion::Pairs(proof) => out.write_str(&crate::theory::refinement::failures::list_pairs(
            sides.map(|side| side.role),
            proof,
        )),
        Inclusion::Via(proof) => structure::via(out, sides, proof),
        Inclusion::Parts(parts) => structure::parts(out, sides, parts),
        Inclusion::Ignoring(proof) => structure::ignoring(out, sides, proof),
        Inclusion::Substitution(proof) => structure::substitution(out, sides, proof),
    }
}

pub fn list_safety(
    out: &mut String,
    side: &str,
    net: &Net,
    evidence: Option<&safety::Evidence>,
) -> Result {
    let sets = match evidence {
        None => {
            writeln!(out, "the {side} is safe as the net of an expression:")?;
            let lines = net.text();
            return lines
                .lines()
                .filter(|line| !line.starts_with("places"))
                .try_for_each(|line| writeln!(out, "  {line}"));
        }
        Some(safety::Evidence::Cover { sets, empty }) => {
            if !empty.is_empty() {
                writeln!(out, "the {side} never marks {}", places(net, empty))?;
            }
            writeln!(out, "the {side} is safe, as each of these sets holds one token at most:")?;
            sets
        }
        Some(safety::Evidence::Facts(proof)) => {
            writeln!(out, "the {side} is safe, by these facts:")?;
            return write!(out, "{}", facts::listing(net, &safety::overfull(net), proof));
        }
        Some(safety::Evidence::Markings(markings)) => {
            writeln!(out, "the {side} is safe, as it reaches no markings but these:")?;
            markings
        }
    };
    sets.iter().try_for_each(|set| writeln!(out, "  {}", places(net, set)))
}

struct Listing<'a> {
    left: Side<'a>,
    right: Side<'a>,
    proof: &'a Invariant,
    sets: Vec<Vec<u32>>,
}

impl<'a> Listing<'a> {
    fn new([left, right]: [Side<'a>; 2], proof: &'a Invariant) -> Self {
        let mut sets: Vec<Vec<u32>> = Vec::new();
        for delta in &proof.sets {
            sets.push(sets::difference(delta.0.map_or(&[], |base| &sets[base as usize]), &delta.1));
        }
        Self { left, right, proof, sets }
    }

    fn write(&self, out: &mut String) -> Result {
        for (option, &moves) in self.proof.start.iter().enumerate() {
            writeln!(out, "  start in option {option} by {}", self.moves(moves))?;
        }
        for (number, barrier) in self.proof.barriers.iter().enumerate() {
            let term = |&(p, weight): &(u32, i32)| format!("{weight}*{}", place(self.left.net, p));
            let (empty, least) = (places(self.left.net, &barrier.empty), barrier.least);
            let weights = braces(barrier.weights.iter().map(term));
            writeln!(
                out,
                "  barrier {number}: {empty} is empty, {weights} weighs {least} or more"
            )?;
        }
        for (number, node) in self.proof.nodes.iter().enumerate() {
            write!(
                out,
                "  node {number} at {}",
                self.left.marking(&self.sets[node.marking as usize])
            )?;
            if let Some(barrier) = node.barrier {
                writeln!(out, ", behind barrier {barrier}")?;
                continue;
            }
            if let Some(focus) = &node.focus {
                write!(out, ", focus {}", places(self.left.net, focus))?;
            }
            if node.rank > 0 {
                write!(out, ", rank {}", node.rank)?;
            }
            writeln!(out)?;
            for (position, &option) in node.options.iter().enumerate() {
                let (marking, debts, mirror) = self.proof.configurations[option as usize];
                let marking = self.right.marking(&self.sets[marking as usize]);
                let debts = self.debts(debts, "owes", self.right, self.left);
                let mirror = self.debts(mirror, "is owed", self.left, self.right);
                writeln!(out, "    option {position}: {marking}{debts}{mirror}")?;
            }
            for Edge(t, target, replies) in &node.edges {
                let replies: Vec<String> = replies.iter().map(|&reply| self.reply(reply)).collect();
                let colon = if replies.is_empty() { "" } else { ": " };
                writeln!(
                    out,
                    "    {} to node {target}{colon}{}",
                    self.step(self.left, *t),
                    replies.join("; ")
                )?;
            }
            if let Some(reply) = node.finish {
                writeln!(out, "    finish: {}", self.reply(reply))?;
            }
        }
        Ok(())
    }

    fn debts(&self, set: u32, relation: &str, own: Side, other: Side) -> String {
        let debt = |&debt: &u32| {
            let (holder, clause) = self.proof.debts[debt as usize];
            format!(
                ", {} {relation} {}",
                own.token(holder),
                other.tokens(&self.sets[clause as usize])
            )
        };
        self.sets[set as usize].iter().map(debt).collect()
    }

    fn step(&self, side: Side, step: u32) -> String {
        if side.slots == Slots::SAFE || self.proof.semantics == Semantics::Traces {
            return transition(side.net, step);
        }
        let firing = self.proof.firings.get(step as usize);
        firing.map_or("?".into(), |(t, taken)| side.firing(*t, taken))
    }

    fn reply(&self, Reply(source, moves): Reply) -> String {
        format!("from option {source} by {}", self.moves(moves))
    }

    fn moves(&self, moves: u32) -> String {
        let moves = self.proof.moves.get(moves as usize).into_iter().flatten();
        let names: Vec<String> = moves.map(|&u| self.step(self.right, u)).collect();
        if names.is_empty() { "no move".into() } else { names.join(" ") }
    }
}

/// Parts of a certificate that no rule reads may name anything.
pub fn place(net: &Net, number: u32) -> String {
    net.places.get(number as usize).map_or("?".into(), |name| quote(name).into())
}

pub fn places(net: &Net, set: &[u32]) -> String {
    braces(set.iter().map(|&number| place(net, number)))
}

pub fn braces(items: impl Iterator<Item = String>) -> String {
    format!("{{{}}}", items.collect::<Vec<_>>().join(" "))
}

pub fn transition(net: &Net, number: u32) -> String {
    let Some(t) = net.transitions.get(number as usize) else { return "?".into() };
    t.label.as_ref().map_or_else(
        || quote(&t.name).into(),
        |label| format!("{}:{}", quote(&t.name), quote(label)),
    )
}
