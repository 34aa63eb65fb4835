/** A shape learned from examples: their mean on the log scale, and the main ways in which they differ from it. */
import { nonNegative, numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { gram, Matrix, symmetricEigen, vector } from "../linalg/mod.ts";
import { wholeness } from "../math/wholeness.ts";
import { average, sum } from "../math/statistics.ts";
import type { Region } from "../regions/region.ts";
import type { StepFunction } from "../regions/steps.ts";
import { covariates } from "./covariates.ts";
import type { Kernel } from "./kernel.ts";

export interface Shape {
  /** The typical share of an example in each cell. */
  shares: Float64Array;
  /** Changes of the log shares, each at its standard deviation among the examples. */
  variations: Float64Array[];
}

/** So many events are added to a count and to its expectation before their ratio's log is taken. */
const PADDING = 2;
const MOST_VARIATIONS = 30;
/** Even exact examples vary by this much in ways that carry over to no other. */
const LEAST_NOISE = 1e-3;

/**
 * The examples' covariance is that of their shapes plus their Poisson noise. Scaled by that noise it follows the spiked
 * model, whose eigenvalues are shrunk as Donoho, Gavish and Johnstone (2018) give for the Frobenius loss.
 */
export function learnShape(examples: readonly Float64Array[]): Shape {
  const size = examples[0].length;
  const totals = examples.map(sum);
  const all = sum(totals);
  // One event in whole counts, and otherwise an amount too small to matter.
  const whole = average(examples.map((counts) => wholeness(counts, new Float64Array(size))));
  const unit = whole + (1 - whole) * 1e-4 * all / examples.length / size;
  const pooled = vector(size, (j) => (sum(examples.map((counts) => counts[j])) + unit / 2) / (all + size * unit / 2));
  const padded = (amount: number): number => amount + PADDING * unit;
  const logs = Matrix.of(
    examples.length,
    size,
    (e, j) => Math.log(padded(examples[e][j]) / padded(totals[e] * pooled[j])),
  );
  const noise = vector(
    size,
    (j) => average(totals.map((total) => unit * total * pooled[j] / padded(total * pooled[j]) ** 2)),
  );
  const means = vector(size, (j) => average(logs.column(j)));
  // The log of a noisy count is too low by half its variance.
  const shares = vector(size, (j) => pooled[j] * Math.exp(means[j] + noise[j] / 2));
  const freedom = examples.length - 1;
  if (freedom === 0) return { shares, variations: [] };
  const sds = noise.map((own) => Math.sqrt(own + LEAST_NOISE ** 2));
  const scaled = Matrix.of(examples.length, size, (e, j) => (logs.get(e, j) - means[j]) / sds[j] / Math.sqrt(freedom));
  const { values, vectors } = symmetricEigen(gram(scaled, true));
  const ratio = size / freedom;
  const spikes = Array.from(values.keys()).filter((k) => values[k] > (1 + Math.sqrt(ratio)) ** 2);
  const variations = spikes.sort((a, b) => values[b] - values[a]).slice(0, MOST_VARIATIONS).map((k) => {
    const middle = (values[k] - 1 - ratio) / 2;
    const signal = middle + Math.sqrt(middle * middle - ratio);
    const alignment = (1 - ratio / signal ** 2) / (1 + ratio / signal);
    return vector(size, (j) => Math.sqrt(signal * alignment) * sds[j] * vectors.get(k, j));
  });
  return { shares, variations };
}

/**
 * The offset and the kernel of a prior with a log link, learned from examples of counts in some regions. The Poisson
 * noise of small counts is not taken for shape.
 *
 * ```ts
 * import { gp, interval, learnedShape } from "unbin";
 * const years = [0, 1, 2].map((age) => interval(age, age + 1));
 * const { offset, kernel } = learnedShape(years, [[500, 700, 300], [900, 800, 800], [400, 700, 200]]);
 * gp(kernel, { link: "log", mean: "estimate", offset });
 * ```
 */
export function learnedShape(
  regions: readonly Region[],
  examples: readonly ArrayLike<number>[],
): { offset: StepFunction; kernel: Kernel } {
  if (
    !Array.isArray(examples) || examples.length === 0 || examples.some((counts) => counts?.length !== regions?.length)
  ) {
    throw new InputError(
      `The examples are ${show(examples)}. Give one or more arrays, each with a count for every region.`,
    );
  }
  const { shares, variations } = learnShape(
    examples.map((counts, e) => numbers(counts, `examples[${e}]`, nonNegative)),
  );
  const columns = (variations.length ? variations : [shares.map(() => 0)]).map((own, k) => [`variation ${k + 1}`, own]);
  const kernel = covariates(regions, Object.fromEntries(columns), { standardise: false, variance: 1 });
  return { offset: { regions, values: shares.map((share, j) => share / regions[j].volume) }, kernel };
}
