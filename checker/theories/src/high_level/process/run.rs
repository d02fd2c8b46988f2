//! Instantiations: firing the events of an occurrence net, for a listed row or in every way.

use super::{Failure, OccurrenceNet, demand};
use crate::high_level::HighLevelNet;
use crate::high_level::flatten::MAX_FLAT_NODES;
use crate::high_level::outline::RowText;
use crate::term::{Fault, Value};
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

/// An event, and for each of its input arcs and output arcs the places of its tokens.
type Step = (usize, [Vec<Vec<usize>>; 2]);

/// An occurrence net whose structure is valid, with its events in causal order.
pub struct Plan<'a> {
    net: &'a HighLevelNet,
    shape: &'a OccurrenceNet,
    steps: Vec<Step>,
    /// The work of starting or copying a run.
    weight: usize,
}

/// The values of the places and the bindings of the events, as far as they are known.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    pub tokens: Vec<Option<Value>>,
    pub bindings: Vec<Vec<Value>>,
}

impl<'a> Plan<'a> {
    pub fn new(net: &'a HighLevelNet, shape: &'a OccurrenceNet) -> Result<Self, Failure> {
        let wire = |index: usize| Ok((index, shape.wiring(&shape.events[index], net)?));
        let steps = shape.causal_order()?.into_iter().map(wire).collect::<Result<_, Failure>>()?;
        Ok(Self { net, shape, steps, weight: shape.weight() })
    }

    /// A complete, well-sorted row leaves no value open.
    pub fn listed(&self, text: &RowText) -> Result<Run, Failure> {
        let (mut run, algebra) = (self.start()?, &self.net.algebra);
        for (&place, term) in &text.places {
            self.put(&mut run, place, algebra.evaluate(term, &[], &[])?)?;
        }
        for step @ (event, _) in &self.steps {
            let value = |variable| match text.variables.get(&(*event, variable)) {
                Some(term) => algebra.evaluate(term, &[], &[]),
                None => Ok(self.shown(&run, step, variable).ok_or(Fault::IllSorted)?),
            };
            let variables =
                self.net.transitions[self.shape.events[*event].node.over].variables.len();
            let binding = (0..variables).map(value).collect::<Result<_, _>>()?;
            self.fire(&mut run, step, binding)?;
        }
        Ok(run)
    }

    /// Every instantiation, in rising order. Each event tries each binding that the tokens so far
    /// leave possible, and then each isolated place each value.
    pub fn all(&self) -> Result<Vec<Run>, Problem> {
        let (mut runs, algebra) = (vec![self.start()?], &self.net.algebra);
        for step @ (event, _) in &self.steps {
            let node = &self.shape.events[*event].node;
            let transition = &self.net.transitions[node.over];
            let bindings = |run: &Run| {
                algebra.work.spend(transition.cost)?;
                transition
                    .bindings(algebra, MAX_FLAT_NODES, |variable| self.shown(run, step, variable))
            };
            let longer = self.extend(runs, bindings, |run, binding| self.fire(run, step, binding));
            runs = longer.map_err(|p| {
                p.within(format!("cannot list all rows: event {}", quote(&node.name)))
            })?;
        }
        for (place, _) in
            self.shape.roles().iter().enumerate().filter(|(_, role)| **role == [true; 2])
        {
            let node = &self.shape.places[place];
            let values = |_: &Run| algebra.values(&self.net.places[node.over].sort);
            let longer = self.extend(runs, values, |run, value| self.put(run, place, value));
            runs = longer.map_err(|p| {
                p.within(format!("cannot list all rows: place {}", quote(&node.name)))
            })?;
        }
        runs.sort_unstable();
        Ok(runs)
    }

    /// Each run with each of its options that violates no condition.
    fn extend<T>(
        &self,
        runs: Vec<Run>,
        options: impl Fn(&Run) -> Result<Vec<T>, Problem>,
        take: impl Fn(&mut Run, T) -> Result<(), Failure>,
    ) -> Result<Vec<Run>, Problem> {
        let mut longer = Vec::new();
        for run in runs {
            for option in options(&run)? {
                self.net
                    .algebra
                    .work
                    .spend(self.weight / 2 + run.bindings.iter().map(Vec::len).sum::<usize>())?;
                let mut next = run.clone();
                match take(&mut next, option) {
                    Ok(()) => longer.push(next),
                    Err(Failure::Defect(_)) => {}
                    Err(Failure::Problem(problem)) => return Err(problem),
                }
            }
        }
        Ok(longer)
    }

    fn start(&self) -> Result<Run, Problem> {
        self.net.algebra.work.spend(self.weight)?;
        let OccurrenceNet { places, events } = self.shape;
        Ok(Run { tokens: vec![None; places.len()], bindings: vec![Vec::new(); events.len()] })
    }

    /// The value of a variable, if the first input token that shows it is known.
    fn shown(&self, run: &Run, (event, wiring): &Step, variable: usize) -> Option<Value> {
        let transition = &self.net.transitions[self.shape.events[*event].node.over];
        let source = transition.sources[variable].as_ref()?;
        let place = *wiring[0][source.arc].get(source.position as usize)?;
        source.read(run.tokens[place].as_ref()?).cloned()
    }

    /// Gives a place its value, which must be the one it already has, if any.
    fn put(&self, run: &mut Run, place: usize, value: Value) -> Result<(), Failure> {
        let (node, algebra) = (&self.shape.places[place], &self.net.algebra);
        let (name, sort) = (quote(&node.name), &self.net.places[node.over].sort);
        algebra.work.spend(value.weight()).map_err(Problem::from)?;
        demand!(sort.admits(&value), "{name} holds {value}, which is not in {sort}");
        let held = run.tokens[place].get_or_insert_with(|| value.clone());
        let show = |value| algebra.show(value);
        demand!(*held == value, "{name} holds {}, but its arc gives {}", show(held), show(&value));
        Ok(())
    }

    fn fire(
        &self,
        run: &mut Run,
        (event, wiring): &Step,
        binding: Vec<Value>,
    ) -> Result<(), Failure> {
        let node = &self.shape.events[*event].node;
        let transition = &self.net.transitions[node.over];
        let effect = self.net.effect(transition, &binding)?.map_err(|reason| {
            let (event, binding) = (quote(&node.name), self.net.show_binding(transition, &binding));
            Failure::Defect(format!("the event {event} cannot fire as {binding}: {reason}"))
        })?;
        for ((_, tokens), places) in effect.into_iter().flatten().zip(wiring.iter().flatten()) {
            let each = tokens.into_iter().flat_map(|(v, n)| std::iter::repeat_n(v, n as usize));
            places.iter().zip(each).try_for_each(|(&place, value)| self.put(run, place, value))?;
        }
        run.bindings[*event] = binding;
        Ok(())
    }
}
