//! The least deterministic automaton with the traces of a net.

use std::collections::BTreeMap;

use pomcert_kernel::firing::includes;
use pomcert_kernel::model::{Bag, Net, Transition};
use rustc_hash::{FxHashMap, FxHashSet};

use super::product::exchanged;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;

/// Whether it is final, and its edges by rising label.
type State<'a> = (bool, Vec<(&'a str, u32)>);

/// Over the given labels only. `None` if a count overflows.
pub fn determinised(
    net: &Net,
    labels: &FxHashSet<&str>,
    prefixes: bool,
    meter: &mut Meter,
) -> Result<Option<Net>, Halt> {
    let Some(graph) = explore(net, labels, prefixes, meter)? else { return Ok(None) };
    let states = minimised(subsets(&graph, meter)?, meter)?;
    let places = (0..states.len()).map(|state| format!("state {state}")).collect();
    let mut automaton = Net { places, initial: vec![(0, 1)], ..Net::default() };
    for (state, (is_final, edges)) in (0..).zip(states) {
        automaton.finals.extend(is_final.then(|| vec![(state, 1)]));
        for (label, target) in edges {
            automaton.transitions.push(Transition {
                name: format!("t{}", automaton.transitions.len()),
                label: Some(label.into()),
                inputs: vec![(state, 1)],
                outputs: vec![(target, 1)],
            });
        }
    }
    Ok(Some(automaton))
}

/// Each marking's visible edges, and the targets of its silent ones.
type Explored<'a> = Vec<(State<'a>, Vec<u32>)>;

fn explore<'a>(
    net: &'a Net,
    labels: &FxHashSet<&str>,
    prefixes: bool,
    meter: &mut Meter,
) -> Result<Option<Explored<'a>>, Halt> {
    // Transitions by their first input; the last entry has those without inputs.
    let mut watchers = vec![Vec::new(); net.places.len() + 1];
    for t in
        net.transitions.iter().filter(|t| t.label.as_deref().is_none_or(|a| labels.contains(a)))
    {
        watchers[t.inputs.first().map_or(net.places.len(), |arc| arc.0 as usize)].push(t);
    }
    let finals: FxHashSet<&Bag> = net.finals.iter().filter(|_| !prefixes).collect();
    let (mut markings, mut graph) = (Pool::<(u32, u32)>::default(), Vec::new());
    let mut count = 1 + markings.intern(&net.initial);
    while graph.len() < count as usize {
        let marking = markings[graph.len() as u32].to_vec();
        let (mut edges, mut silent) = (Vec::new(), Vec::new());
        let places = marking.iter().map(|entry| entry.0 as usize).chain([net.places.len()]);
        for t in places.flat_map(|place| &watchers[place]) {
            meter.spend(4 * (1 + t.inputs.len()))?;
            if includes(&marking, &t.inputs) {
                meter.spend(64 + 4 * (marking.len() + t.outputs.len()))?;
                let Some(next) = exchanged(&marking, &t.inputs, &t.outputs) else {
                    return Ok(None);
                };
                let target = markings.intern(&next);
                count = count.max(target + 1);
                match &t.label {
                    Some(label) => edges.push((label.as_str(), target)),
                    None => silent.push(target),
                }
            }
        }
        graph.push(((finals.contains(&marking), edges), silent));
    }
    Ok(Some(graph))
}

fn subsets<'a>(graph: &[(State<'a>, Vec<u32>)], meter: &mut Meter) -> Result<Vec<State<'a>>, Halt> {
    let (mut sets, mut states) = (Pool::<u32>::default(), Vec::new());
    // Markings with silent edges alone do not tell two sets apart.
    let close = |mut pending: Vec<u32>, sets: &mut Pool<u32>, meter: &mut Meter| {
        let (mut seen, mut set) = (FxHashSet::default(), Vec::new());
        while let Some(marking) = pending.pop() {
            meter.spend(8)?;
            if seen.insert(marking) {
                let ((is_final, edges), silent) = &graph[marking as usize];
                set.extend((*is_final || !edges.is_empty()).then_some(marking));
                pending.extend(silent);
            }
        }
        set.sort_unstable();
        Ok::<_, Halt>(sets.intern(&set))
    };
    let mut count = 1 + close(vec![0], &mut sets, meter)?;
    while states.len() < count as usize {
        let (mut targets, mut state) = (BTreeMap::<_, Vec<u32>>::new(), (false, Vec::new()));
        for &marking in &sets[states.len() as u32] {
            let (is_final, edges) = &graph[marking as usize].0;
            meter.spend(32 * (1 + edges.len()))?;
            state.0 |= is_final;
            edges.iter().for_each(|&(label, to)| targets.entry(label).or_default().push(to));
        }
        for (label, markings) in targets {
            let target = close(markings, &mut sets, meter)?;
            count = count.max(target + 1);
            state.1.push((label, target));
        }
        states.push(state);
    }
    Ok(states)
}

/// Splits classes of states until their edges agree. State 0 stays the first.
fn minimised<'a>(states: Vec<State<'a>>, meter: &mut Meter) -> Result<Vec<State<'a>>, Halt> {
    let (mut classes, mut count) = (vec![0; states.len()], 1);
    loop {
        let (mut numbers, mut quotient) = (FxHashMap::default(), Vec::new());
        let mut finer = Vec::with_capacity(states.len());
        for ((is_final, edges), &class) in states.iter().zip(&classes) {
            meter.spend(16 * (1 + edges.len()))?;
            let edges = edges.iter().map(|&(label, target)| (label, classes[target as usize]));
            let state: State = (*is_final, edges.collect());
            finer.push(*numbers.entry((class, state)).or_insert_with_key(|(_, state)| {
                quotient.push(state.clone());
                quotient.len() as u32 - 1
            }));
        }
        if std::mem::replace(&mut count, quotient.len()) == quotient.len() {
            return Ok(quotient);
        }
        classes = finer;
    }
}
