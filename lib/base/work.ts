/** Told how much of a long computation is done. */
export type OnProgress = (done: number, total: number) => void;

/** Options that every long computation takes. */
export interface WorkOptions {
  /** Called as the work advances. `progress("Fitting")` makes one that draws a bar. */
  onProgress?: OnProgress;
  /** Cancels the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const SLICE_MS = 100;

/**
 * Makes the function that a long loop awaits at each step. It reports progress, throws if cancelled, and now and then
 * lets the event loop run, without which neither a timer nor an interrupt could ever abort the signal.
 */
export function checkpoints({ onProgress, signal }: WorkOptions): (done: number, total: number) => Promise<void> {
  let last = performance.now();
  return async (done, total) => {
    onProgress?.(done, total);
    if ((signal || onProgress) && performance.now() - last > SLICE_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      last = performance.now();
    }
    signal?.throwIfAborted();
  };
}

/** Runs a computation that pauses at each `yield`, reporting and allowing cancellation there. */
export async function runSteps<Result>(steps: Generator<void, Result>, options: WorkOptions): Promise<Result> {
  const checkpoint = checkpoints(options);
  for (let done = 0;; done++) {
    // How many steps remain is unknown, so the bar approaches its end ever more slowly.
    await checkpoint(done, done + 25);
    const state = steps.next();
    if (!state.done) continue;
    options.onProgress?.(done + 1, done + 1);
    return state.value;
  }
}

/** Runs such a computation without pausing. */
export function finishSteps<Result>(steps: Generator<void, Result>): Result {
  while (true) {
    const state = steps.next();
    if (state.done) return state.value;
  }
}

/** Progress is told in so many parts of each stage. */
const PARTS = 100;

/** Makes the function that gives the options of each stage in turn, so that they all advance one bar. */
export function stagesOf({ onProgress, signal }: WorkOptions, count: number): () => WorkOptions {
  let begun = 0;
  return () => {
    const before = PARTS * begun++;
    const report = (done: number, total: number): void =>
      onProgress!(before + Math.floor(PARTS * done / total), PARTS * count);
    return { signal, onProgress: onProgress && report };
  };
}
