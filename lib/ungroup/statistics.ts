/** The figures that `statistics` gives for one series. */
import { knownOptions, numbers, probability } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Derived, DeriveOptions } from "../gp/derived.ts";
import type { Recovered } from "../gp/readout.ts";
import { times } from "../linalg/mod.ts";
import { dot } from "../math/statistics.ts";
import { Distribution, type Wanted } from "./distribution.ts";
import type { Spans } from "./edges.ts";
import { hasOwnCells, IncomeFit } from "./incomes/fit.ts";
import { expectancyFrom } from "./life_table.ts";
import type { Table } from "./periods.ts";
import { isAboutValues, seriesFigures } from "./time/statistics.ts";
import { variablesOf } from "./variable.ts";

export interface StatisticsOptions extends DeriveOptions {
  /** The probabilities of the quantiles. By default the median, the quartiles and the outer deciles. */
  quantiles?: readonly number[];
  /** The fractions at the top whose shares of the total are wanted. For incomes, 0.1 and 0.01 by default. */
  top?: readonly number[];
  /** The same at the bottom. For incomes, 0.5 by default. */
  bottom?: readonly number[];
  /** Values, such as a poverty line, below which the share of the count is wanted. */
  below?: readonly number[];
}

const OPTIONS = ["quantiles", "top", "bottom", "below", "count", "random", "level"] as const;

/** The figures that some options ask for, and the options that are left for the draws. */
export function wantedBy(options: StatisticsOptions, { source, settings }: Table): [Wanted, DeriveOptions] {
  knownOptions(options, "statistics", OPTIONS);
  const isIncome = variablesOf(source, settings).income > 0.5;
  const usual = isIncome ? { top: [0.1, 0.01], bottom: [0.5] } : { top: [], bottom: [] };
  const { quantiles = [0.1, 0.25, 0.5, 0.75, 0.9], top = usual.top, bottom = usual.bottom, below = [], ...rest } =
    options;
  const fractions = (list: unknown, name: string): number[] => Array.from(numbers(list, name, probability));
  return [{
    quantiles: fractions(quantiles, "`quantiles`"),
    top: fractions(top, "`top`"),
    bottom: fractions(bottom, "`bottom`"),
    below: Array.from(numbers(below, "`below`")),
    theil: isIncome,
  }, rest];
}

/** One series of a result. */
interface Single extends Pick<Recovered, "derive"> {
  closed: Spans;
  estimate: Float64Array;
  exposure?: Float64Array;
}

/** Rates are those of dying if nearly everyone has met the event by the end: a cumulative hazard of at least this. */
const ALL_DIE = 2;

export function statisticsOf(result: Single, table: Table, options: StatisticsOptions): Derived {
  const { source, settings } = table;
  const [wanted, rest] = wantedBy(options, table);
  if (hasOwnCells(table)) return new IncomeFit(table).statistics(wanted, rest);
  const { exposure, closed, estimate } = result;
  if (isAboutValues(source, settings)) return result.derive(seriesFigures(result, source, settings, wanted), rest);
  if (!estimate.some((value) => value > 0)) {
    throw new InputError(
      "statistics describes a distribution, so it needs counts that are not all zero. Use derive for other figures.",
    );
  }
  const figures = new Distribution(closed).figures(wanted);
  const widths = closed.to.map((end, i) => end - closed.from[i]);
  const isMortality = exposure && variablesOf(source, settings).age > 0.5 && dot(estimate, widths) > ALL_DIE;
  const name = closed.from[0] === 0 ? "life expectancy" : `life expectancy at ${closed.from[0]}`;
  const expectancy = isMortality ? expectancyFrom(closed, exposure, { source, settings }) : undefined;
  return result.derive((values) => {
    const counts = exposure ? times(values, exposure) : values;
    return {
      ...expectancy && { [name]: expectancy(values) },
      ...figures(counts),
    };
  }, rest);
}
