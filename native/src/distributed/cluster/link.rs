//! Messages over MPI, without ever waiting for another rank. A blocking call would spin a core,
//! and would hang on a rank that has been stopped.

use std::sync::Arc;
use std::time::Duration;

use mpi::Rank;
use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

const SHORTEST_PAUSE: Duration = Duration::from_micros(50);

/// A send, and the bytes that MPI reads until it is complete.
type InFlight = (Request<'static, [u8], StaticScope>, Arc<[u8]>);

pub struct Link {
    world: SimpleCommunicator,
    sending: Vec<InFlight>,
    pause: Duration,
}

impl Link {
    pub fn new(world: SimpleCommunicator) -> Link {
        Link { world, sending: Vec::new(), pause: SHORTEST_PAUSE }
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
        // The first probe may only set the transfer in motion.
        let probe = || self.world.any_process().immediate_matched_probe();
        let (bytes, status) = probe().or_else(probe)?.matched_receive_vec::<u8>();
        self.pause = SHORTEST_PAUSE;
        Some((status.source_rank(), serde_json::from_slice(&bytes)))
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
    }
}
