/** What a reference or some examples add to a prior with a log link. */
import type { CellPrior } from "../../gp/recipe.ts";
import { regressionOn } from "../../kernels/covariates.ts";
import type { Shape } from "../../kernels/examples.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { type Term, term } from "../../kernels/term.ts";
import { vector } from "../../linalg/mod.ts";
import { average } from "../../math/statistics.ts";
import { wholeness } from "../../math/wholeness.ts";
import type { Layout } from "../layout.ts";
import type { Side } from "../side.ts";

export const HELP = {
  /** The prior sd of a reference's power about 1, for its broad shape and for its detail each. */
  trust: 0.4,
  /** A series' own terms are so much smaller beside a reference, and beside examples. */
  besideReference: 0.7,
  /** The same for a series that follows its reference closely, as one sex follows the total. */
  besideClose: 0.05,
  besideExamples: 0.2,
  /** The size of the examples' variations, where 1 is as among the examples. */
  variations: { sd: 0.9, spread: 0.4 },
  /** The prior sd of the power of the examples' mean detail. */
  detail: 0.15,
};

/** Splits a profile into its moving average over about one bin, and the rest. */
function broadAndDetail(profile: Float64Array, { bins }: Layout): [Float64Array, Float64Array] {
  const reach = Math.ceil(profile.length / bins.values.length / 2);
  const level = average(profile);
  const broad = vector(profile.length, (j) => average(profile.subarray(Math.max(0, j - reach), j + reach + 1)) - level);
  return [broad, profile.map((value, j) => value - level - broad[j])];
}

/** The terms whose sizes are learned, with their priors' medians multiplied by a factor. */
function shrunk(terms: readonly Kernel[], factor: number): Kernel[] {
  return terms.map((own) => {
    const { median, spread } = own.parameters[0].prior!;
    return spread ? term(own.name, (own as Term).shape, { sd: factor * Math.sqrt(median), spread: spread / 2 }) : own;
  });
}

/** The log of a profile's height in each cell. Half an event, or a trace of anything else, stands in for none. */
function logHeights(amounts: Float64Array, { cells }: Layout): Float64Array {
  const whole = wholeness(amounts, new Float64Array(amounts.length));
  const floor = whole / 2 + (1 - whole) * 1e-4 * average(amounts.map(Math.abs)) || 1;
  return vector(amounts.length, (j) => Math.log((Math.max(amounts[j], 0) + floor) / cells.volume[j]));
}

/** The prior about a reference in place of its own curve. Several references share the power 1 between them. */
export function withReference(prior: CellPrior, layout: Layout, { mass, references }: Side): CellPrior {
  const logs = references.map(({ amounts }) => logHeights(amounts, layout));
  const columns = references.flatMap(({ name }, k) => {
    const [broad, detail] = broadAndDetail(logs[k], layout);
    return [[name, broad], [`${name}, detail`, detail]];
  });
  const powers = term("reference", regressionOn(layout.cells.shapes, Object.fromEntries(columns)), { sd: HELP.trust });
  return {
    ...prior,
    name: "reference",
    mass: vector(mass.length, (j) => mass[j] * Math.exp(average(logs.map((own) => own[j])))),
    terms: [...shrunk(prior.terms, HELP.besideReference), powers],
  };
}

/** The rival in which a series follows its reference closely: in proportion, and with hardly any detail of its own. */
export function followingClosely(prior: CellPrior): CellPrior {
  const { events } = prior;
  const { besideClose, besideReference } = HELP;
  const isBroad = ({ name }: Kernel): boolean => ["growth", "trend", "smooth", "lifespan"].includes(name);
  const detail = prior.terms.filter((own) => !isBroad(own) && own.name !== "reference");
  const power = term("reference", (prior.terms.find(({ name }) => name === "reference") as Term).shape, {
    sd: HELP.trust * besideClose,
  });
  const overdispersion = { ...events!.overdispersion!, median: events!.overdispersion!.median * besideClose ** 2 };
  const terms = [
    ...shrunk(prior.terms.filter(isBroad), besideReference / 2),
    ...shrunk(detail, besideClose / besideReference),
    power,
  ];
  return { ...prior, name: "close reference", terms, events: { ...events!, overdispersion } };
}

/** The prior about the examples' mean shape in place of its own curve, with their variations as a term. */
export function withExamples(prior: CellPrior, layout: Layout, mass: Float64Array, shape: Shape): CellPrior {
  const { shapes, volume } = layout.cells;
  const heights = shape.shares.map((share, j) => share / volume[j]);
  const [broad, detail] = broadAndDetail(heights.map(Math.log), layout);
  const variations = Object.fromEntries(shape.variations.map((own, k) => [`variation ${k + 1}`, own]));
  const terms = [
    ...shrunk(prior.terms, HELP.besideExamples),
    term("examples' mean", regressionOn(shapes, { "broad shape": broad, detail }), { sd: HELP.detail }),
    ...shape.variations.length ? [term("examples", regressionOn(shapes, variations), HELP.variations)] : [],
  ];
  return { ...prior, name: "examples", mass: mass.map((own, j) => own * heights[j]), terms };
}
