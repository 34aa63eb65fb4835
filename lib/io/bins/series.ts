import { InputError } from "../../base/errors.ts";
import { isMissing } from "../text/cells.ts";
import { textOf } from "../formats/grid.ts";
import { isTotal, mentions, quoted } from "../text/words.ts";
import type { Axis } from "./axis.ts";
import { CODE } from "./bands.ts";
import type { BinnedSeries } from "./binned_table.ts";
import type { ReadBinsOptions } from "./options.ts";
import { finestPartition, isSummary } from "./partition.ts";
import { type Errors, isMean } from "./roles.ts";
import type { Span } from "./scale.ts";
import { STATISTIC } from "./vocabulary.ts";

/** The numbers of one column of values, by row. */
export interface Measure {
  column: number;
  values: Float64Array;
  errors?: Errors;
  exposure?: Float64Array;
}

interface Bin extends Span {
  row: number;
}

const REMARKS = {
  aside: "Set aside, as they are no bins:",
  total: "Set aside as totals:",
  summary: "Set aside, as they overlap finer bins:",
  missing: "Left out, as a value is missing:",
  dash: 'Left out, as a dash is taken for a missing value (give `dash: "zero"` if it means none):',
  zero: "Took a dash as zero, since the total agrees:",
  empty: "Left out series with no values:",
  gap: "No bin covers:",
  exact: "Took the values as exact, as they have no errors:",
  largest: "Gave the series' largest error to values that have none:",
  differs: "The bins do not add up to the table's total:",
};

/** Builds the series of a table one at a time, and gathers what there is to say about them all. */
export class SeriesBuilder {
  private readonly remarks = new Map<keyof typeof REMARKS, Set<string>>();
  private readonly settled = new Map<string, Map<string, Span>>();
  private agreeing = 0;

  constructor(private readonly axis: Axis, private readonly options: ReadBinsOptions) {}

  private remark(kind: keyof typeof REMARKS, item: string): void {
    this.remarks.set(kind, (this.remarks.get(kind) ?? new Set()).add(item));
  }

  /** What was set aside, left out or checked. */
  notes(): string[] {
    const notes = [...this.remarks].map(([kind, items]) => `${REMARKS[kind]} ${quoted(items, 6)}.`);
    return this.agreeing && !this.remarks.has("differs") ? [...notes, "The bins add up to the table's total."] : notes;
  }

  /** The series in some rows, or undefined if it has no values. */
  build(rows: number[], measure: Measure, group?: string): BinnedSeries | undefined {
    const { frame, labels, spans: explicit } = this.axis;
    const { column, values, errors, exposure } = measure;
    const cell = (row: number): string => textOf(frame.rows[row][column]);
    const named = (text: string): string => group === undefined ? text : `${group}: ${text}`;
    rows = rows.filter((row) => frame.rows[row][column] !== undefined);
    const spans = explicit ? rows.map((row) => explicit[row]) : this.settle(rows, column);
    const all = rows.flatMap((row, k): Bin[] => spans[k] ? [{ ...spans[k], row }] : []);
    const others = rows.filter((row, k) => !spans[k] && !isMissing(frame.rows[row][column]));
    const totals = others.filter((row) =>
      isTotal(labels[row]) || (!labels[row] && frame.rows[row].some((c) => isTotal(textOf(c))))
    );
    for (const row of this.axis.measures ? [] : others) {
      this.remark(totals.includes(row) ? "total" : "aside", labels[row] || `row ${frame.lines[row]}`);
    }

    const isDash = ({ row }: Bin): boolean => /^[-–—−]$/.test(cell(row));
    const choose = (dashes: boolean): Bin[] => {
      const present = all.filter((bin) =>
        (!Number.isNaN(values[bin.row]) || (dashes && isDash(bin))) && !Number.isNaN(exposure?.[bin.row])
      );
      return explicit ? this.asData(present, values) : this.asPartition(present, cell);
    };
    const sum = (bins: Bin[]): number => bins.reduce((sum, { row }) => sum + (values[row] || 0), 0);
    const total = totals.length === 1 && !isMean(frame.names[column]) ? values[totals[0]] : NaN;
    let bins = choose(this.options.dash === "zero");
    if (!this.options.dash && all.some(isDash) && sum(bins) === total) {
      bins = choose(true);
      for (const bin of bins.filter(isDash)) this.remark("zero", named(labels[bin.row]));
    }
    if (!bins.length) return void (all.length && this.remark("empty", group ?? frame.names[column]));

    const kept = new Set(bins);
    for (const bin of all.filter((bin) => !kept.has(bin))) {
      const present = !Number.isNaN(values[bin.row]) && !Number.isNaN(exposure?.[bin.row]);
      if (explicit && /^nan$/i.test(cell(bin.row)) && !isMean(frame.names[column])) {
        throw new InputError(
          `${frame.place(bin.row)}: "${frame.names[column]}" is NaN. Give a number, or leave it empty.`,
        );
      }
      if (present) this.remark(explicit ? "total" : "summary", labels[bin.row]);
      else this.remark(isDash(bin) && !this.options.dash ? "dash" : "missing", named(labels[bin.row]));
    }
    this.remarkOnGaps(bins, all, named);
    const shares = bins.some(({ row }) => cell(row).includes("%")) && !cell(totals[0] ?? bins[0].row).includes("%");
    if (!Number.isNaN(total) && !shares) {
      // Rounding each bin to its last digit moves the sum by up to half a unit a bin.
      const slack = bins.length / 2 * (bins.every(({ row }) => Number.isInteger(values[row] || 0)) ? 1 : 0.1);
      if (Math.abs(sum(bins) - total) <= slack) this.agreeing++;
      else this.remark("differs", named(`${+sum(bins).toPrecision(12)} against ${total}`));
    }

    const pick = (list: Float64Array): number[] => bins.map(({ row }) => list[row] || 0);
    const unknown = errors && bins.find((bin) => !Number.isFinite(errors.sd[bin.row]) && !isDash(bin));
    if (unknown && errors.required) {
      throw new InputError(`${frame.place(unknown.row)}: the value has no error. Fill it in, or remove the row.`);
    }
    const largest = bins.reduce((most, { row }) => errors && errors.sd[row] > most ? errors.sd[row] : most, -1);
    if (unknown) {
      this.remark(
        largest < 0 ? "exact" : "largest",
        largest < 0 ? group ?? frame.names[column] : named(labels[unknown.row]),
      );
    }
    const sd = errors && largest >= 0 &&
      bins.map(({ row }) => Number.isFinite(errors.sd[row]) ? errors.sd[row] : largest);
    return {
      ...group !== undefined && { group },
      from: bins.map(({ from }) => from),
      to: bins.map(({ to }) => to),
      values: pick(values),
      ...sd && { sd },
      ...exposure && { exposure: pick(exposure) },
    };
  }

  private remarkOnGaps(bins: Bin[], all: Bin[], named: (text: string) => string): void {
    const format = (this.axis.dates ?? this.axis.scale?.dates)?.format ??
      ((edge: number) => String(+edge.toPrecision(8)));
    let reach = bins[0].to;
    for (const { from, to } of bins) {
      // A bin whose value is missing has been reported already.
      if (from > reach && !all.some((bin) => bin.from === reach && bin.to <= from)) {
        this.remark("gap", named(`${format(reach)} to ${format(from)}`));
      }
      reach = Math.max(reach, to);
    }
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
        mentions(label, STATISTIC) || isTotal(label.replace(/\d/g, "")) || /^\d{4}$/.test(label) || CODE.test(label)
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
    for (const bin of left) {
      const other = kept.find(({ from, to }) => from < bin.to && bin.from < to)!;
      const [here, there] = [
        `${frame.place(bin.row)}: "${labels[bin.row]}"`,
        `"${labels[other.row]}" on row ${frame.lines[other.row]}`,
      ];
      const same = other.from === bin.from && other.to === bin.to;
      if (same && (cell(bin.row) !== cell(other.row) || left.length >= bins.length / 2)) {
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
