//! Soundness and conformance, against pm4py if `$PYTHON` (default `python3`) has it.

use std::fmt::Write;

use crate::corpus::{located, peer, rows};
use crate::measure::{Bench, Measurement, header};

const FOLDER: &str = "models/mining";
const FACTS: &str = "models/mining/facts.tsv";
/// When `workflow.py` stops the peer.
const PEER_SECONDS: f64 = 30.0;

pub fn soundness(bench: &Bench) {
    let pairs = rows(FACTS);
    let nets = pairs.iter().map(|row| located(FOLDER, &row[1]));
    let runs = nets.clone().zip(&pairs).map(|(net, row)| {
        (row[1].clone(), bench.run(&["prove", "sound", &net]).expect(row[6] == "true"))
    });
    compare(
        "Woflan",
        runs.collect(),
        peer("workflow.py", ["woflan".into()].into_iter().chain(nets)),
    );

    let loops: Vec<String> = (0..200).map(|i| format!("(a{i}; b{i})*")).collect();
    let run = bench.run(&["prove", "sound", &bench.file("loops.cka", &loops.join(" || "))]);
    alone("200 parallel loops", run.expect(true));
}

pub fn logs(bench: &Bench) {
    let pairs = rows(FACTS);
    let files = |row: &[String]| [located(FOLDER, &row[0]), located(FOLDER, &row[1])];
    let runs = pairs.iter().map(|row| {
        let [log, net] = files(row);
        (row[1].clone(), bench.run(&["conforms", &log, &net]).expect(row[2] == row[4]))
    });
    let arguments =
        ["alignments".into()].into_iter().chain(pairs.iter().flat_map(|row| files(row)));
    compare("alignments", runs.collect(), peer("workflow.py", arguments));

    let model = "open; (a + b + c + d)*; close";
    for (name, log) in [("million.csv", million_as_csv()), ("million.xes", million_as_xes())] {
        alone(name, bench.run(&["conforms", &bench.file(name, &log), model]).expect(true));
    }
}

/// Our whole process, with reading and checking, against the peer's algorithm alone.
fn compare(name: &str, runs: Vec<(String, Measurement)>, theirs: Vec<f64>) {
    if theirs.len() != runs.len() {
        println!("pm4py is not installed, so the last two columns are not numbers\n");
    }
    header(&format!("net | {} | wall ms | {name} ms | ratio", Measurement::COLUMNS));
    let mut ratios = Vec::new();
    for (position, (net, run)) in runs.iter().enumerate() {
        let (ours, theirs) = (run.wall * 1e3, theirs.get(position).unwrap_or(&f64::NAN) * 1e3);
        let net = net.trim_end_matches(".pnml");
        if theirs >= PEER_SECONDS * 1e3 {
            println!("| {net} | {run} | {ours:.0} | timeout | |");
        } else {
            ratios.push(theirs / ours);
            println!("| {net} | {run} | {ours:.0} | {theirs:.0} | {:.1} |", theirs / ours);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let (timeouts, median) =
        (runs.len() - ratios.len(), ratios.get(ratios.len() / 2).unwrap_or(&f64::NAN));
    println!("| median without the timeouts | | | | | | | {timeouts} timeouts | {median:.1} |");
}

fn alone(name: &str, run: Measurement) {
    println!("| {name} | {run} | {:.0} | | |", run.wall * 1e3);
}

const CASES: u32 = 100_000;

/// Ten events, in 65,536 variants.
fn events(case: u32) -> impl Iterator<Item = &'static str> {
    let middle = (0..8).map(move |step| ["a", "b", "c", "d"][(case >> (2 * step)) as usize % 4]);
    ["open"].into_iter().chain(middle).chain(["close"])
}

fn million_as_csv() -> String {
    let mut text = String::from("case,activity,timestamp\n");
    for case in 0..CASES {
        for (minute, activity) in events(case).enumerate() {
            let _ = writeln!(text, "case {case},{activity},2024-01-31T14:{minute:02}:00Z");
        }
    }
    text
}

fn million_as_xes() -> String {
    let mut text = String::from("<log>\n");
    for case in 0..CASES {
        text += "<trace>\n";
        for (minute, activity) in events(case).enumerate() {
            let name = format!(r#"<string key="concept:name" value="{activity}"/>"#);
            let time =
                format!(r#"<date key="time:timestamp" value="2024-01-31T14:{minute:02}:00Z"/>"#);
            let _ = writeln!(text, "<event>{name}{time}</event>");
        }
        text += "</trace>\n";
    }
    text + "</log>\n"
}
