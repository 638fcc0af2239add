//! The store of learnt clauses, each watched by its first two literals.

use fastlec_core::Lit;

/// Where a clause's literals lie. A watch holds this, to spare a second cache miss.
#[derive(Clone, Copy)]
pub(super) struct ClauseId {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub(super) clause: ClauseId,
    /// Another literal of the clause. While it is true, the clause needs no visit.
    pub(super) blocker: Lit,
}

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    end: u32,
    glue: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    headers: Vec<Header>,
    literals: Vec<Lit>,
    pub(super) watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub(super) fn grow(&mut self, nodes: usize) {
        self.watches.resize_with(2 * nodes, Vec::new);
    }

    pub(super) fn len(&self) -> usize {
        self.headers.len()
    }

    #[inline]
    pub(super) fn literals(&self, ClauseId { start, end }: ClauseId) -> &[Lit] {
        &self.literals[start as usize..end as usize]
    }

    #[inline]
    pub(super) fn literals_mut(&mut self, ClauseId { start, end }: ClauseId) -> &mut [Lit] {
        &mut self.literals[start as usize..end as usize]
    }

    pub(super) fn add(&mut self, literals: &[Lit], glue: usize) -> ClauseId {
        let start = self.literals.len() as u32;
        self.literals.extend_from_slice(literals);
        let end = self.literals.len() as u32;
        self.headers.push(Header { start, end, glue: glue as u32 });
        let clause = ClauseId { start, end };
        self.watches[literals[0].code()].push(Watch { clause, blocker: literals[1] });
        self.watches[literals[1].code()].push(Watch { clause, blocker: literals[0] });
        clause
    }

    /// Keeps `count` clauses, those of low glue and young ones first. No decision may be open.
    pub(super) fn keep_best(&mut self, count: usize) {
        let literals = std::mem::take(&mut self.literals);
        let headers = std::mem::take(&mut self.headers);
        for header in &headers {
            for watched in &literals[header.start as usize..][..2] {
                self.watches[watched.code()].clear();
            }
        }
        let mut order: Vec<usize> = (0..headers.len()).collect();
        order.sort_by_key(|&index| {
            (headers[index].glue as usize + 2) * (headers.len() - index + count)
        });
        order.truncate(count);
        order.sort_unstable();
        for Header { start, end, glue } in order.into_iter().map(|index| headers[index]) {
            self.add(&literals[start as usize..end as usize], glue as usize);
        }
    }
}
