/** A released curve under the paper's calibration and under ours, as in the paper's figures 1b and 2. */
import { at, chart, type ChartOptions, type Figure, type Layer, type Prior, type Random, releaseFunction } from "unbin";
import { normalQuantile } from "../../lib/math/special.ts";
import { DELTA, paperDraws, paperScale } from "./paper.ts";

const Z = normalQuantile(0.975);

export interface Curve {
  x: number[];
  y: number[];
  /** Where to draw it. */
  grid: number[];
  options: { bounds: readonly [number, number]; change?: number; noise: number; epsilon: number };
  /** How many times to release it. */
  count: number;
  random: Random;
}

/** The releases of a curve under one calibration. */
export interface Releases {
  curve: Curve;
  /** The posterior mean without noise. */
  plain: Float64Array;
  draws: Float64Array[];
  /** The standard deviation of the posterior and the noise together. */
  sd: Float64Array;
  /** That of the noise alone, which is the same everywhere. */
  noiseSd: number;
}

/** Releases with the paper's noise, and with the exact noise. */
export function releaseBoth(prior: Prior, curve: Curve): Record<"paper" | "exact", Releases> {
  const { x, y, grid, options, count, random } = curve;
  const [measurements, questions] = [x, grid].map((places) => places.map((value) => at(value)));
  const posterior = prior.condition(measurements, y, { noise: options.noise });
  const plain = posterior.predict(questions);
  const releases = Array.from(
    { length: count },
    () => releaseFunction(prior, measurements, y, { ...options, delta: DELTA, random }),
  );
  const scale = releases[0].sensitivity.paper * paperScale(options.epsilon);
  const [spread] = prior.predict(questions).sd;
  return {
    paper: {
      curve,
      plain: plain.mean,
      draws: paperDraws(posterior, questions, { scale, count, random }),
      sd: plain.sd.map((sd) => Math.hypot(sd, scale * spread)),
      noiseSd: scale * spread,
    },
    exact: {
      curve,
      plain: plain.mean,
      draws: releases.map((release) => release.predictMean(questions)),
      sd: releases[0].predict(questions).sd,
      noiseSd: releases[0].noiseScale * spread,
    },
  };
}

/** The first release with its interval, over the others and the data. `data` is the legend entry of those. */
export function curvePanel(
  { curve, plain, draws: [first, ...rest], sd }: Releases,
  data: string,
  axes: ChartOptions,
): Figure {
  const { grid: x } = curve;
  const [lower, upper] = [-Z, Z].map((reach) => first.map((value, i) => value + reach * sd[i]));
  return chart(axes, [
    ...rest.map((y): Layer => ({ kind: "line", name: "Other draws", x, y, colour: "grey" })),
    { kind: "line", name: "Mean with noise", x, y: first, lower, upper, band: "95% interval, GP and noise", colour: 0 },
    { kind: "line", name: "Mean without noise", x, y: plain, dash: true, colour: 1 },
    { kind: "points", name: data, x: curve.x, y: curve.y, size: 4, colour: "black" },
  ]);
}

/** What each calibration added to its first release, and the band that holds 95% of such noise. */
export function noisePanel({ paper, exact }: Record<"paper" | "exact", Releases>, axes: ChartOptions): Figure {
  const layer = (name: string, { curve, plain, draws, noiseSd }: Releases, colour: "grey" | 0): Layer => {
    const [lower, upper] = [-Z, Z].map((reach) => plain.map(() => reach * noiseSd));
    const y = draws[0].map((value, i) => value - plain[i]);
    return { kind: "line", name, x: curve.grid, y, lower, upper, band: "95% of draws", colour };
  };
  return chart(axes, [layer("Paper's noise", paper, "grey"), layer("Exact noise", exact, 0)]);
}
