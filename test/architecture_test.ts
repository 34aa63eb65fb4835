import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { VERSION } from "../lib/base/version.ts";

const root = new URL("../", import.meta.url), read = (path) => readFileSync(new URL(path, root), "utf8");

// From the top down. A file may import from its own layer or a lower one.
const LAYERS = [
  ["experiments/", "bench/"],
  ["lib/cli/", "lib/notebook/", "data/", "lib/mod.ts", "lib/lazy.ts"],
  ["lib/display/"],
  ["lib/io/"],
  ["lib/ungroup/", "lib/areal/", "lib/privacy/", "lib/noisy_inputs/", "lib/binning/"],
  ["lib/gp/"],
  ["lib/kernels/"],
  ["lib/regions/"],
  ["lib/linalg/", "lib/math/"],
  ["lib/threads/"],
  ["lib/base/"],
];
const layerOf = (file) => LAYERS.findIndex((folders) => folders.some((folder) => file.startsWith(folder)));

const files = ["lib", "data", "experiments", "bench"].flatMap((folder) =>
  readdirSync(new URL(folder, root), { recursive: true }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
).filter((file) => file.endsWith(".ts"));

const imports = new Map(files.map((file) => [
  file,
  [...read(file).matchAll(/^(?:import|export) (type )?(?:[^;"]* from )?"([^"]+)";$/gm)].map(([, typeOnly, name]) => ({
    typeOnly,
    target: name === "unbin" ? "lib/mod.ts" : name.startsWith(".") ? posix.join(posix.dirname(file), name) : name,
  })),
]));

Deno.test("imports point down the layers", () => {
  for (const [file, own] of imports) {
    assert.ok(layerOf(file) >= 0, `${file} is in no layer`);
    for (const { target } of own) {
      if (imports.has(target)) assert.ok(layerOf(target) >= layerOf(file), `${file} imports ${target}`);
    }
  }
});

Deno.test("imports never go in a circle", () => {
  const cleared = new Set();
  const visit = (file, path) => {
    assert.ok(!path.includes(file), [...path.slice(path.indexOf(file)), file].join(" → "));
    if (cleared.has(file)) return;
    for (const { target } of imports.get(file) ?? []) visit(target, [...path, file]);
    cleared.add(file);
  };
  files.forEach((file) => visit(file, []));
});

Deno.test("importing the library loads no npm package", () => {
  const loaded = new Set(["lib/mod.ts"]);
  for (const file of loaded) {
    for (const { target, typeOnly } of imports.get(file) ?? []) if (!typeOnly) loaded.add(target);
  }
  assert.ok(loaded.has("lib/linalg/matrix.ts"));
  assert.deepEqual([...loaded].filter((name) => !imports.has(name) && !name.startsWith("node:")), []);
});

Deno.test("methods and everything below them do no I/O and use no unseeded generator", () => {
  for (
    const file of files.filter((file) => layerOf(file) >= layerOf("lib/ungroup/") && !file.endsWith("wasm/build.ts"))
  ) {
    const code = read(file).replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
    assert.doesNotMatch(code, /node:fs|Deno\.(read|write|open)|console\.|fetch\(|Math\.random/, file);
  }
});

Deno.test("the version is the same everywhere", () => assert.equal(JSON.parse(read("deno.json")).version, VERSION));

Deno.test("the library uses nothing that Node 20 lacks", () => {
  const tooNew =
    /(Map|Object)\.groupBy\(|Promise\.(withResolvers|try)\(|Array\.fromAsync|Iterator\.from|\.isSubsetOf\(/;
  const iteratorHelpers =
    /(?<!Object)\.(keys|values|entries)\(\)\s*\.(map|filter|flatMap|some|every|find|reduce|toArray)\(/;
  for (const file of files.filter((file) => file.startsWith("lib/") && !file.startsWith("lib/notebook/"))) {
    for (const pattern of [tooNew, iteratorHelpers]) assert.equal(pattern.exec(read(file))?.[0], undefined, file);
  }
});
