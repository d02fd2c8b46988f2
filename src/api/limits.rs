//! When a search gives up.

use std::time::Duration;

use crate::search::budget::{Budget, Cancel};

/// Bounds on a search, past which its answer is `unknown`. By default there is no limit on time,
/// and that on memory is a share of what the system allows.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) cancel: Cancel,
}

impl Limits {
    /// Give up after this time.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Give up when the process holds more than this many bytes.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Give up when this handle is cancelled.
    pub fn cancel_by(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// A budget whose time starts now.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.timeout, self.max_memory).cancelled_by(&self.cancel)
    }
}
