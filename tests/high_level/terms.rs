//! The term language: syntax, sorts and values.

use pomcert_read::Input;
use pomcert_theories::syntax::Scanner;
use pomcert_theories::term::{
    self, Environment, Fault, MAX_DEPTH, Operator, Signature, Sort, Term, Value,
};
use proptest::prelude::*;

use crate::support::seeded;

/// The term, and the text that the parser left.
fn parse(text: &str) -> Result<(Term, String), String> {
    let input = Input::inline(text);
    let mut scanner = Scanner::new(&input);
    let term = term::parse_line(&mut scanner).map_err(|error| error.message)?;
    Ok((term, scanner.rest().into()))
}

/// `x` is 7, and there are no functions.
struct Seven;

impl Signature for Seven {
    fn variable(&self, name: &str) -> Option<Sort> {
        (name == "x").then_some(Sort::Range(0, 9))
    }

    fn function(&self, name: &str, _: &[Sort]) -> Result<Sort, pomcert_kernel::Problem> {
        Err(format!("no {name}").into())
    }
}

impl Environment for Seven {
    fn variable(&self, name: &str) -> Option<Value> {
        (name == "x").then_some(Value::Int(7))
    }

    fn call(&self, name: &str, _: &[Value]) -> Result<Value, Fault> {
        Err(Fault::Undefined(name.into()))
    }
}

#[test]
fn terms_have_their_values() {
    for (text, value) in [
        ("1 + 2 * 3 - 4 - 1", "2"),
        ("(-x / 2, -x % 2, x / -2, x % -2)", "(-3, -1, -3, 1)"),
        ("(x / 0, x % 0, -9223372036854775808 % -1)", "(0, 7, 0)"),
        ("not x = 7 or x > 6 and x <= 6", "false"),
        ("!(x == 7) || x != 0 && x >= 7", "true"),
        ("x < 0 ? 1 : x < 9 ? 2 : 3", "2"),
        ("if (1, (x, true)).2.2 then @a else @\"b c\"", "@a"),
        ("false and 9223372036854775807 + 1 > 0", "false"),
    ] {
        let (term, rest) = parse(text).unwrap();
        assert!(rest.is_empty() && term.sort(&Seven).is_ok(), "{text}");
        assert_eq!(term.evaluate(&Seven).unwrap().to_string(), value, "{text}");
    }
}

#[test]
fn overflow_is_a_fault() {
    let (max, min) = (i64::MAX, i64::MIN);
    for text in [format!("{max} + 1"), format!("{min} - x"), format!("{max} * x")]
        .into_iter()
        .chain([format!("{min} / -1"), format!("-({min})")])
    {
        assert_eq!(parse(&text).unwrap().0.evaluate(&Seven), Err(Fault::Overflow), "{text}");
    }
}

#[test]
fn the_parser_stops_before_a_foreign_token() {
    for rest in ["-> q", "++ y", "-- y", "; y", ", y", ") y", "order", "\n+ 1", "{ y }"] {
        assert_eq!(parse(&format!("x + 1 {rest}")).unwrap().1, rest);
    }
    assert_eq!(parse("(x\n + 1)").unwrap().1, "");
}

#[test]
fn bad_terms_are_named() {
    for (text, cause) in [
        ("1 < x < 3", "do not chain"),
        ("9223372036854775808", "64 bits"),
        ("010", "cannot start with 0"),
        ("0x10", "no decimal number"),
        ("f(1 2)", "expected `,` or `)`"),
        ("1 + then", "found `then`"),
        ("x + true", "`true` has sort Bool, but Int is needed"),
        ("if x then 1 else 2", "`x` has sort 0..9, but Bool is needed"),
        ("(1, 2).3", "no such component"),
        ("(1, 2) < (2, 1)", "no order"),
        ("y", "`y` is not declared"),
    ] {
        let error =
            parse(text).and_then(|(term, _)| term.sort(&Seven).map_err(String::from)).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn nesting_is_limited() {
    assert!(parse(&format!("x{}", " + 1".repeat(MAX_DEPTH - 1))).unwrap().0.sort(&Seven).is_ok());
    for text in ["(".repeat(100_000), "not ".repeat(100_000), "x + ".repeat(100_000)] {
        assert!(parse(&text).unwrap_err().contains("nests more than"));
    }
    let built = (0..MAX_DEPTH).fold(Term::Int(0), |term, _| Term::Neg(term.into()));
    assert!(built.sort(&Seven).unwrap_err().message.contains("nests more than"));
}

fn any_term() -> impl Strategy<Value = Term> {
    use Operator::*;
    let name =
        || prop::sample::select(&["x", "if", "a b", "tau", "notx"][..]).prop_map(String::from);
    let leaf = prop_oneof![
        any::<bool>().prop_map(Term::Bool),
        prop_oneof![-2..3i64, Just(i64::MIN)].prop_map(Term::Int),
        name().prop_map(Term::Var),
        name().prop_map(Term::Name),
    ];
    leaf.prop_recursive(5, 40, 3, move |term| {
        let operator =
            prop::sample::select(&[Or, And, Eq, Ne, Lt, Le, Gt, Ge, Add, Sub, Mul, Div, Rem][..]);
        let list = |sizes| prop::collection::vec(term.clone(), sizes);
        let one = || term.clone();
        prop_oneof![
            4 => (operator, one(), one()).prop_map(|(op, a, b)| Term::binary(op, a, b)),
            1 => (one(), one(), one()).prop_map(|(a, b, c)| Term::conditional(a, b, c)),
            1 => one().prop_map(|term| Term::Not(term.into())),
            1 => one().prop_map(|term| Term::Neg(term.into())),
            1 => one().prop_map(|term| Term::Project(term.into(), 1)),
            1 => list(2..4).prop_map(Term::Tuple),
            1 => (name(), list(0..3)).prop_map(|(name, terms)| Term::Call(name, terms)),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn printing_and_parsing_gives_the_same_term(term in any_term()) {
        prop_assert_eq!(parse(&term.to_string()), Ok((term, String::new())));
    }
}
