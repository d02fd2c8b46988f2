//! Finds the verdict on a claim about processes, and the evidence for it.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::Verdict::{self, Fails, Holds};
use pomcert_theories::high_level::process::{
    Bijection, Failure, Node, Order, Pair, Pairing, Process, Question, Seam, Side, Tables, ValueId,
    View, match_boundary, preimages, profile,
};
use pomcert_theories::high_level::{Evidence, Statement};

use crate::error::Stop;
use crate::search::budget::Budget;

type Answer = Result<(Verdict, Evidence), Stop>;

pub fn decide(statement: &Statement, budget: &Budget) -> Answer {
    let net = statement.net()?;
    let mut tables = Tables::new(&net, statement.all_rows);
    match &statement.question {
        Question::Valid(name) => direct(tables.process(name)),
        Question::Composable(gluing) => {
            let [first, second] = &tables.operands(&gluing.first, &gluing.second)?;
            let seam = Seam::named(gluing, [&first.shape, &second.shape])?;
            direct(tables.compose([first, second], &seam))
        }
        Question::Equivalent(first, second) => {
            let operands = tables.operands(first, second)?;
            budget.check()?;
            equivalence(&tables, operands.each_ref())
        }
        Question::Independent(pairing) => {
            let operands = tables.operands(&pairing.first, &pairing.second)?;
            independence(&tables, pairing, operands.each_ref(), budget)
        }
    }
}

fn direct<T>(built: Result<T, Failure>) -> Answer {
    match built {
        Ok(_) => Ok((Holds, Evidence::Direct)),
        Err(Failure::Defect(_)) => Ok((Fails, Evidence::Direct)),
        Err(Failure::Problem(problem)) => Err(problem.into()),
    }
}

/// Prefers the evidence against equivalence that tells a reader most.
fn equivalence(tables: &Tables, operands: [&Process; 2]) -> Answer {
    let [first, second] = operands.map(preimages);
    let mut nodes = first.keys().chain(second.keys());
    if let Some(&node) = nodes.find(|node| first.get(node) != second.get(node)) {
        return Ok((Fails, Evidence::Preimages(node)));
    }
    let profiles = operands.map(profile);
    for side in Side::BOTH {
        let [own, other] = side.leading(profiles.each_ref());
        let other = BTreeSet::from_iter(other);
        if let Some(row) = own.iter().position(|row| !other.contains(row)) {
            return Ok((Fails, Evidence::Row(side, row as u32)));
        }
    }
    let Some(mut matched) = match_boundary(tables, operands)? else {
        return Ok((Fails, Evidence::Exhausted));
    };
    let [first, second] = operands;
    let places = complete(&mut matched, first.place_nodes(), second.place_nodes());
    let events = complete(&mut BTreeMap::new(), first.event_nodes(), second.event_nodes());
    Ok((Holds, Evidence::Bijection(Bijection { events, places })))
}

/// Extends a partial bijection: the other nodes over each node of the net pair off in order.
fn complete(matched: &mut BTreeMap<usize, usize>, from: Vec<&Node>, to: Vec<&Node>) -> Vec<u32> {
    let taken: BTreeSet<_> = matched.values().copied().collect();
    let mut free = BTreeMap::<usize, Vec<usize>>::new();
    for (index, node) in to.iter().enumerate().rev().filter(|(index, _)| !taken.contains(index)) {
        free.entry(node.over).or_default().push(index);
    }
    let image = |(index, node): (usize, &&Node)| {
        matched.remove(&index).or_else(|| free.get_mut(&node.over)?.pop()).map(|image| image as u32)
    };
    from.iter().enumerate().filter_map(image).collect()
}

fn independence(
    tables: &Tables,
    pairing: &Pairing,
    operands: [&Process; 2],
    budget: &Budget,
) -> Answer {
    let orders = match Order::both(pairing, operands) {
        Ok(orders) => orders,
        violated => return direct(violated),
    };
    let mut partners = [Vec::new(), Vec::new()];
    for ((side, order), partners) in Side::BOTH.into_iter().zip(&orders).zip(&mut partners) {
        let index = Partners::new(order);
        for pair in tables.joinable(order.operands, &order.seam)? {
            budget.tick()?;
            match index.find(pair) {
                Some(partner) => partners.push(partner),
                None => return Ok((Fails, Evidence::Unpaired(side, pair))),
            }
        }
    }
    Ok((Holds, Evidence::Partners(partners, exchange(&orders))))
}

/// The entries of a row, and its inputs and outputs outside the interface.
type Start<'a> = (&'a [ValueId], &'a [Vec<ValueId>; 2]);

/// Finds, for a pair of one order, the first pair of the other that starts and ends alike.
struct Partners<'a> {
    order: &'a Order<'a>,
    /// The rows of the second process, by all but their exits.
    early: BTreeMap<Start<'a>, Vec<u32>>,
    /// The rows of the first.
    late: BTreeMap<&'a View, u32>,
}

impl<'a> Partners<'a> {
    fn new(order: &'a Order<'a>) -> Self {
        let (mut early, mut late) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        let mut seen = BTreeSet::new();
        for (view, row) in order.views[1].iter().zip(0..).filter(|(view, _)| seen.insert(*view)) {
            early.entry((&view.entry[..], &view.others)).or_default().push(row);
        }
        for (view, row) in order.views[0].iter().zip(0..) {
            late.entry(view).or_insert(row);
        }
        Self { order, early, late }
    }

    fn find(&self, pair: Pair) -> Option<Pair> {
        let [first, second] = self.order.joined(pair)?;
        self.early.get(&(&first.entry[..], &second.others))?.iter().find_map(|&early| {
            let entry = self.order.views[1][early as usize].exit.clone();
            let wanted = View { entry, exit: second.exit.clone(), others: first.others.clone() };
            Some((early, *self.late.get(&wanted)?))
        })
    }
}

/// The bijection of Theorem 4, from the first order to the second. Places of the interface keep
/// their position (start, middle, end), and every other node stays what it is.
fn exchange([forward, backward]: &[Order; 2]) -> Bijection {
    let [first, second] = forward.operands.map(|process| &process.shape);
    let second_before = forward.seam.embedding([first, second]);
    let first_after = backward.seam.embedding([second, first]);
    let mut places = first_after.clone();
    places.resize(first.places.len() + second.places.len() - forward.seam.inputs.len(), 0);
    for (place, &at) in second_before.iter().enumerate() {
        places[at] = place;
    }
    let first_ends = backward.seam.inputs.iter().zip(&forward.seam.outputs);
    let second_ends = forward.seam.inputs.iter().zip(&backward.seam.outputs);
    for ((&first_in, &first_out), (&second_in, &second_out)) in first_ends.zip(second_ends) {
        places[first_in] = second_in;
        places[first_out] = second_out;
        places[second_before[second_out]] = first_after[first_out];
    }
    let (early, late) = (first.events.len() as u32, second.events.len() as u32);
    Bijection {
        events: (late..late + early).chain(0..late).collect(),
        places: places.into_iter().map(|place| place as u32).collect(),
    }
}
