//! Spreading claims over machines and over threads.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;

use crate::error::Stop;

/// Part `index` of `count`, from 1. Claims are dealt to the parts in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub fn takes(self, position: usize) -> bool {
        position % self.count + 1 == self.index
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        match (index.parse(), count.parse()) {
            (Ok(index), Ok(count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

pub struct Workers {
    pub count: usize,
    pub stack_bytes: usize,
}

impl Workers {
    /// Does `work` on each item, and hands the results to `deliver` in the items' order, each as
    /// soon as its turn has come.
    pub fn map<Item: Sync, Done: Send>(
        &self,
        items: &[Item],
        work: impl Fn(&Item) -> Done + Sync,
        mut deliver: impl FnMut(Done),
    ) -> Result<(), Stop> {
        let (next, work) = (&AtomicUsize::new(0), &work);
        thread::scope(|scope| {
            let (sender, results) = mpsc::channel();
            for started in 0..self.count.min(items.len()) {
                if started > 0 && !crate::search::memory::has_room_for(self.stack_bytes) {
                    break;
                }
                let sender = sender.clone();
                let serve = move || loop {
                    let position = next.fetch_add(1, Relaxed);
                    let Some(item) = items.get(position) else { break };
                    let _ = sender.send((position, work(item)));
                };
                match thread::Builder::new().stack_size(self.stack_bytes).spawn_scoped(scope, serve)
                {
                    Ok(_) => {}
                    // Under a cap on memory, fewer threads will do.
                    Err(_) if started > 0 => break,
                    Err(cause) => {
                        return Err(Stop::Internal(format!("cannot start a thread: {cause}")));
                    }
                }
            }
            drop(sender);
            let (mut early, mut due) = (BTreeMap::new(), 0);
            for (position, done) in results {
                early.insert(position, done);
                while let Some(done) = early.remove(&due) {
                    deliver(done);
                    due += 1;
                }
            }
            Ok(())
        })
    }
}
