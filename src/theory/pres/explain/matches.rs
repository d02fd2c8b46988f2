//! The branches of a proof, as the checker replays them, told as pairs of matched paths.

use pomcert_theories::pres::algebra::Algebra;
use pomcert_theories::pres::symbolic::State;
use pomcert_theories::pres::{Direction, Net, Proof, Step};

use super::terms::{self, Names};
use super::{listed, transitions};

pub fn describe(proof: &Proof, direction: Direction, nets: [&Net; 2]) -> Vec<String> {
    let (names, roles) = (Names::default(), direction.roles());
    let mut teller = Teller { nets, roles, names, lines: Vec::new(), pending: Vec::new(), ends: 0 };
    // An account of an unchecked proof stops where the proof is wrong.
    let _ = proof.replay(nets, true, &mut |node, step, state, algebra| {
        teller.observe(node, step, state, algebra)
    });
    [teller.names.definitions, teller.lines].concat()
}

struct Teller<'a> {
    nets: [&'a Net; 2],
    roles: [&'static str; 2],
    names: Names,
    lines: Vec<String>,
    /// The branches whose steps are still to come, the next one last.
    pending: Vec<Trail>,
    ends: usize,
}

#[derive(Clone, Default)]
struct Trail {
    conditions: Vec<String>,
    fired: [Vec<u32>; 2],
    /// The last fact of the next state is a condition, unless that state is absurd.
    has_split: bool,
    /// How many branches had been told at its last split.
    ends: usize,
}

impl Trail {
    /// The conditions that two cases have in common, and what either fires.
    fn joined(mut self, other: &Self) -> Self {
        let common = self.conditions.iter().zip(&other.conditions).take_while(|(a, b)| a == b);
        self.conditions.truncate(common.count());
        for (ours, theirs) in self.fired.iter_mut().zip(&other.fired) {
            let common = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
            ours.extend(&theirs[common..]);
        }
        self
    }
}

impl Teller<'_> {
    fn observe(&mut self, node: Option<u32>, step: &Step, state: &State, algebra: &mut Algebra) {
        self.names.extend(algebra.atoms(), |number| terms::parameter(self.nets, number));
        let mut trail = self.pending.pop().unwrap_or_else(|| self.begin(node, state));
        if std::mem::take(&mut trail.has_split) {
            trail.conditions.push(self.names.condition(state.facts.0.last()));
        }
        match step {
            Step::Split(_) => {
                self.pending.extend(vec![Trail { has_split: true, ends: self.ends, ..trail }; 2])
            }
            Step::Absurd(_) => {
                // If all cases of the first half of a split are absurd, the second is no condition.
                let other = self.pending.last_mut().filter(|other| other.ends == self.ends);
                other.into_iter().for_each(|other| other.has_split = false);
            }
            Step::Remainder(..) | Step::Rewrite(..) | Step::Simplify(_) => self.pending.push(trail),
            Step::Every(..) => self.pending.extend(vec![trail; 2]),
            Step::Wait => {
                let next = self.pending.pop();
                self.pending.extend([trail].into_iter().chain(next));
            }
            Step::Join(_) => {
                let waiting = self.pending.pop().unwrap_or_default();
                self.pending.push(waiting.joined(&trail));
            }
            Step::Left(members) => {
                for &number in members.iter().rev() {
                    let transition = self.nets[0].transition(number);
                    if !matches!(state.evaluator(0, transition, algebra).guard(), Ok(true)) {
                        continue;
                    }
                    let mut trail = trail.clone();
                    trail.fired[0].push(number);
                    self.pending.push(trail);
                }
            }
            Step::Right(number) => {
                trail.fired[1].push(*number);
                self.pending.push(trail);
            }
            Step::Goto(node, _) => self.end(&trail, format!("both reach node {node}")),
            Step::Done => self.end(&trail, format!("both end with {}", self.results(state))),
        }
    }

    fn begin(&mut self, node: Option<u32>, state: &State) -> Trail {
        let Some(node) = node else {
            self.lines.push("from the start".into());
            return Trail::default();
        };
        self.lines.push(format!("from node {node}, with the invariant"));
        for ((net, role), marking) in self.nets.iter().zip(self.roles).zip(&state.markings) {
            let tokens =
                self.names.marking(net, marking.iter().map(|(&place, token)| (place, token)));
            self.lines.push(format!("    {role} holds {tokens}"));
        }
        self.lines.push(format!("    and {}", self.names.condition(&state.facts.0)));
        Trail::default()
    }

    fn end(&mut self, trail: &Trail, outcome: String) {
        self.ends += 1;
        let condition = if trail.conditions.is_empty() {
            "true".into()
        } else {
            trail.conditions.join(" and ")
        };
        self.lines.push(format!("  if {condition}"));
        for ((net, role), fired) in self.nets.iter().zip(self.roles).zip(&trail.fired) {
            let path = if fired.is_empty() {
                "waits".into()
            } else {
                format!("fires {}", transitions(net, fired))
            };
            self.lines.push(format!("    {role} {path}"));
        }
        self.lines.push(format!("    {outcome}"));
    }

    fn results(&self, state: &State) -> String {
        let results = self.nets[0].outputs.keys().zip(self.nets[0].results(&state.markings[0]));
        listed(
            results.filter_map(|(port, result)| {
                Some(format!("{port} = {}", self.names.term(&result?)))
            }),
        )
    }
}
