//! A timer that does not interrupt, and whose handler may free its activity.
//!
//! The usual net decides at the start of the activity whether such a timer fires. That keeps all
//! runs, but adds a dead end if the activity waits for the answer to a reminder, or is stuck until
//! the handler stops it.

use crate::bpmn::diagram::{Diagram, ExceptionKind, Gateway, Kind, Node, NodeId, Trigger};
use crate::bpmn::report::{Refused, Report};

/// Marks these timers, and the ways out of their activities.
pub(in crate::bpmn) fn timers(diagram: &mut Diagram, report: &mut Report) -> Result<(), Refused> {
    let (mut found, mut work) = (Vec::new(), 0);
    let is_interrupting = |node: &&Node| node.kind == Kind::Boundary { interrupting: true };
    let escalations_stop = diagram.nodes.iter().filter(is_interrupting).any(|node| {
        node.exception().is_some_and(|caught| caught.kind == ExceptionKind::Escalation)
    });
    let stops = |node: &Node| {
        let thrown = node.exception().filter(|_| node.throws());
        thrown.is_some_and(|thrown| escalations_stop || thrown.kind != ExceptionKind::Escalation)
    };
    let endless = diagram.endless();
    let may_stay = |host, n: NodeId| n != host && (endless[n] || joins(&diagram.nodes[n]));
    for (host, node) in diagram.nodes.iter().enumerate() {
        for &event in &node.boundaries {
            let Node { kind, triggers, element, .. } = &diagram.nodes[event];
            if let (Kind::Boundary { interrupting: false }, &[Trigger::Timer(Some(times))]) =
                (kind, &triggers[..])
                && (diagram.finds(&[host], false, &mut work, |n| diagram.nodes[n].needs_message())
                    && diagram
                        .finds(&[event], true, &mut work, |n| acts_on_others(&diagram.nodes[n]))
                    || diagram.finds(&[host], false, &mut work, |n| may_stay(host, n))
                        && diagram.finds(&[event], true, &mut work, |n| stops(&diagram.nodes[n])))
                && !report.approximates(*element, "may occur while its activity waits", INSTEAD)
            {
                found.push((host, event, times));
            }
            diagram.check_size(*element, work / 1_000, report)?;
        }
    }
    for (host, timer, times) in found {
        diagram.check_size(diagram.nodes[timer].element, times as usize, report)?;
        diagram.nodes[timer].stays_armed = Some(times);
        let mut exits = diagram.nodes[host].boundaries.clone();
        exits.retain(|&event| diagram.nodes[event].kind == Kind::Boundary { interrupting: true });
        for exit in exits.into_iter().chain([host]) {
            diagram.nodes[exit].disarms.push(timer);
        }
    }
    Ok(())
}

const INSTEAD: &str = "it occurs when that starts, or never";

/// It may wait for a second token that never comes.
fn joins(node: &Node) -> bool {
    node.is(Gateway::Parallel) && node.incoming.len() > 1 || node.quantities.0 > 1
}

fn acts_on_others(node: &Node) -> bool {
    let is_heard =
        |trigger: &Trigger| matches!(trigger, Trigger::Signal(_) | Trigger::Exception(_));
    !node.mail.sends.is_empty() || node.throws() && node.triggers.iter().any(is_heard)
}
