//! Proves that one term refines another by the laws of concurrent Kleene algebra, from the
//! outermost operators inwards. It visits no marking, and it gives up on what it cannot see.

use std::cmp::Reverse;

use pomcert_kernel::refinement::Semantics;
use rustc_hash::FxHashMap;

use super::derivation::{Derivation, Step};
use super::outline::{Counts, Outline, distance, excess, sum};
use super::placing;
use super::terms::Operator::{Choice, Parallel, Sequence};
use super::terms::{Id, Node, ONE};
use crate::search::meter::{Halt, Meter};
use crate::tuning::refinement::{
    MAX_NEAR_MISS, MAX_ROUND, MAX_SPLIT_SUMMANDS, MAX_SPLITS, MAX_TERM_DEPTH, TERM_COST,
    max_candidates,
};

pub type Attempt = Result<Option<Step>, Halt>;

/// The position of an atom, and its summands in two halves.
type Split = (usize, [Vec<Id>; 2]);

pub struct Algebra {
    pub steps: Derivation,
    /// A pair that is being worked on counts as not proved.
    known: FxHashMap<(Id, Id), Option<Step>>,
    depth: usize,
}

/// Returns the step if there is one.
macro_rules! settle {
    ($attempt:expr) => {
        if let step @ Some(_) = $attempt? {
            return Ok(step);
        }
    };
}

/// Gives up unless there is a step.
macro_rules! need {
    ($attempt:expr) => {
        match $attempt? {
            Some(step) => step,
            None => return Ok(None),
        }
    };
}

impl Algebra {
    pub fn new(semantics: Semantics) -> Self {
        Self { steps: Derivation::new(semantics), known: FxHashMap::default(), depth: 0 }
    }

    pub fn prove(&mut self, left: Id, right: Id, meter: &mut Meter) -> Attempt {
        Ok(self.reach(left, right, meter)?.map(|step| self.steps.widen(step, right)))
    }

    /// Small pairs that were not proved although their words weigh the same, the most alike first.
    pub fn near_misses(&self) -> Vec<[Id; 2]> {
        let terms = &self.steps.terms;
        let missed = self.known.iter().filter(|entry| entry.1.is_none()).map(|entry| *entry.0);
        let mut pairs: Vec<_> = missed.map(<[Id; 2]>::from).collect();
        pairs.retain(|pair| {
            let [own, other] = pair.map(|id| terms.outline(id));
            own.size <= MAX_NEAR_MISS && own.weighs_within(other) && other.weighs_within(own)
        });
        pairs.sort_by_cached_key(|&[left, right]| {
            let doubt = terms.outline(left).doubt(terms.outline(right)).0 as usize;
            (64 * doubt / (1 + terms.size(left)), Reverse(terms.size(left)), left, right)
        });
        pairs
    }

    /// Takes a step from elsewhere. What was not proved may follow from it.
    pub fn learn(&mut self, step: Step) {
        self.known.retain(|_, known| known.is_some());
        self.known.insert((step.left, step.right), Some(step));
    }

    /// A step to `right`, or to some of its summands.
    fn reach(&mut self, left: Id, right: Id, meter: &mut Meter) -> Attempt {
        meter.spend(16)?;
        let terms = &self.steps.terms;
        if left == right || terms.operands(Choice, right).binary_search(&left).is_ok() {
            return Ok(Some(Step::same(left)));
        }
        if !terms.outline(left).may_refine(terms.outline(right)) || self.depth > MAX_TERM_DEPTH {
            return Ok(None);
        }
        if let Some(&known) = self.known.get(&(left, right)) {
            return Ok(known);
        }
        self.known.insert((left, right), None);
        self.depth += 1;
        let found = self.by_operators(left, right, meter);
        self.depth -= 1;
        match found {
            Ok(step) => self.known.insert((left, right), step),
            Err(_) => self.known.remove(&(left, right)),
        };
        found
    }

    fn by_operators(&mut self, left: Id, right: Id, meter: &mut Meter) -> Attempt {
        meter.spend(TERM_COST)?;
        match (self.steps.terms.node(left), self.steps.terms.node(right)) {
            (Node::Joined(Choice, summands), _) => {
                let mut parts = Vec::new();
                for &summand in summands.iter() {
                    parts.push(need!(self.reach(summand, right, meter)));
                }
                Ok(Some(self.steps.join(Choice, &parts)))
            }
            (node, Node::Joined(Choice, summands)) => {
                settle!(self.in_summand(left, &summands, meter));
                let rewritings = match node {
                    Node::Star(_) => vec![self.unrolled(left)],
                    _ => self.distributed(left, &summands, meter)?,
                };
                for first in rewritings {
                    settle!(self.after(first, right, meter));
                }
                Ok(None)
            }
            (_, Node::Star(body)) => self.in_star(left, body, meter),
            (_, Node::Action(_)) => Ok(None),
            (Node::Star(body), Node::Joined(..)) => {
                settle!(self.denested(body, right, meter));
                placing::prove(self, left, right, meter)
            }
            _ => placing::prove(self, left, right, meter),
        }
    }

    /// Goes on from where a rewriting has led.
    fn after(&mut self, first: Step, right: Id, meter: &mut Meter) -> Attempt {
        Ok(self.reach(first.right, right, meter)?.map(|second| self.steps.chain(first, second)))
    }

    fn in_summand(&mut self, left: Id, summands: &[Id], meter: &mut Meter) -> Attempt {
        meter.spend(4 * summands.len())?;
        let (terms, own) = (&self.steps.terms, self.steps.terms.outline(left));
        let mut likely = summands.to_vec();
        likely.retain(|&summand| own.may_refine(terms.outline(summand)));
        likely.sort_by_cached_key(|&summand| own.distance(terms.outline(summand)));
        for summand in likely.into_iter().take(max_candidates(self.steps.terms.size(left))) {
            settle!(self.reach(left, summand, meter));
        }
        Ok(None)
    }

    /// By `x* = 1 + x; x*`. Any other term stays.
    fn unrolled(&mut self, id: Id) -> Step {
        let terms = &mut self.steps.terms;
        let Node::Star(body) = terms.node(id) else { return Step::same(id) };
        let x = terms.letter(0);
        let star = terms.star(x);
        let again = terms.join(Sequence, &[x, star]);
        let law = [star, terms.join(Choice, &[ONE, again])];
        self.steps.rewrite(law, &[body])
    }

    /// Steps that split a choice or a loop inside `left` in two, and move it to the outside. Their
    /// two summands are as like two of the targets as can be.
    fn distributed(
        &mut self,
        left: Id,
        targets: &[Id],
        meter: &mut Meter,
    ) -> Result<Vec<Step>, Halt> {
        let (template, atoms) = self.steps.terms.skeleton(left);
        meter.spend(2 * TERM_COST * atoms.len())?;
        let opened: Vec<_> = atoms.iter().map(|&atom| self.unrolled(atom)).collect();
        let mut steps = Vec::new();
        for (position, halves) in self.splits(left, &opened, targets, meter)? {
            meter.spend(4 * TERM_COST * atoms.len())?;
            let mut parts: Vec<_> = atoms.iter().copied().map(Step::same).collect();
            parts[position] = opened[position];
            let first = self.steps.instance([template; 2], &parts);
            let terms = &mut self.steps.terms;
            let (mut letters, other) = (terms.letters(atoms.len()), terms.letter(atoms.len()));
            let either = terms.join(Choice, &[letters[position], other]);
            let [inside, second] = [either, other].map(|part| {
                letters[position] = part;
                terms.fill(template, &letters)
            });
            let law = [inside, terms.join(Choice, &[template, second])];
            parts[position] = Step::same(terms.join(Choice, &halves[0]));
            parts.push(Step::same(terms.join(Choice, &halves[1])));
            let second = self.steps.instance(law, &parts);
            steps.push(self.steps.chain(first, second));
        }
        Ok(steps)
    }

    /// The best ways to split the summands of an atom.
    fn splits(
        &mut self,
        left: Id,
        atoms: &[Step],
        targets: &[Id],
        meter: &mut Meter,
    ) -> Result<Vec<Split>, Halt> {
        let inner: Vec<_> =
            targets.iter().flat_map(|&id| self.steps.terms.skeleton(id).1).collect();
        meter.spend(16 * inner.len())?;
        let terms = &self.steps.terms;
        let counts = |id| &terms.outline(id).counts;
        let gap =
            |own: &Counts| targets.iter().map(|&id| distance(own, counts(id))).min().unwrap_or(0);
        let (unsplit, mut splits) = (gap(counts(left)), Vec::new());
        for (position, atom) in atoms.iter().enumerate() {
            let summands = terms.operands(Choice, atom.right);
            for halves in self.halves(&summands, &inner, meter)? {
                meter.spend(32 * (summands.len() + targets.len()))?;
                let gaps = halves.each_ref().map(|half| {
                    let add = |all: Outline, &id: &Id| all.join(Choice, terms.outline(id));
                    let half = half.iter().fold(Outline::default(), add);
                    gap(&sum(&excess(counts(left), counts(atom.left)), &half.counts))
                });
                let is_loop = atom.left != atom.right;
                let is_progress = match is_loop {
                    true => gaps[usize::from(halves[0] == [ONE])] < unsplit,
                    false => gaps[0].min(gaps[1]) < unsplit.max(1),
                };
                if is_progress || !is_loop {
                    splits.push(((!is_progress, gaps[0] + gaps[1]), (position, halves)));
                }
            }
        }
        // Without progress a loop would be unrolled for ever, and a false claim split in every
        // possible way. So only one such split of a choice is tried.
        splits.sort_by_key(|split| split.0);
        splits.truncate(MAX_SPLITS.min(1 + splits.partition_point(|split| !split.0.0)));
        Ok(splits.into_iter().map(|split| split.1).collect())
    }

    /// Every way to halve a few summands. Of many, one is set apart, or those that resemble the
    /// summands of a choice in the targets.
    fn halves(
        &self,
        summands: &[Id],
        atoms: &[Id],
        meter: &mut Meter,
    ) -> Result<Vec<[Vec<Id>; 2]>, Halt> {
        let by = |is_second: &dyn Fn(usize) -> bool| {
            let mut halves = [Vec::new(), Vec::new()];
            summands
                .iter()
                .enumerate()
                .for_each(|(k, &id)| halves[usize::from(is_second(k))].push(id));
            halves
        };
        if summands.len() <= MAX_SPLIT_SUMMANDS {
            return Ok((1..1 << (summands.len() - 1))
                .map(|way| by(&|k| way >> k & 1 == 1))
                .collect());
        }
        let terms = &self.steps.terms;
        meter.spend(summands.len() * summands.len())?;
        let mut all: Vec<_> = (0..summands.len()).map(|only| by(&|k| k == only)).collect();
        for others in
            atoms.iter().map(|&atom| terms.operands(Choice, atom)).filter(|others| others.len() > 1)
        {
            meter.spend(8 * summands.len() * others.len())?;
            let is_like = |own: Id, other: Id| terms.outline(own).resembles(terms.outline(other));
            all.push(by(&|k| others.binary_search(&summands[k]).is_ok()));
            all.push(by(&|k| others.iter().any(|&other| is_like(summands[k], other))));
        }
        all.retain(|halves| halves.iter().all(|half| !half.is_empty()));
        all.dedup();
        Ok(all)
    }

    /// That `left` refines the star of `body`.
    fn in_star(&mut self, left: Id, body: Id, meter: &mut Meter) -> Attempt {
        let terms = &mut self.steps.terms;
        let (right, x) = (terms.star(body), terms.letter(0));
        let star = terms.star(x);
        let (nested, twice) = (terms.star(star), terms.join(Sequence, &[star, star]));
        if left == ONE {
            return Ok(Some(self.steps.rewrite([ONE, star], &[body])));
        }
        if let Node::Star(own) = terms.node(left) {
            settle!(
                self.prove(own, body, meter).map(|step| step.map(|step| self.steps.star(step)))
            );
            if let Some(step) = self.prove(own, right, meter)? {
                let (first, second) =
                    (self.steps.star(step), self.steps.rewrite([nested, star], &[body]));
                return Ok(Some(self.steps.chain(first, second)));
            }
        }
        if let Some(step) = self.prove(left, body, meter)? {
            return Ok(Some(self.steps.instance([x, star], &[step])));
        }
        let items = self.steps.terms.operands(Sequence, left);
        for cut in (1..items.len()).take(MAX_ROUND) {
            meter.spend(TERM_COST + 32 * items.len())?;
            let [head, tail] =
                [&items[..cut], &items[cut..]].map(|items| self.steps.terms.join(Sequence, items));
            if let Some(head) = self.prove(head, right, meter)?
                && let Some(tail) = self.prove(tail, right, meter)?
            {
                let (first, second) = (
                    self.steps.join(Sequence, &[head, tail]),
                    self.steps.rewrite([twice, star], &[body]),
                );
                return Ok(Some(self.steps.chain(first, second)));
            }
        }
        Ok(None)
    }

    /// Takes apart the star of a choice, as the operands of `right` suggest.
    fn denested(&mut self, body: Id, right: Id, meter: &mut Meter) -> Attempt {
        let terms = &self.steps.terms;
        let Node::Joined(operator, operands) = terms.node(right) else { return Ok(None) };
        let Node::Joined(Choice, summands) = terms.node(body) else {
            let body_of =
                |&id: &Id| if let Node::Star(body) = terms.node(id) { Some(body) } else { None };
            let bodies: Vec<_> = operands.iter().filter_map(body_of).collect();
            if bodies.len() > 1 {
                for step in self.distributed(body, &bodies, meter)? {
                    let first = self.steps.star(step);
                    settle!(self.after(first, right, meter));
                }
            }
            return Ok(None);
        };
        // For each operand, the summands that it can repeat.
        let mut shares = Vec::new();
        for &operand in operands.iter() {
            let mut share = Vec::new();
            for &summand in summands.iter() {
                let star = self.steps.terms.star(summand);
                share.extend(self.reach(star, operand, meter)?.map(|_| summand));
            }
            shares.extend((!share.is_empty()).then_some(share));
        }
        if self.steps.semantics != Semantics::Pomsets && operator == Parallel {
            settle!(self.side_by_side(&summands, &shares, right, meter));
        }
        let terms = &mut self.steps.terms;
        let (x, y) = (terms.letter(0), terms.letter(1));
        let (either, xs) = (terms.join(Choice, &[x, y]), terms.star(x));
        let [later, earlier] = [[y, xs], [xs, y]].map(|round| {
            let round = terms.join(Sequence, &round);
            terms.star(round)
        });
        let whole = terms.star(either);
        let laws = [[xs, later], [earlier, xs]].map(|items| [whole, terms.join(Sequence, &items)]);
        for share in shares.iter().filter(|share| share.len() < summands.len()).take(MAX_SPLITS) {
            let others: Vec<_> =
                summands.iter().copied().filter(|id| share.binary_search(id).is_err()).collect();
            let parts = [share, &others].map(|half| self.steps.terms.join(Choice, half));
            for law in laws {
                let first = self.steps.rewrite(law, &parts);
                settle!(self.after(first, right, meter));
            }
        }
        Ok(None)
    }

    /// By `(x + y + …)* ⊑ x* || y* || …`. The summands that no share has go together.
    fn side_by_side(
        &mut self,
        summands: &[Id],
        shares: &[Vec<Id>],
        right: Id,
        meter: &mut Meter,
    ) -> Attempt {
        let (terms, mut free, mut parts) = (&mut self.steps.terms, summands.to_vec(), Vec::new());
        for share in shares.iter().map(Vec::as_slice).chain([summands]) {
            let own: Vec<_> = free.extract_if(.., |id| share.binary_search(id).is_ok()).collect();
            parts.extend((!own.is_empty()).then(|| terms.join(Choice, &own)));
        }
        meter.spend(4 * TERM_COST * parts.len())?;
        let letters = terms.letters(parts.len());
        let stars: Vec<_> = letters.iter().map(|&letter| terms.star(letter)).collect();
        let any = terms.join(Choice, &letters);
        let law = [terms.star(any), terms.join(Parallel, &stars)];
        let first = self.steps.rewrite(law, &parts);
        self.after(first, right, meter)
    }
}
