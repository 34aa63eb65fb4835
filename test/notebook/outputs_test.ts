import assert from "node:assert/strict";
import { homedir } from "node:os";
import { pathToFileURL } from "node:url";
import { ROOT } from "../../lib/notebook/kernel_spec.ts";
import { withoutMachinePaths } from "../../lib/notebook/machine_paths.ts";
import { Outputs } from "../../lib/notebook/outputs.ts";

const shown = (type, text, id?) => ({ type, content: { data: { "text/plain": text }, transient: { display_id: id } } });
const printed = (text, name = "stdout") => ({ type: "stream", content: { name, text } });
const texts = (outputs, cell) =>
  outputs.of(cell, 1, String).map((out) => (out.text ?? out.data["text/plain"]).join(""));

Deno.test("only the last state of a display is saved, even if a later cell updates it", () => {
  const outputs = new Outputs();
  outputs.add(0, [
    shown("display_data", "0%", "a"),
    shown("display_data", "b"),
    shown("update_display_data", "5%", "a"),
  ]);
  assert.deepEqual(texts(outputs, 0), ["5%", "b"]);
  outputs.add(1, [shown("update_display_data", "100%", "a")]);
  assert.deepEqual([texts(outputs, 0), texts(outputs, 1)], [["100%", "b"], []]);
});

Deno.test("streams are joined, redrawn lines settle, and clearing may wait for the next output", () => {
  const outputs = new Outputs(), clear = (wait) => ({ type: "clear_output", content: { wait } });
  outputs.add(0, [printed("a\r\n1%\r"), printed("2%\r"), printed("3%\n"), printed("b", "stderr")]);
  outputs.add(1, [printed("old"), clear(true), printed("new"), clear(true)]);
  outputs.add(2, [printed("old"), clear(false)]);
  assert.deepEqual([0, 1, 2].map((cell) => texts(outputs, cell)), [["a\n3%\n", "b"], ["new"], []]);
});

Deno.test("a figure is saved as its image, untouched, without its data", () => {
  const outputs = new Outputs();
  const data = { "application/vnd.plotly.v1+json": { data: [] }, "image/png": "abc", "application/json": { k: "v" } };
  outputs.add(0, [{ type: "display_data", content: { data } }]);
  assert.deepEqual(outputs.of(0, 1, (text) => text.toUpperCase()), [
    { output_type: "display_data", data: { "image/png": "abc", "application/json": { k: "V" } }, metadata: {} },
  ]);
});

Deno.test("paths of this machine are removed, and look-alikes are not", () => {
  assert.equal(
    withoutMachinePaths(`at (${pathToFileURL(ROOT)}lib/mod.ts:1) ${ROOT}results`),
    "at (./lib/mod.ts:1) ./results",
  );
  assert.equal(withoutMachinePaths(`"${homedir()}/ages.csv"`), '"~/ages.csv"');
  assert.equal(withoutMachinePaths("file:///c/deno/npm/mirror.test/@a/b/1.2.3/x.js"), "npm:@a/b/1.2.3/x.js");
  for (const text of [`AAAA${homedir()}/BBBB`, `${homedir()}less`]) assert.equal(withoutMachinePaths(text), text);
});
