/** Ungroups one series. */
import { InputError } from "../base/errors.ts";
import { averageModels } from "../gp/cells/average.ts";
import { Ensemble } from "../gp/cells/ensemble.ts";
import { gather, ownersOf, type Sums } from "../gp/cells/sums.ts";
import { average, extent, median, sum, variance } from "../math/statistics.ts";
import { Cells } from "../gp/cells/cells.ts";
import { cellEdges, cellsWithin, newEdges, notesOnLeftOut, spansOf, widthsOf } from "./edges.ts";
import { degreeFor, DENSE_BINS, DENSE_CELLS, lineFamilies, logAxis, polynomials } from "./families.ts";
import { checkSigns, type Observed, withPriors } from "../gp/cells/priors.ts";
import { binName, type Bins, type Settings } from "./series.ts";
import { looksLikeAges, matchMean, tailPrior } from "./tail.ts";

/** The prior deviation of the reference's power about 1, for its broad shape and for its detail each. */
const TRUST = 0.4;

/** A fitted series. */
export interface Line {
  /** The source bins, with an open one closed. */
  bins: Bins;
  /** The new bins' edges. */
  edges: readonly number[];
  /** The cells' edges. */
  cuts: Float64Array;
  cells: Cells;
  notes: string[];
}

/** The amount of a profile in each cell. Where the profile is coarser than the cells, it is ungrouped first. */
function* onCells(
  profile: Bins,
  cuts: Float64Array,
  kind: Settings["kind"],
  name: string,
): Generator<void, Float64Array> {
  const low = cuts[0], high = cuts.at(-1)!, widths = widthsOf(spansOf(cuts)), end = extent(profile.to)[1];
  if (profile.from[0] > low || end < high) {
    throw new InputError(
      `The ${name} runs from ${profile.from[0]} to ${end}, which does not cover the table's ${low} to ${high}. ` +
        `Give one that does, in the same units${end < high ? ", or lower --upper" : ""}.`,
    );
  }
  const upper = Math.max(high, profile.from.at(-1)! + 1),
    to = profile.to.map((edge) => edge === Infinity ? upper : edge);
  const amounts = new Float64Array(widths.length),
    covered = amounts.slice(),
    { start, cell } = cellsWithin(cuts, { from: profile.from, to });
  profile.values.forEach((value, i) => {
    const width = to[i] - profile.from[i], j = cell[start[i]];
    if (start[i + 1] !== start[i] + 1 || Math.abs(width - widths[j]) > 1e-9 * width) return;
    amounts[j] = kind === "mean" ? value * width : value;
    covered[j]++;
  });
  if (covered.every((count) => count === 1) && amounts.every((amount) => amount >= 0 || kind !== "count")) {
    return amounts;
  }
  const { cells, cuts: own } = yield* fitLine({ ...profile, exposure: undefined }, {
    kind,
    edges: Array.from(cuts),
    upper,
  });
  return gather(cellsWithin(own, spansOf(cuts)), cells.amounts);
}

/** Splits a profile into its moving average over about one bin, and the rest. */
function broadAndDetail(profile: Float64Array, reach: number): Float64Array[] {
  const level = average(profile);
  const broad = profile.map((_, j) => average(profile.subarray(Math.max(0, j - reach), j + reach + 1)) - level);
  return [broad, profile.map((value, j) => value - level - broad[j])];
}

function closeBins(source: Bins, settings: Settings, notes: string[]): Bins {
  const last = source.from.length - 1, edge = source.from[last];
  if (source.to[last] < Infinity) {
    if (settings.upper !== undefined && settings.upper !== source.to[last]) {
      notes.push("No bin is open, so the upper limit was not used.");
    }
    return source;
  }
  const upper = settings.upper!, { reason } = settings;
  if (!(upper > edge)) {
    throw new InputError(`The upper limit is ${upper}, but the open bin starts at ${edge}. Give a larger --upper.`);
  }
  if (reason) {
    notes.push(`The open bin from ${edge} is spread up to ${upper}, ${reason}. Set another limit with --upper.`);
  }
  return { ...source, to: source.to.with(last, upper) };
}

/** Each cell's exposure, if there is one. It is never quite zero, so that a cell without any still has a rate. */
function* exposureOf(
  source: Bins,
  bins: Bins,
  cuts: Float64Array,
  sums: Sums,
  settings: Settings,
): Generator<void, Float64Array | undefined> {
  const given = settings.exposure ??
    (source.exposure && { ...source, values: source.exposure, sd: source.sd.map(() => 0) });
  if (!given) return undefined;
  const exposure = yield* onCells(given, cuts, "count", "exposure"), least = 1e-15 * sum(exposure);
  const empty = gather(sums, exposure).findIndex((amount, i) =>
    amount === 0 && (bins.values[i] !== 0 || least === 0) && bins.sd[i] === 0
  );
  if (empty >= 0) {
    throw new InputError(
      `The exposure is zero in ${binName(bins, empty)}, whose value is ${bins.values[empty]}. Correct one of them.`,
    );
  }
  return exposure.map((amount) => Math.max(amount, least));
}

/** True if some cell's interval reaches below zero. */
function mayBeNegative(ensemble: Ensemble, cuts: Float64Array): boolean {
  return ensemble.answer(cellsWithin(cuts, spansOf(cuts)), 0.95).lower.some((value) => value < 0);
}

export function* fitLine(source: Bins, settings: Settings): Generator<void, Line> {
  const notes: string[] = [], { kind } = settings, bins = closeBins(source, settings, notes), open = bins !== source;
  const edges = newEdges(bins, settings), cuts = cellEdges(bins, edges), n = bins.values.length;
  notes.push(...notesOnLeftOut(bins, edges));
  if (!settings.edges && settings.step === undefined && edges[1] - edges[0] !== 1) {
    notes.push(
      `A step of 1 does not suit these bins, so it is ${
        Number((edges[1] - edges[0]).toPrecision(6))
      }. Set another with --step.`,
    );
  }
  const widths = widthsOf(spansOf(cuts)),
    centres = widths.map((width, j) => cuts[j] + width / 2),
    sums = cellsWithin(cuts, bins);
  const owners = ownersOf(sums, widths.length), long = n > DENSE_BINS || widths.length > DENSE_CELLS;
  if (long && !owners) {
    throw new InputError(
      `These ${n} bins overlap, and the limit for bins that do is ${DENSE_BINS}, cut into ${DENSE_CELLS} cells. ` +
        `Drop the overlaps, use a larger --step, or use fit in the library.`,
    );
  }
  const gap = owners?.indexOf(-1) ?? -1;
  if (gap >= 0) {
    notes.push(
      `No bin covers some of the range, first from ${cuts[gap]}. The values there are inferred from their neighbours.`,
    );
  }

  const exposure = yield* exposureOf(source, bins, cuts, sums, settings), weights = exposure ?? widths;
  const indicator = settings.reference && (yield* onCells(settings.reference, cuts, kind, "reference"));
  // Means are fitted as totals.
  const masses = gather(sums, weights).map((mass) => kind === "mean" ? mass : 1);
  const values = bins.values.map((value, i) => value * masses[i]),
    noise = bins.sd.map((sd, i) => (sd * masses[i]) ** 2);
  const binWidths = widthsOf(bins).subarray(0, Math.max(1, open ? n - 1 : n)), binWidth = median(binWidths);
  // Bins that widen or end open mark a variable like income, whose density is nearer a bell on a log axis.
  const skewed = kind === "count" && cuts[0] >= 0 && !looksLikeAges(bins.from) &&
    (open || binWidths.at(-1)! >= 4 * binWidths[0]);

  function* attempt(link: Observed["link"]): Generator<void, Ensemble> {
    const shaped = open && n > 1 && link === "log" && kind !== "mean" && !exposure && !indicator;
    const span = cuts.at(-1)! - cuts[0], mass = weights.slice(), counts = kind === "count";
    const extra: Float64Array[] = [];
    if (shaped) {
      const tail = tailPrior(bins, centres, skewed);
      tail.mean.forEach((log, j) => mass[j] *= Math.exp(log));
      extra.push(tail.trend);
    }
    // A reference beside an exposure is a profile of rates.
    const profile = indicator?.map((amount, j) => amount / widths[j]);
    if (profile && link === "log") {
      const floor = indicator!.every(Number.isInteger) ? 0.5 : 1e-4 * average(indicator!) || 1;
      const logs = indicator!.map((amount, j) => Math.log((Math.max(amount, 0) + floor) / widths[j]));
      logs.forEach((log, j) => mass[j] *= Math.exp(log));
      extra.push(
        ...broadAndDetail(logs, Math.ceil(widths.length / n / 2)).map((part) => part.map((log) => TRUST * log)),
      );
    }
    const trends = (scale: number): Float64Array[] => {
      // With the identity link the indicator is a regressor, as in Chow and Lin (1971).
      const spread = profile && link === "identity" ? Math.sqrt(variance(profile)) : 0,
        level = spread && average(profile!);
      const regressor = spread ? [profile!.map((value) => 6 * scale * (value - level) / spread)] : [];
      const places = centres.map(skewed ? logAxis(cuts, binWidths[0] / 2) : (x) => (x - cuts[0]) / span).map((t) =>
        2 * t - 1
      );
      return [...extra, ...regressor, ...polynomials(places, scale, n)];
    };
    const size = widths.map((width) => width / Math.min(binWidth / 5, counts ? span / 100 : Infinity));
    // A log density is taken to have at least a bell's terms, where there are bins enough to tell.
    const optional = link === "log" && degreeFor(n) === 3 ? 1 : degreeFor(n);
    const problem = withPriors({ link, sums, values, noise, mass, size, counts, patchy: !counts }, trends, optional);
    const families = lineFamilies(cuts, binWidth, long);
    return new Ensemble(
      problem,
      families,
      yield* averageModels(problem, families, long ? 4 : undefined),
      settings.underlying,
    );
  }

  const positive = kind === "count" || settings.nonNegative === true;
  if (positive) checkSigns(bins.values, bins.sd, (i) => binName(bins, i));
  let ensemble = yield* attempt(positive ? "log" : "identity");
  if (
    !positive && settings.nonNegative === undefined && values.every((value) => value >= 0) &&
    mayBeNegative(ensemble, cuts)
  ) {
    notes.push(
      "No value is negative, so the estimates were kept from going negative. Allow them to with --no-non-negative.",
    );
    ensemble = yield* attempt("log");
  }
  if (ensemble.contradiction !== undefined) {
    throw new InputError(
      `The value of ${
        binName(bins, ensemble.contradiction)
      } contradicts the bins that overlap it. Correct it, or give ` +
        `standard errors (sd, or --error) so that the values need not be kept exactly.`,
    );
  }
  if (indicator && ensemble.problem.link === "log") {
    notes.push(
      `The reference's broad shape enters with the power ${
        (1 + TRUST * ensemble.coefficient(1)).toFixed(2)
      }, where 1 is full trust.`,
    );
  }
  if (n < 3) notes.push(`With ${n === 1 ? "one bin" : "two bins"}, the shape within them comes mostly from the prior.`);

  const { mean } = settings,
    adjust = mean === undefined
      ? undefined
      : (cells: Float64Array): number => matchMean(cells, centres, { mean, sums, open });
  const cells = new Cells(ensemble, exposure ?? (kind === "mean" ? widths : undefined), adjust);
  const reached = adjust?.(ensemble.cells.slice());
  if (reached !== undefined && !(Math.abs(reached - mean!) <= 1e-6 * binWidth)) {
    throw new InputError(
      `These bins cannot have the mean ${mean}: the nearest they come is ${Number(reached.toPrecision(6))}. ` +
        `Check its units${open && reached < mean! ? ", or raise --upper" : ""}.`,
    );
  }
  return { bins, edges, cuts, cells, notes };
}
