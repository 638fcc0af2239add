// The frame of a specialised kernel. The host writes one program's instructions at the two marks
// as straight-line code, so that the driver can keep the values in registers.

@compute @workgroup_size(WORKGROUP)
fn main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(local_invocation_index) invocation: u32,
) {
    let offset = offset_of(id);
    if offset >= dispatch.blocks {
        return;
    }
    // mark: the presets and the outermost stage
    var done = 0u;
    var first_alarm = 0xFFFFFFFFu;
    while done < (1u << LOOPED) {
        // The highest bit of the block number that has changed says which stages to repeat.
        let changed = countTrailingZeros(done);
        var difference = 0u;
        // mark: the inner stages
        first_alarm = min(first_alarm, select(0xFFFFFFFFu, done, difference != 0u));
        done++;
    }
    // A driver may end a loop early, so this is what was done, not what was asked for.
    count_blocks(invocation, done);
    if first_alarm != 0xFFFFFFFFu {
        raise_alarm(offset + first_alarm);
    }
}
