//! The moves inside a process or subprocess: its gateways, its events and its event subprocesses.

use super::{At, Instance, Path, Play, State, note_before, subsets, take};
use crate::runs::Past;
use crate::sketch::{Cause, Handler, Kind, Marker};

impl Play<'_> {
    pub fn scope(&mut self, state: &State, path: &Path, instance: &Instance) {
        let rules = self.rules;
        let mut places: Vec<_> = instance.tokens.iter().map(|token| token.0).collect();
        places.dedup();
        for &at in &places {
            if let At::Flow(flow) = at {
                self.gather(state, path, flow, &places);
                continue;
            }
            take(state, path, &[at])
                .into_iter()
                .for_each(|(next, past)| self.step(next, path, at, past));
        }
        for handler in rules.handlers_of(instance).filter(|h| h.cause.is_from_outside()) {
            if !handler.interrupts || rules.waits(instance) {
                let next = self.handle(state.clone(), path, handler, instance.began);
                self.silent(next);
            }
        }
    }

    /// The move of a token that is on no flow.
    fn step(&mut self, mut state: State, path: &Path, at: At, past: Past) {
        let rules = self.rules;
        match at {
            At::Opening => {
                for &start in &rules.starts[state.root.get(path).scope] {
                    self.step(state.clone(), path, At::Event(start), past);
                }
            }
            At::Handler(scope) => {
                state.root.at(path).within.push(Instance::of_scope(scope, past));
                self.silent(state);
            }
            At::Event(node) => {
                self.act(node, rules.shows(node), past, |play, past| match rules.nodes[node].kind {
                    Kind::Boundary { cause: Cause::Cancel, .. } => {
                        play.compensate(state, path, node, past)
                    }
                    _ => play.pass(&state, path, node, past),
                })
            }
            At::Stopping(node) => match rules.nodes[node].kind {
                Kind::Raise(cause) => self.throw(state, path, (node, cause), past),
                Kind::Terminate => self.complete(state, path),
                _ => self.complete(state, &path[..1]),
            },
            At::Branch(flow) => {
                let (to, after) = (rules.flows[flow].to, past | self.now);
                let instance = state.root.at(path);
                rules.enter(instance, flow, after);
                rules.precede_joins(instance, to, after);
                if rules.nodes[to].kind == Kind::Or && rules.incoming(to).len() > 1 {
                    note_before(instance, to, after);
                }
                self.moves.push((state, Some((rules.nodes.len() + flow, past))));
            }
            At::Link(flow) => {
                rules.arrive(state.root.at(path), flow, past);
                self.silent(state);
            }
            At::Undo(event) => self.begin_undoing(state, path, event, past),
            At::Race(gateway) => {
                for node in rules.outgoing(gateway).into_iter().map(|flow| rules.flows[flow].to) {
                    self.win(state.clone(), path, (gateway, node), past);
                }
            }
            _ => unreachable!(),
        }
    }

    /// An activity wins by completing if it is plain, and else when its message has come.
    fn win(&mut self, mut state: State, path: &Path, (gateway, node): (usize, usize), past: Past) {
        let rules = self.rules;
        if rules.nodes[node].kind != Kind::Task {
            return self.fire(state, path, node, past);
        } else if rules.nodes[node].marker == Marker::None && rules.boundaries(node).is_empty() {
            let within = &mut state.root.at(path).within;
            within.extend(self.beginnings(node, past));
            let inner = [path, &[within.len() - 1]].concat();
            let first = self.moves.len();
            self.execute(&state, &inner, node);
            for (next, action) in &mut self.moves[first..] {
                rules.precede_joins(next.root.at(path), gateway, action.unwrap().1 | self.now);
            }
            return;
        } else if !rules.needs_message(node) {
            return self.fire(state, path, node, past);
        }
        for i in (0..state.mail.len()).filter(|&i| rules.messages[state.mail[i].0].1 == node) {
            let mut next = state.clone();
            next.mail[i].1 |= past;
            let past = next.mail[i].1;
            rules.precede_joins(next.root.at(path), gateway, past);
            self.fire(next, path, node, past);
        }
    }

    /// The node at the end of the flow takes what it needs.
    fn gather(&mut self, state: &State, path: &Path, flow: usize, marked: &[At]) {
        let (rules, node) = (self.rules, self.rules.flows[flow].to);
        let (instance, incoming) = (state.root.get(path), rules.incoming(node));
        let full: Vec<_> =
            incoming.iter().copied().filter(|&f| marked.contains(&At::Flow(f))).collect();
        let needs = match (rules.nodes[node].kind, rules.nodes[node].marker) {
            (Kind::And, _) => vec![incoming],
            (Kind::Or, _) if rules.may_join(instance, node, &full) => vec![full],
            (Kind::Or, _) => vec![],
            (_, Marker::Takes(_)) => full.iter().map(|&other| vec![flow, other]).collect(),
            _ => vec![vec![flow]],
        };
        for flows in needs {
            let places: Vec<_> = flows.into_iter().map(At::Flow).collect();
            for (next, past) in take(state, path, &places) {
                self.fire(next, path, node, past);
            }
        }
    }

    /// The environment may send the signal: if the file does not, or a process that is not read does.
    fn is_signal_free(&self) -> bool {
        let rules = self.rules;
        let senders =
            || (0..rules.nodes.len()).filter(|&n| rules.nodes[n].kind == Kind::SendSignal);
        senders().next().is_none() || senders().any(|node| !rules.is_read(node))
    }

    fn handle(&self, mut state: State, path: &Path, handler: Handler, mut past: Past) -> State {
        let instance = state.root.at(path);
        if handler.interrupts {
            past |= instance.all_past();
            (instance.tokens, instance.within) = (vec![], vec![]);
            let all: Vec<_> = self.rules.handlers_of(instance).map(|h| h.scope).collect();
            instance.spent.extend(all);
        } else if handler.cause == Cause::Deadline {
            instance.spent.push(handler.scope);
        }
        instance.tokens.push((At::Handler(handler.scope), past));
        state
    }

    fn fire(&mut self, mut state: State, path: &Path, node: usize, mut past: Past) {
        let (rules, kind) = (self.rules, self.rules.nodes[node].kind);
        let instance = state.root.at(path);
        instance.past |= past;
        if kind.is_activity() {
            for beginning in self.beginnings(node, past) {
                let mut next = state.clone();
                next.root.at(path).within.push(beginning);
                self.silent(next);
            }
            return;
        } else if kind == Kind::SendSignal {
            return self.broadcast(state, path, node, past);
        } else if kind == Kind::AwaitSignal && !self.is_signal_free() {
            return;
        } else if kind == Kind::Or {
            let flows = rules.incoming(node);
            let is_left = |&f: &usize| instance.tokens.iter().any(|token| token.0 == At::Flow(f));
            let is_coming = rules.on_the_way(instance, node).iter().any(|flows| !flows.is_empty());
            let has_more = flows.len() > 1 && (is_coming || flows.iter().any(is_left));
            rules.has_rounds.set(rules.has_rounds.get() || has_more);
            past |= instance.before.iter().find(|entry| entry.0 == node).map_or(0, |entry| entry.1);
            instance.before.retain(|entry| entry.0 != node);
        }
        for (mut state, message) in rules.receive(&state, node) {
            self.act(node, rules.shows(node), past | message, |play, past| {
                rules.send(&mut state, node, past);
                state.root.at(path).past |= past;
                match kind {
                    Kind::Terminate | Kind::TerminateAll | Kind::Raise(_) if rules.shows(node) => {
                        state.root.at(path).tokens.push((At::Stopping(node), past));
                        play.silent(state);
                    }
                    Kind::Terminate | Kind::TerminateAll | Kind::Raise(_) => {
                        play.step(state, path, At::Stopping(node), past);
                    }
                    Kind::Compensate { .. } => play.compensate(state, path, node, past),
                    Kind::Race => {
                        state.root.at(path).tokens.push((At::Race(node), past));
                        play.silent(state);
                    }
                    _ => play.pass(&state, path, node, past),
                }
            });
        }
    }

    /// An exception goes outwards to the first event that catches it.
    fn throw(&mut self, mut state: State, path: &Path, (node, cause): (usize, Cause), past: Past) {
        let rules = self.rules;
        for depth in (1..=path.len()).rev() {
            let (here, instance) = (&path[..depth], state.root.get(&path[..depth]));
            let Some(activity) = instance.activity else {
                let below = path.get(depth).map(|&i| &instance.within[i]);
                let from = below.filter(|inner| inner.activity.is_none()).map(|inner| inner.scope);
                let catches =
                    |h: &Handler| h.cause.catches(cause) && (h.interrupts || Some(h.scope) != from);
                let Some(handler) = rules.handlers_of(instance).find(catches) else { continue };
                state = self.handle(state, here, handler, past);
                if handler.interrupts {
                    return self.silent(state);
                }
                return self.pass(&state, path, node, past);
            };
            match rules.boundaries(activity).into_iter().find(|event| event.1.catches(cause)) {
                Some((event, _, true)) => return self.interrupt(state, here, event, past),
                Some((event, _, false)) => {
                    state.root.at(&path[..depth - 1]).tokens.push((At::Event(event), past));
                    return self.pass(&state, path, node, past);
                }
                None => {}
            }
        }
        match cause {
            Cause::Escalation => self.pass(&state, path, node, past),
            _ => self.complete(state, &path[..1]),
        }
    }

    /// Any of the tokens that wait for the signal go on together with the sender's.
    fn broadcast(&mut self, state: State, path: &Path, node: usize, past: Past) {
        let (rules, mut waiting) = (self.rules, Vec::new());
        for at in state.root.paths(vec![]) {
            for &token in &state.root.get(&at).tokens {
                let flows = match token.0 {
                    At::Flow(flow) => vec![flow],
                    At::Race(gateway) => rules.outgoing(gateway),
                    _ => vec![],
                };
                let events = flows.into_iter().map(|flow| rules.flows[flow].to);
                let events = events.filter(|&event| rules.nodes[event].kind == Kind::AwaitSignal);
                waiting.extend(events.map(|event| (at.clone(), token, event)));
            }
        }
        'subsets: for caught in subsets(&waiting) {
            let (mut next, past) = (state.clone(), caught.iter().fold(past, |all, c| all | c.1.1));
            let after = if rules.shows(node) { past | self.now } else { past };
            for (at, token, event) in caught {
                let tokens = &mut next.root.at(&at).tokens;
                let Some(i) = tokens.iter().position(|t| *t == token) else { continue 'subsets };
                tokens[i] = (At::Event(event), after);
            }
            self.act(node, rules.shows(node), past, |play, past| {
                rules.send(&mut next, node, past);
                play.pass(&next, path, node, past);
            });
        }
    }
}
