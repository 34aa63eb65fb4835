/**
 * How a series may follow its indicators. Benchmarking (Denton, 1971) takes it to be nearly proportional to them, and
 * regression (Chow and Lin, 1971) learns the relation from the totals alone. Here they are rivals. Totals that hardly
 * move cannot tell them apart, and proportion then prevails by its prior probability.
 */
import { regressionOn } from "../../kernels/covariates.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { term } from "../../kernels/term.ts";
import { addScaled } from "../../linalg/mod.ts";
import { scaled } from "../../linalg/vectors.ts";
import { average, extent, sum, variance } from "../../math/statistics.ts";
import { type Layout, signOf } from "../layout.ts";
import type { Side } from "../side.ts";
import { type Bands, bandsOf, inBins, type Wave } from "../time/cycles.ts";
import { hiddenIn, typicalChange } from "./time.ts";

type PerBand = Record<"broad" | "season" | "irregular", number>;

/** One way to follow the indicators. A power is the per cent by which the series moves for each per cent of theirs. */
export interface Relation {
  probability: number;
  /** The prior mean of the power of each band. A regression has none. */
  powers?: PerBand;
  /** The prior of the departure from that. In a regression it is in units of the ratio of the two typical changes. */
  departure: { sd: number; spread: number };
  /** How much of the departure carries over to each band. */
  carried: PerBand;
  /** The sd of the further departures of the season and the irregular part, which the totals cannot check. */
  unchecked: number;
  /** What multiplies the size of the series' own terms. */
  errors: number;
}

export const RELATIONS = {
  close: {
    probability: 0.2,
    powers: { broad: 1, season: 1, irregular: 1 },
    departure: { sd: 0.15, spread: 0.7 },
    carried: { broad: 1, season: 0.7, irregular: 1 },
    unchecked: 0.1,
    errors: 0.45,
  },
  // An indicator's own noise is no part of the series, so its irregular part counts for less than its season.
  loose: {
    probability: 0.7,
    powers: { broad: 0.8, season: 1, irregular: 0.5 },
    departure: { sd: 0.4, spread: 0.7 },
    carried: { broad: 1, season: 0.45, irregular: 0.5 },
    unchecked: 0.25,
    errors: 1,
  },
  regression: {
    probability: 0.05,
    departure: { sd: 0.8, spread: 0.5 },
    carried: { broad: 1, season: 1, irregular: 1 },
    unchecked: 0.2,
    errors: 0.7,
  },
} satisfies Record<string, Relation>;

/** On the log scale an indicator stays above this share of its typical size, so that a zero has a logarithm. */
const LEAST = 0.01;

export interface Indicator {
  name: string;
  /** How plausible it is that it cannot be negative, as it must for anything to be proportional to it. */
  positive: number;
  binWidth: number;
  /** Its relative departures from its typical size, and those of its logarithm. */
  level: Bands;
  log: Bands;
}

export function indicatorsOf(layout: Layout, { references }: Side, waves: readonly Wave[]): Indicator[] {
  return references.map(({ name, amounts, binWidth }) => {
    const heights = amounts.map((amount, j) => amount / layout.cells.volume[j]);
    const relative = scaled(heights, 1 / (average(heights.map(Math.abs)) || 1));
    const { positive, floor } = signOf(relative);
    const shift = floor + Math.max(0, LEAST - Math.max(0, extent(relative)[0]));
    const logs = relative.map((height) => (1 + floor) * Math.log(height + shift));
    return { name, positive, binWidth, level: bandsOf(relative, layout, waves), log: bandsOf(logs, layout, waves) };
  });
}

function blend(bands: Bands, weights: PerBand): Float64Array {
  const result = scaled(bands.broad, weights.broad);
  addScaled(result, weights.season, bands.season);
  addScaled(result, weights.irregular, bands.irregular);
  return result;
}

/**
 * How far a regression on the totals can speak for the seasons, from 0 to 1. A slope that is learned from changes of one
 * per cent says little of a season of thirty, so flat totals are no evidence against a seasonal indicator.
 */
export function learnability(indicators: readonly Indicator[], layout: Layout): number {
  const reaches = indicators.map(({ level }) =>
    variance(level.season) / typicalChange(inBins(layout, level.broad)) ** 2
  );
  return 1 / (1 + Math.min(...reaches));
}

/** What a relation adds to a prior. */
export interface Following {
  /** The log of the shape that the series is expected to have. */
  shape: Float64Array;
  /** The prior mean of each indicator's broad power. */
  powers: number[];
  terms: Kernel[];
  /** The source bins' heights once that shape is taken out. */
  heights: Float64Array;
  /** The relative size of the season that the indicators bring. */
  season: number;
  /** The relative size of their irregular part. */
  irregular: number;
}

/** The name of the term that holds an indicator's learned departure. */
export function termName(name: string): string {
  return `indicator ${name}`;
}

/**
 * @param series The source bins' relative heights, whether they are logs, and what turns such sizes into those of the link.
 */
export function following(
  relation: Relation,
  indicators: readonly Indicator[],
  layout: Layout,
  series: { heights: Float64Array; isLog: boolean; unit: number },
): Following {
  const { powers, departure, carried, unchecked } = relation;
  const { heights, isLog, unit } = series;
  const { shapes } = layout.cells;
  const beside = (shape: Float64Array): Float64Array => inBins(layout, shape).map((mean, i) => heights[i] - mean);
  // Several indicators share the power, each by how closely it alone follows the totals.
  const merits = indicators.map(({ positive, log }) =>
    powers ? positive / typicalChange(beside(blend(log, powers))) ** 2 : 0
  );
  const shares = merits.map((merit) => merit && merit / sum(merits));
  const shape = new Float64Array(layout.centres.length);
  const details: Record<string, Float64Array> = {};
  const seasons: Record<string, Float64Array> = {};
  const terms: Kernel[] = [];
  let season = 0;
  let irregular = 0;
  indicators.forEach(({ name, positive, level, log }, k) => {
    const bands = isLog || powers ? log : level;
    if (powers) addScaled(shape, shares[k], blend(log, powers));
    const column = blend(bands, carried);
    const ratio = typicalChange(heights) / typicalChange(inBins(layout, column));
    const size = (powers ? ratio ** (1 - positive) : ratio) / Math.sqrt(indicators.length);
    const belief = { sd: size * departure.sd, spread: departure.spread };
    terms.push(term(termName(name), regressionOn(shapes, { [name]: scaled(column, unit) }), belief));
    (bands.isSeasonSeen ? seasons : details)[`${name}, season`] = scaled(bands.season, size * unit);
    details[`${name}, irregular`] = scaled(bands.irregular, size * unit);
    season += size ** 2 * variance(bands.season);
    irregular += size ** 2 * variance(bands.irregular);
  });
  return {
    shape,
    powers: shares.map((share) => share * (powers?.broad ?? 0)),
    terms: [
      ...terms,
      ...Object.keys(seasons).length
        ? [term("indicators' season", regressionOn(shapes, seasons), { sd: unchecked })]
        : [],
      hiddenIn(layout, term("indicators' detail", regressionOn(shapes, details), { sd: unchecked })),
    ],
    heights: beside(shape),
    season: Math.sqrt(season),
    irregular: Math.sqrt(irregular),
  };
}
