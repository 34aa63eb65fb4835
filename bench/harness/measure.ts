import { whole } from "../../lib/base/checks.ts";

/** Runs `work` several times. Gives the shortest time, which other programs have disturbed least, and the last result. */
export async function bestOf<T>(runs: number, work: () => T | Promise<T>): Promise<{ ms: number; result: T }> {
  let ms = Infinity, result: T | undefined;
  for (let left = whole(runs, "The number of runs"); left > 0; left--) {
    // The previous result must not count towards this run's memory.
    result = undefined;
    const began = performance.now();
    result = await work();
    ms = Math.min(ms, performance.now() - began);
  }
  return { ms, result: result as T };
}

/** Two answers that were found to agree. */
export interface Agreement {
  /** The largest difference, on the scale of the tolerance. */
  gap: number;
}

/**
 * Fails the case unless our answer is the peer's. A relative tolerance is a share of the peer's largest entry, so that
 * entries near zero do not decide.
 */
export function agree(
  ours: number | ArrayLike<number>,
  theirs: number | ArrayLike<number>,
  tolerance: { absolute: number } | { relative: number },
): Agreement {
  const [a, b] = [ours, theirs].map((answer) => typeof answer === "number" ? [answer] : answer);
  if (!a?.length || a.length !== b?.length) {
    throw new Error(`The answers disagree: ours has ${a?.length} numbers and the peer's has ${b?.length}.`);
  }
  let worst = 0, largest = 0;
  for (let i = 0; i < a.length; i++) {
    if (!Number.isFinite(a[i]) || !Number.isFinite(b[i])) {
      throw new Error(`The answers disagree: at entry ${i} ours is ${a[i]} and the peer's is ${b[i]}.`);
    }
    if (Math.abs(a[i] - b[i]) > Math.abs(a[worst] - b[worst])) worst = i;
    largest = Math.max(largest, Math.abs(b[i]));
  }
  const [limit, scale] = "absolute" in tolerance ? [tolerance.absolute, 1] : [tolerance.relative, largest];
  const gap = a[worst] === b[worst] ? 0 : Math.abs(a[worst] - b[worst]) / scale;
  if (gap <= limit) return { gap };
  throw new Error(
    `The answers disagree: at entry ${worst} ours is ${a[worst]} and the peer's is ${b[worst]}, ` +
      `beyond the tolerance ${JSON.stringify(tolerance)}.`,
  );
}
