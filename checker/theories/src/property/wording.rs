//! A condition in the syntax of `--formula`, and in the names of its net.

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::{Condition, Relation};
use pomcert_kernel::text::quote;

pub const RELATIONS: [(&str, Relation); 6] = [
    ("<=", Relation::Le),
    (">=", Relation::Ge),
    ("!=", Relation::Ne),
    ("<", Relation::Lt),
    (">", Relation::Gt),
    ("=", Relation::Eq),
];
pub const KEYWORDS: [&str; 3] = ["and", "or", "not"];
/// A small certificate could repeat a long name without end.
const MAX_BYTES: usize = 1 << 24;

pub fn condition(net: &Net, condition: &Condition) -> String {
    let mut writer = Writer { net, text: String::new() };
    writer.condition(condition, false);
    writer.text
}

struct Writer<'a> {
    net: &'a Net,
    text: String,
}

impl Writer<'_> {
    fn condition(&mut self, condition: &Condition, is_part: bool) {
        match condition {
            Condition::Compare(terms, relation, number) => self.compare(terms, *relation, *number),
            Condition::Not(part) => {
                self.text += "not (";
                self.condition(part, false);
                self.text += ")";
            }
            Condition::All(parts) if parts.is_empty() => self.text += "0 = 0",
            Condition::All(parts) => {
                self.join(parts, " and ", is_part, |w, p| w.condition(p, true))
            }
            Condition::Any(parts) => self.join(parts, " or ", is_part, |w, p| w.condition(p, true)),
            Condition::Enabled(all) => self.join(all, " or ", is_part, |writer, &t| {
                writer.text += "enabled(";
                writer.name(writer.net.transitions.get(t as usize).map(|t| &t.name));
                writer.text += ")";
            }),
        }
    }

    fn join<T>(&mut self, parts: &[T], word: &str, is_part: bool, write: impl Fn(&mut Self, &T)) {
        let (open, close) = if is_part && parts.len() > 1 { ("(", ")") } else { ("", "") };
        self.text += if parts.is_empty() { "0 = 1" } else { open };
        for (position, part) in parts.iter().enumerate() {
            self.text += if position > 0 { word } else { "" };
            write(self, part);
        }
        self.text += close;
    }

    /// A term with a negative factor changes sides.
    fn compare(&mut self, terms: &[(u32, i64)], relation: Relation, number: i64) {
        let (left, right): (Vec<_>, Vec<_>) = terms.iter().partition(|term| term.1 >= 0);
        let stays = number >= 0 || right.is_empty();
        self.sum(&left, if stays { 0 } else { -i128::from(number) });
        let sign = RELATIONS.iter().find(|entry| entry.1 == relation).map_or("", |entry| entry.0);
        self.text += &format!(" {sign} ");
        self.sum(&right, if stays { number.into() } else { 0 });
    }

    fn sum(&mut self, terms: &[(u32, i64)], number: i128) {
        for (position, &(place, factor)) in terms.iter().enumerate() {
            self.text += if position > 0 { " + " } else { "" };
            if factor.unsigned_abs() != 1 {
                self.text += &format!("{}*", factor.unsigned_abs());
            }
            self.name(self.net.places.get(place as usize));
        }
        if terms.is_empty() || number != 0 {
            self.text += &format!("{}{number}", if terms.is_empty() { "" } else { " + " });
        }
    }

    fn name(&mut self, name: Option<&String>) {
        match name.filter(|_| self.text.len() < MAX_BYTES) {
            Some(name) if KEYWORDS.contains(&name.as_str()) => self.text += &format!("\"{name}\""),
            Some(name) => self.text += &quote(name),
            None => self.text += "…",
        }
    }
}
