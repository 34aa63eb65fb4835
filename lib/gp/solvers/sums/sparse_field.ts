/**
 * A stationary field with a sparse precision: the nearest-neighbour process of Datta, Banerjee, Finley and Gelfand
 * (2016). Some cells are nodes, and each node depends only on the nearest of those before it. Any other cell is kriged
 * from its nearest nodes, with an independent remainder, so every cell keeps its variance.
 */
import type { Stationary } from "../../../kernels/stationary.ts";
import { addScaled, pick, vector } from "../../../linalg/mod.ts";
import {
  cellsOf,
  compose,
  gather,
  gatherSquares,
  scatter,
  type Sums,
  sumsOf,
  weightsOf,
} from "../../../linalg/sums.ts";
import { NearestPoints } from "../../../math/nearest.ts";
import { Random } from "../../../math/random.ts";
import { sum } from "../../../math/statistics.ts";
import { Field } from "./field.ts";
import type { Latent } from "./precision.ts";

const NEIGHBOURS = 10;
/** Nodes are no closer than about this many lengthscales, and no more than MOST_NODES. */
const SPACING = 0.1;
const MOST_NODES = 40_000;
/** This share of the variance is independent, which keeps near neighbours from determining each other. */
const NUGGET = 1e-7;

/** Cells in random order, with at most one from each small square. */
function chooseNodes(axes: readonly Float64Array[]): number[] {
  const taken = new Set<string>();
  const nodes: number[] = [];
  for (const j of new Random("nodes").permutation(axes[0].length)) {
    const square = axes.map((axis) => Math.floor((axis[j] - axis[0]) / SPACING)).join();
    if (!taken.has(square)) nodes.push(j);
    taken.add(square);
    if (nodes.length === MOST_NODES) break;
  }
  return nodes;
}

/** Simple kriging from a few nodes, at unit variance. It runs for every cell, so it works in memory of its own. */
class Kriging {
  readonly #lower = new Float64Array((NEIGHBOURS + 1) ** 2);

  constructor(private readonly kernel: Stationary, private readonly nodes: readonly Float64Array[]) {}

  #correlation(square: number): number {
    const { polynomial, rate } = this.kernel.profile;
    if (!polynomial) return Math.exp(-square / 2);
    const z = rate * Math.sqrt(square);
    return (1 + z * (polynomial[0] + z * polynomial[1])) * Math.exp(-z);
  }

  /** The weights of the neighbours, and the variance that they leave: the last row of the joint Cholesky factor. */
  at(place: ArrayLike<number>, neighbours: readonly number[]): { weights: number[]; variance: number } {
    const { nodes } = this;
    const [lower, count, stride] = [this.#lower, neighbours.length, NEIGHBOURS + 1];
    for (let a = 0; a <= count; a++) {
      for (let b = 0; b <= a; b++) {
        let square = 0;
        for (let k = 0; k < nodes.length && b < a; k++) {
          square += ((a < count ? nodes[k][neighbours[a]] : place[k]) - nodes[k][neighbours[b]]) ** 2;
        }
        let rest = a === b ? 1 + NUGGET : this.#correlation(square);
        for (let k = 0; k < b; k++) rest -= lower[a * stride + k] * lower[b * stride + k];
        lower[a * stride + b] = a === b ? Math.sqrt(Math.max(rest, NUGGET)) : rest / lower[b * stride + b];
      }
    }
    const weights = neighbours.map((_, b) => lower[count * stride + b]);
    for (let a = count - 1; a >= 0; a--) {
      weights[a] /= lower[a * stride + a];
      for (let b = 0; b < a; b++) weights[b] -= lower[a * stride + b] * weights[a];
    }
    return { weights, variance: lower[count * stride + count] ** 2 };
  }
}

export class SparseField extends Field {
  /** Each node's weights B on those before it, and the variance D that they leave: u = B u + N(0, D). */
  readonly #parents: Sums;
  readonly #innovations: Float64Array;
  /** Each cell's weights A on the nodes, and the variance that they leave. */
  readonly #loadings: Sums;
  readonly #remainder: Float64Array;
  readonly #places: Float64Array[];

  constructor(kernel: Stationary, centres: readonly Float64Array[]) {
    super(centres[0].length);
    const lengths = kernel.lengthscales(centres.length);
    const axes = centres.map((axis, k) => vector(axis.length, (j) => axis[j] / lengths[k]));
    const chosen = chooseNodes(axes);
    const nodes = axes.map((axis) => pick(axis, chosen));
    const kriging = new Kriging(kernel, nodes);
    const [parents, weights]: number[][][] = [[], []];
    this.#places = centres.map((axis) => pick(axis, chosen));
    this.#innovations = new Float64Array(chosen.length);
    // The tree is rebuilt at each doubling, so that half of its nodes at least come before the one that asks.
    let tree = new NearestPoints(nodes, 0);
    for (let i = 0, indexed = 0; i < chosen.length; i++) {
      if (i === indexed) tree = new NearestPoints(nodes, indexed = Math.min(2 * i + 1, chosen.length));
      const place = nodes.map((axis) => axis[i]);
      parents.push(tree.find(place, NEIGHBOURS, i));
      const kriged = kriging.at(place, parents[i]);
      weights.push(kriged.weights);
      this.#innovations[i] = kernel.variance * kriged.variance;
    }
    this.#parents = sumsOf(parents, weights);
    const nodeOf = new Map(chosen.map((j, i) => [j, i]));
    const [near, loadings]: number[][][] = [[], []];
    this.#remainder = vector(this.cells, (j) => {
      const place = axes.map((axis) => axis[j]);
      near.push(nodeOf.has(j) ? [nodeOf.get(j)!] : tree.find(place, NEIGHBOURS));
      const kriged = nodeOf.has(j) ? { weights: [1], variance: 0 } : kriging.at(place, near[j]);
      loadings.push(kriged.weights);
      return kernel.variance * kriged.variance;
    });
    this.#loadings = sumsOf(near, loadings);
  }

  /** Overwrites the nodes' innovations by the cells' values that follow from them: A (I − B)⁻¹ u. */
  #propagate(u: Float64Array): Float64Array {
    const { start, cell, weight } = this.#parents;
    for (let i = 0; i < u.length; i++) for (let p = start[i]; p < start[i + 1]; p++) u[i] += weight[p] * u[cell[p]];
    return gather(this.#loadings, u);
  }

  apply(x: Float64Array): Float64Array {
    const { start, cell, weight } = this.#parents;
    const u = scatter(this.#loadings, x, this.#innovations.length);
    for (let i = u.length - 1; i >= 0; i--) {
      for (let p = start[i]; p < start[i + 1]; p++) u[cell[p]] += weight[p] * u[i];
      u[i] *= this.#innovations[i];
    }
    const result = this.#propagate(u);
    for (let j = 0; j < x.length; j++) result[j] += this.#remainder[j] * x[j];
    return result;
  }

  addRow(sums: Sums, i: number, factor: number, out: Float64Array): void {
    const row = new Float64Array(this.cells);
    weightsOf(sums, i).forEach((weight, k) => row[cellsOf(sums, i)[k]] += weight);
    addScaled(out, factor, this.apply(row));
  }

  /** ‖√D (I − B)⁻ᵀ Aᵀ s‖² for each sum s, plus the remainder's part. */
  variances(sums: Sums): Float64Array {
    const { start, cell, weight } = this.#parents;
    const onNodes = compose(sums, this.#loadings);
    const u = new Float64Array(this.#innovations.length);
    return gatherSquares(sums, this.#remainder).map((variance, t) => {
      weightsOf(onNodes, t).forEach((own, k) => u[cellsOf(onNodes, t)[k]] = own);
      for (let i = u.length - 1; i >= 0; i--) {
        if (u[i] === 0) continue;
        for (let p = start[i]; p < start[i + 1]; p++) u[cell[p]] += weight[p] * u[i];
        variance += this.#innovations[i] * u[i] * u[i];
        u[i] = 0;
      }
      return variance;
    });
  }

  draw(random: Random): Float64Array {
    const result = this.#propagate(
      vector(this.#innovations.length, (i) => Math.sqrt(this.#innovations[i]) * random.normal()),
    );
    for (let j = 0; j < result.length; j++) {
      result[j] += this.#remainder[j] && Math.sqrt(this.#remainder[j]) * random.normal();
    }
    return result;
  }

  override latent(sums: Sums): Latent {
    const scales = this.#innovations.map((variance) => 1 / Math.sqrt(variance));
    const nodes = Array.from(scales.keys());
    const whitening = sumsOf(
      nodes.map((i) => [i, ...cellsOf(this.#parents, i)]),
      nodes.map((i) => [scales[i], ...weightsOf(this.#parents, i).map((weight) => -scales[i] * weight)]),
    );
    const logDeterminant = sum(this.#innovations.map(Math.log));
    return {
      loadings: compose(sums, this.#loadings),
      whitening,
      logDeterminant,
      places: this.#places,
      remainder: this.#remainder,
    };
  }
}
