import { finite, knownOptions, oneOf, probability } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type ReadOptions, TABLE_OPTIONS } from "../options.ts";

type Column = string | number;

/** How to read a table of bins. Each option is found from the table when left out, and is a flag of the same name. */
export interface ReadBinsOptions extends Omit<ReadOptions, "strict"> {
  /** The column of values, or "all" for a series from each. */
  value?: Column;
  /** The column, or columns, that tell series apart. */
  by?: Column | readonly Column[];
  /**
   * Keeps the rows that match: `{ sex: "F" }` or `["sex=F"]`. Several values for one column are alternatives, and
   * "sex!=F" keeps the other rows.
   */
  where?: string | readonly string[] | Record<string, Column | readonly Column[]>;
  /** The column of exposures, such as the population at risk. */
  exposure?: Column;
  /** The column of standard errors, or "none" to take the values as exact. */
  error?: Column;
  /** The column of margins of error. */
  margin?: Column;
  /** The confidence level of the margins. 0.9 unless given, as in the American Community Survey. */
  marginLevel?: number;
  /** The column of bin labels, or "header" when the bins run across the columns. */
  bins?: Column;
  /** The column of lower edges. */
  from?: Column;
  /** The column of upper edges. */
  to?: Column;
  /** Whether a bin written 5–9 includes 9, and so ends at 10. */
  ends?: "inclusive" | "exclusive";
  /** Where an open first bin such as "under 5" starts. */
  openFrom?: number;
  /** What a dash in place of a value means. */
  dash?: "missing" | "zero";
  /** Whether 01/02/2020 has the day or the month first. */
  dateOrder?: "dmy" | "mdy";
  /** The unit of the number line for dates. */
  dateUnit?: "months" | "days";
  /** What to do with values that are in no bin, such as "Not stated": share them out in proportion, or drop them. */
  unknown?: "share" | "drop";
  /** Go on without any series that cannot be read. The notes name them. */
  skipBad?: boolean;
  /** The column of each row's year or date, or "header" when those run across the columns. */
  period?: Column;
  /** The column that holds one known mean of the binned variable for each series. */
  mean?: Column;
  /** The column that holds each band's own mean, or its total. */
  binMeans?: Column;
}

const COLUMNS = ["value", "exposure", "error", "margin", "bins", "from", "to", "period", "mean", "binMeans"] as const;

/** The names of the options of `readBins`. */
export const BIN_OPTIONS = [
  ...TABLE_OPTIONS,
  ...COLUMNS,
  ...["by", "where", "marginLevel", "ends", "openFrom", "dash", "dateOrder", "dateUnit", "unknown", "skipBad"] as const,
] as const;

/** Refuses options that are unknown, of the wrong kind or at odds. */
export function checkBinOptions(options: ReadBinsOptions): void {
  knownOptions(options, "readBins", BIN_OPTIONS);
  const { marginLevel, openFrom, ends, dash, dateOrder, dateUnit, unknown, skipBad } = options;
  for (const name of COLUMNS) {
    if (!["string", "number", "undefined"].includes(typeof options[name])) {
      throw new InputError(`\`${name}\` is ${show(options[name])}. Give the name of one column.`);
    }
  }
  if (marginLevel !== undefined) probability(marginLevel, "`marginLevel`");
  if (openFrom !== undefined) finite(openFrom, "`openFrom`");
  if (ends !== undefined) oneOf(ends, "`ends`", ["inclusive", "exclusive"]);
  if (dash !== undefined) oneOf(dash, "`dash`", ["missing", "zero"]);
  if (dateOrder !== undefined) oneOf(dateOrder, "`dateOrder`", ["dmy", "mdy"]);
  if (dateUnit !== undefined) oneOf(dateUnit, "`dateUnit`", ["months", "days"]);
  if (unknown !== undefined) oneOf(unknown, "`unknown`", ["share", "drop"]);
  if (skipBad !== undefined && typeof skipBad !== "boolean") {
    throw new InputError(`\`skipBad\` is ${show(skipBad)}. Give true or false.`);
  }
  for (const [a, b] of [["error", "margin"], ["bins", "from"], ["bins", "to"]] as const) {
    if (options[a] !== undefined && options[b] !== undefined) {
      throw new InputError(`\`${a}\` and \`${b}\` are two ways to say one thing. Give only one.`);
    }
  }
}

/** The `where` option as lists of values by column. The name of a column ends in "!" if its values are to be left out. */
export function filtersOf(where: ReadBinsOptions["where"] = []): Map<string, string[]> {
  const filters = new Map<string, string[]>();
  const pairs = typeof where === "string" || Array.isArray(where)
    ? [where].flat().map((pair) => {
      const match = /^([^=]+)==?(.*)$/s.exec(String(pair));
      if (!match) throw new InputError(`\`where\` is ${show(pair)}. Give a column and a value, such as sex=F.`);
      return [match[1].trim(), match[2]];
    })
    : Object.entries(where ?? {});
  for (const [name, values] of pairs) filters.set(name, [...filters.get(name) ?? [], ...[values].flat().map(String)]);
  return filters;
}
