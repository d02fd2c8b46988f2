//! Equivalence and independence on random tables, against the definitions applied by brute force.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::{btree_map, btree_set, vec};
use proptest::prelude::*;

use crate::process;
use crate::support::seeded;

const WIDTH: usize = 4;

fn permutations() -> Vec<Vec<usize>> {
    let digits = |n: usize| (0..WIDTH).map(|i| n / WIDTH.pow(i as u32) % WIDTH).collect::<Vec<_>>();
    let all = (0..WIDTH.pow(WIDTH as u32)).map(digits);
    all.filter(|order| BTreeSet::from_iter(order).len() == WIDTH).collect()
}

fn permuted(row: &[u8], order: &[usize]) -> Vec<u8> {
    order.iter().map(|&column| row[column]).collect()
}

/// A process that consumes four tokens.
fn consumer(name: &str, rows: &BTreeSet<Vec<u8>>) -> String {
    let row = |r: &Vec<u8>| format!("row a = {}, b = {}, c = {}, d = {}\n", r[0], r[1], r[2], r[3]);
    let rows: String = rows.iter().map(row).collect();
    format!("process {name} {{ place a, b, c, d : p; event e : t(a, b, c, d -> )\n{rows}}}\n")
}

/// From the interface value and a private input to the interface value and a private output.
type Table = BTreeMap<(u8, u8), (u8, u8)>;

fn step(name: &str, table: &Table) -> String {
    let row = |((a, i), (b, o)): (_, _)| format!("row a = {a}, i = {i}, e.y = {b}, e.z = {o}\n");
    let rows: String = table.clone().into_iter().map(row).collect();
    format!(
        "process {name} {{ place a, b : p; place i, o : q; event e : t(a, i -> b, o)\n{rows}}}\n"
    )
}

/// Its start, its end, and what each process reads and writes.
type Run = (u8, u8, [(u8, u8); 2]);

fn runs(one: &Table, other: &Table) -> BTreeSet<Run> {
    let mut runs = BTreeSet::new();
    for (&(start, first_in), &(middle, first_out)) in one {
        for (&(_, second_in), &(end, second_out)) in other.range((middle, 0)..(middle + 1, 0)) {
            runs.insert((start, end, [(first_in, first_out), (second_in, second_out)]));
        }
    }
    runs
}

fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "fails" }
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Each row is permuted, in one of two ways, so that single rows never tell the tables apart.
    #[test]
    fn equivalence_is_a_permutation_of_the_columns(
        rows in btree_set(vec(0..2u8, WIDTH), 0..7),
        orders in [0..24usize, 0..24usize],
        split in 0..7usize,
    ) {
        let all = permutations();
        let shuffle = |(i, row): (usize, &Vec<u8>)| permuted(row, &all[orders[usize::from(i < split)]]);
        let others: BTreeSet<_> = rows.iter().enumerate().map(shuffle).collect();
        let image = |order: &Vec<_>| rows.iter().map(|row| permuted(row, order)).collect();
        let expected = all.iter().any(|order| others.eq(&image(order)));
        let net = "var w, x, y, z : 0..1\nplace p : 0..1\ntransition t { in p : w ++ x ++ y ++ z }\n";
        let text = format!("{net}{}{}", consumer("P", &rows), consumer("Q", &others));
        let output = process(&text, "equivalent P Q");
        prop_assert_eq!(output.verdict(), verdict(expected), "{}", text);
    }

    #[test]
    fn independence_is_having_the_same_runs_in_both_orders(
        [first, second] in [(); 2].map(|()| btree_map((0..2u8, 0..2u8), (0..2u8, 0..2u8), 0..4)),
    ) {
        let swapped = runs(&second, &first).into_iter().map(|(s, e, [a, b])| (s, e, [b, a]));
        let expected = runs(&first, &second) == swapped.collect();
        let net = "var w, x, y, z : 0..1\nplace p : 0..1\nplace q : 0..1\n\
                   transition t { in p : w; in q : x; out p : y; out q : z }\n";
        let text = format!("{net}{}{}", step("P", &first), step("Q", &second));
        let output = process(&text, "independent P Q --interface p");
        prop_assert_eq!(output.verdict(), verdict(expected), "{}", text);
    }
}
