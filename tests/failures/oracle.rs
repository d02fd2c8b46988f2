//! The definitions, by the subset construction on both sides. It shares no code with the product.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

/// A silent step, and finishing. Any other event is a letter.
pub const TAU: char = 'τ';
const TICK: char = '✓';

/// Steps from a state by an event to a state. State 0 is the start.
#[derive(Clone, Debug)]
pub struct Lts(pub Vec<(usize, char, usize)>);

type States = BTreeSet<usize>;

impl Lts {
    pub fn aut(&self) -> String {
        let states = self.0.iter().map(|&(from, _, to)| from.max(to) + 1).max().unwrap_or(1);
        let line = |&(from, event, to): &(usize, char, usize)| {
            format!("({from}, {}, {to})\n", event.to_string().replace(TAU, "tau"))
        };
        format!(
            "des (0, {}, {states})\n{}",
            self.0.len(),
            String::from_iter(self.0.iter().map(line))
        )
    }

    /// The same after a chain of steps with the event `x`, which changes no verdict between two.
    pub fn delayed(&self, length: usize) -> Self {
        let chain = (0..length).map(|state| (state, 'x', state + 1));
        Self(
            chain
                .chain(self.0.iter().map(|&(from, event, to)| (from + length, event, to + length)))
                .collect(),
        )
    }

    /// The states that the steps of a function reach.
    pub fn explore<S: Ord + Clone>(start: S, steps: impl Fn(&S) -> Vec<(char, S)>) -> Self {
        let (mut numbers, mut pending, mut all) =
            (BTreeMap::from([(start.clone(), 0)]), vec![start], Vec::new());
        while let Some(state) = pending.pop() {
            for (event, next) in steps(&state) {
                let fresh = numbers.len();
                let to = *numbers.entry(next.clone()).or_insert(fresh);
                pending.extend((to == fresh).then_some(next));
                all.push((numbers[&state], event, to));
            }
        }
        Self(all)
    }

    fn step(&self, states: &States, event: char) -> States {
        self.0
            .iter()
            .filter(|step| step.1 == event && states.contains(&step.0))
            .map(|step| step.2)
            .collect()
    }

    fn close(&self, mut states: States) -> States {
        while !self.step(&states, TAU).is_subset(&states) {
            states.extend(self.step(&states, TAU));
        }
        states
    }

    fn diverges(&self, states: &States) -> bool {
        states.iter().any(|&state| self.close(self.step(&[state].into(), TAU)).contains(&state))
    }

    fn acceptances(&self, states: &States) -> Vec<BTreeSet<char>> {
        let offers = |&state: &usize| {
            self.0.iter().filter(|step| step.0 == state).map(|step| step.1).collect()
        };
        states.iter().map(offers).filter(|offers: &BTreeSet<char>| !offers.contains(&TAU)).collect()
    }

    pub fn refines(&self, other: &Self, semantics: &str) -> bool {
        let (mut pending, mut seen) =
            (vec![(self.close([0].into()), other.close([0].into()))], BTreeSet::new());
        let (refusals, divergences) = (semantics != "traces", semantics == "failures-divergences");
        let events =
            BTreeSet::from_iter(self.0.iter().map(|step| step.1).filter(|&event| event != TAU));
        while let Some((ours, theirs)) = pending.pop() {
            if ours.is_empty()
                || divergences && other.diverges(&theirs)
                || !seen.insert((ours.clone(), theirs.clone()))
            {
                continue;
            }
            let allowed = other.acceptances(&theirs);
            let refuses = self
                .acceptances(&ours)
                .iter()
                .any(|own| !allowed.iter().any(|theirs| theirs.is_subset(own)));
            if theirs.is_empty() || refusals && refuses || divergences && self.diverges(&ours) {
                return false;
            }
            pending.extend(events.iter().map(|&event| {
                (self.close(self.step(&ours, event)), other.close(other.step(&theirs, event)))
            }));
        }
        true
    }
}

/// A system, and another that differs from it in a few steps and in the names of its states.
pub fn related_systems() -> impl Strategy<Value = (Lts, Lts)> {
    let step = || (0..7usize, prop::sample::select(vec![TAU, TAU, 'a', 'b', 'c']), 0..7usize);
    let steps = |sizes| prop::collection::vec(step(), sizes);
    (steps(3..14), steps(0..2), steps(0..3)).prop_map(|(common, ours, theirs)| {
        let renamed = common
            .iter()
            .chain(&theirs)
            .map(|&(from, event, to)| (from * 3 % 7, event, to * 3 % 7));
        (Lts([&common[..], &ours].concat()), Lts(renamed.collect()))
    })
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Zero,
    One,
    Action(char),
    Star(Box<Term>),
    /// With `+`, `;` or `||`.
    Both(&'static str, Box<Term>, Box<Term>),
}

use Term::*;

impl Term {
    pub fn text(&self) -> String {
        match self {
            Zero => "0".into(),
            One => "1".into(),
            Action(letter) => letter.to_string(),
            Star(body) => format!("({})*", body.text()),
            Both(operator, e, f) => format!("({} {operator} {})", e.text(), f.text()),
        }
    }

    /// `None` if it has a `0`.
    pub fn tree(&self) -> Option<String> {
        Some(match self {
            Zero => return None,
            One => "tau".into(),
            Action(letter) => format!("'{letter}'"),
            Star(body) => format!("*(tau, {})", body.tree()?),
            Both(operator, e, f) => {
                let operator = match *operator {
                    "+" => "X",
                    ";" => "->",
                    _ => "+",
                };
                format!("{operator}({}, {})", e.tree()?, f.tree()?)
            }
        })
    }

    fn can_finish(&self) -> bool {
        match self {
            Zero | Action(_) => false,
            One | Star(_) => true,
            Both("+", e, f) => e.can_finish() || f.can_finish(),
            Both(_, e, f) => e.can_finish() && f.can_finish(),
        }
    }

    /// Antimirov's partial derivatives.
    fn steps(&self) -> Vec<(char, Self)> {
        let within = |part: &Self, context: &dyn Fn(Box<Self>) -> Self| {
            Vec::from_iter(
                part.steps().into_iter().map(|(letter, next)| (letter, context(next.into()))),
            )
        };
        match self {
            Zero | One => vec![],
            Action(letter) => vec![(*letter, One)],
            Star(body) => within(body, &|next| Both(";", next, self.clone().into())),
            Both("+", e, f) => [e.steps(), f.steps()].concat(),
            Both(";", e, f) => {
                let later = if e.can_finish() { f.steps() } else { vec![] };
                [within(e, &|next| Both(";", next, f.clone())), later].concat()
            }
            Both(_, e, f) => [
                within(e, &|next| Both("||", next, f.clone())),
                within(f, &|next| Both("||", e.clone(), next)),
            ]
            .concat(),
        }
    }

    /// With the action `h` hidden.
    pub fn lts(&self) -> Lts {
        Lts::explore(self.clone(), |term| {
            let steps = term
                .steps()
                .into_iter()
                .map(|(letter, next)| (if letter == 'h' { TAU } else { letter }, next));
            steps.chain(term.can_finish().then_some((TICK, Zero))).collect()
        })
    }

    /// A net of one token with the states of [`Self::lts`].
    pub fn machine(&self) -> String {
        let line = |(number, &(from, event, to)): (usize, &(usize, char, usize))| match event {
            TICK => format!("final s{from}\n"),
            _ => {
                format!("t{number} {} : s{from} -> s{to}\n", event.to_string().replace(TAU, "tau"))
            }
        };
        format!("initial s0\n{}", String::from_iter(self.lts().0.iter().enumerate().map(line)))
    }
}

pub fn terms() -> impl Strategy<Value = Term> {
    let leaves = [Zero, One].into_iter().chain("aaabbbh".chars().map(Action));
    prop::sample::select(Vec::from_iter(leaves)).prop_recursive(4, 9, 2, |inner| {
        let operator = prop::sample::select(vec!["+", "+", ";", "||"]);
        prop_oneof![
            1 => inner.clone().prop_map(|body| Star(body.into())),
            3 => (operator, inner.clone(), inner).prop_map(|(operator, e, f)| Both(operator, e.into(), f.into())),
        ]
    })
}

/// Transitions that each move two tokens between four places, which start with 2, 1, 0 and 0.
#[derive(Clone, Debug)]
pub struct Tokens(Vec<(char, [usize; 2], [usize; 2])>);

impl Tokens {
    pub fn text(&self) -> String {
        let line = |(number, (event, [p, q], [r, s])): (usize, &(char, [usize; 2], [usize; 2]))| {
            format!(
                "t{number} {} : p{p} p{q} -> p{r} p{s}\n",
                event.to_string().replace(TAU, "tau")
            )
        };
        format!(
            "initial p0 p0 p1\nfinal p1 p2 p2\n{}",
            String::from_iter(self.0.iter().enumerate().map(line))
        )
    }

    pub fn lts(&self) -> Lts {
        Lts::explore([2, 1, 0, 0], |&marking| {
            let fire = |&(event, inputs, outputs): &(char, [usize; 2], [usize; 2])| {
                let mut next = marking;
                inputs.iter().for_each(|&place| next[place] -= 1);
                let is_enabled = next.iter().all(|&count| count >= 0);
                outputs.iter().for_each(|&place| next[place] += 1);
                is_enabled.then_some((event, next))
            };
            self.0
                .iter()
                .filter_map(fire)
                .chain((marking == [0, 1, 2, 0]).then_some((TICK, [0; 4])))
                .collect()
        })
    }
}

pub fn related_nets() -> impl Strategy<Value = (Tokens, Tokens)> {
    let transition =
        (prop::sample::select(vec![TAU, 'a', 'b']), [0..3usize, 0..4], [0..3usize, 0..4]);
    prop::collection::vec(transition, 3..9).prop_map(|all| (Tokens(all[1..].to_vec()), Tokens(all)))
}
