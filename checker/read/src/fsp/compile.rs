//! From a definition and its arguments to a system.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::evaluate::{Scope, Value, Values};
use super::explore::Graph;
use super::fault::{Fault, ITEM, MAX_DEPTH, MAX_WORK, Outcome, Work};
use super::machine::Machine;
use super::process;
use super::syntax::{Call, Content, Definition, File, Pair, Part, Priority, Set};
use super::system::{System, beginnings, matches};

/// For each old label, its new ones.
type Renaming = BTreeMap<String, BTreeSet<String>>;

pub struct Compiler<'a> {
    pub values: Values<'a>,
    composing: Work,
    definitions: HashMap<&'a str, &'a Definition<'a>>,
    depth: Cell<usize>,
    /// The definitions that were expanded.
    pub used: RefCell<BTreeSet<&'a str>>,
    /// Each process with a name that it uses and does not define.
    pub undefined: RefCell<BTreeSet<(&'a str, &'a str)>>,
    /// The definitions whose silent steps `minimal` might have removed.
    pub unreduced: RefCell<BTreeSet<&'a str>>,
}

impl<'a> Compiler<'a> {
    pub fn new(file: &'a File<'a>) -> Outcome<Self> {
        let mut definitions = HashMap::new();
        for definition @ Definition { name, .. } in &file.definitions {
            if definitions.insert(name.text, definition).is_some() {
                return Err(Fault::at(name.at, format!("{} is defined twice", name.text)));
            }
        }
        let (values, composing) =
            (Values::new(&file.declarations)?, Work::new(MAX_WORK, "composing this"));
        let (depth, used, undefined, unreduced) = Default::default();
        Ok(Self { values, composing, definitions, depth, used, undefined, unreduced })
    }

    /// Every recursion of the expansion passes through here.
    pub fn deeper<T>(&self, inner: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        self.values.work.spend(ITEM / 4)?;
        if self.depth.get() == MAX_DEPTH {
            let hint = "does a definition use itself without end?";
            return Err(Fault::new(format!("this unfolds more than {MAX_DEPTH} deep; {hint}")));
        }
        self.depth.set(self.depth.get() + 1);
        let result = inner();
        self.depth.set(self.depth.get() - 1);
        result
    }

    /// What a call names.
    pub fn resolve(&self, call: &Call<'a>, scope: &Scope<'a>) -> Outcome<Instance<'a>> {
        let fault = |message: String| Fault::at(call.name.at, message);
        let (name, given) = (call.name.text, call.arguments.len());
        let definition = self.definitions.get(name);
        let definition = definition.ok_or_else(|| fault(format!("no process is named {name}")))?;
        let wanted = definition.parameters.len();
        if given != 0 && given != wanted {
            let wanted = pomcert_kernel::text::count(wanted, "parameter");
            return Err(fault(format!("{name} has {wanted}, but is given {given}")));
        }
        let arguments = call.arguments.iter().map(|argument| self.values.value(argument, scope));
        let arguments: Vec<_> = arguments.collect::<Outcome<_>>()?;
        let mut name = name.to_owned();
        for (number, argument) in arguments.iter().enumerate() {
            let before = if number == 0 { "(" } else { "," };
            let quote = if matches!(argument, Value::Label(_)) { "'" } else { "" };
            name += &self.values.work.text(format!("{before}{quote}{argument}"))?;
        }
        name += if arguments.is_empty() { "" } else { ")" };
        Ok(Instance { name, definition, arguments })
    }

    pub fn system(&self, instance: &Instance<'a>) -> Outcome<System> {
        self.used.borrow_mut().insert(instance.definition.name.text);
        self.deeper(|| self.expand(instance))
            .map_err(|fault| fault.or_at(instance.definition.name.at))
    }

    fn expand(&self, Instance { name, definition, arguments }: &Instance<'a>) -> Outcome<System> {
        let (work, mut scope) = (&self.values.work, Scope::default());
        for (number, (parameter, default)) in definition.parameters.iter().enumerate() {
            let default = || self.values.value(default, &Scope::default());
            let value = arguments.get(number).cloned().map_or_else(default, Ok)?;
            scope = self.values.bind(&scope, *parameter, value)?;
        }
        let mut system = match &definition.content {
            Content::Process(process) => {
                let system = System::of(name, process::machine(self, name, process, &scope)?);
                let mut parts = vec![system];
                self.rename(&mut parts, &process.renaming, &scope)?;
                parts.pop().unwrap_or_default()
            }
            Content::System(part, priority) => {
                let system = System::parallel(self.parts(part, &scope)?, work)?;
                match priority {
                    Some(priority) => System::of(name, self.settle(&system, priority, &scope)?),
                    None => system,
                }
            }
        };
        if let Some(hiding) = &definition.hiding {
            let set = self.set(&hiding.labels, &scope)?;
            system.hide(|label| Ok(matches(&set, label, work)? != hiding.is_interface), work)?;
        }
        if definition.is_property {
            let machine = self.compose(&system, |_| Ok(false))?;
            if let Content::Process(_) = definition.content {
                machine.require_determinism()?;
            }
            system = System::of(name, machine.property(name, work)?);
        }
        if definition.is_minimal && system.has_silent_steps() {
            self.unreduced.borrow_mut().insert(definition.name.text);
        }
        Ok(system)
    }

    fn set(&self, set: &Set<'a>, scope: &Scope<'a>) -> Outcome<BTreeSet<String>> {
        Ok(self.values.set(set, scope)?.into_iter().collect())
    }

    fn settle(&self, system: &System, rule: &Priority<'a>, scope: &Scope<'a>) -> Outcome<Machine> {
        let set = self.set(&rule.labels, scope)?;
        let is_listed = |label| matches(&set, label, &self.values.work);
        self.compose(system, |label| Ok(label.map_or(Ok(false), is_listed)? == rule.is_high))
    }

    /// The one machine of a system, in which a preferred action displaces the others.
    pub fn compose<'s>(
        &self,
        system: &'s System,
        is_preferred: impl Fn(Option<&'s str>) -> Outcome<bool>,
    ) -> Outcome<Machine> {
        let ways = system.ways();
        let preferred = ways.iter().map(|way| is_preferred(way.label()));
        let preferred = preferred.collect::<Outcome<Vec<_>>>()?;
        Graph::new(system, &ways, &preferred, &self.composing)?.machine(&self.composing)
    }

    /// The parts stay apart until the whole of a definition is known, since a renaming comes first.
    fn parts(&self, part: &Part<'a>, scope: &Scope<'a>) -> Outcome<Vec<System>> {
        let (values, work, mut parts) = (&self.values, &self.values.work, Vec::new());
        let inner = |part, scope: &Scope<'a>| self.deeper(|| self.parts(part, scope));
        match part {
            Part::Call(call) => parts.push(self.system(&self.resolve(call, scope)?)?),
            Part::Parallel(each) => {
                for part in each {
                    parts.extend(inner(part, scope)?);
                }
            }
            Part::ForAll(indices, part) => {
                for (_, scope) in values.labels(indices, scope)? {
                    parts.extend(inner(part, &scope)?);
                }
            }
            Part::If(keyword, test, then, otherwise) => {
                let holds = values.holds(*keyword, test, scope)?;
                if let Some(part) = if holds { Some(then) } else { otherwise.as_ref() } {
                    parts = inner(part, scope)?;
                }
            }
            Part::Labelled(labels, part) => {
                for (label, scope) in values.labels(labels, scope)? {
                    for mut copy in inner(part, &scope)? {
                        copy.label(&label, work)?;
                        parts.push(copy);
                    }
                }
            }
            Part::Shared(labels, part) => {
                let labels = values.labels(labels, scope)?;
                let labels: BTreeSet<_> = labels.into_iter().map(|(label, _)| label).collect();
                let shared = |old: &str| -> Outcome<Vec<String>> {
                    labels.iter().map(|label| work.text(format!("{label}.{old}"))).collect()
                };
                parts = inner(part, scope)?;
                parts.iter_mut().try_for_each(|part| part.relabel(shared, work))?;
            }
            Part::Renamed(part, pairs) => {
                parts = inner(part, scope)?;
                self.rename(&mut parts, pairs, scope)?;
            }
        }
        work.spend(8 * parts.len()).map(|()| parts)
    }

    /// The longest old label that matches is replaced, and the tail is kept.
    fn rename(&self, parts: &mut [System], pairs: &[Pair<'a>], scope: &Scope<'a>) -> Outcome<()> {
        let (work, mut renaming) = (&self.values.work, Renaming::new());
        self.collect(pairs, scope, &mut renaming)?;
        let new = |label: &str| match beginnings(label, work)?
            .find_map(|old| renaming.get_key_value(old))
        {
            Some((old, new)) => {
                new.iter().map(|new| work.text(format!("{new}{}", &label[old.len()..]))).collect()
            }
            None => Ok(vec![work.text(label.into())?]),
        };
        parts.iter_mut().filter(|_| !pairs.is_empty()).try_for_each(|part| part.relabel(new, work))
    }

    fn collect(&self, pairs: &[Pair<'a>], scope: &Scope<'a>, into: &mut Renaming) -> Outcome<()> {
        for pair in pairs {
            let (Pair::One { new: first, .. } | Pair::ForAll(first, _)) = pair;
            for (new, scope) in self.values.labels(first, scope)? {
                match pair {
                    Pair::ForAll(_, pairs) => self.collect(pairs, &scope, into)?,
                    Pair::One { old, .. } => {
                        for (old, _) in self.values.labels(old, &scope)? {
                            into.entry(old)
                                .or_default()
                                .insert(self.values.work.text(new.clone())?);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// A definition with its arguments, or with none for the defaults.
pub struct Instance<'a> {
    /// Such as `DINERS(50)`.
    pub name: String,
    pub definition: &'a Definition<'a>,
    arguments: Vec<Value>,
}
