//! Clauses, and the sets of clauses that tokens carry.

use std::cell::Cell;

use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::search::sets;
use crate::theory::refinement::net::Transition;

/// A token and its dues: the number of its set of clauses, which is never empty here.
pub type Debt = (u32, u32);

/// The dues of a token that owes nothing.
pub const FREE: u32 = 0;

pub struct Ledger {
    pub clauses: Pool<u32>,
    /// Sets of clauses in which none includes another.
    pub dues: Pool<u32>,
    /// A short cut: a clause does not follow a token into another thread, as a lock's would. It then
    /// demands more, but no longer tells in which order the threads took the lock.
    pub forgets: bool,
    pub has_forgotten: bool,
    /// Whether the work on clauses is charged. Between safe nets it is in proportion to the rest.
    pub charges: bool,
    effort: Cell<usize>,
    /// What each dues became in the firing with this stamp.
    moved: Vec<(u64, u32)>,
    stamp: u64,
    places: Vec<u32>,
    members: Vec<u32>,
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            clauses: Pool::default(),
            dues: Pool::with_empty(),
            forgets: false,
            has_forgotten: false,
            charges: false,
            effort: Cell::new(0),
            moved: Vec::new(),
            stamp: 0,
            places: Vec::new(),
            members: Vec::new(),
        }
    }

    /// Spends the work on clauses since the last call.
    #[inline]
    pub fn charge(&self, meter: &mut Meter) -> Result<(), Halt> {
        if self.charges { meter.spend(self.effort.take()) } else { Ok(()) }
    }

    #[inline]
    pub fn exert(&self, units: usize) {
        self.effort.set(self.effort.get().wrapping_add(units));
    }

    /// The dues of one clause.
    pub fn single(&mut self, places: &[u32]) -> u32 {
        let clause = self.clauses.intern(places);
        self.dues.intern(&[clause])
    }

    /// Whether `t` comes after every action that the inputs of `u` depend on.
    pub fn is_paid(&self, debts: &[Debt], u: &Transition, t: &Transition) -> bool {
        debts.is_empty()
            || u.inputs.iter().all(|&place| {
                let mut clauses = self.dues[dues_of(debts, place)].iter();
                clauses.all(|&clause| sets::meets(&self.clauses[clause], &t.inputs))
            })
    }

    /// The outputs of a silent transition owe all that its inputs did.
    pub fn carry(&mut self, debts: &mut Vec<Debt>, t: &Transition) {
        let dues = if let [place] = t.inputs[..] {
            dues_of(debts, place)
        } else {
            self.members.clear();
            for &place in &t.inputs {
                self.members.extend_from_slice(&self.dues[dues_of(debts, place)]);
            }
            self.intern_members()
        };
        if dues != FREE || t.counted.is_some() {
            reassign(debts, t, dues);
        }
    }

    /// Clauses follow a step of the net they speak of. One of `tokens` tokens is then void.
    pub fn advance(&mut self, debts: &mut Vec<Debt>, t: &Transition, tokens: usize) {
        if debts.is_empty() {
            return;
        }
        self.stamp += 1;
        self.moved.resize(self.dues.len(), (0, FREE));
        debts.retain_mut(|(_, dues)| {
            let known = *dues as usize;
            if self.moved[known].0 != self.stamp {
                self.moved[known] = (self.stamp, self.advanced(*dues, t, tokens));
            }
            *dues = self.moved[known].1;
            *dues != FREE
        });
    }

    #[inline]
    fn advanced(&mut self, dues: u32, t: &Transition, tokens: usize) -> u32 {
        let changes = |&clause: &u32| {
            let places = &self.clauses[clause];
            places.len() == tokens || t.counted.is_some() || sets::meets(places, &t.inputs)
        };
        if self.dues[dues].iter().any(changes) { self.rewritten(dues, t, tokens) } else { dues }
    }

    fn rewritten(&mut self, dues: u32, t: &Transition, tokens: usize) -> u32 {
        self.members.clear();
        for &(mut clause) in &self.dues[dues] {
            let met = sets::meets(&self.clauses[clause], &t.inputs);
            self.exert(16 + 2 * self.clauses[clause].len());
            if met || t.counted.is_some() {
                self.clauses[clause].clone_into(&mut self.places);
                let places = &mut self.places;
                let strays =
                    || !sets::subset(&t.inputs, places) && !sets::subset(places, &t.inputs);
                let forgets = met && self.forgets && strays();
                self.has_forgotten |= forgets;
                let outputs = if met && !forgets { &t.outputs[..] } else { &[] };
                if let Some(counted) = &t.counted {
                    sets::replace(places, &t.inputs, &[]);
                    places.iter_mut().for_each(|x| *x = counted.slots.rename(*x, &t.inputs));
                    sets::replace(places, &[], outputs);
                } else {
                    sets::replace(places, &t.inputs, outputs);
                }
                if self.places.len() == tokens {
                    continue;
                }
                clause = self.clauses.intern(&self.places);
            }
            // A clause of the whole marking is met by whatever comes next.
            if self.clauses[clause].len() < tokens {
                self.members.push(clause);
            }
        }
        self.intern_members()
    }

    /// Interns `members` without the clauses that include another.
    fn intern_members(&mut self) -> u32 {
        let Self { clauses, members, .. } = self;
        members.sort_unstable_by_key(|&clause| (clauses[clause].len(), clause));
        members.dedup();
        let mut kept = 0;
        for position in 0..members.len() {
            let places = &clauses[members[position]];
            let mut smaller =
                members[..kept].iter().map(|&c| &clauses[c]).take_while(|c| c.len() < places.len());
            if !smaller.any(|other| sets::subset(other, places)) {
                members[kept] = members[position];
                kept += 1;
            }
        }
        self.dues.intern(&self.members[..kept])
    }

    /// Whether each weak clause includes a strong one on the same token.
    pub fn implied(&self, weak: &[Debt], strong: &[Debt]) -> bool {
        self.exert(4 + weak.len() / 2);
        let mut strong = strong.iter();
        weak.len() <= strong.len()
            && weak.iter().all(|&(place, dues)| match strong.find(|debt| debt.0 >= place) {
                Some(&(other, rivals)) if other == place => {
                    dues == rivals || self.weaker(dues, rivals)
                }
                _ => false,
            })
    }

    fn weaker(&self, weak: u32, strong: u32) -> bool {
        let rivals = &self.dues[strong];
        self.exert(4 * rivals.len());
        self.dues[weak].iter().all(|clause| {
            rivals.contains(clause)
                || rivals
                    .iter()
                    .any(|&rival| sets::subset(&self.clauses[rival], &self.clauses[*clause]))
        })
    }
}

pub fn dues_of(debts: &[Debt], place: u32) -> u32 {
    debts.binary_search_by_key(&place, |debt| debt.0).map_or(FREE, |position| debts[position].1)
}

/// The transition's inputs go, and its outputs get these dues.
pub fn reassign(debts: &mut Vec<Debt>, t: &Transition, dues: u32) {
    if let [place] = t.inputs[..] {
        if let Ok(position) = debts.binary_search_by_key(&place, |debt| debt.0) {
            debts.remove(position);
        }
    } else {
        debts.retain(|debt| !sets::has(&t.inputs, debt.0));
    }
    if let Some(counted) = &t.counted {
        debts.iter_mut().for_each(|debt| debt.0 = counted.slots.rename(debt.0, &t.inputs));
    }
    match t.outputs[..] {
        _ if dues == FREE => {}
        [place] => debts.insert(debts.partition_point(|debt| debt.0 < place), (place, dues)),
        _ => {
            debts.extend(t.outputs.iter().map(|&place| (place, dues)));
            debts.sort();
        }
    }
}
