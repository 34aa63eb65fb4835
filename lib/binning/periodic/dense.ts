/** The spectrum of any kernel on any centres. */
import { InputError } from "../../base/errors.ts";
import { checkpoints, type WorkOptions } from "../../base/work.ts";
import { covariance } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { addScaled, apply, gram, lowRankRoot, Matrix, multiply } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";
import { type Design, designOf } from "../../regions/design.ts";
import { at } from "../../regions/measurement.ts";
import type { Decomposition, Spectrum } from "./spectrum.ts";

const MOST_CENTRES = 3000, MOST_RANK = 600;
/** Eigenvalues below this share of the largest are rounding. */
const NEGLIGIBLE = 1e-14;

function pointsAt(x: Float64Array): Design {
  return designOf(Array.from(x, (value) => at(value)), "x");
}

/** Gram–Schmidt on the rows. A trace of a strong eigenvector in a weak one would be magnified by 1/λ. */
function orthonormalised(basis: Matrix): Matrix {
  for (let r = 0; r < basis.rows; r++) {
    const row = basis.row(r);
    for (let s = 0; s < r; s++) addScaled(row, -dot(row, basis.row(s)), basis.row(s));
    addScaled(row, 1 / Math.sqrt(dot(row, row)) - 1, row);
  }
  return basis;
}

/**
 * One eigendecomposition for each ω. A Gaussian kernel has low numerical rank, so the matrix is first written Rᵀ R, and
 * only the small R Rᵀ is decomposed.
 */
export async function denseDecomposition(
  { centres, counts }: { centres: Float64Array; counts: Float64Array },
  kernels: readonly { omega: number; kernel: Kernel }[],
  work: WorkOptions = {},
): Promise<Decomposition> {
  const m = centres.length;
  if (m > MOST_CENTRES) {
    throw new InputError(
      `There are ${m} points or bins, and the limit is ${MOST_CENTRES} unless they are evenly spaced round a period. ` +
        "Give a smaller number of bins, such as `bins: suggestBins(rows)`.",
    );
  }
  const { EigenvalueDecomposition } = await import("ml-matrix");
  const design = pointsAt(centres), roots = counts.map(Math.sqrt), checkpoint = checkpoints(work);
  const spectra: Spectrum[] = [], bases: Matrix[] = [];
  for (const { omega, kernel } of kernels) {
    await checkpoint(spectra.length, kernels.length);
    const matrix = covariance(kernel, design), height = matrix.get(0, 0);
    for (let i = 0; i < m; i++) for (let j = 0; j < m; j++) matrix.data[i * m + j] *= roots[i] * roots[j];
    const root = lowRankRoot(matrix, matrix.diagonal(), NEGLIGIBLE);
    if (root.rows > MOST_RANK) {
      throw new InputError(
        `At omega ${omega} the curve has ${root.rows} degrees of freedom, and the limit is ${MOST_RANK}. ` +
          "Give a larger `omega`, or fewer bins.",
      );
    }
    const small = new EigenvalueDecomposition(gram(root).to2DArray(), { assumeSymmetric: true });
    const values = small.realEigenvalues, vectors = small.eigenvectorMatrix, floor = NEGLIGIBLE * Math.max(...values);
    const kept = values.flatMap((value, r) => value > floor ? [r] : []).sort((r, s) => values[s] - values[r]);
    const rotation = Matrix.of(kept.length, root.rows, (r, k) => vectors.get(k, kept[r]) / Math.sqrt(values[kept[r]]));
    const basis = orthonormalised(multiply(rotation, root));
    const weighted = Matrix.of(m, kept.length, (j, r) => roots[j] * basis.get(r, j));
    bases.push(basis);
    spectra.push({
      omega,
      height,
      eigenvalues: Float64Array.from(kept, (r) => values[r]),
      features: (x) => multiply(covariance(kernel, pointsAt(x), design), weighted),
    });
  }
  work.onProgress?.(kernels.length, kernels.length);
  return { solver: "dense", spectra, project: (scaled) => bases.map((basis) => apply(basis, scaled)) };
}
