//! The token game of a diagram, played on a tree of running instances. It knows nothing of nets.

mod activities;
mod nodes;
mod undoing;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ops::Deref;

use crate::runs::{Game, Move, Past, takings};
use crate::sketch::{Cause, Guard, Handler, Kind, Marker, Sketch};

pub struct Rules<'s> {
    sketch: &'s Sketch,
    /// A token may stay on the way to an end event that does nothing.
    lingers: bool,
    /// The nodes that have run in any move so far.
    pub ran: RefCell<BTreeSet<usize>>,
    /// In some move so far an inclusive join has fired with a further token on the way.
    pub has_rounds: Cell<bool>,
}

/// The moves from one state.
struct Play<'r> {
    rules: &'r Rules<'r>,
    now: Past,
    moves: Vec<Move<State>>,
}

/// A running activity, process, subprocess or compensation.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance {
    /// The node whose flows get a token when it is over.
    activity: Option<usize>,
    /// Its scope; for an activity, how many rounds it has had.
    scope: usize,
    is_undoing: bool,
    /// The activity that it undoes, for the compensation around it.
    undoes: Option<usize>,
    tokens: Vec<(At, Past)>,
    within: Vec<Instance>,
    began: Past,
    /// Of all that has happened in it.
    past: Past,
    /// The events that cannot occur again: boundary events, or the scopes of event subprocesses.
    spent: Vec<usize>,
    /// For each inclusive join, the past of what has happened before it since it last fired.
    /// In a compensation, that of each activity that it is done with.
    before: Vec<(usize, Past)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum At {
    Flow(usize),
    /// The flow is chosen, and its condition not yet shown.
    Branch(usize),
    /// The flow is drawn as two, and the token has not passed the catching link between them.
    Link(usize),
    /// On all flows of this event-based gateway.
    Race(usize),
    /// The event has been triggered, and not yet passed.
    Event(usize),
    /// The event has shown itself, and not yet stopped anything.
    Stopping(usize),
    /// The scope is about to start.
    Opening,
    Handler(usize),
    /// The activity is about to be executed.
    Ready,
    /// More instances of it may start.
    More,
    /// One instance has completed, and may end the others.
    Enough,
    /// The compensation has still to ask whether this activity is due.
    Ask(usize),
    /// The compensation that this event asks for is about to begin.
    Undo(usize),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    root: Instance,
    /// By their flow.
    mail: Vec<(usize, Past)>,
    /// For each activity that can be compensated: whether it is due, and what that depends on.
    memory: Vec<(usize, bool, Past)>,
}

/// The way from the root to an instance.
type Path = [usize];

impl Instance {
    fn of_scope(scope: usize, past: Past) -> Self {
        Self { scope, tokens: vec![(At::Opening, past)], began: past, past, ..Self::default() }
    }

    fn at(&mut self, path: &Path) -> &mut Self {
        path.iter().fold(self, |instance, &i| &mut instance.within[i])
    }

    fn get(&self, path: &Path) -> &Self {
        path.iter().fold(self, |instance, &i| &instance.within[i])
    }

    fn all_past(&self) -> Past {
        let tokens = self.tokens.iter().fold(self.past, |past, token| past | token.1);
        self.within.iter().fold(tokens, |past, instance| past | instance.all_past())
    }

    fn paths(&self, path: Vec<usize>) -> Vec<Vec<usize>> {
        let below = self.within.iter().enumerate();
        let below = below.flat_map(|(i, inner)| inner.paths([&path[..], &[i]].concat()));
        below.chain([path.clone()]).collect()
    }

    fn size(&self) -> usize {
        self.tokens.len() + self.within.iter().map(|inner| inner.size().max(1)).sum::<usize>()
    }

    fn sort(&mut self) {
        self.within.iter_mut().for_each(Self::sort);
        self.within.sort();
        self.tokens.sort();
        self.before.sort();
        self.spent.sort();
    }

    fn is_safe(&self) -> bool {
        let same = |pair: &[(At, Past)]| {
            pair[0].0 == pair[1].0 && matches!(pair[0].0, At::Flow(_) | At::Race(_) | At::Link(_))
        };
        !self.tokens.windows(2).any(same) && self.within.iter().all(Self::is_safe)
    }
}

impl Game for Rules<'_> {
    type State = State;

    fn start(&self) -> State {
        let unasked = self.own_pools().filter(|&pool| !self.needs_message(self.starts[pool][0]));
        let within = unasked.map(|pool| Instance::of_scope(pool, 0)).collect();
        let memory = self.remembered().into_iter().map(|node| (node, false, 0)).collect();
        State { root: Instance { within, ..Instance::default() }, mail: vec![], memory }
    }

    fn moves(&self, state: &State, now: Past) -> Vec<Move<State>> {
        let mut play = Play { rules: self, now, moves: vec![] };
        for pool in self.own_pools().filter(|&pool| self.needs_message(self.starts[pool][0])) {
            for (mut next, past) in self.receive(state, self.starts[pool][0]) {
                next.root.within.push(Instance::of_scope(pool, past));
                play.silent(next);
            }
        }
        for path in state.root.paths(vec![]).iter().filter(|path| !path.is_empty()) {
            let instance = state.root.get(path);
            if instance.tokens.is_empty() && instance.within.is_empty() {
                play.complete(state.clone(), path);
            }
            match instance.activity {
                _ if instance.is_undoing => play.undoing(state, path, instance),
                Some(node) => play.activity(state, path, instance, node),
                None => play.scope(state, path, instance),
            }
        }
        for (next, _) in &mut play.moves {
            next.root.sort();
            next.mail.sort();
        }
        play.moves
    }

    fn is_over(&self, state: &State) -> bool {
        let starts_a_pool = |&(flow, _): &(usize, Past)| {
            let receiver = self.messages[flow].1;
            self.nodes[receiver].kind == Kind::Start && self.needs_message(receiver)
        };
        state.root.within.is_empty() && !state.mail.iter().any(starts_a_pool)
    }

    fn is_safe(&self, state: &State) -> bool {
        state.root.is_safe()
    }

    fn size(&self, state: &State) -> usize {
        state.root.size() + state.mail.len()
    }
}

impl Deref for Rules<'_> {
    type Target = Sketch;

    fn deref(&self) -> &Sketch {
        self.sketch
    }
}

impl<'s> Rules<'s> {
    pub fn new(sketch: &'s Sketch, lingers: bool) -> Self {
        Self { sketch, lingers, ran: RefCell::default(), has_rounds: Cell::default() }
    }

    fn own_pools(&self) -> impl Iterator<Item = usize> {
        self.pools.iter().copied().filter(|&pool| self.chosen.is_none_or(|own| own == pool))
    }

    /// The message flows into the node from the nodes that are read, and whether it has others.
    fn inbox(&self, node: usize) -> (Vec<usize>, bool) {
        let all = (0..self.messages.len()).filter(|&flow| self.messages[flow].1 == node);
        let (own, others): (Vec<_>, Vec<_>) = all.partition(|&f| self.is_read(self.messages[f].0));
        (own, !others.is_empty())
    }

    fn needs_message(&self, node: usize) -> bool {
        let (own, has_others) = self.inbox(node);
        !own.is_empty() && !has_others && self.nodes[node].marker != Marker::OrTimer
    }

    fn receive(&self, state: &State, node: usize) -> Vec<(State, Past)> {
        let flows = self.inbox(node).0;
        let mut needs: Vec<_> = flows.iter().map(|&flow| vec![flow]).collect();
        needs.extend((!self.needs_message(node)).then(Vec::new));
        if self.nodes[node].marker == Marker::AllTriggers {
            needs = vec![flows];
        }
        let ways = needs.iter().flat_map(|flows| takings(&state.mail, flows));
        ways.map(|(mail, past)| (State { mail, ..state.clone() }, past)).collect()
    }

    fn send(&self, state: &mut State, node: usize, past: Past) {
        let is_own = |&f: &usize| self.messages[f].0 == node && self.is_read(self.messages[f].1);
        state.mail.extend((0..self.messages.len()).filter(is_own).map(|flow| (flow, past)));
    }

    /// The flows into the join that a token can come to from a node, without passing the join.
    fn reaches(&self, node: usize, join: usize) -> Vec<usize> {
        self.reaches_without(node, join, &[])
    }

    /// The same, without those boundary events of the node that cannot occur again.
    fn reaches_without(&self, node: usize, join: usize, spent: &[usize]) -> Vec<usize> {
        let mut nodes = vec![node];
        for i in 0.. {
            let Some(&from) = nodes.get(i) else { break };
            let targets = self.flows.iter().filter(|flow| flow.from == from).map(|flow| flow.to);
            let events = self.boundaries(from).into_iter().map(|event| event.0);
            for next in targets.chain(events.filter(|event| !spent.contains(event))) {
                nodes.extend((next != join && !nodes.contains(&next)).then_some(next));
            }
        }
        let mut flows = self.incoming(join);
        flows.retain(|&f| self.flows[f].from != join && nodes.contains(&self.flows[f].from));
        flows
    }

    /// The standard's rule: no token can come to an empty flow unless it can come to a full one.
    fn may_join(&self, instance: &Instance, join: usize, full: &[usize]) -> bool {
        let mut all = self.on_the_way(instance, join).into_iter();
        all.all(|flows| flows.is_empty() || flows.iter().any(|flow| full.contains(flow)))
    }

    /// For each token, the flows into the join that it can still come to.
    fn on_the_way(&self, instance: &Instance, join: usize) -> Vec<Vec<usize>> {
        let of_token = |token: &(At, Past)| match token.0 {
            At::Branch(flow) | At::Link(flow) if self.flows[flow].to == join => vec![flow],
            At::Flow(flow) if self.flows[flow].to == join => vec![],
            At::Flow(flow) | At::Branch(flow) | At::Link(flow) => {
                self.reaches(self.flows[flow].to, join)
            }
            At::Race(node) | At::Event(node) | At::Stopping(node) => self.reaches(node, join),
            At::Undo(node) if self.awaits_undoing(node) => self.reaches(node, join),
            _ => vec![],
        };
        let of_activity =
            |inner: &Instance| Some(self.reaches_without(inner.activity?, join, &inner.spent));
        let tokens = instance.tokens.iter().map(of_token);
        tokens.chain(instance.within.iter().filter_map(of_activity)).collect()
    }

    /// Some token in it waits for a task, a subprocess or a catching event.
    fn waits(&self, instance: &Instance) -> bool {
        let waits = |token: &(At, Past)| match token.0 {
            At::Flow(f) => {
                matches!(self.nodes[self.flows[f].to].kind, Kind::Catch | Kind::AwaitSignal)
            }
            At::Opening => self.handlers.iter().any(|handler| {
                handler.parent == instance.scope && handler.cause != Cause::Compensation
            }),
            At::Handler(_) | At::Ready | At::Undo(_) | At::Race(_) | At::Link(_) => true,
            _ => false,
        };
        instance.tokens.iter().any(waits) || instance.within.iter().any(|inner| self.waits(inner))
    }

    fn handlers_of(&self, instance: &Instance) -> impl Iterator<Item = Handler> {
        let is_open = |h: &&Handler| {
            h.parent == instance.scope
                && h.cause != Cause::Compensation
                && !instance.spent.contains(&h.scope)
        };
        self.handlers.iter().filter(is_open).copied()
    }

    fn shows(&self, node: usize) -> bool {
        self.observes_events && self.nodes[node].kind.is_event()
    }

    fn note(&self, node: usize) {
        self.ran.borrow_mut().insert(node);
    }

    /// The sets of flows that may get a token when one leaves the node.
    fn choices(&self, node: usize) -> Vec<Vec<usize>> {
        let all = self.outgoing(node);
        let with = |guard| all.iter().copied().filter(|&f| self.flows[f].guard == guard).collect();
        let [always, conditional, default]: [Vec<_>; 3] =
            [Guard::Always, Guard::Conditional, Guard::Default].map(with);
        if all.is_empty() {
            return vec![all];
        } else if self.nodes[node].kind == Kind::Xor {
            return all.iter().map(|&flow| vec![flow]).collect();
        }
        let chosen = subsets(&conditional).into_iter();
        let chosen = chosen.map(|some| if some.is_empty() { default.clone() } else { some });
        chosen.map(|some| [&always[..], &some].concat()).filter(|all| !all.is_empty()).collect()
    }

    /// Each way in which the node passes a token on.
    fn pass(&self, state: &State, path: &Path, node: usize, past: Past) -> Vec<State> {
        let along = |flows: Vec<usize>| {
            let mut next = state.clone();
            let instance = next.root.at(path);
            for flow in flows {
                match self.observes_conditions && self.flows[flow].guard == Guard::Conditional {
                    true => instance.tokens.push((At::Branch(flow), past)),
                    false => self.enter(instance, flow, past),
                }
            }
            self.precede_joins(instance, node, past);
            next
        };
        self.choices(node).into_iter().map(along).collect()
    }

    fn enter(&self, instance: &mut Instance, flow: usize, past: Past) {
        match self.flows[flow].is_link {
            true => instance.tokens.push((At::Link(flow), past)),
            false => self.arrive(instance, flow, past),
        }
    }

    fn arrive(&self, instance: &mut Instance, flow: usize, past: Past) {
        let node = self.flows[flow].to;
        let is_idle = self.nodes[node].kind == Kind::End
            && !(self.lingers || self.shows(node))
            && !self.messages.iter().any(|message| message.0 == node);
        if is_idle {
            self.note(node);
        } else {
            instance.tokens.push((At::Flow(flow), past));
        }
    }

    /// An inclusive join follows all that could have sent it a token.
    fn precede_joins(&self, instance: &mut Instance, node: usize, past: Past) {
        instance.past |= past;
        // An event that wins a race decides where the gateway's token goes.
        let source = self.flows.iter().find(|flow| flow.to == node).map(|flow| flow.from);
        let is_race = |&from: &usize| self.nodes[from].kind == Kind::Race;
        let host =
            source.filter(|_| self.nodes[node].kind.is_event()).filter(is_race).unwrap_or(node);
        let is_join = |&j: &usize| self.nodes[j].kind == Kind::Or && self.incoming(j).len() > 1;
        for join in (0..self.nodes.len()).filter(|&j| past != 0 && j != node).filter(is_join) {
            if !self.reaches(host, join).is_empty() {
                note_before(instance, join, past);
            }
        }
    }
}

fn note_before(instance: &mut Instance, node: usize, past: Past) {
    let known = instance.before.iter().position(|entry| entry.0 == node);
    let known = known.map_or(0, |i| instance.before.remove(i).1);
    instance.before.push((node, known | past));
}

impl Play<'_> {
    fn silent(&mut self, next: State) {
        self.moves.push((next, None));
    }

    fn pass(&mut self, state: &State, path: &Path, node: usize, past: Past) {
        self.rules.pass(state, path, node, past).into_iter().for_each(|next| self.silent(next));
    }

    /// The moves that `effect` makes from the past after the node, which are its action if it shows.
    fn act(&mut self, node: usize, shows: bool, past: Past, effect: impl FnOnce(&mut Self, Past)) {
        let first = self.moves.len();
        self.rules.note(node);
        effect(self, if shows { past | self.now } else { past });
        self.moves[first..].iter_mut().for_each(|step| step.1 = shows.then_some((node, past)));
    }
}

fn subsets<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let member = |bits: usize| items.iter().enumerate().filter(move |(i, _)| bits >> i & 1 == 1);
    (0..1 << items.len()).map(|bits| member(bits).map(|(_, item)| item.clone()).collect()).collect()
}

/// Each way to take such tokens from an instance.
fn take(state: &State, path: &Path, places: &[At]) -> Vec<(State, Past)> {
    let without = |(tokens, past)| {
        let mut next = state.clone();
        next.root.at(path).tokens = tokens;
        (next, past)
    };
    takings(&state.root.get(path).tokens, places).into_iter().map(without).collect()
}

/// Removes an instance. Returns the way to the one around it, and the past of all that was in it.
fn remove<'p>(state: &mut State, path: &'p Path) -> (&'p Path, Past) {
    let (last, above) = path.split_last().unwrap();
    (above, state.root.at(above).within.remove(*last).all_past())
}
