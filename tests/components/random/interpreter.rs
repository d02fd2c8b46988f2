//! What the models mean. A process is run term by term, and each operator builds a whole machine.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::models::{Body, Call, Content, Definition, Label, Part, Piece, Term};
use crate::behaviour::{Behaviour, Mark, Steps, unfold};

const MOST_STATES: usize = 300;

#[derive(Debug)]
pub enum Failure {
    /// The machine is too large, or a system has no process.
    Skipped,
    /// With words of the reason.
    Refused(&'static str),
}

type Outcome<T> = Result<T, Failure>;
type Scope = BTreeMap<String, i32>;

#[derive(Clone)]
struct Machine {
    /// Here `End` says that all parts that can end have ended, whether or not that is enough.
    states: Vec<(Mark, Steps<usize>)>,
    /// Each action, and whether a part that can end has it.
    alphabet: BTreeMap<String, bool>,
    has_ender: bool,
    /// It is one process that starts at END.
    is_done: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum State<'m> {
    Halted(Mark),
    Choosing(&'m [(Option<Term>, Vec<Label>, Body)], Scope),
    Within(&'m [Label], &'m Body, Scope),
    /// A state of a called machine, and what follows its END.
    Called(usize, &'m Call, &'m Body, Scope),
}

pub struct Interpreter<'m> {
    model: &'m [Definition],
    machines: RefCell<BTreeMap<(usize, i32), Rc<Machine>>>,
    saw_fork: Cell<bool>,
}

fn value(term: &Term, scope: &Scope) -> i32 {
    match term {
        Term::Number(number) => *number,
        Term::Name(name) => scope[name],
        Term::Binary(left, sign, right) => match (value(left, scope), *sign, value(right, scope)) {
            (a, "+", b) => a + b,
            (a, "*", b) => a * b,
            (a, "==", b) => (a == b).into(),
            (a, "!=", b) => (a != b).into(),
            (a, "<", b) => (a < b).into(),
            (a, "&&", b) => (a * b != 0).into(),
            (a, _, b) => (a + b != 0).into(),
        },
    }
}

fn with(scope: &Scope, name: &str, value: i32) -> Scope {
    scope.clone().into_iter().chain([(name.into(), value)]).collect()
}

fn spellings(label: &[Piece], scope: &Scope) -> Vec<(String, Scope)> {
    let heads: BTreeSet<_> = match &label[0] {
        Piece::Words(words) => words.iter().map(|word| (word.to_string(), scope.clone())).collect(),
        Piece::Index(index) => [(value(index, scope).to_string(), scope.clone())].into(),
        Piece::Bind(name) => [0, 1].map(|n| (n.to_string(), with(scope, name, n))).into(),
    };
    let longer = |(head, scope): (String, Scope)| match &label[1..] {
        [] => vec![(head, scope)],
        rest => {
            spellings(rest, &scope).into_iter().map(|(t, s)| (format!("{head}.{t}"), s)).collect()
        }
    };
    heads.into_iter().flat_map(longer).collect()
}

fn members(labels: &[Label], scope: &Scope) -> Vec<String> {
    labels.iter().flat_map(|label| spellings(label, scope)).map(|(text, _)| text).collect()
}

fn begins(action: &str, with: &str) -> bool {
    action == with || action.starts_with(&format!("{with}."))
}

impl Machine {
    fn new(states: Vec<(Mark, Steps<usize>)>, alphabet: impl IntoIterator<Item = String>) -> Self {
        let is_done = states[0].0 == Mark::End;
        let has_ender = !is_done && states.iter().any(|state| state.0 == Mark::End);
        let alphabet = alphabet.into_iter().map(|action| (action, has_ender)).collect();
        Self { states, alphabet, has_ender, is_done }
    }

    fn can_end(&self) -> bool {
        self.has_ender && self.alphabet.values().all(|&covered| covered)
    }

    /// The states, with `End` only where the whole has ended.
    fn settled(&self) -> Vec<(Mark, Steps<usize>)> {
        let settle = |(mark, steps): &(Mark, Steps<usize>)| match mark {
            Mark::End if !self.can_end() || !steps.is_empty() => (Mark::Plain, steps.clone()),
            _ => (*mark, steps.clone()),
        };
        self.states.iter().map(settle).collect()
    }

    /// Each action becomes those listed, where `None` is silent.
    fn mapped(mut self, new: impl Fn(&str) -> Vec<Option<String>>) -> Self {
        for (old, covered) in std::mem::take(&mut self.alphabet) {
            for action in new(&old).into_iter().flatten() {
                *self.alphabet.entry(action).or_default() |= covered;
            }
        }
        for (_, steps) in &mut self.states {
            for (old, to) in std::mem::take(steps) {
                let labels = old.map_or(vec![None], |old| new(&old));
                steps.extend(labels.into_iter().map(|label| (label, to)));
            }
        }
        self
    }

    fn prefixed(self, prefixes: &[String]) -> Self {
        self.mapped(|old| prefixes.iter().map(|prefix| Some(format!("{prefix}.{old}"))).collect())
    }

    fn renamed(self, pairs: &[(Label, Label)], scope: &Scope) -> Self {
        let mut all = Vec::new();
        for (new, old) in pairs {
            for (new, scope) in spellings(new, scope) {
                all.extend(spellings(old, &scope).into_iter().map(|(old, _)| (new.clone(), old)));
            }
        }
        self.mapped(|action| {
            let fitting = all.iter().filter(|(_, old)| begins(action, old));
            let Some(longest) = fitting.clone().map(|(_, old)| old.len()).max() else {
                return vec![Some(action.into())];
            };
            let best = fitting.filter(|(_, old)| old.len() == longest);
            best.map(|(new, old)| Some(action.replacen(old, new, 1))).collect()
        })
    }

    fn beside(self, other: Self) -> Outcome<Self> {
        let expand = |&(p, q): &(usize, usize)| {
            let ((left, mine), (right, theirs)) = (&self.states[p], &other.states[q]);
            if [left, right].contains(&&Mark::Error) {
                return (Mark::Error, Vec::new());
            }
            let needs = |machine: &Self, label: &Option<String>| {
                label.as_ref().is_some_and(|label| machine.alphabet.contains_key(label))
            };
            let mut steps = BTreeSet::new();
            for (label, to) in mine {
                let joined = theirs.iter().filter(|step| step.0 == *label).map(|step| step.1);
                let targets = if needs(&other, label) { joined.collect() } else { vec![q] };
                steps.extend(targets.into_iter().map(|q| (label.clone(), (*to, q))));
            }
            let alone = theirs.iter().filter(|(label, _)| !needs(&self, label));
            steps.extend(alone.map(|(label, to)| (label.clone(), (p, *to))));
            let ended = (!self.has_ender || *left == Mark::End)
                && (!other.has_ender || *right == Mark::End);
            (if ended { Mark::End } else { Mark::Plain }, steps.into_iter().collect())
        };
        let states = unfold((0, 0), MOST_STATES, expand).ok_or(Failure::Skipped)?;
        let mut alphabet = self.alphabet;
        for (action, covered) in other.alphabet {
            *alphabet.entry(action).or_default() |= covered;
        }
        Ok(Self { states, alphabet, has_ender: self.has_ender || other.has_ender, is_done: false })
    }

    fn preferring(&self, is_preferred: impl Fn(&Option<String>) -> bool) -> Self {
        let settled = self.settled();
        let expand = |&state: &usize| {
            let (mark, all) = settled[state].clone();
            let best: Vec<_> = all.iter().filter(|step| is_preferred(&step.0)).cloned().collect();
            (mark, if best.is_empty() { all } else { best })
        };
        Self::new(unfold(0, usize::MAX, expand).unwrap(), self.alphabet.keys().cloned())
    }

    fn watching(&self) -> Outcome<Self> {
        let after = |set: &BTreeSet<usize>, label: Option<&String>| -> BTreeSet<usize> {
            let steps = set.iter().flat_map(|&state| &self.states[state].1);
            steps.filter(|step| step.0.as_ref() == label).map(|step| step.1).collect()
        };
        let closed = |mut set: BTreeSet<usize>| {
            while !after(&set, None).is_subset(&set) {
                set.extend(after(&set, None));
            }
            set
        };
        let expand = |set: &BTreeSet<usize>| {
            if set.is_empty() || set.iter().any(|&state| self.states[state].0 == Mark::Error) {
                return (Mark::Error, Vec::new());
            }
            let step = |action: &String| (Some(action.clone()), closed(after(set, Some(action))));
            (Mark::Plain, self.alphabet.keys().map(step).collect())
        };
        let states = unfold(closed([0].into()), MOST_STATES, expand).ok_or(Failure::Skipped)?;
        Ok(Self::new(states, self.alphabet.keys().cloned()))
    }
}

impl<'m> Interpreter<'m> {
    pub fn new(model: &'m [Definition]) -> Self {
        Self { model, machines: RefCell::default(), saw_fork: Cell::default() }
    }

    pub fn behaviour(&self, number: usize) -> Outcome<Behaviour> {
        Ok(Behaviour(self.called(&(number, None), &Scope::new())?.settled()))
    }

    /// Whether a property process had a silent step, or two steps with one action.
    pub fn saw_fork(&self) -> bool {
        self.saw_fork.get()
    }

    fn called(&self, (number, argument): &Call, scope: &Scope) -> Outcome<Rc<Machine>> {
        let key = (*number, argument.as_ref().map_or(1, |argument| value(argument, scope)));
        if !self.machines.borrow().contains_key(&key) {
            let machine = self.defined(&self.model[key.0], &with(&Scope::new(), "N", key.1))?;
            self.machines.borrow_mut().insert(key, machine.into());
        }
        Ok(self.machines.borrow()[&key].clone())
    }

    fn defined(&self, definition: &'m Definition, scope: &Scope) -> Outcome<Machine> {
        let has = |set: &[String], action: &str| set.iter().any(|start| begins(action, start));
        let mut machine = match &definition.content {
            Content::Process { main, locals, extension, renaming } => {
                let mut alphabet = members(extension, scope);
                self.gather(main, scope, &mut alphabet)?;
                for (local, i) in locals.iter().flat_map(|local| [(local, 0), (local, 1)]) {
                    self.gather(local, &with(scope, "i", i), &mut alphabet)?;
                }
                let start = self.enter(main, scope, locals);
                let states = unfold(start, MOST_STATES, |state| self.run(state, locals));
                Machine::new(states.ok_or(Failure::Skipped)?, alphabet).renamed(renaming, scope)
            }
            Content::System(part, priority) => {
                let mut parts = self.parts(part, scope)?.into_iter();
                let first = parts.next().ok_or(Failure::Skipped)?;
                let whole = parts.try_fold(first, Machine::beside)?;
                match priority {
                    None => whole,
                    Some((sign, labels)) => whole.preferring(|label| {
                        let set = members(labels, scope);
                        label.as_ref().is_some_and(|action| has(&set, action)) == (*sign == "<<")
                    }),
                }
            }
        };
        if let Some((sign, labels)) = &definition.hiding {
            machine.has_ender = machine.can_end();
            machine.alphabet.values_mut().for_each(|covered| *covered = machine.has_ender);
            let (set, is_interface) = (members(labels, scope), *sign == "@");
            machine =
                machine.mapped(|old| vec![(has(&set, old) == is_interface).then(|| old.into())]);
        }
        if !definition.is_property {
            return Ok(machine);
        }
        let forks = |(_, steps): &(Mark, Steps<usize>)| {
            BTreeSet::from_iter(steps.iter().filter_map(|step| step.0.as_ref())).len() < steps.len()
        };
        if matches!(definition.content, Content::Process { .. }) {
            self.saw_fork.set(self.saw_fork() || machine.states.iter().any(forks));
        }
        machine.watching()
    }

    fn parts(&self, part: &Part, scope: &Scope) -> Outcome<Vec<Machine>> {
        let all = |lists: Vec<Outcome<Vec<Machine>>>| {
            Ok(lists.into_iter().collect::<Outcome<Vec<_>>>()?.concat())
        };
        match part {
            Part::Call(call) => Ok(vec![self.called(call, scope)?.as_ref().clone()]),
            Part::All(parts) => all(parts.iter().map(|part| self.parts(part, scope)).collect()),
            Part::ForAll(name, part) => {
                all([0, 1].map(|n| self.parts(part, &with(scope, name, n))).into())
            }
            Part::If(test, _) if value(test, scope) == 0 => Ok(Vec::new()),
            Part::If(_, part) => self.parts(part, scope),
            Part::Dressed(shared, label, part, renaming) => {
                let copy = |(label, scope): (String, Scope)| {
                    let parts = self.parts(part, &scope)?.into_iter();
                    Ok(parts.map(|part| part.prefixed(std::slice::from_ref(&label))).collect())
                };
                let parts = match label {
                    Some(label) => all(spellings(label, scope).into_iter().map(copy).collect()),
                    None => self.parts(part, scope),
                };
                let share = |part: Machine| match shared {
                    Some(_) => part.prefixed(&members(shared.as_slice(), scope)),
                    None => part,
                };
                Ok(parts?.into_iter().map(|part| share(part).renamed(renaming, scope)).collect())
            }
        }
    }

    /// Adds the actions of a body, reachable or not.
    fn gather(&self, body: &Body, scope: &Scope, into: &mut Vec<String>) -> Outcome<()> {
        match body {
            Body::If(test, then, _) if value(test, scope) != 0 => self.gather(then, scope, into)?,
            Body::If(_, _, Some(otherwise)) => self.gather(otherwise, scope, into)?,
            Body::After(call, then) => {
                self.gather(then, scope, into)?;
                let machine = self.called(call, scope)?;
                if !machine.is_done && machine.settled().iter().all(|state| state.0 != Mark::End) {
                    return Err(Failure::Refused("never reaches END"));
                }
                into.extend(machine.alphabet.keys().cloned());
            }
            Body::Choice(branches) => {
                for (_, labels, then) in branches.iter().filter(|branch| is_open(&branch.0, scope))
                {
                    let mut scopes = vec![scope.clone()];
                    for label in labels {
                        let spelt = scopes.iter().flat_map(|scope| spellings(label, scope));
                        let (actions, next): (Vec<_>, _) = spelt.unzip();
                        into.extend(actions);
                        scopes = next;
                    }
                    scopes.iter().try_for_each(|scope| self.gather(then, scope, into))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn enter(&self, body: &'m Body, scope: &Scope, locals: &'m [Body]) -> State<'m> {
        match body {
            Body::Named("END") => State::Halted(Mark::End),
            Body::Named("STOP") => State::Halted(Mark::Plain),
            Body::Named(_) => State::Halted(Mark::Error),
            Body::Local(number, index) => match value(index, scope) {
                i @ 0..=1 => {
                    let scope = [("N".into(), scope["N"]), ("i".into(), i)].into();
                    self.enter(&locals[*number], &scope, locals)
                }
                _ => State::Halted(Mark::Error),
            },
            Body::If(test, then, _) if value(test, scope) != 0 => self.enter(then, scope, locals),
            Body::If(_, _, Some(otherwise)) => self.enter(otherwise, scope, locals),
            Body::If(..) => State::Halted(Mark::Plain),
            Body::After(call, then) => self.visit(0, call, then, scope, locals),
            Body::Choice(branches) => State::Choosing(branches, scope.clone()),
        }
    }

    fn visit(
        &self,
        state: usize,
        call: &'m Call,
        then: &'m Body,
        scope: &Scope,
        locals: &'m [Body],
    ) -> State<'m> {
        let machine = self.called(call, scope).unwrap();
        let (mark, steps) = &machine.states[state];
        match machine.is_done || *mark == Mark::End && steps.is_empty() && machine.can_end() {
            true => self.enter(then, scope, locals),
            false => State::Called(state, call, then, scope.clone()),
        }
    }

    fn run(&self, state: &State<'m>, locals: &'m [Body]) -> (Mark, Steps<State<'m>>) {
        let act = |labels: &'m [Label], then: &'m Body, scope: &Scope| {
            let step = move |(action, scope)| match &labels[1..] {
                [] => (Some(action), self.enter(then, &scope, locals)),
                rest => (Some(action), State::Within(rest, then, scope)),
            };
            spellings(&labels[0], scope).into_iter().map(step)
        };
        match state {
            State::Halted(mark) => (*mark, Vec::new()),
            State::Within(labels, then, scope) => (Mark::Plain, act(labels, then, scope).collect()),
            State::Choosing(branches, scope) => {
                let open = branches.iter().filter(|branch| is_open(&branch.0, scope));
                (Mark::Plain, open.flat_map(|(_, labels, then)| act(labels, then, scope)).collect())
            }
            State::Called(state, call, then, scope) => {
                let (mark, steps) = self.called(call, scope).unwrap().states[*state].clone();
                let step = |(label, to)| (label, self.visit(to, call, then, scope, locals));
                let mark = if mark == Mark::Error { mark } else { Mark::Plain };
                (mark, steps.into_iter().map(step).collect())
            }
        }
    }
}

fn is_open(guard: &Option<Term>, scope: &Scope) -> bool {
    guard.as_ref().is_none_or(|guard| value(guard, scope) != 0)
}
