/** JSON in a link: deflated, and in URL-safe Base64. */

/** Chromium's limit on an address is two megabytes. */
export const LONGEST_LINK = 2_000_000;
const MOST_INFLATED_BYTES = 64 << 20;

export const DAMAGED = "This link is damaged. It may have been cut short on its way to you.";

export function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

export async function pack(value: unknown): Promise<string> {
  const json = new Blob([JSON.stringify(value)]);
  const deflated = new Response(json.stream().pipeThrough(new CompressionStream("deflate")));
  return toBase64(new Uint8Array(await deflated.arrayBuffer()));
}

export async function unpack(text: string): Promise<unknown> {
  let total = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) =>
      (total += chunk.length) > MOST_INFLATED_BYTES ? output.error() : output.enqueue(chunk),
  });
  try {
    const inflated = new Blob([fromBase64(text)])
      .stream()
      .pipeThrough(new DecompressionStream("deflate"));
    return (await new Response(inflated.pipeThrough(limit)).json()) as unknown;
  } catch {
    throw new Error(DAMAGED);
  }
}
