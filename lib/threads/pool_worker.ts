// The program of each worker that `parallelMap` starts.

import { parentPort } from "node:worker_threads";
import { batches, type Job, loadWork, packError } from "./pool_batches.ts";

parentPort?.once("message", async ([[thread, job]]: Map<number, Job>) => {
  // The calling thread has loaded the module, and will do the work of a worker that cannot.
  const work = await loadWork(job).catch(() => undefined);
  if (!work) return;
  for await (const batch of batches(job, work, thread)) {
    if (batch.failure) batch.failure.error = packError(batch.failure.error);
    parentPort!.postMessage(batch);
  }
  parentPort!.postMessage("finished");
});
