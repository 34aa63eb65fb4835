/** The basis in two or more dimensions: the kernel itself, centred on knots that are spread over the inputs (Nyström). */
import { variances } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { gram, Matrix, rowSquares } from "../../linalg/mod.ts";
import { farApart } from "../../math/far_apart.ts";
import { Random } from "../../math/random.ts";
import { average } from "../../math/statistics.ts";
import { drawInput, type Inputs, pick, pointDesign, type Points, shapesOf } from "../inputs.ts";
import { type Basis, type Equations, knotRoot } from "./basis.ts";
import { between } from "./curve.ts";

/** Plausible inputs among which the knots are chosen, and how many of them measure what the knots miss. */
const CANDIDATES = 2000, PROBES = 24;
/** Rows at a time, which bounds the memory. */
const BLOCK = 512;

export class Inducing {
  readonly #knots: Points;
  readonly #probes: Points;

  constructor(inputs: Inputs, size: number) {
    // The knots are part of the model, so they are the same for every chain and every seed.
    const random = new Random("knots"), point = new Float64Array(inputs.centre.length);
    const candidates = inputs.centre.map(() => new Float64Array(CANDIDATES + PROBES));
    for (let j = 0; j < CANDIDATES + PROBES; j++) {
      drawInput(inputs, random.integer(inputs.regions.length), point, random);
      point.forEach((value, k) => candidates[k][j] = value);
    }
    const rest = candidates.map((axis) => axis.subarray(PROBES));
    this.#knots = pick(rest, farApart(rest, inputs.spread, size));
    this.#probes = candidates.map((axis) => axis.slice(0, PROBES));
  }

  basis(kernel: Kernel): Basis {
    const knots = this.#knots, m = knots[0].length, root = knotRoot(between(kernel, knots));
    const featuresOf = (points: Points): Matrix => root.whitenRows(between(kernel, points, knots));
    const caught = average(rowSquares(featuresOf(this.#probes)));
    const unresolved = Math.max(0, average(variances(kernel, pointDesign(this.#probes))[0]) - caught);

    function accumulate(z: Points, weights: Float64Array, y: Float64Array, { left, right }: Equations): void {
      for (let from = 0; from < y.length; from += BLOCK) {
        const { rows, data } = featuresOf(z.map((axis) => axis.subarray(from, from + BLOCK)));
        const scaled = new Matrix(rows, m + 1);
        for (let i = 0; i < rows; i++) {
          const scale = Math.sqrt(weights[from + i]), value = scale * y[from + i];
          for (let j = 0; j <= m; j++) {
            right[j] += value * (scaled.data[i * (m + 1) + j] = j < m ? scale * data[i * m + j] : scale);
          }
        }
        const products = gram(scaled, true).data;
        for (let p = 0; p < products.length; p++) left.data[p] += products[p];
      }
    }

    function functionOf(weights: Float64Array): (points: Points) => Float64Array {
      const heights = root.backSubstitute(weights);
      return (points) => {
        const values = new Float64Array(points[0].length), row = new Float64Array(BLOCK);
        for (let from = 0; from < values.length; from += BLOCK) {
          const block = shapesOf(points.map((axis) => axis.subarray(from, from + BLOCK)));
          for (let j = 0, rows = kernel.rows(shapesOf(knots), block); j < m; j++) {
            rows(j, block.count, row);
            for (let i = 0; i < block.count; i++) values[from + i] += heights[j] * row[i];
          }
        }
        return values;
      };
    }

    return { kernel, knots, root, unresolved, accumulate, functionOf };
  }
}
