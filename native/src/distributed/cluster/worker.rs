//! A rank that takes tasks, and runs them on its own threads and GPU.

use std::collections::BTreeSet;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use fastlec_core::schedule::{Resources, race};
use fastlec_core::{Answer, Family, Host, Job, Reason, Stop};

use super::link::Link;
use super::messages::{Task, ToLeader, ToWorker, VERSION};
use crate::{Checker, resident_memory};

const LEADER: mpi::Rank = 0;
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// How often a rank at work reads its own size.
const MEMORY_TICK: Duration = Duration::from_millis(20);

pub fn serve(checker: Checker<'static>, link: &mut Link) -> anyhow::Result<()> {
    // Rank 0 has the same options, and says what is wrong with them.
    let threads = checker.resources().map_or(1, |(_, threads)| threads);
    link.send(
        LEADER,
        &ToLeader::Hello { version: std::hint::black_box(VERSION).to_owned(), threads },
    );
    let (tasks, inbox) = mpsc::channel::<(Task, Stop)>();
    let (done, replies) = mpsc::channel();
    let memory = checker.memory_limit();
    // It is not waited for, since a dismissal may find it in a step that cannot be interrupted.
    std::thread::spawn(move || {
        let _unusable = checker.with_engines(move |host| {
            let mut told = BTreeSet::new();
            for (task, stop) in inbox {
                let answers = solve(task, stop, host);
                let outages = host.registry.engines().iter().filter_map(|engine| engine.outage());
                let news = outages.filter(|why| told.insert(why.clone())).map(ToLeader::Outage);
                for reply in news.chain([ToLeader::Done(answers)]) {
                    let _leaving = done.send(reply);
                }
            }
        });
    });
    relay(link, &tasks, &replies, memory)?;
    link.send(LEADER, &ToLeader::Goodbye);
    while !link.is_flushed() {
        std::thread::sleep(link.pause(LONGEST_PAUSE));
    }
    Ok(())
}

/// Passes tasks in and replies out until the rank is dismissed, and watches that it keeps within
/// `memory` bytes.
fn relay(
    link: &mut Link,
    tasks: &Sender<(Task, Stop)>,
    replies: &Receiver<ToLeader>,
    memory: Option<u64>,
) -> anyhow::Result<()> {
    let mut stop = Stop::default();
    // When to read the size next, while a task runs.
    let mut next_reading = None;
    loop {
        while let Some((_, message)) = link.receive() {
            stop.request();
            match message.context("rank 0 sent a message that cannot be read")? {
                ToWorker::Solve(task) => {
                    stop = Stop::default();
                    next_reading = Some(Instant::now());
                    if tasks.send((task, stop.clone())).is_err() {
                        bail!("this rank cannot start its engines");
                    }
                }
                ToWorker::Cancel => {}
                ToWorker::RollCall => link.send(LEADER, &ToLeader::Present),
                ToWorker::Dismiss => return Ok(()),
            }
        }
        if next_reading.is_some_and(|moment| Instant::now() >= moment) {
            let is_too_large =
                memory.zip(resident_memory()).is_some_and(|(limit, used)| used > limit);
            next_reading = (!is_too_large).then(|| Instant::now() + MEMORY_TICK);
            if is_too_large {
                stop.request();
                link.send(LEADER, &ToLeader::OutOfMemory);
            }
        }
        let pause = link.pause(LONGEST_PAUSE);
        match replies.recv_timeout(pause) {
            Ok(reply) => {
                next_reading = next_reading.filter(|_| !matches!(reply, ToLeader::Done(_)));
                link.send(LEADER, &reply);
            }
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
