//! An exact, incremental simplex for variables with bounds (Dutertre and de Moura, CAV 2006).
//!
//! Bounds are whole and a variable leaves the basis at a bound, so only basic variables have
//! fractions, each over the scale of its row. No row needs a constant: it keeps its value instead.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use crate::tuning::facts::PIVOTS_BEFORE_BLAND;

pub type Variable = u32;
/// Variables with factors that are not zero, by rising variable.
pub type Form = Vec<(Variable, i64)>;

/// A number has outgrown its type.
#[derive(Debug)]
pub struct Overflow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

/// The lower and the upper bound of a variable.
pub type Range = [Option<i64>; 2];

pub enum Check {
    Feasible,
    /// One pivot was made.
    Moved,
    /// These bounds, with these multipliers, contradict a row.
    Conflict(Vec<(Variable, Side, u64)>),
}

/// `scale * basic` changes as `entries` do, and is `value` now. The scale is positive.
#[derive(Clone, Default)]
struct Row {
    basic: Variable,
    scale: i64,
    value: i128,
    entries: Form,
}

#[derive(Clone, Copy, Default)]
enum Role {
    #[default]
    Absent,
    Basic(u32),
    Free(i64),
}

#[derive(Clone, Default)]
struct Column {
    role: Role,
    /// The rows with an entry here. Some may have lost it, and some may be listed twice.
    rows: Vec<u32>,
    height: u32,
    suspected: bool,
}

#[derive(Clone, Default)]
pub struct Tableau {
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// Basic variables that may be out of range.
    suspects: BinaryHeap<Reverse<Variable>>,
    /// Since the last answer.
    pivots: u32,
    scratch: Form,
    pub work: u64,
}

impl Tableau {
    fn column(&mut self, variable: Variable) -> &mut Column {
        if self.columns.len() <= variable as usize {
            self.columns.resize_with(variable as usize + 1, Column::default);
        }
        &mut self.columns[variable as usize]
    }

    fn role(&self, variable: Variable) -> Role {
        self.columns.get(variable as usize).map_or(Role::Absent, |column| column.role)
    }

    pub fn has(&self, variable: Variable) -> bool {
        !matches!(self.role(variable), Role::Absent)
    }

    /// Goes back to an earlier state, but for the count of work.
    pub fn restore(&mut self, earlier: &Self) {
        let entries: usize = earlier.rows.iter().map(|row| 4 + row.entries.len()).sum();
        let work = self.work + (2 * earlier.columns.len() + entries) as u64;
        *self = Self { work, ..earlier.clone() };
    }

    /// A numerator and a positive denominator. An absent variable is zero.
    #[inline]
    pub fn value(&self, variable: Variable) -> (i128, i64) {
        match self.role(variable) {
            Role::Absent => (0, 1),
            Role::Basic(row) => (self.rows[row as usize].value, self.rows[row as usize].scale),
            Role::Free(value) => (value.into(), 1),
        }
    }

    #[inline]
    pub fn compare(&self, variable: Variable, bound: i64) -> Ordering {
        let (value, scale) = self.value(variable);
        value.cmp(&(i128::from(bound) * i128::from(scale)))
    }

    /// Adds a variable that is zero and depends on no other.
    pub fn add_free(&mut self, variable: Variable) {
        self.column(variable).role = Role::Free(0);
    }

    /// Adds a variable that is `constant` plus a form over those that are present.
    pub fn define(
        &mut self,
        basic: Variable,
        constant: i64,
        form: &[(Variable, i64)],
    ) -> Result<(), Overflow> {
        let mut scale = 1;
        for &(variable, _) in form {
            let own = self.value(variable).1;
            scale = times(scale / gcd(scale, own), own)?;
        }
        let (mut value, mut terms) = (i128::from(scale) * i128::from(constant), Vec::new());
        for &(variable, factor) in form {
            let (own, denominator) = self.value(variable);
            let factor = times(factor, scale / denominator)?;
            value = combine(1, value, factor, own)?;
            match self.role(variable) {
                Role::Basic(row) => {
                    for &(other, entry) in &self.rows[row as usize].entries {
                        terms.push((other, times(factor, entry)?));
                    }
                }
                _ => terms.push((variable, factor)),
            }
        }
        self.work += 4 * (form.len() + terms.len()) as u64;
        let mut row = Row { basic, scale, value, entries: gathered(terms)? };
        row.reduce();
        let number = self.rows.len() as u32;
        for &(variable, _) in &row.entries {
            self.columns[variable as usize].enter(number);
        }
        self.rows.push(row);
        self.column(basic).role = Role::Basic(number);
        Ok(())
    }

    /// The shortest row in which a free variable occurs, and the fill-in of a pivot there.
    pub fn best_row(&mut self, variable: Variable) -> Option<(u32, u64)> {
        let entries = self.entries_of(variable);
        let size = |&(row, entry): &(u32, i64)| {
            (entry.unsigned_abs() > 1, self.rows[row as usize].entries.len(), row)
        };
        let (_, length, row) = entries.iter().map(size).min()?;
        Some((row, (length * (entries.len() - 1)) as u64))
    }

    /// Projects a free variable away, as if it could take any value.
    pub fn eliminate(&mut self, variable: Variable, row: u32) -> Result<(), Overflow> {
        let Row { value, scale, .. } = self.rows[row as usize];
        let value = i64::try_from(value / i128::from(scale)).map_err(|_| Overflow)?;
        self.pivot(row, variable, value)?;
        self.columns[variable as usize].role = Role::Absent;
        for (other, _) in std::mem::take(&mut self.rows[row as usize]).entries {
            self.columns[other as usize].height -= 1;
        }
        Ok(())
    }

    /// Takes note that the range of a present variable has shrunk.
    pub fn restrict(&mut self, variable: Variable, [lower, upper]: Range) -> Result<(), Overflow> {
        let Role::Free(old) = self.role(variable) else {
            self.suspect(variable);
            return Ok(());
        };
        let new = old.max(lower.unwrap_or(old));
        let new = new.min(upper.unwrap_or(new));
        if new != old {
            self.columns[variable as usize].role = Role::Free(new);
            for (number, entry) in self.entries_of(variable) {
                let row = &mut self.rows[number as usize];
                row.value = combine(1, row.value, entry, i128::from(new) - i128::from(old))?;
                let basic = row.basic;
                self.suspect(basic);
            }
        }
        Ok(())
    }

    fn suspect(&mut self, variable: Variable) {
        if !std::mem::replace(&mut self.columns[variable as usize].suspected, true) {
            self.suspects.push(Reverse(variable));
        }
    }

    /// One step towards values within the ranges.
    pub fn check(&mut self, ranges: &[Range]) -> Result<Check, Overflow> {
        while let Some(&Reverse(variable)) = self.suspects.peek() {
            self.work += 8;
            if let Role::Basic(row) = self.role(variable) {
                let [lower, upper] = ranges[variable as usize];
                if let Some(bound) = lower.filter(|&bound| self.compare(variable, bound).is_lt()) {
                    return self.repair(row, Side::Lower, bound, ranges);
                }
                if let Some(bound) = upper.filter(|&bound| self.compare(variable, bound).is_gt()) {
                    return self.repair(row, Side::Upper, bound, ranges);
                }
            }
            self.suspects.pop();
            self.columns[variable as usize].suspected = false;
        }
        self.pivots = 0;
        Ok(Check::Feasible)
    }

    fn repair(
        &mut self,
        number: u32,
        broken: Side,
        bound: i64,
        ranges: &[Range],
    ) -> Result<Check, Overflow> {
        let row = &self.rows[number as usize];
        self.work += 2 * row.entries.len() as u64;
        let stop = |entry: i64| match (entry > 0) == (broken == Side::Lower) {
            true => Side::Upper,
            false => Side::Lower,
        };
        let mut movable = row.entries.iter().filter(|&&(variable, entry)| {
            let limit = ranges[variable as usize][stop(entry) as usize];
            limit.is_none_or(|limit| self.compare(variable, limit).is_ne())
        });
        // The least variable each time cannot go round in circles; the shortest column is faster.
        let entering = match self.pivots < PIVOTS_BEFORE_BLAND {
            true => movable.min_by_key(|&&(variable, entry)| {
                (entry.unsigned_abs() != 1, self.columns[variable as usize].height)
            }),
            false => movable.next(),
        };
        let Some(&(entering, _)) = entering else {
            self.pivots = 0;
            let stops =
                row.entries.iter().map(|&(v, entry)| (v, stop(entry), entry.unsigned_abs()));
            let own = (row.basic, broken, row.scale.unsigned_abs());
            return Ok(Check::Conflict(stops.chain([own]).collect()));
        };
        self.pivots = self.pivots.saturating_add(1);
        self.pivot(number, entering, bound)?;
        Ok(Check::Moved)
    }

    /// The rows in which a free variable occurs, each with its entry.
    fn entries_of(&mut self, variable: Variable) -> Vec<(u32, i64)> {
        let listed = &mut self.columns[variable as usize].rows;
        self.work += 6 * listed.len() as u64;
        listed.sort_unstable();
        listed.dedup();
        let mut entries = Vec::with_capacity(listed.len());
        listed.retain(|&number| {
            let row = &self.rows[number as usize].entries;
            let found = row.binary_search_by_key(&variable, |entry| entry.0);
            found.map(|position| entries.push((number, row[position].1))).is_ok()
        });
        entries
    }

    /// Sets the row's basic variable to `target`, and makes `entering` basic in its place.
    fn pivot(&mut self, number: u32, entering: Variable, target: i64) -> Result<(), Overflow> {
        let (old, column) = (self.value(entering).0, self.entries_of(entering));
        let Row { basic: leaving, scale, value, mut entries } =
            std::mem::take(&mut self.rows[number as usize]);
        let (_, pivot) = entries.remove(entries.partition_point(|entry| entry.0 < entering));
        let sign = pivot.signum();
        entries.iter_mut().for_each(|entry| entry.1 *= -sign);
        entries.insert(entries.partition_point(|entry| entry.0 < leaving), (leaving, sign * scale));
        let missing = combine(scale, target.into(), -1, value)?;
        let value = combine(pivot.abs(), old, sign, missing)?;
        let solved = Row { basic: entering, scale: pivot.abs(), value, entries };

        self.columns[leaving as usize].role = Role::Free(target);
        self.columns[leaving as usize].enter(number);
        for (other, entry) in column.into_iter().filter(|entry| entry.0 != number) {
            self.substitute(other, entry, &solved, old)?;
        }
        let column = &mut self.columns[entering as usize];
        (column.role, column.rows, column.height) = (Role::Basic(number), Vec::new(), 0);
        self.rows[number as usize] = solved;
        self.suspect(entering);
        Ok(())
    }

    /// Replaces a row's `entry` for the variable that `solved` defines, whose value was `old`.
    fn substitute(
        &mut self,
        number: u32,
        entry: i64,
        solved: &Row,
        old: i128,
    ) -> Result<(), Overflow> {
        let Self { rows, columns, scratch, .. } = self;
        let row = &mut rows[number as usize];
        let common = gcd(entry, solved.scale);
        let (own, factor) = (solved.scale / common, entry / common);
        self.work += 8 + (row.entries.len() + 2 * solved.entries.len()) as u64;
        row.value = combine(own, combine(1, row.value, -entry, old)?, factor, solved.value)?;
        row.scale = times(row.scale, own)?;
        row.entries.remove(row.entries.partition_point(|entry| entry.0 < solved.basic));
        if own != 1 {
            row.entries.iter_mut().try_for_each(|e| times(e.1, own).map(|new| e.1 = new))?;
        }
        scratch.clear();
        let mut rest = &row.entries[..];
        for &(variable, added) in &solved.entries {
            let before = rest.iter().take_while(|entry| entry.0 < variable).count();
            scratch.extend_from_slice(&rest[..before]);
            rest = &rest[before..];
            let mut sum = times(added, factor)?;
            if let Some(&(_, present)) = rest.first().filter(|first| first.0 == variable) {
                (sum, rest) = (plus(sum, present)?, &rest[1..]);
            } else {
                columns[variable as usize].enter(number);
            }
            match sum {
                0 => columns[variable as usize].height -= 1,
                _ => scratch.push((variable, sum)),
            }
        }
        scratch.extend_from_slice(rest);
        row.entries.clear();
        row.entries.extend_from_slice(scratch);
        row.reduce();
        let basic = row.basic;
        self.suspect(basic);
        Ok(())
    }
}

impl Column {
    fn enter(&mut self, row: u32) {
        self.height += 1;
        self.rows.push(row);
        if self.rows.len() == self.rows.capacity() && self.rows.len() > 4 * self.height as usize {
            self.rows.sort_unstable();
            self.rows.dedup();
        }
    }
}

impl Row {
    /// Every row has a solution in whole numbers, so what divides its factors divides its value.
    fn reduce(&mut self) {
        let mut common = self.scale;
        for &(_, entry) in &self.entries {
            if common == 1 {
                return;
            }
            common = gcd(common, entry);
        }
        self.scale /= common;
        self.value /= i128::from(common);
        self.entries.iter_mut().for_each(|entry| entry.1 /= common);
    }
}

/// Sorts the terms, adds up those of one variable, and drops zeros.
pub fn gathered(mut terms: Form) -> Result<Form, Overflow> {
    terms.sort_unstable_by_key(|term| term.0);
    let mut form = Form::new();
    for run in terms.chunk_by(|a, b| a.0 == b.0) {
        let sum = run.iter().try_fold(0, |sum, term| plus(sum, term.1))?;
        form.extend((sum != 0).then_some((run[0].0, sum)));
    }
    Ok(form)
}

/// Results are kept above `i64::MIN`, so each has an opposite.
#[inline]
pub fn times(a: i64, b: i64) -> Result<i64, Overflow> {
    a.checked_mul(b).filter(|&product| product != i64::MIN).ok_or(Overflow)
}

#[inline]
pub fn plus(a: i64, b: i64) -> Result<i64, Overflow> {
    a.checked_add(b).filter(|&sum| sum != i64::MIN).ok_or(Overflow)
}

/// `a * x + b * y`.
fn combine(a: i64, x: i128, b: i64, y: i128) -> Result<i128, Overflow> {
    let product = |factor: i64, value: i128| match i64::try_from(value) {
        Ok(small) => Some(i128::from(factor) * i128::from(small)),
        Err(_) => value.checked_mul(factor.into()),
    };
    product(a, x).zip(product(b, y)).and_then(|(x, y)| x.checked_add(y)).ok_or(Overflow)
}

pub fn gcd(a: i64, b: i64) -> i64 {
    let (mut a, mut b) = (a.abs(), b.abs());
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}
