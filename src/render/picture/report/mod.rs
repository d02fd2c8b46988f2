//! HTML pages that load nothing: one for a verified certificate, and an [`index`] of an archive.
//!
//! Each model is on a [`stage`]. The [`player`] shows a failure's story there, under an [`overlay`]
//! that points at the fault.

mod html;
pub mod index;
mod overlay;
mod player;
mod stage;

use pomcert_check::Verified;
use pomcert_check::claim::Sources;
use pomcert_check::describe::Detail;
use pomcert_check::statement::Statement;
use pomcert_kernel::Verdict;
use pomcert_kernel::digest::Digest;
use pomcert_kernel::envelope::VERSION;
use pomcert_read::write::Written;
use pomcert_theories::model::{Model, Source};

use super::escape;
use crate::certify;
use crate::story::Names;
use html::{preformatted, sentence};
use stage::Stage;

const SCRIPT: &str = include_str!("page.js");
/// An expression up to this length is its own name.
const MAX_EXPRESSION: usize = 40;

pub struct Page {
    pub html: String,
    /// The claim, with the names of its models.
    pub claim: String,
    /// The first line of the explanation.
    pub reason: Option<String>,
}

/// The page of a certificate whose file has this digest. `sources` has the models that it is bound
/// to, and `header` is HTML for the top of the page.
pub fn page(verified: &Verified, file: Digest, sources: &Sources, header: &str) -> Page {
    let (certificate, names) = (verified.certificate(), Names::of(sources));
    let (verdict, statement) = (certificate.verdict, &certificate.statement);
    let (claim, explanation) = (claim(statement, &names), certify::explain(certificate, &names));
    let models = statement.models().into_iter().filter(|(role, _)| *role != "processes");
    let stage = |(role, model)| {
        let name = name(role, model, &names).unwrap_or_else(|| format!("the {role}"));
        Stage::new(role, name, model, sources.origin(role))
    };
    let stages: Vec<_> = models.map(stage).collect();

    let (stories, why) = (&explanation.stories, preformatted("why", &explanation.lines.join("\n")));
    let badge = format!("<span class=\"verdict {verdict}\">{verdict}</span>");
    let panes = player::panes(&stages, stories);
    let (claim_html, controls) = (escape(&claim), player::controls(stories));
    let top = match (verdict, &stories[..]) {
        (Verdict::Fails, [_, ..]) => format!(
            "<main>{header}<h1>{badge} {}</h1>\n<p class=\"claim\">The claim: {claim_html}</p>\n\
             {controls}{panes}</main>\n<h2>In words</h2>\n{why}",
            player::each(stories, "span", |story| sentence(&story.reason)),
        ),
        _ => {
            format!("<main>{header}<h1>{badge} {claim_html}</h1>\n{why}{controls}{panes}</main>\n")
        }
    };
    let order = stories.first().map(player::order).unwrap_or_default();
    let check = check_section(verified, file, sources);
    let text = preformatted("text", &certify::show(verified));
    let body = format!(
        "{top}{order}{check}<details><summary>The certificate as text</summary>\n{text}\
         </details>\n<script>\n{SCRIPT}</script>\n"
    );
    let html = html::document(&format!("{verdict}: {claim}"), &body);
    Page { html, claim, reason: explanation.lines.into_iter().next() }
}

fn name(role: &str, model: &Model, names: &Names) -> Option<String> {
    match (names.given(role), &model.source) {
        (None, Source::Expression(expression)) => {
            Some(expression.text()).filter(|text| text.chars().count() <= MAX_EXPRESSION)
        }
        (given, _) => given.map(Into::into),
    }
}

/// The statement's headline, with each role replaced by its name.
fn claim(statement: &Statement, names: &Names) -> String {
    let models = statement.models().into_iter().map(|(role, m)| (role, name(role, m, names)));
    let named: Vec<_> = models.chain([("log", names.given("log").map(Into::into))]).collect();
    let (headline, mut words, mut done) = (statement.headline(), Vec::new(), Vec::new());
    for word in headline.split(' ') {
        match named.iter().find(|(role, _)| *role == word && !done.contains(role)) {
            Some((role, Some(name))) => {
                words.pop_if(|last| *last == "the");
                words.push(name.as_str());
                done.push(role);
            }
            _ => words.push(word),
        }
    }
    words.join(" ")
}

fn check_section(verified: &Verified, file: Digest, sources: &Sources) -> String {
    let models = verified.certificate().statement.models();
    let is_unchecked = |(role, model): &(&str, &Model)| {
        matches!(model.source, Source::Import(_)) && sources.origin(role).is_none()
    };
    let caveat = match models.iter().any(is_unchecked) {
        true => " The import of a model from its source file was not checked.",
        false => "",
    };
    format!(
        r#"<h2>The certificate</h2>
{}<dl>
<dt>Checker</dt><dd><strong>valid</strong>: pomcert-check verified the certificate (format {VERSION})
when this page was written.{caveat} The page is no proof; keep the certificate.</dd>
<dt>Statement SHA-256</dt><dd><code>{}</code></dd>
<dt>Certificate SHA-256</dt><dd><code>{file}</code></dd>
</dl>
"#,
        preformatted("text", &verified.describe(Detail::Brief)),
        verified.statement_sha256()
    )
}
