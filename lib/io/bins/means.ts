/** Known means of the binned variable: one for a series, or one for each band. */
import { InputError } from "../../base/errors.ts";
import type { Bin, Draft } from "./draft.ts";
import { type Setting, within } from "./leftovers.ts";

/** One way to understand a column of `binMeans`. */
interface Reading {
  /** Whether it holds each band's total, to be divided by the count. */
  totals: boolean;
  scale: number;
}

/** From the plainest. A total is also scaled down when the counts are in thousands and it is not. */
const READINGS: readonly Reading[] = [
  { totals: false, scale: 1 },
  ...[1, 1e3, 1e6, 1e9, 1e-3, 1e-6].map((scale) => ({ totals: true, scale })),
  ...[1e3, 1e6].map((scale) => ({ totals: false, scale })),
];
/** A reading must put this share of the means within their bands. Rounding may push a few out. */
const LEAST_WITHIN = 2 / 3;

/** The series' one known mean: written once, repeated on each row, or on the row of the total. */
export function meanOf(draft: Draft, { axis: { frame }, account, options }: Setting): number | undefined {
  const { means } = draft.measure;
  if (!means) return undefined;
  const given = (rows: number[]): number[] => rows.filter((row) => !Number.isNaN(means[row]));
  const rows = [draft.totals, draft.all.map(({ row }) => row), draft.others].map(given).find(({ length }) => length);
  if (!rows) return void account.remark("noMean", draft.name ?? "the series");
  const mean = means[rows[0]];
  const other = rows.find((row) => means[row] !== mean);
  if (other !== undefined) {
    throw new InputError(
      `${frame.place(other)}: "${options.mean}" is ${means[other]} here and ${mean} on row ${frame.lines[rows[0]]}, ` +
        "but a series has one mean. For a mean in each band, give `binMeans` in place of `mean`.",
    );
  }
  const { from } = draft.bins[0];
  const { to } = draft.bins.at(-1)!;
  if (mean > from && mean < to) return mean;
  throw new InputError(
    `${
      frame.place(rows[0])
    }: the mean ${mean} lies outside the bins, from ${from} to ${to}. Check its units, or \`mean\`.`,
  );
}

/** NaN if the band has no figure, or nothing to be the mean of. */
function bandMean({ measure }: Draft, { row }: Bin, { totals, scale }: Reading): number {
  if (!(measure.values[row] > 0)) return NaN;
  return measure.binMeans![row] * scale / (totals ? measure.values[row] : 1);
}

function holds({ from, to }: Bin, mean: number): boolean {
  return from <= mean && mean <= to;
}

/** Decides what the column of `binMeans` holds, and makes a function that gives the means of a series' bands. */
export function bandMeans(drafts: readonly Draft[], setting: Setting): (draft: Draft) => (number | null)[] {
  const { axis: { frame, labels }, account, options } = setting;
  const given = drafts.flatMap((draft) =>
    draft.bins.filter((bin) => !Number.isNaN(bandMean(draft, bin, READINGS[0]))).map((bin) => ({ draft, bin }))
  );
  const fits = (some: typeof given, reading: Reading): number =>
    some.filter(({ draft, bin }) => holds(bin, bandMean(draft, bin, reading))).length;
  // An open band holds any mean that is large enough, so it only breaks a tie.
  const closed = given.filter(({ bin }) => bin.to < Infinity);
  const scores = READINGS.map((reading) => fits(closed, reading) * (given.length + 1) + fits(given, reading));
  const reading = READINGS[scores.indexOf(Math.max(...scores))];
  if (!fits(given, reading) || fits(closed, reading) < LEAST_WITHIN * closed.length) {
    throw new InputError(
      `${frame.origin.name}: "${options.binMeans}" holds neither means nor totals that lie within the bands. ` +
        "Check its units, or give `binMeans` another column.",
    );
  }
  const scaled = reading.scale === 1 ? "" : `, times ${reading.scale}`;
  frame.note(
    `Took "${options.binMeans}" as each band's ${reading.totals ? "total, and divided it by the count" : "mean"}` +
      `${scaled}, since that lies within the band.`,
  );
  return (draft) =>
    draft.bins.map((bin) => {
      const mean = bandMean(draft, bin, reading);
      if (holds(bin, mean)) return mean;
      if (!Number.isNaN(mean)) account.remark("outside", within(draft, labels[bin.row]));
      return null;
    });
}
