//! Keeping an archive in step with its claims file, or checking that it is.

use std::fmt;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, RwLock};
use std::time::Instant;

use pomcert_check::claim::file::{ClaimsFile, folder_of};
use pomcert_check::claim::{Sources, Task, tasks};
use pomcert_read::InputError;
use pomcert_read::store::Files;

use super::{CaveatKind, ClaimOutcome, Error, Limits, Status};
use crate::archive::manifest::{self, Manifests};
use crate::archive::outcome::Finding;
use crate::archive::pages::{Gist, Pages};
use crate::archive::schedule::{Shard, Workers};
use crate::archive::store::{Slot, Strictness};
use crate::archive::summary;
use crate::error::Stop;
use crate::search::budget::{Budget, STACK_BYTES};
use crate::search::reading::watched;
use crate::{files, hints};

/// A claims file, and a folder with one certificate for each of its claims.
#[derive(Clone, Debug)]
#[must_use]
pub struct Archive {
    pub(super) claims: PathBuf,
    pub(super) folder: PathBuf,
    /// Of the claims file and all that it reads.
    pub(super) store: Files,
    shard: Option<Shard>,
    jobs: Option<NonZeroUsize>,
    limits: Limits,
    strictness: Strictness,
    report: Option<PathBuf>,
}

/// What became of the claims of an [`Archive`]. It displays as the last line of `pomcert run`.
#[derive(Debug)]
pub struct Summary {
    suite: String,
    outcomes: Vec<ClaimOutcome>,
    warnings: Vec<String>,
    /// The files read.
    inputs: Vec<PathBuf>,
}

impl Archive {
    /// The archive of a claims file, with the certificates beside it.
    pub fn new(claims: impl Into<PathBuf>) -> Self {
        let claims = claims.into();
        let folder = folder_of(&claims).to_owned();
        Self {
            claims,
            folder,
            store: Files::default(),
            shard: None,
            jobs: None,
            limits: Limits::default(),
            strictness: Strictness::default(),
            report: None,
        }
    }

    /// The folder of certificates.
    pub fn certs(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..self }
    }

    /// Takes only part `index` of `count` of the claims, counting from 1.
    pub fn shard(self, index: usize, count: usize) -> Self {
        Self { shard: Some(Shard { index, count }), ..self }
    }

    /// Works on this many claims at once. The default, and 0, mean the number of cores.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: NonZeroUsize::new(jobs), ..self }
    }

    /// The time is for each claim, and the memory for all.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether a `holds` gets the status [`Status::Vacuous`] unless it is shown not to be vacuous.
    pub fn deny_vacuous(mut self, deny_vacuous: bool) -> Self {
        self.strictness.deny_vacuous = deny_vacuous;
        self
    }

    /// Whether a verdict with a caveat gets the status [`Status::Caveat`], unless that is allowed.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strictness.strict = strict;
        self
    }

    /// Accepts the caveats of this kind in every claim.
    pub fn allow(mut self, kind: CaveatKind) -> Self {
        self.strictness.allowed.push(kind);
        self
    }

    /// Also writes a page for each claim into this folder, and `index.html` with their statuses.
    pub fn report(self, folder: impl Into<PathBuf>) -> Self {
        Self { report: Some(folder.into()), ..self }
    }

    /// Decides each claim that has no current certificate, and files the result. `each` sees the
    /// claims in their order, as they are settled.
    pub fn update(&self, each: impl FnMut(&ClaimOutcome)) -> Result<Summary, Error> {
        self.run(false, each)
    }

    /// Verifies the stored certificates against the claims; decides nothing and changes nothing.
    pub fn check(&self, each: impl FnMut(&ClaimOutcome)) -> Result<Summary, Error> {
        self.run(true, each)
    }

    fn run(&self, check: bool, mut each: impl FnMut(&ClaimOutcome)) -> Result<Summary, Error> {
        if self.shard.is_some_and(|Shard { index, count }| !(1..=count).contains(&index)) {
            return Err(Error::input("shard", "the index must be from 1 to the count"));
        }
        let pages = self.report.as_ref().map(|folder| Pages::new(folder, self.shard));
        let withdraw = |_: &InputError| pages.iter().for_each(Pages::withdraw_all);
        let file = ClaimsFile::read_from(self.store.clone(), &self.claims).inspect_err(withdraw)?;
        let is_ours = |position| self.shard.is_none_or(|shard| shard.takes(position));
        let tasks = tasks(&file).inspect_err(withdraw)?.into_iter().enumerate();
        let tasks: Vec<_> = tasks.filter(|(i, _)| is_ours(*i)).map(|(_, task)| task).collect();
        if !check {
            files::make_folder(&self.folder)?;
        }
        self.report.iter().try_for_each(|folder| files::make_folder(folder))?;
        pages.iter().try_for_each(|pages| pages.begin(&file.claims))?;
        let owners = manifest::other_owners(&self.folder, &self.claims, &file.claims);
        let (mut outcomes, mut inputs, mut gists) = (Vec::new(), file.files(), Vec::new());
        let deliver = |Settled { outcome, files, gist }| {
            gists.extend(gist);
            each(&outcome);
            outcomes.push(outcome);
            inputs.extend(files);
        };
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        let workers =
            Workers { count: jobs.map_or(1, NonZeroUsize::get), stack_bytes: STACK_BYTES };
        // Memory is shared, so a claim that runs out of it beside others gets another try alone.
        let (turn, is_shared) = (RwLock::new(()), workers.count > 1 && tasks.len() > 1);
        let settle = |task: &Task| {
            let attempt = || {
                let (budget, owner) =
                    (Arc::new(self.limits.budget()), owners.get(&task.claim.name));
                let settled =
                    self.settle(task, &budget, check, owner.map(String::as_str), pages.as_ref());
                (budget.is_out_of_memory() && settled.outcome.status() == Status::Unknown, settled)
            };
            let beside_others = turn.read();
            let (is_starved, settled) = attempt();
            drop(beside_others);
            let alone = (is_starved && is_shared).then(|| turn.write());
            if alone.is_some() { attempt().1 } else { settled }
        };
        workers.map(&tasks, settle, deliver)?;

        let manifests = Manifests::find(&self.folder, &self.claims);
        let mut warnings = manifests.orphans(&file.claims);
        if check {
            warnings.extend(manifests.disagreements(&outcomes));
        } else {
            manifests.write(self.shard, &outcomes)?;
        }
        let suite = self.claims.display().to_string();
        if let Some(pages) = pages {
            let gists: Vec<_> = gists.into_iter().collect::<Result<_, _>>()?;
            pages.write_index(&suite, &outcomes, &gists, &inputs)?;
        }
        Ok(Summary { suite, outcomes, warnings, inputs })
    }

    /// Whatever goes wrong with one claim, the others go on.
    fn settle(
        &self,
        task: &Task,
        budget: &Arc<Budget>,
        check: bool,
        owner: Option<&str>,
        pages: Option<&Pages>,
    ) -> Settled {
        let (started, claim) = (Instant::now(), task.claim);
        let (path, expected) = (self.folder.join(claim.certificate()), claim.expected);
        let (mut sources, mut posed) =
            (Sources { adviser: Some(hints::about), ..Sources::default() }, None);
        let work = AssertUnwindSafe(|| {
            let statement = task.pose_with(&mut sources, &watched(task.store, budget), None);
            let statement = statement.map_err(|error| budget.blame(error))?;
            posed = pages.map(|_| statement.clone());
            let (strictness, sources) = (&self.strictness, &sources);
            let slot = Slot { path: path.clone(), expected, strictness, sources, owner };
            if check { slot.audit(&statement) } else { slot.update(statement, budget) }
        });
        let finding = catch_unwind(work)
            .unwrap_or_else(|_| Err(Stop::Internal("the engine panicked".into())))
            .unwrap_or_else(|stop| Finding::from(stop.located(&sources)));
        let (name, warnings, time) =
            (claim.name.clone(), sources.warnings.clone(), started.elapsed());
        let outcome = ClaimOutcome { name, expected, path, finding, warnings, time };
        let gist = pages.map(|pages| pages.write_claim(&outcome, posed.as_ref(), &sources));
        Settled { outcome, files: sources.files, gist }
    }
}

struct Settled {
    outcome: ClaimOutcome,
    /// Those that were read.
    files: Vec<PathBuf>,
    /// Of its page, if one was asked for.
    gist: Option<Result<Gist, InputError>>,
}

impl Summary {
    /// The worst status of a claim.
    pub fn status(&self) -> Status {
        self.outcomes.iter().map(ClaimOutcome::status).max().unwrap_or(Status::Ok)
    }

    /// Each claim, in order.
    pub fn claims(&self) -> &[ClaimOutcome] {
        &self.outcomes
    }

    /// About manifests, and certificates without a claim.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The object that `pomcert run --json` prints, on one line.
    pub fn json(&self) -> String {
        summary::json(&self.outcomes, &self.warnings)
    }

    /// Writes the results as JUnit XML, and never over a file that the claims have read.
    pub fn save_junit(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        files::make_folder(folder_of(path.as_ref()))?;
        let xml = summary::junit(&self.suite, &self.outcomes);
        Ok(files::write_output(path.as_ref(), xml.as_bytes(), &self.inputs)?)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&summary::total(&self.outcomes))
    }
}

impl fmt::Display for ClaimOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&summary::entry(self))
    }
}
