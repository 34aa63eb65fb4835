/** The recipe for values in the cells of an overlay. */
import type { Posterior } from "../gp/posterior.ts";
import { type CellPrior, countEvents, fitRecipe, type Observed, scaleOf } from "../gp/recipe.ts";
import { regressionOn } from "../kernels/covariates.ts";
import { white } from "../kernels/elementary.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { matern12, matern32 } from "../kernels/stationary.ts";
import { term } from "../kernels/term.ts";
import { Modulated } from "../kernels/transformed.ts";
import { averageOverSums, gather, type Sums, sumsOf } from "../linalg/sums.ts";
import { average, extent, median } from "../math/statistics.ts";
import type { Cells } from "../regions/cells.ts";
import { shapesOf } from "../regions/shapes.ts";
import { Steps } from "../regions/steps.ts";
import type { Overlay } from "./overlay.ts";

/** Each term's sd on the log scale, or as a share of the values' own spread for means. */
const MAP = {
  regional: { sd: 0.4, spread: 1.2 },
  local: { sd: 0.4, spread: 1.2 },
  /** How far a fifth of a source strays from the surface. */
  scatter: { counts: { sd: 0.4, spread: 0.8 }, means: { sd: 0.1, spread: 1.5 } },
};
/** The weights' power is as likely to be exactly 1 as to be drawn around it with this sd. */
const POWER_SD = 0.6;
/** The hyperparameters are averaged over for up to so many sources and cells. More settle them. */
const FEW = { sources: 150, cells: 3500 };

/** For each of `count` zones, the cells that `zonesOf` puts in it. */
export function membership(count: number, cells: number, zonesOf: (cell: number) => readonly number[]): Sums {
  const rows = Array.from({ length: count }, (): number[] => []);
  for (let j = 0; j < cells; j++) for (const zone of zonesOf(j)) rows[zone].push(j);
  return sumsOf(rows);
}

export function cellsOfParts({ parts, cells }: Overlay): Sums {
  return membership(parts.length, cells.length, (j) => cells[j].part < 0 ? [] : [cells[j].part]);
}

/** An overlay's cells. A new one, for a question, is a quarter as wide as a typical source. */
export function cellsOfOverlay({ parts, cells }: Overlay): Cells {
  const width = Math.sqrt(median(parts.map(({ area }) => area))) / 4;
  return { shapes: shapesOf(cells, 2), volume: Float64Array.from(cells, ({ area }) => area), width: [width, width] };
}

/** Matérn terms at the scales of the whole map and of one source. */
function surfaceTerms({ cells, sums }: Observed, scale: number): Kernel[] {
  const typical = Math.sqrt(median(gather(sums, cells.volume)));
  const span = Math.max(...cells.shapes.axes.map(({ low, high }) => extent(high)[1] - extent(low)[0]));
  const sized = ({ sd, spread }: typeof MAP.local): typeof MAP.local => ({ sd: sd * scale, spread });
  return [
    term("regional", matern32({ lengthscale: Math.max(span / 3, 2 * typical) }), sized(MAP.regional)),
    term("local", matern12({ lengthscale: 2 * typical }), sized(MAP.local)),
  ];
}

/** A fifth of the source that holds each cell, in whatever the sources have `amounts` of. */
function fifths({ sums, cells }: Observed, amounts: Float64Array): Float64Array {
  return averageOverSums(sums, amounts, cells.volume.length, average(amounts)).map((amount) => amount / 5);
}

function countPriors(observed: Observed, mass: Float64Array, density?: Float64Array): CellPrior[] {
  const { sd, spread } = MAP.scatter.counts;
  const least = 1e-3 * average(observed.values.map(Math.abs)) || 1;
  const sizes = fifths(observed, observed.values.map((value) => Math.max(value, 0) + least));
  const typical = average(sizes);
  const events = {
    ...countEvents(observed, { median: sd ** 2 * typical, spread: 2 * spread }),
    weights: sizes.map((size) => size / typical),
  };
  const plain: CellPrior = {
    name: "counts",
    probability: 1,
    link: "log",
    mass,
    terms: surfaceTerms(observed, 1),
    events,
  };
  if (!density) return [plain];
  const logs = density.map(Math.log);
  const level = average(logs);
  const proportional = { ...plain, mass: mass.map((own, j) => own * Math.exp(logs[j] - level)) };
  const power = term("weight", regressionOn(observed.cells.shapes, { weight: logs.map((log) => log - level) }), {
    sd: POWER_SD,
  });
  return [proportional, { ...proportional, name: "power", terms: [...plain.terms, power] }];
}

function meanPrior(observed: Observed, mass: Float64Array): CellPrior {
  const { cells, sums } = observed;
  const scale = scaleOf(observed, mass);
  const { sd, spread } = MAP.scatter.means;
  // A cell's variance goes as one over its mass, up to twenty times that of a fifth of its source.
  const amplitude = fifths(observed, gather(sums, mass)).map((fifth, j) =>
    Math.sqrt(cells.volume[j] * Math.min(fifth / mass[j], 20))
  );
  const scatter = new Modulated(white(), new Steps(cells.shapes, [amplitude], "the amplitude"));
  return {
    name: "means",
    probability: 1,
    mass,
    terms: [...surfaceTerms(observed, scale), term("scatter", scatter, { sd: sd * scale, spread })],
  };
}

/** @param density An ancillary weight per unit of mass, which enters counts with a learned power. */
export function fitMap(
  observed: Observed,
  { mass, isCount, density }: { mass: Float64Array; isCount: boolean; density?: Float64Array },
): Generator<void, Posterior> {
  const isFew = observed.sums.count <= FEW.sources && mass.length <= FEW.cells;
  return fitRecipe(
    observed,
    isCount ? countPriors(observed, mass, density) : [meanPrior(observed, mass)],
    isFew ? 12 : 1,
  );
}
