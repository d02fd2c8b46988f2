//! Two slow, plain deciders that share no code with the engine's search or the checker's rules.

pub mod enumeration;
pub mod paper;

use pomcert_kernel::model::{Expression, Term};
use pomcert_theories::model::Source;

/// Markings and arcs list a place once for each token.
#[derive(Clone, Default)]
pub struct Net {
    pub initial: Vec<u32>,
    pub finals: Vec<Vec<u32>>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone)]
pub struct Transition {
    pub label: Option<String>,
    pub inputs: Vec<u32>,
    pub outputs: Vec<u32>,
}

impl Transition {
    /// The next marking, sorted, if the transition is enabled. For safe nets.
    pub fn fire(&self, marking: &[u32]) -> Option<Vec<u32>> {
        self.inputs.iter().all(|place| marking.contains(place)).then(|| {
            let kept = marking.iter().filter(|place| !self.inputs.contains(place));
            let mut next: Vec<u32> = kept.chain(&self.outputs).copied().collect();
            next.sort_unstable();
            next
        })
    }
}

impl Net {
    pub fn of(source: &Source) -> Self {
        let places = |bag: &Vec<(u32, u32)>| {
            bag.iter().flat_map(|&(place, n)| vec![place; n as usize]).collect()
        };
        match source {
            Source::Expression(expression) => {
                let mut net = Self::default();
                let (start, end) = net.add(expression, expression.root(), &mut 0);
                Self { initial: vec![start], finals: vec![vec![end]], ..net }
            }
            Source::Net(net) => Self {
                initial: places(&net.initial),
                finals: net.finals.iter().map(places).collect(),
                transitions: (net.transitions.iter())
                    .map(|t| Transition {
                        label: t.label.clone(),
                        inputs: places(&t.inputs),
                        outputs: places(&t.outputs),
                    })
                    .collect(),
            },
            _ => unimplemented!("the oracles take expressions and nets"),
        }
    }

    fn silent(&mut self, inputs: &[u32], outputs: &[u32]) {
        self.transitions.push(Transition {
            label: None,
            inputs: inputs.to_vec(),
            outputs: outputs.to_vec(),
        });
    }

    /// Appendix A of Brunet, Pous and Struth, "On Decidability of Concurrent Kleene Algebra".
    /// Returns the first and the last place.
    fn add(&mut self, expression: &Expression, position: usize, places: &mut u32) -> (u32, u32) {
        let term = &expression.terms()[position];
        let copies = if let Term::Repeat(n) = term { *n as usize } else { 1 };
        let operands = expression.operands(position).repeat(copies);
        let parts: Vec<_> = operands.into_iter().map(|e| self.add(expression, e, places)).collect();
        let mut fresh = || {
            *places += 2;
            (*places - 2, *places - 1)
        };
        let (i, o) = fresh();
        match term {
            Term::Zero => (i, o),
            Term::One | Term::Repeat(0) => (i, i),
            Term::Action(label) => {
                self.transitions.push(Transition {
                    label: Some(label.clone()),
                    inputs: vec![i],
                    outputs: vec![o],
                });
                (i, o)
            }
            Term::Star | Term::Plus => {
                let (p, q) = parts[0];
                let skip = (*term == Term::Star).then_some((i, o));
                [(i, p), (q, p), (q, o)]
                    .into_iter()
                    .chain(skip)
                    .for_each(|(a, b)| self.silent(&[a], &[b]));
                (i, o)
            }
            _ => (parts.into_iter())
                .reduce(|(p1, q1), (p2, q2)| {
                    let (i, o) = fresh();
                    match term {
                        Term::Choice(_) => {
                            [(i, p1), (i, p2), (q1, o), (q2, o)]
                                .iter()
                                .for_each(|&(a, b)| self.silent(&[a], &[b]));
                        }
                        Term::Parallel(_) => {
                            self.silent(&[i], &[p1, p2]);
                            self.silent(&[q1, q2], &[o]);
                        }
                        _ => {
                            self.silent(&[q1], &[p2]);
                            return (p1, q2);
                        }
                    }
                    (i, o)
                })
                .unwrap(),
        }
    }
}
