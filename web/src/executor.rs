//! Driving a call's future from the worker's event loop.
//!
//! The executor of `wasm-bindgen-futures` sleeps with `Atomics.waitAsync`, which needs shared
//! memory. Without that there are no other threads, and a microtask can do the waking.

use std::cell::Cell;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Wake, Waker};

use js_sys::{ArrayBuffer, WebAssembly};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = queueMicrotask)]
    fn queue_microtask(task: &JsValue);
}

thread_local! {
    /// A worker has one call at a time.
    static CALL: Cell<Option<Pin<Box<dyn Future<Output = ()>>>>> = const { Cell::new(None) };
}

struct Microtask;

impl Wake for Microtask {
    fn wake(self: Arc<Self>) {
        queue_microtask(&Closure::once_into_js(poll));
    }
}

fn poll() {
    let waker = Waker::from(Arc::new(Microtask));
    if let Some(mut call) = CALL.take()
        && call.as_mut().poll(&mut Context::from_waker(&waker)).is_pending()
    {
        CALL.set(Some(call));
    }
}

pub fn spawn(call: impl Future<Output = ()> + 'static) {
    let memory: WebAssembly::Memory = wasm_bindgen::memory().unchecked_into();
    if memory.buffer().is_instance_of::<ArrayBuffer>() {
        CALL.set(Some(Box::pin(call)));
        poll();
    } else {
        wasm_bindgen_futures::spawn_local(call);
    }
}
