/** The files that an element's attributes name. */

import { InputError, messageOf } from "../../../web/js/errors.js";
import type { NamedBytes } from "../../../web/js/protocol.js";

export function refuse(text: string): never {
  throw new InputError({ text, kind: "io", role: null, file: null, line: null });
}

export async function fetchFile(address: string, signal?: AbortSignal): Promise<NamedBytes> {
  const response = await fetch(address, { signal }).catch((error: unknown) =>
    refuse(`${address}: cannot fetch it: ${messageOf(error)}`),
  );
  return response.ok
    ? { name: address, bytes: new Uint8Array(await response.arrayBuffer()) }
    : refuse(`${address}: cannot fetch it: status ${response.status}`);
}
