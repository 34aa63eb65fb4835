/**
 * The curve's posterior, as the average over the sampled states of its Gaussian posterior given each. Averaging those
 * rather than draws of the curve is the Rao-Blackwellisation of section 3.3 of Iba and Akaho.
 */
import { isList, numbers } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { sampleGaussian } from "../gp/process.ts";
import { covariance, variances } from "../kernels/covariance.ts";
import type { Kernel } from "../kernels/kernel.ts";
import { addScaled, gram, Matrix, rowSquares } from "../linalg/mod.ts";
import type { Random } from "../math/random.ts";
import { normalCdf, normalPdf, normalQuantile } from "../math/special.ts";
import { average, extent } from "../math/statistics.ts";
import { type Design, designOf, sliceDesign } from "../regions/design.ts";
import { at, Measurement } from "../regions/measurement.ts";
import type { Answers } from "./curves/curve.ts";
import { curvePriors, type PriorAt } from "./curves/priors.ts";
import type { Questions } from "./options.ts";
import type { Method, Problem, State } from "./problem.ts";

/** The posterior's summaries, one of each per question. */
export interface Summary {
  estimate: Float64Array;
  sd: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

const MOST_QUESTIONS = 20_000;
/** Questions at a time, which bounds the memory. */
const BLOCK = 1024;

export function readQuestions(questions: Questions, name: string, dimension: number): Measurement[] {
  if (!isList(questions) || !questions.length || questions.length > MOST_QUESTIONS) {
    const found = isList(questions) ? `has ${questions.length} items` : `is ${show(questions)}`;
    throw new InputError(`${name} ${found}. Give an array of 1 to ${MOST_QUESTIONS} points.`);
  }
  const measurements = Array.from(questions, (item, j) => {
    return item instanceof Measurement ? item : at(numbers(isList(item) ? item : [item], `${name}[${j}]`));
  });
  designOf(measurements, name, dimension);
  return measurements;
}

/** The point below which an even mixture of normals has probability `p`, by Newton's method within a bracket. */
function mixtureQuantile(means: Float64Array, sds: Float64Array, p: number): number {
  const z = normalQuantile(p), own = means.map((mean, s) => mean + z * sds[s]);
  let [low, high] = extent(own), x = average(own);
  for (let k = 0, tolerance = 1e-4 * (high - low); k < 60 && high > low; k++) {
    let mass = 0, density = 0;
    for (let s = 0; s < means.length; s++) {
      mass += normalCdf((x - means[s]) / sds[s]);
      density += normalPdf((x - means[s]) / sds[s]) / sds[s];
    }
    if (mass < p * means.length) low = x;
    else high = x;
    const newton = x + (p * means.length - mass) / density, last = x;
    x = newton >= low && newton <= high ? newton : (low + high) / 2;
    if (Math.abs(x - last) < tolerance) break;
  }
  return x;
}

export class CurvePosterior {
  readonly #priorAt: PriorAt;

  constructor(readonly problem: Problem, kernel: Kernel, method: Method, readonly states: readonly State[]) {
    this.#priorAt = curvePriors(problem, kernel, method);
  }

  #given({ z, values }: State, questions: Design): Answers & { kernel: Kernel } {
    const prior = this.#priorAt(values), answers = prior.condition(z, values.at(-1)!).answer(questions);
    addScaled(answers.mean, this.problem.offset, questions.mass);
    return { ...answers, kernel: prior.kernel };
  }

  /** The variance is the mean of the states' variances plus the variance of their means. Intervals are quantiles. */
  summarise(measurements: readonly Measurement[], level: number): Summary {
    const all = designOf(measurements, "x"), count = this.states.length;
    const [estimate, sd, lower, upper] = Array.from({ length: 4 }, () => new Float64Array(all.size));
    for (let from = 0; from < all.size; from += BLOCK) {
      const questions = sliceDesign(all, from, from + BLOCK);
      const means = new Matrix(questions.size, count), sds = new Matrix(questions.size, count);
      this.states.forEach((state, s) => {
        const { mean, explained, uncertain, kernel } = this.#given(state, questions);
        const [prior] = variances(kernel, questions), less = rowSquares(explained), more = rowSquares(uncertain);
        for (let j = 0; j < questions.size; j++) {
          means.set(j, s, mean[j]);
          sds.set(j, s, Math.sqrt(Math.max(prior[j] - less[j], 1e-16 * prior[j], 1e-280) + more[j]));
        }
      });
      for (let j = 0; j < questions.size; j++) {
        const own = means.row(j), spreads = sds.row(j), mean = estimate[from + j] = average(own);
        sd[from + j] = Math.sqrt(average(own.map((value, s) => (value - mean) ** 2 + spreads[s] ** 2)));
        if (!Number.isFinite(sd[from + j])) {
          throw new InputError(`The answer ${measurements[from + j]} overflows. Ask nearer to the data.`);
        }
        lower[from + j] = mixtureQuantile(own, spreads, (1 - level) / 2);
        upper[from + j] = mixtureQuantile(own, spreads, (1 + level) / 2);
      }
    }
    return { estimate, sd, lower, upper };
  }

  /** Joint draws, one per row, each given a state that is picked at random. */
  sample(measurements: readonly Measurement[], count: number, random: Random): Matrix {
    const questions = designOf(measurements, "x"), draws = new Matrix(count, questions.size);
    const picks = Array.from({ length: count }, () => random.integer(this.states.length));
    const rowsOf = this.states.map((): number[] => []);
    picks.forEach((s, row) => rowsOf[s].push(row));
    rowsOf.forEach((rows, s) => {
      if (!rows.length) return;
      const { mean, explained, uncertain, kernel } = this.#given(this.states[s], questions);
      const joint = covariance(kernel, questions);
      addScaled(joint.data, -1, gram(explained).data);
      addScaled(joint.data, 1, gram(uncertain).data);
      const own = sampleGaussian(mean, joint, rows.length, random);
      rows.forEach((row, r) => draws.row(row).set(own.row(r)));
    });
    return draws;
  }
}
