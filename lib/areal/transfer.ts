/** Moves one value from the sources to the targets, and says what was done. */
import { InputError } from "../base/errors.ts";
import type { Posterior } from "../gp/posterior.ts";
import { cellAmounts, contradictionIn, Readout } from "../gp/readout.ts";
import { averageOverSums, cellsOf, gather, type Sums, sumsOf } from "../linalg/sums.ts";
import { average, extent, sum } from "../math/statistics.ts";
import { type Kind, type Known, sourceName } from "./inputs.ts";
import { type Layout, type Totals, totalsOf } from "./layout.ts";
import { type MapModel, powerIn } from "./model.ts";
import { ArealEstimate } from "./result.ts";
import { someOf } from "./zones.ts";

/** An exposure that has been moved to the cells. */
export interface Exposure {
  /** As given for each source, and as estimated for each cell. */
  given: Float64Array;
  amounts: Float64Array;
  model: Posterior;
}

export interface Settings {
  kind: Kind;
  level: number;
  underlying: boolean;
  exposure?: Exposure;
  /** What was found about the maps, whatever the value. */
  notes: readonly string[];
}

function* consistent(
  fit: Generator<void, Posterior>,
  { totals, layout, what }: { totals: Totals; layout: Layout; what: string },
): Generator<void, Posterior> {
  const model = yield* fit;
  const row = contradictionIn(model);
  if (row === undefined) return model;
  throw new InputError(
    `The ${what} of ${sourceName(layout.sources, totals.sources[row])} contradicts the zones that overlap it. ` +
      "Correct it, or give standard errors as `sd`.",
  );
}

/** The exposure is moved first, as a count. */
export function* moveExposure(map: MapModel, given: Float64Array): Generator<void, Exposure> {
  const { layout } = map;
  const totals = totalsOf(layout, given, new Float64Array(given.length));
  const model = yield* consistent(map.counts(totals, false), { totals, layout, what: "exposure" });
  return { given, amounts: cellAmounts(model), model };
}

/**
 * What the value is spread over in each cell, and the cells that make up each target. Where nothing is exposed, a rate
 * is what a typical exposure there would show. Such cells count only in targets that have no others.
 */
function massesOf({ layout, weights }: MapModel, { kind, exposure }: Settings): { mass: Float64Array; targets: Sums } {
  const { cells, inSources, inTargets } = layout;
  if (!exposure) {
    return { mass: kind === "count" ? cells.volume : weights?.amounts ?? cells.volume, targets: inTargets };
  }
  const isEmpty = averageOverSums(inSources, exposure.given.map((own) => Number(own === 0)), cells.volume.length);
  const typical = average(exposure.amounts);
  const rows = Array.from({ length: inTargets.count }, (_, t) => {
    const exposed = cellsOf(inTargets, t).filter((j) => !isEmpty[j]);
    return exposed.length ? exposed : cellsOf(inTargets, t);
  });
  return { mass: exposure.amounts.map((amount, j) => isEmpty[j] ? typical : amount), targets: sumsOf(rows) };
}

/** The share of the count, or for other kinds of the area, that lies in no target. */
function uncoveredShare({ overlay: { cells } }: Layout, amounts: Float64Array): number {
  const within = amounts.map((amount, j) => cells[j].part < 0 ? 0 : amount);
  return sum(within.filter((_, j) => cells[j].targets.length === 0)) / sum(within) || 0;
}

function gapNotes({ layout, weights }: MapModel, { values }: Known, { kind, exposure }: Settings): string[] {
  const counts = exposure?.given ?? (kind === "count" ? values : undefined);
  const sayings: [string, (i: number) => boolean][] = [
    ["Missing values are estimated from their neighbours", (i) => Number.isNaN(values[i])],
    ["Missing exposures are estimated from their neighbours", (i) => Number.isNaN(exposure?.given[i])],
    ["Sources with no exposure tell nothing, and are estimated from their neighbours", (i) => exposure?.given[i] === 0],
    ["Sources whose weights are all zero are spread by area", (i) => weights?.ofSources[i] === 0 && counts?.[i] !== 0],
  ];
  return sayings.flatMap(([saying, applies]) => {
    const ids = layout.sources.ids.filter((_, i) => applies(i));
    return ids.length ? [`${saying}: ${someOf(ids)}.`] : [];
  });
}

/** Means that all lie within 0 to 1 or 0 to 100 may be shares, which matters once an answer leaves that range. */
function boundsWarning({ values }: Known, reading: Readout, level: number): string[] {
  const [least, most] = extent(values.filter((value) => !Number.isNaN(value)));
  const full = most > 1 ? 100 : 1;
  const { lower, upper } = reading.interval(level);
  if (least < 0 || most > 100 || (extent(lower)[0] >= 0 && extent(upper)[1] <= full)) return [];
  return [
    `The values lie between 0 and ${full}, but some estimates or their intervals do not. If they are ` +
    `${full > 1 ? "percentages" : "proportions"}, use \`kind: "share"\`.`,
  ];
}

export function* transfer(map: MapModel, known: Known, settings: Settings): Generator<void, ArealEstimate> {
  const { layout, weights } = map;
  const { kind, level, underlying, exposure } = settings;
  const { mass, targets } = massesOf(map, settings);
  // Means and proportions are fitted as their totals over the mass.
  const full = known.full ?? 1;
  const isAverage = kind === "mean" || known.full !== undefined;
  const masses = gather(layout.inSources, mass);
  const factors = masses.map((own) => isAverage ? own / full : 1);
  const values = known.values.map((value, i) => {
    if (exposure?.given[i] === 0) return NaN;
    // The cells' exposures add up to their source's only to rounding, and a share must not exceed them.
    return Math.min(value * factors[i], kind === "share" && known.sd[i] === 0 ? masses[i] : Infinity);
  });
  const totals = totalsOf(layout, values, known.sd.map((sd, i) => sd * factors[i]));
  const isCount = kind === "count" && !exposure;
  const fit = isCount
    ? map.counts(totals, underlying)
    : kind === "mean"
    ? map.means(totals, mass)
    : isAverage
    ? map.proportions(totals, mass)
    : map.events(totals, mass, { link: kind === "share" ? "logit" : "log", underlying });
  const model = yield* consistent(fit, { totals, layout, what: "value" });

  const divisors = gather(targets, mass);
  const ceiling = kind === "share" ? 1 : Infinity;
  const report = (amount: number, t: number): number => full * Math.min(amount / divisors[t], ceiling);
  const reading = new Readout(model, targets, { realised: !underlying, report: isCount ? undefined : report });

  const weighed = weights && (exposure?.model ?? (isCount ? model : undefined));
  const power = weighed && powerIn(weighed);
  const uncovered = uncoveredShare(layout, kind === "count" ? cellAmounts(model) : layout.cells.volume);
  const notes = [
    ...settings.notes,
    ...known.notes,
    ...gapNotes(map, known, settings),
    power !== undefined &&
    `The weights enter with the power ${power.toFixed(2)}, where 1 is proportion and 0 is no use.`,
    weights !== undefined && !weighed && `The ${kind}s are taken as weighted by the weights.`,
    uncovered > 0 &&
    `${(100 * uncovered).toPrecision(3)}% of the sources' ${kind === "count" ? "total" : "area"} lies in no target.`,
    ...kind === "mean" ? boundsWarning(known, reading, level) : [],
    ...model.report.warnings,
  ];
  return new ArealEstimate(reading, {
    ids: layout.targets.ids,
    zones: layout.targets.shapes,
    kind: kind === "count" && exposure ? "rate" : kind,
    level,
    exposure: exposure && gather(layout.inTargets, exposure.amounts),
    power,
    effects: map.effectsIn(model, level),
    outside: layout.outside,
    uncovered,
    notes: notes.filter((note) => note !== false),
  });
}
