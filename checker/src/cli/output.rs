//! What `pomcert-check` prints.

use std::collections::HashSet;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::describe::Detail;
use crate::statement::{Evidence, Statement};
use pomcert_kernel::text::{is_hidden, printable};
use pomcert_read::InputError;
use serde_json::{Value, json};

use super::{REJECTED, UNUSABLE, VALID};
use crate::{Rejection, Unbound, Verified, caveats};

pub(super) struct Output<'a, 'b> {
    out: &'a mut dyn Write,
    err: &'b mut dyn Write,
    detail: Detail,
    json: bool,
    /// The exit code of each file.
    codes: Vec<u8>,
    warned: HashSet<String>,
    unwritten: Option<InputError>,
}

impl<'a, 'b> Output<'a, 'b> {
    pub fn new(out: &'a mut dyn Write, err: &'b mut dyn Write, detail: Detail, json: bool) -> Self {
        Self { out, err, detail, json, codes: Vec::new(), warned: HashSet::new(), unwritten: None }
    }

    /// Reports on one file. In text, only an accepted one reaches standard output. A valid one with a
    /// `refusal` is rejected, with its caveats.
    pub fn result(
        &mut self,
        file: &Path,
        claim: Option<&str>,
        result: &Result<Verified, Unbound>,
        refusal: Option<Rejection>,
    ) {
        let (file, refusal) = (&file.display().to_string(), refusal.map(Unbound::from));
        let caveats = result.as_ref().map(Verified::caveats).unwrap_or_default();
        let result = refusal.as_ref().map_or(result.as_ref(), Err);
        self.codes.push(match result {
            Ok(_) => VALID,
            Err(why) => why.rejection().map_or(UNUSABLE, |_| REJECTED),
        });
        if self.json {
            let mut object = self.object(file, result);
            let counts = result.ok().and_then(counts).into_iter().flatten();
            let keys = ["cases", "variants", "fitting_cases", "fitting_variants"];
            keys.into_iter().zip(counts).for_each(|(key, count)| object[key] = count.into());
            claim.into_iter().for_each(|name| object["name"] = name.into());
            if result.is_ok() || refusal.is_some() {
                object["caveats"] = caveats::json(&caveats);
            }
            return self.print(&json_line(&object));
        }
        // Said under the verdict, a caveat is not repeated as a warning.
        self.warned.extend(caveats.iter().map(|caveat| caveat.text().to_owned()));
        let caveats = caveats::text(&caveats);
        // The exit code tells of the fault even if this cannot be written.
        let _ = match result {
            Ok(verified) => return self.print(&self.text(file, verified, &caveats)),
            Err(why) if why.rejection().is_some() => {
                write!(self.err, "rejected {}: {why}\n{caveats}", printable(file))
            }
            Err(error) => writeln!(self.err, "error: {error}"),
        };
    }

    pub fn record(&mut self, record: &crate::bundle::Record) {
        self.codes.push(if record.is_valid() { VALID } else { REJECTED });
        self.print(&if self.json { json_line(&record.json()) } else { record.to_string() });
    }

    /// A warning about a model that many claims share is given once.
    pub fn warn(&mut self, warning: &str) {
        if self.warned.insert(warning.to_owned()) {
            let _ = writeln!(self.err, "warning: {}", printable(warning));
        }
    }

    /// The exit code. A total closes a report on several files, where one rejection is easily missed.
    pub fn finish(mut self) -> Result<u8, Unbound> {
        let (valid, all) =
            (self.codes.iter().filter(|&&code| code == VALID).count(), self.codes.len());
        if !self.json && all > 1 {
            self.print(&format!("{valid} of {all} certificates verified\n"));
        }
        match self.unwritten {
            Some(error) => Err(error.into()),
            None => Ok(self.codes.into_iter().max().unwrap_or(UNUSABLE)),
        }
    }

    fn text(&self, file: &str, verified: &Verified, caveats: &str) -> String {
        let (verdict, digest) = (verified.verdict(), verified.statement_sha256());
        let statement: String =
            verified.describe(self.detail).lines().map(|line| format!("  {line}\n")).collect();
        let notes: String =
            verified.notes().iter().map(|note| format!("  note: {note}\n")).collect();
        let trusts = verified.trusts().map(|theorem| format!("  trusts: {theorem}\n"));
        let (file, trusts) = (printable(file), trusts.unwrap_or_default());
        let fitting = counts(verified).map(|[cases, variants, fitting_cases, fitting_variants]| {
            format!("  fitting: {fitting_cases} of {cases} cases, {fitting_variants} of {variants} variants\n")
        });
        let fitting = fitting.unwrap_or_default();
        format!(
            "valid {file}: {verdict}\n{caveats}{statement}{fitting}  statement SHA-256: {digest}\n{trusts}{notes}"
        )
    }

    fn object(&self, file: &str, result: Result<&Verified, &Unbound>) -> Value {
        match result {
            Ok(verified) => json!({
                "file": file,
                "valid": true,
                "verdict": verified.verdict(),
                "statement": verified.describe(self.detail),
                "statement_sha256": verified.statement_sha256(),
                "notes": verified.notes(),
                "trusts": verified.trusts(),
                "vacuous": verified.known_vacuity(),
            }),
            Err(error) => match error.rejection() {
                Some(why) => {
                    json!({"file": file, "valid": false, "rule": why.rule(), "reason": why.to_string()})
                }
                None => json!({"file": file, "valid": false, "error": error.to_string()}),
            },
        }
    }

    /// A reader that has left does not change the result; a full disk does.
    fn print(&mut self, text: &str) {
        if let Err(cause) = self.out.write_all(text.as_bytes())
            && cause.kind() != ErrorKind::BrokenPipe
        {
            self.unwritten =
                Some(InputError::new("standard output", format!("cannot write: {cause}")));
        }
    }
}

/// Of a log: its cases and variants, and then those that fit.
fn counts(verified: &Verified) -> Option<[u64; 4]> {
    let certificate = verified.certificate();
    let (Statement::Conformance(statement), Evidence::Conformance(evidence)) =
        (&certificate.statement, &certificate.evidence)
    else {
        return None;
    };
    let question = pomcert_read::stack::with_room(|| statement.question()).ok()?;
    let (cases, variants) = evidence.fitting(&question);
    Some([statement.log.cases(), question.traces.len() as u64, cases, variants as u64])
}

/// A usage error, in which the user's words stay text.
pub fn usage_text(usage: &clap::Error) -> String {
    usage.to_string().lines().map(|line| format!("{}\n", printable(line))).collect()
}

/// One line of JSON, in which the same characters are escaped.
pub fn json_line(value: &Value) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        if is_hidden(c) {
            line.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            line.push(c);
        }
    }
    line + "\n"
}
