//! Handing the generated module to the JavaScript engine. Each worker makes an instance of its own.

use fastlec_program::Program;
use js_sys::wasm_bindgen::{JsCast, JsValue};
use js_sys::{BigUint64Array, Function, Object, Reflect, Uint8Array, WebAssembly};

use crate::backend::{Kernel, Runner};

pub(crate) struct Module {
    bytes: Vec<u8>,
}

impl Module {
    pub fn new(program: &Program) -> Module {
        Module { bytes: super::encoding::encode(program) }
    }

    fn instantiate(&self) -> Result<(Function, BigUint64Array), JsValue> {
        // The copy is needed because a module cannot be compiled from shared memory.
        let module = WebAssembly::Module::new(&Uint8Array::from(&self.bytes[..]))?;
        let exports = WebAssembly::Instance::new(&module, &Object::new())?.exports();
        let export = |name: &str| Reflect::get(&exports, &name.into());
        let memory: WebAssembly::Memory = export("frame")?.dyn_into()?;
        Ok((export("run")?.dyn_into()?, BigUint64Array::new(&memory.buffer())))
    }
}

impl Kernel for Module {
    fn runner(&self) -> Option<Runner<'_>> {
        let (run, memory) = self.instantiate().ok()?;
        Some(Box::new(move |frame, blocks| {
            let words = frame.words();
            memory.subarray(0, words.len() as u32).copy_from(words);
            let reached = run.call2(&JsValue::NULL, &blocks.start.into(), &blocks.end.into());
            // A block outside the range is how the caller learns of a fault.
            reached.ok().and_then(|block| u64::try_from(block).ok()).unwrap_or(u64::MAX)
        }))
    }
}
