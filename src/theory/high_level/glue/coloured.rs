//! Gluing high-level nets. They share one algebra, and morphisms keep sorts, guards and terms.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::text::quote;
use pomcert_kernel::{Problem, ensure};
use pomcert_theories::high_level::document::{
    Clause, Declaration, Function, MorphismText, SystemText,
};
use pomcert_theories::high_level::{
    Document, HighLevelNet, Inscription, Multiset, Sign, Transition,
};
use pomcert_theories::term::Value;

use super::{Arcs, Quotient, Seam, require_morphisms};
use crate::theory::high_level::literals::Literals;

pub fn glue_documents(documents: [&Document; 2], seam: &mut Seam) -> Result<Document, Problem> {
    let nets = [&documents[0].meaning()?, &documents[1].meaning()?];
    let mut glued = common_algebra(documents, nets)?;
    let names = nets.map(|net| net.places.iter().map(|place| &place.name).collect());
    let places = Quotient::new("place", names, seam.places)?;
    let names = nets.map(|net| net.transitions.iter().map(|t| &t.name).collect());
    let transitions = Quotient::new("transition", names, seam.transitions)?;
    require_same_data(nets, &places, &transitions)?;
    seam.note_labels(&transitions, |side, t| {
        nets[side].transitions[t].label.as_ref().map(|label| &label.0)
    });

    let common =
        glued.meaning().map_err(|problem| problem.within("the nets have no common algebra"))?;
    let mut markings =
        Markings { nets, places: &places, literals: Literals::new(&common.algebra, "glued") };
    let mut initial = markings.union(nets.map(|net| &net.initial), seam)?;
    let sorts = documents.map(|document| {
        let sorts = document
            .0
            .iter()
            .filter_map(|d| if let Declaration::Place(_, sort, _) = d { Some(sort) } else { None });
        sorts.collect::<Vec<_>>()
    });
    let mut nodes = Vec::new();
    for (place, (name, side, old)) in places.nodes.iter().enumerate() {
        let tokens = initial.remove(&place).unwrap_or(Multiset::EMPTY);
        nodes.push(Declaration::Place(name.clone(), sorts[*side][*old].clone(), tokens));
    }
    for pair in seam.pair_finals(nets.map(|net| &net.finals[..]))? {
        let marking = markings.union(pair, seam)?.into_iter();
        nodes.push(Declaration::Final(
            marking.map(|(place, tokens)| (places.nodes[place].0.clone(), tokens)).collect(),
        ));
    }
    for (name, side, old) in &transitions.nodes {
        let clauses = clauses(&nets[*side].transitions[*old], name, |place| {
            places.name(*side, place).clone()
        });
        nodes.push(Declaration::Transition(name.clone(), clauses));
    }
    if documents.iter().flat_map(|d| &d.0).any(|d| matches!(d, Declaration::Process(..))) {
        seam.warnings.push("the processes of the nets are left out".into());
    }
    glued.0.extend(markings.literals.declarations.into_iter().chain(nodes));
    glued.meaning().map(|_| glued)
}

/// The sorts, values and functions of both nets. A name that both declare must mean the same.
fn common_algebra(
    documents: [&Document; 2],
    nets: [&HighLevelNet; 2],
) -> Result<Document, Problem> {
    use Declaration::*;
    let (mut common, mut known) = (Vec::new(), BTreeMap::new());
    for declaration in documents.iter().flat_map(|document| &document.0) {
        let key = match declaration {
            Enumeration(name, _) | Sort(name, _) => ("sort", name),
            Constant(name, _)
            | Rule(name, _)
            | System(SystemText { name, .. })
            | Mor(MorphismText { name, .. }) => ("constant", name),
            Function(self::Function { name, .. }) => ("function", name),
            Variables(names, sort) => {
                let mut new = Vec::new();
                for name in names {
                    match nets.map(|net| net.algebra.variable_sort(name)) {
                        _ if known.insert(("variable", name), declaration).is_none() => {
                            new.push(name.clone())
                        }
                        [a, b] => ensure!(
                            a == b,
                            "the nets give the variable {} different sorts",
                            quote(name)
                        ),
                    }
                }
                common.extend((!new.is_empty()).then(|| Variables(new, sort.clone())));
                continue;
            }
            Place(..) | Final(_) | Transition(..) | Process(..) | Composition(..) => continue,
        };
        match known.insert(key, declaration) {
            None => common.push(declaration.clone()),
            Some(first) => ensure!(
                first == declaration,
                "the nets declare the {} {} differently",
                key.0,
                quote(key.1)
            ),
        }
    }
    Ok(Document(common))
}

fn require_same_data(
    nets: [&HighLevelNet; 2],
    places: &Quotient,
    transitions: &Quotient,
) -> Result<(), Problem> {
    for &pair in &places.pairs {
        let [a, b] = [0, 1].map(|side| &nets[side].places[pair[side]].sort);
        if a != b {
            return Err(places.refusal(pair, format!("they have the sorts {a} and {b}")));
        }
    }
    require_morphisms(places, transitions, |side, t| {
        let Transition { inputs, outputs, .. } = &nets[side].transitions[t];
        [inputs, outputs].map(|arcs| {
            let mut terms = Arcs::new();
            arcs.iter().for_each(|arc| summands(&arc.tokens, arc.place, 1, &mut terms));
            terms
        })
    })?;
    for &pair in &transitions.pairs {
        let [a, b] = [0, 1].map(|side| &nets[side].transitions[pair[side]]);
        let guards = [a, b].map(|t| BTreeSet::from_iter(t.conjuncts()));
        if let Some(guard) = guards[0].symmetric_difference(&guards[1]).next() {
            return Err(transitions.refusal(pair, format!("only one has the guard `{guard}`")));
        } else if a.variables != b.variables {
            return Err(transitions.refusal(pair, "they have different variables"));
        }
    }
    Ok(())
}

/// Takes sums and multiples apart. What is left is compared as it is written.
fn summands(tokens: &Multiset, place: usize, copies: u64, found: &mut Arcs) {
    match tokens {
        Multiset::Times(0, _) => {}
        Multiset::Times(count, inner) => {
            summands(inner, place, copies.saturating_mul((*count).into()), found)
        }
        Multiset::Sum(parts) if parts.iter().all(|(sign, _)| *sign == Sign::Plus) => {
            parts.iter().for_each(|(_, part)| summands(part, place, copies, found));
        }
        _ => found.push((place, tokens.to_string(), copies.min(u32::MAX.into()))),
    }
}

fn clauses(old: &Transition, name: &str, place: impl Fn(usize) -> String) -> Vec<Clause> {
    let label = match old.label.clone() {
        None => Some(Clause::Silent),
        Some((label, terms)) => {
            (label != name || !terms.is_empty()).then_some(Clause::Label(label, terms))
        }
    };
    let guards = old.guards.iter().cloned().map(Clause::Guard);
    let inputs = old.inputs.iter().map(|arc| Clause::In(place(arc.place), arc.tokens.clone()));
    let outputs = old.outputs.iter().map(|arc| Clause::Out(place(arc.place), arc.tokens.clone()));
    label.into_iter().chain(guards).chain(inputs).chain(outputs).collect()
}

struct Markings<'a> {
    nets: [&'a HighLevelNet; 2],
    places: &'a Quotient<'a>,
    literals: Literals<'a>,
}

impl Markings<'_> {
    /// The least marking that has both, by new place.
    fn union(
        &mut self,
        markings: [&Vec<Inscription>; 2],
        seam: &mut Seam,
    ) -> Result<BTreeMap<usize, Multiset>, Problem> {
        let mut members = BTreeMap::<usize, BTreeMap<(usize, usize), Vec<_>>>::new();
        for (side, marking) in markings.into_iter().enumerate() {
            for marked in marking.iter().filter(|marked| marked.size > 0) {
                let member = members.entry(self.places.images[side][marked.place]).or_default();
                member
                    .entry((side, marked.place))
                    .or_default()
                    .push((Sign::Plus, marked.tokens.clone()));
            }
        }
        let mut union = BTreeMap::new();
        for (place, members) in members {
            let written: Vec<_> = members
                .into_iter()
                .map(|((side, _), parts)| (side, Multiset::sum(parts)))
                .collect();
            let tokens = match written.iter().all(|(_, tokens)| *tokens == written[0].1) {
                true => written[0].1.clone(),
                false => self.largest(&written, &self.places.nodes[place].0, seam)?,
            };
            union.insert(place, tokens);
        }
        Ok(union)
    }

    fn largest(
        &mut self,
        written: &[(usize, Multiset)],
        place: &str,
        seam: &mut Seam,
    ) -> Result<Multiset, Problem> {
        let (mut largest, mut all) = (BTreeMap::<Value, u32>::new(), BTreeSet::new());
        for (side, tokens) in written {
            let mut counts = BTreeMap::<Value, u32>::new();
            for (value, count) in self.nets[*side].algebra.tokens(tokens, &[], &[])? {
                let (total, most) =
                    (counts.entry(value.clone()).or_default(), largest.entry(value).or_default());
                *total = total.saturating_add(count);
                *most = (*total).max(*most);
            }
            all.insert(counts);
        }
        if all.len() > 1 {
            seam.note_tokens(place);
        }
        let summand = |(value, &count)| match (Multiset::One(self.literals.term(value)), count) {
            (token, 1) => (Sign::Plus, token),
            (token, _) => (Sign::Plus, Multiset::Times(count, token.into())),
        };
        Ok(Multiset::sum(largest.iter().map(summand).collect()))
    }
}
