// The instruction-stream kernel: one shader interprets any program, with the frames of a
// workgroup in shared memory. The host defines SLOTS, the size of a frame.

struct Stream {
    // The slots that every block starts with: all ones, and the five lane inputs.
    constants: array<u32, 6>,
    // The slots after them, which hold the bits of the block number.
    block_bits: u32,
    difference: u32,
    // Two instructions each. Their number is even.
    instructions: array<vec4<u32>>,
}

@group(0) @binding(2) var<storage, read> stream: Stream;

// Slot by slot, so that neighbouring invocations use different banks.
var<workgroup> frames: array<u32, SLOTS * WORKGROUP>;

fn mask(word: u32, bit: u32) -> u32 {
    return 0u - ((word >> bit) & 1u);
}

// out = a·b·both ⊕ a·left ⊕ b·right: one form for all operations, so that nothing branches.
// The first word holds `out` and the three flags, and the second holds `a` and `b`.
fn execute(instruction: vec2<u32>, invocation: u32) {
    let a = frames[(instruction.y & 0xFFFFu) * WORKGROUP + invocation];
    let b = frames[(instruction.y >> 16u) * WORKGROUP + invocation];
    let both = mask(instruction.x, 16u);
    let left = mask(instruction.x, 17u);
    let right = mask(instruction.x, 18u);
    frames[(instruction.x & 0xFFFFu) * WORKGROUP + invocation] =
        (a & ((b & both) ^ left)) ^ (b & right);
}

@compute @workgroup_size(WORKGROUP)
fn main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(local_invocation_index) invocation: u32,
) {
    let offset = offset_of(id);
    if offset >= dispatch.blocks {
        return;
    }
    for (var slot = 0u; slot < 6u; slot++) {
        frames[slot * WORKGROUP + invocation] = stream.constants[slot];
    }
    for (var bit = 0u; bit < stream.block_bits; bit++) {
        frames[(6u + bit) * WORKGROUP + invocation] = block_bit(offset, bit);
    }
    let end = arrayLength(&stream.instructions);
    var next = 0u;
    while next < end {
        let first = stream.instructions[next];
        let second = stream.instructions[next + 1u];
        execute(first.xy, invocation);
        execute(first.zw, invocation);
        execute(second.xy, invocation);
        execute(second.zw, invocation);
        next += 2u;
    }
    // A driver may end a loop early, and then the block must not count.
    if next == end {
        count_blocks(invocation, 1u);
        if frames[stream.difference * WORKGROUP + invocation] != 0u {
            raise_alarm(offset);
        }
    }
}
