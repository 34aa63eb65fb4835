/** Kernels whose only hyperparameter is their variance. */
import { knownOptions, perItem } from "../base/checks.ts";
import type { Shapes } from "../regions/design.ts";
import { cubature } from "../regions/cubature.ts";
import { coordinates } from "../regions/region.ts";
import { Kernel, type KernelJSON, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { overlaps } from "./planar/overlap.ts";
import { withPolygons } from "./planar/rows.ts";
import { withVariance } from "./rows.ts";

class Elementary extends Kernel {
  /** @param unit The rows at unit variance. */
  constructor(
    readonly name: string,
    readonly parameters: readonly Parameter[],
    private readonly unit: (a: Shapes, b: Shapes) => Rows,
    private readonly settings: object = {},
  ) {
    super();
  }

  override get stationary(): boolean {
    return this.name !== "linear";
  }

  with(values: ArrayLike<number>): Kernel {
    return new Elementary(this.name, revalued(this.parameters, values), this.unit, this.settings);
  }

  rows(a: Shapes, b: Shapes): Rows {
    return withVariance(this.parameters[0].value, this.unit(a, b));
  }

  toJSON(): KernelJSON {
    return { type: this.name, ...this.hyperparameters, ...this.settings };
  }
}

/** An unknown level that is the same everywhere: k = variance. */
export function constant(options: { variance?: number } = {}): Kernel {
  knownOptions(options, "constant", ["variance"]);
  const ones: Rows = (_, count, values) => void values.fill(1, 0, count);
  return new Elementary("constant", [parameter("variance", "variance", options.variance)], () => ones);
}

/** Each shape's centre of mass along each axis. */
export function centroids(shapes: Shapes): Float64Array[] {
  return shapes.axes.map(({ low, high }, k) =>
    low.map((from, p) =>
      shapes.rings?.[p]
        ? cubature(shapes, p, 2).reduce((sum, node) => sum + node.share * node.low[k], 0)
        : (from + high[p]) / 2
    )
  );
}

/** A straight trend through zero at `origin`: k = variance × (x − origin) · (y − origin). */
export function linear(options: { variance?: number; origin?: number | ArrayLike<number> } = {}): Kernel {
  knownOptions(options, "linear", ["variance", "origin"]);
  const given = coordinates(options.origin ?? 0, "origin"), origin = given.length === 1 ? given[0] : given;
  // The mean of a linear function over a shape is its value at the centroid.
  const unit = (a: Shapes, b: Shapes): Rows => {
    const zero = perItem(origin, "origin", a.axes.length);
    const [left, right] = [a, b].map((shapes) => centroids(shapes).map((axis, k) => axis.map((x) => x - zero[k])));
    return (i, count, values) => {
      values.fill(0, 0, count);
      right.forEach((others, k) => {
        for (let j = 0, x = left[k][i]; j < count; j++) values[j] += x * others[j];
      });
    };
  };
  return new Elementary("linear", [parameter("variance", "variance", options.variance)], unit, { origin });
}

function whiteBoxes(a: Shapes, b: Shapes): Rows {
  return (i, count, values) => {
    values.fill(1, 0, count);
    b.axes.forEach(({ low, high }, k) => {
      const s = a.axes[k].low[i], t = a.axes[k].high[i];
      for (let j = 0; j < count; j++) {
        const shared = Math.min(t, high[j]) - Math.max(s, low[j]);
        if (shared > 0) values[j] *= shared / (t - s) / (high[j] - low[j]);
        else if (s !== t || low[j] !== s || high[j] !== s) values[j] = 0;
      }
    });
  };
}

/**
 * Variation with no correlation at any distance. Two totals have the covariance variance × the volume that they share,
 * as Poisson counts do. A point has this variance, and is independent of every other point and of every region.
 */
export function white(options: { variance?: number } = {}): Kernel {
  knownOptions(options, "white", ["variance"]);
  const unit = (a: Shapes, b: Shapes): Rows =>
    a.rings || b.rings ? withPolygons([a, b], () => [overlaps(a, b, false)], () => whiteBoxes(a, b)) : whiteBoxes(a, b);
  return new Elementary("white", [parameter("variance", "variance", options.variance)], unit);
}
