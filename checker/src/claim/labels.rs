//! Options on labels that come in stages, and those that match nothing (`spec/models.md`).
//!
//! A named model has its own options, and a claim may add more. Each *stage* applies to the labels
//! that the earlier ones leave. A statement stores one set of options, which does the same.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::Problem;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::{Language, Options, pattern};
use pomcert_kernel::text::{normalise, quote};
use pomcert_read::{CaveatKind, Warning};
use pomcert_theories::model::Source;

use super::model_flags::sort;

/// The distinct labels of a model without its options. `None` if it has no net.
pub fn labels_of(source: &Source) -> Option<Vec<String>> {
    let net = source.plain_net().ok()?;
    let labels: BTreeSet<_> = net.transitions.iter().flat_map(|t| t.label.as_deref()).collect();
    let mut labels: Vec<_> = labels.into_iter().map(normalise).collect();
    sort(&mut labels);
    Some(labels)
}

/// What the stages, one after another, make of each label.
pub fn images(stages: &[Options], labels: &[String]) -> Result<Vec<Option<String>>, Problem> {
    let mut images: Vec<_> = labels.iter().cloned().map(Some).collect();
    stages.iter().try_for_each(|stage| stage.relabel(images.iter_mut()))?;
    Ok(images)
}

/// One set of options that does to these labels what the stages do. That is their union wherever
/// it does, so that a statement stays the same while it means the same.
pub fn combine(stages: &[Options], labels: &[String]) -> Result<Options, Problem> {
    if let [only] = stages {
        return Ok(only.clone());
    }
    let union = [stages.iter().fold(Options::default(), union)];
    let meant = images(stages, labels)?;
    if images(&union, labels).is_ok_and(|images| images == meant) {
        let [union] = union;
        return Ok(union);
    }
    // A hidden label hides whatever is renamed to it, so it may have to make way first.
    let shown: BTreeSet<_> = meant.iter().flatten().collect();
    let mut spare = "(hidden)".to_owned();
    while shown.contains(&spare) || labels.contains(&spare) {
        spare.push('\'');
    }
    let mut options = Options::default();
    for (label, image) in labels.iter().zip(&meant) {
        match image {
            Some(image) if image == label => {}
            Some(image) => options.rename.push((label.clone(), image.clone())),
            None if !shown.contains(label) => options.hide.push(label.clone()),
            None => {
                options.rename.push((label.clone(), spare.clone()));
                options.hide.push(spare.clone());
            }
        }
    }
    sort(&mut options.hide);
    Ok(options)
}

fn union(mut options: Options, later: &Options) -> Options {
    options.ignore_case |= later.ignore_case;
    options.hide.extend_from_slice(&later.hide);
    options.hide_matching.extend_from_slice(&later.hide_matching);
    rename_after(&mut options, &later.rename);
    if let Some(labels) = &later.only {
        let shown = images(std::slice::from_ref(&options), labels).unwrap_or_default();
        let kept = labels.iter().zip(shown).filter(|(_, image)| image.is_some());
        let kept = kept.map(|(label, _)| label.clone()).collect();
        options.only = Some(if options.only.is_some() { kept } else { labels.clone() });
    }
    sort(&mut options.hide_matching);
    sort(&mut options.hide);
    sort(&mut options.rename);
    options
}

/// Adds renamings that apply to the labels which the options' own renamings give.
fn rename_after(options: &mut Options, later: &[(String, String)]) {
    let fold = |label: &String| options.fold(label);
    let mut targets = BTreeMap::<_, Vec<_>>::new();
    later.iter().for_each(|(old, new)| targets.entry(fold(old)).or_default().push(new));
    options.hide.iter().for_each(|label| drop(targets.remove(&fold(label))));
    let mut combined = Vec::new();
    for (old, middle) in &options.rename {
        let news = targets.get(&fold(middle)).cloned().unwrap_or(vec![middle]);
        combined.extend(news.into_iter().map(|new| (old.clone(), new.clone())));
    }
    let gone: BTreeSet<_> = options.rename.iter().map(|(old, _)| fold(old)).collect();
    combined.extend(later.iter().filter(|(old, _)| !gone.contains(&fold(old))).cloned());
    options.rename = combined;
}

/// For each flag and what it names, the complaint unless something has matched it.
#[derive(Default)]
pub struct Matches(BTreeMap<(&'static str, String), Option<&'static str>>);

impl Matches {
    /// Notes which options match a label of the model or log in a role. The tested side comes first.
    pub fn note<'a>(
        &mut self,
        role: &str,
        options: &Options,
        labels: impl IntoIterator<Item = &'a String>,
    ) {
        const LABEL: &str = "no model has the label";
        let fold = |label: &String| options.fold(label);
        let mut known: BTreeSet<_> = labels.into_iter().map(fold).collect();
        let mut renamed = Vec::new();
        for (old, new) in &options.rename {
            let found = known.contains(&fold(old));
            self.record("--rename", old, found, LABEL);
            renamed.extend(found.then(|| fold(new)));
        }
        known.extend(renamed);
        for label in &options.hide {
            self.record("--hide", label, known.contains(&fold(label)), LABEL);
        }
        let work = Meter::new(1 << 32, "matching the labels");
        for text in &options.hide_matching {
            let glob = fold(text);
            let mut labels = known.iter().take_while(|_| work.spend(0).is_ok());
            let found = labels.any(|label| pattern::matches(&glob, label, &work));
            self.record("--hide-matching", text, found, LABEL);
        }
        // A rule names its labels anyway, so a slip shows only on the side that is tested.
        let complaint = match role {
            "left" => "the left model has no label",
            "right" => "the right model has no label",
            "log" => "the log has no label",
            _ => LABEL,
        };
        for label in options.only.iter().flatten() {
            let entry = self.0.entry(("--only", label.clone()));
            entry.or_insert((!known.contains(&fold(label))).then_some(complaint));
        }
    }

    /// One match is enough.
    pub fn record(&mut self, flag: &'static str, name: &str, found: bool, complaint: &'static str) {
        let open = self.0.entry((flag, name.to_owned())).or_insert(Some(complaint));
        *open = open.filter(|_| !found);
    }

    pub fn unmatched(self) -> Vec<Warning> {
        let warning = |((flag, name), complaint): ((_, String), Option<_>)| {
            let text = format!("{flag}: {} {}", complaint?, quote(&name));
            Some(CaveatKind::UnmatchedOption.warning(text))
        };
        self.0.into_iter().filter_map(warning).collect()
    }
}
