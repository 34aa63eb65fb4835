import { InputError } from "../../base/errors.ts";
import type { Cell } from "../../base/tabular.ts";
import { partsOfDay } from "../../math/calendar.ts";
import { isMissing, isNumber, toNumber } from "../text/cells.ts";
import { type Faults, Frame } from "../table/frame.ts";
import { textOf } from "../formats/grid.ts";
import { isTotal, vocabulary, words } from "../text/words.ts";
import { type DateAxis, dateAxis } from "./calendar.ts";
import { areSerialDates, chooseUnit, inUnit, readDates } from "./dates.ts";
import { isBinLabel } from "./labels.ts";
import type { ReadBinsOptions } from "./options.ts";
import { isConfidenceLimit } from "./roles.ts";
import { isUnknown } from "./vocabulary.ts";
import { type Context, type Span, tidyEdge } from "./scale.ts";

/** Words for a lower edge, in the name of a column. */
export const LOWER = vocabulary(
  "from lower low lo start min minimum begin left lb von ab untergrenze de début desde da van od",
);

/** Words for an upper edge. */
export const UPPER = vocabulary(
  "to upper high hi end max maximum stop right ub until bis obergrenze à fin hasta tot do",
);

const OPEN = /^(?:\+?inf(?:inity)?|\+?∞|\+|open|max|(?:and |or )?(?:over|more|above))$/i;

/** Two columns of edges. */
export interface EdgeColumns {
  from: number;
  to: number;
  /** What their names share: "age" for age_from and age_to. */
  name: string;
  /** Whether they are named from and to, or follow on from each other. "lower" and "upper" may be an interval. */
  sure: boolean;
}

/** The pairs of columns that could be edges, by their names or because each bin ends where the next starts. */
export function edgeColumns(frame: Frame): EdgeColumns[] {
  const isEdgeWord = (word: string): boolean => LOWER.has(word) || UPPER.has(word);
  const names = frame.headers.map((header) => header.map(words).findLast((all) => all.some(isEdgeWord)) ?? []);
  const stems = (list: ReadonlySet<string>): (string | undefined)[] =>
    names.map((all) =>
      all.some((word) => list.has(word)) ? all.filter((word) => !isEdgeWord(word)).join(" ") : undefined
    );
  const [lows, highs] = [stems(LOWER), stems(UPPER)];
  const sample = frame.rows.slice(0, 200);
  const follows = (from: number, to: number, least: number): boolean => {
    const gaps = sample.slice(1).map((row, i) => Number(row[from] ?? NaN) - Number(sample[i][to] ?? NaN));
    const rising = sample.filter((row) => Number(row[to]) > Number(row[from])).length >= sample.length / 3;
    return rising &&
      [0, 1].some((step) => gaps.filter((gap) => gap === step).length >= Math.max(least, 0.6 * gaps.length));
  };
  const pairs = lows.flatMap((stem, from) => {
    const to = highs.findIndex((other, j) =>
      stem !== undefined && other === stem && j !== from && lows[j] === undefined
    );
    if (to < 0 || frame.repeats.has(from) || /\d/.test(stem!) && /\d\D+\d/.test(frame.names[from])) return [];
    if (names[from].join() !== "from" && !sample.some((row) => /\d|nan|inf/i.test(textOf(row[from])))) return [];
    // Trips have a start and an end too.
    const reversed = sample.filter((row) => Number(row[to]) < Number(row[from])).length;
    if (stem && reversed > Math.max(2, sample.length / 4)) return [];
    return [{ from, to, name: stem!, sure: names[from].includes("from") || follows(from, to, 1) }];
  });
  if (pairs.length) return pairs;
  const unnamed = frame.headers.every((header) => !header.some(Boolean));
  const from = frame.names.findIndex((_, j) =>
    j < 3 && frame.names.length > j + 2 && follows(j, j + 1, unnamed ? 1 : 2)
  );
  if (from < 0 || isNumber(frame.names[from]) || isBinLabel(frame.names[from])) return [];
  return [{ from, to: from + 1, name: "", sure: true }];
}

/** Whether two columns are the limits of an estimate: they are named so, or overlap and lie around another column. */
export function areLimits(frame: Frame, { from, to, sure }: EdgeColumns): boolean {
  if (isConfidenceLimit(frame.names[from]) || isConfidenceLimit(frame.names[to])) return true;
  if (sure || /start|begin/i.test(frame.names[from])) return false;
  const numberIn = (cell: Cell): number => toNumber(cell, ".") || toNumber(cell, ",");
  const rows = frame.rows.slice(0, 200).map((row) => row.map(numberIn)).filter((row) => row[from] < row[to]);
  const meet = rows.some((a) => rows.some((b) => [0, 1].includes(b[from] - a[to])));
  const liesWithin = (j: number): boolean =>
    j !== from && j !== to && !/mid|cent/i.test(frame.names[j]) &&
    rows.every((row) => row[from] <= row[j] && row[j] <= row[to]);
  return rows.length > 1 && !meet && frame.names.some((_, j) => liesWithin(j));
}

/** Each row's bin from two columns of edges. A total, a heading or a row for the unknown has none. */
export function readEdges(
  frame: Frame,
  { from, to }: Pick<EdgeColumns, "from" | "to">,
  options: ReadBinsOptions,
): { spans: (Span | undefined)[]; dates?: DateAxis; faults: Faults } {
  const isEdge = (cell: unknown): boolean => /\d/.test(textOf(cell as string));
  let rows = [...frame.rows.keys()].filter((i) => {
    const row = frame.rows[i];
    if (isEdge(row[from])) return true;
    const aside = row.some((cell) =>
      typeof cell === "string" && (isTotal(cell) || (isUnknown(cell) && !isMissing(cell)))
    );
    return !aside && (row.some(isNumber) || row.filter((cell) => cell !== null).length > 1);
  });
  const faults: Faults = new Map();
  const refuse = (i: number, cause: string, remedy: string): void => frame.refuse(i, `${cause}. ${remedy}.`, faults);
  const shown = (i: number, j: number): string => frame.rows[i][j] === null ? "empty" : `"${frame.rows[i][j]}"`;
  const isOpen = (i: number): boolean => {
    const text = textOf(frame.rows[i][to]);
    return OPEN.test(text) || /^\d+\+$/.test(text) || (isMissing(frame.rows[i][to]) && !/^(nan|#.*)$/i.test(text));
  };
  for (const i of rows) {
    const bad = !isEdge(frame.rows[i][from]) ? from : !isOpen(i) && !isEdge(frame.rows[i][to]) ? to : undefined;
    if (bad !== undefined) {
      refuse(i, `"${frame.names[bad]}" is ${shown(i, bad)}`, "Give a finite edge; only the last bin may be open");
    }
  }
  rows = rows.filter((i) => !faults.has(i));
  const closed = rows.filter((i) => !isOpen(i));
  const context: Context = {
    options,
    note: (text) => frame.note(text),
    place: (text) =>
      frame.place(Math.max(0, frame.rows.findIndex((row) => [from, to].some((j) => textOf(row[j]) === text)))),
  };
  const texts = [
    ...new Set([...rows.map((i) => textOf(frame.rows[i][from])), ...closed.map((i) => textOf(frame.rows[i][to]))]),
  ];
  const name = areSerialDates(texts) ? "date" : frame.names[from];
  const dated = /date/i.test(name) ||
    texts.filter((text) => !isNumber(text.replace(/\+$/, ""))).length > texts.length / 2;
  const { periods, confirm } = readDates(dated ? texts : [], name, options.dateOrder);

  // Each upper edge has two readings: `highs` if it is excluded, and `beyond` if it is included.
  let lows: ArrayLike<number>, highs: ArrayLike<number>, beyond: ArrayLike<number>;
  if (periods.size) {
    const odd = texts.find((text) => !periods.has(text));
    if (odd) throw new InputError(`${context.place(odd)}: "${odd}" is not a date. Write it like 2020-03-31.`);
    confirm(context);
    const read = (j: number, end: "from" | "to"): number[] =>
      frame.texts(j).map((text) => periods.get(text)?.[end] ?? NaN);
    [lows, highs, beyond] = [read(from, "from"), read(to, "from"), read(to, "to")];
  } else {
    const bare = frame.rows.map((row) =>
      typeof row[from] === "string" ? row.with(from, row[from].replace(/(?<=\d) ?\+$/, "")) : row
    );
    [lows, highs] = [
      new Frame(frame.origin, { ...frame, rows: bare }).numbers(from, rows, faults),
      frame.numbers(to, closed, faults),
    ];
    const step = [1, 0.1, 0.01, 0.001].find((step) =>
      closed.every((i) => Number.isInteger(tidyEdge(highs[i] / step)))
    ) ?? 0;
    beyond = Array.from(highs, (high) => tidyEdge(high + step));
  }
  const starts = new Set(rows.map((i) => lows[i]));
  const distinct = [...new Map(closed.map((i) => [`${lows[i]} ${highs[i]}`, i])).values()];
  const touching = distinct.some((i) => highs[i] > lows[i] && starts.has(highs[i]));
  const stepping = distinct.filter((i) => beyond[i] > highs[i] && starts.has(beyond[i])).length;
  const inclusive = options.ends ? options.ends === "inclusive" : !touching &&
    (stepping > (starts.size - 1) / 2 || (periods.size > 0 && closed.some((i) => partsOfDay(highs[i])[2] > 1)));
  if (inclusive && closed.length) {
    frame.note(
      `Took "${frame.names[to]}" to be included in its bin, since the next bin starts just after it (\`ends\`).`,
    );
  }

  const spans: (Span | undefined)[] = frame.rows.map(() => undefined);
  for (const i of rows) {
    const span = spans[i] = { from: lows[i], to: isOpen(i) ? Infinity : inclusive ? beyond[i] : highs[i] };
    const bin = `the bin from ${frame.rows[i][from]} to ${frame.rows[i][to]}`;
    if (Number.isNaN(span.from + span.to)) refuse(i, `${bin} has an edge that is no number`, "Give finite edges");
    if (highs[i] < lows[i]) refuse(i, `${bin} is reversed`, "Put the lower edge first");
    if (span.to <= span.from) {
      refuse(i, `${bin} is empty`, 'Correct it, or give `ends: "inclusive"` if bins include their upper edge');
    }
  }
  if (!periods.size) return { spans, faults };
  const unit = chooseUnit(rows.map((i) => spans[i]!), context);
  return { spans: spans.map((span) => span && inUnit(span, unit)), dates: dateAxis(unit), faults };
}
