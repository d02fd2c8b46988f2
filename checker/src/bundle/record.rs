//! What an audit found, as a record to sign.

use std::fmt;

use pomcert_kernel::digest::Digest;
use pomcert_kernel::text::{count, printable};
use serde_json::{Value, json};

use crate::describe::Detail;
use crate::{Caveat, Unbound, Verdict, Verified, caveats};

const CHECKER: &str = concat!("pomcert-check ", env!("CARGO_PKG_VERSION"));

#[derive(Debug, Default)]
pub struct Record {
    /// Of the manifest, which fixes every file that a verdict rests on.
    pub manifest: Option<Digest>,
    pub claims: Vec<Entry>,
    pub faults: Vec<Fault>,
}

/// A file that is not as it must be.
#[derive(Debug)]
pub struct Fault {
    pub file: String,
    pub why: Unbound,
}

/// One claim, or one certificate that came without a claim.
#[derive(Debug)]
pub struct Entry {
    pub name: String,
    /// The certificate.
    pub file: String,
    /// As its claims file has them.
    pub words: Option<String>,
    pub result: Result<Accepted, Unbound>,
}

#[derive(Debug)]
pub struct Accepted {
    verdict: Verdict,
    caveats: Vec<Caveat>,
    /// The statement, and the notes on it.
    lines: Vec<String>,
    statement_sha256: String,
}

impl Accepted {
    pub fn of(verified: &Verified) -> Self {
        let mut lines: Vec<_> =
            verified.describe(Detail::Brief).lines().map(String::from).collect();
        lines.extend(verified.trusts().map(|theorem| format!("trusts: {theorem}")));
        lines.extend(verified.notes().iter().map(|note| format!("note: {note}")));
        let (verdict, statement_sha256) = (verified.verdict(), verified.statement_sha256());
        Self { verdict, caveats: verified.caveats(), lines, statement_sha256 }
    }
}

impl Record {
    pub fn is_valid(&self) -> bool {
        self.faults.is_empty() && self.valid_claims() == self.claims.len().max(1)
    }

    fn valid_claims(&self) -> usize {
        self.claims.iter().filter(|claim| claim.result.is_ok()).count()
    }

    pub fn summary(&self) -> String {
        let word = if self.is_valid() { "verified" } else { "rejected" };
        let claims =
            format!("{} of {} valid", self.valid_claims(), count(self.claims.len(), "claim"));
        let has_caveat =
            |claim: &&Entry| claim.result.as_ref().is_ok_and(|it| !it.caveats.is_empty());
        let parts = [
            (self.faults.len(), format!("{} at fault", count(self.faults.len(), "file"))),
            (self.claims.len(), claims),
            {
                let n = self.claims.iter().filter(has_caveat).count();
                (n, format!("{n} with caveats"))
            },
        ];
        let parts: Vec<_> =
            parts.into_iter().filter(|part| part.0 > 0).map(|part| part.1).collect();
        format!(
            "{word}: {}",
            if parts.is_empty() { "there is no claim".into() } else { parts.join(", ") }
        )
    }

    pub fn json(&self) -> Value {
        let refusal = |why: &Unbound| json!({"valid": false, "rule": why.rejection().map(|r| r.rule()), "reason": why.to_string()});
        let claim = |Entry { name, file, words, result }: &Entry| {
            let mut object = result.as_ref().map_or_else(refusal, |it| {
                json!({
                    "valid": true,
                    "verdict": it.verdict,
                    "caveats": caveats::json(&it.caveats),
                    "statement": it.lines.join("\n"),
                    "statement_sha256": it.statement_sha256,
                })
            });
            (object["name"], object["file"], object["words"]) =
                (json!(name), json!(file), json!(words));
            object
        };
        let fault = |Fault { file, why }: &Fault| {
            let mut object = refusal(why);
            object["file"] = json!(file);
            object
        };
        json!({
            "checker": CHECKER,
            "manifest_sha256": self.manifest.map(|digest| digest.to_string()),
            "valid": self.is_valid(),
            "summary": self.summary(),
            "claims": Value::from_iter(self.claims.iter().map(claim)),
            "faults": Value::from_iter(self.faults.iter().map(fault)),
        })
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\nchecker: {CHECKER}", self.summary())?;
        self.manifest.iter().try_for_each(|digest| writeln!(f, "manifest SHA-256: {digest}"))?;
        for Fault { file, why } in &self.faults {
            writeln!(f, "rejected {}: {}", printable(file), printable(&why.to_string()))?;
        }
        for Entry { name, file, words, result } in &self.claims {
            let (name, file) = (printable(name), printable(file));
            let Accepted { verdict, caveats, lines, statement_sha256 } = match result {
                Ok(accepted) => accepted,
                Err(why) => {
                    writeln!(f, "rejected {name}: {file}: {}", printable(&why.to_string()))?;
                    continue;
                }
            };
            write!(f, "valid {name}: {verdict}\n{}", caveats::text(caveats))?;
            words.iter().try_for_each(|words| writeln!(f, "  words: {}", printable(words)))?;
            lines.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
            writeln!(f, "  statement SHA-256: {statement_sha256}")?;
        }
        Ok(())
    }
}
