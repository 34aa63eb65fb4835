import type { Span } from "./scale.ts";

// A gap costs more than two bins: "15–64" is kept over "15–19" and "20–24" alone, but not over most of its parts.
const GAP = 2.5;

interface Chain<T> {
  bin: T;
  score: number;
  previous?: Chain<T>;
}

/**
 * The finest set of bins that do not overlap, in order. Of two sets as fine, the one that stands earlier in `bins`
 * wins, since publishers put their summaries last.
 */
export function finestPartition<T extends Span>(bins: readonly T[]): T[] {
  const sorted = bins.map((bin, place) => ({ bin, place })).sort((a, b) =>
    a.bin.from - b.bin.from || a.place - b.place
  );
  if (sorted.every(({ bin }, k) => !k || bin.from >= sorted[k - 1].bin.to)) return sorted.map(({ bin }) => bin);

  // The best chain that ends in each bin, by dynamic programming. A bin follows one that it touches, or else the best
  // of those that have ended; `ending` is the order in which they do.
  const chains: Chain<T>[] = sorted.map(({ bin }) => ({ bin, score: 0 }));
  const ending = chains.toSorted((a, b) => a.bin.to - b.bin.to);
  const better = (a: Chain<T> | undefined, b: Chain<T>): Chain<T> => a && a.score >= b.score ? a : b;
  const touching = new Map<number, Chain<T>>();
  let [ended, best]: [number, Chain<T>?] = [0];
  chains.forEach((chain, k) => {
    for (; ending[ended].bin.to <= chain.bin.from; ended++) best = better(best, ending[ended]);
    const near = touching.get(chain.bin.from);
    chain.previous = near && near.score > best!.score - GAP ? near : best;
    const gap = (chain.previous?.bin.to ?? chains[0].bin.from) < chain.bin.from ? GAP : 0;
    chain.score = (chain.previous?.score ?? 0) - gap + 1 - sorted[k].place / (10 * bins.length ** 2);
    touching.set(chain.bin.to, better(touching.get(chain.bin.to), chain));
  });
  const total = ({ bin, score }: Chain<T>): number => score - (bin.to < ending.at(-1)!.bin.to ? GAP : 0);
  const kept: T[] = [];
  let link: Chain<T> | undefined = ending.slice(ended).reduce((a, b) => total(b) > total(a) ? b : a);
  for (; link; link = link.previous) kept.push(link.bin);
  // A bin between two gaps lowers the score, but displaces nothing.
  const chosen = new Set(kept);
  const free = bins.filter((bin) => !chosen.has(bin) && !kept.some(({ from, to }) => from < bin.to && bin.from < to));
  return [...kept, ...finestPartition(free)].sort((a, b) => a.from - b.from);
}

/** Whether a bin that was left out only sums or divides those kept. If not, it is a bin that overlaps by mistake. */
export function isSummary(bin: Span, kept: readonly Span[]): boolean {
  if (kept.some(({ from, to }) => bin.from <= from && to <= bin.to)) return true;
  let reach = bin.from;
  for (const { from, to } of kept) if (from <= reach && to > reach) reach = to;
  return reach >= bin.to;
}
