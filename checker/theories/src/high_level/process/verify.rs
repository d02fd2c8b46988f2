//! The rules for process certificates (`spec/high-level.md`).

use super::equivalence::check_bijection;
use super::independence::are_partners;
use super::{
    Bijection, Evidence, Failure, Order, Pair, Pairing, Process, Question, Seam, Statement, Tables,
    match_boundary, preimages, profile,
};
use crate::high_level::unfit;
use pomcert_kernel::rejection::at;
use pomcert_kernel::{Rejection, Verdict};

pub fn verify(
    statement: &Statement,
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let net = statement.net().map_err(unfit)?;
    let mut tables = Tables::new(&net, statement.all_rows);
    match (&statement.question, evidence) {
        (Question::Valid(name), Evidence::Direct) => direct(tables.process(name), verdict),
        (Question::Composable(gluing), Evidence::Direct) => {
            let [first, second] = &tables.operands(&gluing.first, &gluing.second).map_err(unfit)?;
            let seam = Seam::named(gluing, [&first.shape, &second.shape]).map_err(unfit)?;
            direct(tables.compose([first, second], &seam), verdict)
        }
        (Question::Equivalent(first, second), _) => {
            let operands = tables.operands(first, second).map_err(unfit)?;
            equivalence(&tables, operands.each_ref(), verdict, evidence)
        }
        (Question::Independent(pairing), _) => {
            let operands = tables.operands(&pairing.first, &pairing.second).map_err(unfit)?;
            independence(&tables, pairing, operands.each_ref(), verdict, evidence)
        }
        _ => Err(misfit()),
    }
}

fn misfit() -> Rejection {
    Rejection::new("process-evidence", "this evidence does not fit the question and the verdict")
}

fn sound<T>(built: Result<T, Failure>) -> Result<T, Rejection> {
    built.map_err(|failure| match failure {
        Failure::Defect(defect) => Rejection::new("process-conditions", defect),
        Failure::Problem(problem) => unfit(problem),
    })
}

/// `holds` needs every condition met, and `fails` one violated.
fn direct<T>(built: Result<T, Failure>, verdict: Verdict) -> Result<(), Rejection> {
    match (built, verdict) {
        (Err(Failure::Defect(_)), Verdict::Fails) => Ok(()),
        (Ok(_), Verdict::Fails) => reject!("process-defect", "no condition is violated"),
        (built, _) => sound(built).map(drop),
    }
}

fn equivalence(
    tables: &Tables,
    operands: [&Process; 2],
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    match (verdict, evidence) {
        (Verdict::Holds, Evidence::Bijection(bijection)) => check_bijection(operands, bijection)?,
        (Verdict::Fails, Evidence::Preimages(node)) => {
            let [first, second] = operands.map(|process| preimages(process).remove(node));
            require!(first != second, "process-preimages", "both have as many nodes over this one");
        }
        (Verdict::Fails, Evidence::Row(side, row)) => {
            let [own, other] = side.leading(operands).map(profile);
            let row = at(&own, *row, "row")?;
            require!(!other.contains(row), "process-profile", "the other process has such a row");
        }
        (Verdict::Fails, Evidence::Exhausted) => {
            let found = match_boundary(tables, operands).map_err(unfit)?;
            require!(found.is_none(), "process-exhausted", "a bijection makes them equivalent");
        }
        _ => return Err(misfit()),
    }
    Ok(())
}

fn independence(
    tables: &Tables,
    pairing: &Pairing,
    operands: [&Process; 2],
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let orders = Order::both(pairing, operands);
    match (verdict, evidence) {
        (Verdict::Holds, Evidence::Partners(partners, bijection)) => {
            consistent(tables, &sound(orders)?, partners, bijection)
        }
        (Verdict::Fails, Evidence::Direct) => direct(orders, verdict),
        (Verdict::Fails, &Evidence::Unpaired(side, pair)) => {
            let [order, _] = side.leading(sound(orders)?);
            let Some(rows) = order.joined(pair) else {
                reject!("process-joinable", "the two rows do not join");
            };
            require!(!order.has_partner(rows), "process-unpaired", "the pair has a partner");
            Ok(())
        }
        _ => Err(misfit()),
    }
}

fn consistent(
    tables: &Tables,
    orders: &[Order; 2],
    partners: &[Vec<Pair>; 2],
    bijection: &Bijection,
) -> Result<(), Rejection> {
    for ((order, opposite), partners) in orders.iter().zip(orders.iter().rev()).zip(partners) {
        let pairs = tables.joinable(order.operands, &order.seam).map_err(unfit)?;
        let fits = |(&pair, &partner)| {
            order
                .joined(pair)
                .zip(opposite.joined(partner))
                .is_some_and(|(a, b)| are_partners(a, b))
        };
        require!(
            pairs.len() == partners.len() && pairs.iter().zip(partners).all(fits),
            "process-partner",
            "the list does not give a partner of each joinable pair"
        );
    }
    let [forward, backward] = orders.each_ref().map(|o| sound(tables.compose(o.operands, &o.seam)));
    check_bijection([&forward?, &backward?], bijection)
}
