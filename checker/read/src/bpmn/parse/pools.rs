//! Which processes are read, and which of them run by themselves.

use std::collections::HashSet;

use pomcert_kernel::text::{abridge, normalise, quote};

use super::{Parser, has_content, reference};
use crate::bpmn::diagram::{Element, Instances, Node, ScopeId};
use crate::bpmn::name::{describe, name_of};
use crate::bpmn::report::Refused;
use crate::{CaveatKind, xml};

fn listing(processes: &[Element]) -> String {
    let names: Vec<_> = processes.iter().take(20).map(|&process| describe(process)).collect();
    abridge(&names.join(", "), 1_000)
}

impl<'x> Parser<'_, '_, 'x> {
    pub(super) fn process(&mut self, element: Element<'x>) -> ScopeId {
        *self.processes.entry(element).or_insert_with(|| self.diagram.add_scope(element))
    }

    fn process_of(&self, pool: Element) -> Option<Element<'x>> {
        self.definitions.get(reference(pool, "processRef")?).copied()
    }

    /// All processes with content, or the one with this id. Failing that, the one with this name,
    /// or whose pool has this id or name.
    pub(super) fn choose_processes(
        &mut self,
        chosen: Option<&str>,
    ) -> Result<Vec<ScopeId>, Refused> {
        let mut all: Vec<_> =
            xml::children(self.root, "process").filter(|&p| has_content(p)).collect();
        if let Some(chosen) = chosen.filter(|_| !all.is_empty()) {
            let has_id = |element: &Element| xml::attribute(*element, "id") == Some(chosen);
            let answers = |e: &Element| has_id(e) || name_of(*e) == normalise(chosen);
            let pools = self.collaborators("participant").into_iter().filter(answers);
            let pooled: HashSet<_> = pools.filter_map(|pool| self.process_of(pool)).collect();
            let named: Vec<_> =
                all.iter().copied().filter(|p| answers(p) || pooled.contains(p)).collect();
            all = match (all.iter().copied().find(has_id), &named[..]) {
                (Some(process), _) | (None, &[process]) => vec![process],
                _ => {
                    let amount = if named.is_empty() { "no" } else { "more than one" };
                    let (chosen, all) = (quote(chosen), listing(&all));
                    let cause =
                        format!("holds {amount} process {chosen} with content; it has {all}");
                    return Err(self.report.refuse(self.root, &cause));
                }
            };
            let id = all.first().and_then(|&process| xml::attribute(process, "id"));
            self.diagram.chosen = Some(id.unwrap_or(chosen).to_owned());
        }
        Ok(all.into_iter().map(|process| self.process(process)).collect())
    }

    /// A process runs by itself if nothing calls it, or if a message flow starts it.
    pub(super) fn choose_pools(&mut self, candidates: &[ScopeId]) -> Result<(), Refused> {
        let pools = self.collaborators("participant");
        let pooled: HashSet<_> = pools.into_iter().filter_map(|p| self.process_of(p)).collect();
        let called: HashSet<_> = self.diagram.nodes.iter().filter_map(Node::content).collect();
        let (mut without_pool, mut startless) = (Vec::new(), Vec::new());
        for &id in candidates {
            let scope = &self.diagram.scopes[id];
            let has_pool = pooled.contains(&scope.element);
            let is_asked = |&start: &usize| !self.diagram.nodes[start].mail.receives.is_empty();
            if scope.starts.is_empty() && scope.unprompted.is_empty() {
                startless.push(scope.element);
            } else if !called.contains(&id) || has_pool && scope.starts.iter().any(is_asked) {
                self.diagram.pools.push(id);
                without_pool.extend((!has_pool).then_some(scope.element));
            } else if has_pool {
                self.report.warn(scope.element, "has a pool, but runs only when it is called");
            }
        }
        if without_pool.len() > 1 {
            self.report.warnings.push(format!(
                "{} processes have no pool and run concurrently: {}; choose one with --process ID",
                without_pool.len(),
                listing(&without_pool)
            ).into());
        }
        if !self.diagram.pools.is_empty() {
            let text = "has no node at which to start, so it never runs";
            startless
                .into_iter()
                .for_each(|process| self.report.caveat(CaveatKind::DroppedFlow, process, text));
            return Ok(());
        } else if let Some(&process) = startless.first() {
            return Err(self.report.refuse(process, "has no node at which to start"));
        }
        Err(match xml::child(self.root, "choreography") {
            Some(found) => self.report.refuse(found, "is not supported; only processes are read"),
            None if candidates.is_empty() => {
                self.report.refuse(self.root, "holds no process that can start")
            }
            None => self.report.refuse(
                self.root,
                "holds no process that can start: each one is called, so one calls itself",
            ),
        })
    }

    /// The pools that are marked as having several instances, unless messages decide how many.
    pub(super) fn pools_with_instances(&mut self) -> Vec<(ScopeId, Instances)> {
        let mut found = Vec::new();
        for pool in self.collaborators("participant") {
            let Some(marker) = xml::child(pool, "participantMultiplicity") else { continue };
            if reference(pool, "processRef").is_none()
                || xml::attribute(marker, "maximum") == Some("1")
                || self.report.approximates(pool, "has several instances", "it has one")
            {
                continue;
            }
            let bound = |name| xml::attribute(marker, name)?.trim().parse::<u32>().ok();
            let minimum = bound("minimum").unwrap_or(0);
            let maximum = bound("maximum").filter(|&n| n >= minimum.max(1));
            let scope = self.process_of(pool).and_then(|process| self.processes.get(&process));
            if let Some(&scope) = scope.filter(|&&s| self.diagram.request_takers(s).is_empty()) {
                found.push((scope, Instances { minimum, maximum, may_end_early: false }));
            }
        }
        found
    }
}
