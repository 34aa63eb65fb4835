import type { Random } from "../../math/random.ts";
import { coverings, HALF_WIDTH, type Points } from "../inputs.ts";
import type { Population } from "../population.ts";
import type { Problem } from "../problem.ts";

/**
 * Each true input's distribution along one axis before its output is seen, p(xᵢ | z) p(z): a normal, which a region cuts
 * short. It holds while the inputs move along that axis alone.
 */
export class Line {
  readonly mean: Float64Array;
  readonly precision: Float64Array;
  /** Zero for a row that is exact on this axis, which must not move. */
  readonly error: Float64Array;
  readonly #point: Float64Array;

  constructor(
    private readonly problem: Problem,
    population: Population,
    private readonly z: Points,
    readonly axis: number,
  ) {
    const { centre, error, regions } = problem.inputs, n = regions.length;
    const mean = this.mean = new Float64Array(n), precision = this.precision = new Float64Array(n);
    this.error = error[axis];
    this.#point = new Float64Array(z.length);
    population.along(axis, z, mean, precision);
    for (let i = 0; i < n; i++) {
      if (regions[i] || !this.error[i]) continue;
      const own = 1 / (this.error[i] * this.error[i]);
      mean[i] += own / (precision[i] += own) * (centre[axis][i] - mean[i]);
    }
  }

  /** Minus the log density of row i at `value`, up to a constant of the row. */
  energy(i: number, value: number): number {
    const offset = value - this.mean[i], energy = this.precision[i] * offset * offset / 2;
    return this.problem.inputs.regions[i] ? energy + this.#barrier(i, value) : energy;
  }

  #barrier(i: number, value: number): number {
    const point = this.#point;
    for (let k = 0; k < point.length; k++) point[k] = k === this.axis ? value : this.z[k][i];
    const count = coverings(this.problem.inputs.regions[i]!, point);
    return count === 1 ? 0 : -Math.log(count);
  }

  /** The middle of a window that holds nearly all of row i's distribution. */
  middle(i: number): number {
    const { regions, centre } = this.problem.inputs;
    return regions[i] ? centre[this.axis][i] : this.mean[i];
  }

  /** Half the width of that window. */
  reach(i: number): number {
    return this.problem.inputs.regions[i]
      ? HALF_WIDTH * this.error[i]
      : this.error[i] && 3 / Math.sqrt(this.precision[i]);
  }

  /** A symmetric random step for row i, of about the size that its error and, on a typical slope, its noise allow. */
  step(i: number, noise: number, random: Random): number {
    const { signal, inputs } = this.problem, error = this.error[i], spread = inputs.spread[this.axis];
    const size = error / Math.sqrt(1 + signal / noise * (error * error) / (spread * spread)), u = random.uniform(-1, 1);
    // Cubing gives short steps often enough for slopes far steeper than the typical one.
    return 5 * size * u * u * u;
  }
}
