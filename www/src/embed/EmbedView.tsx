import { type VNode, h } from "preact";
import { useEffect, useState } from "preact/hooks";

import { Snippet } from "../ui/Snippet.js";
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
      <Snippet
        label="Tag"
        text={`<script type="module" src="${script}"></script>\n${tag}</fastlec-miter>`}
      />
      {h("fastlec-miter", { generate, width, theme, bug: bug ? "" : undefined })}
      <h2>With circuits of your own</h2>
      <p>
        Name two files, or write them inside the tag. To host the script yourself, copy the folder
        that this page is served from.
      </p>
      <Snippet label="Tags with circuits" text={OWN_CIRCUITS} />
      <h2>With an exercise</h2>
      <p>An exercise that you write comes with a tag too.</p>
      <div class="actions">
        <a class="button" href="#exercises/new">
          Write an exercise
        </a>
      </div>
    </main>
  );
}
