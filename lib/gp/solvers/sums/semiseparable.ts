/**
 * C = L D Lᵀ in linear time, for a sum of Matérn terms and trends over sums that lie in order along a line
 * (Foreman-Mackey et al., 2017). It is `ChainFactor` with several chains side by side.
 */
import { InputError } from "../../../base/errors.ts";
import { JITTERS, LEAST_PIVOT } from "../../../linalg/cholesky.ts";
import type { Matrix } from "../../../linalg/mod.ts";

/**
 * Three states that couple each sum to those before it: Cᵢₖ = gᵢᵀ Tᵢ₋₁ ⋯ Tₖ₊₁ hₖ for i > k, where Tᵢ is the chain's
 * transition over `step[i]`.
 */
export interface Strand {
  g: Float64Array;
  h: Float64Array;
  step: Float64Array;
}

/** The strands of F Fᵀ: three columns each, with states that never decay. */
export function strandsOfColumns(columns: readonly Float64Array[]): Strand[] {
  const count = columns[0]?.length;
  return Array.from({ length: Math.ceil(columns.length / 3) }, (_, s) => {
    const g = new Float64Array(3 * count);
    columns.slice(3 * s, 3 * s + 3).forEach((column, k) => column.forEach((value, i) => g[3 * i + k] = value));
    return { g, h: g, step: new Float64Array(count) };
  });
}

/** Multiplies three entries of x, `stride` apart, by T. */
function advance(x: Float64Array, p: number, stride: number, step: number, decay: number): void {
  const [a, b] = [x[p], x[p + stride]];
  x[p] = decay * a;
  x[p + stride] = decay * (b + step * a);
  x[p + 2 * stride] = decay * (x[p + 2 * stride] + step * (b + step * a / 2));
}

/** Multiplies three consecutive entries of x by Tᵀ. */
function retreat(x: Float64Array, p: number, step: number, decay: number): void {
  const [b, c] = [x[p + 1], x[p + 2]];
  x[p] = decay * (x[p] + step * (b + step * c / 2));
  x[p + 1] = decay * (b + step * c);
  x[p + 2] = decay * c;
}

export class SemiseparableFactor {
  readonly jitter: number;
  readonly #size: number;
  /** Row after row: g, and w with Lᵢₖ = gᵢᵀ Tᵢ₋₁ ⋯ Tₖ₊₁ wₖ. */
  readonly #g: Float64Array;
  readonly #w: Float64Array;
  readonly #pivots: Float64Array;
  readonly #decays: Float64Array[];

  /** @param scales What multiplies each strand. */
  constructor(private readonly strands: readonly Strand[], scales: readonly number[], diagonal: Float64Array) {
    const count = diagonal.length;
    const size = this.#size = 3 * strands.length;
    this.#g = new Float64Array(size * count);
    this.#w = new Float64Array(size * count);
    this.#pivots = new Float64Array(count);
    this.#decays = strands.map(({ step }) => step.map((own) => Math.exp(-own)));
    strands.forEach(({ g }, s) => {
      for (let i = 0; i < count; i++) {
        for (let k = 0; k < 3; k++) this.#g[size * i + 3 * s + k] = scales[s] * g[3 * i + k];
      }
    });
    const jitter = JITTERS.find((jitter) => this.#factor(diagonal, jitter));
    if (jitter === undefined) throw new InputError("The covariance is singular, even with jitter. Add some noise.");
    this.jitter = jitter;
  }

  /** Multiplies a state by Tᵢ. Its entries begin at `from`, and are `stride` apart. */
  #advance(x: Float64Array, i: number, from = 0, stride = 1): void {
    for (let s = 0; s < this.strands.length; s++) {
      const step = this.strands[s].step[i];
      if (step !== 0) advance(x, from + 3 * s * stride, stride, step, this.#decays[s][i]);
    }
  }

  /** The Kalman filter. P is the covariance of the state that the sums so far explain. False if a pivot is lost. */
  #factor(diagonal: Float64Array, jitter: number): boolean {
    const [size, g, w] = [this.#size, this.#g, this.#w];
    const explained = new Float64Array(size * size);
    const gain = new Float64Array(size);
    for (let i = 0, row = 0; i < diagonal.length; i++, row += size) {
      let pivot = diagonal[i] * (1 + jitter);
      for (let a = 0; a < size; a++) {
        let sum = 0;
        for (let b = 0; b < size; b++) sum += explained[a * size + b] * g[row + b];
        gain[a] = sum;
        pivot -= sum * g[row + a];
      }
      if (!(pivot > LEAST_PIVOT * diagonal[i])) return false;
      this.#pivots[i] = pivot;
      this.#advance(gain, i);
      for (let s = 0, a = 0; a < size; s++) {
        for (let k = 0; k < 3; k++, a++) w[row + a] = (this.strands[s].h[3 * i + k] - gain[a]) / pivot;
      }
      // P becomes T P Tᵀ + pivot × w wᵀ.
      for (let a = 0; a < size; a++) this.#advance(explained, i, a * size);
      for (let a = 0; a < size; a++) this.#advance(explained, i, a, size);
      for (let a = 0; a < size; a++) {
        for (let b = 0, factor = pivot * w[row + a]; b < size; b++) explained[a * size + b] += factor * w[row + b];
      }
    }
    return true;
  }

  logDeterminant(): number {
    return this.#pivots.reduce((sum, pivot) => sum + Math.log(pivot), 0);
  }

  /** Overwrites b by L⁻¹ b. */
  #forward(b: Float64Array): Float64Array {
    const [size, g, w] = [this.#size, this.#g, this.#w];
    const state = new Float64Array(size);
    for (let i = 0, row = 0; i < b.length; i++, row += size) {
      let rest = b[i];
      for (let a = 0; a < size; a++) rest -= g[row + a] * state[a];
      b[i] = rest;
      this.#advance(state, i);
      for (let a = 0; a < size; a++) state[a] += rest * w[row + a];
    }
    return b;
  }

  solve(b: Float64Array): Float64Array {
    const [size, g, w] = [this.#size, this.#g, this.#w];
    const x = this.#forward(b.slice());
    const state = new Float64Array(size);
    for (let i = x.length - 1, row = size * i; i >= 0; i--, row -= size) {
      let rest = x[i] / this.#pivots[i];
      for (let a = 0; a < size; a++) rest -= w[row + a] * state[a];
      x[i] = rest;
      for (let s = 0; s < this.strands.length; s++) retreat(state, 3 * s, this.strands[s].step[i], this.#decays[s][i]);
      for (let a = 0; a < size; a++) state[a] += rest * g[row + a];
    }
    return x;
  }

  /** Overwrites each row b of B by (L √D)⁻¹ b, and returns B. */
  whitenRows(b: Matrix): Matrix {
    const roots = this.#pivots.map(Math.sqrt);
    for (let r = 0; r < b.rows; r++) {
      const row = this.#forward(b.row(r));
      for (let i = 0; i < row.length; i++) row[i] /= roots[i];
    }
    return b;
  }
}
