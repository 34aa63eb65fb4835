/** The exact solver, in linear time, for a Matérn kernel over points and intervals of a line that do not overlap. */
import { covariance } from "../../kernels/covariance.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { Stationary } from "../../kernels/stationary.ts";
import { addScaled, discard, type Matrix, pick } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";
import { type Design, pickBoxes, sliceDesign, sumShapes } from "../../regions/design.ts";
import { Chain } from "./chain.ts";
import { ChainFactor } from "./chain_factor.ts";
import { deviance, Filter } from "./chain_filter.ts";
import type { Answers, Path, Solver } from "./solver.ts";

/** The step of the central difference in the log lengthscale. */
const STEP = 1e-3;

/** True if shape p ends before shape p + 1 begins, up to the rounding of their edges. */
function precedes({ shapes: { axes: [{ low, high }] } }: Design, p: number): boolean {
  return high[p] - low[p + 1] <= 1e-8 * Math.min(high[p] - low[p], high[p + 1] - low[p + 1]);
}

/** K(questions, design) v, for a design in order. */
export function project(chain: Chain, questions: Design, design: Design, v: Float64Array): Float64Array {
  const weights = design.weight.slice();
  for (let i = 0, p = 0; i < design.size; i++) while (p < design.start[i + 1]) weights[p++] *= v[i];
  return sumShapes(questions, chain.apply(questions.shapes.axes[0], design.shapes.axes[0], weights));
}

class StateSpaceSolver implements Solver {
  readonly jitter: number;
  readonly logDeterminant: number;
  readonly #factor: ChainFactor;
  readonly #noise: Float64Array;

  /** @param order Where each measurement of the sorted design stands in the user's, if they differ. */
  constructor(
    private readonly kernel: Stationary,
    private readonly sorted: Design,
    private readonly order: Int32Array | undefined,
    noise: Float64Array,
  ) {
    this.#factor = new ChainFactor(new Chain(kernel), sorted, this.#noise = this.#sort(noise));
    this.jitter = this.#factor.jitter;
    this.logDeterminant = this.#factor.logDeterminant;
  }

  discard(): void {
    this.#factor.discard();
  }

  #sort(values: Float64Array): Float64Array {
    return this.order ? pick(values, this.order) : values;
  }

  #unsort(values: Float64Array): Float64Array {
    if (!this.order) return values;
    const result = new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) result[this.order[i]] = values[i];
    return result;
  }

  solve(b: Float64Array): Float64Array {
    return this.#unsort(this.#factor.solve(this.#sort(b)));
  }

  inverseDiagonal(): Float64Array {
    return this.#unsort(this.#factor.inverseDiagonal());
  }

  /**
   * The variance and the noise have closed forms. The lengthscale takes a central difference of Σ vᵀ C v − log det C.
   * With b = C v held, the first term changes as −bᵀ C⁻¹ b does, which loses fewer digits.
   */
  gradient(vectors: readonly Float64Array[], noiseSlopes: readonly Float64Array[]): Float64Array {
    const { kernel, sorted } = this, noise = this.#noise, own = vectors.map((v) => this.#sort(v));
    const inverse = this.#factor.inverseDiagonal(), sides = own.map((v) => this.#factor.multiply(v));
    const byDiagonal = (change: Float64Array): number => {
      let sum = -dot(change, inverse);
      for (const v of own) for (let i = 0; i < v.length; i++) sum += change[i] * v[i] * v[i];
      return sum;
    };
    const byVariance = own.reduce((sum, v, k) => sum + dot(v, sides[k]), -sorted.size) - byDiagonal(noise);
    const [up, down] = [STEP, -STEP].map((step) => {
      const moved = kernel.with([kernel.variance, kernel.lengthscales(1)[0] * Math.exp(step)]) as Stationary;
      return -deviance(new Filter(new Chain(moved), sorted, noise, this.jitter), sides);
    });
    const byNoise = noiseSlopes.map((slope) => byDiagonal(this.#sort(slope)));
    discard(inverse, ...sides);
    return Float64Array.of(byVariance, (up - down) / (2 * STEP), ...byNoise).map((sum) => sum / 2);
  }

  answer(questions: Design, vectors: readonly Float64Array[], wanted: boolean): Answers {
    const projections = vectors.map((v) => project(this.#factor.chain, questions, this.sorted, this.#sort(v)));
    if (!wanted) return { projections };
    const variance = this.#factor.variances(questions), { start } = questions;
    // A union whose parts are out of order takes the general route.
    for (let q = 0; q < questions.size; q++) {
      let p = start[q];
      while (p + 1 < start[q + 1] && precedes(questions, p)) p++;
      if (p + 1 === start[q + 1]) continue;
      const single = sliceDesign(questions, q, q + 1);
      variance[q] = this.covariance(single, single).data[0];
    }
    return { projections, variance };
  }

  covariance(a: Design, b: Design): Matrix {
    const { sorted } = this, result = covariance(this.kernel, a, b);
    for (let i = 0; i < a.size; i++) {
      const cross = covariance(this.kernel, sliceDesign(a, i, i + 1), sorted).data;
      addScaled(result.row(i), -1, project(this.#factor.chain, b, sorted, this.#factor.solve(cross)));
    }
    return result;
  }
}

/** The state-space path, if the kernel and the design allow it. */
export function stateSpacePath(kernel: Kernel, design: Design): Path | undefined {
  if (!(kernel instanceof Stationary) || !kernel.profile.polynomial || design.shapes.axes.length !== 1) {
    return undefined;
  }
  const inOrder = (d: Design): boolean => d.weight.every((_, p) => p === 0 || precedes(d, p - 1)),
    [{ low, high }] = design.shapes.axes;
  const order = inOrder(design) || design.shapes.count > design.size
    ? undefined
    : design.start.slice(0, -1).sort((i, j) => low[i] + high[i] - low[j] - high[j]);
  const sorted = order ? pickBoxes(design, order) : design;
  if (!inOrder(sorted)) return undefined;
  return {
    name: "state space",
    factor: (kernel, noise) => new StateSpaceSolver(kernel as Stationary, sorted, order, noise),
  };
}
