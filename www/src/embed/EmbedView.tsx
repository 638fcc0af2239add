import { type VNode, h } from "preact";
import { useEffect, useState } from "preact/hooks";

import { Choice, Slider, Switch } from "../ui/controls.js";
import { isDark, themeChanges } from "../ui/theme.js";

const script = new URL("fastlec-miter.js", import.meta.url).href;

const OPERATIONS = { multiplier: "a × b", adder: "a + b", squarer: "a²" };

const OWN_CIRCUITS = `<fastlec-miter gold="ripple.v" revised="lookahead.v"></fastlec-miter>

<fastlec-miter>
  <pre slot="gold">module m(input a, b, output y); assign y = ~(a & b); endmodule</pre>
  <pre slot="revised">module m(input a, b, output y); assign y = ~a | ~b; endmodule</pre>
</fastlec-miter>`;

export function EmbedView(): VNode {
  const [generate, setGenerate] = useState<keyof typeof OPERATIONS>("multiplier");
  const [width, setWidth] = useState(4);
  const [bug, setBug] = useState(false);
  useEffect(() => void import(script), []);
  void themeChanges.value;
  const tag = `<fastlec-miter generate="${generate}" width="${width}"${bug ? " bug" : ""}>`;
  const theme = isDark() ? "dark" : "light";
  return (
    <main class="page narrow">
      <div class="intro">
        <h1>Put a proof on your own page</h1>
        <p>One script and one tag. The check runs in each reader's browser.</p>
      </div>
      <section class="card fields" aria-label="What to embed">
        <Choice label="Function" choices={OPERATIONS} value={generate} onChange={setGenerate} />
        <Slider
          label="Width"
          text={`${width} bits`}
          min={2}
          max={10}
          value={width}
          onChange={setWidth}
        />
        <Switch label="Plant a bug" value={bug} onChange={setBug} />
      </section>
      <Snippet text={`<script type="module" src="${script}"></script>\n${tag}</fastlec-miter>`} />
      {h("fastlec-miter", { generate, width, theme, bug: bug ? "" : undefined })}
      <h2>With circuits of your own</h2>
      <p>
        Name two files, or write them inside the tag. To host the script yourself, copy the folder
        that this page is served from.
      </p>
      <Snippet text={OWN_CIRCUITS} />
    </main>
  );
}

function Snippet({ text }: { text: string }): VNode {
  const [copied, setCopied] = useState("");
  const copy = (): void => void navigator.clipboard.writeText(text).then(() => setCopied(text));
  return (
    <div class="card snippet">
      <pre>{text}</pre>
      {isSecureContext && (
        <button type="button" onClick={copy}>
          {copied === text ? "Copied" : "Copy"}
        </button>
      )}
    </div>
  );
}
