import { InputError } from "../../../base/errors.ts";
import type { Kernel, Rows } from "../../../kernels/kernel.ts";
import { addScaled } from "../../../linalg/mod.ts";
import { cellsOf, type Sums, weightsOf } from "../../../linalg/sums.ts";
import { dot } from "../../../math/statistics.ts";
import type { Shapes } from "../../../regions/design.ts";
import { pickShapes } from "../../../regions/shapes.ts";
import { Field } from "./field.ts";

/** Any kernel on cells that are too many for a table. Its covariances are computed as they are needed. */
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

  draw(): Float64Array {
    throw new InputError(
      `The kernel ${this.kernel.name} cannot be drawn from on ${this.cells} cells. Raise \`cellWidth\`, or use a Matérn kernel.`,
    );
  }
}
