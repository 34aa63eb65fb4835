/** The non-negative constraint of Smith, Lawrence and Álvarez, section 3: probit observations at virtual points. */
import { finite, knownOptions, oneOf, positive, whole } from "../base/checks.ts";
import { InputError, show } from "../base/errors.ts";
import { normalCdf } from "../math/special.ts";
import { average, extent, linspace } from "../math/statistics.ts";
import { designOf } from "../regions/design.ts";
import { at, type Measurement } from "../regions/measurement.ts";
import { checkRegion, type Region } from "../regions/region.ts";
import type { Inference } from "./inference.ts";
import type { Data, Observations } from "./model.ts";
import { propagate, type PropagationSettings, type Sites } from "./propagation.ts";

export interface NonNegativeOptions {
  /** Where the function may not be negative. By default the box around the data. */
  over?: Region;
  /** On a grid, or only where the posterior is likely to be negative, which suits several dimensions. */
  placement?: "grid" | "adaptive";
  /** The most virtual points. By default 50 on a line, and otherwise 200. */
  count?: number;
  /** The virtual points themselves, in place of the three options above. Totals and means serve too. */
  points?: readonly Measurement[];
  /** ν in Φ(f/ν): how far below zero the function may stray. By default a thousandth of the data's typical level. */
  softness?: number;
  /** The share of its old value that a site keeps at each update, from 0 to below 1. 0.3 by default. */
  damping?: number;
  /** The most sweeps of expectation propagation. 200 by default. */
  maxSweeps?: number;
}

/** Pseudo-observations that stand for a likelihood which is not Gaussian. */
export type Virtual = Observations & Sites;

const MOST_POINTS = 2000;
/** Adaptive placement looks at so many candidates, and takes those that are negative with more than this chance. */
const CANDIDATES = 4000, LIKELY = 0.05;
const ROUNDS = 4;

/** The largest grid of at most `count` points, with as many along each axis. */
function grid(low: readonly number[], high: readonly number[], count: number): Measurement[] {
  const perAxis = Math.floor(count ** (1 / low.length) + 1e-9);
  if (perAxis < 2) {
    throw new InputError(
      `A grid in ${low.length} dimensions needs ${2 ** low.length} points or more. Raise count, or give points.`,
    );
  }
  let points: number[][] = [[]];
  low.forEach((from, k) =>
    points = points.flatMap((point) => linspace(from, high[k], perAxis).map((x) => [...point, x]))
  );
  return points.map((point) => at(point));
}

/** A constraint bound to its data. It remembers its points and its last sites, from which the next step starts. */
export class NonNegative {
  points: readonly Measurement[] = [];
  readonly #settings: PropagationSettings;
  readonly #count: number;
  #candidates: Measurement[] = [];
  #rounds = ROUNDS;
  #last?: Sites;

  constructor(given: true | NonNegativeOptions, { design, values }: Data) {
    const options = given === true ? {} : given, { axes } = design.shapes;
    knownOptions(options, "nonNegative", ["over", "placement", "count", "points", "softness", "damping", "maxSweeps"]);
    const typical = Math.sqrt(average(values.map((value, i) => (value / design.mass[i]) ** 2))) || 1;
    const damping = finite(options.damping ?? 0.3, "damping");
    if (damping < 0 || damping >= 1) throw new InputError(`damping is ${damping}. Give a number from 0 to below 1.`);
    const softness = positive(options.softness ?? 1e-3 * typical, "softness");
    this.#settings = { softness, damping, tolerance: 1e-6, maxSweeps: whole(options.maxSweeps ?? 200, "maxSweeps") };
    this.#count = options.points?.length ?? whole(options.count ?? (axes.length === 1 ? 50 : 200), "count");
    if (this.#count > MOST_POINTS) {
      throw new InputError(
        `${this.#count} virtual points are over the limit of ${MOST_POINTS}. Use placement: "adaptive".`,
      );
    }
    const { low, high } = options.over
      ? checkRegion(options.over, "over")
      : { low: axes.map(({ low }) => extent(low)[0]), high: axes.map(({ high }) => extent(high)[1]) };
    if (low.length !== axes.length) {
      throw new InputError(
        `over is ${show(String(options.over))}, but the data have dimension ${axes.length}. Give them the same axes.`,
      );
    }
    const placement = oneOf(options.placement ?? (axes.length > 2 ? "adaptive" : "grid"), "placement", [
      "grid",
      "adaptive",
    ]);
    if (options.points) designOf(this.points = options.points, "points", axes.length);
    else if (placement === "grid") this.points = grid(low, high, this.#count);
    else this.#candidates = grid(low, high, Math.min(CANDIDATES, Math.max(8 * this.#count, 6 ** axes.length)));
  }

  /** Adds points where the posterior so far is likely negative. False if it added none. */
  place(posterior: Inference): boolean {
    if (this.#candidates.length === 0 || this.#rounds === 0) return false;
    const { mean, variance } = posterior.moments(designOf(this.#candidates, "candidates"));
    const chance = mean.map((value, i) => normalCdf(-(value + this.#settings.softness) / Math.sqrt(variance[i])));
    const risky = this.#candidates.map((_, i) => i).filter((i) => chance[i] > LIKELY).sort((i, j) =>
      chance[j] - chance[i]
    );
    const room = Math.min(risky.length, Math.ceil((this.#count - this.points.length) / this.#rounds--));
    if (room <= 0) return false;
    // Every so many in order of risk, since the very riskiest all lie side by side.
    const chosen = new Set(
      Array.from({ length: room }, (_, k) => this.#candidates[risky[Math.floor(k * risky.length / room)]]),
    );
    this.points = [...this.points, ...chosen];
    this.#candidates = this.#candidates.filter((point) => !chosen.has(point));
    this.#last = undefined;
    return true;
  }

  /** The sites that impose the constraint on a posterior that does not have it yet. */
  approximate(unconstrained: Inference): Virtual | undefined {
    if (this.points.length === 0) return undefined;
    const design = designOf(this.points, "points");
    const prior = { mean: unconstrained.mean(design), covariance: unconstrained.covariance(design, design) };
    const sites = propagate(prior, this.#settings, this.#last);
    this.#last = sites.report.converged ? sites : undefined;
    return { ...sites, measurements: this.points };
  }
}
