//! Labels, patterns and messages.

use pomcert_kernel::digest::Digest;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::pattern::matches;
use pomcert_kernel::text::{abridge, count, is_hidden, normalise, printable, quote};
use pomcert_kernel::{Cause, Problem, Rejection, Rule, Verdict};

#[test]
fn a_label_in_normal_form_has_single_blanks_and_composed_letters() {
    for (label, normal) in
        [("a b", "a b"), (" a", "a"), (" ", ""), ("a  b\t", "a b"), ("e\u{301}", "é")]
    {
        assert_eq!(normalise(label), normal);
    }
}

#[test]
fn a_name_is_quoted_unless_it_reads_back_as_itself() {
    for bare in ["a", "_a", "a_1", "é", "x\u{301}"] {
        assert_eq!(quote(bare), bare);
    }
    for name in ["", "1a", "a b", "a-b", "tau", "a€", "-"] {
        assert_eq!(quote(name), format!("\"{name}\""));
    }
    assert_eq!(quote("a\"\\"), r#""a\"\\""#);
    assert_eq!(quote("a\u{fe0f}"), r#""a\u{fe0f}""#);
}

#[test]
fn what_a_terminal_would_obey_or_hide_is_escaped() {
    let hidden = "\u{1b}\u{ad}\u{202e}\u{2060}\u{fff0}\u{e0001}";
    assert!(hidden.chars().all(is_hidden) && !"a é€".chars().any(is_hidden));
    assert_eq!(printable("a\u{1b}b"), r"a\u{1b}b");
    assert_eq!(printable("a b"), "a b");
}

#[test]
fn counts_agree_and_long_texts_are_cut() {
    assert_eq!([count(1, "place"), count(2, "place")], ["1 place", "2 places"]);
    assert_eq!([abridge("äbc", 2), abridge("äb", 2)], ["äb…", "äb"]);
}

#[test]
fn patterns_match_as_in_a_shell() {
    for (pattern, yes, no) in [
        ("a*c", "abcbc", "abcb"),
        ("*ab", "aab", "aba"),
        ("*b", "ab", "a"),
        ("a?", "ab", "a"),
        ("[a-c]x", "bx", "dx"),
        ("[!a-c]x", "dx", "bx"),
        ("[]a]", "]", "b"),
        ("[abc]d", "cd", "c]d"),
        ("[a-cb]", "b", "-"),
        ("[a", "[a", "a"),
    ] {
        let work = Meter::new(1 << 20, "matching");
        assert!(matches(pattern, yes, &work) && !matches(pattern, no, &work), "{pattern}");
    }
}

#[test]
fn a_rejection_keeps_its_rule_and_a_problem_its_cause() {
    let broken = Rejection::new("start", "no\u{1b}").within("left");
    assert_eq!(broken.to_string(), r"left: no\u{1b} [start]");
    let limit = Rejection::new(Rule::LIMIT, "too large");
    assert!(limit.breaks(Rule::LIMIT) && !broken.breaks(Rule::LIMIT));
    let [unfit, limit] = [broken, limit].map(Problem::from);
    assert!(limit.is_limit() && !unfit.is_limit());
    assert_eq!([limit.cause, unfit.cause], [Cause::Limit, Cause::Unfit]);
    let placed = limit.in_clause(2).within("t");
    assert_eq!((placed.clause, placed.to_string()), (Some(2), "t: too large".into()));
    assert_eq!(String::from(placed), "t: too large");
}

#[test]
fn verdicts_and_digests_are_written_as_others_expect() {
    assert_eq!(format!("{} {}", Verdict::Holds, Verdict::Holds.opposite()), "holds fails");
    assert!(Digest::of(b"abc").to_string().starts_with("ba7816bf8f01cfea"));
}

#[test]
fn a_meter_allows_its_limit_and_no_more() {
    let meter = Meter::new(3, "counting");
    assert!(meter.spend(3).is_ok() && meter.spend(1).is_err());
    assert_eq!(meter.spent(), 4);
}
