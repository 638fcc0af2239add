//! How much memory this process may have, and has.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// Four fifths of what the machine allows, and on Linux its cgroup and `ulimit -v`.
pub(crate) fn default_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        Some(allowance(|path| read_to_string(path).ok()).or_else(installed_memory)? / 5 * 4)
    })
}

/// The bytes that the process holds now.
#[doc(hidden)]
pub fn resident_memory() -> Option<u64> {
    resident_memory_of(std::process::id())
}

/// The same for any process.
pub(crate) fn resident_memory_of(process: u32) -> Option<u64> {
    let (mut system, process) = (System::new().ok()?, Pid::from_u32(process));
    let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, wanted);
    Some(system.process(process)?.memory())
}

fn installed_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// The tightest limit that Linux's files tell. sysinfo knows neither `ulimit` nor nested cgroups.
fn allowance(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let number = |path: &Path, label: &str| number_after(label, &read(path)?);
    let mut limits = vec![
        number(Path::new("/proc/meminfo"), "MemTotal:").map(|kibibytes| kibibytes << 10),
        number(Path::new("/proc/self/limits"), "Max address space"),
    ];
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let (root, group, file) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", group, "memory.max"),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"),
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        limits.extend(groups.map(|group| number(&Path::new(root).join(group).join(file), "")));
    }
    limits.into_iter().flatten().min()
}

/// `None` also for `max` and `unlimited`.
fn number_after(label: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_in_use_counts_what_is_written() {
        const BYTES: u64 = 200 << 20;
        let block = std::hint::black_box(vec![1u8; BYTES as usize]);
        let used = resident_memory().unwrap();
        assert!((BYTES..installed_memory().unwrap()).contains(&used), "{used}");
        drop(block);
    }

    #[test]
    fn the_tightest_limit_holds() {
        let of = |files: &[(&str, &str)]| {
            let machine = [("/proc/meminfo", "MemTotal:  8 kB\nMemFree:  1 kB\n")];
            allowance(|path| {
                let file = files.iter().chain(&machine).find(|file| Path::new(file.0) == path);
                file.map(|file| file.1.to_owned())
            })
        };
        assert_eq!(of(&[("/proc/self/limits", "Max address space  unlimited")]), Some(8192));
        assert_eq!(of(&[("/proc/self/limits", "Max address space  700  900  bytes")]), Some(700));
        let nested = [
            ("/proc/self/cgroup", "0::/jobs/one\n"),
            ("/sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "500\n"),
        ];
        assert_eq!(of(&nested), Some(500));
        let first_version = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/job\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "300\n"),
        ];
        assert_eq!(of(&first_version), Some(300));
        assert_eq!(allowance(|_| None), None);
    }
}
