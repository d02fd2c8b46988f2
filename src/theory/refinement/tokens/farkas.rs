//! Refutes a system of linear equations over the non-negative rationals.
//!
//! This is the first phase of the simplex method in whole numbers. Solvers in floating point give
//! neither exact multipliers nor work that can be counted.

use crate::search::meter::{Halt, Meter};

/// Each row is an equation: its coefficients, then its right-hand side. Returns multipliers that
/// add the rows up to one with no negative coefficient and a negative right-hand side. `None` if
/// the system has a solution, or the numbers outgrow 64 bits.
pub fn refute(mut rows: Vec<Vec<i64>>, meter: &mut Meter) -> Result<Option<Vec<i64>>, Halt> {
    let Some(side) = rows.first().map(|row| row.len() - 1) else { return Ok(None) };
    // After the right-hand side come a helper variable for each row, and the costs' denominator.
    let (height, width) = (rows.len(), side + rows.len() + 2);
    let signs: Vec<i64> = rows.iter().map(|row| if row[side] < 0 { -1 } else { 1 }).collect();
    let mut costs = vec![0; width];
    costs[width - 1] = 1;
    for (number, row) in rows.iter_mut().enumerate() {
        row.iter_mut().for_each(|value| *value *= signs[number]);
        costs.iter_mut().zip(&*row).for_each(|(cost, value)| *cost -= value);
        row.resize(width, 0);
        row[side + 1 + number] = 1;
    }
    let mut basis: Vec<usize> = (side + 1..).take(height).collect();
    for round in 0.. {
        if costs[side] == 0 {
            return Ok(None);
        }
        // The steepest column is quicker, and the first one cannot cycle.
        let steepness = |column: usize| if round < 4 * height { costs[column] } else { 0 };
        let falling = (0..side).filter(|&column| costs[column] < 0);
        let Some(column) = falling.min_by_key(|&column| steepness(column)) else { break };
        let cross = |a: usize, b: usize| i128::from(rows[a][side]) * i128::from(rows[b][column]);
        let tightest = (0..height)
            .filter(|&row| rows[row][column] > 0)
            .min_by(|&a, &b| cross(a, b).cmp(&cross(b, a)).then(basis[a].cmp(&basis[b])));
        let Some(tightest) = tightest else { return Ok(None) };
        let pivot = std::mem::take(&mut rows[tightest]);
        for row in rows.iter_mut().chain([&mut costs]) {
            if row.get(column).is_some_and(|&value| value != 0) {
                meter.spend(width / 2)?;
                if eliminate(row, &pivot, column).is_none() {
                    return Ok(None);
                }
            }
        }
        (rows[tightest], basis[tightest]) = (pivot, column);
    }
    let multiplier = |row: usize| signs[row] * (costs[side + 1 + row] - costs[width - 1]);
    Ok(Some((0..height).map(multiplier).collect()))
}

/// Clears the row's column by adding a multiple of the pivot row to a positive one of its own.
fn eliminate(row: &mut [i64], pivot: &[i64], column: usize) -> Option<()> {
    let (own, other) = (pivot[column], row[column]);
    let largest = |row: &[i64]| row.iter().fold(0, |bits, value| bits | value.unsigned_abs());
    let bound = |row: &[i64], factor: i64| u128::from(largest(row)) * factor.unsigned_abs() as u128;
    if bound(row, own) + bound(pivot, other) >= 1 << 61 {
        return None;
    }
    row.iter_mut().zip(pivot).for_each(|(value, term)| *value = *value * own - term * other);
    if own > 1 {
        let divisor = row.iter().fold(0, |divisor, &value| gcd(divisor, value.abs()));
        row.iter_mut().filter(|_| divisor > 1).for_each(|value| *value /= divisor);
    }
    Some(())
}

fn gcd(a: i64, b: i64) -> i64 {
    if a == 1 || b == 0 { a } else { gcd(b, a % b) }
}
