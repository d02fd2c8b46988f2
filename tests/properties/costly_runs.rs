//! Runs that would take too long to fire are refused before the first firing.

use pomcert_check::certificate::Certificate;
use pomcert_check::statement;
use pomcert_theories::property::nets::Evidence::{self as Net, Basis, Overfull, Progress, Pump};
use pomcert_theories::property::progress::Evidence::{Deadlock, Touring};
use pomcert_theories::property::separation::Evidence::{Inseparable, Ledger, Shares};
use pomcert_theories::property::separation::weak::Entry;
use pomcert_theories::property::{Evidence, Property, Separability};
use pomcert_theories::system::states::{Ranked, States};

use crate::{Model, Proof};

const PLACES: usize = 1 << 13;
/// With a run's charge for the places, this many firings just pass the limit of 2^34.
const TOO_LONG: usize = 1 << 20;

/// A net whose only transition has 2^14 arcs and is never enabled.
fn wide() -> Proof {
    let places: Vec<_> = (0..PLACES).map(|place| format!("p{place}")).collect();
    let places = places.join(" ");
    Model::net(&format!("initial/t t : {places} -> {places}")).proof("plain")
}

fn firings(count: usize) -> Vec<u32> {
    vec![0; count]
}

#[test]
fn the_runs_of_a_net_count_together() {
    let proof = wide();
    let forged = |property, evidence: Net| {
        proof.claiming(proof.verdict, property).with(Evidence::Net(evidence))
    };
    let overfull = |count| forged(Property::Safe, Overfull { run: firings(count), place: 0 });
    overfull(TOO_LONG - 1).breaks("firable");
    overfull(TOO_LONG).breaks("limit");
    forged(Property::DeadlockFree, Progress(Deadlock(firings(TOO_LONG)))).breaks("limit");

    let half = || firings(TOO_LONG / 2);
    let states = States { bits: 1, rows: vec![0; PLACES / 8], count: 1, edges: 0 };
    let ranked = || Ranked { ranks: vec![0], states: states.clone() };
    forged(Property::Bounded, Pump { pump: half(), stem: half() }).breaks("limit");
    forged(Property::Basis, Basis { cycles: vec![half(), half()], ranked: ranked() })
        .breaks("limit");
    let touring = Touring { tours: vec![(0, half()), (1, half())], ranked: ranked() };
    forged(Property::Adequate, Progress(touring)).breaks("limit");
}

#[test]
fn so_do_the_runs_of_a_separation() {
    let proof = wide();
    let claim = |run| {
        proof.claiming(
            proof.verdict,
            Property::Separable(Separability { run, weak: true, copies: 2, divide: false }),
        )
    };
    let half = || firings(TOO_LONG / 2);
    let first = Entry { next: vec![], shares: vec![] };
    let ledger = Ledger(vec![first, Entry { next: vec![(0, half())], shares: vec![half()] }]);
    for evidence in [ledger, Inseparable(firings(TOO_LONG))] {
        claim(None).with(Evidence::Separation(evidence)).breaks("limit");
    }
    claim(Some(vec![])).with(Evidence::Separation(Shares(vec![half(), half()]))).breaks("limit");

    let refusal = |count| claim(Some(vec!["t".into(); count])).statement.subject().err().unwrap();
    assert!(refusal(TOO_LONG - 1).message.contains("not enabled at position 1"));
    assert_eq!(refusal(TOO_LONG).message, "firing the run costs more than its limit");
}

#[test]
fn a_ledger_is_charged_its_places_and_transitions_for_each_entry() {
    let places: String = (0..1 << 16).map(|place| format!(" p{place}")).collect();
    let dead: String = (0..32).map(|t| format!("/t{t} t : p0 ->")).collect();
    let proof = Model::net(&format!("places{places}/initial{dead}")).proof("safe");
    let claim =
        Property::Separable(Separability { run: None, weak: true, copies: 2, divide: false });
    // Just over 2^28 units, which a ledger may spend and a search for shares may not.
    let ledger = Ledger(vec![Entry { next: vec![], shares: vec![] }; 1 << 12]);
    let Proof { verdict, evidence, statement } =
        proof.claiming(proof.verdict, claim).with(Evidence::Separation(ledger));
    crate::support::assert_accepted(&Certificate {
        run: None,
        verdict,
        evidence: statement::Evidence::Property(evidence.into()),
        statement: statement::Statement::Property(statement.into()),
    });
}
