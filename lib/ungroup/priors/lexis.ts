/**
 * Age, period and cohort together. The first axis is the binned variable and the second is the year. A large cohort
 * stays large as it moves through the bands, so a run of tables shows what no single one can.
 */
import { typicalAmount } from "../../gp/recipe.ts";
import { kernelProduct } from "../../kernels/composite.ts";
import { regressionOn } from "../../kernels/covariates.ts";
import { constant } from "../../kernels/elementary.ts";
import type { Kernel } from "../../kernels/kernel.ts";
import { matern12, matern32, matern52 } from "../../kernels/stationary.ts";
import { type Term, term } from "../../kernels/term.ts";
import { mapped, Modulated } from "../../kernels/transformed.ts";
import { vector } from "../../linalg/mod.ts";
import { average, median } from "../../math/statistics.ts";
import { wholeness } from "../../math/wholeness.ts";
import type { Shapes } from "../../regions/design.ts";
import { intervalsBetween } from "../../regions/shapes.ts";
import { Steps } from "../../regions/steps.ts";
import type { Layout } from "../layout.ts";

/** The Poisson sd, on the log scale, of a million people. */
const LEAST_CHANCE = 1e-3;

const BY_AGE = [[1, 0]];
const BY_COHORT = [[-1, 1]];
const BY_COHORT_AND_YEAR = [[-1, 1], [0, 1]];

/** Each term's sd on the log scale. `length` is in years of age or of birth, and `years` is in calendar years. */
export const LEXIS = {
  /** Beside the cohorts, what is peculiar to an age is so much smaller than in one table alone. */
  byAge: { living: 0.2, dying: 0.7 },
  period: { sd: 0.2, spread: 1.2, years: 30 },
  drift: { sd: 0.05, spread: 1.2, length: 20, years: 25 },
  yearly: { sd: 0.002, spread: 1.5, length: 30, years: 10 },
  cohort: { sd: 0.1, spread: 0.8, length: 12 },
  /** Births wander from year to year, and each year also has a jolt of its own, as in a war. */
  births: { sd: 0.06, spread: 0.8, length: 18 },
  jolts: { sd: 0.006, spread: 1.2, length: 1 },
  /** People come and go, so a cohort's size wanders. The sd is a multiple of the Poisson one of a typical cell. */
  migration: { sd: 0.3, spread: 0.7, length: 1, years: 20 },
  youth: { sd: 0.02, spread: 1.2, length: 12, years: 8 },
  /** As a multiple of the cohorts' own unevenness, where that stands out. */
  shocks: { sd: 1, spread: 0.7, length: 2 },
  breaks: { sd: 1, spread: 0.7, length: 8 },
  /** The same people are counted each year, so their numbers have only this share of Poisson's variance afresh. */
  turnover: { median: 0.05, spread: 2 },
};

/** A term of one table, as a term that is the same in every year. */
export function inEveryYear(kernel: Kernel, factor: number): Kernel {
  const { median, spread } = kernel.parameters[0].prior!;
  const belief = { sd: Math.sqrt(median) * (spread ? factor : 1), spread: spread / 2 };
  return term(kernel.name, mapped((kernel as Term).shape, BY_AGE), belief);
}

function belief({ sd, spread }: { sd: number; spread: number }, scale = 1): { sd: number; spread: number } {
  return { sd: sd * scale, spread };
}

/**
 * How any curve changes over the years.
 *
 * @param unit The length along the first axis that stands for a year of age.
 */
export function changeTerms(unit: number, scale: number): Kernel[] {
  const { period, drift, yearly } = LEXIS;
  return [
    term("period", kernelProduct([constant(), matern12({ lengthscale: period.years })]), belief(period, scale)),
    term(
      "drift",
      kernelProduct([matern52({ lengthscale: drift.length * unit }), matern32({ lengthscale: drift.years })]),
      belief(drift, scale),
    ),
    term(
      "yearly",
      kernelProduct([matern32({ lengthscale: yearly.length * unit }), matern12({ lengthscale: yearly.years })]),
      belief(yearly, scale),
    ),
  ];
}

/** The sizes of the cohorts, and their changes by migration, which is mostly of young adults. */
export function cohortTerms({ centres, cells, observed }: Layout, scale: number): Kernel[] {
  const { cohort, births, jolts, migration, youth } = LEXIS;
  // Values that are not whole do not say how many people they are, and are taken for a large population's.
  const people = Math.max(typicalAmount(observed, cells.volume), 1);
  const chance = people ** -0.5 * wholeness(observed.values, observed.noise) + LEAST_CHANCE;
  const moving = vector(centres.length, (j) => Math.exp(-(((centres[j] - 26) / 9) ** 2) / 2));
  const young = new Modulated(
    matern32({ lengthscale: youth.length }),
    new Steps(cells.shapes, [moving], "the amplitude"),
  );
  const drifting = kernelProduct([
    matern12({ lengthscale: migration.length }),
    matern12({ lengthscale: migration.years }),
  ]);
  return [
    term("cohort", mapped(matern32({ lengthscale: cohort.length }), BY_COHORT), belief(cohort, scale)),
    term("births", mapped(matern12({ lengthscale: births.length }), BY_COHORT), belief(births, scale)),
    term("jolts", mapped(matern12({ lengthscale: jolts.length }), BY_COHORT), belief(jolts, scale)),
    term("migration", mapped(drifting, BY_COHORT_AND_YEAR), belief(migration, scale * chance)),
    term("young adults", kernelProduct([young, matern32({ lengthscale: youth.years })]), belief(youth, scale)),
  ];
}

/** A change between two tables counts as a break by as much as it exceeds so many times the usual one. */
const BREAKS_FROM = 2.5;

/**
 * The size of the break before each table, such as a census's correction of the estimates. `logs` has the log values of
 * each table in the same bins. A bin's change is compared with those before and after it, which share its cohorts' trend.
 */
export function breakSizes(logs: readonly (Float64Array | undefined)[], years: readonly number[]): Float64Array {
  const rates = logs.map((own, p) =>
    own && logs[p - 1]?.map((before, i) => (own[i] - before) / (years[p] - years[p - 1]))
  );
  const surprises = rates.map((own, p) => {
    const others = [rates[p - 1], rates[p + 1]].filter((rate) => rate !== undefined);
    if (!own || others.length === 0) return undefined;
    // A break stands out from both neighbours. The years beside it stand out from one only.
    const distances = own.map((rate, i) => Math.min(...others.map((other) => Math.abs(rate - other[i]))));
    return median(distances) * (years[p] - years[p - 1]);
  });
  const usual = median(surprises.filter((size) => size !== undefined));
  return Float64Array.from(surprises, (size) => Math.max(0, (size ?? 0) - BREAKS_FROM * usual) * 2 || 0);
}

/** A lasting step at each break, smooth across the cohorts. `years` has one interval for each period. */
export function breakTerms(sizes: Float64Array, years: Shapes, unit: number): Kernel[] {
  const steps = Array.from(sizes.keys()).filter((p) => sizes[p] > 0)
    .map((p) => [`break ${p}`, vector(sizes.length, (q) => q < p ? 0 : sizes[p])]);
  if (steps.length === 0) return [];
  const across = matern32({ lengthscale: LEXIS.breaks.length * unit });
  return [
    term("breaks", kernelProduct([across, regressionOn(years, Object.fromEntries(steps))]), belief(LEXIS.breaks)),
  ];
}

/** A cohort has had a shock by as much as its unevenness exceeds so many times the usual one. */
const SHOCKS_FROM = 1.5;

/**
 * Wars and their ends change births by far more than other years do. One Gaussian law for all would spread such a shock
 * over every cohort that the bands cannot tell from it, so each gets a term of its own size.
 *
 * @param logs A first estimate of the log count in each cell, period after period.
 */
export function shockTerms({ centres }: Layout, years: readonly number[], logs: Float64Array): Kernel[] {
  const along = centres.length;
  const first = Math.floor(years[0] - centres.at(-1)!) - 1;
  const bends = Array.from({ length: Math.ceil(years.at(-1)! - centres[0]) + 3 - first }, (): number[] => []);
  years.forEach((year, p) => {
    for (let j = 1, c = p * along + 1; j < along - 1; j++, c++) {
      bends[Math.round(year + 0.5 - centres[j]) - first].push(logs[c] - (logs[c - 1] + logs[c + 1]) / 2);
    }
  });
  const sizes = bends.map((own) => own.length ? Math.abs(median(own)) : 0);
  const usual = median(sizes.filter((size) => size > 0)) || 0;
  const nearby = (c: number): number =>
    Math.sqrt(average(sizes.slice(Math.max(0, c - 1), c + 2).map((size) => size * size)));
  const amplitude = vector(sizes.length, (c) => Math.max(0, nearby(c) - SHOCKS_FROM * usual));
  if (!amplitude.some((size) => size > 0)) return [];
  const cohorts = intervalsBetween(vector(sizes.length + 1, (c) => first + c - 0.5));
  const kernel = new Modulated(
    matern12({ lengthscale: LEXIS.shocks.length }),
    new Steps(cohorts, [amplitude], "the shocks"),
  );
  return [term("shocks", mapped(kernel, BY_COHORT), belief(LEXIS.shocks))];
}
