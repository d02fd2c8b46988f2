//! Diagrams as the token game sees them: [`draw`] makes random ones, and [`xml`] writes them.

mod draw;
mod xml;

use std::fmt;

pub use xml::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Start,
    End,
    Task,
    Subprocess(usize),
    Xor,
    And,
    Or,
    Race,
    Catch,
    Throw,
    Terminate,
    TerminateAll,
    /// Throws an error, an escalation or a cancellation.
    Raise(Cause),
    Compensate {
        only: Option<usize>,
        waits: bool,
    },
    SendSignal,
    AwaitSignal,
    Boundary {
        host: usize,
        cause: Cause,
        interrupts: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    Deadline,
    Message,
    /// With its code. An event without one catches all.
    Error(Option<u8>),
    Escalation,
    Cancel,
    Compensation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    None,
    /// At least and at most so many rounds.
    Loop(u8, Option<u8>),
    Sequential(u8),
    Parallel(Option<u8>),
    /// Two instances, of which the first to complete may end the other.
    FirstOfTwo,
    Takes(usize),
    Gives(usize),
    /// A catching event has a timer too, of which either is enough.
    OrTimer,
    /// It needs all its messages.
    AllTriggers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guard {
    Always,
    Conditional,
    Default,
}

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub scope: usize,
    pub marker: Marker,
    /// The task that compensates it.
    pub undo: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub from: usize,
    pub to: usize,
    pub guard: Guard,
    /// It is drawn as a pair of link events.
    pub is_link: bool,
}

/// An event subprocess of `parent`.
#[derive(Clone, Copy, Debug)]
pub struct Handler {
    pub parent: usize,
    pub scope: usize,
    pub cause: Cause,
    pub interrupts: bool,
}

#[derive(Debug, Default)]
pub struct Sketch {
    pub nodes: Vec<Node>,
    pub flows: Vec<Flow>,
    pub messages: Vec<(usize, usize)>,
    /// The start events of each scope.
    pub starts: Vec<Vec<usize>>,
    /// For each scope, that of its pool.
    pub pool_of: Vec<usize>,
    pub handlers: Vec<Handler>,
    pub pools: Vec<usize>,
    /// The subprocesses that are drawn as processes of their own, and called.
    pub called: Vec<usize>,
    /// The pool for `--process`.
    pub chosen: Option<usize>,
    pub observes_events: bool,
    pub observes_conditions: bool,
    seed: u64,
}

impl Cause {
    pub fn catches(self, thrown: Self) -> bool {
        self == thrown || matches!((self, thrown), (Self::Error(None), Self::Error(_)))
    }

    pub fn is_from_outside(self) -> bool {
        matches!(self, Self::Deadline | Self::Message)
    }
}

impl Kind {
    pub fn is_activity(self) -> bool {
        matches!(self, Self::Task | Self::Subprocess(_))
    }

    pub fn is_event(self) -> bool {
        !self.is_activity() && !matches!(self, Self::Xor | Self::And | Self::Or | Self::Race)
    }
}

impl Sketch {
    pub fn outgoing(&self, node: usize) -> Vec<usize> {
        (0..self.flows.len()).filter(|&flow| self.flows[flow].from == node).collect()
    }

    pub fn incoming(&self, node: usize) -> Vec<usize> {
        (0..self.flows.len()).filter(|&flow| self.flows[flow].to == node).collect()
    }

    pub fn nodes_of(&self, scope: usize) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].scope == scope).collect()
    }

    pub fn boundaries(&self, activity: usize) -> Vec<(usize, Cause, bool)> {
        let on = |(event, node): (usize, &Node)| match node.kind {
            Kind::Boundary { host, cause, interrupts } if host == activity => {
                Some((event, cause, interrupts))
            }
            _ => None,
        };
        self.nodes.iter().enumerate().filter_map(on).collect()
    }

    /// It is not left to the environment.
    pub fn is_read(&self, node: usize) -> bool {
        self.chosen.is_none_or(|pool| self.pool_of[self.nodes[node].scope] == pool)
    }
}

/// A line for each node, with its scope and the nodes that it leads to.
impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (n, Node { kind, scope, marker, undo }) in self.nodes.iter().enumerate() {
            write!(f, "  {n} in {scope}: {kind:?}")?;
            (*marker != Marker::None).then(|| write!(f, " {marker:?}")).transpose()?;
            undo.map(|task| write!(f, " undone by {task}")).transpose()?;
            for Flow { to, guard, is_link, .. } in self.outgoing(n).iter().map(|&i| self.flows[i]) {
                let guard = ["", "if ", "else "][guard as usize];
                write!(f, " -> {guard}{to}{}", if is_link { " by link" } else { "" })?;
            }
            writeln!(f)?;
        }
        let Self { messages, handlers, called, chosen, .. } = self;
        let (events, conditions) = (self.observes_events, self.observes_conditions);
        writeln!(f, "  messages {messages:?}, {handlers:?}, called {called:?}")?;
        writeln!(f, "  process {chosen:?}, events {events}, conditions {conditions}")
    }
}
