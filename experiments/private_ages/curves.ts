/** A released curve under the paper's calibration and under ours, as in the paper's figures 1b and 2. */
import { at, chart, type ChartOptions, type Figure, type Layer, type Prior, type Random, releaseFunction } from "unbin";
import { normalQuantile } from "../../lib/math/special.ts";
import { DELTA, paperDraws, paperScale } from "./paper.ts";

export interface Curve {
  x: number[];
  y: number[];
  /** Where to draw it. */
  grid: number[];
  options: { bounds: readonly [number, number]; change?: number; noise: number; epsilon: number };
  /** The legend entry of the data. */
  data: string;
  axes: ChartOptions;
  /** How many draws to show beside the first. */
  others: number;
}

/** The paper's panel and ours. The title of each starts with `model`. */
export function curvePanels(model: string, prior: Prior, curve: Curve & { random: Random }): [Figure, Figure] {
  const { x, y, grid, options, others, random } = curve, z = normalQuantile(0.975), count = others + 1;
  const measurements = x.map((value) => at(value)), questions = grid.map((value) => at(value));
  const posterior = prior.condition(measurements, y, { noise: options.noise }), plain = posterior.predict(questions);
  const panel = (title: string, [first, ...rest]: Float64Array[], sd: Float64Array): Figure =>
    chart({ ...curve.axes, title: model + title }, [
      ...rest.map((draw): Layer => ({ kind: "line", name: "Other draws", x: grid, y: draw, colour: "grey" })),
      {
        kind: "line",
        name: "Mean with noise",
        x: grid,
        y: first,
        lower: first.map((value, i) => value - z * sd[i]),
        upper: first.map((value, i) => value + z * sd[i]),
        band: "95% interval, GP and noise",
        colour: 0,
      },
      { kind: "line", name: "Mean without noise", x: grid, y: plain.mean, dash: true, colour: 1 },
      { kind: "points", name: curve.data, x, y, size: 4, colour: "black" },
    ]);

  const releases = Array.from(
    { length: count },
    () => releaseFunction(prior, measurements, y, { ...options, delta: DELTA, random }),
  );
  const scale = releases[0].sensitivity.paper * paperScale(options.epsilon), spread = prior.predict(questions).sd;
  return [
    panel(
      "paper's noise (not private)",
      paperDraws(posterior, questions, { scale, count, random }),
      plain.sd.map((sd, i) => Math.hypot(sd, scale * spread[i])),
    ),
    panel("exact noise", releases.map((release) => release.predictMean(questions)), releases[0].predict(questions).sd),
  ];
}
