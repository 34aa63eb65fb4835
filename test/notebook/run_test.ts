import assert from "node:assert/strict";
import { join, sep } from "node:path";
import process from "node:process";
import { Kernel } from "../../lib/notebook/kernel.ts";
import { ROOT } from "../../lib/notebook/kernel_spec.ts";
import { errorOf } from "../../lib/notebook/outputs.ts";
import { runCells } from "../../lib/notebook/run.ts";
import { notebookOf, runScript, scratch, writeNotebook } from "./helpers.ts";

// A notebook one folder below the checkout's root sees what those of notebooks/ see. The file need not exist.
const PATH = join(ROOT, "test", "study.ipynb");
const run = (cells: string[], timeout = 120) => runCells(PATH, notebookOf(...cells), { timeout });

Deno.test("every output is kept, in order and in its own cell", async () => {
  const cells = Array.from({ length: 20 }, (_, i) => `for (let k = 0; k < 25; k++) console.log("${i}:" + k); ${i}`);
  const done = await run([...cells, 'console.log = () => {}; "é".repeat(5000)', " "]);
  for (let i = 0; i < cells.length; i++) {
    assert.deepEqual(done.cells[i].outputs, [
      { output_type: "stream", name: "stdout", text: Array.from({ length: 25 }, (_, k) => `${i}:${k}\n`) },
      { output_type: "execute_result", execution_count: i + 1, data: { "text/plain": [`${i}`] }, metadata: {} },
    ]);
  }
  assert.equal(done.cells[20].outputs.length, 1);
  assert.equal(done.cells[21].execution_count, null);
});

Deno.test("cells import the library and the data, and are told to draw still figures", async () => {
  const { cells } = await run([
    'import { Random } from "unbin";\nimport { loadData } from "../data/mod.ts";',
    'const { value } = await loadData("fish", { simulated: true });',
    'console.log(typeof Random, value.age.length, Deno.env.get("UNBIN_STATIC_FIGURES"), Deno.cwd())',
  ]);
  assert.deepEqual(cells[2].outputs[0].text, [`function 44 1 .${sep}test\n`]);
});

Deno.test("every kind of failure is an error, the kernel's death included", async () => {
  await using kernel = await Kernel.start({ cwd: ROOT });
  for (
    const [cell, message] of [
      ['throw new RangeError("too far")', /RangeError: too far/],
      ["let x = = 1", /Error/],
      ['({ [Symbol.for("Jupyter.display")]() { throw new Error("not displayed"); } })', /not displayed/],
      ['void Promise.reject(new Error("never awaited"))', /never awaited/],
      ['await new Promise((go) => setTimeout(() => { setTimeout(go, 5); throw new Error("in a timer"); }))', /a timer/],
    ]
  ) assert.match(errorOf(await kernel.execute(cell, 120)), message);
  assert.equal(errorOf(await kernel.execute('console.error("only a warning")', 120)), undefined);
  await assert.rejects(kernel.execute("Deno.exit(3)", 120), /the kernel died \(exit code 3\)/);
});

Deno.test("a cell that never ends is stopped, and its kernel is gone", async () => {
  using folder = scratch();
  const file = join(folder.path, "pid");
  const cell = `Deno.writeTextFileSync(${JSON.stringify(file)}, String(Deno.pid)); await new Promise(() => {});`;
  await assert.rejects(run([cell], 1.5), /cell 1: it was still running after 1.5 s/);
  assert.throws(() => process.kill(Number(Deno.readTextFileSync(file)), 0), { code: "ESRCH" });
});

Deno.test("the command saves what ran, leaves what failed, and goes on to the end", async () => {
  using folder = scratch();
  const broken = writeNotebook(folder.path, "broken", "1", 'throw new Error("no")');
  const large = writeNotebook(folder.path, "large", 'console.log("x".repeat(1.1e6))');
  Deno.writeTextFileSync(join(folder.path, "torn.ipynb"), "<<<<<<<");
  const before = Deno.readTextFileSync(broken);
  const names = ["torn.ipynb", "broken.ipynb", "large.ipynb"];
  const { code, stderr } = await runScript("lib/notebook/rerun.ts", names, { INIT_CWD: folder.path });
  assert.equal(code, 1);
  assert.match(stderr, /torn.ipynb is not JSON[^]*broken.ipynb, cell 2: Error: no[^]*large.ipynb is over 1 MB/);
  assert.equal(Deno.readTextFileSync(broken), before);
  assert.equal(JSON.parse(Deno.readTextFileSync(large)).cells[0].outputs[0].text[0].length, 1.1e6 + 1);
  assert.deepEqual([...Deno.readDirSync(folder.path)].map(({ name }) => name).sort(), names.sort());
});
