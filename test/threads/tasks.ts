// Functions for the pool's tests to run.

import process from "node:process";
import { isMainThread } from "node:worker_threads";
import { InputError } from "../../lib/base/errors.ts";
import { parallelMap, threadCount } from "../../lib/threads/pool.ts";

/** Holds the calling thread until a worker has reached an item, so that a test need not hope for one to. */
export function meet(gate?: Int32Array) {
  if (!gate) return;
  if (isMainThread) {
    if (Atomics.wait(gate, 0, 0, 60_000) === "timed-out") throw new Error("No worker came.");
  } else {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  }
}

export const newGate = () => new Int32Array(new SharedArrayBuffer(4));

export function scale(item: number, { factor = 1, gate }: { factor?: number; gate?: Int32Array } = {}) {
  meet(gate);
  return Promise.resolve(Float64Array.of(item * factor, NaN));
}

export const where = () => isMainThread;

export const echo = (item: unknown) => item;

const buffer = [0];
export const reuse = (item: number) => (buffer[0] = item, buffer);

export const closure = () => () => 1;

export function slowUntilHelped(_: unknown, gate: Int32Array) {
  if (isMainThread) Atomics.wait(gate, 0, 0, 30);
  else meet(gate);
  return isMainThread;
}

export function refuse(item: number, gate?: Int32Array) {
  meet(gate);
  if (item >= 1) throw new InputError(`Item ${item} is wrong.`);
}

export function die(how: string, gate: Int32Array) {
  meet(gate);
  if (isMainThread) return;
  if (how === "exit") process.exit(0);
  return new Promise(() => setTimeout(() => process.exit(3)));
}

export function spin(_: unknown, gate: Int32Array) {
  meet(gate);
  while (!isMainThread);
}

export async function nest(_: unknown, gate: Int32Array) {
  meet(gate);
  const places = await parallelMap({ module: import.meta.url, name: "where" }, [1, 2, 3], { threads: 3 });
  return { count: threadCount(), stayed: places.every((place) => place === isMainThread) };
}
