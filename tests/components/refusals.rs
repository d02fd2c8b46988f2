//! Bad FSP gets its place and its cause, and what is past a limit is refused.

use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::{repository, seeded};
use crate::{assert_refused, fsp, process, read};

#[test]
fn mistakes_are_located() {
    for (text, words) in [
        ("P = (a -> P)", "m.lts:1:13: expected `.` at the end of P"),
        ("P = (a -> P\n  || b -> P).", "m.lts:2:3: expected `|` or `)`"),
        ("P = (a.1 -> P).", ":1:8: a number in a label stands in brackets"),
        ("P = (A -> P).", ":1:6: expected an action, which starts with a small letter"),
        ("P = (tau -> P).", "found the keyword `tau`"),
        ("P = (a -> set -> P).", "found the keyword `set`"),
        ("P = (a -> Q(1)).", ":1:15: expected `;`"),
        ("P = (a -> P). /* b", ":1:15: this comment is never closed"),
        ("P = (a -> P) ~ b.", ":1:14: `~` has no meaning"),
        ("P = (a[i:R] -> P). range R = 0..1", ":1:10: expected `LOW..HIGH`, or a range"),
        ("P = (a[j] -> P).", ":1:8: j is no variable"),
        ("P = ({a[j:0..1]} -> b[j] -> P).", ":1:23: j is no variable"),
        ("P = (a[K] -> P).", ":1:8: K is no constant"),
        ("P = (a[i:0..1] -> b[i:0..1] -> P).", ":1:21: i is bound already"),
        ("P = (a[1..0] -> P).", ":1:8: the range 1..0 is empty"),
        ("P = (when 0 && 1/0 a -> P).", ":1:17: this divides by zero"),
        ("P = (a['x + 1] -> P).", ":1:11: `x` is not a number"),
        ("P = (a['{x, y}] -> P).", ":1:8: a value is one label"),
        ("P = (a[@({x}, 1)] -> P).", ":1:8: the set has no member 1"),
        ("P = (a[4294967296] -> P).", ":1:8: this is not a number of 32 bits"),
        ("const N = 1 const N = 2 P = STOP.", ":1:19: N is declared twice"),
        ("range N = 1..2 set N = {a} P = STOP.", ":1:20: N is a range already"),
        ("P = STOP. ||P = Q.", ":1:13: P is defined twice"),
        ("P = Q[0], Q[0..1] = STOP, Q[1] = END.", ":1:27: Q.1 is defined twice"),
        ("P = Q, Q = P.", ":1:1: P leads back to itself"),
        ("N = END. P = N; P.", ":1:10: P leads back to itself"),
        ("Q = (a -> Q). P = Q; END.", ":1:19: Q never reaches END"),
        ("||S = (P || Q). P = STOP.", ":1:13: no process is named Q"),
        ("P(A=1, B=2) = STOP. ||S = P(1).", ":1:27: P has 2 parameters, but is given 1"),
        ("P = STOP. ||S = if 0 then P.", ":1:13: S has no process"),
        ("property P = (a -> P | a -> b -> P).", "`a` can lead to two states"),
        ("property P = (a -> b -> P) \\{b}.", ":1:10: a property must be deterministic"),
        ("deterministic P = STOP.", ":1:1: `deterministic` is not supported"),
        ("constraint C = []a P = STOP.", ":1:1: `constraint` is not supported"),
        ("assert A = [](a P = STOP.", ":1:19: expected `)`"),
        ("progress G = {a} P[0] = STOP.", ":1:23: expected the next definition"),
        ("const N = 1", "the file defines no process"),
    ] {
        assert_refused("m.lts", text, words);
    }
}

#[test]
fn a_wrong_choice_of_process_lists_the_right_ones() {
    for (choice, words) in [("R", "no process"), ("P(1,2)", "1 parameter"), ("P(", "expected")] {
        let error = read("m.lts", "P(N=1) = STOP. ||S = P.", process(choice)).unwrap_err();
        assert!(error.contains(words) && error.ends_with("the file has P, S"), "{error}");
    }
}

#[test]
fn deep_text_is_refused() {
    let deep = |start: &str, open: &str| format!("{start}{}", open.repeat(2_000));
    for text in [
        deep("P = ", "(a -> "),
        deep("P = ", "if 1 then "),
        deep("P = ", "if 1 then STOP else "),
        deep("||S = ", "("),
        deep("||S = ", "forall[i:0..1] "),
        deep("||S = P/{", "forall[i:0..1] {"),
        deep("const N = ", "("),
        deep("const N = ", "-"),
        deep("const N = ", "'["),
        deep("const N = ", "@({a},"),
        deep("const N = ", "#{["),
        deep("set S = ", "{"),
    ] {
        assert_refused("m.lts", &text, "nested more than 200 deep");
    }
}

#[test]
fn long_text_is_ordinary() {
    let chain = format!("P = (v[0{}] -> {}P).", "+1".repeat(20_000), "a -> ".repeat(20_000));
    assert_eq!(fsp(&chain).net.places.len(), 20_001);
    let aliases = "P = Q[0], Q[i:0..20000] = Q[i+1], Q[20001] = (a -> P).";
    assert_eq!(fsp(aliases).net.places.len(), 1);
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let long = "x".repeat(250);
    let wide = format!("{long}.{long}.{long}.{long}");
    for (text, words) in [
        ("||S = S.".into(), ":1:3: this unfolds more than 1000 deep"),
        ("P = (a -> P; END).".into(), "unfolds more than 1000 deep"),
        ("P = (a[-2147483647..2147483647] -> P).".into(), ":1:8: expanding this costs more"),
        (format!("P = ({wide}.{wide}[0..999][0..999][0..999] -> P)."), "expanding this costs"),
        (format!("P = ({long}{long} -> P)."), "a word has at most 256 bytes"),
        (format!("P = STOP.{}", " ".repeat(16 << 20)), "the limit for FSP is 16 MiB"),
        ("P = (a -> b -> P). ||S = (forall[i:1..5000] p[i]:P) << {c}.".into(), "composing this"),
    ] {
        assert_refused("m.lts", &text, words);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_garbled_file_is_read_or_located(
        name in proptest::sample::select(&["kiosk.lts", "kiosk.aut"][..]),
        edits in proptest::collection::vec(any::<[Index; 2]>(), 1..3),
    ) {
        let text = std::fs::read_to_string(repository("certs/formats").join(name)).unwrap();
        let mut words = Vec::from_iter(text.split_inclusive(|c: char| !c.is_alphanumeric()));
        for [place, other] in edits {
            let place = place.index(words.len());
            words[place] = *other.get(&words);
        }
        let input = pomcert_read::Input::from_bytes(name, words.concat().into()).unwrap();
        let read = || pomcert_read::source(&input, false, &mut Vec::new());
        match pomcert_read::stack::with_room(read) {
            Ok(source) => prop_assert!(pomcert_theories::model::Model::from(source).net().is_ok()),
            Err(error) => prop_assert!(error.position.is_some(), "{error}"),
        }
    }
}
