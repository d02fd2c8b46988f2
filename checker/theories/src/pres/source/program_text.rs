//! The reader of C-like programs.

use std::collections::{BTreeMap, HashMap};

use super::flow::{Code, Statement};
use super::lexer::Lexer;
use super::part::{Part, fill};
use super::scope::Scope;
use super::variable::{Exit, Expression, Variable, Variables};
use crate::syntax::{InputError, Tokens};
use crate::term::{Operator, Sort, Term};

const MAX_NESTING: usize = 64;

const UPDATES: [(&str, Operator); 5] = [
    ("+=", Operator::Add),
    ("-=", Operator::Sub),
    ("*=", Operator::Mul),
    ("/=", Operator::Div),
    ("%=", Operator::Rem),
];

/// Each port with the offset of its declaration.
type Ports = BTreeMap<Variable, usize>;
type Parsed = Result<Part, InputError>;

struct Reader<'l, 'a> {
    lexer: &'l mut Lexer<'a>,
    scope: Scope,
    /// The offset of the innermost loop of this thread.
    innermost: Option<usize>,
    in_thread: bool,
}

pub fn read(lexer: &mut Lexer) -> Result<Code, InputError> {
    let (mut inputs, mut outputs, mut parts) = (Ports::new(), Ports::new(), Vec::new());
    let mut reader = Reader { lexer, scope: Scope::default(), innermost: None, in_thread: false };
    while !reader.lexer.at_end() {
        if reader.lexer.eat("input") {
            reader.ports(&mut inputs)?;
        } else if reader.lexer.eat("output") {
            reader.ports(&mut outputs)?;
        } else if reader.lexer.eat("function") {
            reader.lexer.list(Lexer::function)?;
            reader.lexer.expect(";")?;
        } else {
            parts.push(reader.statement()?);
        }
    }
    let Part { statement, paths } = Part::block(parts).landing(Exit::Return);
    let (arrays, introduced) = (reader.scope.arrays(), reader.scope.introduced);
    let is_zeros = |v: &_| matches!(v, Variable::Global(_)) && arrays.contains(v);
    let starts_set = |v| inputs.contains_key(v) || (is_zeros(v) && introduced.contains(v));
    let unset = paths.reads.iter().filter(|(variable, _)| !starts_set(*variable));
    if let Some((variable, &offset)) = unset.min_by_key(|(_, offset)| **offset) {
        let message = format!("`{}` may be read before it has a value", variable.word());
        return Err(lexer.error_at(offset, message));
    }
    let is_set = |v| starts_set(v) || paths.ends.values().all(|written| written.contains(v));
    if let Some((variable, &offset)) = outputs.iter().find(|(variable, _)| !is_set(*variable)) {
        let message = format!("the output `{}` may end without a value", variable.word());
        return Err(lexer.error_at(offset, message));
    }
    let [inputs, outputs]: [Variables; 2] = [inputs, outputs].map(|p| p.into_keys().collect());
    // Arrays start as zeros. So does an integer that only jumps keep from being read too early.
    let needed = &statement.flow.reads | &(&outputs - &statement.flow.must_write);
    let zeros = needed.difference(&inputs).map(|variable| fill(variable.clone(), 0));
    Ok(Code { body: Statement::block(zeros.chain([statement]).collect()), inputs, outputs, arrays })
}

impl Reader<'_, '_> {
    fn ports(&mut self, ports: &mut Ports) -> Result<(), InputError> {
        self.lexer.eat("int");
        for (name, start, _) in self.lexer.list(|lexer| self.scope.declare(lexer))? {
            if ports.insert(self.scope.resolve(&name), start).is_some() {
                return Err(self.lexer.error_at(start, format!("`{name}` is declared twice")));
            }
        }
        self.lexer.expect(";")
    }

    /// A condition, and the token after it.
    fn condition(&mut self, end: &str) -> Result<Expression, InputError> {
        let term = self.lexer.term()?;
        let condition = self.scope.expression(self.lexer, term, &Sort::Bool)?;
        self.lexer.expect(end).map(|()| condition)
    }

    fn test(&mut self) -> Result<Expression, InputError> {
        self.lexer.expect("(").and_then(|()| self.condition(")"))
    }

    fn scoped(&mut self, read: fn(&mut Self) -> Parsed) -> Parsed {
        if self.scope.locals.len() >= MAX_NESTING {
            let message = format!("statements nest more than {MAX_NESTING} deep");
            let offset = self.lexer.offset();
            return Err(self.lexer.error_at(offset, message));
        }
        self.scope.locals.push(HashMap::new());
        let part = read(self);
        self.scope.locals.pop();
        part
    }

    /// A branch, a loop's body or a thread.
    fn part(&mut self) -> Parsed {
        let read = if self.lexer.eat("{") { Self::block } else { Self::statement };
        self.scoped(read)
    }

    fn statement(&mut self) -> Parsed {
        let start = self.lexer.offset();
        let words = ["{", "if", "while", "do", "for", "par", "break", "continue", "return"];
        match words.into_iter().find(|word| self.lexer.eat(word)) {
            None => self.simple(";"),
            Some("{") => self.scoped(Self::block),
            Some("if") => {
                let (test, then) = (self.test()?, self.part()?);
                let otherwise = if self.lexer.eat("else") { self.part()? } else { Part::nothing() };
                Ok(Part::branch(test, then, otherwise))
            }
            Some("while") => {
                let (test, body) = (self.test()?, self.body(start)?);
                Ok(Part::repeat(test, body, true).landing(Exit::Break(start)))
            }
            Some("do") => {
                let body = self.body(start)?;
                self.lexer.expect("while")?;
                let again = Part::repeat(self.test()?, body, false);
                self.lexer.expect(";").map(|()| again.landing(Exit::Break(start)))
            }
            Some("for") => self.scoped(Self::for_loop),
            Some("par") => {
                self.lexer.expect("{")?;
                let outer = (self.innermost.take(), std::mem::replace(&mut self.in_thread, true));
                let threads = self.until_brace(Self::part);
                (self.innermost, self.in_thread) = outer;
                threads.map(Part::par)
            }
            Some(word) => self.jump(word, start),
        }
    }

    fn jump(&mut self, word: &str, start: usize) -> Parsed {
        let fault = match (word, self.innermost) {
            ("return", _) if !self.lexer.at(";") => "takes no value: set the outputs before it",
            ("return", _) if !self.in_thread => return self.leave(Exit::Return),
            ("break", Some(offset)) => return self.leave(Exit::Break(offset)),
            ("continue", Some(offset)) => return self.leave(Exit::Continue(offset)),
            _ if self.in_thread => "cannot leave a thread of `par`",
            _ => "is not inside a loop",
        };
        Err(self.lexer.error_at(start, format!("`{word}` {fault}")))
    }

    fn leave(&mut self, exit: Exit) -> Parsed {
        self.lexer.expect(";").map(|()| Part::jump(exit))
    }

    /// The body of the loop at this offset.
    fn body(&mut self, start: usize) -> Parsed {
        let outer = self.innermost.replace(start);
        let body = self.part()?;
        self.innermost = outer;
        Ok(body.landing(Exit::Continue(start)))
    }

    fn block(&mut self) -> Parsed {
        self.until_brace(Self::statement).map(Part::block)
    }

    fn until_brace(&mut self, read: fn(&mut Self) -> Parsed) -> Result<Vec<Part>, InputError> {
        let mut parts = Vec::new();
        while !self.lexer.eat("}") {
            if self.lexer.at_end() {
                return Err(self.lexer.expected("`}`"));
            }
            parts.push(read(self)?);
        }
        Ok(parts)
    }

    fn for_loop(&mut self) -> Parsed {
        let start = self.lexer.offset();
        self.lexer.expect("(")?;
        let first = self.simple(";")?;
        let always = self.lexer.eat(";").then(|| Ok(Expression::closed(Term::Bool(true))));
        let (test, step) = (always.unwrap_or_else(|| self.condition(";"))?, self.simple(")")?);
        let again = Part::repeat(test, Part::block(vec![self.body(start)?, step]), true);
        Ok(Part::block(vec![first, again.landing(Exit::Break(start))]))
    }

    /// Declarations or assignments between commas, or nothing, and then the given token.
    fn simple(&mut self, end: &str) -> Parsed {
        if self.lexer.eat(end) {
            return Ok(Part::nothing());
        }
        let declares = end == ";" && self.lexer.eat("int");
        let read = if declares { Self::declaration } else { Self::assignment };
        let mut parts = vec![read(self)?];
        while self.lexer.eat(",") {
            parts.push(read(self)?);
        }
        self.lexer.expect(end).map(|()| Part::block(parts))
    }

    fn declaration(&mut self) -> Parsed {
        let (name, _, is_array) = self.scope.declare(self.lexer)?;
        if self.lexer.eat("=") {
            let value = self.lexer.term()?;
            self.assign(&name, value)
        } else if is_array && !self.scope.locals.is_empty() {
            Ok(Part::assign(self.scope.resolve(&name), Expression::closed(Term::Int(0))))
        } else {
            Ok(Part::nothing())
        }
    }

    /// The operator of a `++` or `--` that comes next.
    fn increment(&mut self) -> Option<Operator> {
        let mut tokens = [("++", Operator::Add), ("--", Operator::Sub)].into_iter();
        tokens.find(|(token, _)| self.lexer.eat(token)).map(|(_, operator)| operator)
    }

    fn assignment(&mut self) -> Parsed {
        let prefix = self.increment();
        let (name, start) = self.lexer.name("a statement")?;
        let (mut old, mut index) = (Term::var(&name), None);
        if self.lexer.eat("[") {
            let term = Box::new(self.lexer.term()?.0);
            (old, index) = (Term::Element(old.into(), term.clone()), Some(term));
            self.lexer.expect("]")?;
        }
        let (mut value, offset) = if let Some(operator) = prefix.or_else(|| self.increment()) {
            (Term::binary(operator, old, Term::Int(1)), start)
        } else if let Some((_, operator)) = UPDATES.iter().find(|(token, _)| self.lexer.eat(token))
        {
            (Term::binary(*operator, old, self.lexer.term()?.0), start)
        } else if self.lexer.eat("=") || self.lexer.eat(":=") {
            self.lexer.term()?
        } else {
            return Err(self.lexer.expected("`=`"));
        };
        if let Some(index) = index {
            value = Term::Update(Term::var(&name).into(), index, value.into());
        }
        self.assign(&name, (value, offset))
    }

    fn assign(&mut self, name: &str, value: (Term, usize)) -> Parsed {
        let looks_like_array = match &value.0 {
            Term::Var(other) => self.scope.mention(other, false),
            term => matches!(term, Term::Update(..)),
        };
        let sort = if self.scope.mention(name, looks_like_array) { Sort::Array } else { Sort::Int };
        let variable = self.scope.resolve(name);
        self.scope.introduced.insert(variable.clone());
        Ok(Part::assign(variable, self.scope.expression(self.lexer, value, &sort)?))
    }
}
