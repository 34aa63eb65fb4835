/** A Gaussian process seen through a fixed set of cells, and three ways to compute with it. */
import type { Rows } from "../../kernels/kernel.ts";
import type { Stationary } from "../../kernels/stationary.ts";
import { addScaled, Cholesky, lowRankRoot, Matrix } from "../../linalg/mod.ts";
import type { Random } from "../../math/random.ts";
import type { Design } from "../../regions/design.ts";
import { Chain } from "../solvers/chain.ts";
import { ChainFactor } from "../solvers/chain_factor.ts";
import { scratch } from "./slab.ts";
import { gatherSquares, type Sums } from "./sums.ts";

/** C = L Lᵀ. */
export interface Factor {
  logDeterminant: number;
  /** L⁻¹ b, in `out` if that is given. */
  whiten(b: Float64Array, out?: Float64Array): Float64Array;
  solve(b: Float64Array): Float64Array;
}

/** Factors C = G (a₀ K + Σ aₖ diag(whiteₖ)) Gᵀ + diag(noise), for any multipliers a. */
export type System = (multipliers: readonly number[]) => Factor;

/** The covariance K of the cells' means, at unit variance. */
export interface Field {
  system(g: Sums, whites: readonly Float64Array[], noise: Float64Array): System;
  /** K x. */
  apply(x: Float64Array): Float64Array;
  draw(random: Random): Float64Array;
  /** Adds `factor` times column j of K to `out`. A field too large for that leaves it out. */
  addColumn?(j: number, factor: number, out: Float64Array): void;
}

/** A X Bᵀ, where X is x with rows as long as B's. */
function sandwich(a: Matrix, b: Matrix, x: Float64Array): Float64Array {
  const half = new Matrix(a.columns, b.rows), result = new Matrix(a.rows, b.rows), { data, columns } = b;
  for (let r = 0; r < a.columns; r++) {
    for (let i = 0; i < b.rows; i++) {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += data[i * columns + j] * x[r * columns + j];
      half.data[r * b.rows + i] = sum;
    }
    for (let i = 0, row = half.row(r); i < a.rows; i++) addScaled(result.row(i), a.get(i, r), row);
  }
  return result.data;
}

/** A field that factors its sums' covariance densely. */
abstract class ColumnField implements Field {
  constructor(protected readonly cells: number) {}

  abstract addColumn(j: number, factor: number, out: Float64Array): void;
  abstract apply(x: Float64Array): Float64Array;
  abstract draw(random: Random): Float64Array;

  system({ count: n, start, cell, weight }: Sums, whites: readonly Float64Array[], noise: Float64Array): System {
    const column = new Float64Array(this.cells);
    const disjoint = cell.every((j, p) => p === 0 || j > cell[p - 1]);
    const parts = [undefined, ...whites].map((white) => {
      const part = scratch(n * n);
      for (let i = 0; i < n; i++) {
        column.fill(0);
        for (let p = start[i]; p < start[i + 1]; p++) {
          if (white) column[cell[p]] += weight[p] * white[cell[p]];
          else this.addColumn(cell[p], weight[p], column);
        }
        for (let j = white && disjoint ? i : 0; j <= i; j++) {
          let sum = 0;
          for (let p = start[j], end = start[j + 1]; p < end; p++) sum += weight[p] * column[cell[p]];
          part[i * n + j] = sum;
        }
      }
      return part;
    });
    return (multipliers) => {
      const factor = Cholesky.of(() => {
        const c = new Matrix(n, n, scratch(n * n)), { data } = c;
        for (let k = 0; k < parts.length; k++) {
          const part = parts[k], a = multipliers[k];
          for (let i = 0; i < n; i++) for (let p = i * n, end = p + i; p <= end; p++) data[p] += a * part[p];
        }
        for (let i = 0; i < n; i++) data[i * n + i] += noise[i];
        return c;
      });
      return {
        logDeterminant: factor.logDeterminant(),
        whiten: (b, out) => factor.whiten(b, out),
        solve: (b) => factor.solve(b),
      };
    };
  }
}

/** A field given by its matrix, or on a grid by the Kronecker product of `outer` and `inner`. */
export class DenseField extends ColumnField {
  #roots?: Matrix[];

  constructor(private readonly inner: Matrix, private readonly outer: Matrix = Matrix.from([[1]])) {
    super(inner.rows * outer.rows);
  }

  addColumn(j: number, factor: number, out: Float64Array): void {
    const { inner: { data, rows: size }, outer } = this, block = Math.floor(j / size), row = (j - block * size) * size;
    for (let r = 0; r < outer.rows; r++) {
      for (let k = 0, p = r * size, scale = factor * outer.get(block, r); k < size; k++) {
        out[p + k] += scale * data[row + k];
      }
    }
  }

  apply(x: Float64Array): Float64Array {
    return sandwich(this.outer, this.inner, x);
  }

  draw(random: Random): Float64Array {
    const [outer, inner] = this.#roots ??= [this.outer, this.inner].map((k) => lowRankRoot(k.clone()).transpose());
    return sandwich(outer, inner, random.normals(outer.columns * inner.columns));
  }
}

/** A Matérn field at the centres of cells that are too many for a matrix. Its columns are computed as they are needed. */
export class PointField extends ColumnField {
  readonly #rows: Rows;
  readonly #column: Float64Array;

  constructor(private readonly kernel: Stationary, private readonly centres: readonly Float64Array[]) {
    super(centres[0].length);
    const shapes = { count: this.cells, axes: centres.map((axis) => ({ low: axis, high: axis })) };
    this.#rows = kernel.rows(shapes, shapes);
    this.#column = new Float64Array(this.cells);
  }

  addColumn(j: number, factor: number, out: Float64Array): void {
    this.#rows(j, this.cells, this.#column);
    addScaled(out, factor, this.#column);
  }

  apply(x: Float64Array): Float64Array {
    const result = new Float64Array(this.cells);
    x.forEach((factor, j) => this.addColumn(j, factor, result));
    return result;
  }

  /** A sum of waves whose frequencies are drawn afresh from the kernel's spectrum, a Student's t. */
  draw(random: Random): Float64Array {
    const waves = 200, result = new Float64Array(this.cells), { smoothness } = this.kernel.profile;
    for (let wave = 0; wave < waves; wave++) {
      const stretch = Math.sqrt(smoothness / random.gamma(smoothness)),
        phase = this.#column.fill(random.uniform(0, 2 * Math.PI));
      this.kernel.lengthscales(this.centres.length).forEach((length, k) =>
        addScaled(phase, random.normal(0, stretch / length), this.centres[k])
      );
      for (let j = 0; j < result.length; j++) result[j] += Math.sqrt(2 / waves) * Math.cos(phase[j]);
    }
    return result;
  }
}

/** A Matérn field on a long line, by the state-space solver. The cells, and the sums of them, must be in order. */
export class ChainField implements Field {
  #root?: ChainFactor;

  /** @param cells The means over the cells. */
  constructor(private readonly kernel: Stationary, private readonly cells: Design) {}

  apply(x: Float64Array): Float64Array {
    const [axis] = this.cells.shapes.axes;
    return new Chain(this.kernel).apply(axis, axis, x);
  }

  draw(random: Random): Float64Array {
    this.#root ??= new ChainFactor(new Chain(this.kernel), this.cells, new Float64Array(this.cells.size));
    return this.#root.colour(random.normals(this.cells.size));
  }

  system(g: Sums, whites: readonly Float64Array[], noise: Float64Array): System {
    const [{ low, high }] = this.cells.shapes.axes,
      pick = (ends: Float64Array): Float64Array => g.weight.map((_, p) => ends[g.cell[p]]);
    const shapes = { count: g.cell.length, axes: [{ low: pick(low), high: pick(high) }] };
    const design = { size: g.count, shapes, start: g.start, weight: g.weight, mass: noise };
    const parts = whites.map((white) => gatherSquares(g, white));
    return ([variance, ...rest]) => {
      const all = noise.slice();
      parts.forEach((part, k) => addScaled(all, rest[k], part));
      return new ChainFactor(new Chain(this.kernel.scaled(variance) as Stationary), design, all);
    };
  }
}
