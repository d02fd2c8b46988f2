//! `cargo bench` prints the tables of `docs/performance.md`. Name sections to run only those:
//! `cargo bench -- families hard needs contexts rewrites protocols baseline real edits automata
//! properties contest soundness logs`.

mod baseline;
mod contest;
mod corpus;
#[path = "../../tests/refinement/families.rs"]
mod families;
mod hard;
mod measure;
mod needs;
#[allow(dead_code)] // Only the paper's algorithm is used here.
#[path = "../../tests/refinement/oracles/mod.rs"]
mod oracles;
mod protocols;
#[path = "../../tests/refinement/structure/rewrites.rs"]
mod rewrites;
#[path = "../../tests/refinement/structure/families.rs"]
mod structured;
mod substitution;
mod workflow;

use families::families;
use measure::{Bench, Measurement};

type Section = fn(&Bench);

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let sections: [(&str, Section); 14] = [
        ("families", scaling),
        ("hard", hard::scaling),
        ("needs", needs::losses),
        ("contexts", substitution::contexts),
        ("rewrites", substitution::rewrites),
        ("protocols", protocols::scaling),
        ("baseline", baseline::compare),
        ("real", corpus::real_models),
        ("edits", corpus::edits),
        ("automata", corpus::automata),
        ("properties", properties),
        ("contest", contest::properties),
        ("soundness", workflow::soundness),
        ("logs", workflow::logs),
    ];
    let bench = Bench::new();
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            section(&bench);
        }
    }
}

/// Each family at n = 1000, against itself at n = 100.
fn scaling(bench: &Bench) {
    measure::header(&format!(
        "family, n = 1000 | {} | time ÷ n = 100 | size ÷ n = 100",
        Measurement::COLUMNS
    ));
    for pair in families(100).into_iter().zip(families(1000)) {
        let [small, large] = [&pair.0, &pair.1].map(|family| {
            let files =
                [bench.file("left.cka", &family.left), bench.file("right.cka", &family.right)];
            bench.run(&["refines", &files[0], &files[1]]).expect(family.holds)
        });
        let (time, size) = (large.total() / small.total(), large.bytes / small.bytes);
        println!("| {} | {large} | {time:.0} | {size:.0} |", pair.0.name);
    }
}

/// Independent two-place cycles; each one doubles the markings.
fn properties(bench: &Bench) {
    measure::header(&format!("`persistent` | {} | time ÷ 14 cycles", Measurement::COLUMNS));
    let mut base = None;
    for cycles in [14, 20] {
        let each = |pattern: &str| {
            (0..cycles).map(|i| pattern.replace('#', &i.to_string())).collect::<String>()
        };
        let net =
            format!("initial{}\n{}", each(" p#"), each("a# a# : p# -> q#\nb# b# : q# -> p#\n"));
        let run =
            bench.run(&["prove", "persistent", &bench.file("cycles.pnet", &net)]).expect(true);
        println!(
            "| {cycles} cycles | {run} | {:.0} |",
            run.total() / *base.get_or_insert(run.total())
        );
    }
}
