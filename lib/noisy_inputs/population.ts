/**
 * The prior on the true inputs: a mixture of normals whose parameters are sampled (Carroll, Roeder and Wasserman, 1999).
 * It tells the model that extreme readings are mostly extreme errors, which is what undoes attenuation.
 */
import { apply, gram, Matrix } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import { factorOf } from "./curves/curve.ts";
import type { Inputs, Points } from "./inputs.ts";

/** One normal, in standard units: less the inputs' `middle`, over their `spread`. */
export interface Component {
  /** Its weight, up to a factor common to all. */
  weight: number;
  mean: Float64Array;
  /** The inverse covariance, row after row. */
  precision: Float64Array;
  /** Half the log determinant of `precision`. */
  logRoot: number;
}

/** Weights are Dirichlet with this parameter, means are N(0, I), and covariances are inverse Wishart with mean SCALE × I. */
const CONCENTRATION = 1, SCALE = 0.5, FREEDOM = 2;

function identity(d: number, factor = 1): Matrix {
  return Matrix.of(d, d, (a, b) => a === b ? factor : 0);
}

/** The count, sums and sums of products of a component's members. */
interface Moments {
  count: number;
  sums: Float64Array;
  products: Float64Array;
}

/** A Gibbs step: the precision given `mean` (by Bartlett's decomposition), then the mean given the precision. */
function drawComponent({ count, sums, products }: Moments, mean: Float64Array, random: Random): Component {
  const d = mean.length;
  const scatter = factorOf(() =>
    Matrix.of(d, d, (a, b) => {
      const about = products[a * d + b] - mean[a] * sums[b] - sums[a] * mean[b] + count * mean[a] * mean[b];
      return about + (a === b ? SCALE * (FREEDOM - 1) : 0);
    })
  );
  const root = Matrix.of(d, d, (a, b) => {
    return a === b ? Math.sqrt(2 * random.gamma((d + FREEDOM + count - a) / 2)) : b > a ? random.normal() : 0;
  });
  let logRoot = -scatter.logDeterminant() / 2;
  for (let a = 0; a < d; a++) {
    logRoot += Math.log(root.get(a, a));
    root.row(a).set(scatter.backSubstitute(root.row(a)));
  }
  const precision = gram(root, true);
  const certainty = factorOf(() => Matrix.of(d, d, (a, b) => count * precision.get(a, b) + Number(a === b)));
  const white = certainty.whiten(apply(precision, sums)).map((value) => value + random.normal());
  const weight = random.gamma(CONCENTRATION + count);
  return { weight, mean: certainty.backSubstitute(white), precision: precision.data, logRoot };
}

/** Components to start from, which overlap widely. */
export function firstComponents(count: number, d: number, random: Random): Component[] {
  return Array.from({ length: count }, () => {
    return { weight: 1, mean: random.normals(d).map((value) => value / 3), precision: identity(d).data, logRoot: 0 };
  });
}

/** The components with each row assigned to one, which makes every row's prior a single normal. */
export class Population {
  readonly #labels: Uint8Array;
  readonly #point: Float64Array;

  constructor(private readonly inputs: Inputs, readonly components: Component[]) {
    this.#labels = new Uint8Array(inputs.regions.length);
    this.#point = new Float64Array(inputs.centre.length);
  }

  #load(z: Points, i: number): Float64Array {
    const { middle, spread } = this.inputs, point = this.#point;
    for (let a = 0; a < point.length; a++) point[a] = (z[a][i] - middle[a]) / spread[a];
    return point;
  }

  static #energy({ mean, precision }: Component, point: Float64Array): number {
    let total = 0;
    for (let a = 0, p = 0; a < point.length; a++) {
      for (let b = 0; b < point.length; b++) total += (point[a] - mean[a]) * precision[p++] * (point[b] - mean[b]);
    }
    return total / 2;
  }

  /** Draws each row's component, and then the components. */
  update(z: Points, random: Random): void {
    const { components } = this, count = components.length, d = z.length;
    if (count === 0) return;
    const all = components.map(() => ({ count: 0, sums: new Float64Array(d), products: new Float64Array(d * d) }));
    const heights = components.map(({ weight, logRoot }) => Math.log(weight) + logRoot), odds = new Float64Array(count);
    for (let i = 0; i < this.#labels.length; i++) {
      const point = this.#load(z, i);
      let label = 0;
      if (count > 1) {
        let top = -Infinity, total = 0;
        for (let c = 0; c < count; c++) {
          top = Math.max(top, odds[c] = heights[c] - Population.#energy(components[c], point));
        }
        for (let c = 0; c < count; c++) odds[c] = total += Math.exp(odds[c] - top);
        for (const u = random.uniform() * total; odds[label] < u;) label++;
      }
      const own = all[this.#labels[i] = label];
      own.count++;
      for (let a = 0; a < d; a++) {
        own.sums[a] += point[a];
        for (let b = 0; b < d; b++) own.products[a * d + b] += point[a] * point[b];
      }
    }
    all.forEach((moments, c) => components[c] = drawComponent(moments, components[c].mean, random));
  }

  /** The log prior density of row i at point j of `z`, up to a constant of the row. */
  logDensity(i: number, z: Points, j: number): number {
    return this.components.length && -Population.#energy(this.components[this.#labels[i]], this.#load(z, j));
  }

  /** Writes each row's prior mean and precision along one axis, given where it is on the others. */
  along(axis: number, z: Points, means: Float64Array, precisions: Float64Array): void {
    const { middle, spread } = this.inputs, d = z.length;
    if (!this.components.length) return void [means.fill(middle[axis]), precisions.fill(0)];
    for (let i = 0; i < means.length; i++) {
      const { mean, precision } = this.components[this.#labels[i]], own = precision[axis * d + axis];
      let centre = mean[axis];
      for (let b = 0; b < d; b++) {
        if (b !== axis) centre -= precision[axis * d + b] / own * ((z[b][i] - middle[b]) / spread[b] - mean[b]);
      }
      means[i] = middle[axis] + centre * spread[axis];
      precisions[i] = own / (spread[axis] * spread[axis]);
    }
  }
}
