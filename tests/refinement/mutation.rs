//! Random forgeries with a correct digest: whatever the checker accepts must be true.

use ciborium::Value;
use pomcert::Verdict;
use pomcert_check::certificate::Certificate;
use pomcert_kernel::digest::to_cbor;
use pomcert_kernel::envelope::seal;
use pomcert_kernel::refinement::{Proof, Relation};
use pomcert_read::write::Written;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::forgeries::Forgery;
use crate::generators::any_pair;
use crate::oracles::enumeration;
use crate::support::{is_accepted, rejection, seeded};
use crate::{SEMANTICS, certificate, refines};

/// The paths to all items below a value.
fn paths(value: &Value) -> Vec<Vec<usize>> {
    let children: Vec<&Value> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Map(entries) => entries.iter().map(|entry| &entry.1).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().enumerate().flat_map(|(position, child)| {
        paths(child).into_iter().map(move |path| [vec![position], path].concat())
    });
    below.chain([vec![]]).collect()
}

fn mutate(root: &mut Value, (place, item, how): (Index, Index, u8)) {
    let value = place.get(&paths(root)).iter().fold(root, |value, &position| match value {
        Value::Array(items) => &mut items[position],
        Value::Map(entries) => &mut entries[position].1,
        _ => unreachable!(),
    });
    let words: [&[&str]; 4] = [
        &["a", "b", "c"],
        &["holds", "fails"],
        &["pomsets", "refinement", "traces"],
        &["refines", "equivalent"],
    ];
    match value {
        Value::Integer(number) => {
            *number = (item.index(8) as i64
                + i64::from(how % 2) * (i128::from(*number) as i64 - 3).max(0))
            .into()
        }
        Value::Bool(flag) => *flag = !*flag,
        Value::Text(text) => {
            if let Some(kind) = words.iter().find(|kind| kind.contains(&text.as_str())) {
                *text = item.get(kind).to_string();
            }
        }
        Value::Array(items) if !items.is_empty() => {
            let position = item.index(items.len());
            match how % 3 {
                0 => drop(items.remove(position)),
                1 => items.push(items[position].clone()),
                _ => items.swap(0, position),
            }
        }
        Value::Map(entries) if !entries.is_empty() => {
            drop(entries.remove(item.index(entries.len())))
        }
        _ => {}
    }
}

fn assert_true_if_accepted(bytes: &[u8]) {
    if !is_accepted(bytes) {
        return;
    }
    assert!(pomcert::show(bytes).is_ok());
    let mut accepted = Forgery(Certificate::decode(bytes).unwrap());
    let statement = accepted.statement().clone();
    let models = [&statement.left, &statement.right];
    // The oracle knows no weights.
    let weighted = models.iter().any(|model| model.net().unwrap().text().contains('*'));
    let included = |from: usize, size| {
        enumeration::included(
            &models[from].source,
            &models[1 - from].source,
            statement.semantics,
            statement.prefixes,
            size,
        )
    };
    match accepted.evidence().proof.clone() {
        _ if weighted => {}
        Proof::Holds(_) => {
            assert_eq!(accepted.0.verdict, Verdict::Holds);
            assert!(
                included(0, 3) && (statement.relation == Relation::Refines || included(1, 3)),
                "{statement:?}"
            );
        }
        Proof::Fails(found) => {
            let (from, net) =
                (usize::from(found.reversed), models[usize::from(found.reversed)].net().unwrap());
            let size =
                found.run.iter().filter(|&&t| net.transitions[t as usize].label.is_some()).count();
            assert_eq!(accepted.0.verdict, Verdict::Fails);
            assert!(size > 4 || !included(from, size.max(1)), "{statement:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn mutated_certificates(
        (left, right) in any_pair(),
        semantics in select(&SEMANTICS[..]),
        (prefixes, embed) in any::<(bool, bool)>(),
        forgeries in prop::collection::vec(prop::collection::vec(any::<(Index, Index, u8)>(), 1..3), 30),
    ) {
        let query = refines(&left, &right).semantics(semantics).prefixes(prefixes);
        let body = Value::serialized(&certificate(query.techniques(embed, true, true))).unwrap();
        for mutations in forgeries {
            let mut forged = body.clone();
            mutations.into_iter().for_each(|mutation| mutate(&mut forged, mutation));
            assert_true_if_accepted(&seal(&to_cbor(&forged)));
        }
    }

    /// The evidence for each of several related statements, put under each of the others.
    #[test]
    fn grafted_evidence((left, right) in any_pair(), embed: bool) {
        let pairs = [(&left, &right), (&right, &left), (&left, &left)];
        let modes = SEMANTICS.into_iter().flat_map(|semantics| [(semantics, false), (semantics, true)]);
        let queries = modes.flat_map(|(semantics, prefixes)| pairs.map(|(a, b)| refines(a, b).semantics(semantics).prefixes(prefixes)));
        let all: Vec<_> = queries.map(|query| Forgery(certificate(query.techniques(embed, true, true)))).collect();
        for (host, donor) in all.iter().flat_map(|host| all.iter().map(move |donor| (host, donor))) {
            if host.0.verdict != donor.0.verdict {
                let mut graft = host.clone();
                graft.0.verdict = donor.0.verdict;
                graft.evidence().proof = donor.clone().evidence().proof.clone();
                rejection(&graft.0.encode());
            }
        }
    }
}
