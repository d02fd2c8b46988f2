//! Configurations: a marking of the right net, and the order that its tokens still demand.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Semantics;
use super::step::Step;
use crate::meter::Meter;
use crate::sets::{self, Set};
use crate::{Rejection, Rule};

/// A token and one of its clauses, by its number in the [`Game`].
pub type Debt = (u32, u32);

#[derive(Clone, Default)]
pub struct Configuration {
    pub marking: Set,
    /// On the right net's tokens, with clauses over left tokens. Sorted.
    pub debts: Vec<Debt>,
    /// On the left net's tokens, with clauses over right tokens. Sorted; for `pomsets` only.
    pub mirror: Vec<Debt>,
}

impl Configuration {
    pub fn size(&self) -> usize {
        16 + self.marking.len() + self.debts.len() + self.mirror.len()
    }
}

/// The steps between configurations. Each distinct clause is kept once, under a number.
pub struct Game {
    pub semantics: Semantics,
    clauses: Vec<Rc<[u32]>>,
    numbers: HashMap<Rc<[u32]>, u32>,
    pub room: Meter,
    pub work: Meter,
}

impl Game {
    pub fn new(semantics: Semantics) -> Self {
        let (room, work) = (sets::room(), sets::work());
        Self { semantics, clauses: Vec::new(), numbers: HashMap::new(), room, work }
    }

    pub fn number(&mut self, clause: &[u32]) -> Result<u32, Rejection> {
        self.work.spend(clause.len())?;
        if let Some(&number) = self.numbers.get(clause) {
            return Ok(number);
        }
        self.room.spend(16 + clause.len())?;
        let (number, clause) = (self.clauses.len() as u32, Rc::<[u32]>::from(clause));
        self.clauses.push(clause.clone());
        self.numbers.insert(clause, number);
        Ok(number)
    }

    fn clause(&self, number: u32) -> &[u32] {
        &self.clauses[number as usize]
    }

    /// The left net makes the step `t` silently.
    pub fn left_silent(&mut self, x: &mut Configuration, t: &Step) -> Done {
        let carried = take(&mut x.mirror, t);
        self.give(&mut x.mirror, &t.outputs, &carried)?;
        self.advance(&mut x.debts, t)
    }

    /// The right net makes the step `u` silently.
    pub fn right_silent(&mut self, x: &mut Configuration, u: Step) -> Done {
        let carried = take(&mut x.debts, &u);
        self.give(&mut x.debts, &u.outputs, &carried)?;
        self.advance(&mut x.mirror, &u)?;
        x.marking = u.next;
        Ok(())
    }

    /// Whether `t` comes after every action that the inputs of `u` depend on.
    pub fn is_paid(&self, debts: &[Debt], u: &Step, t: &Step) -> bool {
        let mut owed = u.inputs.iter().flat_map(|&token| on(debts, token));
        owed.all(|&(_, clause)| sets::meets(self.clause(clause), &t.inputs))
    }

    pub fn allows(&self, x: &Configuration, t: &Step, u: &Step) -> bool {
        self.is_paid(&x.debts, u, t) && self.is_paid(&x.mirror, t, u)
    }

    /// Both nets do one action: the left by `t`, the right by `u`.
    pub fn joint(&mut self, x: &mut Configuration, t: &Step, u: Step) -> Done {
        if self.semantics != Semantics::Traces {
            self.renew(&mut x.debts, &u, t)?;
        }
        if self.semantics == Semantics::Pomsets {
            self.renew(&mut x.mirror, t, &u)?;
        }
        x.marking = u.next;
        Ok(())
    }

    /// The outputs of `own` owe the action just matched, and nothing else.
    fn renew(&mut self, debts: &mut Vec<Debt>, own: &Step, other: &Step) -> Done {
        take(debts, own);
        self.advance(debts, other)?;
        if !other.voids(&other.outputs) {
            let clause = self.number(&other.outputs)?;
            self.give(debts, &own.outputs, &[clause])?;
        }
        Ok(())
    }

    /// Clauses follow a step of the net they speak of.
    fn advance(&mut self, debts: &mut Vec<Debt>, t: &Step) -> Done {
        let mut moved: BTreeMap<u32, u32> = BTreeMap::new();
        for (_, clause) in debts.iter_mut() {
            let met = sets::meets(self.clause(*clause), &t.inputs);
            if met || t.renames() {
                if !moved.contains_key(clause) {
                    let mut tokens = sets::replace(self.clause(*clause), &t.inputs, &[]);
                    if t.renames() {
                        tokens.iter_mut().for_each(|token| *token = t.rename(*token));
                    }
                    let tokens = sets::replace(&tokens, &[], if met { &t.outputs } else { &[] });
                    moved.insert(*clause, self.number(&tokens)?);
                }
                *clause = moved[clause];
            }
        }
        debts.retain(|&(_, clause)| !t.voids(self.clause(clause)));
        debts.sort();
        debts.dedup();
        self.work.spend(debts.len())
    }

    fn give(&mut self, debts: &mut Vec<Debt>, places: &[u32], clauses: &[u32]) -> Done {
        const MAX_DEBTS: usize = 1 << 25;
        let size = places.len().saturating_mul(clauses.len()).saturating_add(debts.len());
        require!(size <= MAX_DEBTS, Rule::LIMIT, "a configuration would have more than 2^25 debts");
        debts.extend(places.iter().flat_map(|&place| clauses.iter().map(move |&c| (place, c))));
        debts.sort();
        self.work.spend(size)
    }

    /// Whether `x` can do whatever `y` can.
    pub fn covers(&mut self, x: &Configuration, y: &Configuration) -> Result<bool, Rejection> {
        self.work.spend(x.size())?;
        Ok(x.marking == y.marking
            && self.implied(&x.debts, &y.debts)?
            && self.implied(&x.mirror, &y.mirror)?)
    }

    /// Each weak clause includes a strong one on the same token.
    fn implied(&mut self, weak: &[Debt], strong: &[Debt]) -> Result<bool, Rejection> {
        if weak == strong {
            return Ok(true);
        }
        for debt @ &(place, clause) in weak {
            if strong.binary_search(debt).is_err() {
                let (rivals, clause) = (on(strong, place), self.clauses[clause as usize].clone());
                self.work.spend(rivals.len() * clause.len())?;
                if !rivals.iter().any(|&(_, rival)| sets::subset(self.clause(rival), &clause)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// A step fails only at a limit.
type Done = Result<(), Rejection>;

fn on(debts: &[Debt], place: u32) -> &[Debt] {
    let rest = &debts[debts.partition_point(|debt| debt.0 < place)..];
    &rest[..rest.partition_point(|debt| debt.0 == place)]
}

/// Removes the debts of the step's inputs and returns their clauses.
fn take(debts: &mut Vec<Debt>, step: &Step) -> Set {
    let taken = debts.extract_if(.., |debt| sets::has(&step.inputs, debt.0));
    let mut clauses: Set = taken.map(|debt| debt.1).collect();
    clauses.sort();
    clauses.dedup();
    if step.renames() {
        debts.iter_mut().for_each(|debt| debt.0 = step.rename(debt.0));
    }
    clauses
}
