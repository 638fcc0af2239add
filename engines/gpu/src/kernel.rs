//! A kernel loaded with a program, and one dispatch of it.

use std::ops::Range;

use fastlec_core::Obligation;
use fastlec_program::{InstructionSet, Layout, Program, Ranking, Shape};
use wgpu::BufferUsages;

use crate::device::Device;
use crate::outage::Outage;

/// The inputs that vary across the bits of a `u32`.
pub(crate) const LANE_INPUTS: usize = 5;
/// The most invocations in a workgroup. The shaders' tally has a counter for each.
pub(crate) const MAX_WORKGROUP: u32 = 64;
/// An offset within a dispatch, and its count of blocks, must fit a `u32`.
const MAX_DISPATCH: u64 = 1 << 31;
const DISPATCH_WORDS: usize = 4;
const TALLY_WORDS: usize = 1 + MAX_WORKGROUP as usize;

/// A way to run a program on a GPU.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Kernel {
    /// One shader that interprets any instruction stream, with its frames in shared memory.
    Stream,
    /// A straight-line shader generated for one program.
    Specialised,
}

impl Kernel {
    /// All kernels.
    pub const ALL: [Kernel; 2] = [Kernel::Stream, Kernel::Specialised];

    /// A short name, for reports.
    pub fn name(self) -> &'static str {
        match self {
            Kernel::Stream => "gpu stream",
            Kernel::Specialised => "gpu shader",
        }
    }
}

/// The layout with this many loops. Blocks have the same numbers whatever the loops.
pub(crate) fn layout(ranking: &Ranking, looped: usize) -> Layout {
    Layout::new(ranking, Shape { lanes: LANE_INPUTS, looped })
}

pub(crate) fn program(obligation: &Obligation, layout: &Layout) -> Program {
    Program::compile(obligation, layout, InstructionSet::Binary, false)
}

/// How a dispatch is cut into invocations.
#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub workgroup: u32,
    /// An invocation takes two to this many blocks.
    pub looped: usize,
}

impl Grid {
    /// The largest workgroup that the device allows, up to `wish` invocations.
    pub fn new(limits: &wgpu::Limits, wish: u32, looped: usize) -> Option<Grid> {
        let allowed =
            limits.max_compute_invocations_per_workgroup.min(limits.max_compute_workgroup_size_x);
        Some(Grid { workgroup: 1 << wish.min(allowed).min(MAX_WORKGROUP).checked_ilog2()?, looped })
    }

    /// The source of a whole shader.
    pub fn around(self, kernel: &str) -> String {
        let Grid { workgroup, looped } = self;
        let shared = fastlec_shaders::DISPATCH;
        format!("const WORKGROUP = {workgroup}u;\nconst LOOPED = {looped}u;\n{shared}{kernel}")
    }
}

/// A compiled kernel with its buffers.
pub(crate) struct Pipeline {
    compiled: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    dispatch: wgpu::Buffer,
    tally: wgpu::Buffer,
    readback: wgpu::Buffer,
    grid: Grid,
    /// The most workgroups along one dimension.
    side: u64,
}

impl Pipeline {
    /// Binds the buffers that all kernels have, and then `own`.
    pub fn new(
        device: &Device,
        compiled: wgpu::ComputePipeline,
        grid: Grid,
        own: Option<&wgpu::Buffer>,
    ) -> Pipeline {
        let dispatch = device.buffer(DISPATCH_WORDS, BufferUsages::UNIFORM);
        let tally = device.buffer(TALLY_WORDS, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let entries: Vec<_> = (0..)
            .zip([&dispatch, &tally].into_iter().chain(own))
            .map(|(binding, it)| wgpu::BindGroupEntry { binding, resource: it.as_entire_binding() })
            .collect();
        let bindings = device.gpu.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &compiled.get_bind_group_layout(0),
            entries: &entries,
        });
        let readback = device.buffer(TALLY_WORDS, BufferUsages::MAP_READ);
        let side =
            1 << device.limits.max_compute_workgroups_per_dimension.clamp(8, 1 << 16).ilog2();
        Pipeline { compiled, bindings, dispatch, tally, readback, grid, side }
    }

    /// The most blocks in a dispatch; a power of two.
    pub fn largest_dispatch(&self) -> u64 {
        (self.side * self.side * self.blocks_per_workgroup()).min(MAX_DISPATCH)
    }

    fn blocks_per_workgroup(&self) -> u64 {
        u64::from(self.grid.workgroup) << self.grid.looped
    }

    /// Evaluates a power of two of blocks, aligned to their number, and returns the first in which
    /// a pair differs.
    pub async fn run(&self, device: &Device, blocks: Range<u64>) -> Result<Option<u64>, Outage> {
        let expected = blocks.end - blocks.start;
        let workgroups = expected.div_ceil(self.blocks_per_workgroup());
        let columns = workgroups.min(self.side) as u32;
        let rows = (workgroups / u64::from(columns)) as u32;
        let [low, high] = [blocks.start as u32, (blocks.start >> u32::BITS) as u32];
        device.write(&self.dispatch, &[low, high, expected as u32, columns * self.grid.workgroup]);

        let mut commands = device.gpu.create_command_encoder(&Default::default());
        commands.clear_buffer(&self.tally, 0, None);
        let mut pass = commands.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.compiled);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.dispatch_workgroups(columns, rows, 1);
        drop(pass);
        commands.copy_buffer_to_buffer(&self.tally, 0, &self.readback, 0, self.tally.size());
        // If the commands are dropped, the last dispatch's count must not be read again.
        device.write(&self.readback, &[0; TALLY_WORDS]);
        device.queue.submit([commands.finish()]);

        let tally = device.read(&self.readback).await?;
        let counted = tally[1..].iter().copied().map(u64::from).sum();
        // A driver may end a long loop early, so trust the count, not the silence.
        if counted != expected {
            return Err(Outage::Miscount { counted, expected });
        }
        match u64::from(!tally[0]) {
            _ if tally[0] == 0 => Ok(None),
            offset if offset < expected => Ok(Some(blocks.start + offset)),
            _ => Err(Outage::FalseDifference),
        }
    }
}
