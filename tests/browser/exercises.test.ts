import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { BLANK, fromToml, toToml } from "../../www/src/exercise/exercise.js";
import { type Page, ROOT, servePlainly } from "../../www/tools/chromium.js";
import {
  MARKUP,
  assertAccessible,
  fastlec,
  press,
  resultText,
  site,
  type,
  visit,
} from "./visit.js";

const folder = mkdtempSync(join(tmpdir(), "fastlec-"));
const school = await servePlainly(folder);
after(() => {
  school.close();
  rmSync(folder, { recursive: true });
});

const circuit = (value: string): string =>
  `module m(input a, b, output y);\n  assign y = ${value};\nendmodule`;
const heading = (page: Page, name: string): Promise<void> =>
  page.getByRole("heading", { name, exact: true }).waitFor();

/** Each answer, with the page's mark and that of `fastlec grade`. */
const ANSWERS = [
  [circuit("~a"), "Not yet", "fail"],
  [circuit("a ? ~b : 1'b1"), "Right, but outside the limits", "fail"],
  [circuit("~a | c"), "Cannot check this", "error"],
  [circuit("~a | ~b"), "Passed", "pass"],
];

test("an exercise goes from its author to a pass, by link, by tag and by file", async (t) => {
  const teacher = await visit(t, `${site.url}#exercises`);
  await teacher.getByRole("link", { name: "Write an exercise" }).click();
  await teacher.getByLabel("Title").fill(`Not both ${MARKUP}`);
  await teacher.getByLabel("Task").fill(`Use \`${MARKUP}\` and ${MARKUP}.`);
  await type(teacher, "the reference", circuit("~(a & oops)"));
  await heading(teacher, "Cannot check this");
  await type(teacher, "the reference", circuit("~(a & b) /* secret */"));
  await type(teacher, "the starter", circuit("a"));
  await teacher.getByLabel("Hide it").check();
  await teacher.getByText("A hidden reference is no secret").waitFor();
  await press(teacher, "OR");
  await press(teacher, "NOT");
  await teacher.getByLabel("Most gates", { exact: true }).fill("3");
  await teacher.reload();
  await teacher.getByRole("link", { name: "Open as a student" }).waitFor();
  await assertAccessible(teacher);
  const [link, tag] = await teacher.locator(".snippet pre").allInnerTexts();
  const [saved] = await Promise.all([
    teacher.waitForEvent("download"),
    press(teacher, "Save exercise"),
  ]);
  await saved.saveAs(join(folder, "task.toml"));

  const student = await visit(t, link);
  await heading(student, `Not both ${MARKUP}`);
  await student.getByText(`Use ${MARKUP} and ${MARKUP}.`).waitFor();
  await student.getByText("At most 3 gates").waitFor();
  await heading(student, "Not yet");
  assert.match(await resultText(student), /on this input\s+a\s+[01]\s+b\s+[01]/i);
  for (const [answer, mark, grade] of ANSWERS) {
    await type(student, "your answer", answer);
    await heading(student, mark);
    writeFileSync(join(folder, "answer.v"), answer);
    assert.match(
      String(fastlec("grade", join(folder, "task.toml"), join(folder, "answer.v"))),
      new RegExp(`answer.v,${grade},`),
    );
  }
  assert.equal(await student.locator("main img").count(), 0);
  assert.doesNotMatch(await student.content(), /\/\* secret|data-kind="nand"/);
  await assertAccessible(student);

  await press(student, "Start over");
  await heading(student, "Not yet");
  await student.reload();
  await press(student, "Earlier answer");
  await heading(student, "Passed");

  writeFileSync(
    join(folder, "index.html"),
    `<!doctype html>${tag}<fastlec-exercise id="file" src="task.toml"></fastlec-exercise>`,
  );
  const reader = await visit(t, school.url);
  await reader.locator("#file").getByRole("heading", { name: "Not yet" }).waitFor();
  await reader.getByRole("textbox", { name: "your answer" }).first().fill(circuit("~a | ~b"));
  await heading(reader, "Passed");
  await reader.locator("[data-kind=or]").waitFor();
  assert.equal(await reader.locator("img").count(), 0);
});

test("each shipped exercise is listed, and opens on a starter that fails", async (t) => {
  const page = await visit(t, `${site.url}#exercises`, { viewport: { width: 360, height: 740 } });
  await page.getByRole("link", { name: "A multiplexer" }).click();
  for (const name of readdirSync(join(ROOT, "exercises")).sort()) {
    await heading(page, fromToml(name, readFileSync(join(ROOT, "exercises", name), "utf8")).title);
    await page.getByRole("heading", { name: /^Not yet|outside the limits/ }).waitFor();
    await page.locator("[data-kind]").first().waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, name);
    await page.getByRole("link", { name: /^Next|All exercises/ }).click();
  }
  await page.locator(".catalogue").waitFor();
  await assertAccessible(page);
});

const VERSION_1 =
  "eJwljkEOgzAMBL8S-UQlX0pv6R_6gaqH0JhiAQ5KnEoI8feactsd27ve4Eu5cBLwVwRlnQg8PJK6LukAhkIZjZjK1FMmeR8Lc4p1Ijc3LEtVF9B16FLVw6yXu5Mg0TUr_ifmSeJ5YjkDx0jWp7kSQtGQlfJZMfHMWsBvMLJEE09I2bgkhRfCJygZvCFEWuw73yL0QdjC2n3_AfvXQKg";

test("a link and a kept answer of version 1 still open, and a cut link says why not", async (t) => {
  const page = await visit(t, site.url);
  const kept = JSON.stringify({ version: 1, value: circuit("~a | ~b"), aside: [] });
  await page.evaluate(
    (text) => localStorage.setItem("fastlec-answer-d3ddef5f-Not both", text),
    kept,
  );
  await page.goto(`${site.url}#exercises/set?d=${VERSION_1}`);
  await heading(page, "Passed");
  await page.goto(`${site.url}#exercises/set?d=${VERSION_1.slice(0, -9)}`);
  await page.getByText("This link is damaged").waitFor();
});

test("an exercise's file keeps any text, and a faulty one is refused with the cause", () => {
  for (const text of ["", "\n'a'\n", "1'b0 ''' \"\"\" \\n", "ends in '", "tab\t\u0001é"]) {
    const exercise = { ...BLANK, title: text, task: text, reference: text, limits: { gates: 0 } };
    assert.deepEqual(JSON.parse(JSON.stringify(fromToml("x.toml", toToml(exercise)))), exercise);
  }
  const head = 'version = 1\ntitle = ""\nreference = ""\n';
  const faults = {
    [head.replace("1", "2")]: /x\.toml: this exercise is of version 2/,
    [`${head}[limits]\ngate = 3`]: /unknown field `gate`/,
    [`${head}[limits]\ngates = -1`]: /`gates` cannot be -1/,
    [`${head}[limits]\nkinds = ["ore"]`]: /unknown kind `ore`/,
    "version = 1": /missing field `title`/,
  };
  Object.entries(faults).forEach(([text, cause]) =>
    assert.throws(() => fromToml("x.toml", text), cause),
  );
});
