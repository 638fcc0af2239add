//! The WebAssembly module behind the npm package.
//!
//! Only the package's own workers call it. Files come in as bytes, and all else crosses as JSON.

mod check;
mod complaint;
mod executor;
mod files;
mod lessons;
mod teaching;

use js_sys::Function;
use serde_json::Value;
use wasm_bindgen::prelude::*;

use complaint::Complaint;
use files::Files;

#[cfg(all(target_family = "wasm", target_feature = "atomics"))]
pub use wasm_bindgen_rayon::init_thread_pool;

/// Makes a panic's message that of the error which the worker reports.
#[wasm_bindgen(start)]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// One call: attach its files, then perform it.
#[wasm_bindgen]
#[derive(Default)]
pub struct Request {
    files: Files,
}

#[wasm_bindgen]
impl Request {
    /// A call without files.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Request {
        Request::default()
    }

    /// Adds a file that serves as `gold`, `revised`, `map` or `liberty`, or that Yosys has written.
    /// Files of one role keep their order.
    pub fn attach(&mut self, role: String, name: String, bytes: Vec<u8>) {
        self.files.insert(role, name, bytes);
    }

    /// Starts the task, which ends by calling `on_end` with `{"Ok": result}` or `{"Err": complaint}`.
    pub fn perform(
        self,
        task: String,
        settings: String,
        on_end: Function,
        on_netlist: Option<Function>,
        on_event: Option<Function>,
    ) {
        executor::spawn(async move {
            let (files, on_netlist) = (self.files, on_netlist.as_ref());
            let outcome: Result<Value, Complaint> = match task.as_str() {
                "check" => check::run(files, &settings, on_netlist, on_event.as_ref()).await,
                "generate" => lessons::generate(&settings),
                "trace" => lessons::trace(&settings, on_netlist),
                "written" => teaching::written(&files, &settings),
                "inspect" => teaching::inspect(&files, &settings),
                "yosys" => files.yosys_job(&settings),
                _ => Err(Complaint::usage(format!("there is no task `{task}`"))),
            };
            let json = serde_json::json!(outcome).to_string();
            on_end.call1(&JsValue::NULL, &json.into()).unwrap_throw();
        });
    }
}
