//! Arrays of integers, with a value at every integer.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// Each array has one form. One that is the same everywhere also stands for that integer.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Array {
    default: i64,
    /// The values that differ from the default, if any do.
    cells: Option<Arc<BTreeMap<i64, i64>>>,
}

impl From<i64> for Array {
    fn from(default: i64) -> Self {
        Self { default, cells: None }
    }
}

impl Array {
    /// The value at all indices but those of [`Self::cells`].
    pub fn elsewhere(&self) -> i64 {
        self.default
    }

    pub fn cells(&self) -> impl Iterator<Item = (i64, i64)> {
        self.cells.iter().flat_map(|cells| cells.iter()).map(|(&index, &value)| (index, value))
    }

    /// The number of its cells.
    pub fn weight(&self) -> usize {
        self.cells.as_ref().map_or(0, |cells| cells.len())
    }

    pub fn get(&self, index: i64) -> i64 {
        *self.cells.as_ref().and_then(|cells| cells.get(&index)).unwrap_or(&self.default)
    }

    pub fn set(&mut self, index: i64, value: i64) {
        let cells = Arc::make_mut(self.cells.get_or_insert_default());
        if value == self.default {
            cells.remove(&index);
        } else {
            cells.insert(index, value);
        }
        self.cells.take_if(|cells| cells.is_empty());
    }
}

/// `{0: 4, 1: 7, else 0}`.
impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        self.cells().try_for_each(|(index, value)| write!(f, "{index}: {value}, "))?;
        write!(f, "{} {}}}", if self.cells.is_some() { "else" } else { "all" }, self.default)
    }
}
