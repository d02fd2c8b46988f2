//! `pomcert bundle`, and each rule of `pomcert-check --bundle`.

use std::fs;

use pomcert_check::bundle::Bag;
use pomcert_kernel::digest::Digest;

use crate::support::{Output, Scratch, pomcert_check};

/// Claims in `work`, with an include, a label file, a log, and a model above their folder.
fn project() -> Scratch {
    let scratch = Scratch::new();
    fs::create_dir_all(scratch.path("work/part")).unwrap();
    scratch.write("shop.pnet", crate::SHOP);
    scratch.write("work/part/hidden.txt", "ship\n");
    scratch.write("work/cases.csv", "case,activity,time\nAda,order,1\nAda,pay,2\nAda,ship,3\n");
    let hides =
        "claim pays holds: equivalent ../../shop.pnet 'order; pay' --hide-file hidden.txt\n";
    scratch.write("work/part/more.claims", hides);
    scratch.write("work/all.claims", "include part/more.claims\nclaim fits holds: conforms cases.csv ../shop.pnet\nclaim no fails: refines b a\n");
    assert_eq!(scratch.pomcert(&["run", "work/all.claims", "--certs", "certs"]).code, 0);
    scratch
}

fn bundle(scratch: &Scratch, flags: &[&str]) -> Output {
    scratch.pomcert(
        &[&["bundle", "work/all.claims", "--certs", "certs", "-o", "b.zip"], flags].concat(),
    )
}

/// The project, with its bundle unpacked in `bag`.
fn unpacked(flags: &[&str]) -> Scratch {
    let scratch = project();
    let output = bundle(&scratch, flags);
    assert_eq!(output.code, 0, "{output:?}");
    let file = fs::File::open(scratch.path("b.zip")).unwrap();
    zip::ZipArchive::new(file).unwrap().extract(scratch.path("bag")).unwrap();
    scratch
}

fn check(scratch: &Scratch, flags: &[&str]) -> Output {
    pomcert_check(&[&["--bundle", &scratch.path("bag")], flags].concat())
}

/// Writes both manifests anew, as a forger would.
fn reseal(scratch: &Scratch) {
    for (manifest, of_data) in [("manifest-sha256.txt", true), ("tagmanifest-sha256.txt", false)] {
        let files = Bag::of_folder(scratch.path("bag").as_ref()).unwrap().files;
        let listed = files
            .iter()
            .filter(|(name, _)| name.starts_with("data/") == of_data && !name.starts_with("tag"));
        let lines = listed.map(|(name, bytes)| format!("{}  {name}\n", Digest::of(bytes)));
        scratch.write(&format!("bag/{manifest}"), lines.collect::<String>());
    }
}

#[track_caller]
fn assert_rejected(change: impl FnOnce(&Scratch), file: &str, cause: &str) {
    let scratch = unpacked(&[]);
    change(&scratch);
    let output = check(&scratch, &[]);
    let is_named = output.stdout.lines().any(|line| line.contains(file) && line.contains(cause));
    assert!(output.code == 1 && output.verdict() == "rejected:" && is_named, "{output:?}");
}

const CLAIMS: &str = "bag/data/claims/work/all.claims";

fn edit_claims(scratch: &Scratch, old: &str, new: &str) {
    scratch.write(CLAIMS, crate::text(scratch, CLAIMS).replace(old, new));
    reseal(scratch);
}

#[test]
fn a_bundle_verifies_and_gives_a_record() {
    let scratch = unpacked(&[]);
    let output = check(&scratch, &["--strict"]);
    let manifest = Digest::of(&scratch.read("bag/manifest-sha256.txt"));
    let head = format!(
        "verified: 3 of 3 claims valid\nchecker: pomcert-check {}\nmanifest SHA-256: {manifest}\n",
        env!("CARGO_PKG_VERSION")
    );
    assert!(output.code == 0 && output.stdout.starts_with(&head), "{output:?}");
    assert!(output.stdout.contains("valid no: fails\n  words: refines b a\n"), "{output:?}");
    assert_eq!(crate::json(&check(&scratch, &["--json"]))["claims"][0]["name"], "part/pays");
    assert!(crate::text(&scratch, "bag/data/pages/index.html").contains("part/pays"));
}

#[test]
fn the_same_archive_gives_the_same_bytes_from_anywhere() {
    let (one, other) = (project(), project());
    assert!(bundle(&one, &[]).stderr.contains("cases.csv: a log may hold personal data"));
    let (claims, certs) = (other.path("work/all.claims"), other.path("certs"));
    other.pomcert(&["bundle", &claims, "--certs", &certs, "-o", "other.zip"]);
    assert!(one.read("b.zip") == other.read("other.zip"));
}

#[test]
fn an_archive_that_is_stale_or_has_absolute_paths_is_refused() {
    let scratch = project();
    scratch.write("shop.pnet", crate::SHOP.replace("t3", "t4"));
    assert!(bundle(&scratch, &[]).stderr.contains("the archive is not current"));
    scratch.write(
        "work/all.claims",
        format!("claim no fails: refines {} a\n", scratch.path("shop.pnet")),
    );
    assert!(bundle(&scratch, &[]).stderr.contains("relative to their claims file"));
    assert!(!fs::exists(scratch.path("b.zip")).unwrap());
}

#[test]
fn logs_can_be_left_out_with_a_caveat() {
    let scratch = unpacked(&["--without-logs"]);
    let files = Bag::of_folder(scratch.path("bag").as_ref()).unwrap().files;
    assert!(files.values().all(|bytes| !bytes.windows(4).any(|part| part == b"Ada,")));
    assert!(check(&scratch, &[]).stdout.contains("valid fits: holds\n  caveat (omitted-log)"));
    assert_eq!(check(&scratch, &["--strict"]).code, 1);
    assert_eq!(check(&scratch, &["--strict", "--allow", "omitted-log"]).code, 0);
}

#[test]
fn a_missing_changed_or_unlisted_file_is_rejected() {
    for file in ["data/certs/no.cert", "README.txt", "tagmanifest-sha256.txt"] {
        assert_rejected(
            |s| fs::remove_file(s.path(&format!("bag/{file}"))).unwrap(),
            file,
            "[bundle-missing]",
        );
    }
    assert_rejected(
        |s| drop(s.write("bag/data/pages/claims/no.html", "holds")),
        "no.html",
        "[bundle-changed]",
    );
    assert_rejected(
        |s| drop(s.write("bag/checker.html", "")),
        "checker.html",
        "[bundle-unclaimed]",
    );
}

#[test]
fn a_deleted_claim_leaves_a_trace() {
    assert_rejected(
        |s| edit_claims(s, "claim no", "# claim no"),
        "data/certs/no.cert",
        "[bundle-unclaimed]",
    );
}

#[test]
fn the_form_of_a_bag_is_required() {
    for (file, text) in [("bagit.txt", "BagIt-Version: 9.0\n"), ("data/contents.txt", "a\nb\n")] {
        let change = |s: &Scratch| {
            s.write(&format!("bag/{file}"), text);
            reseal(s)
        };
        assert_rejected(change, file, "[bundle-form]");
    }
    let outside = |s: &Scratch| drop(s.write("bag/manifest-sha256.txt", "00  ../shop.pnet\n"));
    assert_rejected(outside, "manifest-sha256.txt", "[bundle-form]");
}

#[test]
fn a_resealed_bundle_is_still_bound_to_its_claims() {
    assert_rejected(|s| edit_claims(s, "no fails", "no holds"), "no.cert", "[expect]");
    assert_rejected(|s| edit_claims(s, "refines b a", "refines c a"), "no.cert", "[binding]");
}

#[test]
fn nothing_outside_the_folder_is_read() {
    let absent = "not among the given files";
    assert_rejected(
        |s| edit_claims(s, "../shop.pnet", "../../../../shop.pnet"),
        "shop.pnet",
        absent,
    );
    assert_rejected(|s| edit_claims(s, "../shop.pnet", &s.path("shop.pnet")), "shop.pnet", absent);
    #[cfg(unix)]
    assert_rejected(
        |s| {
            fs::remove_file(s.path("bag/data/claims/shop.pnet")).unwrap();
            std::os::unix::fs::symlink(s.path("shop.pnet"), s.path("bag/data/claims/shop.pnet"))
                .unwrap();
        },
        "shop.pnet",
        "no plain file",
    );
}

#[test]
fn a_path_that_is_too_deep_is_refused() {
    let add = |depth| Bag::default().add("a/".repeat(depth) + "x", 0, &[][..]).is_ok();
    assert_eq!([128, 129].map(add), [true, false]);
}
