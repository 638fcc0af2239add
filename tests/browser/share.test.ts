import assert from "node:assert/strict";
import { test } from "node:test";

import {
  AND_BLIF,
  checkFiles,
  outcome,
  press,
  resultText,
  seeFile,
  share,
  site,
  visit,
} from "./visit.js";

test("a link carries files, and names in it stay text", async (t) => {
  const name = "<img/src=x/onerror=document.title='run'>";
  const gold = AND_BLIF.replaceAll(" y", ` ${name}`);
  const sender = await visit(t, site.url);
  await checkFiles(sender, [`${name}.blif`, gold], ["or.blif", gold.replace("11 1", "00 0")]);
  const page = await visit(t, await share(sender));
  assert.equal(await outcome(page), "Not equivalent");
  assert.ok((await resultText(page)).includes(`${name} differs`));
  await page.getByRole("link", { name: "Watch" }).first().click();
  await press(page, "Last step");
  await page.getByRole("heading", { name: `${name} differs` }).waitFor();
  assert.equal(await page.locator("main img").count(), 0);
});

test("a link carries a generated pair as its recipe", async (t) => {
  const sender = await visit(t, site.url);
  await press(sender, "Generate multipliers");
  await sender.getByRole("slider", { name: "Width" }).fill("20");
  await sender.getByLabel("Plant a bug").check();
  await sender.getByRole("heading", { name: "Not equivalent" }).waitFor();
  const link = await share(sender);
  assert.ok(link.length < 400, link);
  const page = await visit(t, link);
  assert.equal(await outcome(page), "Not equivalent");
  await page.getByText("20 bits").waitFor();
});

const VERSION_1 =
  "eJxdj8sKgkAUht_lrCUoaOMuNUnEaPASEi0mZzpNM86IWhLiuzduDNqd_8L3c0a4C8U7cC8jtEZxcAGNYuCApvWsqGYrStEajPbUGuU51FGQYCJ2QxTsMSHm4z9JfESziQKCCRqYnIXW8rfo-B_wxnX1-CHTfEuKgpgylfFyCxln6yLPwyKPD7LxtcRT6nmZnHsDzjlMV8cOVKKxYP1SyoGO973QaB8aoaa9XXHBtIy3ME1fSdxNyA";

test("a link of version 1 still opens; a cut or a later one says why not", async (t) => {
  const page = await visit(t, `${site.url}#check?v=1&d=${VERSION_1}`);
  assert.equal(await outcome(page), "Equivalent");
  await seeFile(page, "and.bench");
  await page.goto(`${site.url}#check?v=1&d=${VERSION_1.slice(0, -30)}`);
  await page.getByText("This link is damaged").waitFor();
  await page.goto(`${site.url}#check?v=3&d=${VERSION_1}`);
  await page.getByText("made by a newer FastLEC").waitFor();
});
