//! Checking a [`Proof`], one step at a time.

use super::algebra::{Algebra, Images};
use super::polynomial::Polynomial;
use super::symbolic::{Halt, State};
use super::{Group, Marking, Net, Node, Proof, Step};
use pomcert_kernel::Rejection;
use pomcert_kernel::rejection::at;

/// A state whose subtree is still to come.
#[derive(Clone, Debug)]
struct Goal {
    state: State,
    /// The node of this tree, until the left net has taken a step.
    origin: Option<u32>,
}

impl Proof {
    /// Checks every tree, given whether the left net is known to be safe. `observe` sees each step
    /// before it is checked, with the number of its node (`None` for the start) and its state.
    pub fn replay(
        &self,
        nets: [&Net; 2],
        safe: bool,
        observe: &mut impl FnMut(Option<u32>, &Step, &State, &mut Algebra),
    ) -> Result<(), Rejection> {
        let mut algebra = Algebra::default();
        let images = algebra.import(&self.atoms)?;
        let start = State::start(nets, &mut algebra);
        let mut rules = Rules { nets, safe, algebra, images, nodes: Vec::new() };
        rules.nodes = self.nodes.iter().map(|node| rules.node(node)).collect::<Result<_, _>>()?;
        let root = Goal { state: start, origin: None };
        let checked = rules.tree(root, &self.start, &mut |s, x, a| observe(None, s, x, a));
        checked.map_err(|rejection| rejection.within("start"))?;
        for (node, number) in self.nodes.iter().zip(0..) {
            let root = Goal { state: rules.nodes[number as usize].0.clone(), origin: Some(number) };
            let checked =
                rules.tree(root, &node.tree, &mut |s, x, a| observe(Some(number), s, x, a));
            checked.map_err(|rejection| rejection.within(format!("node {number}")))?;
        }
        Ok(())
    }
}

struct Rules<'a> {
    nets: [&'a Net; 2],
    safe: bool,
    algebra: Algebra,
    images: Images,
    /// The state and the rank of each.
    nodes: Vec<(State, Polynomial)>,
}

/// The goals of a step's subtrees, in order.
type Subgoals = Result<Vec<Goal>, Rejection>;

impl Rules<'_> {
    fn normal(&mut self, stored: &Polynomial) -> Result<Polynomial, Rejection> {
        self.algebra.instantiate(stored, &self.images)
    }

    /// Normalises a list of numbered polynomials whose numbers rise.
    fn table(&mut self, stored: &[(u32, Polynomial)]) -> Result<Marking<Polynomial>, Rejection> {
        let rising = stored.is_sorted_by(|a, b| a.0 < b.0);
        require!(rising, "pres-order", "places or parameters are not in rising order");
        stored.iter().map(|(number, value)| Ok((*number, self.normal(value)?))).collect()
    }

    fn node(&mut self, node: &Node) -> Result<(State, Polynomial), Rejection> {
        let markings = [self.table(&node.left)?, self.table(&node.right)?];
        for (net, marking) in self.nets.iter().zip(&markings) {
            marking.keys().try_for_each(|&place| at(&net.places, place, "place").map(drop))?;
        }
        let mut state = State { markings, ..State::default() };
        for fact in &node.facts {
            state.facts.assume(&self.normal(fact)?);
        }
        Ok((state, self.normal(&node.rank)?))
    }

    fn tree(
        &mut self,
        root: Goal,
        steps: &[Step],
        observe: &mut dyn FnMut(&Step, &State, &mut Algebra),
    ) -> Result<(), Rejection> {
        let mut goals = vec![root];
        for (index, step) in steps.iter().enumerate() {
            let Some(goal) = goals.pop() else {
                reject!("tree-shape", "step {index} comes after the end of the tree");
            };
            observe(step, &goal.state, &mut self.algebra);
            let subgoals =
                self.step(goal, step, &mut goals).map_err(|r| r.within(format!("step {index}")))?;
            goals.extend(subgoals.into_iter().rev());
        }
        require!(goals.is_empty(), "tree-shape", "a branch is left open");
        Ok(())
    }

    fn step(&mut self, mut goal: Goal, step: &Step, others: &mut Vec<Goal>) -> Subgoals {
        let state = &mut goal.state;
        let efforts =
            self.nets.iter().zip(&state.markings).map(|(net, marking)| net.effort(marking));
        self.algebra.charge(1 + state.facts.0.len() + efforts.sum::<usize>())?;
        match step {
            Step::Split(p) => return self.split(goal, p),
            Step::Every(parameter, p) => return self.every(goal, *parameter, p),
            Step::Wait => return Ok(vec![next_case(others)?, goal]),
            Step::Join(p) => {
                let (mut waiting, p) = (next_case(others)?, self.normal(p)?);
                waiting.state.join(state, &p, &mut self.algebra)?;
                goal = Goal { origin: waiting.origin.or(goal.origin), ..waiting };
            }
            Step::Simplify(number) => {
                let fact = at(&state.facts.0, *number, "fact")?;
                state.facts.0[*number as usize] =
                    state.facts.simplified(fact, &mut self.algebra)?;
            }
            Step::Left(members) => return self.left(goal, members),
            Step::Absurd(combination) => return self.absurd(state, combination),
            Step::Goto(node, values) => return self.goto(&goal, *node, values),
            Step::Done => return self.done(state),
            Step::Remainder(dividend, divisor) => {
                let dividend = self.normal(dividend)?;
                state.facts.bound_remainder(&dividend, *divisor, &mut self.algebra)?;
            }
            Step::Rewrite(parameter, value) => self.rewrite(state, *parameter, value)?,
            Step::Right(number) => self.right(state, *number)?,
        }
        Ok(vec![goal])
    }

    fn copy(&mut self, goal: &Goal) -> Result<Goal, Rejection> {
        self.algebra.charge(goal.state.size().saturating_mul(4)).map(|()| goal.clone())
    }

    fn split(&mut self, mut yes: Goal, p: &Polynomial) -> Subgoals {
        let (p, mut no) = (self.normal(p)?, self.copy(&yes)?);
        let p = self.algebra.at(&p, &Polynomial::default())?;
        yes.state.facts.assume(&p);
        no.state.facts.assume(&p.complement()?);
        Ok(vec![yes, no])
    }

    fn every(&mut self, mut all: Goal, number: u32, p: &Polynomial) -> Subgoals {
        let (p, mut not_all) = (self.normal(p)?, self.copy(&all)?);
        let (index, rank) = (self.algebra.parameter(number), self.rank(&all));
        let known = all.state.tokens().chain(&all.state.facts.0).chain([&p, &rank]);
        let used = self.algebra.support(known);
        let size = |&atom: &u32| self.algebra.atoms()[atom as usize].size();
        self.algebra.charge(used.iter().map(size).sum())?;
        let fresh = index.atoms().all(|atom| !used.contains(&atom));
        require!(fresh, "every-fresh", "parameter {number} is in use");
        not_all.state.facts.assume(&self.algebra.at(&p, &index)?.complement()?);
        all.state.facts.assume(&p);
        Ok(vec![not_all, all])
    }

    /// The rank of the goal's node, while it matters.
    fn rank(&self, goal: &Goal) -> Polynomial {
        goal.origin.map(|node| self.nodes[node as usize].1.clone()).unwrap_or_default()
    }

    fn absurd(&mut self, state: &State, combination: &[(u32, i64)]) -> Subgoals {
        let mut sum = Polynomial::default();
        for &(fact, factor) in combination {
            require!(factor > 0, "absurd-factor", "the factor {factor} is not positive");
            let fact = at(&state.facts.0, fact, "fact")?;
            self.algebra.charge(sum.size() + fact.size())?;
            sum = sum.add_scaled(factor, fact)?;
        }
        let negative = sum.as_constant().is_some_and(|constant| constant < 0);
        require!(negative, "absurd-sum", "the sum is not a negative constant");
        Ok(Vec::new())
    }

    fn rewrite(
        &mut self,
        state: &mut State,
        number: u32,
        value: &Polynomial,
    ) -> Result<(), Rejection> {
        let value = self.normal(value)?;
        let equal = state.facts.show_equal(&self.algebra.parameter(number), &value)?;
        require!(equal, "rewrite-equal", "parameter {number} is not shown to have this value");
        state.rewrite(number, &value, &mut self.algebra)
    }

    fn left(&mut self, mut goal: Goal, members: &[u32]) -> Subgoals {
        let (net, marking) = (self.nets[0], &goal.state.markings[0]);
        let is_closed = |group: Group| group.closed && group.members == members;
        let covers =
            (self.safe && net.groups(marking).any(is_closed)) || net.ready(marking) == members;
        require!(
            covers,
            "left-cover",
            "the set is neither a closed group nor all that have tokens"
        );
        let mut enabled = Vec::new();
        for &member in members {
            enabled.extend(self.guard(&goal.state, 0, member)?.then_some(member));
        }
        require!(!enabled.is_empty(), "left-enabled", "no transition of the set has a true guard");
        goal.origin = None;
        let mut subgoals = Vec::new();
        for _ in 1..enabled.len() {
            subgoals.push(self.copy(&goal)?);
        }
        subgoals.push(goal);
        for (subgoal, member) in subgoals.iter_mut().zip(enabled) {
            self.fire(&mut subgoal.state, 0, member)?;
        }
        Ok(subgoals)
    }

    fn right(&mut self, state: &mut State, number: u32) -> Result<(), Rejection> {
        let transition = at(&self.nets[1].transitions, number, "transition")?;
        let enabled = transition.has_tokens(&state.markings[1]) && self.guard(state, 1, number)?;
        require!(enabled, "right-enabled", "{} is not enabled", transition.name);
        self.fire(state, 1, number)
    }

    fn goto(&mut self, goal: &Goal, number: u32, values: &[(u32, Polynomial)]) -> Subgoals {
        let (state, (mut target, mut rank)) =
            (&goal.state, at(&self.nodes, number, "node")?.clone());
        let values = self.table(values)?;
        if let Some(origin) = goal.origin.filter(|&origin| number <= origin) {
            let before = self.rank(goal);
            self.algebra.substitute(vec![&mut rank], &values)?;
            let falls =
                state.facts.show(&before) && state.facts.show(&before.minus(&rank)?.shifted(-1)?);
            require!(
                number == origin && falls,
                "goto-progress",
                "neither net comes nearer its end"
            );
        }
        require!(state.has_places_of(&target), "goto-places", "node {number} marks other places");
        target.substitute(&values, &mut self.algebra)?;
        let size = state.size() + rank.size();
        self.algebra.charge(size + state.facts.0.len().saturating_mul(target.size()))?;
        for (here, there) in state.tokens().zip(target.tokens()) {
            let equal = state.facts.show_equal(here, there)?;
            require!(equal, "goto-tokens", "a token is not shown to be that of node {number}");
        }
        let shown = target.facts.0.iter().all(|fact| state.facts.show(fact));
        require!(shown, "goto-facts", "a fact of node {number} is not shown");
        Ok(Vec::new())
    }

    fn done(&mut self, state: &State) -> Subgoals {
        for (side, net) in self.nets.into_iter().enumerate() {
            for number in net.ready(&state.markings[side]) {
                let name = &net.transition(number).name;
                require!(!self.guard(state, side, number)?, "done-ended", "{name} is enabled");
            }
        }
        let ports = self.nets[0].outputs.keys();
        self.algebra
            .charge(state.size() + (1 + state.facts.0.len()).saturating_mul(ports.len()))?;
        for (net, marking) in self.nets.into_iter().zip(&state.markings) {
            let mut results = net.outputs.values().filter_map(|place| marking.get(place));
            results.try_for_each(|token| self.algebra.charge(8 * token.size()))?;
        }
        let [left, right] = [0, 1].map(|side| self.nets[side].results(&state.markings[side]));
        for (port, results) in ports.zip(left.iter().zip(&right)) {
            let same = match results {
                (Some(a), Some(b)) => state.facts.show_equal(a, b)?,
                (a, b) => a == b,
            };
            require!(same, "done-results", "the results at {port} are not shown to be equal");
        }
        Ok(Vec::new())
    }

    fn guard(&mut self, state: &State, side: usize, number: u32) -> Result<bool, Rejection> {
        let transition = self.nets[side].transition(number);
        decided(state.evaluator(side, transition, &mut self.algebra).guard(), &transition.name)
    }

    fn fire(&mut self, state: &mut State, side: usize, number: u32) -> Result<(), Rejection> {
        let transition = self.nets[side].transition(number);
        let values = state.evaluator(side, transition, &mut self.algebra).outputs();
        let values = decided(values, &transition.name)?;
        self.nets[side].fire(transition, values, &mut state.markings[side])
    }
}

fn next_case(goals: &mut Vec<Goal>) -> Result<Goal, Rejection> {
    goals.pop().ok_or_else(|| Rejection::new("tree-shape", "no other case is open"))
}

fn decided<T>(result: Result<T, Halt>, transition: &str) -> Result<T, Rejection> {
    match result {
        Ok(value) => Ok(value),
        Err(Halt::Rejected(rejection)) => Err(rejection),
        Err(Halt::Undecided(_)) => {
            reject!("undecided", "the facts do not decide a condition of {transition}")
        }
    }
}
