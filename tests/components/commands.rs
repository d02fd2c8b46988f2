//! Both formats in the commands, the library and the checker.

use pomcert::{Model, Query, Verdict};

use crate::support::{Scratch, pomcert_check};

const PAIR: &str = "P(N=1) = (a[N] -> P). ||ONE = P. ||TWO(K=2) = (P || P(K)).";

#[test]
fn a_claim_is_about_all_runs() {
    let scratch = Scratch::new();
    scratch.write("m.lts", "P = (a -> b -> P).");
    scratch.write("m.aut", "des (0,2,2)\n(0,a,1)\n(1,b,0)");
    scratch.write("log.csv", "case,activity\n1,a\n");
    for file in ["m.lts", "m.aut"] {
        assert_eq!(scratch.pomcert(&["refines", file, "a*"]).verdict(), "fails");
        assert_eq!(scratch.pomcert(&["refines", "a; b; a", file]).verdict(), "holds");
        assert_eq!(scratch.pomcert(&["conforms", "log.csv", file]).verdict(), "holds");
        let plain = scratch.certificate(&["equivalent", file, "(a; b)*"]);
        assert_eq!(plain, scratch.certificate(&["equivalent", file, "(a; b)*", "--prefixes"]));
        let [left, right] =
            [Model::open(scratch.path(file)), Model::parse("a*")].map(Result::unwrap);
        for query in [Query::refines(&left, &right), Query::refines(&left, &right).prefixes(false)]
        {
            assert_eq!(query.decide().unwrap().verdict(), Some(Verdict::Fails));
        }
    }
}

#[test]
fn components_stay_concurrent_even_if_one_can_fail() {
    let scratch = Scratch::new();
    scratch
        .write("m.lts", "A = (a -> STOP). B = (b -> c -> ERROR). C = STOP + {c}. ||S = (A||B||C).");
    let output = scratch.pomcert(&["equivalent", "m.lts", "a || b", "--semantics", "pomsets"]);
    assert_eq!(output.verdict(), "holds", "{output:?}");
}

#[test]
fn a_certificate_is_bound_to_its_process_and_to_the_meaning_of_i() {
    let scratch = Scratch::new();
    let model = scratch.write("m.lts", PAIR);
    let machine = scratch.write("m.aut", "des (0,2,1)\n(0,a.1,0)\n(0,i,0)");
    let flags = ["--process", "TWO(7)", "--keep-i", "--rename", "i=a.7", "--semantics", "traces"];
    let claim = [&["equivalent", &model, &machine][..], &flags].concat();
    assert_eq!(scratch.pomcert(&[&claim[..], &["-o", "c.cert"]].concat()).verdict(), "holds");
    let check = |flags: &[&str]| pomcert_check(&[&[&*scratch.path("c.cert")], flags].concat()).code;
    let words = claim.join(" ").replace("TWO(7)", "'TWO(7)'");
    assert_eq!(check(&["--claim", &words]), 0);
    assert_eq!(check(&["--claim", &words.replace("TWO(7)", "TWO(8)")]), 1);
    assert_eq!(check(&["--claim", &words.replace("--keep-i", "")]), 1);
    assert_eq!(check(&["--left", &model, "--right", &machine]), 0);
    scratch.write("m.lts", PAIR.replace("P(K)", "P(K+1)"));
    assert_eq!(check(&["--left", &model]), 1);
}

#[test]
fn each_side_may_have_its_own_process() {
    let scratch = Scratch::new();
    scratch.write("m.lts", PAIR);
    let verdict = |side| scratch.pomcert(&["refines", "m.lts", "m.lts", side, "ONE"]).code;
    assert_eq!(["--left-process", "--right-process"].map(verdict), [0, 1]);
    let model = Model::open(scratch.path("m.lts")).unwrap().process("TWO(5)").unwrap();
    assert!(model.convert(pomcert::NetFormat::Aut).unwrap().contains("a.5"));
}

#[test]
fn convert_says_what_the_file_loses() {
    let scratch = Scratch::new();
    assert!(scratch.pomcert(&["convert", "a; b", "-o", "m.aut"]).stderr.contains("has finished"));
    assert_eq!(scratch.read("m.aut"), b"des (0,2,3)\n(0,\"a\",1)\n(1,\"b\",2)\n");
    assert!(scratch.pomcert(&["convert", "i", "--to", "aut"]).stderr.contains("--keep-i"));
}

#[test]
fn a_failure_is_told_by_its_actions_and_its_culprit() {
    let scratch = Scratch::new();
    let parts = "P = (up -> nap -> up -> STOP) \\{nap}. property ONCE = (up -> STOP).";
    scratch.write("m.lts", format!("{parts} ||S = x:(P || ONCE)."));
    let told = scratch.pomcert(&["prove", "error-free", "m.lts"]).stdout;
    assert!(told.contains(r#"["x.up" nap "x.up"]"#) && told.contains("property x:ONCE"), "{told}");
    scratch.write("m.aut", "des (0,2,3)\n(0,up,1)\n(1,i,2)");
    let told = scratch.pomcert(&["prove", "deadlock-free", "m.aut"]).stdout;
    assert!(told.contains("[up tau]"), "{told}");
}

#[test]
fn properties_of_single_transitions_are_refused_for_fsp() {
    let scratch = Scratch::new();
    scratch.write("m.lts", PAIR);
    for property in ["live", "adequate", "m-adequate", "sound"] {
        let output = scratch.pomcert(&["prove", property, "m.lts"]);
        assert!(output.code == 2 && output.stderr.contains("does not apply to FSP"), "{output:?}");
    }
}

#[test]
fn a_property_is_proved_without_listing_the_states() {
    let text = "KEY(Copies=1) = FREE[Copies], FREE[n:0..Copies] = (when n > 0 get -> FREE[n-1] | put -> FREE[n+1]).
        USER = (idle -> get -> in -> out -> put -> USER).
        property ALONE = (u[i:1..8].in -> u[i].out -> ALONE).
        ||ROOM(Copies=1) = (u[1..8]:USER || u[1..8]::KEY(Copies) || ALONE).";
    let verdict = |process| {
        let model = Model::from_bytes_with("m.lts", text, ["--process", process]).unwrap();
        Query::prove("error-free", &model).unwrap().by_method("facts").decide().unwrap().verdict()
    };
    assert_eq!(verdict("ROOM(1)"), Some(Verdict::Holds));
    assert_ne!(verdict("ROOM(2)"), Some(Verdict::Holds));
}
