/** What a problem's exact sums settle: they hold in every estimate and draw, and bound whatever lies within them. */
import { once } from "../../kernels/axis/sharing.ts";
import { pick } from "../../linalg/mod.ts";
import { cellsOf, evenWeight, pickSums, type Sums } from "../../linalg/sums.ts";
import { Calibration } from "../calibrate.ts";
import type { Problem } from "../problem.ts";

/** The least and the most that each of some sums can be. */
export interface Bounds {
  least: Float64Array;
  most: Float64Array;
}

export class ExactSums {
  /** Which of the problem's rows they are. */
  readonly indices: number[];
  readonly #values: Float64Array;
  readonly #calibration: Calibration;
  /** For each cell, the first sum of even weights that holds it and meets no earlier one, or −1. */
  readonly #owner: Int32Array;

  constructor(private readonly problem: Problem, realised: boolean) {
    const { rows, noiseTerms, inCells, link, base } = problem;
    const isExact = (i: number): boolean =>
      rows.noise[i] === 0 && noiseTerms.every(({ weights }) => weights[i] === 0) &&
      (inCells ? realised : rows.trials[i] === 0);
    this.indices = Array.from(rows.values.keys()).filter(isExact);
    this.#values = pick(rows.values, this.indices);
    const sums = this.indices.length === rows.sums.count ? rows.sums : pickSums(rows.sums, this.indices);
    this.#calibration = new Calibration(link, base, sums);
    this.#owner = new Int32Array(base.length).fill(-1);
    for (let i = 0; i < sums.count; i++) {
      const cells = cellsOf(sums, i);
      if (evenWeight(sums, i) > 0 && cells.every((j) => this.#owner[j] < 0)) cells.forEach((j) => this.#owner[j] = i);
    }
  }

  /** Adjusts amounts in place to meet the sums. Returns a row of the problem that contradicts the others, if one does. */
  keep(amounts: Float64Array): number | undefined {
    const culprit = this.#calibration.apply(amounts, this.#values);
    return culprit === undefined ? undefined : this.indices[culprit];
  }

  /** The part of each target that lies in an exact sum can hold no more than that sum, nor less than the rest leaves. */
  bounds(targets: Sums): Bounds {
    const { link: { range: [floor, ceiling] }, base } = this.problem;
    const { sums } = this.#calibration;
    const least = new Float64Array(targets.count);
    const most = new Float64Array(targets.count);
    // By owner, with the cells of none in the first place: how many cells the target has there, and their bases.
    const held = new Int32Array(sums.count + 1);
    const room = new Float64Array(sums.count + 1);
    const whole = new Float64Array(sums.count + 1);
    this.#owner.forEach((i, j) => whole[i + 1] += base[j]);
    const met: number[] = [];
    for (let t = 0; t < targets.count; t++) {
      let lightest = Infinity;
      let heaviest = 0;
      for (let p = targets.start[t]; p < targets.start[t + 1]; p++) {
        const place = this.#owner[targets.cell[p]] + 1;
        if (held[place]++ === 0) met.push(place);
        room[place] += base[targets.cell[p]];
        lightest = Math.min(lightest, targets.weight[p]);
        heaviest = Math.max(heaviest, targets.weight[p]);
      }
      for (const place of met) {
        const i = place - 1;
        let low = room[place] && floor * room[place];
        let high = room[place] && ceiling * room[place];
        if (i >= 0) {
          const value = this.#values[i] / sums.weight[sums.start[i]];
          const isAll = held[place] === sums.start[i + 1] - sums.start[i];
          const rest = isAll ? 0 : Math.max(whole[place] - room[place], Number.MIN_VALUE);
          low = isAll ? value : Math.max(low, value - ceiling * rest);
          high = isAll ? value : Math.min(high, value - floor * rest);
        }
        least[t] += low * (low < 0 ? heaviest : lightest);
        most[t] += high * (high < 0 ? lightest : heaviest);
        held[place] = room[place] = 0;
      }
      met.length = 0;
      if (lightest <= 0) [least[t], most[t]] = [-Infinity, Infinity];
    }
    return { least, most };
  }
}

const OF_COUNTS = once((problem: Problem) => new ExactSums(problem, true));
const OF_MEANS = once((problem: Problem) => new ExactSums(problem, false));

/** The sums that hold exactly for the realised counts, or for their expected values. */
export function exactSums(problem: Problem, realised: boolean): ExactSums {
  return (realised ? OF_COUNTS : OF_MEANS)(problem);
}
