import { knownOptions, nonNegative, numbers, oneOf, perItem, probability } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { runSteps, type WorkOptions } from "../base/work.ts";
import { effectsOf } from "../gp/effects.ts";
import type { Posterior } from "../gp/posterior.ts";
import { cellAmounts, contradictionIn, Readout } from "../gp/readout.ts";
import { checkSigns } from "../gp/recipe.ts";
import { gather, type Sums } from "../linalg/sums.ts";
import { dot, sum } from "../math/statistics.ts";
import { cellsOfOverlay, cellsOfParts, fitMap, membership } from "./model.ts";
import { type Overlay, overlay } from "./overlay.ts";
import { ArealEstimate } from "./result.ts";
import { checkZones, gridZones, MOST_CELLS, MOST_SOURCES, type Zones, type ZoneShape } from "./zones.ts";

/** Zones with known values. */
export interface ArealSource {
  zones: readonly ZoneShape[];
  values: ArrayLike<number>;
  /** Standard errors. A value that has one is noisy, and is not kept exactly. */
  sd?: number | ArrayLike<number>;
  /** Such as births, for infant deaths. Counts then give rates, and means are weighted by it. */
  exposure?: ArrayLike<number>;
  /** Names for messages. */
  ids?: readonly (string | number)[];
}

/** The zones to estimate, or the side of a grid's squares. */
export type ArealTarget = { grid: number } | {
  zones: readonly ZoneShape[];
  ids?: readonly (string | number)[];
  /** An amount per zone that the counts, or the exposure, may follow: addresses, dwellings. Its power is learned. */
  weight?: number | ArrayLike<number>;
};

export interface ArealOptions extends WorkOptions {
  /** Counts add up and are never negative. Means average, with either sign. "count" by default. */
  kind?: "count" | "mean";
  /** Estimate the expected counts or rates, without their Poisson chance. These need not add up to the sources. */
  underlying?: boolean;
  /** The probability of the intervals. 0.95 by default. */
  level?: number;
}

/** A few of some ids, for a note. */
function some(ids: readonly string[]): string {
  return ids.slice(0, 5).join(", ") + (ids.length > 5 ? ` and ${ids.length - 5} more` : "");
}

/** Each cell's weight per unit of area. A cell in no target takes that of the rest of its source, or else of the map. */
function weightDensity(weight: Float64Array, { shapes }: Zones, layout: Overlay): Float64Array {
  const { cells } = layout, within = cellsOfParts(layout);
  const own = Float64Array.from(
    cells,
    ({ targets }) => sum(targets.map((t) => weight[t] / shapes[t].volume)) / targets.length || 0,
  );
  const areas = Float64Array.from(cells, ({ area, targets }) => targets.length ? area : 0),
    overall = dot(own, areas) / sum(areas);
  if (!(overall > 0)) throw new InputError("Every weight within the sources is zero. Choose another weight, or none.");
  const amounts = gather(within, own.map((density, j) => density * areas[j])), covered = gather(within, areas);
  // A weight of zero leaves a little room, since the count may say that someone is there.
  return own.map((density, j) =>
    Math.max(areas[j] ? density : amounts[cells[j].part] / covered[cells[j].part] || overall, 1e-4 * overall)
  );
}

function coverageNotes(
  layout: Overlay,
  to: Zones,
  targets: Sums,
  kind: string,
): { outside: string[]; notes: string[] } {
  const shares = gather(targets, Float64Array.from(layout.cells, ({ area, part }) => part < 0 ? 0 : area)).map((
    area,
    t,
  ) => area / to.shapes[t].volume);
  const outside = to.ids.filter((_, t) => shares[t] === 0),
    partly = to.ids.filter((_, t) => shares[t] > 0 && shares[t] < 0.98);
  if (outside.length === to.ids.length) {
    throw new InputError(
      "No target zone meets any source zone. Check that the two maps are of one place, and in the coordinate systems that they claim.",
    );
  }
  const overlapping = layout.parts.filter(({ zones }) => zones.length > 1).length;
  const notes = [
    outside.length &&
    `Targets outside the sources ${kind === "count" ? "get none of their count" : "are extrapolated"}: ${
      some(outside)
    }.`,
    partly.length && `Targets partly outside the sources are estimated for the part inside: ${some(partly)}.`,
    overlapping &&
    `Source zones overlap in ${overlapping} ${overlapping > 1 ? "places" : "place"}. What lies there is counted once.`,
  ];
  return { outside, notes: notes.filter((note) => typeof note === "string") };
}

/**
 * Moves counts, means or rates from one set of zones to another, or to a grid, with intervals. Counts are never negative,
 * and each source's exact value is kept. Both maps must be in one plane: `toPlane` puts them there.
 *
 * ```ts
 * import { areal, box } from "unbin";
 * const source = { zones: [box([0, 0], [2, 2]), box([2, 0], [4, 2])], values: [120, 40] };
 * (await areal(source, { zones: [box([0, 0], [1, 2]), box([1, 0], [4, 2])] })).estimate;
 * ```
 */
export async function areal(
  source: ArealSource,
  target: ArealTarget,
  options: ArealOptions = {},
): Promise<ArealEstimate> {
  knownOptions(source, "areal's source", ["zones", "values", "sd", "exposure", "ids"]);
  knownOptions(target, "areal's target", "grid" in Object(target) ? ["grid"] : ["zones", "ids", "weight"]);
  knownOptions(options, "areal", ["kind", "underlying", "level", "onProgress", "signal"]);
  const given = oneOf(options.kind ?? "count", "kind", ["count", "mean"]),
    level = probability(options.level ?? 0.95, "level");
  const from = checkZones(source, "source", MOST_SOURCES),
    n = from.ids.length,
    name = (i: number): string => `the source zone ${show(from.ids[i])}`;
  const values = perItem(numbers(source.values, "values"), "values", n),
    sd = perItem(source.sd ?? 0, "sd", n, nonNegative);
  const exposed = source.exposure && perItem(source.exposure, "exposure", n, nonNegative),
    kind = exposed && given === "count" ? "rate" : given;
  if (given === "count") checkSigns(values, sd, name, "mean");
  const unexposed = exposed?.findIndex((amount, i) => amount === 0 && values[i] !== 0 && kind === "rate") ?? -1;
  if (unexposed >= 0) {
    throw new InputError(
      `The exposure of ${name(unexposed)} is zero, but its count is ${values[unexposed]}. Correct one of them.`,
    );
  }
  if (exposed && sum(exposed) === 0) throw new InputError("Every exposure is zero. Choose another, or none.");
  const to = "grid" in target ? gridZones(from.shapes, target.grid) : checkZones(target, "target", MOST_CELLS);
  const weight = "grid" in target || target.weight === undefined
    ? undefined
    : perItem(target.weight, "weight", to.ids.length, nonNegative);

  const layout = await overlay(from.shapes, to.shapes, { outside: kind !== "count", most: MOST_CELLS }),
    { parts, cells } = layout;
  const sums = membership(n, cells.length, (j) => parts[cells[j].part]?.zones ?? []);
  const targets = membership(to.ids.length, cells.length, (j) => cells[j].targets),
    areas = Float64Array.from(cells, ({ area }) => area);
  const { outside, notes } = coverageNotes(layout, to, targets, kind),
    density = weight && weightDensity(weight, to, layout);
  const onCells = cellsOfOverlay(layout);
  const consistent = (model: Posterior, what: string): Posterior => {
    const row = contradictionIn(model);
    if (row === undefined) return model;
    throw new InputError(
      `The ${what} of ${
        name(row)
      } contradicts the zones that overlap it. Correct it, or give standard errors as \`sd\`.`,
    );
  };

  function* estimate(): Generator<void, ArealEstimate> {
    // The exposure is moved first, as a count. It is never quite zero, so that every cell has a rate.
    const atRisk = exposed && { cells: onCells, sums, values: exposed, noise: sd.map(() => 0) };
    const spread = atRisk && consistent(yield* fitMap(atRisk, { mass: areas, isCount: true, density }), "exposure");
    const exposure = spread && cellAmounts(spread).map((amount) => Math.max(amount, 1e-15 * sum(exposed!)));
    const mass = exposure ?? areas.map((area, j) => given === "mean" && density ? area * density[j] : area);
    const masses = gather(sums, mass).map((own) => given === "mean" ? own : 1);
    const observed = {
      cells: onCells,
      sums,
      values: values.map((value, i) => value * masses[i]),
      noise: sd.map((own, i) => (own * masses[i]) ** 2),
    };
    const settings = { mass, isCount: given === "count", density: kind === "count" ? density : undefined };
    const model = consistent(yield* fitMap(observed, settings), "value");

    const weighed = density && (spread ?? (kind === "count" ? model : undefined));
    const power = weighed && 1 + (effectsOf(weighed.mixture, level, ["weight"]).figures.weight?.estimate ?? 0);
    if (power !== undefined) {
      notes.push(`The weights enter with the power ${power.toFixed(2)}, where 1 is proportion and 0 is no use.`);
    } else if (density) notes.push("The means are taken as weighted by the weights.");
    const amounts = (given === "count" ? cellAmounts(model) : areas).map((amount, j) => cells[j].part < 0 ? 0 : amount);
    const uncovered = sum(amounts.filter((_, j) => cells[j].targets.length === 0)) / sum(amounts) || 0;
    if (uncovered > 0) {
      notes.push(
        `${(100 * uncovered).toPrecision(3)}% of the sources' ${
          given === "count" ? "total" : "area"
        } lies in no target.`,
      );
    }
    const details = {
      ids: to.ids,
      zones: to.shapes,
      kind,
      level,
      exposure: exposure && gather(targets, exposure),
      power,
      outside,
      uncovered,
      notes,
    } as const;
    const divisors = gather(targets, mass);
    const report = kind === "count" ? undefined : (amount: number, t: number): number => amount / divisors[t];
    return new ArealEstimate(new Readout(model, targets, { realised: !options.underlying, report }), details);
  }
  return await runSteps(estimate(), options);
}
