//! Unit propagation and clause learning. Every learned clause is a lemma with its chain.

use pomcert_kernel::reachability::{Clause, Literal};

use super::lemmas::{Lemma, LemmaId, Lemmas, Node, Shape};
use crate::tuning::facts::ACTIVITY_GROWTH;

/// A lemma whose literals are all false.
pub type Conflict = (Clause, LemmaId);

/// The first two literals are watched.
struct Watched {
    literals: Clause,
    lemma: LemmaId,
    /// Where the last search for a literal to watch ended.
    cursor: usize,
}

#[derive(Clone, Copy, Default)]
enum Reason {
    #[default]
    Decision,
    Clause(u32),
    /// A lemma of this one literal.
    Unit(LemmaId),
}

#[derive(Clone, Default)]
struct Assignment {
    level: u32,
    position: u32,
    reason: Reason,
    activity: f64,
    seen: bool,
}

#[derive(Default)]
pub struct Clauses {
    pub lemmas: Lemmas,
    watched: Vec<Watched>,
    /// By literal, the clauses that watch it, each with another of its literals.
    watches: Vec<Vec<(u32, Literal)>>,
    /// By literal.
    truth: Vec<bool>,
    assignments: Vec<Assignment>,
    pub trail: Vec<Literal>,
    /// The length of the trail at each decision.
    levels: Vec<usize>,
    propagated: usize,
    /// How far the weight of a conflict has grown above one.
    growth: f64,
    pub work: u64,
}

impl Clauses {
    pub fn add_node(&mut self, shape: Shape, position: Option<u32>) -> u32 {
        self.lemmas.nodes.push(Node { shape, position });
        self.watches.extend([Vec::new(), Vec::new()]);
        self.truth.extend([false; 2]);
        self.assignments.push(Assignment::default());
        self.assignments.len() as u32 - 1
    }

    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.truth[literal as usize]
    }

    #[inline]
    pub fn is_false(&self, literal: Literal) -> bool {
        self.truth[literal as usize ^ 1]
    }

    pub fn activity(&self, literal: Literal) -> f64 {
        self.assignments[literal as usize / 2].activity
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// How many literals are true for good.
    pub fn settled(&self) -> usize {
        self.levels.first().copied().unwrap_or(self.trail.len())
    }

    fn level_of(&self, literal: Literal) -> usize {
        self.assignments[literal as usize / 2].level as usize
    }

    /// Makes a node that is in no clause true for good.
    pub fn establish(&mut self, node: u32, lemma: LemmaId) {
        self.truth[2 * node as usize] = true;
        self.assignments[node as usize].reason = Reason::Unit(lemma);
    }

    /// Opens a level, on which the literal is true. It must not be false.
    pub fn decide(&mut self, literal: Literal) {
        self.levels.push(self.trail.len());
        if !self.is_true(literal) {
            self.assign(literal, Reason::Decision);
        }
    }

    fn assign(&mut self, literal: Literal, mut reason: Reason) {
        if let (0, Reason::Clause(number)) = (self.level(), reason) {
            let Watched { literals, lemma, .. } = &self.watched[number as usize];
            let others = literals.iter().filter(|&&other| other != literal);
            let hints = others.filter_map(|&other| self.unit(other)).chain([*lemma]).collect();
            reason = Reason::Unit(self.lemmas.add(Lemma::Chain(vec![literal], hints)));
        }
        self.truth[literal as usize] = true;
        let own = &mut self.assignments[literal as usize / 2];
        (own.level, own.position) = (self.levels.len() as u32, self.trail.len() as u32);
        own.reason = reason;
        self.trail.push(literal);
    }

    /// The lemma that settles an assigned literal for good.
    fn unit(&self, literal: Literal) -> Option<LemmaId> {
        match self.assignments[literal as usize / 2].reason {
            Reason::Unit(lemma) => Some(lemma),
            _ => None,
        }
    }

    /// Adds a lemma of distinct literals. The first is not false, and neither is the second, unless
    /// it is the last of the others to have become so. A single literal needs level zero.
    pub fn add(&mut self, literals: Clause, lemma: LemmaId) {
        let (first, number) = (literals[0], self.watched.len() as u32);
        let reason = match literals.get(1) {
            None => Some(Reason::Unit(lemma)),
            Some(&second) => {
                self.watches[first as usize].push((number, second));
                self.watches[second as usize].push((number, first));
                self.watched.push(Watched { literals, lemma, cursor: 2 });
                self.is_false(second).then_some(Reason::Clause(number))
            }
        };
        if let Some(reason) = reason.filter(|_| !self.is_true(first)) {
            self.assign(first, reason);
        }
    }

    /// Adds any lemma that the initial marking meets, at level zero.
    pub fn add_at_root(&mut self, mut literals: Clause, lemma: LemmaId) {
        literals.sort_unstable_by_key(|&literal| (self.is_false(literal), literal));
        literals.dedup();
        self.add(literals, lemma);
    }

    pub fn propagate(&mut self) -> Option<Conflict> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let (falsified, mut conflict) = (literal ^ 1, None);
            let mut watches = std::mem::take(&mut self.watches[falsified as usize]);
            self.work += 4 + 2 * watches.len() as u64;
            watches.retain_mut(|(number, other)| {
                if conflict.is_some() || self.is_true(*other) {
                    return true;
                }
                let Watched { literals, lemma, cursor } = &mut self.watched[*number as usize];
                if literals[0] == falsified {
                    literals.swap(0, 1);
                }
                *other = literals[0];
                if self.truth[*other as usize] {
                    return true;
                }
                let mut others = (*cursor..literals.len()).chain(2..*cursor);
                let open = others.find(|&k| !self.truth[literals[k] as usize ^ 1]);
                self.work += 4;
                if let Some(position) = open {
                    *cursor = position;
                    literals.swap(1, position);
                    self.watches[literals[1] as usize].push((*number, *other));
                    return false;
                }
                self.work += literals.len() as u64;
                if self.truth[*other as usize ^ 1] {
                    conflict = Some((literals.clone(), *lemma));
                } else {
                    self.assign(*other, Reason::Clause(*number));
                }
                true
            });
            self.watches[falsified as usize] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(&length) = self.levels.get(level) {
            self.trail.drain(length..).for_each(|literal| self.truth[literal as usize] = false);
            self.levels.truncate(level);
            self.propagated = self.propagated.min(length);
        }
    }

    /// Learns the clause of the first unique implication point, and goes back to where it is a
    /// unit. Returns the length to which the trail was cut.
    pub fn learn(&mut self, (literals, lemma): Conflict) -> usize {
        let level = literals.iter().map(|&literal| self.level_of(literal)).max().unwrap_or(0);
        assert!(level > 0, "the initial marking meets every lemma");
        self.backtrack(level);
        let mut analysis = Analysis::default();
        let mut open = self.visit(&literals, level, &mut analysis);
        let mut position = self.trail.len();
        let first = loop {
            position -= 1;
            let literal = self.trail[position];
            if self.assignments[literal as usize / 2].seen {
                open -= 1;
                if open == 0 {
                    break literal ^ 1;
                }
                open += self.resolve(literal, level, &mut analysis);
            }
        };
        let mut clause = vec![first];
        for literal in std::mem::take(&mut analysis.earlier) {
            let is_known = |&other: &Literal| {
                self.assignments[other as usize / 2].seen || self.level_of(other) == 0
            };
            match self.assignments[literal as usize / 2].reason {
                Reason::Clause(own) if self.watched[own as usize].literals.iter().all(is_known) => {
                    self.resolve(literal, level, &mut analysis);
                }
                _ => clause.push(literal),
            }
        }
        self.bump(&analysis.seen);
        clause[1..].sort_unstable_by_key(|&l| (std::cmp::Reverse(self.level_of(l)), l));
        let lemma = self.conclude(&clause, analysis, Some(lemma));
        self.backtrack(clause.get(1).map_or(0, |&second| self.level_of(second)));
        let length = self.trail.len();
        self.add(clause, lemma);
        length
    }

    /// A lemma that denies a false literal together with the decisions that made it so.
    pub fn blame(&mut self, literal: Literal) -> (Clause, LemmaId) {
        let (mut analysis, mut clause) = (Analysis::default(), vec![literal ^ 1]);
        self.visit(&[literal], usize::MAX, &mut analysis);
        while let Some(literal) = analysis.earlier.pop() {
            match self.assignments[literal as usize / 2].reason {
                Reason::Decision => clause.push(literal),
                _ => drop(self.resolve(literal, usize::MAX, &mut analysis)),
            }
        }
        let lemma = self.conclude(&clause, analysis, None);
        (clause, lemma)
    }

    /// Marks the new literals, and counts those of the level.
    fn visit(&mut self, literals: &[Literal], level: usize, analysis: &mut Analysis) -> usize {
        self.work += 4 * literals.len() as u64;
        let mut count = 0;
        for &literal in literals {
            let own = &mut self.assignments[literal as usize / 2];
            if !std::mem::replace(&mut own.seen, true) {
                analysis.seen.push(literal / 2);
                match own.reason {
                    Reason::Unit(lemma) => analysis.hints.push((0, lemma)),
                    _ if own.level as usize == level => count += 1,
                    _ => analysis.earlier.push(literal),
                }
            }
        }
        count
    }

    /// Visits the reason of a marked literal.
    fn resolve(&mut self, literal: Literal, level: usize, analysis: &mut Analysis) -> usize {
        let Assignment { reason: Reason::Clause(number), position, .. } =
            self.assignments[literal as usize / 2]
        else {
            unreachable!("only an implied literal is resolved");
        };
        let reason = &mut self.watched[number as usize];
        analysis.hints.push((position + 1, reason.lemma));
        let literals = std::mem::take(&mut reason.literals);
        let count = self.visit(&literals, level, analysis);
        self.watched[number as usize].literals = literals;
        count
    }

    fn conclude(&mut self, clause: &Clause, analysis: Analysis, last: Option<LemmaId>) -> LemmaId {
        let Analysis { seen, mut hints, .. } = analysis;
        seen.into_iter().for_each(|node| self.assignments[node as usize].seen = false);
        hints.sort_unstable();
        let hints = hints.into_iter().map(|hint| hint.1).chain(last).collect();
        self.lemmas.add(Lemma::Chain(clause.clone(), hints))
    }

    fn bump(&mut self, nodes: &[u32]) {
        let weight = 1.0 + self.growth;
        nodes.iter().for_each(|&node| self.assignments[node as usize].activity += weight);
        self.growth = weight * ACTIVITY_GROWTH - 1.0;
        if weight > 1e100 {
            self.assignments.iter_mut().for_each(|own| own.activity /= weight);
            self.growth = 0.0;
        }
    }
}

#[derive(Default)]
struct Analysis {
    seen: Vec<u32>,
    /// False literals of other levels than the conflict's.
    earlier: Vec<Literal>,
    /// Lemmas, each after a key that puts them in the order of the trail.
    hints: Vec<(u32, LemmaId)>,
}
