//! Random FSP models: the net that is read from their text against an interpreter of their syntax.

mod interpreter;
mod models;

use std::cell::RefCell;
use std::collections::BTreeMap;

use pomcert::{Model, Query, Verdict};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use self::interpreter::{Failure, Interpreter};
use crate::behaviour::{Behaviour, Mark};
use crate::support::seeded;

fn holds(property: &str, text: &str, number: usize) -> bool {
    let model =
        Model::from_bytes_with("m.lts", text, ["--process", &format!("D{number}")]).unwrap();
    let query = Query::prove(property, &model).unwrap();
    let verdict = query.clone().decide().unwrap().verdict();
    let by_facts = query.by_method("facts").decide().unwrap().verdict();
    assert!(by_facts.is_none() || by_facts == verdict, "{text}");
    verdict.unwrap() == Verdict::Holds
}

/// Compares one definition, and says what kind of case it was.
fn compare(model: &[models::Definition], text: &str, number: usize) -> &'static str {
    let interpreter = Interpreter::new(model);
    let expected = match interpreter.behaviour(number) {
        Err(Failure::Skipped) => return "skipped",
        expected => expected,
    };
    match (crate::read("m.lts", text, crate::process(&format!("D{number}"))), expected) {
        (Err(error), _) if error.contains("deterministic") && interpreter.saw_fork() => "refused",
        (Err(error), Err(Failure::Refused(words))) if error.contains(words) => "refused",
        (Ok((import, _)), Ok(expected)) => {
            let found = Behaviour::of(&import);
            assert!(found.is_bisimilar(&expected), "D{number} of\n{text}{found:?}\n{expected:?}");
            if number + 1 == model.len() {
                assert_eq!(
                    holds("deadlock-free", text, number),
                    !expected.can_deadlock(),
                    "{text}"
                );
                assert_eq!(holds("error-free", text, number), !expected.has(Mark::Error), "{text}");
            }
            match () {
                () if import.net.places.contains(&"ending".into()) => "ending",
                () if found.has(Mark::End) => "END",
                () if import.net.places.iter().any(|place| place.ends_with("running")) => "guarded",
                () if found.can_deadlock() => "deadlock",
                () => "other",
            }
        }
        (found, expected) => panic!("D{number} of\n{text}{:?}\n{expected:?}", found.err()),
    }
}

#[test]
fn the_net_behaves_as_the_interpreter() {
    let kinds = RefCell::new(BTreeMap::<_, usize>::new());
    let result = TestRunner::new(seeded(200)).run(&any::<u64>().no_shrink(), |seed| {
        let model = models::random(seed);
        let text = models::text(&model);
        for number in 0..model.len() {
            *kinds.borrow_mut().entry(compare(&model, &text, number)).or_default() += 1;
        }
        Ok(())
    });
    result.unwrap();
    let kinds = kinds.into_inner();
    println!("{kinds:?}");
    let share = |kind| 100 * kinds.get(kind).unwrap_or(&0) / kinds.values().sum::<usize>();
    assert!(share("skipped") + share("refused") < 25, "{kinds:?}");
    assert!(
        ["ending", "END", "guarded", "deadlock"].iter().all(|kind| kinds.contains_key(kind)),
        "{kinds:?}"
    );
}
