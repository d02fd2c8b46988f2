//! XES (IEEE 1849). Each `trace` is a case, and its events are in the order of the file.

use std::borrow::Cow;
use std::collections::HashSet;

use pomcert_kernel::Problem;
use pomcert_kernel::text::{abridge, quote};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Fault, LogFlags, Stream, Tally, Used, refuse};

const NAME: &str = "concept:name";
const LIFECYCLE: &str = "lifecycle:transition";
const MAX_KEYS: usize = 20;
const MAX_DEPTH: usize = 500;

pub(super) fn read(
    stream: &mut Stream,
    flags: &LogFlags,
    tally: &mut Tally,
    _: &mut Vec<crate::Warning>,
) -> Result<Used, Fault> {
    let unused = [
        ("--case", flags.case.is_some()),
        ("--timestamp", !flags.timestamp.is_empty()),
        ("--dates", flags.dates.is_some()),
        ("--time-format", flags.time_format.is_some()),
        ("--sorting", flags.sorting.is_some()),
    ];
    refuse(&unused, "in XES each trace is a case, with its events in order")?;
    let keys = if flags.activity.is_empty() { vec![NAME.into()] } else { flags.activity.clone() };
    let mut xes = Xes {
        tally,
        classifier: flags.classifier.as_deref(),
        classifiers: Vec::new(),
        keys,
        globals: HashSet::new(),
        lifecycle_key: flags.lifecycle_column.as_deref().unwrap_or(LIFECYCLE),
        values: Vec::new(),
        lifecycle: String::new(),
        events: Vec::new(),
        open: Vec::new(),
        is_over: false,
    };
    let (mut reader, mut buffer) = (Reader::from_reader(stream), Vec::new());
    loop {
        buffer.clear();
        let closed = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => xes.open(&tag).map(|()| None),
            Ok(Event::Empty(tag)) => xes.open(&tag).and_then(|()| xes.close()),
            Ok(Event::End(_)) => xes.close(),
            Ok(Event::Eof) if xes.is_over => return Ok(Used::new()),
            Ok(Event::Eof) => Err("the file ends before `</log>`".into()),
            Ok(_) => Ok(None),
            Err(quick_xml::Error::Io(cause)) => Err(cause.to_string().into()),
            Err(cause) => Err(abridge(&cause.to_string(), 300).into()),
        };
        match closed {
            Ok(Some(Element::Event | Element::Trace)) => reader.get_mut().note_event(),
            Ok(_) => {}
            Err(cause) => return Err(Fault(Some(reader.get_ref().line()), cause)),
        }
    }
}

#[derive(Clone, Copy)]
enum Element {
    Log,
    Trace,
    Event,
    Global,
    Other,
}

struct Xes<'a> {
    tally: &'a mut Tally,
    /// The classifier that was asked for, until it is found; and the names of the others.
    classifier: Option<&'a str>,
    classifiers: Vec<String>,
    /// The attributes that make a label, and their values in the open event.
    keys: Vec<String>,
    values: Vec<Option<String>>,
    lifecycle_key: &'a str,
    lifecycle: String,
    /// The keys of the global attributes that have blanks.
    globals: HashSet<String>,
    /// Of the open trace.
    events: Vec<u32>,
    open: Vec<Element>,
    is_over: bool,
}

impl Xes<'_> {
    fn open(&mut self, tag: &BytesStart) -> Result<(), Problem> {
        let name = tag.local_name().into_inner();
        let element = match (self.open.last(), name) {
            (None, _) if self.is_over => return Err("the file goes on after `</log>`".into()),
            (None, "log") => Element::Log,
            (None, _) => {
                let root = abridge(name, 40);
                return Err(format!("this XML is not an XES log: its root is `{root}`").into());
            }
            (Some(Element::Log), "trace") => self.require_classifier().map(|()| Element::Trace)?,
            (Some(Element::Trace), "event") => {
                self.values.clear();
                self.values.resize(self.keys.len(), None);
                self.lifecycle.clear();
                Element::Event
            }
            (_, "event") => return Err("this event is not directly in a trace".into()),
            (_, "trace") => return Err("this trace is not directly in the log".into()),
            (Some(Element::Log), "classifier") => self.classify(tag).map(|()| Element::Other)?,
            (Some(Element::Log), "global") => Element::Global,
            (Some(Element::Global), _) => {
                let key = attribute(tag, "key")?;
                self.globals.extend(key.contains(' ').then(|| key.into()));
                Element::Other
            }
            (Some(Element::Event), _) => self.note(tag).map(|()| Element::Other)?,
            _ => Element::Other,
        };
        self.open.push(element);
        if self.open.len() > MAX_DEPTH {
            return Err(format!("elements nest deeper than the limit of {MAX_DEPTH}").into());
        }
        Ok(())
    }

    fn close(&mut self) -> Result<Option<Element>, Problem> {
        let element = self.open.pop();
        match element {
            Some(Element::Log) => self.is_over = true,
            Some(Element::Trace) => self.tally.case(std::mem::take(&mut self.events))?,
            Some(Element::Event) if self.tally.keeps(&self.lifecycle)? => {
                let value = |(value, key): (&mut Option<String>, &String)| {
                    let advice = "choose another with --activity or --classifier";
                    value.take().ok_or_else(|| {
                        format!("this event has no attribute {}; {advice}", quote(key))
                    })
                };
                let values = self.values.iter_mut().zip(&self.keys).map(value);
                let label = values.collect::<Result<Vec<_>, _>>()?.join("+");
                self.events.push(self.tally.event(&label)?);
            }
            _ => {}
        }
        Ok(element)
    }

    /// Notes an attribute of the open event.
    fn note(&mut self, tag: &BytesStart) -> Result<(), Problem> {
        let key = attribute(tag, "key")?;
        // That is how pm4py writes a missing value.
        if tag.local_name().into_inner() == "float"
            && attribute(tag, "value")?.eq_ignore_ascii_case("nan")
        {
            return Ok(());
        } else if key == self.lifecycle_key {
            self.lifecycle = attribute(tag, "value")?.into();
        }
        for (value, _) in self.values.iter_mut().zip(&self.keys).filter(|(_, k)| **k == key) {
            let new = attribute(tag, "value")?;
            if value.replace(new.to_string()).is_some_and(|old| old != new) {
                return Err(format!("this event has two values for {}", quote(&key)).into());
            }
        }
        Ok(())
    }

    fn classify(&mut self, tag: &BytesStart) -> Result<(), Problem> {
        let name = attribute(tag, "name")?;
        if attribute(tag, "scope")? == "trace" {
            return Ok(());
        } else if self.classifier.is_none_or(|wanted| wanted.to_lowercase() != name.to_lowercase())
        {
            self.classifiers.push(quote(&abridge(&name, 100)).into());
            return Ok(());
        }
        // Blanks separate the keys, except between single quotes or in the key of a global.
        let keys = attribute(tag, "keys")?;
        let parts = keys.split('\'').enumerate().flat_map(|(position, part)| match position % 2 {
            0 => self.split_keys(part),
            _ => vec![part.into()],
        });
        (self.keys, self.classifier) = (parts.collect(), None);
        if !(1..=MAX_KEYS).contains(&self.keys.len()) {
            return Err(format!("a classifier needs between 1 and {MAX_KEYS} keys").into());
        }
        Ok(())
    }

    /// Each key is the longest run of words that names a global, or else one word.
    fn split_keys(&self, text: &str) -> Vec<String> {
        let (words, mut keys) = (Vec::from_iter(text.split_whitespace()), Vec::new());
        let mut rest = &words[..];
        while !rest.is_empty() {
            let is_global = |&length: &usize| self.globals.contains(&rest[..length].join(" "));
            let length = (2..=rest.len().min(MAX_KEYS)).rev().find(is_global).unwrap_or(1);
            keys.push(rest[..length].join(" "));
            rest = &rest[length..];
        }
        keys
    }

    fn require_classifier(&self) -> Result<(), Problem> {
        let Some(wanted) = self.classifier else { return Ok(()) };
        let known = match self.classifiers.is_empty() {
            true => "none; name the attributes with --activity".into(),
            false => abridge(&self.classifiers.join(", "), 500),
        };
        Err(format!("the log has no classifier {}; it has {known}", quote(wanted)).into())
    }
}

/// The value of an XML attribute, or nothing if it is absent.
fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Result<Cow<'a, str>, Problem> {
    let fault = |cause: &dyn ToString| Problem::from(abridge(&cause.to_string(), 300));
    match tag.try_get_attribute(name).map_err(|cause| fault(&cause))? {
        Some(found) => found.normalized_value(XmlVersion::Implicit1_0).map_err(|e| fault(&e)),
        None => Ok("".into()),
    }
}
