//! No folders import each other in a circle, and each layer uses only those below it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const KERNEL: &str = "checker/kernel/src";
const CRATES: [&str; 5] =
    [KERNEL, "checker/theories/src", "checker/read/src", "checker/src", "src"];
/// The most lines of code that an auditor of the kernel must read.
const MAX_KERNEL_LINES: usize = 4500;

/// A module's path from its crate's root.
type Module = Vec<String>;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The paths that the text begins with, where `a::{b, c::d}` is two. It is left after them.
fn paths(text: &mut &str, mut prefix: Module) -> Vec<Module> {
    loop {
        *text = text.trim_start();
        if let Some(rest) = text.strip_prefix('{') {
            *text = rest;
            let mut all = Vec::new();
            loop {
                all.extend(paths(text, prefix.clone()));
                let (passed, rest) = text.split_at(text.find([',', '}']).unwrap() + 1);
                *text = rest;
                if passed.ends_with('}') {
                    return all;
                }
            }
        }
        let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let (word, rest) = text.split_at(end);
        match word {
            "crate" => prefix.clear(),
            "super" => drop(prefix.pop()),
            _ => prefix.push(word.into()),
        }
        *text = rest.strip_prefix("::").unwrap_or(rest);
        if !rest.starts_with("::") {
            return vec![prefix];
        }
    }
}

/// Each module of the crate, with the modules that it names by `crate::` or `super::`.
fn imports(root: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let mut found = BTreeMap::new();
    for file in sources(&root) {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let mut module: Module = path.iter().map(|part| part.to_str().unwrap().into()).collect();
        module.pop_if(|last| ["mod", "lib", "main"].contains(&last.as_str()));
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap().lines();
        let code: String = code.filter(|line| !line.trim_start().starts_with("//")).collect();
        let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
        let starts = starts.filter(|&(at, _)| !code[..at].ends_with("::"));
        let named = starts.flat_map(|(at, _)| paths(&mut &code[at..], module.clone()));
        found.insert(module.clone(), named.collect::<BTreeSet<_>>());
    }
    // A binary is a crate of its own.
    found.retain(|module: &Module, _| module.first().is_none_or(|first| first != "bin"));
    let modules: BTreeSet<Module> = found.keys().cloned().collect();
    let module_of = |path: &Module| {
        (0..=path.len()).rev().map(|n| path[..n].to_vec()).find(|prefix| modules.contains(prefix))
    };
    found
        .into_iter()
        .map(|(from, named)| (from, named.iter().filter_map(module_of).collect()))
        .collect()
}

/// A statement of any theory holds models, which may be of any theory.
fn is_list_of_languages(root: &str, module: &Module) -> bool {
    root == "checker/theories/src" && module == &["model"]
}

/// Among the files and folders that lie side by side, the folders that import their way back to
/// themselves.
fn circles(root: &str) -> Vec<String> {
    let imports = imports(root);
    let mut edges: BTreeMap<&[String], BTreeSet<&[String]>> = BTreeMap::new();
    for (from, targets) in imports.iter().filter(|(from, _)| !is_list_of_languages(root, from)) {
        for to in targets {
            if let Some(fork) = from.iter().zip(to).position(|(a, b)| a != b) {
                edges.entry(&from[..=fork]).or_default().insert(&to[..=fork]);
            }
        }
    }
    let is_folder =
        |node: &[String]| imports.keys().any(|m| m.len() > node.len() && m.starts_with(node));
    let mut found = Vec::new();
    for &folder in edges.keys().filter(|node| is_folder(node)) {
        let (mut pending, mut seen) = (vec![(folder, folder.join("/"))], BTreeSet::new());
        while let Some((node, way)) = pending.pop() {
            for &next in edges.get(node).into_iter().flatten().filter(|&&next| seen.insert(next)) {
                let way = format!("{way} -> {}", next.join("/"));
                if next == folder {
                    found.push(format!("{root}: {way}"))
                } else {
                    pending.push((next, way))
                }
            }
        }
    }
    found
}

#[test]
fn no_folder_imports_itself_by_way_of_others() {
    let found: Vec<_> = CRATES.into_iter().flat_map(circles).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn the_kernel_stays_small() {
    let code = |file: PathBuf| {
        let text = fs::read_to_string(file).unwrap();
        let lines = text.split("#[cfg(test)]").next().unwrap().lines().map(str::trim);
        lines.filter(|line| !line.is_empty() && !line.starts_with("//")).count()
    };
    let files = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join(KERNEL));
    let lines: usize = files.into_iter().map(code).sum();
    assert!(lines < MAX_KERNEL_LINES, "{lines}");
}

#[test]
fn grouped_imports_are_taken_apart() {
    let found = paths(&mut "super::{a::{b as c, d}, e}; f", vec!["x".into(), "y".into()]);
    assert_eq!(
        found.iter().map(|path| path.join("/")).collect::<Vec<_>>(),
        ["x/a/b", "x/a/d", "x/e"]
    );
}

#[test]
fn the_command_line_uses_the_api_alone() {
    let is_in = |module: &Module, folder| module.first().is_some_and(|first| first == folder);
    for (from, targets) in imports("src").iter().filter(|(from, _)| is_in(from, "cli")) {
        let outside = targets.iter().find(|to| !is_in(to, "cli") && !is_in(to, "api"));
        assert_eq!(outside, None, "{from:?}");
    }
    for file in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/cli")) {
        assert!(!fs::read_to_string(&file).unwrap().contains("pomcert_"), "{}", file.display());
    }
}

#[test]
fn no_theory_uses_another_and_the_shared_searches_use_none() {
    let imports = imports("src");
    let is_folder = |m: &[String]| imports.keys().any(|k| k.len() > m.len() && k.starts_with(m));
    let theory = |module: &Module| match module.get(..2) {
        Some(top @ [first, name]) if first == "theory" && is_folder(top) => Some(name.clone()),
        _ => None,
    };
    for (from, targets) in &imports {
        let (own, is_shared) = (theory(from), from.first().is_some_and(|first| first == "search"));
        let is_foreign = |to: &&Module| theory(to).is_some_and(|other| Some(other) != own);
        let foreign = targets.iter().find(is_foreign).filter(|_| own.is_some() || is_shared);
        assert_eq!(foreign, None, "{from:?}");
    }
}

#[test]
fn the_packaged_readme_has_the_files_that_it_links_to() {
    let included = include_str!("../Cargo.toml").lines().find(|line| line.starts_with("include"));
    for link in include_str!("../README.md").split("](").skip(1) {
        let top = link.split(['/', '#', ')']).next().unwrap();
        let is_local = !top.is_empty() && !top.ends_with(':');
        let has = |pattern: &str| included.unwrap().contains(&format!("\"/{top}{pattern}\""));
        let is_page = link.split(['#', ')']).next().unwrap().ends_with(".md");
        assert!(!is_local || has("") || is_page && has("/**/*.md"), "{top}");
    }
}
