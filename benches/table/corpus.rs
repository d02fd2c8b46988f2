//! Real models and word automata from `../shared`. These sections skip without it.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::process::Command;

use pomcert_kernel::model::{Bag, Net, bag};
use pomcert_kernel::text::quote;
use pomcert_read::write::Written;
use pomcert_read::{Input, pnet};

use crate::measure::{Bench, Measurement, header, summarise};
use crate::structured::split;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const FOLDERS: [&str; 6] = ["pnml", "pnml-col", "pairs", "ptml", "bpmn", "apt"];

pub fn shared(path: &str) -> PathBuf {
    Path::new(ROOT).join("../shared").join(path)
}

pub fn rows(table: &str) -> Vec<Vec<String>> {
    let Ok(text) = std::fs::read_to_string(shared(table)) else {
        println!("skipped: ../shared/{table} is absent");
        return Vec::new();
    };
    text.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

pub fn located(folder: &str, name: &str) -> String {
    shared(folder).join(name).display().to_string()
}

/// The seconds that a script of `benches/` prints, one a line, when `$PYTHON` or `python3` runs it.
pub fn peer(script: &str, arguments: impl IntoIterator<Item = String>) -> Vec<f64> {
    let mut python = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()));
    python.arg(Path::new(ROOT).join("benches").join(script)).args(arguments);
    let output = python.output().map(|output| output.stdout).unwrap_or_default();
    String::from_utf8_lossy(&output).lines().flat_map(str::parse).collect()
}

pub fn real_models(bench: &Bench) {
    let claims = rows("cases/real.tsv");
    if claims.is_empty() {
        return;
    }
    header(&Measurement::summary_columns());
    for semantics in ["refinement", "pomsets", "traces"] {
        let runs = claims.iter().map(|row| {
            let files = [located("models", &row[0]), located("models", &row[1])];
            let run = bench.run(&["refines", &files[0], &files[1], "--semantics", semantics]);
            (row[0].clone(), if row[2] == semantics { run.expect(row[3] == "true") } else { run })
        });
        summarise(semantics, runs.collect());
    }
    let (mut same, mut shuffled) = (Vec::new(), Vec::new());
    for (name, file, net) in nets(&FOLDERS) {
        let copy = bench.file("copy.pnet", &shuffle(&net).text());
        for (other, runs) in [(&file, &mut same), (&copy, &mut shuffled)] {
            let mode = net.finals.is_empty().then_some("--prefixes");
            let run = bench
                .run(&["equivalent", &file, other].into_iter().chain(mode).collect::<Vec<_>>());
            runs.extend((run.verdict != "refused").then(|| (name.clone(), run.expect(true))));
        }
    }
    summarise("each model and itself", same);
    summarise("and a shuffled copy", shuffled);
}

/// Models against their flowers, their split copies, and other miners' nets of the same log.
pub fn edits(bench: &Bench) {
    let all = nets(&[&FOLDERS[..], &["bpmn-more", "contest", "mining"]].concat());
    if all.is_empty() {
        return println!("skipped: ../shared/models is absent");
    }
    header(&Measurement::summary_columns());
    let (mut flowers, mut copies, mut mined) = (Vec::new(), Vec::new(), Vec::new());
    for (name, file, net) in &all {
        let labels: BTreeSet<_> = net.transitions.iter().flat_map(|t| &t.label).collect();
        let petals: Vec<_> = labels.into_iter().map(|label| quote(label)).collect();
        let petals = if petals.is_empty() { "1".into() } else { petals.join(" + ") };
        let flower = bench.file("flower.cka", &format!("({petals})*"));
        let mut arguments = vec!["refines", file, &flower, "--semantics=traces"];
        arguments.extend(net.finals.is_empty().then_some("--prefixes"));
        flowers.push((name.clone(), bench.run(&arguments).expect(true)));

        let is_in = |folder| Path::new(file).starts_with(shared("models").join(folder));
        if is_in("contest") {
            let copy = bench.file("split.pnet", &split(&net.text()));
            for [left, right] in [[file, &copy], [&copy, file]] {
                let run = bench.run(&["refines", left, right, "--prefixes"]);
                copies.push((name.clone(), run.expect(true)));
            }
        }
        let log = file.rsplit_once('-').filter(|(_, miner)| *miner != "im.pnml" && is_in("mining"));
        if let Some(inductive) = log.map(|(log, _)| format!("{log}-im.pnml")) {
            for (pair, word) in [([file, &inductive], "left"), ([&inductive, file], "right")] {
                let run = bench.run(&["refines", pair[0], pair[1], "--semantics=traces"]);
                mined.push((format!("{name} on the {word}"), run));
            }
        }
    }
    summarise("each model in its flower", flowers);
    summarise("contest nets and split copies", copies);
    summarise("mined nets and the inductive miner's", mined);
}

/// Each model that can be read, as a net.
fn nets(folders: &[&str]) -> Vec<(String, String, Net)> {
    let files = folders
        .iter()
        .flat_map(|folder| shared("models").join(folder).read_dir())
        .flatten()
        .flatten();
    let net = |file: std::fs::DirEntry| {
        let path = file.path().display().to_string();
        let mut convert = Command::new(env!("CARGO_BIN_EXE_pomcert"));
        let text = convert.args(["convert", &path, "--to", "pnet"]).output().ok()?.stdout;
        let net = pnet::read(&Input::from_bytes("model.pnet", text).ok()?).ok()?;
        Some((file.file_name().display().to_string(), path, net))
    };
    files.filter_map(net).collect()
}

/// The same net with fresh names and its nodes in another order.
fn shuffle(net: &Net) -> Net {
    let order = |length: usize| {
        let mut order: Vec<usize> = (0..length).collect();
        order.sort_by_key(|position| rustc_hash::FxBuildHasher.hash_one(position));
        order
    };
    let numbers = order(net.places.len());
    let moved = |old: &Bag| {
        bag(old.iter().map(|&(place, n)| (numbers[place as usize] as u32, n))).unwrap_or_default()
    };
    let transitions = order(net.transitions.len()).into_iter().enumerate().map(|(new, old)| {
        let t = &net.transitions[old];
        (format!("y{new}"), t.label.clone(), moved(&t.inputs), moved(&t.outputs)).into()
    });
    Net {
        finals: net.finals.iter().map(moved).collect(),
        places: (0..net.places.len()).map(|place| format!("x{place}")).collect(),
        initial: moved(&net.initial),
        transitions: transitions.collect(),
    }
}

/// Against Mata's antichain inclusion, if `$PYTHON` (default `python3`) has `libmata`.
pub fn automata(bench: &Bench) {
    let mut pairs = rows("cases/automata/verdicts.tsv");
    if pairs.is_empty() {
        return;
    }
    pairs.push(["bakery5-left.pnet", "bakery5-right.pnet", "true"].map(String::from).into());
    pairs.push(["bakery5-right.pnet", "bakery5-left.pnet", "false"].map(String::from).into());
    let files =
        |row: &[String]| [located("cases/automata", &row[0]), located("cases/automata", &row[1])];
    let theirs = peer("mata.py", pairs.iter().flat_map(|row| files(row)));
    if theirs.len() != pairs.len() {
        println!("libmata is not installed, so the last two columns are not numbers\n");
    }
    let columns = "proof ms | search ms | Mata ms | Mata ÷ search";
    header(&format!("automata | {} | {columns}", Measurement::COLUMNS));
    let mut total = 0.0;
    for (position, row) in pairs.iter().enumerate() {
        let [left, right] = files(row);
        let run = bench.run(&["refines", &left, &right]).expect(row[2] == "true");
        let (ours, proof) = ((run.search - run.proof) * 1e3, run.proof * 1e3);
        let theirs = theirs.get(position).unwrap_or(&f64::NAN) * 1e3;
        total += ours;
        let name = format!("{} in {}", row[0], row[1]).replace(".pnet", "");
        println!(
            "| {name} | {run} | {proof:.1} | {ours:.1} | {theirs:.1} | {:.1} |",
            theirs / ours
        );
    }
    let theirs = theirs.into_iter().reduce(|a, b| a + b).unwrap_or(f64::NAN) * 1e3;
    println!("| total | | | | | | | {total:.0} | {theirs:.0} | {:.1} |", theirs / total);
}
