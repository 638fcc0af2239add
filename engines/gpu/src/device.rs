//! Finding an adapter and opening its device. Both are slow, so they happen once in a process, or
//! in a browser once in a worker.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::cost::{Class, Measured};
use crate::examination::examine;
use crate::outage::{Outage, one_line};

/// wgpu's objects cannot leave their thread in a browser.
#[cfg(target_family = "wasm")]
pub(crate) type Shared<T> = std::rc::Rc<T>;
#[cfg(not(target_family = "wasm"))]
pub(crate) type Shared<T> = std::sync::Arc<T>;

#[derive(Default)]
struct Known {
    /// `None` until somebody has looked.
    adapter: Option<Result<wgpu::Adapter, Outage>>,
    device: Option<Shared<Device>>,
}

#[cfg(target_family = "wasm")]
fn with_known<T>(access: impl FnOnce(&mut Known) -> T) -> T {
    thread_local!(static KNOWN: std::cell::RefCell<Known> = Default::default());
    KNOWN.with_borrow_mut(access)
}

#[cfg(not(target_family = "wasm"))]
fn with_known<T>(access: impl FnOnce(&mut Known) -> T) -> T {
    static KNOWN: Mutex<Known> = Mutex::new(Known { adapter: None, device: None });
    access(&mut lock(&KNOWN))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The system's fastest adapter.
pub(crate) async fn adapter() -> Result<wgpu::Adapter, Outage> {
    if let Some(known) = with_known(|known| known.adapter.clone()) {
        return known;
    }
    let found = request_adapter().await.ok_or(Outage::NoAdapter);
    with_known(|known| known.adapter.get_or_insert(found).clone())
}

async fn request_adapter() -> Option<wgpu::Adapter> {
    // Outside a browser, as in Node, making an instance would panic.
    if cfg!(target_family = "wasm") && !wgpu::util::is_browser_webgpu_supported().await {
        return None;
    }
    let mut settings = wgpu::InstanceDescriptor::new_without_display_handle();
    settings.flags = wgpu::InstanceFlags::empty();
    let wish = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::HighPerformance,
        ..Default::default()
    };
    wgpu::Instance::new(settings.with_env()).request_adapter(&wish).await.ok()
}

/// False if the system plainly has no graphics hardware, which is known without loading a driver.
pub(crate) fn may_have_hardware() -> bool {
    const NODES: [&str; 4] = ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"];
    !cfg!(target_os = "linux") || NODES.iter().any(|node| std::path::Path::new(node).exists())
}

/// The class of the fastest adapter. A browser cannot wait for it here, and gets `None` until
/// [`adapter`] has been awaited.
pub(crate) fn class() -> Option<Result<Class, Outage>> {
    #[cfg(target_family = "wasm")]
    let adapter = with_known(|known| known.adapter.clone())?;
    #[cfg(not(target_family = "wasm"))]
    let adapter = pollster::block_on(adapter());
    Some(adapter.map(|adapter| Class::of(adapter.get_info().device_type)))
}

/// An open device, with what has been learnt about it.
pub(crate) struct Device {
    pub gpu: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub class: Class,
    measured: Mutex<Measured>,
    /// The instruction-stream pipelines, by the size of their frames.
    streams: Mutex<BTreeMap<usize, wgpu::ComputePipeline>>,
    /// The first error that no caller was waiting for.
    failure: std::sync::Arc<OnceLock<String>>,
    /// A text to replace in every shader, and its replacement: a driver with a fault.
    #[cfg(test)]
    pub miscompilation: Option<[&'static str; 2]>,
}

impl Device {
    /// The device that all jobs share, opened afresh if it was lost. It has passed its examination.
    pub async fn shared() -> Result<Shared<Device>, Outage> {
        match with_known(|known| known.device.clone()) {
            Some(device) if device.health().is_ok() => return Ok(device),
            // A browser's adapter gives only one device.
            Some(_) => with_known(|known| *known = Known::default()),
            None => {}
        }
        let device = Shared::new(Device::open().await?);
        examine(&device).await?;
        Ok(with_known(|known| known.device.get_or_insert(device).clone()))
    }

    pub async fn open() -> Result<Device, Outage> {
        let adapter = adapter().await?;
        let wish = wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let opened = adapter.request_device(&wish).await;
        let (gpu, queue) = opened.map_err(|error| Outage::Refused(one_line(error)))?;
        let failure = std::sync::Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        gpu.on_uncaptured_error(std::sync::Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| one_line(error));
        }));
        gpu.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| one_line(format!("{reason:?} {message}")));
        });
        Ok(Device {
            limits: gpu.limits(),
            class: Class::of(adapter.get_info().device_type),
            gpu,
            queue,
            measured: Mutex::default(),
            streams: Mutex::default(),
            failure,
            #[cfg(test)]
            miscompilation: None,
        })
    }

    pub fn health(&self) -> Result<(), Outage> {
        self.failure.get().map_or(Ok(()), |why| Err(Outage::Lost(why.clone())))
    }

    pub fn measured(&self) -> MutexGuard<'_, Measured> {
        lock(&self.measured)
    }

    pub fn streams(&self) -> MutexGuard<'_, BTreeMap<usize, wgpu::ComputePipeline>> {
        lock(&self.streams)
    }

    /// Compiles a shader, unless the driver turns it down. That does the device no harm.
    pub async fn compile(&self, source: String) -> Option<wgpu::ComputePipeline> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let scopes = [Internal, OutOfMemory, Validation].map(|it| self.gpu.push_error_scope(it));
        #[cfg(test)]
        let source = self.miscompilation.iter().fold(source, |text, [a, b]| text.replace(a, b));
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module =
            self.gpu.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let pipeline = self.gpu.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &module,
            entry_point: None,
            compilation_options: wgpu::PipelineCompilationOptions {
                // A program writes each slot before it reads it.
                zero_initialize_workgroup_memory: false,
                constants: &[],
            },
            cache: None,
        });
        let verdicts: Vec<_> = scopes.into_iter().rev().map(|scope| scope.pop()).collect();
        let mut is_accepted = true;
        for verdict in verdicts {
            is_accepted &= verdict.await.is_none();
        }
        is_accepted.then_some(pipeline)
    }

    pub fn buffer(&self, words: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.gpu.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: (words * size_of::<u32>()) as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    pub fn write(&self, buffer: &wgpu::Buffer, words: &[u32]) {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        self.queue.write_buffer(buffer, 0, &bytes);
    }

    /// A buffer's words, once all submitted work is done.
    pub async fn read(&self, buffer: &wgpu::Buffer) -> Result<Vec<u32>, Outage> {
        let (sender, mapped) = futures_channel::oneshot::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        #[cfg(not(target_family = "wasm"))]
        self.wait()?;
        mapped.await.map_err(|error| self.lose(error))?.map_err(|error| self.lose(error))?;
        let bytes = buffer.get_mapped_range(..).map_err(|error| self.lose(error))?;
        let words = bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        drop(bytes);
        buffer.unmap();
        self.health().map(|()| words)
    }

    #[cfg(not(target_family = "wasm"))]
    fn wait(&self) -> Result<(), Outage> {
        const PATIENCE: std::time::Duration = std::time::Duration::from_secs(120);
        self.health()?;
        let until_done = wgpu::PollType::Wait { submission_index: None, timeout: Some(PATIENCE) };
        // wgpu panics if the driver resets the device during the wait.
        let poll = std::panic::AssertUnwindSafe(|| self.gpu.poll(until_done));
        let polled = std::panic::catch_unwind(poll).map_err(|_| self.lose("the driver failed"))?;
        polled.map(drop).map_err(|error| self.lose(error))
    }

    /// Gives the device up, under the earliest reason that is known.
    fn lose(&self, why: impl ToString) -> Outage {
        Outage::Lost(self.failure.get_or_init(|| one_line(why)).clone())
    }
}
