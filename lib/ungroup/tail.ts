/** The open last bin: where it ends, the shape that the counts in it are expected to have, and a known mean. */
import { InputError } from "../base/errors.ts";
import { rake, type Sums } from "../gp/cells/sums.ts";
import { bisect } from "../math/roots.ts";
import { dot, sum } from "../math/statistics.ts";
import { roundNumber, tidy } from "./edges.ts";
import type { Bins, Settings } from "./series.ts";

const OLDEST = 110;

/** The limit of an open last bin when none is given, and the reason for it. */
export function chooseUpper({ from, to, values }: Bins, settings: Settings): [number, string] {
  const last = from.length - 1, edge = from[last];
  const ends = (limit: number | undefined): limit is number => limit! > edge && limit! < Infinity,
    lastEdge = settings.edges?.at(-1);
  for (const name of ["exposure", "reference"] as const) {
    const limit = settings[name]?.to.at(-1);
    if (ends(limit)) return [limit, `where the ${name} ends`];
  }
  // Edges that stop at 67 ask about the young, and do not say that nobody is older.
  if (ends(lastEdge) && (lastEdge >= 100 || !looksLikeAges(from))) return [lastEdge, "the last of the edges"];
  if (looksLikeAges(from)) return [Math.max(OLDEST, edge + 10), "as for ages"];
  if (last === 0) throw new InputError(`The only bin, from ${edge}, is open. Say where it ends with --upper.`);
  const width = to[last - 1] - from[last - 1];
  if (settings.kind === "mean") return [tidy(edge + 2 * width), "twice the width of the bin before"];
  // The length that the open bin would have at the density of the bin before it. A falling tail needs several times that.
  let length = width * Math.min(Math.abs(values[last] / values[last - 1]) || 0, 20);
  if (settings.mean !== undefined && values[last] > 0) {
    const closed = sum(values.subarray(0, last).map((value, i) => value * (from[i] + to[i]) / 2));
    length = Math.max(length, (settings.mean * sum(values) - closed) / values[last] - edge);
  }
  const reach = Math.max(2 * width, 8 * length), round = roundNumber(reach / 2);
  return [tidy(Math.ceil((edge + reach) / round) * round), "far enough for its count to tail off"];
}

/** Whole numbers from 0 whose last bin starts between 50 and 110. */
export function looksLikeAges(from: Float64Array): boolean {
  return from[0] >= 0 && from.every(Number.isInteger) && from.at(-1)! >= 50 && from.at(-1)! <= OLDEST;
}

/**
 * The prior of the log density in the open bin, as a mean and a trend. Where the bin's count shows that the density
 * falls, it is expected to fall by 6 ± 3 more than the rest of the curve would, so as to die out by the limit. A
 * `skewed` variable has a long tail that is only cut off there, and falls by 1 ± 0.5.
 */
export function tailPrior(
  { from, to, values }: Bins,
  centres: Float64Array,
  skewed: boolean,
): { mean: Float64Array; trend: Float64Array } {
  const last = from.length - 1,
    [before, open] = [last - 1, last].map((i) => Math.max(values[i], 0) / (to[i] - from[i]));
  const strength = before > open ? Math.min(1, Math.log(before / open) / Math.log(2.5)) ** 2 : 0;
  const shape = centres.map((x) => Math.max(0, (x - from[last]) / (to[last] - from[last])) ** 3 / (skewed ? 6 : 1));
  return { mean: shape.map((t) => -6 * strength * t), trend: shape.map((t) => 3 * Math.max(strength, 0.3) * t) };
}

/**
 * Tilts the counts within the open bin, or within every bin if none is open, until their mean is the known one. Of all
 * such changes, an exponential tilt is the least in Kullback–Leibler divergence. Returns the mean that was reached.
 */
export function matchMean(
  cells: Float64Array,
  centres: Float64Array,
  { mean, sums, open }: { mean: number; sums: Sums; open: boolean },
): number {
  const first = open ? sums.cell[sums.start[sums.count - 1]] : 0,
    lever = new Float64Array(cells.length),
    original = cells.slice();
  const totals = new Float64Array(sums.count);
  for (let i = 0; i < sums.count; i++) {
    const own = sums.cell.subarray(sums.start[i], sums.start[i + 1]),
      low = centres[own[0]],
      span = centres[own.at(-1)!] - low || 1;
    for (const j of own) {
      totals[i] += cells[j];
      // A heavy tail is tilted in the log of the distance, which keeps it a power law.
      if (j >= first) lever[j] = open ? Math.log1p(10 * (centres[j] - low) / span) / 2.4 : (centres[j] - low) / span;
    }
  }
  const meanAt = (strength: number): number => {
    original.forEach((value, j) => cells[j] = value * Math.exp(strength * lever[j]));
    rake(cells, sums, totals, "scale");
    return dot(cells, centres) / sum(cells);
  };
  return meanAt(bisect(meanAt, mean, -100, 100));
}
