//! Clause learning over the state equation and traps, under assumptions.
//!
//! Only what the present solution breaks is decided, so most nodes never get a value. Nothing
//! that is learned depends on the assumptions, so it serves every later question about the net.

use std::borrow::Cow;
use std::collections::BTreeMap;

use pomcert_kernel::firing::includes;
use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::reachability::{Atom, Clause, Formula, Literal};
use rustc_hash::FxHashMap;

use super::arcs::{Arcs, weight};
use super::clauses::{Clauses, Conflict};
use super::lemmas::{Lemma, LemmaId, Shape};
use super::linear::{Bound, Contradiction, Linear};
use super::tableau::{Check, Overflow, Side, Variable};
use super::traps::Traps;
use crate::tuning::facts::{ACTIVE_TRAPS, DEEP_PATIENCE, MAX_SPLITS, RESTART_UNIT, WIDE};

pub enum Answer {
    /// A lemma that denies some of the assumptions.
    Refuted(Clause, LemmaId),
    /// The present solution meets the assumptions and all that is known.
    Possible,
}

pub struct Refuter<'a> {
    pub arcs: Arcs<'a>,
    pub clauses: Clauses,
    linear: Linear,
    traps: Traps,
    nodes: FxHashMap<Shape, u32>,
    /// By node, what it says if it is an atom that may be decided.
    bounds: Vec<Option<Bound>>,
    /// By variable, the nodes that bound it.
    atoms: Vec<Vec<u32>>,
    /// Facts are nodes of their own, which are true from the start. A trap has a variable.
    facts: FxHashMap<Atom, (u32, Option<Variable>)>,
    active_traps: Vec<Variable>,
    /// Whether the question goes to the place invariants alone.
    is_quick: bool,
    /// Facts that are clauses.
    invariants: Vec<Clause>,
    /// By place, whether the last solution had to have tokens there.
    demanded: Vec<bool>,
    assumptions: Vec<Literal>,
    /// How much of the trail the bounds reflect.
    asserted: usize,
    /// The true disjunctions, each with its position on the trail.
    obligations: Vec<(usize, u32)>,
    /// By wide disjunction, the case that was taken last.
    cursors: FxHashMap<u32, usize>,
    /// Conflicts since the last that needed the deep tableau.
    shallow_streak: u32,
    splits: u32,
    conflicts: u64,
    own_work: u64,
}

impl<'a> Refuter<'a> {
    pub fn new(net: Cow<'a, Net>) -> Result<Self, Overflow> {
        let (mut arcs, mut clauses) = (Arcs::new(net), Clauses::default());
        let starved = bury_starved(&mut arcs, &mut clauses);
        Ok(Self {
            linear: Linear::new(&arcs)?,
            traps: Traps::new(&arcs.net),
            arcs,
            clauses,
            nodes: FxHashMap::default(),
            bounds: vec![None; starved],
            atoms: Vec::new(),
            facts: FxHashMap::default(),
            active_traps: Vec::new(),
            is_quick: false,
            invariants: Vec::new(),
            demanded: Vec::new(),
            assumptions: Vec::new(),
            asserted: 0,
            obligations: Vec::new(),
            cursors: FxHashMap::default(),
            shallow_streak: 0,
            splits: 0,
            conflicts: 0,
            own_work: 0,
        })
    }

    pub fn work(&self) -> u64 {
        self.own_work + self.clauses.work + self.linear.work() + self.traps.work
    }

    /// The node of a formula whose first node is at `position`, which moves past its last.
    pub fn read(&mut self, formula: &Formula, position: &mut u32) -> Result<u32, Overflow> {
        let own = std::mem::replace(position, *position + 1);
        let mut each = |parts: &[Formula]| -> Result<Vec<u32>, Overflow> {
            parts.iter().map(|part| self.read(part, position)).collect()
        };
        let shape = match formula {
            Formula::Atom(atom) => Shape::Atom(atom.clone()),
            Formula::All(parts) => Shape::All(each(parts)?),
            Formula::Any(parts) => Shape::Any(each(parts)?),
        };
        self.node(shape, Some(own))
    }

    fn node(&mut self, shape: Shape, position: Option<u32>) -> Result<u32, Overflow> {
        self.own_work += 32;
        if let Some(&node) = self.nodes.get(&shape) {
            return Ok(node);
        }
        let node = self.clauses.add_node(shape.clone(), position);
        self.bounds.push(None);
        match &shape {
            Shape::Atom(atom) => {
                let bound = self.linear.bound(atom)?;
                self.bounds[node as usize] = Some(bound);
                let variable = bound.variable as usize;
                self.atoms.resize_with(self.atoms.len().max(variable + 1), Vec::new);
                self.atoms[variable].push(node);
            }
            Shape::All(parts) => {
                for (position, &part) in (0..).zip(parts) {
                    let lemma = self.clauses.lemmas.add(Lemma::All(node, position, part));
                    self.clauses.add_at_root(vec![2 * node + 1, 2 * part], lemma);
                }
            }
            Shape::Any(parts) => {
                let lemma = self.clauses.lemmas.add(Lemma::Any(node));
                let clause = parts.iter().map(|part| 2 * part).chain([2 * node + 1]);
                self.clauses.add_at_root(clause.collect(), lemma);
            }
        }
        self.nodes.insert(shape, node);
        Ok(node)
    }

    /// The literal that the place has at least so many tokens.
    pub fn at_least(&mut self, place: u32, count: i64) -> Result<Literal, Overflow> {
        Ok(2 * self.node(Shape::Atom(Atom { weights: vec![(place, -1)], bound: -count }), None)?)
    }

    /// Starts on a new question.
    pub fn assume(&mut self, assumptions: Vec<Literal>) {
        self.clauses.backtrack(0);
        self.cut(self.clauses.trail.len());
        (self.assumptions, self.is_quick) = (assumptions, false);
    }

    /// The same, but no new trap is sought, and transitions may fire backwards or in part.
    pub fn assume_quickly(&mut self, assumptions: Vec<Literal>) {
        self.assume(assumptions);
        (self.is_quick, self.linear.is_deep) = (true, false);
    }

    /// The place that the literal bounds, if it is about one.
    pub fn place_of(&self, literal: Literal) -> Option<u32> {
        Some(self.bound(literal)?.variable).filter(|&v| (v as usize) < self.arcs.initial.len())
    }

    /// Whether a bound of the last candidate asked for tokens on the place.
    pub fn is_demanded(&self, place: u32) -> bool {
        self.demanded[place as usize]
    }

    /// Learns a lemma whose clause says that no marking has these tokens. It ends the question.
    pub fn forbid(&mut self, tokens: &Bag, clause: Clause, lemma: LemmaId) {
        self.assume(Vec::new());
        self.clauses.add_at_root(clause.clone(), lemma);
        self.invariants.push(clause);
        let takers: Vec<u32> = self.arcs.consumers(tokens[0].0).collect();
        self.own_work += 8 * takers.len() as u64;
        for t in takers {
            if includes(&self.arcs.net.transitions[t as usize].inputs, tokens) {
                self.arcs.bury(t, lemma);
                let variable = self.arcs.initial.len() as u32 + t;
                self.linear.fix(Bound { variable, side: Side::Upper, value: 0 }, None);
            }
        }
    }

    /// A small amount of work.
    pub fn step(&mut self) -> Result<Option<Answer>, Overflow> {
        self.own_work += 8;
        if let Some(conflict) = self.propagate()? {
            self.learn(conflict);
            return Ok(None);
        }
        if let Some(&literal) = self.assumptions.get(self.clauses.level()) {
            if self.clauses.is_false(literal) {
                let (clause, lemma) = self.clauses.blame(literal);
                return Ok(Some(Answer::Refuted(clause, lemma)));
            }
            self.clauses.decide(literal);
            return Ok(None);
        }
        match self.linear.check()? {
            Check::Moved => {}
            Check::Conflict(bounds) => {
                let conflict = self.contradict(&bounds)?;
                self.learn(conflict);
            }
            Check::Feasible => return self.tighten(),
        }
        Ok(None)
    }

    /// Excludes the present solution, if it is fit to be excluded.
    fn tighten(&mut self) -> Result<Option<Answer>, Overflow> {
        if let Some(literal) = self.choose().or_else(|| self.broken_invariant()) {
            self.clauses.decide(literal);
            return Ok(None);
        }
        let solution = self.linear.solution();
        if self.is_quick {
            return Ok(Some(Answer::Possible));
        } else if let Some(trap) = self.traps.find(&self.arcs, |place| solution.value(place).0 == 0)
        {
            self.add_trap(trap);
        } else if !self.linear.is_deep {
            (self.linear.is_deep, self.shallow_streak) = (true, 0);
        } else if let Some(literal) = self.split()? {
            self.clauses.decide(literal);
        } else {
            return Ok(Some(Answer::Possible));
        }
        Ok(None)
    }

    fn bound(&self, literal: Literal) -> Option<Bound> {
        let bound = self.bounds[literal as usize / 2]?;
        Some(if literal & 1 == 0 { bound } else { bound.opposite() })
    }

    /// Follows clauses, and what one bound says of the others on its variable.
    fn propagate(&mut self) -> Result<Option<Conflict>, Overflow> {
        loop {
            if let Some(conflict) = self.clauses.propagate() {
                return Ok(Some(conflict));
            }
            let position = self.asserted;
            let Some(&literal) = self.clauses.trail.get(position) else { return Ok(None) };
            self.asserted += 1;
            self.own_work += 4;
            let Some(bound) = self.bound(literal) else {
                let shape = &self.clauses.lemmas.nodes[literal as usize / 2].shape;
                let obliges = literal & 1 == 0 && matches!(shape, Shape::Any(_));
                self.obligations.extend(obliges.then_some((position, literal / 2)));
                continue;
            };
            if let Some(Check::Conflict(bounds)) = self.linear.assert(bound, literal, position) {
                return self.contradict(&bounds).map(Some);
            }
            let atoms = &self.atoms[bound.variable as usize];
            self.own_work += 2 * atoms.len() as u64;
            for other in atoms.iter().flat_map(|node| [2 * node, 2 * node + 1]) {
                let is_open = !self.clauses.is_true(other) && !self.clauses.is_false(other);
                if is_open && self.bound(other).is_some_and(|other| bound.excludes(other)) {
                    let lemma = self.clauses.lemmas.add(Lemma::Sum(vec![(literal, 1), (other, 1)]));
                    self.clauses.add(vec![other ^ 1, literal ^ 1], lemma);
                }
            }
        }
    }

    fn contradict(&mut self, bounds: &[(Variable, Side, u64)]) -> Result<Conflict, Overflow> {
        let Contradiction { mut terms, fact, is_deep } = self.linear.explain(bounds, &self.arcs)?;
        self.own_work += 16 * bounds.len() as u64;
        self.shallow_streak = if is_deep { 0 } else { self.shallow_streak.saturating_add(1) };
        self.linear.is_deep &= self.shallow_streak < DEEP_PATIENCE;
        terms.extend(fact.map(|(atom, multiplier)| (2 * self.fact(atom).0, multiplier)));
        let clause = terms.iter().map(|term| term.0 ^ 1).collect();
        Ok((clause, self.clauses.lemmas.add(Lemma::Sum(terms))))
    }

    /// The atom must be a trap, or have weights that no live transition raises.
    fn fact(&mut self, atom: Atom) -> &mut (u32, Option<Variable>) {
        self.own_work += 8 * atom.weights.len() as u64;
        self.facts.entry(atom).or_insert_with_key(|atom| {
            let node = self.clauses.add_node(Shape::Atom(atom.clone()), None);
            self.bounds.push(None);
            let lemma =
                self.clauses.lemmas.add(Lemma::Fact(vec![2 * node], self.arcs.excuses(atom)));
            self.clauses.establish(node, lemma);
            (node, None)
        })
    }

    fn add_trap(&mut self, trap: Vec<u32>) {
        let atom = Atom { weights: trap.iter().map(|&place| (place, -1)).collect(), bound: -1 };
        let (node, known) = *self.fact(atom.clone());
        let form = || trap.iter().map(|&place| (place, 1)).collect();
        let variable = known.unwrap_or_else(|| self.linear.add_sum(form()));
        self.fact(atom).1 = Some(variable);
        self.linear.fix(Bound { variable, side: Side::Lower, value: 1 }, Some(2 * node));
        self.active_traps.push(variable);
    }

    fn learn(&mut self, conflict: Conflict) {
        let length = self.clauses.learn(conflict);
        self.cut(length);
        self.conflicts += 1;
        if self.conflicts.is_multiple_of(RESTART_UNIT) && ends_run(self.conflicts / RESTART_UNIT) {
            self.clauses.backtrack(self.assumptions.len());
            self.cut(self.clauses.trail.len());
        }
    }

    /// Forgets what rested on the trail from this position on.
    fn cut(&mut self, length: usize) {
        self.asserted = self.asserted.min(length);
        self.linear.backtrack(length);
        // The case that needed these traps is closed. What was learned from them stays.
        if self.clauses.level() <= 1 && self.active_traps.len() >= ACTIVE_TRAPS {
            self.linear.reset(self.active_traps.drain(..));
        }
        self.obligations.truncate(self.obligations.partition_point(|entry| entry.0 < length));
    }

    /// The most active part of the true disjunctions that the solution does not meet.
    fn choose(&mut self) -> Option<Literal> {
        let (mut best, mut work) = (None::<(f64, usize, Literal)>, 0);
        for &(_, node) in &self.obligations {
            let Shape::Any(parts) = &self.clauses.lemmas.nodes[node as usize].shape else {
                continue;
            };
            let is_open = |&part: &u32| !self.clauses.is_false(2 * part);
            if parts.len() > WIDE {
                let cursor = self.cursors.entry(node).or_default();
                let skipped = parts[*cursor..].iter().chain(parts).position(is_open)?;
                *cursor = (*cursor + skipped) % parts.len();
                work += skipped as u64;
                if !self.clauses.is_true(2 * parts[*cursor]) {
                    best = best.or(Some((-1.0, 0, 2 * parts[*cursor])));
                }
            } else if !parts.iter().any(|&part| self.is_met(part, &mut work)) {
                let open = parts.iter().filter(|part| is_open(part)).count();
                for part in parts.iter().filter(|part| is_open(part)) {
                    let activity = self.clauses.activity(2 * part);
                    if best.is_none_or(|b| activity > b.0 || activity == b.0 && open < b.1) {
                        best = Some((activity, open, 2 * part));
                    }
                }
            }
        }
        self.own_work += work;
        best.map(|best| best.2)
    }

    /// An open literal of an invariant that the solution does not meet.
    fn broken_invariant(&mut self) -> Option<Literal> {
        let is_met = |&literal: &Literal| self.bound(literal).is_some_and(|b| self.linear.meets(b));
        let broken = self.invariants.iter().position(|clause| !clause.iter().any(is_met));
        self.own_work += 4 * broken.unwrap_or(self.invariants.len()) as u64;
        let open = self.invariants[broken?].iter().filter(|&&l| !self.clauses.is_false(l));
        open.copied().max_by(|&a, &b| self.clauses.activity(a).total_cmp(&self.clauses.activity(b)))
    }

    /// Whether the node is true, or open and met by the solution.
    fn is_met(&self, node: u32, work: &mut u64) -> bool {
        *work += 2;
        if self.clauses.is_true(2 * node) || self.clauses.is_false(2 * node) {
            return self.clauses.is_true(2 * node);
        }
        if let Some(bound) = self.bounds[node as usize] {
            return self.linear.meets(bound);
        }
        match &self.clauses.lemmas.nodes[node as usize].shape {
            Shape::All(parts) => parts.iter().all(|&part| self.is_met(part, work)),
            Shape::Any(parts) => parts.iter().any(|&part| self.is_met(part, work)),
            Shape::Atom(_) => false,
        }
    }

    /// A bound that cuts off a fraction of a token.
    fn split(&mut self) -> Result<Option<Literal>, Overflow> {
        let solution = self.linear.solution();
        self.own_work += 2 * self.arcs.initial.len() as u64;
        let values =
            (0..self.arcs.initial.len() as u32).map(|place| (place, solution.value(place)));
        let fractions = values.filter(|&(_, (n, scale))| scale > 1 && n % i128::from(scale) != 0);
        let floors = fractions.map(|(place, (n, scale))| (n / i128::from(scale), place));
        let Some((floor, place)) = floors.min().filter(|_| self.splits < MAX_SPLITS) else {
            return Ok(None);
        };
        let known = self.nodes.len();
        let literal = self.at_least(place, (floor + 1).try_into().map_err(|_| Overflow)?)?;
        self.splits += u32::from(floor > 0 && self.nodes.len() > known);
        Ok(Some(literal ^ 1))
    }

    /// The marking and the firing counts of the solution, rounded up.
    pub fn candidate(&mut self) -> (Bag, Vec<(u32, u64)>) {
        self.own_work += 4 * (self.arcs.initial.len() + self.arcs.net.transitions.len()) as u64;
        self.demanded =
            (0..self.arcs.initial.len() as u32).map(|p| self.linear.is_raised(p)).collect();
        let whole = |variable: u32| {
            let (n, scale) = self.linear.solution().value(variable);
            u64::try_from(n.unsigned_abs().div_ceil(scale.unsigned_abs().into()))
                .unwrap_or(u64::MAX)
        };
        let (places, transitions) = (self.arcs.initial.len(), self.arcs.net.transitions.len());
        let tokens = (0..places as u32).map(|p| (p, whole(p).try_into().unwrap_or(u32::MAX)));
        let counts = (0..transitions as u32).map(|t| (t, whole(places as u32 + t)));
        (tokens.filter(|e| e.1 > 0).collect(), counts.filter(|e| e.1 > 0).collect())
    }
}

/// States that starved places get no tokens, and buries the transitions that wait for them.
/// Returns the number of nodes.
fn bury_starved(arcs: &mut Arcs, clauses: &mut Clauses) -> usize {
    let (starved, first) = (arcs.starved(), clauses.lemmas.next());
    for (&place, lemma) in starved.iter().zip(first..) {
        for t in arcs.consumers[place as usize].clone() {
            let inputs = &arcs.net.transitions[t as usize].inputs;
            if weight(inputs, place) > arcs.initial[place as usize] {
                arcs.bury(t, lemma);
            }
        }
    }
    for &place in &starved {
        let atom = Atom { weights: vec![(place, 1)], bound: arcs.initial[place as usize].into() };
        let hints: BTreeMap<u32, LemmaId> = arcs.excuses(&atom);
        let node = clauses.add_node(Shape::Atom(atom), None);
        clauses.lemmas.add(Lemma::Fact(vec![2 * node], hints));
    }
    starved.len()
}

/// Whether a run of the Luby sequence 1 1 2 1 1 2 4 … ends after so many units.
fn ends_run(mut units: u64) -> bool {
    // The first 2^k - 1 runs take k * 2^(k-1) units: those of k - 1 twice, and one long run.
    let length = |k: u32| u64::from(k) << k >> 1;
    while units > 0 {
        let k = (1..).take_while(|&k| length(k) <= units).last().unwrap_or(1);
        if units > 2 * length(k) {
            return false;
        }
        units -= length(k);
    }
    true
}
