//! Messages over MPI, without ever waiting for another rank. A blocking call would spin a core,
//! and would hang on a rank that has been stopped.

use std::sync::Arc;
use std::time::Duration;

use mpi::Rank;
use mpi::datatype::Equivalence;
use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};

const SHORTEST_PAUSE: Duration = Duration::from_micros(50);

/// A send, and the bytes that MPI reads until it is complete.
type InFlight = (Request<'static, [u8], StaticScope>, Arc<[u8]>);

/// A message that has begun to arrive. A long one comes in pieces, and its sender may stop between.
struct Arrival {
    sender: Rank,
    /// `None` once all of the message is there.
    request: Option<Request<'static, [u8], StaticScope>>,
    bytes: Vec<u8>,
}

pub struct Link {
    world: SimpleCommunicator,
    sending: Vec<InFlight>,
    /// In the order in which they began.
    arriving: Vec<Arrival>,
    pause: Duration,
}

impl Link {
    pub fn new(world: SimpleCommunicator) -> Link {
        Link { world, sending: Vec::new(), arriving: Vec::new(), pause: SHORTEST_PAUSE }
    }

    pub fn ranks(&self) -> Rank {
        self.world.size()
    }

    #[expect(unsafe_code)]
    pub fn send(&mut self, rank: Rank, message: &impl serde::Serialize) {
        let bytes: Arc<[u8]> = serde_json::to_vec(message).expect("a message serialises").into();
        // SAFETY: the bytes never move or change, and `sending` holds them until the request is
        // complete. A link that is dropped sooner leaks them.
        let view: &'static [u8] = unsafe { &*Arc::as_ptr(&bytes) };
        self.sending
            .push((self.world.process_at_rank(rank).immediate_send(StaticScope, view), bytes));
        self.pause = SHORTEST_PAUSE;
    }

    /// The next message and its sender, if one has come. One that is not a `T` is an error.
    pub fn receive<T: serde::de::DeserializeOwned>(
        &mut self,
    ) -> Option<(Rank, serde_json::Result<T>)> {
        self.is_flushed();
        while let Some(arrival) = self.accept() {
            self.arriving.push(arrival);
            self.pause = SHORTEST_PAUSE;
        }
        for Arrival { request, .. } in &mut self.arriving {
            *request = request.take().and_then(|request| request.test().err());
        }
        // A short message must not overtake a long one from the same sender.
        let is_next = |at: &usize| {
            let (earlier, own) = (&self.arriving[..*at], &self.arriving[*at]);
            own.request.is_none() && earlier.iter().all(|other| other.sender != own.sender)
        };
        let next = (0..self.arriving.len()).find(is_next)?;
        let Arrival { sender, bytes, .. } = self.arriving.remove(next);
        self.pause = SHORTEST_PAUSE;
        Some((sender, serde_json::from_slice(&bytes)))
    }

    /// Begins to receive a message, if one has been announced.
    #[expect(unsafe_code)]
    fn accept(&self) -> Option<Arrival> {
        // The first probe may only set the transfer in motion.
        let probe = || self.world.any_process().immediate_matched_probe();
        let (message, status) = probe().or_else(probe)?;
        let mut bytes = vec![0; status.count(u8::equivalent_datatype()) as usize];
        // SAFETY: moving the vector leaves its bytes in place, and nothing else touches them until
        // the request is complete. A link that is dropped sooner leaks them.
        let view = unsafe { std::slice::from_raw_parts_mut(bytes.as_mut_ptr(), bytes.len()) };
        let request = Some(message.immediate_matched_receive_into(StaticScope, view));
        Some(Arrival { sender: status.source_rank(), request, bytes })
    }

    /// Whether all that was sent has left.
    pub fn is_flushed(&mut self) -> bool {
        for (request, bytes) in std::mem::take(&mut self.sending) {
            self.sending.extend(request.test().err().map(|request| (request, bytes)));
        }
        self.sending.is_empty()
    }

    /// How long to sleep before looking again. It grows while nothing happens.
    pub fn pause(&mut self, longest: Duration) -> Duration {
        self.pause = (self.pause + self.pause / 4).min(longest);
        self.pause
    }

    pub fn abort(&self, code: u8) -> ! {
        self.world.abort(code.into())
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        std::mem::forget(std::mem::take(&mut self.sending));
        std::mem::forget(std::mem::take(&mut self.arriving));
    }
}
