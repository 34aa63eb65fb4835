/**
 * Spreads one synchronous computation on shared memory over the cores. The calling thread takes tasks from the same
 * counter as the workers, so it never waits for one to start, and the result cannot depend on who did which task.
 * (`parallelMap` is for the other case: independent jobs that return their results.)
 */
import { Worker } from "node:worker_threads";
import { permitted, threadCount } from "./pool_size.ts";

/** The most threads that share a computation, the caller included. */
export const SEATS = 16;

/** Work that can be shared: a function that `module` exports under its own name. */
export interface Job<Payload> {
  module: string;
  /** Called once in each thread, with that thread's number. Returns the function that does one task. */
  prepare: (payload: Payload, seat: number) => (task: number) => void;
}

const kept = new Map<string, WeakRef<SharedArrayBuffer>>();

/**
 * Memory that threads can share, holding whatever the last use under this name left. Shared memory does not prompt a
 * garbage collection, so fresh memory for each step of a fit would pile up by the gigabyte.
 */
export function reused(name: string, length: number): Float64Array {
  let buffer = kept.get(name)?.deref();
  if (!buffer || buffer.byteLength < 8 * length) {
    kept.set(name, new WeakRef(buffer = new SharedArrayBuffer(8 * length)));
  }
  return new Float64Array(buffer, 0, length);
}

const NEXT = 0, DONE = 1, FAILED = 2;

/** Takes tasks until none is left. */
export function takeTasks(counters: Int32Array, count: number, run: (task: number) => void): void {
  for (let task; (task = Atomics.add(counters, NEXT, 1)) < count;) {
    try {
      run(task);
    } catch (error) {
      Atomics.store(counters, FAILED, 1);
      throw error;
    } finally {
      Atomics.add(counters, DONE, 1);
      Atomics.notify(counters, DONE);
    }
  }
}

let crew: Worker[] | undefined;

function hire(size: number): Worker[] {
  const script = new URL(import.meta.url.replace(/crew(\.\w+)$/, "crew_worker$1"));
  // Deno would prompt for leave to read the library, and to copy the environment, which the crew does not need.
  if (script.protocol === "file:" && !permitted({ name: "read", path: new URL("..", script) })) return [];
  try {
    return Array.from({ length: size }, () => {
      // A worker that cannot start takes no task, and the caller does them all.
      const worker = new Worker(script, { env: {} }).on("error", () => {});
      worker.unref();
      return worker;
    });
  } catch {
    return [];
  }
}

/** Runs tasks 0 to `count` − 1 and returns when all are done. Small work should pass `alone`. */
export function share<Payload>(job: Job<Payload>, payload: Payload, count: number, alone: boolean): void {
  const helpers = alone || count < 2 ? 0 : Math.min(threadCount(), SEATS) - 1;
  if (helpers === 0) {
    const run = job.prepare(payload, 0);
    for (let task = 0; task < count; task++) run(task);
    return;
  }
  const counters = new Int32Array(new SharedArrayBuffer(12));
  crew ??= hire(helpers);
  // Deno searches a plain message for ports, through every entry of every array, but does not look into a Map.
  const sealed = new Map([["payload", payload]]);
  crew.slice(0, Math.min(helpers, count - 1)).forEach((worker, index) =>
    worker.postMessage({ module: job.module, name: job.prepare.name, sealed, seat: index + 1, counters, count })
  );
  takeTasks(counters, count, job.prepare(payload, 0));
  for (let done; (done = Atomics.load(counters, DONE)) < count;) Atomics.wait(counters, DONE, done);
  if (Atomics.load(counters, FAILED)) throw new Error("A worker thread failed. Set UNBIN_THREADS=1 to see the cause.");
}
