//! The reader of expressions. It keeps its own stack, so nesting costs no recursion.

use super::{Input, InputError, quotes};
use pomcert_kernel::model::{Expression, Term};
use pomcert_kernel::text::{abridge, continues_name, normalise, quote, starts_name};
use pomcert_theories::syntax::Scanner;

const MAX_NESTING: usize = 10_000;

/// The infix operators from the tightest to the loosest, with their spellings.
type Operator = (fn(u32) -> Term, &'static [&'static str]);
const INFIX: [Operator; 3] = [
    (Term::Sequence, &[";", ".", "·"]),
    (Term::Parallel, &["||", "|", "∥"]),
    (Term::Choice, &["+"]),
];

/// An open parenthesis, or the whole input.
#[derive(Default)]
struct Group {
    start: usize,
    /// How many of each infix operator await their last operand.
    pending: [u32; 3],
}

impl Group {
    /// Ends the operators that bind tighter than `level`.
    fn reduce(&mut self, level: usize, terms: &mut Vec<Term>) {
        for (pending, (term, _)) in self.pending.iter_mut().zip(INFIX).take(level) {
            if *pending > 0 {
                terms.push(term(std::mem::take(pending) + 1));
            }
        }
    }
}

pub fn read(input: &Input) -> Result<Expression, InputError> {
    let mut scanner = Scanner::new(input);
    let (mut terms, mut outer, mut group) = (Vec::new(), Vec::new(), Group::default());
    loop {
        scanner.skip_space();
        let start = scanner.offset();
        if scanner.eat("(") {
            outer.push(std::mem::replace(&mut group, Group { start, ..Group::default() }));
            if outer.len() > MAX_NESTING {
                let message = format!("parentheses nest deeper than the limit of {MAX_NESTING}");
                return Err(input.error_at(start, message));
            }
            continue;
        }
        let is_bare = scanner.peek().is_some_and(starts_name);
        terms.push(atom(&mut scanner)?);
        let atom = &input.text()[start..scanner.offset()];
        postfixes(&mut scanner, &mut terms)?;
        while scanner.peek() == Some(')') {
            let unopened = || input.error_at(scanner.offset(), "this `)` closes nothing");
            group.reduce(INFIX.len(), &mut terms);
            group = outer.pop().ok_or_else(unopened)?;
            scanner.eat(")");
            postfixes(&mut scanner, &mut terms)?;
        }
        match INFIX.iter().position(|(_, spellings)| spellings.iter().any(|s| scanner.eat(s))) {
            Some(level) => {
                group.reduce(level, &mut terms);
                group.pending[level] += 1;
            }
            None if scanner.peek().is_some() => {
                let mut error = scanner.expected("an operator such as `;`, `||` or `+`");
                let text = &input.text()[start..];
                let label = text.split(|c| ";|+*)#\n\r".contains(c)).next().unwrap_or_default();
                // Any other character is more likely an operator of another language.
                let is_text = |c: char| continues_name(c) || c.is_whitespace() || "-':".contains(c);
                if is_bare && label.trim_end() != atom && label.chars().all(is_text) {
                    let label = abridge(label.trim_end(), 60);
                    error.message +=
                        &format!("; if this is one label, write it in quotes: {}", quote(&label));
                }
                return Err(error);
            }
            None if outer.is_empty() => break,
            None => return Err(input.error_at(group.start, "this `(` is never closed")),
        }
    }
    group.reduce(INFIX.len(), &mut terms);
    Expression::try_from(terms).map_err(|cause| input.error(cause))
}

fn atom(scanner: &mut Scanner) -> Result<Term, InputError> {
    let start = scanner.offset();
    let may_follow = |rest: &str| rest.chars().next().is_none_or(|c| ";.·|∥+*^{)#".contains(c));
    let name = match quotes::label(scanner, may_follow)? {
        None => scanner.name()?,
        quoted => quoted,
    };
    if let Some(name) = name {
        return match normalise(&name) {
            label if label.is_empty() => Err(scanner.error_at(start, "an action needs a name")),
            label => Ok(Term::Action(label)),
        };
    }
    match scanner.take_while(continues_name) {
        "0" => Ok(Term::Zero),
        "1" => Ok(Term::One),
        "" => Err(scanner.expected("an action, `0`, `1` or `(`")),
        _ => Err(scanner.error_at(start, "a name that starts with a digit needs quotes")),
    }
}

fn postfixes(scanner: &mut Scanner, terms: &mut Vec<Term>) -> Result<(), InputError> {
    loop {
        scanner.skip_space();
        if scanner.eat("*") || scanner.eat("^*") {
            terms.push(Term::Star);
        } else if scanner.eat("^+") {
            terms.push(Term::Plus);
        } else if scanner.eat("{") {
            scanner.skip_space();
            terms.push(Term::Repeat(scanner.number()?));
            scanner.skip_space();
            if scanner.peek() == Some(',') {
                let message = "a repetition has one count; write a{2,4} as a{2}; (a + 1){2}";
                return Err(scanner.error_at(scanner.offset(), message));
            }
            scanner.expect("}")?;
        } else {
            // A `;` may also end the last step of a sequence.
            let mut ahead = scanner.clone();
            if ahead.eat(";") {
                ahead.skip_space();
                if ahead.peek().is_none_or(|next| next == ')') {
                    *scanner = ahead;
                }
            }
            return Ok(());
        }
    }
}
