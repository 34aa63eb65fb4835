/** Kernels whose only hyperparameter is their variance. */
import { knownOptions, perItem } from "../base/checks.ts";
import { scaled } from "../linalg/vectors.ts";
import type { Shapes } from "../regions/design.ts";
import { coordinates } from "../regions/region.ts";
import { centroids } from "../regions/shapes.ts";
import { Kernel, type KernelJSON, type Parameter, parameter, revalued, type Rows } from "./kernel.ts";
import { overlaps } from "./planar/overlap.ts";
import { withPolygons } from "./planar/rows.ts";
import { featureRows, withVariance } from "./rows.ts";

class Elementary extends Kernel {
  /** @param unit The rows at unit variance. */
  constructor(
    readonly name: string,
    readonly parameters: readonly Parameter[],
    private readonly unit: (a: Shapes, b: Shapes) => Rows,
    protected readonly settings: object = {},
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

/** A regression on a few fixed functions. */
class Trend extends Elementary {
  /** @param columns The functions' means over some shapes. */
  constructor(
    name: string,
    parameters: readonly Parameter[],
    private readonly columns: (shapes: Shapes) => Float64Array[],
    settings?: object,
  ) {
    super(name, parameters, (a, b) => featureRows(columns(a), columns(b)), settings);
  }

  override with(values: ArrayLike<number>): Kernel {
    return new Trend(this.name, revalued(this.parameters, values), this.columns, this.settings);
  }

  override features(shapes: Shapes): Float64Array[] {
    return this.columns(shapes).map((column) => scaled(column, Math.sqrt(this.parameters[0].value)));
  }
}

/** An unknown level that is the same everywhere: k = variance. */
export function constant(options: { variance?: number } = {}): Kernel {
  knownOptions(options, "constant", ["variance"]);
  const ones = ({ count }: Shapes): Float64Array[] => [new Float64Array(count).fill(1)];
  return new Trend("constant", [parameter("variance", "variance", options.variance)], ones);
}

/** A straight trend through zero at `origin`: k = variance × (x − origin) · (y − origin). */
export function linear(options: { variance?: number; origin?: number | ArrayLike<number> } = {}): Kernel {
  knownOptions(options, "linear", ["variance", "origin"]);
  const given = coordinates(options.origin ?? 0, "origin");
  const origin = given.length === 1 ? given[0] : given;
  // The mean of a linear function over a shape is its value at the centroid.
  const places = (shapes: Shapes): Float64Array[] => {
    const zero = perItem(origin, "origin", shapes.axes.length);
    return centroids(shapes).map((axis, k) => axis.map((x) => x - zero[k]));
  };
  return new Trend("linear", [parameter("variance", "variance", options.variance)], places, { origin });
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
