/**
 * Missing cells. Let P be the inverse covariance of the full grid, and M its block among the m missing cells. The
 * observed cells then have the inverse covariance P − P M⁻¹ P, and their log determinant is the grid's plus log det M.
 */
import { InputError } from "../../../base/errors.ts";
import { lanczos, type MatrixFunction } from "../../../linalg/lanczos.ts";
import { Cholesky, discard, Matrix, pick, scaled } from "../../../linalg/mod.ts";
import { Random } from "../../../math/random.ts";
import { average, dot, variance } from "../../../math/statistics.ts";
import type { Spectrum } from "./spectrum.ts";

/** The random vectors that stand in for the missing cells where those are too many. */
const PROBES = 32;
/** The most steps of an iteration, and the most numbers that it may keep: 800 MB. */
const MOST_STEPS = 3000, MOST_KEPT = 1e8;

/** What is known of M. */
interface Block {
  jitter: number;
  logDeterminant: number;
  solve(b: Float64Array): Float64Array;
  /** Vectors c with Σ c cᵀ = M⁻¹, or with that as the expectation. */
  roots(): readonly Float64Array[];
  approximation?: string;
}

function factored(product: (x: Float64Array) => Float64Array, m: number): Block {
  const identity = (): Matrix => Matrix.of(m, m, (i, j) => Number(i === j)), block = identity();
  for (let i = 0; i < m; i++) block.row(i).set(product(block.row(i)));
  const factor = Cholesky.of(block);
  return {
    jitter: factor.jitter,
    logDeterminant: factor.logDeterminant(),
    solve: (b) => factor.solve(b),
    roots(): Float64Array[] {
      const rows = factor.backSubstituteRows(identity());
      return Array.from({ length: m }, (_, i) => rows.row(i));
    },
  };
}

/** Solves by iteration, and takes the rest from random signs (Ubaru, Chen and Saad, 2017), which are always the same. */
function probed(product: (x: Float64Array) => Float64Array, m: number): Block {
  const mostSteps = Math.min(MOST_STEPS, Math.floor(MOST_KEPT / m)), random = new Random("probes");
  const from = (b: Float64Array, tolerance: number): MatrixFunction => {
    const found = lanczos(product, b, { tolerance, mostSteps });
    if (found) return found;
    throw new InputError(
      `Filling the grid's ${m} missing cells did not converge in ${mostSteps} steps. Allow more noise, or give the ` +
        `prior inducing points, as in gp(kernel, { inducing: 500 }).`,
    );
  };
  const roots: Float64Array[] = [], logs: number[] = [];
  while (roots.length < PROBES) {
    const signs = new Float64Array(m).map(() => 2 * random.integer(2) - 1), of = from(signs, 1e-2);
    logs.push(dot(signs, of(Math.log)));
    roots.push(scaled(of((value) => value ** -0.5), PROBES ** -0.5));
  }
  return {
    jitter: 0,
    logDeterminant: average(logs),
    solve: (b) => from(b, 1e-10)((value) => 1 / value),
    roots: () => roots,
    approximation: `The grid's ${m} missing cells are too many to treat exactly. Predicted means are exact, but the ` +
      `variance that the gaps add has a standard error of up to ${
        Math.round(100 * Math.sqrt(2 / PROBES))
      }% of itself, ` +
      `and the log likelihood one of ${Number((Math.sqrt(variance(logs) / PROBES) / 2).toPrecision(2))}.`,
  };
}

export class Gaps {
  readonly block: Block;

  constructor(private readonly spectrum: Spectrum, private readonly missing: Int32Array, exact: boolean) {
    const product = (x: Float64Array): Float64Array => this.#atGaps(this.#spread(x));
    this.block = (exact ? factored : probed)(product, missing.length);
  }

  /** The values on the missing cells of a vector, from its modes. */
  #atGaps(modes: Float64Array): Float64Array {
    const values = this.spectrum.valuesOf(modes), result = pick(values, this.missing);
    discard(values);
    return result;
  }

  /** The modes of P x, for x on the missing cells. */
  #spread(x: Float64Array): Float64Array {
    const values = new Float64Array(this.spectrum.precision.length);
    for (let i = 0; i < x.length; i++) values[this.missing[i]] = x[i];
    return this.spectrum.solve(values);
  }

  /** C⁻¹ b for the observed cells. Both have a place for every cell, and b is used up. */
  solve(b: Float64Array): Float64Array {
    const { spectrum, missing } = this;
    if (missing.length) {
      // Each gap gets the value that the other cells predict, and so it gets no weight.
      this.block.solve(this.#atGaps(spectrum.solve(b.slice()))).forEach((value, i) => b[missing[i]] -= value);
    }
    return spectrum.valuesOf(spectrum.solve(b));
  }

  /** The modes of vectors z with Σ z zᵀ = P M⁻¹ P: what the gaps take from the inverse covariance. */
  *losses(): Generator<Float64Array> {
    for (const root of this.block.roots()) yield this.#spread(root);
  }
}
