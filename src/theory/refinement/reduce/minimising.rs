//! Lists the markings of the left net, and hands back the automaton in which those that behave alike
//! are one state. That undoes symmetries, such as the rotations of a ring, which no search sees.

use pomcert_kernel::model::{Net, Transition};
use pomcert_kernel::refinement::failures::{FINISH, Observed, Pairs, Quotient};
use pomcert_kernel::refinement::{Inclusion, Semantics};

use crate::error::Stop;
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Method, Pace, Progress};
use crate::theory::refinement::structure::{one_token, renumber, via};
use crate::theory::refinement::systems::{System, events, reduce};
use crate::theory::refinement::task::{
    Answer, Claim, Effort, Job, Origin, Refinement, Task, hand_back,
};
use crate::tuning::refinement::{LEAST_SHRINKING, LISTING_AFTER, LISTING_QUOTA, LISTING_SHARES};

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let claim @ Claim { left, semantics, prefixes, .. } = task.claim;
    let applies = prefixes && semantics == Semantics::Traces && !left.has_one_token();
    let method = Minimising { claim, credit: 0, system: None, listed: 0, small: None };
    (applies && task.origin == Origin::Stated).then(|| Box::new(method) as Job)
}

struct Minimising<'a> {
    claim: Claim<'a>,
    /// The quotas so far.
    credit: u64,
    system: Option<System<'a>>,
    listed: u32,
    /// The automaton, and the proof that the left net refines it.
    small: Option<(Net, Pairs)>,
}

impl Method<Refinement> for Minimising<'_> {
    fn pace(&self) -> Pace {
        Pace::Aside
    }

    fn work(&mut self, effort: Effort) -> Result<Progress<Answer>, Stop> {
        self.credit = self.credit.saturating_add(effort.quota);
        if self.credit < LISTING_AFTER {
            return Ok(Progress::Paused);
        }
        let effort = effort.with_quota(effort.quota.saturating_mul(LISTING_SHARES));
        if self.small.is_none() {
            let left = LISTING_QUOTA.saturating_sub(LISTING_SHARES * self.credit - effort.quota);
            match effort.with_quota(effort.quota.min(left)).resume(|meter| self.list(meter))? {
                Progress::Answered(small) => self.small = Some(small),
                Progress::Paused if effort.quota < left => return Ok(Progress::Paused),
                _ => {}
            }
            self.system = None;
        }
        let Some((net, pairs)) = self.small.take() else { return Ok(Progress::Exhausted) };
        let small = Claim { left: &net, safe: [true, self.claim.safe[1]], ..self.claim };
        Ok(match hand_back(small, effort)? {
            Some(Answer::Holds(second)) => {
                let safety = Some(one_token(&net));
                let first = Inclusion::Pairs(pairs.into());
                Progress::Answered(Answer::Holds(via(first, net, safety, second)))
            }
            Some(_) => Progress::Exhausted,
            None => {
                self.small = Some((net, pairs));
                Progress::Paused
            }
        })
    }
}

impl Minimising<'_> {
    /// `None` if the markings are too many, or too few of them are alike.
    fn list(&mut self, meter: &mut Meter) -> Result<Option<(Net, Pairs)>, Halt> {
        let (left, (labels, [own, _])) = (self.claim.left, events([self.claim.left; 2]));
        let system = self.system.get_or_insert_with(|| System::new(left, own, Observed::Traces));
        while (self.listed as usize) < system.states() {
            if system.is_unbounded() || system.is_too_large() {
                return Ok(None);
            }
            self.listed += 1;
            system.expand(self.listed - 1, meter)?;
        }
        // Its work is about that of the listing, which has been counted.
        let [(classes, reduced)] = reduce([system], &mut Meter::new(meter.budget, u64::MAX))?;
        let shrinks = LEAST_SHRINKING * classes.states() <= system.states();
        let small =
            shrinks.then(|| (automaton(&classes, &labels), pairs(&classes, reduced.evidence)));
        Ok(small.filter(|(net, _)| net.validate().is_ok()))
    }
}

/// A place for each class.
fn automaton(classes: &System, labels: &[&str]) -> Net {
    let places = (0..classes.states()).map(|class| format!("s{class}")).collect();
    let mut net = Net { places, initial: vec![(classes.start, 1)], ..Net::default() };
    for class in 0..classes.states() as u32 {
        net.transitions.extend(classes.arcs(class).iter().map(|arc| Transition {
            name: String::new(),
            label: arc.event.checked_sub(FINISH + 1).map(|label| labels[label as usize].into()),
            inputs: vec![(class, 1)],
            outputs: vec![(arc.to, 1)],
        }));
    }
    renumber(&mut net);
    net
}

/// Each class is paired with its own place.
fn pairs(classes: &System, left: Quotient) -> Pairs {
    let order = classes.order();
    let mut numbers = vec![0; classes.states()];
    order.iter().zip(0..).for_each(|(&class, number)| numbers[class as usize] = number);
    let node = |&class: &u32| {
        (class, class, classes.arcs(class).iter().map(|arc| numbers[arc.to as usize]).collect())
    };
    Pairs {
        left,
        sets: (0..classes.states() as u32).map(|class| vec![class]).collect(),
        nodes: order.iter().map(node).collect(),
        right: Quotient { ranks: vec![0; order.len()], classes: order },
    }
}
