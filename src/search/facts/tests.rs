//! The solver and the kernel's rule against enumeration, on random nets and formulas.

use std::collections::{BTreeSet, VecDeque};

use pomcert_kernel::model::{Bag, Net, Transition, bag};
use pomcert_kernel::reachability::{Atom, Formula, Proof, Step, verify};
use pomcert_kernel::sets;

use super::{Outcome, Solver};
use crate::search::budget::Budget;

/// Of an unbounded net, so many markings are compared.
const MARKINGS: usize = 300;
const WORK: u64 = 300_000;

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as u32 % bound
    }

    fn tokens(&mut self, count: u32, places: u32) -> Bag {
        bag((0..count).map(|_| (self.below(places), 1)).collect::<Vec<_>>()).unwrap()
    }

    fn formula(&mut self, places: u32, depth: u32) -> Formula {
        let parts = |dice: &mut Self| {
            (0..dice.below(4) + dice.below(2)).map(|_| dice.formula(places, depth - 1)).collect()
        };
        match self.below(if depth == 0 { 4 } else { 12 }) {
            0 | 1 => Formula::at_least(self.below(places), 1 + self.below(4) / 3),
            2 => Formula::fewer(self.below(places), self.below(3)),
            3 => {
                let terms = self.below(4);
                let term = |_| (self.below(places), i64::from(self.below(7)) - 3);
                let weights = (0..terms).map(term).collect();
                Formula::Atom(Atom { weights, bound: i64::from(self.below(5)) - 3 })
            }
            4 | 5 => Formula::Any(parts(self)),
            _ => Formula::All(parts(self)),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Three automata of three states, which move or read each other.
    Safe,
    /// Each transition puts as many tokens as it takes.
    Bounded,
    Any,
}

fn net(kind: Kind, dice: &mut Dice) -> Net {
    let places = if kind == Kind::Safe { 9 } else { 6 };
    let initial = match kind {
        Kind::Safe => vec![(0, 1), (3, 1), (6, 1)],
        _ => dice.tokens(3, places),
    };
    let count = if kind == Kind::Safe { 8 + dice.below(10) } else { 3 + dice.below(7) };
    let transition = |number: u32| {
        let (mut inputs, mut outputs) = (Bag::new(), Bag::new());
        if kind == Kind::Safe {
            for first in [0, 3, 6] {
                let (moves, from) = (first == number % 3 * 3, first + dice.below(3));
                if moves || dice.below(2) == 0 {
                    let stays = !moves && dice.below(3) > 0;
                    inputs.push((from, 1));
                    outputs.push((if stays { from } else { first + dice.below(3) }, 1));
                }
            }
        } else {
            let taken = dice.below(2) + dice.below(2) + dice.below(8).min(1);
            let put = if kind == Kind::Bounded { taken } else { dice.below(4) };
            (inputs, outputs) = (dice.tokens(taken, places), dice.tokens(put, places));
        }
        Transition { name: number.to_string(), label: None, inputs, outputs }
    };
    let transitions = (0..count).map(transition).collect();
    Net {
        finals: Vec::new(),
        places: (0..places).map(|p| p.to_string()).collect(),
        initial,
        transitions,
    }
}

fn markings(net: &Net) -> BTreeSet<Vec<u32>> {
    let mut start = vec![0; net.places.len()];
    net.initial.iter().for_each(|&(place, count)| start[place as usize] = count);
    let (mut seen, mut pending) = (BTreeSet::new(), VecDeque::from([start]));
    while let Some(marking) = pending.pop_front().filter(|_| seen.len() < MARKINGS) {
        if seen.insert(marking.clone()) {
            let is_enabled =
                |t: &&Transition| t.inputs.iter().all(|a| marking[a.0 as usize] >= a.1);
            for t in net.transitions.iter().filter(is_enabled) {
                let mut next = marking.clone();
                t.inputs.iter().for_each(|&(place, count)| next[place as usize] -= count);
                t.outputs.iter().for_each(|&(place, count)| next[place as usize] += count);
                pending.push_back(next);
            }
        }
    }
    seen
}

fn is_reached(net: &Net, formula: &Formula) -> bool {
    markings(net).iter().any(|marking| formula.is_met(&|place| marking[place as usize]))
}

/// In turns of so much work, and whether it went past a candidate.
fn prove(net: &Net, formula: &Formula, turn: u64) -> Option<(Proof, bool)> {
    let (mut solver, mut has_persisted) = (Solver::new(net, formula), false);
    for _ in 0..=WORK / turn + 1 {
        match solver.run(turn, &Budget::default()).unwrap() {
            Outcome::Proved(proof) => return Some((proof, has_persisted)),
            Outcome::Candidate { .. } => has_persisted = true,
            Outcome::Paused => {}
            Outcome::GaveUp => break,
        }
    }
    None
}

/// Returns how many formulas are not reached, how many of those are proved so, and how many of
/// the proofs need a fact that is a clause.
fn trial(kind: Kind) -> [usize; 3] {
    let (mut dice, mut counts) = (Dice(kind as u64), [0; 3]);
    for case in 0..1500 {
        let net = net(kind, &mut dice);
        let places = net.places.len() as u32;
        let formula = match case % 4 {
            0 => Formula::deadlock(&net),
            1 => Formula::covers(&dice.tokens(2, places)),
            _ => dice.formula(places, 2),
        };
        let is_reached = is_reached(&net, &formula);
        counts[0] += usize::from(!is_reached);
        let Some((proof, has_persisted)) = prove(&net, &formula, WORK) else { continue };
        assert!(!is_reached, "{net:?} {formula:?}");
        verify(&net, &formula, &proof, &sets::work()).unwrap();
        let has_clause =
            |step: &Step| matches!(step, Step::Facts(facts) if facts.iter().any(|f| f.0.len() > 1));
        counts[1] += 1;
        counts[2] += usize::from(proof.steps.iter().any(has_clause));
        assert_eq!(prove(&net, &formula, 100), Some((proof.clone(), has_persisted)));

        // The same proof passes for a changed net only if it is right about that too.
        for _ in 0..4 {
            let mut other = net.clone();
            let t = &mut other.transitions[dice.below(net.transitions.len() as u32) as usize];
            let changed = match dice.below(5) {
                0 => &mut other.initial,
                1 | 2 => &mut t.inputs,
                _ => &mut t.outputs,
            };
            let kept = changed.iter().copied().skip(dice.below(2) as usize);
            *changed = bag(kept.chain([(dice.below(places), dice.below(2))])).unwrap();
            let is_accepted = verify(&other, &formula, &proof, &sets::work()).is_ok();
            assert!(!(is_accepted && self::is_reached(&other, &formula)), "{other:?} {formula:?}");
        }
    }
    counts
}

#[track_caller]
fn assert_strong([unreached, proved, by_clauses]: [usize; 3], percent: usize) {
    assert!(unreached > 300 && 100 * proved >= percent * unreached, "{proved} of {unreached}");
    assert!(by_clauses > 0, "no proof has a clause");
}

#[test]
fn safe_nets_agree_with_enumeration() {
    assert_strong(trial(Kind::Safe), 100);
}

#[test]
fn bounded_nets_agree_with_enumeration() {
    assert_strong(trial(Kind::Bounded), 99);
}

#[test]
fn unbounded_nets_agree_with_enumeration() {
    assert_strong(trial(Kind::Any), 90);
}

#[test]
fn huge_numbers_end_the_search() {
    let net = net(Kind::Safe, &mut Dice(0));
    for (weight, bound) in [(i64::MIN, 0), (1, i64::MAX), (-1, i64::MIN)] {
        let formula = Formula::Atom(Atom { weights: vec![(0, weight)], bound });
        let outcome = Solver::new(&net, &formula).run(WORK, &Budget::default());
        assert!(matches!(outcome, Ok(Outcome::GaveUp)), "{outcome:?}");
    }
}
