//! Facts of the form "no marking has all these tokens", for what the state equation lets pass.
//!
//! Such a bag is a *cube*. It is conjectured from [`Samples`], and proved by going backwards: whatever
//! leads into a cube must lie in another, or be refuted by the facts so far. A wrong conjecture is found
//! out and gives a new sample. (Conchon, Goel, Krstić, Mebsout and Zaïdi, FMCAD 2013.)

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use pomcert_kernel::firing::includes;
use pomcert_kernel::model::Bag;
use pomcert_kernel::reachability::Clause;

use super::arcs::weight;
use super::lemmas::{Lemma, LemmaId};
use super::refuter::{Answer, Refuter};
use super::samples::Samples;
use super::tableau::Overflow;
use crate::tuning::facts::{MAX_CUBES, MAX_SAMPLES, WANDER_DIVISOR};

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Conjectured,
    Proved(LemmaId),
    /// It is reachable, or nothing needs it.
    Dropped,
}

struct Cube {
    tokens: Bag,
    status: Status,
    /// For each transition that leads into it, the cube from which it would.
    sources: BTreeMap<u32, usize>,
    /// The edges that may have it as their source.
    users: Vec<Edge>,
}

/// A cube, and a transition that adds to one of its places.
type Edge = (usize, u32);

/// A solution of the state equation: a marking, and firing counts.
pub type Candidate = (Bag, Vec<(u32, u64)>);

pub enum Verdict {
    /// The refuter has learned facts that exclude the candidate.
    Excluded,
    Stands,
}

pub struct Cubes {
    samples: Samples,
    /// The samples that the conjectures have been compared with.
    compared: u32,
    cubes: Vec<Cube>,
    /// Each cube with its signature, under one of its places.
    index: Vec<Vec<(u64, usize)>>,
    /// The cube that would exclude the candidate. Later ones serve it.
    goal: Option<usize>,
    edges: VecDeque<Edge>,
    /// What the refuter is being asked: whether these tokens, which lead along the edge, can occur.
    question: Option<(Edge, Bag)>,
    own_work: u64,
    /// The part of all work that went to random runs.
    wandered: u64,
}

impl Cubes {
    pub fn new(refuter: &Refuter) -> Self {
        Self {
            samples: Samples::new(&refuter.arcs),
            compared: 0,
            cubes: Vec::new(),
            index: vec![Vec::new(); refuter.arcs.initial.len()],
            goal: None,
            edges: VecDeque::new(),
            question: None,
            own_work: 0,
            wandered: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.own_work + self.samples.work
    }

    /// A small amount of work against the candidate.
    pub fn step(
        &mut self,
        refuter: &mut Refuter,
        candidate: &Candidate,
    ) -> Result<Option<Verdict>, Overflow> {
        self.own_work += 8;
        if self.compared < self.samples.count {
            self.learn_from(self.compared);
            self.compared += 1;
        } else if self.samples.expand(&refuter.arcs) {
            // Conjectures wait for all the samples that there are.
        } else if self.cubes.len() > MAX_CUBES || self.samples.count > MAX_SAMPLES {
            return Ok(Some(Verdict::Stands));
        } else if self.question.is_some() {
            if let Some(answer) = refuter.step()? {
                self.hear(answer, refuter);
            }
        } else if WANDER_DIVISOR * self.wandered < self.work() {
            let (before, marking) = (self.work(), self.samples.wander(&refuter.arcs));
            if !self.around(&marking).is_empty() {
                self.samples.add(&marking);
            }
            self.wandered += self.work() - before;
        } else if let Some(goal) =
            self.goal.filter(|&g| self.cubes[g].status == Status::Conjectured)
        {
            let Some(edge) = self.edges.pop_front() else {
                self.establish(goal, refuter)?;
                return Ok(Some(Verdict::Excluded));
            };
            self.follow(edge, refuter)?;
        } else {
            self.drop_conjectures();
            let Some(tokens) = self.suspect(refuter, candidate) else {
                return Ok(Some(Verdict::Stands));
            };
            self.goal = Some(self.conjecture(tokens, refuter));
        }
        Ok(None)
    }

    /// Tokens that the candidate needs and no sample has: those of its marking, the new ones first,
    /// or the inputs of a transition that it fires.
    fn suspect(&mut self, refuter: &Refuter, (marking, firings): &Candidate) -> Option<Bag> {
        let arcs = &refuter.arcs;
        let mut tokens = marking.clone();
        tokens.sort_by_key(|&(p, n)| (!refuter.is_demanded(p), n <= arcs.initial[p as usize]));
        let inputs = firings.iter().map(|&(t, _)| arcs.net.transitions[t as usize].inputs.clone());
        inputs.chain([tokens]).find(|tokens| self.samples.covering(tokens).is_none())
    }

    fn drop_conjectures(&mut self) {
        self.edges.clear();
        let first = self.goal.take().unwrap_or(self.cubes.len());
        for cube in self.cubes[first..].iter_mut() {
            (cube.sources, cube.users) = Default::default();
            if cube.status == Status::Conjectured {
                cube.status = Status::Dropped;
            }
        }
    }

    fn add(&mut self, tokens: Bag, status: Status) -> usize {
        let places = tokens.iter().map(|entry| entry.0 as usize);
        let place = places.min_by_key(|&p| self.index[p].len()).expect("the start covers no cube");
        self.index[place].push((signature(&tokens), self.cubes.len()));
        self.cubes.push(Cube { tokens, status, sources: BTreeMap::new(), users: Vec::new() });
        self.cubes.len() - 1
    }

    fn conjecture(&mut self, tokens: Bag, refuter: &Refuter) -> usize {
        let (tokens, cube) = (self.samples.generalise(tokens), self.cubes.len());
        let feeders = feeders(&tokens, refuter).into_iter().filter(|&t| !refuter.arcs.is_dead(t));
        self.edges.extend(feeders.map(|t| (cube, t)));
        self.add(tokens, Status::Conjectured)
    }

    /// The cubes that the tokens lie in.
    fn around(&mut self, tokens: &[(u32, u32)]) -> Vec<usize> {
        let (mut found, absent) = (Vec::new(), !signature(tokens));
        for &(place, _) in tokens {
            let listed = &mut self.index[place as usize];
            self.own_work += 2 + listed.len() as u64 / 4;
            listed.retain(|&(signature, number)| {
                if signature & absent != 0 {
                    return true;
                }
                self.own_work += 8;
                let cube = &self.cubes[number];
                let is_kept = cube.status != Status::Dropped;
                found.extend((is_kept && includes(tokens, &cube.tokens)).then_some(number));
                is_kept
            });
        }
        found
    }

    fn is_live(&self, (cube, t): Edge, source: usize) -> bool {
        let Cube { status, sources, .. } = &self.cubes[cube];
        cube != source && *status == Status::Conjectured && sources.get(&t) == Some(&source)
    }

    fn link(&mut self, edge: Edge, source: usize) {
        self.cubes[edge.0].sources.insert(edge.1, source);
        if self.cubes[source].status == Status::Conjectured {
            self.cubes[source].users.push(edge);
        }
    }

    /// Finds the source of an edge, or asks the refuter about it.
    fn follow(&mut self, edge @ (cube, t): Edge, refuter: &mut Refuter) -> Result<(), Overflow> {
        let is_used = self.cubes[cube].users.iter().rev().any(|&user| self.is_live(user, cube));
        if !is_used && self.goal != Some(cube) {
            self.cubes[cube].status = Status::Dropped;
        }
        if self.cubes[cube].status != Status::Conjectured {
            return Ok(());
        }
        let t = &refuter.arcs.net.transitions[t as usize];
        let mut before = BTreeMap::from_iter(t.inputs.iter().copied());
        for &(place, count) in &self.cubes[cube].tokens {
            let kept = count.saturating_sub(weight(&t.outputs, place));
            let count = before.entry(place).or_default();
            *count = count.checked_add(kept).ok_or(Overflow)?;
        }
        let before: Bag = before.into_iter().filter(|entry| entry.1 > 0).collect();
        self.own_work += 32 * before.len() as u64;

        let known = self.around(&before).into_iter();
        if let Some(source) =
            known.min_by_key(|&c| (self.cubes[c].status == Status::Conjectured, c))
        {
            self.link(edge, source);
        } else if let Some(sample) = self.samples.covering(&before) {
            self.samples.fire(sample, t).ok_or(Overflow)?;
        } else {
            let literals = before.iter().map(|&(place, n)| refuter.at_least(place, n.into()));
            let literals = literals.collect::<Result<_, _>>()?;
            refuter.assume_quickly(literals);
            self.question = Some((edge, before));
        }
        Ok(())
    }

    /// Drops the conjectures that a sample belies, and reopens the edges that used them.
    fn learn_from(&mut self, sample: u32) {
        let marking = self.samples.marking(sample).to_vec();
        for cube in self.around(&marking) {
            self.cubes[cube].status = Status::Dropped;
            for user in std::mem::take(&mut self.cubes[cube].users) {
                if self.is_live(user, cube) {
                    self.edges.push_front(user);
                }
            }
        }
    }

    fn hear(&mut self, answer: Answer, refuter: &Refuter) {
        let Some((edge, mut tokens)) = self.question.take() else { return };
        let source = match answer {
            Answer::Refuted(clause, lemma) => {
                tokens.retain(|entry| clause.iter().any(|&l| refuter.place_of(l) == Some(entry.0)));
                self.add(tokens, Status::Proved(lemma))
            }
            Answer::Possible => self.conjecture(tokens, refuter),
        };
        self.link(edge, source);
    }

    /// Every edge has its source, so the conjectures that the goal rests on are facts.
    fn establish(&mut self, goal: usize, refuter: &mut Refuter) -> Result<(), Overflow> {
        let (mut group, mut next) = (vec![goal], 0);
        let first = refuter.clauses.lemmas.next();
        self.cubes[goal].status = Status::Proved(first);
        while let Some(&cube) = group.get(next) {
            next += 1;
            for source in self.cubes[cube].sources.values().copied().collect::<Vec<_>>() {
                if self.cubes[source].status == Status::Conjectured {
                    self.cubes[source].status = Status::Proved(first + group.len() as u32);
                    group.push(source);
                }
            }
        }
        let mut clauses = Vec::new();
        for Cube { tokens, sources, .. } in group.iter().map(|&cube| &self.cubes[cube]) {
            let hint = |t: u32| match sources.get(&t).map(|&source| self.cubes[source].status) {
                Some(Status::Proved(lemma)) => Some((t, lemma)),
                _ => Some((t, refuter.arcs.death(t)?)),
            };
            let hints = feeders(tokens, refuter).into_iter().filter_map(hint).collect();
            let denials = tokens.iter().map(|&(p, n)| Ok(refuter.at_least(p, n.into())? ^ 1));
            let clause: Clause = denials.collect::<Result<_, _>>()?;
            refuter.clauses.lemmas.add(Lemma::Fact(clause.clone(), hints));
            clauses.push(clause);
        }
        for ((&cube, clause), lemma) in group.iter().zip(clauses).zip(first..) {
            refuter.forbid(&self.cubes[cube].tokens, clause, lemma);
        }
        self.drop_conjectures();
        Ok(())
    }
}

/// Has all the bits that the signature of any part has.
fn signature(tokens: &[(u32, u32)]) -> u64 {
    tokens.iter().fold(0, |bits, entry| bits | 1 << (entry.0 % 61))
}

/// The transitions that add to one of the places.
fn feeders(tokens: &Bag, refuter: &Refuter) -> BTreeSet<u32> {
    let changes = tokens.iter().flat_map(|entry| &refuter.arcs.changes[entry.0 as usize]);
    changes.filter(|change| change.1 > 0).map(|change| change.0).collect()
}
