//! Lists all pomsets up to a size, straight from the definitions, and compares them.

use std::collections::{BTreeSet, HashSet};

use pomcert::Semantics;
use pomcert_kernel::model::{Expression, Term};
use pomcert_theories::model::Source;

use super::Net;

/// Each event's label, and as bits all events before it, which have lower numbers.
type Pomset = Vec<(String, u32)>;
type Language = BTreeSet<Pomset>;

/// Whether every accepted run of `left` with at most `size` actions is matched by `right`.
pub fn included(
    left: &Source,
    right: &Source,
    semantics: Semantics,
    prefixes: bool,
    size: usize,
) -> bool {
    included_within([(left, usize::MAX), (right, usize::MAX)], semantics, prefixes, size)
}

/// The same for the runs in which each net never has more than so many tokens.
pub fn included_within(
    sides: [(&Source, usize); 2],
    semantics: Semantics,
    prefixes: bool,
    size: usize,
) -> bool {
    let [left, right] = sides.map(|(source, room)| match source {
        Source::Expression(e) if !prefixes => denotation(e, e.root(), size),
        _ => runs(&Net::of(source), prefixes, size, room),
    });
    if semantics == Semantics::Traces {
        let words = |language: &Language| {
            language.iter().flat_map(|p| words(p, 0)).collect::<BTreeSet<_>>()
        };
        return words(&left).is_subset(&words(&right));
    }
    let exact = semantics == Semantics::Pomsets;
    left.iter()
        .all(|p| right.iter().any(|q| p.len() == q.len() && maps(q, p, exact, &mut Vec::new())))
}

fn denotation(expression: &Expression, position: usize, size: usize) -> Language {
    let parts = expression.operands(position).into_iter().map(|e| denotation(expression, e, size));
    let parts: Vec<Language> = parts.collect();
    let one = Language::from([vec![]]);
    let product = |left: &Language, right: &Language, ordered: bool| -> Language {
        let pairs = left.iter().flat_map(|p| right.iter().map(move |q| (p, q)));
        let glue = |(p, q): (&Pomset, &Pomset)| {
            let before = if ordered { (1 << p.len()) - 1 } else { 0 };
            let shifted = q.iter().map(|(label, past)| (label.clone(), past << p.len() | before));
            p.iter().cloned().chain(shifted).collect()
        };
        pairs.filter(|(p, q)| p.len() + q.len() <= size).map(glue).collect()
    };
    let iterate =
        |start: Language| (0..size).fold(start, |all, _| &all | &product(&all, &parts[0], true));
    match &expression.terms()[position] {
        Term::Zero => Language::new(),
        Term::One => one,
        Term::Action(label) => Language::from([vec![(label.clone(), 0)]]),
        Term::Choice(_) => parts.iter().flatten().cloned().collect(),
        Term::Sequence(_) => parts.iter().fold(one, |all, part| product(&all, part, true)),
        Term::Parallel(_) => parts.iter().fold(one, |all, part| product(&all, part, false)),
        Term::Repeat(n) => (0..*n).fold(one, |all, _| product(&all, &parts[0], true)),
        Term::Star => iterate(one),
        Term::Plus => iterate(parts[0].clone()),
    }
}

/// Plays every run; each token remembers the events that it depends on.
fn runs(net: &Net, prefixes: bool, size: usize, room: usize) -> Language {
    let start: (Vec<(u32, u32)>, Pomset) =
        (net.initial.iter().map(|&place| (place, 0)).collect(), vec![]);
    let (mut seen, mut pending, mut language) = (HashSet::new(), vec![start], Language::new());
    while let Some((tokens, pomset)) = pending.pop() {
        let marking: Vec<u32> = tokens.iter().map(|token| token.0).collect();
        if prefixes || net.finals.contains(&marking) {
            language.insert(pomset.clone());
        }
        let steps = net.transitions.iter().flat_map(|t| {
            takings(&tokens, &t.inputs).into_iter().map(move |(past, rest)| (t, past, rest))
        });
        for (t, mut past, mut next) in steps {
            let mut pomset = pomset.clone();
            if let Some(label) = &t.label {
                pomset.push((label.clone(), past));
                past |= 1 << (pomset.len() - 1);
            }
            next.extend(t.outputs.iter().map(|&place| (place, past)));
            next.sort_unstable();
            if pomset.len() <= size
                && next.len() <= room
                && seen.insert((next.clone(), pomset.clone()))
            {
                pending.push((next, pomset));
            }
        }
    }
    language
}

/// Each way to take a token from each of the places: the events before them, and the tokens left.
fn takings(tokens: &[(u32, u32)], places: &[u32]) -> BTreeSet<(u32, Vec<(u32, u32)>)> {
    let Some((&place, others)) = places.split_first() else { return [(0, tokens.to_vec())].into() };
    let take = |position: usize| {
        let rest = [&tokens[..position], &tokens[position + 1..]].concat();
        takings(&rest, others)
            .into_iter()
            .map(move |(past, rest)| (past | tokens[position].1, rest))
    };
    (0..tokens.len()).filter(|&position| tokens[position].0 == place).flat_map(take).collect()
}

/// Whether `image` extends to a bijection from `q` to `p` that keeps labels and order, and if
/// `exact` also the lack of order.
fn maps(q: &Pomset, p: &Pomset, exact: bool, image: &mut Vec<usize>) -> bool {
    let Some((label, past)) = q.get(image.len()) else { return true };
    let mapped: u32 = image.iter().enumerate().map(|(event, to)| (past >> event & 1) << to).sum();
    (0..p.len()).any(|to| {
        let keeps_order = if exact { mapped == p[to].1 } else { mapped & !p[to].1 == 0 };
        if image.contains(&to) || p[to].0 != *label || !keeps_order {
            return false;
        }
        image.push(to);
        let found = maps(q, p, exact, image);
        image.pop();
        found
    })
}

/// The linearisations of the events outside `done`.
fn words(pomset: &Pomset, done: u32) -> Vec<Vec<String>> {
    if done.count_ones() as usize == pomset.len() {
        return vec![vec![]];
    }
    let next = pomset
        .iter()
        .enumerate()
        .filter(|(event, (_, past))| done >> event & 1 == 0 && past & !done == 0);
    let from = |(event, (label, _)): (usize, &(String, u32))| {
        let rests = words(pomset, done | 1 << event).into_iter();
        rests.map(|rest| [vec![label.clone()], rest].concat()).collect::<Vec<_>>()
    };
    next.flat_map(from).collect()
}
