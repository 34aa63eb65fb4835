import type { Span } from "./scale.ts";

// A gap costs more than two bins: "15–64" is kept over "15–19" and "20–24" alone, but not over nine of its ten parts.
const GAP = 2.5;

/**
 * The finest set of bins that do not overlap, in order. Of two sets as fine, the one that stands earlier in `bins` wins,
 * since publishers put their summaries last.
 */
export function finestPartition<T extends Span>(bins: readonly T[]): T[] {
  const sorted = bins.map((bin, place) => ({ bin, place })).sort((a, b) =>
    a.bin.from - b.bin.from || a.place - b.place
  );
  if (sorted.every(({ bin }, k) => !k || bin.from >= sorted[k - 1].bin.to)) return sorted.map(({ bin }) => bin);

  // The best chain that ends in each bin, by dynamic programming.
  const start = sorted[0].bin.from;
  const end = bins.reduce((most, { to }) => Math.max(most, to), -Infinity);
  const chains: { bin: T; score: number; previous?: number }[] = [];
  for (const { bin, place } of sorted) {
    let [score, previous]: [number, number?] = [bin.from > start ? -GAP : 0];
    chains.forEach((chain, k) => {
      const joined = chain.score - (chain.bin.to < bin.from ? GAP : 0);
      if (chain.bin.to <= bin.from && joined > score) [score, previous] = [joined, k];
    });
    // A chain may open late, but not by skipping bins that it could have taken.
    if (previous === undefined && bin.from > start) {
      const k = chains.findLastIndex((chain) => chain.bin.to <= bin.from);
      if (k >= 0) [score, previous] = [chains[k].score - GAP, k];
    }
    chains.push({ bin, score: score + 1 - place / (10 * bins.length ** 2), previous });
  }
  const total = (k: number): number => chains[k].score - (chains[k].bin.to < end ? GAP : 0);
  const last = [...chains.keys()].filter((k) => chains[k].bin.to > sorted.at(-1)!.bin.from).reduce((a, b) =>
    total(b) > total(a) ? b : a
  );
  const kept: T[] = [];
  for (let k: number | undefined = last; k !== undefined; k = chains[k].previous) kept.push(chains[k].bin);
  return kept.reverse();
}

/** Whether a bin that was left out only sums or divides those kept. If not, it is a bin that overlaps by mistake. */
export function isSummary(bin: Span, kept: readonly Span[]): boolean {
  if (kept.some(({ from, to }) => bin.from <= from && to <= bin.to)) return true;
  let reach = bin.from;
  for (const { from, to } of kept) if (from <= reach && to > reach) reach = to;
  return reach >= bin.to;
}
