//! The reader of `.apt` files, the format of the APT tool.

use std::collections::HashMap;

use crate::{Input, InputError, Warning};
use pomcert_kernel::model::{Bag, Net, Transition, bag};
use pomcert_kernel::text::{continues_name, count, normalise, quote};
use pomcert_theories::syntax::{Scanner, Tokens};

/// A name and its offset in the file. Names are looked up last, as sections come in any order.
#[derive(Clone, Copy)]
struct Name<'a>(&'a str, usize);

type NamedBag<'a> = Vec<(Name<'a>, u32)>;

#[derive(Default)]
struct Sections<'a> {
    places: Vec<Name<'a>>,
    transitions: Vec<(Name<'a>, Option<String>)>,
    flows: Vec<(Name<'a>, NamedBag<'a>, NamedBag<'a>)>,
    initial: Option<NamedBag<'a>>,
    finals: Vec<NamedBag<'a>>,
}

pub fn read(input: &Input) -> Result<Net, InputError> {
    read_and_warn(input, &mut Vec::new())
}

pub(crate) fn read_and_warn(input: &Input, warnings: &mut Vec<Warning>) -> Result<Net, InputError> {
    // Some versions of APT have no escapes, so that a string may end in a backslash.
    let sections = sections(input, true).or_else(|error| sections(input, false).or(Err(error)))?;
    let net = sections.net(input)?;
    net.validate().map_err(|cause| input.error(cause))?;
    if let n @ 1.. = net.transitions.iter().filter(|t| t.label.is_none()).count() {
        warnings.push(
            format!("taking {} with an empty label as silent", count(n, "transition")).into(),
        );
    }
    Ok(net)
}

fn sections(input: &Input, escapes: bool) -> Result<Sections<'_>, InputError> {
    let mut parser =
        Parser { scanner: Scanner::new(input), sections: Sections::default(), escapes };
    parser.section()?;
    while !parser.at_end() {
        parser.section()?;
    }
    Ok(parser.sections)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    sections: Sections<'a>,
    escapes: bool,
}

impl<'a> Tokens<'a> for Parser<'a> {
    const GAP: fn(&mut Scanner<'a>) = Scanner::skip_c_space;

    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }
}

impl<'a> Parser<'a> {
    fn section(&mut self) -> Result<(), InputError> {
        let start = self.offset();
        if !self.eat(".") {
            return Err(self.scanner.expected("a section such as `.places`"));
        }
        match self.name("the name of a section")?.0 {
            "name" | "description" => drop(self.string()?),
            "type" => self.kind()?,
            "options" if self.at_name() => drop(self.options()?),
            "options" => {}
            "places" => self.nodes(|sections, name, _| sections.places.push(name))?,
            "transitions" => self.nodes(|all, name, label| all.transitions.push((name, label)))?,
            "flows" => self.flows()?,
            "initial_marking" if self.sections.initial.is_some() => {
                return Err(self.scanner.error_at(start, "the initial marking is given twice"));
            }
            "initial_marking" => {
                let given = self.at("{");
                self.sections.initial = Some(if given { self.bag()? } else { Vec::new() });
            }
            "final_markings" => {
                while self.at("{") {
                    let marking = self.bag()?;
                    self.sections.finals.push(marking);
                }
            }
            other => return Err(self.scanner.error_at(start, format!("a net has no `.{other}`"))),
        }
        Ok(())
    }

    fn kind(&mut self) -> Result<(), InputError> {
        let Name(kind, offset) = self.name("`LPN` or `PN`")?;
        let message = match kind {
            "LPN" | "PN" => return Ok(()),
            "LTS" => "this file holds a transition system, not a net",
            _ => "expected the type `LPN` or `PN`",
        };
        Err(self.scanner.error_at(offset, message))
    }

    fn nodes(
        &mut self,
        add: impl Fn(&mut Sections<'a>, Name<'a>, Option<String>),
    ) -> Result<(), InputError> {
        while self.at_name() {
            let (name, label) = (self.name("a name")?, self.bracketed_options()?);
            add(&mut self.sections, name, label);
        }
        Ok(())
    }

    fn bracketed_options(&mut self) -> Result<Option<String>, InputError> {
        if !self.eat("[") || self.eat("]") {
            return Ok(None);
        }
        let label = self.options()?;
        self.expect("]").map(|()| label)
    }

    /// Pairs `key = value` between commas. Returns the value of `label`; others mean nothing here.
    fn options(&mut self) -> Result<Option<String>, InputError> {
        let mut label = None;
        loop {
            let Name(key, offset) = self.name("the name of an option")?;
            let value = if self.eat("=") { self.value()? } else { String::new() };
            if key == "label" && label.replace(value).is_some() {
                return Err(self.scanner.error_at(offset, "this is a second label"));
            }
            if !self.eat(",") {
                return Ok(label);
            }
        }
    }

    fn value(&mut self) -> Result<String, InputError> {
        let number = self.ahead().take_while(|c| c.is_ascii_digit() || c == '-' || c == '.');
        if number.is_empty() {
            return Ok(normalise(&self.string()?));
        }
        Ok(number.to_owned())
    }

    fn flows(&mut self) -> Result<(), InputError> {
        while self.at_name() {
            let transition = self.name("a transition")?;
            self.expect(":")?;
            let inputs = self.bag()?;
            self.expect("->")?;
            let outputs = self.bag()?;
            self.bracketed_options()?;
            self.sections.flows.push((transition, inputs, outputs));
        }
        Ok(())
    }

    fn bag(&mut self) -> Result<NamedBag<'a>, InputError> {
        self.expect("{")?;
        self.list_until("}", |parser| {
            let first @ Name(digits, offset) = parser.name("a place")?;
            if !parser.eat("*") {
                return Ok((first, 1));
            }
            let bad = |_| parser.scanner.error_at(offset, "expected a count below 2^32");
            let count = digits.parse().map_err(bad)?;
            Ok((parser.name("a place")?, count))
        })
    }

    fn at_name(&mut self) -> bool {
        self.ahead().peek().is_some_and(continues_name)
    }

    fn name(&mut self, wanted: &str) -> Result<Name<'a>, InputError> {
        if !self.at_name() {
            return Err(self.scanner.expected(wanted));
        }
        let offset = self.scanner.offset();
        Ok(Name(self.scanner.take_while(continues_name), offset))
    }

    /// Text in double quotes, which may span lines. `\"` and `\\` are its only escapes.
    fn string(&mut self) -> Result<String, InputError> {
        let (start, mut text) = (self.offset(), String::new());
        self.scanner.expect("\"")?;
        loop {
            text += self.scanner.take_while(|c| c != '"' && c != '\\');
            if self.scanner.eat("\"") {
                return Ok(text);
            } else if self.escapes && self.scanner.eat("\\\"") {
                text.push('"');
            } else if self.escapes && self.scanner.eat("\\\\") || self.scanner.eat("\\") {
                text.push('\\');
            } else {
                return Err(self.scanner.error_at(start, "this quotation mark is never closed"));
            }
        }
    }
}

impl Sections<'_> {
    fn net(&self, input: &Input) -> Result<Net, InputError> {
        let places = Numbers::new(input, "place", self.places.iter())?;
        let numbers = Numbers::new(input, "transition", self.transitions.iter().map(|t| &t.0))?;
        let unconnected = |(Name(name, _), label): &(Name, Option<String>)| {
            let label = Some(label.clone().unwrap_or_else(|| normalise(name)));
            let label = label.filter(|label| !label.is_empty());
            Transition::from((name.to_string(), label, Bag::new(), Bag::new()))
        };
        let mut transitions: Vec<_> = self.transitions.iter().map(unconnected).collect();
        for (name, inputs, outputs) in &self.flows {
            let transition = &mut transitions[numbers.get(*name)? as usize];
            let sides = [(&mut transition.inputs, inputs), (&mut transition.outputs, outputs)];
            for (arcs, added) in sides {
                arcs.extend(places.bag(added)?);
                arcs.sort();
                if !arcs.is_sorted_by(|a, b| a.0 < b.0) {
                    return Err(
                        input.error_at(name.1, "this flow repeats an arc of an earlier one")
                    );
                }
            }
        }
        Ok(Net {
            finals: self.finals.iter().map(|bag| places.bag(bag)).collect::<Result<_, _>>()?,
            places: self.places.iter().map(|name| name.0.to_owned()).collect(),
            initial: places.bag(self.initial.as_deref().unwrap_or_default())?,
            transitions,
        })
    }
}

/// The declared places, or the declared transitions.
struct Numbers<'a> {
    input: &'a Input,
    noun: &'static str,
    numbers: HashMap<&'a str, u32>,
}

impl<'a> Numbers<'a> {
    fn new(
        input: &'a Input,
        noun: &'static str,
        names: impl Iterator<Item = &'a Name<'a>>,
    ) -> Result<Self, InputError> {
        let mut numbers = HashMap::new();
        for (&Name(name, offset), number) in names.zip(0..) {
            if numbers.insert(name, number).is_some() {
                let message = format!("there is already a {noun} named {}", quote(name));
                return Err(input.error_at(offset, message));
            }
        }
        Ok(Self { input, noun, numbers })
    }

    fn get(&self, Name(name, offset): Name) -> Result<u32, InputError> {
        let message = || format!("{} is not declared as a {}", quote(name), self.noun);
        self.numbers.get(name).copied().ok_or_else(|| self.input.error_at(offset, message()))
    }

    fn bag(&self, items: &[(Name, u32)]) -> Result<Bag, InputError> {
        let entries = items.iter().map(|&(name, count)| Ok((self.get(name)?, count)));
        let entries = entries.collect::<Result<Vec<_>, InputError>>()?;
        bag(entries).ok_or_else(|| self.input.error_at(items[0].0.1, "a count is too large"))
    }
}
