/**
 * On m evenly spaced points the periodic Gaussian kernel's Gram matrix is circulant, so its eigenvectors are waves. They
 * are numbered: the constant, then the cosine and the sine of each frequency up to m/2, which has only a cosine.
 */
import { positive, whole } from "../../base/checks.ts";
import { gaussianSeries } from "../../kernels/periodic_gaussian.ts";
import { checkSize, Matrix } from "../../linalg/matrix.ts";
import { sum } from "../../math/statistics.ts";
import { fourierTransform } from "./fourier.ts";
import type { Decomposition, Spectrum } from "./spectrum.ts";

/** The frequency that h cannot be told from on m points. */
function alias(h: number, m: number): number {
  return Math.min(h % m, m - h % m);
}

/** The mean square of a cosine of frequency r over m points. */
function power(r: number, m: number): number {
  return r === 0 || 2 * r === m ? 1 : 0.5;
}

/** The eigenvalues of the waves that the series reaches. The rest are zero to rounding. */
function leadingEigenvalues(m: number, weights: Float64Array): Float64Array {
  const folded = new Float64Array(weights.length);
  weights.forEach((weight, h) => folded[alias(h, m)] += weight);
  return new Float64Array(Math.min(m, 2 * weights.length - 1))
    .map((_, k) => m * power((k + 1) >> 1, m) * folded[(k + 1) >> 1]);
}

/**
 * The n eigenvalues of `periodicGaussian({ omega })` on n evenly spaced points of one period: that of the constant, then
 * those of the cosine and sine of frequency 1, and so on. Frequency h has n Σₖ exp(−(kn + h)²ω²/2) over all integers k,
 * and the constant has n more. This is theorem 1 of Shi and Yu without its alternating signs.
 */
export function periodicEigenvalues(n: number, omega: number): Float64Array {
  checkSize(whole(n, "The number of points"), 1);
  const all = new Float64Array(n);
  all.set(leadingEigenvalues(n, gaussianSeries(positive(omega, "`omega`")).weights));
  return all;
}

/** m centres, a period/m apart from `first` on, each the mean of `count` rows. */
export interface Ring {
  m: number;
  first: number;
  period: number;
  count: number;
}

function ringSpectrum({ m, first, period, count }: Ring, omega: number): Spectrum {
  const { weights } = gaussianSeries(omega), eigenvalues = leadingEigenvalues(m, weights).map((value) => count * value);
  const aliases = Int32Array.from(weights, (_, h) => alias(h, m));
  const heights = weights.map((weight, h) => weight * Math.sqrt(count * m * power(aliases[h], m)));
  // A sine changes sign when it folds back, and vanishes at every centre for the frequencies 0 and m/2.
  const signs = aliases.map((r, h) => power(r, m) === 1 ? 0 : h % m === r ? 1 : -1);
  const features = (x: Float64Array): Matrix => {
    const matrix = new Matrix(x.length, eigenvalues.length), { data, columns } = matrix;
    for (let i = 0; i < x.length; i++) {
      const angle = 2 * Math.PI * ((x[i] - first) / period % 1), across = Math.cos(angle), up = Math.sin(angle);
      for (let h = 0, cos = 1, sin = 0; h < heights.length; h++) {
        const r = aliases[h], p = i * columns + 2 * r, next = cos * across - sin * up;
        data[r ? p - 1 : p] += heights[h] * cos;
        if (signs[h]) data[p] += signs[h] * heights[h] * sin;
        sin = sin * across + cos * up;
        cos = next;
      }
    }
    return matrix;
  };
  return { omega, eigenvalues, height: sum(weights), features };
}

/** The spectra in closed form. One FFT of the values serves every ω. */
export async function circulantDecomposition(ring: Ring, omegas: Float64Array): Promise<Decomposition> {
  const { m } = ring, spectra = Array.from(omegas, (omega) => ringSpectrum(ring, omega));
  const transform = await fourierTransform(m);
  const project = (scaled: Float64Array): Float64Array[] => {
    const waves = transform(scaled);
    return spectra.map(({ eigenvalues }) =>
      eigenvalues.map((_, k) => {
        const r = (k + 1) >> 1, isSine = k > 0 && k % 2 === 0;
        return (isSine ? -waves[2 * r + 1] : waves[2 * r]) / Math.sqrt(m * power(r, m));
      })
    );
  };
  return { solver: "fft", spectra, project };
}
