//! Files as people save them.

use std::io::Write;
use std::process::Stdio;

use pomcert_read::{Format, Input};
use serde_json::json;

use crate::diagram::process;
use crate::pnml::one_step;
use crate::support::Scratch;
use crate::trees::ptml;
use crate::{assert_refused, info, run};

/// Each format's file for the one action `prüfen`.
fn samples() -> [String; 6] {
    let declared = |xml| format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n{xml}\n");
    [
        "# a comment\nprüfen\n".into(),
        "initial i\nfinal o\nt prüfen : i -> o\n".into(),
        "->(\n'prüfen'\n)\n".into(),
        declared(one_step("prüfen", "", "")),
        declared(ptml("xor:r prüfen", "r>prüfen")),
        declared(process("prüfen", "s>prüfen>e", &[])),
    ]
}

#[test]
fn every_encoding_and_line_end_gives_the_same_net() {
    for sample in samples() {
        let clean = run("convert", &sample, &[]).stdout;
        assert!(clean.contains(" prüfen : "), "{clean}");
        let marked = format!("\u{feff}{sample}");
        let variants: [Vec<u8>; 9] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            sample.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            sample.chars().map(|c| c as u8).collect(),
            sample.replace('\n', "\r\n").into(),
            sample.replace('\n', "\r").into(),
            format!("\n  {sample}").into(),
        ];
        for variant in variants {
            assert_eq!(run("convert", variant, &[]).stdout, clean);
        }
        assert_eq!(info(sample.replace('ü', "u\u{308}"))["labels"], json!(["prüfen"]));
    }
}

#[test]
fn any_namespace_prefix_will_do() {
    for sample in &samples()[3..] {
        let (_, xml) = sample.split_once('\n').unwrap();
        let plain = xml.replace(r#" xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL""#, "");
        let prefixed = plain.replace('<', "<x:").replace("<x:/", "</x:").replacen(
            '>',
            r#" xmlns:x="urn:x">"#,
            1,
        );
        assert_eq!(info(prefixed)["labels"], json!(["prüfen"]));
    }
}

#[test]
fn a_guessed_encoding_is_announced_and_a_broken_one_refused() {
    let output = run("info", b"\"caf\xe9 \x80\"", &[]);
    assert!(output.stdout.contains("café €") && output.stderr.contains("as Latin-1"), "{output:?}");
    assert_refused(
        b"<?xml version='1.0' encoding='Shift_JIS'?><pnml>\x93</pnml>",
        "Shift_JIS is not supported",
    );
    assert_refused(b"\xc3\xa9;\n\xe9", "line 2 is not valid UTF-8");
    assert_refused(b"\xff\xfea\0b", "not valid UTF-16");
    assert_refused(b"\x1f\x8b\x08", "cannot unpack the gzipped file");
    assert_refused(" \n", "holds no model");
    assert_refused("<html/>", "its root is `html`");
}

#[test]
fn the_content_outranks_the_extension() {
    for (name, content, format) in [
        ("a.bpmn", "<!-- <ptml> --><pnml/>", Format::Pnml),
        ("a.xml", "<pnml><net type='x/symmetricnet'/></pnml>", Format::SymmetricPnml),
        ("a.pnml", "<pnml><net id='symmetricnet' type='ptnet'/></pnml>", Format::Pnml),
        ("a.pnml", "<b:definitions xmlns:b='urn:b'/>", Format::Bpmn),
        ("a.cka", "initial p\nt a : p ->", Format::Pnet),
        ("a.txt", "// note\n.type LPN", Format::Apt),
        ("a.txt", "program p", Format::Cosy),
        ("a.txt", "program ; initial", Format::Expression),
        ("a.pres", "// doubles\ninput x;", Format::Pres),
        ("a.txt", "/* doubles */\ninput x; output y;", Format::Pres),
        ("a.txt", "system s {\n initial q\n}\nplace p : System", Format::HighLevel),
        ("a.txt", "initial\nplace a : p -> q", Format::Pnet),
        ("a.txt", "initial", Format::Expression),
        ("a.txt", "\"a; output b;\" # place p : S", Format::Expression),
        ("a.ptml", "X('a')", Format::Tree),
        ("A.TREE", "a", Format::Tree),
        ("A.HLNET", "net n", Format::HighLevel),
    ] {
        let input = Input::from_bytes(name, content.into()).unwrap();
        assert_eq!(Format::of(&input), Ok(format), "{content}");
    }
}

#[test]
fn a_dash_is_standard_input_once() {
    let scratch = Scratch::new();
    let piped = |sample: &str, right| {
        let mut command = scratch.command(&["equivalent", "-", right]);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(sample.as_bytes()).unwrap();
        child.wait_with_output().unwrap()
    };
    samples().iter().for_each(|sample| assert!(piped(sample, "prüfen").status.success()));
    assert!(String::from_utf8(piped("a", "-").stderr).unwrap().contains("only once"));
}

fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_gzipped_model_is_its_content() {
    for sample in samples() {
        let (head, tail) = sample.as_bytes().split_at(5);
        assert_eq!(info([gzipped(head), gzipped(tail)].concat()), info(&sample));
    }
    let faulty = Input::from_bytes("net.PNET.gz", gzipped(b"a")).unwrap();
    assert_eq!(Format::of(&faulty).unwrap(), Format::Pnet);
    assert!(Scratch::new().pomcert(&["info", "absent.pnml.gz"]).stderr.contains("cannot open"));
}

#[test]
fn a_gzipped_model_that_is_cut_short_or_too_large_is_refused() {
    let packed = gzipped(b"initial i\nt a : i -> o\n");
    assert_refused(&packed[..packed.len() - 3], "cannot unpack the gzipped file");
    assert_refused(gzipped(&[b' '; 1 << 20]).repeat(300), "more than the limit of 256 MiB");
}
