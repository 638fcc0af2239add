//! Both kernels against brute force and the CPU engine, on whatever adapter the machine has.
//! `cargo xtask test` installs Mesa's software driver, so that there is always one.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use fastlec_core::Clock;
use fastlec_core::generate::{Arithmetic, Operation};
use fastlec_core::{Answer, Engine, Job, Lit, Obligation, Pair, Reason, Xag};
use fastlec_es::Simulator;
use fastlec_oracle::{assert_answers, random_obligation};
use fastlec_program::{Layout, Ranking};
use pollster::block_on;

use crate::device::Device;
use crate::examination::examine;
use crate::kernel::{Grid, Pipeline, layout, program};
use crate::outage::Outage;
use crate::planted::Planted;
use crate::{Gpu, Kernel, specialised, stream};

fn named() -> Arc<dyn Engine> {
    Gpu::default().when_named().unwrap()
}

fn solve(engine: &dyn Engine, job: &Job) -> Vec<Answer> {
    let answers = block_on(engine.solve(job));
    assert_eq!(engine.outage(), None);
    answers
}

fn bits(value: u64, inputs: usize) -> Vec<bool> {
    (0..inputs).map(|input| value >> input & 1 == 1).collect()
}

/// The parity of some inputs, summed from either end, with one side wrong on `needle` alone.
fn parity_pair(xag: &mut Xag, inputs: &[Lit], needle: Option<&[bool]>) -> Pair {
    let forwards = inputs.iter().fold(Lit::FALSE, |sum, &input| xag.xor(sum, input));
    let backwards = inputs.iter().rfold(Lit::FALSE, |sum, &input| xag.xor(sum, input));
    let fault = needle.map_or(Lit::FALSE, |needle| {
        let wanted = inputs.iter().zip(needle);
        wanted.fold(Lit::TRUE, |cube, (&input, &value)| xag.and(cube, input ^ !value))
    });
    Pair(forwards, xag.xor(backwards, fault))
}

fn parities(inputs: usize, needles: &[Option<Vec<bool>>]) -> Obligation {
    let mut xag = Xag::new(inputs);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let pairs = needles.iter().map(|it| parity_pair(&mut xag, &inputs, it.as_deref())).collect();
    Obligation::new(xag, pairs)
}

/// An obligation that fails only on the pattern with this number, and its layout.
fn needle_at(inputs: usize, pattern: u64, looped: usize) -> (Obligation, Layout) {
    let layout_of = |obligation: &Obligation| layout(&Ranking::new(&obligation.xag), looped);
    let layout = layout_of(&parities(inputs, &[Some(bits(0, inputs))]));
    let obligation = parities(inputs, &[Some(layout.assignment(pattern))]);
    assert_eq!(layout_of(&obligation), layout);
    (obligation, layout)
}

fn load(device: &Device, kernel: Kernel, obligation: &Obligation) -> Pipeline {
    let ranking = Ranking::new(&obligation.xag);
    let planted = Planted::new(obligation, &ranking, 1, 0);
    let (program, layout) = planted.program(0);
    let loaded = match kernel {
        Kernel::Stream => block_on(stream::load(device, &program, &layout)),
        Kernel::Specialised => block_on(specialised::load(device, &planted)),
    };
    loaded.unwrap()
}

#[test]
fn both_kernels_agree_with_brute_force() {
    for (kernel, seeds) in [(Kernel::Stream, 200), (Kernel::Specialised, 34)] {
        for seed in 0..seeds {
            let gates = [8, 60, 200][seed as usize % 3];
            let job = Job::new(random_obligation(seed, 1 + seed as usize % 17, gates));
            let answers = solve(&Gpu::with_kernel(kernel), &job);
            assert_answers(&job.obligation, &answers, &format!("seed {seed}, {kernel:?}"));
        }
    }
}

#[test]
fn constants_and_inputs_may_be_sides() {
    let xag = Xag::new(1);
    let sides = [Lit::FALSE, Lit::TRUE, xag.input(0)];
    for pair in sides.iter().flat_map(|&a| sides.map(|b| Pair(a, b))) {
        let job = Job::new(Obligation::new(xag.clone(), vec![pair]));
        for kernel in Kernel::ALL {
            let answers = solve(&Gpu::with_kernel(kernel), &job);
            assert_answers(&job.obligation, &answers, &format!("{pair:?}, {kernel:?}"));
        }
    }
}

/// Dispatches start small and at most double, so the first of them end at powers of two.
#[test]
fn a_lone_failing_pattern_is_found_first_last_and_at_dispatch_borders() {
    const INPUTS: usize = 22;
    let borders = (17..INPUTS).flat_map(|bit| [(1 << bit) - 1, 1 << bit]);
    for pattern in borders.chain([0, (1 << INPUTS) - 1]) {
        let (obligation, layout) = needle_at(INPUTS, pattern, 0);
        let job = Job::new(obligation);
        let on_the_cpu = solve(&Simulator::default(), &job);
        assert_eq!(on_the_cpu, [Answer::Refuted(layout.assignment(pattern))]);
        for kernel in Kernel::ALL {
            assert_eq!(solve(&Gpu::with_kernel(kernel), &job), on_the_cpu, "{pattern} {kernel:?}");
        }
    }
}

#[test]
fn a_dispatch_covers_exactly_its_blocks_with_64_inputs_and_in_several_rows() {
    const BLOCKS: u64 = 1 << 13;
    let mut device = block_on(Device::open()).unwrap();
    device.limits.max_compute_workgroups_per_dimension = 31;
    device.limits.max_compute_workgroup_size_x = 40;
    let border = 0x05A5_A5A5_8000_0000 + 3 * BLOCKS;
    for block in [border - 1, border, border + 4567] {
        let (obligation, _) = needle_at(64, 32 * block + 31, 0);
        for kernel in Kernel::ALL {
            let pipeline = load(&device, kernel, &obligation);
            assert!(pipeline.largest_dispatch() >= BLOCKS);
            for start in [border - BLOCKS, border, border + (1 << 32)] {
                let blocks = start..start + BLOCKS;
                let expected = blocks.contains(&block).then_some(block);
                assert_eq!(block_on(pipeline.run(&device, blocks)), Ok(expected), "{kernel:?}");
            }
        }
    }
}

#[test]
fn refuted_pairs_drop_out_and_the_rest_go_on() {
    let needle = |pair: u64| (!pair.is_multiple_of(3)).then(|| bits(pair * 2_654_435_761, 21));
    let job = Job::new(parities(21, &Vec::from_iter((0..24).map(needle))));
    let answers = solve(&*named(), &job);
    assert_eq!(answers, solve(&Simulator::default(), &job));
    assert_eq!(answers.iter().filter(|&answer| *answer == Answer::Proved).count(), 8);
}

#[test]
fn a_wide_pair_that_falls_leaves_the_narrow_ones_their_own_pass() {
    let mut xag = Xag::new(60);
    let inputs: Vec<Lit> = xag.inputs().collect();
    let wide = parity_pair(&mut xag, &inputs, Some(&bits(0, 60)));
    let narrow = parity_pair(&mut xag, &inputs[45..], None);
    let mut job = Job::new(Obligation::new(xag, vec![wide, narrow]));
    assert_eq!(solve(&*named(), &job), [Answer::Refuted(bits(0, 60)), Answer::Proved]);
    job.first_refutation_ends = true;
    let ended = [Answer::Refuted(bits(0, 60)), Answer::GaveUp(Reason::Stopped)];
    assert_eq!(solve(&*named(), &job), ended);
}

#[test]
fn a_long_job_changes_kernel_without_losing_a_block() {
    let product = Arithmetic::unsigned(Operation::Multiply, 13);
    let [gold, revised] = ["plain-array-ripple", "plain-dadda-ripple"];
    let miter =
        product.circuit(gold.parse().unwrap()).miter(&product.circuit(revised.parse().unwrap()));
    let (gpu, device) = (Gpu::default(), block_on(Device::open()).unwrap());
    // Compiling looks free, so the change comes as soon as the stream has been timed.
    device.measured().compiled(1, 0.0);
    assert_eq!(block_on(gpu.answer(&Job::new(miter), &device)), [const { Answer::Proved }; 26]);
    assert_eq!(gpu.patterns_tried(), 1 << 26);
}

#[test]
fn a_loop_that_ends_early_is_caught_by_the_count() {
    let device = block_on(Device::shared()).unwrap();
    let grid = Grid::new(&device.limits, 64, 2).unwrap();
    let template = fastlec_shaders::SPECIALISED;
    let source = grid.around(&template.replace("done++;", "done++; if done == 3u { break; }"));
    let pipeline = Pipeline::new(&device, block_on(device.compile(source)).unwrap(), grid, None);
    let miscount = Outage::Miscount { counted: 768, expected: 1024 };
    assert_eq!(block_on(pipeline.run(&device, 0..1024)), Err(miscount));
}

/// Mesa's software driver ends this loop after 65,535 turns; others run it to its end.
#[test]
fn a_very_long_loop_never_passes_in_silence() {
    let device = block_on(Device::shared()).unwrap();
    let (obligation, layout) = needle_at(22, (1 << 22) - 1, 17);
    let program = program(&obligation, &layout);
    let pipeline = block_on(specialised::load_program(&device, &program, &layout)).unwrap();
    match block_on(pipeline.run(&device, 0..1 << 17)) {
        Err(outage) => assert!(matches!(outage, Outage::Miscount { .. }), "{outage}"),
        Ok(difference) => assert_eq!(difference, Some((1 << 17) - 1)),
    }
}

#[test]
fn a_frame_too_large_for_shared_memory_goes_to_the_other_kernel() {
    let mut device = block_on(Device::open()).unwrap();
    device.limits.max_compute_workgroup_storage_size = 64;
    let job = Job::new(parities(12, &[None, Some(bits(99, 12))]));
    let streamed = block_on(Gpu::with_kernel(Kernel::Stream).answer(&job, &device));
    assert_eq!(streamed, job.give_up(Reason::Memory));
    let answers = block_on(Gpu::default().answer(&job, &device));
    assert_eq!(answers, [Answer::Proved, Answer::Refuted(bits(99, 12))]);
}

#[test]
fn a_lost_device_proves_nothing_and_is_reported() {
    let device = block_on(Device::open()).unwrap();
    let (polls, doomed) = (AtomicU32::new(0), device.gpu.clone());
    let clock: Clock = Arc::new(move || {
        if polls.fetch_add(1, Ordering::Relaxed) == 2 {
            doomed.destroy();
        }
        0.0
    });
    let (gpu, mut job) = (Gpu::default(), Job::new(parities(44, &[None])));
    job.stop = job.stop.until(&clock, 1.0);
    assert_eq!(block_on(gpu.answer(&job, &device)), job.give_up(Reason::Fault));
    assert!(gpu.outage().is_some_and(|why| why.starts_with("the GPU was lost")), "{gpu:?}");
    assert_eq!(gpu.estimate(&job.obligation), None);
}

#[test]
fn a_job_that_is_stopped_or_too_long_proves_nothing() {
    let polls = AtomicU32::new(0);
    let clock: Clock = Arc::new(move || polls.fetch_add(1, Ordering::Relaxed).into());
    let mut job = Job::new(parities(60, &[None]));
    job.stop = job.stop.until(&clock, 5.0);
    assert_eq!(solve(&*named(), &job), job.give_up(Reason::Stopped));
    (job.stop, job.effort) = (Default::default(), 10.0);
    assert_eq!(solve(&*named(), &job), job.give_up(Reason::Effort));
}

#[test]
fn small_jobs_and_software_adapters_are_used_only_by_name() {
    let [small, large] = [20, 44].map(|inputs| parities(inputs, &[None]));
    let is_software = block_on(Gpu::start()).unwrap().ends_with("in software");
    assert_eq!(Gpu::default().estimate(&small), None);
    assert_eq!(Gpu::default().estimate(&large).is_none(), is_software);
    assert!(named().estimate(&small).unwrap() < named().estimate(&large).unwrap());
    assert_eq!(named().estimate(&parities(65, &[None])), None);
}

/// Faults of a driver under which the count of blocks stays right, and the kernel that each hits.
const MISCOMPILATIONS: [(Kernel, [&str; 2]); 6] = [
    (Kernel::Stream, ["atomicMax(", "atomicMin("]),
    (Kernel::Stream, ["^ (b & right);", "& (b & right);"]),
    (Kernel::Stream, ["dispatch.first.x | offset", "dispatch.first.x"]),
    (Kernel::Specialised, ["atomicMax(", "atomicMin("]),
    (Kernel::Specialised, ["countTrailingZeros(done)", "select(0u, 32u, done == 0u)"]),
    (Kernel::Specialised, ["difference != 0u", "(difference & 0xFFFFu) != 0u"]),
];

fn faulty_device(miscompilation: [&'static str; 2]) -> Device {
    let mut device = block_on(Device::open()).unwrap();
    device.miscompilation = Some(miscompilation);
    device
}

#[test]
fn only_a_sound_device_passes_its_examination() {
    assert_eq!(block_on(examine(&block_on(Device::open()).unwrap())), Ok(()));
    let high_word_lost = ["dispatch.first.y", "0u"];
    for fault in MISCOMPILATIONS.map(|(_, fault)| fault).into_iter().chain([high_word_lost]) {
        let outcome = block_on(examine(&faulty_device(fault)));
        assert_eq!(outcome, Err(Outage::MissedDifference), "{fault:?}");
    }
}

/// Without the planted differences, each of these devices would prove a pair that differs.
#[test]
fn a_device_that_misses_a_planted_difference_in_a_job_is_dropped() {
    let job = Job::new(needle_at(22, (1 << 22) - 1, 0).0);
    for (kernel, fault) in MISCOMPILATIONS {
        let gpu = Gpu::with_kernel(kernel);
        let answers = block_on(gpu.answer(&job, &faulty_device(fault)));
        assert_eq!(answers, job.give_up(Reason::Fault), "{fault:?}");
        assert_eq!(gpu.outage(), Some(Outage::MissedDifference.to_string()), "{fault:?}");
        assert_eq!(gpu.estimate(&job.obligation), None);
    }
}

/// Only the circuit has XOR gates, so the planted patterns themselves are still recognised.
#[test]
fn a_planted_difference_depends_on_the_circuit_being_evaluated() {
    let job = Job::new(parities(21, &[Some(bits(5, 21))]));
    let xor_gives_zero = ["^ (b & right);", "^ select(b & right, a, both == 0u);"];
    let gpu = Gpu::with_kernel(Kernel::Stream);
    let answers = block_on(gpu.answer(&job, &faulty_device(xor_gives_zero)));
    assert_eq!(answers, job.give_up(Reason::Fault));
    assert_eq!(gpu.outage(), Some(Outage::MissedDifference.to_string()));
}
