//! What the threads of one pass tell each other, so that they can share a single deep cone.
//!
//! Every thread visits all nodes in order, on a copy of its own. The first to reach a pair claims it,
//! and posts the outcome that it expects. The others take that for granted and go on to later pairs.
//! If the outcome is another, the post is revised, and whoever has passed that node goes back to it.
//!
//! So a proof may rest on guesses, but only on guesses about earlier nodes. The pass ends when every
//! thread has reached the end and has seen every revision. Each merge has then been proved by its
//! thread on a copy in which all earlier merges are final, and all are true by induction.

use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::stop::Stop;
use crate::xag::{Lit, Node};

/// What has become of a candidate, or is expected to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Fate {
    /// It equals this earlier literal of the miter.
    Merges(Lit),
    /// It stays, and nothing hangs on that.
    Stays,
    /// It stays although it seems to join the circuits, which makes the pairs above it hard.
    Blocks,
}

/// A post in one word: the thread's number plus one in the high half, and the fate in the low.
fn pack(thread: usize, fate: Fate) -> u64 {
    let code = match fate {
        Fate::Stays => 0,
        Fate::Blocks => 1,
        Fate::Merges(into) => 2 + into.code() as u64,
    };
    (thread as u64 + 1) << FATE_BITS | code
}

fn unpack(post: u64) -> Option<(usize, Fate)> {
    let fate = match (post & ((1 << FATE_BITS) - 1)) as usize {
        0 => Fate::Stays,
        1 => Fate::Blocks,
        code => Fate::Merges(Node::from_index(code / 2 - 1).lit() ^ (code % 2 == 1)),
    };
    Some((((post >> FATE_BITS) as usize).checked_sub(1)?, fate))
}

const FATE_BITS: u32 = 32;

pub(super) struct Board {
    posts: Vec<AtomicU64>,
    news: Mutex<News>,
    /// The number of items in `news`, which can be read without the lock.
    published: AtomicUsize,
    wakes: Condvar,
}

enum Item {
    Revision(Node),
    Counterexample { thread: usize, cube: Vec<Lit> },
}

#[derive(Default)]
struct News {
    items: Vec<Item>,
    seated: usize,
    /// The node of each thread's last long try, and what ends that.
    long_tries: FxHashMap<usize, (Node, Stop)>,
    /// The threads that are at the end and have read all items.
    idle: usize,
    is_closed: bool,
    /// The first node that a thread has left unfinished, and the fewest items that one has read.
    unfinished: Option<Node>,
    least_read: Option<usize>,
}

impl Board {
    pub(super) fn new(nodes: usize) -> Board {
        Board {
            posts: (0..nodes).map(|_| AtomicU64::new(0)).collect(),
            news: Mutex::default(),
            published: AtomicUsize::new(0),
            wakes: Condvar::new(),
        }
    }

    /// A thread that starts after the others have finished gets none. Nobody waits for a thread
    /// without a seat, so the pass ends even if the pool runs its tasks one after the other.
    pub(super) fn seat(&self, thread: usize) -> Option<Seat<'_>> {
        let mut news = self.lock();
        let is_first = news.seated == 0;
        news.seated += 1;
        (!news.is_closed).then(|| Seat { board: self, thread, is_first, read: 0, unfinished: None })
    }

    /// The first node whose merge may rest on a guess, if the pass was stopped. Ask when all have left.
    pub(super) fn first_doubtful(&self) -> Option<Node> {
        let news = self.lock();
        let unread =
            news.items[news.least_read.unwrap_or(0)..].iter().filter_map(|item| match item {
                Item::Revision(node) => Some(*node),
                Item::Counterexample { .. } => None,
            });
        unread.chain(news.unfinished).min()
    }

    fn lock(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn publish(&self, item: Item) {
        let mut news = self.lock();
        if let Item::Revision(revised) = item {
            let doomed = news.long_tries.values().filter(|(node, _)| *node > revised);
            doomed.for_each(|(_, stop)| stop.request());
        }
        news.items.push(item);
        self.published.store(news.items.len(), Release);
        if std::mem::take(&mut news.idle) > 0 {
            self.wakes.notify_all();
        }
    }
}

/// One thread's place at the board.
pub(super) struct Seat<'a> {
    board: &'a Board,
    thread: usize,
    is_first: bool,
    read: usize,
    unfinished: Option<Node>,
}

impl Seat<'_> {
    /// Whether it is the thread that reports what all threads find by themselves.
    pub(super) fn is_first(&self) -> bool {
        self.is_first
    }

    /// What has been posted for a node, and whether by this thread.
    pub(super) fn look_up(&self, node: Node) -> Option<(bool, Fate)> {
        let (thread, fate) = unpack(self.board.posts[node.index()].load(Acquire))?;
        Some((thread == self.thread, fate))
    }

    /// Claims a node or revises this thread's post. If another has claimed it, returns that one's post.
    pub(super) fn post(&self, node: Node, fate: Fate) -> Result<(), Fate> {
        let (slot, post) = (&self.board.posts[node.index()], pack(self.thread, fate));
        match slot.compare_exchange(0, post, Release, Acquire).err().and_then(unpack) {
            Some((thread, other)) if thread != self.thread => return Err(other),
            Some((_, earlier)) if earlier != fate => {
                slot.store(post, Release);
                self.board.publish(Item::Revision(node));
            }
            _ => {}
        }
        Ok(())
    }

    /// Has `stop` requested as soon as a revision of an earlier node will send this thread back. Its pair
    /// may then be another, and under a wrong guess it is often hopeless.
    pub(super) fn watch(&self, node: Node, stop: Stop) {
        let mut news = self.board.lock();
        let is_earlier = |item: &Item| matches!(item, Item::Revision(revised) if *revised < node);
        if news.items[self.read..].iter().any(is_earlier) {
            stop.request();
        }
        news.long_tries.insert(self.thread, (node, stop));
    }

    pub(super) fn share(&self, cube: Vec<Lit>) {
        self.board.publish(Item::Counterexample { thread: self.thread, cube });
    }

    /// The earliest node that another thread has revised since the last call, and their new counterexamples.
    pub(super) fn catch_up(&mut self) -> (Option<Node>, Vec<Vec<Lit>>) {
        let (mut revised, mut cubes) = (None, Vec::new());
        if self.board.published.load(Acquire) > self.read {
            let news = self.board.lock();
            for item in &news.items[std::mem::replace(&mut self.read, news.items.len())..] {
                match item {
                    Item::Revision(node) if matches!(self.look_up(*node), Some((false, _))) => {
                        revised = Some(revised.map_or(*node, |earlier: Node| earlier.min(*node)));
                    }
                    Item::Counterexample { thread, cube } if *thread != self.thread => {
                        cubes.push(cube.clone());
                    }
                    _ => {}
                }
            }
        }
        (revised, cubes)
    }

    /// Waits at the end of the nodes. Returns whether there is news, or else the pass is over.
    pub(super) fn wait(&self) -> bool {
        let mut news = self.board.lock();
        if news.items.len() == self.read {
            news.idle += 1;
            news.is_closed |= news.idle == news.seated;
        }
        while !news.is_closed && news.items.len() == self.read {
            news = self.board.wakes.wait(news).unwrap_or_else(PoisonError::into_inner);
        }
        !news.is_closed
    }

    /// Leaves with all nodes from this one on unfinished, if it is given.
    pub(super) fn leave(mut self, unfinished: Option<Node>) {
        self.unfinished = unfinished;
    }
}

impl Drop for Seat<'_> {
    /// Closes the board, so that nobody waits for a thread that has been stopped or has panicked.
    fn drop(&mut self) {
        let mut news = self.board.lock();
        news.is_closed = true;
        news.unfinished = news.unfinished.into_iter().chain(self.unfinished).min();
        news.least_read = news.least_read.into_iter().chain([self.read]).min();
        self.board.wakes.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_has_one_owner_whose_revisions_reach_the_others() {
        let (board, node) = (Board::new(9), Node::from_index(7));
        let (mut first, mut second) = (board.seat(0).unwrap(), board.seat(1).unwrap());
        let guess = Fate::Merges(!Node::from_index(3).lit());
        assert_eq!(first.post(node, guess), Ok(()));
        assert_eq!(second.post(node, Fate::Stays), Err(guess));
        assert_eq!(first.post(node, guess), Ok(()));
        assert_eq!(second.catch_up().0, None, "a guess that was right is no news");
        assert_eq!(first.post(node, Fate::Blocks), Ok(()));
        assert_eq!((first.catch_up().0, second.catch_up().0), (None, Some(node)));
        assert_eq!(second.look_up(node), Some((false, Fate::Blocks)));
    }

    #[test]
    fn a_stopped_pass_is_trusted_only_below_its_guesses_and_unread_revisions() {
        let [early, late] = [4, 6].map(Node::from_index);
        for is_revised in [false, true] {
            let board = Board::new(9);
            let (first, second) = (board.seat(0).unwrap(), board.seat(1).unwrap());
            first.post(early, Fate::Merges(Lit::TRUE)).unwrap();
            if is_revised {
                first.post(early, Fate::Stays).unwrap();
            }
            first.leave(Some(late));
            second.leave(None);
            assert_eq!(board.first_doubtful(), Some(if is_revised { early } else { late }));
            assert!(board.seat(2).is_none());
        }
    }
}
