//! Shell completions and man pages.

use super::*;

#[test]
fn completions_know_both_commands() {
    let scratch = Scratch::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(scratch.pomcert(&["completions", shell]).stdout.contains("shard"), "{shell}");
        let checker = scratch.pomcert(&["completions", shell, "--checker"]).stdout;
        assert!(checker.contains("pomcert-check") && checker.contains("expect"), "{shell}");
    }
}

#[test]
fn every_command_has_a_man_page() {
    let scratch = Scratch::new();
    assert!(scratch.pomcert(&["man"]).stdout.contains(".TH pomcert 1"));
    assert_eq!(scratch.pomcert(&["man", "man/man1"]).code, 0);
    let pages = contents(&scratch, "man/man1");
    for page in ["pomcert.1", "pomcert-refines.1", "pomcert-run.1", "pomcert-check.1"] {
        assert!(pages.contains_key(page), "{page} is not among {:?}", pages.keys());
    }
    assert!(text(&scratch, "man/man1/pomcert-run.1").contains(r"\-\-shard"));
}
