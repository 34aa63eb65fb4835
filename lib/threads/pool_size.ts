import { availableParallelism } from "node:os";
import process from "node:process";
import { isMainThread } from "node:worker_threads";
import { InputError, show } from "../base/errors.ts";

/** The most threads that may be asked for. Each holds its own copy of the code and the data. */
export const MOST_THREADS = 256;

interface DenoGlobal {
  Deno?: { permissions: { querySync(query: object): { state: string } } };
}

/** Whether Deno has already granted a permission, so that using it will neither throw nor prompt. True in Node. */
export function permitted(query: { name: "env" | "read" | "ffi"; variable?: string; path?: URL }): boolean {
  const deno = (globalThis as DenoGlobal).Deno;
  return !deno || deno.permissions.querySync(query).state === "granted";
}

let mapsRunning = 0;

/** False where the cores are already shared out: inside a worker, or while a `parallelMap` runs. */
export function coresAreFree(): boolean {
  return isMainThread && mapsRunning === 0;
}

/** Runs `work` with the cores marked as taken. */
export async function takingCores<T>(work: () => Promise<T>): Promise<T> {
  mapsRunning++;
  try {
    return await work();
  } finally {
    mapsRunning--;
  }
}

/**
 * How many threads a computation may use, its own included: the environment variable `UNBIN_THREADS`, or else the
 * number of cores. It is 1 inside a worker and while a `parallelMap` runs, so that pools never nest.
 */
export function threadCount(): number {
  if (!coresAreFree()) return 1;
  const setting = permitted({ name: "env", variable: "UNBIN_THREADS" }) ? process.env.UNBIN_THREADS?.trim() : "";
  if (!setting) return Math.min(availableParallelism(), MOST_THREADS);
  const count = Number(setting);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_THREADS) return count;
  throw new InputError(
    `UNBIN_THREADS is ${show(setting)}. Give a whole number from 1 to ${MOST_THREADS}, or unset it to use every core.`,
  );
}
