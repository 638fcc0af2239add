//! Real MPI jobs on this machine.

use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

use crate::folder::{Folder, assert_contains, skip};

const PROGRAM: &str = env!("CARGO_BIN_EXE_fastlec");
/// Its enumeration takes some seconds.
const LONG: &str = "long.aig --engines es --no-sweep";
const LONGEST_JOB: Duration = Duration::from_secs(180);
/// With these, `unshare` gives a command a network and mounts that no other process sees.
const OWN_NETWORK: [&str; 3] = ["--map-root-user", "--net", "--mount"];
const ONE_MACHINE: [&str; 6] = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"];
/// What to generate, the engines that check it, and the exit code.
const CASES: [(&str, &str, i32); 5] = [
    ("multiplier 15", "es --no-sweep", 0),
    ("multiplier 15 --bug rare --strip", "es --no-sweep", 1),
    ("multiplier 8", "sat --no-sweep", 0),
    ("multiplier 7", "bdd --no-sweep", 0),
    ("truncated 14 --revised booth4", "sat,bdd,es", 0),
];

/// An `mpirun` that is ended with its ranks if a test fails.
struct Job(Option<Child>);

impl Job {
    /// Starts one rank for each program. Each writes its process's number to `rank<N>` first, and
    /// takes further flags from `flags<N>` if there is such a file.
    fn of(folder: &Folder, programs: &[&str], line: &str) -> Job {
        let mut mpirun = Command::new("mpirun");
        mpirun.args(ONE_MACHINE);
        Job::launch(mpirun, folder, programs, line)
    }

    /// Three ranks, each in a network namespace of its own, that talk over TCP. If `cut` is a rank,
    /// only the start of a long message from it gets through.
    fn over_tcp(folder: &Folder, cut: Option<usize>, line: &str) -> Job {
        folder.write("hosts.sh", include_str!("hosts.sh"));
        let mut mpirun = Command::new("unshare");
        mpirun
            .args(OWN_NETWORK)
            .args(["sh", "hosts.sh"])
            .envs(cut.map(|it| ("CUT", it.to_string())));
        Job::launch(mpirun, folder, &[PROGRAM; 3], line)
    }

    fn launch(mut mpirun: Command, folder: &Folder, programs: &[&str], line: &str) -> Job {
        mpirun.args(["--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]);
        mpirun.args(["--mca", "pml", "ob1"]);
        for (rank, program) in programs.iter().enumerate() {
            let own = std::fs::read_to_string(folder.path(&format!("flags{rank}")));
            let flags = format!("--cluster -c 1 {line} {}", own.unwrap_or_default());
            let script = format!("echo $$ > rank{rank}; exec \"$0\" {flags}");
            mpirun.args((rank > 0).then_some(":")).args(["-n", "1", "sh", "-c", &script, program]);
        }
        // Jobs that start together would race to make one session folder.
        mpirun.current_dir(folder.path("")).env("TMPDIR", folder.path(""));
        Job(Some(
            mpirun
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        ))
    }

    fn start(folder: &Folder, ranks: usize, line: &str) -> Job {
        Job::of(folder, &vec![PROGRAM; ranks], line)
    }

    fn output(mut self) -> Output {
        self.0.as_mut().unwrap().wait_timeout(LONGEST_JOB).unwrap().expect("the job hangs");
        self.0.take().unwrap().wait_with_output().unwrap()
    }

    /// Standard output and standard error.
    #[track_caller]
    fn ends_with(self, code: i32) -> [String; 2] {
        let output = self.output();
        let printed = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{printed:?}");
        printed
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if let Some(mut mpirun) = self.0.take() {
            signal("TERM", &mpirun.id().to_string());
            // A launcher that hangs ignores the request. Its ranks end when it is gone.
            if mpirun.wait_timeout(Duration::from_secs(10)).unwrap().is_none() {
                mpirun.kill().unwrap();
            }
            mpirun.wait().unwrap();
        }
    }
}

fn signal(name: &str, process: &str) {
    Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap();
}

/// The number that stands before `words` in rank 0's account.
fn count(account: &str, words: &str) -> u32 {
    account.split(words).next().unwrap().rsplit(' ').next().unwrap().parse().expect(account)
}

#[test]
fn any_number_of_ranks_prints_what_a_local_run_does() {
    let folder = Folder::new();
    for (recipe, engines, code) in CASES {
        folder.run(&format!("gen {recipe} -o miter.aig"), 0);
        let line = format!("miter.aig --engines {engines}");
        let local = folder.run(&line, code).out;
        for ranks in [1, 2, 4] {
            let [out, err] = Job::start(&folder, ranks, &format!("{line} -v")).ends_with(code);
            assert_eq!(out, local, "{recipe} on {ranks} ranks");
            if ranks > 1 && engines.ends_with("--no-sweep") {
                assert!(count(&err, " tasks went") > 0, "{recipe}: {err}");
            }
        }
    }
}

#[test]
fn a_timeout_and_a_bad_file_end_every_rank() {
    let folder = Folder::new();
    folder.run("gen multiplier 24 -o hard.aig", 0);
    for ranks in [1, 2, 4] {
        let [out, _] = Job::start(&folder, ranks, "hard.aig --engines sat -t 1").ends_with(3);
        assert!(out.ends_with("s Unknown.\n"), "{out}");
        let [_, err] = Job::start(&folder, ranks, "missing.aig").ends_with(2);
        assert_eq!(err.matches("missing.aig").count(), 1, "{err}");
    }
}

#[test]
fn the_part_of_a_stopped_rank_is_issued_again() {
    let folder = Folder::new();
    folder.run("gen multiplier 17 -o long.aig", 0);
    let job = Job::start(&folder, 4, &format!("{LONG} --checkpoint saved -v"));
    folder.await_cube("saved");
    signal("STOP", &folder.read("rank2"));
    let [out, err] = job.ends_with(0);
    assert!(out.ends_with("s Equivalent.\n"), "{out}");
    assert!(count(&err, " were issued again") > 0, "{err}");
    assert_contains(&err, "a rank does not answer");
}

#[test]
fn a_job_that_loses_a_rank_resumes_on_fewer() {
    let folder = Folder::new();
    folder.run("gen multiplier 17 -o long.aig", 0);
    let line = format!("{LONG} --checkpoint saved");
    let job = Job::start(&folder, 4, &line);
    folder.await_cube("saved");
    signal("KILL", &folder.read("rank1"));
    let lost = job.output();
    assert!(
        !lost.status.success() && !String::from_utf8_lossy(&lost.stdout).contains("Equivalent")
    );
    assert_contains(&folder.read("saved"), "\ncube ");
    let [out, _] = Job::start(&folder, 2, &line).ends_with(0);
    assert!(out.ends_with("s Equivalent.\n"), "{out}");
}

#[test]
fn ranks_of_different_versions_refuse_each_other() {
    let folder = Folder::new();
    let mut program = std::fs::read(PROGRAM).unwrap();
    let (own, other) = (b", protocol 3", b", protocol 0");
    for at in 0..program.len() {
        if program[at..].starts_with(own) {
            program[at..][..own.len()].copy_from_slice(other);
        }
    }
    folder.write("patched", program);
    // A file that this process wrote may still be open in the child of another test.
    let install = ["-m", "755", "patched", "older"];
    assert!(
        Command::new("install")
            .args(install)
            .current_dir(folder.path(""))
            .status()
            .unwrap()
            .success()
    );
    let [out, err] = Job::of(&folder, &[PROGRAM, PROGRAM, "./older"], "one.aag").ends_with(2);
    assert_eq!(out, "");
    assert_contains(&err, ", protocol 0, but rank 0 runs fastlec");
}

#[test]
fn a_rank_that_outgrows_its_memory_leaves_the_work_to_the_others() {
    let folder = Folder::new();
    folder.run("gen multiplier 16 -o long.aig", 0);
    // MPI and the program alone take more than this.
    folder.write("flags1", "--memory 16M");
    let [out, err] = Job::start(&folder, 3, LONG).ends_with(0);
    assert!(out.ends_with("s Equivalent.\n"), "{out}");
    assert_contains(&err, "warning: rank 1: the memory ran out");
    let [out, _] = Job::start(&folder, 2, LONG).ends_with(3);
    assert!(out.ends_with("c the memory ran out\ns Unknown.\n"), "{out}");
}

#[test]
fn an_engine_that_fails_on_another_rank_is_reported() {
    let folder = Folder::new();
    folder.run("gen multiplier 15 -o long.aig", 0);
    let mut mpirun = Command::new("mpirun");
    // wgpu is built without OpenGL, so it finds no adapter.
    mpirun.env("WGPU_BACKEND", "gl").args(ONE_MACHINE);
    let job = Job::launch(mpirun, &folder, &[PROGRAM; 2], "long.aig --engines es,gpu --no-sweep");
    let [_, err] = job.ends_with(0);
    assert_eq!(err.matches("warning: rank 1: no GPU adapter was found").count(), 1, "{err}");
}

fn has_namespaces() -> bool {
    let probe = Command::new("unshare").args(OWN_NETWORK).arg("true").output();
    let has_them = probe.is_ok_and(|probe| probe.status.success());
    if !has_them {
        skip("`unshare` that may make network namespaces");
    }
    has_them
}

#[test]
fn ranks_on_separate_hosts_print_what_a_local_run_does() {
    if !has_namespaces() {
        return;
    }
    let folder = Folder::new();
    for (recipe, engines, code) in CASES {
        folder.run(&format!("gen {recipe} -o miter.aig"), 0);
        let line = format!("miter.aig --engines {engines}");
        let [out, err] = Job::over_tcp(&folder, None, &format!("{line} -v")).ends_with(code);
        assert_eq!(out, folder.run(&line, code).out, "{recipe}");
        assert!(!engines.ends_with("--no-sweep") || count(&err, " tasks went") > 0, "{err}");
    }
}

/// The diagrams go whole to rank 1, whose answer for their 16 pairs is too long to get through.
#[test]
fn a_rank_that_is_cut_off_in_mid_message_holds_nobody_up() {
    if !has_namespaces() {
        return;
    }
    let folder = Folder::new();
    folder.run("gen multiplier 8 -o miter.aig", 0);
    let job = Job::over_tcp(&folder, Some(1), "miter.aig --engines bdd --no-sweep -v");
    let [out, err] = job.ends_with(0);
    assert!(out.ends_with("s Equivalent.\n"), "{out}");
    assert!(count(&err, " were issued again") > 0, "{err}");
    assert_contains(&err, "a rank does not answer");
}
