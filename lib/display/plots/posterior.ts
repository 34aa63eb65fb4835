import { whole } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { LinkedMember } from "../../gp/members/linked.ts";
import { Posterior } from "../../gp/posterior.ts";
import type { Prior } from "../../gp/prior.ts";
import { gather } from "../../linalg/sums.ts";
import { Random } from "../../math/random.ts";
import { extent, linspace } from "../../math/statistics.ts";
import { at, interval } from "../../regions/mod.ts";
import { Box, checkRegion, type Region } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";
import { MOST_DRAWS, plotPrediction } from "./prediction.ts";

/** Observations beyond this many are thinned, since they could not be told apart. */
const MOST_DRAWN = 3000;
const PRIOR_DRAWS = 3;
/** A prior is drawn over so many of its longest lengthscale or period, unless told. */
const PRIOR_SPAN = 6;

/** Each observation on the function's scale, and whether they are all successes out of trials. */
function heightsOf({ data, mixture: { leader }, model }: Posterior): { heights: Float64Array; proportions: boolean } {
  const heights = data.values.map((value, i) => value / data.measurements[i].mass);
  if (!(leader instanceof LinkedMember) || model.link !== "logit") return { heights, proportions: false };
  const { rows, cells } = leader.problem;
  // A binomial row weighs its cells by its trials, so this is the count that a function of 1 would give.
  const capacities = gather(rows.sums, cells.volume);
  return {
    heights: heights.map((height, i) => rows.trials[i] > 0 ? data.values[i] / capacities[i] : height),
    proportions: model.offset === undefined && rows.trials.every((trials) => trials > 0),
  };
}

/** The data between `from` and `to`, and the title of their axis. */
function observations(posterior: Posterior, [from, to]: number[]): { layers: Layer[]; y: string } {
  const { heights, proportions } = heightsOf(posterior);
  const stride = Math.ceil(heights.length / MOST_DRAWN);
  const observed = posterior.data.measurements.flatMap(({ kind, region }, i) =>
    i % stride ? [] : (region instanceof Box ? [region] : region.pieces())
      .map(({ low, high }) => ({ kind, from: low[0], to: high[0], height: heights[i] }))
  ).filter((item) => item.to >= from && item.from <= to);
  const bins = observed.filter(({ kind }) => kind !== "point");
  const points = observed.filter(({ kind }) => kind === "point");
  const hasTotals = bins.some(({ kind }) => kind === "total");
  const named = (usual: string): string =>
    (proportions ? "Observed proportions" : usual) + (stride > 1 ? `, one in ${stride}` : "");
  const layers: Layer[] = [];
  if (bins.length) {
    const [from, to, height] = (["from", "to", "height"] as const).map((key) => bins.map((bin) => bin[key]));
    const name = named(hasTotals ? "Observed bins (total ÷ width)" : "Observed means");
    layers.push({ kind: "bins", name, from, to, height, colour: "grey" });
  }
  if (points.length) {
    const [x, y] = (["from", "height"] as const).map((key) => points.map((point) => point[key]));
    layers.push({ kind: "points", name: named("Observed points"), x, y, colour: "black" });
  }
  return { layers, y: proportions ? "Proportion" : hasTotals ? "Value per unit of x" : "Value" };
}

function curve(process: Prior | Posterior, range: number[], name: string, options: PlotOptions): Figure {
  const fitted = process instanceof Posterior;
  const { draws = fitted ? 0 : PRIOR_DRAWS, random = new Random("plot"), ...rest } = options;
  if (whole(draws, "`draws`", 0) > MOST_DRAWS) {
    throw new InputError(`\`draws\` is ${draws}, and so many would hide one another. Give at most ${MOST_DRAWS}.`);
  }
  const { layers, y } = fitted ? observations(process, range) : { layers: [], y: "Value" };
  const x = linspace(range[0], range[1], 400);
  const points = x.map((value) => at(value));
  const { mean, lower, upper, level } = process.predict(points);
  const paths = draws ? process.sample(points, { count: draws, random }).to2DArray() : [];
  return resultChart({ x: "x", y }, [
    ...layers,
    ...paths.map((path): Layer => ({ kind: "line", name: "Draws", x, y: path, colour: "grey" })),
    { kind: "line", name, x, y: mean, lower, upper, band: bandName(level) },
  ], rest);
}

/** Where a process is drawn unless told: over its data, or else over a few of its lengthscales. */
export function regionsOf(process: Prior | Posterior): Region[] {
  if (process instanceof Posterior) return process.data.measurements.map(({ region }) => region);
  const lengths = process.kernel.parameters.filter(({ role }) => role === "length" || role === "period");
  return [interval(0, PRIOR_SPAN * (lengths.length ? Math.max(...lengths.map(({ value }) => value)) : 1))];
}

/** The ends of each axis that hold all the regions. */
export function rangesOf(regions: readonly Region[]): number[][] {
  return Array.from({ length: regions[0].dimension }, (_, k) => {
    const [from] = extent(regions.map(({ low }) => low[k]));
    const [, to] = extent(regions.map(({ high }) => high[k]));
    return from < to ? [from, to] : [from - 1, to + 1];
  });
}

/** A prior or a posterior on a line, with its band over any data; or in the plane, as its mean and its spread. */
export function plotProcess(process: Prior | Posterior, options: PlotOptions): Figure {
  const ranges = rangesOf(options.over ? [checkRegion(options.over, "over")] : regionsOf(process));
  const { dimension = ranges.length } = process;
  const kind = process instanceof Posterior ? "Posterior" : "Prior";
  if (dimension > 2) {
    throw new InputError(
      `plot draws one or two dimensions, and this ${kind.toLowerCase()} has ${dimension}. ` +
        "Predict along a line, and use chart.",
    );
  }
  if (ranges.length !== dimension) throw new InputError(`\`over\` must have the posterior's dimension, ${dimension}.`);
  if (dimension === 1) return curve(process, ranges[0], `${kind} mean`, options);
  const [x, y] = ranges.map(([from, to]) => linspace(from, to, 60));
  return plotPrediction(process.predict(y.flatMap((v) => x.map((u) => at([u, v])))), options, `${kind} mean`);
}
