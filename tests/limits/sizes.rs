//! Input past a stated limit is refused, and long input within the limits is ordinary.

use std::fs::File;

use pomcert_kernel::envelope::seal;

use super::*;

/// What `pomcert` says of a model with this content.
fn read(name: &str, content: impl AsRef<[u8]>) -> Output {
    let scratch = Scratch::new();
    scratch.write(name, content);
    capped(&scratch, &["refines", name, "a", "--prefixes"])
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + core + &close.repeat(depth)
}

#[test]
fn deep_parentheses_are_refused() {
    assert_refused(&read("m.cka", nested("(", "a", ")", 100_000)), "limit");
    assert_eq!(read("m.cka", nested("(", "a", ")", 10_000)).code, 0);
}

#[test]
fn huge_repetitions_are_refused() {
    for expression in ["a{1000000000}", "a{1000}{1000}{1000}", "(a || b){4294967295}{4294967295}"] {
        assert_refused(&read("m.cka", expression), "may have 1000000 terms");
    }
    assert_refused(&read("m.cka", "a{99999999999999999999}"), "too large");
}

#[test]
fn definitions_that_double_at_each_line_are_refused() {
    let doubling =
        |line: fn(usize, usize) -> String| (1..64).map(|i| line(i, i - 1)).collect::<String>();
    let sorts = doubling(|new, old| format!("sort S{new} = (S{old}, S{old})\n"));
    assert_refused(&read("m.hlnet", format!("sort S0 = 0..1\n{sorts}place P : S63")), "limit");
    let constants = doubling(|new, old| format!("const c{new} = (c{old}, c{old})\n"));
    assert_refused(&read("m.hlnet", format!("const c0 = 1\n{constants}")), "limit");
    let first = "sort B = 0..1\nvar x : B\nplace S : B\ntransition f { in S : x; out S : x }
                 process P0 { place a, b : S; event e : f(a -> b); row a = 0 }\n";
    let processes = doubling(|new, old| format!("process P{new} = P{old} then P{old}\n"));
    let output = read("m.hlnet", first.to_owned() + &processes);
    assert!(matches!(output.code, 2 | 3), "{output:?}");
    assert!((output.stdout + &output.stderr).contains("limit"));
}

#[test]
fn xml_entities_are_not_expanded_without_bound() {
    let entity = |i: usize| format!("<!ENTITY e{i} \"{}\">", format!("&e{};", i - 1).repeat(10));
    let entities: String = (1..10).map(entity).collect();
    for (name, root) in [("m.pnml", "pnml"), ("m.ptml", "ptml"), ("m.bpmn", "definitions")] {
        let bomb =
            format!("<!DOCTYPE {root} [<!ENTITY e0 \"ha\">{entities}]><{root}>&e9;</{root}>");
        assert_refused(&read(name, bomb), "entit");
    }
}

#[test]
fn deep_xml_is_refused() {
    for (name, root) in [("m.pnml", "pnml"), ("m.ptml", "ptml"), ("m.bpmn", "definitions")] {
        let document = format!("<{root}>{}</{root}>", nested("<page>", "", "</page>", 1_000_000));
        assert_refused(&read(name, document), "limit");
    }
}

#[test]
fn a_length_that_lies_is_rejected() {
    let scratch = Scratch::new();
    let certificate = scratch.certificate(&["refines", "a ; b", "a || b"]);
    let body = pomcert_kernel::digest::to_cbor(&certificate);
    // At each byte in turn: a string, an array or a map that claims 2^62 items.
    for at in 0..body.len() {
        for head in [0x5b, 0x7b, 0x9b, 0xbb] {
            let lie = [&body[..at], &[head, 0x40, 0, 0, 0, 0, 0, 0, 0], &body[at + 1..]].concat();
            assert!(pomcert_check::check(&seal(&lie)).is_err(), "{head:x} at {at}");
        }
    }
    scratch.write("lie.cert", seal(b"\xa1\x7b\x00\x00\x00\x10\x00\x00\x00\x00verdict"));
    assert_refused(&capped(&scratch, &["show", "lie.cert"]), "[schema]");
}

#[test]
fn deep_cbor_is_rejected() {
    let scratch = Scratch::new();
    scratch.write("deep.cert", seal(&[&b"\xa1\x61x"[..], &[0x81; 1_000_000]].concat()));
    assert_refused(&capped(&scratch, &["show", "deep.cert"]), "nest");
}

#[test]
fn the_libraries_do_not_need_a_large_stack() {
    let work = || {
        let deep = seal(&[&b"\xa1\x61x"[..], &[0x81; 2_000]].concat());
        assert_eq!(pomcert_check::check(&deep).unwrap_err().rule(), "schema");
        let tree = nested("X('a', ", "'b'", ")", 1_999);
        pomcert::Model::parse(&tree).unwrap();
        pomcert::Model::from_bytes("m.tree", tree).unwrap();
        pomcert::Model::parse(&nested("(a || ", "b", ")*", 9_999)).unwrap();
        let net = nested("<page>", "<place id='p'/>", "</page>", 490);
        pomcert::Model::from_bytes("m.pnml", format!("<pnml><net>{net}</net></pnml>")).unwrap();
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_huge_file_is_not_read() {
    let scratch = Scratch::new();
    for (head, cause) in [(seal(b""), "limit of 1 GiB"), (Vec::new(), "not a pomcert certificate")]
    {
        let path = scratch.write("huge.cert", head);
        // Sparse: it takes no room on the disk.
        File::options().write(true).open(path).unwrap().set_len(8 << 30).unwrap();
        assert_refused(&capped(&scratch, &["show", "huge.cert"]), cause);
    }
    assert_refused(&capped(&scratch, &["refines", "huge.cert", "a"]), "limit of 256 MiB");
}

#[test]
fn includes_that_double_at_each_file_are_read_once() {
    let scratch = Scratch::new();
    scratch.write("0.claims", "claim once holds: refines a a");
    for i in 1..=70 {
        scratch.write(&format!("{i}.claims"), format!("include {}.claims\n", i - 1).repeat(2));
    }
    assert!(capped(&scratch, &["run", "60.claims"]).stdout.ends_with("1 claim: 1 ok\n"));
    assert_refused(&capped(&scratch, &["run", "70.claims"]), "limit of 64");
}

#[test]
fn a_chain_of_100_000_actions_is_ordinary() {
    let scratch = Scratch::new();
    let chain = (0..100_000).map(|i| format!("a{i}")).collect::<Vec<_>>().join(";");
    scratch.write("chain.cka", &chain);
    scratch.write("longer.cka", chain + ";z");
    let claims = "claim same holds: refines chain.cka chain.cka
                  claim longer fails: refines longer.cka chain.cka";
    scratch.write("t.claims", claims);
    let commands: [&[&str]; 4] = [
        &["run", "t.claims", "-j", "1"],
        &["run", "t.claims", "-j", "1", "--check"],
        &["show", "same.cert"],
        &["report", "longer.cert"],
    ];
    for arguments in commands {
        let output = capped(&scratch, arguments);
        assert_eq!(output.code, 0, "{arguments:?}: {}", output.stderr);
    }
}
