//! A rank that takes tasks, and runs them on its own threads and GPU.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use anyhow::{Context, bail};
use fastlec_core::schedule::{Resources, race};
use fastlec_core::{Answer, Family, Host, Job, Reason, Stop};

use super::link::Link;
use super::messages::{Task, ToLeader, ToWorker, VERSION};
use crate::Checker;

const LEADER: mpi::Rank = 0;
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

pub fn serve(checker: Checker<'static>, link: &mut Link) -> anyhow::Result<()> {
    // Rank 0 has the same options, and says what is wrong with them.
    let threads = checker.resources().map_or(1, |(_, threads)| threads);
    link.send(
        LEADER,
        &ToLeader::Hello { version: std::hint::black_box(VERSION).to_owned(), threads },
    );
    let (tasks, inbox) = mpsc::channel::<(Task, Stop)>();
    let (done, answers) = mpsc::channel();
    // It is not waited for, since a dismissal may find it in a step that cannot be interrupted.
    std::thread::spawn(move || {
        let _unusable = checker.with_engines(move |host| {
            for (task, stop) in inbox {
                let _leaving = done.send(solve(task, stop, host));
            }
        });
    });
    relay(link, &tasks, &answers)?;
    link.send(LEADER, &ToLeader::Goodbye);
    while !link.is_flushed() {
        std::thread::sleep(link.pause(LONGEST_PAUSE));
    }
    Ok(())
}

/// Passes tasks in and answers out, until the rank is dismissed.
fn relay(
    link: &mut Link,
    tasks: &Sender<(Task, Stop)>,
    answers: &Receiver<Vec<Answer>>,
) -> anyhow::Result<()> {
    let mut stop = Stop::default();
    loop {
        while let Some((_, message)) = link.receive() {
            stop.request();
            match message.context("rank 0 sent a message that cannot be read")? {
                ToWorker::Solve(task) => {
                    stop = Stop::default();
                    if tasks.send((task, stop.clone())).is_err() {
                        bail!("this rank cannot start its engines");
                    }
                }
                ToWorker::Cancel => {}
                ToWorker::RollCall => link.send(LEADER, &ToLeader::Present),
                ToWorker::Dismiss => return Ok(()),
            }
        }
        let pause = link.pause(LONGEST_PAUSE);
        match answers.recv_timeout(pause) {
            Ok(answers) => link.send(LEADER, &ToLeader::Done(answers)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(pause),
        }
    }
}

fn solve(task: Task, stop: Stop, host: &Host<'_>) -> Vec<Answer> {
    let mut job = Job::new(task.circuit.obligation());
    (job.effort, job.seed, job.stop) = (task.effort.unwrap_or(f64::INFINITY), task.seed, stop);
    job.first_refutation_ends = task.first_refutation_ends;
    let engines = host.registry.of_families(&match task.family {
        Family::Enumeration => vec![Family::Enumeration, Family::Device],
        family => vec![family],
    });
    if engines.engines().is_empty() {
        return job.give_up(Reason::Unsuited);
    }
    let resources = Resources { threads: host.threads, cutoff: job.effort, attempt: 0 };
    let plan = host.scheduler.plan(&job.obligation, &engines, resources);
    let settlements = pollster::block_on(race(&engines, &plan, &job));
    settlements.into_iter().map(|settlement| settlement.answer).collect()
}
