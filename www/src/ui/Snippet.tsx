import type { VNode } from "preact";
import { useState } from "preact/hooks";

/** Text to be copied elsewhere. */
export function Snippet({ text, label }: { text: string; label: string }): VNode {
  const [copied, setCopied] = useState("");
  const copy = (): void => void navigator.clipboard.writeText(text).then(() => setCopied(text));
  return (
    <div class="card snippet" role="group" aria-label={label}>
      <pre tabIndex={0}>{text}</pre>
      {isSecureContext && (
        <button type="button" onClick={copy}>
          {copied === text ? "Copied" : "Copy"}
        </button>
      )}
    </div>
  );
}
