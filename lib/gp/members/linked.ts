/** The member with a link: Laplace's Gaussian posterior of η on the cells, carried to the data's scale. */
import { InputError } from "../../base/errors.ts";
import type { OnProgress } from "../../base/work.ts";
import { once } from "../../kernels/axis/sharing.ts";
import { range } from "../../kernels/rows.ts";
import { addScaled, concatenate, Matrix, times, vector } from "../../linalg/mod.ts";
import { gather, gatherSquares, type Sums, sumsOf } from "../../linalg/sums.ts";
import { Random } from "../../math/random.ts";
import { average } from "../../math/statistics.ts";
import { type Design, type Shapes, sliceDesign } from "../../regions/design.ts";
import type { Moments } from "../inference.ts";
import { skewedQuantiles } from "../intervals.ts";
import { findMode, flatGuess, Linearised, type Mode, posteriorMean, type SumInference } from "../laplace.ts";
import { LINKS, VAGUEST } from "../link.ts";
import type { Data, Model, Observations } from "../model.ts";
import type { Problem } from "../problem.ts";
import type { SumQuestions } from "../solvers/sums/solver.ts";
import { System } from "../solvers/sums/system.ts";
import type { Scaled } from "../solvers/sums/terms.ts";
import { CountDrawer, drawLinear, respondToChange } from "./draws.ts";
import { exactSums } from "./exact.ts";
import { refuseLeavingOut } from "./gaussian.ts";
import {
  type Diagnostics,
  type Evidence,
  jitterWarning,
  type Marginals,
  type Member,
  type Questions,
  withLevel,
} from "./member.ts";

/**
 * The closed form of the variances needs the covariances of every cell with each observation, or with each question if
 * those are fewer. Past these many, DRAWS draws are quicker.
 */
const MOST_COVARIANCES = { "dense": 6e7, "state space": 2e6, "sparse precision": 1e7 };
const DRAWS = 200;
/** A model of up to so many cells gives a question that splits one some cells of its own, for so many questions at once. */
const REFINED_UP_TO = 1500;
const BLOCK = 200;

/** What members that share a problem or a linearisation need work out only once for some questions. */
const coverings = once((_: Problem) => new WeakMap<Design, Map<boolean, ReturnType<Problem["covering"]>>>());
const posings = once((_: Linearised) => new WeakMap<Questions, Posed>());
const blocksOf = once((design: Design) =>
  range(Math.ceil(design.size / BLOCK)).map((k) => sliceDesign(design, k * BLOCK, (k + 1) * BLOCK))
);

type Posed = ReturnType<ReturnType<typeof exactSums>["bounds"]> & { asked: SumQuestions };

export class LinkedMember implements Member {
  readonly problem: Problem;
  readonly linear: Linearised;
  readonly inference: SumInference;
  readonly #converged: boolean;
  #model?: Model;
  #data?: Observations;
  #mode?: Float64Array;
  #counts?: Float64Array;
  #expected?: { amounts: Float64Array; shift: Float64Array };
  #drawer?: CountDrawer;
  /** A row of the problem that contradicts the others, once the amounts have been asked for. */
  contradiction?: number;

  /** @param values The hyperparameters, in the order of the problem's `parameters`. */
  constructor({ linear, inference, converged }: Mode, readonly values: Float64Array) {
    this.problem = linear.problem;
    this.linear = linear;
    this.inference = inference;
    this.#converged = converged;
  }

  /** The member at these hyperparameters, with its mode found afresh. */
  static at(problem: Problem, values: Float64Array): LinkedMember {
    return new LinkedMember(findMode(new Linearised(problem, flatGuess(problem)), values), values);
  }

  get model(): Model {
    const { model } = this.problem;
    return this.#model ??= { ...model, kernel: model.kernel.with(this.values) };
  }

  get dimension(): number {
    return this.problem.cells.width.length;
  }

  get hyperparameters(): Record<string, number> {
    const named = this.problem.parameters.map(({ name }, k) => [name, this.values[k]]);
    return withLevel(this.model.kernel, Object.fromEntries(named), this.model, this.inference.level);
  }

  get logEvidence(): number {
    return this.inference.logLikelihood() + this.linear.correction(this.values);
  }

  get data(): Observations {
    return this.#data ??= this.problem.observations();
  }

  get diagnostics(): Diagnostics {
    const { jitter, system, parts } = this.inference.solver;
    const warnings = jitterWarning(jitter);
    if (!this.#converged) {
      warnings.push(
        "The search for the posterior's mode did not converge. The values may be beyond what the link and the " +
          "kernel's variance allow: check them, or allow some noise.",
      );
    }
    return { solver: system.method(parts.terms.concat(parts.chance)), jitter, converged: this.#converged, warnings };
  }

  /** The posterior mode of η. */
  get mode(): Float64Array {
    return this.#mode ??= posteriorMean(this.inference);
  }

  /** Whether questions are about realised counts, which only events in cells have. */
  #isRealised({ realised = false }: Questions): boolean {
    if (!realised || this.problem.inCells) return realised;
    if (!this.problem.events) return false;
    throw new InputError(
      "`realised` needs values that are totals of the same events. Give totals that do not overlap, or say that " +
        "they share their events with poisson({ shared: true }).",
    );
  }

  /** The posterior variances of linear questions. */
  #variances(asked: SumQuestions, onProgress?: OnProgress): Float64Array {
    const { inference, linear } = this;
    const { system, parts } = inference.solver;
    const most = MOST_COVARIANCES[system.method(parts.terms.concat(parts.chance))];
    const [fewer, more] = [system.sums.count, asked.sums.count].sort((a, b) => a - b);
    if (fewer * Math.max(system.cells, more) <= most) return inference.moments(asked).variance;
    const random = new Random("variances");
    const centre = inference.mean(asked);
    const variance = new Float64Array(centre.length);
    for (let s = 0; s < DRAWS; s++) {
      onProgress?.(s, DRAWS);
      const { eta, chance } = drawLinear(linear, inference, random);
      if (asked.realised) addScaled(eta, 1, chance);
      const drawn = gather(asked.sums, eta);
      for (let t = 0; t < drawn.length; t++) variance[t] += (drawn[t] - centre[t]) ** 2 / DRAWS;
    }
    return variance;
  }

  /** The counts in the cells: their amounts at the mode, with their share of what the sums leave unexplained. */
  #realisedAmounts(): Float64Array {
    if (this.#counts) return this.#counts;
    const { problem, inference: { solver, vectors: [alpha] } } = this;
    const amounts = problem.amounts(this.mode);
    const chance = solver.system.spread(solver.parts.chance, alpha);
    for (let j = 0; j < amounts.length; j++) {
      const moved = amounts[j] + problem.link.slope(amounts[j], problem.base[j]) * chance[j];
      amounts[j] = Math.min(Math.max(moved, 1e-9 * amounts[j]), (1 - 1e-9) * problem.capacity(j));
    }
    this.contradiction = exactSums(problem, true).keep(amounts);
    return this.#counts = amounts;
  }

  /**
   * The posterior means of the cells' expected amounts. The mean of g⁻¹(η) is not its value at the mode, and it is the
   * mean that the data pin down. So η first moves by `shift`, its response to that difference.
   */
  #expectedAmounts(): { amounts: Float64Array; shift: Float64Array } {
    if (this.#expected) return this.#expected;
    const { problem, linear, mode } = this;
    const shift = new Float64Array(mode.length);
    const eta = mode.slice();
    if (problem.link !== LINKS.identity) {
      const sums = sumsOf(range(mode.length).map((j) => [j]));
      const variance = this.#variances({ sums, mass: sums.weight, realised: false, priorVariances: new WeakMap() });
      const excess = vector(mode.length, (j) => problem.link.meanShift(mode[j], variance[j]));
      addScaled(shift, -1, respondToChange(linear, this.inference, gather(linear.system.sums, excess)).eta);
      for (let j = 0; j < eta.length; j++) eta[j] += shift[j] + problem.link.meanShift(mode[j] + shift[j], variance[j]);
    }
    const amounts = problem.amounts(eta);
    this.contradiction ??= exactSums(problem, false).keep(amounts);
    return this.#expected = { amounts, shift };
  }

  /** The estimate of every cell's amount. It keeps each exact sum. */
  amounts(realised: boolean): Float64Array {
    return realised && this.problem.inCells ? this.#realisedAmounts() : this.#expectedAmounts().amounts;
  }

  /** This member on cells that can answer the questions, and the questions as sums of those. */
  #over(questions: Questions): { member: LinkedMember; sums: Sums } {
    if ("sums" in questions) return { member: this, sums: questions.sums };
    const refine = !this.#isRealised(questions) && this.mode.length <= REFINED_UP_TO;
    const known = coverings(this.problem).get(questions.design) ?? new Map();
    if (!known.has(refine)) known.set(refine, this.problem.covering(questions.design, refine));
    coverings(this.problem).set(questions.design, known);
    const { problem, sums } = known.get(refine)!;
    if (problem === this.problem) return { member: this, sums };
    // The new cells are in no observed sum, so the pseudo-observations stay as they are.
    const { vectors: [alpha], level } = this.inference;
    const spread = new System(this.linear.system.sums, problem.base.length).spread(
      problem.terms.at(this.values).filter(({ isUnseen }: Scaled) => !isUnseen),
      alpha,
    );
    const linear = new Linearised(
      problem,
      concatenate(this.linear.eta, spread.slice(this.mode.length).map((own) => own + level)),
    );
    return {
      member: new LinkedMember({ linear, inference: linear.infer(this.values), converged: true }, this.values),
      sums,
    };
  }

  /** Many measurements are answered a block at a time, so that their cells stay few. */
  #inBlocks(questions: Questions): Questions[] {
    if ("sums" in questions || questions.design.size <= BLOCK || this.mode.length > REFINED_UP_TO) return [questions];
    return blocksOf(questions.design).map((design) => ({ ...questions, design }));
  }

  #posed(questions: Questions, sums: Sums): Posed {
    const known = posings(this.linear);
    if (!known.has(questions)) {
      const realised = this.#isRealised(questions);
      known.set(questions, {
        ...exactSums(this.problem, realised).bounds(sums),
        asked: this.linear.questions(sums, realised),
      });
    }
    return known.get(questions)!;
  }

  means(questions: Questions): Float64Array {
    return this.#inBlocks(questions).map((block) => {
      const { member, sums } = this.#over(block);
      return gather(sums, member.amounts(this.#isRealised(block)));
    }).reduce(concatenate);
  }

  /** What carries each linear question from the amounts at the linearisation to this member's own. */
  #stretch(sums: Sums, { mass, realised }: SumQuestions): Float64Array {
    const { link, base } = this.problem;
    const amounts = this.amounts(realised);
    const slopes = link === LINKS.log ? amounts : vector(base.length, (j) => link.slope(amounts[j], base[j]));
    const own = gather(sums, slopes);
    return vector(sums.count, (t) => own[t] / mass[t] || 0);
  }

  #marginalsOf(questions: Questions, sums: Sums): Marginals {
    const { problem, linear } = this;
    const { asked, least, most } = this.#posed(questions, sums);
    const mean = gather(sums, this.amounts(asked.realised));
    const smooth = this.#variances(asked, questions.onProgress);
    const stretch = this.#stretch(sums, asked);
    const chance = asked.realised
      ? gatherSquares(sums, times(linear.slope, linear.dispersions(this.values)))
      : new Float64Array(sums.count);
    const centre = mean.slice();
    const variance = new Float64Array(sums.count);
    for (let t = 0; t < sums.count; t++) {
      if (least[t] === most[t]) [mean[t], centre[t], stretch[t]] = [least[t], least[t], 0];
      // Within an exact sum, a part's chance is multinomial. It grows with the amount, and the rest with its square.
      const free = most[t] < Infinity ? (most[t] - mean[t]) / (most[t] - least[t]) || 0 : 1;
      chance[t] = Math.min(smooth[t], chance[t] * Math.max(0, free));
      smooth[t] = (smooth[t] - chance[t]) * stretch[t] ** 2;
      chance[t] *= stretch[t];
      variance[t] = smooth[t] + chance[t];
      if (asked.realised || !(least[t] > -Infinity && mean[t] > least[t] && mean[t] < most[t])) continue;
      // The mean was found, and the quantiles are placed about the median.
      const [above, below] = [mean[t] - least[t], most[t] - mean[t]];
      const logVariance = smooth[t] * (1 / above + 1 / below) ** 2;
      const skew = Math.exp(
        below < Infinity
          ? -logVariance / 2 * (below - above) / (below + above) / Math.sqrt(1 + logVariance / 4)
          : -Math.min(logVariance, VAGUEST) / 2,
      );
      centre[t] = least[t] + above * skew * (1 + above / below) / (1 + skew * above / below);
      smooth[t] = logVariance / (1 / (centre[t] - least[t]) + 1 / (most[t] - centre[t])) ** 2;
      variance[t] = below < Infinity ? Math.min(variance[t], above * below) : above ** 2 * Math.expm1(logVariance);
    }
    const noisiness =
      average(problem.rows.noise.map((noise, i) => noise && noise / (noise + Math.abs(linear.fitted[i])))) || 0;
    const quantile = problem.link === LINKS.identity
      ? undefined
      : skewedQuantiles({ centre, smooth, chance, least, most, noisiness });
    const isCount = asked.realised && problem.whole > 0 && sums.weight.every((weight) => weight === 1);
    return { mean, variance, quantile, counts: isCount ? { least, most, whole: problem.whole, noisiness } : undefined };
  }

  marginals(questions: Questions): Marginals {
    const parts = this.#inBlocks(questions).map((block) => {
      const { member, sums } = this.#over(block);
      return member.#marginalsOf(block, sums);
    });
    if (parts.length === 1) return parts[0];
    const joined = (of: (part: Marginals) => Float64Array): Float64Array => parts.map(of).reduce(concatenate);
    return {
      mean: joined(({ mean }) => mean),
      variance: joined(({ variance }) => variance),
      quantile: parts[0].quantile && ((t, z) => parts[Math.floor(t / BLOCK)].quantile!(t % BLOCK, z)),
      counts: parts.every(({ counts }) => counts)
        ? {
          ...parts[0].counts!,
          least: joined(({ counts }) => counts!.least),
          most: joined(({ counts }) => counts!.most),
        }
        : undefined,
    };
  }

  /** The correlations of the linearised model, with the variances of `marginals`. */
  covariance(a: Questions, b: Questions): Matrix {
    if (a !== b) throw new RangeError("A member with a link gives the covariance of one list with itself.");
    const { member, sums } = this.#over(a);
    const { asked } = member.#posed(a, sums);
    const result = member.inference.covariance(asked, asked);
    const { variance } = member.#marginalsOf(a, sums);
    const scale = result.diagonal().map((own, t) => own > 0 ? Math.sqrt(variance[t] / own) : 0);
    return Matrix.of(sums.count, sums.count, (s, t) => scale[s] * result.get(s, t) * scale[t]);
  }

  /** One joint draw of the cells' amounts. */
  drawCells(realised: boolean, random: Random): Float64Array {
    const { linear, inference, problem } = this;
    if (realised && problem.inCells) {
      return (this.#drawer ??= new CountDrawer(linear, inference, this.values)).draw(random);
    }
    const { eta } = drawLinear(linear, inference, random);
    addScaled(eta, 1, this.#expectedAmounts().shift);
    const amounts = problem.amounts(eta);
    exactSums(problem, false).keep(amounts);
    return amounts;
  }

  draws(questions: Questions, count: number, random: Random): Matrix {
    const { member, sums } = this.#over(questions);
    const realised = this.#isRealised(questions);
    const draws = new Matrix(count, sums.count);
    for (let s = 0; s < count; s++) gather(sums, member.drawCells(realised, random), draws.row(s));
    return draws;
  }

  condition(data: Data, { likelihood, nonNegative }: Evidence): Member {
    refuseConstraint(nonNegative);
    const problem = this.problem.withData(data, likelihood);
    return LinkedMember.at(problem, Float64Array.from(problem.parameters, ({ value }, k) => this.values[k] ?? value));
  }

  /** The pseudo-observations left out in turn, and carried back to the data's scale. */
  leaveOneOut(): Moments {
    const { inference, linear: { data, fitted }, problem: { link, rows, base } } = this;
    if (inference.freedom === 0) refuseLeavingOut();
    const { mean, variance } = inference.leaveOneOut(data.values);
    const capacities = gather(rows.sums, base);
    const steps = mean.map((own, i) => (own - data.values[i] + rows.values[i] - fitted[i]) / data.design.mass[i]);
    return { mean: steps.map((step, i) => link.moved(fitted[i], capacities[i], step || 0)), variance };
  }

  coefficients(functions: (shapes: Shapes) => readonly Float64Array[], variance: number): Moments {
    const each = functions(this.problem.cells.shapes)
      .map((means) => this.inference.coefficient(variance, gather(this.linear.system.sums, means)));
    return { mean: vector(each.length, (k) => each[k].mean), variance: vector(each.length, (k) => each[k].variance) };
  }
}

export function refuseConstraint(nonNegative: Evidence["nonNegative"]): void {
  if (!nonNegative) return;
  throw new InputError('`nonNegative` is for a prior with no link or offset. Leave it out, and use `link: "log"`.');
}
