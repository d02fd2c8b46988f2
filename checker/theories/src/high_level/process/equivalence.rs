//! Equivalence (Definition 13): the same nodes and the same input/output behaviour.

use std::collections::{BTreeMap, BTreeSet};

use super::{Bijection, NetNode, Node, Process, Row, Tables, ValueId};
use pomcert_kernel::Problem;
use pomcert_kernel::Rejection;

/// How many nodes of the process lie over each node of the net.
pub fn preimages(process: &Process) -> BTreeMap<NetNode, usize> {
    let places = process.shape.places.iter().map(|place| NetNode::Place(place.over as u32));
    let events = process.shape.events.iter().map(|e| NetNode::Transition(e.node.over as u32));
    let mut counts = BTreeMap::new();
    places.chain(events).for_each(|node| *counts.entry(node).or_default() += 1);
    counts
}

/// The inputs and the outputs of a row, each as a sorted list of place and value.
type Behaviour = [Vec<(usize, ValueId)>; 2];

/// What each row shows at the boundary, with places known by their `image`.
fn behaviours(process: &Process, image: impl Fn(usize) -> usize) -> Vec<Behaviour> {
    let boundary = process.shape.boundary();
    let side = |row: &Row, places: &Vec<usize>| {
        let mut entries: Vec<_> = places.iter().map(|&p| (image(p), row.places[p])).collect();
        entries.sort_unstable();
        entries
    };
    process.rows.iter().map(|row| boundary.each_ref().map(|places| side(row, places))).collect()
}

/// What each row shows at the boundary, with places known only by the net's. No bijection
/// changes it.
pub fn profile(process: &Process) -> Vec<Behaviour> {
    behaviours(process, |place| process.shape.places[place].over)
}

pub(super) fn check_bijection(
    [first, second]: [&Process; 2],
    bijection: &Bijection,
) -> Result<(), Rejection> {
    let [places, events] =
        [Process::place_nodes, Process::event_nodes].map(|of| [of(first), of(second)]);
    for (map, [from, to]) in [(&bijection.places, places), (&bijection.events, events)] {
        let distinct = map.iter().collect::<BTreeSet<_>>().len();
        let respects = |(node, &image): (&&Node, &u32)| {
            to.get(image as usize).is_some_and(|image| image.over == node.over)
        };
        require!(
            [map.len(), distinct, to.len()] == [from.len(); 3]
                && from.iter().zip(map).all(respects),
            "process-bijection",
            "the map is no bijection between nodes over the same node of the net"
        );
    }
    let mapped = BTreeSet::from_iter(behaviours(first, |place| bijection.places[place] as usize));
    require!(
        mapped == BTreeSet::from_iter(behaviours(second, |place| place)),
        "process-rows",
        "under the bijection, the processes differ in their inputs and outputs"
    );
    Ok(())
}

impl Process {
    pub fn place_nodes(&self) -> Vec<&Node> {
        self.shape.places.iter().collect()
    }

    pub fn event_nodes(&self) -> Vec<&Node> {
        self.shape.events.iter().map(|event| &event.node).collect()
    }
}

/// The boundary places' part of a bijection that makes the processes equivalent. Any way to pair
/// off the other nodes completes it. `None` means that there is no such bijection.
pub fn match_boundary(
    tables: &Tables,
    operands @ [first, second]: [&Process; 2],
) -> Result<Option<BTreeMap<usize, usize>>, Problem> {
    let [columns, targets] = operands.map(columns);
    let sizes = |process: &Process, columns: &[Column]| {
        let height = columns.first().map(|column| column.values.len());
        (preimages(process), process.rows.is_empty(), height, columns.len())
    };
    if sizes(first, &columns) != sizes(second, &targets) {
        return Ok(None);
    }
    match_columns(tables, &columns, &targets)
}

/// Boundary places that no row tells apart. A bijection maps such a group onto another.
struct Column {
    /// The place of the net, the role, and how many places there are.
    kind: (usize, [bool; 2], usize),
    values: Vec<ValueId>,
    places: Vec<usize>,
}

/// Over one row for each behaviour. Without rows, nothing is asked of the boundary.
fn columns(process: &Process) -> Vec<Column> {
    let (boundary, mut seen) = (process.shape.boundary().concat(), BTreeSet::new());
    let rows: Vec<_> = process.rows.iter().filter(|row| seen.insert(row.at(&boundary))).collect();
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for (place, role) in process.shape.roles().into_iter().enumerate() {
        if role != [false; 2] && !rows.is_empty() {
            let values: Vec<_> = rows.iter().map(|row| row.places[place]).collect();
            groups.entry((process.shape.places[place].over, role, values)).or_default().push(place);
        }
    }
    let column = |((over, role, values), places): (_, Vec<_>)| Column {
        kind: (over, role, places.len()),
        values,
        places,
    };
    groups.into_iter().map(column).collect()
}

/// For the rows of both processes, numbers that are equal where the rows agree on all columns
/// matched so far.
type Classes = [Vec<usize>; 2];

/// Backtracks over the matchings of columns, and returns that of their places.
fn match_columns(
    tables: &Tables,
    columns: &[Column],
    targets: &[Column],
) -> Result<Option<BTreeMap<usize, usize>>, Problem> {
    let height = columns.first().map_or(0, |column| column.values.len());
    let start = [vec![0; height], vec![0; height]];
    let (mut chosen, mut used) = (Vec::<(usize, Classes)>::new(), vec![false; targets.len()]);
    let mut next = 0;
    while let Some(column) = columns.get(chosen.len()) {
        tables.spend(1)?;
        let Some(target) = targets.get(next) else {
            let Some((last, _)) = chosen.pop() else { return Ok(None) };
            (used[last], next) = (false, last + 1);
            continue;
        };
        let mut refined = None;
        if !used[next] && target.kind == column.kind {
            tables.spend(4 * height)?;
            refined = refine(chosen.last().map_or(&start, |last| &last.1), [column, target]);
        }
        match refined {
            Some(classes) => {
                chosen.push((next, classes));
                (used[next], next) = (true, 0);
            }
            None => next += 1,
        }
    }
    let pairs = columns.iter().zip(chosen).flat_map(|(column, (target, _))| {
        column.places.iter().copied().zip(targets[target].places.iter().copied())
    });
    Ok(Some(pairs.collect()))
}

/// Splits the classes by one more column, if each then has as many rows in both processes.
fn refine(classes: &Classes, columns: [&Column; 2]) -> Option<Classes> {
    let mut found = BTreeMap::<(usize, ValueId), (usize, [usize; 2])>::new();
    let refined = [0, 1].map(|side| {
        let class = |(&class, &value)| {
            let fresh = (found.len(), [0; 2]);
            let (number, sizes) = found.entry((class, value)).or_insert(fresh);
            sizes[side] += 1;
            *number
        };
        classes[side].iter().zip(&columns[side].values).map(class).collect()
    });
    found.values().all(|(_, sizes)| sizes[0] == sizes[1]).then_some(refined)
}
