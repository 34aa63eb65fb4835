/**
 * The sparse-precision factor. Where every term is a few unknowns u of sparse precision Q plus independent cells,
 * C = B Q⁻¹ Bᵀ + R with R diagonal. Woodbury's identity then needs only the sparse Cholesky factor of Q + Bᵀ R⁻¹ B.
 */
import { dissect, type Front } from "../../../linalg/dissection.ts";
import { addScaled, joined, times, vector } from "../../../linalg/mod.ts";
import { SparseCholesky } from "../../../linalg/sparse_cholesky.ts";
import {
  cellsOf,
  gather,
  gatherSquares,
  scaleSums,
  scatter,
  stack,
  type Sums,
  sumsOf,
  weightsOf,
} from "../../../linalg/sums.ts";
import { sum } from "../../../math/statistics.ts";

/** A field, as seen by some sums. */
export interface Latent {
  /** Each sum's weights on the unknowns. */
  loadings: Sums;
  /** One row for each unknown, with Q = whiteningᵀ whitening. */
  whitening: Sums;
  /** log det Q⁻¹. */
  logDeterminant: number;
  /** Where the unknowns lie, axis by axis. Absent for those that act everywhere. */
  places?: readonly Float64Array[];
  /** The variance of each cell beyond what the unknowns give. */
  remainder?: Float64Array;
}

/** An exact sum is given this share of its loadings' squares as noise, since R must have an inverse. */
const LEAST_NOISE = 1e-8;

/** Independent unknowns of unit variance. */
export function standardLatent(loadings: Sums, size: number): Latent {
  return { loadings, whitening: sumsOf(Array.from({ length: size }, (_, k) => [k])), logDeterminant: 0 };
}

/** The cells that lie in several sums tie those together, so each becomes an unknown. Its remainder is taken from it. */
function sharedCells(sums: Sums, remainder: Float64Array): Latent {
  const holders = new Int32Array(remainder.length);
  for (const j of sums.cell) holders[j]++;
  const shared = new Map(
    Array.from(holders.keys()).filter((j) => holders[j] > 1 && remainder[j] > 0).map((j, k) => [j, k]),
  );
  const rows = Array.from(
    { length: sums.count },
    (_, i) =>
      Array.from(cellsOf(sums, i)).flatMap((j, k) =>
        shared.has(j) ? [[shared.get(j)!, weightsOf(sums, i)[k] * Math.sqrt(remainder[j])]] : []
      ),
  );
  for (const j of shared.keys()) remainder[j] = 0;
  return standardLatent(
    sumsOf(rows.map((row) => row.map(([k]) => k)), rows.map((row) => row.map(([, own]) => own))),
    shared.size,
  );
}

/** Each sum's loadings on all the unknowns, one field's after another's. */
function sideBySide(parts: readonly Sums[]): Sums {
  const { count } = parts[0];
  const start = new Int32Array(count + 1);
  const cell = new Int32Array(sum(parts.map((part) => part.cell.length)));
  const weight = new Float64Array(cell.length);
  for (let i = 0, p = 0; i < count; start[++i] = p) {
    for (const part of parts) {
      cell.set(cellsOf(part, i), p);
      weight.set(weightsOf(part, i), p);
      p += part.start[i + 1] - part.start[i];
    }
  }
  return { count, start, cell, weight };
}

/** The unknowns' coordinates. A shared cell takes those of another unknown in its sum. */
function placesOf(latents: readonly Latent[], loadings: Sums): Float64Array[] {
  const dimension = Math.max(1, ...latents.map(({ places }) => places?.length ?? 0));
  const axes = Array.from(
    { length: dimension },
    (_, k) =>
      joined(latents.map(({ places, whitening }) => places?.[k] ?? new Float64Array(whitening.count).fill(NaN))),
  );
  const firstShared = axes[0].length - latents.at(-1)!.whitening.count;
  for (let i = 0; i < loadings.count && firstShared < axes[0].length; i++) {
    const guide = cellsOf(loadings, i).findLast((j) => !Number.isNaN(axes[0][j]));
    for (const j of cellsOf(loadings, i)) {
      if (j >= firstShared && guide !== undefined) axes.forEach((axis) => axis[j] = axis[guide]);
    }
  }
  return axes;
}

/** The dissection last made for some sums' cells. Each step of a search for the mode has the same pattern. */
const dissections = new WeakMap<Int32Array, { pattern: Int32Array; fronts: Front[] }>();

export class PrecisionFactor {
  readonly jitter = 0;
  readonly #loadings: Sums;
  readonly #size: number;
  /** R⁻¹. */
  readonly #precisions: Float64Array;
  readonly #factor: SparseCholesky;
  readonly #logDeterminant: number;

  constructor(sums: Sums, cells: number, terms: readonly { latent: Latent; scale: number }[], noise: Float64Array) {
    const remainder = new Float64Array(cells);
    for (const { latent, scale } of terms) if (latent.remainder) addScaled(remainder, scale, latent.remainder);
    const all = [...terms, { latent: sharedCells(sums, remainder), scale: 1 }];
    const latents = all.map(({ latent }) => latent);
    const firsts = latents.map((_, t) => sum(latents.slice(0, t).map(({ whitening }) => whitening.count)));
    const shifted = (own: Sums, t: number): Sums => ({ ...own, cell: own.cell.map((j) => j + firsts[t]) });
    const size = this.#size = firsts.at(-1)! + latents.at(-1)!.whitening.count;
    const roots = all.map(({ scale }) => vector(sums.count, () => Math.sqrt(scale)));
    const loadings = this.#loadings = sideBySide(
      latents.map((own, t) => scaleSums(shifted(own.loadings, t), roots[t])),
    );
    const variances = gatherSquares(sums, remainder);
    addScaled(variances, 1, noise);
    const least = gatherSquares(loadings, vector(size, () => LEAST_NOISE));
    this.#precisions = variances.map((own, i) => 1 / Math.max(own, least[i], Number.MIN_VALUE ** 0.5));
    const rows = [
      ...latents.map(({ whitening }, t) => shifted(whitening, t)),
      scaleSums(loadings, this.#precisions.map(Math.sqrt)),
    ].reduce(stack);
    const known = dissections.get(sums.cell);
    const isSame = known?.pattern.length === rows.cell.length && known.pattern.every((j, p) => j === rows.cell[p]);
    const fronts = isSame ? known.fronts : dissect(rows, placesOf(latents, loadings));
    dissections.set(sums.cell, { pattern: rows.cell, fronts });
    this.#factor = new SparseCholesky(rows, fronts, size);
    this.#logDeterminant = this.#factor.logDeterminant() + sum(latents.map(({ logDeterminant }) => logDeterminant)) -
      sum(this.#precisions.map(Math.log));
  }

  logDeterminant(): number {
    return this.#logDeterminant;
  }

  /** C⁻¹ b = R⁻¹ (b − B û), where û is the posterior mean of the unknowns. */
  solve(b: Float64Array): Float64Array {
    const unknowns = this.#factor.solve(scatter(this.#loadings, times(this.#precisions, b), this.#size));
    const residual = b.slice();
    addScaled(residual, -1, gather(this.#loadings, unknowns));
    return times(this.#precisions, residual);
  }
}
