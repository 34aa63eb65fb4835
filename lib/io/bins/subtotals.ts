/** Rows that repeat what other rows hold: subtotals over several series, and cumulative blocks. */
import { groupBy } from "../../base/lists.ts";
import { textOf } from "../formats/grid.ts";
import type { Frame } from "../table/frame.ts";
import { mentions, mentionsTotal } from "../text/words.ts";
import type { Account } from "./account.ts";
import type { Dimension, Keys } from "./dimensions.ts";
import { addsUp } from "./sums.ts";
import { CUMULATIVE, isUnknown } from "./vocabulary.ts";

/** The rows of a table, before they are divided into series. */
export interface Body {
  frame: Frame;
  labels: readonly string[];
  keys: Keys;
  dimensions: Dimension[];
  /** The first column of values, NaN where it has no number. */
  amounts: Float64Array;
}

/**
 * Sets aside subtotals, and returns the other rows. A subtotal leaves blank a column that every other row fills in, and
 * either says "total" somewhere or equals the sum of the rows that it stands for.
 */
export function withoutSubtotals(body: Body, rows: number[], account: Account): number[] {
  const { frame, labels, keys, dimensions, amounts } = body;
  const isBlank = (row: number, { column }: Dimension): boolean => frame.rows[row][column!] === null;
  const columns = dimensions.filter(({ column }) => column !== undefined);
  const counted = rows.filter((row) => !Number.isNaN(amounts[row]));
  const gapped = counted.filter((row) => columns.some((dimension) => isBlank(row, dimension)));
  if (!gapped.length) return rows;

  const saysTotal = memoised(mentionsTotal);
  const marked = new Set(
    gapped.filter((row) => frame.rows[row].some((cell) => typeof cell === "string" && saysTotal(cell))),
  );
  const unmarked = counted.filter((row) => keys[row] && !marked.has(row));
  const named = columns.filter((dimension) => unmarked.some((row) => !isBlank(row, dimension)));
  const filled = named.filter((dimension) => unmarked.every((row) => !isBlank(row, dimension)));
  // Rows whose bin is not stated have subtotals too.
  const saysUnknown = memoised(isUnknown);
  const bins = labels.map((label, row) =>
    keys[row] ? `${keys[row].low} ${keys[row].high}` : saysUnknown(label) ? label : ""
  );
  const partsFor = (open: Dimension[]): Map<number, number[]> =>
    partsOfSubtotals(frame, { rows: counted, bins, open, fixed: named });
  const agrees = ([row, parts]: [number, number[]]): boolean => addsUp(parts.map((i) => amounts[i]), amounts[row]);

  // A total over the bins of one series is that series' own, and is checked with it.
  const spansSeries = (parts: number[]): boolean => new Set(parts.map((i) => labels[i])).size < parts.length;
  let found = [...partsFor(filled)].filter(([row, parts]) => marked.has(row) && (bins[row] || spansSeries(parts)));
  for (const dimension of named.filter((dimension) => !filled.includes(dimension))) {
    if (found.some(([row]) => keys[row])) break;
    const silent = [...partsFor([dimension])].filter(([row, parts]) => bins[row] || spansSeries(parts));
    const binned = silent.filter(([row]) => keys[row]);
    if (binned.some(([, parts]) => parts.length > 1) && binned.every(agrees)) found = silent;
  }
  const subtotals = new Set(found.map(([row]) => row));
  for (const [row, parts] of found) {
    // A bare "Subtotal" is of the rows since the last one.
    const above = [];
    for (let i = row - 1; keys[i] && !subtotals.has(i); i--) if (!Number.isNaN(amounts[i])) above.push(i);
    const checked = agrees([row, parts]) || agrees([row, above]);
    account.setAside(row, checked ? "subtotal" : "unlike", `row ${frame.lines[row]}`);
  }
  return rows.filter((row) => !subtotals.has(row));
}

function memoised(test: (text: string) => boolean): (text: string) => boolean {
  const known = new Map<string, boolean>();
  return (text) => known.get(text) ?? known.set(text, test(text)).get(text)!;
}

/** For each row with a blank in an `open` column, the bins that have none and match it in the other `fixed` columns. */
function partsOfSubtotals(
  frame: Frame,
  { rows, bins, open, fixed }: { rows: number[]; bins: string[]; open: Dimension[]; fixed: Dimension[] },
): Map<number, number[]> {
  const blanksOf = (row: number): Dimension[] => open.filter(({ column }) => frame.rows[row][column!] === null);
  const patterns = groupBy(rows, (row) => {
    const blanks = blanksOf(row).map(({ column }) => column);
    return blanks.length ? `${blanks} ${Boolean(bins[row])}` : "";
  });
  const details = (patterns.get("") ?? []).filter((row) => bins[row]);
  patterns.delete("");
  const found = new Map<number, number[]>();
  for (const alike of patterns.values()) {
    const blanks = blanksOf(alike[0]);
    const kept = fixed.filter((dimension) => !blanks.includes(dimension));
    const placeOf = (row: number): string =>
      [bins[alike[0]] && bins[row], ...kept.map(({ values }) => values[row])].join("\0");
    const places = groupBy(details, placeOf);
    for (const row of alike) found.set(row, places.get(placeOf(row)) ?? []);
  }
  return found;
}

/**
 * Sets aside the blocks that accumulate another, and returns the other rows. A block lies under a heading or a title.
 * Either its bins all share an edge, or its heading says that it is cumulative and its values run one way.
 */
export function withoutCumulative(body: Body, rows: number[], account: Account): number[] {
  const { frame, keys, dimensions, amounts } = body;
  const titles = dimensions.find(({ name }) => name === "table")?.values;
  const blocks: { heading: string; rows: number[] }[] = [];
  for (const row of rows) {
    const cells = keys[row] ? [] : frame.rows[row].filter((cell) => cell !== null);
    const isHeading = cells.length === 1 && Number.isNaN(amounts[row]);
    const last = blocks.at(-1);
    if (titles && titles[row] !== titles[last?.rows[0] ?? -1]) blocks.push({ heading: titles[row], rows: [row] });
    else if (isHeading) blocks.push({ heading: textOf(cells[0]), rows: [row] });
    else if (last) last.rows.push(row);
    else blocks.push({ heading: "", rows: [row] });
  }
  const binsOf = (block: number[]): number[] => block.filter((row) => keys[row] && !Number.isNaN(amounts[row]));
  const cumulative = blocks.filter((block) => {
    const bins = binsOf(block.rows);
    const ranges = bins.map((row) => keys[row]!).filter(({ low, high }) => low < high);
    const distinct = (end: "low" | "high"): number => new Set(ranges.map((key) => key[end])).size;
    const nested = Math.min(distinct("low"), distinct("high")) === 1 && distinct("low") + distinct("high") > 2;
    const steps = bins.slice(1).map((row, k) => amounts[row] - amounts[bins[k]]);
    const monotone = steps.every((step) => step >= 0) || steps.every((step) => step <= 0);
    return nested || (bins.length > 0 && monotone && mentions(block.heading, CUMULATIVE));
  });
  const aside = new Set(cumulative.flatMap((block) => block.rows));
  const rest = rows.filter((row) => !aside.has(row));
  if (!binsOf(rest).length) return rows;
  for (const block of cumulative) {
    account.enter(block.rows);
    account.remark("cumulative", block.heading || `from row ${frame.lines[block.rows[0]]}`);
  }
  return rest;
}
