//! A net under construction by an importer. Silent steps cost nothing here: `finish` drops the
//! ones that only pass a token on.

use std::collections::{HashMap, HashSet};

use pomcert_kernel::model::{Bag, Net, Transition, bag};

/// `N` is the importer's type of names. Places are told apart by number, never by name.
pub struct Draft<N = String> {
    pub places: Vec<N>,
    pub steps: Vec<Step<N>>,
    /// The places that are not to be fused away.
    pub kept: HashSet<u32>,
}

/// A net, and how it came from its draft.
pub struct Finished<N> {
    pub net: Net,
    /// The names of its places, and its transitions as they were drafted.
    pub places: Vec<N>,
    pub steps: Vec<Step<N>>,
    /// For each place of the draft, its number in the net.
    pub numbers: Vec<Option<u32>>,
    /// The steps that were fused away, by their one input.
    fused: HashMap<u32, Step<N>>,
}

impl<N> Finished<N> {
    /// A transition's own step, and those that now happen with it.
    pub fn with_fused<'f>(&'f self, step: &'f Step<N>) -> impl Iterator<Item = &'f Step<N>> {
        let after = |step: &&'f Step<N>| self.fused.get(step.outputs.first()?);
        let chain = move |place| std::iter::successors(self.fused.get(place), after);
        [step].into_iter().chain(step.outputs.iter().flat_map(chain))
    }
}

/// A place that is listed several times gets, or gives, as many tokens.
#[derive(Clone)]
pub struct Step<N> {
    pub name: N,
    pub label: Option<String>,
    pub inputs: Vec<u32>,
    pub outputs: Vec<u32>,
    /// The importer's numbers for what has happened when it fires.
    pub tags: Vec<usize>,
}

impl<N> Default for Draft<N> {
    fn default() -> Self {
        Self { places: Vec::new(), steps: Vec::new(), kept: HashSet::new() }
    }
}

impl<N: Clone + ToString> Draft<N> {
    /// Names may repeat; `finish` numbers the repeats.
    pub fn place(&mut self, name: impl Into<N>) -> u32 {
        self.places.push(name.into());
        self.places.len() as u32 - 1
    }

    pub fn step(
        &mut self,
        name: impl Into<N>,
        label: Option<&str>,
        inputs: &[u32],
        outputs: &[u32],
    ) {
        let (inputs, outputs) = (inputs.to_vec(), outputs.to_vec());
        let (name, label) = (name.into(), label.map(Into::into));
        self.steps.push(Step { name, label, inputs, outputs, tags: Vec::new() });
    }

    pub fn silent(&mut self, name: impl Into<N>, inputs: &[u32], outputs: &[u32]) {
        self.step(name, None, inputs, outputs);
    }

    /// Takes any non-empty subset of the branches. Each is a pair of places: the first gets a token
    /// if it is taken, the second if it is not.
    ///
    /// One branch is picked to be taken for certain, by halving, so the net is linear in size. Each
    /// other branch decides by itself, which keeps a search from visiting the subsets.
    pub fn inclusive_split(
        &mut self,
        name: impl Into<N> + Copy,
        from: u32,
        branches: &[(u32, u32)],
    ) {
        let (some, _) = self.subsets(name, branches, false);
        self.silent(name, &[from], &[some]);
    }

    /// The places from which at least one of the branches is taken, and any number of them.
    fn subsets(
        &mut self,
        name: impl Into<N> + Copy,
        branches: &[(u32, u32)],
        with_any: bool,
    ) -> (u32, u32) {
        let any = self.place(name);
        if let &[(taken, skipped)] = branches {
            if with_any {
                self.silent(name, &[any], &[taken]);
                self.silent(name, &[any], &[skipped]);
            }
            return (taken, any);
        }
        let (left, right) = branches.split_at(branches.len() / 2);
        let (left, right) = (self.subsets(name, left, true), self.subsets(name, right, true));
        let some = self.place(name);
        self.silent(name, &[some], &[left.0, right.1]);
        self.silent(name, &[some], &[left.1, right.0]);
        if with_any {
            self.silent(name, &[any], &[left.1, right.1]);
        }
        (some, any)
    }

    /// The net from one token on `start` to one on `end`.
    pub fn finish(self, start: u32, end: u32) -> Net {
        self.finish_with_origins(start, end).net
    }

    pub fn finish_with_origins(mut self, start: u32, end: u32) -> Finished<N> {
        let (fused, successor) = self.fuse(end);
        let mut used = vec![false; self.places.len()];
        for step in &self.steps {
            step.inputs.iter().for_each(|&place| used[place as usize] = true);
            step.outputs.iter().for_each(|&place| used[successor[place as usize] as usize] = true);
        }
        [start, end].into_iter().for_each(|place| used[place as usize] = true);
        let (mut place_names, mut numbers) = (Vec::new(), Vec::new());
        for (name, used) in self.places.into_iter().zip(used) {
            numbers.push(used.then_some(place_names.len() as u32));
            place_names.extend(used.then_some(name));
        }
        let once = |places: &[u32]| -> Bag {
            let numbered = places.iter().filter_map(|&place| numbers[place as usize]);
            bag(numbered.map(|place| (place, 1))).unwrap_or_default()
        };
        let mut places: Vec<_> = place_names.iter().map(N::to_string).collect();
        let mut transitions: Vec<_> = (self.steps.iter())
            .map(|Step { name, label, inputs, outputs, .. }| Transition {
                name: name.to_string(),
                label: label.clone(),
                inputs: once(inputs),
                outputs: once(&Vec::from_iter(outputs.iter().map(|&p| successor[p as usize]))),
            })
            .collect();
        number_repeats(places.iter_mut());
        number_repeats(transitions.iter_mut().map(|transition| &mut transition.name));
        let net = Net { places, transitions, initial: once(&[start]), finals: vec![once(&[end])] };
        Finished { net, places: place_names, steps: self.steps, numbers, fused }
    }

    /// Where a place's only consumer silently moves its token to another place, the producers
    /// can put it there at once. This changes neither the pomsets nor the deadlocks. Takes out these
    /// steps, and returns with them where the tokens of each place go.
    fn fuse(&mut self, end: u32) -> (HashMap<u32, Step<N>>, Vec<u32>) {
        let (mut consumers, mut fed) = (vec![0; self.places.len()], vec![false; self.places.len()]);
        for step in &self.steps {
            step.inputs.iter().for_each(|&place| consumers[place as usize] += 1);
            step.outputs.iter().for_each(|&place| fed[place as usize] = true);
        }
        let (places, mut fused) = (0..self.places.len() as u32, HashMap::new());
        let mut successor: Vec<u32> = places.clone().collect();
        for step in std::mem::take(&mut self.steps) {
            if let (None, &[from], &[to]) = (&step.label, &step.inputs[..], &step.outputs[..])
                && let to = last_successor(&mut successor, to)
                && (consumers[from as usize] == 1 && fed[from as usize])
                && (from != to && from != end && !self.kept.contains(&from))
            {
                successor[from as usize] = to;
                fused.insert(from, step);
            } else {
                self.steps.push(step);
            }
        }
        (fused, places.map(|place| last_successor(&mut successor, place)).collect())
    }
}

fn last_successor(successor: &mut [u32], mut place: u32) -> u32 {
    while successor[place as usize] != place {
        let skipped = successor[successor[place as usize] as usize];
        successor[place as usize] = skipped;
        place = skipped;
    }
    place
}

/// Makes the names distinct: `x`, `x.2`, `x.3`.
fn number_repeats<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut uses = HashMap::<String, u32>::new();
    for name in names {
        let stem = name.clone();
        while uses.contains_key(name) {
            let count = uses.entry(stem.clone()).or_default();
            *count += 1;
            *name = format!("{stem}.{count}");
        }
        uses.insert(name.clone(), 1);
    }
}
