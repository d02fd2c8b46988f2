//! What a BPMN file says about control flow.

use super::name::Name;
use crate::xml;

pub(super) type Element<'x> = xml::Node<'x, 'x>;
// These index the diagram's lists. Only its `add_` methods make them, and nothing is ever removed.
pub(super) type NodeId = usize;
pub(super) type FlowId = usize;
pub(super) type ScopeId = usize;
pub(super) type MessageId = usize;

#[derive(Default)]
pub(super) struct Diagram<'x> {
    pub scopes: Vec<Scope<'x>>,
    pub nodes: Vec<Node<'x>>,
    pub flows: Vec<Flow<'x>>,
    /// Only those between two flow nodes; a pool without content is the environment.
    pub messages: Vec<Message<'x>>,
    /// The processes that run by themselves.
    pub pools: Vec<ScopeId>,
    /// The activities and processes that run any number of times side by side.
    pub uncounted: Vec<Element<'x>>,
    /// The id of the process that the user chose.
    pub chosen: Option<String>,
    /// The nodes of the file, or `None` for one that is not meant to run.
    pub drawn: Vec<Option<Element<'x>>>,
}

/// A process, or the inside of a subprocess.
#[derive(Clone)]
pub(super) struct Scope<'x> {
    pub element: Element<'x>,
    pub nodes: Vec<NodeId>,
    /// The nodes that a new instance may start at: any one of them.
    pub starts: Vec<NodeId>,
    /// The nodes without a way in that get a token in every new instance.
    pub unprompted: Vec<NodeId>,
    /// Its event subprocesses, which are not among `nodes`.
    pub handlers: Vec<NodeId>,
    /// It is only a part of what the user drew as one scope, and a terminate event ends the whole.
    pub is_part: bool,
    /// The number of the drawn event subprocess that runs when it starts.
    pub drawn: Option<usize>,
}

pub(super) struct Node<'x> {
    pub element: Element<'x>,
    pub kind: Kind,
    pub scope: ScopeId,
    pub incoming: Vec<FlowId>,
    pub outgoing: Vec<FlowId>,
    pub boundaries: Vec<NodeId>,
    /// An event catches any one of them, and throws all.
    pub triggers: Vec<Trigger>,
    pub mail: Mail,
    /// How many tokens an activity takes to start, and how many it gives to each flow.
    pub quantities: (usize, usize),
    /// A compensation event may ask whether this activity has completed.
    pub is_remembered: bool,
    /// The number of the drawn node that runs when this one does.
    pub drawn: Option<usize>,
    /// The action of an event or a branch that is observed.
    pub label: Option<String>,
    /// For an event subprocess, the events that start the others of its scope without interrupting.
    pub siblings: Vec<NodeId>,
    /// Such an event, to which another event subprocess throws.
    pub is_thrown_at: bool,
    /// A timer that keeps a token beside its activity, and how often it may fire.
    pub stays_armed: Option<u32>,
    /// Such timers, whose token it takes when it leaves their activity.
    pub disarms: Vec<NodeId>,
}

/// What a node receives and sends.
#[derive(Default)]
pub(super) struct Mail {
    pub receives: Vec<MessageId>,
    pub sends: Vec<MessageId>,
    /// It may also go on without a message from another node.
    pub hears_environment: bool,
    /// It takes a message from each of its flows, not from any one.
    pub needs_all: bool,
    pub sends_first: bool,
    /// It puts back the message that it takes.
    pub peeks: bool,
    /// The events whose signal it catches while it waits.
    pub signallers: Vec<NodeId>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Activity(Work, Repeat),
    Gateway(Gateway),
    Start,
    Catch,
    Throw,
    End,
    Boundary {
        interrupting: bool,
    },
    /// Takes its first flow if that activity has completed and is not yet compensated, else its
    /// second.
    Recall(NodeId),
}

#[derive(Clone, PartialEq)]
pub(super) enum Work {
    Action(String),
    Scope(ScopeId),
}

/// How often an activity runs, one execution after the other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repeat {
    Once,
    /// Without a maximum, the minimum is 0 or 1.
    Loop {
        minimum: u32,
        maximum: Option<u32>,
    },
}

/// How many instances run side by side.
#[derive(Clone, Copy)]
pub(super) struct Instances {
    pub minimum: u32,
    pub maximum: Option<u32>,
    /// Any one that completes may end the others.
    pub may_end_early: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gateway {
    Exclusive,
    Parallel,
    Inclusive,
    EventBased,
}

#[derive(Clone, PartialEq)]
pub(super) enum Trigger {
    Message,
    Condition,
    /// It fires at most so often.
    Timer(Option<u32>),
    Signal(Option<String>),
    Link(String),
    /// Thrown, it is for the activity with this id, or for all.
    Compensation {
        activity: Option<String>,
        waits: bool,
    },
    Exception(Exception),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Exception {
    pub kind: ExceptionKind,
    /// Its code, or else the id of its definition. Terminating has one if it ends the whole pool.
    pub code: Option<String>,
    /// It has no code, so a boundary event with it catches every exception of its kind.
    pub is_open: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ExceptionKind {
    Error,
    Escalation,
    Cancel,
    Terminate,
}

pub(super) struct Flow<'x> {
    pub element: Element<'x>,
    pub source: NodeId,
    pub target: NodeId,
    pub guard: Guard,
}

/// When a flow gets a token from its source.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guard {
    Always,
    Conditional,
    /// When no conditional flow does.
    Default,
}

pub(super) struct Message<'x> {
    pub element: Element<'x>,
    pub target: NodeId,
}

impl Trigger {
    pub const TERMINATE: Self = Self::exception(ExceptionKind::Terminate);
    pub const CANCEL: Self = Self::exception(ExceptionKind::Cancel);

    const fn exception(kind: ExceptionKind) -> Self {
        Self::Exception(Exception { kind, code: None, is_open: true })
    }

    pub fn is_compensation(&self) -> bool {
        matches!(self, Self::Compensation { .. })
    }
}

impl Flow<'_> {
    /// It is a sequence flow of the file, and not one that a link or an abbreviation stands for.
    pub fn is_drawn(&self) -> bool {
        xml::name(self.element) == "sequenceFlow"
    }
}

impl<'x> Node<'x> {
    /// The name of its steps.
    pub fn name(&self) -> Name<'x> {
        Name::Of(self.element)
    }

    pub fn is(&self, gateway: Gateway) -> bool {
        self.kind == Kind::Gateway(gateway)
    }

    pub fn throws(&self) -> bool {
        matches!(self.kind, Kind::Throw | Kind::End)
    }

    /// It cannot go on without a message or a signal from another node.
    pub fn needs_message(&self) -> bool {
        let Mail { receives, signallers, hears_environment, .. } = &self.mail;
        !(*hears_environment || receives.is_empty() && signallers.is_empty())
    }

    pub fn exception(&self) -> Option<&Exception> {
        self.triggers.iter().find_map(|trigger| match trigger {
            Trigger::Exception(exception) => Some(exception),
            _ => None,
        })
    }

    pub fn link(&self) -> Option<&str> {
        self.triggers.iter().find_map(|trigger| match trigger {
            Trigger::Link(name) => Some(name.as_str()),
            _ => None,
        })
    }

    /// It only says how to undo its activity.
    pub fn is_for_compensation(&self) -> bool {
        !self.triggers.is_empty() && self.triggers.iter().all(Trigger::is_compensation)
    }

    /// The scope that an activity runs.
    pub fn content(&self) -> Option<ScopeId> {
        match self.kind {
            Kind::Activity(Work::Scope(scope), _) => Some(scope),
            _ => None,
        }
    }
}

impl<'x> Diagram<'x> {
    pub fn add_scope(&mut self, element: Element<'x>) -> ScopeId {
        let [nodes, starts, unprompted, handlers] = Default::default();
        let (is_part, drawn) = (false, None);
        self.scopes.push(Scope { element, nodes, starts, unprompted, handlers, is_part, drawn });
        self.scopes.len() - 1
    }

    pub fn add_node(&mut self, scope: ScopeId, element: Element<'x>, kind: Kind) -> NodeId {
        self.scopes[scope].nodes.push(self.nodes.len());
        self.nodes.push(Node {
            element,
            kind,
            scope,
            incoming: vec![],
            outgoing: vec![],
            boundaries: vec![],
            triggers: vec![],
            mail: Mail::default(),
            quantities: (1, 1),
            is_remembered: false,
            drawn: None,
            label: None,
            siblings: vec![],
            is_thrown_at: false,
            stays_armed: None,
            disarms: vec![],
        });
        self.nodes.len() - 1
    }

    pub fn add_flow(&mut self, flow: Flow<'x>) {
        self.nodes[flow.source].outgoing.push(self.flows.len());
        self.nodes[flow.target].incoming.push(self.flows.len());
        self.flows.push(flow);
    }

    /// Puts a new node at the start of a flow, which keeps its target. Returns the node.
    pub fn interpose(&mut self, flow: FlowId, kind: Kind) -> NodeId {
        let Flow { element, source, guard, .. } = self.flows[flow];
        let (node, first) =
            (self.add_node(self.nodes[source].scope, element, kind), self.flows.len());
        self.flows.push(Flow { element: self.nodes[source].element, source, target: node, guard });
        self.nodes[source].outgoing.iter_mut().filter(|f| **f == flow).for_each(|f| *f = first);
        (self.nodes[node].incoming, self.nodes[node].outgoing) = (vec![first], vec![flow]);
        (self.flows[flow].source, self.flows[flow].guard) = (node, Guard::Always);
        node
    }

    pub fn add_message(&mut self, element: Element<'x>, source: NodeId, target: NodeId) {
        self.nodes[source].mail.sends.push(self.messages.len());
        self.nodes[target].mail.receives.push(self.messages.len());
        self.messages.push(Message { element, target });
    }

    /// The boundary events of an activity that catch an exception: those with its code, or else
    /// those without a code. None catches a terminate event.
    pub fn catchers(&self, activity: NodeId, thrown: &Exception) -> Vec<NodeId> {
        let Node { boundaries, siblings, .. } = &self.nodes[activity];
        let with = |fits: &dyn Fn(&Exception) -> bool| -> Vec<NodeId> {
            let catches = |trigger: &Trigger| {
                matches!(trigger, Trigger::Exception(e) if e.kind == thrown.kind && fits(e))
                    && thrown.kind != ExceptionKind::Terminate
            };
            let events = boundaries.iter().chain(siblings).copied();
            events.filter(|&event| self.nodes[event].triggers.iter().any(catches)).collect()
        };
        let closest = [with(&|e| e.code == thrown.code), with(&|e| e.code.is_none())];
        closest
            .into_iter()
            .find(|events| !events.is_empty())
            .unwrap_or_else(|| with(&|e| e.is_open))
    }

    /// Its conditions decide which of its flows get a token. A sole flow always does.
    pub fn chooses_flows(&self, node: NodeId) -> bool {
        let flows = &self.nodes[node].outgoing;
        flows.len() > 1 && flows.iter().any(|&flow| self.flows[flow].guard == Guard::Conditional)
    }

    /// Where an instance may start. A call starts a process at its plain start events, if it has
    /// any.
    pub fn starts(&self, scope: ScopeId, is_called: bool) -> Vec<Option<NodeId>> {
        let all = &self.scopes[scope].starts;
        let is_plain = |&node: &NodeId| {
            self.nodes[node].kind == Kind::Start && self.nodes[node].triggers.is_empty()
        };
        let only_plain = is_called && all.iter().any(is_plain);
        let chosen = all.iter().copied().filter(|node| !only_plain || is_plain(node));
        if all.is_empty() { vec![None] } else { chosen.map(Some).collect() }
    }

    /// The nodes whose messages start the pool, if nothing else does. It then runs once for each.
    pub fn request_takers(&self, pool: ScopeId) -> Vec<NodeId> {
        let first_nodes = |&start: &NodeId| match &self.nodes[start] {
            node if node.is(Gateway::EventBased) => {
                node.outgoing.iter().map(|&flow| self.flows[flow].target).collect()
            }
            _ => vec![start],
        };
        let only_waits = |&id: &NodeId| {
            let node = &self.nodes[id];
            let waits_first = match node.kind {
                Kind::Start | Kind::Catch => node.mail.signallers.is_empty() && !node.mail.peeks,
                Kind::Activity(_, repeat) => repeat == Repeat::Once && !node.mail.sends_first,
                _ => false,
            };
            let is_entry = node.incoming.len() <= 1 && node.boundaries.is_empty();
            waits_first && is_entry && node.needs_message()
        };
        let takers: Vec<_> = self.scopes[pool].starts.iter().flat_map(first_nodes).collect();
        if takers.iter().all(only_waits) { takers } else { Vec::new() }
    }
}
