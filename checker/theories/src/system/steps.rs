//! Steps: nonempty sets of enabled, pairwise independent actions. And the graphs that they make.

use super::{Change, MAX_WORK, Move, Moves, Run, Space, State, System};
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;

/// What is done with each step found; it gets back the buffer that it may add to.
pub type Emit<'a> = dyn FnMut(&[u32], &mut Moves) -> Result<(), Rejection> + 'a;

/// As a space, the states of the system joined by maximal steps only.
pub struct Steps<'a> {
    pub system: &'a dyn System,
    components: usize,
    /// The work of finding the actions that a state enables.
    size: usize,
    /// Of all the runs that are cut into layers.
    meter: Meter,
}

impl<'a> Steps<'a> {
    pub fn new(system: &'a dyn System) -> Self {
        let size = weight(system, &Vec::from_iter(0..system.actions()));
        let meter = Meter::new(MAX_WORK / 8, "cutting the runs into steps");
        Self { system, components: system.initial().len(), size, meter }
    }

    /// The actions among `enabled` that are independent of the whole step.
    pub fn skipped(&self, enabled: &[u32], step: &[u32]) -> Vec<u32> {
        let free = |&action: &u32| step.iter().all(|&taken| self.system.independent(action, taken));
        enabled.iter().copied().filter(free).collect()
    }

    /// The interlace decomposition of a run: each occurrence lies one layer above the highest
    /// earlier one that it depends on.
    pub fn layers(&self, run: &[u32]) -> Vec<Run> {
        let mut heights = vec![0; self.components + self.system.actions() as usize];
        let mut layers: Vec<Run> = Vec::new();
        for &action in run {
            let itself = [self.components + action as usize];
            let touched = || self.system.touches(action).iter().chain(&itself);
            let layer = touched().map(|&component| heights[component]).max().unwrap_or(0);
            touched().for_each(|&component| heights[component] = layer + 1);
            layers.resize(layers.len().max(layer + 1), Vec::new());
            layers[layer].push(action);
        }
        layers.iter_mut().for_each(|layer| layer.sort_unstable());
        layers
    }

    /// Fires the step, and says whether it was maximal.
    pub fn take(&self, state: &mut State, step: &[u32]) -> Result<bool, Rejection> {
        let enabled = self.system.enabled(state);
        self.meter.spend(self.size + weight(self.system, &enabled).saturating_mul(step.len()))?;
        self.system.follow(state, step);
        Ok(self.skipped(&enabled, step).is_empty())
    }

    /// The state after a run whose layers are all maximal.
    pub fn replay(&self, mut state: State, run: &[u32]) -> Result<State, Rejection> {
        self.meter.spend(self.size + self.components)?;
        self.system.replay(state.clone(), run)?;
        for (layer, number) in self.layers(run).iter().zip(1..) {
            require!(
                self.take(&mut state, layer)?,
                "maximal",
                "layer {number} of a run is not maximal"
            );
        }
        Ok(state)
    }

    fn changes(&self, state: &[u64], step: &[u32]) -> impl Iterator<Item = Change> {
        let mut after = state[..self.components].to_vec();
        step.iter().for_each(|&action| self.system.fire(&mut after, action));
        let touched = step.iter().flat_map(|&action| self.system.touches(action));
        touched.map(move |&component| (component, after[component]))
    }

    /// Emits each step within `candidates` that no other candidate can join (Bron and Kerbosch).
    pub fn maximal(
        &self,
        candidates: Vec<u32>,
        moves: &mut Moves,
        emit: &mut Emit,
    ) -> Result<(), Rejection> {
        // A step so far, the actions that may join it, and those whose steps are dealt with elsewhere.
        let mut pending = vec![(Vec::new(), candidates, Vec::new())];
        while let Some((mut step, mut open, mut done)) = pending.pop() {
            let Some(&pivot) = done.first().or(open.first()) else {
                step.sort_unstable();
                if !step.is_empty() {
                    emit(&step, moves)?;
                }
                continue;
            };
            // A maximal step holds the pivot or an action that depends on it.
            let rivals: Vec<u32> = open
                .iter()
                .copied()
                .filter(|&action| !self.system.independent(action, pivot))
                .collect();
            let size = step.len() + weight(self.system, &open) + weight(self.system, &done);
            let first_branch = pending.len();
            for action in rivals {
                moves.meter.spend(4 * size)?;
                let larger = [&step[..], &[action]].concat();
                pending.push((
                    larger,
                    self.skipped(&open, &[action]),
                    self.skipped(&done, &[action]),
                ));
                open.retain(|&other| other != action);
                done.push(action);
            }
            pending[first_branch..].reverse();
        }
        Ok(())
    }
}

/// The work of comparing each of the actions with one other.
fn weight(system: &dyn System, actions: &[u32]) -> usize {
    actions.iter().map(|&action| 1 + system.touches(action).len()).sum()
}

impl Space for Steps<'_> {
    fn add_moves(&self, state: &[u64], moves: &mut Moves) -> Result<(), Rejection> {
        moves.meter.spend(self.size)?;
        self.maximal(self.system.enabled(state), moves, &mut |step, moves| {
            moves.push(step, self.changes(state, step))
        })
    }
}

/// The graph whose walks are the interlace decompositions. A node is a state of the system,
/// then a flag for each action that the last layer skipped.
pub struct Layers<'a>(pub &'a Steps<'a>);

impl Layers<'_> {
    pub fn root(&self) -> State {
        [self.0.system.initial(), vec![0; self.0.system.actions() as usize]].concat()
    }

    /// The actions that the node enables, and those of them that the next layer may hold.
    pub fn candidates(&self, node: &[u64]) -> (Vec<u32>, Vec<u32>) {
        let enabled = self.0.system.enabled(node);
        let fresh =
            enabled.iter().copied().filter(|&action| node[self.flag(action)] == 0).collect();
        (enabled, fresh)
    }

    pub fn add_layer(
        &self,
        node: &[u64],
        enabled: &[u32],
        step: &[u32],
        moves: &mut Moves,
    ) -> Result<(), Rejection> {
        moves.meter.spend(weight(self.0.system, enabled).saturating_mul(step.len()) / 4)?;
        // A skipped action stays enabled, so no other flag can be set.
        let skipped = self.0.skipped(enabled, step);
        let flags =
            enabled.iter().map(|a| (self.flag(*a), skipped.binary_search(a).is_ok().into()));
        moves.push(step, self.0.changes(node, step).chain(flags))
    }

    /// A maximal layer after one that skipped an action.
    pub fn offending<'a>(&self, node: &[u64], moves: &'a Moves) -> Option<Move<'a>> {
        let flags = self.flag(0);
        let skips = |edge: &Move| edge.changes.iter().any(|&(at, value)| at >= flags && value == 1);
        node[flags..].contains(&1).then(|| moves.iter().find(|edge| !skips(edge)))?
    }

    fn flag(&self, action: u32) -> usize {
        self.0.components + action as usize
    }
}

impl Space for Layers<'_> {
    fn add_moves(&self, node: &[u64], moves: &mut Moves) -> Result<(), Rejection> {
        moves.meter.spend(self.0.size)?;
        let (enabled, fresh) = self.candidates(node);
        let mut pending = vec![(Vec::new(), fresh)];
        while let Some((step, candidates)) = pending.pop() {
            for (position, &action) in candidates.iter().enumerate() {
                let larger = [&step[..], &[action]].concat();
                self.add_layer(node, &enabled, &larger, moves)?;
                pending.push((larger, self.0.skipped(&candidates[position + 1..], &[action])));
            }
        }
        Ok(())
    }
}
