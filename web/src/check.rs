//! A whole check: the browser's counterpart of the native `Checker`.

use std::num::NonZeroUsize;
use std::sync::Arc;

use fastlec_core::schedule::Scheduler;
use fastlec_core::{Event, Family, Host, Options, Registry};
use fastlec_design::{CexFormat, Counterexample, Miter};
use js_sys::{Function, Uint32Array};
use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use crate::complaint::Complaint;
use crate::files::{Files, Reading};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;

    #[wasm_bindgen(thread_local_v2, js_namespace = performance, js_name = timeOrigin)]
    static TIME_ORIGIN: f64;
}

/// Each worker counts from its own start, so only the sum means the same on all threads.
fn seconds_now() -> f64 {
    (TIME_ORIGIN.with(|origin| *origin) + now()) / 1000.0
}

fn registry() -> Registry {
    let mut registry = Registry::default();
    fastlec_sat::register(&mut registry);
    fastlec_bdd::register(&mut registry);
    fastlec_es::register(&mut registry);
    fastlec_gpu::register(&mut registry);
    fastlec_algebra::register(&mut registry);
    registry
}

fn parse(settings: &str) -> Result<(Reading, Options), Complaint> {
    let mut settings: Value = serde_json::from_str(settings)?;
    let reading = Reading::deserialize(&settings)?;
    if let Some(fields) = settings.as_object_mut() {
        fields.retain(|name, _| !Reading::FIELDS.contains(&name.as_str()));
    }
    let options: Options = serde_json::from_value(settings)?;
    match options.timeout.filter(|&seconds| seconds <= 0.0) {
        Some(seconds) => {
            Err(Complaint::usage(format!("the timeout must be above 0 seconds, not {seconds}")))
        }
        None => Ok((reading, options)),
    }
}

pub async fn run(
    files: Files,
    settings: &str,
    on_netlist: Option<&Function>,
    on_event: Option<&Function>,
) -> Result<Value, Complaint> {
    let start = seconds_now();
    let clock = move || seconds_now() - start;
    let (reading, options) = parse(settings)?;
    let registry = registry().select(&options.engines).map_err(Complaint::usage)?;
    let miter = files.into_miter(reading)?;
    send_netlist(&miter, on_netlist);
    if options.engines.iter().any(|name| name == "gpu") {
        // The engine reports a missing adapter, even if the CPU would have been first anyway.
        let _ = fastlec_gpu::Gpu::start().await;
    } else if registry.of_family(Family::Device).is_some() {
        fastlec_gpu::discover(miter.obligation()).await;
    }

    let listener = |event: &Event| {
        let json = serde_json::to_string(event).unwrap_throw();
        tell(on_event, &json.into(), &clock().into());
    };
    let mut host = Host::new(registry);
    host.scheduler = Scheduler::new(options.schedule);
    host.threads = options.threads.map_or(1, NonZeroUsize::get);
    host.clock = Arc::new(clock);
    host.listener = on_event.map(|_| &listener as _);
    let report = miter.check(&options, &host).await?;
    let offered = report.counterexample.as_ref().filter(|_| on_netlist.is_some());
    let saved = offered.map(|counterexample| save(&miter, counterexample));
    Ok(json!({ "report": report, "saved": saved }))
}

/// The files that the page offers for download.
fn save(miter: &Miter, counterexample: &Counterexample) -> Value {
    let text = |format| miter.write_counterexample(counterexample, format);
    json!({
        "witness": text(CexFormat::Witness),
        "vcd": text(CexFormat::Vcd),
        "testbench": text(CexFormat::Testbench),
    })
}

/// Naming the wires of a miter with more nodes than this would hold up its proof.
const MOST_NAMED: usize = 100_000;

/// Hands over the miter's gates and the names of its ports and wires, for drawing.
pub fn send_netlist(miter: &Miter, on_netlist: Option<&Function>) {
    if on_netlist.is_none() {
        return;
    }
    let (xag, pairs) = (&miter.obligation().xag, &miter.obligation().pairs);
    let mut fanins = vec![0; 2 * (xag.num_inputs() + 1)];
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| fanin.code() as u32);
        fanins.extend(if xag.is_xor(gate) { [a.max(b), a.min(b)] } else { [a.min(b), a.max(b)] });
    }
    let inputs: Vec<String> = (0..xag.num_inputs()).map(|i| miter.input_name(i)).collect();
    let output = |(i, pair)| json!({ "name": miter.output_name(i), "pair": pair });
    let outputs: Vec<Value> = pairs.iter().enumerate().map(output).collect();
    let wires = if xag.num_nodes() <= MOST_NAMED { miter.wires() } else { Vec::new() };
    let ports =
        json!({ "inputs": inputs, "outputs": outputs, "wires": wires, "modules": miter.modules() });
    let ports = ports.to_string();
    tell(on_netlist, &Uint32Array::from(&fanins[..]), &ports.into());
}

fn tell(callback: Option<&Function>, first: &JsValue, second: &JsValue) {
    if let Some(Err(error)) = callback.map(|callback| callback.call2(&JsValue::NULL, first, second))
    {
        wasm_bindgen::throw_val(error);
    }
}
