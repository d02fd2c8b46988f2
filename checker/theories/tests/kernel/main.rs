//! The edges of the kernel's definitions, which the certificates of the other suites seldom meet.

mod conformance;
mod models;
mod reachability;
mod refinement;
mod soundness;
mod text;

use pomcert_kernel::Rejection;
use pomcert_kernel::model::{Bag, Net, Transition, bag};
use pomcert_theories::model::{Model, Source};

/// Each digit is a token on that place.
fn tokens(digits: &str) -> Bag {
    bag(digits.chars().filter_map(|c| c.to_digit(10)).map(|place| (place, 1))).unwrap()
}

/// A net of ten places. A transition is written `0a12`, with `>` for a silent one.
fn net(initial: &str, steps: &str, finals: &[&str]) -> Net {
    let transition = |(step, number): (&str, u32)| {
        let (inputs, rest) = step.split_at(step.find(|c: char| !c.is_ascii_digit()).unwrap());
        let label = Some(rest[..1].to_owned()).filter(|label| label != ">");
        Transition {
            name: number.to_string(),
            label,
            inputs: tokens(inputs),
            outputs: tokens(rest),
        }
    };
    Net {
        finals: finals.iter().map(|end| tokens(end)).collect(),
        places: (0..10).map(|place| format!("p{place}")).collect(),
        initial: tokens(initial),
        transitions: steps.split_whitespace().zip(0..).map(transition).collect(),
    }
}

fn model(net: Net) -> Model {
    Source::Net(net).into()
}

/// `valid`, or the rule that is broken.
fn outcome<T>(checked: Result<T, Rejection>) -> &'static str {
    checked.map_or_else(|why| why.rule(), |_| "valid")
}
