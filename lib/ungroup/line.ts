/** The recipe for one series: lay out the cells, add the side information, list the priors, and fit. */
import { InputError } from "../base/errors.ts";
import { effectsOf } from "../gp/effects.ts";
import type { Posterior } from "../gp/posterior.ts";
import { cellAmounts, contradictionIn, type Reading, Readout } from "../gp/readout.ts";
import { type CellPrior, fitRecipe, probabilityOf } from "../gp/recipe.ts";
import { gather, ownersOf, type Sums } from "../linalg/sums.ts";
import { sum } from "../math/statistics.ts";
import { cellsWithin, type Spans, spansOf } from "./edges.ts";
import { isMostlyLog, keptAboveFloor } from "./floor.ts";
import { countsEvents, frameOf, fullShare, type Layout, layOut } from "./layout.ts";
import { notesOnIndicators, notesOnSeasons } from "./priors/amounts.ts";
import { priorsFor } from "./priors/mod.ts";
import { binName, type Bins, type Kind, type Settings } from "./series.ts";
import { type Refine, type Side, sideOf } from "./side.ts";
import { areYears } from "./time/calendar.ts";

/** A fitted series. */
export interface Line {
  group?: string;
  period?: number;
  /** The new bins' edges. */
  edges: readonly number[];
  reading: Reading;
  /** The source bins in the units of the estimates, with an open one closed. None for a period that has no table. */
  observed: Spans & { values: Float64Array };
  /** Each new bin's exposure, if there is one. */
  exposure?: Float64Array;
  /** Whether the last new bin also holds the tail beyond its end. */
  holdsRest?: boolean;
  notes: string[];
}

/** The members for each prior of a short series. More bins settle the hyperparameters, and their mode serves. */
const MEMBERS = 12;

/** Turns a target's amount into the value that is reported: a count, a total, a rate, a mean or a share. */
export function reporter(layout: Layout, side: Side, kind: Kind, targets: Sums): (amount: number, t: number) => number {
  const { lift, bins } = layout;
  const masses = gather(targets, side.mass);
  if (kind === "share") {
    const full = fullShare(bins, side.exposure !== undefined);
    return (amount, t) => full * Math.min(Math.max(amount / masses[t], 0), 1);
  }
  return kind === "mean" || side.exposure
    ? (amount, t) => amount / masses[t] - lift
    : (amount, t) => amount - lift * masses[t];
}

/** The source bins in the units of the estimates. */
export function observedIn({ bins, sums }: Layout, { exposure }: Side, kind: Kind): Line["observed"] {
  const isRate = exposure && kind !== "mean" && (kind !== "share" || countsEvents(bins, true));
  const divisors = isRate ? gather(sums, exposure) : undefined;
  return { from: bins.from, to: bins.to, values: bins.values.map((value, i) => value / (divisors?.[i] ?? 1)) };
}

/** Noise hides how little there is in a bin, but not how much, so the fit is scaled down by this much at most. */
const MOST_DEFLATED = 0.5;

/**
 * What brings noisy counts back to their noisy total, which is unbiased. No count can be negative, so where the truth is
 * near zero a fit follows the noise up and cannot follow it down.
 */
function deflation(model: Posterior, { bins, sums, centres }: Layout): number {
  if (bins.sd.includes(0) || !ownersOf(sums, centres.length)) return 1;
  return Math.min(1, Math.max(MOST_DEFLATED, sum(bins.values) / sum(gather(sums, cellAmounts(model)))));
}

function refuseContradiction(model: Posterior, { bins }: Layout, mean: number | undefined): void {
  const row = contradictionIn(model);
  if (row === undefined) return;
  if (mean !== undefined || bins.binMeans) {
    const means = mean === undefined ? "their own means" : `the mean ${mean}`;
    throw new InputError(`These bins cannot have ${means}. Check the units, or use a smaller \`step\`.`);
  }
  throw new InputError(
    `The value of ${binName(bins, row)} contradicts the bins that overlap it. Correct it, or give standard errors as ` +
      `\`sd\`, so that the values need not be kept exactly.`,
  );
}

/** What the fit made of the help that it was given, and what to beware of. */
export function notesOnFit(model: Posterior, { bins, variables }: Layout, side: Side, kind: Kind): string[] {
  const notes: string[] = [];
  const percent = (name: string): string => `${Math.round(100 * probabilityOf(model, name))}%`;
  const share = probabilityOf(model, "reference") + probabilityOf(model, "close reference");
  const isOverTime = variables.time === 1 || areYears(bins);
  if (side.references.length === 1 && kind === "count" && !isOverTime) {
    const extra = effectsOf(model.mixture, 0.95, ["reference"]).figures.reference?.estimate ?? 0;
    notes.push(
      `The reference's broad shape enters with the power ${(share + extra).toFixed(2)}, where 1 is full trust.`,
    );
  }
  if (side.shape) {
    notes.push(
      `The evidence gives the examples' shape a weight of ${percent("examples")}, against a curve without them.`,
    );
  }
  const { length } = bins.values;
  if (length < 3) {
    notes.push(`With ${length === 1 ? "one bin" : "two bins"}, the shape within them comes mostly from the prior.`);
  }
  if (kind === "share" && fullShare(bins, side.exposure !== undefined) > 1) {
    notes.push("The shares are taken as percentages.");
  }
  return notes;
}

/** Ungroups profiles as series of the same variable. */
export function refiner({ variable }: Settings): Refine {
  return function* (profile, cuts, kind) {
    const upper = Math.max(cuts.at(-1)!, profile.from.at(-1)! + 1);
    const settings: Settings = { kind, variable, edges: Array.from(cuts), reaches: true, upper, references: [] };
    const { layout, model } = yield* fitSeries(profile, settings);
    const amounts = cellAmounts(model).map((amount, j) => amount - layout.lift * layout.cells.volume[j]);
    return gather(cellsWithin(layout.cuts, spansOf(cuts)), amounts);
  };
}

export function* fitSeries(
  source: Bins,
  settings: Settings,
): Generator<void, { layout: Layout; side: Side; model: Posterior; priors: CellPrior[] }> {
  const frame = frameOf(source, settings);
  const side = yield* sideOf(source, frame, settings, refiner(settings));
  const layout = layOut(frame, side.mass, settings);
  const priors = priorsFor(layout, side, settings);
  const fitted = yield* fitRecipe(layout.observed, priors, frame.isLong ? 1 : MEMBERS);
  const model = keptAboveFloor(fitted, layout);
  refuseContradiction(model, layout, source.mean ?? settings.mean);
  return { layout, side, model, priors };
}

export function* fitLine(source: Bins, settings: Settings): Generator<void, Line> {
  const { kind, underlying } = settings;
  const { layout, side, model, priors } = yield* fitSeries(source, settings);
  const holdsRest = layout.incomes?.hasTail && layout.edges.at(-1) === settings.upper;
  const targets = cellsWithin(layout.cuts, spansOf(holdsRest ? layout.edges.with(-1, Infinity) : layout.edges));
  const isCount = kind === "count" || kind === "share";
  const reported = reporter(layout, side, kind, targets);
  const factor = kind === "count" ? deflation(model, layout) : 1;
  const report = (amount: number, t: number): number => reported(factor * amount, t);
  const isFloored = !isCount && layout.positive > 0;
  const notes = [
    ...layout.notes,
    ...notesOnIndicators(model, priors, side),
    ...kind === "share" ? [] : notesOnSeasons(layout, side),
    ...notesOnFit(model, layout, side, kind),
    ...model.report.converged ? [] : model.report.warnings,
  ];
  if (isFloored && settings.nonNegative === undefined && layout.lift === 0 && isMostlyLog(model)) {
    notes.push(
      "No value is negative, so the estimates were kept from going negative. Allow them to with `nonNegative: false`.",
    );
  }
  const reading = new Readout(model, targets, {
    realised: !(underlying && isCount),
    isFloored,
    report: isFloored ? (amount, t) => report(Math.max(amount, 0), t) : report,
  });
  const exposure = side.exposure && gather(targets, side.exposure);
  return {
    group: source.group,
    edges: layout.edges,
    reading,
    observed: observedIn(layout, side, kind),
    exposure,
    holdsRest,
    notes,
  };
}
