//! Certificates, checkpoints and profiles through the library.

use std::num::NonZeroUsize;
use std::sync::Mutex;

use fastlec::{Checker, Checkpoint, ErrorKind, Event, Matching, Miter, Options, Verdict};

use crate::example;

fn miter(gold: &str, revised: &str) -> Miter {
    let [gold, revised] = [gold, revised].map(|name| fastlec::load(example(name)).unwrap());
    Miter::new(gold, revised, &Matching::default()).unwrap()
}

fn multipliers() -> Miter {
    miter("multiplier-array.aig", "multiplier-booth.aig")
}

#[test]
fn a_checkpoint_resumes_its_own_miter_and_no_other() {
    let (folder, own, other) =
        (tempfile::tempdir().unwrap(), multipliers(), miter("adder.v", "adder-bug.v"));
    let path = folder.path().join("run.ckpt");
    let engines = [(); 2].map(|()| {
        let checkpoint = Checkpoint::open(&path, &own).unwrap();
        let checker = Checker::default().checkpoint(&checkpoint);
        assert_eq!(checker.check(&other).unwrap_err().kind(), ErrorKind::Usage);
        assert_eq!(checker.certify(&own).unwrap_err().kind(), ErrorKind::Usage);
        let report = checker.check(&own).unwrap();
        assert_eq!(report.verdict, Verdict::Equivalent);
        report.statistics.obligations
    });
    assert!(engines[0] > 0 && engines[1] == 0, "the second run should need no engine: {engines:?}");
    assert_eq!(Checkpoint::open(&path, &other).err().unwrap().kind(), ErrorKind::Invalid);
}

#[test]
fn a_checkpoint_that_cannot_be_saved_is_a_warning_and_keeps_the_verdict() {
    let (folder, miter) = (tempfile::tempdir().unwrap(), multipliers());
    let checkpoint = Checkpoint::open(folder.path().join("run.ckpt"), &miter).unwrap();
    drop(folder);
    let report = Checker::default().checkpoint(&checkpoint).check(&miter).unwrap();
    assert_eq!(report.verdict, Verdict::Equivalent);
    assert!(report.warnings[0].contains("run.ckpt: cannot write it"), "{:?}", report.warnings);
    assert_eq!(checkpoint.save().unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn a_certificate_or_a_profile_changes_no_step_of_the_sweep() {
    let merges = |is_watched: bool| {
        let (events, mut options) = (Mutex::new(Vec::new()), Options::default());
        options.threads = NonZeroUsize::new(1);
        let checker = Checker::new(options).on_event(|event| {
            let is_timed =
                matches!(event, Event::ObligationSent { .. } | Event::ObligationEnded { .. });
            events.lock().unwrap().extend((!is_timed).then(|| event.clone()));
        });
        let report = match is_watched {
            true => checker.profiled().certify(&multipliers()).unwrap().0,
            false => checker.check(&multipliers()).unwrap(),
        };
        assert_eq!(report.profile.is_some(), is_watched);
        (report.statistics, events.lock().unwrap().clone())
    };
    assert_eq!(merges(true), merges(false));
}
