//! Envelopes, expressions and options.

use pomcert_kernel::digest::to_cbor;
use pomcert_kernel::envelope::{MAX_BYTES, open, seal};
use pomcert_kernel::model::{Expression, MAX_LABEL_BYTES, MAX_NODES, Term};

use super::outcome;

#[test]
fn what_is_sealed_opens() {
    for body in [vec![], vec![7_u32, 1000]] {
        assert_eq!(open(&seal(&to_cbor(&body))), Ok(body));
    }
}

#[test]
fn a_file_has_so_many_bytes() {
    let opened = |size| outcome(open::<u8>(&vec![0; size as usize]));
    assert_eq!([MAX_BYTES, MAX_BYTES + 1].map(opened), ["magic", "limit"]);
}

#[test]
fn an_expression_has_so_many_terms_and_bytes_when_written_out() {
    let fits = |label: &str, copies: u64| {
        Expression::try_from(vec![Term::Action(label.into()), Term::Repeat(copies as u32)]).is_ok()
    };
    let most = MAX_NODES as u64 / 2 - 1;
    assert_eq!([0, 1, 2].map(|more| fits("a", most + more)), [true, false, false]);
    let (long, most) = ("a".repeat(1 << 10), MAX_LABEL_BYTES >> 10);
    assert_eq!([0, 1, 2].map(|more| fits(&long, most + more)), [true, false, false]);
}
