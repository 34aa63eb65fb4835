/** A field is a term's covariance K on a fixed set of cells, in whichever form makes it cheap to compute with. */
import { addScaled, gram, Matrix, rowSquares, times } from "../../../linalg/mod.ts";
import { scratch } from "../../../linalg/slab.ts";
import { gather, gatherSquares, ownersOf, scaleCells, type Sums, sumsOf } from "../../../linalg/sums.ts";
import type { Random } from "../../../math/random.ts";
import { dot } from "../../../math/statistics.ts";
import { type Latent, standardLatent } from "./precision.ts";
import { type Strand, strandsOfColumns } from "./semiseparable.ts";

/** Below this many entries in its factor, a product is quicker in plain loops than on a back end. */
const SMALL_PRODUCT = 200;

export abstract class Field {
  constructor(readonly cells: number) {}

  /** K x. */
  abstract apply(x: Float64Array): Float64Array;

  /** Adds `factor` times K x to `out`. */
  addProduct(x: Float64Array, factor: number, out: Float64Array): void {
    addScaled(out, factor, this.apply(x));
  }

  /** Adds `factor` times row i of S K to `out`. */
  abstract addRow(sums: Sums, i: number, factor: number, out: Float64Array): void;

  /** The diagonal of S K Sᵀ. */
  abstract variances(sums: Sums): Float64Array;

  /** A draw from N(0, K). */
  abstract draw(random: Random): Float64Array;

  /** Adds `factor` times a draw to `out`. */
  addDraw(random: Random, factor: number, out: Float64Array): void {
    addScaled(out, factor, this.draw(random));
  }

  /** S K Sᵀ, of which only the lower triangle counts. */
  project(sums: Sums): Matrix {
    const result = new Matrix(sums.count, sums.count);
    const row = new Float64Array(this.cells);
    for (let i = 0; i < sums.count; i++) {
      this.addRow(sums, i, 1, row.fill(0));
      gather({ ...sums, count: i + 1 }, row, result.row(i));
    }
    return result;
  }

  /** What S K Sᵀ has below its diagonal, if that is semiseparable. */
  strands(_sums: Sums): Strand[] | undefined {
    return undefined;
  }

  /** The field as unknowns with a sparse precision, if it has that form. */
  latent(_sums: Sums): Latent | undefined {
    return undefined;
  }
}

/** Independent cells with these variances. */
export class DiagonalField extends Field {
  constructor(readonly diagonal: Float64Array) {
    super(diagonal.length);
  }

  apply(x: Float64Array): Float64Array {
    return times(this.diagonal, x);
  }

  addRow({ start, cell, weight }: Sums, i: number, factor: number, out: Float64Array): void {
    for (let p = start[i]; p < start[i + 1]; p++) out[cell[p]] += factor * weight[p] * this.diagonal[cell[p]];
  }

  variances(sums: Sums): Float64Array {
    return gatherSquares(sums, this.diagonal);
  }

  draw(random: Random): Float64Array {
    const result = new Float64Array(this.cells);
    this.addDraw(random, 1, result);
    return result;
  }

  override addDraw(random: Random, factor: number, out: Float64Array): void {
    for (let j = 0; j < out.length; j++) out[j] += factor * Math.sqrt(this.diagonal[j]) * random.normal();
  }

  override project(sums: Sums): Matrix {
    if (!ownersOf(sums, this.cells)) return super.project(sums);
    const result = new Matrix(sums.count, sums.count, scratch(sums.count ** 2));
    this.variances(sums).forEach((variance, i) => result.set(i, i, variance));
    return result;
  }

  override strands(sums: Sums): Strand[] | undefined {
    return ownersOf(sums, this.cells) && [];
  }

  override latent({ count }: Sums): Latent {
    return { ...standardLatent(sumsOf(Array(count).fill([])), 0), remainder: this.diagonal };
  }
}

/** K = F Fᵀ for a few columns F. */
export class BasisField extends Field {
  constructor(readonly columns: readonly Float64Array[], cells: number) {
    super(cells);
  }

  apply(x: Float64Array): Float64Array {
    const result = new Float64Array(this.cells);
    this.addProduct(x, 1, result);
    return result;
  }

  override addProduct(x: Float64Array, factor: number, out: Float64Array): void {
    for (const column of this.columns) addScaled(out, factor * dot(column, x), column);
  }

  addRow({ start, cell, weight }: Sums, i: number, factor: number, out: Float64Array): void {
    for (const column of this.columns) {
      let sum = 0;
      for (let p = start[i]; p < start[i + 1]; p++) sum += weight[p] * column[cell[p]];
      addScaled(out, factor * sum, column);
    }
  }

  /** S F. */
  #gathered(sums: Sums): Matrix {
    const result = new Matrix(this.columns.length, sums.count);
    this.columns.forEach((column, k) => gather(sums, column, result.row(k)));
    return result.transpose();
  }

  variances(sums: Sums): Float64Array {
    return rowSquares(this.#gathered(sums));
  }

  draw(random: Random): Float64Array {
    const result = new Float64Array(this.cells);
    this.addDraw(random, 1, result);
    return result;
  }

  override addDraw(random: Random, factor: number, out: Float64Array): void {
    for (const column of this.columns) addScaled(out, factor * random.normal(), column);
  }

  override project(sums: Sums): Matrix {
    const { count } = sums;
    if (count * this.columns.length > SMALL_PRODUCT) return gram(this.#gathered(sums));
    const result = new Matrix(count, count, scratch(count * count));
    const own = scratch(count);
    for (const column of this.columns) {
      gather(sums, column, own);
      for (let i = 0; i < count; i++) for (let j = 0; j <= i; j++) result.data[i * count + j] += own[i] * own[j];
    }
    return result;
  }

  override strands(sums: Sums): Strand[] {
    return strandsOfColumns(this.columns.map((column) => gather(sums, column)));
  }

  override latent(sums: Sums): Latent {
    const { length } = this.columns;
    const { data: weight } = this.#gathered(sums);
    const start = Int32Array.from({ length: sums.count + 1 }, (_, i) => i * length);
    return standardLatent({
      count: sums.count,
      start,
      cell: new Int32Array(weight.length).map((_, p) => p % length),
      weight,
    }, length);
  }
}

/** diag(s) K diag(s), for an amplitude s. */
export class ScaledField extends Field {
  readonly #row = new Float64Array(this.cells);
  #last?: [given: Sums, scaled: Sums];

  constructor(private readonly inner: Field, private readonly amplitude: Float64Array) {
    super(inner.cells);
  }

  apply(x: Float64Array): Float64Array {
    return times(this.amplitude, this.inner.apply(times(this.amplitude, x)));
  }

  /** Rows are asked for one after another, so the scaled sums are kept. */
  #scaled(sums: Sums): Sums {
    if (this.#last?.[0] !== sums) this.#last = [sums, scaleCells(sums, this.amplitude)];
    return this.#last[1];
  }

  addRow(sums: Sums, i: number, factor: number, out: Float64Array): void {
    const row = this.#row.fill(0);
    this.inner.addRow(this.#scaled(sums), i, factor, row);
    for (let j = 0; j < row.length; j++) out[j] += this.amplitude[j] * row[j];
  }

  variances(sums: Sums): Float64Array {
    return this.inner.variances(this.#scaled(sums));
  }

  draw(random: Random): Float64Array {
    return times(this.amplitude, this.inner.draw(random));
  }

  override project(sums: Sums): Matrix {
    return this.inner.project(this.#scaled(sums));
  }

  override strands(sums: Sums): Strand[] | undefined {
    return this.inner.strands(this.#scaled(sums));
  }

  override latent(sums: Sums): Latent | undefined {
    const latent = this.inner.latent(this.#scaled(sums));
    return latent?.remainder
      ? { ...latent, remainder: times(latent.remainder, times(this.amplitude, this.amplitude)) }
      : latent;
  }
}
