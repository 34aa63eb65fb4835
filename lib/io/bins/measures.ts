/** The columns of values, and the columns that go with each: its errors, its exposure and its means. */
import { InputError } from "../../base/errors.ts";
import type { Faults, Frame } from "../table/frame.ts";
import { toNumber } from "../text/cells.ts";
import { matching, partsOf } from "../text/lookup.ts";
import { isTotal, quoted, words } from "../text/words.ts";
import type { Axis } from "./axis.ts";
import type { Keys } from "./dimensions.ts";
import type { ErrorRows } from "./groups.ts";
import type { ReadBinsOptions } from "./options.ts";
import { arePeriods, periodIn } from "./periods.ts";
import { chooseValues, errorRole, type Errors, findErrors, plainColumns, readErrors } from "./roles.ts";

/** A column of values, and what its header adds to the names of its series. */
export interface Choice {
  column: number;
  name?: string;
  periodLabel?: string;
}

/** The numbers of one column of values and of those that go with it, by row. NaN where there is none. */
export interface Measure extends Choice {
  values: Float64Array;
  errors?: Errors;
  exposure?: Float64Array;
  means?: Float64Array;
  binMeans?: Float64Array;
  /** The columns that were read. */
  columns: number[];
  faults: Faults;
}

const COMPANIONS = ["exposure", "mean", "binMeans"] as const;

/** Whether `period` means the header: by that word, or by one that stands above all the dates. */
export function hasPeriodsAcross({ names }: Frame, { period }: ReadBinsOptions): boolean {
  if (period === undefined || names.includes(String(period))) return false;
  const found = matching(names, period);
  return period === "header" || (found.length > 1 && found.every((j) => periodIn(names[j])));
}

/** The columns that the options give another job than holding values. */
export function companionColumns({ names }: Frame, options: ReadBinsOptions): number[] {
  return COMPANIONS.flatMap((option) => options[option] === undefined ? [] : matching(names, options[option], true));
}

/** The columns of values among `measures`. With `alone`, the rows hold only one series. */
export function chooseColumns(
  axis: Axis,
  measures: number[],
  options: ReadBinsOptions,
  alone: () => boolean,
): Choice[] {
  const { frame } = axis;
  const errorColumn = [options.error, options.margin].find((name) => name !== undefined && name !== "none");
  const taken = companionColumns(frame, options);
  if (errorColumn !== undefined && options.value === undefined) taken.push(...matching(frame.names, errorColumn, true));
  const spare = measures.filter((j) => !taken.includes(j));
  if (hasPeriodsAcross(frame, options)) return chooseByPeriod(frame, spare, options);

  // Columns that differ only in their year are no choice to make, if nothing else divides the table.
  const plain = plainColumns(frame, spare, measures);
  const dated = plain.map((j) => periodIn(frame.names[j]));
  const areYears = arePeriods(dated.map((period) => period?.label ?? "none")) &&
    dated.every((period) => period!.rest === dated[0]!.rest);
  if (areYears && options.value === undefined && alone()) {
    return plain.map((column, k) => ({ column, name: dated[k]!.label }));
  }

  const hint = areYears ? ' If they are periods of the same series, give `period: "header"`.' : "";
  const chosen = chooseValues(frame, spare, options, hint);
  if (chosen.some((j) => axis.columns.includes(j) || (axis.measures && !measures.includes(j)))) {
    throw new InputError(
      `${frame.origin.name}: "${frame.names[chosen[0]]}" does not hold a value for each bin. ` +
        `Give \`value\` one of: ${quoted(measures.map((j) => frame.names[j]))}.`,
    );
  }
  return chosen.map((column) => ({ column, name: chosen.length > 1 ? frame.names[column] : undefined }));
}

/** The columns whose headers hold a period. `value` chooses among what else they say, such as men and women. */
function chooseByPeriod(frame: Frame, measures: number[], { value }: ReadBinsOptions): Choice[] {
  const dated = measures.flatMap((column) => {
    const period = periodIn(frame.names[column]);
    return period ? [{ column, name: period.rest, periodLabel: period.label }] : [];
  });
  if (!dated.length) {
    throw new InputError(
      `${frame.origin.name} has no years or dates above its values. ` +
        `Give \`period\` the column that holds them, one of: ${quoted(frame.names)}.`,
    );
  }
  const named = value === undefined || value === "all" ? [...dated.keys()] : [
    matching(dated.map(({ name }) => name), value),
    matching(dated.map(({ column }) => frame.names[column]), value),
  ].find((found) => found.length) ?? [];
  const plain = plainColumns(frame, named.map((k) => dated[k].column), measures);
  const chosen = dated.filter(({ column }) => plain.includes(column));
  const names = new Set(chosen.map(({ name }) => name));
  // "Census 2011" and "Estimate 2016" are one series, as they share no period.
  const oneEach = new Set(chosen.map(({ periodLabel }) => periodLabel)).size === chosen.length;
  if (chosen.length && (names.size === 1 || oneEach)) return chosen.map((choice) => ({ ...choice, name: undefined }));
  if (value === "all") return chosen;
  throw new InputError(
    `${frame.origin.name} has ${
      chosen.length ? "several columns" : `no column "${value}"`
    } for each period. Choose with ` +
      `\`value\`: ${quoted(chosen.length ? names : new Set(dated.map(({ name }) => name)), 30)}. ` +
      'Or give `value: "all"` for a series from each.',
  );
}

/** The column that an option names. Of several that match, it is the one whose header is most like the values'. */
function companionOf(frame: Frame, value: number, wanted: string | number, option: string): number {
  const shared = (pieces: (name: string) => string[], j: number): number =>
    pieces(frame.names[j]).filter((piece) => pieces(frame.names[value]).includes(piece)).length;
  const best = (found: number[], score: (j: number) => number): number[] =>
    found.filter((j) => found.every((other) => score(other) <= score(j)));
  const narrow = (found: number[]): number[] =>
    [
      (j: number) => Number(j !== value && !errorRole(frame.names[j])),
      (j: number) => shared(partsOf, j),
      (j: number) => shared(words, j),
    ].reduce(best, found);
  const found = matching(frame.names, wanted, true);
  return found.length > 1 && narrow(found).length === 1
    ? narrow(found)[0]
    : frame.find(wanted, `\`${option}\``, narrow);
}

/** A column's numbers, with NaN for anything else. */
export function amountsIn(frame: Frame, column: number): Float64Array {
  const decimal = frame.origin.decimal ?? frame.decimalOf(column);
  return Float64Array.from(frame.rows, (row) => toNumber(row[column], decimal));
}

/** Reads a column of values in some rows. A cell that is no number is a fault of its row, and so of one series. */
export function readMeasure(
  axis: Axis,
  choice: Choice,
  { keys, rows, measures, paired, options }: {
    keys: Keys;
    rows: number[];
    measures: number[];
    paired?: ErrorRows;
    options: ReadBinsOptions;
  },
): Measure {
  const { frame, labels } = axis;
  const { column } = choice;
  const binned = rows.filter((i) => keys[i]);
  const faults: Faults = new Map(axis.faults);
  const columns = [column];
  // Only a bin's cell must be a number.
  const read = (j: number): Float64Array => {
    const values = frame.numbers(j, binned, faults);
    const others = rows.length > binned.length ? amountsIn(frame, j) : values;
    for (const i of rows) if (!keys[i] && Number.isFinite(others[i])) values[i] = others[i];
    return values;
  };
  const companion = (option: typeof COMPANIONS[number]): Float64Array | undefined => {
    if (options[option] === undefined) return undefined;
    columns.push(companionOf(frame, column, options[option], option));
    return read(columns.at(-1)!);
  };
  const measure: Measure = { ...choice, values: read(column), columns, faults };
  measure.exposure = companion("exposure");
  measure.binMeans = companion("binMeans");
  const meanLabel = labelOfMeans(axis, keys, options);
  measure.means = meanLabel
    ? measure.values.map((value, i) => labels[i] === meanLabel ? value : NaN)
    : companion("mean");

  const others = measures.filter((j) => j === column || !companionColumns(frame, options).includes(j));
  measure.errors = findErrors(frame, { value: column, measures: others, rows: binned, faults }, options);
  columns.push(...measure.errors?.columns ?? []);
  if (paired && !measure.errors && options.error !== "none") {
    frame.note('The values are uncertain, with errors in rows of their own (`error: "none"` ignores them).');
    const errorRows = binned.flatMap((i) => paired.errorRow.get(i) ?? []);
    const sd = readErrors(frame, column, errorRows, { kind: paired.kind, level: options.marginLevel, faults });
    for (const [row, errorRow] of paired.errorRow) if (faults.has(errorRow)) faults.set(row, faults.get(errorRow)!);
    measure.errors = { sd: sd.map((_, i) => sd[paired.errorRow.get(i) ?? -1] ?? NaN), columns: [] };
  }
  return measure;
}

/** The label of the rows that hold the means, if `mean` names such a row and no column. */
function labelOfMeans({ frame, labels }: Axis, keys: Keys, { mean }: ReadBinsOptions): string | undefined {
  if (mean === undefined || matching(frame.names, mean, true).length) return undefined;
  const others = [...new Set(labels.filter((label, i) => !keys[i] && !isTotal(label)))];
  const found = matching(others, mean);
  return found.length === 1 ? others[found[0]] : undefined;
}
