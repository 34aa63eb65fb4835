import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { InputError } from "../../lib/base/errors.ts";
import { parallelMap, threadCount, WorkerDied } from "../../lib/threads/pool.ts";
import { newGate } from "./tasks.ts";

const module = new URL("./tasks.ts", import.meta.url);
const task = (name) => ({ module, name });
const range = (count) => Array.from({ length: count }, (_, i) => i);

Deno.test("results come in order, each reported once, for any number of threads", async () => {
  const expected = range(2000).map((i) => Float64Array.of(3 * i, NaN));
  for (const threads of [1, 3]) {
    const seen = [], progress = [];
    const results = await parallelMap(task("scale"), range(2000), {
      threads,
      shared: { factor: 3, gate: threads > 1 ? newGate() : undefined },
      onResult: (result, index) => seen.push([index, result[0]]),
      onProgress: (done, total) => progress.push(done / total),
    });
    assert.deepEqual(results, expected);
    assert.deepEqual(seen.sort((a, b) => a[0] - b[0]), range(2000).map((i) => [i, 3 * i]));
    assert.ok(progress.every((share, i) => share > (progress[i - 1] ?? 0)));
    assert.equal(progress.at(-1), 1);
    assert.ok(progress.length < 1000, "small items are batched");
  }
});

Deno.test("no items give no results, undefined is a result, and a path names a module", async () => {
  assert.deepEqual(await parallelMap(task("echo"), []), []);
  assert.deepEqual(await parallelMap({ module: fileURLToPath(module), name: "echo" }, [undefined]), [undefined]);
});

Deno.test("workers join a job that turns out to be long", { ignore: threadCount() < 2 }, async () => {
  const places = await parallelMap(task("slowUntilHelped"), range(20_000), { shared: newGate() });
  assert.equal(places[0], true);
  assert.ok(places.includes(false));
});

Deno.test("the calling thread sees copies, as a worker would", async () => {
  assert.deepEqual(await parallelMap(task("reuse"), range(20), { threads: 1 }), range(20).map((i) => [i]));
  await assert.rejects(parallelMap(task("echo"), [() => 1], { threads: 1 }), /InputError.*plain data/);
  await assert.rejects(parallelMap(task("closure"), [1], { threads: 1 }), /InputError.*plain data/);
});

Deno.test("the error is the first failing item's, and is still an InputError after crossing threads", async () => {
  for (const options of [{ threads: 1 }, { threads: 2, shared: newGate() }]) {
    await assert.rejects(
      parallelMap(task("refuse"), range(50), options),
      (error) => error instanceof InputError && error.message === "Item 1 is wrong.",
    );
  }
});

Deno.test("a worker that dies is an error that names its item", async () => {
  for (const how of ["exit", "later"]) {
    await assert.rejects(
      parallelMap(task("die"), [how, how], { threads: 2, shared: newGate() }),
      (error) => error instanceof WorkerDied && error.message.includes(`item ${error.index}`),
    );
  }
});

Deno.test("cancelling rejects with the reason, even while a worker is stuck", async () => {
  const controller = new AbortController(), { signal } = controller;
  const onResult = () => setTimeout(() => controller.abort(new Error("Enough")));
  await assert.rejects(
    parallelMap(task("spin"), [1, 2], { threads: 2, shared: newGate(), signal, onResult }),
    /Enough/,
  );
  await assert.rejects(parallelMap(task("echo"), [1], { signal }), /Enough/);
});

Deno.test("an error in a callback ends the run", async () => {
  const onResult = () => assert.fail("Disk full");
  await assert.rejects(parallelMap(task("echo"), range(9), { onResult }), /Disk full/);
});

Deno.test("pools do not nest", async () => {
  const results = await parallelMap(task("nest"), [1, 2], { threads: 2, shared: newGate() });
  assert.deepEqual(results, [{ count: 1, stayed: true }, { count: 1, stayed: true }]);
});

Deno.test("a misspelt function or option is named", async () => {
  await assert.rejects(parallelMap(task("ecko"), [1]), /no function "ecko".*echo/);
  await assert.rejects(parallelMap(task("echo"), [1], { thread: 2 }), /no option "thread"/);
  await assert.rejects(parallelMap(task("echo"), [1], { threads: 0 }), /threads is 0/);
});

Deno.test("a program ends by itself, obeys UNBIN_THREADS if it may read it, and needs no permission", async () => {
  const run = async (flags, setting) => {
    const args = ["run", "--no-prompt", ...flags, fileURLToPath(import.meta.resolve("./program.ts"))];
    const env = { UNBIN_THREADS: setting }, signal = AbortSignal.timeout(60_000);
    const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args, env, signal }).output();
    return success ? JSON.parse(new TextDecoder().decode(stdout)) : new TextDecoder().decode(stderr);
  };
  assert.deepEqual(await run(["-A"], "7"), { results: [1, 2, 3], threads: 7 });
  assert.deepEqual(await run([], "7"), { results: [1, 2, 3], threads: availableParallelism() });
  assert.match(await run(["-A"], "many"), /UNBIN_THREADS is "many"/);
});
