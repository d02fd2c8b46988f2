//! The moves of a running activity: its executions, its boundary events and its completion.

use super::{At, Instance, Path, Play, State, note_before, remove, take};
use crate::runs::Past;
use crate::sketch::{Cause, Kind, Marker};

impl Play<'_> {
    /// Each way in which the activity may begin.
    pub fn beginnings(&self, node: usize, past: Past) -> Vec<Instance> {
        let ready = |n: u8| vec![(At::Ready, past); n.into()];
        let ways = match self.rules.nodes[node].marker {
            Marker::Parallel(Some(n)) => vec![ready(n)],
            Marker::FirstOfTwo => vec![ready(2)],
            Marker::Parallel(None) => vec![vec![(At::More, past)]],
            Marker::Loop(0, _) => vec![ready(0), ready(1)],
            _ => vec![ready(1)],
        };
        let with =
            |tokens| Instance { activity: Some(node), tokens, ..Instance::of_scope(0, past) };
        ways.into_iter().map(with).collect()
    }

    /// The instance is over, whatever is still in it.
    pub fn complete(&mut self, mut state: State, path: &Path) {
        let &Instance { activity, undoes, .. } = state.root.get(path);
        let (above, past) = remove(&mut state, path);
        let around = state.root.at(above);
        if !above.is_empty() {
            around.past |= past;
        }
        match (activity, around.activity) {
            _ if around.is_undoing => note_before(around, undoes.unwrap(), past),
            (Some(node), _) => {
                let times =
                    if let Marker::Gives(n) = self.rules.nodes[node].marker { n } else { 1 };
                let mut states = vec![state];
                for _ in 0..times {
                    let pass = |state: &State| self.rules.pass(state, above, node, past);
                    states = states.iter().flat_map(pass).collect();
                }
                return states.into_iter().for_each(|next| self.silent(next));
            }
            (None, Some(node)) => {
                let past = past | state.recall(node).1;
                return self.executed(state, above, node, past);
            }
            (None, None) => {}
        }
        self.silent(state);
    }

    /// One execution of an activity is over. Another may follow.
    fn executed(&mut self, mut state: State, path: &Path, node: usize, past: Past) {
        state.remember(node, true, past);
        let instance = state.root.at(path);
        instance.past |= past;
        let (least, most) = match self.rules.nodes[node].marker {
            Marker::Loop(_, most) => (1, most),
            Marker::Sequential(n) => (n, Some(n)),
            marker => {
                instance
                    .tokens
                    .extend((marker == Marker::FirstOfTwo).then_some((At::Enough, past)));
                return self.silent(state);
            }
        };
        instance.scope += usize::from(most.is_some());
        let rounds = instance.scope.max(1) as u8;
        self.moves.extend((rounds >= least).then(|| (state.clone(), None)));
        state.root.at(path).tokens.push((At::Ready, past));
        self.moves.extend((Some(rounds) != most).then_some((state, None)));
    }

    pub fn execute(&mut self, state: &State, path: &Path, node: usize) {
        for (mut next, past) in take(state, path, &[At::Ready]) {
            if let Kind::Subprocess(scope) = self.rules.nodes[node].kind {
                self.rules.note(node);
                next.root.at(path).within.push(Instance::of_scope(scope, past));
                self.silent(next);
                continue;
            }
            for (mut next, message) in self.rules.receive(&next, node) {
                self.act(node, true, past | message | next.recall(node).1, |play, after| {
                    play.rules.send(&mut next, node, after);
                    play.executed(next, path, node, after);
                });
            }
        }
    }

    pub fn activity(&mut self, state: &State, path: &Path, instance: &Instance, node: usize) {
        let rules = self.rules;
        for (mut next, past) in take(state, path, &[At::More]) {
            self.silent(next.clone());
            next.root.at(path).tokens.extend([(At::More, past), (At::Ready, past)]);
            self.silent(next);
        }
        for (next, _) in take(state, path, &[At::Enough]) {
            self.silent(next.clone());
            self.complete(next, path);
        }
        self.execute(state, path, node);
        for (event, cause, interrupts) in rules.boundaries(node) {
            if cause.is_from_outside() && !instance.spent.contains(&event) {
                for (next, message) in rules.receive(state, event) {
                    match interrupts {
                        true if rules.waits(instance) => self.interrupt(next, path, event, message),
                        true => {}
                        false => {
                            let is_sent = next.mail.len() < state.mail.len();
                            self.spawn(next, path, (event, cause), is_sent.then_some(message))
                        }
                    }
                }
            }
        }
    }

    pub fn interrupt(&mut self, mut state: State, path: &Path, event: usize, cause: Past) {
        let host = state.root.get(path).activity.unwrap();
        let (above, past) = remove(&mut state, path);
        self.rules.precede_joins(state.root.at(above), host, past | cause);
        state.root.at(above).tokens.push((At::Event(event), past | cause));
        self.silent(state);
    }

    /// An event from outside follows the activity's start. A message precedes its completion.
    fn spawn(
        &mut self,
        mut state: State,
        path: &Path,
        (event, cause): (usize, Cause),
        message: Option<Past>,
    ) {
        let instance = state.root.at(path);
        let is_task = self.rules.nodes[instance.activity.unwrap()].kind == Kind::Task;
        let is_running =
            if is_task { !instance.tokens.is_empty() } else { !instance.within.is_empty() };
        if message.is_some() && !is_running {
            return;
        }
        let message = message.unwrap_or(0);
        instance.spent.extend((cause == Cause::Deadline).then_some(event));
        instance.began |= message;
        instance.past |= message;
        instance.tokens.iter_mut().for_each(|token| token.1 |= message);
        let past = instance.began;
        state.root.at(&path[..path.len() - 1]).tokens.push((At::Event(event), past));
        self.silent(state);
    }
}
