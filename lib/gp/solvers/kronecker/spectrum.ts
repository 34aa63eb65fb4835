/**
 * The covariance of a full grid is K₁ ⊗ K₂ ⊗ … + σ² I, so the axes' eigenvectors make it diagonal (Saatçi, "Scalable
 * Inference for Structured Gaussian Process Models", chapter 5). A vector in that basis is called its modes.
 */
import { InputError } from "../../../base/errors.ts";
import { distinctOf } from "../../../kernels/axis/sharing.ts";
import { contract, covariance } from "../../../kernels/covariance.ts";
import type { AxisFactor } from "../../../kernels/kernel.ts";
import { JITTERS } from "../../../linalg/cholesky.ts";
import { addScaled, apply, discard, gram, Matrix, multiply, pick, symmetricEigen, times } from "../../../linalg/mod.ts";
import { average, dot, extent, sum } from "../../../math/statistics.ts";
import { boxDesign, type Design, type Shapes } from "../../../regions/design.ts";
import { entries, flatten, outer, product, transform, unfold } from "./tensor.ts";

/** How well kernels know a covariance, as a share of the largest. */
const ACCURACY = 1e-11;

function squared({ rows, columns, data }: Matrix): Matrix {
  return new Matrix(rows, columns, times(data, data));
}

function consume(matrices: readonly Matrix[], x: Float64Array, transposed: boolean): Float64Array {
  const result = transform(matrices, x, transposed);
  discard(x);
  return result;
}

/** What the grid says of the means over some points and boxes. */
export interface View {
  /** K(shapes, grid) v, from the modes of v. */
  project(modes: Float64Array): Float64Array;
  /** The variance of each that the full grid explains. */
  explained(): Float64Array;
}

export class Spectrum {
  readonly jitter: number;
  readonly logDeterminant: number = 0;
  /** The eigenvalues of the inverse covariance. */
  readonly precision: Float64Array;
  readonly #values: Float64Array[];
  readonly #vectors: Matrix[];

  constructor(
    private readonly factors: readonly AxisFactor[],
    private readonly axes: readonly Design[],
    noise: number,
  ) {
    const parts = axes.map((axis, k) => {
      const among = covariance(factors[k].kernel, axis), part = symmetricEigen(among, ACCURACY);
      discard(among.data);
      return part;
    });
    this.#vectors = parts.map(({ vectors }) => vectors);
    this.#values = parts.map(({ values }) => values.map((value) => Math.max(0, value)));
    const all = this.precision = outer(this.#values), [least, greatest] = extent(all), variance = average(all);
    // Negative eigenvalues show how far rounding reaches, and the least eigenvalue must stand clear of that.
    const blur = Math.max(...parts.map(({ values }) => extent(values)).map(([low, high]) => -low / high || 0), 1e-16);
    const jitter = JITTERS.find((jitter) => least + noise + jitter * variance > 10 * blur * greatest);
    if (jitter === undefined) {
      throw new InputError(
        "The grid's covariance is not positive definite, even with jitter. Check that the kernel is a valid " +
          "covariance function, and add some noise.",
      );
    }
    this.jitter = jitter;
    for (let p = 0; p < all.length; p++) {
      this.logDeterminant -= Math.log(all[p] = 1 / (all[p] + noise + jitter * variance));
    }
  }

  discard(): void {
    discard(this.precision, ...this.#vectors.map(({ data }) => data));
  }

  /** This and the next two methods use up their argument. */
  modesOf(values: Float64Array): Float64Array {
    return consume(this.#vectors, values, false);
  }

  valuesOf(modes: Float64Array): Float64Array {
    return consume(this.#vectors, modes, true);
  }

  /** The modes of C⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const modes = this.modesOf(b);
    return times(modes, this.precision, modes);
  }

  inverseDiagonal(): Float64Array {
    return transform(this.#vectors.map(squared), this.precision, true);
  }

  /** tr((Σ v vᵀ − C⁻¹) ∂C) from the modes of each v, which it uses up: by `count` log parameters, and by the noise. */
  gradient(vectors: Iterable<Float64Array>, count: number): { byKernel: Float64Array; byNoise: number } {
    const values = this.#values, byKernel = new Float64Array(count);
    // Summed over the other axes, whose covariances are diagonal here, the weights leave one matrix per axis.
    const others = values.map((_, k) => outer([...values.slice(k + 1), ...values.slice(0, k)]));
    const roots = others.map((own) => own.map(Math.sqrt)),
      weights = values.map(({ length }) => new Matrix(length, length));
    const eachAxis = (tensor: Float64Array, visit: (byBin: Matrix, k: number) => void): void =>
      values.forEach(({ length }, k) => {
        const byBin = unfold(tensor, length);
        if (k < values.length - 1) tensor = byBin.transpose().data;
        visit(byBin, k);
        discard(byBin.data);
      });
    let byNoise = -sum(this.precision);
    eachAxis(
      this.precision.slice(),
      (byBin, k) => apply(byBin, others[k]).forEach((trace, i) => weights[k].set(i, i, -trace)),
    );
    for (const modes of vectors) {
      byNoise += dot(modes, modes);
      eachAxis(modes, (byBin, k) => {
        for (let i = 0; i < byBin.rows; i++) times(byBin.row(i), roots[k], byBin.row(i));
        const { data } = gram(byBin);
        addScaled(weights[k].data, 1, data);
        discard(data);
      });
    }
    this.factors.forEach(({ kernel, slots }, k) => {
      const half = multiply(weights[k], this.#vectors[k]),
        among = multiply(this.#vectors[k], half, { transposeA: true });
      const slopes = contract(kernel, this.axes[k], this.axes[k], among);
      discard(weights[k].data, half.data, among.data);
      slots.forEach((slot, p) => slot !== undefined && (byKernel[slot] += slopes[p]));
    });
    return { byKernel, byNoise };
  }

  /** True if the shapes are most of a grid, and not of one that dwarfs both them and the data along the way. */
  suits({ axes, count }: Shapes): boolean {
    const sizes = axes.map((axis) => distinctOf(axis).axis.low.length), own = this.axes.map(({ size }) => size);
    const room = 4 * Math.max(count, product(own), 2 ** 20);
    return product(sizes) <= 16 * count && product(sizes.map((size, k) => Math.max(size, own[k]))) <= room &&
      sizes.every((size, k) => size * own[k] <= room);
  }

  view(shapes: Shapes): View {
    const distinct = shapes.axes.map(distinctOf), indices = distinct.map(({ index }) => index);
    const tables = distinct.map(({ axis }, k) => {
      const asked = boxDesign([axis], new Float64Array(axis.low.length).fill(1));
      return multiply(covariance(this.factors[k].kernel, asked, this.axes[k]), this.#vectors[k], { transposeB: true });
    });
    const cells = this.suits(shapes) && flatten(indices, tables.map(({ rows }) => rows));
    const read = (matrices: Matrix[], x: Float64Array): Float64Array =>
      cells ? pick(transform(matrices, x), cells) : entries(matrices, x, indices);
    return { project: (modes) => read(tables, modes), explained: () => read(tables.map(squared), this.precision) };
  }
}
