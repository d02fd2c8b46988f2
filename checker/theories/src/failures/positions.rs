//! The net of an expression in which a choice is resolved by its first action. It has a place for
//! each action, marked just after it, and no silent transition. The order of creation is part of
//! the format.

use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::{Bag, Expression, Net, Term, Transition};
use pomcert_kernel::{Problem, Rejection};

/// What the surroundings need to know of a subexpression.
#[derive(Default)]
struct Part<'a> {
    /// It can finish without an action.
    is_optional: bool,
    /// Each action that it can start with, and its marking after that.
    first: Vec<(&'a String, Bag)>,
    /// The markings in which it can finish, once it has started.
    last: Vec<Bag>,
}

struct Builder {
    net: Net,
    room: Meter,
}

pub fn net_of(expression: &Expression) -> Result<Net, Problem> {
    let room = Meter::new(1 << 26, "resolving the choices of the expression by their first action");
    let mut builder = Builder { net: Net::default(), room };
    // A term waits with the number of its operands until they are built.
    let (mut pending, mut parts) = (vec![(expression.root(), None)], Vec::new());
    while let Some((position, count)) = pending.pop() {
        let term = &expression.terms()[position];
        if let Some(count) = count {
            let operands = parts.split_off(parts.len() - count);
            parts.push(builder.build(term, operands)?);
        } else {
            let copies = if let Term::Repeat(n) = term { *n as usize } else { 1 };
            let operands = expression.operands(position).repeat(copies);
            pending.push((position, Some(operands.len())));
            pending.extend(operands.into_iter().rev().map(|operand| (operand, None)));
        }
    }
    let mut whole = parts.pop().unwrap_or_default();
    let initial = builder.idle(&mut whole)?;
    Ok(Net { initial, finals: whole.last, ..builder.net })
}

impl Builder {
    fn build<'a>(
        &mut self,
        term: &'a Term,
        operands: Vec<Part<'a>>,
    ) -> Result<Part<'a>, Rejection> {
        let mut whole =
            Part { is_optional: !matches!(term, Term::Zero | Term::Choice(_)), ..Part::default() };
        match term {
            Term::Action(label) => {
                let done = self.place();
                return Ok(Part {
                    is_optional: false,
                    first: vec![(label, done.clone())],
                    last: vec![done],
                });
            }
            Term::Zero | Term::Choice(_) => {
                for part in operands {
                    self.room.spend(part.first.len() + part.last.len())?;
                    whole.is_optional |= part.is_optional;
                    whole.first.extend(part.first);
                    whole.last.extend(part.last);
                }
            }
            Term::One | Term::Sequence(_) | Term::Repeat(_) | Term::Star | Term::Plus => {
                for part in operands {
                    self.room.spend(part.first.len() + part.last.len())?;
                    self.connect(&whole.last, &part)?;
                    if whole.is_optional {
                        whole.first.extend(part.first);
                    }
                    if !part.is_optional {
                        (whole.is_optional, whole.last) = (false, Vec::new());
                    }
                    whole.last.extend(part.last);
                }
                if matches!(term, Term::Star | Term::Plus) {
                    self.connect(&whole.last, &whole)?;
                    whole.is_optional |= *term == Term::Star;
                }
            }
            Term::Parallel(_) => whole = self.parallel(operands)?,
        }
        Ok(whole)
    }

    /// The first action of one operand leaves each other on its idle place.
    fn parallel<'a>(&mut self, mut operands: Vec<Part<'a>>) -> Result<Part<'a>, Rejection> {
        let idle = operands
            .iter_mut()
            .map(|part| self.idle(part))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        let mut whole = Part { is_optional: true, first: Vec::new(), last: vec![Bag::new()] };
        for (number, part) in operands.into_iter().enumerate() {
            whole.is_optional &= part.is_optional;
            for (label, marking) in part.first {
                whole
                    .first
                    .push((label, self.join(&[&marking, &idle[..number], &idle[number + 1..]])?));
            }
            let ends =
                whole.last.iter().flat_map(|end| part.last.iter().map(move |own| (end, own)));
            whole.last = ends.map(|(end, own)| self.join(&[end, own])).collect::<Result<_, _>>()?;
        }
        Ok(whole)
    }

    /// A new place, on which the part has not yet started.
    fn idle(&mut self, part: &mut Part) -> Result<Bag, Rejection> {
        let idle = self.place();
        self.connect(std::slice::from_ref(&idle), part)?;
        part.last.extend(part.is_optional.then(|| idle.clone()));
        Ok(idle)
    }

    /// Lets the part start in each of the markings.
    fn connect(&mut self, markings: &[Bag], part: &Part) -> Result<(), Rejection> {
        self.room.spend(markings.len())?;
        for inputs in markings {
            for &(label, ref outputs) in &part.first {
                self.room.spend(32 + label.len() + inputs.len() + outputs.len())?;
                let (name, label) =
                    (format!("t{}", self.net.transitions.len()), Some(label.clone()));
                self.net.transitions.push(Transition {
                    name,
                    label,
                    inputs: inputs.clone(),
                    outputs: outputs.clone(),
                });
            }
        }
        Ok(())
    }

    fn join(&self, bags: &[&[(u32, u32)]]) -> Result<Bag, Rejection> {
        let mut joined = bags.concat();
        joined.sort();
        self.room.spend(4 + joined.len()).map(|()| joined)
    }

    fn place(&mut self) -> Bag {
        self.net.places.push(format!("p{}", self.net.places.len()));
        vec![(self.net.places.len() as u32 - 1, 1)]
    }
}
