//! The page of a diff: both models, and a list that leads to each change.

use pomcert_check::Caveat;
use pomcert_check::claim::Loaded;

use super::html::{self, caveat_list, sentence};
use super::stage::Stage;
use super::{SCRIPT, player};
use crate::render::picture::escape;
use crate::story::{Node, Story};

/// `stories` is given a way to find an id in the diagram of the old model, 0, or of the new one.
pub fn page(
    verdict: &str,
    summary: &str,
    caveats: &[Caveat],
    models: [&Loaded; 2],
    stories: impl FnOnce(&dyn Fn(usize, &str) -> Option<Node>) -> Vec<Story>,
) -> String {
    let stage = |role, Loaded { model, origin, .. }: &Loaded| {
        Stage::new(role, origin.name.clone(), model, Some(origin))
    };
    let stages = [stage("old", models[0]), stage("new", models[1])];
    let stories = stories(&|side, id| stages[side].scenery.as_ref()?.element(id));
    let item = |(n, story): (usize, &Story)| {
        format!("<li><button data-leads=\"{n}\">{}</button></li>\n", sentence(&story.reason))
    };
    let list: String = stories.iter().enumerate().map(item).collect();
    let word = if verdict == "holds" { "same" } else { "changed" };
    let body = format!(
        "<main><h1><span class=\"verdict {verdict}\">{word}</span> {}</h1>\n{}<ul class=\"changes\">\n{list}</ul>\n{}{}</main>\n<script>\n{SCRIPT}</script>\n",
        escape(summary),
        caveat_list(caveats),
        player::controls(&stories),
        player::panes(&stages, &stories),
    );
    html::document(&format!("{word}: {summary}"), &body)
}
