/** Known means of the binned variable: one for the series, one for each band, or both. Each is a row of the model. */
import { InputError } from "../base/errors.ts";
import type { Observed } from "../gp/recipe.ts";
import { concatenate, vector } from "../linalg/mod.ts";
import { cellsOf, stack, type Sums, sumsOf } from "../linalg/sums.ts";
import { sum } from "../math/statistics.ts";
import type { Bins } from "./series.ts";

/** The mean over some bands. */
export interface KnownMean {
  bands: number[];
  /** Each band's share of their count. */
  shares: number[];
  mean: number;
  /** The means with everyone at the bottom of their band, and at its top. */
  least: number;
  most: number;
  /** Whether those are true limits, as they are for exact counts in bands that lie side by side. */
  isExact: boolean;
}

/** A series and its cells. */
interface Cut {
  /** The bands, with an open one closed. */
  bins: Bins;
  isOpen: boolean;
  sums: Sums;
  centres: Float64Array;
  binWidth: number;
  incomes?: { places: Float64Array; hasTail: boolean };
}

/** A series' mean may differ by this share from the one that its bands' own means give, since all are rounded. */
const ROUNDING = 0.01;
/** A mean may pass its limit by this share of it, which is rounding in the last digits. */
const SLACK = 1e-12;
/** A mean is at its limit if it is within this share of a band's width. */
const AT_LIMIT = 1e-6;

function meanOver({ from, to, values, sd }: Bins, bands: number[], mean: number): KnownMean {
  const counts = bands.map((i) => Math.max(values[i], 0));
  const total = sum(counts);
  const shares = counts.map((count) => count / total);
  const atEdges = (edges: Float64Array): number => sum(bands.map((i, k) => shares[k] && shares[k] * edges[i]));
  const isSideBySide = from.every((edge, i) => i === 0 || edge === to[i - 1]);
  const isExact = total > 0 && (bands.length === 1 || (isSideBySide && bands.every((i) => sd[i] === 0)));
  return { bands, shares, mean, least: atEdges(from), most: atEdges(to), isExact };
}

export function hasKnownMean(bins: Bins): boolean {
  return bins.mean !== undefined || bandsWithMeans(bins).length > 0;
}

/** The bands that have a mean of their own, and anyone for it to be the mean of. */
function bandsWithMeans({ values, binMeans }: Bins): number[] {
  return Array.from(values.keys()).filter((i) => values[i] > 0 && Number.isFinite(binMeans?.[i]));
}

/** Each band's own mean, and then what the series' mean leaves for the other bands, if they hold anyone. */
export function knownMeans(bins: Bins): KnownMean[] {
  const { values, binMeans, mean } = bins;
  const given = bandsWithMeans(bins);
  const own = given.map((i) => meanOver(bins, [i], binMeans![i]));
  if (mean === undefined) return own;
  const rest = Array.from(values.keys()).filter((i) => !given.includes(i));
  if (given.length === 0) return [meanOver(bins, rest, mean)];
  const left = sum(rest.map((i) => values[i]));
  const income = mean * sum(values) - sum(given.map((i) => values[i] * binMeans![i]));
  const others = meanOver(bins, rest, income / left);
  // Rounding can leave the few who remain a mean that they cannot have. The bands' own means then say it all.
  const nearest = left > 0 ? Math.min(Math.max(others.mean, others.least), others.most) : 0;
  if (left > 0 && nearest === others.mean) return [...own, others];
  const miss = (nearest * left - income) / sum(values);
  if (Math.abs(miss) <= ROUNDING * Math.abs(mean)) return own;
  throw new InputError(
    `These bins cannot have the mean ${mean}: with their own means, the nearest is ${
      rounded(mean + miss)
    }. Leave out ` +
      `\`mean\` or \`binMeans\`.`,
  );
}

function rounded(value: number): number {
  return Number(value.toPrecision(7));
}

function isAtLimit({ mean, least, most, isExact }: KnownMean, width: number): boolean {
  return isExact && Math.min(mean - least, most - mean) < AT_LIMIT * width;
}

function refuseImpossible({ mean, least, most, isExact }: KnownMean, isCutOff: boolean): void {
  const slack = SLACK * Math.abs(mean);
  if (!isExact || (mean >= least - slack && mean <= most + slack)) return;
  const range = most < Infinity ? `from ${rounded(least)} to ${rounded(most)}` : `of ${rounded(least)} or more`;
  throw new InputError(
    `These bins cannot have the mean ${rounded(mean)}. They allow a mean ${range}. Check its units` +
      `${isCutOff && mean > most ? ", or raise `upper`" : ""}.`,
  );
}

/** The observed sums, and for each known mean the exact sum Σ (xⱼ − mean) × countⱼ = 0 over its cells. */
export function withKnownMeans(observed: Observed, frame: Cut): Observed {
  const { bins, sums, binWidth, isOpen, incomes } = frame;
  const places = incomes?.places ?? frame.centres;
  const all = knownMeans(incomes?.hasTail ? { ...bins, to: bins.to.with(-1, Infinity) } : bins);
  for (const own of all) refuseImpossible(own, isOpen && !incomes?.hasTail);
  // The cells of incomes meet a mean at its limit already, and the row would only repeat the bands' own.
  const known = all.filter((own) => !(incomes && isAtLimit(own, binWidth)));
  if (known.length === 0) return observed;
  // Nobody is in an empty band, however far off it is.
  const isEmpty = (i: number): boolean => bins.values[i] === 0 && bins.sd[i] === 0;
  const empty = new Set(Array.from(bins.values.keys()).filter(isEmpty).flatMap((i) => [...cellsOf(sums, i)]));
  const rows = known.map(({ bands }) =>
    bands.length === sums.count ? Array.from(places.keys()) : [...new Set(bands.flatMap((i) => [...cellsOf(sums, i)]))]
  ).map((row) => row.filter((j) => !empty.has(j)));
  const weights = rows.map((row, k) => vector(row.length, (p) => (places[row[p]] - known[k].mean) / binWidth));
  const zeros = new Float64Array(rows.length);
  return {
    ...observed,
    sums: stack(observed.sums, sumsOf(rows, weights)),
    values: concatenate(observed.values, zeros),
    noise: concatenate(observed.noise, zeros),
  };
}
