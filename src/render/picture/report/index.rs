//! The index of an archive, and the page of a claim that has no certificate to show.

use pomcert_check::Caveat;
use pomcert_kernel::Verdict;

use super::html::{caveat_list, document, preformatted, sentence};
use crate::render::picture::escape;

/// The folder of the claims' pages, beside the index.
pub const PAGES: &str = "claims";

/// What the index can be narrowed to.
const GROUPS: [(&str, &str); 5] = [
    ("all", "all"),
    ("problem", "needs attention"),
    ("doubt", "has a caveat"),
    ("ok", "holds"),
    ("refuted", "fails, as claimed"),
];

/// One claim.
pub struct Row<'a> {
    pub name: &'a str,
    pub status: &'static str,
    pub verdict: Option<Verdict>,
    /// The status in a line, where that says more than the verdict.
    pub message: Option<&'a str>,
    pub claim: Option<&'a str>,
    pub reason: Option<&'a str>,
    pub caveats: &'a [Caveat],
}

/// The rows are in the order of their need for attention.
pub fn index(suite: &str, total: &str, rows: &[Row]) -> String {
    let filter = |(group, words): (&str, &str)| {
        let n = rows.iter().filter(|row| group == "all" || row.group() == group).count();
        let checked = if group == "all" { " checked" } else { "" };
        let input = format!("<input type=\"radio\" name=\"show\" id=\"show-{group}\"{checked}>");
        (n > 0).then(|| format!("<label>{input} {words} ({n})</label>\n"))
    };
    let body = format!(
        "<h1>{}</h1>\n<p class=\"claim\">{}</p>\n<form class=\"filter\">\n{}</form>\n\
         <table class=\"index\">\n<thead><tr><th>Status</th><th>Claim</th>\
         <th>Verdict</th><th>Statement and reason</th></tr></thead>\n<tbody>\n{}</tbody>\n</table>\n",
        escape(suite),
        escape(total),
        GROUPS.into_iter().filter_map(filter).collect::<String>(),
        rows.iter().map(Row::html).collect::<String>()
    );
    document(&format!("{suite}: {total}"), &body)
}

impl Row<'_> {
    fn html(&self) -> String {
        let texts = [
            self.message.map(|text| format!("<strong>{}</strong>", escape(text))),
            self.claim.map(|text| format!("<span class=\"note\">{}</span>", escape(text))),
            self.reason.map(sentence),
        ];
        format!(
            "<tr data-group=\"{}\"><td>{}</td><td><a href=\"{PAGES}/{}.html\">{}</a></td><td>{}</td>\
             <td>{}{}</td></tr>\n",
            self.group(),
            self.badge(),
            link(self.name),
            escape(self.name),
            self.word(),
            Vec::from_iter(texts.into_iter().flatten()).join("<br>"),
            caveat_list(self.caveats).trim_end()
        )
    }

    fn group(&self) -> &'static str {
        match self.verdict {
            _ if self.status != "ok" => "problem",
            _ if !self.caveats.is_empty() => "doubt",
            Some(Verdict::Fails) => "refuted",
            _ => "ok",
        }
    }

    fn badge(&self) -> String {
        format!("<span class=\"status {}\">{}</span>", self.group(), self.status)
    }

    fn word(&self) -> String {
        let is_expected_failure =
            self.verdict == Some(Verdict::Fails) && self.status != "unexpected";
        let claimed = if is_expected_failure { ", as claimed" } else { "" };
        let word = |verdict| format!("<span class=\"word {verdict}\">{verdict}{claimed}</span>");
        self.verdict.map(word).unwrap_or_default()
    }

    /// The top of the claim's page, with the way back to the index of this name.
    pub fn header(&self, index: &str) -> String {
        let up = "../".repeat(self.name.split('/').count());
        format!(
            "<nav><a href=\"{up}{index}\">All claims</a> › {} {} {}</nav>\n",
            escape(self.name),
            self.badge(),
            match self.message {
                None if self.verdict == Some(Verdict::Fails) => self.word(),
                message => escape(message.unwrap_or_default()),
            }
        )
    }

    /// The page of a claim without a certificate.
    pub fn page(&self, index: &str, details: &[String]) -> String {
        let (header, details) = (self.header(index), preformatted("why", &details.join("\n")));
        let body = format!("{header}<h1>No verdict for {}</h1>\n{details}", escape(self.name));
        document(&format!("{}: {}", self.status, self.name), &body)
    }
}

/// A path as part of a URL.
fn link(path: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_./".contains(&byte);
    path.bytes()
        .map(|b| if is_plain(b) { char::from(b).into() } else { format!("%{b:02X}") })
        .collect()
}
