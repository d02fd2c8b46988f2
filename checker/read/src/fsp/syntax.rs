//! An FSP file as it is written. `spec/fsp.md` has the grammar.

use super::lexer::Token;

#[derive(Default)]
pub struct File<'a> {
    /// In the order of the text, as are the others.
    pub declarations: Vec<(Token<'a>, Declaration<'a>)>,
    pub definitions: Vec<Definition<'a>>,
    /// The keyword and the name of each declaration that changes no machine.
    pub skipped: Vec<(&'a str, &'a str)>,
}

pub enum Declaration<'a> {
    Constant(Expression<'a>),
    Range(Expression<'a>, Expression<'a>),
    Set(Set<'a>),
}

pub enum Expression<'a> {
    Number(i32),
    /// A constant, a parameter or a variable.
    Name(Token<'a>),
    /// `'label`.
    Label(Token<'a>, Label<'a>),
    /// `#Set`.
    Size(Set<'a>),
    /// `@(Set, i)`.
    Member(Token<'a>, Set<'a>, Box<Self>),
    Unary(Token<'a>, Box<Self>),
    /// Each operator applies to the value so far and its own operand.
    Chain(Box<Self>, Vec<(Token<'a>, Self)>),
}

pub enum Set<'a> {
    Named(Token<'a>),
    Listed(Vec<Label<'a>>),
    Difference(Box<[Self; 2]>),
}

/// It stands for one label for each choice of its pieces.
pub type Label<'a> = Vec<Piece<'a>>;

pub enum Piece<'a> {
    Word(&'a str),
    Value(Expression<'a>),
    /// Each value of the domain, bound to the variable if there is one.
    Each(Option<Token<'a>>, Domain<'a>),
}

pub enum Domain<'a> {
    Set(Set<'a>),
    NamedRange(Token<'a>),
    Range(Token<'a>, Expression<'a>, Expression<'a>),
}

/// A process or a system.
pub struct Definition<'a> {
    pub name: Token<'a>,
    pub is_property: bool,
    pub is_minimal: bool,
    /// With their defaults.
    pub parameters: Vec<(Token<'a>, Expression<'a>)>,
    pub content: Content<'a>,
    pub hiding: Option<Hiding<'a>>,
}

pub enum Content<'a> {
    Process(Process<'a>),
    System(Part<'a>, Option<Priority<'a>>),
}

pub struct Process<'a> {
    /// The first is the process itself.
    pub locals: Vec<Local<'a>>,
    pub extension: Option<Set<'a>>,
    pub renaming: Vec<Pair<'a>>,
}

pub struct Local<'a> {
    pub name: Token<'a>,
    pub indices: Label<'a>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Local(Token<'a>, Vec<Expression<'a>>),
    /// `P; Q; body`.
    Sequence(Vec<Call<'a>>, Box<Self>),
    If(Token<'a>, Expression<'a>, Box<Self>, Option<Box<Self>>),
    Choice(Vec<Branch<'a>>),
}

pub struct Branch<'a> {
    pub guard: Option<(Token<'a>, Expression<'a>)>,
    pub actions: Vec<Label<'a>>,
    pub then: Body<'a>,
}

pub struct Call<'a> {
    pub name: Token<'a>,
    pub arguments: Vec<Expression<'a>>,
}

pub enum Part<'a> {
    Call(Call<'a>),
    Parallel(Vec<Self>),
    ForAll(Label<'a>, Box<Self>),
    If(Token<'a>, Expression<'a>, Box<Self>, Option<Box<Self>>),
    /// `label : part`.
    Labelled(Label<'a>, Box<Self>),
    /// `label :: part`.
    Shared(Label<'a>, Box<Self>),
    Renamed(Box<Self>, Vec<Pair<'a>>),
}

pub enum Pair<'a> {
    One { new: Label<'a>, old: Label<'a> },
    ForAll(Label<'a>, Vec<Self>),
}

pub struct Hiding<'a> {
    /// `@` and not `\`.
    pub is_interface: bool,
    pub labels: Set<'a>,
}

pub struct Priority<'a> {
    /// `<<` and not `>>`.
    pub is_high: bool,
    pub labels: Set<'a>,
}
