//! Transformations that must be proved without hints, and faults that must be found.

use crate::{assert_verdict, compare, program};

/// One test for each pair of bodies, with the verdicts of both directions.
macro_rules! pairs {
    ($($name:ident: $left:expr, $right:expr => $forward:ident, $backward:ident;)*) => {$(
        #[test]
        fn $name() {
            let (left, right) = (program(&$left), program(&$right));
            assert_verdict("contained", &left, &right, stringify!($forward));
            assert_verdict("contained", &right, &left, stringify!($backward));
        }
    )*};
}

const SUM: &str = "{ o = 0; for (i = 0; i < n; i++) o += f(i); }";
const POWER: &str = "{ p = 1; for (j = 0; j < n; j++) p *= a; }";

pairs! {
    distribution: "o = a * (b + n);", "par { u = a * b; v = a * n; } o = u + v;" => holds, holds;
    hoisting_from_branches: "if (n > 0) o = a * b + 1; else o = a * b - 1;",
        "t = a * b; if (n > 0) o = t + 1; else o = t - 1;" => holds, holds;
    hoisting_from_a_loop: "o = 0; for (i = 0; i < n; i++) o += a * b;",
        "o = 0; t = a * b; for (i = 0; i < n; i++) o += t;" => holds, holds;
    strength_reduction: "o = 0; for (i = 0; i < n; i++) o += a * i;",
        "o = 0; t = 0; for (i = 0; i < n; i++) { o += t; t += a; }" => holds, holds;
    unrolling: SUM,
        "o = 0; for (i = 0; i + 1 < n; i += 2) { o += f(i); o += f(i + 1); } if (i < n) o += f(i);"
        => holds, holds;
    rotation: SUM, "o = 0; i = 0; if (i < n) do { o += f(i); i++; } while (i < n);" => holds, holds;
    parallel_loops: format!("output p; {SUM} {POWER}"),
        format!("output p; par {{ {SUM} {POWER} }}") => holds, holds;
    fusion: "output p; o = 0; p = 1; for (i = 0; i < n; i++) { o += f(i); p *= a; }",
        format!("output p; par {{ {SUM} {POWER} }}") => holds, holds;
    division: "o = a / 0 + 0 / b + (4 * n + 2) / 2;", "o = 2 * n + 1;" => holds, holds;
    disjunction: "o = a > 0 || b > 0 ? 1 : 2;",
        "if (a > 0) o = 1; else if (b > 0) o = 1; else o = 2;" => holds, holds;
    a_choice_of_conditions: "o = (a > 0 ? b > 0 : n > 0) ? 1 : 2;",
        "if (a > 0) o = b > 0 ? 1 : 2; else o = n > 0 ? 1 : 2;" => holds, holds;
    equal_conditions: "o = (a > 0) == (b > 0) ? 1 : 2;",
        "if (a > 0) o = b > 0 ? 1 : 2; else o = b > 0 ? 2 : 1;" => holds, holds;
    unequal_conditions: "o = !(a > 0) != (b > 0) ? 1 : 2;",
        "o = (a > 0 ? true : false) == (b > 0) ? 1 : 2;" => holds, holds;
    equal_junctions: "o = (a > 0 && b > 0) == true ? 1 : 2;",
        "o = (a <= 0 || b <= 0) == false ? 1 : 2;" => holds, holds;
    a_race: "o = 2 * (a + 1);", "par { a = a + 1; a = 2 * a; } o = a;" => holds, fails;
    hoisting_from_a_loop_that_may_not_run: "o = 0; for (i = 0; i < n; i++) o = a;",
        "o = a; for (i = 0; i < n; i++) {}" => fails, fails;
    a_stale_copy: "i = n; while (i > 0) i--; o = i;",
        "j = n; k = n; while (j > 0) j--; o = k;" => fails, fails;
    a_function_need_not_be_linear: "o = f(a) + f(b);", "o = f(a + b);" => fails, fails;
    an_endless_loop: "o = a;", "while (a == 7) {} o = a;" => fails, holds;
    quotient_and_remainder: "o = a;", "o = 2 * (a / 2) + a % 2;" => holds, holds;

    unrolling_with_a_remainder_loop: SUM,
        "o = 0; for (i = 0; i + 3 < n; i += 4) o += f(i) + f(i + 1) + f(i + 2) + f(i + 3);
         for (; i < n; i++) o += f(i);" => holds, holds;
    unrolling_a_counted_loop: "o = a; for (i = 0; i < 100000; i++) o = f(o);",
        "o = a; for (i = 0; i < 50000; i++) o = f(f(o));" => holds, holds;
    unrolling_completely: "o = 0; for (i = 0; i < 40; i++) o += a * i;", "o = 780 * a;" => holds, holds;
    reversing_a_counted_loop: "o = 0; for (i = 0; i < 8; i++) o += f(i);",
        "o = 0; for (i = 7; i >= 0; i--) o += f(i);" => holds, holds;
    counting_down: SUM, "o = 0; for (k = n; k > 0; k--) o += f(n - k);" => holds, holds;
    pipelining: SUM, "o = 0; t = f(0); for (i = 0; i < n; i++) { o += t; t = f(i + 1); }" => holds, holds;
    sinking: "o = 0; for (i = 0; i < n; i++) o = f(a);",
        "o = 0; for (i = 0; i < n; i++) {} if (n > 0) o = f(a);" => holds, holds;
    unswitching: "o = 0; for (i = 0; i < n; i++) if (a != 0) o += f(i); else o -= b;",
        "o = 0; if (a != 0) for (i = 0; i < n; i++) o += f(i); else for (i = 0; i < n; i++) o -= b;"
        => holds, holds;
    hoisting_from_nested_loops:
        "o = 0; for (i = 0; i < n; i++) for (j = 0; j < b; j++) o += f(a * i + j) * f(a);",
        "o = 0; c = f(a); r = 0;
         for (i = 0; i < n; i++) { for (j = 0; j < b; j++) o += c * f(r + j); r += a; }" => holds, holds;
    swapping_loops_with_different_bounds:
        "x = 0; for (i = 0; i < n; i++) x += f(i); y = 1; for (i = 0; i < b; i++) y *= a; o = x - y;",
        "y = 1; for (i = 0; i < b; i++) y *= a; x = 0; for (i = 0; i < n; i++) x += f(i); o = x - y;"
        => holds, holds;
    the_last_value_of_a_counter: "o = 0; if (n > 0) for (i = 0; i < n; i++) o = i + 1;",
        "o = 0; if (n > 0) { i = 0; while (i != n) i++; o = n; }" => holds, holds;
    propagating_an_equality: "o = a == b ? f(a) * b : 0;", "o = a == b ? f(b) * a : 0;" => holds, holds;
    the_range_of_a_remainder: "o = a > 0 && a % 2 == 1 ? 1 : 0;",
        "o = a > 0 && a % 2 != 0 ? 1 : 0;" => holds, holds;
    waiting_for_a_flag: "o = f(a);",
        "x = 0; ready = 0; par { { x = f(a); ready = 1; } { while (ready == 0) {} o = x; } }" => holds, holds;
    threads_keep_their_order: "o = 1;",
        "x = 0; y = 0; par { { x = 1; u = y; } { y = 1; v = x; } } o = u + v > 0 ? 1 : 0;" => holds, holds;
    a_race_in_every_round: "o = a; for (i = 0; i < n; i++) par { o += b; o = f(o); }",
        "o = a; for (i = 0; i < n; i++) par { o = f(o); o += b; }" => holds, holds;
    a_fault_on_one_input: "o = 0;", "o = 3 * a + b == 70001 && b == a + 4001 ? 1 : 0;" => fails, fails;
    a_fault_after_many_rounds: "o = 0; for (i = 0; i < 3000; i++) o += 2;",
        "o = 0; for (i = 0; i <= 3000; i++) o += 2;" => fails, fails;
}

// In these two pairs every path matches one of the other net, up to corresponding places. The
// transitions that never fire make their places cut-points.

#[test]
fn places_that_correspond_in_different_rounds_do_not_prove_containment() {
    let left = "net; input n; output o;
        enter: n -> i = n; down: i if i > 0 -> i = i - 1; leave: i if i <= 0 -> o = i;";
    let right = "net; input n; output o;
        enter: n -> j = n, k = n; down: j if j > 0 -> j = j - 1; idle: k if false -> k;
        leave: j, k if j <= 0 -> o = k;";
    assert_verdict("contained", left, right, "fails");
}

#[test]
fn places_that_correspond_in_different_branches_do_not_prove_containment() {
    let net = |otherwise| {
        format!(
            "net; input c; output o;
             yes: c if c > 0 -> a = 1, b = 2; no: c if c <= 0 -> {otherwise};
             idle_a: a if false -> a; idle_b: b if false -> b; out: a, b -> o = a - b;"
        )
    };
    assert_verdict("contained", &net("a = 2, b = 1"), &net("a = 1, b = 2"), "fails");
}

#[test]
fn a_sequential_net_equals_parallel_loops() {
    let net = "net; input a, b, n; output o, p; function f(x); initial begin = 0;
        init: begin -> c1 = 0, i = 0, s = 0, j = 0, q = 1;
        test1: c1, i, n if i < n -> c2 = 0, i, n;
        add: c2, s, i -> c3 = 0, s = s + f(i), i;
        next: c3, i -> c1 = 0, i = i + 1;
        leave1: c1, i, n if i >= n -> c4 = 0, i, n;
        round: c4, j, n, q, a if j < n -> c5 = 0, j = j + 1, n, q = q * a, a;
        again: c5 -> c4 = 0;
        leave2: c4, j, n, q, s if j >= n -> o = s, p = q;";
    assert_verdict(
        "equivalent",
        net,
        &program(&format!("output p; par {{ {SUM} {POWER} }}")),
        "holds",
    );
}

#[test]
fn a_free_choice_contains_each_of_its_outcomes() {
    let choice = "net; input a; output o; keep: a -> o = a; negate: a -> o = -a;";
    let absolute = "input a; output o; o = a < 0 ? -a : a;";
    assert_verdict("contained", absolute, choice, "holds");
    assert_verdict("contained", choice, absolute, "fails");
}

#[test]
fn a_missing_token_is_a_result() {
    let stuck = "net; input a; output o; pass: a if a != 3 -> o = a;";
    let output = compare("contained", stuck, "input a; output o; o = a;", &[]);
    assert!(output.stdout.contains("left can end with no token on o"), "{output:?}");
}

#[test]
fn overflow_gives_no_verdict() {
    let big = "x = 4611686018427387904; o = x * 4";
    let output = compare("equivalent", &program(&format!("{big};")), &program("o = 0;"), &[]);
    assert_eq!((output.verdict(), output.code), ("unknown", 3));
    assert!(output.stdout.contains("overflow"), "{output:?}");
}

#[test]
fn many_loops_and_branches_stay_tractable() {
    let stage = |k: usize| format!("if (f({k}) > 0) o++; for (i = 0; i < f(-{k}); i++) o = f(o);");
    let chain = program(&format!("o = a; {}", (1..12).map(stage).collect::<String>()));
    assert_verdict("equivalent", &chain, &chain.replace("o++", "o = 1 + o"), "holds");
}
