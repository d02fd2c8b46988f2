//! What the test suites share: running both commands, scratch files, and forging certificates.

#![allow(dead_code)] // Each suite uses a part.

pub mod vectors;

use std::path::{Path, PathBuf};
use std::process::Command;

use pomcert_check::Rejection;
use pomcert_check::certificate::Certificate;
use proptest::test_runner::{Config, RngSeed};

#[derive(Debug)]
pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// The first word on standard output.
    pub fn verdict(&self) -> &str {
        self.stdout.split_whitespace().next().unwrap_or_default()
    }
}

/// A temporary folder in which `pomcert` runs.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The absolute path of a file in the folder.
    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pomcert"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn pomcert(&self, arguments: &[&str]) -> Output {
        if vectors::folder().is_some() {
            self.record_vector(arguments);
        }
        let output = self.command(arguments).output().unwrap();
        Output {
            code: output.status.code().expect("pomcert was killed"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Keeps the certificate that a deciding command would write.
    fn record_vector(&self, arguments: &[&str]) {
        const DECIDING: [&str; 6] =
            ["refines", "equivalent", "prove", "conforms", "contained", "process"];
        if arguments.first().is_some_and(|command| DECIDING.contains(command)) {
            let file = tempfile::NamedTempFile::new().unwrap();
            let plain = arguments.split(|&word| word == "-o").next().unwrap();
            self.command(plain).arg("-o").arg(file.path()).output().unwrap();
            let written = std::fs::read(file.path()).unwrap();
            if Certificate::decode(&written).is_ok() {
                vectors::record("valid", &written);
            }
        }
    }

    /// Runs a deciding command and returns its certificate.
    pub fn certificate(&self, arguments: &[&str]) -> Certificate {
        let output = self.pomcert(&[arguments, &["-o", "out.cert"]].concat());
        assert!(output.code < 2, "no verdict for {arguments:?}: {output:?}");
        Certificate::decode(&self.read("out.cert")).unwrap()
    }
}

/// Runs `pomcert-check` in this process. Give it absolute paths.
pub fn pomcert_check(arguments: &[&str]) -> Output {
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let code =
        pomcert_check::cli::run([&["pomcert-check"], arguments].concat(), &mut out, &mut err);
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output { code: code.into(), stdout: text(out), stderr: text(err) }
}

/// Seals the certificate with a correct digest and asserts that this rule rejects it.
#[track_caller]
pub fn assert_rejected(certificate: &Certificate, rule: &str) {
    let rejection = rejection(&certificate.encode());
    assert_eq!(rejection.rule(), rule, "{rejection}");
}

/// Asserts that the checker rejects the file, and returns why.
#[track_caller]
pub fn rejection(bytes: &[u8]) -> Rejection {
    let Err(rejection) = pomcert_check::check(bytes) else { panic!("a forgery was accepted") };
    vectors::record(rejection.rule(), bytes);
    rejection
}

/// Whether the checker accepts the file, which is kept as a vector either way.
pub fn is_accepted(bytes: &[u8]) -> bool {
    let rejection = pomcert_check::check(bytes).err();
    vectors::record(rejection.as_ref().map_or("valid", Rejection::rule), bytes);
    rejection.is_none()
}

#[track_caller]
pub fn assert_accepted(certificate: &Certificate) {
    let bytes = certificate.encode();
    pomcert_check::check(&bytes).unwrap();
    vectors::record("valid", &bytes);
}

/// A path in this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path in the corpus beside the repository. Says so and returns `None` if it is absent.
pub fn shared(path: &str) -> Option<PathBuf> {
    let path = repository("../shared").join(path);
    if !path.exists() {
        // Written directly, so that the test harness does not swallow it.
        let notice = format!("skipped: this test reads {}, which is absent\n", path.display());
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    path.exists().then_some(path)
}

/// The rows of a tab-separated file, keyed by its header.
pub fn table(path: &Path) -> Vec<std::collections::HashMap<String, String>> {
    let text = std::fs::read_to_string(path).unwrap();
    let mut rows = text.lines().map(|line| line.split('\t').map(String::from));
    let header: Vec<_> = rows.next().unwrap().collect();
    rows.map(|row| header.iter().cloned().zip(row).collect()).collect()
}

/// A seeded property test. `PROPTEST_CASES` asks for more cases.
pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
