//! Expressions in the checker's normal form, each stored once.

use std::rc::Rc;

use pomcert_kernel::model::{Expression, Term};
use rustc_hash::FxHashMap;

use super::outline::Outline;

pub type Id = usize;

/// The empty sequence.
pub const ONE: Id = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Choice,
    Parallel,
    Sequence,
}

impl Operator {
    /// What follows so many operands in an expression. There is no empty choice.
    pub fn term(self, operands: usize) -> Option<Term> {
        match (self, operands as u32) {
            (_, 0) => Some(Term::One),
            (_, 1) => None,
            (Self::Choice, n) => Some(Term::Choice(n)),
            (Self::Parallel, n) => Some(Term::Parallel(n)),
            (Self::Sequence, n) => Some(Term::Sequence(n)),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// A label by its number. In a *template* it is a letter, which stands for a term.
    Action(usize),
    Star(Id),
    Joined(Operator, Rc<[Id]>),
}

pub struct Terms {
    nodes: Vec<Node>,
    outlines: Vec<Outline>,
    ids: FxHashMap<Node, Id>,
    labels: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Terms {
    pub fn new() -> Self {
        let (nodes, outlines, ids, labels, numbers) = Default::default();
        let mut terms = Self { nodes, outlines, ids, labels, numbers };
        terms.id(Node::Joined(Operator::Sequence, Rc::new([])));
        terms
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id].clone()
    }

    pub fn outline(&self, id: Id) -> &Outline {
        &self.outlines[id]
    }

    /// The number of actions.
    pub fn size(&self, id: Id) -> usize {
        self.outlines[id].size
    }

    /// The operands if the term has this operator, and else the term alone.
    pub fn operands(&self, operator: Operator, id: Id) -> Rc<[Id]> {
        match &self.nodes[id] {
            Node::Joined(own, operands) if *own == operator => operands.clone(),
            _ if id == ONE && operator == Operator::Parallel => Rc::new([]),
            _ => Rc::new([id]),
        }
    }

    fn id(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        self.outlines.push(Outline::of(&node, &self.outlines));
        self.nodes.push(node.clone());
        self.ids.insert(node, self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    pub fn letter(&mut self, number: usize) -> Id {
        self.id(Node::Action(number))
    }

    pub fn letters(&mut self, count: usize) -> Vec<Id> {
        (0..count).map(|number| self.letter(number)).collect()
    }

    pub fn star(&mut self, body: Id) -> Id {
        self.id(Node::Star(body))
    }

    pub fn join(&mut self, operator: Operator, operands: &[Id]) -> Id {
        let mut flat = Vec::new();
        operands
            .iter()
            .for_each(|&operand| flat.extend_from_slice(&self.operands(operator, operand)));
        if operator != Operator::Sequence {
            flat.sort_unstable();
        }
        if operator == Operator::Choice {
            flat.dedup();
        }
        match flat[..] {
            [] => ONE,
            [only] => only,
            _ => self.id(Node::Joined(operator, flat.into())),
        }
    }

    /// The template with a term in place of each letter.
    pub fn fill(&mut self, template: Id, parts: &[Id]) -> Id {
        match self.node(template) {
            Node::Action(letter) => parts[letter],
            Node::Star(body) => {
                let body = self.fill(body, parts);
                self.star(body)
            }
            Node::Joined(operator, operands) => {
                let operands: Vec<_> = operands.iter().map(|&id| self.fill(id, parts)).collect();
                self.join(operator, &operands)
            }
        }
    }

    /// The template that has a letter in place of each outermost part to which `letter` gives one.
    pub fn template(&mut self, id: Id, letter: &mut impl FnMut(Id, &Node) -> Option<usize>) -> Id {
        let node = self.node(id);
        match (letter(id, &node), node) {
            (Some(number), _) | (None, Node::Action(number)) => self.letter(number),
            (None, Node::Star(body)) => {
                let body = self.template(body, letter);
                self.star(body)
            }
            (None, Node::Joined(operator, operands)) => {
                let operands: Vec<_> =
                    operands.iter().map(|&id| self.template(id, letter)).collect();
                self.join(operator, &operands)
            }
        }
    }

    /// The term as a template of `;` and `||` with distinct letters, and its *atoms*: the actions,
    /// choices and stars that the letters stand for.
    pub fn skeleton(&mut self, id: Id) -> (Id, Vec<Id>) {
        let mut atoms = Vec::new();
        let template = self.template(id, &mut |id, node| {
            let is_atom = !matches!(node, Node::Joined(Operator::Sequence | Operator::Parallel, _));
            is_atom.then(|| atoms.push(id)).map(|()| atoms.len() - 1)
        });
        (template, atoms)
    }

    /// Visits the term and all its parts, each after its operands.
    pub fn walk(&self, id: Id, visit: &mut impl FnMut(Id, &Node)) {
        match &self.nodes[id] {
            Node::Action(_) => {}
            Node::Star(body) => self.walk(*body, visit),
            Node::Joined(_, operands) => operands.iter().for_each(|&id| self.walk(id, visit)),
        }
        visit(id, &self.nodes[id]);
    }

    /// The number of each action's label or letter, from left to right.
    pub fn labels_of(&self, id: Id) -> Vec<usize> {
        let mut labels = Vec::new();
        self.walk(id, &mut |_, node| {
            if let Node::Action(number) = node {
                labels.push(*number);
            }
        });
        labels
    }

    /// The normal form of an expression without `zero` and `repeat`. `marks` has a number for each
    /// of its actions; they are returned in the order of the form's actions.
    pub fn read(&mut self, expression: &Expression, marks: &[u32]) -> (Id, Vec<u32>) {
        let (mut stack, mut marks) = (Vec::<(Id, Vec<u32>)>::new(), marks.iter().copied());
        for term in expression.terms() {
            let mut pop = |count: u32| stack.split_off(stack.len() - count as usize);
            let read = match *term {
                Term::Action(ref label) => (self.action(label), marks.next().into_iter().collect()),
                Term::One => (ONE, Vec::new()),
                Term::Choice(n) => self.join_marked(Operator::Choice, &pop(n)),
                Term::Parallel(n) => self.join_marked(Operator::Parallel, &pop(n)),
                Term::Sequence(n) => self.join_marked(Operator::Sequence, &pop(n)),
                Term::Star | Term::Plus => {
                    let mut parts = pop(1);
                    parts.push((self.star(parts[0].0), parts[0].1.clone()));
                    self.join_marked(Operator::Sequence, &parts[usize::from(*term == Term::Star)..])
                }
                Term::Zero | Term::Repeat(_) => unreachable!("no net is read as that"),
            };
            stack.push(read);
        }
        stack.pop().expect("an expression has a root")
    }

    fn action(&mut self, label: &str) -> Id {
        let number = *self.numbers.entry(label.into()).or_insert(self.labels.len());
        self.labels.extend((number == self.labels.len()).then(|| label.into()));
        self.letter(number)
    }

    fn join_marked(&mut self, operator: Operator, operands: &[(Id, Vec<u32>)]) -> (Id, Vec<u32>) {
        let mut flat: Vec<_> = operands
            .iter()
            .flat_map(|(id, marks)| self.marked_operands(operator, *id, marks))
            .collect();
        if operator != Operator::Sequence {
            flat.sort_by_key(|operand| operand.0);
        }
        if operator == Operator::Choice {
            flat.dedup_by_key(|operand| operand.0);
        }
        let (ids, marks): (Vec<_>, Vec<_>) = flat.into_iter().unzip();
        (self.join(operator, &ids), marks.concat())
    }

    /// The operands, each with its share of the marks of the term's actions.
    pub fn marked_operands<'a>(
        &self,
        operator: Operator,
        id: Id,
        mut marks: &'a [u32],
    ) -> Vec<(Id, &'a [u32])> {
        let share =
            |&id: &Id| (id, marks.split_off(..self.size(id)).expect("each action has a mark"));
        self.operands(operator, id).iter().map(share).collect()
    }

    pub fn label(&self, number: usize) -> String {
        self.labels[number].clone()
    }

    /// `None` if the expression would be too large.
    pub fn spell(&self, id: Id, mut name: impl FnMut(usize) -> String) -> Option<Expression> {
        let mut terms = Vec::new();
        self.walk(id, &mut |_, node| {
            terms.extend(match node {
                Node::Action(number) => Some(Term::Action(name(*number))),
                Node::Star(_) => Some(Term::Star),
                Node::Joined(operator, operands) => operator.term(operands.len()),
            });
        });
        terms.try_into().ok()
    }
}
