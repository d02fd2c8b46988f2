//! What all pages share.

use pomcert_check::{Caveat, caveats};
use pomcert_kernel::text::count;

use crate::render::picture::{escape, escape_lines};
use crate::story::words::pieces;

const STYLE: &str = include_str!("page.css");
/// The browser enforces that the page stands alone.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
/// Longer texts are cut; `pomcert show` has them whole.
const MAX_LINES: usize = 5_000;

pub fn document(title: &str, body: &str) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{STYLE}</style>
</head>
<body>
{body}</body>
</html>
"#,
        escape(title)
    )
}

/// Whether a file with this head was written by [`document`], in any release.
pub fn starts_page(head: &[u8]) -> bool {
    let page = document("", "");
    page.split_inclusive("<title>").next().is_some_and(|start| head.starts_with(start.as_bytes()))
}

/// Stands in for a page whose verdict may be out of date.
pub fn withdrawn() -> String {
    let why = "The last command that was to write this page has not finished, met a limit or \
               stopped at an error. Its output says which.";
    document("No verdict", &format!("<h1>No verdict</h1>\n{}", note(why)))
}

pub fn caveat_list(all: &[Caveat]) -> String {
    let item = |line: &String| format!("<li>{}</li>", escape(line));
    let items: String = caveats::lines(all).iter().map(item).collect();
    if items.is_empty() { items } else { format!("<ul class=\"caveats\">{items}</ul>\n") }
}

/// With its labels emphasised.
pub fn sentence(text: &str) -> String {
    let piece = |(n, piece): (usize, &String)| match n % 2 {
        0 => escape(piece),
        _ => format!("<em>{}</em>", escape(piece)),
    };
    pieces(text).iter().enumerate().map(piece).collect()
}

pub fn preformatted(class: &str, text: &str) -> String {
    let mut lines = text.lines();
    let shown = escape_lines(&lines.by_ref().take(MAX_LINES).collect::<Vec<_>>().join("\n"));
    let rest = match lines.count() {
        0 => String::new(),
        n => format!("\n… and {}, which `pomcert show` prints", count(n, "more line")),
    };
    if shown.is_empty() { shown } else { format!("<pre class=\"{class}\">{shown}{rest}</pre>\n") }
}

pub fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}
