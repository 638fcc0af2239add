//! How much memory this process may have, and has. Only Linux tells.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

/// Four fifths of what the machine, the cgroup and `ulimit -v` allow.
pub(crate) fn default_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(|| Some(allowance(|path| read_to_string(path).ok())? / 5 * 4))
}

/// The bytes that the process holds now.
#[doc(hidden)]
pub fn resident_memory() -> Option<u64> {
    resident_memory_in("/proc/self/status")
}

/// The same for any process.
pub(crate) fn resident_memory_of(process: u32) -> Option<u64> {
    resident_memory_in(&format!("/proc/{process}/status"))
}

fn resident_memory_in(status: &str) -> Option<u64> {
    Some(number_after("VmRSS:", &read_to_string(status).ok()?)? << 10)
}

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
