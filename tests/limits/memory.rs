//! Work that would outgrow the memory or the time ends in time, in every command.

use crate::capped;
use crate::support::Scratch;

const ENDLESS: &str = "initial 2000000000*p\nfinal 2000000000*q\nt a : p -> q\n";

#[test]
fn a_search_ends_before_the_cap_does_and_other_claims_go_on() {
    let scratch = Scratch::new();
    scratch.write("many.pnet", ENDLESS);
    scratch.write(
        "c.claims",
        "claim long fails: refines many.pnet '(a; a; a)*'\nclaim short holds: refines a 'a*'\n",
    );
    let output = capped(&scratch, &["run", "c.claims", "--json"]);
    let report: serde_json::Value = serde_json::from_str(&output.stdout).expect(&output.stderr);
    let statuses = [0, 1].map(|claim| &report["claims"][claim]["status"]);
    assert_eq!(statuses, ["unknown", "ok"], "{output:?}");
}

#[test]
fn a_limit_holds_while_a_model_is_read() {
    let scratch = Scratch::new();
    for command in [&["info"][..], &["convert"], &["draw"], &["prove", "sound"]] {
        let output = capped(&scratch, &[command, &["a{999999}", "--max-memory", "64M"]].concat());
        assert!(
            output.code == 3 && (output.stdout + &output.stderr).contains("64 MiB"),
            "{command:?}"
        );
    }
    scratch.write(
        "c.claims",
        "claim long holds: refines 'a{999999}' 'a*'\nclaim short holds: refines a 'a*'\n",
    );
    let output = capped(&scratch, &["run", "c.claims", "--max-memory", "64M"]);
    assert!(output.code == 3 && output.stdout.contains("holds (decided)"), "{output:?}");
}

#[test]
fn a_timeout_holds_while_a_log_is_read() {
    let scratch = Scratch::new();
    scratch.write("log.csv", "case,activity\n".to_owned() + &"1,a\n".repeat(1 << 20));
    scratch.write("c.claims", "claim fits holds: conforms log.csv 'a*'\n");
    let output = capped(&scratch, &["run", "c.claims", "--check", "--timeout", "0"]);
    assert!(output.code == 3 && output.stdout.contains("time limit"), "{output:?}");
}

#[test]
fn many_misfits_cost_only_what_is_printed() {
    let scratch = Scratch::new();
    let rows = (0..50_000)
        .map(|case| format!("{case},x,1\n{case},a{},2\n{case},a{},3\n", case / 1000, case % 1000));
    scratch.write("log.csv", "case,activity,time\n".to_owned() + &rows.collect::<String>());
    scratch.write("m.cka", Vec::from_iter((0..1000).map(|n| format!("a{n}"))).join(" + "));
    let output = capped(&scratch, &["conforms", "log.csv", "m.cka"]);
    assert!(
        output.code == 1 && output.stdout.contains("50000 cases of log.csv start with `x`"),
        "{output:?}"
    );
}
