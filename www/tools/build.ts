/** Bundles the npm package into web/dist and the page into www/dist. */

import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

import { type BuildOptions, type Metafile, type Plugin, build } from "esbuild";

const www = join(import.meta.dirname, "..");
const web = join(www, "../web");
const [packageFolder, pageFolder] = [join(web, "dist"), join(www, "dist")];

/** The most that a visitor should have to download for the prover. */
const MOST_GZIPPED_BYTES = 1_500_000;

const common = {
  absWorkingDir: www,
  bundle: true,
  format: "esm",
  target: "es2023",
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

const ownPool: Plugin = {
  name: "own-pool",
  setup: (bundler) =>
    bundler.onResolve({ filter: /workerHelpers\.js$/ }, () => ({
      path: join(web, "js/worker/pool.ts"),
    })),
};

async function buildPackage(): Promise<void> {
  await build({ ...common, entryPoints: [join(web, "js/index.ts")], outdir: packageFolder });
  for (const kind of ["single", "threads"]) {
    const stem = join(packageFolder, `fastlec-${kind}`);
    const entryPoints = [join(web, `js/worker/${kind}.ts`)];
    await build({ ...common, entryPoints, outfile: `${stem}.js`, plugins: [ownPool] });
    cpSync(join(web, `generated/${kind}/fastlec_bg.wasm`), `${stem}.wasm`);
    const { length } = gzipSync(readFileSync(`${stem}.wasm`));
    console.log(`fastlec-${kind}.wasm: ${length} bytes gzipped`);
    if (length > MOST_GZIPPED_BYTES) {
      throw new Error(`that is over the budget of ${MOST_GZIPPED_BYTES}`);
    }
  }
  const tsc = join(www, "node_modules/typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", join(web, "tsconfig.types.json")], {
    stdio: "inherit",
  });
  cpSync(join(www, "../LICENSE"), join(packageFolder, "LICENSE"));
}

async function buildPage(): Promise<void> {
  const options = { ...common, minify: true, outdir: pageFolder };
  const examples = { ".v": "text", ".blif": "text", ".bench": "text", ".toml": "text" } as const;
  const { metafile } = await build({
    ...options,
    entryPoints: {
      page: "src/page.tsx",
      "yosys-worker": "src/run/yosys-worker.ts",
      "layout-worker": "src/schematic/layout-worker.ts",
    },
    loader: { ...examples, ".woff2": "file" },
  });
  await build({
    ...options,
    entryPoints: {
      "fastlec-miter": "src/embed/element.tsx",
      "fastlec-exercise": "src/exercise/element.tsx",
    },
    loader: { ".css": "text" },
  });
  cpSync(join(www, "public"), pageFolder, { recursive: true });
  cpSync(join(www, "node_modules/@yowasp/yosys/gen"), join(pageFolder, "yosys"), {
    recursive: true,
  });
  for (const name of readdirSync(packageFolder).filter((name) => name.startsWith("fastlec-"))) {
    cpSync(join(packageFolder, name), join(pageFolder, name));
  }
  writeFileSync(join(pageFolder, "licences.txt"), licences(metafile));
}

/** The licence of each npm package that the page carries. */
function licences({ inputs }: Metafile): string {
  const packageOf = (path: string) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [];
  const names = new Set([...Object.keys(inputs).flatMap(packageOf), "@yowasp/yosys"]);
  const entries = [...names].sort().map((name) => {
    const read = (file: string) => readFileSync(join(www, "node_modules", name, file), "utf8");
    const files = readdirSync(join(www, "node_modules", name));
    const text = files.find((file) => /^licen[cs]e/i.test(file));
    const { license } = JSON.parse(read("package.json")) as { license: string };
    return `${name} (${license})\n\n${text ? read(text) : ""}`;
  });
  return [readFileSync(join(www, "../LICENSE"), "utf8"), ...entries].join("\n----\n\n");
}

for (const folder of [packageFolder, pageFolder]) {
  rmSync(folder, { recursive: true, force: true });
}
await buildPackage();
await buildPage();
