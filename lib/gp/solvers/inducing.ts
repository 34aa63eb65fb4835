/**
 * The sparse model of Snelson and Ghahramani (2005), FITC: observations are independent given m inducing measurements.
 * With V = K(x, u) L⁻ᵀ for K(u, u) = L Lᵀ, the covariance is C = V Vᵀ + D, where the diagonal D holds the noise and the
 * variance that V Vᵀ misses. Everything follows from A = I + Vᵀ D⁻¹ V in time n m².
 */
import { contract, covariance, variances } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { range } from "../../kernels/rows.ts";
import {
  addScaled,
  apply,
  applyTransposed,
  Cholesky,
  gram,
  Matrix,
  multiply,
  rowSquares,
  vector,
} from "../../linalg/mod.ts";
import { average, dot, sum } from "../../math/statistics.ts";
import { type Design, joinDesigns, sliceDesign } from "../../regions/design.ts";
import { answerInBlocks, blocksOf } from "./blocks.ts";
import type { Answers, Path, Solver } from "./solver.ts";

/** Inducing points are often nearly dependent. This share of their variance is added to it, at every step alike. */
const NUGGET = 1e-8;

function scaleRows(matrix: Matrix, factor: (i: number) => number): Matrix {
  for (let i = 0, { data, columns } = matrix; i < matrix.rows; i++) {
    for (let p = i * columns, end = p + columns, f = factor(i); p < end; p++) data[p] *= f;
  }
  return matrix;
}

function priorFactor(kernel: Kernel, inducing: Design): Cholesky {
  const kuu = covariance(kernel, inducing);
  kuu.diagonal().forEach((value, i) => kuu.set(i, i, value * (1 + NUGGET)));
  return Cholesky.of(kuu);
}

export class InducingSolver implements Solver {
  readonly jitter: number;
  readonly logDeterminant: number;
  /** The factor of K(u, u). */
  readonly prior: Cholesky;
  /** The factor of A. */
  readonly inner: Cholesky;
  /** The diagonal of D. */
  readonly diagonal: Float64Array;
  /** V, in blocks of rows. */
  readonly blocks: { from: number; part: Design; v: Matrix }[] = [];
  readonly #missed: number;

  constructor(private readonly kernel: Kernel, design: Design, readonly inducing: Design, noise: Float64Array) {
    const m = inducing.size;
    const a = Matrix.of(m, m, (i, j) => i === j ? 1 : 0);
    this.prior = priorFactor(kernel, inducing);
    this.diagonal = noise.slice();
    let missed = 0;
    for (const { from, part } of blocksOf(design, m)) {
      const v = this.#whitened(part), [own] = variances(kernel, part), captured = rowSquares(v);
      own.forEach((variance, i) => {
        const rest = Math.max(variance - captured[i], 1e-12 * variance);
        this.diagonal[from + i] += rest;
        missed += rest / variance / design.size;
      });
      addScaled(a.data, 1, gram(scaleRows(v.clone(), (i) => this.diagonal[from + i] ** -0.5), true).data);
      this.blocks.push({ from, part, v });
    }
    this.inner = Cholesky.of(a);
    this.#missed = missed;
    this.jitter = Math.max(this.prior.jitter, this.inner.jitter);
    this.logDeterminant = this.inner.logDeterminant() + sum(this.diagonal.map(Math.log));
  }

  approximation(): string {
    return `${this.inducing.size} inducing points miss ${(100 * this.#missed).toPrecision(2)}% of an observation's ` +
      `prior variance on average, which is treated as noise.`;
  }

  #whitened(design: Design): Matrix {
    return this.prior.whitenRows(covariance(this.kernel, design, this.inducing));
  }

  /** Vᵀ b. */
  #gather(b: Float64Array): Float64Array {
    const result = new Float64Array(this.inducing.size);
    for (const { from, v } of this.blocks) addScaled(result, 1, applyTransposed(v, b.subarray(from)));
    return result;
  }

  solve(b: Float64Array): Float64Array {
    const result = b.slice(), weights = this.inner.solve(this.#gather(b.map((value, i) => value / this.diagonal[i])));
    for (const { from, v } of this.blocks) addScaled(result.subarray(from, from + v.rows), -1, apply(v, weights));
    return result.map((value, i) => value / this.diagonal[i]);
  }

  inverseDiagonal(): Float64Array {
    const explained = new Float64Array(this.diagonal.length);
    for (const { from, v } of this.blocks) explained.set(rowSquares(this.inner.whitenRows(v.clone())), from);
    return this.diagonal.map((d, i) => (1 - explained[i] / d) / d);
  }

  /**
   * With W = Σ v vᵀ − C⁻¹, w its diagonal and G = (W − diag w) V, the gradient is that of
   * Σ (G L⁻¹) ∘ K(x, u) − ½ Σ (L⁻ᵀ Vᵀ G L⁻¹) ∘ K(u, u) + ½ w · diag K(x, x), with the weights held.
   */
  gradient(vectors: readonly Float64Array[], noiseSlopes: readonly Float64Array[]): Float64Array {
    const { kernel, inducing, diagonal } = this, m = inducing.size, w = new Float64Array(diagonal.length);
    const gathered = vectors.map((vector) => this.#gather(vector)), innerInverse = this.inner.inverse();
    const byKernel = new Float64Array(kernel.parameters.length), core = new Matrix(m, m);
    for (const { from, part, v } of this.blocks) {
      const g = scaleRows(multiply(v, innerInverse), (i) => -1 / diagonal[from + i]);
      for (let i = 0, n = from; i < v.rows; i++, n++) {
        const row = g.row(i);
        w[n] = vectors.reduce((total, vector) => total + vector[n] ** 2, -(1 + dot(row, v.row(i))) / diagonal[n]);
        addScaled(row, -w[n], v.row(i));
        vectors.forEach((vector, k) => addScaled(row, vector[n], gathered[k]));
      }
      addScaled(core.data, 1, multiply(v, g, { transposeA: true }).data);
      addScaled(byKernel, 1, contract(kernel, part, inducing, this.prior.backSubstituteRows(g)));
      addScaled(byKernel, 0.5, variances(kernel, part, true).slice(1).map((slope) => dot(slope, w.subarray(from))));
    }
    const among = this.prior.backSubstituteRows(this.prior.backSubstituteRows(core).transpose());
    among.diagonal().forEach((value, i) => among.set(i, i, value * (1 + NUGGET)));
    addScaled(byKernel, -0.5, contract(kernel, inducing, inducing, among));
    return Float64Array.of(...byKernel, ...noiseSlopes.map((slope) => dot(slope, w) / 2));
  }

  answer(questions: Design, vectors: readonly Float64Array[], wanted: boolean): Answers {
    const weights = vectors.map((vector) => this.prior.backSubstitute(this.#gather(vector)));
    return answerInBlocks(questions, this.inducing.size, (part) => {
      const cross = covariance(this.kernel, part, this.inducing), projections = weights.map((w) => apply(cross, w));
      if (!wanted) return { projections };
      const [variance] = variances(this.kernel, part);
      addScaled(variance, -1, rowSquares(this.prior.whitenRows(cross)));
      addScaled(variance, 1, rowSquares(this.inner.whitenRows(cross)));
      return { projections, variance };
    });
  }

  covariance(a: Design, b: Design): Matrix {
    const result = covariance(this.kernel, a, b), left = this.#whitened(a), right = this.#whitened(b);
    addScaled(result.data, -1, multiply(left, right, { transposeB: true }).data);
    addScaled(
      result.data,
      1,
      multiply(this.inner.whitenRows(left), this.inner.whitenRows(right), { transposeB: true }).data,
    );
    return result;
  }
}

/** A search uses as few inducing points as leave this share of the noise variance unexplained, on average. */
const ENOUGH = 1e-3;
/** It keeps to that number, so that the likelihood stays smooth, unless they leave so many times as much. */
const SLACK = 10;
/** That share is judged on about so many observations. */
const JUDGED = 200;

/**
 * Entry m is the variance that the first m + 1 inducing measurements miss, as a share of the noise. One factor gives
 * them all, since the leading block of a Cholesky factor is the factor of the leading block.
 */
function missedShares(kernel: Kernel, design: Design, inducing: Design, noise: Float64Array): Float64Array {
  const rows = range(JUDGED).map((k) => Math.floor((k + 0.5) * design.size / JUDGED));
  const judged = rows.map((i) => sliceDesign(design, i, i + 1)).reduce(joinDesigns);
  const v = priorFactor(kernel, inducing).whitenRows(covariance(kernel, judged, inducing));
  const [rest] = variances(kernel, judged);
  return vector(inducing.size, (m) => {
    addScaled(rest, -1, vector(JUDGED, (k) => v.get(k, m) ** 2));
    return average(rows.map((i, k) => rest[k] / noise[i]));
  });
}

/** How many of the first entries of `missedShares` it takes to miss little enough, or 0 if all do not. */
function countIn(shares: Float64Array): number {
  return shares.findIndex((share) => share <= ENOUGH) + 1;
}

/** How many of the first inducing measurements can stand for the observations, or 0 if all of them cannot. */
export function sufficientCount(kernel: Kernel, design: Design, inducing: Design, noise: Float64Array): number {
  return countIn(missedShares(kernel, design, inducing, noise));
}

export function inducingPath(design: Design, inducing: Design): Path {
  return { name: "inducing points", factor: (kernel, noise) => new InducingSolver(kernel, design, inducing, noise) };
}

/** For inducing points in falling order of use. A search's steps cost their number squared, and take only the first. */
export function thriftyInducingPath(design: Design, inducing: Design): Path {
  let usual: number | undefined;
  const searched = (kernel: Kernel, noise: Float64Array): Design => {
    const shares = missedShares(kernel, design, inducing, noise);
    const needed = countIn(shares) || inducing.size;
    usual ??= needed;
    return sliceDesign(inducing, 0, shares[usual - 1] <= SLACK * ENOUGH ? usual : needed);
  };
  return {
    name: "inducing points",
    factor: (kernel, noise, fleeting) =>
      new InducingSolver(kernel, design, fleeting ? searched(kernel, noise) : inducing, noise),
  };
}
