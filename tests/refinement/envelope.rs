//! The rules of `spec/certificate.md`, and the certificates that must verify for ever.

use ciborium::Value;
use pomcert_kernel::digest::to_cbor;
use pomcert_kernel::envelope::seal;

use crate::support::{Scratch, assert_rejected, pomcert_check, rejection, repository};
use crate::{certificate, refines};

fn sample() -> Vec<u8> {
    certificate(refines("a; b", "a || b")).encode()
}

fn body() -> Vec<u8> {
    to_cbor(&certificate(refines("a; b", "a || b")))
}

#[track_caller]
fn assert_rule(bytes: &[u8], rule: &str) {
    assert_eq!(rejection(bytes).rule(), rule);
}

#[test]
fn foreign_files_and_versions() {
    assert_rule(b"", "magic");
    assert_rule(b"%PDF-1.7", "magic");
    let mut newer = sample();
    newer[9] = 2;
    assert_rule(&newer, "version");
}

#[test]
fn every_cut_padding_and_flipped_bit_is_noticed() {
    let whole = sample();
    (10..whole.len()).for_each(|length| assert_rule(&whole[..length], "digest"));
    assert_rule(&[&whole[..], b"\n"].concat(), "digest");
    for position in 10..whole.len() {
        let mut altered = whole.clone();
        altered[position] ^= 1;
        assert_rule(&altered, "digest");
    }
}

#[test]
fn a_body_of_another_shape() {
    assert_rule(&seal(&to_cbor(&[1, 2, 3])), "schema");
    assert_rule(&seal(&body()[..40]), "schema");
    assert_rule(&seal(b"\xa1\x67verdict\x7b\x7f\xff\xff\xff\xff\xff\xff\xff"), "schema");
    assert_rule(&seal(&[&b"\xa1\x61x"[..], &[0x81; 100_000]].concat()), "schema");
}

#[test]
fn other_encodings_of_a_valid_body() {
    assert!(pomcert_check::check(&seal(&body())).is_ok());
    assert_rule(&seal(&[&body()[..], &[0]].concat()), "canonical");
    assert_rule(&seal(&[&[0xb8, 4], &body()[1..]].concat()), "canonical");
    let entries = ciborium::from_reader::<Value, _>(&body()[..]).unwrap().into_map().unwrap();
    let reordered = entries.iter().rev().cloned().collect();
    assert_rule(&seal(&to_cbor(&Value::Map(reordered))), "canonical");
    let extended = entries.into_iter().chain([("unexpected".into(), 1.into())]).collect();
    assert_rule(&seal(&to_cbor(&Value::Map(extended))), "canonical");
}

#[test]
fn evidence_of_another_theory() {
    let mut forged = certificate(refines("a", "a"));
    forged.evidence = Scratch::new().certificate(&["prove", "safe", "a"]).evidence;
    assert_rejected(&forged, "kind");
}

#[test]
fn frozen_samples_verify_and_show() {
    let folder = repository("tests/frozen/v1");
    let output = pomcert_check(&[folder.to_str().unwrap()]);
    assert_eq!(output.code, 0, "{}", output.stderr);
    for entry in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if entry.extension().is_some_and(|extension| extension == "cert") {
            assert!(
                pomcert::show(&std::fs::read(entry).unwrap())
                    .unwrap()
                    .contains("format version: 1")
            );
        }
    }
}
