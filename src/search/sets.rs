//! Sets of numbers: sorted slices, and marks that clear in constant time.

pub fn has(set: &[u32], member: u32) -> bool {
    set.binary_search(&member).is_ok()
}

#[inline]
pub fn meets(a: &[u32], b: &[u32]) -> bool {
    match (a, b) {
        ([a], [b]) => a == b,
        _ if a.len() < b.len() => a.iter().any(|&member| has(b, member)),
        _ => b.iter().any(|&member| has(a, member)),
    }
}

pub fn subset(small: &[u32], large: &[u32]) -> bool {
    small.len() <= large.len() && small.iter().all(|&member| has(large, member))
}

/// Takes `removed` out of the set and then puts `added`, which must be new, in.
pub fn replace(set: &mut Vec<u32>, removed: &[u32], added: &[u32]) {
    if removed.len() + added.len() > 8 {
        set.retain(|&member| !has(removed, member));
        set.extend_from_slice(added);
        set.sort();
        return;
    }
    for member in removed {
        if let Ok(position) = set.binary_search(member) {
            set.remove(position);
        }
    }
    for &member in added {
        set.insert(set.partition_point(|&other| other < member), member);
    }
}

/// The members of exactly one of the two sets.
pub fn difference(mut a: &[u32], mut b: &[u32]) -> Vec<u32> {
    let mut different = Vec::new();
    loop {
        let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        (a, b) = (&a[common..], &b[common..]);
        let (Some(x), Some(y)) = (a.first(), b.first()) else {
            return [&different[..], a, b].concat();
        };
        different.push(*x.min(y));
        if x < y { a = &a[1..] } else { b = &b[1..] }
    }
}

pub struct Marks {
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    pub fn new(size: usize) -> Self {
        Self { stamps: vec![0; size], current: 1 }
    }

    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            *self = Self::new(self.stamps.len());
        }
        self.current += 1;
    }

    pub fn reset_to(&mut self, members: &[u32]) {
        self.clear();
        members.iter().for_each(|&member| self.stamps[member as usize] = self.current);
    }

    /// Returns whether the member is new.
    pub fn insert(&mut self, member: u32) -> bool {
        std::mem::replace(&mut self.stamps[member as usize], self.current) != self.current
    }

    pub fn has(&self, member: u32) -> bool {
        self.stamps[member as usize] == self.current
    }
}
