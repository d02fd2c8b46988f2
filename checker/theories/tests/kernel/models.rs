//! Envelopes, expressions, nets and options.

use pomcert_kernel::digest::{Digest, to_cbor};
use pomcert_kernel::envelope::{MAX_BYTES, open, seal};
use pomcert_kernel::model::{
    Expression, Guesses, Import, MAX_LABEL_BYTES, MAX_NODES, Net, Observed, Options, Term, bag,
};
use pomcert_theories::model::{Model, Source};

use super::{model, net, outcome};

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

#[test]
fn a_bag_has_no_zero_and_no_count_that_overflows() {
    assert_eq!(bag([(2, 1), (1, 0), (2, 3)]), Some(vec![(2, 4)]));
    assert_eq!(bag([(0, u32::MAX), (0, 1), (1, 1), (1, 1)]), None);
}

#[test]
fn no_two_places_have_one_name() {
    assert!(Net { places: vec!["p".into(); 2], ..Net::default() }.validate().is_err());
}

#[test]
fn plain_labels_have_so_many_bytes_too() {
    let mut net = net("", "a", &[]);
    net.transitions[0].label = Some("a".repeat(MAX_LABEL_BYTES as usize + 1));
    assert!(model(net).borrowed_net().is_err());
}

#[test]
fn a_kept_label_is_named_as_before_or_after_renaming() {
    for kept in ["a", "c"] {
        let (only, rename) = (Some(vec![kept.into()]), vec![("a".into(), "c".into())]);
        let mut labels = ["a", "b"].map(|label| Some(label.to_owned()));
        Options { only, rename, ..Options::default() }.relabel(labels.iter_mut()).unwrap();
        assert_eq!(labels, [Some("c".into()), None]);
    }
}

fn import(format: &str) -> Import {
    Import::new(net("0", "0a1", &[]), format, Digest::of(b""))
}

#[test]
fn imports_are_equal_if_all_but_their_digests_are() {
    let plain = || import("BPMN");
    assert_eq!(plain(), Import { sha256: Digest::of(b"other"), ..plain() });
    for other in [
        import("FSP"),
        Import { guesses: Some(Guesses::default()), ..plain() },
        Import { keep_i: true, ..plain() },
        Import { observe: vec![Observed::Events], ..plain() },
    ] {
        assert_ne!(plain(), other);
    }
}

#[test]
fn transition_systems_are_about_all_their_runs() {
    let is_about_all = |format| Model::from(Source::Import(import(format))).is_about_all_runs();
    assert_eq!(["Aldebaran", "FSP", "BPMN"].map(is_about_all), [true, true, false]);
}
