/** The solver for observations and questions that are all sums of one set of cells. */
import { addScaled, Cholesky, Matrix, multiply, rowSquares, vector } from "../../../linalg/mod.ts";
import { gather, type Sums } from "../../../linalg/sums.ts";
import { dot } from "../../../math/statistics.ts";
import type { Answers, Solver } from "../solver.ts";
import type { Field } from "./field.ts";
import type { Factor, System } from "./system.ts";
import type { Scaled } from "./terms.ts";

/** Sums of η over cells. */
export interface SumQuestions {
  sums: Sums;
  /** What each gives for the constant function 1. */
  mass: Float64Array;
  /** Whether they include the chance of the cells' events. */
  realised: boolean;
  /** Their prior variances under each field, which the members of a mixture share. */
  priorVariances: WeakMap<Field, Float64Array>;
}

/** The parts of the observations' covariance, or their derivatives by a hyperparameter. */
export interface Covariance {
  /** The terms of η. */
  terms: readonly Scaled[];
  /** The chance of the cells' events, on the scale of η. */
  chance: readonly Scaled[];
  noise: Float64Array;
}

/** The step along a derivative of C by which a structured factor's log determinant is differenced. */
const STEP = 1e-4;

export class SumSolver implements Solver<SumQuestions> {
  readonly jitter: number;
  readonly logDeterminant: number;
  readonly #factor: Factor;
  readonly #all: readonly Scaled[];

  /** @param slopes Gives the derivative of C by the log of each hyperparameter that is learned. */
  constructor(
    readonly system: System,
    readonly parts: Covariance,
    private readonly slopes: () => readonly Covariance[],
  ) {
    this.#all = parts.terms.concat(parts.chance);
    this.#factor = system.factor(this.#all, parts.noise);
    this.jitter = this.#factor.jitter;
    this.logDeterminant = this.#factor.logDeterminant();
  }

  solve(b: Float64Array): Float64Array {
    return this.#factor.solve(b);
  }

  inverseDiagonal(): Float64Array {
    if (this.#factor instanceof Cholesky) return this.#factor.inverse().diagonal();
    const { count } = this.system.sums;
    return vector(count, (i) => this.solve(vector(count, (k) => Number(k === i)))[i]);
  }

  /** ∂C v. */
  #change({ terms, chance, noise }: Covariance, v: Float64Array): Float64Array {
    const result = this.system.multiply(terms.concat(chance), v);
    for (let i = 0; i < v.length; i++) result[i] += noise[i] * v[i];
    return result;
  }

  /** tr(C⁻¹ ∂C) for each slope. */
  #traces(slopes: readonly Covariance[]): number[] {
    if (this.#factor instanceof Cholesky) {
      const inverse = this.#factor.inverse();
      const diagonal = inverse.diagonal();
      return slopes.map(({ terms, chance, noise }) =>
        this.system.trace(terms.concat(chance), inverse) + dot(noise, diagonal)
      );
    }
    return slopes.map(({ terms, chance, noise }) => {
      const scales = new Map(this.#all.map(({ field, scale }) => [field, scale]));
      for (const { field, scale } of terms.concat(chance)) scales.set(field, (scales.get(field) ?? 0) + STEP * scale);
      const moved = Array.from(scales, ([field, scale]) => ({ field, scale }));
      const noisier = this.parts.noise.slice();
      addScaled(noisier, STEP, noise);
      return (this.system.factor(moved, noisier).logDeterminant() - this.logDeterminant) / STEP;
    });
  }

  gradient(vectors: readonly Float64Array[]): Float64Array {
    const slopes = this.slopes();
    return Float64Array.from(
      this.#traces(slopes),
      (trace, k) => vectors.reduce((sum, v) => sum + dot(v, this.#change(slopes[k], v)), -trace) / 2,
    );
  }

  /** The average information ½ (∂ₐC α)ᵀ P (∂ᵦC α), where P = C⁻¹ − Σ u uᵀ (Gilmour, Thompson and Cullis, 1995). */
  information([alpha, ...others]: readonly Float64Array[]): Matrix {
    const changes = this.slopes().map((slope) => this.#change(slope, alpha));
    const solved = changes.map((change) => {
      const result = this.solve(change);
      for (const u of others) addScaled(result, -dot(u, change), u);
      return result;
    });
    return Matrix.of(changes.length, changes.length, (a, b) => dot(changes[a], solved[b]) / 2);
  }

  #seenBy({ realised }: SumQuestions): readonly Scaled[] {
    return realised ? this.#all : this.parts.terms;
  }

  /** Two matrices with a row for each question, whose product is K(q, x) C⁻¹ K(x, q). */
  #halves(questions: SumQuestions): [Matrix, Matrix] {
    const cross = this.system.cross(this.#seenBy(questions), questions.sums);
    if (this.#factor.whitenRows) return [this.#factor.whitenRows(cross), cross];
    const solved = cross.clone();
    for (let t = 0; t < cross.rows; t++) solved.row(t).set(this.solve(cross.row(t)));
    return [cross, solved];
  }

  answer(questions: SumQuestions, vectors: readonly Float64Array[], wanted: boolean): Answers {
    const { sums, priorVariances } = questions;
    const terms = this.#seenBy(questions);
    const projections = vectors.map((v) => gather(sums, this.system.spread(terms, v)));
    if (!wanted) return { projections };
    const variance = new Float64Array(sums.count);
    for (const { field, scale } of terms) {
      if (!priorVariances.has(field)) priorVariances.set(field, field.variances(sums));
      addScaled(variance, scale, priorVariances.get(field)!);
    }
    if (this.system.sums.count === 0) return { projections, variance };
    const [left, right] = this.#halves(questions);
    addScaled(
      variance,
      -1,
      left === right ? rowSquares(left) : vector(sums.count, (t) => dot(left.row(t), right.row(t))),
    );
    return { projections, variance };
  }

  covariance(a: SumQuestions, b: SumQuestions): Matrix {
    const result = new Matrix(a.sums.count, b.sums.count);
    const row = new Float64Array(this.system.cells);
    for (let i = 0; i < result.rows; i++) {
      row.fill(0);
      for (const { field, scale } of this.#seenBy(a)) field.addRow(a.sums, i, scale, row);
      gather(b.sums, row, result.row(i));
    }
    if (this.system.sums.count === 0) return result;
    const [left, right] = a === b ? this.#halves(a) : [this.#halves(a)[0], this.#halves(b)[1]];
    addScaled(result.data, -1, multiply(left, right, { transposeB: true }).data);
    return result;
  }
}
