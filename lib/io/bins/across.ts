import type { Cell } from "../../base/tabular.ts";
import { isMissing } from "../text/cells.ts";
import { Frame } from "../table/frame.ts";
import { checkCells } from "../formats/grid.ts";
import { partsOf } from "../text/lookup.ts";
import { isTotal, isYear, quoted } from "../text/words.ts";
import { parsePeriod } from "./calendar.ts";
import { isBinLabel, parseLabel } from "./labels.ts";
import type { Scale } from "./scale.ts";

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

/** The headings of the columns that hold numbers. */
export function headingsOf(frame: Frame): Heading[] {
  return frame.headers.flatMap((header, column) => {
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
    const scores = parts.length > 1 ? parts.map((part) => isTotal(part) ? 0.5 : promise(part)) : [0];
    const best = scores.lastIndexOf(Math.max(...scores));
    return [{ column, label: parts[best], others: parts.toSpliced(best, 1) }];
  });
}

/** A table with bins across the columns, turned so that they run down the rows. */
export interface Turned {
  frame: Frame;
  /** The column of labels. Those before it are the original's other columns, and those after it hold values. */
  labels: number;
}

/** Turns each row into one row per bin. Each block of bins, such as those of men and of women, becomes a column. */
export function turn(frame: Frame, headings: Heading[], scale: Scale): Turned {
  const bins = headings.filter(({ label }) => scale.written.has(label));
  const blocks = divide(bins, scale);
  const keyOf = (label: string): string => {
    const { low, high } = scale.written.get(label)!;
    return `${low} ${high}`;
  };
  const slots = new Map<string, { label: string; columns: number[] }>();
  const repeated: string[] = [];
  [...blocks.values()].forEach((block, b) => {
    for (const { label, column } of block) {
      if (!slots.has(keyOf(label))) slots.set(keyOf(label), { label, columns: [] });
      const { columns } = slots.get(keyOf(label))!;
      if (columns[b] === undefined) columns[b] = column;
      else repeated.push(label);
    }
  });
  if (repeated.length) frame.note(`Several columns hold ${quoted(repeated, 3)}. Took the first of each.`);

  // A block's total comes along as one more row, to check the bins against.
  const totals = headings.filter(({ label }) => !scale.written.has(label) && isTotal(label.replace(/^\w+: /, "")));
  const totalColumns = [...blocks.values()].map((block) => {
    const own = blocks.size === 1 ? totals : totals.filter(({ others }) => others.join() === block[0].others.join());
    return own.length === 1 ? own[0].column : undefined;
  });
  const all = [
    ...slots.values(),
    ...totalColumns.some((j) => j !== undefined) ? [{ label: "Total", columns: totalColumns }] : [],
  ];

  const binned = new Set([...blocks.values()].flat().map(({ column }) => column));
  const stubs = [...frame.names.keys()].filter((j) => !binned.has(j));
  const unused = headings.filter(({ column, label }) => !binned.has(column) && column > 0 && /\d/.test(label));
  if (unused.length) {
    frame.note(
      `Left out columns that are no bins of a series: ${quoted(unused.map(({ column }) => frame.names[column]), 4)}.`,
    );
  }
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
  return { frame: new Frame(frame.origin, { headers, rows, lines }), labels: stubs.length };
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
