// Puts the page, the modules and the licences of what they contain into the given folder.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import type { Question } from "./page/messages";

const GROUPS = [
  { title: "Programs", folder: "programs", strategy: "" },
  { title: "Programs with integers", folder: "integer_programs", strategy: "" },
  { title: "Programs that count", folder: "indexed", strategy: "innermost" },
  { title: "From the paper", folder: "paper", strategy: "" },
];

function examples(folder: string, strategy: string): Question[] {
  const home = path.join("../../fixtures", folder);
  return fs
    .readdirSync(home)
    .sort()
    .map((name) => {
      // The header's description stays. The truth that it states is for the prover to find.
      const text = fs.readFileSync(path.join(home, name), "utf8");
      const problem = text.replace(/^; @(?!why ).*\n/gm, "").replaceAll("; @why ", "; ");
      return { name, problem, strategy, start: "" };
    });
}

/** The folders of the crates that go into the modules. */
function crates(): string[] {
  const cargo = (line: string): string =>
    execFileSync("cargo", line.split(" "), { encoding: "utf8", maxBuffer: 1 << 26 });
  const target = "wasm32-unknown-unknown";
  const used = cargo(
    `tree --locked -p playground-prover --target ${target} -e normal,no-proc-macro --prefix none`,
  );
  const { packages } = JSON.parse(
    cargo(`metadata --locked --format-version 1 --filter-platform ${target}`),
  ) as {
    packages: { name: string; version: string; manifest_path: string }[];
  };
  const linked = packages.filter(({ name, version }) =>
    `\n${used}`.includes(`\n${name} v${version}`),
  );
  return linked.map((crate) => path.dirname(crate.manifest_path));
}

/** Each licence once, after the names of all that it covers. */
function licences(folders: string[]): string {
  const owners = new Map<string, string[]>();
  for (const folder of new Set(folders)) {
    for (const file of fs
      .readdirSync(folder)
      .filter((name) => /^(licen[cs]e|copying)/i.test(name))) {
      const text = fs.readFileSync(path.join(folder, file), "utf8").trim();
      const name = folder.replace(/^node_modules\//, "");
      owners.set(text, [
        ...(owners.get(text) ?? []),
        path.isAbsolute(name) ? path.basename(name) : name,
      ]);
    }
  }
  return [...owners].map(([text, names]) => `== ${names.join(", ")} ==\n\n${text}\n`).join("\n");
}

const out = process.argv[2];
if (!out) throw new Error("usage: bundle.ts FOLDER");
fs.rmSync(out, { recursive: true, force: true });
const gallery = GROUPS.map(({ title, folder, strategy }) => ({
  title,
  examples: examples(folder, strategy),
}));
const { metafile } = await build({
  entryPoints: ["page/main.ts", "page/worker.ts", "page/style.css"],
  outdir: out,
  bundle: true,
  minify: true,
  target: "es2022",
  metafile: true,
  define: { GALLERY: JSON.stringify(gallery) },
});
fs.copyFileSync("page/index.html", path.join(out, "index.html"));
for (const module of ["prover", "checker"]) {
  fs.copyFileSync(`generated/${module}_bg.wasm`, path.join(out, `${module}.wasm`));
}
const libraries = Object.keys(metafile.inputs).flatMap(
  (input) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
);
fs.writeFileSync(path.join(out, "licences.txt"), licences([...libraries, ...crates()]));
