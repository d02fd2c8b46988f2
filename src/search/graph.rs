//! The few graph algorithms that the heuristics need. None of them recurses.

use smallvec::SmallVec;

pub const NONE: u32 = u32::MAX;

/// A list of numbers, usually short.
pub type List = SmallVec<[u32; 4]>;

/// The successors of each vertex.
#[derive(Clone)]
pub struct Graph(pub Vec<List>);

impl Graph {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn reversed(&self) -> Self {
        let mut reversed = vec![List::new(); self.len()];
        for (successors, vertex) in self.0.iter().zip(0..) {
            successors.iter().for_each(|&next| reversed[next as usize].push(vertex));
        }
        Self(reversed)
    }

    /// The vertices below the roots, each after all that depth-first search finds from it.
    pub fn postorder(&self, roots: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let (mut order, mut seen, mut stack) = (Vec::new(), vec![false; self.len()], Vec::new());
        for root in roots {
            if !std::mem::replace(&mut seen[root as usize], true) {
                stack.push((root, self.0[root as usize].iter()));
            }
            while let Some((vertex, successors)) = stack.last_mut() {
                match successors.find(|&&next| !std::mem::replace(&mut seen[next as usize], true)) {
                    Some(&next) => stack.push((next, self.0[next as usize].iter())),
                    None => {
                        order.push(*vertex);
                        stack.pop();
                    }
                }
            }
        }
        order
    }

    /// Gives each vertex that is still `NONE` and that the roots reach a value: `first` for the
    /// roots, and `step` more for each edge on a shortest path.
    pub fn flood(&self, roots: &[u32], values: &mut [u32], first: u32, step: u32) {
        let mut queue = List::from_slice(roots);
        roots.iter().for_each(|&root| values[root as usize] = first);
        let mut done = 0;
        while let Some(&vertex) = queue.get(done) {
            done += 1;
            for &next in &self.0[vertex as usize] {
                if values[next as usize] == NONE {
                    values[next as usize] = values[vertex as usize] + step;
                    queue.push(next);
                }
            }
        }
    }

    /// Numbers the strongly connected components so that no edge leads to a lower number.
    pub fn components(&self) -> Vec<u32> {
        let (reversed, mut numbers) = (self.reversed(), vec![NONE; self.len()]);
        for (&vertex, number) in self.postorder(0..self.len() as u32).iter().rev().zip(0..) {
            if numbers[vertex as usize] == NONE {
                reversed.flood(&[vertex], &mut numbers, number, 0);
            }
        }
        numbers
    }
}

/// The dominator tree, by the iteration of Cooper, Harvey and Kennedy.
pub struct Dominators {
    /// The root is its own parent; a vertex that it does not reach has `NONE`.
    pub parent: Vec<u32>,
    finished: Vec<u32>,
}

impl Dominators {
    pub fn new(graph: &Graph, reversed: &Graph, root: u32) -> Self {
        let order = graph.postorder([root]);
        let mut tree = Self { parent: vec![NONE; graph.len()], finished: vec![NONE; graph.len()] };
        order.iter().zip(0..).for_each(|(&vertex, time)| tree.finished[vertex as usize] = time);
        tree.parent[root as usize] = root;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &vertex in order.iter().rev().skip(1) {
                let parent =
                    tree.common(reversed.0[vertex as usize].iter().copied()).unwrap_or(NONE);
                changed |= std::mem::replace(&mut tree.parent[vertex as usize], parent) != parent;
            }
        }
        tree
    }

    /// Like `common`, for many vertices: lowest first, so that no path is climbed twice.
    pub fn common_of_many(&self, vertices: &[u32]) -> Option<u32> {
        let mut vertices = vertices.to_vec();
        vertices.sort_unstable_by_key(|&vertex| self.finished[vertex as usize]);
        self.common(vertices.into_iter())
    }

    /// The nearest vertex that dominates all the reachable ones of these.
    fn common(&self, vertices: impl Iterator<Item = u32>) -> Option<u32> {
        vertices.filter(|&vertex| self.parent[vertex as usize] != NONE).reduce(|mut a, mut b| {
            while a != b {
                let lower = if self.finished[a as usize] < self.finished[b as usize] {
                    &mut a
                } else {
                    &mut b
                };
                *lower = self.parent[*lower as usize];
            }
            a
        })
    }
}
