/** The first look at one series: which of its rows are its bins, before anything is decided for the whole table. */
import { InputError } from "../../base/errors.ts";
import { groupBy } from "../../base/lists.ts";
import { sum } from "../../math/statistics.ts";
import { textOf } from "../formats/grid.ts";
import { isMissing } from "../text/cells.ts";
import { isTotal, mentionsTotal } from "../text/words.ts";
import type { Axis } from "./axis.ts";
import { CODE } from "./bands.ts";
import type { Measure } from "./measures.ts";
import type { ReadBinsOptions } from "./options.ts";
import { finestPartition, isSummary } from "./partition.ts";
import type { Span } from "./scale.ts";
import { addsUp } from "./sums.ts";
import { isStatistic, isUnknown } from "./vocabulary.ts";

export interface Bin extends Span {
  row: number;
}

/** The rows of one series in one column of values. */
export interface Source {
  group?: string;
  periodLabel?: string;
  /** The group and the period, for messages. */
  name?: string;
  rows: number[];
  measure: Measure;
}

export interface Draft extends Source {
  /** Every row that is a bin, in the table's order. */
  all: Bin[];
  /** The finest of those that have values, sorted. */
  bins: Bin[];
  /** The same with each dash as zero, if there are dashes. */
  withDashes?: Bin[];
  /** The other rows that hold numbers, by what their labels say. */
  totals: number[];
  unknown: number[];
  others: number[];
}

export function valuesOf({ measure }: Source, bins: readonly Bin[]): number[] {
  return bins.map(({ row }) => measure.values[row] || 0);
}

/** The row of a total that the bins add up to, with or without the values whose bin is not stated. */
export function agreeingTotal(draft: Draft): number | undefined {
  const { values } = draft.measure;
  const own = valuesOf(draft, draft.bins);
  const all = [...own, ...draft.unknown.map((row) => values[row])];
  return draft.totals.find((row) => addsUp(all, values[row]) || addsUp(own, values[row]));
}

/** Drafts the series of one table. */
export class Drafter {
  private readonly settled = new Map<string, Map<string, Span>>();

  constructor(private readonly axis: Axis, private readonly options: ReadBinsOptions) {}

  draft(source: Source): Draft {
    const { frame, labels, spans: explicit } = this.axis;
    const { column, values, exposure, faults } = source.measure;
    const faulty = source.rows.find((row) => faults.has(row));
    if (faulty !== undefined) throw new InputError(faults.get(faulty));
    const cell = (row: number): string => textOf(frame.rows[row][column]);
    const rows = source.rows.filter((row) => frame.rows[row][column] !== undefined);
    const spans = explicit ? rows.map((row) => explicit[row]) : this.settle(rows, column);
    const all = rows.flatMap((row, k): Bin[] => spans[k] ? [{ ...spans[k], row }] : []);
    const choose = (dashes: boolean): Bin[] => {
      const present = all.filter(({ row }) =>
        (!Number.isNaN(values[row]) || (dashes && isDash(cell(row)))) && !Number.isNaN(exposure?.[row])
      );
      return explicit ? this.asData(present, values) : this.asPartition(present, cell);
    };
    const bins = choose(false);
    const { dash } = this.options;
    const { totals = [], unknown = [], others = [] } = Object.fromEntries(groupBy(
      rows.filter((row, k) => !spans[k] && !Number.isNaN(values[row])),
      (row) => {
        const texts = labels[row] && !explicit ? [labels[row]] : frame.rows[row].map(textOf);
        if (texts.some(isTotal) || (!labels[row] && texts.some(mentionsTotal))) return "totals";
        return texts.some((text) => isUnknown(text) && (text === labels[row] || !isMissing(text)))
          ? "unknown"
          : "others";
      },
    ));
    const draft: Draft = { ...source, rows, all, bins, totals, unknown, others };
    if ((dash ? dash === "zero" : bins.length || totals.length) && all.some(({ row }) => isDash(cell(row)))) {
      // Dashes in the bands that a series lacks must not displace the band that holds its value.
      const valued = bins.filter(({ row }) => values[row] !== 0);
      const zeros = choose(true);
      const loses = sum(valuesOf(source, zeros)) < sum(valuesOf(source, bins));
      const isFree = ({ from, to }: Bin): boolean => !valued.some((bin) => bin.from < to && from < bin.to);
      draft.withDashes = loses ? [...valued, ...zeros.filter(isFree)].sort((a, b) => a.from - b.from) : zeros;
    }
    return draft;
  }

  /** The span of each row's label. Refuses a label that was meant as a bin but cannot be read. */
  private settle(rows: number[], column: number): (Span | undefined)[] {
    const { frame, labels, scale } = this.axis;
    const texts = [...new Set(rows.map((row) => labels[row]))];
    const key = texts.join("\n");
    const place = (label: string): string => frame.place(rows.find((row) => labels[row] === label) ?? rows[0]);
    // The first series speaks for the rest, or there would be one example from each.
    const first = !this.settled.size;
    const note = (text: string): void => void ((first || !/^Read ".*`ends`/.test(text)) && frame.note(text));
    if (!this.settled.has(key)) this.settled.set(key, scale!.settle(texts, { options: this.options, place, note }));
    const found = this.settled.get(key)!;
    const spans = rows.map((row) => found.get(labels[row]));
    const empty = spans.findIndex((span) => span && !(Number.isFinite(span.from) && span.from < span.to));
    if (empty >= 0) {
      throw new InputError(`${frame.place(rows[empty])}: the bin "${labels[rows[empty]]}" is empty. Correct it.`);
    }
    const unread = rows.find((row, k) => {
      const [label, before, after] = [labels[row], spans[k - 1], spans[k + 1]];
      if (spans[k] || !(before || after) || !/\d/.test(label) || isMissing(frame.rows[row][column])) return false;
      if (
        isStatistic(label) || isUnknown(label) || isTotal(label.replace(/\d/g, "")) || /^\d{4}$/.test(label) ||
        CODE.test(label)
      ) return false;
      // It was meant as a bin if it has no words, stands in a gap, or names the edge at which its neighbour stops.
      const numbers = label.replace(/[,. ](?=\d{3})/g, "").match(/\d+/g)!.map(Number);
      const names = (edge?: number): boolean => numbers.some((x) => x === edge || x + 1 === edge);
      return !/\p{L}{2}/u.test(label) || (before && after ? before.to < after.from : names(before?.to ?? after?.from));
    });
    if (unread === undefined) return spans;
    throw new InputError(
      `${frame.place(unread)}: "${labels[unread]}" cannot be read as a bin like the others. ` +
        `Write it as they are, with the lower edge first, or remove the row.`,
    );
  }

  /** Bins with stated edges are data, overlapping or not, except one that spans the rest and holds their sum. */
  private asData(bins: Bin[], values: Float64Array): Bin[] {
    const { frame } = this.axis;
    bins.sort((a, b) => a.from - b.from || a.to - b.to);
    const end = bins.reduce((most, { to }) => Math.max(most, to), -Infinity);
    const wide = bins.length > 2 ? bins.find(({ from, to }) => from === bins[0].from && to === end) : undefined;
    const rest = bins.filter((bin) => bin !== wide);
    if (wide) {
      const isLabelled = ({ row }: Bin): boolean =>
        frame.rows[row].some((cell) => typeof cell === "string" && isTotal(cell));
      const sum = rest.reduce((sum, { row }) => sum + values[row], 0);
      const tiled = rest.every((bin, k) => bin.from === (k ? rest[k - 1].to : wide.from));
      if (
        (tiled && Math.abs(sum - values[wide.row]) <= 1e-9 * Math.abs(sum)) ||
        (isLabelled(wide) && !rest.some(isLabelled))
      ) bins = rest;
    }
    const open = bins.find(({ from, to }) => to === Infinity && from < bins.at(-1)!.from);
    if (!open) return bins;
    throw new InputError(
      `${frame.place(open.row)}: this bin has no upper edge, but it is not the last. Give it one, or remove the row.`,
    );
  }

  /** Labelled bins are a partition, with any summaries set aside. */
  private asPartition(bins: Bin[], cell: (row: number) => string): Bin[] {
    const { frame, labels } = this.axis;
    const kept = finestPartition(bins);
    if (kept.length === bins.length) return kept;
    const chosen = new Set(kept);
    const left = bins.filter((bin) => !chosen.has(bin));
    const keptSpans = new Set(kept.map(({ from, to }) => `${from} ${to}`));
    const repeats = left.filter(({ from, to }) => keptSpans.has(`${from} ${to}`)).length;
    for (const bin of left) {
      const other = kept.find(({ from, to }) => from < bin.to && bin.from < to)!;
      const [here, there] = [
        `${frame.place(bin.row)}: "${labels[bin.row]}"`,
        `"${labels[other.row]}" on row ${frame.lines[other.row]}`,
      ];
      const same = other.from === bin.from && other.to === bin.to;
      if (same && (cell(bin.row) !== cell(other.row) || repeats >= bins.length / 2)) {
        throw new InputError(
          `${here} repeats ${there}. Remove one, or name the column that tells them apart with \`by\` or \`where\`. ` +
            `If each row is one person or item, count them first with the bin command.`,
        );
      }
      if (!same && (!isSummary(bin, kept) || kept.length === 1)) {
        throw new InputError(
          `${here} overlaps ${there}. Correct it, or subtract if the values are cumulative. ` +
            `Bins that truly overlap need from and to columns.`,
        );
      }
    }
    return kept;
  }
}

export function isDash(cell: string): boolean {
  return /^[-–—−－]$/.test(cell);
}

/**
 * Puts zeros for dashes where that is what they mean, and returns the drafts in which it did. A dash means one thing
 * throughout a table: zero, if the user says so or if most series with dashes add up to their totals without them.
 */
export function settleDashes(drafts: readonly Draft[], { dash }: ReadBinsOptions): Draft[] {
  const dashed = drafts.filter(({ withDashes }) => withDashes);
  const checked = dashed.filter(({ totals }) => totals.length);
  const agreeing = checked.filter((draft) => agreeingTotal(draft) !== undefined);
  const zeroed = dash === "zero" || agreeing.length > checked.length / 2 ? dashed : agreeing;
  for (const draft of zeroed) draft.bins = draft.withDashes!;
  return zeroed;
}
