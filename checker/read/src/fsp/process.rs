//! From the local processes of one definition to its state machine.

use std::collections::{HashMap, HashSet};

use super::compile::Compiler;
use super::evaluate::Scope;
use super::fault::{Fault, Outcome, Work};
use super::machine::{Kind, Machine};
use super::syntax::{Body, Branch, Call, Process};

struct Builder<'c, 'a> {
    compiler: &'c Compiler<'a>,
    work: &'c Work,
    process: &'a str,
    machine: Machine,
    /// By name with indices, such as `AT.0.1`. An index may be a label with dots itself.
    locals: HashMap<String, u32>,
    /// The same without indices.
    names: HashSet<&'a str>,
    /// The states that only stand for another.
    aliases: HashMap<u32, u32>,
}

/// The states that every process has first.
const STOP: u32 = 0;
const END: u32 = 1;
const ERROR: u32 = 2;

pub fn machine<'a>(
    compiler: &Compiler<'a>,
    name: &str,
    process: &Process<'a>,
    scope: &Scope<'a>,
) -> Outcome<Machine> {
    let (values, work) = (&compiler.values, &compiler.values.work);
    let (mut machine, mut locals, mut bodies) = (Machine::default(), HashMap::new(), Vec::new());
    let error = Kind::Error("process", work.text(name.into())?);
    for (name, kind) in [("STOP", Kind::Plain), ("END", Kind::End), ("ERROR", error)] {
        machine.add_state(name.into(), kind, work)?;
    }
    for local in &process.locals {
        for (indices, scope) in values.labels(&local.indices, scope)? {
            let name = indexed(local.name.text, &indices);
            let state = machine.add_state(name.clone(), Kind::Plain, work)?;
            if locals.insert(name.clone(), state).is_some() {
                return Err(Fault::at(local.name.at, format!("{name} is defined twice")));
            }
            bodies.push((state, name, &local.body, scope));
        }
        work.spend(1)?;
    }
    for label in process.extension.iter().map(|set| values.set(set, scope)) {
        machine.moves.extend(label?.into_iter().map(|label| (Some(label), Default::default())));
    }
    let names = process.locals.iter().map(|local| local.name.text).collect();
    let (process, aliases) = (process.locals[0].name.text, HashMap::new());
    let mut builder = Builder { compiler, work, process, machine, locals, names, aliases };
    for (state, name, body, scope) in bodies {
        let meant = builder.state(body, &scope, &name, "")?;
        builder.aliases.insert(state, meant);
    }
    let meant = builder.meanings()?;
    Ok(builder.machine.reachable(meant[ERROR as usize + 1], &meant))
}

fn indexed(name: &str, indices: &str) -> String {
    if indices.is_empty() { name.into() } else { format!("{name}.{indices}") }
}

impl<'a> Builder<'_, 'a> {
    /// The state that a body stands for. A new one is named by its local process and the action
    /// that leads to it.
    fn state(&mut self, body: &Body<'a>, scope: &Scope<'a>, local: &str, by: &str) -> Outcome<u32> {
        let (compiler, values) = (self.compiler, &self.compiler.values);
        compiler.deeper(|| match body {
            Body::Local(name, indices) => {
                let text = |index| self.work.text(values.value(index, scope)?.to_string());
                let indices = indices.iter().map(text).collect::<Outcome<Vec<_>>>()?;
                Ok(self.local(name.text, &indices.join(".")))
            }
            Body::If(keyword, test, then, otherwise) => {
                let holds = values.holds(*keyword, test, scope)?;
                let arm = if holds { Some(then) } else { otherwise.as_ref() };
                arm.map_or(Ok(STOP), |arm| self.state(arm, scope, local, by))
            }
            Body::Sequence(calls, last) => {
                let last = self.state(last, scope, local, by)?;
                calls.iter().rev().try_fold(last, |next, call| self.insert(call, scope, next))
            }
            Body::Choice(branches) => {
                let state = self.fresh(local, by)?;
                for branch in branches {
                    let holds = |(keyword, test): &_| values.holds(*keyword, test, scope);
                    if branch.guard.as_ref().map_or(Ok(true), holds)? {
                        self.branch(state, branch, scope, local)?;
                    }
                }
                Ok(state)
            }
        })
    }

    fn fresh(&mut self, local: &str, by: &str) -> Outcome<u32> {
        let name = if by.is_empty() { local.into() } else { format!("{local}/{by}") };
        self.machine.add_state(name, Kind::Plain, self.work)
    }

    fn local(&self, name: &'a str, indices: &str) -> u32 {
        match (self.locals.get(&indexed(name, indices)), name, indices) {
            (Some(&state), ..) => state,
            (_, "STOP", "") => STOP,
            (_, "END", "") => END,
            _ => {
                if name != "ERROR" && !self.names.contains(name) {
                    self.compiler.undefined.borrow_mut().insert((self.process, name));
                }
                ERROR
            }
        }
    }

    fn branch(
        &mut self,
        from: u32,
        of: &Branch<'a>,
        scope: &Scope<'a>,
        local: &str,
    ) -> Outcome<()> {
        let mut reached = vec![(from, scope.clone())];
        for (number, action) in of.actions.iter().enumerate() {
            self.work.spend(1)?;
            for (from, scope) in std::mem::take(&mut reached) {
                for (label, scope) in self.compiler.values.labels(action, &scope)? {
                    let to = match number + 1 == of.actions.len() {
                        true => self.state(&of.then, &scope, local, &label)?,
                        false => self.fresh(local, &label)?,
                    };
                    self.machine.add_move(Some(label), (from, to), self.work)?;
                    reached.push((to, scope));
                }
            }
        }
        Ok(())
    }

    /// Adds a copy of a process whose END is `next`, and returns its start.
    fn insert(&mut self, call: &Call<'a>, scope: &Scope<'a>, next: u32) -> Outcome<u32> {
        let instance = self.compiler.resolve(call, scope)?;
        let system = self.compiler.system(&instance)?;
        let copy = self.compiler.compose(&system, |_| Ok(false));
        let mut copy = copy.map_err(|fault| fault.or_at(instance.definition.name.at))?;
        if let [only] = &system.components[..]
            && only.kind(0) == Kind::End
        {
            copy.states[0].kind = Kind::End;
        }
        if copy.end().is_none() {
            let message = format!("{} never reaches END, so nothing can follow it", instance.name);
            return Err(Fault::at(call.name.at, message));
        }
        let mut numbers = Vec::new();
        for state in copy.states {
            numbers.push(match state.kind {
                Kind::End => next,
                Kind::Plain => self.fresh(&format!("{}.{}", instance.name, state.name), "")?,
                Kind::Error(what, name) => {
                    self.machine.add_state(state.name, Kind::Error(what, name), self.work)?
                }
            });
        }
        for (action, moves) in copy.moves {
            let renumber = |(from, to)| (numbers[from as usize], numbers[to as usize]);
            self.machine.moves.entry(action).or_default().extend(moves.into_iter().map(renumber));
        }
        Ok(numbers[0])
    }

    /// For each state, the one at the end of its chain of aliases.
    fn meanings(&mut self) -> Outcome<Vec<u32>> {
        let mut meant = Vec::from_iter(0..self.machine.states.len() as u32);
        for first in 0..meant.len() as u32 {
            // An alias is followed once. After that, `meant` has its answer.
            let (mut chain, mut last) = (Vec::new(), first);
            while let Some(next) = self.aliases.remove(&last) {
                chain.push(last);
                last = next;
            }
            if chain.contains(&last) {
                let name = &self.machine.states[last as usize].name;
                return Err(Fault::new(format!("{name} leads back to itself without an action")));
            }
            let answer = meant[last as usize];
            chain.into_iter().for_each(|alias| meant[alias as usize] = answer);
        }
        Ok(meant)
    }
}
