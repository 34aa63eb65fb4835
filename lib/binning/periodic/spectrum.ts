/**
 * Regularisation in the eigenvectors of the Gram matrix G of the bins' centres. With the bins' counts in a diagonal N,
 * minimising Σⱼ nⱼ (ȳⱼ − f(x̄ⱼ))² + λ‖f‖² gives f(x) = Σᵣ uᵣ(x) zᵣ / (dᵣ + λ), where N½ G N½ = V diag(d) Vᵀ,
 * z = Vᵀ N½ ȳ and u(x) = Vᵀ N½ k(x). For m equal bins of n rows this is equation 4.1 of Shi and Yu with λ_B = mλ/n.
 */
import type { Matrix } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";

/** One decomposition, which serves every λ. Directions whose eigenvalue is lost in rounding are left out. */
export interface Spectrum {
  omega: number;
  eigenvalues: Float64Array;
  /** The kernel at distance zero. */
  height: number;
  /** u(x), one row for each x. */
  features(x: Float64Array): Matrix;
}

/** The spectra of one design at several ω. They do not depend on the values. */
export interface Decomposition {
  solver: "fft" | "dense";
  spectra: Spectrum[];
  /** z for each spectrum, from N½ ȳ. */
  project(scaled: Float64Array): Float64Array[];
}

/** A fit at one ω and λ. */
export interface Solution {
  spectrum: Spectrum;
  lambda: number;
  /** z */
  projection: Float64Array;
  /** The trace of the smoother. */
  freedom: number;
  /** Σⱼ nⱼ (ȳⱼ − f(x̄ⱼ))² */
  residual: number;
}

/** The fit of least Mallows' Cp: the residual sum of squares of the bins plus 2σ² times the trace of the smoother. */
export function leastCp(
  { spectra, project }: Decomposition,
  scaled: Float64Array,
  { lambdas, noise }: { lambdas: Float64Array; noise: number },
): Solution | undefined {
  const total = dot(scaled, scaled);
  let best: Solution | undefined, least = Infinity;
  project(scaled).forEach((projection, s) => {
    const spectrum = spectra[s], { eigenvalues } = spectrum, beyond = Math.max(0, total - dot(projection, projection));
    for (const lambda of lambdas) {
      let residual = beyond, freedom = 0;
      for (let r = 0; r < eigenvalues.length; r++) {
        const inverse = 1 / (eigenvalues[r] + lambda), rest = projection[r] * lambda * inverse;
        residual += rest * rest;
        freedom += eigenvalues[r] * inverse;
      }
      const cp = residual + 2 * noise * freedom;
      if (cp < least) [least, best] = [cp, { spectrum, lambda, projection, freedom, residual }];
    }
  });
  return best;
}

/** Rows of features computed at once. */
const BLOCK = 512;

/** The curve at each x, with two variances in units of σ²: over repeated data, and of the Gaussian process that it equals. */
export function evaluate(
  { spectrum, lambda, projection }: Pick<Solution, "spectrum" | "lambda" | "projection">,
  x: Float64Array,
): Record<"estimate" | "sampling" | "posterior", Float64Array> {
  const [estimate, sampling, posterior] = [0, 1, 2].map(() => new Float64Array(x.length));
  const inverses = spectrum.eigenvalues.map((value) => 1 / (value + lambda));
  for (let first = 0; first < x.length; first += BLOCK) {
    const { rows, columns, data } = spectrum.features(x.subarray(first, first + BLOCK));
    for (let i = 0, p = 0; i < rows; i++) {
      let value = 0, squares = 0, explained = 0;
      for (let r = 0; r < columns; r++, p++) {
        const weight = data[p] * inverses[r];
        value += weight * projection[r];
        squares += weight * weight;
        explained += weight * data[p];
      }
      estimate[first + i] = value;
      sampling[first + i] = squares;
      // The posterior variance is never below the sampling variance, but the subtraction can round below it.
      posterior[first + i] = Math.max(squares, (spectrum.height - explained) / lambda);
    }
  }
  return { estimate, sampling, posterior };
}
