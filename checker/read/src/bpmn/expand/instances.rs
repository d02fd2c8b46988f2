//! Parallel instances of an activity or a pool are a subprocess that holds them side by side.

use crate::bpmn::diagram::{
    Diagram, Gateway, Instances, Kind, NodeId, Repeat, ScopeId, Trigger, Work,
};
use crate::bpmn::report::{Refused, Report};

pub(in crate::bpmn) fn instances(
    diagram: &mut Diagram,
    activities: &[(NodeId, Instances)],
    pools: &[(ScopeId, Instances)],
    report: &mut Report,
) -> Result<(), Refused> {
    for &(activity, instances) in activities {
        let one = one_instance(diagram, activity);
        let all = side_by_side(diagram, one, instances, report)?;
        diagram.nodes[activity].kind = Kind::Activity(Work::Scope(all), Repeat::Once);
    }
    for &(pool, instances) in pools {
        let all = side_by_side(diagram, pool, instances, report)?;
        diagram.pools.iter_mut().filter(|other| **other == pool).for_each(|other| *other = all);
    }
    Ok(())
}

/// A scope that holds the activity's work and messages, without its flows and boundary events.
fn one_instance(diagram: &mut Diagram, activity: NodeId) -> ScopeId {
    let (element, kind) = (diagram.nodes[activity].element, diagram.nodes[activity].kind.clone());
    let scope = diagram.add_scope(element);
    let work = diagram.add_node(scope, element, kind);
    diagram.move_mail(activity, work);
    diagram.nodes[work].drawn = diagram.nodes[activity].drawn.take();
    diagram.scopes[scope].unprompted.push(work);
    scope
}

/// The instances that must run start together. The others start one by one, from a gateway that
/// may also stop; without a maximum it is in a loop.
fn side_by_side(
    diagram: &mut Diagram,
    one: ScopeId,
    Instances { minimum, maximum, may_end_early }: Instances,
    report: &mut Report,
) -> Result<ScopeId, Refused> {
    let element = diagram.scopes[one].element;
    let all = diagram.add_scope(element);
    diagram.uncounted.extend(maximum.is_none().then_some(element));
    let [fork, choice] = [Gateway::Parallel, Gateway::Exclusive].map(Kind::Gateway);
    let mut last = diagram.add_node(all, element, fork.clone());
    diagram.scopes[all].unprompted.push(last);
    for number in 0..maximum.unwrap_or(minimum.saturating_add(1)) {
        if number >= minimum {
            let [more, stop, next] = [choice.clone(), Kind::End, fork.clone()]
                .map(|kind| diagram.add_node(all, element, kind));
            diagram.add_path(&[last, more, stop]);
            diagram.add_path(&[more, next]);
            if maximum.is_none() {
                diagram.add_path(&[next, more]);
            }
            last = next;
        }
        let instance = diagram.add_subprocess(all, element, one);
        diagram.add_path(&[last, instance]);
        if may_end_early {
            let [enough, end, terminate] = [choice.clone(), Kind::End, Kind::End]
                .map(|kind| diagram.add_node(all, element, kind));
            diagram.nodes[terminate].triggers.push(Trigger::TERMINATE);
            diagram.add_path(&[instance, enough, end]);
            diagram.add_path(&[enough, terminate]);
        }
        diagram.check_size(element, 0, report)?;
    }
    Ok(all)
}
