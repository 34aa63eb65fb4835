/**
 * How a value varies over a map. It varies about as much within zones as it does between neighbouring ones (Moellering
 * and Tobler, 1972, "Geographical variances"), so the sources' own differences set the size of what totals cannot show.
 */
import type { Events } from "../../gp/likelihood.ts";
import type { Observed } from "../../gp/recipe.ts";
import { white } from "../../kernels/elementary.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern32 } from "../../kernels/stationary.ts";
import { term, type TermOptions } from "../../kernels/term.ts";
import { Modulated } from "../../kernels/transformed.ts";
import { scaled } from "../../linalg/mod.ts";
import { averageOverSums, gather, rowTotals } from "../../linalg/sums.ts";
import { average, extent, median, sum } from "../../math/statistics.ts";
import { Steps } from "../../regions/steps.ts";
import type { Layout } from "../layout.ts";

/** What to expect of a value before seeing it. */
export interface Expectation {
  /** The sd by which a source's level differs from its neighbours', on the link's scale. */
  roughness: number;
  /** How far a cell strays from the surface, as a multiple of the roughness. */
  scatter: number;
  /** A cell's relative variance grows as the number of cells in its source, to 1 minus this power. */
  pooling: number;
}

/** An amount per area varies most. One per zone varies less, and one per weight or exposure least. */
export const EXPECTED = {
  perArea: { roughness: 0.7, scatter: 0.9, pooling: 0.6 },
  perZone: { roughness: 0.45, scatter: 0.9, pooling: 0.5 },
  ratio: { roughness: 0.25, scatter: 0.65, pooling: 0.25 },
} satisfies Record<string, Expectation>;
/** The expected roughness counts as so many more sources. */
const PRIOR_SOURCES = 3;
/** No two neighbours count as differing by more than so many times the usual variance. */
const OUTLYING = 5;
const ROUNDS = 5;

/** The sd of each term, as a multiple of the roughness. A smooth surface may have no scatter, so that one is vague. */
const REGIONAL = { sd: 0.7, spread: 1.2 };
const LOCAL = { sd: 0.5, spread: 0.8 };
const SCATTER = { sd: 0.5, spread: 1 };
/** The local term's lengthscale, in widths of a typical source. */
const LOCAL_LENGTH = 1.5;
/** Totals can hardly tell the overdispersion from the local term, so its log has only this sd. */
const OVERDISPERSION_SPREAD = 0.6;
/** Within rough maps there are empty places, so the variance grows faster than a log-normal's, up to a limit. */
const CLUMPING = { growth: 1.5, mostExponent: 1.5 };
const TAYLOR = 1.15;
const TYPICAL_CELLS = 5;
/** No cell's variance is more than so many times that of a typical cell of its source. */
const MOST_VARIABLE = 5;

/** Each source's level on the link's scale, and the variance of that by chance. Both are NaN where it has no value. */
export interface Levels {
  levels: Float64Array;
  chance: Float64Array;
}

/**
 * The sd by which a source's level differs from its neighbours', beyond chance. Sources that are mostly chance count for
 * little, and `expected` counts as a few more sources.
 */
export function roughnessOf({ levels, chance }: Levels, { neighbours }: Layout, expected: number): number {
  let roughness = expected ** 2;
  // The weights depend on the answer, and a few rounds settle them well enough for a prior.
  for (let round = 0; round < ROUNDS; round++) {
    let squares = 0;
    let count = 0;
    neighbours.forEach((others, i) => {
      for (const k of others) {
        const noise = (chance[i] + chance[k]) / 2;
        const excess = (levels[i] - levels[k]) ** 2 / 2 - noise;
        if (Number.isNaN(excess)) continue;
        const weight = (roughness / (roughness + noise)) ** 2 / others.length;
        squares += weight * Math.min(excess, OUTLYING * (roughness + noise));
        count += weight;
      }
    });
    roughness = (Math.max(0, squares) + PRIOR_SOURCES * expected ** 2) / (count + PRIOR_SOURCES);
  }
  return Math.sqrt(roughness);
}

function sized({ sd, spread }: typeof LOCAL, roughness: number): typeof LOCAL {
  return { sd: sd * roughness, spread };
}

/** Makes the function that gives Matérn terms at the scales of the whole map and of one source. */
export function surfaceTerms({ cells, inSources }: Layout): (roughness: number) => Kernel[] {
  const typical = Math.sqrt(median(gather(inSources, cells.volume)));
  const span = Math.max(...cells.shapes.axes.map(({ low, high }) => extent(high)[1] - extent(low)[0]));
  const regional = matern32({ lengthscale: Math.max(span / 3, 2 * typical) });
  const local = matern12({ lengthscale: LOCAL_LENGTH * typical });
  return (roughness) => [
    term("regional", regional, sized(REGIONAL, roughness)),
    term("local", local, sized(LOCAL, roughness)),
  ];
}

/**
 * For each cell, the part of its source's amount that strays as one. It is a fifth where the source has five cells.
 * Smaller cells vary more, but less than if they were independent (Smith, 1938, on the yields of plots).
 */
function grainsOf({ sums }: Observed, mass: Float64Array, amounts: Float64Array, pooling = 0.5): Float64Array {
  const squares = gather(sums, mass.map((own) => own * own));
  const grains = gather(sums, mass).map((total, i) => {
    const cells = total * total / squares[i];
    return amounts[i] / TYPICAL_CELLS / Math.max(1, cells / TYPICAL_CELLS) ** pooling;
  });
  return averageOverSums(sums, grains, mass.length, average(grains));
}

/** The relative variance of one grain. */
function scatterVariance({ roughness, scatter }: Expectation): number {
  const { growth, mostExponent } = CLUMPING;
  return scatter ** 2 * Math.expm1(Math.min(growth * roughness ** 2, mostExponent)) / growth;
}

/**
 * The scatter of counts from cell to cell, as their overdispersion, which adds up as the cells do. A cell's variance goes
 * as its mean to the power TAYLOR, so sparse places vary more in proportion (Taylor, 1961).
 *
 * `counts` is what each sum holds, above zero. `unsure` is how far each varies as an amount per area does.
 */
export function overdispersionOf(
  observed: Observed,
  { mass, counts, unsure }: { mass: Float64Array; counts: Float64Array; unsure?: Float64Array },
  expected: Expectation,
): Pick<Events, "overdispersion" | "weights"> {
  const cells = rowTotals(observed.sums);
  const usual = sum(counts) / sum(cells);
  const variance = scatterVariance(expected);
  const more = Math.max(0, scatterVariance(EXPECTED.perArea) / variance - 1);
  const sizes = counts.map((count, i) =>
    count * (count / cells[i] / usual) ** (TAYLOR - 2) * (1 + more * (unsure?.[i] ?? 0))
  );
  const grains = grainsOf(observed, mass, sizes, expected.pooling);
  const typical = average(grains);
  return {
    overdispersion: { median: variance * typical, spread: OVERDISPERSION_SPREAD },
    weights: scaled(grains, 1 / typical),
  };
}

/** The scatter as a term, where it cannot be the chance of counts. A cell's variance goes as one over its mass. */
export function scatterTerm(observed: Observed, mass: Float64Array, size: TermOptions): Kernel {
  const { cells, sums } = observed;
  const amplitude = grainsOf(observed, mass, gather(sums, mass))
    .map((grain, j) => Math.sqrt(cells.volume[j] * Math.min(grain / mass[j], MOST_VARIABLE)));
  const kernel = new Modulated(white(), new Steps(cells.shapes, [amplitude], "the amplitude"));
  return term("scatter", kernel, size);
}

/** The size of that term for a mean or a proportion. */
export function smoothScatter(roughness: number): TermOptions {
  return sized(SCATTER, roughness);
}

/** Its size for expected counts: that of the overdispersion which it replaces. A log-normal's mean allows no vaguer one. */
export function countScatter(expected: Expectation): TermOptions {
  return { sd: Math.sqrt(Math.log1p(scatterVariance(expected))), spread: OVERDISPERSION_SPREAD / 2 };
}
