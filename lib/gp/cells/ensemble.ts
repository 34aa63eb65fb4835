/** What the averaged model says of the true values of the cells. */
import { addScaled } from "../../linalg/mod.ts";
import { Random } from "../../math/random.ts";
import { intervalsAt } from "./intervals.ts";
import { Conditional, expected, Linearised } from "./laplace.ts";
import type { Family, Member, Problem } from "./problem.ts";
import { gather, ownersOf, rake, type Sums } from "./sums.ts";

/** Estimates of some sums of cells, with intervals. */
export interface Estimates {
  estimate: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

/** Draws from which variances are taken, where their closed form would take over MOST_WORK multiply-adds. */
const DRAWS = 200, MOST_WORK = 2e9;

export class Ensemble {
  /** The estimate of every cell. It keeps each exact sum. */
  readonly cells: Float64Array;
  /** A sum that contradicts others which overlap it, if there is one. */
  readonly contradiction?: number;
  /** The exact values, with NaN in place of the noisy ones. */
  readonly #exact: Float64Array;
  readonly #underlying: boolean;
  readonly #owners?: Int32Array;
  readonly #parts: { weight: number; posterior: Conditional; cells: Float64Array; coefficients: Float64Array }[];

  /** @param underlying Whether to describe the cells' expected counts, which no sum pins down, rather than their true ones. */
  constructor(
    readonly problem: Problem,
    families: readonly Family[],
    readonly members: readonly Member[],
    underlying = false,
  ) {
    this.#underlying = underlying &&= problem.link === "log";
    this.#exact = problem.values.map((value, i) => problem.noise[i] === 0 && !underlying ? value : NaN);
    this.#owners = ownersOf(problem.sums, problem.base.length);
    this.cells = new Float64Array(problem.base.length);
    this.#parts = members.map((member) => {
      const linear = new Linearised(problem, member.mode);
      const posterior = new Conditional(linear, families[member.family].field(member.length), member);
      const { coefficients, counting } = posterior.respond(linear.working);
      const cells = expected(problem, member.mode).map((mean, j) =>
        underlying ? mean : mean * Math.max(1 + counting[j], 1e-9)
      );
      this.#keepSums(cells);
      addScaled(this.cells, member.weight, cells);
      return { weight: member.weight, posterior, cells, coefficients };
    });
    this.contradiction = this.#keepSums(this.cells);
  }

  #keepSums(cells: Float64Array, wanted = this.#exact): number | undefined {
    return rake(cells, this.problem.sums, wanted, this.problem.link === "log" ? "scale" : "shift");
  }

  /** The posterior mean of trend k's coefficient. */
  coefficient(k: number): number {
    return this.#parts.reduce((sum, { weight, coefficients }) => sum + weight * (coefficients[k] ?? 0), 0);
  }

  /** The least and the most that each target can be, given the exact sums that it holds or meets. */
  #bounds({ count, start, cell, weight }: Sums): [Float64Array, Float64Array] {
    const { link, sums } = this.problem, owners = this.#owners;
    const least = new Float64Array(count).fill(link === "log" ? 0 : -Infinity),
      most = new Float64Array(count).fill(Infinity);
    for (let t = 0; link === "log" && owners && t < count; t++) {
      const met = new Map<number, number>();
      for (let p = start[t]; p < start[t + 1]; p++) {
        met.set(owners[cell[p]], (met.get(owners[cell[p]]) ?? 0) + weight[p]);
      }
      most[t] = 0;
      for (const [i, share] of met) {
        const known = this.#exact[i] >= 0;
        most[t] += known ? this.#exact[i] : Infinity;
        if (known && share === sums.start[i + 1] - sums.start[i]) least[t] += this.#exact[i];
      }
    }
    return [least, most];
  }

  #variances(targets: Sums, estimate: Float64Array): Float64Array {
    const variance = new Float64Array(targets.count), random = new Random("variances");
    const addSquares = (weight: number, cells: Float64Array): void =>
      gather(targets, cells).forEach((value, t) => variance[t] += weight * (value - estimate[t]) ** 2);
    const work = targets.count * this.#parts.length * (this.cells.length + this.problem.sums.count ** 2 / 2);
    if (!this.#parts[0].posterior.field.addColumn || work > MOST_WORK) {
      for (let s = 0; s < DRAWS; s++) addSquares(1 / DRAWS, this.draw(random));
      return variance;
    }
    for (const { weight, posterior, cells } of this.#parts) {
      addSquares(weight, cells);
      // The closed form is for the expected counts. The true ones vary in proportion to the total that was observed.
      const own = gather(targets, cells),
        mean = gather(targets, posterior.linear.slope),
        isLog = this.problem.link === "log";
      posterior.variances(targets, this.#underlying).forEach((value, t) =>
        variance[t] += weight * value * (isLog ? own[t] / mean[t] || 0 : 1)
      );
    }
    return variance;
  }

  /** Estimates and intervals of the true values of plain sums of cells. `cells` may be an adjusted estimate. */
  answer(targets: Sums, level: number, cells: Float64Array = this.cells): Estimates {
    const own = gather(targets, this.cells),
      estimate = gather(targets, cells),
      variance = this.#variances(targets, own);
    const [least, most] = this.#bounds(targets),
      interval = intervalsAt(level, this.problem.unit === 1 && !this.#underlying);
    const lower = new Float64Array(targets.count), upper = lower.slice();
    estimate.forEach((mean, t) => {
      [lower[t], upper[t]] = interval({
        mean,
        variance: variance[t] * ((mean / own[t]) ** 2 || 1),
        least: least[t],
        most: most[t],
      });
    });
    return { estimate, lower, upper };
  }

  /** One joint draw of the cells' true values. It keeps each exact sum, in whole numbers if the data are. */
  draw(random: Random): Float64Array {
    let pick = random.uniform();
    const { posterior } = this.#parts.find(({ weight }) => (pick -= weight) <= 0) ?? this.#parts[0];
    const { linear: { problem, g, poisson, mode, slope, working }, field, scales } = posterior,
      { sums, unit } = problem;
    // Matheron's rule: a draw from the prior, corrected by how its own simulated data differ from the real.
    const f = field.draw(random).map((value, j) => {
      // With the log link, the white variance is that of the cell relative to its mean, as the intervals take it.
      const white = scales.rough ** 2 * problem.white[j];
      return scales.smooth * value + Math.sqrt(problem.link === "log" ? Math.log1p(white) : white) * random.normal();
    });
    for (const trend of problem.trends.slice(0, scales.trends)) addScaled(f, random.normal(), trend);
    const counting = poisson.map((variance) => variance && Math.sqrt(variance) * random.normal());
    const simulated = gather(g, f.map((value, j) => value + counting[j]));
    const shift = posterior.respond(
      working.map((value, i) => value - simulated[i] - Math.sqrt(problem.noise[i]) * random.normal()),
    );
    addScaled(f, 1, shift.f);
    const cells = expected(problem, f);
    if (problem.link === "log" && !this.#underlying) {
      const totals = gather(
        sums,
        slope.map((mean, j) => mean * (1 + f[j] - mode[j] + counting[j] + shift.counting[j])),
      );
      const wanted = this.#exact.map((value, i) => value >= 0 ? value : Math.max(0, totals[i]));
      if (unit === 1 && this.#owners) return this.#allot(cells, wanted, random);
      cells.forEach((mean, j) => cells[j] = Math.max(unit * random.gamma(mean / unit), 1e-30 * mean));
      if (this.#owners) this.#keepSums(cells, wanted);
    }
    this.#keepSums(cells);
    return cells;
  }

  /** Whole counts with these means: multinomial within each sum, and Poisson outside them. */
  #allot(means: Float64Array, totals: Float64Array, random: Random): Float64Array {
    const { sums } = this.problem, counts = means.map((mean, j) => this.#owners![j] < 0 ? random.poisson(mean) : 0);
    gather(sums, means).forEach((mass, i) => {
      let left = Math.round(totals[i]);
      for (let p = sums.start[i], last = sums.start[i + 1] - 1; p <= last; p++) {
        const j = sums.cell[p];
        left -= counts[j] = p === last ? left : random.binomial(left, mass > means[j] ? means[j] / mass : 1);
        mass -= means[j];
      }
    });
    return counts;
  }
}
