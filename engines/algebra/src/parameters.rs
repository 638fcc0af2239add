//! The engine's tuning numbers. `fastlec parameters` prints this table, and
//! `--tune algebra.NAME=VALUE` changes a row for one run. All seconds are nominal.

fastlec_core::parameter_table! {
    // What is taken on
    /// Adders are about a third XOR. Logic with far fewer has no arithmetic worth looking for.
    least_xor_share: f64 = 0.03, 0.0..=1.0, "ratio";
    /// Two full adders have this many XORs, and fewer make no word.
    least_xors: usize = 4, 0..=1 << 30, "gates";
    /// Over this few inputs no function has a large polynomial, so a lone pair needs no XORs.
    most_inputs_of_any_logic: usize = 16, 0..=64, "inputs";

    // Costs
    /// The time for a gate in a proof that goes well. It gives the engine's estimate.
    seconds_per_gate: f64 = 6e-6, 1e-12..=1.0, "seconds";
    /// The time of a tick: one term multiplied out and looked up, or one diagram node made.
    seconds_per_tick: f64 = 1.2e-7, 1e-12..=1.0, "seconds";
    /// The time to simulate and classify one node for one corner of the subcubes.
    seconds_per_corner: f64 = 1e-7, 0.0..=1.0, "seconds";
    /// The time to find the adders and cells around one gate of a word, before any rewriting.
    seconds_per_prepared_gate: f64 = 3e-6, 0.0..=1.0, "seconds";
    /// What making or applying one rule costs in a proof that goes well. That much does not draw on
    /// the effort, so only a blow-up runs out of it.
    ticks_per_rule: usize = 300, 0..=1 << 30, "ticks";
    /// A term with its index entry and occurrences, while both it and a pending change are held.
    bytes_per_term: u64 = 512, 1..=1 << 30, "bytes";

    // Finding words
    /// The subcubes that are tried first. Three dimensions find sums and products.
    first_dimensions: usize = 3, 1..=6, "dimensions";
    /// The subcubes that are tried if the first leave most of the logic outside any word. Five find
    /// products of up to four factors.
    second_dimensions: usize = 5, 1..=6, "dimensions";
    /// Shorter runs of pairs are single adder cells, which any engine proves at once.
    least_pairs: usize = 4, 1..=1000, "pairs";
    /// A word with fewer gates for each bit is a row of partial products or a plain adder, which
    /// the cheap pass proves. It is kept only if it is among the largest.
    least_gates_per_bit: usize = 64, 0..=1 << 20, "gates";
    /// A word waits for one that it reads, unless it is this many times as large. Merging so small a
    /// word would gain it little.
    negligible_factor: usize = 6, 1..=1 << 20, "factor";
    /// Sums are added for ANDs up to this depth, where the missing low bits of a word lie.
    low_depth: u32 = 10, 0..=1 << 20, "levels";
    /// How far below a node to look for another of its class. That spans the last cell of an adder.
    nearby_depth: u32 = 6, 0..=1000, "levels";
    /// The nodes that are tried for one bit. More than a few fit only by coincidence.
    choices_per_bit: usize = 6, 1..=1000, "nodes";
    /// A node that both circuits share counts as a bit only above this few pairs. Once two circuits
    /// have begun to differ, they soon stop sharing.
    most_pairs_below_shared: usize = 2, 0..=1000, "pairs";
    /// The steps of the search for words, for each node, which keeps it linear.
    chain_steps_per_node: usize = 32, 1..=1 << 20, "steps";
    /// A further bit on top of a word adds the gates of one column: these, and some for each bit.
    top_bit_gates: usize = 64, 0..=1 << 20, "gates";
    /// The gates that a look-ahead carry into a further bit has for each bit below it.
    top_bit_gates_per_bit: usize = 8, 0..=1 << 20, "gates";

    // Straightening adders
    /// The guesses at a final adder. Each rules out one column, and few columns are ambiguous.
    adder_guesses: usize = 8, 1..=1000, "tries";
    /// How far below a column that fails its proof the wrong guess may lie.
    blamed_columns: usize = 4, 0..=1000, "columns";
    /// The carries that are followed from one column to the next, which keeps the search linear.
    most_carries: usize = 64, 1..=1 << 20, "carries";
    /// The most gates in which a circuit spells out a majority. A carry with more looks ahead.
    majority_gates: usize = 8, 1..=1000, "gates";
    /// An inner adder of this many columns is no coincidence, and is searched for more on top.
    least_completed_columns: usize = 3, 1..=1000, "columns";
    /// The columns that may be added on top, whose carries feed no further sum.
    most_top_columns: usize = 4, 0..=1000, "columns";
    /// The gates that one column may add to an adder. A prefix adder needs a few for each level.
    gates_per_column: usize = 200, 1..=1 << 20, "gates";
    /// The diagram steps that a column may take for each column below it, as the diagrams of a true
    /// adder are linear.
    steps_per_column: usize = 200, 1..=1 << 20, "steps";
    /// The diagram steps for the carry into the lowest column, which may be any logic.
    lowest_carry_steps: usize = 5000, 1..=1 << 30, "steps";

    /// The most AND gates below one carry that are read as columns. A comparator of 1,000 bits has fewer.
    most_carry_gates: usize = 4000, 1..=1 << 30, "gates";
    /// What the search for chains may take for each gate without drawing on the effort.
    chain_ticks_per_gate: usize = 40, 0..=1 << 30, "ticks";
    /// An AND of two signals with this many readers each is a partial product, and no look-ahead gate.
    operand_readers: usize = 5, 1..=1 << 20, "readers";
    /// A Booth digit is at most this deep, and most sums of an adder are deeper.
    digit_depth: u32 = 4, 0..=1000, "levels";
    /// A chain with fewer columns is no word, and no comparator that needs straightening.
    least_chain_columns: usize = 3, 1..=1000, "columns";

    // The calculus
    /// The calculus takes over if plain rewriting leaves this part of the gates. What is less than
    /// that is mostly the top bits of a word, which the cheap pass proves.
    least_bulk_left: f64 = 0.25, 0.0..=1.0, "ratio";
    /// Logic with a smaller part of XOR gates is comparators and lone adders, which a solver proves sooner.
    tree_xor_share: f64 = 0.12, 0.0..=1.0, "ratio";
    /// The calculus does without this much of the effort. So in a sweep's first round, which ends most
    /// proofs, it gets only what is linear in the circuit.
    first_round_effort: f64 = 0.025, 0.0..=1e6, "seconds";
    /// The terms that the calculus may make for each gate without drawing on the effort. Booth
    /// recoding needs some dozens.
    calculus_ticks_per_gate: usize = 100, 0..=1 << 30, "ticks";
    /// All words together may take this many times what one over the whole logic may.
    calculus_attempts: usize = 3, 1..=1000, "tries";
    /// The most cases into which the check of a range is split. Control bits need a few, and the
    /// low bits of a product some dozens.
    most_range_cases: usize = 512, 1..=1 << 20, "cases";
    /// Words, selects and shift amounts make products of a few gates. One of more than this many
    /// comes from logic that is no arithmetic, whose polynomial would grow without bound.
    most_gate_factors: usize = 7, 1..=1000, "gates";
    /// The deepest open pairs that are tried as words of one bit, when no chain leads to them.
    lone_goals: usize = 3, 0..=1 << 20, "pairs";
    /// The cells of a tree make chains too, but by chance few that are as long as this.
    least_word_columns: usize = 5, 1..=1000, "columns";
    /// The same for a chain that mixes columns of one operand and of two, in columns of one kind.
    least_mixed_columns: usize = 8, 1..=1000, "columns";
    /// How many lemmas may wait for one another, which bounds the recursion.
    most_nested_lemmas: usize = 32, 0..=64, "lemmas";
    /// A sum bit of so few inputs, such as that of a shift amount, may be expanded like other logic.
    small_support: usize = 10, 0..=64, "inputs";
    /// A carry with more readers is the top bit of an operand, and its XORs are no sums.
    most_carry_readers: u32 = 3, 0..=1 << 20, "readers";

    /// When gates are read as operators, a narrower word is taken for a coincidence.
    least_factor_bits: usize = 8, 1..=1000, "bits";
    /// What probing may take for each gate without drawing on the effort.
    probing_ticks_per_gate: usize = 200, 0..=1 << 30, "ticks";
    /// Simulating this many nodes on one word of patterns takes a tick.
    nodes_per_probing_tick: usize = 50, 1..=1 << 20, "nodes";

    // Rewriting
    /// The cuts that are kept for a node in the search for adder cells. The smallest come first.
    cuts_per_node: usize = 10, 1..=1000, "cuts";
    /// A node of small support with this many readers is taken for the output of a decoder, which
    /// feeds a whole row.
    decoder_readers: u32 = 5, 1..=1 << 20, "readers";
    /// The most gates between a decoder and a partial product. Booth radix 8 needs dozens.
    most_decoded_gates: usize = 96, 0..=1 << 20, "gates";
    /// A rule over more leaves than this has its terms counted, as it may have thousands.
    uncounted_rule_leaves: usize = 8, 0..=14, "leaves";
    /// The most terms of a rule that reaches behind a decoder. With more, it saves nothing.
    most_decoded_terms: usize = 400, 0..=1 << 20, "terms";
    /// The leaves of a rule for plain logic, which so has at most 16 terms.
    plain_leaves: usize = 4, 2..=7, "leaves";
    /// The gates that a rule for plain logic may take in.
    plain_gates: usize = 8, 0..=1000, "gates";
    /// Growth that needs no look at other steps first: a full adder makes three terms of two.
    harmless_growth: i64 = 1, 0..=1 << 20, "terms";
}
