//! Rank 0's side: giving each rank that asks a part of some job, and taking the answers back.

use std::collections::BTreeMap;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::bail;
use cpu_time::ThreadTime;
use fastlec_core::{Answer, Reason};
use mpi::Rank;

use super::link::Link;
use super::messages::{Circuit, Task, ToLeader, ToWorker, VERSION};
use crate::distributed::{Cube, Order, Part};

/// How long rank 0 sleeps between looks for messages: while parts are out, and while none is.
const PAUSE_AT_WORK: Duration = Duration::from_millis(1);
const PAUSE_AT_REST: Duration = Duration::from_millis(10);
/// How long to wait for the last rank, at the start and at the end.
const LONGEST_START: Duration = Duration::from_secs(10);
const LONGEST_GOODBYE: Duration = Duration::from_secs(2);
/// A part that has run this long, and twice its effort if that is limited, is issued again once a
/// rank has nothing else to do.
const LEAST_OVERDUE_SECONDS: f64 = 0.5;

struct Worker {
    threads: usize,
    duty: Option<Duty>,
}

struct Duty {
    order: u64,
    part: Part,
    since: Instant,
    is_reissued: bool,
    is_cancelled: bool,
}

pub struct Dispatcher<'a> {
    link: &'a mut Link,
    workers: BTreeMap<Rank, Worker>,
    orders: BTreeMap<u64, Order>,
    /// The first rank of another version, and its version.
    stranger: Option<(Rank, String)>,
    /// What has gone wrong on other ranks, until it is told.
    warnings: Vec<String>,
    /// The ranks that have outgrown their memory, and are no longer among the workers.
    retired: usize,
    present: Rank,
    goodbyes: Rank,
    tasks: u64,
    reissued: u64,
    /// The processor time that went into tasks and answers.
    busy: Duration,
}

impl<'a> Dispatcher<'a> {
    pub fn new(link: &'a mut Link) -> Self {
        Dispatcher {
            link,
            workers: BTreeMap::new(),
            orders: BTreeMap::new(),
            stranger: None,
            warnings: Vec::new(),
            retired: 0,
            present: 0,
            goodbyes: 0,
            tasks: 0,
            reissued: 0,
            busy: Duration::ZERO,
        }
    }

    /// Waits for the ranks to report, and returns their threads. A latecomer joins when it comes.
    pub fn wait_for_ranks(&mut self) -> anyhow::Result<usize> {
        let others = self.link.ranks() as usize - 1;
        self.wait(LONGEST_START, |own| own.workers.len() == others || own.stranger.is_some());
        if let Some((rank, version)) = &self.stranger {
            bail!(
                "rank {rank} runs {version}, but rank 0 runs {VERSION}\n  \
                 help: install the same build on every machine"
            );
        }
        if self.workers.is_empty() {
            bail!("no other rank has reported in {} s", LONGEST_START.as_secs());
        }
        Ok(self.workers.values().map(|worker| worker.threads).sum())
    }

    /// Ends the other ranks, and returns whether all have answered.
    ///
    /// None is dismissed before all are known to be there. A dismissed rank waits for the others in
    /// `MPI_Finalize`, and if the job is aborted during that wait, Open MPI 4.1's launcher can crash
    /// or hang. A rank of another version may not know the roll call.
    pub fn dismiss(&mut self) -> bool {
        (self.stranger.is_some() || self.ask_all(&ToWorker::RollCall, |own| own.present))
            && self.ask_all(&ToWorker::Dismiss, |own| own.goodbyes)
    }

    /// Sends `message` to the other ranks, and returns whether `replies` comes to count them all.
    fn ask_all(&mut self, message: &ToWorker, replies: fn(&Self) -> Rank) -> bool {
        (1..self.link.ranks()).for_each(|rank| self.link.send(rank, message));
        self.wait(LONGEST_GOODBYE, |own| {
            replies(own) == own.link.ranks() - 1 && own.link.is_flushed()
        })
    }

    fn wait(&mut self, longest: Duration, is_over: impl Fn(&mut Self) -> bool) -> bool {
        let start = Instant::now();
        while !is_over(self) && start.elapsed() < longest {
            std::thread::sleep(self.link.pause(PAUSE_AT_REST));
            self.listen();
        }
        is_over(self)
    }

    /// Works on the orders that come in, until the check is over.
    pub fn serve(
        &mut self,
        inbox: &Receiver<Order>,
        is_over: impl Fn() -> bool,
        warn: impl Fn(&str),
    ) {
        let mut numbers = 0..;
        while !is_over() {
            let pause = if self.orders.is_empty() { PAUSE_AT_REST } else { PAUSE_AT_WORK };
            let first = inbox.recv_timeout(self.link.pause(pause)).ok();
            let arrived = first.into_iter().chain(inbox.try_iter());
            self.orders.extend(arrived.zip(&mut numbers).map(|(order, number)| (number, order)));

            let (start, tasks) = (ThreadTime::now(), self.tasks);
            let has_heard = self.listen();
            self.assign();
            self.settle();
            self.warnings.drain(..).for_each(|warning| warn(&warning));
            if has_heard || self.tasks > tasks {
                self.busy += start.elapsed();
            }
        }
    }

    /// Takes the messages that have come, and says whether there were any.
    fn listen(&mut self) -> bool {
        let mut has_heard = false;
        while let Some((rank, message)) = self.link.receive() {
            has_heard = true;
            match message {
                Ok(ToLeader::Hello { version, threads }) if version == VERSION => {
                    self.workers.insert(rank, Worker { threads: threads.max(1), duty: None });
                }
                Ok(ToLeader::Hello { version, .. }) => {
                    self.stranger.get_or_insert((rank, version));
                }
                Ok(ToLeader::Done(answers)) => self.take_back(rank, answers),
                Ok(ToLeader::Outage(why)) => self.warnings.push(format!("rank {rank}: {why}")),
                Ok(ToLeader::OutOfMemory) => self.retire(rank),
                Ok(ToLeader::Present) => self.present += 1,
                Ok(ToLeader::Goodbye) => self.goodbyes += 1,
                // Its part stays open, and so is issued again.
                Err(_) => {}
            }
        }
        has_heard
    }

    fn take_back(&mut self, rank: Rank, answers: Vec<Answer>) {
        if let Some(duty) = self.workers.get_mut(&rank).and_then(|worker| worker.duty.take())
            && let Some((division, _)) = self.orders.get_mut(&duty.order)
        {
            division.report(&duty.part, answers);
        }
    }

    /// Gives a rank no more work, and its part to the others.
    fn retire(&mut self, rank: Rank) {
        self.retired += 1;
        self.warnings.push(format!("rank {rank}: the memory ran out, so it gets no more work"));
        if let Some(duty) = self.workers.remove(&rank).and_then(|worker| worker.duty)
            && let Some((division, _)) = self.orders.get_mut(&duty.order)
        {
            division.reissue(&duty.part.cube);
            self.reissued += 1;
        }
    }

    /// Answers the orders that are over, and cancels the parts that no longer matter.
    fn settle(&mut self) {
        self.orders.retain(|_, (division, reply)| {
            let unserved = || self.workers.is_empty().then(|| division.job.give_up(Reason::Memory));
            division.outcome().or_else(unserved).map(|answers| reply.send(answers)).is_none()
        });
        for (&rank, worker) in &mut self.workers {
            if let Some(duty) = worker.duty.as_mut().filter(|duty| !duty.is_cancelled)
                && (self.orders.get(&duty.order))
                    .is_none_or(|(division, _)| division.is_closed(&duty.part.cube))
            {
                duty.is_cancelled = true;
                self.link.send(rank, &ToWorker::Cancel);
            }
        }
    }

    fn assign(&mut self) {
        let idle = self.workers.iter().filter(|(_, worker)| worker.duty.is_none());
        for (rank, threads) in Vec::from_iter(idle.map(|(&rank, worker)| (rank, worker.threads))) {
            let found = self.find_part(threads).or_else(|| {
                let (order, cube) = self.take_overdue()?;
                self.orders.get_mut(&order)?.0.reissue(&cube);
                self.find_part(threads)
            });
            let Some((order, part)) = found else { return };
            let division = &self.orders[&order].0;
            let task = Task {
                family: division.family,
                effort: Some(part.effort).filter(|effort| effort.is_finite()),
                seed: division.job.seed,
                first_refutation_ends: division.job.first_refutation_ends,
                circuit: Circuit::of(&part.obligation),
            };
            self.link.send(rank, &ToWorker::Solve(task));
            self.tasks += 1;
            let duty = Duty {
                order,
                part,
                since: Instant::now(),
                is_reissued: false,
                is_cancelled: false,
            };
            self.workers.insert(rank, Worker { threads, duty: Some(duty) });
        }
    }

    /// A part of the order that has the least of the threads that the scheduler gave it.
    fn find_part(&mut self, threads: usize) -> Option<(u64, Part)> {
        let mut at_work: BTreeMap<u64, usize> = BTreeMap::new();
        for worker in self.workers.values() {
            if let Some(duty) = &worker.duty {
                *at_work.entry(duty.order).or_default() += worker.threads;
            }
        }
        let share = |(number, (division, _)): &(&u64, &mut Order)| {
            at_work.get(number).map_or(0.0, |&has| has as f64 / division.job.threads as f64)
        };
        let mut orders = Vec::from_iter(&mut self.orders);
        orders.sort_by(|a, b| share(a).total_cmp(&share(b)));
        orders
            .into_iter()
            .find_map(|(&number, (division, _))| Some((number, division.next(threads)?)))
    }

    /// The part that has run longest, among the overdue ones that have not been issued again.
    fn take_overdue(&mut self) -> Option<(u64, Cube)> {
        let is_overdue = |duty: &&mut Duty| {
            let allowed = Some(2.0 * duty.part.effort).filter(|seconds| seconds.is_finite());
            duty.since.elapsed().as_secs_f64() > LEAST_OVERDUE_SECONDS + allowed.unwrap_or_default()
        };
        let duties = self.workers.values_mut().filter_map(|worker| worker.duty.as_mut());
        let duties =
            duties.filter(|duty| !duty.is_reissued && !duty.is_cancelled).filter(is_overdue);
        let duty = duties.min_by_key(|duty| duty.since)?;
        duty.is_reissued = true;
        self.reissued += 1;
        Some((duty.order, duty.part.cube.clone()))
    }

    /// One line on the work so far.
    pub fn summary(&self) -> String {
        let Dispatcher { tasks, reissued, .. } = self;
        let (ranks, seconds) = (self.workers.len() + self.retired, self.busy.as_secs_f64());
        format!(
            "cluster: {tasks} tasks went to {ranks} ranks, {reissued} were issued again, \
             and rank 0 spent {seconds:.4} s on them"
        )
    }
}
