//! The shaders. They are a crate so that they are packaged with the code that embeds them.

/// What both kernels share.
pub const DISPATCH: &str = include_str!("dispatch.wgsl");
/// The template of a shader that is generated for one job.
pub const SPECIALISED: &str = include_str!("specialised.wgsl");
/// The kernel that interprets an instruction stream.
pub const STREAM: &str = include_str!("stream.wgsl");
