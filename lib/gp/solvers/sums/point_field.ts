import { InputError } from "../../../base/errors.ts";
import type { Kernel, Rows } from "../../../kernels/kernel.ts";
import { Stationary } from "../../../kernels/stationary.ts";
import { addScaled } from "../../../linalg/mod.ts";
import { cellsOf, type Sums, weightsOf } from "../../../linalg/sums.ts";
import type { Random } from "../../../math/random.ts";
import { dot } from "../../../math/statistics.ts";
import type { Shapes } from "../../../regions/design.ts";
import { centroids, pickShapes } from "../../../regions/shapes.ts";
import { Field } from "./field.ts";

/** The waves in one draw. Its covariance is exact on average over draws, whatever their number. */
const WAVES = 200;

/** A field on cells that are too many for a table. Its covariances are computed as they are needed. */
export class PointField extends Field {
  readonly #rows: Rows;
  readonly #column = new Float64Array(this.cells);

  constructor(private readonly kernel: Kernel, private readonly shapes: Shapes) {
    super(shapes.count);
    this.#rows = kernel.rows(shapes, shapes);
  }

  #addColumn(j: number, factor: number, out: Float64Array): void {
    this.#rows(j, this.cells, this.#column);
    addScaled(out, factor, this.#column);
  }

  apply(x: Float64Array): Float64Array {
    const result = new Float64Array(this.cells);
    x.forEach((factor, j) => factor !== 0 && this.#addColumn(j, factor, result));
    return result;
  }

  addRow({ start, cell, weight }: Sums, i: number, factor: number, out: Float64Array): void {
    for (let p = start[i]; p < start[i + 1]; p++) this.#addColumn(cell[p], factor * weight[p], out);
  }

  variances(sums: Sums): Float64Array {
    return new Float64Array(sums.count).map((_, i) => {
      const own = pickShapes(this.shapes, Array.from(cellsOf(sums, i)));
      const rows = this.kernel.rows(own, own);
      const weights = weightsOf(sums, i);
      return weights.reduce((sum, weight, k) => {
        rows(k, own.count, this.#column);
        return sum + weight * dot(weights, this.#column);
      }, 0);
    });
  }

  /** A sum of waves whose frequencies are drawn from the kernel's spectrum: normal for EQ, Student's t for Matérn. */
  draw(random: Random): Float64Array {
    const { kernel } = this;
    if (!(kernel instanceof Stationary)) {
      throw new InputError(
        `The kernel ${kernel.name} cannot be drawn from on ${this.cells} cells. Raise \`cellWidth\`, or use a Matérn kernel.`,
      );
    }
    const { smoothness } = kernel.profile;
    const centres = centroids(this.shapes);
    const height = Math.sqrt(2 * kernel.variance / WAVES);
    const result = new Float64Array(this.cells);
    for (let wave = 0; wave < WAVES; wave++) {
      const stretch = Number.isFinite(smoothness) ? Math.sqrt(smoothness / random.gamma(smoothness)) : 1;
      const phase = this.#column.fill(random.uniform(0, 2 * Math.PI));
      kernel.lengthscales(centres.length).forEach((length, k) =>
        addScaled(phase, random.normal(0, stretch / length), centres[k])
      );
      for (let j = 0; j < result.length; j++) result[j] += height * Math.cos(phase[j]);
    }
    return result;
  }
}
