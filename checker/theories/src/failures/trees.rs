//! The state machine of a tree's net in which a silent step is taken only for an action that needs it.

use std::collections::{BTreeSet, HashSet};

use pomcert_kernel::Problem;
use pomcert_kernel::firing::{Firing, Markings, tokens};
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::{Net, Transition};

/// It has a place for the initial marking and for each marking just after an action.
pub fn net_of(tree: &Net) -> Result<Net, Problem> {
    tree.validate()?;
    let work = Meter::new(1 << 31, "resolving the choices of the tree by their first action");
    let (firing, mut markings) =
        (Firing { work, ..Firing::new(tree.clone()) }, Markings::default());
    let mut net = Net {
        initial: vec![(markings.number(tree.initial.clone(), &firing.work)?, 1)],
        ..Net::default()
    };
    while let Some(start) = markings.list.get(net.places.len()) {
        let state = vec![(net.places.len() as u32, 1)];
        // Markings after silent steps, each with those steps on which no later one depends.
        let (mut pending, mut seen) = (vec![(start.to_vec(), Vec::<u32>::new())], HashSet::new());
        let (mut actions, mut can_finish, room) =
            (BTreeSet::new(), false, pomcert_kernel::sets::room());
        while let Some((marking, loose)) = pending.pop() {
            firing.work.spend(tree.transitions.iter().map(|t| 1 + t.inputs.len()).sum())?;
            can_finish |= firing.is_final(&marking)?;
            for (t, number) in tree
                .transitions
                .iter()
                .zip(0..)
                .filter(|&(_, number)| firing.is_enabled(&marking, number))
            {
                firing.work.spend((64 + marking.len()) * (1 + loose.len()))?;
                let feeds = |u: u32| {
                    t.inputs
                        .iter()
                        .any(|&(place, _)| tokens(&tree.transitions[u as usize].outputs, place) > 0)
                };
                let (mut next, mut loose) = (marking.clone(), loose.clone());
                firing.fire(&mut next, number)?;
                loose.retain(|&u| !feeds(u));
                room.spend(16 + 2 * next.len() + loose.len())?;
                if t.label.is_none() {
                    loose.insert(loose.partition_point(|&u| u < number), number);
                    pending.extend(
                        seen.insert((next.clone(), loose.clone())).then_some((next, loose)),
                    );
                } else if loose.is_empty() {
                    actions.insert((number, next));
                }
            }
        }
        for (number, next) in actions {
            let (name, label) = (
                format!("t{}", net.transitions.len()),
                tree.transitions[number as usize].label.clone(),
            );
            markings.room.spend(128 + label.as_ref().map_or(0, String::len))?;
            let outputs = vec![(markings.number(next, &firing.work)?, 1)];
            net.transitions.push(Transition { name, label, inputs: state.clone(), outputs });
        }
        net.finals.extend(can_finish.then_some(state));
        net.places.push(format!("p{}", net.places.len()));
    }
    Ok(net)
}
