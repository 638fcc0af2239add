/** The few things that differ between a browser and Node. */

// Asked for at run time, so that a bundler sees no import of Node's modules.
const node = typeof process === "object" && "getBuiltinModule" in process ? process : null;

/** A worker, seen from the thread that started it. */
export interface Thread<Sent> {
  send(message: Sent): void;
  /** Says whether it should keep a Node process alive. */
  hold(isBusy: boolean): void;
  end(): void;
}

export interface Listeners<Received> {
  onMessage: (message: Received) => void;
  onFailure: (reason: string) => void;
}

export function startThread<Sent, Received>(
  script: URL,
  listeners: Listeners<Received>,
): Thread<Sent> {
  return node ? startInNode(node, script, listeners) : startInBrowser(script, listeners);
}

function startInNode<Sent, Received>(
  host: NodeJS.Process,
  script: URL,
  { onMessage, onFailure }: Listeners<Received>,
): Thread<Sent> {
  const { Worker } = host.getBuiltinModule("node:worker_threads");
  // Flags such as --input-type are about the caller's script, and would stop this one.
  const worker = new Worker(script, { execArgv: [] });
  worker.on("message", onMessage);
  worker.on("error", (error: Error) => onFailure(error.message));
  return {
    send: (message) => worker.postMessage(message),
    hold: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    end: () => void worker.terminate(),
  };
}

function startInBrowser<Sent, Received>(
  script: URL,
  { onMessage, onFailure }: Listeners<Received>,
): Thread<Sent> {
  // A worker's script must be of the page's own origin, but what it imports need not be.
  const relay = new Blob([`import ${JSON.stringify(script.href)};`], { type: "text/javascript" });
  const address = script.origin === self.origin ? script.href : URL.createObjectURL(relay);
  const worker = new Worker(address, { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Received>) => onMessage(data);
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message || `${script.href} could not be loaded`);
  };
  return {
    send: (message) => worker.postMessage(message),
    hold: () => undefined,
    end: () => {
      worker.terminate();
      URL.revokeObjectURL(address);
    },
  };
}

/** The starting thread, seen from a worker. */
export interface Parent<Sent, Received> {
  send(message: Sent, moved?: ArrayBuffer[]): void;
  listen(onMessage: (message: Received) => void): void;
}

export function parent<Sent, Received>(): Parent<Sent, Received> {
  const port = node?.getBuiltinModule("node:worker_threads").parentPort;
  if (port) {
    return {
      send: (message, moved) => port.postMessage(message, moved),
      listen: (onMessage) => void port.on("message", onMessage),
    };
  }
  // Only errors reach the thread that started a worker, and a panic may surface as a rejection.
  self.addEventListener("unhandledrejection", (event) => reportError(event.reason));
  return {
    send: (message, moved) => self.postMessage(message, { transfer: moved }),
    listen: (onMessage) =>
      self.addEventListener("message", ({ data }: MessageEvent<Received>) => onMessage(data)),
  };
}

export async function compile(file: URL): Promise<WebAssembly.Module> {
  if (node) {
    return WebAssembly.compile(await node.getBuiltinModule("node:fs/promises").readFile(file));
  }
  const response = await fetch(file);
  if (!response.ok) {
    throw new Error(`${file.href} gave status ${response.status}`);
  }
  // Streaming lets the browser cache the machine code, but it insists on the right media type.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** Whether workers may share memory here. */
export function hasThreads(): boolean {
  return node !== null || self.crossOriginIsolated;
}

export function cores(): number {
  return node?.getBuiltinModule("node:os").availableParallelism() ?? navigator.hardwareConcurrency;
}
