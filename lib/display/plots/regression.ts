import { InputError } from "../../base/errors.ts";
import { average, linspace, median } from "../../math/statistics.ts";
import { HALF_WIDTH, reach } from "../../noisy_inputs/inputs.ts";
import type { Regression } from "../../noisy_inputs/regression.ts";
import type { ChainDiagnostics } from "../../noisy_inputs/results.ts";
import { checkRegion } from "../../regions/region.ts";
import type { Figure } from "../figure.ts";
import type { Layer } from "../layers.ts";
import { panels } from "../panels.ts";
import { bandName, type PlotOptions, resultChart } from "./options.ts";

/** Rows beyond the first number are thinned, and beyond the second their error bars would hide the curves. */
const MOST_DRAWN = 2000, MOST_BARS = 80;
/** Points in one chain's trace. */
const MOST_TRACED = 250;

function observations({ problem: { inputs, y, offset, known, signal } }: Regression, axis: number): Layer {
  const stride = Math.ceil(y.length / MOST_DRAWN), { centre, error, regions } = inputs, binned = regions.some(Boolean);
  const thin = (values: Float64Array): Float64Array => values.filter((_, i) => i % stride === 0);
  const across = error[axis].map((sd, i) => regions[i] ? HALF_WIDTH * sd : sd), few = y.length <= MOST_BARS;
  const errorX = few && average(across) > 0 ? across : undefined;
  const errorY = few && average(known) > 1e-9 * signal ? known.map(Math.sqrt) : undefined;
  const bars = binned ? errorX ? ", across their bins" : ", mid-bin" : errorX || errorY ? " ± standard error" : "";
  const name = `Observed${bars}${stride > 1 ? `, one in ${stride}` : ""}`, size = y.length > 300 ? 3 : 5;
  const heights = thin(y).map((value) => value + offset);
  return { kind: "points", name, x: thin(centre[axis]), y: heights, errorX, errorY, size, colour: "grey" };
}

/** The curves along one axis, with any others at their medians. */
function curves(result: Regression, axis: number, [from, to]: number[]): Layer[] {
  const medians = result.problem.inputs.centre.map(median), x = linspace(from, to, result.dimension > 1 ? 50 : 150);
  const points = x.map((value) => medians.with(axis, value)),
    { estimate, lower, upper, level } = result.predict(points);
  const name = result.naive ? "Corrected curve" : "Curve", naive = result.naive?.predict(points).estimate;
  return [
    { kind: "line", name, x, y: estimate, lower, upper, band: bandName(level), colour: 0 },
    ...naive
      ? [{ kind: "line", name: "Naive curve, taking x as exact", x, y: naive, dash: true, colour: 1 } as const]
      : [],
  ];
}

/**
 * The corrected curve and its band beside the naive curve. With several axes, a profile along each.
 *
 * @param names The title of each axis, if there are several.
 */
export function plotRegression(result: Regression, options: PlotOptions = {}, names?: readonly string[]): Figure {
  const { dimension, problem: { inputs } } = result, over = options.over && checkRegion(options.over, "over");
  if (over && over.dimension !== dimension) {
    throw new InputError(`\`over\` must have the dimension of x, ${dimension}.`);
  }
  const charts = inputs.centre.map((_, axis) => {
    const range = over ? [over.low[axis], over.high[axis]] : reach(inputs, axis, 0),
      lines = curves(result, axis, range);
    if (dimension === 1) {
      const xRange = over && [range[0], range[1]] as const;
      return resultChart({ x: "x", y: "y", xRange }, [observations(result, axis), ...lines], options);
    }
    return resultChart({ y: "y" }, lines, {
      ...options,
      x: names?.[axis] ?? `${options.x ?? "x"}${axis + 1}`,
      title: "",
    });
  });
  let figure = dimension === 1
    ? charts[0]
    : panels(charts, { title: options.title }).withNote("In each panel the other inputs are at their medians.");
  for (const warning of result.warnings) figure = figure.withNote(warning);
  return figure;
}

/** Each chain's path, for every quantity that was watched. Chains that have mixed overlap, and do not drift. */
export function plotTraces(diagnostics: ChainDiagnostics, options: PlotOptions = {}): Figure {
  if (!diagnostics.quantities.length) throw new InputError(`There are no traces to draw. ${diagnostics.summary}`);
  const charts = diagnostics.quantities.map(({ name, kind, chains, rHat }) => {
    const stride = Math.ceil(chains[0].length / MOST_TRACED);
    const x = Array.from({ length: Math.floor(chains[0].length / stride) }, (_, s) => (s + 1) * stride);
    const lines = chains.map((chain, c): Layer => {
      return { kind: "line", name: `Chain ${c + 1}`, x, y: x.map((sweep) => chain[sweep - 1]) };
    });
    const axes = { x: "Sweep", y: kind === "curve" ? options.y ?? "y" : name, logY: kind !== "curve" };
    return resultChart(axes, lines, { ...options, ...axes, title: `${name} (R-hat ${rHat.toFixed(2)})` });
  });
  return panels(charts, { title: options.title }).withNote(diagnostics.summary);
}
