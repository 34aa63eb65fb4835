/** The figures that `statistics` gives for one series. */
import { knownOptions, probability } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Derived, DeriveOptions } from "../gp/derived.ts";
import type { Recovered } from "../gp/readout.ts";
import { times } from "../linalg/mod.ts";
import { dot } from "../math/statistics.ts";
import { distributionFigures } from "./distribution.ts";
import type { Spans } from "./edges.ts";
import { expectancyFrom } from "./life_table.ts";
import type { Table } from "./periods.ts";
import { isAboutValues, seriesFigures } from "./time/statistics.ts";
import { variablesOf } from "./variable.ts";

export interface StatisticsOptions extends DeriveOptions {
  /** The probabilities of the quantiles. By default the median, the quartiles and the outer deciles. */
  quantiles?: readonly number[];
}

/** One series of a result. */
interface Single extends Pick<Recovered, "derive"> {
  closed: Spans;
  estimate: Float64Array;
  exposure?: Float64Array;
}

/** Rates are those of dying if nearly everyone has met the event by the end: a cumulative hazard of at least this. */
const ALL_DIE = 2;

export function statisticsOf(result: Single, { source, settings }: Table, options: StatisticsOptions): Derived {
  knownOptions(options, "statistics", ["quantiles", "count", "random", "level"]);
  const { quantiles = [0.1, 0.25, 0.5, 0.75, 0.9], ...rest } = options;
  const { exposure, closed, estimate } = result;
  if (isAboutValues(source, settings)) return result.derive(seriesFigures(result, source, settings, quantiles), rest);
  if (!estimate.some((value) => value > 0)) {
    throw new InputError(
      "statistics describes a distribution, so it needs counts that are not all zero. Use derive for other figures.",
    );
  }
  const levels = quantiles.map((level, k) => probability(level, `quantiles[${k}]`));
  const widths = closed.to.map((end, i) => end - closed.from[i]);
  const isMortality = exposure && variablesOf(source, settings).age > 0.5 && dot(estimate, widths) > ALL_DIE;
  const name = closed.from[0] === 0 ? "life expectancy" : `life expectancy at ${closed.from[0]}`;
  const expectancy = isMortality ? expectancyFrom(closed, exposure, { source, settings }) : undefined;
  return result.derive((values) => {
    const counts = exposure ? times(values, exposure) : values;
    return {
      ...expectancy && { [name]: expectancy(values) },
      ...distributionFigures(closed, counts, levels),
    };
  }, rest);
}
