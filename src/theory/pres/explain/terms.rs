//! Polynomials and symbolic states as text.

use pomcert_kernel::text::{abridge, printable};
use pomcert_theories::pres::Net;
use pomcert_theories::pres::algebra::Atom;
use pomcert_theories::pres::polynomial::{Monomial, Polynomial};

/// An atom with a longer text is written as `#` and its number.
const MAX_INLINE: usize = 80;
/// Explanations cut a term off after this many characters.
const MAX_SHOWN: usize = 200;

/// The text of each atom of a table.
#[derive(Default)]
pub struct Names {
    atoms: Vec<String>,
    /// `#k = …` for each atom that is too long to write in place.
    pub definitions: Vec<String>,
}

/// Parameters stand for the inputs, then for the places of the contained net, then for those of
/// the other net, which get a prime. The rest count rounds, or name an index or an unknown value.
pub fn parameter(nets: [&Net; 2], number: u32) -> String {
    let inputs = nets[0].inputs.len();
    let index = number as usize;
    let name = match index.checked_sub(inputs) {
        None => nets[0].inputs.keys().nth(index).cloned(),
        Some(place) => match place.checked_sub(nets[0].places.len()) {
            None => Some(nets[0].places[place].clone()).map(|name| distinct(nets[0], name)),
            Some(place) => nets[1].places.get(place).map(|name| format!("{name}'")),
        },
    };
    name.unwrap_or_else(|| format!("${number}"))
}

/// Keeps a place's parameter apart from the input of the same name.
fn distinct(net: &Net, place: String) -> String {
    if net.inputs.contains_key(&place) { format!("{place}°") } else { place }
}

impl Names {
    pub fn of(atoms: &[Atom], parameter: impl Fn(u32) -> String) -> Self {
        let mut names = Self::default();
        names.extend(atoms, parameter);
        names
    }

    /// Names the atoms that the table has gained.
    pub fn extend(&mut self, atoms: &[Atom], parameter: impl Fn(u32) -> String) {
        for (number, atom) in atoms.iter().enumerate().skip(self.atoms.len()) {
            let text = match atom {
                Atom::Parameter(number) => parameter(*number),
                Atom::Index => "#".into(),
                Atom::Element(number, at) => format!("{}[{}]", parameter(*number), self.full(at)),
                Atom::When(p, a) => format!("({} ? {} : 0)", self.fact(p), self.full(a)),
                Atom::Quotient(a, b) => format!("({}/{})", self.operand(a), self.operand(b)),
                Atom::Call(function, arguments) => {
                    let arguments: Vec<_> = arguments.iter().map(|p| self.full(p)).collect();
                    format!("{}({})", printable(function), arguments.join(", "))
                }
            };
            if text.len() > MAX_INLINE {
                self.definitions.push(format!("#{number} = {text}"));
            }
            self.atoms.push(if text.len() > MAX_INLINE { format!("#{number}") } else { text });
        }
    }

    fn operand(&self, p: &Polynomial) -> String {
        let plain = matches!(&p.0[..], [(m, c)] if m.is_empty() || (m.len() == 1 && *c == 1));
        if plain { self.full(p) } else { format!("({})", self.full(p)) }
    }

    fn product(&self, monomial: &Monomial, size: u64) -> String {
        let factor = (size != 1 || monomial.is_empty()).then(|| size.to_string());
        let atoms = monomial.iter().map(|&atom| self.atoms[atom as usize].clone());
        factor.into_iter().chain(atoms).collect::<Vec<_>>().join("*")
    }

    pub fn full(&self, p: &Polynomial) -> String {
        let mut summands: Vec<_> = p.0.iter().collect();
        summands.sort_by_key(|(monomial, coefficient)| (*coefficient < 0, monomial.is_empty()));
        let mut text = String::new();
        for (monomial, coefficient) in summands {
            text += match (text.is_empty(), *coefficient < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &self.product(monomial, coefficient.unsigned_abs());
        }
        if text.is_empty() { "0".into() } else { text }
    }

    pub fn term(&self, p: &Polynomial) -> String {
        abridge(&self.full(p), MAX_SHOWN)
    }

    /// `p >= 0`, with the negative summands moved to the right.
    pub fn fact(&self, p: &Polynomial) -> String {
        let side = |negative: bool| {
            let summands = p.0.iter().filter(|(_, coefficient)| (*coefficient < 0) == negative);
            let mut summands: Vec<_> = summands.collect();
            summands.sort_by_key(|(monomial, _)| monomial.is_empty());
            let texts: Vec<_> =
                summands.iter().map(|(m, c)| self.product(m, c.unsigned_abs())).collect();
            if texts.is_empty() { "0".into() } else { texts.join(" + ") }
        };
        format!("{} >= {}", side(false), side(true))
    }

    /// The facts that say something, joined by `and`.
    pub fn condition<'p>(&self, facts: impl IntoIterator<Item = &'p Polynomial>) -> String {
        let telling = facts.into_iter().filter(|fact| fact.as_constant().is_none());
        let facts: Vec<_> = telling.map(|fact| abridge(&self.fact(fact), MAX_SHOWN)).collect();
        if facts.is_empty() { "true".into() } else { facts.join(" and ") }
    }

    pub fn marking<'p>(
        &self,
        net: &Net,
        tokens: impl IntoIterator<Item = (u32, &'p Polynomial)>,
    ) -> String {
        let token =
            |(place, value)| format!("{} = {}", net.places[place as usize], self.term(value));
        super::listed(tokens.into_iter().map(token))
    }
}
