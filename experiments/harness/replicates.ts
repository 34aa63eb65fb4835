import type { WorkOptions } from "../../lib/base/work.ts";
import { Random } from "../../lib/math/random.ts";
import { moduleAddress, parallelMap, type Task } from "../../lib/threads/pool.ts";
import { loadWork, type Work } from "../../lib/threads/pool_batches.ts";
import type { Checkpoint } from "./checkpoint.ts";

interface Plan {
  task: { module: string; name: string };
  key: string;
  shared: unknown;
}

/** An import takes longer than a small replicate, so each thread makes it once. */
const loaded = new WeakMap<Plan["task"], Work>();

/** Runs one replicate, in whichever thread has claimed it. */
export async function runReplicate([index, item]: [number, unknown], { task, key, shared }: Plan): Promise<unknown> {
  if (!loaded.has(task)) loaded.set(task, await loadWork(task));
  return await loaded.get(task)!(item, { shared, random: new Random(key).stream(index) });
}

/** Options of `runReplicates`. */
export interface ReplicateOptions extends WorkOptions {
  shared?: unknown;
  /** Replicate i draws from `random.stream(i)`. */
  random: Random;
  threads?: number;
  checkpoint?: Checkpoint;
}

/** Runs the replicates that the checkpoint lacks, and gives all the results in order. */
export async function runReplicates(
  task: Task,
  items: readonly unknown[],
  { shared, random, threads, checkpoint, onProgress, signal }: ReplicateOptions,
): Promise<unknown[]> {
  const results = items.map((_, index) => checkpoint?.finished.get(index));
  const pending = [...items.entries()].filter(([index]) => !checkpoint?.finished.has(index));
  const resumed = items.length - pending.length;
  const plan: Plan = { task: { module: moduleAddress(task.module), name: task.name }, key: random.key, shared };
  if (items.length) onProgress?.(resumed, items.length);
  await parallelMap({ module: import.meta.url, name: "runReplicate" }, pending, {
    shared: plan,
    threads,
    signal,
    onProgress: (done) => onProgress?.(resumed + done, items.length),
    onResult(result, position) {
      const [index] = pending[position];
      results[index] = result;
      checkpoint?.add(index, result);
    },
  });
  return results;
}
