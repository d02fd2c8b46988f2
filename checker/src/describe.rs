//! Statements and their models, as the checker and the engine print them.

use crate::statement::Statement;
use pomcert_kernel::conformance::Log;
use pomcert_kernel::model::Import;
use pomcert_kernel::text::{abridge, count, printable, quote};
use pomcert_theories::model::{Model, Source};

use pomcert_read::write::{Written, summary};

/// How much of a model to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Brief,
    Full,
}

pub trait Describe {
    fn describe(&self, detail: Detail) -> String;
}

/// The headline, then each model under its role.
impl Describe for Statement {
    fn describe(&self, detail: Detail) -> String {
        let mut text = format!("claim: {}\n", self.headline());
        if let Self::Conformance(statement) = self {
            let own = statement.log_options.as_ref().map(Written::text);
            let own = own.map(|options| options + "without the model's own options\n");
            let log = statement.log.describe(detail) + &own.unwrap_or_default();
            text += &format!("log: {}\n", log.trim_end().replace('\n', "\n  "));
        }
        for (role, model) in self.models() {
            text +=
                &format!("{role}: {}\n", model.describe(detail).trim_end().replace('\n', "\n  "));
        }
        text
    }
}

/// One line on the source, the options below it, and in full detail the model's text.
impl Describe for Model {
    fn describe(&self, detail: Detail) -> String {
        let body = |text: &dyn Fn() -> String| (detail == Detail::Full).then(text);
        let (summary, body) = match &self.source {
            Source::Expression(expression) => {
                let width = if detail == Detail::Full { usize::MAX } else { 200 };
                (abridge(&expression.text(), width), None)
            }
            Source::Net(net) => (summary(net), body(&|| net.text())),
            Source::Import(import) => (provenance(import), body(&|| import.net.text())),
            Source::Cosy(program) => (
                format!("a program of {}", count(program.0.len(), "path")),
                body(&|| program.to_string()),
            ),
            #[cfg(feature = "pres")]
            Source::Pres(program) => (program.summary(), body(&|| program.to_string())),
            #[cfg(feature = "high-level")]
            Source::HighLevel(document) => {
                (pomcert_read::write::hlnet::summary(document), body(&|| document.text()))
            }
        };
        format!("{summary}\n{}{}", self.options.text(), body.unwrap_or_default())
    }
}

fn provenance(import: &Import) -> String {
    let Import { net, format, keep_i, sha256, guesses, observe, process, approximations, .. } =
        import;
    let (net, format) = (summary(net), printable(format));
    let early = guesses.iter().flat_map(|guesses| &guesses.early);
    let observed = observe.iter().map(|observed| format!("{observed:?}").to_lowercase());
    let observed: Vec<_> = observed.collect();
    let notes = (process.iter().map(|id| ("only the process", id)))
        .chain(observed.iter().map(|what| ("observed as actions", what)))
        .chain(early.map(|element| ("exact only in complete runs", element)))
        .chain(approximations.iter().map(|note| ("approximated", note)));
    let mut notes: String =
        notes.map(|(kind, note)| format!("\n{kind}: {}", printable(note))).collect();
    if import.outline.is_some() {
        notes += "\nabout the elements and flows that the import lists";
    }
    if import.errors.is_some() {
        notes += "\nEND and ERROR are no deadlocks";
    }
    if *keep_i {
        notes += "\n`i` is an action";
    }
    format!(
        "{net}\nimported from {format} with SHA-256 {sha256}; the import was not checked{notes}"
    )
}

/// One line of counts and, in full detail, each variant.
impl Describe for Log {
    fn describe(&self, detail: Detail) -> String {
        let cases = |number: u64| count(number as usize, "case");
        let variants = count(self.variants.len(), "variant");
        let mut lines = format!("{} in {variants}\n", cases(self.cases()));
        if detail == Detail::Full {
            // By number, so that the text is no longer than the certificate warrants.
            for (number, label) in self.labels.iter().enumerate() {
                lines += &format!("activity {number}: {}\n", quote(label));
            }
            for (events, number) in &self.variants {
                lines += &format!("{} of {events:?}\n", cases((*number).into()));
            }
        }
        lines
    }
}
