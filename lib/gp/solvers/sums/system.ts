/**
 * The covariance of some observed sums G of cells: C = Σ scale × G K Gᵀ + diag(noise). Each field's part is kept, so
 * that trying other variances costs little more than a factorisation.
 */
import { InputError } from "../../../base/errors.ts";
import { addScaled, Cholesky, Matrix } from "../../../linalg/mod.ts";
import { scratch } from "../../../linalg/slab.ts";
import { gather, ownersOf, rowTotals, scatter, type Sums } from "../../../linalg/sums.ts";
import { dot } from "../../../math/statistics.ts";
import { DENSE_LIMIT } from "../dense.ts";
import type { Model } from "../../model.ts";
import { type Latent, PrecisionFactor } from "./precision.ts";
import { BasisField, DiagonalField, type Field } from "./field.ts";
import { SemiseparableFactor, type Strand } from "./semiseparable.ts";
import type { Scaled } from "./terms.ts";

export type Method = "dense" | "state space" | "sparse precision";

/** A factorisation of C. */
export interface Factor {
  readonly jitter: number;
  logDeterminant(): number;
  solve(b: Float64Array): Float64Array;
  /** Overwrites each row b of B by M b, for some M with Mᵀ M = C⁻¹. */
  whitenRows?(b: Matrix): Matrix;
}

/** G K is kept for each field if it has at most so many entries. */
const KEPT_ENTRIES = 50_000;
/** From this many sums on a line, the semiseparable factor is quicker than the dense one. */
const SEMISEPARABLE_FROM = 60;
/** From this many sums × cells, so is the sparse one on a map. */
const SPARSE_FROM = 1e7;
/** Each kept part is a whole matrix, so the dense factor takes fewer sums here than it does without a link. */
export const MOST_DENSE_SUMS = DENSE_LIMIT * 0.4;

/** What one field contributes, in each form that has been asked for. */
interface Part {
  hidden?: Field;
  rows?: Matrix;
  projected?: Matrix;
  variances?: Float64Array;
  strands?: Strand[] | null;
  latent?: Latent | null;
}

function working(rows: number, columns: number): Matrix {
  return new Matrix(rows, columns, scratch(rows * columns));
}

export class System {
  readonly #parts = new WeakMap<Field, Part>();
  readonly #isSmall: boolean;

  constructor(readonly sums: Sums, readonly cells: number, private readonly solver: Model["solver"] = "auto") {
    this.#isSmall = sums.count * cells <= KEPT_ENTRIES;
  }

  #part(field: Field): Part {
    if (!this.#parts.has(field)) this.#parts.set(field, {});
    return this.#parts.get(field)!;
  }

  /** The term itself, or if it is unseen, its columns less their weighted mean within each sum. */
  hide(term: Scaled): Scaled {
    const { field, scale, isUnseen } = term;
    if (!isUnseen || !(field instanceof BasisField)) return term;
    const part = this.#part(field);
    if (!part.hidden) {
      const owners = ownersOf(this.sums, this.cells);
      const masses = rowTotals(this.sums);
      const centred = (column: Float64Array): Float64Array => {
        const totals = gather(this.sums, column);
        return column.map((value, j) => value - (totals[owners![j]] / masses[owners![j]] || 0));
      };
      part.hidden = owners ? new BasisField(field.columns.map(centred), this.cells) : field;
    }
    return { field: part.hidden, scale };
  }

  /** G K, if it is small enough to keep, and dearer to make than to look up. */
  #rows(field: Field): Matrix | undefined {
    if (!this.#isSmall || field instanceof DiagonalField) return undefined;
    const part = this.#part(field);
    if (part.rows) return part.rows;
    part.rows = working(this.sums.count, this.cells);
    for (let i = 0; i < this.sums.count; i++) field.addRow(this.sums, i, 1, part.rows.row(i));
    return part.rows;
  }

  /** The lower triangle of G K Gᵀ. */
  projected(field: Field): Matrix {
    const part = this.#part(field);
    if (part.projected) return part.projected;
    const { count } = this.sums;
    const rows = field instanceof BasisField ? undefined : this.#rows(field);
    if (!rows) return part.projected = field.project(this.sums);
    part.projected = working(count, count);
    for (let i = 0; i < count; i++) gather(this.sums, rows.row(i), part.projected.row(i));
    return part.projected;
  }

  #strands(field: Field): Strand[] | null {
    const part = this.#part(field);
    if (part.strands === undefined) part.strands = field.strands(this.sums) ?? null;
    return part.strands;
  }

  #latent(field: Field): Latent | null {
    const part = this.#part(field);
    if (part.latent === undefined) part.latent = field.latent(this.sums) ?? null;
    return part.latent;
  }

  /** How a sum of these fields will be factored. */
  method(terms: readonly Scaled[]): Method {
    const { solver, sums: { count } } = this;
    if (solver === "dense" || count === 0) return "dense";
    if (solver === "auto" && count >= SEMISEPARABLE_FROM && terms.every(({ field }) => this.#strands(field))) {
      return "state space";
    }
    const isLarge = solver === "sparse" || count * this.cells > SPARSE_FROM;
    return isLarge && terms.every(({ field }) => this.#latent(field)) ? "sparse precision" : "dense";
  }

  factor(terms: readonly Scaled[], noise: Float64Array): Factor {
    const { count } = this.sums;
    if (this.method(terms) === "sparse precision") {
      const latents = terms.map(({ field, scale }) => ({ latent: this.#latent(field)!, scale }));
      return new PrecisionFactor(this.sums, this.cells, latents, noise);
    }
    if (this.method(terms) === "state space") {
      const diagonal = noise.slice();
      for (const { field, scale } of terms) {
        addScaled(diagonal, scale, this.#part(field).variances ??= field.variances(this.sums));
      }
      const strands = terms.flatMap(({ field }) => this.#strands(field)!);
      const scales = terms.flatMap(({ field, scale }) => this.#strands(field)!.map(() => scale));
      return new SemiseparableFactor(strands, scales, diagonal);
    }
    if (count > MOST_DENSE_SUMS) {
      throw new InputError(
        `There are ${count} observations, and the limit for this model is ${MOST_DENSE_SUMS}. Merge some, or use ` +
          `Matérn kernels: on a map, or on intervals that are in order and do not overlap.`,
      );
    }
    return Cholesky.of(() => {
      const covariance = working(count, count);
      const { data } = covariance;
      for (const { field, scale } of terms) {
        const part = this.projected(field).data;
        for (let i = 0; i < count; i++) for (let p = i * count, end = p + i; p <= end; p++) data[p] += scale * part[p];
      }
      for (let i = 0; i < count; i++) data[i * count + i] += noise[i];
      return covariance;
    });
  }

  /** Σ scale × K Gᵀ v, with one entry for each cell. */
  spread(terms: readonly Scaled[], v: Float64Array): Float64Array {
    const result = new Float64Array(this.cells);
    const scattered = scatter(this.sums, v, this.cells, scratch(this.cells));
    for (const { field, scale } of terms) {
      const rows = field instanceof BasisField ? undefined : this.#rows(field);
      if (!rows) field.addProduct(scattered, scale, result);
      for (let i = 0, p = 0; rows && i < v.length; i++) {
        for (let j = 0, factor = scale * v[i], { data } = rows; j < result.length; j++) result[j] += factor * data[p++];
      }
    }
    return result;
  }

  /** Σ scale × G K Gᵀ v. */
  multiply(terms: readonly Scaled[], v: Float64Array): Float64Array {
    if (!terms.every(({ field }) => this.#part(field).projected)) return gather(this.sums, this.spread(terms, v));
    const result = scratch(v.length);
    for (const { field, scale } of terms) {
      const { data } = this.projected(field);
      for (let i = 0, p = 0; i < v.length; i++, p += v.length) {
        let sum = data[p + i] * v[i];
        for (let j = 0, own = scale * v[i]; j < i; j++) {
          sum += data[p + j] * v[j];
          result[j] += own * data[p + j];
        }
        result[i] += scale * sum;
      }
    }
    return result;
  }

  /** tr(A × Σ scale × G K Gᵀ), for a symmetric matrix A. */
  trace(terms: readonly Scaled[], { rows: count, data }: Matrix): number {
    const traces = terms.map(({ field }) => {
      const part = this.projected(field).data;
      let sum = 0;
      for (let i = 0, p = 0; i < count; i++, p += count) {
        for (let j = 0; j < i; j++) sum += 2 * data[p + j] * part[p + j];
        sum += data[p + i] * part[p + i];
      }
      return sum;
    });
    return dot(traces, terms.map(({ scale }) => scale));
  }

  /** Σ scale × S K Gᵀ: the covariances of other sums S with the observed ones. */
  cross(terms: readonly Scaled[], asked: Sums): Matrix {
    const { count } = this.sums;
    if (!this.#isSmall && asked.count < count) return new System(asked, this.cells).cross(terms, this.sums).transpose();
    const { start, cell, weight } = asked;
    const result = working(asked.count, count);
    const kept = terms.map(({ field }) => this.#rows(field)?.data);
    const row = scratch(this.cells);
    for (let i = 0, p = 0; i < count; i++, p += row.length) {
      row.fill(0);
      for (let k = 0; k < terms.length; k++) {
        const { field, scale } = terms[k];
        const data = kept[k];
        if (!data) field.addRow(this.sums, i, scale, row);
        else for (let j = 0; j < row.length; j++) row[j] += scale * data[p + j];
      }
      for (let t = 0, q = 0; t < asked.count; t++) {
        let sum = 0;
        for (const end = start[t + 1]; q < end; q++) sum += weight[q] * row[cell[q]];
        result.data[t * count + i] = sum;
      }
    }
    return result;
  }
}
