/**
 * Makes amounts meet exact sums with the least change on the link's scale: ηⱼ moves by (Wᵀλ)ⱼ (Deville and Särndal,
 * 1992). With the log link and plain sums, this is raking.
 */
import { Cholesky, vector } from "../linalg/mod.ts";
import { scratch } from "../linalg/slab.ts";
import { cellsOf, evenWeight, gather, ownersOf, pickSums, scatter, type Sums } from "../linalg/sums.ts";
import { type Link, LINKS } from "./link.ts";
import { DiagonalField } from "./solvers/sums/field.ts";

/** Sums, and the values that they must have. */
export interface Totals {
  sums: Sums;
  values: Float64Array;
}

/** A sum is met within this share of its size, and contradicts the others if it cannot come within CONTRADICTS. */
const MET = 1e-12;
const CONTRADICTS = 1e-6;
const MOST_SWEEPS = 2000;
const MOST_STEPS = 100;
/** Newton's method moves no η further than this at once. */
const LONGEST_STEP = 2;

export class Calibration {
  readonly #isEven: boolean[];
  /** Each cell's even sum, counted from 1, if the uneven sums can be met one at a time within those. */
  readonly #groups?: Int32Array;

  constructor(private readonly link: Link, private readonly base: Float64Array, readonly sums: Sums) {
    this.#isEven = Array.from({ length: sums.count }, (_, i) => evenWeight(sums, i) > 0);
    this.#groups = link === LINKS.log && this.#isEven.includes(false) ? this.#findGroups() : undefined;
  }

  /** That is so if no two even sums overlap, nor two uneven ones, and no even sum lies partly in an uneven one. */
  #findGroups(): Int32Array | undefined {
    const ofKind = (isEven: boolean): Sums =>
      pickSums(this.sums, Array.from(this.#isEven.keys()).filter((i) => this.#isEven[i] === isEven));
    const even = ofKind(true);
    const groups = ownersOf(even, this.base.length);
    const holders = ownersOf(ofKind(false), this.base.length);
    if (!groups || !holders) return undefined;
    const isNested = groups.every((i, j) => i < 0 || holders[j] === holders[cellsOf(even, i)[0]]);
    return isNested ? groups.map((i) => i + 1) : undefined;
  }

  /**
   * One step of Newton's method on an uneven sum, which keeps the even sums to first order. A cell rises in proportion
   * to its weight and not to the exp of it, or the far end of a long tail would take all of a rise.
   */
  #stepWithinGroups(amounts: Float64Array, i: number, value: number): void {
    const { count, start, cell, weight } = this.sums;
    const groups = this.#groups!;
    const masses = scratch(count + 1);
    const centres = scratch(count + 1);
    let residual = value;
    for (let p = start[i]; p < start[i + 1]; p++) {
      masses[groups[cell[p]]] += amounts[cell[p]];
      centres[groups[cell[p]]] += amounts[cell[p]] * weight[p];
      residual -= amounts[cell[p]] * weight[p];
    }
    for (let k = 0; k <= count; k++) centres[k] = k && masses[k] && centres[k] / masses[k];
    let curvature = 0;
    for (let p = start[i]; p < start[i + 1]; p++) {
      curvature += amounts[cell[p]] * (weight[p] - centres[groups[cell[p]]]) ** 2;
    }
    for (let p = start[i]; p < start[i + 1] && curvature > 0; p++) {
      const step = residual / curvature * (weight[p] - centres[groups[cell[p]]]);
      amounts[cell[p]] *= step > 0 ? 1 + step : 1 / (1 - step);
    }
  }

  /** How far sum i is from its value, as a share of its size. */
  #error(amounts: Float64Array, i: number, value: number): number {
    const { start, cell, weight } = this.sums;
    let sum = 0;
    let size = Math.abs(value);
    for (let p = start[i]; p < start[i + 1]; p++) {
      sum += weight[p] * amounts[cell[p]];
      size += Math.abs(weight[p] * amounts[cell[p]]);
    }
    return size && Math.abs(sum - value) / size;
  }

  /** Meets one sum of even weights. Only the logit link needs more than one step. */
  #meet(amounts: Float64Array, i: number, value: number): void {
    const { link, base, sums: { start, cell, weight } } = this;
    const wanted = value / weight[start[i]];
    let sum = 0;
    let capacity = 0;
    for (let p = start[i]; p < start[i + 1]; p++) {
      sum += amounts[cell[p]];
      capacity += base[cell[p]];
    }
    if (link === LINKS.log) {
      for (let p = start[i]; p < start[i + 1] && sum > 0; p++) amounts[cell[p]] = amounts[cell[p]] / sum * wanted;
      return;
    }
    // Under the logit link this step is exact if the cells share one proportion, and otherwise falls short.
    const step = link.apply(wanted / capacity) - link.apply(sum / capacity);
    for (let p = start[i]; p < start[i + 1]; p++) {
      const j = cell[p];
      amounts[j] = Number.isFinite(step) ? link.moved(amounts[j], base[j], step) : base[j] * wanted / capacity || 0;
    }
  }

  /** One step of Newton's method on all the sums at once, which sums of uneven weights need. */
  #stepJointly(amounts: Float64Array, values: Float64Array): void {
    const { link, base, sums } = this;
    const slopes = vector(amounts.length, (j) => link.slope(amounts[j], base[j]));
    const curvature = new DiagonalField(slopes).project(sums);
    // A sum of empty cells cannot move, and one that the others imply need not.
    curvature.diagonal().forEach((own, i) => curvature.set(i, i, own * (1 + 1e-11) || 1));
    const residual = gather(sums, amounts).map((sum, i) => values[i] - sum);
    const steps = scatter(sums, Cholesky.of(curvature).solve(residual), amounts.length);
    const limit = link === LINKS.identity ? Infinity : LONGEST_STEP;
    // A cell may fall any distance, but one that rises far would overshoot.
    const share = Math.min(1, limit / steps.reduce((most, step, j) => slopes[j] ? Math.max(most, step) : most, 0));
    for (let j = 0; j < amounts.length; j++) amounts[j] = link.moved(amounts[j], base[j], share * steps[j]);
  }

  /** Adjusts the amounts in place. If the sums cannot all be met, returns the one that is furthest off. */
  apply(amounts: Float64Array, values: Float64Array): number | undefined {
    const isJoint = this.#isEven.includes(false);
    let worst = 0;
    let culprit = 0;
    for (let sweep = 0; sweep < (isJoint ? MOST_STEPS : MOST_SWEEPS); sweep++) {
      worst = 0;
      for (let i = 0; i < values.length; i++) {
        const error = this.#error(amounts, i, values[i]);
        if (!(error <= worst)) [worst, culprit] = [error, i];
        if (error > 0 && this.#isEven[i]) this.#meet(amounts, i, values[i]);
      }
      if (worst < MET) return undefined;
      if (this.#groups) this.#isEven.forEach((isEven, i) => isEven || this.#stepWithinGroups(amounts, i, values[i]));
      else if (isJoint) this.#stepJointly(amounts, values);
    }
    return worst < CONTRADICTS ? undefined : culprit;
  }
}
