//! Puts the rows of a CSV log in order, and says where that order rests on a choice.

use super::Fault;
use super::columns::Columns;
use super::timeline::{Instants, Timeline};
use crate::{CaveatKind, Warning};

/// An event that counts.
pub(super) struct Row {
    pub case: u32,
    pub activity: u32,
    /// The value of the sorting column.
    pub position: i64,
}

/// The numbers of the rows by case, time, position and place in the file.
fn sorted(rows: &[Row], instants: &[&Instants]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..rows.len() as u32).collect();
    let time = |row: usize, n: usize| instants.get(n).and_then(|times| times.get(row)).copied();
    order.sort_by_key(|&row| {
        let Row { case, position, .. } = rows[row as usize];
        (case, time(row as usize, 0), time(row as usize, 1), position)
    });
    order
}

/// The order of the rows. `rivals` are the columns of times that are not used.
pub(super) fn of(
    rows: &[Row],
    timeline: Option<Timeline>,
    rivals: Vec<Timeline>,
    columns: &Columns,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<u32>, Fault> {
    let (instants, thousands) = timeline.map(Timeline::finish).transpose()?.unwrap_or_default();
    let order = sorted(rows, &[&instants]);
    let activity = |&row: &u32| rows[row as usize].activity;
    let differs = |other: Vec<u32>| !other.iter().map(activity).eq(order.iter().map(activity));
    if thousands.is_some_and(|other| differs(sorted(rows, &[&other]))) {
        let cause =
            "a mark in the times may set off decimals or thousands, and the order depends on it";
        let advice = "choose with --time-format decimal or --time-format thousands";
        return Err(Fault(None, format!("{cause}; {advice}").into()));
    }
    let mut unused = rivals.into_iter().filter_map(|rival| {
        let name = columns.names(&rival.columns);
        let (other, _) = rival.finish().ok()?;
        // It may put other events first, or settle a tie.
        differs(sorted(rows, &[&other, &instants])).then_some(name)
    });
    let advice = "choose with --timestamp";
    if columns.time.is_empty() && columns.sorting.is_none() {
        let found = "found no column of times, so events are in the order of the file";
        let such = unused.next().map(|name| format!(", such as {name}")).unwrap_or_default();
        let text = format!("{found}; name one with --timestamp{such}");
        warnings.push(CaveatKind::TimeColumn.warning(text));
        return Ok(order);
    }
    warnings.extend(unused.map(|name| {
        let text = format!("the column {name} is not used, and gives another order; {advice}");
        CaveatKind::TimeColumn.warning(text)
    }));
    // The file settles a tie. That is a guess if it has the events of a case out of order.
    let key = |row: u32| (instants.get(row as usize), rows[row as usize].position);
    let is_guessed = |case: &&[u32]| {
        let is_tie =
            |pair: &[u32]| key(pair[0]) == key(pair[1]) && activity(&pair[0]) != activity(&pair[1]);
        !case.is_sorted() && case.windows(2).any(is_tie)
    };
    let cases = order.chunk_by(|&a, &b| rows[a as usize].case == rows[b as usize].case);
    if let guessed @ 1.. = cases.filter(is_guessed).count() {
        let cases = pomcert_kernel::text::count(guessed, "case");
        warnings.push(CaveatKind::GuessedOrder.warning(format!(
            "in {cases}, events of equal time are in the order of the file, which is not that of \
             time; --sorting names a column that settles such ties"
        )));
    }
    Ok(order)
}
