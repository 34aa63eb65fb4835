/** What counts may follow within a source: area, the number of zones, or a weight. The evidence weighs these rivals. */
import type { CellPrior } from "../../gp/recipe.ts";
import { regressionOn } from "../../kernels/covariates.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { term, type TermOptions } from "../../kernels/term.ts";
import { times, vector } from "../../linalg/mod.ts";
import { averageOverSums, gather } from "../../linalg/sums.ts";
import { average, median } from "../../math/statistics.ts";
import type { Layout, Totals } from "../layout.ts";
import type { Weights } from "../weights.ts";
import { type Expectation, EXPECTED } from "./variation.ts";
import { CROWDING, DRAWN_FOR_PEOPLE, type ZoneSizes } from "./zone_sizes.ts";

/** One belief about what the cells' amounts follow. In a list of rivals, the last can take the place of all. */
export interface Rival extends Pick<CellPrior, "name" | "probability" | "mass" | "link" | "terms"> {
  expected: Expectation;
  /** For each sum, from 0 to 1: how far its mass is only a stand-in, so that it varies as an amount per area does. */
  unsure?: Float64Array;
}

/**
 * The weights' power is as likely to be exactly 1 as to be drawn around it with this sd. Those of census zones are counts
 * of people or homes. Others may be anything, such as lights at night.
 */
const POWER_SD = { zones: 0.12, other: 0.4 };
/** The sd of the power with which a count per weight follows the density of its own zone, and of its whole source. */
const TOWN = { density: 0.08, setting: 0.12, settingSpread: 0.8 };
/** The odds that the weights of census zones are of no use. Only plain evidence should overrule whoever chose them. */
const USELESS = 0.001;
/** A source with about so many times the usual count per weight has weights that are missing, not small. */
const UNWEIGHED = 50;

/** A term that learns the power of a quantity, from its logs. */
function powerTerm(name: string, logs: Float64Array, size: TermOptions, { cells }: Layout): Kernel {
  const level = average(logs);
  return term(name, regressionOn(cells.shapes, { [name]: logs.map((log) => log - level) }), size);
}

function byArea({ cells }: Layout, probability: number): Rival {
  return { name: "area", probability, mass: cells.volume, terms: [], expected: EXPECTED.perArea };
}

/** Counts follow area, or small targets are dense. */
export function unweightedRivals(layout: Layout, { likeness, logDensity }: ZoneSizes): Rival[] {
  const probability = DRAWN_FOR_PEOPLE * likeness;
  if (probability === 0) return [byArea(layout, 1)];
  return [byArea(layout, 1 - probability), {
    name: "zones",
    probability,
    mass: layout.cells.volume.map((area, j) => area * Math.exp(CROWDING.mean * logDensity[j])),
    terms: [powerTerm("size", logDensity, { sd: CROWDING.sd }, layout)],
    expected: EXPECTED.perZone,
  }];
}

/**
 * The weights, raised throughout any source whose count is far beyond them. Its cells keep their proportions, and it no
 * longer tells against the weights elsewhere.
 */
function mended({ amounts, ofSources }: Weights, { sums, sources, values }: Totals): Pick<Rival, "mass" | "unsure"> {
  const given = vector(sources.length, (k) => ofSources[sources[k]]);
  const ratios = values.map((value, k) => value / given[k]).filter((ratio) => ratio > 0 && ratio < Infinity);
  if (ratios.length === 0) return { mass: amounts };
  const usual = median(ratios);
  const excess = gather(sums, amounts).map((own, k) => Math.log(Math.max(1, values[k] / usual / own)));
  // The high power makes a smooth step, which leaves a source of ten times the usual count as it is.
  const unsure = excess.map((log, k) => given[k] === 0 ? 1 : -Math.expm1(-((log / Math.log(UNWEIGHED)) ** 8)));
  const factors = averageOverSums(sums, excess.map((log, k) => Math.exp(unsure[k] * log)), amounts.length, 1);
  return { mass: times(factors, amounts), unsure };
}

/**
 * Town and country differ in most counts per head, so a count per weight may follow the weights' density. Whole sources
 * often differ far more than the zones within one do, and a term of their own takes that up (Mundlak, 1978).
 */
function townTerms(layout: Layout, mass: Float64Array, likeness: number): Kernel[] {
  if (likeness === 0) return [];
  const { inSources, cells: { volume } } = layout;
  const areas = gather(inSources, volume);
  const ofSources = gather(inSources, mass).map((own, i) => Math.log(own / areas[i]));
  const setting = averageOverSums(inSources, ofSources, mass.length, average(ofSources));
  return [
    powerTerm("density", mass.map((own, j) => Math.log(own / volume[j])), { sd: TOWN.density * likeness }, layout),
    powerTerm("setting", setting, { sd: TOWN.setting * likeness, spread: TOWN.settingSpread }, layout),
  ];
}

/** Counts are in proportion to the weights, or between that and what they would follow without any. */
export function weightedRivals(layout: Layout, sizes: ZoneSizes, weights: Weights, totals: Totals): Rival[] {
  const { likeness, logDensity } = sizes;
  const { mass, unsure } = mended(weights, totals);
  const logs = mass.map((own, j) => Math.log(own / layout.cells.volume[j]) - CROWDING.mean * likeness * logDensity[j]);
  const terms = townTerms(layout, mass, likeness);
  const powerSd = likeness * POWER_SD.zones + (1 - likeness) * POWER_SD.other;
  const proportional: Rival = { name: "weights", probability: 0.5, mass, unsure, terms, expected: EXPECTED.ratio };
  return [
    ...unweightedRivals(layout, sizes).map((rival) => ({
      ...rival,
      // With more scatter than the others, it would win for that alone.
      expected: EXPECTED.ratio,
      probability: USELESS * likeness * rival.probability,
    })),
    proportional,
    { ...proportional, name: "power", terms: [...terms, powerTerm("weight", logs, { sd: powerSd }, layout)] },
  ];
}
