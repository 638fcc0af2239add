//! The sweep's tuning numbers. `fastlec parameters` prints this table, and
//! `--tune sweep.NAME=VALUE` changes a row for one run.
//!
//! All seconds are nominal. The rates were measured on one core of a server of about 3 GHz.

crate::parameter_table! {
    // Rounds
    /// The time for one attempt in the first round. Most miters need no more, and a hard one loses
    /// little by it.
    first_effort: f64 = 0.02, 1e-6..=1e6, "seconds";
    /// The most that the effort grows after a round that has settled a pair. The smaller miter may
    /// be easy already, so it grows slowly.
    growth_with_progress: f64 = 1.5, 1.0..=100.0, "factor";
    /// The growth after a round that has settled nothing. With 3, all failed rounds together cost
    /// half as much as the next.
    growth_without_progress: f64 = 3.0, 1.1..=100.0, "factor";
    /// The effort is at least this part of the time that has settled pairs. Each round repeats work
    /// on the whole miter, which attempts that are too short would not repay.
    least_effort_per_useful: f64 = 0.25, 0.0..=100.0, "ratio";
    /// Progress raises the effort only up to this many times the time that has settled pairs, so
    /// that many easy rounds do not license an endless attempt.
    most_effort_per_useful: f64 = 2.0, 0.0..=1e6, "ratio";
    /// The time to cut a node out for an obligation and to have the engines estimate it.
    seconds_per_cut_node: f64 = 1e-7, 0.0..=1.0, "seconds";
    /// With --no-sweep, how the cutoff grows when the whole miter comes back unsettled. Each try
    /// starts afresh, so few large steps waste least.
    whole_miter_growth: f64 = 4.0, 1.1..=100.0, "factor";

    // Simulate
    /// The first simulation. Further patterns split fewer classes than the solver does in the same
    /// time.
    first_blocks: usize = 24, 1..=1 << 20, "blocks of 256 patterns";
    /// The income of later simulations. They seldom split a class, but may hit a rare bug.
    simulate_share: f64 = 0.1, 0.0..=1e3, "efforts";
    /// The longest later simulation. What this many patterns miss, more will miss too.
    longest_simulation: f64 = 0.5, 0.0..=1e6, "seconds";
    /// The time to simulate and hash one block of one node.
    seconds_per_block: f64 = 5e-9, 1e-12..=1.0, "seconds";
    /// The work for each thread of a simulation. Less is over before the thread has started.
    least_thread_blocks: usize = 30_000, 1..=1 << 30, "blocks of one node";
    /// Each of those threads needs some 40 bytes a gate. This bounds them all together.
    most_simulated_gates: usize = 1 << 23, 0..=1 << 30, "gates";
    /// Drawing the patterns of one input takes as long as simulating this many nodes.
    nodes_per_random_input: usize = 8, 0..=1000, "nodes";

    // Cheap pass
    /// What a pass may lose on pairs that stay open: as much as one attempt of the scheduler.
    cheap_share: f64 = 1.0, 0.0..=1e3, "efforts";
    /// The earlier nodes of its class that a node is compared with. If so many resist, the rest
    /// will too.
    partners: usize = 3, 1..=1000, "nodes";
    /// The part of the pass's balance for a pair that joins the two circuits. All above such a pair
    /// hangs on it.
    joining_share: f64 = 0.6, 0.0..=1.0, "ratio";
    /// The part for a goal, of all that the pass has earned. It is sure to be needed, and likely to be true.
    goal_share: f64 = 1.0, 0.0..=1e3, "ratio";
    /// The part for a redundancy within one circuit, which the proof may well do without.
    internal_share: f64 = 0.04, 0.0..=1.0, "ratio";
    /// The part for a pair above a joining pair that stayed open. It is seldom easier than that one.
    blocked_share: f64 = 0.03, 0.0..=1.0, "ratio";
    /// After this many blocked pairs in a row have stayed open, ever more of them are skipped, as
    /// a multiplier has thousands.
    blocked_failures: usize = 4, 0..=1 << 30, "pairs";
    /// A window gets this long whatever the balance, and a lasting search is not begun with less.
    /// It is about what starting an engine costs.
    least_pair_effort: f64 = 5e-4, 1e-9..=1e3, "seconds";
    /// With no more open pairs than this, a later pass makes no lasting search. The scheduler will
    /// get each of them, and has all engines and threads.
    few_pairs: usize = 2, 0..=1 << 30, "pairs";
    /// The rate of enumeration on a typical window, from which its width follows.
    window_patterns_per_second: f64 = 4e9, 1.0..=1e15, "patterns";
    /// A window is enumerated if that takes at most this many times the pair's effort, since
    /// enumeration is sure to end.
    enumeration_overrun: f64 = 2.0, 0.0..=1e6, "factor";
    /// What a pass earns for a merge, besides the time that it took.
    merge_reward: f64 = 2e-5, 0.0..=1.0, "seconds";
    /// What a pass has earned is on offer up to this many times its longest proof so far.
    effort_per_longest: f64 = 16.0, 1.0..=1e9, "factor";
    /// That holds only above this time. Shorter tries cost less than the steps that follow a failure.
    least_ceiling: f64 = 0.15, 0.0..=1e6, "seconds";
    /// If the gates have matches all over and no operator is known, further passes get this much
    /// for each gate. It is about what words and twins would take to fail, should a pair stay open.
    matched_bonus: f64 = 5e-5, 0.0..=1.0, "seconds";
    /// How the time grows from one of those passes to the next.
    bonus_growth: f64 = 4.0, 1.1..=100.0, "factor";
    /// The most of that bonus, and of the rewards for merges. A large design may hold a small multiplier.
    most_bonus: f64 = 1.5, 0.0..=1e6, "seconds";
    /// The search that may come before a window is sought.
    early_search: f64 = 3e-4, 0.0..=1e3, "seconds";
    /// It does while it has settled this many times as large a part of its pairs as windows have.
    early_search_bias: f64 = 0.5, 0.0..=1e6, "factor";
    /// How the turns on one pair grow. A diagram starts afresh in each, so there should be few.
    turn_growth: f64 = 4.0, 1.1..=100.0, "factor";
    /// The part of a turn that a search gets while an engine may yet prove the window.
    search_turn: f64 = 0.5, 1e-3..=1.0, "ratio";
    /// The widest window for a decision diagram. Those that suit one are adders, of up to 200 bits.
    most_diagram_leaves: usize = 400, 0..=1 << 16, "leaves";
    /// The gates of an adder for each of its inputs, from which the affordable width follows.
    diagram_gates_per_leaf: f64 = 8.0, 1.0..=1e3, "gates";
    /// The time for one gate in a diagram that stays small.
    diagram_seconds_per_gate: f64 = 3e-6, 1e-12..=1.0, "seconds";
    /// With fewer XORs, a window is control logic, in which a search does better than a diagram.
    least_diagram_xor_share: f64 = 0.02, 0.0..=1.0, "ratio";
    /// A diagram may fail, so it is tried only if enumeration would take this many times as long.
    diagram_advantage: f64 = 4.0, 0.0..=1e6, "factor";
    /// A diagram that has taken this many times its expected time is growing without bound.
    diagram_overrun: f64 = 25.0, 1.0..=1e6, "factor";
    /// The part of a turn that a diagram may take. It shrinks as diagrams fail in the pass.
    diagram_share: f64 = 1.0, 0.0..=1e3, "ratio";
    /// The smallest region for a thread of its own. Regions spare each thread a copy of the whole graph,
    /// but their times differ widely unless they are large.
    least_region_gates: usize = 100_000, 1..=1 << 30, "gates";
    /// Regions repeat the work on the logic that they share, so together they may be only this many
    /// times as large as the miter.
    most_region_overlap: f64 = 1.4, 1.0..=1e3, "factor";
    /// The gates for each thread on one graph. With fewer, the pass is over before the thread has started.
    least_thread_gates: usize = 500, 1..=1 << 30, "gates";
    /// Each thread on one graph has a copy of it, at some 150 bytes a gate. This bounds them all together.
    most_copied_gates: usize = 1 << 22, 0..=1 << 30, "gates";

    // Tables
    /// The widest cut whose truth tables are compared. Each further leaf doubles the time.
    table_leaves: usize = 14, 0..=24, "leaves";
    /// A cut may be this wide on its way down, since it narrows again where paths reconverge.
    table_reach: usize = 20, 0..=200, "leaves";
    /// The most gates above a cut. Two spellings of a 6-input function have fewer.
    table_gates: usize = 100, 0..=400, "gates";
    /// How often the tables may differ although the samples agreed. Wide ANDs do that at every step.
    table_tries: usize = 3, 1..=1000, "tries";
    /// The time to evaluate one gate above a cut.
    seconds_per_table_tick: f64 = 3e-9, 0.0..=1.0, "seconds";

    // Windows
    /// The most gates that only one side of a pair may reach. With more, the sides do not differ
    /// locally, and no window is small.
    window_own_gates: usize = 3000, 0..=1 << 30, "gates";
    /// How far below a pair a narrow cut is looked for. The search is a maximum flow, whose time
    /// grows with the depth.
    window_reach: u32 = 64, 0..=1 << 30, "levels";
    /// Where no cut is narrow, few gates matter more than few leaves, and the cut stays this near.
    window_near: usize = 3, 1..=1000, "levels";
    /// How often a window may grow. One that needs more has nearly become the whole cone.
    window_growths: usize = 16, 1..=1000, "tries";
    /// The time of a tick of the search for windows, which is about one visit to a node.
    seconds_per_window_tick: f64 = 1e-8, 0.0..=1.0, "seconds";
    /// The cost of the search for a cut, for each node that it starts from.
    window_ticks_per_top: usize = 200, 0..=1 << 20, "ticks";
    /// The cost of copying and simulating one node of a window.
    window_ticks_per_node: usize = 10, 0..=1 << 20, "ticks";

    // Operands
    /// What thinning out the operand bits may take, until the rest can be free.
    freeing_effort: f64 = 8.0, 0.0..=1e3, "efforts";
    /// The sums above the operands that may be free too, for the bits that synthesis has read past.
    most_free_sums: usize = 200, 1..=1 << 20, "signals";
    /// If this many candidates go, more of their kind are likely to be left.
    least_deep_candidates: usize = 50, 0..=1 << 30, "pairs";
    /// A pair that stays open may then be such a one. So this stands for blocked_share, and no pair is skipped.
    deep_blocked_share: f64 = 0.3, 0.0..=1.0, "ratio";

    // Words
    /// The income of offers that fail. Looking for words costs time even where there are none.
    words_share: f64 = 0.3, 1e-3..=1e3, "efforts";
    /// The failed offers that cost nothing. The right operands are often the second or third guess.
    free_offers: usize = 2, 0..=1000, "offers";
    /// Besides the round's effort, an offer may take this many times what it takes if all goes
    /// well. So a large multiplier falls in the first round.
    offer_slack: f64 = 1.5, 0.0..=1e3, "factor";
    /// The same logic is offered again only with this many times the effort, as it starts afresh.
    offer_retry_factor: f64 = 4.0, 1.0..=1e3, "factor";
    /// A gate this far below any candidate that joins the circuits is unmatched. Synthesis alone
    /// leaves matches every few levels.
    unmatched_depth: u32 = 6, 0..=1 << 30, "levels";
    /// With this part of its gates unmatched, a miter goes to the word-level engines first. Control
    /// logic with some adders reaches half of that, and the cheap pass proves it sooner.
    unmatched_share: f64 = 0.25, 0.0..=1.0, "ratio";
    /// The least part of those gates that are XORs. Unmatched logic with fewer is control or comparators.
    /// A Booth multiplier of radix 8, whose selectors have none, may have as few as 3 %.
    unmatched_xor_share: f64 = 0.02, 0.0..=1.0, "ratio";
    /// The offers that may come before the first cheap pass. The second takes the top bits that a
    /// narrow cut has left out.
    early_offers: usize = 2, 0..=1000, "offers";
    /// In a class of up to this size, every two members are offered as a pair. In a larger one that
    /// would be too many, and each member is paired with the first.
    small_class: usize = 8, 0..=1000, "nodes";
    /// How far below the parting of the circuits operands are looked for, besides all the way down.
    /// That is enough to pass a Booth decoder.
    operand_depth: u32 = 6, 0..=1 << 30, "levels";
    /// The widest cut that is taken for operands, which bounds the time of the search for it.
    most_operand_bits: usize = 4096, 1..=1 << 30, "leaves";

    // Twins
    /// Once words are proved, gates are read as operators only if this many goals are still open.
    twin_least_goals: usize = 6, 0..=1 << 30, "goals";
    /// From this round on, fewer will do. The sweep has then failed on them twice.
    twin_last_round: u32 = 2, 0..=1000, "rounds";
    /// They never are if the circuits differ in less than this part of the gates. The reading would only
    /// find the operators that words have proved.
    twin_least_rest: f64 = 0.15, 0.0..=1.0, "ratio";
    /// An operator with fewer XOR gates is proved sooner without a twin.
    twin_least_xors: usize = 60, 0..=1 << 30, "gates";
    /// If the other circuit has this part of an operator's XOR gates, it has kept the architecture.
    twin_alike_share: f64 = 0.6, 0.0..=1.0, "ratio";
    /// The same where the operator's own cells may be dissolved too, so that fewer gates match.
    twin_dissolved_alike_share: f64 = 0.3, 0.0..=1.0, "ratio";
    /// A twin is used if the other circuit has this many times as much of it as of the operator.
    twin_least_gain: f64 = 1.2, 0.0..=1e3, "factor";
    /// It also needs this part of its XOR gates there. The right twin of a netlist that was optimised
    /// for delay still has 60 %.
    twin_least_share: f64 = 0.4, 0.0..=1.0, "ratio";
    /// With this part of them there, the netlist has kept its cells, and words are tried first.
    twin_whole_share: f64 = 0.89, 0.0..=1.0, "ratio";
    /// Partial products are tried if the other circuit has this much of them, beside the best kind.
    twin_rival_share: f64 = 0.8, 0.0..=1.0, "ratio";
    /// The sets of operands that the search for cells may try, for each partial product.
    twin_tries: usize = 100_000, 0..=1 << 30, "tries";
    /// The same while the kinds of partial products are compared.
    twin_rough_tries: usize = 5_000, 0..=1 << 30, "tries";
    /// A tree from the search must match this many times as much as Wallace's, since the search
    /// also picks up what matches by chance.
    twin_search_gain: f64 = 1.02, 0.0..=1e3, "factor";
    /// Once twins are in place, words wait for this round. They seldom help then, and are slow to fail.
    bridged_words_round: u32 = 4, 0..=1000, "rounds";
    /// An operand that this few gates make of the others is not taken for a free variable.
    twin_derived_gates: usize = 32, 0..=1 << 20, "gates";
    /// The usual time of a proof by twins, for each gate. An enumeration that is faster goes instead.
    twin_seconds_per_gate: f64 = 2e-5, 0.0..=1.0, "seconds";
    /// The proof that an operator equals its reference may take this many times that.
    reference_overrun: f64 = 10.0, 0.0..=1e6, "factor";
    /// A node with this many readers is the select of a word's multiplexers, or else an operand.
    select_readers: usize = 8, 1..=1 << 30, "readers";
    /// A select is at most this far from the outputs. An operand has a whole tree above it.
    select_height: u32 = 12, 0..=1 << 30, "levels";
    /// The most inputs by which outputs are expanded, each of which doubles the cases.
    most_controls: usize = 3, 0..=8, "inputs";

    // Rows
    /// With fewer rows, enumeration proves a divider or a square root.
    least_rows: usize = 10, 1..=1 << 30, "rows";
    /// The bounds that a pair may rely on. An optimiser seldom lets a gate read further back.
    guarding_rows: usize = 3, 1..=1000, "rows";
    /// The usual time of a whole proof by rows, for each gate of the miter. The first cheap pass stays
    /// below it, since each further row of a square root takes a search twice as long.
    rows_seconds_per_gate: f64 = 2e-4, 0.0..=1e6, "seconds";
    /// What the proof of a bound may take, for each gate of its row.
    row_seconds_per_gate: f64 = 1e-3, 0.0..=1.0, "seconds";

    // Groups
    /// Enumeration is sure to end, so one group may take this long where a search may take 1.
    group_effort: f64 = 8.0, 1e-3..=1e6, "efforts";
    /// The income of groups: three of the largest. Then the merges are made, which may shrink the
    /// other supports.
    groups_share: f64 = 24.0, 1e-3..=1e6, "efforts";
    /// If one enumeration can end the proof, the cheap pass stops when it has spent this part of
    /// that time. This bounds what a hopeless sweep adds.
    sweep_before_enumeration: f64 = 0.25, 0.0..=1e6, "ratio";
    /// It also stops when it has lost this part of that limit on pairs that stay open.
    loss_before_enumeration: f64 = 0.1, 0.0..=1e6, "ratio";
    /// An enumeration that ends the proof may take this many times the time spent so far. It is a
    /// little more than the inverse of sweep_before_enumeration, so that it follows a pass that was stopped.
    final_enumeration_factor: f64 = 4.8, 0.0..=1e6, "factor";
    /// No machine enumerates more inputs than this.
    largest_support: usize = 56, 0..=64, "inputs";
    /// No engine tries more patterns a second, so a group that needs more is not even estimated.
    fastest_enumeration: f64 = 1e13, 1.0..=1e30, "patterns";

    // Hard pairs
    /// The income of hard pairs: one full failure, and room for some that fail at once.
    hard_share: f64 = 1.5, 0.0..=1e3, "efforts";
    /// What a settled hard pair gives back for each second. Above 1, success buys further tries.
    hard_refund: f64 = 2.0, 0.0..=1e3, "factor";
    /// A redundancy within one circuit waits until each pair that joins the two has had this many
    /// tries on its window and its cone.
    internal_handicap: u32 = 2, 0..=1000, "tries";
    /// The window of a hard pair is narrowed if it can have this few leaves, which enumeration
    /// gets through in the first round.
    hard_narrow_leaves: usize = 26, 0..=64, "leaves";
    /// The widest window for a hard pair or a certificate. A wider one is no easier than the cone.
    most_window_leaves: usize = 1000, 0..=1 << 20, "leaves";

    // Certificates
    /// The first time that each method gets to find evidence for a merge. Most merges are easy.
    evidence_first_effort: f64 = 1e-3, 1e-9..=1e3, "seconds";
    /// How that time grows when no method succeeds.
    evidence_growth: f64 = 4.0, 1.1..=100.0, "factor";
    /// The other methods get this part of the time of the one that proved the merge in the sweep.
    evidence_other_share: f64 = 0.125, 1e-3..=1.0, "ratio";
    /// From this effort on, whole cones are tried as well as windows, as cutting them out is slow.
    evidence_whole_cone_effort: f64 = 0.01, 0.0..=1e3, "seconds";
    /// From this effort on, a full solver takes over from the incremental one, and repays its start.
    evidence_full_search_effort: f64 = 0.2, 0.0..=1e3, "seconds";
    /// The merges of a stage for each thread that searches for their evidence in advance.
    least_thread_claims: usize = 100, 1..=1 << 30, "merges";
    /// What such a thread may spend on a merge that a search has proved in the sweep.
    evidence_advance_effort: f64 = 1.0, 0.0..=1e3, "seconds";
    /// The checker's time for one gate on one row of a table.
    checker_seconds_per_evaluation: f64 = 7e-12, 1e-15..=1.0, "seconds";
    /// The size of a typical window, from which the affordable width of a table follows.
    evidence_window_gates: f64 = 200.0, 1.0..=1e6, "gates";
    /// A table that is checked this soon needs no alternative.
    cheap_table_seconds: f64 = 0.01, 0.0..=1e6, "seconds";
    /// In place of a costlier table, a word gets this part of the checker's time for it. That is
    /// about what the enumeration took an engine.
    word_per_table: f64 = 0.015625, 0.0..=1e3, "ratio";
}
