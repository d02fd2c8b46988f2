//! How much memory the process holds, and how much it can have before the system ends it.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use pomcert_kernel::model::{Expression, Term};
use pomcert_theories::model::{Model, Source};

/// What a claim may always add to memory that an earlier one left behind.
const SLACK: u64 = 16 << 20;

/// The resident size when a claim first met a limit, or 0. The allocator keeps much of what is freed.
static OVERRUN: AtomicU64 = AtomicU64::new(0);

/// About what the nets of expressions need, if that is much. A short text can stand for a large one.
pub fn net_bytes<'a>(models: impl IntoIterator<Item = &'a Model>) -> u64 {
    let bytes = |model: &Model| match &model.source {
        Source::Expression(expression) => 256 * written_out(expression),
        _ => 0,
    };
    Some(models.into_iter().map(bytes).sum()).filter(|&bytes| bytes > SLACK).unwrap_or(0)
}

/// The number of actions and operators, with each `{n}` written out.
fn written_out(expression: &Expression) -> u64 {
    let mut sizes = Vec::with_capacity(expression.terms().len());
    for (position, term) in expression.terms().iter().enumerate() {
        let copies = if let Term::Repeat(copies) = term { u64::from(*copies) } else { 1 };
        let operands = expression.operands(position).into_iter().map(|operand| sizes[operand]);
        sizes.push(1 + copies * operands.sum::<u64>());
    }
    sizes.pop().unwrap_or(0)
}

/// The bound on memory of one claim.
#[derive(Debug)]
pub struct MemoryLimit {
    asked: Option<u64>,
    /// A resident size that is within any limit, as it was there before the claim.
    floor: u64,
    is_met: AtomicBool,
}

impl MemoryLimit {
    /// `asked` bounds the resident size of the whole process. The default is from the system.
    pub fn new(asked: Option<u64>) -> Self {
        let left = Some(OVERRUN.load(Relaxed)).filter(|&size| size > 0);
        let floor = left
            .filter(|_| asked.is_none_or(|limit| limit > SLACK))
            .map_or(0, |size| size.min(resident_bytes()) + SLACK);
        Self { asked, floor, is_met: AtomicBool::new(false) }
    }

    pub fn was_met(&self) -> bool {
        self.is_met.load(Relaxed)
    }

    /// Why the process cannot have this many bytes more than it holds, if it cannot.
    pub fn refusal(&self, more: u64) -> Option<String> {
        let stats = memory_stats::memory_stats()?;
        let (resident, mapped) =
            (stats.physical_mem as u64 + more, stats.virtual_mem as u64 + more);
        let System { physical, addresses } = *System::get();
        let reason = match (self.asked, physical, addresses) {
            _ if resident <= self.floor => return None,
            (Some(limit), ..) if resident > limit => {
                format!("the memory limit of {} was reached", show_size(limit))
            }
            (None, Some(all), _) if resident > all / 3 * 2 => format!(
                "the memory limit was reached: without --max-memory it is two thirds of the {} \
                 that the system has free",
                show_size(all)
            ),
            // A table that grows needs new room before it frees the old.
            (.., Some(limit)) if mapped + resident > limit => format!(
                "the memory limit was reached: the system gives the process {} of addresses",
                show_size(limit)
            ),
            _ => return None,
        };
        self.is_met.store(true, Relaxed);
        if resident - more > 2 * SLACK && self.asked.is_none_or(|limit| limit > SLACK) {
            let _ = OVERRUN.compare_exchange(0, resident - more, Relaxed, Relaxed);
        }
        Some(reason)
    }
}

/// What the system allows, as far as it tells.
#[derive(Clone, Copy)]
struct System {
    /// The least of the machine's free memory and the limits of the cgroups.
    physical: Option<u64>,
    /// The least of the rlimits on addresses and on data.
    addresses: Option<u64>,
}

impl System {
    fn get() -> &'static Self {
        static SYSTEM: OnceLock<System> = OnceLock::new();
        SYSTEM.get_or_init(|| {
            let free =
                field("/proc/meminfo", "MemAvailable:").map(|size| size * 1024 + resident_bytes());
            let rlimits = ["Max address space", "Max data size"];
            Self {
                physical: free.into_iter().chain(cgroup_limit(Path::new("/"))).min(),
                addresses: rlimits.iter().filter_map(|name| field("/proc/self/limits", name)).min(),
            }
        })
    }
}

/// The number after the name that starts a line of the file.
fn field(path: &str, name: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// The least limit of the process's cgroups and those above them, of either version.
fn cgroup_limit(root: &Path) -> Option<u64> {
    let groups = read_to_string(root.join("proc/self/cgroup")).ok()?;
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            "memory" => ("sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |group| read_to_string(root.join(mount).join(group).join(file)).ok();
        Path::new(group).ancestors().filter_map(read).filter_map(|n| n.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

/// Whether a thread with this stack would leave the work most of its addresses.
pub fn has_room_for(stack_bytes: usize) -> bool {
    let mapped = || memory_stats::memory_stats().map_or(0, |stats| stats.virtual_mem as u64);
    System::get().addresses.is_none_or(|limit| mapped() + 4 * stack_bytes as u64 <= limit)
}

pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The most that the process has held, where the system tells; else what it holds now.
pub fn peak_bytes() -> u64 {
    field("/proc/self/status", "VmHWM:").map_or_else(resident_bytes, |size| size * 1024)
}

pub fn show_size(bytes: u64) -> String {
    let (shift, unit) = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|(shift, _)| bytes >> shift > 0)
        .unwrap_or((0, "B"));
    let amount = format!("{:.1}", bytes as f64 / (1u64 << shift) as f64);
    format!("{} {unit}", amount.trim_end_matches(".0"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_of_the_cgroups_above_counts() {
        let root = tempfile::tempdir().unwrap();
        let put = |path: &str, text: &str| {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        };
        put("proc/self/cgroup", "3:cpu:/x\n2:memory:/old\n0::/jobs/one\n");
        assert_eq!(cgroup_limit(root.path()), None);
        put("sys/fs/cgroup/jobs/one/memory.max", "max\n");
        put("sys/fs/cgroup/jobs/memory.max", "5000\n");
        assert_eq!(cgroup_limit(root.path()), Some(5000));
        put("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "4000\n");
        assert_eq!(cgroup_limit(root.path()), Some(4000));
    }
}
