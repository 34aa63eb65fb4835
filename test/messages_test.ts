import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";

const lib = new URL("../lib/", import.meta.url);

/** The commands and tasks, whose messages are about their own flags. */
const DOORS = ["cli/", "notebook/", "linalg/wasm/build.ts"];

/** The flags in the code of a file, leaving aside its comments and Deno's own permissions. */
function flagsIn(source) {
  const code = source.replace(/^\s*\/\*[^]*?\*\/|(^|\s)\/\/ .*/gm, "");
  // A decrement follows an operator or a bracket, where a flag follows a quotation mark or a word.
  return [...code.matchAll(/(?:["'`]|(?<!\b(?:if|while|return))(?<=[\w,.:;}]) \(?)(--(?!allow-)[a-z][a-z-]*)/g)].map((
    [, flag],
  ) => flag);
}

Deno.test("the search for flags finds them in messages, and not in arithmetic or comments", () => {
  assert.deepEqual(flagsIn('f("--x", `Give --to-crs, or ${a} (--by).`)'), ["--x", "--to-crs", "--by"]);
  assert.deepEqual(flagsIn("/** As --x does. */\nif (--left === 0) a[--n] = --k; // See --y"), []);
});

Deno.test("the library's messages name its options, and never a command's flags", () => {
  const files = readdirSync(lib, { recursive: true }).map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".ts") && !DOORS.some((start) => name.startsWith(start)));
  assert.ok(files.includes("io/large/bin_from.ts"));
  const found = files.flatMap((name) =>
    flagsIn(readFileSync(new URL(name, lib), "utf8")).map((flag) => `${name}: ${flag}`)
  );
  assert.deepEqual(found, []);
});
