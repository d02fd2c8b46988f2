//! The reader of `.pnet` files: one marking or transition a line.

use std::collections::{HashMap, HashSet};

use super::{Input, InputError, quotes};
use pomcert_kernel::model::{Bag, NamedMarking, Net, Transition, bag};
use pomcert_kernel::text::{continues_name, normalise, quote};
use pomcert_theories::syntax::Scanner;

pub fn read(input: &Input) -> Result<Net, InputError> {
    let mut scanner = Scanner::new(input);
    let mut builder = NetBuilder::default();
    let (mut initial, mut names) = (None, HashSet::new());
    loop {
        scanner.skip_space();
        if scanner.peek().is_none() {
            break;
        }
        let start = scanner.offset();
        let name = word(&mut scanner, "`initial`, `final` or a transition")?;
        let is_transition = starts_transition(scanner.clone());
        match if is_transition { String::new() } else { name.to_ascii_lowercase() }.as_str() {
            "places" => drop(places(&mut scanner, &mut builder)?),
            "initial" if initial.is_some() => {
                return Err(input.error_at(start, "the initial marking is given twice"));
            }
            "initial" => initial = Some(places(&mut scanner, &mut builder)?),
            "final" => {
                let marking = places(&mut scanner, &mut builder)?;
                builder.net.finals.push(marking);
            }
            _ if !is_transition && !has_arrow(&scanner) => {
                let forms =
                    "`initial`, `final` or `places`, or is `NAME LABEL : INPUTS -> OUTPUTS`";
                let message = format!("{} is no keyword; a line starts with {forms}", quote(&name));
                return Err(input.error_at(start, message));
            }
            _ if !names.insert(name.clone()) => {
                let message = format!("there is already a transition named {}", quote(&name));
                return Err(input.error_at(start, message));
            }
            _ => transition(&mut scanner, &mut builder, name)?,
        }
        if !scanner.at_line_end() {
            return Err(scanner.expected("a place or the end of the line"));
        }
    }
    builder.net.initial = initial.ok_or_else(|| input.error("the net has no `initial` line"))?;
    builder.net.validate().map_err(|cause| input.error(cause))?;
    Ok(builder.net)
}

/// A marking in the syntax of an `initial` line; commas may separate its places.
pub fn marking(text: &str) -> Result<NamedMarking, InputError> {
    let input = Input::inline(text);
    let mut scanner = Scanner::new(&input);
    let mut marking = items(&mut scanner)?;
    while scanner.eat(",") {
        marking.extend(items(&mut scanner)?);
    }
    if scanner.peek().is_some() { Err(scanner.expected("a place")) } else { Ok(marking) }
}

/// A label and a colon follow, so the line's first word is a name even if it is a keyword.
fn starts_transition(mut scanner: Scanner) -> bool {
    word(&mut scanner, "").is_ok() && scanner.eat(":")
}

fn has_arrow(scanner: &Scanner) -> bool {
    scanner.rest().lines().next().is_some_and(|line| line.contains("->"))
}

fn transition(
    scanner: &mut Scanner,
    builder: &mut NetBuilder,
    name: String,
) -> Result<(), InputError> {
    let (start, bare) = (scanner.offset(), scanner.peek().is_some_and(continues_name));
    let label = normalise(&word(scanner, "the transition's label or `tau`")?);
    if label.is_empty() {
        return Err(scanner.error_at(start, "a label cannot be empty; `tau` is silent"));
    }
    let label = (!bare || label != "tau").then_some(label);
    scanner.expect(":")?;
    let inputs = places(scanner, builder)?;
    scanner.expect("->")?;
    let outputs = places(scanner, builder)?;
    builder.net.transitions.push(Transition { name, label, inputs, outputs });
    Ok(())
}

fn places(scanner: &mut Scanner, builder: &mut NetBuilder) -> Result<Bag, InputError> {
    let start = scanner.offset();
    let entries = items(scanner)?.into_iter().map(|(name, count)| (builder.place(&name), count));
    bag(entries).ok_or_else(|| scanner.error_at(start, "a count is too large"))
}

/// Places, each with an optional count as in `2*p`.
fn items(scanner: &mut Scanner) -> Result<NamedMarking, InputError> {
    let mut items = Vec::new();
    scanner.skip_blanks();
    while scanner.peek().is_some_and(|c| c == '"' || quotes::opens(c) || continues_name(c)) {
        let mut count = 1;
        let after_digits = scanner.rest().trim_start_matches(|c: char| c.is_ascii_digit());
        if after_digits.trim_start_matches([' ', '\t']).starts_with('*') {
            count = scanner.number()?;
            scanner.skip_blanks();
            scanner.expect("*")?;
            scanner.skip_blanks();
        }
        items.push((word(scanner, "a place")?, count));
    }
    Ok(items)
}

/// A quoted name or a bare one, which here may start with a digit and contain `.`, `'` and `-`.
pub(crate) fn word(scanner: &mut Scanner, wanted: &str) -> Result<String, InputError> {
    let word = match scanner.peek() {
        Some('"') => scanner.quoted()?,
        Some(c) if continues_name(c) => {
            let mut word = String::new();
            loop {
                word += scanner.take_while(|c| continues_name(c) || c == '.' || c == '\'');
                if scanner.rest().starts_with("->") || !scanner.eat("-") {
                    break word;
                }
                word.push('-');
            }
        }
        _ => quotes::label(scanner, |_| true)?.ok_or_else(|| scanner.expected(wanted))?,
    };
    scanner.skip_blanks();
    Ok(word)
}

/// A net under construction, whose places are numbered as their names first appear.
#[derive(Default)]
struct NetBuilder {
    net: Net,
    numbers: HashMap<String, u32>,
}

impl NetBuilder {
    fn place(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        let number = self.net.places.len() as u32;
        self.net.places.push(name.to_owned());
        self.numbers.insert(name.to_owned(), number);
        number
    }
}
