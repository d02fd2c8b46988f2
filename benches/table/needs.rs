//! What each method is needed for: claims are decided again without a method that their proof used.

use std::collections::BTreeMap;

use crate::hard::arguments;
use crate::measure::{Bench, header};
use crate::structured::{families, relatives};

const SECONDS: f64 = 5.0;

/// For each method, the claim that loses most without it.
pub fn losses(bench: &Bench) {
    let mut worst = BTreeMap::<String, (f64, &str)>::new();
    for family in families(100).into_iter().chain(relatives(100)) {
        let words = arguments(bench, &family);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let with = bench.run_within(SECONDS, &words).expect(family.holds);
        for method in &with.methods {
            let known = worst.entry(method.clone()).or_default();
            if known.0.is_finite() {
                let words = [&words[..], &["--without-method", method]].concat();
                let without = bench.run_within(SECONDS, &words).expect(family.holds);
                let is_lost = without.verdict == "unknown";
                let ratio = if is_lost { f64::INFINITY } else { without.wall / with.wall };
                *known = if ratio > known.0 { (ratio, family.name) } else { *known };
            }
        }
    }
    header("method | claim, n = 100 | time without ÷ time with");
    for (method, (ratio, claim)) in worst {
        let ratio = if ratio.is_finite() { format!("{ratio:.1}") } else { "timeout".into() };
        println!("| `{method}` | {claim} | {ratio} |");
    }
}
