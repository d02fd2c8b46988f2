//! The searches for weak separations. They work on counts: how often each transition fires.

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_theories::property::separation::weak::Entry;
use pomcert_theories::property::separation::{Evidence, Question};
use pomcert_theories::system::{Run, State, System};
use rustc_hash::FxHashMap;

use super::run_to;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::theory::property::Decision;

/// The most numbers that the searches for one claim may store or compare.
const MAX_WORK: usize = 1 << 28;

type Counts = Vec<u32>;

/// Shares out counts among the copies.
pub struct Sharing<'a> {
    question: &'a Question,
    budget: &'a Budget,
    work: usize,
}

impl<'a> Sharing<'a> {
    pub fn new(question: &'a Question, budget: &'a Budget) -> Self {
        Self { question, budget, work: 0 }
    }

    /// At most K runs of N with these counts in all.
    pub fn split(&mut self, counts: Counts) -> Result<Option<Vec<Run>>, Stop> {
        self.split_among(self.question.copies, counts)
    }

    /// Depth first: the current copy fires on, or else hands what is left to the next.
    fn split_among(&mut self, copies: usize, counts: Counts) -> Result<Option<Vec<Run>>, Stop> {
        const NEXT_COPY: u32 = u32::MAX;
        let game = &self.question.single;
        let mut most_spare: FxHashMap<(Counts, State), usize> = FxHashMap::default();
        let (mut links, mut pending) = (vec![None], vec![(0, copies, counts, game.initial())]);
        while let Some((node, spare, left, marking)) = pending.pop() {
            if left.iter().all(|&count| count == 0) {
                let path = run_to(&links, node);
                return Ok(Some(path.split(|&t| t == NEXT_COPY).map(Run::from).collect()));
            }
            let known = most_spare.entry((left.clone(), marking.clone())).or_default();
            if *known >= spare {
                continue;
            }
            *known = spare;
            links.push(Some((node, NEXT_COPY)));
            pending.push((links.len() - 1, spare - 1, left.clone(), game.initial()));
            for transition in game.enabled(&marking).into_iter().rev() {
                if left[transition as usize] > 0 {
                    self.spend(left.len() + 2 * marking.len() + 32)?;
                    let (mut left, mut marking) = (left.clone(), marking.clone());
                    left[transition as usize] -= 1;
                    game.fire(&mut marking, transition);
                    links.push(Some((node, transition)));
                    pending.push((links.len() - 1, spare, left, marking));
                }
            }
        }
        Ok(None)
    }

    /// The shares with the transition added to the first that can fire it.
    fn extend(&mut self, shares: &[Run], transition: u32) -> Result<Option<Vec<Run>>, Stop> {
        let game = &self.question.single;
        let mut shares = shares.to_vec();
        shares.resize(self.question.copies.min(shares.len() + 1), Run::new());
        self.spend(shares.iter().map(|share| share.len() + game.net.places.len()).sum())?;
        let fits =
            |share: &&mut Run| game.reach(share).is_ok_and(|end| game.allows(&end, transition));
        let Some(share) = shares.iter_mut().find(fits) else { return Ok(None) };
        share.push(transition);
        shares.retain(|share| !share.is_empty());
        Ok(Some(shares))
    }

    /// A run of N that makes up the difference between two counts with the same effect.
    fn cycle(&mut self, more: &Counts, fewer: &Counts) -> Result<Option<Run>, Stop> {
        self.spend(more.len())?;
        let difference = more.iter().zip(fewer).map(|(more, fewer)| more.checked_sub(*fewer));
        let Some(difference) = difference.collect() else { return Ok(None) };
        Ok(self.split_among(1, difference)?.map(|runs| runs.concat()))
    }

    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work;
        if self.work > MAX_WORK {
            return Err(Stop::Unknown("sharing out the transitions takes too much work".into()));
        }
        self.budget.tick()
    }
}

/// Visits the counts of the runs of K·N, shortest first. Counts that exceed known ones by a cycle
/// of N need no visit, since any copy can run the cycle first. The search need not end.
pub fn every_run(question: &Question, budget: &Budget) -> Decision<Evidence> {
    let mut search = Ledger::new(question, budget);
    let mut current = 0;
    while current < search.entries.len() {
        match search.expand(current) {
            Ok(None) => current += 1,
            Ok(Some(run)) => return Ok((Fails, Evidence::Inseparable(run))),
            Err(Stop::Unknown(_)) if budget.check().is_ok() => {
                return Err(Stop::Unknown(format!(
                    "every run of up to {} transitions separates weakly; longer ones are undecided",
                    run_to(&search.links, current).len()
                )));
            }
            Err(stop) => return Err(stop),
        }
    }
    Ok((Holds, Evidence::Ledger(search.entries)))
}

struct Ledger<'a> {
    sharing: Sharing<'a>,
    entries: Vec<Entry>,
    /// By entry, its counts and the marking of K·N that they give.
    nodes: Vec<(Counts, State)>,
    links: Vec<Option<(usize, u32)>>,
    by_marking: FxHashMap<State, Vec<usize>>,
}

impl<'a> Ledger<'a> {
    fn new(question: &'a Question, budget: &'a Budget) -> Self {
        let game = &question.multiple;
        Self {
            sharing: Sharing::new(question, budget),
            entries: vec![Entry { next: Vec::new(), shares: Vec::new() }],
            nodes: vec![(vec![0; game.actions() as usize], game.initial())],
            links: vec![None],
            by_marking: FxHashMap::from_iter([(game.initial(), vec![0])]),
        }
    }

    /// Gives the entry its edges, or returns a run that has no weak separation.
    fn expand(&mut self, current: usize) -> Result<Option<Run>, Stop> {
        let game = &self.sharing.question.multiple;
        for transition in game.enabled(&self.nodes[current].1) {
            let (mut counts, mut marking) = self.nodes[current].clone();
            counts[transition as usize] += 1;
            game.fire(&mut marking, transition);
            if let Some(edge) = self.known(&counts, &marking)? {
                self.entries[current].next.push(edge);
                continue;
            }
            self.sharing.spend(16 * (counts.len() + 4 * marking.len() + 64))?;
            let shares = match self.sharing.extend(&self.entries[current].shares, transition)? {
                None => self.sharing.split(counts.clone())?,
                extended => extended,
            };
            let Some(shares) = shares else {
                return Ok(Some([run_to(&self.links, current), vec![transition]].concat()));
            };
            let target = self.entries.len();
            self.entries[current].next.push((target as u32, Run::new()));
            self.entries.push(Entry { next: Vec::new(), shares });
            self.by_marking.entry(marking.clone()).or_default().push(target);
            self.nodes.push((counts, marking));
            self.links.push(Some((current, transition)));
        }
        Ok(None)
    }

    /// An entry whose counts fall short of these by a cycle of N, which may be empty.
    fn known(&mut self, counts: &Counts, marking: &State) -> Result<Option<(u32, Run)>, Stop> {
        for &entry in self.by_marking.get(marking).into_iter().flatten().rev() {
            if let Some(cycle) = self.sharing.cycle(counts, &self.nodes[entry].0)? {
                return Ok(Some((entry as u32, cycle)));
            }
        }
        Ok(None)
    }
}
