//! From a program to a net that orders statements only by their flow of data.
//!
//! Every use of a value has a place of its own, which the value's producer fills. A branch or a
//! loop's body is a *region*: it is entered by one transition, and left by one that waits for all
//! that is inside. So a region is empty before it is entered again, and the net is safe.
//!
//! A variable that threads race for has one place instead, which each access takes and puts back.
//! The accesses of one thread are kept in order by handing on [`Turn`].

use std::collections::BTreeMap;
use std::rc::Rc;

use pomcert_kernel::Problem;

use super::flow::{Code, Kind, Statement, raced};
use super::variable::Variable::{self, Control, Turn};
use super::variable::{Expression, Variables};
use crate::pres::{Net, Transition};
use crate::term::{Operator, Term};

/// The most statements, variables passed and parts of terms in one translation.
const MAX_SIZE: usize = 200_000;

/// The transitions of which exactly one produces a value, each with its term.
type Producers = Vec<(usize, Term)>;
/// The place of each variable.
type Places = BTreeMap<Variable, u32>;
type Outcome<T = ()> = Result<T, Problem>;

struct Region {
    /// The current value of each live variable.
    values: BTreeMap<Variable, Producers>,
    /// The last transitions of the entry and of each statement so far.
    parts: Vec<Vec<usize>>,
}

impl Region {
    /// Records a statement that ends with one of these firings and gives these variables.
    fn record(&mut self, firings: &[Firing], results: &Variables) {
        for name in results {
            let producers = firings.iter().map(|firing| (firing.number, firing.value(name)));
            self.values.insert(name.clone(), producers.collect());
        }
        self.parts.push(firings.iter().map(|firing| firing.number).collect());
    }

    /// The region that a firing enters with the given variables.
    fn after(entry: Firing, variables: &Variables) -> Self {
        let mut region = Self { values: BTreeMap::new(), parts: Vec::new() };
        region.record(&[entry], variables);
        region
    }
}

/// A transition, and the value of each variable in terms of its input places.
struct Firing {
    number: usize,
    values: BTreeMap<Variable, Term>,
}

impl Firing {
    /// 0 stands for no value.
    fn value(&self, variable: &Variable) -> Term {
        self.values.get(variable).cloned().unwrap_or(Term::Int(0))
    }

    fn over_places(&self, Expression { term, names, unless, .. }: &Expression) -> Term {
        let lowered = |flag| Term::binary(Operator::Eq, self.value(flag), Term::Int(0));
        let term = term.substitute(&|name| Some(self.value(names.get(name)?)));
        unless.iter().map(lowered).rfold(term, |rest, test| match rest {
            Term::Bool(true) => test,
            _ => Term::binary(Operator::And, test, rest),
        })
    }
}

#[derive(Default)]
struct Builder {
    net: Net,
    /// The variables that are raced for where the translation now is.
    shared: Places,
    arrays: Variables,
    size: usize,
}

pub fn net_of(code: &Code) -> Outcome<Net> {
    let mut builder = Builder { arrays: code.arrays.clone(), ..Builder::default() };
    let mut ports: Places = code.inputs.iter().map(|v| (v.clone(), builder.place(v))).collect();
    builder.net.inputs = by_name(&ports);
    if ports.is_empty() {
        let place = builder.place(&Control);
        builder.net.initial.insert(place, 0);
        ports.insert(Control, place);
    }
    let mut region = Region::after(builder.transition("start", &ports, &[]), &code.inputs);
    builder.statement(&code.body, &code.outputs, &mut region)?;
    let end = builder.leave("end", region, &code.outputs)?;
    let ports = code.outputs.iter().map(|v| (v.clone(), builder.place(v))).collect();
    builder.put(&end, &ports);
    builder.net.outputs = by_name(&ports);
    builder.net.safe_by_construction = true;
    Ok(builder.net)
}

fn by_name(ports: &Places) -> BTreeMap<String, u32> {
    ports.iter().map(|(port, &place)| (port.word().to_owned(), place)).collect()
}

impl Builder {
    fn grow(&mut self, size: usize) -> Outcome {
        self.size += size;
        if self.size > MAX_SIZE {
            return Err(
                format!("the program's net is larger than the limit of {MAX_SIZE} parts").into()
            );
        }
        Ok(())
    }

    fn place(&mut self, variable: &Variable) -> u32 {
        let number = self.net.places.len();
        let name: String = variable.word().chars().take(32).collect();
        self.net.places.push(format!("{name}_{number}"));
        self.net.arrays.extend(self.arrays.contains(variable).then_some(number as u32));
        number as u32
    }

    /// A transition that takes the places of some variables, and also waits for some signals.
    fn transition(&mut self, kind: &str, places: &Places, signals: &[u32]) -> Firing {
        let number = self.net.transitions.len();
        let name = |place: &u32| self.net.places[*place as usize].clone();
        let values = places.iter().map(|(v, place)| (v.clone(), Term::Var(name(place)))).collect();
        let inputs = places.values().chain(signals).map(|place| (name(place), *place)).collect();
        let (name, guard) = (format!("{kind}{number}"), Term::Bool(true));
        self.net.transitions.push(Transition { name, inputs, guard, outputs: Vec::new() });
        Firing { number, values }
    }

    /// Makes the firing put its value of each variable on the given place.
    fn put(&mut self, firing: &Firing, places: &Places) {
        let arcs = places.iter().map(|(variable, &place)| (place, firing.value(variable)));
        self.net.transitions[firing.number].outputs.extend(arcs);
    }

    /// A new place that the producers fill.
    fn tap(&mut self, variable: &Variable, producers: &Producers) -> Outcome<u32> {
        let place = self.place(variable);
        for (number, term) in producers {
            self.grow(term.subterms().count())?;
            self.net.transitions[*number].outputs.push((place, term.clone()));
        }
        Ok(place)
    }

    fn signal(&mut self, transitions: &[usize]) -> Outcome<u32> {
        self.tap(&Control, &transitions.iter().map(|&number| (number, Term::Int(0))).collect())
    }

    fn take(&mut self, region: &Region, variables: &Variables) -> Outcome<Places> {
        let tap = |name: &Variable| {
            let producers =
                region.values.get(name).ok_or_else(|| format!("`{}` has no value", name.word()))?;
            Ok((name.clone(), self.tap(name, producers)?))
        };
        variables.iter().map(tap).collect()
    }

    /// The input places of a statement. One that needs no value waits for its region's entry.
    fn start(&mut self, region: &Region, variables: &Variables) -> Outcome<Places> {
        if variables.is_empty() {
            return Ok(Places::from([(Control, self.signal(&region.parts[0])?)]));
        }
        self.take(region, variables)
    }

    /// The transition that takes these variables and waits for the whole region.
    fn leave(&mut self, kind: &str, region: Region, variables: &Variables) -> Outcome<Firing> {
        let (places, mut signals) = (self.take(&region, variables)?, Vec::new());
        for part in &region.parts {
            if self.net.transitions[part[0]].outputs.is_empty() {
                signals.push(self.signal(part)?);
            }
        }
        Ok(self.transition(kind, &places, &signals))
    }

    /// The shared places of some variables.
    fn shared_among<'v>(&self, variables: impl IntoIterator<Item = &'v Variable>) -> Places {
        let entry = |name: &Variable| Some((name.clone(), *self.shared.get(name)?));
        variables.into_iter().filter_map(entry).collect()
    }

    /// The two transitions that test a condition, for true and for false.
    fn test(
        &mut self,
        kinds: [&str; 2],
        condition: &Expression,
        places: &Places,
    ) -> Outcome<[Firing; 2]> {
        self.grow(2 * condition.term.subterms().count())?;
        let shared = self.shared_among(condition.names.values());
        let places = places.clone().into_iter().chain(shared.clone()).collect();
        let [yes, no] = kinds.map(|kind| self.transition(kind, &places, &[]));
        let guard = yes.over_places(condition);
        self.net.transitions[no.number].guard = Term::Not(Box::new(guard.clone()));
        self.net.transitions[yes.number].guard = guard;
        self.put(&yes, &shared);
        self.put(&no, &shared);
        Ok([yes, no])
    }

    /// What a statement needs and what it gives, if the `live` variables are used later.
    fn interface(&self, statement: &Statement, live: &Variables) -> (Variables, Variables) {
        let flow = &statement.flow;
        let private = |name: &&Variable| !self.shared.contains_key(*name);
        let written = flow.may_write.iter().filter(private);
        let mut results: Variables = written.filter(|name| live.contains(*name)).cloned().collect();
        if flow.touched().any(|name| !private(&name)) {
            results.insert(Turn);
        }
        let passed = results.difference(&flow.must_write);
        (flow.reads.iter().filter(private).chain(passed).cloned().collect(), results)
    }

    fn statement(
        &mut self,
        statement: &Statement,
        live: &Variables,
        region: &mut Region,
    ) -> Outcome {
        self.grow(1 + statement.flow.touched().count())?;
        let (needs, results) = self.interface(statement, live);
        match &statement.kind {
            Kind::Block(statements) => self.block(statements, results, region)?,
            Kind::Par(threads) => self.par(threads, &needs, &results, region)?,
            Kind::Assign(variable, value) => {
                self.grow(value.term.subterms().count())?;
                let shared = self.shared_among(statement.flow.touched());
                let mut places = self.start(region, &needs)?;
                places.extend(shared.clone());
                let mut firing = self.transition("set", &places, &[]);
                firing.values.insert(variable.clone(), firing.over_places(value));
                self.put(&firing, &shared);
                region.record(&[firing], &results);
            }
            Kind::If(condition, then, otherwise) => {
                let places = self.start(region, &needs)?;
                let entries = self.test(["then", "else"], condition, &places)?;
                let mut exits = Vec::new();
                for (entry, branch) in entries.into_iter().zip([then, otherwise]) {
                    let mut inner = Region::after(entry, &needs);
                    self.statement(branch, &results, &mut inner)?;
                    exits.push(self.leave("merge", inner, &results)?);
                }
                region.record(&exits, &results);
            }
            Kind::While(condition, body) => {
                let head = self.start(region, &needs)?;
                let [entry, exit] = self.test(["loop", "exit"], condition, &head)?;
                let mut inner = Region::after(entry, &needs);
                self.statement(body, &needs, &mut inner)?;
                let back = self.leave("back", inner, &needs)?;
                self.put(&back, &head);
                region.record(&[exit], &results);
            }
        }
        Ok(())
    }

    fn block(
        &mut self,
        statements: &[Rc<Statement>],
        mut live: Variables,
        region: &mut Region,
    ) -> Outcome {
        let mut wanted = Vec::new();
        for statement in statements.iter().rev() {
            let (needs, results) = self.interface(statement, &live);
            for name in &statement.flow.must_write {
                live.remove(name);
            }
            live.extend(needs);
            wanted.push(results);
        }
        let mut pairs = statements.iter().zip(wanted.iter().rev());
        pairs.try_for_each(|(statement, live)| self.statement(statement, live, region))
    }

    fn par(
        &mut self,
        threads: &[Rc<Statement>],
        needs: &Variables,
        results: &Variables,
        region: &mut Region,
    ) -> Outcome {
        let mut raced = raced(threads);
        raced.retain(|name| !self.shared.contains_key(name));
        if raced.is_empty() && !results.contains(&Turn) {
            return threads.iter().try_for_each(|thread| self.statement(thread, results, region));
        }
        let turn = Variables::from([Turn]);
        let handed = &raced | &turn;
        let places = self.start(region, &(needs & &handed))?;
        let fork = self.transition("fork", &places, &[]);
        let homes: Places = raced.iter().map(|name| (name.clone(), self.place(name))).collect();
        self.put(&fork, &homes);
        self.shared.extend(homes.clone());
        let (mut turns, outer_turn) = (Vec::new(), region.values.remove(&Turn));
        for thread in threads {
            region.values.insert(Turn, vec![(fork.number, Term::Int(0))]);
            self.statement(thread, results, region)?;
            turns.extend(self.take(region, &turn)?.into_values());
        }
        self.shared.retain(|name, _| !raced.contains(name));
        region.values.extend(outer_turn.map(|producers| (Turn, producers)));
        region.record(&[self.transition("join", &homes, &turns)], &(results & &handed));
        Ok(())
    }
}
