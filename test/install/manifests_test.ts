import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./examples.ts";
import { read } from "./steps.ts";

const deno = JSON.parse(read(ROOT, "deno.json")), npm = JSON.parse(read(ROOT, "package.json"));

/** The packages of deno.json that code in these folders imports. */
function importedBy(folders, keep = (_file) => true) {
  const code = folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).filter((file) => file.endsWith(".ts") && keep(file))
      .map((file) => read(ROOT, folder, file))
  ).join("\n");
  const names = [...code.matchAll(/(?:from |import\()"((?:@[\w-]+\/)?[\w.-]+)[/"]/g)].map(([, name]) => name);
  return Object.keys(deno.imports).filter((name) => name !== "unbin" && names.includes(name));
}

Deno.test("package.json has the version of deno.json, and just those of its packages that the library imports", () => {
  assert.equal(npm.version, deno.version);
  const needed = importedBy(["lib"], (file) => !file.startsWith("notebook"));
  const versions = needed.map((name) => [name, deno.imports[name].replace(`npm:${name}@`, "")]);
  assert.deepEqual(npm.dependencies, Object.fromEntries(versions));
});

Deno.test("every package of deno.json is used", () => {
  const used = ["unbin", "@types/node", ...importedBy(["lib", "data", "experiments", "bench", "test"])];
  assert.deepEqual(Object.keys(deno.imports).filter((name) => !used.includes(name)), []);
});

Deno.test("DuckDB is an optional peer, at the version that Deno loads", () => {
  assert.ok(read(ROOT, "lib/io/large/duckdb.ts").includes(`"${npm.peerDependencies["@duckdb/node-api"]}"`));
  assert.ok(npm.peerDependenciesMeta["@duckdb/node-api"].optional);
});

// `deno task` downloads all that is locked, whatever the task.
Deno.test("deno.lock holds no large optional package", () => {
  const large = Object.keys(JSON.parse(read(ROOT, "deno.lock")).npm).filter((name) =>
    /duckdb|danfo|binaryen/.test(name)
  );
  assert.deepEqual(large, [], 'Restore the file with "git restore deno.lock", and use --no-lock with these packages.');
});

Deno.test("no task asks for all permissions, or can prompt for one", () => {
  for (const command of Object.values(deno.tasks).filter((command) => /deno (run|test)/.test(command))) {
    assert.doesNotMatch(command, / (-[A-Z]*A|--allow-all)/);
    assert.match(command, / --no-prompt /);
  }
});
