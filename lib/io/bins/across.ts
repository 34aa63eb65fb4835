import { groupBy } from "../../base/lists.ts";
import type { Cell } from "../../base/tabular.ts";
import { isMissing } from "../text/cells.ts";
import { Frame } from "../table/frame.ts";
import { checkCells } from "../formats/grid.ts";
import { partsOf } from "../text/lookup.ts";
import { isTotal, isYear, quoted } from "../text/words.ts";
import { parsePeriod } from "./calendar.ts";
import { isBinLabel, parseLabel } from "./labels.ts";
import { isIdentifier } from "./roles.ts";
import type { Scale } from "./scale.ts";
import { isUnknown } from "./vocabulary.ts";

/** A column's header, divided into the part that may be a bin and the rest. */
export interface Heading {
  column: number;
  label: string;
  others: string[];
}

function promise(part: string): number {
  const label = parseLabel(part);
  const year = label && isYear(Number.isFinite(label.low) ? label.low : label.high);
  if (label && !year && (label.low < label.high || label.aged)) return 5;
  if (label && !year && !label.rest) return 4;
  return parsePeriod(part, "dmy") ? 3 : label && !year ? 2 : label ? 1 : 0;
}

/** Separates the year from a heading that joins it to a bin, as PxWeb's do: "2020 0-4 years". */
function withoutYear(part: string): string[] {
  const match = /^(.*?)(?<![^ _(])((?:19|20)\d\d)(?![^ _)])(.*)$/.exec(part);
  if (!match || /(-|–|\bto) ?$/.test(match[1]) || /^ ?(-|–|to\b)/.test(match[3]) && !/^ ?- ?\d\d?$/.test(match[3])) {
    return [part];
  }
  const rest = `${match[1]} ${match[3]}`.replace("( )", "").replace(/^[ _]+|[ _]+$/g, "");
  const label = parseLabel(rest);
  const isAge = label && Math.max(label.low, label.high === Infinity ? 0 : label.high) <= 130;
  return isAge && !parsePeriod(part, "dmy") && (label.low < label.high || label.aged || !match[1])
    ? [match[2], rest]
    : [part];
}

/** The header without any row of codes, such as "B01001_003E", if another row names the bins. */
function withoutCodes(frame: Frame): string[][] {
  const numeric = frame.headers.filter((_, j) => frame.isNumeric(j));
  const levels = (numeric[0] ?? []).map((_, level) => numeric.map((header) => header[level]));
  const isCode = (text: string): boolean => /^\p{L}[\w.-]*$/u.test(text) && /[\d_]/.test(text);
  const areCodes = (texts: string[]): boolean =>
    new Set(texts).size === texts.length && texts.filter(isCode).length > 0.75 * texts.length;
  const namesBins = (texts: string[]): boolean =>
    !areCodes(texts) && texts.some((text) => partsOf(text).some((part) => promise(part) >= 4));
  if (levels.length < 2 || !levels.some(namesBins)) return frame.headers;
  const coded = levels.map(areCodes);
  return frame.headers.map((header) => header.filter((_, level) => !coded[level]));
}

/** The headings of the columns that hold numbers. */
export function headingsOf(frame: Frame): Heading[] {
  return withoutCodes(frame).flatMap((header, column) => {
    const parts = [...new Set(header.flatMap(partsOf).flatMap(withoutYear))];
    if (
      !parts.length ||
      !(frame.isNumeric(column) ||
        frame.rows.every((row) => isMissing(row[column]) || /^<\d+$/.test(String(row[column]))))
    ) return [];
    // A label may be wrapped over several header rows: "$5,000", "to", "$9,999".
    const whole = parts.join(" ");
    const wrapped = parts.length > 1 && /[\p{L}-]/u.test(whole) && isBinLabel(whole) &&
      !parts.some((part) => isBinLabel(part) || isYear(Number(part)));
    if (wrapped) return [{ column, label: whole, others: [] }];
    const scores = parts.length > 1
      ? parts.map((part) => isUnknown(part) ? 0.6 : isTotal(part) ? 0.5 : promise(part))
      : [0];
    const best = scores.lastIndexOf(Math.max(...scores));
    return [{ column, label: parts[best], others: parts.toSpliced(best, 1) }];
  });
}

/** A table with bins across the columns, turned so that they run down the rows. */
export interface Turned {
  frame: Frame;
  /** The column of labels. Those before it are the original's other columns, and those after it hold values. */
  labels: number;
  /** Those of the other columns that were also turned into rows. */
  carried: number[];
}

/** A row that each of the table's rows becomes: a label, and the column that holds its value in each block. */
interface Slot {
  label: string;
  columns: (number | undefined)[];
}

/** Divides each block in which bins come round again with other values, as they do when a spanning header is lost. */
function withoutRepeats(
  frame: Frame,
  blocks: Map<string, Heading[]>,
  keyOf: (label: string) => string,
): Map<string, Heading[]> {
  return new Map([...blocks].flatMap(([name, block]): [string, Heading[]][] => {
    const rounds: Heading[][] = [];
    const copies = [];
    for (const [first, ...later] of groupBy(block, ({ label }) => keyOf(label)).values()) {
      const differing = later.filter(({ column }) => frame.rows.some((row) => row[column] !== row[first.column]));
      if (differing.length < later.length) copies.push(first.label);
      [first, ...differing].forEach((heading, k) => (rounds[k] ??= []).push(heading));
    }
    if (copies.length) {
      frame.note(`Several columns hold the same values of ${quoted(copies, 3)}. Took the first of each.`);
    }
    return rounds.map((round, k) => [rounds.length > 1 ? `${name} block ${k + 1}`.trim() : name, round]);
  }));
}

/** The columns that are accounted for with a block's bins: its total, the not stated, and any among or beside the bins. */
function companionsOf(block: Heading[], others: Heading[]): Heading[] {
  const first = block.reduce((least, { column }) => Math.min(least, column), Infinity);
  const last = block.reduce((most, { column }) => Math.max(most, column), 0);
  const plain = others.map((heading) => ({ ...heading, label: heading.label.replace(/^\w+: /, "") }));
  const totals = plain.filter(({ label }) => isTotal(label));
  const rest = plain.filter(({ label, column }) => {
    // A number in the name of a column at either end is more likely a year or a code than a bin.
    const reach = /\d/.test(label) ? 0 : 1;
    return !isTotal(label) && (isUnknown(label) || (column >= first - reach && column <= last + reach));
  });
  const own = (heading: Heading): string[] => heading.others.filter((part) => !block[0].others.includes(part));
  return [
    ...totals.length === 1 ? [{ ...totals[0], label: "Total" }] : [],
    ...rest.map((heading) => ({ ...heading, label: own(heading).at(-1) ?? heading.label })),
  ];
}

/**
 * Turns each row into one row per bin. Each block of bins, such as those of men and of women, becomes a column. `taken`
 * are the columns that the options give another job.
 */
export function turn(frame: Frame, headings: Heading[], scale: Scale, taken: ReadonlySet<number>): Turned {
  const bins = headings.filter(({ label }) => scale.written.has(label));
  const keyOf = (label: string): string => {
    const bounds = scale.written.get(label);
    return bounds ? `${bounds.low} ${bounds.high}` : label;
  };
  const blocks = withoutRepeats(frame, divide(bins, scale), keyOf);
  const others = headings.filter(({ label, column }) =>
    !scale.written.has(label) && (isTotal(label) || (column > 0 && !taken.has(column) && !isIdentifier(frame, column)))
  );
  const slots = new Map<string, Slot>();
  const carried = new Set<number>();
  [...blocks.values()].forEach((block, b) => {
    const own = blocks.size === 1 ? others : others.filter(({ others }) => others.join() === block[0].others.join());
    const companions = companionsOf(block, own);
    for (const { column } of companions) carried.add(column);
    for (const { label, column } of [...block, ...companions].sort((a, b) => a.column - b.column)) {
      if (!slots.has(keyOf(label))) slots.set(keyOf(label), { label, columns: [] });
      slots.get(keyOf(label))!.columns[b] = column;
    }
  });
  const all = [...slots.values()];

  const binned = new Set([...blocks.values()].flat().map(({ column }) => column));
  const stubs = [...frame.names.keys()].filter((j) => !binned.has(j));
  checkCells(frame.rows.length * all.length * (blocks.size + 1), frame.origin.name);
  const rows: Cell[][] = [];
  const lines: number[] = [];
  frame.rows.forEach((row, i) => {
    const own = stubs.map((j) => row[j]);
    const heading = bins.every(({ column }) => row[column] === null) && own.filter((cell) =>
          cell !== null
        ).length === 1 &&
      frame.rows.length > 1;
    // A bin that a block lacks is undefined, which differs from a missing value.
    const cells = (columns: (number | undefined)[]): Cell[] => Array.from(blocks, (_, b) => row[columns[b]!]);
    if (heading) {
      // The mark keeps a heading such as "2019" from passing for a bin.
      rows.push([
        ...stubs.map(() => null),
        `\0${own.find((cell) => cell !== null)}`,
        ...Array.from(blocks, () => null),
      ]);
    } else for (const { label, columns } of all) rows.push([...own, label, ...cells(columns)]);
    while (lines.length < rows.length) lines.push(frame.lines[i]);
  });
  const headers = [
    ...stubs.map((j) => frame.headers[j]),
    ["bin"],
    ...[...blocks.keys()].map((name) => [name || "value"]),
  ];
  return {
    frame: new Frame(frame.origin, { headers, rows, lines }),
    labels: stubs.length,
    carried: [...carried].map((j) => stubs.indexOf(j)),
  };
}

/** Divides the bins into blocks by the rest of their headings, but only where they would otherwise clash. */
function divide(bins: Heading[], { written }: Scale): Map<string, Heading[]> {
  const rest = ({ label }: Heading): string => written.get(label)!.rest ?? "";
  const percent = (heading: Heading): boolean => /%|percent|pct/i.test([...heading.others, rest(heading)].join());
  const split = (block: Heading[], name: (heading: Heading) => string): [string, Heading[]][] => {
    const groups = new Map<string, Heading[]>();
    for (const heading of block) groups.set(name(heading), [...groups.get(name(heading)) ?? [], heading]);
    const large = [...groups].filter(([, group]) => group.length > 1);
    const starts = large.flatMap(([, group]) => [...new Set(group.map(({ label }) => written.get(label)!.low))]);
    const clash = new Set(starts).size < starts.length || (block.some(percent) && !block.every(percent));
    return clash && large.length ? large : [[groups.size === 1 ? name(block[0]) : "", block]];
  };
  return new Map(
    split(bins, ({ others }) => others.join(" / ")).flatMap(([outer, block]) =>
      split(block, rest).map((
        [inner, group],
      ): [string, Heading[]] => [[outer, inner].filter(Boolean).join(" / "), group])
    ),
  );
}
