//! Breadth-first exploration over packed states. It stores a row and a parent for each state,
//! and works out the actions of a path again when one is asked for.

use pomcert_theories::property::token_game::TokenGame;
use pomcert_theories::system::states::States;
use pomcert_theories::system::{Moves, Run, Space, State};

use super::store::Store;
use crate::error::Stop;
use crate::search::budget::Budget;

/// What a graph is of. Only that of a net may change threads between two turns.
pub trait Ground<'a>: Copy {
    fn space(self) -> &'a dyn Space;
}

impl<'a> Ground<'a> for &'a dyn Space {
    fn space(self) -> &'a dyn Space {
        self
    }
}

impl<'a> Ground<'a> for &'a TokenGame {
    fn space(self) -> &'a dyn Space {
        self
    }
}

/// States are numbered in order of discovery; the root is 0.
pub struct Graph<'a, G = &'a dyn Space> {
    ground: G,
    budget: &'a Budget,
    store: Store,
    parents: Vec<u32>,
    /// The targets of all edges if they are kept, else those of the state last expanded.
    targets: Vec<u32>,
    /// Where each expanded state's targets start, then where they end; empty if they are not kept.
    bounds: Vec<usize>,
    expanded: u32,
    edges: u64,
    /// The state last expanded, and its moves.
    pub state: State,
    pub moves: Moves,
}

impl<'a> Graph<'a> {
    pub fn new(space: &'a dyn Space, root: State, budget: &'a Budget) -> Result<Self, Stop> {
        Self::over(space, root, budget)
    }
}

impl<'a, G: Ground<'a>> Graph<'a, G> {
    pub fn over(ground: G, root: State, budget: &'a Budget) -> Result<Self, Stop> {
        Ok(Self {
            ground,
            budget,
            store: Store::new(&root)?,
            parents: vec![0],
            targets: Vec::new(),
            bounds: Vec::new(),
            expanded: 0,
            edges: 0,
            state: root,
            moves: Moves::default(),
        })
    }

    /// The same graph, as one of any space.
    pub fn erased(self) -> Graph<'a> {
        let Self { budget, store, parents, targets, bounds, expanded, edges, state, moves, .. } =
            self;
        let ground = self.ground.space();
        Graph { ground, budget, store, parents, targets, bounds, expanded, edges, state, moves }
    }

    /// Makes a new graph remember its edges.
    pub fn with_edges(self) -> Self {
        Self { bounds: vec![0], ..self }
    }

    /// Expands the next state and returns its number, unless every state has been expanded.
    pub fn expand(&mut self) -> Result<Option<u32>, Stop> {
        if self.is_complete() {
            return Ok(None);
        }
        self.budget.tick()?;
        let number = self.expanded;
        self.store.packing.unpack(self.store.row(number), &mut self.state);
        self.moves.load(self.ground.space(), &self.state)?;
        if self.bounds.is_empty() {
            self.targets.clear();
        }
        let found = self.store.successors(number, &self.moves, &mut self.targets);
        self.parents.resize(self.store.len(), number);
        found?;
        if !self.bounds.is_empty() {
            self.bounds.push(self.targets.len());
        }
        self.edges += self.moves.len() as u64;
        self.expanded += 1;
        Ok(Some(number))
    }

    /// All the states, as evidence.
    pub fn complete(mut self) -> Result<States, Stop> {
        while self.expand()?.is_some() {}
        let (count, Store { packing, rows, .. }) = (self.len(), self.store);
        self.budget.record("states", count.into());
        Ok(States { bits: packing.bits, rows, count, edges: self.edges })
    }

    /// How many states have been discovered.
    pub fn len(&self) -> u32 {
        self.parents.len() as u32
    }

    pub fn expanded(&self) -> u32 {
        self.expanded
    }

    pub fn is_complete(&self) -> bool {
        self.expanded == self.len()
    }

    pub fn state(&self, number: u32) -> State {
        let mut state = State::new();
        self.store.packing.unpack(self.store.row(number), &mut state);
        state
    }

    /// One component after another, without unpacking the state.
    pub fn components(&self, number: u32) -> impl Iterator<Item = u64> {
        let (packing, row) = (self.store.packing, self.store.row(number));
        (0..packing.components).map(move |component| packing.get(row, component))
    }

    pub fn find(&self, state: &[u64]) -> Option<u32> {
        self.store.find(&self.store.packing.pack(state)?)
    }

    pub fn parent(&self, number: u32) -> Option<u32> {
        (number > 0).then(|| self.parents[number as usize])
    }

    /// The targets of an expanded state's moves, in a graph that keeps its edges.
    pub fn targets(&self, number: u32) -> &[u32] {
        &self.targets[self.bounds[number as usize]..self.bounds[number as usize + 1]]
    }

    /// The steps of the shortest path from the root.
    pub fn steps_to(&self, number: u32) -> Result<Vec<Run>, Stop> {
        let mut path: Vec<_> = std::iter::successors(Some(number), |&n| self.parent(n)).collect();
        path.reverse();
        self.steps_along(&path)
    }

    pub fn run_to(&self, number: u32) -> Result<Run, Stop> {
        Ok(self.steps_to(number)?.concat())
    }

    /// A step for each edge of a path of states.
    pub fn steps_along(&self, path: &[u32]) -> Result<Vec<Run>, Stop> {
        let mut moves = Moves::default();
        let step = |ends: &[u32]| {
            moves.load(self.ground.space(), &self.state(ends[0]))?;
            let edge = moves.iter().find(|edge| {
                let mut row = self.store.row(ends[0]).to_vec();
                self.store.packing.change(&mut row, edge.changes) && row == self.store.row(ends[1])
            });
            edge.map(|edge| edge.step.to_vec())
                .ok_or_else(|| Stop::Internal("a path leaves the state graph".into()))
        };
        path.windows(2).map(step).collect()
    }
}
