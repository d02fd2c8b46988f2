//! Compensation: what has completed is undone, against the order of the flows.

use std::collections::BTreeSet;

use super::{At, Instance, Path, Play, Rules, State, note_before, take};
use crate::runs::Past;
use crate::sketch::{Cause, Kind};

impl State {
    /// Whether the activity is due, and what that depends on.
    pub(super) fn recall(&self, activity: usize) -> (bool, Past) {
        self.memory.iter().find(|cell| cell.0 == activity).map_or((false, 0), |c| (c.1, c.2))
    }

    pub(super) fn remember(&mut self, activity: usize, is_due: bool, past: Past) {
        let cells = self.memory.iter_mut().filter(|cell| cell.0 == activity);
        cells.for_each(|cell| *cell = (activity, is_due, past));
    }
}

impl Rules<'_> {
    /// The event subprocess that undoes a scope.
    fn undoer(&self, scope: usize) -> Option<usize> {
        let mut own = self.handlers.iter().filter(|handler| handler.parent == scope);
        own.find(|handler| handler.cause == Cause::Compensation).map(|handler| handler.scope)
    }

    /// The activities of a scope that have a way to be undone.
    fn undoable(&self, scope: usize) -> Vec<usize> {
        let mut all = self.nodes_of(scope);
        all.retain(|&node| match self.nodes[node].kind {
            _ if self.nodes[node].undo.is_some() => true,
            Kind::Subprocess(inner) => {
                self.undoer(inner).is_some() || !self.undoable(inner).is_empty()
            }
            _ => false,
        });
        all
    }

    /// The activities that an event asks to be undone.
    fn asked_by(&self, event: usize) -> Vec<usize> {
        let scope = self.nodes[event].scope;
        match self.nodes[event].kind {
            Kind::Compensate { only: Some(only), .. } => {
                self.undoable(scope).into_iter().filter(|&node| node == only).collect()
            }
            Kind::Compensate { .. } => {
                let handler = self.handlers.iter().find(|handler| handler.scope == scope);
                self.undoable(handler.map_or(scope, |handler| handler.parent))
            }
            Kind::Boundary { host, cause: Cause::Cancel, .. } => self.content_to_undo(host),
            _ => Vec::new(),
        }
    }

    pub(super) fn awaits_undoing(&self, event: usize) -> bool {
        !matches!(self.nodes[event].kind, Kind::Compensate { waits: false, .. })
    }

    fn content_to_undo(&self, activity: usize) -> Vec<usize> {
        let Kind::Subprocess(inner) = self.nodes[activity].kind else { return Vec::new() };
        self.undoable(inner)
    }

    pub(super) fn remembered(&self) -> BTreeSet<usize> {
        let events = (0..self.nodes.len()).filter(|&node| self.is_read(node));
        let (mut pending, mut all): (Vec<_>, _) =
            (events.flat_map(|e| self.asked_by(e)).collect(), BTreeSet::new());
        while let Some(node) = pending.pop() {
            all.insert(node);
            if let (None, Kind::Subprocess(inner)) = (self.nodes[node].undo, self.nodes[node].kind)
                && self.undoer(inner).is_none()
            {
                pending.extend(self.undoable(inner));
            }
        }
        all
    }

    /// The nodes that flows lead to after an activity; on a cycle, up to the events that compensate.
    fn later(&self, activity: usize) -> BTreeSet<usize> {
        let reached = |stops: bool| {
            let (mut found, mut pending) = (BTreeSet::new(), self.outgoing(activity));
            while let Some(node) = pending.pop().map(|flow| self.flows[flow].to) {
                if found.insert(node)
                    && !(stops && matches!(self.nodes[node].kind, Kind::Compensate { .. }))
                {
                    let sources =
                        self.boundaries(node).into_iter().map(|event| event.0).chain([node]);
                    pending.extend(sources.flat_map(|source| self.outgoing(source)));
                }
            }
            found
        };
        reached(reached(false).contains(&activity))
    }
}

fn compensation(activities: Vec<usize>, past: Past) -> Instance {
    let tokens = activities.into_iter().map(|node| (At::Ask(node), past)).collect();
    Instance { is_undoing: true, tokens, past, ..Instance::default() }
}

impl Play<'_> {
    pub fn compensate(&mut self, mut state: State, path: &Path, event: usize, past: Past) {
        if !self.rules.asked_by(event).is_empty() {
            state.root.at(path).tokens.push((At::Undo(event), past));
            if self.rules.awaits_undoing(event) {
                return self.silent(state);
            }
        }
        self.pass(&state, path, event, past);
    }

    pub fn begin_undoing(&mut self, mut state: State, path: &Path, event: usize, past: Past) {
        let activity = self.rules.awaits_undoing(event).then_some(event);
        let undoing = Instance { activity, ..compensation(self.rules.asked_by(event), past) };
        state.root.at(path).within.push(undoing);
        self.silent(state);
    }

    pub fn undoing(&mut self, state: &State, path: &Path, instance: &Instance) {
        let rules = self.rules;
        let asked =
            |token: &(At, Past)| if let At::Ask(node) = token.0 { Some(node) } else { None };
        let running = instance.within.iter().filter_map(|inner| inner.undoes);
        let open: Vec<_> = instance.tokens.iter().filter_map(asked).chain(running).collect();
        for node in instance.tokens.iter().filter_map(asked) {
            let later = rules.later(node);
            if open.iter().any(|other| later.contains(other)) {
                continue;
            }
            let done = instance.before.iter().filter(|entry| later.contains(&entry.0));
            let (is_due, known) = state.recall(node);
            let (mut next, own) = take(state, path, &[At::Ask(node)]).remove(0);
            let past = done.fold(own | known, |past, entry| past | entry.1);
            next.remember(node, false, past);
            let undoing = next.root.at(path);
            undoing.past |= past;
            let work = match (rules.nodes[node].undo, rules.nodes[node].kind) {
                _ if !is_due => None,
                (Some(task), _) => self.beginnings(task, past).pop(),
                (None, Kind::Subprocess(inner)) => Some(match rules.undoer(inner) {
                    Some(handler) => Instance::of_scope(handler, past),
                    None => compensation(rules.undoable(inner), past),
                }),
                _ => unreachable!(),
            };
            match work {
                Some(work) => undoing.within.push(Instance { undoes: Some(node), ..work }),
                None => note_before(undoing, node, past),
            }
            self.silent(next);
        }
    }
}
