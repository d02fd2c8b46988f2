//! HTML pages that load nothing: one for a verified certificate, and an [`index`] of an archive.
//!
//! Each model is on a [`stage`]. The [`player`] shows a failure's story there, under an [`overlay`]
//! that points at the fault.

pub mod changes;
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
use pomcert_kernel::text::abridge;
use pomcert_read::Reading;
use pomcert_read::write::Written;
use pomcert_theories::model::{Model, Source};

use super::escape;
use crate::certify;
use crate::diff::Edits;
use crate::story::words::{few, literal};
use crate::story::{Mark, Names, Story};
use crate::theory::Explanation;
use crate::theory::soundness::why_unfinished;
use html::{caveat_list, preformatted, sentence};
pub use html::{starts_page, withdrawn};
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
    let (claim, is_vacuous) =
        (claim(statement, &names) + &terms(statement), verified.known_vacuity());
    let mut explanation = certify::explain(certificate, is_vacuous, &names);
    let caveats = caveat_list(&verified.caveats());
    let models = statement.models().into_iter().filter(|(role, _)| *role != "processes");
    let stage = |(role, model): (&'static str, &Model)| {
        let name = name(role, model, &names).unwrap_or_else(|| format!("the {role}"));
        Stage::new(role, name, model, sources.origin(role))
    };
    let mut stages: Vec<_> = models.map(stage).collect();
    if is_vacuous != Some(false)
        && explanation.stories.is_empty()
        && let Some((model, stuck)) = stuck_if_approximated(statement, sources, &stages[0].name)
    {
        stages[0] = stage(("left", &model));
        explanation.lines.extend(stuck.lines);
        explanation.stories = stuck.stories;
    }

    let edits = mark_edits(&stages, sources, &mut explanation.stories);
    let (stories, why) = (&explanation.stories, preformatted("why", &explanation.lines.join("\n")));
    let (tone, word) = match is_vacuous {
        Some(false) => (verdict.to_string(), verdict.to_string()),
        Some(true) => ("doubt".into(), "holds, but is vacuous".into()),
        None => ("doubt".into(), "holds, but may be vacuous".into()),
    };
    let badge = format!("<span class=\"verdict {tone}\">{word}</span>");
    let panes = player::panes(&stages, stories);
    let (claim_html, controls) = (escape(&claim), player::controls(stories));
    let top = match (verdict, &stories[..]) {
        (Verdict::Fails, [_, ..]) => format!(
            "<main>{header}<h1>{badge} {}</h1>\n{caveats}<p class=\"claim\">The claim: {claim_html}</p>\n{edits}\
             {controls}{panes}</main>\n<h2>In words</h2>\n{why}",
            player::each(stories, "span", |story| sentence(&story.reason)),
        ),
        (Verdict::Fails, []) if !explanation.lines.is_empty() => format!(
            "<main>{header}<h1>{badge} {}</h1>\n{caveats}<p class=\"claim\">The claim: {claim_html}</p>\n{why}{panes}</main>\n",
            sentence(&explanation.lines[0]),
        ),
        _ => {
            format!(
                "<main>{header}<h1>{badge} {claim_html}</h1>\n{caveats}{why}{controls}{panes}</main>\n"
            )
        }
    };
    let order = stories.first().map(player::order).unwrap_or_default();
    let check = check_section(verified, file, sources);
    let text = preformatted("text", &certify::show(verified));
    let body = format!(
        "{top}{order}{check}<details><summary>The certificate as text</summary>\n{text}\
         </details>\n<script>\n{SCRIPT}</script>\n"
    );
    let html = html::document(&format!("{word}: {claim}"), &body);
    Page { html, claim, reason: explanation.lines.into_iter().next() }
}

/// The dead ends of a net that guesses may not be its diagram's, so those of its approximation are shown.
fn stuck_if_approximated(
    statement: &Statement,
    sources: &Sources,
    name: &str,
) -> Option<(Model, Explanation)> {
    let Statement::Refinement(statement) = statement else { return None };
    let import = statement.left.import().filter(|import| import.guesses.is_some())?;
    let reading = Reading { approximate: true, ..Reading::of(import) };
    let file = sources.origin("left")?.import.as_deref()?;
    let source = pomcert_read::source_with(file, &reading, &mut Vec::new()).ok()?;
    let model = Model { source, options: statement.left.options.clone() };
    let stuck = why_unfinished(&format!("as approximated, {name}"), "left", &model)?;
    Some((model, stuck))
}

/// If one diagram is an edit of the other, marks the edit nearest to the fault, and names it in HTML.
fn mark_edits(stages: &[Stage], sources: &Sources, stories: &mut [Story]) -> String {
    let mut name = || {
        let ([left, right], [story]) = (stages, &mut *stories) else { return None };
        let sceneries = [left.scenery.as_ref()?, right.scenery.as_ref()?];
        let file = |stage: &Stage| sources.origin(stage.role)?.import.as_deref();
        let edits = Edits::of(file(left)?, file(right)?).filter(Edits::are_few)?;
        let track = |side: usize| story.tracks.iter().position(|t| t.role == stages[side].role);
        let tracks = [track(0)?, track(1)?];
        let marked = |side: usize| {
            let keys = story.tracks[tracks[side]]
                .marks
                .iter()
                .filter_map(|mark| sceneries[side].key(mark.node));
            keys.map(|key| sceneries[side].id(key).to_owned()).collect()
        };
        let mut edit = edits.near(&[0, 1].map(marked), &Default::default());
        let mut titles = Vec::new();
        for side in 0..2 {
            edit[side].retain(|id| edits.is_gateway(side, id));
            let marks = edit[side]
                .iter()
                .filter_map(|id| Some(Mark::fault(sceneries[side].element(id)?, "differs")));
            story.tracks[tracks[side]].marks.splice(..0, marks);
            titles.extend(edit[side].iter().filter_map(|id| {
                Some(format!("{} in {}", edits.title(side, id)?, literal(&stages[side].name)))
            }));
        }
        (!titles.is_empty()).then(|| {
            format!(
                "<p class=\"claim\">The diagrams differ at {}.</p>\n",
                sentence(&few(titles, "and"))
            )
        })
    };
    name().unwrap_or_default()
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
        match named
            .iter()
            .find(|(role, _)| *role == word.trim_end_matches(',') && !done.contains(role))
        {
            Some((role, Some(name))) => {
                words.pop_if(|last| *last == "the");
                words.push(name.clone() + &word[role.len()..]);
                done.push(role);
            }
            _ => words.push(word.into()),
        }
    }
    words.join(" ")
}

/// The options and approximations under which the claim is made, to follow its headline.
fn terms(statement: &Statement) -> String {
    const SHOWN: usize = 4;
    let of_model = |model: &Model| {
        let mut terms: Vec<String> = model.options.text().lines().map(Into::into).collect();
        if let Source::Import(import) = &model.source {
            terms.extend(import.process.iter().map(|id| format!("with only the process {id}")));
            terms.extend((!import.approximations.is_empty()).then(|| "as approximated".into()));
        }
        terms
    };
    let each: Vec<_> =
        statement.models().into_iter().map(|(role, m)| (role, of_model(m))).collect();
    let is_shared = each.iter().all(|(_, terms)| *terms == each[0].1);
    let told =
        each.iter().take(if is_shared { 1 } else { each.len() }).flat_map(|(role, terms)| {
            let side = if is_shared { String::new() } else { format!(" on the {role}") };
            terms.iter().map(move |term| format!(", {}{side}", abridge(term, 80)))
        });
    let mut told: Vec<String> = told.collect();
    if told.len() > SHOWN {
        let more = told.split_off(SHOWN - 1).len();
        told.push(format!(", and {more} more options"));
    }
    told.concat()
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
