//! `pomcert prove`: properties of nets and of COSY path programs.

#[path = "../support/mod.rs"]
mod support;

mod command;
mod corpus;
mod costly_runs;
mod forged_nets;
mod forged_programs;
mod forged_questions;
mod forged_separations;
mod forged_steps;
mod formulas;
mod methods;
mod net_oracle;
mod parts;
mod program_oracle;
mod readers;
mod step_oracle;

use pomcert_check::certificate::Certificate;
use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::Verdict;
use pomcert_theories::property;
use serde_json::Value;
use support::Scratch;

/// A model in a file.
struct Model {
    scratch: Scratch,
    path: String,
}

impl Model {
    fn written(name: &str, text: &str) -> Self {
        let scratch = Scratch::new();
        Self { path: scratch.write(name, text), scratch }
    }

    /// A `.pnet` with `/` for a line break.
    fn net(text: &str) -> Self {
        Self::written("model.pnet", &text.replace('/', "\n"))
    }

    /// A program with these bodies, between `/`.
    fn program(bodies: &str) -> Self {
        let paths: String = bodies.split('/').map(|body| format!("path {body} end\n")).collect();
        Self::written("model.cosy", &format!("program\n{paths}endprogram\n"))
    }

    fn at(path: &std::path::Path) -> Self {
        Self { scratch: Scratch::new(), path: path.display().to_string() }
    }

    fn example(path: &str) -> Self {
        Self::at(&support::repository("certs").join(path))
    }

    /// `claim` is a property and its flags between blanks.
    fn arguments<'a>(&'a self, claim: &'a str) -> Vec<&'a str> {
        ["prove"].into_iter().chain(claim.split(' ')).chain([self.path.as_str()]).collect()
    }

    fn run(&self, claim: &str) -> support::Output {
        self.scratch.pomcert(&self.arguments(claim))
    }

    /// The JSON answer. Any verdict in it has passed the checker.
    #[track_caller]
    fn answer(&self, claim: &str) -> Value {
        let output = self.run(&format!("{claim} --json"));
        assert!([0, 1, 3].contains(&output.code), "{claim} of {}: {output:?}", self.path);
        serde_json::from_str(&output.stdout).unwrap()
    }

    #[track_caller]
    fn holds(&self, claim: &str) -> bool {
        let answer = self.answer(claim);
        assert_eq!(answer["checked"], true, "{claim} of {}: {answer}", self.path);
        answer["verdict"] == "holds"
    }

    fn proof(&self, claim: &str) -> Proof {
        Proof::of(self.scratch.certificate(&self.arguments(claim)))
    }

    /// The proof that one method finds by itself.
    fn proof_by(&self, method: &str, claim: &str) -> Proof {
        let query = pomcert::Query::from_words(self.arguments(claim), &[]).unwrap();
        let outcome = query.by_method(method).decide().unwrap();
        Proof::of(Certificate::decode(outcome.certificate().expect("a verdict")).unwrap())
    }
}

/// A property certificate, opened for forging.
#[derive(Clone)]
struct Proof {
    verdict: Verdict,
    evidence: property::Evidence,
    statement: property::Statement,
}

impl Proof {
    fn of(certificate: Certificate) -> Self {
        match certificate {
            Certificate {
                run: None,
                verdict,
                evidence: Evidence::Property(evidence),
                statement: Statement::Property(statement),
            } => Proof { verdict, evidence: *evidence, statement: *statement },
            other => panic!("no property certificate: {other:?}"),
        }
    }

    fn with(&self, evidence: property::Evidence) -> Self {
        Self { evidence, ..self.clone() }
    }

    fn claiming(&self, verdict: Verdict, property: property::Property) -> Self {
        let statement = property::Statement { property, ..self.statement.clone() };
        Self { verdict, statement, evidence: self.evidence.clone() }
    }

    fn certificate(self) -> Certificate {
        let evidence = Evidence::Property(Box::new(self.evidence));
        let statement = Statement::Property(Box::new(self.statement));
        Certificate { run: None, verdict: self.verdict, evidence, statement }
    }

    #[track_caller]
    fn breaks(self, rule: &str) {
        support::assert_rejected(&self.certificate(), rule);
    }

    /// By a rule of linear facts. Which one depends on the shape of the solver's proof.
    #[track_caller]
    fn assert_refused(self) {
        let rejection = support::rejection(&self.certificate().encode());
        assert!(rejection.rule().starts_with("facts-"), "{rejection}");
    }

    #[track_caller]
    fn assert_accepted(self) {
        support::assert_accepted(&self.certificate());
    }
}

/// A copy of the value after the change.
fn altered<T: Clone>(value: &T, change: impl FnOnce(&mut T)) -> T {
    let mut value = value.clone();
    change(&mut value);
    value
}

/// The strings of a JSON array.
fn strings(array: &Value) -> Vec<String> {
    serde_json::from_value(array.clone()).unwrap()
}
