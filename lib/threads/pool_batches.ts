// What every thread of a pool does, the calling one included. Threads claim items from a counter in shared memory, so
// that a worker never waits for the calling thread, which is busy with items of its own.

import { InputError } from "../base/errors.ts";

/** What each thread is given. */
export interface Job {
  module: string;
  name: string;
  items: readonly unknown[];
  shared: unknown;
  threads: number;
  /** Shared by all threads. Entry 0 is the next unclaimed item; entry t is the item that worker t is on, or −1. */
  state: Int32Array;
}

/** The results of consecutive items from `start`. If `failure` is there, the item after them threw it. */
export interface Batch {
  start: number;
  results: unknown[];
  failure?: { error: unknown };
}

/** The function that a job applies. */
export type Work = (item: unknown, shared: unknown) => unknown;

/** Long enough to hide the cost of a message, and short enough for progress and cancelling to feel prompt. */
const BATCH_MS = 10;

/** Imports the function that a job names. */
export async function loadWork({ module, name }: { module: string; name: string }): Promise<Work> {
  const exports = await import(module);
  if (typeof exports[name] === "function") return exports[name];
  const known = Object.keys(exports).join(", ") || "nothing";
  throw new InputError(`${module} exports no function "${name}". It exports: ${known}.`);
}

/** Leaves nothing for any thread to claim. */
export function closeJob({ state, items }: Job): void {
  Atomics.store(state, 0, items.length);
}

/** Claims and computes batches until none is left or an item throws. Thread 0 is the calling thread. */
export async function* batches(job: Job, work: Work, thread: number): AsyncGenerator<Batch> {
  const { items, shared, state } = job;
  let size = 1;
  while (true) {
    const start = Atomics.add(state, 0, size), end = Math.min(start + size, items.length);
    if (start >= end) return;
    const began = performance.now(), results: unknown[] = [];
    try {
      // A batch ends at its last item however long it takes, since no other thread can claim the rest.
      for (let i = start; i < end; i++) {
        if (thread) Atomics.store(state, thread, i);
        const result = await work(items[i], shared);
        // Copied here in every thread: a function may reuse its output, and what cannot cross must fail everywhere.
        results.push(Object(result) === result ? structuredClone(result) : result);
      }
    } catch (error) {
      closeJob(job);
      yield { start, results, failure: { error } };
      return;
    }
    const fits = BATCH_MS * size / Math.max(performance.now() - began, 0.01);
    size = Math.max(1, Math.floor(Math.min(2 * size, fits, (items.length - end) / (8 * job.threads))));
    yield { start, results };
  }
}

interface PackedError {
  name: string;
  message: string;
  stack?: string;
}

/** An error as plain data, because a copy between threads loses its class. */
export function packError(error: unknown): PackedError {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  return { name: error.name, message: error.message, stack: error.stack };
}

/** Undoes `packError`. */
export function unpackError(packed: unknown): Error {
  const { name, message, stack } = packed as PackedError;
  const Class = [InputError, RangeError, TypeError].find((Class) => new Class().name === name) ?? Error;
  return Object.assign(new Class(message), { name, stack });
}
