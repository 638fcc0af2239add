import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { servePlainly } from "../../www/tools/chromium.js";
import { AND_BENCH, AND_BLIF, OR_BENCH, site, stepToClasses, visit } from "./visit.js";

const LECTURE = `<!doctype html>
<script type="module" src="${site.url}fastlec-miter.js"></script>
<fastlec-miter id="generated" generate="multiplier" width="3"></fastlec-miter>
<fastlec-miter id="files" gold="and.blif" revised="or.bench"></fastlec-miter>
<fastlec-miter id="inline">
  <pre slot="gold">module m(input a, b, output y); assign y = a * b; endmodule</pre>
  <pre slot="revised">${AND_BENCH}</pre>
</fastlec-miter>
<fastlec-miter id="absent" gold="absent.aig"></fastlec-miter>`;

test("one script tag puts proofs on a plain page of another origin", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "fastlec-"));
  const files = { "index.html": LECTURE, "and.blif": AND_BLIF, "or.bench": OR_BENCH };
  Object.entries(files).forEach(([name, text]) => writeFileSync(join(folder, name), text));
  const school = await servePlainly(folder);
  const page = await visit(t, school.url);
  t.after(() => {
    school.close();
    rmSync(folder, { recursive: true });
  });
  const outcome = (id: string) => page.locator(`#${id} .headline:not(.running)`).innerText();

  assert.match(await outcome("generated"), /^Equivalent/);
  assert.match(await outcome("files"), /^Not equivalent/);
  assert.match(await page.locator("#files .findings").innerText(), /a\s+(0\s+b\s+1|1\s+b\s+0)/);
  assert.match(await outcome("inline"), /^Equivalent/);
  assert.match(await outcome("absent"), /absent\.aig: cannot fetch it: status 404/);
  await stepToClasses(page.locator("#generated"));

  const verdict = await page.locator("#generated").evaluate((element) => {
    element.setAttribute("bug", "");
    return new Promise<Event>((resolve) => element.addEventListener("verdict", resolve)).then(
      (event) => (event as CustomEvent<{ verdict: string }>).detail.verdict,
    );
  });
  assert.equal(verdict, "not_equivalent");
});
