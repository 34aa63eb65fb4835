/**
 * The model with a link: yᵢ ~ likelihood(Σⱼ Wᵢⱼ × volumeⱼ × offsetⱼ × g⁻¹(ηⱼ)), where η is the Gaussian process's mean
 * over each cell j.
 */
import { nonNegative, perItem, positive } from "../base/checks.ts";
import { inherit } from "../base/caveats.ts";
import { InputError } from "../base/errors.ts";
import type { Parameter } from "../kernels/kernel.ts";
import { concatenate, times, vector } from "../linalg/mod.ts";
import { evenWeight, gather, ownersOf, scaleSums, stack, type Sums, sumsOf } from "../linalg/sums.ts";
import { wholeness } from "../math/wholeness.ts";
import { type Cells, cutIntoCells, measurementsOf, noCells } from "../regions/cells.ts";
import type { Design } from "../regions/design.ts";
import type { Measurement } from "../regions/measurement.ts";
import { centroids } from "../regions/shapes.ts";
import { Steps } from "../regions/steps.ts";
import type { Events, Likelihood } from "./likelihood.ts";
import { type Link, LINKS } from "./link.ts";
import type { Data, Model, NoiseTerm, Observations } from "./model.ts";
import { Terms } from "./solvers/sums/terms.ts";

/** Observed sums of the cells' amounts. */
export interface Rows {
  sums: Sums;
  values: Float64Array;
  /** Each value's known noise variance. */
  noise: Float64Array;
  /** The trials behind each value: Infinity for a Poisson count, and 0 for a value that is no count. */
  trials: Float64Array;
  /** What the user called them, if they came as measurements. */
  measurements?: readonly Measurement[];
}

export interface ProblemParts {
  model: Model;
  cells: Cells;
  rows: Rows;
  events?: Events;
  noiseTerms?: readonly NoiseTerm[];
  /** Its name and its prior probability, where several problems are averaged. */
  name?: string;
  probability?: number;
}

/** Each cell's volume times its offset. */
function basesOf({ offset = 1 }: Model, { shapes, volume }: Cells): Float64Array {
  if (offset instanceof Steps) return times(volume, offset.over(shapes)[0]);
  if (typeof offset === "number") return vector(volume.length, (j) => offset * volume[j]);
  const centres = centroids(shapes);
  return vector(volume.length, (j) => {
    const place = centres.map((axis) => axis[j]);
    return volume[j] * nonNegative(offset(place), `The offset at [${place}]`);
  });
}

export class Problem implements ProblemParts {
  readonly model: Model;
  readonly cells: Cells;
  readonly rows: Rows;
  readonly events?: Events;
  readonly noiseTerms: readonly NoiseTerm[];
  readonly name?: string;
  readonly probability: number;
  readonly link: Link;
  readonly base: Float64Array;
  readonly terms: Terms;
  /** The kernel's hyperparameters, then the noise terms' variances, then the overdispersion if there is one. */
  readonly parameters: readonly Parameter[];
  /** Whether events belong to the cells, so that sums which share a cell share its chance. */
  readonly inCells: boolean;
  /** The probability that the cells hold whole counts. */
  readonly whole: number;

  /** @param terms The kernel's fields on these cells, if another problem has made them. */
  constructor({ model, cells, rows, events, noiseTerms = [], name, probability = 1 }: ProblemParts, terms?: Terms) {
    this.model = model;
    this.cells = cells;
    this.rows = rows;
    this.events = events;
    this.noiseTerms = noiseTerms;
    this.name = name;
    this.probability = probability;
    this.link = LINKS[model.link ?? "identity"];
    this.base = basesOf(model, cells);
    this.terms = terms ?? new Terms(model.kernel, cells.shapes, model.solver);
    const prior = events?.overdispersion;
    this.parameters = [
      ...model.kernel.parameters,
      ...noiseTerms.map(({ name }): Parameter => ({ name, value: 1, role: "variance", given: false })),
      ...prior ? [{ name: "overdispersion", value: prior.median, role: "shape", given: true, prior } as const] : [],
    ];
    const isPlainCount = (trials: number, i: number): boolean => trials === Infinity && evenWeight(rows.sums, i) === 1;
    this.inCells = events !== undefined &&
      (events.shared || (rows.trials.every(isPlainCount) && ownersOf(rows.sums, this.base.length) !== undefined));
    const counted = (list: Float64Array): Float64Array => list.filter((_, i) => rows.trials[i] > 0);
    this.whole = this.inCells && events!.unit <= 1
      ? events!.unit * wholeness(counted(rows.values), counted(rows.noise))
      : 0;
  }

  /** The most that cell j can hold: its trials. */
  capacity(j: number): number {
    return this.link.range[1] === Infinity ? Infinity : this.base[j];
  }

  /** The cells' amounts at η. */
  amounts(eta: Float64Array): Float64Array {
    const { base, link } = this;
    const amounts = new Float64Array(eta.length);
    for (let j = 0; j < eta.length; j++) amounts[j] = base[j] * link.inverse(eta[j]);
    return amounts;
  }

  /** The data as a user sees them. */
  observations(): Observations {
    const { measurements = measurementsOf(this.cells, this.rows.sums), values, noise } = this.rows;
    return { measurements, values, noise };
  }

  /** The same problem with the cells that some questions need, and those questions as sums. */
  covering(design: Design, refine: boolean): { problem: Problem; sums: Sums } {
    const { offset } = this.model;
    const steps = offset instanceof Steps ? offset.shapes.axes[0] : undefined;
    const breaks = steps && concatenate(steps.low, steps.high);
    const { cells, sums } = cutIntoCells(this.cells, design, { refine, breaks });
    if (cells === this.cells) return { problem: this, sums };
    const { events } = this;
    const weights = events?.weights && vector(cells.volume.length, (j) => events.weights![j] ?? 1);
    return { problem: new Problem({ ...this, cells, events: events && { ...events, weights } }), sums };
  }

  /** The same problem with more data. The first likelihood that a model is given settles its dispersion. */
  withData(data: Data, likelihood: Likelihood | undefined, noiseTerms?: readonly NoiseTerm[]): Problem {
    const { problem, sums } = this.covering(data.design, this.rows.sums.count === 0);
    const added = countedRows(problem, sums, data, likelihood);
    const { rows } = this;
    const joined: Rows = {
      sums: stack(rows.sums, added.sums),
      values: inherit(concatenate(rows.values, data.values), rows.values, data.values),
      noise: concatenate(rows.noise, data.noise),
      trials: concatenate(rows.trials, added.trials),
      measurements: rows.measurements?.concat(data.measurements),
    };
    noiseTerms ??= this.noiseTerms.map(({ name, weights }) => ({
      name,
      weights: concatenate(weights, new Float64Array(sums.count)),
    }));
    const events = problem.events ?? likelihood?.events;
    return new Problem({ ...problem, rows: joined, events, noiseTerms }, problem.terms);
  }
}

/** The sums whose values were observed, and their trials. Values that the likelihood cannot give are refused. */
function countedRows(
  { model, base, link }: Problem,
  sums: Sums,
  { values, noise, measurements }: Data,
  likelihood: Likelihood | undefined,
): Pick<Rows, "sums" | "trials"> {
  const needed = likelihood?.name === "poisson" ? "log" : "logit";
  if (likelihood && model.link !== needed) {
    throw new InputError(
      `The likelihood ${likelihood.name} needs a prior with \`link: "${needed}"\`. Give gp that option.`,
    );
  }
  const masses = gather(sums, base);
  const empty = masses.findIndex((mass, i) => mass === 0 && (values[i] !== 0 || needed === "logit"));
  if (empty >= 0) {
    throw new InputError(
      `The offset is zero over ${measurements[empty]}, whose value is ${values[empty]}. Correct one.`,
    );
  }
  if (!likelihood) return { sums, trials: new Float64Array(sums.count) };
  const trials = link === LINKS.log
    ? vector(sums.count, () => Infinity)
    : perItem(likelihood.trials, "`trials`", sums.count, positive);
  const wrong = values.findIndex((value, i) => noise[i] === 0 && (value < 0 || value > trials[i]));
  if (wrong >= 0) {
    throw new InputError(
      `values[${wrong}] is ${values[wrong]}, but a count lies between 0 and ${trials[wrong]}. ` +
        `Correct it, or give its \`noise\`.`,
    );
  }
  return { sums: link === LINKS.log ? sums : scaleSums(sums, trials.map((count, i) => count / masses[i])), trials };
}

/** A model that has seen nothing, with cells of a width that suits these measurements. */
export function emptyProblem(model: Model, design: Design): Problem {
  const { length } = design.shapes.axes;
  const width = model.cellWidth === undefined
    ? undefined
    : Array.from(perItem(model.cellWidth, "`cellWidth`", length, positive));
  const none = new Float64Array(0);
  const rows = { sums: sumsOf([]), values: none, noise: none, trials: none, measurements: [] };
  return new Problem({ model, cells: noCells(design, width), rows });
}
