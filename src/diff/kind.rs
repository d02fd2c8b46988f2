//! The kinds of change. Their names in JSON are listed in `docs/diff.md`.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Renamed,
    Added,
    Removed,
    Completable,
    Repeatable,
    Unrepeatable,
    Double,
    DoubleMended,
    Mandatory,
    Optional,
    Exclusive,
    Together,
    Branch,
    OrderGained,
    OrderLost,
    OrderReversed,
    Dead,
    DeadMended,
    Revived,
    Deadlock,
    DeadlockMended,
    Leftover,
    LeftoverMended,
    RunLost,
    #[default]
    RunGained,
}
