//! Once the left net has ended, the right net must be brought to an end with the same results.

use pomcert_theories::pres::Step;
use pomcert_theories::pres::symbolic::State;

use super::branch::Branch;
use super::run::{Next, Status};
use super::{Attempt, Explorer, LEFT, Miss, RIGHT};

/// How many loop tests the right net may pass on its own. An undecided one counts for more.
const MAX_EXTENSIONS: usize = 20_000;
const UNDECIDED: usize = MAX_EXTENSIONS / 16;
/// How many states with a choice are tried.
const MAX_CHOICES: usize = 2_000;

impl Explorer<'_> {
    /// The rest of the branch's tree.
    pub(super) fn finish(&mut self, branch: Branch) -> Attempt<Vec<Step>> {
        self.finish_avoiding(Branch { extensions: 0, ..branch }, &mut Vec::new())
    }

    fn finish_avoiding(&mut self, branch: Branch, tried: &mut Vec<State>) -> Attempt<Vec<Step>> {
        let leaves = self.grow(vec![branch], |this, branch| this.continue_right(branch, tried))?;
        Ok(leaves.into_iter().flat_map(|leaf| leaf.steps).collect())
    }

    fn continue_right(&mut self, mut branch: Branch, tried: &mut Vec<State>) -> Attempt<Next> {
        let live = self.all_live(&branch.state, RIGHT);
        if live.is_empty() {
            return self.compare_results(branch).map(Next::Keep);
        }
        if branch.extensions > MAX_EXTENSIONS {
            return Err(Miss::Unmatched(
                branch.state.into(),
                "it ends while the other still loops",
            ));
        }
        let mut groups = self.nets[RIGHT].groups(&branch.state.markings[RIGHT]);
        let group = groups.find(|g| g.closed && g.members.iter().any(|t| live.contains(t)));
        let among = group.map_or(live, |group| group.members);
        let tests = usize::from(among.iter().any(|&t| self.cuts[RIGHT].test_of(t).is_some()));
        branch.extensions += tests;
        match self.status(&mut branch, RIGHT, &among)? {
            Status::Depends(_) if tests == 0 && self.joins() => {
                return self.fire_joining(branch, RIGHT, &among).map(Next::Again);
            }
            Status::Depends(p) => {
                branch.extensions += tests * UNDECIDED;
                return Ok(Next::Again(self.split(branch, p)?.into()));
            }
            Status::Enabled(enabled) => match enabled[..] {
                [] => {}
                [number] => self.fire(&mut branch, RIGHT, number)?,
                _ => return self.choose(branch, &enabled, tried).map(Next::Keep),
            },
        }
        Ok(Next::Again(vec![branch]))
    }

    /// Tries each of the rivals in turn.
    fn choose(
        &mut self,
        mut branch: Branch,
        rivals: &[u32],
        tried: &mut Vec<State>,
    ) -> Attempt<Branch> {
        let mut first = None;
        self.spend(tried.len())?;
        if tried.len() < MAX_CHOICES && !tried.contains(&branch.state) {
            tried.push(branch.state.clone());
            for &number in rivals {
                let mut choice = branch.sibling();
                let fired = self.fire(&mut choice, RIGHT, number);
                match fired.and_then(|()| self.finish_avoiding(choice, tried)) {
                    Ok(steps) => {
                        branch.steps.extend(steps);
                        return Ok(branch);
                    }
                    Err(miss) if miss.is_local() => first = first.or(Some(miss)),
                    Err(miss) => return Err(miss),
                }
            }
        }
        Err(first
            .unwrap_or(Miss::Unmatched(branch.state.into(), "no order of the other's steps fits")))
    }

    fn compare_results(&mut self, mut branch: Branch) -> Attempt<Branch> {
        let [left, right] = [LEFT, RIGHT].map(|s| self.nets[s].results(&branch.state.markings[s]));
        for results in left.iter().zip(&right) {
            let same = match results {
                (Some(a), Some(b)) => self.establish_equal(&mut branch, a, b)?,
                (a, b) => a == b,
            };
            if !same {
                return Err(Miss::Unmatched(branch.state.into(), "the results do not look equal"));
            }
        }
        branch.steps.push(Step::Done);
        Ok(branch)
    }
}
