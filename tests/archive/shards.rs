//! `--shard I/N` splits the work, and the folders merge by copying.

use super::*;

#[test]
fn folders_of_shards_merge_into_the_whole_archive() {
    let whole = contents(&archived(), "certs");
    // Five shards leave two without a claim.
    for count in [1, 2, 5] {
        let scratch = project();
        fs::create_dir(scratch.path("certs")).unwrap();
        for index in 1..=count {
            let (shard, folder) = (format!("{index}/{count}"), format!("part{index}"));
            let arguments = ["run", "shop.claims", "--shard", &shard, "--certs", &folder];
            assert_eq!(scratch.pomcert(&arguments).code, 0);
            for (name, bytes) in contents(&scratch, &folder) {
                assert!(
                    !contents(&scratch, "certs").contains_key(&name),
                    "{name} is in two shards"
                );
                scratch.write(&format!("certs/{name}"), bytes);
            }
        }
        assert_eq!(verify_manifests(&scratch, "certs").len(), 3);
        let output = run(&scratch, &["--check"]);
        assert_eq!((output.code, &output.stderr[..]), (0, ""));
        assert_eq!(run(&scratch, &["--timeout", "0"]).code, 0);
        assert_eq!(contents(&scratch, "certs"), whole);
    }
}

#[test]
fn shards_update_one_folder_at_the_same_time() {
    let scratch = archived();
    scratch.write("shop.pnet", SHOP.replace("open", "unpaid"));
    std::thread::scope(|scope| {
        for shard in ["1/3", "2/3", "3/3"] {
            scope.spawn(|| assert_eq!(run(&scratch, &["--shard", shard]).code, 0));
        }
    });
    assert_eq!(verify_manifests(&scratch, "certs").len(), 3);
    assert_eq!(run(&scratch, &["--check"]).code, 0);
}

#[test]
fn a_shard_checks_only_its_own_claims() {
    let scratch = archived();
    fs::remove_file(scratch.path("certs/not-conversely.cert")).unwrap();
    let codes = ["1/2", "2/2"].map(|shard| run(&scratch, &["--check", "--shard", shard]).code);
    assert_eq!(codes, [0, 1]);
}

#[test]
fn a_shard_outside_its_range_is_refused() {
    for shard in ["0/2", "3/2", "1/0", "2", "a/b"] {
        let output = run(&project(), &["--shard", shard]);
        assert_eq!(output.code, 2);
        assert!(output.stderr.contains("from 1 to N"), "{output:?}");
    }
}
