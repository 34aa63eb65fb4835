/** Tables that write a bin's label once for several rows: beside the first of them, or on a row above them. */
import { textOf } from "../formats/grid.ts";
import { isContinuation } from "../text/continuation.ts";
import { isTotal, mentionsTotal } from "../text/words.ts";
import type { Axis } from "./axis.ts";
import { isIdentifier } from "./roles.ts";
import { isStatistic, isUnknown } from "./vocabulary.ts";

/** A table's labels, with each written out on every row that it stands for. */
export interface Outline {
  labels: string[];
  /** Rows that hold a label and no values. */
  headings: Set<number>;
  /** What the rows under a label call themselves, in the same column: "Men", "Women". */
  parts?: string[];
  /** Those rows, if the label's own row has values for them to divide. */
  divisions: number[];
}

/** The table as the functions below see it. */
interface Rows {
  labels: string[];
  /** Each row of a bin, with the rows that follow it up to the next. */
  runs: { bin: number; below: number[] }[];
  isBin(row: number): boolean;
  hasValues(row: number): boolean;
  /** A row's texts and codes in the other columns. */
  stubs(row: number): string[];
}

export function outlineOf({ frame, labels: written, scale, columns, measures }: Axis): Outline {
  const labels = written.map((label) => isContinuation(label) ? "" : label);
  const plain = { labels, headings: new Set<number>(), divisions: [] };
  if (!scale || measures) return plain;
  const others = [...frame.names.keys()].filter((j) => !columns.includes(j));
  const numeric = others.filter((j) => frame.isNumeric(j) && !isIdentifier(frame, j));
  const naming = others.filter((j) => !numeric.includes(j));
  const rows: Rows = {
    labels,
    runs: [],
    isBin: (row) => scale.written.has(labels[row]),
    hasValues: (row) => numeric.some((j) => frame.rows[row][j] !== null),
    stubs: (row) => naming.map((j) => textOf(frame.rows[row][j])),
  };
  // "0-4 Total" closes the rows of a bin, and opens none.
  const opening = new Set([...scale.written.keys()].filter((label) => !mentionsTotal(label)));
  for (const row of labels.keys()) {
    if (opening.has(labels[row])) rows.runs.push({ bin: row, below: [] });
    else rows.runs.at(-1)?.below.push(row);
  }
  return withLabelledParts(rows) ?? withBlanksFilled(rows) ?? plain;
}

/** The texts that follow most bins, and so belong to each of them. A total follows only the last. */
function usualTexts({ runs, hasValues }: Rows, textsOf: (row: number) => string[]): Set<string> {
  const tally = new Map<string, number>();
  for (const { below } of runs) {
    for (const text of new Set(below.filter(hasValues).flatMap(textsOf))) tally.set(text, (tally.get(text) ?? 0) + 1);
  }
  return new Set([...tally].filter(([, count]) => count > Math.max(1, runs.length / 2)).map(([text]) => text));
}

/** "0 to 14", and under it "Men" and "Women". */
function withLabelledParts(rows: Rows): Outline | undefined {
  const { labels, runs, isBin, hasValues } = rows;
  const usual = usualTexts(rows, (row) => labels[row] ? [labels[row]] : []);
  if (!usual.size) return undefined;
  const divided = runs.filter(({ bin }) => hasValues(bin)).length > runs.length / 2;
  const whole: string = usual.has("Total") ? "All" : "Total";
  const outline = { labels: [...labels], headings: new Set<number>(), parts: labels.map(() => whole) };
  const divisions = [];
  let owner: number | undefined;
  for (const [row, label] of labels.entries()) {
    const standsAlone = isTotal(label) || isUnknown(label);
    const isRarePart = !divided && hasValues(row) && !isBin(row) && !standsAlone && !isStatistic(label) && label !== "";
    if (owner !== undefined && (isRarePart || (usual.has(label) && (hasValues(row) || !standsAlone)))) {
      outline.labels[row] = labels[owner];
      outline.parts[row] = label;
      if (divided) divisions.push(row);
      else if (!hasValues(owner)) outline.headings.add(owner);
    } else {
      owner = isBin(row) || standsAlone || isStatistic(label) ? row : undefined;
      // The only part is the whole, so a plain total under it is that part's total.
      if (!divided && usual.size === 1) [outline.parts[row]] = usual;
    }
  }
  return { ...outline, divisions };
}

/** "0 to 14" beside "men", and a blank beside "women". */
function withBlanksFilled(rows: Rows): Outline | undefined {
  const { labels, runs, hasValues, stubs } = rows;
  const isBlank = (row: number): boolean => labels[row] === "" && hasValues(row);
  const isTold = (row: number, owner: number): boolean =>
    !hasValues(owner) || stubs(row).some((text, k) => text !== "" && text !== stubs(owner)[k]);
  const continued = runs.filter(({ bin, below }) => below.length && isBlank(below[0]) && isTold(below[0], bin));
  if (continued.length <= runs.length / 2) return undefined;
  // A label beside the middle or the last of its rows leaves blanks above the first, and too few below the last.
  const blanksBelow = ({ below }: Rows["runs"][number]): number => below.filter(isBlank).length;
  if (isBlank(0) && blanksBelow(runs.at(-1)!) < blanksBelow(runs[0])) return undefined;

  const usual = usualTexts(rows, stubs);
  const outline = { labels: [...labels], headings: new Set<number>(), divisions: [] };
  let owner: number | undefined;
  for (const [row, label] of labels.entries()) {
    if (label) owner = row;
    else if (stubs(row).some((text, k) => isTotal(text) && !usual.has(text) && text !== stubs(owner ?? row)[k])) {
      owner = undefined;
    } else if (owner !== undefined && isTold(row, owner)) {
      outline.labels[row] = labels[owner];
      if (!hasValues(owner)) outline.headings.add(owner);
    }
  }
  return outline;
}
