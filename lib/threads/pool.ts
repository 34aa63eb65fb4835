import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { isList, knownOptions, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import type { WorkOptions } from "../base/work.ts";
import { type Batch, batches, closeJob, type Job, loadWork, unpackError, type Work } from "./pool_batches.ts";
import { coresAreFree, MOST_THREADS, permitted, takingCores, threadCount } from "./pool_size.ts";

export { threadCount };

/** A function named so that any thread can import it. */
export interface Task {
  /** The module's URL or path. `import.meta.url` names the calling module, and stays right once that is packed. */
  module: URL | string;
  /** The name under which the module exports the function. */
  name: string;
}

/** Options of `parallelMap`. */
export interface ParallelOptions<Result> extends WorkOptions {
  /** The function's second argument, copied once to each thread. The function must not change it. */
  shared?: unknown;
  /**
   * How many threads to start at once, the calling one included; 1 means none but it. By default up to `threadCount()`
   * join in when the first items show the job to be long. For a few long items, give `threadCount()`.
   */
  threads?: number;
  /** Called in the calling thread with each result as it arrives, in no set order. */
  onResult?: (result: Result, index: number) => void;
}

/** A worker ended in the middle of an item: it ran out of memory, exited, or threw outside the function. */
export class WorkerDied extends Error {
  override name = "WorkerDied";
  /** The item that it was on. */
  readonly index: number;

  constructor(index: number, reason: string) {
    super(`A worker stopped while on item ${index}: ${reason}. Set UNBIN_THREADS=1 to run without workers.`);
    this.index = index;
  }
}

/** Starting a worker and loading its modules takes about this long, so each must have at least as much to do. */
const WORKER_MS = 150;
/** How long the calling thread works before it judges the job's length, and between looks at its messages. */
const SLICE_MS = 20;

/** The address from which a task's module is imported. */
export function moduleAddress(module: URL | string): string {
  if (module instanceof URL) return module.href;
  if (typeof module !== "string") throw new InputError(`The module is ${show(module)}. Give its URL or its path.`);
  // A scheme has two letters or more, unlike a Windows drive.
  return /^[a-z][a-z\d+.-]+:/i.test(module) ? module : pathToFileURL(resolve(module)).href;
}

/** One run of `parallelMap`: its workers, and the results that they and the calling thread hand in. */
class Pool<Result> {
  readonly #job: Job;
  readonly #options: ParallelOptions<Result>;
  /** What workers are sent: the caller's own values, since the calling thread's function may change its copies. */
  readonly #pristine: Job;
  readonly #workers: Worker[] = [];
  readonly #results: Result[];
  #canStart = true;
  #done = 0;
  /** Every item before this one has its result. */
  #settled = 0;
  /** The earliest failure so far. An index of −1 ends the run without waiting for any item. */
  #failure?: { index: number; error: unknown };
  #wake = (): void => {};

  constructor(job: Job, options: ParallelOptions<Result>) {
    this.#pristine = job;
    // The calling thread sees copies too, so that it cannot succeed where a worker would fail.
    this.#job = { ...job, ...structuredClone({ items: job.items, shared: job.shared }) };
    this.#options = options;
    this.#results = new Array(job.items.length);
  }

  async run(work: Work): Promise<Result[]> {
    const { signal, threads } = this.#options;
    const abort = (): void => this.#fail(-1, signal!.reason);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    try {
      if (threads) this.#grow(threads);
      await this.#workHere(work);
      // Waiting for the items before a failure makes the error the same for any number of threads.
      while (this.#settled < (this.#failure?.index ?? this.#results.length)) {
        await new Promise<void>((wake) => this.#wake = wake);
      }
      if (this.#failure) throw this.#failure.error;
      return this.#results;
    } finally {
      signal?.removeEventListener("abort", abort);
      this.#fail(-1, undefined);
      for (const worker of this.#workers) {
        worker.unref();
        void worker.terminate();
      }
    }
  }

  async #workHere(work: Work): Promise<void> {
    const began = performance.now();
    let last = began, mine = 0;
    for await (const batch of batches(this.#job, work, 0)) {
      this.#receive(batch);
      mine += batch.results.length;
      if (performance.now() - last < SLICE_MS) continue;
      const unclaimed = this.#results.length - Atomics.load(this.#job.state, 0);
      this.#grow(Math.min(unclaimed, unclaimed * (performance.now() - began) / mine / WORKER_MS));
      await new Promise((resume) => setTimeout(resume));
      last = performance.now();
    }
  }

  /** Starts workers until there are `threads` threads. */
  #grow(threads: number): void {
    while (this.#canStart && this.#workers.length + 2 <= Math.min(threads, this.#job.threads)) {
      try {
        this.#start(this.#workers.length + 1);
      } catch {
        this.#canStart = false;
      }
    }
  }

  #start(thread: number): void {
    const program = new URL(`./pool_worker.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url);
    this.#canStart = program.protocol !== "file:" || permitted({ name: "read", path: program });
    if (!this.#canStart) return;
    // Copying the environment would make Deno prompt where it may not be read.
    const worker = new Worker(program, permitted({ name: "env" }) ? {} : { env: {} });
    this.#workers.push(worker);
    let finished = false;
    const died = (reason: string): void => {
      // A worker that never claimed an item has lost nothing.
      const index = Atomics.load(this.#job.state, thread);
      if (!finished && index >= 0) this.#fail(-1, new WorkerDied(index, reason));
    };
    worker.on("error", (error: Error) => died(error?.message));
    worker.on("exit", (code: number) => died(`it exited with code ${code}`));
    worker.on("message", (batch: Batch | "finished") => {
      if (batch === "finished") return void (finished = true);
      if (batch.failure) batch.failure.error = unpackError(batch.failure.error);
      this.#receive(batch);
    });
    // Deno searches a plain message for ports, through every entry of every array, but does not look into a Map.
    worker.postMessage(new Map([[thread, this.#pristine]]));
  }

  #receive({ start, results, failure }: Batch): void {
    if (this.#failure?.index === -1) return;
    try {
      results.forEach((result, k) => {
        this.#results[start + k] = result as Result;
        this.#options.onResult?.(result as Result, start + k);
      });
      if (results.length) this.#options.onProgress?.(this.#done += results.length, this.#results.length);
    } catch (error) {
      this.#fail(-1, error);
    }
    if (failure) this.#fail(start + results.length, failure.error);
    while (this.#settled in this.#results) this.#settled++;
    this.#wake();
  }

  #fail(index: number, error: unknown): void {
    closeJob(this.#job);
    if (!this.#failure || index < this.#failure.index) this.#failure = { index, error };
    this.#wake();
  }
}

/**
 * Applies an exported function `(item, shared) => result` to every item, on all cores, and gives the results in order.
 * The function may be async. Items, `shared` and results are copied by `structuredClone`, so they must be plain data:
 * an instance of a class arrives without its methods.
 *
 * If the function depends only on its arguments, the number of threads changes neither the results nor the error, which
 * is that of the first item to throw. Inside another `parallelMap`, or where workers cannot start, the calling thread
 * does all the work.
 */
export async function parallelMap<Result = unknown>(
  task: Task,
  items: ArrayLike<unknown>,
  options: ParallelOptions<Result> = {},
): Promise<Result[]> {
  knownOptions(options, "parallelMap", ["shared", "threads", "onProgress", "signal", "onResult"]);
  if (!isList(items)) throw new InputError(`The items are ${show(items)}. Give an array.`);
  const wanted = options.threads === undefined ? threadCount() : whole(options.threads, "threads");
  if (wanted > MOST_THREADS) throw new InputError(`threads is ${wanted}. Give at most ${MOST_THREADS}.`);
  const sharesMemory = typeof SharedArrayBuffer === "function";
  const threads = coresAreFree() && sharesMemory ? Math.max(1, Math.min(wanted, items.length)) : 1;
  const state = new Int32Array(new (sharesMemory ? SharedArrayBuffer : ArrayBuffer)(4 * threads)).fill(-1, 1);
  const module = moduleAddress(task?.module);
  const job: Job = { module, name: task.name, items: Array.from(items), shared: options.shared, threads, state };
  return await takingCores(async () => {
    try {
      return await new Pool(job, options).run(await loadWork(job));
    } catch (error) {
      if ((error as Error)?.name !== "DataCloneError") throw error;
      throw new InputError(
        `The items, shared data and results of "${task.name}" must be plain data, so that threads can exchange them: ` +
          (error as Error).message,
        { cause: error },
      );
    }
  });
}
