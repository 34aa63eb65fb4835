/** The error of counts, totals, means and quantiles, and how wide their bins should be. All from public facts. */
import { whole } from "../base/checks.ts";
import { laplaceVariance } from "./bins.ts";
import { Cells, type ReleaseBinsOptions, termsOf } from "./cells.ts";
import { checkGuarantee, type Guarantee } from "./guarantee.ts";
import type { BoundsOptions } from "./options.ts";
import { checkQuantiles, rankScale } from "./quantiles.ts";
import { reachOf } from "./trusted/reach.ts";

/** The public options of a release of bins or groups. */
export interface BinsPlanOptions
  extends Pick<ReleaseBinsOptions, "edges" | "groups" | "neighbours" | "maxRows">, Partial<BoundsOptions> {
  quantiles?: ArrayLike<number>;
  /** A rough, public guess at the number of rows that will be used. */
  rows?: number;
}

const SHARED = ["edges", "groups", "neighbours", "maxRows", "rows"];

export const STATISTIC_OPTIONS = {
  counts: SHARED,
  totals: [...SHARED, "bounds", "change"],
  means: [...SHARED, "bounds", "change"],
  quantiles: [...SHARED, "bounds", "quantiles"],
};

/** What a release at one ε would be like. */
export interface Forecast {
  guarantee: Guarantee;
  noiseSd: number;
  error: number;
  /** What those two are of, such as "in each count". */
  subject: string;
  notes: string[];
}

/** A bin is advised to be so large that its error is at most this share of its scale. */
const TOLERABLE = 0.05;
/** The rows in a bin, for the error of a mean, when no guess is given. */
const NOMINAL_ROWS = 100;

/** A figure to the three digits that a forecast deserves. */
export function figure(value: number): number {
  return Number(value.toPrecision(3));
}

/** @param needed The rows at which a bin's error becomes tolerable. */
function advice(needed: number, scale: string, { grid, groups }: Cells, rows?: number): string[] {
  const least = Math.max(1, Math.ceil(figure(needed)));
  const rule = `A bin or a group needs about ${least.toLocaleString("en")} rows for its error to be under ` +
    `${100 * TOLERABLE}% of ${scale}.`;
  if (rows === undefined) return [rule, "Give `rows`, a rough public guess at their number, for advice on the bins."];
  const most = Math.floor(rows / (groups?.length ?? 1) / least);
  const each = groups ? " in each group" : "";
  if (most === 0) return [rule, `There are too few rows${each} for that. Raise \`epsilon\`, or narrow the question.`];
  if (grid?.axes.length !== 1) return [rule, `Spread evenly, the rows can fill ${most} bins${each}.`];
  const [axis] = grid.axes;
  const verdict = grid.size > most ? "so merge some" : "which is within that";
  return [
    rule,
    `Spread evenly, the rows can fill ${most} bins${each}, of width ${figure((axis.at(-1)! - axis[0]) / most)}. ` +
    `\`edges\` makes ${grid.size}, ${verdict}. Make the bins wider where rows are scarce.`,
  ];
}

/** Checks the options, and gives the forecast at any ε. */
export function forecastBins(
  kind: keyof typeof STATISTIC_OPTIONS,
  options: BinsPlanOptions,
): (epsilon: number) => Forecast {
  const statistic = ({ counts: "count", totals: "total", means: "mean", quantiles: "quantile" } as const)[kind];
  const cells = new Cells(options);
  const { range, ...terms } = termsOf(statistic, options);
  const rows = options.rows === undefined ? undefined : whole(options.rows, "`rows`");
  return (epsilon) => {
    const guarantee = checkGuarantee({ ...terms, epsilon, private: true });
    if (statistic === "quantile") {
      const error = rankScale(checkQuantiles(options.quantiles), epsilon, terms);
      const notes = advice(error / TOLERABLE, "its rows", cells, rows);
      return { guarantee, error, noiseSd: Math.SQRT2 * error, subject: "in a quantile's rank, in rows", notes };
    }
    const { reach, step } = reachOf(statistic, { ...terms, range });
    const noiseSd = Math.sqrt(laplaceVariance(epsilon, reach)) * step;
    // The mean size of discrete Laplace noise with ratio p is 2p/(1 − p²).
    const error = step / Math.sinh(epsilon / Number(reach));
    const ofSums = { guarantee, noiseSd, error, subject: `in each ${statistic}` };
    if (!range) return { ...ofSums, notes: advice(error / TOLERABLE, "its count", cells, rows) };
    if (statistic === "total") {
      const typical = Math.max(range.high, -range.low) / 2;
      const scale = `its total, if values are about ${figure(typical)} in size`;
      return { ...ofSums, notes: advice(error / typical / TOLERABLE, scale, cells, rows) };
    }
    const each = rows === undefined ? NOMINAL_ROWS : rows / cells.size;
    const notes = advice(error / (range.high - range.low) / TOLERABLE, "the width of the bounds", cells, rows);
    if (terms.neighbours !== "value") {
      notes.unshift("That is for a mean near a bound. In the middle it is a quarter less.");
    }
    return {
      guarantee,
      noiseSd: noiseSd / each,
      error: error / each,
      subject: `in a mean of ${figure(each)} rows`,
      notes,
    };
  };
}
