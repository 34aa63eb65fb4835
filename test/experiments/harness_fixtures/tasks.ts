/** Counts the replicates that this thread computes, and names one to fail. */
export const calls = { count: 0, failAt: -1 };

export function draw(item, { random }) {
  if (item === calls.failAt) throw new Error("Interrupted");
  calls.count++;
  return Float64Array.of(random.normal(), Infinity);
}
