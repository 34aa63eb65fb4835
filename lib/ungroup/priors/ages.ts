/** Ages: of the living, of those who died, and in death rates. Each is a life table's curve times a Gaussian process. */
import type { CellPrior } from "../../gp/recipe.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern32, matern52 } from "../../kernels/stationary.ts";
import { term, type TermOptions } from "../../kernels/term.ts";
import { logAxis, Modulated } from "../../kernels/transformed.ts";
import { vector } from "../../linalg/mod.ts";
import { sum } from "../../math/statistics.ts";
import { wholeness } from "../../math/wholeness.ts";
import { Steps } from "../../regions/steps.ts";
import type { Layout } from "../layout.ts";
import { lineEvents, resized, shapeTerm } from "./curve.ts";
import { cumulativeHazard, hazard, type Mortality, SHORT_LIVED, TYPICAL } from "./mortality.ts";

/** Each term's sd on the log scale. Lengths are in years. */
export const LIVING = {
  /** The old were born in smaller cohorts than the young, so a population thins out earlier than its life table. */
  mortality: { ...TYPICAL },
  shortLived: { ...SHORT_LIVED, modalAge: 75 },
  growth: { sd: 0.35 },
  lifespan: { sd: 0.2 },
  smooth: { sd: 0.15, spread: 1.2, length: 25 },
  /** Booms and busts in births. */
  cohorts: { sd: 0.09, spread: 0.65, length: 7 },
  rough: { sd: 0.05, spread: 0.8, length: 10 },
  /** Leaving home for study or work. */
  youth: { sd: 0.05, spread: 1.4, length: 3, age: 19.5, reach: 3 },
  scatter: { sd: 0.018, spread: 0.9 },
};

export const DYING = {
  /** Fewer were born in the old cohorts, so deaths by age rise a little faster than the hazard does. */
  mortality: { ...TYPICAL, modalAge: 85, ageing: 0.12 },
  growth: { sd: 0.3 },
  lifespan: { sd: 0.35 },
  smooth: { sd: 0.15, spread: 1, length: 20 },
  cohorts: { sd: 0.15, spread: 0.5, length: 7 },
  /** The share of deaths among the young has fallen a hundredfold, and their curve bends fast. */
  childhood: { sd: 1.2, spread: 0.7, length: 1 },
  infancy: { sd: 0.5 },
  scatter: { sd: 0.012, spread: 0.9 },
};

/**
 * A street's ages are far more uneven than a nation's. The sizes above are for so many people, and each grows as the
 * population falls, by these powers.
 */
export const SMALL_AREAS = { people: 100_000, smooth: 0.15, cohorts: 0.15, rough: 0.15, youth: 0.25, scatter: 0.25 };
/** Beyond these sizes a population grows no more or less uneven. */
const SIZES = [100, 1e7];

/** What multiplies a term's size in a population of this many. Values that are not whole do not say how many. */
function unevenness({ bins }: Layout, name: Exclude<keyof typeof SMALL_AREAS, "people">): number {
  const people = Math.min(Math.max(sum(bins.values), SIZES[0]), SIZES[1]);
  return (SMALL_AREAS.people / people) ** (SMALL_AREAS[name] * wholeness(bins.values, bins.sd));
}

/** A Matérn term of a stated length. */
function along(
  name: string,
  kernel: typeof matern12,
  belief: Required<TermOptions> & { length: number },
  factor = 1,
): Kernel {
  return term(name, kernel({ lengthscale: belief.length }), resized(belief, factor));
}

/** A term that acts only where its amplitude is not zero. */
function within(layout: Layout, amplitude: (age: number) => number, kernel: Kernel): Kernel {
  const { cells: { shapes }, centres } = layout;
  return new Modulated(
    kernel,
    new Steps(shapes, [vector(centres.length, (j) => amplitude(centres[j]))], "the amplitude"),
  );
}

/** A rise or fall over fifty years of age. */
function growthTerm(layout: Layout, belief: TermOptions): Kernel {
  return shapeTerm("growth", layout, { growth: (age) => (age - 50) / 50 }, belief);
}

/** The change in log survival if people die some years earlier or later, at a younger age or all alike. */
function lifespanTerm(layout: Layout, mortality: Mortality, belief: TermOptions): Kernel {
  const later = (age: number): number =>
    -hazard({ ...mortality, infancy: 0, childhood: 0, background: 0 }, age) / mortality.ageing;
  return shapeTerm("lifespan", layout, { later, frailer: (age) => -cumulativeHazard(mortality, age) / 2 }, belief);
}

/** The terms by which a population differs from any smooth curve. */
function livingTerms(layout: Layout): Kernel[] {
  const { youth } = LIVING;
  const leavingHome = (age: number): number => Math.exp(-(((age - youth.age) / youth.reach) ** 2) / 2);
  return [
    growthTerm(layout, LIVING.growth),
    along("smooth", matern52, LIVING.smooth, unevenness(layout, "smooth")),
    along("cohorts", matern52, LIVING.cohorts, unevenness(layout, "cohorts")),
    along("rough", matern12, LIVING.rough, unevenness(layout, "rough")),
    term(
      "youth",
      within(layout, leavingHome, matern32({ lengthscale: youth.length })),
      resized(youth, unevenness(layout, "youth")),
    ),
  ];
}

/** The terms by which deaths, or their rates, differ from a life table's. */
function dyingTerms(layout: Layout): Kernel[] {
  const { childhood } = DYING;
  const young = logAxis(matern32({ lengthscale: childhood.length }), { origin: Math.min(layout.low, 0) - 3 });
  return [
    growthTerm(layout, DYING.growth),
    along("smooth", matern52, DYING.smooth),
    along("cohorts", matern52, DYING.cohorts),
    term("childhood", within(layout, (age) => 1 / (1 + Math.exp((age - 35) / 8)), young), resized(childhood, 1)),
    shapeTerm("infancy", layout, { infancy: (age) => Number(age < 1) }, DYING.infancy),
  ];
}

/** `mass` times a function of age, with a floor that keeps cells far beyond any life from vanishing altogether. */
function timesByAge({ centres }: Layout, mass: Float64Array, factor: (age: number) => number): Float64Array {
  return vector(mass.length, (j) => mass[j] * Math.max(factor(centres[j]), 1e-30));
}

/** The living, under a life table. */
export function populationPrior(layout: Layout, mortality = LIVING.mortality): CellPrior {
  const survival = (age: number): number => Math.exp(-cumulativeHazard(mortality, age) - mortality.background * age);
  return {
    name: mortality === LIVING.mortality ? "population" : "short-lived population",
    probability: 0.7,
    link: "log",
    mass: timesByAge(layout, layout.cells.volume, survival),
    terms: [...livingTerms(layout), lifespanTerm(layout, mortality, LIVING.lifespan)],
    events: lineEvents(layout, resized(LIVING.scatter, unevenness(layout, "scatter"))),
  };
}

/** Deaths by age. With an exposure the survivors are known, and only the hazard is left. */
export function deathsPrior(layout: Layout, exposure?: Float64Array, mortality = DYING.mortality): CellPrior {
  const survival = (age: number): number =>
    exposure ? 1 : Math.exp(-cumulativeHazard(mortality, age) - mortality.background * age);
  return {
    name: mortality === DYING.mortality ? "deaths" : "short-lived deaths",
    probability: 0.3,
    link: "log",
    mass: timesByAge(layout, exposure ?? layout.cells.volume, (age) => hazard(mortality, age) * survival(age)),
    terms: [...dyingTerms(layout), ...exposure ? [] : [lifespanTerm(layout, mortality, DYING.lifespan)]],
    events: lineEvents(layout, DYING.scatter),
  };
}

/** The rivals for counts by age. An open band is shaped by the life table alone, so it gets a short-lived one too. */
export function agePriors(layout: Layout, exposure?: Float64Array): CellPrior[] {
  const usual = exposure ? [deathsPrior(layout, exposure)] : [populationPrior(layout), deathsPrior(layout)];
  if (!layout.isOpen) return usual;
  const shortLived = [
    ...exposure ? [] : [populationPrior(layout, LIVING.shortLived)],
    deathsPrior(layout, exposure, SHORT_LIVED),
  ];
  return [...usual, ...shortLived].map((prior) => ({ ...prior, probability: prior.probability / 2 }));
}
