// Run beside an installed unbin. Work falls back to the calling thread when a worker fails, so a right answer alone
// would not show that the workers run.
import assert from "node:assert/strict";
import process from "node:process";
import { isMainThread } from "node:worker_threads";

/** Each of two tasks waits for the other, so two threads must take them. */
export function meet(arrived, seat) {
  return () => {
    Atomics.store(arrived, seat, 1);
    Atomics.notify(arrived, seat);
    Atomics.wait(arrived, 1 - seat, 0, 20_000);
  };
}

/** The same for a pool. */
export function meetInPool(_item, arrived) {
  meet(arrived, isMainThread ? 0 : 1)();
  return isMainThread;
}

async function main() {
  process.env.UNBIN_THREADS = "2";
  const errors = [];
  process.on("worker", (worker) => worker.on("error", (error) => errors.push(error)));
  const inside = (path) => import(new URL(path, import.meta.resolve("unbin")).href);
  const flags = () => new Int32Array(new SharedArrayBuffer(8)), arrived = flags();

  (await inside("threads/crew.js")).share({ module: import.meta.url, prepare: meet }, arrived, 2, false);
  assert.deepEqual([...arrived], [1, 1], "no worker of the crew took a task");

  // The crew is now awake, and shares the covariances and the WebAssembly of a large model.
  const { at, eq, gp, linspace } = await import("unbin"), x = Array.from(linspace(0, 10, 1500));
  const posterior = gp(eq({ lengthscale: 1 }), { solver: "dense" })
    .condition(x.map((value) => at(value)), x.map(Math.sin), { noise: 1e-4 });
  assert.ok(Math.abs(posterior.predict([at(2)]).mean[0] - Math.sin(2)) < 1e-3);

  const { parallelMap } = await inside("threads/pool.js");
  const onMain = await parallelMap({ module: import.meta.url, name: "meetInPool" }, [0, 1], {
    shared: flags(),
    threads: 2,
  });
  assert.deepEqual(onMain.toSorted(), [false, true], "no worker of the pool took an item");
  assert.deepEqual(errors, []);
}

// Not awaited, because the pool imports this module.
if (isMainThread) main();
