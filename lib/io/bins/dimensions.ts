/** What may tell a table's series apart. */
import { groupBy } from "../../base/lists.ts";
import type { Frame } from "../table/frame.ts";
import { isNumber } from "../text/cells.ts";
import { filledDown } from "../text/continuation.ts";
import { fold, isTotal, quoted } from "../text/words.ts";
import type { Axis } from "./axis.ts";
import type { ReadBinsOptions } from "./options.ts";
import { isIdentifier, VALUE } from "./roles.ts";
import { isStatistic, isUnknown } from "./vocabulary.ts";

/** Something that may tell series apart: a column, the headings between rows, or other words in the labels. */
export interface Dimension {
  name: string;
  /** One for each row of the table. */
  values: string[];
  column?: number;
}

/** The bin of each row as written, or undefined for a row that is no bin. */
export type Keys = readonly ({ low: number; high: number } | undefined)[];

/** Columns that remark on a value, and name no series. "Marital status" is not one. */
const REMARKS = /flag|note|comment|symbol|^(?:(?:obs|observation|conf|data|value)[ _.]?)?status$/i;

/** Divides the columns beside the bins into those that measure something and those that may tell series apart. */
export function divideColumns(
  axis: Axis,
  keys: Keys,
  { by, period }: ReadBinsOptions,
): { measures: number[]; dimensions: Dimension[] } {
  const { frame, columns, labels, scale, measures: across } = axis;
  const binned = [...keys.keys()].filter((i) => keys[i]);
  const bins = new Set(binned.map((i) => labels[i])).size;
  // A column of whole numbers names series if each of its values has every bin about as often as the others do.
  const isCrossed = (j: number): boolean => {
    const tally = new Map<unknown, number>();
    for (const i of binned) tally.set(frame.rows[i][j], (tally.get(frame.rows[i][j]) ?? 0) + 1);
    const whole = [...tally].every(([cell, count]) => /^\d+$/.test(String(cell)) && count % bins === 0);
    const pairs = (): number => new Set(binned.map((i) => `${frame.rows[i][j]} ${labels[i]}`)).size;
    return tally.size > 1 && !VALUE.has(frame.names[j].toLowerCase()) && whole && pairs() === tally.size * bins;
  };
  const others = [...frame.names.keys()].filter((j) => !columns.includes(j) && !across?.includes(j));
  const numeric = others.filter((j) => frame.isNumeric(j));
  let codes = numeric.filter((j) =>
    isIdentifier(frame, j) || (across ? j === 0 && !isTotal(frame.names[j]) : bins > 1 && isCrossed(j)) ||
    [by, period].flat().includes(frame.names[j])
  );
  if (!across && codes.length === numeric.length) codes = codes.slice(0, -1);
  const texts = others.filter((j) => !numeric.includes(j) && !REMARKS.test(frame.names[j]));
  // Names are preferred to codes.
  const coded = (j: number): number => +/\d/.test(String(frame.rows[binned[0]]?.[j]));
  const dimensions: Dimension[] = [...texts.sort((a, b) => coded(a) - coded(b)), ...codes].map((column) => ({
    name: frame.names[column],
    values: filledDown(frame.texts(column)),
    column,
  }));
  unifySpellings(frame, dimensions, labels);
  if (scale) dimensions.push(...sections(axis, keys));
  if (scale && !across) {
    dimensions.push({ name: "label", values: labels.map((label) => scale.written.get(label)?.rest ?? "") });
  }
  if (across) dimensions.push({ name: "row", values: frame.lines.map((line) => `row ${line}`) });
  return { measures: across ?? numeric.filter((j) => !codes.includes(j)), dimensions };
}

/** A name without what varies between its spellings: case, accents, spacing and footnote marks. */
function essenceOf(name: string): string {
  const unmarked = fold(name).replace(/ ?(?:[*†‡.]+|[([]\w[)\]]|\d\))$/, "");
  return unmarked.replace(/(?<=\p{L})[-_. ']+(?=\p{L})/gu, "");
}

/** Gives each name its most usual spelling, unless the spellings are all that tells two rows apart, as m and M may be. */
function unifySpellings(frame: Frame, dimensions: Dimension[], labels: readonly string[]): void {
  for (const dimension of dimensions) {
    const clusters = [...groupBy(new Set(dimension.values), essenceOf).values()].filter(({ length }) => length > 1);
    if (!clusters.length) continue;
    const rowsOf = groupBy(labels.keys(), (row) => dimension.values[row]);
    const others = dimensions.filter((other) => other !== dimension);
    const placeOf = (row: number): string => [labels[row], ...others.map(({ values }) => values[row])].join("\0");
    const unified = [];
    for (const spellings of clusters) {
      const places = spellings.flatMap((spelling) => [...new Set(rowsOf.get(spelling)!.map(placeOf))]);
      if (new Set(places).size < places.length) continue;
      const usual = spellings.reduce((a, b) => rowsOf.get(b)!.length > rowsOf.get(a)!.length ? b : a);
      for (const spelling of spellings) for (const row of rowsOf.get(spelling)!) dimension.values[row] = usual;
      unified.push(spellings.join(" = "));
    }
    if (unified.length) frame.note(`Took spellings in "${dimension.name}" as one name: ${quoted(unified, 4)}.`);
  }
}

/** The headings that stand between the bins of one column, nearest first: "Men", then the region above that. */
function sections({ frame, labels, measures: across }: Axis, keys: Keys): Dimension[] {
  const closesSeries = (row: number): boolean =>
    frame.rows[row].some(isNumber) && [isTotal, isUnknown, isStatistic].some((test) => test(labels[row]));
  const paths: string[][] = [];
  let path: string[] = [];
  let run: number[] = [];
  for (const [row, label] of labels.entries()) {
    if (!keys[row] && (!across || label.startsWith("\0"))) run.push(row);
    else if (run.length) {
      // A total belongs with the bins above it, unless nothing else heads those below.
      while (run.length > 1 && run[0] > 0 && paths[run[0] - 1].length && closesSeries(run[0])) run.shift();
      const headings = run.map((i) => labels[i].replace(/^\0|:$/g, "")).reverse();
      path = [...headings.filter(Boolean), ...path.slice(run.length)].slice(0, 3);
      for (const i of run) paths[i] = path;
      run = [];
    }
    paths[row] = path;
  }
  return [0, 1, 2].map((level) => ({
    name: level ? `section ${level + 1}` : "section",
    values: paths.map((path) => path[level] ?? ""),
  }))
    .filter(({ values }) => values.every((value, i) => value || !keys[i]));
}
