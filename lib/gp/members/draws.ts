/** Joint draws of the cells of a model with a link. */
import { addScaled, scaled, times, vector } from "../../linalg/mod.ts";
import { scratch } from "../../linalg/slab.ts";
import { evenWeight, gather, ownersOf } from "../../linalg/sums.ts";
import type { Random } from "../../math/random.ts";
import { Calibration } from "../calibrate.ts";
import { Inference } from "../inference.ts";
import { type Linearised, posteriorMean, type SumInference } from "../laplace.ts";
import { drawAmount } from "../likelihood.ts";
import type { Problem } from "../problem.ts";
import type { Scaled } from "../solvers/sums/terms.ts";
import { exactSums } from "./exact.ts";

/** A draw of η, and of the chance of the cells' events on the same scale. */
export interface LinearDraw {
  eta: Float64Array;
  chance: Float64Array;
}

/** So many steps bring a draw near a sum of uneven weights, and each moves no cell further than LONGEST_STEP. */
const CHORD_STEPS = 4;
const LONGEST_STEP = 1;
/** After a step this short, calibration does the rest. */
const NEAR_ENOUGH = 0.3;

function drawSum(terms: readonly Scaled[], cells: number, random: Random): Float64Array {
  const result = scratch(cells);
  for (const { field, scale } of terms) if (scale > 0) field.addDraw(random, Math.sqrt(scale), result);
  return result;
}

/** The posterior means of η and of the chance, were the pseudo-observations these. */
export function respond(
  { problem, data }: Linearised,
  { solver }: SumInference,
  values: Float64Array,
  mean = problem.model.mean,
): LinearDraw {
  const inference = new Inference(solver, mean, { ...data, values }) as SumInference;
  return { eta: posteriorMean(inference), chance: solver.system.spread(solver.parts.chance, inference.vectors[0]) };
}

/** The same for a change in the pseudo-observations, which leaves a known mean as it is. */
export function respondToChange(linear: Linearised, inference: SumInference, change: Float64Array): LinearDraw {
  return respond(linear, inference, change, linear.problem.model.mean === "estimate" ? "estimate" : 0);
}

/** Matheron's rule: a draw from the prior, corrected by how its own simulated data differ from the real. */
export function drawLinear(linear: Linearised, inference: SumInference, random: Random): LinearDraw {
  const { system, parts } = inference.solver;
  const eta = drawSum(parts.terms, system.cells, random);
  const chance = drawSum(parts.chance, system.cells, random);
  const both = scratch(eta.length);
  for (let j = 0; j < both.length; j++) both[j] = eta[j] + chance[j];
  const residual = gather(system.sums, both, scratch(system.sums.count));
  for (let i = 0; i < residual.length; i++) {
    const error = parts.noise[i] && Math.sqrt(parts.noise[i]) * random.normal();
    residual[i] = linear.data.values[i] - residual[i] - error;
  }
  const correction = respond(linear, inference, residual);
  addScaled(eta, 1, correction.eta);
  addScaled(chance, 1, correction.chance);
  return { eta, chance };
}

/** Draws of the counts that occurred in the cells. Each keeps the exact sums, in whole numbers if the data are. */
export class CountDrawer {
  readonly #problem: Problem;
  readonly #dispersions: Float64Array;
  /** Present if the sums are plain and do not overlap, so that each can be shared out on its own. */
  readonly #owners?: Int32Array;
  readonly #allSums: Calibration;
  readonly #isUneven: boolean;

  constructor(private readonly linear: Linearised, private readonly inference: SumInference, values: Float64Array) {
    const { rows: { sums }, base, link } = this.#problem = linear.problem;
    const weights = vector(sums.count, (i) => evenWeight(sums, i));
    this.#dispersions = linear.dispersions(values);
    this.#isUneven = weights.some(Number.isNaN);
    this.#owners = weights.every((weight) => weight === 1) ? ownersOf(sums, base.length) : undefined;
    this.#allSums = new Calibration(link, base, sums);
  }

  /**
   * The linear draw meets a sum such as a known mean only to first order. The chord method mends that along the
   * directions that the posterior favours, where calibration alone would tilt every band alike.
   */
  #mend({ eta, chance }: LinearDraw): void {
    const { linear, inference } = this;
    const { sums, values, noise } = this.#problem.rows;
    for (let step = 0; step < CHORD_STEPS; step++) {
      const amounts = this.#problem.amounts(eta);
      addScaled(amounts, 1, times(linear.slope, chance));
      const misfit = gather(sums, amounts).map((sum, i) => noise[i] === 0 ? values[i] - sum : 0);
      const change = respondToChange(linear, inference, misfit);
      const share = Math.min(1, LONGEST_STEP / change.eta.reduce((most, own) => Math.max(most, own), 0));
      addScaled(eta, share, change.eta);
      addScaled(chance, share, change.chance);
      if (change.eta.every((own) => Math.abs(own) < NEAR_ENOUGH)) return;
    }
  }

  /** What each sum truly was: its value if that is exact, and otherwise what this draw makes of it. */
  #totals({ eta, chance }: LinearDraw): Float64Array {
    const { rows: { sums, values, noise }, link, base } = this.#problem;
    if (noise.every((variance) => variance === 0)) return values;
    const { linear } = this;
    const amounts = vector(
      eta.length,
      (j) => linear.amounts[j] + linear.slope[j] * (eta[j] - linear.eta[j] + chance[j]),
    );
    const capacities = scaled(gather(sums, base), link.range[1]);
    return gather(sums, amounts).map((sum, i) =>
      noise[i] === 0 ? values[i] : Math.min(Math.max(0, sum), capacities[i] || 0)
    );
  }

  /** Whole counts with these means: multinomial within each sum, and Poisson outside them. */
  #allot(means: Float64Array, totals: Float64Array, random: Random): Float64Array {
    const { sums } = this.#problem.rows;
    const counts = scratch(means.length);
    for (let j = 0; j < counts.length; j++) if (this.#owners![j] < 0) counts[j] = random.poisson(means[j]);
    gather(sums, means, scratch(sums.count)).forEach((mass, i) => {
      let left = Math.round(totals[i]);
      for (let p = sums.start[i], last = sums.start[i + 1] - 1; p <= last; p++) {
        const j = sums.cell[p];
        counts[j] = p === last ? left : random.binomial(left, mass > means[j] ? means[j] / mass : 1);
        left -= counts[j];
        mass -= means[j];
      }
    });
    return counts;
  }

  draw(random: Random): Float64Array {
    const problem = this.#problem;
    const linearDraw = drawLinear(this.linear, this.inference, random);
    if (this.#isUneven) this.#mend(linearDraw);
    const amounts = problem.amounts(linearDraw.eta);
    const isWhole = this.#owners && problem.link.range[1] === Infinity && random.uniform() < problem.whole;
    // Whole counts take the overdispersion first, and their own chance as they are allotted.
    const allotted = isWhole ? problem.events!.unit : 0;
    for (let j = 0; j < amounts.length; j++) {
      amounts[j] = drawAmount(amounts[j], problem.capacity(j), this.#dispersions[j] - allotted, random);
    }
    if (this.#owners) {
      const totals = this.#totals(linearDraw);
      if (!isWhole) this.#allSums.apply(amounts, totals);
      else amounts.set(this.#allot(amounts, totals, random));
    }
    if (!isWhole || !problem.rows.values.every(Number.isInteger)) exactSums(problem, true).keep(amounts);
    return amounts;
  }
}
