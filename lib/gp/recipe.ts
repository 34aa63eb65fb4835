/** A recipe lays out cells, lists one or more priors for them, and fits them all to the observed sums. */
import { InputError } from "../base/errors.ts";
import { kernelSum } from "../kernels/composite.ts";
import { constant } from "../kernels/elementary.ts";
import type { Hyperprior, Kernel } from "../kernels/kernel.ts";
import { term } from "../kernels/term.ts";
import { vector } from "../linalg/mod.ts";
import { evenWeight, gather } from "../linalg/sums.ts";
import { average, dot, sum, variance } from "../math/statistics.ts";
import { wholeness } from "../math/wholeness.ts";
import type { Cells } from "../regions/cells.ts";
import { Steps } from "../regions/steps.ts";
import { fitProblems } from "./fit/linked.ts";
import type { Events } from "./likelihood.ts";
import { LINKS } from "./link.ts";
import type { LinkedMember } from "./members/linked.ts";
import type { Model } from "./model.ts";
import type { Posterior } from "./posterior.ts";
import { Problem, type Rows } from "./problem.ts";

/** Observed sums of some cells' amounts. */
export interface Observed extends Pick<Rows, "sums" | "values" | "noise" | "measurements"> {
  cells: Cells;
  /** Whether the values are known not to count events, even if they happen to be whole. */
  isUncounted?: boolean;
}

/** One belief about the cells. A level is added to its terms. */
export interface CellPrior {
  name: string;
  /** Its prior probability among its rivals. */
  probability: number;
  link?: Model["link"];
  /** What each cell's amount is proportional to where η is constant. Under the logit link it is the cell's trials. */
  mass: Float64Array;
  terms: Kernel[];
  events?: Omit<Events, "shared">;
}

/** The level's prior sd: a factor of 150 under a link, and otherwise so many times the scale of the values. */
export const LEVEL_SD = { linked: 5, plain: 10 };

/** The sums of even weights, which say how high the cells are. One such as a known mean does not. */
function plainRows({ sums }: Observed): number[] {
  return Array.from({ length: sums.count }, (_, i) => i).filter((i) => evenWeight(sums, i) > 0);
}

/** How much the values per unit of mass vary from sum to sum. It sets the size of terms without a link. */
export function scaleOf(observed: Observed, mass: Float64Array): number {
  const masses = gather(observed.sums, mass);
  const rows = plainRows(observed).filter((i) => masses[i] > 0);
  const densities = rows.map((i) => observed.values[i] / masses[i]);
  const noise = average(rows.map((i) => observed.noise[i] / masses[i] ** 2));
  // One value shows no variation, and equal ones would leave none at all.
  const least = Math.abs(average(densities)) * (rows.length > 1 ? 1e-6 : 1 / 3);
  return Math.sqrt(variance(densities) + noise + least ** 2) || 1e-12;
}

/** The amount in the sum that holds a typical event, per unit of `size`. */
export function typicalAmount(observed: Observed, size: Float64Array): number {
  const sizes = gather(observed.sums, size);
  const rows = plainRows(observed);
  const amounts = rows.map((i) => Math.max(observed.values[i], 0));
  return dot(amounts, rows.map((i, k) => amounts[k] / sizes[i] || 0)) / sum(amounts) || 1 / average(sizes);
}

/** Values that are not whole come from about so many events, within a factor of this spread's exp. */
export const SAMPLE = { events: 5000, spread: 2.5 };

/**
 * The chance in counts. Whole counts are Poisson, and overdispersed by `extra`. Others may be weighted, in thousands or
 * shares, so the size of one event is learned, under a prior that has no units. Between the two, the prior is between.
 */
export function countEvents(observed: Observed, extra: Hyperprior): Omit<Events, "shared"> {
  const rows = plainRows(observed);
  const [values, noise] = [observed.values, observed.noise].map((list) => Float64Array.from(rows, (i) => list[i]));
  const unit = observed.isUncounted ? 0 : wholeness(values, noise);
  const weighted = extra.median + sum(values.map(Math.abs)) / SAMPLE.events;
  const median = extra.median ** unit * weighted ** (1 - unit);
  return {
    unit,
    overdispersion: { median, spread: unit * extra.spread + (1 - unit) * Math.max(SAMPLE.spread, extra.spread) },
  };
}

/** The problem of one prior. Its constant mean is the level of the data, about which the term "level" varies. */
export function problemOf(observed: Observed, prior: CellPrior): Problem {
  const { cells, sums, values, noise, measurements } = observed;
  const { link, mass, events, probability, name } = prior;
  const masses = gather(sums, mass);
  const rows = plainRows(observed);
  const isPlain = new Set(rows);
  const ratio = sum(rows.map((i) => link ? Math.max(values[i], 0) : values[i])) / sum(rows.map((i) => masses[i]));
  const share = Math.min(Math.max(ratio, 1e-6), 1 - 1e-6);
  const mean = LINKS[link ?? "identity"].apply(link === "logit" ? share : link ? ratio || 1 / sum(masses) : ratio);
  const level = term("level", constant(), { sd: link ? LEVEL_SD.linked : LEVEL_SD.plain * scaleOf(observed, mass) });
  const offset = new Steps(cells.shapes, [vector(mass.length, (j) => mass[j] / cells.volume[j])], "the offset");
  const trials = vector(sums.count, (i) => !events || !isPlain.has(i) ? 0 : link === "logit" ? masses[i] : Infinity);
  return new Problem({
    name,
    probability,
    model: { kernel: kernelSum([level, ...prior.terms]), mean, solver: "auto", link, offset },
    cells,
    rows: { sums, values, noise, trials, measurements },
    events: events && { ...events, shared: true },
  });
}

/** Fits the priors, and averages them by their evidence, each over about `members` choices of its hyperparameters. */
export function fitRecipe(
  observed: Observed,
  priors: readonly CellPrior[],
  members: number,
): Generator<void, Posterior> {
  const problems = priors.filter(({ probability }) => probability > 0).map((prior) => problemOf(observed, prior));
  return fitProblems(problems, { members, hyperpriors: true, ownModes: false });
}

/** The posterior probability of the priors of one name. */
export function probabilityOf({ mixture }: Posterior, name: string): number {
  return sum(mixture.members.map(({ weight, item }) => (item as LinkedMember).problem.name === name ? weight : 0));
}

/** Refuses a negative value that is exact where none can be. `name` says whose it is. */
export function checkSigns(
  values: Float64Array,
  sd: Float64Array,
  name: (i: number) => string,
  eitherSign = "total",
): void {
  const i = values.findIndex((value, i) => value < 0 && sd[i] === 0);
  if (i < 0) return;
  throw new InputError(
    `The value of ${name(i)} is ${
      values[i]
    }, but it cannot be negative. If the values are noisy, give their standard ` +
      `errors as \`sd\`. If they can have either sign, use \`kind: "${eitherSign}"\`.`,
  );
}
