//! A syntax of FSP for the test alone, random models in it, and their text. Definition k is named
//! `Dk`, has the parameter `N`, and calls only earlier ones.

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Number(i32),
    Name(String),
    Binary(Box<Term>, &'static str, Box<Term>),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Piece {
    /// One of these.
    Words(Vec<&'static str>),
    Index(Term),
    /// `[name:0..1]`.
    Bind(String),
}

pub type Label = Vec<Piece>;
/// A definition, and its argument.
pub type Call = (usize, Option<Term>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Body {
    Named(&'static str),
    /// `Lk[term]`.
    Local(usize, Term),
    If(Term, Box<Body>, Option<Box<Body>>),
    After(Call, Box<Body>),
    Choice(Vec<(Option<Term>, Vec<Label>, Body)>),
}

pub enum Part {
    Call(Call),
    All(Vec<Part>),
    ForAll(String, Box<Part>),
    If(Term, Box<Part>),
    /// `shared :: label : (part) / renaming`.
    Dressed(Option<Label>, Option<Label>, Box<Part>, Vec<(Label, Label)>),
}

pub enum Content {
    /// Each local is `Lk[i:0..1]`.
    Process {
        main: Body,
        locals: Vec<Body>,
        extension: Vec<Label>,
        renaming: Vec<(Label, Label)>,
    },
    System(Part, Option<(&'static str, Vec<Label>)>),
}

pub struct Definition {
    pub is_property: bool,
    pub content: Content,
    pub hiding: Option<(&'static str, Vec<Label>)>,
}

struct Dice {
    state: u64,
    /// The number of the definition being made.
    number: usize,
    /// How often, in a hundred, its bodies end in END and in ERROR.
    endings: [usize; 2],
}

pub fn random(seed: u64) -> Vec<Definition> {
    let mut dice = Dice { state: seed, number: 0, endings: [0, 0] };
    (0..7).map(|number| dice.definition(number)).collect()
}

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn maybe<T>(&mut self, percent: usize, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.below(100) < percent).then(|| make(self))
    }

    fn some<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..=self.below(most)).map(|_| make(self)).collect()
    }

    fn definition(&mut self, number: usize) -> Definition {
        // The first one nearly always ends, so that it can stand in a sequence.
        let ends = if number == 0 { 70 } else { self.pick(&[0, 40]) };
        (self.number, self.endings) = (number, [ends, self.pick(&[0, 0, 15])]);
        let scope = ["N".to_owned()];
        let set = |dice: &mut Self| dice.some(2, |dice| dice.label(&mut scope.to_vec()));
        let content = if number < 3 || number == 5 {
            let inner = ["N".to_owned(), "i".to_owned()];
            Content::Process {
                main: self
                    .maybe(20, |d| d.body(&scope, 1))
                    .unwrap_or(Body::Local(0, Term::Number(0))),
                locals: vec![self.choice(&inner, 1), self.choice(&inner, 1)],
                extension: self.maybe(20, set).unwrap_or_default(),
                renaming: self.renaming(&scope),
            }
        } else {
            let parts = (0..2).map(|_| self.part(&scope, 1)).collect();
            Content::System(Part::All(parts), self.maybe(25, |d| (d.pick(&["<<", ">>"]), set(d))))
        };
        let hiding = self.maybe(25, |dice| (dice.pick(&["\\", "\\", "@"]), set(dice)));
        let is_property = self.below(100) < [0, 0, 5, 15, 10, 0, 5][number];
        Definition { is_property, content, hiding }
    }

    fn atom(&mut self, scope: &[String]) -> Term {
        self.maybe(70, |d| Term::Name(d.pick(scope))).unwrap_or(Term::Number(self.pick(&[0, 1])))
    }

    /// Mostly 0 or 1.
    fn term(&mut self, scope: &[String]) -> Term {
        let (left, sign) = (self.atom(scope), self.pick(&["+", "*", "==", "!=", "<", "&&", "||"]));
        match self.below(3) {
            0 => Term::Binary(left.into(), sign, self.atom(scope).into()),
            _ => left,
        }
    }

    /// It adds its variable to the scope.
    fn label(&mut self, scope: &mut Vec<String>) -> Label {
        let word = |dice: &mut Self| dice.pick(&["a", "a", "b", "b", "ab", "c"]);
        let first = self.maybe(10, |d| vec![word(d), word(d)]).unwrap_or(vec![word(self)]);
        let second = self.maybe(25, |dice| match dice.below(3) {
            0 => Piece::Words(vec![word(dice)]),
            1 => Piece::Index(dice.term(scope)),
            _ => {
                scope.push(format!("v{}", scope.len()));
                Piece::Bind(scope[scope.len() - 1].clone())
            }
        });
        [Piece::Words(first)].into_iter().chain(second).collect()
    }

    fn renaming(&mut self, scope: &[String]) -> Vec<(Label, Label)> {
        let pair = |dice: &mut Self| {
            let mut scope = scope.to_vec();
            (dice.label(&mut scope), dice.label(&mut scope))
        };
        self.maybe(30, |dice| dice.some(3, pair)).unwrap_or_default()
    }

    fn choice(&mut self, scope: &[String], depth: usize) -> Body {
        Body::Choice(self.some(3, |dice| {
            let (guard, mut scope) = (dice.maybe(20, |dice| dice.term(scope)), scope.to_vec());
            (guard, dice.some(2, |dice| dice.label(&mut scope)), dice.body(&scope, depth))
        }))
    }

    fn body(&mut self, scope: &[String], depth: usize) -> Body {
        let inner = |dice: &mut Self| Box::new(dice.body(scope, depth - 1));
        match self.below(if depth == 0 { 1 } else { 14 }) {
            1 => Body::If(self.term(scope), inner(self), self.maybe(70, inner)),
            2 => self.choice(scope, depth - 1),
            3 if self.number > 0 => {
                let called = self.maybe(15, |dice| dice.below(dice.number)).unwrap_or(0);
                Body::After((called, self.maybe(30, |dice| dice.atom(scope))), inner(self))
            }
            4 if self.below(3) == 0 => Body::Named("STOP"),
            _ if self.below(100) < self.endings[0] => Body::Named("END"),
            _ if self.below(100) < self.endings[1] => Body::Named(self.pick(&["ERROR", "OTHER"])),
            _ => Body::Local(self.below(2), self.term(scope)),
        }
    }

    fn part(&mut self, scope: &[String], depth: usize) -> Part {
        let name = format!("v{}", scope.len());
        let wider = [scope, std::slice::from_ref(&name)].concat();
        match self.below(if depth == 0 { 1 } else { 12 }) {
            1 => Part::ForAll(name, self.part(&wider, depth - 1).into()),
            2 => Part::If(self.term(scope), self.part(scope, depth).into()),
            3..7 => {
                let mut inner = scope.to_vec();
                let shared = self.maybe(25, |dice| dice.label(&mut scope.to_vec()));
                let label = self.maybe(35, |dice| dice.label(&mut inner));
                let parts = Part::All(self.some(2, |dice| dice.part(&inner, depth - 1)));
                Part::Dressed(shared, label, parts.into(), self.renaming(scope))
            }
            _ => Part::Call((self.below(self.number), self.maybe(30, |dice| dice.atom(scope)))),
        }
    }
}

pub fn text(model: &[Definition]) -> String {
    let definition = |(number, definition): (usize, &Definition)| {
        let (start, content) = match &definition.content {
            Content::Process { main, locals, extension, renaming } => {
                let local = |(k, local)| format!(",\n  L{k}[i:0..1] = {}", body(local));
                let locals: String = locals.iter().enumerate().map(local).collect();
                ("", format!("{}{locals}{}{}", body(main), set("+", extension), pairs(renaming)))
            }
            Content::System(all, priority) => ("||", part(all) + &signed(priority)),
        };
        let property = if definition.is_property { "property " } else { "" };
        format!("{property}{start}D{number}(N=1) = {content}{}.\n", signed(&definition.hiding))
    };
    model.iter().enumerate().map(definition).collect()
}

fn joined<T>(items: &[T], between: &str, text: impl Fn(&T) -> String) -> String {
    Vec::from_iter(items.iter().map(text)).join(between)
}

fn optional<T>(item: &Option<T>, text: impl Fn(&T) -> String) -> String {
    item.as_ref().map(text).unwrap_or_default()
}

fn term(of: &Term) -> String {
    match of {
        Term::Number(number) => number.to_string(),
        Term::Name(name) => name.clone(),
        Term::Binary(left, sign, right) => format!("{}{sign}{}", term(left), term(right)),
    }
}

fn label(pieces: &Label) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Words(words) if words.len() == 1 => format!(".{}", words[0]),
        Piece::Words(words) => format!(".{{{}}}", words.join(",")),
        Piece::Index(index) => format!("[{}]", term(index)),
        Piece::Bind(name) => format!("[{name}:0..1]"),
    };
    joined(pieces, "", piece)[1..].into()
}

fn set(sign: &str, labels: &[Label]) -> String {
    let text = format!(" {sign}{{{}}}", joined(labels, ", ", label));
    if labels.is_empty() { String::new() } else { text }
}

fn signed(rule: &Option<(&str, Vec<Label>)>) -> String {
    optional(rule, |(sign, labels)| set(sign, labels))
}

fn pairs(pairs: &[(Label, Label)]) -> String {
    let text = joined(pairs, ", ", |(new, old)| format!("{}/{}", label(new), label(old)));
    if pairs.is_empty() { text } else { format!(" /{{{text}}}") }
}

fn call((number, argument): &Call) -> String {
    format!("D{number}{}", optional(argument, |argument| format!("({})", term(argument))))
}

fn body(of: &Body) -> String {
    match of {
        Body::Named(name) => (*name).into(),
        Body::Local(number, index) => format!("L{number}[{}]", term(index)),
        Body::If(test, then, otherwise) => {
            let otherwise = optional(otherwise, |arm| format!(" else {}", body(arm)));
            format!("if {} then {}{otherwise}", term(test), body(then))
        }
        Body::After(first, then) => format!("{}; {}", call(first), body(then)),
        Body::Choice(branches) => {
            let branch = |(guard, labels, then): &(_, Vec<Label>, _)| {
                let guard = optional(guard, |guard| format!("when {} ", term(guard)));
                format!("{guard}{} -> {}", joined(labels, " -> ", label), body(then))
            };
            format!("({})", joined(branches, " | ", branch))
        }
    }
}

fn part(of: &Part) -> String {
    match of {
        Part::Call(called) => call(called),
        Part::All(parts) => format!("({})", joined(parts, " || ", part)),
        Part::ForAll(name, each) => format!("forall[{name}:0..1] {}", part(each)),
        Part::If(test, then) => format!("if {} then {}", term(test), part(then)),
        Part::Dressed(shared, own, inner, renaming) => {
            let shared = optional(shared, |shared| label(shared) + "::");
            let own = optional(own, |own| label(own) + ":");
            format!("{shared}{own}{}{}", part(inner), pairs(renaming))
        }
    }
}
