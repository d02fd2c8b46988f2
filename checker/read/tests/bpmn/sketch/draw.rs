//! Random diagrams that combine all constructs.

use super::Kind::*;
use super::{Cause, Flow, Guard, Handler, Kind, Marker, Node, Sketch};

impl Sketch {
    pub fn random(seed: u64) -> Self {
        let mut sketch = Self { seed, ..Self::default() };
        if seed % 6 == 3 {
            sketch.tangle();
            return sketch;
        }
        let pools = if sketch.below(3) == 0 { 2 } else { 1 };
        for _ in 0..pools {
            sketch.pools.push(sketch.starts.len());
            sketch.scope(7 - 2 * pools, 0);
        }
        (0..2 * (pools - 1)).for_each(|_| sketch.message());
        if pools == 2 && sketch.below(4) == 0 {
            let number = sketch.below(2);
            sketch.chosen = Some(sketch.pools[number]);
        }
        sketch.observes_events = sketch.below(6) == 0;
        sketch.observes_conditions = sketch.below(6) == 0;
        sketch
    }

    fn below(&mut self, n: usize) -> usize {
        self.seed = self.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.seed ^ self.seed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (mixed >> 33) as usize % n
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn add(&mut self, kind: Kind, scope: usize) -> usize {
        self.nodes.push(Node { kind, scope, marker: Marker::None, undo: None });
        self.nodes.len() - 1
    }

    fn connect(&mut self, from: usize, to: usize) {
        let kind = self.nodes[from].kind;
        let has_default =
            self.outgoing(from).iter().any(|&f| self.flows[f].guard == Guard::Default);
        let guard = match self.below(8) {
            _ if !matches!(kind, Task | Subprocess(_) | Or | Xor) => Guard::Always,
            0 if !has_default => Guard::Default,
            1 | 2 => Guard::Conditional,
            _ if kind == Or => Guard::Conditional,
            _ => Guard::Always,
        };
        let is_link = kind != Race && self.below(25) == 0;
        self.flows.push(Flow { from, to, guard, is_link });
    }

    /// A new scope, with one start event. Returns both.
    fn open(&mut self) -> (usize, usize) {
        let scope = self.starts.len();
        let start = self.add(Start, scope);
        self.starts.push(vec![start]);
        self.pool_of.push(self.pools[self.pools.len() - 1]);
        (scope, start)
    }

    /// Each node follows an earlier one. Gateways get further flows, which may lead back.
    fn scope(&mut self, size: usize, depth: usize) -> usize {
        let (scope, start) = self.open();
        let (mut sources, mut targets) = (vec![start], vec![]);
        if size > 1 && self.below(10) == 0 {
            sources.insert(0, self.add(Start, scope));
            self.starts[scope].push(sources[0]);
        }
        let compensates = self.below(5) == 0;
        for _ in 0..size.div_ceil(2) + self.below(size / 2 + 1) {
            let kind = self.kind(scope, depth, compensates);
            let node = self.add(kind, scope);
            let from =
                if self.below(3) == 0 { self.pick(&sources) } else { sources[sources.len() - 1] };
            self.connect(from, node);
            if self.below(if matches!(kind, Xor | And | Or) { 2 } else { 8 }) == 0 {
                let other = self.pick(&sources);
                self.connect(other, node);
            }
            targets.push(node);
            if kind == Xor && self.below(3) == 0 {
                let back = self.pick(&targets);
                (back != node).then(|| self.connect(node, back));
            }
            match kind {
                Race => (0..2).for_each(|_| sources.extend(self.rival(node))),
                End | Terminate | TerminateAll | Raise(Cause::Error(_) | Cause::Cancel) => {}
                _ => sources.extend(self.decorate(node, compensates).into_iter().chain([node])),
            }
        }
        while depth < 2 && self.below(7) == 0 {
            self.handler(scope);
        }
        scope
    }

    fn kind(&mut self, scope: usize, depth: usize, compensates: bool) -> Kind {
        let undoable = self.nodes_of(scope).into_iter().find(|&n| self.nodes[n].kind.is_activity());
        if compensates && undoable.is_some() && self.below(2) == 0 {
            let only = undoable.filter(|_| self.below(4) == 0);
            let throw = Compensate { only, waits: self.below(4) > 0 };
            return if depth > 0 && self.below(2) == 0 { Raise(Cause::Cancel) } else { throw };
        }
        let [one, two] = [1, 2].map(|code| Raise(Cause::Error(Some(code))));
        match self.below(22) {
            0..=7 => Task,
            8..=10 if depth < 2 => {
                let inner = self.scope(3, depth + 1);
                let is_called = self.below(4) == 0;
                self.called.extend(is_called.then_some(inner));
                Subprocess(inner)
            }
            8..=15 => self.pick(&[Xor, And, Or]),
            16..=17 => {
                let escalate = Raise(Cause::Escalation);
                self.pick(&[Terminate, Terminate, TerminateAll, one, two, escalate, escalate])
            }
            18 => Race,
            _ => self.pick(&[Catch, Throw, SendSignal, AwaitSignal, End, End]),
        }
    }

    /// Something that an event-based gateway waits for. Returns the nodes that flows may leave.
    fn rival(&mut self, gateway: usize) -> Vec<usize> {
        let kind = self.pick(&[Catch, Catch, Task, Task, AwaitSignal]);
        let node = self.add(kind, self.nodes[gateway].scope);
        self.connect(gateway, node);
        let event = self.decorate(node, false);
        if matches!(self.nodes[node].marker, Marker::Takes(_)) {
            self.nodes[node].marker = Marker::Loop(1, Some(2));
        }
        event.into_iter().chain([node]).collect()
    }

    fn handler(&mut self, parent: usize) {
        let same = |a: Cause, b: Cause| std::mem::discriminant(&a) == std::mem::discriminant(&b);
        let mut thrown = self.escaping(parent, false);
        let siblings: Vec<_> = self.handlers.iter().filter(|h| h.parent == parent).collect();
        thrown.retain(|&c| c != Cause::Cancel && !siblings.iter().any(|h| same(h.cause, c)));
        let cause = self.cause(&thrown);
        let interrupts = matches!(cause, Cause::Error(_)) || self.below(2) == 0;
        let scope = self.scope(1, 2);
        if !interrupts && self.below(4) == 0 {
            let event = self.add(Raise(Cause::Escalation), scope);
            self.connect(self.starts[scope][0], event);
        }
        self.handlers.push(Handler { parent, scope, cause, interrupts });
    }

    /// What leaves the scope; with `all`, also from an event subprocess that has interrupted it.
    fn escaping(&self, scope: usize, all: bool) -> Vec<Cause> {
        let handlers: Vec<_> = self.handlers.iter().filter(|h| h.parent == scope).collect();
        let is_free = |cause: Cause, own: usize| {
            !handlers.iter().any(|h| h.scope != own && h.cause.catches(cause))
        };
        let mut found = Vec::new();
        for node in self.nodes_of(scope) {
            match self.nodes[node].kind {
                Raise(cause) => found.push(cause),
                Subprocess(inner) => {
                    found.extend(self.escaping(inner, true).into_iter().filter(|&cause| {
                        !self.boundaries(node).iter().any(|event| event.1.catches(cause))
                    }))
                }
                _ => {}
            }
        }
        found.retain(|&cause| is_free(cause, scope));
        for handler in handlers.iter().filter(|handler| all || !handler.interrupts) {
            let own = self.escaping(handler.scope, true).into_iter();
            found.extend(own.filter(|&cause| handler.interrupts || is_free(cause, handler.scope)));
        }
        found
    }

    /// One of the exceptions, or else something from outside.
    fn cause(&mut self, thrown: &[Cause]) -> Cause {
        let outside = [Cause::Deadline, Cause::Deadline, Cause::Message];
        match self.pick(if thrown.is_empty() { &outside } else { thrown }) {
            Cause::Error(_) if self.below(3) == 0 => Cause::Error(None),
            cause => cause,
        }
    }

    /// One pool of tasks and gateways, whose loose ends meet at an inclusive join before a task.
    fn tangle(&mut self) {
        self.pools.push(0);
        let mut sources = vec![self.open().1];
        for _ in 0..3 + self.below(3) {
            let kind = self.pick(&[Task, Task, Task, Xor, Or, Or]);
            let node = self.add(kind, 0);
            for _ in 0..1 + self.below(3) / 2 {
                let from = self.pick(&sources);
                self.connect(from, node);
            }
            sources.push(node);
        }
        let [join, last] = [Or, Task].map(|kind| self.add(kind, 0));
        sources.retain(|&node| self.outgoing(node).is_empty());
        sources.into_iter().for_each(|node| self.connect(node, join));
        self.connect(join, last);
    }

    /// Perhaps adds a marker, a way to undo it, and a boundary event, which it returns.
    fn decorate(&mut self, host: usize, compensates: bool) -> Option<usize> {
        use Marker::*;
        let (kind, scope) = (self.nodes[host].kind, self.nodes[host].scope);
        if kind == Catch {
            self.nodes[host].marker = self.pick(&[None, None, OrTimer, AllTriggers]);
        }
        if !kind.is_activity() {
            return Option::None;
        } else if compensates {
            self.make_undoable(host);
        } else if self.below(4) == 0 {
            self.nodes[host].marker = self.pick(&[
                Loop(1, Option::None),
                Loop(0, Option::None),
                Loop(0, Some(2)),
                Sequential(2),
                Parallel(Some(2)),
                Parallel(Option::None),
                FirstOfTwo,
                Takes(2),
                Gives(2),
            ]);
        }
        let thrown = match kind {
            Subprocess(inner) if self.below(3) > 0 => self.escaping(inner, true),
            _ if self.below(6) == 0 => Vec::new(),
            _ => return Option::None,
        };
        let cause = self.cause(&thrown);
        let interrupts = matches!(cause, Cause::Error(_) | Cause::Cancel) || self.below(3) > 0;
        let event = self.add(Boundary { host, cause, interrupts }, scope);
        if cause == Cause::Message && self.below(4) == 0 {
            self.nodes[event].marker = OrTimer;
        }
        Some(event)
    }

    /// By a task of its own, or a subprocess by an event subprocess or by its content.
    fn make_undoable(&mut self, host: usize) {
        match (self.nodes[host].kind, self.below(3)) {
            (Subprocess(parent), 0) => {
                let (scope, start) = self.open();
                let kind = self.pick(&[Task, Compensate { only: None, waits: true }]);
                let node = self.add(kind, scope);
                self.connect(start, node);
                let cause = Cause::Compensation;
                self.handlers.push(Handler { parent, scope, cause, interrupts: false });
            }
            (Subprocess(_), 1) => {}
            _ => self.nodes[host].undo = Some(self.add(Task, self.nodes[host].scope)),
        }
    }

    /// No node both sends and receives.
    fn message(&mut self) {
        let ends = |sketch: &Self, receives: bool| -> Vec<usize> {
            let fits = |&n: &usize| match sketch.nodes[n].kind {
                _ if sketch.messages.iter().any(|m| n == if receives { m.0 } else { m.1 }) => false,
                Task => true,
                Throw | SendSignal | End => !receives,
                Catch => receives,
                Start => receives && [n] == sketch.starts[sketch.pools[1]][..],
                Boundary { host, cause: Cause::Message, .. } => {
                    receives && sketch.nodes[host].marker == Marker::None
                }
                _ => false,
            };
            (0..sketch.nodes.len()).filter(fits).collect()
        };
        let (senders, receivers) = (ends(self, false), ends(self, true));
        if !senders.is_empty() && !receivers.is_empty() {
            let (from, to) = (self.pick(&senders), self.pick(&receivers));
            self.messages.extend((from != to).then_some((from, to)));
        }
    }
}
