// What both kernels share: which blocks an invocation evaluates, and how it reports.
//
// A block is 32 input patterns, one in each bit of a u32. The host defines WORKGROUP, the
// invocations in a workgroup, and LOOPED: each invocation takes 2^LOOPED blocks.

struct Dispatch {
    // The number of the first block, low word first. It is a multiple of `blocks`.
    first: vec2<u32>,
    // A power of two.
    blocks: u32,
    // The invocations in one row of workgroups.
    row: u32,
}

struct Tally {
    // The complement of the first offset at which a pair differs, or zero.
    difference: atomic<u32>,
    // The blocks that were evaluated to their end, spread so that neighbours do not contend.
    blocks: array<atomic<u32>, 64>,
}

@group(0) @binding(0) var<uniform> dispatch: Dispatch;
@group(0) @binding(1) var<storage, read_write> tally: Tally;

// The offset of an invocation's first block within the dispatch.
fn offset_of(id: vec3<u32>) -> u32 {
    return (id.y * dispatch.row + id.x) << LOOPED;
}

// One bit of a block's number, in all 32 lanes.
fn block_bit(offset: u32, bit: u32) -> u32 {
    let word = select(dispatch.first.x | offset, dispatch.first.y, bit >= 32u);
    return 0u - ((word >> (bit & 31u)) & 1u);
}

fn raise_alarm(offset: u32) {
    atomicMax(&tally.difference, ~offset);
}

fn count_blocks(invocation: u32, blocks: u32) {
    atomicAdd(&tally.blocks[invocation], blocks);
}
