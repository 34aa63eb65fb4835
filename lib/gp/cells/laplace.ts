/**
 * Laplace's approximation, by Gauss–Newton. Around a mode f̂ the cells are linear in f, so the observed sums are Gaussian
 * measurements G f of it, and the Poisson variation is more white noise. With the identity link this is exact.
 */
import { addScaled, Cholesky, Matrix } from "../../linalg/mod.ts";
import { dot } from "../../math/statistics.ts";
import type { Factor, Field, System } from "./field.ts";
import type { Candidate, Problem } from "./problem.ts";
import { scratch } from "./slab.ts";
import { averageOverSums, gather, scaleCells, scatter, type Sums } from "./sums.ts";

type Scales = Pick<Candidate, "smooth" | "rough" | "trends">;

/** Systems of up to so many sums are kept, since a mode's search starts where its candidate was scored. */
const KEPT_UP_TO = 150;

/** The cells' expected values at f. */
export function expected({ link, base }: Problem, f: Float64Array): Float64Array {
  const result = base.slice();
  for (let j = 0; j < f.length; j++) result[j] *= link === "log" ? Math.exp(Math.min(Math.max(f[j], -120), 120)) : f[j];
  return result;
}

/** The problem, made linear around `mode`. */
export class Linearised {
  /** The derivative of each cell by its f. */
  readonly slope: Float64Array;
  /** The Poisson variance of each cell, on the scale of f. */
  readonly poisson: Float64Array;
  readonly g: Sums;
  /** The values that G f is observed to have. */
  readonly working: Float64Array;
  /** G times each trend. */
  readonly trends: Float64Array[];
  readonly #systems = new Map<Field, System>();

  constructor(readonly problem: Problem, readonly mode: Float64Array) {
    const cells = expected(problem, mode), isLog = problem.link === "log";
    this.slope = isLog ? cells : problem.base;
    this.poisson = cells.map((mean) => isLog ? problem.unit / mean : 0);
    this.g = scaleCells(problem.sums, this.slope);
    this.working = gather(this.g, mode);
    addScaled(this.working, 1, problem.values);
    addScaled(this.working, -1, gather(problem.sums, cells));
    this.trends = problem.trends.map((trend) => gather(this.g, trend));
  }

  system(field: Field): System {
    const system = this.#systems.get(field) ??
      field.system(this.g, [this.problem.white, this.poisson], this.problem.noise);
    if (this.g.count <= KEPT_UP_TO) this.#systems.set(field, system);
    return system;
  }
}

/** The Gaussian posterior of one candidate. The trends stay out of the factor, and return by Woodbury's identity. */
export class Conditional {
  readonly #factor: Factor;
  readonly #whitenedTrends: Float64Array[];
  readonly #inner: Cholesky;
  /** Room for one whitened vector. */
  readonly #spare: Float64Array;

  constructor(
    readonly linear: Linearised,
    readonly field: Field,
    readonly scales: Scales,
    system: System = linear.system(field),
  ) {
    const factor = this.#factor = system([scales.smooth ** 2, scales.rough ** 2, 1]);
    const n = linear.working.length;
    const block = new Matrix(scales.trends + 1, n, scratch((scales.trends + 1) * n));
    const trends = this.#whitenedTrends = linear.trends.slice(0, scales.trends).map((trend, k) =>
      factor.whiten(trend, block.row(k))
    );
    this.#spare = block.row(scales.trends);
    this.#inner = Cholesky.of(() => {
      const count = trends.length, inner = new Matrix(count, count, scratch(count * count));
      for (let i = 0; i < count; i++) {
        for (let j = 0; j <= i; j++) inner.set(i, j, dot(trends[i], trends[j]) + Number(i === j));
      }
      return inner;
    });
  }

  #alongTrends(whitened: Float64Array): Float64Array {
    const along = scratch(this.#whitenedTrends.length);
    for (let k = 0; k < along.length; k++) along[k] = dot(this.#whitenedTrends[k], whitened);
    return along;
  }

  /** The log marginal likelihood, up to a constant of the linearisation, with none of the trends, the first, and so on. */
  logEvidences(): number[] {
    const whitened = this.#factor.whiten(this.linear.working, this.#spare),
      logs = [-(dot(whitened, whitened) + this.#factor.logDeterminant) / 2];
    const gains = this.#alongTrends(whitened);
    this.#inner.whiten(gains, gains).forEach((gain, k) =>
      logs.push(logs[k] + gain * gain / 2 - Math.log(this.#inner.lower.get(k, k)))
    );
    return logs;
  }

  /** The posterior mean of f were G f observed to be b, with those of its white part, the Poisson part and the coefficients. */
  respond(
    b: Float64Array,
  ): { f: Float64Array; white: Float64Array; coefficients: Float64Array; counting: Float64Array } {
    const { problem, g, trends, poisson } = this.linear,
      coefficients = this.#inner.solve(this.#alongTrends(this.#factor.whiten(b, this.#spare))),
      rest = b.slice();
    coefficients.forEach((coefficient, k) => addScaled(rest, -coefficient, trends[k]));
    const pull = scatter(g, this.#factor.solve(rest), poisson.length),
      f = this.field.apply(pull),
      { smooth, rough } = this.scales;
    const white = pull.map((value, j) => rough * rough * problem.white[j] * value);
    for (let j = 0; j < f.length; j++) f[j] = smooth * smooth * f[j] + white[j];
    coefficients.forEach((coefficient, k) => addScaled(f, coefficient, problem.trends[k]));
    return { f, white, coefficients, counting: pull.map((value, j) => value * poisson[j]) };
  }

  /** The posterior variance of each of some sums of the cells, or of their expected values, for a field that has columns. */
  variances(targets: Sums, underlying: boolean): Float64Array {
    const { linear: { problem, g, slope, poisson }, field, scales: { smooth, rough } } = this;
    const { count, start, cell, weight } = scaleCells(targets, slope), column = new Float64Array(slope.length);
    const byTrend = problem.trends.map((trend) => gather({ count, start, cell, weight }, trend));
    return new Float64Array(count).map((_, t) => {
      column.fill(0);
      for (let p = start[t]; p < start[t + 1]; p++) {
        field.addColumn!(cell[p], smooth * smooth * weight[p], column);
        column[cell[p]] += weight[p] * (rough * rough * problem.white[cell[p]] + (underlying ? 0 : poisson[cell[p]]));
      }
      let prior = 0;
      for (let p = start[t]; p < start[t + 1]; p++) prior += weight[p] * column[cell[p]];
      const cross = this.#factor.whiten(gather(g, column, this.#spare), this.#spare);
      const unexplained = this.#alongTrends(cross);
      for (let k = 0; k < unexplained.length; k++) unexplained[k] -= byTrend[k][t];
      this.#inner.whiten(unexplained, unexplained);
      return Math.max(0, prior - dot(cross, cross)) + dot(unexplained, unexplained);
    });
  }
}

/** The most that f moves in one step, since the linearisation of exp holds only so far. */
const LONGEST_STEP = 1.5;

/** The posterior mode of f for one candidate, from a guess at it. */
export function findMode(start: Linearised, field: Field, scales: Scales, tolerance = 5e-3): Float64Array {
  const { problem } = start;
  let { mode } = start;
  for (let step = 0, damping = 1, before = Infinity; step < 60; step++) {
    const linear = step ? new Linearised(problem, mode) : start,
      { f, white } = new Conditional(linear, field, scales).respond(linear.working);
    if (problem.link === "identity") return f;
    // A strict mode would pile each sum into one cell, where the white noise is large. The mean shares it out evenly.
    const shares = gather(linear.g, white), masses = gather(problem.sums, linear.slope);
    addScaled(f, -1, white);
    addScaled(f, 1, averageOverSums(problem.sums, shares.map((share, i) => share / masses[i]), f.length));
    const change = f.reduce((most, value, j) => Math.max(most, Math.abs(value - mode[j])), 0);
    // Gauss–Newton can circle the mode where the counts are far from their means.
    if (change > 0.9 * before && change < LONGEST_STEP) damping = Math.max(damping / 2, 0.2);
    const share = damping * Math.min(1, LONGEST_STEP / change);
    mode = mode.map((value, j) => value + share * (f[j] - value));
    if ((before = change) < tolerance) break;
  }
  return mode;
}
