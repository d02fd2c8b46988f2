//! Finding the name that a word may be a slip for, without trying every name.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Included, Unbounded};

/// Names under their lower case.
#[derive(Debug, Default)]
pub struct Names(BTreeMap<String, String>);

impl Names {
    pub fn new<'a>(names: impl Iterator<Item = &'a String>) -> Self {
        let long = names.filter(|name| name.chars().count() > 2);
        Self(long.map(|name| (name.to_lowercase(), name.clone())).collect())
    }

    /// A name that is one slip away, or two if it has more than four characters. A slip adds, drops
    /// or changes a character, or swaps two neighbours. Case does not count.
    pub fn near(&self, word: &str) -> Option<&String> {
        let word: Vec<char> = word.to_lowercase().chars().collect();
        self.search(String::new(), &word, 0)
    }

    /// Among the names that start so, where that start has taken some slips. The depth is at most
    /// the length of a name.
    fn search(&self, start: String, rest: &[char], slips: usize) -> Option<&String> {
        if slips == 2 {
            let name = self.0.get(&(start + &String::from_iter(rest)));
            return name.filter(|name| name.chars().count() > 4);
        } else if let (Some(name), []) = (self.0.get(&start), rest) {
            return Some(name);
        }
        let mut next = self.after(&start, None);
        while let Some(c) = next {
            let with = |rest, slip| self.search(format!("{start}{c}"), rest, slips + slip);
            let found = match rest {
                [first, tail @ ..] => with(tail, usize::from(*first != c)),
                [] => None,
            };
            if let Some(name) = found.or_else(|| with(rest, 1)) {
                return Some(name);
            }
            next = self.after(&start, Some(c));
        }
        let swapped = match rest {
            [a, b, tail @ ..] => self.search(format!("{start}{b}{a}"), tail, slips + 1),
            _ => None,
        };
        swapped.or_else(|| self.search(start, rest.get(1..)?, slips + 1))
    }

    /// The least character above `last` with which some name goes on after `start`.
    fn after(&self, start: &str, last: Option<char>) -> Option<char> {
        let from = match last {
            Some(last) => Included(format!("{start}{last}{}", char::MAX)),
            None => Excluded(start.to_owned()),
        };
        self.0.range((from, Unbounded)).next()?.0.strip_prefix(start)?.chars().next()
    }
}
